"""The flags that subcommands share, in groups that `--help` shows under headings."""

import copy
import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import click
from gmpy2 import mpq

from symrel import catalog
from symrel.analysis.measures import MEASURES
from symrel.cli.messages import spelt, warn
from symrel.errors import InputError
from symrel.model.values import checked
from symrel.numerals import parse_number
from symrel.planning.planner import METHODS

Flags = dict[str, Any]  # what was typed, by the names of the flags, each of which has its own type

_MEMORY = re.compile(r"(.*?)\s*(?:([kmgt])(i?))?b?$", re.IGNORECASE | re.DOTALL)


class Flag(click.Option):
    """An option under a heading. Its `usage` has its names, and then what stands for its value, if any.

    `read` makes the value from its text, or raises a ValueError that completes the sentence "--flag is ...".
    """

    def __init__(
        self, heading: str, usage: str, help: str, read: Callable[[str], object] | None = None, **more: Any
    ) -> None:
        names = [word for word in usage.split() if word.startswith("-")]
        if value := " ".join(usage.split()[len(names) :]):
            more["metavar"] = value
        elif "type" not in more:
            more["is_flag"] = True
        super().__init__([*names, more.pop("dest")] if "dest" in more else names, help=help, **more)
        self.heading, self._read = heading, read

    def process_value(self, ctx: click.Context, value: object) -> object:
        value = super().process_value(ctx, value)
        if self._read is None or not isinstance(value, str | tuple):
            return value
        read = partial(checked, place=self.opts[0], check=self._read)
        return tuple(map(read, value)) if isinstance(value, tuple) else read(value)


class _Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        *_, given = self.make_parser(ctx).parse_args(list(args))
        for flag, count in Counter(given).items():
            if count > 1 and not flag.multiple:
                warn(f"{flag.opts[0]} is given {count} times. The last one counts.")
        return super().parse_args(ctx, args)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for flag in self.params:
            if isinstance(flag, Flag) and (record := flag.get_help_record(ctx)):
                sections.setdefault(flag.heading, []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)


def subcommand(*groups: Iterable[click.Parameter]) -> Callable[[Callable[[Flags], None]], click.Command]:
    """A decorator that makes a command of a function, with these groups of flags."""
    flags = [flag for group in groups for flag in group]
    epilog = "\n\n".join(text for flag, text in _EPILOGS.items() if flag in flags)
    return lambda function: _Command(
        function.__name__,
        callback=lambda **given: function(given),
        params=[*flags],
        help=function.__doc__,
        epilog=epilog,
    )


def unlisted(flags: Iterable[Flag]) -> list[Flag]:
    """Flags that a command reads only to say why they do not apply. `--help` leaves them out."""
    copies = list(map(copy.copy, flags))
    for flag in copies:
        flag.hidden = True
    return copies


def at_most_one(flags: Flags, *names: str) -> str | None:
    """Which of some flags that exclude each other is given."""
    given = [name for name in names if is_given(flags[name])]
    if len(given) > 1:
        raise InputError(f"Both {spelt(given[0])} and {spelt(given[1])} are given. Give one of them.")
    return given[0] if given else None


def is_given(value: object) -> bool:
    """Whether a flag with this value was typed. A 0 was."""
    return value is not None and value is not False and value != ()


def number(text: str) -> float:
    """A flag's decimal, fraction or percentage."""
    value = parse_number(str(text))
    if value is None or abs(value) > 1e300:
        raise click.BadParameter(f"{text!r} is not a number.")
    return float(value)


def length_or_none(text: str) -> mpq | None:
    """A bound on the length of a path, which "none" lifts."""
    if text.strip().lower() in ("inf", "none"):
        return None
    if "%" in text or (value := parse_number(text)) is None or value < 0:
        raise ValueError(f"{text!r}, not a length of 0 or more.")
    return value


def symbol_name(name: str) -> str:
    """A name that stays one symbol in a formula."""
    if not re.fullmatch(r"[^\W\d_]\w*", name):
        raise ValueError(f"{name!r}, which is not a name. Give one letter or word for each --symbol.")
    return name


def memory(text: str) -> float:
    """The bytes of a size such as 500MB or 2GiB."""
    amount, prefix, binary = _MEMORY.findall(text.strip())[0]
    value = None if "%" in amount else parse_number(amount)
    if value is None or not 0 < value < 1e30:
        raise click.BadParameter(f"{text!r} is not a size. Write it like 500MB or 2GiB.")
    return float(value * (1024 if binary else 1000) ** ("-kmgt".index(prefix.lower() or "-")))


_file = partial(Flag, "Reading the network")
_shape = partial(Flag, "When the network works")
_chance = partial(Flag, "Probabilities")
_limit = partial(Flag, "Limits")
_output = partial(Flag, "Output")
own = partial(Flag, "Options")

NETWORK = (
    click.Argument(["network"]),
    _file("--format NAME", "The file's format, if its name and content do not tell."),
    _file("--directed", "Read each row of a table as a one-way arc."),
    _file(
        "--both-ways",
        "What a link listed in both directions is: one link, two arcs or two parallel links. "
        "With link, the arcs of a directed file become two-way links too.",
        type=click.Choice(["link", "arcs", "parallel"]),
    ),
    _file("--ends COLUMN COLUMN", "The columns that hold each link's ends.", nargs=2),
    _file("--header/--no-header", "Whether a table's first row names its columns.", default=None),
    _file(
        "--separator TEXT",
        "What separates a table's cells: a character, tab, blank, or gap for two or more blanks.",
    ),
    _file("--in-service COLUMN[=VALUE]", "Keep only the links that this column marks."),
    _file("--parallel COLUMN", "The column that counts the parallel links of each row."),
    _file("--decimal MARK", "The decimal mark of a table: . or ,"),
    _file("--encoding NAME", "The file's text encoding."),
    _file("--sheet NAME", "The sheet of an Excel workbook that holds the links."),
    _file("--node-table FILE", "A table whose columns become attributes of the vertices."),
    _file("--node-sheet NAME", "The sheet of --node-table, or of the network's workbook."),
    _file("--isolated", "Add each name of --node-table that has no link, however it is spelt."),
)
SHAPE = (
    _shape("-t --terminal NAME", "Once a terminal. Default: all.", multiple=True, dest="terminals"),
    _shape("--terminals-from LIST", "More terminals."),
    _shape(
        "--source NAME",
        "Only paths from this vertex to each terminal count. Given several times: from any of them.",
        multiple=True,
    ),
    _shape("--sources-from LIST", "More sources."),
    _shape("--survivors", "A terminal that has failed itself need not be reached."),
    _shape(
        "--at-least K",
        "K terminals are enough: reached from --source, or without one joined to each other.",
        type=click.IntRange(min=0),
    ),
    _shape(
        "-D --diameter LIMIT",
        "The longest path allowed, in hops or in --length, as in 5 or 800km. "
        "1.3x is 1.3 times the shortest path.",
    ),
    _shape("--length VALUE", "Each edge's length. Default: 1."),
    _shape("--coordinate-lengths", "Take lengths from coordinates; on a map, in km."),
    _shape("--place-missing", "Put a vertex without coordinates among its neighbours."),
)
CHANCES = (
    _chance("-p VALUE", "The probability that an edge works."),
    _chance("-q VALUE", "The probability that an edge fails."),
    _chance("--mtbf VALUE", "An edge's mean time between failures: in the unit of --mttr, or as in 5years."),
    _chance("--mttr VALUE", "An edge's mean time to repair, such as 12 or 12h."),
    _chance(
        "--rate VALUE",
        "Failures a year for each unit of length, with --mttr in hours. "
        "Without --mttr, the unavailability for each unit.",
    ),
    _chance("--rate-per VALUE", "The length that --rate counts, if it is not --length."),
    _chance("--node-p VALUE", "The probability that a vertex works. Default: 1."),
    _chance("--node-q VALUE", "The probability that a vertex fails."),
    _chance("--node-mtbf VALUE", "A vertex's mean time between failures."),
    _chance("--node-mttr VALUE", "A vertex's mean time to repair."),
    _chance(
        "--risks FILE|COLUMN",
        "Shared risks, which take several edges or vertices down: a table, or a column of the links "
        "that names them.",
    ),
    _chance("--risk-sheet NAME", "The sheet of --risks, or of the network's workbook."),
    _chance("--risk-p VALUE", "The probability that a risk of --risks COLUMN holds."),
    _chance("--risk-q VALUE", "The probability that it fails."),
)
QUESTION = (*NETWORK, *SHAPE, *CHANCES)
_EPILOGS = {
    NETWORK[0]: f"NETWORK is a file, - for standard input, or a built-in name: {', '.join(catalog.NAMES)}.",
    CHANCES[0]: "A VALUE is a decimal, a fraction, a percentage, a column or attribute, or a --symbol.",
    SHAPE[1]: "A LIST is a file of names, a column of the vertices that says yes or no, or COLUMN=VALUE.",
}
REPAIRS = (_chance("--risk-mttr VALUE", "The mean time to repair a risk that states none."),)
EXACT = (_output("--exact", "Compute with fractions, not floats."),)
SYMBOLS = (_chance("--symbol NAME", "Declare a symbol.", symbol_name, multiple=True, dest="symbols"),)
METHOD = (own("--method NAME", f"One of {', '.join(METHODS)}.", default="auto"),)
SWEEP_OR_TREE = (own("--method NAME", "One of auto, sweep, tree.", default="auto"),)
FAILING = (own("--failing", "Which parts fail.", type=click.Choice(["edges", "nodes"]), default="edges"),)
TOP = (_output("--top N", "Show only the first N rows.", type=click.IntRange(min=1)),)
LIMITS = (
    _limit("--timeout SECONDS", "Stop after this long.", type=number),
    _limit("--max-memory SIZE", "Stop at this much memory, such as 500MB.", type=memory),
    _limit("--threads N", "The cores for one sweep. Default: all.", type=click.IntRange(min=1)),
    _limit("--progress/--no-progress", "A bar on standard error. Default: in a terminal.", default=None),
)
WORKERS = (
    _limit("--jobs N", "Share the work among N processes.", type=click.IntRange(1, 1024)),
    _limit("--scheduler ADDRESS", "Share the work on this Dask cluster."),
)
WEIGHT = (own("--weight COLUMN", "What each site counts for, such as its load. Default: all alike."),)
MEASURE = (
    own(
        "--by",
        "The measure of importance. Default: criticality, the share of downtime that a perfect part saves.",
        type=click.Choice(list(MEASURES)),
        default="criticality",
    ),
)


def _style(name: str, help: str) -> Flag:
    """A flag for output other than text. It is no value of the command's, and `output.style` tells it."""

    def choose(context: click.Context, _: click.Parameter, given: bool) -> None:
        if given and (first := context.meta.setdefault("style", name)) != name:
            context.fail(f"Both --{first} and --{name} are given. Give one of them.")

    return _output(f"--{name}", help, expose_value=False, callback=choose)


JSON = (_style("json", "Print one JSON object."),)
CSV = (_style("csv", "Print a CSV table."),)
STYLES = (*JSON, *CSV, _style("latex", "Print LaTeX."))
SOLVE = (*QUESTION, *SYMBOLS, *METHOD, *LIMITS, *EXACT, *STYLES)  # of a command that solves in any ring
