"""The subcommands. Each is a function in a module of `commands`, which loads only when it is called for."""

import pkgutil

import click

import symrel
from symrel.errors import suggestion

# Each subcommand, with its module and its line in `--help`.
COMMANDS = {
    "reliability": ("values", "The probability that the network works, and its downtime."),
    "polynomial": ("polynomials", "The reliability as a polynomial in p."),
    "recurrence": ("families", "The recurrence in n for a whole family of graphs."),
    "importance": ("values", "Which link to upgrade first."),
    "design": ("designs", "What to build within a budget, or to meet a target, proved best."),
    "supply": ("demands", "The reliability of every site from any source, worst first."),
    "outages": ("times", "How often the network fails, and for how long."),
    "lifetime": ("times", "How long the network lasts without repair."),
    "pairwise": ("demands", "The reliability of every two terminals, or of each demand, worst first."),
    "loss-distribution": ("distributions", "How much is lost when sites are cut off, and how likely."),
    "components": ("distributions", "The probability of each number of components."),
    "partitions": ("distributions", "Each way in which the terminals can be joined; split reliability."),
    "tutte": ("polynomials", "The Tutte polynomial."),
    "cuts": ("structure", "The sets of parts whose failure fails the network, likeliest first."),
    "paths": ("structure", "The sets of parts whose working makes the network work."),
    "expansion": ("polynomials", "The first terms of the unreliability in q, at any width."),
    "bounds": ("values", "A certain interval, for a network too large to solve."),
    "estimate": ("values", "A confidence interval, for a network too large to solve."),
    "irrelevant": ("structure", "The edges that cannot affect the reliability."),
    "info": ("structure", "What was read, and how it would be solved."),
    "draw": ("pictures", "A picture of the network, or of its reliability."),
    "verify": ("verification", "Recompute a published table, or the results of the four papers."),
    "census": ("censuses", "The most reliable graph of each size in a graph6 stream."),
}


class _LateGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            ctx.fail(f"There is no command {cmd_name!r}.{suggestion(cmd_name, COMMANDS)}")
        module, function = COMMANDS[cmd_name][0], cmd_name.replace("-", "_")
        command: click.Command = pkgutil.resolve_name(f"symrel.cli.commands.{module}:{function}")
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in COMMANDS.items()])


@click.group(
    cls=_LateGroup, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(symrel.__version__, prog_name="symrel", message="%(prog)s %(version)s")
def symrel_group() -> None:
    """Exact network reliability, with or without a diameter bound, in numbers or symbols.

    \b
      symrel reliability grid:5x5 -t 0 -t 24 -D 8 -p 1/2 --exact
      symrel reliability backbone.gml -t Gdansk -t Krakow --length dist -D 900 -p 0.999
      symrel polynomial petersen --latex

    'symrel COMMAND --help' lists the flags of a command.
    """
