"""Tables with a link in each row: CSV, TSV, columns between blanks, sheets and DataFrames.

What the rows do not settle is refused, with the option that settles it.
"""

import re
from collections.abc import Collection, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import cast

from symrel.errors import InputError
from symrel.formats import direction, headings, limits
from symrel.formats.draft import Draft, Link
from symrel.formats.names import check_spellings
from symrel.formats.scalars import INTEGER, MISSING, is_number, scalar
from symrel.formats.source import Options, Source, advice, excerpt, option
from symrel.formats.tables import header, matrix, table
from symrel.formats.tables.rows import MOST_TITLES, ROW_START, Row, column
from symrel.formats.tables.table import Table
from symrel.wording import keyword

_NO_VERTEX = MISSING - {"na", "nan", "none"}  # these are missing numbers, but may be names
_TOTALS = ("total", "totals", "grand total", "sum", "average", "mean")
_SHEETS = ("links", "edges", "lines", "branches", "pipes", "arcs", "network")
_SAYS_DIRECTED = re.compile(
    r"[#%]\s*(?:directed|asym)\b", re.IGNORECASE
)  # as SNAP's and KONECT's files start
_R_ROW_NAMES = re.compile(r'".*\n"1"')
_TERMINALS = re.compile(
    r"^[ \t]*(?:(?i:terminals\b|terminal[ _]?(?:nodes|vertices|set)\b|terminal(?=\s*[:=]))"
    r"|(?P<letter>[TK]\b))[ \t:=,;{(\[]+(?P<names>\S.*)",
    re.MULTILINE,
)
_NAME = re.compile(r"""[^\s,;|"'(){}\[\]]+""")
# A fraction, a list of numbers, a sentence, or the punctuation of a program or of another kind of table.
_NO_NAME = re.compile(
    r"^$|^[+-]?[0-9]*[.,]0*[1-9][0-9]*%?$|^(?=.*,\S)[\W\d_]+$|^(?:\S+\s+){8}"
    r"|^[-=<>]+$|[:,]$|[{};\t]| {3}| \| |^[(\[][^)\]]*$|^[^(\[]*[)\]]$"
)
_PAIR = re.compile(r"\(?([^\s-]+?) ?(?:<?-+>?|[–→↔:>]) ?([^\s-]+?)\)?")
_NUMERAL = re.compile(r"[-+.0-9]")
_EXCERPT = 2000  # the rows by which the layout of a larger table is judged
_MARGIN = 20_000  # the characters at either end of a text among which the terminals are sought
_TRIAL_LINES = 200


def read(source: Source, format: str | None) -> tuple[str, Draft]:
    """A table of links or an adjacency matrix, and which it is. `format` may say so."""
    if source.text.count("\n") > max(limits.VERTICES, _TRIAL_LINES):
        _check_size(source)
    source, terminals = _take_terminals(source)
    rows, options = rows_of(source), source.options
    if format == "matrix" or not (format or options.ends or terminals):
        square = matrix.find_square(source, rows)
        if square and (format or matrix.is_matrix(source, square)):
            return "matrix", matrix.from_square(source, square)
        if format:
            raise source.fault("this is no square matrix with the same labels, if any, on rows and columns.")
        if matrix.is_damaged(rows):
            raise source.unknown(f"this looks like a matrix, but is not square. {advice('table')}")
    counts, rows = header.take_counts(source, rows)
    if counts:
        # The counts are the header that the caller speaks of, and the row below them is a link if it can be.
        options = replace(options, header=False if all(map(is_number, rows[0].cells[:2])) else None)
    links, ends = layout(source, rows, options)
    del rows  # the graph can use their memory
    draft = _draft(links, ends)
    if counts:
        header.check_counts(draft, counts)
    header.check_count_in_words(draft)
    if terminals:
        vertices = {str(vertex): vertex for vertex in draft.vertices}
        if unknown := [name for name in terminals if name not in vertices]:
            raise source.fault(f"the line of terminals names {excerpt(unknown[0])}, which is no vertex.")
        draft.attributes["terminals"] = [vertices[name] for name in terminals]
        source.note("One line names the terminals, and is no link.")
    if _SAYS_DIRECTED.match(source.text) and not (draft.directed or options.both_ways):
        source.note(f"Line 1 calls the graph directed, but only {option('directed')} makes it so.")
    return "table", draft


def rows_of(source: Source, usual_sheets: Sequence[str] = _SHEETS, side: str = "") -> list[Row]:
    return table.rows_of(source, partial(header.names_ends, options=source.options), usual_sheets, side)


def _take_terminals(source: Source) -> tuple[Source, list[str]]:
    """The text without a line such as "terminals: 1 4", and the names in that line."""
    text = source.text
    if found := _TERMINALS.search(text, 0, _MARGIN) or _TERMINALS.search(text, len(text) - _MARGIN):
        rest, names = text[: found.start()] + text[found.end() :], _NAME.findall(found["names"])
        words = set(_NAME.findall(rest))
        # A title does not go on with names from the other lines, and T may be a vertex among other letters.
        if words.issuperset(names) and (not found["letter"] or (names[1:] and all(map(is_number, words)))):
            return replace(source, text=rest), names
    return source, []


def _check_size(source: Source) -> None:
    """Refuse too many links or vertices before all rows are split. The first lines show the layout."""
    *top, rest = source.text.split("\n", _TRIAL_LINES)
    trial = Source(source.name, source.options, text="\n".join(top))
    try:
        links, ends = layout(trial, rows_of(trial), source.options)
    except InputError:
        return
    below = replace(trial, text=f"\n{rest}")
    below.check_matches(ROW_START, limits.EDGES, "edges", spare=-len(links.lines))

    def names_in(chunk: str) -> Iterator[str]:
        with suppress(InputError):
            rows = rows_of(replace(trial, text=chunk))
            yield from chain(*(column(rows, end) for end in ends))

    if rest.count("\n") > 1.1 * limits.VERTICES:  # a smaller table is split soon enough
        below.check_names(map(names_in, below.chunks()))


def layout(
    source: Source, rows: list[Row], options: Options, is_network: bool = True
) -> tuple[Table, tuple[int, int]]:
    """The columns below the titles and the header, and the two that hold the ends.

    In a whole network, unlike a few pairs of its vertices, the cells can show which columns those are.
    """
    if source.kind == "frame":
        links = table.from_frame(source)
        if not (ends := links.named_ends()) and links.names[:2] != ["0", "1"]:
            _check_header(links, is_network)
        return links, ends or (0, 1)
    is_wider = _R_ROW_NAMES.match(source.text) and all(len(x.cells) > len(rows[0].cells) for x in rows[1:])
    if is_wider and header.counts_up(rows[1:100]):
        source.note("The first column has no name, and is read as the row numbers that R writes.")
        rows = rows[:1] + [replace(row, cells=row.cells[1:]) for row in rows[1:]]
        options = replace(options, header=True)
    # The excerpt has the first rows, and later ones that show whether the words at the top are vertices.
    words = {cell for row in rows[: MOST_TITLES + 10] for cell in row.cells[:2]}
    later = (row for row in islice(rows, _EXCERPT, None) if not words.isdisjoint(row.cells[:2]))
    sample = [*rows[:_EXCERPT], *islice(later, _EXCERPT)]
    start, has_header = header.find(source, sample, options)
    top, *rest = sample[start:]
    if start:
        source.note(f"The text above line {top.line} is read as a title.")
    if has_header:
        links = _below_header(source, top, rest, rows[start + 1 :])
    else:
        names = ["", "", "weight"] if len(top.cells) == 3 else [""] * len(top.cells)
        links = table.from_rows(source, names, top.line, rows[start:], pad=False)
        if start > len(links.lines):
            raise source.unknown("most lines are no rows of a table.")
    if (ends := links.named_ends()) is None:
        ends = (1, 2) if has_header and header.has_index(top, rest) else (0, 1)
        if ends == (0, 1) and (has_header or len(links.names) < 2):
            _check_header(links, is_network)
        elif not has_header and is_network and (doubt := _doubt_of_first_columns(sample[start:])):
            raise source.unknown(f"{doubt}. {advice('ends')}")
    if is_network and not options.ends and not headings.end_columns(links.names, short=False):
        _check_names(links, ends)
    return links, ends


def _below_header(source: Source, top: Row, rest: list[Row], body: list[Row]) -> Table:
    names = top.cells
    if not header.recurs(top, rest):
        body = [row for row in body if row.cells != names]  # files that were joined repeat the header
    if not body:
        raise source.unknown("the table has a header, but no links.")
    # Between blanks, only columns that are empty in every row can be told from a name of two words.
    width, starts_with_ends = len(body[0].cells), headings.end_columns(names) in ([(0, 1)], [(1, 0)])
    is_short = not top.delimited and starts_with_ends and 2 <= width < len(names)
    if is_short and all(len(row.cells) == width for row in body):
        names, unfilled = names[:width], ", ".join(map(repr, names[width:]))
        source.note(f"The rows are shorter than the header, so {unfilled} is taken to be empty.")
    return table.from_rows(source, names, top.line, body, pad=top.delimited)


def _check_header(links: Table, is_network: bool) -> None:
    """Refuse to take the first two columns for the ends if their names and their cells speak against it."""
    if len(links.names) < 2:
        raise links.source.unknown(f"this is not a table of links: it has one column. {advice('separator')}")
    first, second = ({x for x in cells if isinstance(x, Hashable)} for cells in links.columns[:2])
    names_links = headings.plain(links.names[0]) in (*headings.LINK_NAMES, "", "column1")
    if names_links or (is_network and first.isdisjoint(second)):
        columns = ", ".join(map(excerpt, links.names[:20]))
        raise links.source.unknown(f"it is not clear which of {columns} are a link's ends. {advice('ends')}")


def _doubt_of_first_columns(rows: list[Row]) -> str | None:
    """What speaks against the first two columns of a table without a header."""
    first, second, third = (set(column(rows, i)) for i in range(3))
    height, width, is_key = len(rows), len(rows[0].cells), len(first) == len(rows)
    has_loop = any(row.cells[0] == row.cells[1] for row in rows)
    if is_key and height >= width > 3 and all(first.issuperset(row.cells) for row in rows):
        return (
            f"each row may list a vertex and its neighbours, as {keyword('format', repr('adjlist'))} reads it"
        )
    # A few long rows may go on with vertices: all links in one row, or the tails above the heads.
    leading = {cell for row in rows[:2] for cell in row.cells[:2]}
    further = {cell for row in rows[:2] for cell in row.cells[2:]}
    are_alike = len(set(map(str.isdigit, leading | further))) == 1 and "." not in "".join(further)
    goes_on = height <= 3 < width and are_alike and (width > 8 or not leading.isdisjoint(further))
    if goes_on or ((height, width) == (2, 3) and has_loop):
        return "the links may run along the rows, as in an edge_index. Give each a row"
    if has_loop and min(height, width) > 2 and header.counts_up(rows) and all(map(str.isdigit, third)):
        return "the first column may number the rows"
    if not first.isdisjoint(second):
        return None
    if is_key and len(second) == height and any(map(str.isalpha, third)):
        return "no word comes twice, as in prose"
    if (is_key and height > 1 and second & third) or not all(map(is_number, first & third)):
        return "the third column seems to hold vertices too"
    return None


def _check_names(links: Table, ends: tuple[int, int]) -> None:
    """Without a header that says "from" and "to", only the cells can show that the file lists links."""
    tails, heads = (list(map(str, links.columns[i][:_EXCERPT])) for i in ends)
    names = {*tails, *heads}
    # A name such as "Paris,+France" holds a comma. But "a,b" and "b,c" are whole links.
    listed = {name: name.split(",") for name in names if re.search(r",\S", name)}
    starts = {parts[0] for parts in listed.values()}
    for line, *cells in zip(links.lines, tails, heads, strict=False):
        for cell in cells:
            if _NO_NAME.search(cell) or (cell in listed and listed[cell][-1] in starts):
                message = f"{excerpt(cell)} does not look like a vertex. {advice('ends')}"
                raise links.source.unknown(f"{message} {advice('separator')}", line)
    pairs = [found.groups() for found in map(_PAIR.fullmatch, names) if found]
    is_chained = not {first for first, _ in pairs}.isdisjoint(second for _, second in pairs)
    if set(tails).isdisjoint(heads) and all(map(_PAIR.fullmatch, tails)) and (is_chained or "--" in tails[0]):
        message = (
            f"{excerpt(tails[0])} may be a whole link. Give its two ends a column each. {advice('ends')}"
        )
        raise links.source.unknown(message, links.lines[0])


def _draft(links: Table, ends: tuple[int, int]) -> Draft:
    source = links.source
    source.check_count(len(links.lines), limits.EDGES, "edges")
    if len(links.names) > 2 and not source.options.ends:
        source.note(f"Links lead from {links.names[ends[0]]!r} to {links.names[ends[1]]!r}.")
    cells: dict[Hashable, Hashable] = {}
    listed = list(chain.from_iterable(zip(*(links.columns[i] for i in ends), strict=True)))
    if all(links.plain_kind("", links.columns[i]) is int for i in ends):
        listed = list(map(int, cast("list[str]", listed)))
    try:
        shared = list(map(cells.setdefault, listed, listed))  # one copy of a name is quicker to find
    except TypeError:
        raise source.fault("a vertex cannot be a list, a set or a dictionary. Make it a tuple.") from None
    source.check_count(len(cells), limits.VERTICES, "vertices")
    _check_totals(links)
    if numbers := _numbered(links, ends, cells):
        shared = list(map(numbers.__getitem__, shared))
    tails, heads = shared[::2], shared[1::2]
    if len(tails) > 1 and set(shared[-2:]).isdisjoint(shared[:-2]):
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

    def line_of(cell: object) -> int:
        return links.lines[min(listed.index(cell) for listed in columns if cell in listed)]

    for name in (name for name in names if name.casefold() in _NO_VERTEX):
        heading = links.names[ends[name not in columns[0]]]
        raise source.fault(f"{heading} is missing. Each row needs both ends of its link.", line_of(name))
    check_spellings(source, names, line_of)
    if name := next((name for name in names if " # " in name), ""):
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
    label = next((x for cells in links.columns if not isinstance(x := cells[-1], str) or x), "")
    above = (x for cells in links.columns for x in cells[:-1] if isinstance(x, str))
    if isinstance(label, str) and label.casefold().rstrip(":") in _TOTALS and label not in above:
        message = f"the row {excerpt(label)} sums the table up, and is no link. Remove it."
        raise links.source.fault(message, links.lines[-1])
