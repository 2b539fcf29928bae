"""What stands above the links of a table: titles, a header, or the counts of its vertices and links.

A doubt is refused with the option that settles it, or else noted. A count is checked against what follows.
"""

import re
from collections import Counter
from collections.abc import Callable
from itertools import takewhile
from typing import NamedTuple

import networkx as nx

from symrel.formats import headings, limits
from symrel.formats.draft import Draft
from symrel.formats.scalars import is_missing, is_number, natural
from symrel.formats.source import Options, Source, advice
from symrel.formats.tables.rows import MOST_TITLES, Row, column

_WIDE_TITLES = 5
_LONGEST_TITLE = 30  # words
_HEADING = re.compile(r"(?!inf)[^\W\d][^.,]*", re.IGNORECASE)
# The names that R, pandas, Spark and spreadsheets give to columns that have none.
_GENERATED = re.compile(r"(v|x|var|col|column|field|_c|unnamed)[ _.:]*[0-9]+", re.IGNORECASE)
# The end in which "node 3" and "node 12", or "Site A" and "Site B", differ.
_SERIAL = re.compile(r"[0-9]{1,60}$|(?<![a-z])[a-z]$|[A-Z]$")
# A count as SNAP writes it in a comment, or a title might.
_IN_WORDS = re.compile(
    r"\b(?:nodes|vertices)\W{1,3}[0-9]+\W{1,3}(?:edges|links|arcs)\W{1,3}([0-9]{1,15})\b"
    r"|\b[0-9]{1,15} (?:nodes|vertices)\W{1,3}(?:and )?([0-9]{1,15}) (?:edges|links|arcs)\b",
    re.IGNORECASE,
)


def names_ends(cells: list[str], options: Options, short: bool = False) -> bool:
    """Whether a row names the two columns of ends."""
    if options.header is False:
        return False
    if options.ends:
        forms = set(map(headings.plain, cells))
        return all(natural(str(end)) is None and headings.plain(end) in forms for end in options.ends)
    return bool(headings.end_columns(cells, short))


def recurs(top: Row, rest: list[Row]) -> bool:
    """Whether a row starts with a word that other rows use as a vertex."""
    return not _vertices([top]).isdisjoint(_vertices([row for row in rest if row.cells != top.cells]))


def counts_up(rows: list[Row]) -> bool:
    """Whether the first column numbers the rows, from 0 or from 1."""
    return any(all(natural(row.cells[0]) == i for i, row in enumerate(rows, first)) for first in (0, 1))


def has_index(top: Row, rest: list[Row]) -> bool:
    """Whether a first column without a name numbers the rows, as R and pandas write it."""
    return len(top.cells) > 2 and not top.cells[0] and counts_up(rest[:100])


def find(source: Source, rows: list[Row], options: Options) -> tuple[int, bool]:
    """The position of the first row below the titles, and whether it is a header."""
    [(width, _)] = Counter(len(row.cells) for row in reversed(rows)).most_common(1)
    # A title may hold words such as "from" and "to" as well, but is seldom as wide as the table.
    named = [
        i
        for i, row in enumerate(rows[:MOST_TITLES])
        if names_ends(row.cells if row.delimited or len(row.cells) <= width else row.cells[:3], options)
        and not any(map(is_number, row.cells[:3]))
    ]
    start = min(named, key=lambda i: len(rows[i].cells) != width, default=0)
    if named and not any(row.filled == width and recurs(row, rows[start:]) for row in rows[:start]):
        top, *rest = rows[start:]
        if options.header is None and not options.ends and top.filled == 2 and recurs(top, rest):
            raise source.fault(f"the row may be a header, or a link. {advice('header')}", top.line)
        return start, True
    start = next((i for i, row in enumerate(rows) if len(row.cells) == width and row.filled > 1), len(rows))
    if start > min(MOST_TITLES, len(rows) - 1):
        raise source.unknown(f"this is not a table of links: it has one column. {advice('separator')}")
    _check_titles(source, rows, start, lambda cells: cells[:2])
    # A title as wide as the table stands above a header, and shares no word with the rows.
    for i in range(start + 1, min(len(rows) - 1, start + _WIDE_TITLES)):
        top, *rest = rows[i:]
        if names_ends(top.cells, options, short=True) or all(map(_GENERATED.fullmatch, top.cells)):
            has_links = any(all(map(is_number, row.cells[:2])) for row in rows[start:i])
            is_apart = not has_links and not any(recurs(row, rest) for row in rows[start : i + 1])
            if is_apart and options.header is not False and _is_header(source, top, rest, options):
                return i, True
    top, *rest = rows[start:]
    has_header = _is_header(source, top, rest, options) if options.header is None else options.header
    if not has_header:
        _check_titles(source, rows, start, _possible_ends)
    # The note on the ends shows the header of a wider table.
    if options.header is None and (len(top.cells) == 2 if has_header else _may_be_header(top, rest)):
        reading = "a header, not as a link" if has_header else "a link, not as a header"
        source.note(f"Line {top.line} is read as {reading}. {advice('header')}")
    return start, has_header


def _vertices(rows: list[Row]) -> set[str]:
    return {*column(rows, 0), *column(rows, 1)} - {""}


def _check_titles(
    source: Source, rows: list[Row], start: int, ends: Callable[[list[str]], list[str]]
) -> None:
    """A title holds words, and no vertex where a link would have its `ends`."""
    full, vertices = rows[start], _vertices(rows[start:])
    for row in rows[:start]:
        cells = list(filter(None, row.cells))
        if all(map(is_number, cells)) or vertices.intersection(ends(cells)):
            raise source.unknown(
                f"the row has {len(cells)} cells, but line {full.line} has {len(full.cells)}. It may be a "
                f"title, or a link written unlike the others. Put '# ' before a title. {advice('cells')}",
                row.line,
            )


def _possible_ends(cells: list[str]) -> list[str]:
    """With no header below it, a line may be a link whose names are any of its first or last words."""
    words = re.split(r"[\s,;|]+", " ".join(cells))[:_LONGEST_TITLE]
    starts = [" ".join(words[:size]) for size in range(1, len(words) + 1)]
    ends = [" ".join(words[size:]) for size in range(1, len(words))]
    return [*starts, *words[1:2], *(end for end in ends if not is_number(end))]


def _is_header(source: Source, top: Row, rest: list[Row], options: Options) -> bool:
    """Whether a row without plain words for the ends is a header all the same."""
    below = _vertices(rest)
    is_made_up = all(map(_GENERATED.fullmatch, top.cells)) and not any(map(_GENERATED.fullmatch, below))
    is_named = any(natural(str(end)) is None for end in options.ends or ())
    if (is_made_up and rest) or is_named or has_index(top, rest):
        return True
    if any(map(is_number, top.cells)):
        return _numbers_columns(top) and bool(rest) and _is_pandas_header(source, top, rest)
    is_joined, named = not below.isdisjoint(top.cells[:2]), bool(headings.end_columns(top.cells))
    for i, cell in enumerate(top.cells):
        values = [value for value in column(rest[:100], i) if not is_missing(value)]
        heads_numbers = not is_missing(cell) and 2 * sum(map(is_number, values)) > len(values)
        if heads_numbers and (not is_joined or (named and i > 1 and _HEADING.fullmatch(cell))):
            return True
    if is_joined or not rest:
        return named and not rest and len(top.cells) > 2
    stems = {_SERIAL.sub("", name) for name in below}
    is_alike = all(_SERIAL.sub("", cell) in stems for cell in top.cells[:2])
    if named and (not is_alike or top.cells[0].casefold() in ("u", "i")):
        return True
    pairs = [(row.cells[0], row.cells[:2][-1]) for row in rest]
    if not is_alike and len(rest) > 1 and nx.is_connected(nx.Graph(pairs)):
        message = f"the row may be a header, or a link that meets no other. {advice('header')}"
        raise source.fault(message, top.line)
    return False


def _numbers_columns(top: Row) -> bool:
    """Whether a row is 0, 1, 2 and so on, as pandas heads columns that have no names."""
    return top.cells == [str(i) for i in range(len(top.cells))]


def _is_pandas_header(source: Source, top: Row, rest: list[Row]) -> bool:
    """Whether such a row stands above names that are no numbers. If it is odd as a link, it is refused."""
    vertices, pairs = _vertices(rest), [frozenset(row.cells[:2]) for row in rest]
    if not any(map(is_number, vertices)):
        return True
    # As a link, the row would give a column of fractions or words a whole number, hang the vertex 0 on a
    # graph with cycles whose numbers start at 1, or be the only link that is listed twice.
    is_unlike = any(not any(map(str.isdigit, column(rest, i))) for i in range(2, len(top.cells)))
    hangs_zero = "0" not in vertices and len(rest) >= len(vertices)
    is_repeat = frozenset("01") in pairs and len(set(pairs)) == len(pairs) > 2
    is_listed_back = any(row.cells[:2] == ["1", "0"] for row in rest)
    if top.delimited and (is_unlike or hangs_zero or (is_repeat and not is_listed_back)):
        message = f"the row may be a link, or the header that pandas gives by default. {advice('header')}"
        raise source.fault(message, top.line)
    return False


def _may_be_header(top: Row, rest: list[Row]) -> bool:
    """Whether a row that is read as a link leaves a doubt."""
    if not any(map(is_number, top.cells)):
        return bool(headings.end_columns(top.cells)) or not recurs(top, rest)
    below = _vertices(rest)
    counts_links = top.cells[1:] == [str(len(rest))] and (natural(top.cells[0]) or 0) >= len(below)
    is_among_words = bool(rest) and any(map(is_number, top.cells[:2])) and not any(map(is_number, below))
    return counts_links or is_among_words or (top.delimited and _numbers_columns(top))


class Counts(NamedTuple):
    """What a header declares. A number that stands alone may count the vertices or the links."""

    line: int
    vertices: int
    links: int | None = None


def take_counts(source: Source, rows: list[Row]) -> tuple[Counts | None, list[Row]]:
    """The counts in the first two lines, if there are any, and the rows of links below them."""
    if len(rows) < 2 or (width := rows[-1].filled) < 2:
        return None, rows
    above = list(takewhile(lambda row: _numbers(row) and row.filled != width, rows[:2]))
    if not above and _counts_pairs(source, rows):
        above = rows[:1]
    numbers = [number for row in above for number in _numbers(row)]
    if len(numbers) == 3 and numbers[0] == numbers[1]:
        del numbers[0]  # the rows, the columns and the entries of a sparse matrix
    if len(numbers) not in (1, 2):
        return None, rows
    counts, body = Counts(above[0].line, *numbers), rows[len(above) :]
    # Inet and its like list each vertex, with its place, before the links.
    if counts.links and len(body) == sum(numbers) and counts_up(body[: counts.vertices]):
        source.note(f"The first {counts.vertices} rows list the vertices, and are no links.")
        return counts, body[counts.vertices :]
    return counts, body


def _numbers(row: Row) -> list[int]:
    """The whole numbers of a row that holds nothing else; otherwise empty."""
    words = " ".join(row.cells[:9])[:100].split()
    return list(map(int, words)) if row.cells[0] and None not in map(natural, words) else []


def _counts_pairs(source: Source, rows: list[Row]) -> bool:
    """A first row "n m" above rows of two cells is a link, unless it fits them as a count."""
    top, header = rows[0], source.options.header
    if header is False or len(numbers := _numbers(top)) != 2:
        return False
    fits = numbers[1] == len(rows) - 1
    if not (fits or top.is_odd) or numbers[0] < len(names := _vertices(rows[1:])):
        return False
    if fits and (top.is_odd or header):
        return True
    is_usual_link = names.issuperset(top.cells) and not (fits and numbers[0] == numbers[1])
    in_doubt = not is_usual_link and (not fits or numbers[1] > 2)
    if in_doubt and header is None:
        message = f"the row may be a link, or a header that counts vertices and edges. {advice('header')}"
        raise source.fault(message, top.line)
    return in_doubt


def check_counts(draft: Draft, counts: Counts) -> None:
    """Refuse counts that the links do not bear out. Add the vertices that are counted but have no link."""
    source, listed, seen = draft.source, len(draft.links), len(draft.vertices)
    source.note(
        f"The text above line {draft.links[0].line} is read as a title, whose count fits the links below it."
    )
    if counts[1:] in ((seen, listed), (listed, seen), (seen, None), (listed, None)):
        return
    first = 0 if 0 in draft.vertices else 1
    numbers = range(first, first + counts.vertices)
    is_numbered = all(isinstance(vertex, int) and vertex in numbers for vertex in draft.vertices)
    if counts.links is None and not (is_numbered and numbers[-1] in draft.vertices):
        message = f"{counts.vertices} counts neither the {seen} vertices nor the {listed} links below it."
        raise source.unknown(message, counts.line)
    if counts.links not in (None, listed) or not is_numbered:
        raise source.unknown(
            f"the row seems to count {counts.vertices} vertices and {counts.links} links, but {seen} "
            f"vertices and {listed} links follow. Adjacency lists by position, as in METIS, are not read.",
            counts.line,
        )
    source.check_count(counts.vertices, limits.VERTICES, "vertices", counts.line)
    draft.vertices |= {vertex: {} for vertex in numbers if vertex not in draft.vertices}
    source.note(f"Vertices from {first} to {numbers[-1]} without a link are isolated.")


def check_count_in_words(draft: Draft) -> None:
    """Warn if a comment or a title counts other links than there are. A link may be listed both ways."""
    top = "\n".join(draft.source.text[:2000].split("\n")[: (draft.links[0].line or 1) - 1])
    if found := _IN_WORDS.search(top):
        declared, listed = int(found[1] or found[2]), len(draft.links)
        if listed not in (declared, 2 * declared):
            draft.source.warn(f"The header counts {declared} links, but {listed} follow.")
