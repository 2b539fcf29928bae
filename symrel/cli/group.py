"""The subcommands. Each is the `command` of its own module, which loads only when it is called for."""

import importlib

import click

import symrel
from symrel.errors import suggestion

SUMMARIES = {
    "reliability": "The probability that the network works, and its downtime.",
    "polynomial": "The reliability as a polynomial in p.",
    "recurrence": "The recurrence in n for a whole family of graphs.",
    "importance": "Which link to upgrade first.",
    "design": "What to build within a budget, or to meet a target, proved best.",
    "supply": "The reliability of every site from any source, worst first.",
    "outages": "How often the network fails, and for how long.",
    "lifetime": "How long the network lasts without repair.",
    "pairwise": "The reliability of every two terminals, or of each demand, worst first.",
    "loss-distribution": "How much is lost when sites are cut off, and how likely that is.",
    "components": "The probability of each number of components.",
    "partitions": "Each way in which the terminals can be joined; split reliability.",
    "tutte": "The Tutte polynomial.",
    "cuts": "The sets of parts whose failure fails the network, likeliest first.",
    "paths": "The sets of parts whose working makes the network work.",
    "expansion": "The first terms of the unreliability in q, at any width.",
    "bounds": "A certain interval, for a network too large to solve.",
    "estimate": "A confidence interval, for a network too large to solve.",
    "irrelevant": "The edges that cannot affect the reliability.",
    "info": "What was read, and how it would be solved.",
    "draw": "A picture of the network, or of its reliability.",
    "verify": "Recompute a published table, or the results of the four papers.",
    "census": "The most reliable graph of each size in a graph6 stream.",
}
# The commands that share a module.
_ELSEWHERE = {"cuts": ("minimal_sets", "cuts"), "paths": ("minimal_sets", "paths")}


class _LateGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(SUMMARIES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in SUMMARIES:
            ctx.fail(f"There is no command {cmd_name!r}.{suggestion(cmd_name, SUMMARIES)}")
        name, attribute = _ELSEWHERE.get(cmd_name, (cmd_name.replace("-", "_"), "command"))
        command: click.Command = getattr(importlib.import_module(f"symrel.cli.commands.{name}"), attribute)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(SUMMARIES.items()))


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
