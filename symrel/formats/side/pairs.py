"""Tables with two vertices of a network in each row: demands, or links that could be built."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import networkx as nx
from gmpy2 import mpq

from symrel.formats import headings, trees
from symrel.formats.draft import Draft, Link, add_links
from symrel.formats.names import VertexIndex, attribute_names
from symrel.formats.networks.traffic import sndlib_demands, sndlib_xml_demands
from symrel.formats.provenance import Edge, Origin, origin, set_origin
from symrel.formats.quantities import amount
from symrel.formats.read import detect
from symrel.formats.source import Options, Readable, Source, load
from symrel.formats.tables import links, matrix
from symrel.model.keywords import Graph
from symrel.model.values import checked
from symrel.numerals import rational

_TRAFFIC = ("demand", "traffic", "demandvalue", "volume", "value", "weight", "load", "bandwidth", "flow")


def read_demands(
    graph: Graph,
    path: Readable,
    *,
    column: str | None = None,
    ends: Sequence[str | int] | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> dict[tuple[Hashable, Hashable], mpq]:
    r"""The traffic between pairs of vertices: from a table, a matrix, an SNDlib file or TopoHub's JSON.

    The traffic of a table is in `column`, or in one such as "demand" or "traffic", or in its only column of
    numbers. Without any further column, each pair has the traffic 1. The rows of one pair add up. The other
    keywords are those of `read_network`.

    >>> import io, networkx as nx
    >>> read_demands(nx.path_graph("abc"), io.StringIO("from,to,Gbit/s\na,c,2.5"))
    {('a', 'c'): mpq(5,2)}
    """
    options = Options(ends=ends, decimal=decimal, separator=separator, encoding=encoding, sheet=sheet)
    source = load(path, options, "Demands are read from a table, a matrix, SNDlib or TopoHub's JSON.")
    readers = {"sndlib": sndlib_demands, "sndlib-xml": sndlib_xml_demands, "json": _json_demands}
    if (format := detect(source)) is None:
        rows = _rows(source, ("demands", "traffic"), "demand", is_traffic=True)
    elif format not in readers or not (rows := list(readers[format](source))):
        raise source.unknown(f"this file is {format}, and holds no demands.")
    name = "demand" if format else _traffic_column(Draft(source, links=rows), column)
    demands: dict[tuple[Hashable, Hashable], mpq] = {}
    for row in _between_vertices(source, graph, rows):
        with source.at(row.line):
            traffic = mpq(1) if name is None else checked(row.data.get(name), name, amount)
        if row.tail == row.head:
            source.note("A demand from a vertex to itself is left out.")
        else:
            demands[row.tail, row.head] = demands.get((row.tail, row.head), 0) + traffic
    origin(graph).adopt(source.name, dict.fromkeys(source.notes))
    return demands


def with_links(
    graph: Graph,
    path: Readable,
    *,
    ends: Sequence[str | int] | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> tuple[Graph, list[Edge]]:
    r"""A copy of a network with the links of a table added, and those new edges: the candidates of a design.

    Each link joins two vertices of the network. If one doubles another, the copy is a multigraph, and the
    edges are (u, v, key). The keywords are those of `read_network`.

    >>> import io, networkx as nx
    >>> graph, new = with_links(nx.path_graph("abc"), io.StringIO("from,to,cost\na,c,70"))
    >>> new, graph.edges["a", "c"]
    ([('a', 'c')], {'cost': 70})
    """
    options = Options(ends=ends, decimal=decimal, separator=separator, encoding=encoding, sheet=sheet)
    source = load(path, options, "Further links are read from a table.")
    rows = _rows(source, ("candidates",), "", is_traffic=False)
    with source.at():
        renamed = headings.in_network(Draft(source, links=rows).columns(), attribute_names(graph))
    for row in rows:
        row.data = {renamed.get(name, name): value for name, value in row.data.items()}
    added = Draft(source, graph.is_directed(), links=_between_vertices(source, graph, rows))
    joined, found = graph.copy(), origin(graph)
    edge_lines = found.edge_lines
    has_parallels = added.has_parallels() or any(graph.has_edge(*pair) for pair in added.pairs())
    if has_parallels and not graph.is_multigraph():
        joined = nx.MultiDiGraph(graph) if graph.is_directed() else nx.MultiGraph(graph)
        edge_lines = {(*edge, 0): line for edge, line in edge_lines.items()}
    new = Origin(source.name, "table", edge_lines=add_links(joined, added.links))
    set_origin(joined, replace(found, notes=list(found.notes), edge_lines=edge_lines, added_links=new))
    origin(joined).adopt(source.name, source.notes)
    return joined, list(new.edge_lines)


def _rows(source: Source, usual_sheets: Sequence[str], side: str, is_traffic: bool) -> list[Link]:
    """The rows of a table, or the entries of a matrix that has labels, as links between what they name."""
    rows = links.rows_of(source, usual_sheets, side)
    square = matrix.find_square(source, rows)
    if is_traffic and square and not source.options.ends and matrix.is_matrix(source, square):
        if square.labels is None:
            raise source.fault("the matrix needs the names of the vertices above its columns.")
        return matrix.entries(source, square)
    found, ends = links.layout(source, rows, source.options, is_network=False)
    (tails, heads), records = (found.columns[i] for i in ends), found.records(without=ends)
    if is_traffic and len(found.names) > 2 and not any(records):
        raise source.fault("no row gives its traffic. Fill the column, or remove it.")
    return list(map(Link, tails, heads, records, found.lines))


def _json_demands(source: Source) -> Iterator[Link]:
    """TopoHub keeps the traffic from u to v under "graph", "demands", u, v."""
    found = trees.parse_json(source)
    for key in ("graph", "demands"):
        found = found.get(key) if isinstance(found, dict) else None
    for tail, row in found.items() if isinstance(found, dict) else ():
        for head, traffic in row.items() if isinstance(row, dict) else ():
            yield Link(tail, head, {"demand": traffic})


def _traffic_column(rows: Draft, typed: str | None) -> str | None:
    source, names = rows.source, rows.columns()
    with source.at():
        name = headings.find(names, typed, "demand") if typed else headings.first_named(names, _TRAFFIC)
    if not names:
        source.note("The table gives no traffic, so each pair has the traffic 1.")
        return None
    others = [x for x in names if headings.plain(x) not in (*headings.LINK_NAMES, "column1", "row")]
    numeric = [x for x in others if any(rational(row.data.get(x)) is not None for row in rows.links)]
    if name is None and len(numeric := numeric or others) != 1:
        choices = ", ".join(map(repr, numeric or names))
        raise source.fault(f"it is not clear which of {choices} is the traffic. Name its column 'demand'.")
    name = name or numeric[0]
    if typed is None and len(names) > 1:
        source.note(f"The traffic is in the column {name!r}.")
    return name


def _between_vertices(source: Source, graph: Graph, rows: list[Link]) -> list[Link]:
    """The rows, with the vertices that their ends name."""
    find = partial(VertexIndex(graph).find_at, source)
    return [Link(find(row.line, row.tail), find(row.line, row.head), row.data, row.line) for row in rows]
