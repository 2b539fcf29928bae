"""Tables that add to a network: each has a header, which may stand under titles."""

import difflib
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from symrel.errors import InputError
from symrel.formats import headings, limits
from symrel.formats.names import VertexIndex, vertex_names
from symrel.formats.provenance import Caution, Graph, origin, set_origin
from symrel.formats.scalars import MISSING, scalar
from symrel.formats.source import Readable, Source, is_frame, load
from symrel.formats.tables import cells, odd_lines, sheets
from symrel.formats.tables.columns import as_wide_as, column_names
from symrel.formats.tables.frames import Held
from symrel.formats.tables.rows import IsHeader, Rows
from symrel.formats.tables.spelling import check_spellings

_SHEETS = ("nodes", "vertices", "sites", "buses", "junctions")
_NO_NAMES = {*MISSING, "total", "sum"}
_TOP = 100
_MOST_COMPARISONS = 100_000
_ALIKE = 0.7  # difflib's ratio from which a name may be another one mistyped
_ADD_THEM = "--isolated (isolated=) adds it as a vertex without links."


class SideTable(NamedTuple):
    """The names of the columns, and the rows below them."""

    names: list[str]
    body: Rows


def read_side_table(
    source: Source, is_header: IsHeader, sheet: str | int | None, usual_sheets: Sequence[str], flag: str
) -> SideTable:
    """The table under the first row that `is_header` knows, or else under the first with several cells."""

    def is_wide_header(row: list[str]) -> bool:
        return len(row) > 1 and is_header(row)

    source.check_count(source.text.count("\n") - _TOP, limits.EDGES, "rows")
    if sheet is not None and not isinstance(source.book, bytes):
        source.notes.append(Caution(f"{flag} (sheet=) does not apply to this input, and is ignored."))
    table = sheets.rows_of(source, is_wide_header, sheet, usual_sheets, flag)
    table = table if source.book is not None else odd_lines.split_again(source, table, is_wide_header)
    found = table.head(1 if is_frame(source.book) else _TOP)
    full = [i for i, row in enumerate(found) if row.filled > 1 or is_frame(source.book)]
    known = [i for i in full or [0] if is_header(found[i].cells)]
    known.sort(key=lambda i: len(found[i].cells) != len(table.cells[-1]) and not table.delimited)
    start = next(iter(known or full), None)
    if start is None or any(map(cells.is_number, found[start].cells)):
        raise source.fault("the table needs a header that names its columns, such as `node,p`.")
    header, body = found[start], table.below(start + 1)
    if not (body := body.without(header)):
        raise source.fault("the table has a header, but no rows.")
    return SideTable(column_names(source, header), as_wide_as(source, header, body, table.delimited))


def add_vertex_table(
    graph: Graph,
    path: Readable,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    isolated: bool | None = None,
) -> None:
    r"""Give the vertices the attributes in a table that has a row for some or all of them.

    The vertex stands in a column such as "node", "name" or "id", or else in the first, as `find_vertex`
    takes it. A name that the graph lacks is added as an isolated vertex, unless it may be a mistyped one.
    `isolated=True` adds every such name, and `False` refuses every one. `decimal`, `encoding` and `sheet` are
    those of `read_network`. A faulty table changes nothing.

    >>> import io, networkx as nx
    >>> graph = nx.Graph([("Oslo", "Bergen")])
    >>> add_vertex_table(graph, io.StringIO("node,availability\nOslo,99.99%"))
    >>> graph.nodes["Oslo"]
    {'availability': 0.9999}
    """
    source = load(path, encoding, "Vertices are read from a table with a header.")
    lines, attributes = vertex_rows(source, graph, decimal, sheet, isolated)
    found = origin(graph)
    for (vertex, line), data in zip(lines.items(), attributes, strict=True):
        graph.add_node(vertex)
        graph.nodes[vertex].update(data)
        found.vertex_places |= {(vertex, name): f"{source.name}, line {line}" for name in data}
    found.notes += [type(note)(f"{source.name}: {note}") for note in source.notes]
    set_origin(graph, found)


def vertex_rows(
    source: Source,
    graph: Graph,
    decimal: str | None = None,
    sheet: str | int | None = None,
    isolated: bool | None = False,
) -> tuple[dict[Any, int], Iterator[dict[str, Any]]]:
    """The vertex of each row with its line, and the values in the rows' other columns."""
    source.check_count(source.text.count("\n") - _TOP, limits.VERTICES, "rows")
    names, body = read_side_table(source, _heads_vertices, sheet, _SHEETS, "--node-sheet")
    index = VertexIndex(graph)
    key = _key_column(source, index, names, body)
    column = body.column(key)
    new = {} if isolated is False else _new_vertices(source, graph, index, body, key, bool(isolated))
    lines: dict[Any, int] = {}
    for line, cell in zip(body.lines, column, strict=True):
        try:
            vertex = new[cell] if cell in new else index.find(cell)
        except InputError as fault:
            hint = "" if isolated is not None or index.matches(cell) or not cell else f" {_ADD_THEM}"
            raise source.fault(f"{fault}{hint}", line) from None
        if lines.setdefault(vertex, line) != line:
            raise source.fault(f"{cell!r} has a row already, in line {lines[vertex]}.", line)
    return lines, cells.values(source, body, {i: name for i, name in enumerate(names) if i != key}, decimal)


def _new_vertices(
    source: Source, graph: Graph, index: VertexIndex, body: Rows, key: int, add_all: bool
) -> dict[str, Hashable]:
    """The isolated vertex for each name that the graph lacks, and that is no slip of the hand.

    A name may be a slip if it is near that of a vertex without a row, or if the table names no vertex at all.
    """
    lines = dict(zip(body.column(key), body.lines, strict=True))
    known = {vertex for cell in lines for vertex in index.matches(cell)}
    unknown = [cell for cell in lines if not index.matches(cell) and cell.casefold() not in _NO_NAMES]
    if unknown and not add_all:
        unlisted = [name.casefold() for vertex, name in vertex_names(graph).items() if vertex not in known]
        if not known or len(unknown) * len(unlisted) > _MOST_COMPARISONS:
            return {}
        unknown = [
            cell for cell in unknown if not difflib.get_close_matches(cell.casefold(), unlisted, 1, _ALIKE)
        ]
    if not unknown:
        return {}
    check_spellings(source, unknown, lines.get)
    source.check_count(len(graph) + len(unknown), limits.VERTICES, "vertices")
    more = f" and {len(unknown) - 1} more have" if unknown[1:] else " has"
    kind = str if add_all or len(known) == len(graph) else Caution
    source.notes.append(kind(f"{unknown[0]!r}{more} no link. Such a vertex is added as an isolated one."))
    are_numbers = all(isinstance(vertex, int) for vertex in graph)
    return {
        cell: cell.vertex
        if isinstance(cell, Held)
        else int(cell)
        if are_numbers and isinstance(scalar(cell), int)
        else cell
        for cell in unknown
    }


def _heads_vertices(names: list[str]) -> bool:
    return bool(_vertex_columns(names)) and not headings.end_columns(names, short=False)


def _vertex_columns(names: list[str]) -> list[int]:
    return [i for i, name in enumerate(names) if headings.VERTEX_COLUMN.fullmatch(headings.plain(name[:60]))]


def _key_column(source: Source, index: VertexIndex, names: list[str], body: Rows) -> int:
    """Of several columns such as "id" and "name", one that names a vertex in every row."""
    columns = _vertex_columns(names) or [0]
    readings = {i: list(map(index.matches, body.column(i))) for i in columns}
    whole = [i for i in columns if all(len(found) == 1 for found in readings[i])]
    for i in whole[1:]:
        if readings[i] != readings[whole[0]]:
            raise source.fault(f"{names[whole[0]]!r} and {names[i]!r} name different vertices. Remove one.")
    return whole[0] if whole else max(columns, key=lambda i: sum(map(bool, readings[i])))
