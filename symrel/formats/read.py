"""`read_network`: from a file in any format to a graph. The content tells the format, or else the suffix."""

import re
from collections.abc import Callable, Sequence
from itertools import compress, islice
from typing import TYPE_CHECKING

from symrel.errors import InputError, suggestion, warn
from symrel.formats import headings
from symrel.formats.draft import Draft
from symrel.formats.networks import (
    challenges,
    dot,
    gml,
    graph6,
    lists,
    node_link,
    pajek,
    traffic,
    utilities,
    xml_graphs,
)
from symrel.formats.provenance import UTILITIES, Caution, origin
from symrel.formats.scalars import decimal_marks, is_marked, styled
from symrel.formats.source import Options, Readable, Source, advice, excerpt, load, option
from symrel.formats.tables import links
from symrel.model.keywords import Graph
from symrel.numerals import rational
from symrel.runtime.collection import without_collection

if TYPE_CHECKING:
    from matpowercaseframes import CaseFrames
    from pandapower import pandapowerNet
    from wntr.network import WaterNetworkModel


# What may stand before a format's first word: comments, DIMACS' comments, XML's prologue, or any lines.
_SKIP = r"(?:\s++|[#%][^\n]*+|//[^\n]*+|/\*.*?\*/)*+"
_C_LINES = r"(?:\s++|c[^\n]*+)*+"
_XML = r"\s*+(?:<\?.*?\?>\s*+|<!--.*?-->\s*+|<!DOCTYPE[^\[>]*+(?:\[.*?\])?\s*+>\s*+)*+"
_LATER = r"(?:[^\n]*+\n){0,1000}?[ \t]*+"
# The reader of each format, and a pattern for how its files start. The first that fits is taken.
_FORMATS: dict[str, tuple[Callable[[Source], Draft], str]] = {
    "graphml": (xml_graphs.read_graphml, rf"{_XML}<(?:\w+:)?graphml[\s>]"),
    "gexf": (xml_graphs.read_gexf, rf"{_XML}<(?:\w+:)?gexf[\s>]"),
    "sndlib-xml": (traffic.read_sndlib_xml, rf"{_XML}<(?:\w+:)?network[\s>]"),
    "graph6": (graph6.read, r"\s*+>>(?:graph|sparse)6<<"),
    "pandapower": (utilities.read_pandapower, r'\s*+\{[^{]{0,200}"(?:pandapowerNet|_object)"'),
    "list": (lists.read_pasted, lists.PASTED),
    "json": (node_link.read, r'\s*+(?:\{\s*+["}]|\[\s*+[\[{\]])'),
    "mtx": (challenges.read_matrix_market, r"\s*+%%?MatrixMarket\s"),
    "steinlib": (
        challenges.read_steinlib,
        rf"{_SKIP}(?:33D32945|section[ \t]++(?:graph|comments?)[ \t]*+[\n#])",
    ),
    "tntp": (traffic.read_tntp, r"(?:\s++|~[^\n]*+)*+<(?:NUMBER OF|FIRST THRU) "),
    "repetita": (traffic.read_repetita, r"\s*+NODES[ \t]++\d++\s++label[ \t]"),
    "sndlib": (traffic.read_sndlib, rf"{_SKIP}(?:\?SNDlib|(?:META|NODES)\s*+\(\s*?[\n#])"),
    "gml": (gml.read, rf'{_SKIP}(?:\w++\s++(?:"[^"]*+"|[\d.]++){_SKIP}){{0,30}}+graph{_SKIP}\['),
    "dot": (dot.read, rf'{_SKIP}(?:strict\s++)?(?:di)?graph\b{_SKIP}(?:"[^"]*+"|[\w.]++)?{_SKIP}\{{'),
    "pajek": (pajek.read, rf"{_SKIP}(?:\*network\b|(?:[^\n]*+\n){{0,30}}?[ \t]*+\*vertices\b)"),
    "relnet": (challenges.read_relnet, rf"{_C_LINES}p[ \t]++g\s++(?:c[^\n]*+\s++)*+[te][ \t]++\d"),
    "dimacs": (challenges.read_dimacs, rf"{_C_LINES}p[ \t]++[a-z]{{2,}}(?:[ \t]++\d++){{2,}}[ \t]*+(?:\n|$)"),
    "adjlist": (lists.read_adjacency_list, r"#[^\n]*+\n# GMT "),
    "epanet": (utilities.read_epanet, rf"{_LATER}\[(?:JUNCTIONS|PIPES)\]"),
    "matpower": (utilities.read_matpower, rf"{_LATER}(?:function mpc\b|mpc\.(?:bus|branch) ?=)"),
}
_SUFFIXES = {name: name for name in ("gml", "graphml", "gexf", "json", "dot", "mtx", "dimacs", "adjlist")}
_SUFFIXES |= {"cyjs": "json", "stp": "steinlib", "gv": "dot", "paj": "pajek", "inp": "epanet"}
_SUFFIXES |= {"g6": "graph6", "s6": "graph6", "col": "dimacs", "clq": "dimacs"}
_TABLES = ("table", "matrix")
_ALIASES = {
    **dict.fromkeys(("csv", "tsv", "edgelist", "xlsx", "excel"), "table"),
    **dict.fromkeys(("node-link", "cytoscape", "cyjs"), "json"),
    **dict.fromkeys(("matrix-market", "matrixmarket"), "mtx"),
    "sparse6": "graph6",
    "pace": "dimacs",
    "stp": "steinlib",
}
# Any other format fails as a table, but for a few whose lines would pass for links, and give a wrong graph.
_LOOKALIKE_SUFFIXES = ("adj", "tgf", "metis", "graph", "lgl", "sif", "hgr", "cch", "raw", "dss")
_HEAD = 100_000
_LOOKALIKE = re.compile(
    rf"\s*+(?:% bip |dl[\s,]++n\s*+=|nodedef>|<[?!])|(?:\d++(?: .*)?\n)++#\n\d"
    rf"|{_LATER}(?:@nodes|\*node data|LEDA\.|(?:NODE|EDGE)_\w+_SECTION\b|.*BUS DATA)",
    re.IGNORECASE,
)
# The names of columns that may say whether a link is in service, or how many parallel ones a row stands for.
_STATUS = re.compile(
    r".*status|(?:is|normally)?(?:(?:in|outof)(?:service|use|operation)|(?:in)?active|(?:en|dis)abled|open|closed"
    r"|state|operational|planned|underconstruction|decommissioned)"
)
_COUNT = re.compile(
    r".*(?:parallel|circuits|multiplicity).*|(?:circuit|link|line|edge)?count"
    r"|(?:n|no|nr|num|number)(?:of)?(?:links|lines|edges|cables|pipes)"
)


def read_network(
    path: "Readable | pandapowerNet | WaterNetworkModel | CaseFrames",
    format: str | None = None,
    *,
    directed: bool = False,
    both_ways: str | None = None,
    ends: Sequence[str | int] | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    in_service: str | None = None,
    parallel: str | None = None,
) -> Graph:
    r"""The network in a file, an open stream or a pandas DataFrame, as a networkx graph with its attributes.

    It is a multigraph if it has parallel edges, and directed if the file says so. A file may be gzipped.
    A pandapower net, a WNTR model and a MATPOWER case of matpowercaseframes are read too.

    `format` is found from the content if left out: "table", "matrix", "gml", "graphml", "gexf", "json",
    "dot", "pajek", "sndlib", "sndlib-xml", "mtx", "graph6", "dimacs", "steinlib", "relnet", "tntp",
    "repetita", "adjlist", "list", "epanet", "matpower" or "pandapower". `symrel.formats.origin(graph).notes`
    says what was assumed.

    The keywords settle what a file leaves open:

    - `directed`: each row is an arc.
    - `both_ways`: "a b" and "b a" are one "link", two "arcs", or two "parallel" links. With "link", the arcs
      of a directed file become two-way links too.
    - `ends`: the two columns of vertices, by name, or by number from 1.
    - `header`: whether the first row names the columns.
    - `decimal`: the decimal mark, "." or ",".
    - `separator`: what stands between the cells: a text, "tab", "blank", or "gap" for two or more blanks.
    - `encoding`: for text that is not UTF-8 and does not name its encoding.
    - `sheet`: the sheet of an Excel workbook, by name, or by number from 1.
    - `in_service`: a column that says yes or no, or "COLUMN=VALUE". Only the links that it marks are kept.
    - `parallel`: a column that counts the parallel links of each row.

    >>> import io
    >>> graph = read_network(io.StringIO("From;To;Availability\nOslo;Bergen;99,9%"))
    >>> list(graph.edges(data=True))
    [('Oslo', 'Bergen', {'Availability': 0.999})]
    """
    options = Options(
        directed, both_ways, ends, header, decimal, separator, encoding, sheet, in_service, parallel
    )
    graph = read_quietly(path, format, options)
    for note in origin(graph).notes:
        if isinstance(note, Caution):
            warn(f"{origin(graph).name}: {note}")
    return graph


@without_collection()
def read_quietly(path: Readable, format: str | None, options: Options) -> Graph:
    """The same, with the warnings only among the notes."""
    name = None if format is None else _format_named(format)
    source = load(path, options)
    possible = (source.kind,) if source.kind in UTILITIES else _TABLES
    if name and source.kind != "text" and name not in possible:
        raise source.fault(f"this cannot be read as {name}.")
    name = name or detect(source)
    is_edge_list = name in (None, "table") and lists.is_edge_list(source)
    if is_edge_list:
        name, draft = "table", lists.read_edge_list(source)
    elif name in _FORMATS:
        draft = _FORMATS[name][0](source)
    else:
        name, draft = links.read(source, name)
    _check_options(draft, name, has_cells=name in _TABLES and not is_edge_list)
    _count_links(draft)
    return draft.finished(name)


def detect(source: Source) -> str | None:
    """The format's name; None for a table or a matrix, which only their rows tell apart."""
    if source.kind != "text":
        return source.kind if source.kind in UTILITIES else None
    # graph6 comes first: its lines may start as JSON does.
    if all(graph6.is_code(line) for _, line in islice(source.lines(), 3)):
        return "graph6"
    for name, (_, start) in _FORMATS.items():
        if re.match(start, source.text, re.IGNORECASE | re.DOTALL):
            return name
    if source.suffix in _LOOKALIKE_SUFFIXES or _LOOKALIKE.match(source.text[:_HEAD]):
        raise source.unknown(f"the file seems to be in a format that is not read. {advice('table')}")
    return _SUFFIXES.get(source.suffix)


def _format_named(format: str) -> str:
    name, known = str(format).lower().lstrip("."), [*_TABLES, *_FORMATS]
    name = _ALIASES.get(name, name)
    if name not in known:
        hint = suggestion(name, [*known, *_ALIASES])
        raise InputError(f"The format {format!r} is not one of {', '.join(known)}.{hint}")
    return name


def _check_options(draft: Draft, format: str, has_cells: bool) -> None:
    """An option that the reader did not follow must not pass in silence."""
    source, options = draft.source, draft.source.options
    if format not in _TABLES and (options.header is not None or (options.ends and format != "json")):
        raise source.fault(f"{option('ends')} and {option('header')} are for tables, and this is {format}.")
    has_columns, is_frame = has_cells and format == "table", source.kind == "frame"
    unused = {
        "ends": options.ends and not has_columns and format != "json",
        "header": options.header is not None and (not has_columns or (is_frame and not options.header)),
        "decimal": options.decimal and not has_cells and not _read_decimals(draft, options.decimal),
        "separator": options.separator and not (has_cells and source.kind == "text"),
        "encoding": options.encoding and not source.data,
        "sheet": options.sheet is not None and source.kind != "workbook",
    }
    for name in filter(unused.get, unused):
        source.warn(f"{option(name)} does not apply to this input, and is ignored.")


def _read_decimals(draft: Draft, decimal: str) -> bool:
    """Read texts such as "0,9" as numbers, in a format that keeps texts as they are. Say if there was any."""
    found = False
    for data in (*draft.vertices.values(), *(link.data for link in draft.links)):
        for name, value in data.items():
            if name not in ("id", "label", "name", "pos") and isinstance(value, str) and "," in value:
                data[name] = styled(value, {decimal}) if decimal in decimal_marks(value) else value
                found |= data[name] != value
    return found


def _count_links(draft: Draft) -> None:
    """Make no link of a row that is out of service, and several of one that counts parallel links.

    A column is used only when the caller names it. One that looks as if it should be named gets a warning.
    """
    source, options, names = draft.source, draft.source.options, draft.columns()
    if options.in_service:
        typed, equals, wanted = options.in_service.partition("=")
        with source.at(lead=f"{option('in_service')} needs a column of the links. "):
            name = headings.find(names, typed, "edge")
        _switch_off(draft, name, wanted if equals else None)
    if options.parallel:
        with source.at(lead=f"{option('parallel')} needs a column of the links. "):
            name = headings.find(names, options.parallel, "edge")
        draft.multiply(name)
    for name in names:
        form, values = headings.plain(name), (str(x.data.get(name, "")).casefold() for x in draft.links)
        if not options.in_service and _STATUS.fullmatch(form) and len(set(values)) > 1:
            source.warn(
                f"The column {name!r} may give the status of each link, but is not used: every row counts. "
                f"{option('in_service')} keeps the rows that a column marks, or those with COLUMN=VALUE."
            )
        if not options.parallel and _COUNT.fullmatch(form) and set(map(rational, set(values))) - {None, 1}:
            source.warn(
                f"The column {name!r} may count parallel links, but is not used: each row is one link. "
                f"Name it with {option('parallel')}."
            )


def _switch_off(draft: Draft, name: str, wanted: str | None) -> None:
    source, cells = draft.source, [link.data.get(name, "") for link in draft.links]
    marks = [is_marked(cell, wanted) for cell in cells]
    if None in marks:
        i = marks.index(None)
        message = f"{name} is {excerpt(cells[i])}, not yes or no. Choose the links as in {name}=VALUE."
        raise source.fault(message, draft.links[i].line)
    if not any(marks):
        values = ", ".join(sorted({str(cell).casefold() for cell in cells})[:10])
        raise source.fault(
            f"{source.options.in_service!r} leaves no link in service. The column holds {values}."
        )
    source.note(f"Links that are out of service are left out: {marks.count(False)}.")
    draft.links = list(compress(draft.links, marks))
