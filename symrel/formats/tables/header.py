"""Where a table of links starts below its titles, and whether its first row is a header or a link.

A doubt is refused with the option that settles it, or else noted.
"""

import re
from collections import Counter
from collections.abc import Sequence

import networkx as nx

from symrel.errors import InputError
from symrel.formats import headings
from symrel.formats.scalars import MISSING, is_number, natural
from symrel.formats.source import Options, Source, excerpt
from symrel.formats.tables.rows import MOST_TITLES, Row
from symrel.formats.tables.separators import say_separator
from symrel.wording import keyword

_WIDE_TITLES = 5
_LONGEST_TITLE = 30  # words
_R_ROW_NAMES = re.compile(r'".*\n"1"')
_HEADING = re.compile(r"(?!inf)[^\W\d][^.,]*", re.IGNORECASE)
# The names that R, pandas, Spark and spreadsheets give to columns that have none.
_GENERATED = re.compile(r"(v|x|var|col|column|field|_c|unnamed)[ _.:]*[0-9]+", re.IGNORECASE)


def say_header() -> str:
    """The advice for a first row that is in doubt."""
    return f"Say which with {keyword('header', 'True')} or {keyword('header', 'False')}."


def say_ragged() -> str:
    """The advice for rows of unequal length without a header."""
    return (
        f"Adjacency lists need {keyword('format', repr('adjlist'))}, and a name that holds the separator "
        f"needs quotation marks. {say_separator()}"
    )


def too_narrow(source: Source) -> InputError:
    """The error for a single column."""
    return source.unknown(f"this is not a table of links, which has at least two columns. {say_separator()}")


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
            raise source.fault(
                f"the row may be a header, or a link between its two words. {say_header()}", top.line
            )
        return start, True
    start = _first_full_row(source, rows)
    # A title may be as wide as the table. It then stands above a header, and shares no word with the rows.
    for i in range(start + 1, min(len(rows) - 1, start + _WIDE_TITLES)):
        top, *rest = rows[i:]
        if names_ends(top.cells, options, short=True) and not any(
            recurs(row, rest) for row in rows[start : i + 1]
        ):
            has_links = any(all(map(is_number, row.cells[:2])) for row in rows[start:i])
            if not has_links and _is_header(source, top, rest, options):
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
        source.note(f"Line {top.line} is read as {kinds[0]}, not as {kinds[1]}. {say_header()}")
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
    if len(top.cells) > 2 and not top.cells[0] and counts_up(rest):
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
    if (
        is_unlike
        or ("0" not in vertices and len(rest) >= len(vertices))
        or (is_repeat and not is_listed_back)
    ):
        message = (
            f"the row may be a link, or the header that pandas gives columns without names. {say_header()}"
        )
        raise source.fault(message, top.line)
    return False


def has_row_names(source: Source, rows: list[Row]) -> bool:
    """Whether R's write.table has numbered the rows: in quotation marks, and with no name in the header."""
    top, *rest = rows
    is_wider = bool(rest) and all(len(row.cells) == len(top.cells) + 1 for row in rest)
    return is_wider and bool(_R_ROW_NAMES.match(source.text)) and counts_up(rest)


def counts_up(rows: list[Row]) -> bool:
    """Whether the first column numbers the first rows, from 0 or from 1."""
    numbers = [natural(row.cells[0]) for row in rows[:100]]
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
        raise too_narrow(source)
    vertices = _vertices(rows[start:]) - {""}
    for row in rows[:start]:
        cells = [cell for cell in row.cells if cell]
        if all(map(is_number, cells)) or cells[0] in vertices or vertices.intersection(cells[1:2]):
            message = (
                f"the row has {len(cells)} cells, but line {rows[start].line} has {usual}. {say_ragged()}"
            )
            raise source.unknown(message, row.line)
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
            f"the row may be a header, or a link apart from all others. {say_header()}", top.line
        )
    return False


def _numeric(rows: list[Row], i: int) -> bool:
    cells = [cell for row in rows[:100] for cell in row.cells[i : i + 1] if cell.casefold() not in MISSING]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _stem(name: str) -> str:
    """What "node 3" and "node 12", or "Site A" and "Site B", have in common."""
    return re.sub(r"[0-9]+$|(?<![a-z])[a-z]$|[A-Z]$", "", name[:60])
