"""Sets of vertices, such as terminals or sources: listed in a file, or marked by an attribute."""

import csv
from collections.abc import Hashable

from symrel.errors import InputError, suggestion
from symrel.formats import headings, json_tree, limits
from symrel.formats.names import VertexIndex, find_attribute
from symrel.formats.provenance import Graph
from symrel.formats.scalars import truth
from symrel.formats.side.table import vertex_rows
from symrel.formats.source import Readable, Source, excerpt, load
from symrel.numerals import rational

_ROLES = ("source", "sources", "terminal", "terminals", "nodes", "vertices", "sites")


def read_vertices(graph: Graph, path: Readable) -> list[Hashable]:
    r"""The vertices in a file: a list of names, a JSON list, or a table with a column such as "node".

    >>> import io, networkx as nx
    >>> read_vertices(nx.path_graph(5), io.StringIO("node\n1\n3, 4"))
    [1, 3, 4]
    """
    source = load(path, accepted="Vertices are read from a list of names, or from a table with a header.")
    if source.book is not None:
        return list(vertex_rows(source, graph)[0])
    source.check_count(source.text.count("\n"), limits.VERTICES, "lines")
    index = VertexIndex(graph)
    lines = [(number, line) for number, line in source.lines() if not line.startswith("# ")]
    if source.text.lstrip().startswith("["):
        return _found(source, index, [(None, name) for name in json_tree.parse(source)])
    if lines and not any(map(index.matches, first := _names(index, lines[0][1]))):
        if len(first) > 1:
            return list(vertex_rows(source, graph)[0])
        if _is_heading(first[0]):
            del lines[0]
    return _found(source, index, [(number, name) for number, line in lines for name in _names(index, line)])


def _is_heading(word: str) -> bool:
    form = headings.plain(word[:60])
    return form in _ROLES or bool(headings.VERTEX_COLUMN.fullmatch(form))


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


def _found(source: Source, index: VertexIndex, names: list[tuple[int | None, str]]) -> list[Hashable]:
    if not names:
        raise source.fault("the file lists no vertex.")
    found = {}
    for line, name in names:
        try:
            found[index.find(name)] = line
        except InputError as fault:
            raise source.fault(str(fault), line) from None
    return list(found)


def marked_vertices(graph: Graph, column: str, value: str | None = None) -> list[Hashable]:
    """The vertices whose attribute has this value; without one, those where it is true, x or above 0.

    >>> import networkx as nx
    >>> graph = nx.path_graph(3)
    >>> nx.set_node_attributes(graph, {0: "plant", 1: "load"}, "kind")
    >>> marked_vertices(graph, "kind", "Plant")
    [0]
    """
    name = find_attribute(graph, column, "vertex")
    cells = {vertex: cell for vertex, cell in graph.nodes(data=name) if cell is not None}
    if value is None:
        found = [vertex for vertex, cell in cells.items() if _is_mark(name, cell)]
    else:
        found = [vertex for vertex, cell in cells.items() if _is_same(cell, value)]
    if not found:
        hint = "" if value is None else suggestion(value, set(map(str, cells.values())))
        raise InputError(f"No vertex has {name} = {value or 'true'}.{hint}")
    return found


def _is_mark(column: str, cell: object) -> bool:
    if (flag := truth(cell)) is not None:
        return flag
    if (number := rational(cell)) is not None:
        return bool(number > 0)
    if str(cell).casefold() not in ("x", "y", "n"):
        raise InputError(f"{column} holds {excerpt(cell)}, not yes or no. Choose as in {column}={cell}.")
    return str(cell).casefold() != "n"


def _is_same(cell: object, value: str) -> bool:
    number = rational(value)
    return str(cell).casefold() == value.casefold() or (number is not None and rational(cell) == number)
