"""Which format a file is in. Its content decides; its suffix speaks only where the content does not."""

import re
from itertools import islice

from symrel.formats.networks import graph6
from symrel.formats.source import Source

_HEAD = 100_000
_COMMENTS = r"(?:\s++|[#%][^\n]*+|//[^\n]*+|/\*.*?\*/)*+"
_C_LINES = r"(?:\s++|c[^\n]*+)*+"
_XML_PROLOGUE = r"\s*+(?:<\?.*?\?>\s*+|<!--.*?-->\s*+|<!DOCTYPE[^\[>]*+(?:\[.*?\])?\s*+>\s*+)*+"
_SIGNATURES = {
    name: re.compile(pattern, re.IGNORECASE | re.DOTALL)
    for name, pattern in {
        "graphml": rf"{_XML_PROLOGUE}<(?:\w+:)?graphml[\s>]",
        "gexf": rf"{_XML_PROLOGUE}<(?:\w+:)?gexf[\s>]",
        "sndlib-xml": rf"{_XML_PROLOGUE}<(?:\w+:)?network[\s>]",
        "graph6": r"\s*+>>(?:graph|sparse)6<<",
        "json": r'\s*+(?:\{\s*+["}]|\[\s*+[\[{\]])',
        "mtx": r"\s*+%%?MatrixMarket\s",
        "steinlib": rf"{_COMMENTS}(?:33D32945|section[ \t]++(?:graph|comments?)[ \t]*+\n)",
        "tntp": r"(?:\s++|~[^\n]*+)*+<(?:NUMBER OF|FIRST THRU) ",
        "repetita": r"\s*+NODES[ \t]++\d++\s++label[ \t]",
        "sndlib": rf"{_COMMENTS}(?:\?SNDlib|(?:META|NODES)\s*+\(\s*?\n)",
        "gml": rf'{_COMMENTS}(?:\w++\s++(?:"[^"]*+"|[\d.]++){_COMMENTS}){{0,30}}+graph{_COMMENTS}\[',
        "dot": rf'{_COMMENTS}(?:strict\s++)?(?:di)?graph\b{_COMMENTS}(?:"[^"]*+"|[\w.]++)?{_COMMENTS}\{{',
        "pajek": rf"{_COMMENTS}(?:\*network\b|(?:[^\n]*+\n){{0,30}}?[ \t]*+\*vertices\b)",
        "relnet": rf"{_C_LINES}p[ \t]++g\s++(?:c[^\n]*+\s++)*+[te][ \t]++\d",
        "dimacs": rf"{_C_LINES}p[ \t]++[a-z]{{2,}}[ \t]++\d++[ \t]++\d++[ \t]*+(?:\n|$)",
    }.items()
}
_SUFFIXES = {
    **{name: name for name in ("gml", "graphml", "gexf", "json", "dot", "mtx", "dimacs")},
    "cyjs": "json",
    "stp": "steinlib",
    "gv": "dot",
    "paj": "pajek",
    "g6": "graph6",
    "s6": "graph6",
    "col": "dimacs",
    "clq": "dimacs",
}
# Formats that we do not read, and that might pass for a table.
_FOREIGN_SUFFIXES = {
    *("adjlist", "adj", "tgf", "metis", "graph", "lgl", "sif", "gw", "lgf", "dl", "gdf", "d6", "hgr", "cch"),
    *("yaml", "yml", "toml", "ini", "py", "xml", "html", "inp", "raw", "m", "dss"),
}
_LATER = r"(?:.*\n)*?[ \t]*+"
_FOREIGN = {
    name: re.compile(pattern, re.IGNORECASE)
    for name, pattern in {
        "XML of another kind, or HTML": r"\s*+(?:<\?xml|<!|<[\w:]++(?:\s++[\w:]++=|>\s*+<))",
        "PDF": r"\s*+%PDF",
        "YAML": rf"\s*+(?:%YAML|---\s*?\n\w++:)|{_LATER}(?:nodes|edges|links):[ \t]*+\n[ \t]*+- ",
        "a script": r"\s*+#!",
        "Tulip": r"\s*+\(tlp",
        "GDF": r"\s*+nodedef>",
        "a bipartite network of KONECT, whose two sides share their numbers": r"\s*+% bip ",
        "UCINET DL": r"\s*+dl[\s,]++n\s*+=",
        "Mermaid": r"\s*+(?:graph|flowchart) (?:TD|TB|LR|RL)\s*?\n",
        "PlantUML": r"\s*+@start",
        "BRITE": r"\s*+Topology: \(",
        "GT-ITM": r"\s*+GRAPH \(#nodes",
        "a router map of Rocketfuel": r"-?\d++ @\S++ .*-> ",
        "the IEEE common data format": rf"{_LATER}BUS DATA FOLLOWS",
        "PSS/E": rf"{_LATER}0 ?/ ?END OF BUS DATA",
        "MATPOWER": rf"{_LATER}(?:function mpc\b|mpc\.(?:bus|branch) ?=)",
        "EPANET": rf"{_LATER}\[(?:JUNCTIONS|PIPES)\]",
        "LEDA": rf"{_LATER}LEDA\.GRAPH",
        "LEMON": rf"{_LATER}@nodes",
        "TSPLIB": rf"{_LATER}(?:NODE_COORD|EDGE_WEIGHT)_SECTION",
        "VNA": rf"{_LATER}\*node data",
        "TGF": r"(?:\d++(?: .*)?\n)++#\n\d++ \d",
        "a problem of PACE or DIMACS on more than a graph": r"(?:\s++|c.*+)*+p [a-z]{2,}(?: \d++){3,}\s*?\n",
    }.items()
}


def detect(source: Source) -> str | None:
    """The format's name; None for a table or a matrix, which only their rows tell apart."""
    if source.book is not None:
        return None
    # graph6 comes first: its lines may start as JSON does.
    if all(graph6.is_code(line) for _, line in islice(source.lines(), 3)):
        return "graph6"
    for name, signature in _SIGNATURES.items():
        if signature.match(source.text):
            return name
    head = source.text[:_HEAD]
    for name, signature in _FOREIGN.items():
        if signature.match(head):
            raise source.unknown(f"the file is in a format that is not read: it seems to be {name}.")
    if source.suffix in _FOREIGN_SUFFIXES:
        raise source.unknown(
            f".{source.suffix} files are not read. For a table of links, give --format table."
        )
    return _SUFFIXES.get(source.suffix)
