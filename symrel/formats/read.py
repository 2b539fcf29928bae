"""`read_network`: from a file in any format to a graph."""

import warnings
from collections.abc import Callable, Sequence

from symrel.errors import InputError, suggestion
from symrel.formats.assembly import assemble
from symrel.formats.detect import detect
from symrel.formats.draft import Draft
from symrel.formats.networks import (
    dimacs,
    dot,
    gexf,
    gml,
    graph6,
    graphml,
    matrix_market,
    node_link,
    pajek,
    relnet,
    sndlib,
    steinlib,
    traffic,
)
from symrel.formats.options import Options
from symrel.formats.provenance import Caution, Graph, origin
from symrel.formats.source import Readable, Source, is_frame, load
from symrel.formats.tables import cells, edge_list, links, matrix

_READERS: dict[str, Callable[[Source, Options], Draft]] = {
    "gml": gml.read,
    "graphml": graphml.read,
    "gexf": gexf.read,
    "json": node_link.read,
    "sndlib": sndlib.read_native,
    "sndlib-xml": sndlib.read_xml,
    "table": links.read,
    "matrix": matrix.read,
    "mtx": matrix_market.read,
    "graph6": graph6.read,
    "dimacs": dimacs.read,
    "steinlib": steinlib.read,
    "pajek": pajek.read,
    "dot": dot.read,
    "tntp": traffic.read_tntp,
    "repetita": traffic.read_repetita,
    "relnet": relnet.read,
}
_ALIASES = {
    **dict.fromkeys(("csv", "tsv", "edgelist", "xlsx", "excel"), "table"),
    **dict.fromkeys(("node-link", "cytoscape", "cyjs"), "json"),
    **dict.fromkeys(("matrix-market", "matrixmarket"), "mtx"),
    "sparse6": "graph6",
    "pace": "dimacs",
    "stp": "steinlib",
}
_TABLES = ("table", "matrix")


def read_network(
    path: Readable,
    format: str | None = None,
    *,
    directed: bool = False,
    both_ways: str | None = None,
    ends: Sequence[str | int] | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Graph:
    r"""The network in a file, an open stream or a pandas DataFrame, as a networkx graph with its attributes.

    It is a multigraph if it has parallel edges, and directed if the file says so. A file may be gzipped.
    `format` is found from the content if left out: "gml", "graphml", "gexf", "json", "sndlib", "sndlib-xml",
    "table", "matrix", "mtx", "graph6", "dimacs", "steinlib", "pajek", "dot", "tntp", "repetita" or "relnet".
    `symrel.formats.origin(graph).notes` says what was assumed.

    The keywords settle what a file leaves open:

    - `directed`: each row is an arc.
    - `both_ways`: "a b" and "b a" are one "link", two "arcs", or two "parallel" links. With "link", the arcs
      of a directed file become two-way links too.
    - `ends`: the two columns of vertices, by name, or by number from 1.
    - `header`: whether the first row names the columns.
    - `decimal`: the decimal mark, "." or ",".
    - `encoding`: for text that is not UTF-8 and does not name its encoding.
    - `sheet`: the sheet of an Excel workbook, by name, or by number from 1.

    >>> import io
    >>> graph = read_network(io.StringIO("From;To;Availability\nOslo;Bergen;99,9%"))
    >>> list(graph.edges(data=True))
    [('Oslo', 'Bergen', {'Availability': 0.999})]
    """
    graph = read_quietly(
        path, format, Options(directed, both_ways, ends or None, header, decimal, sheet), encoding
    )
    for note in origin(graph).notes:
        if isinstance(note, Caution):
            warnings.warn(f"{origin(graph).name}: {note}", stacklevel=2)
    return graph


def read_quietly(path: Readable, format: str | None, options: Options, encoding: str | None) -> Graph:
    """The same, with the warnings only among the notes."""
    name = None if format is None else _format_named(format)
    source = load(path, encoding)
    if source.book is not None and name not in (None, *_TABLES):
        raise source.fault(f"this holds a table or a matrix, and cannot be read as {name}.")
    name = name or detect(source)
    name, draft = (name, _READERS[name](source, options)) if name else _table_or_matrix(source, options)
    _check_options(draft, name, options, encoding)
    return assemble(draft, name)


def _format_named(format: str) -> str:
    name = str(format).lower().lstrip(".")
    name = _ALIASES.get(name, name)
    if name not in _READERS:
        hint = suggestion(name, [*_READERS, *_ALIASES])
        raise InputError(f"The format {format!r} is not one of {', '.join(_READERS)}.{hint}")
    return name


def _table_or_matrix(source: Source, options: Options) -> tuple[str, Draft]:
    if edge_list.is_edge_list(source):
        return "table", edge_list.read(source, options)
    rows = links.split(source, options)
    square = None if options.ends else matrix.find_square(source, rows)
    if square and matrix.is_matrix(source, square):
        return "matrix", matrix.from_square(source, square, options)
    if not options.ends and matrix.is_damaged(rows):
        raise source.unknown("this looks like a matrix, but its rows and columns do not match.")
    return "table", links.from_rows(source, rows, options)


def _check_options(draft: Draft, format: str, options: Options, encoding: str | None) -> None:
    """An option that the reader did not follow must not pass in silence."""
    source = draft.source
    if format not in _TABLES and (options.header is not None or (options.ends and format != "json")):
        raise source.fault(f"ends and header are for tables, and this file is {format}.")
    has_columns = format == "table" and not edge_list.is_edge_list(source)
    has_cells = has_columns or format == "matrix"
    unused = {
        "--ends (ends=)": options.ends and not has_columns and format != "json",
        "--header (header=)": options.header is not None
        and (not has_columns or (is_frame(source.book) and not options.header)),
        "--decimal (decimal=)": options.decimal
        and not has_cells
        and not _read_decimals(draft, options.decimal),
        "--encoding (encoding=)": encoding and not source.is_decoded,
        "--sheet (sheet=)": options.sheet is not None and not isinstance(source.book, bytes),
    }
    for option, is_unused in unused.items():
        if is_unused:
            source.notes.append(Caution(f"{option} does not apply to this input, and is ignored."))


def _read_decimals(draft: Draft, decimal: str) -> bool:
    """Read texts such as "0,9" as numbers, in a format that keeps texts as they are. Say if there was any."""
    found = False
    for data in (*draft.vertices.values(), *draft.links.data):
        for name, value in data.items():
            if isinstance(value, str) and name not in ("id", "label", "name", "pos"):
                data[name] = cells.with_decimal(value, decimal)
                found |= data[name] != value
    return found
