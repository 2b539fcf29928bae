"""Tables with a link in each row: CSV, TSV, columns between blanks, sheets and DataFrames.

What the rows do not settle is refused, with the option that settles it.
"""

import re
from collections.abc import Collection, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, compress, count, islice
from operator import itemgetter, not_

from symrel.errors import InputError
from symrel.formats import direction, headings, limits
from symrel.formats.draft import Draft, Link
from symrel.formats.names import check_spellings
from symrel.formats.scalars import INTEGER, MISSING, is_number, scalar
from symrel.formats.source import Options, Source, advice, excerpt, option
from symrel.formats.tables import header, matrix, table
from symrel.formats.tables.rows import ROW_START, Row, Rows
from symrel.formats.tables.table import Table
from symrel.wording import keyword

# "NA" and "None" are missing numbers, but may be names.
_NO_VERTEX = MISSING - {"na", "nan", "none"}
_TOTALS = ("total", "totals", "grand total", "sum", "average", "mean")
# The first lines of SNAP's and KONECT's directed networks.
_SAYS_DIRECTED = re.compile(r"[#%]\s*(?:directed|asym)\b", re.IGNORECASE)
_SHEETS = ("links", "edges", "lines", "branches", "pipes", "arcs", "network")
_TERMINALS = re.compile(
    r"^[ \t]*(?:(?i:terminals\b|terminal[ _]?(?:nodes|vertices|set)\b|terminal(?=\s*[:=]))"
    r"|(?P<letter>[TK]\b))[ \t:=,;{(\[]+(?P<names>\S.*)",
    re.MULTILINE,
)
_NAME = re.compile(r"""[^\s,;|"'(){}\[\]]+""")
# A fraction, or the punctuation of a program or of another kind of table.
_NO_NAME = re.compile(
    r"^[+-]?[0-9]*[.,]0*[1-9][0-9]*%?$|^[-=<>]+$|[:,]$|[{};\t]|^[(\[][^)\]]*$|^[^(\[]*[)\]]$"
)
_LISTED = re.compile(r",\S")
_PAIR = re.compile(r"\(?([^\s-]+?) ?(?:<?-+>?|[–→↔:>]) ?([^\s-]+?)\)?")
# The layout of a larger table is judged by an excerpt.
_EXCERPT = 2000
_TOP = 40
_WIDEST_FEW = 8  # cells in each of two or three links
_LONGEST_NAME = 8  # words
_NUMERAL = re.compile(r"[-+.0-9]")
_MARGIN = 20_000  # the characters at either end of a text among which the terminals are sought
_TRIAL_LINES = 200
_MOST_NOTES = 100


def read(source: Source, format: str | None) -> tuple[str, Draft]:
    """A table of links or an adjacency matrix, and which it is. `format` may say so."""
    rows, terminals = (None, []) if source.kind == "frame" else _split(source)
    if format == "matrix" or not (format or source.options.ends or terminals):
        square = matrix.find_square(source, rows)
        if square and (format or matrix.is_matrix(source, square)):
            return "matrix", matrix.from_square(source, square)
        if format:
            raise source.fault("this is no square matrix with the same labels, if any, on rows and columns.")
        if rows and matrix.is_damaged(rows):
            raise source.unknown(f"this looks like a matrix, but is not square. {advice('table')}")
    return "table", _from_rows(source, rows, terminals) if rows else _draft(
        *layout(source, None, source.options)
    )


def _split(source: Source) -> tuple[Rows, list[str]]:
    """The rows of a table of links, or of a matrix, and the names in a line such as "terminals: 1 4"."""
    if source.text.count("\n") > max(limits.VERTICES, _TRIAL_LINES):
        _check_size(source)
    terminals, text = [], source.text
    tail = max(len(text) - _MARGIN, 0)
    if found := _TERMINALS.search(text, 0, _MARGIN) or _TERMINALS.search(text, tail):
        rest, names = text[: found.start()] + text[found.end() :], _NAME.findall(found["names"])
        words = set(_NAME.findall(rest))
        # A title does not go on with names from the other lines, and T may be a vertex among other letters.
        if words.issuperset(names) and (not found["letter"] or (names[1:] and all(map(is_number, words)))):
            source, terminals = replace(source, text=rest), names
    is_header = partial(header.names_ends, options=source.options)
    return table.rows_of(source, is_header, partial(is_header, short=True), _SHEETS, ""), terminals


def _check_size(source: Source) -> None:
    """Refuse too many links or vertices before all rows are split. The first lines show the layout."""
    *top, rest = source.text.split("\n", _TRIAL_LINES)
    trial = Source(source.name, source.options, text="\n".join(top))
    try:
        links, ends = layout(trial, _split(trial)[0], source.options)
    except InputError:
        return
    below = replace(trial, text=f"\n{rest}")
    below.check_matches(ROW_START, limits.EDGES, "edges", spare=-len(links.lines))

    def names_in(chunk: str) -> Iterator[str]:
        with suppress(InputError):
            rows = _split(replace(trial, text=chunk))[0].cells
            yield from (cells[end] for cells in rows if len(cells) == len(links.names) for end in ends)

    if rest.count("\n") > 1.1 * limits.VERTICES:  # a smaller table is split soon enough
        below.check_names(map(names_in, below.chunks()))


def _from_rows(source: Source, rows: Rows, terminals: Sequence[str] = ()) -> Draft:
    """A link for each row below the titles and the header, with the other columns as its attributes."""
    options = source.options
    declared, rows = header.take_counts(source, rows)
    if declared:
        # The counts are the header that the caller speaks of, and the row below them is a link if it can be.
        starts_with_link = all(map(is_number, rows.cells[0][:2])) if rows else False
        options = replace(options, header=False if starts_with_link else None)
    draft = _draft(*layout(source, rows, options))
    if declared:
        header.check_counts(draft, declared)
    header.check_count_in_words(draft)
    if terminals:
        vertices = {str(vertex): vertex for vertex in draft.vertices}
        if unknown := [name for name in terminals if name not in vertices]:
            raise source.fault(f"the line of terminals names {excerpt(unknown[0])}, which is no vertex.")
        draft.attributes["terminals"] = [vertices[name] for name in terminals]
        source.note("One line names the terminals, and is no link.")
    if _SAYS_DIRECTED.match(source.text) and not (draft.directed or options.both_ways):
        source.note(f"Line 1 calls the graph directed, but only {option('directed')} makes it so.")
    return draft


def layout(
    source: Source, rows: Rows | None, options: Options, is_network: bool = True
) -> tuple[Table, tuple[int, int]]:
    """The columns below the titles and the header, and the two that hold the ends.

    In a whole network, unlike a few pairs of its vertices, the cells can show which columns those are.
    """
    if rows is None:  # a DataFrame
        links = table.from_frame(source)
        if not (ends := links.named_ends()) and links.names[:2] != ["0", "1"]:
            _check_header(links, is_network)
        return links, ends or (0, 1)
    sample = _excerpt(rows)
    start, has_header = header.find(source, sample, rows.delimited, options)
    top, *rest = sample[start:]
    if start:
        source.note(f"The text above line {top.line} is read as a title.")
    if has_header:
        links = _below_header(source, top, rest, rows.below(start + 1))
    else:
        names = ["", "", "weight"] if len(top.cells) == 3 else [""] * len(top.cells)
        links = table.from_rows(source, names, top, rows.below(start), pad=False)
        if start > len(links.lines):
            raise source.unknown("most lines are no rows of a table.")
    ends = links.named_ends()
    if options.ends:
        return links, ends or (0, 1)
    if (
        ends is None
        and has_header
        and len(links.names) > 2
        and not top.cells[0]
        and header.counts_up(rest[:100])
    ):
        ends = (1, 2)  # R and pandas number the rows in a column without a name
    elif ends is None and (has_header or len(links.names) < 2):
        _check_header(links, is_network)
    elif ends is None and is_network:
        _check_first_columns(source, sample[start:])
    if is_network and not headings.end_columns(links.names, short=False):
        _check_names(links, ends or (0, 1))
    return links, ends or (0, 1)


def _excerpt(rows: Rows) -> list[Row]:
    """The first rows, and later ones that show whether the words at the top are vertices."""
    sample = rows.head(_EXCERPT)
    if len(rows) > _EXCERPT:
        words = {cell for row in sample[:_TOP] for cell in row.cells[:2]}
        ends = map(itemgetter(slice(2)), islice(rows.cells, _EXCERPT, None))
        later = compress(count(_EXCERPT), map(not_, map(words.isdisjoint, ends)))
        sample += [Row(rows.lines[i], list(rows.cells[i])) for i in islice(later, _EXCERPT)]
    return sample


def _below_header(source: Source, top: Row, rest: list[Row], body: Rows) -> Table:
    if not header.recurs(top, rest):
        body = body.without(top)  # files that were joined repeat it
    if not body:
        raise source.unknown("the table has a header, but no links.")
    widths = set(map(len, body.cells))
    if header.has_row_names(source, [top, *rest]):
        source.note("The first column has no name, and is read as the row numbers that R writes.")
        body = replace(body, cells=[cells[1:] for cells in body.cells])
    # Between blanks, only columns that are empty in every row can be told from a name of two words.
    starts_with_ends = headings.end_columns(top.cells) in ([(0, 1)], [(1, 0)])
    if not body.delimited and starts_with_ends and len(widths) == 1 and 2 <= min(widths) < len(top.cells):
        unfilled = ", ".join(map(repr, top.cells[min(widths) :]))
        source.note(f"The rows are shorter than the header, so {unfilled} is taken to be empty.")
        top = Row(top.line, top.cells[: min(widths)])
    return table.from_rows(source, top.cells, top, body, pad=body.delimited)


def _check_header(links: Table, is_network: bool) -> None:
    """Refuse to take the first two columns for the ends if their names and their cells speak against it."""
    if len(links.names) < 2:
        raise links.source.unknown(f"this is not a table of links: it has one column. {advice('separator')}")
    first, second = ({x for x in column if isinstance(x, Hashable)} for column in links.columns[:2])
    names_links = headings.plain(links.names[0]) in (*headings.LINK_NAMES, "", "column1")
    if names_links or (is_network and first.isdisjoint(second)):
        columns = ", ".join(map(excerpt, links.names[:20]))
        raise links.source.unknown(f"it is not clear which of {columns} are a link's ends. {advice('ends')}")


def _check_first_columns(source: Source, rows: list[Row]) -> None:
    """The same for a table without a header."""
    first, second, third = ({cell for row in rows for cell in row.cells[i : i + 1]} for i in range(3))
    apart, is_key = first.isdisjoint(second), len(first) == len(rows)
    width = len(rows[0].cells)
    has_loop = any(row.cells[0] == row.cells[1] for row in rows)
    is_numbered = min(len(rows), width) > 2 and header.counts_up(rows) and all(map(str.isdigit, third))
    meets_third = not second.isdisjoint(third) and is_key and len(rows) > 1
    doubts = {
        f"each row may list a vertex and its neighbours, as {keyword('format', repr('adjlist'))} reads it": (
            is_key and len(rows) >= width > 3 and all(first.issuperset(row.cells) for row in rows)
        ),
        "the links may run along the rows, as in an edge_index. Give each a row": _is_transposed(rows),
        "the first column may number the rows": is_numbered and has_loop,
        "no word comes twice, as in prose": apart
        and is_key
        and len(second) == len(rows)
        and any(map(str.isalpha, third)),
        "the third column seems to hold vertices too": apart
        and (meets_third or not all(map(is_number, first & third))),
    }
    if doubt := next(compress(doubts, doubts.values()), None):
        raise source.unknown(f"{doubt}. {advice('ends')}")


def _is_transposed(rows: list[Row]) -> bool:
    """Whether a few long rows go on with vertices: all links in one row, or the tails above the heads."""
    width = len(rows[0].cells)
    if len(rows) > 3 or width <= len(rows) or width < 3:
        return False
    if width == 3:
        return len(rows) == 2 and any(row.cells[0] == row.cells[1] for row in rows)
    cells = [cell for row in rows[:2] for cell in row.cells]
    further = [cell for row in rows[:2] for cell in row.cells[2:]]
    are_alike = len({cell.isdigit() for cell in cells}) == 1 and not any("." in cell for cell in further)
    leading = {cell for row in rows[:2] for cell in row.cells[:2]}
    return are_alike and (width > _WIDEST_FEW or not leading.isdisjoint(further))


def _check_names(links: Table, ends: tuple[int, int]) -> None:
    """Without a header that says "from" and "to", only the cells can show that the file lists links."""
    columns = [list(map(str, links.columns[i][:_EXCERPT])) for i in ends]
    tails, heads = map(set, columns)
    # A name such as "Paris,+France" holds a comma. A list such as "1,2" between blanks is no name.
    listed = set(filter(_LISTED.search, tails | heads))
    doubtful = {cell for cell in listed if not any(map(str.isalpha, cell)) or _is_list(cell, listed)}
    for line, *cells in zip(links.lines, *columns, strict=False):
        for cell in cells:
            if not cell or cell in doubtful or _NO_NAME.search(cell) or len(cell.split()) > _LONGEST_NAME:
                message = (
                    f"{excerpt(cell)} does not look like a vertex. {advice('ends')} {advice('separator')}"
                )
                raise links.source.unknown(message, line)
    pairs = [found.groups() for cell in tails | heads if (found := _PAIR.fullmatch(cell))]
    is_chained = not {first for first, _ in pairs}.isdisjoint(second for _, second in pairs)
    if tails.isdisjoint(heads) and all(map(_PAIR.fullmatch, tails)) and (is_chained or "--" in min(tails)):
        message = (
            f"{excerpt(min(tails))} may be a whole link. Give its two ends a column each. {advice('ends')}"
        )
        raise links.source.unknown(message, links.lines[0])


def _is_list(cell: str, cells: set[str]) -> bool:
    """Whether what follows a cell's comma also starts a cell, as in the links "a,b" and "b,c"."""
    return any(other.startswith(cell.rpartition(",")[2] + ",") for other in islice(cells, _TOP))


def _draft(links: Table, ends: tuple[int, int]) -> Draft:
    source = links.source
    source.check_count(len(links.lines), limits.EDGES, "edges")
    if len(links.names) > 2 and not source.options.ends:
        source.note(f"Links lead from {links.names[ends[0]]!r} to {links.names[ends[1]]!r}.")
    cells: dict[Hashable, Hashable] = {}
    listed = list(chain.from_iterable(zip(*(links.columns[i] for i in ends), strict=True)))
    try:
        shared = list(map(cells.setdefault, listed, listed))  # one copy of a name is quicker to find
    except TypeError:
        raise source.fault("a vertex cannot be a list, a set or a dictionary. Make it a tuple.") from None
    source.check_count(len(cells), limits.VERTICES, "vertices")
    _check_totals(links)
    if numbers := _numbered(links, ends, cells):
        shared = list(map(numbers.__getitem__, shared))
    tails, heads = shared[::2], shared[1::2]
    if len(tails) > 1 and {tails[-1], heads[-1]}.isdisjoint(chain(tails[:-1], heads[:-1])):
        source.note(f"Line {links.lines[-1]} is read as a link, though it meets no other.")
    draft = Draft(source, vertices={vertex: {} for vertex in (numbers or cells).values()})
    draft.links = list(map(Link, tails, heads, links.records(without=ends), links.lines))
    direction.settle_open(draft)
    return draft


def _numbered(links: Table, ends: tuple[int, int], cells: Collection[Hashable]) -> dict[Hashable, int]:
    """The integer that each cell of the ends stands for, if all stand for one. Faulty names are refused."""
    source, columns = links.source, [links.columns[i] for i in ends]
    is_text = source.kind != "frame"
    names = [cell for cell in cells if isinstance(cell, str)]
    if is_text and all(map(INTEGER.fullmatch, names)):
        return dict(zip(names, map(int, names), strict=True))

    def line_of(cell: object) -> int:
        return links.lines[min(column.index(cell) for column in columns if cell in column)]

    for name in (name for name in names if name.casefold() in _NO_VERTEX):
        column = links.names[ends[name not in columns[0]]]
        raise source.fault(f"{column} is missing. Each row needs both ends of its link.", line_of(name))
    check_spellings(source, names, line_of)
    for name in islice((name for name in names if " # " in name), _MOST_NOTES):
        source.note(f"In line {line_of(name)}, all of {excerpt(name)} is read as a name.")
    values = {x: scalar(x) for x in filter(_NUMERAL.match, names)} if is_text else {x: x for x in cells}
    for cell, value in values.items() if any(name[0].isalpha() for name in names) else ():
        if isinstance(value, float) and 0 < value < 1:
            message = f"{cell} is a value, not a vertex. Put a second table in a file of its own."
            raise source.fault(message, line_of(cell))
    # numpy and pandas turn the vertex 7 into 7.0 when another column holds fractions.
    whole = {cell: int(x) for cell, x in values.items() if isinstance(x, int | float) and x % 1 == 0}
    are_whole = len(whole) == len(cells) and all("." in name or INTEGER.fullmatch(name) for name in names)
    return whole if are_whole else {}


def _check_totals(links: Table) -> None:
    """A spreadsheet may end in a row of totals."""
    label = next((x for column in links.columns if not isinstance(x := column[-1], str) or x), "")
    if isinstance(label, str) and label.casefold().rstrip(":") in _TOTALS:
        texts = (x for column in links.columns for x in column[:-1] if isinstance(x, str))
        if label not in texts:
            message = f"the row {excerpt(label)} sums the table up, and is no link. Remove it."
            raise links.source.fault(message, links.lines[-1])
