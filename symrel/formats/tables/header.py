"""What stands above the links of a table: titles, a header, or the counts of its vertices and links.

A doubt is refused with the option that settles it, or else noted. A count is checked against what follows.
"""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import takewhile
from typing import NamedTuple

import networkx as nx

from symrel.formats import headings, limits
from symrel.formats.draft import Draft
from symrel.formats.scalars import MISSING, is_number, natural
from symrel.formats.source import Options, Source, advice, excerpt
from symrel.formats.tables.rows import MOST_TITLES, Row, Rows

_WIDE_TITLES = 5
_LONGEST_TITLE = 30  # words
_R_ROW_NAMES = re.compile(r'".*\n"1"')
_HEADING = re.compile(r"(?!inf)[^\W\d][^.,]*", re.IGNORECASE)
# The names that R, pandas, Spark and spreadsheets give to columns that have none.
_GENERATED = re.compile(r"(v|x|var|col|column|field|_c|unnamed)[ _.:]*[0-9]+", re.IGNORECASE)
_MOST_LINES = 2
_HEAD = 2000
# As SNAP writes it in a comment, or a title might.
_IN_WORDS = re.compile(
    r"\b(?:nodes|vertices)\W{1,3}[0-9]+\W{1,3}(?:edges|links|arcs)\W{1,3}([0-9]{1,15})\b"
    r"|\b[0-9]{1,15} (?:nodes|vertices)\W{1,3}(?:and )?([0-9]{1,15}) (?:edges|links|arcs)\b",
    re.IGNORECASE,
)


def names_ends(cells: Sequence[str], options: Options, short: bool = False) -> bool:
    """Whether a row names the two columns of ends."""
    if options.header is False:
        return False
    if options.ends:
        forms = {headings.plain(cell) for cell in cells}
        return all(natural(str(end)) is None and headings.plain(end) in forms for end in options.ends)
    return bool(headings.end_columns(cells, short))


def find(source: Source, rows: list[Row], delimited: bool, options: Options) -> tuple[int, bool]:
    """The position of the first row below the titles, and whether it is a header."""
    if has_row_names(source, rows):
        return 0, True
    start = _plain_header(rows, options)
    if start is not None:
        top, *rest = rows[start:]
        if options.header is None and not options.ends and top.filled == 2 and recurs(top, rest):
            raise source.fault(f"the row may be a header, or a link. {advice('header')}", top.line)
        return start, True
    start = _first_full_row(source, rows)
    # A title may be as wide as the table. It then stands above a header, and shares no word with the rows.
    for i in range(start + 1, min(len(rows) - 1, start + _WIDE_TITLES)):
        top, *rest = rows[i:]
        has_links = any(all(map(is_number, row.cells[:2])) for row in rows[start:i])
        is_apart = not has_links and not any(recurs(row, rest) for row in rows[start : i + 1])
        if names_ends(top.cells, options, short=True) and is_apart and _is_header(source, top, rest, options):
            return i, True
    top, *rest = rows[start:]
    has_header = options.header
    if has_header is None:
        has_header = _is_generated(source, top, rest, delimited) or _is_header(source, top, rest, options)
    if not has_header:
        _check_titles(source, rows[:start], rows[start:])
    if options.header is not None:
        return start, has_header
    # The note on the ends shows the header of a wider table.
    if len(top.cells) == 2 if has_header else _may_be_header(top, rest, delimited):
        kinds = ("a header", "a link")[:: 1 if has_header else -1]
        source.note(f"Line {top.line} is read as {kinds[0]}, not as {kinds[1]}. {advice('header')}")
    return start, has_header


def _may_be_header(top: Row, rest: list[Row], delimited: bool) -> bool:
    """Whether a row that is read as a link leaves a doubt."""
    if not any(map(is_number, top.cells)):
        return bool(headings.end_columns(top.cells)) or not recurs(top, rest)
    counts_links = top.cells[1:] == [str(len(rest))] and (natural(top.cells[0]) or 0) >= len(_vertices(rest))
    return counts_links or (delimited and _numbers_columns(top)) or _among_words(top, rest)


def _numbers_columns(top: Row) -> bool:
    """Whether a row is 0, 1, 2 and so on, as pandas heads columns that have no names."""
    return top.cells == [str(i) for i in range(len(top.cells))]


def _is_generated(source: Source, top: Row, rest: list[Row], delimited: bool) -> bool:
    """Whether a row is a header that a program made up: V1, V2 as in R, or 0, 1 as in pandas."""
    if len(top.cells) > 2 and not top.cells[0] and counts_up(rest[:100]):
        return True
    if all(map(_GENERATED.fullmatch, top.cells)):
        return bool(rest) and not any(map(_GENERATED.fullmatch, _vertices(rest)))
    if not (delimited and _numbers_columns(top) and rest):
        return False
    if _among_words(top, rest):
        return True
    # As a link, the row would give a column of fractions or words a whole number, hang the vertex 0 on a
    # graph with cycles whose numbers start at 1, or be the only link that is listed twice.
    is_unlike = any(
        not any(cell.isdigit() for row in rest for cell in row.cells[i : i + 1])
        for i in range(2, len(top.cells))
    )
    vertices, pairs = _vertices(rest), [frozenset(row.cells[:2]) for row in rest]
    is_repeat = frozenset(top.cells[:2]) in pairs and len(set(pairs)) == len(pairs) > 2
    is_listed_back = is_repeat and any(row.cells[:2] == ["1", "0"] for row in rest)
    hangs_zero = "0" not in vertices and len(rest) >= len(vertices)
    if is_unlike or hangs_zero or (is_repeat and not is_listed_back):
        message = f"the row may be a link, or the header that pandas gives by default. {advice('header')}"
        raise source.fault(message, top.line)
    return False


def has_row_names(source: Source, rows: list[Row]) -> bool:
    """Whether R's write.table has numbered the rows: in quotation marks, and with no name in the header."""
    top, *rest = rows
    is_wider = bool(rest) and all(len(row.cells) == len(top.cells) + 1 for row in rest)
    return is_wider and bool(_R_ROW_NAMES.match(source.text)) and counts_up(rest[:100])


def counts_up(rows: list[Row]) -> bool:
    """Whether the first column numbers the first rows, from 0 or from 1."""
    numbers = [natural(row.cells[0]) for row in rows]
    return any(numbers == list(range(first, first + len(numbers))) for first in (0, 1))


def _check_titles(source: Source, titles: list[Row], links: list[Row]) -> None:
    """With no header below it, a line that starts or ends with a vertex may be a link."""
    vertices = _vertices(links) - {""}
    for title in titles:
        text = " ".join(filter(None, title.cells))
        words = re.split(r"[\s,;|]+", text)[:_LONGEST_TITLE]
        starts = (" ".join(words[:size]) for size in range(1, len(words) + 1))
        ends = (" ".join(words[size:]) for size in range(1, len(words)))
        if not vertices.isdisjoint([*starts, *words[1:2], *(end for end in ends if not is_number(end))]):
            raise source.unknown(
                f"{excerpt(text)} may be a title, or a link that is written unlike the others. Put '# ' "
                "before a title, or separate the cells as in the other rows.",
                title.line,
            )


def _among_words(top: Row, rest: list[Row]) -> bool:
    """Whether a row starts with a number, and no other does."""
    return bool(rest) and any(map(is_number, top.cells[:2])) and not any(map(is_number, _vertices(rest)))


def _vertices(rows: list[Row]) -> set[str]:
    return {cell for row in rows for cell in row.cells[:2]}


def recurs(top: Row, rest: list[Row]) -> bool:
    """Whether a row starts with a word that other rows use as a vertex."""
    words = set(top.cells[:2]) - {""}
    return any(not words.isdisjoint(row.cells[:2]) for row in rest if row.cells != top.cells)


def _plain_header(rows: list[Row], options: Options) -> int | None:
    """The position of the row with words such as "from" and "to". A title may have them too."""
    found = [
        i
        for i, row in enumerate(rows[:MOST_TITLES])
        if names_ends(row.cells, options) and not any(map(is_number, row.cells[:3]))
    ]
    usual = _usual_width(rows)
    start = next((i for i in found if len(rows[i].cells) == usual), found[0] if found else None)
    if start is None or any(row.filled == usual and recurs(row, rows[start:]) for row in rows[:start]):
        return None
    return start


def _usual_width(rows: list[Row]) -> int:
    return Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]


def _first_full_row(source: Source, rows: list[Row]) -> int:
    """The position of the first row that is no title. A title holds words, and none is a vertex."""
    usual = _usual_width(rows)
    start = next((i for i, row in enumerate(rows) if len(row.cells) == usual and row.filled > 1), None)
    if start is None or start > MOST_TITLES:
        raise source.unknown(f"this is not a table of links: it has one column. {advice('separator')}")
    vertices = _vertices(rows[start:]) - {""}
    for row in rows[:start]:
        cells = [cell for cell in row.cells if cell]
        if all(map(is_number, cells)) or cells[0] in vertices or vertices.intersection(cells[1:2]):
            message = f"the row has {len(cells)} cells, but line {rows[start].line} has {usual}."
            raise source.unknown(f"{message} {advice('cells')}", row.line)
    return start


def _is_header(source: Source, top: Row, rest: list[Row], options: Options) -> bool:
    """Whether a first row without plain words for the ends is a header all the same."""
    if options.ends and any(natural(str(end)) is None for end in options.ends):
        return True
    below = _vertices(rest)
    if any(map(is_number, top.cells)):
        return _numbers_columns(top) and _among_words(top, rest)
    is_joined = not below.isdisjoint(top.cells[:2])
    heads_numbers = [
        i for i, cell in enumerate(top.cells) if cell.casefold() not in MISSING and _numeric(rest, i)
    ]
    named = headings.end_columns(top.cells)
    if heads_numbers and not is_joined:
        return True
    if named and any(i > 1 and _HEADING.fullmatch(top.cells[i]) for i in heads_numbers):
        return True
    if is_joined or not rest:
        return bool(named) and not rest and len(top.cells) > 2
    alike = all(any(_stem(cell) == _stem(other) for other in below) for cell in top.cells[:2])
    if named and (not alike or top.cells[0].casefold() in ("u", "i")):
        return True
    pairs = [(row.cells[0], row.cells[:2][-1]) for row in rest]
    if not alike and len(rest) > 1 and nx.is_connected(nx.Graph(pairs)):
        raise source.fault(
            f"the row may be a header, or a link that meets no other. {advice('header')}", top.line
        )
    return False


def _numeric(rows: list[Row], i: int) -> bool:
    cells = [cell for row in rows[:100] for cell in row.cells[i : i + 1] if cell.casefold() not in MISSING]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _stem(name: str) -> str:
    """What "node 3" and "node 12", or "Site A" and "Site B", have in common."""
    return re.sub(r"[0-9]+$|(?<![a-z])[a-z]$|[A-Z]$", "", name[:60])


class Counts(NamedTuple):
    """What a header declares. A number that stands alone may count the vertices or the links."""

    line: int
    vertices: int
    links: int | None


def take_counts(source: Source, table: Rows) -> tuple[Counts | None, Rows]:
    """The counts at the top of a table, if there are any, and the rows of links below them."""
    if len(table) < 2 or (width := sum(map(bool, table.cells[-1]))) < 2:
        return None, table
    above = list(takewhile(lambda row: _numbers(row) and row.filled != width, table.head(_MOST_LINES)))
    if not above:
        return _as_wide_as_links(source, table)
    numbers = [number for row in above for number in _numbers(row)]
    if len(numbers) == 3 and numbers[0] == numbers[1]:
        del numbers[0]  # the rows, the columns and the entries of a sparse matrix
    if len(numbers) > 2:
        return None, table
    counts = Counts(above[0].line, numbers[0], numbers[1] if numbers[1:] else None)
    return counts, _below_vertices(source, counts, table.below(len(above)))


def check_counts(draft: Draft, counts: Counts) -> None:
    """Refuse counts that the links do not bear out. Add the vertices that are counted but have no link."""
    source, listed, seen = draft.source, len(draft.links), len(draft.vertices)
    numbering = _numbering(set(draft.vertices), counts.vertices)
    if counts.links is None:
        if counts.vertices in (seen, listed):
            numbering = None
        elif numbering is None or numbering[-1] not in draft.vertices:
            message = f"{counts.vertices} counts neither the {seen} vertices nor the {listed} links below it."
            raise source.unknown(message, counts.line)
    elif (counts.links, counts.vertices) == (seen, listed):
        numbering = None
    elif counts.links != listed or (counts.vertices != seen and numbering is None):
        raise source.unknown(
            f"the row seems to count {counts.vertices} vertices and {counts.links} links, but {seen} "
            f"vertices and {listed} links follow. Adjacency lists by position, as in METIS, are not read.",
            counts.line,
        )
    source.note(
        f"The text above line {draft.links[0].line} is read as a title, whose count fits the links below it."
    )
    if numbering and len(numbering) > seen:
        source.check_count(counts.vertices, limits.VERTICES, "vertices", counts.line)
        draft.vertices |= {vertex: {} for vertex in numbering if vertex not in draft.vertices}
        source.note(f"Vertices from {numbering[0]} to {numbering[-1]} without a link are isolated.")


def check_count_in_words(draft: Draft) -> None:
    """Warn if a comment or a title counts other links than there are. A link may be listed both ways."""
    top = "\n".join(draft.source.text[:_HEAD].split("\n")[: (draft.links[0].line or 1) - 1])
    if found := _IN_WORDS.search(top):
        declared, listed = int(found[1] or found[2]), len(draft.links)
        if listed not in (declared, 2 * declared):
            draft.source.warn(f"The header counts {declared} links, but {listed} follow.")


def _numbers(row: Row) -> list[int]:
    """The whole numbers of a row that holds nothing else; otherwise empty."""
    numbers = [natural(word) for word in " ".join(row.cells[:9])[:100].split()]
    return [] if None in numbers or not row.cells[0] else [number for number in numbers if number is not None]


def _numbering(vertices: set[Hashable], count: int) -> range | None:
    """The numbers from 1, or else from 0, if all the vertices are among the first `count` of them."""
    first = 0 if 0 in vertices else 1
    numbers = range(first, first + min(count, 10**18))
    return numbers if all(isinstance(vertex, int) and vertex in numbers for vertex in vertices) else None


def _as_wide_as_links(source: Source, table: Rows) -> tuple[Counts | None, Rows]:
    """A first row "n m" above rows of two cells is a link, unless it fits them as a count."""
    [top] = table.head(1)
    if source.options.header is False or len(numbers := _numbers(top)) != 2:
        return None, table
    counts, body = Counts(top.line, *numbers), table.below(1)
    is_odd = top.line in table.odd_lines
    if counts.links != len(body) and not is_odd and len(body) != sum(numbers):
        return None, table
    names = {cell for cells in body.cells for cell in cells[:2]}
    may_count = counts.vertices >= len(names)
    if may_count and counts.links == len(body) and (is_odd or source.options.header):
        return counts, body
    if counts.links == len(body):
        is_usual_link = names.issuperset(top.cells) and numbers[0] != numbers[1]
        in_doubt = may_count and len(body) > 2 and not is_usual_link
    else:
        in_doubt = may_count and is_odd and not names.issuperset(top.cells)
    if in_doubt and source.options.header is None:
        message = f"the row may be a link, or a header that counts vertices and edges. {advice('header')}"
        raise source.fault(message, top.line)
    return (counts, body) if in_doubt else (None, table)


def _below_vertices(source: Source, counts: Counts, body: Rows) -> Rows:
    """Inet and its like list each vertex, with its place, before the links."""
    if counts.links and len(body) == counts.vertices + counts.links and counts_up(body.head(counts.vertices)):
        source.note(f"The first {counts.vertices} rows list the vertices, and are no links.")
        return body.below(counts.vertices)
    return body
