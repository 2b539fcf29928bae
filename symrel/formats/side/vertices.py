"""Tables of vertices, and sets of vertices such as terminals: listed in a file, or marked by an attribute."""

import csv
import difflib
from collections.abc import Hashable

from symrel.errors import InputError, suggestion
from symrel.formats import headings, limits, trees
from symrel.formats.names import VertexIndex, check_spellings, find_attribute, vertex_names
from symrel.formats.provenance import origin, set_origin
from symrel.formats.scalars import INTEGER, MISSING, is_marked
from symrel.formats.source import Options, Readable, Source, excerpt, load, option
from symrel.formats.tables.table import TOP, Table, read_side_table
from symrel.model.keywords import Graph

_ROLES = ("source", "sources", "terminal", "terminals", "nodes", "vertices", "sites")
_SHEETS = ("nodes", "vertices", "sites", "buses", "junctions")
_NO_NAMES = {*MISSING, "total", "sum"}
_MOST_COMPARISONS = 100_000
_ALIKE = 0.7  # difflib's ratio from which a name may be another one mistyped


def add_vertex_table(
    graph: Graph,
    path: Readable,
    *,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    isolated: bool | None = None,
) -> None:
    r"""Give the vertices the attributes in a table that has a row for some or all of them.

    The vertex stands in a column such as "node", "name" or "id", or else in the first, as `find_vertex`
    takes it. A name that the graph lacks is added as an isolated vertex, unless it may be a mistyped one.
    `isolated=True` adds every such name, and `False` refuses every one. The other keywords are
    those of `read_network`. A faulty table changes nothing.

    >>> import io, networkx as nx
    >>> graph = nx.Graph([("Oslo", "Bergen")])
    >>> add_vertex_table(graph, io.StringIO("node,availability\nOslo,99.99%"))
    >>> graph.nodes["Oslo"]
    {'availability': 0.9999}
    """
    options = Options(decimal=decimal, separator=separator, encoding=encoding, sheet=sheet)
    source = load(path, options, "Vertices are read from a table with a header.")
    lines, attributes = _vertex_rows(source, graph, isolated)
    found = origin(graph)
    for (vertex, line), data in zip(lines.items(), attributes, strict=True):
        graph.add_node(vertex)
        graph.nodes[vertex].update(data)
        found.vertex_places |= {(vertex, name): f"{source.name}, line {line}" for name in data}
    found.adopt(source.name, source.notes)
    set_origin(graph, found)


def _vertex_rows(
    source: Source, graph: Graph, isolated: bool | None = False
) -> tuple[dict[Hashable, int], list[dict[str, object]]]:
    """The vertex of each row with its line, and the values in the rows' other columns."""
    source.check_count(source.text.count("\n") - TOP, limits.VERTICES, "rows")
    table = read_side_table(source, _heads_vertices, _SHEETS, "node")
    index = VertexIndex(graph)
    key = _key_column(table, index)
    new = {} if isolated is False else _new_vertices(table, key, graph, index, bool(isolated))
    lines: dict[Hashable, int] = {}
    for line, cell in zip(table.lines, table.columns[key], strict=True):
        try:
            vertex = new[str(cell)] if str(cell) in new else index.find(cell)
        except InputError as fault:
            may_be_new = isolated is None and str(cell) and not index.matches(cell)
            hint = f" {option('isolated')} adds it as a vertex without links." if may_be_new else ""
            raise source.fault(f"{fault}{hint}", line) from None
        if lines.setdefault(vertex, line) != line:
            raise source.fault(f"{cell!r} has a row already, in line {lines[vertex]}.", line)
    return lines, table.records(without=[key])


def _new_vertices(
    table: Table, key: int, graph: Graph, index: VertexIndex, add_all: bool
) -> dict[str, Hashable]:
    """The isolated vertex for each name that the graph lacks, and that is no slip of the hand.

    A name may be a slip if it is near that of a vertex without a row, or if the table names no vertex at all.
    """
    source, column = table.source, table.columns[key]
    lines = dict(zip(map(str, column), table.lines, strict=True))
    known = {vertex for cell in lines for vertex in index.matches(cell)}
    unknown = [cell for cell in lines if not index.matches(cell) and cell.casefold() not in _NO_NAMES]
    if unknown and not add_all:
        unlisted = [name.casefold() for vertex, name in vertex_names(graph).items() if vertex not in known]
        if not known or len(unknown) * len(unlisted) > _MOST_COMPARISONS:
            return {}
        unknown = [x for x in unknown if not difflib.get_close_matches(x.casefold(), unlisted, 1, _ALIKE)]
    if not unknown:
        return {}
    check_spellings(source, unknown, lines.get)
    source.check_count(len(graph) + len(unknown), limits.VERTICES, "vertices")
    more = f" and {len(unknown) - 1} more have" if unknown[1:] else " has"
    say = source.note if add_all or len(known) == len(graph) else source.warn
    say(f"{unknown[0]!r}{more} no link. Such a vertex is added as an isolated one.")
    if source.kind == "frame":
        values = {str(cell): cell for cell in column if isinstance(cell, Hashable)}
        return {name: values.get(name, name) for name in unknown}
    are_numbers = all(isinstance(vertex, int) for vertex in graph)
    return {name: int(name) if are_numbers and INTEGER.fullmatch(name) else name for name in unknown}


def _heads_vertices(names: list[str]) -> bool:
    return bool(_vertex_columns(names)) and not headings.end_columns(names, short=False)


def _vertex_columns(names: list[str]) -> list[int]:
    return [i for i, name in enumerate(names) if headings.VERTEX_COLUMN.fullmatch(headings.plain(name[:60]))]


def _key_column(table: Table, index: VertexIndex) -> int:
    """Of several columns such as "id" and "name", one that names a vertex in every row."""
    source, names = table.source, table.names
    columns = _vertex_columns(names) or [0]
    readings = {i: list(map(index.matches, table.columns[i])) for i in columns}
    whole = [i for i in columns if all(len(found) == 1 for found in readings[i])]
    for i in whole[1:]:
        if readings[i] != readings[whole[0]]:
            raise source.fault(f"{names[whole[0]]!r} and {names[i]!r} name different vertices. Remove one.")
    return whole[0] if whole else max(columns, key=lambda i: sum(map(bool, readings[i])))


def read_vertices(graph: Graph, path: Readable) -> list[Hashable]:
    r"""The vertices in a file: a list of names, a JSON list, or a table with a column such as "node".

    >>> import io, networkx as nx
    >>> read_vertices(nx.path_graph(5), io.StringIO("node\n1\n3, 4"))
    [1, 3, 4]
    """
    source = load(path, accepted="Vertices are read from a list of names, or from a table with a header.")
    if source.kind != "text":
        return list(_vertex_rows(source, graph)[0])
    source.check_count(source.text.count("\n"), limits.VERTICES, "lines")
    index = VertexIndex(graph)
    lines = [(number, line) for number, line in source.lines() if not line.startswith("# ")]
    if source.text.lstrip().startswith("[") and isinstance(listed := trees.parse_json(source), list):
        names: list[tuple[int | None, object]] = [(None, name) for name in listed]
    else:
        if lines and not any(map(index.matches, first := _names(index, lines[0][1]))):
            if len(first) > 1:
                return list(_vertex_rows(source, graph)[0])
            if headings.plain(first[0]) in _ROLES or _vertex_columns(first):
                del lines[0]
        names = [(number, name) for number, line in lines for name in _names(index, line)]
    if not names:
        raise source.fault("the file lists no vertex.")
    return list({index.find_at(source, line, name): None for line, name in names})


def _names(index: VertexIndex, line: str) -> list[str]:
    """A line is one name, or several between separators or blanks."""
    if index.matches(line):
        return [line]
    separator = next((sign for sign in "\t;," if sign in line), " ")
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells if cell.strip()] or [line]


def marked_vertices(graph: Graph, column: str, value: str | None = None) -> list[Hashable]:
    """The vertices whose attribute has this value; without one, those where it is true, x or above 0.

    >>> import networkx as nx
    >>> graph = nx.path_graph(3)
    >>> nx.set_node_attributes(graph, {0: "plant", 1: "load"}, "kind")
    >>> marked_vertices(graph, "kind", "Plant")
    [0]
    """
    name = find_attribute(graph, column, "vertex")
    cells = {vertex: data[name] for vertex, data in graph.nodes.items() if data.get(name) is not None}
    marks = {vertex: is_marked(cell, value) for vertex, cell in cells.items()}
    for cell in (cells[vertex] for vertex, mark in marks.items() if mark is None):
        raise InputError(f"{name} holds {excerpt(cell)}, not yes or no. Choose as in {name}={cell}.")
    if not (found := [vertex for vertex, mark in marks.items() if mark]):
        hint = "" if value is None else suggestion(value, set(map(str, cells.values())))
        raise InputError(f"No vertex has {name} = {value or 'true'}.{hint}")
    return found
