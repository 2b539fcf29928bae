"""What the names of columns and attributes say, whatever their letter case, spacing and unit."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache

from symrel.errors import InputError, suggestion

_UNIT = re.compile(r"[(（][^()（）]*[)）]|\[[^\[\]]*\]")
_SPACING = re.compile(r"[\s_()\[\]-]")
_THING = "node|vertex|bus|site|router|city|station|switch|device|host|pop|location|endpoint|point|junction"
_FILLER = rf"(?:{_THING}|id|name|number|no|label)*"
# The words that mark the two ends of a link. The first kind cannot well be the names of two vertices.
_PLAIN_ENDS = (
    ("source|src|from|origin|orig|tail", "target|tgt|dst|dest|destination|to|sink|head"),
    ("local", "remote|neighbou?r|peer"),
    ("von", "nach|bis"),
    ("origen|origine|origem|desde", "destino|destination|hasta"),
)
_SHORT_ENDS = (
    ("start|begin|init", "end|stop|term"),
    ("u", "v"),
    ("i", "j"),
    ("f", "t"),
    ("a", "b|z"),
    ("0", "1"),
    ("1", "2"),
)
_ENDS = [
    [re.compile(rf"{_FILLER}(?:end|side)?(?:{side})(?:end|side)?{_FILLER}") for side in pair]
    for pair in _PLAIN_ENDS + _SHORT_ENDS
]
_MOST_COLUMNS = 1000
PERCENT_COLUMN = re.compile(r"%|(?<![a-z])(?:percent|pct)(?![a-z])", re.IGNORECASE)
VERTEX_COLUMN = re.compile(rf"(?=.){_FILLER}")
LINK_NAMES = ("id", "uid", "link", "linkid", "linkname", "edge", "edgeid", "name", "label", "line", "circuit")


@lru_cache(maxsize=1024)
def plain(name: str) -> str:
    """A name without its case, its punctuation, or a unit in brackets."""
    return re.sub(r"[\W_]+", "", _UNIT.sub("", str(name))).casefold()


def find(names: Collection[str], typed: str, owner: str) -> str:
    """The name that was typed, in any letter case, with or without its punctuation and unit."""
    for form in (str, str.casefold, plain):
        found = [name for name in names if form(name) == form(typed) != ""]
        if len(found) > 1:
            raise InputError(f"{typed!r} may be {' or '.join(map(repr, found))}. Type one exactly.")
        if found:
            return found[0]
    known = f" There are: {', '.join(names)}." if names else ""
    hint = suggestion(typed, names) or suggestion(plain(typed), map(plain, names))
    raise InputError(f"No {owner} has the attribute {typed!r}.{hint}{known}")


def in_network(columns: Collection[str], attributes: Collection[str]) -> dict[str, str]:
    """The network's name for each column of a table that it spells in another letter case or spacing.

    Two names that differ in more, as "q" and "q (%)" do, may differ in their unit. They are refused.
    """
    renamed, unmatched = {}, [name for name in attributes if name not in columns]
    for column in (name for name in columns if name not in attributes):
        alike = [name for name in unmatched if plain(name) == plain(column) != ""]
        if len({_SPACING.sub("", name).casefold() for name in (column, *alike)}) > 1:
            raise InputError(
                f"the column {column!r} is {alike[0]!r} in the network. Give both the same name."
            )
        if alike:
            renamed[column] = alike[0]
    return renamed


def first_named(names: Iterable[str], wanted: Collection[str]) -> str | None:
    """The name whose plain form comes first among those wanted."""
    forms = {plain(name): name for name in names}
    return next((forms[form] for form in wanted if form in forms), None)


def end_columns(cells: Sequence[str], short: bool = True) -> list[tuple[int, int]]:
    """The pairs of columns that are named as the ends of a link, by the most telling words that occur."""
    return _end_columns(tuple(plain(cell[:60]) for cell in cells[:_MOST_COLUMNS]), short)


@lru_cache(maxsize=64)  # each object of JSON, and each risk, asks about the same names
def _end_columns(names: tuple[str, ...], short: bool) -> list[tuple[int, int]]:
    for sides in _ENDS if short else _ENDS[: len(_PLAIN_ENDS)]:
        tails, heads = (
            [i for i, x in enumerate(names) if side.fullmatch(x) and not x.isdigit()] for side in sides
        )
        if tails and heads:
            return [(tail, head) for tail in tails[:3] for head in heads[:3]]
    return []
