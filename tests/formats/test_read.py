import bz2
import gzip
import io
import json
import pickle
import random
import zipfile
from types import SimpleNamespace

import networkx as nx
import pytest

from symrel import InputError
from symrel.formats import limits, origin, read_network


def write_json(graph, stream):
    stream.write(json.dumps(nx.node_link_data(graph, edges="edges")).encode())


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_pajek, nx.write_gexf, write_json])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_what_networkx_writes_comes_back(write, kind, read, links):
    rng = random.Random(1)
    graph = kind()
    graph.add_nodes_from(["lone", "New York", "a#1", "Kraków", "=1+1", "$x_$", "<b>"])
    for _ in range(25):
        graph.add_edge(*rng.choices(list(graph)[1:], k=2), weight=rng.random())
    stream = io.BytesIO()
    write(graph, stream)
    found = read(stream.getvalue())
    assert (type(found), list(found)) == (kind, list(graph))
    assert links(found, "weight") == links(graph, "weight")
    assert all(found.has_edge(*edge) for edge in graph.edges())


def test_paths_and_streams_of_every_kind(tmp_path, links):
    plain, packed = tmp_path / "a.txt", tmp_path / "a.txt.gz"
    plain.write_text("a b\nb c\n")
    packed.write_bytes(gzip.compress(plain.read_bytes()))
    with plain.open() as text, packed.open("rb", buffering=0) as raw, gzip.open(packed) as unpacked:
        for path in (plain, str(plain), packed, text, raw, unpacked):
            assert links(read_network(path)) == ["a-b", "b-c"]
        assert not raw.closed


def test_a_graph_can_be_written_and_pickled(read):
    graph = read("from,to,p\na,b,0.9\n")
    assert list(graph.edges(data=True)) == [("a", "b", {"p": 0.9})]
    assert graph.graph == {}
    assert origin(pickle.loads(pickle.dumps(graph))).format == "table"


def test_a_path_that_cannot_be_read_is_named(tmp_path):
    (tmp_path / "links.csv").touch()
    for name, message in [
        ("link.csv", "Did you mean 'links.csv'"),
        ("links.csv", "empty"),
        ("", "cannot be"),
    ]:
        with pytest.raises(InputError, match=message):
            read_network(tmp_path / name)
    with pytest.raises(InputError, match="neither a path"):
        read_network(nx.Graph())


def workbook():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
    return stream.getvalue()


FOREIGN = {
    "adjacency list": "\n".join(nx.generate_adjlist(nx.petersen_graph())),
    "multiline adjacency list": "\n".join(nx.generate_multiline_adjlist(nx.petersen_graph())),
    "adjacency json": json.dumps(nx.adjacency_data(nx.path_graph(3))),
    "geojson": '{"type": "FeatureCollection", "features": []}',
    "json matrix": "[[0, 1, 1], [1, 0, 1], [1, 1, 0]]",
    "json neighbours": "[[1, 3], [0, 2], [1, 3], [0, 2]]",
    "bzip2": bz2.compress(b"a b\n"),
    "tgf": "1 Oslo\n2 Bergen\n#\n1 2\n",
    "leda": "# header\nLEDA.GRAPH\nstring\nint\n-2\n2\n|{a}|\n|{b}|\n1\n1 2 0 |{4}|\n",
    "metis": "4 6\n2 3 4\n1 3 4\n1 2 4\n1 2 3\n",
    "ucinet": "DL n=3\nformat = edgelist1\ndata:\n1 2\n2 3\n",
    "gdf": "nodedef>name VARCHAR,label VARCHAR\na,A\nb,B\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b\n",
    "yaml": "nodes:\n  - a\n  - b\nedges:\n  - [a, b]\n",
    "yaml mapping": "a: b\nb: c\n",
    "tsplib": "NAME : x\nNODE_COORD_SECTION\n1 5 7\n2 3 9\n",
    "cnf": "c formula\np cnf 3 2\n1 2 0\n2 3 0\n",
    "mermaid": "graph TD\nA --> B\nB --> C\n",
    "arrows": "a -> b\nb -> c\n",
    "sif": "a pp b\nb pp c\nc pp d\n",
    "ini": "[network]\nname = x\nsize = 3\n",
    "html": "<html>\n<body>a b</body>\n</html>",
    "vertex table": "name,lat,lon\nOslo,59.9,10.7\nBergen,60.4,5.3\n",
    "points": "59.9 10.7\n60.4 5.3\n63.4 10.4\n",
    "prose": "Dear all,\nhere is the network that you asked for.\nRegards\n",
    "one sentence": "hello there my friend\n",
    "neighbours": "1 2 3 4\n2 1 3 4\n3 1 2 4\n4 1 2 3\n",
    "one word": "hello\n",
    "xlsx": workbook(),
    "pickle": pickle.dumps(nx.path_graph(3)),
    "png": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
}


@pytest.mark.parametrize("content", FOREIGN.values(), ids=FOREIGN)
def test_another_format_is_refused_by_naming_ours(read, content):
    with pytest.raises(InputError, match=r"symrel reads GML, GraphML.*RelNet"):
        read(content)


def test_a_foreign_suffix_yields_to_a_named_format(read, links):
    with pytest.raises(InputError, match="format='table'"):
        read("0 1\n1 2\n", "net.metis")
    assert links(read("0 1\n1 2\n", "net.metis", format="edgelist")) == ["0-1", "1-2"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"format": "grahpml"}, "Did you mean 'graphml'"),
        ({"format": "gml"}, "line 1: `graph` must be followed by"),
        ({"both_ways": "yes"}, "not one of link, arcs, parallel"),
        ({"both_ways": "link", "directed": True}, "contradict"),
        ({"ends": "ab"}, "Give two columns"),
        ({"decimal": ";"}, "Give '.' or ','"),
        ({"encoding": "klingon"}, "unknown"),
        ({"directed": True}, "says that it is undirected"),
        ({"header": True}, "for tables"),
    ],
)
def test_an_option_that_cannot_be_followed_is_refused(read, options, message):
    with pytest.raises(InputError, match=message):
        read("graph { a -- b }", **options)


DEEP = 5000
PAST_A_LIMIT = {
    "dimacs": "p edge 99999999999 0\n",
    "pajek": "*Vertices 99999999999\n",
    "sparse6": ":~~~~~~~~\n",
    "gml": "graph [ " + "a [ " * DEEP,
    "dot": "graph " + "{" * DEEP,
    "json": '{"links":' + "[" * DEEP + "]" * DEEP + "}",
    "json, just": '{"links":[], "a":' + "[" * limits.NESTING + "]" * limits.NESTING + "}",
    "xml": "<graphml>" + "<a>" * DEEP,
    "dot, all pairs": "graph { {V} -- {V} }".replace("V", " ".join(map(str, range(1500)))),
}


@pytest.mark.parametrize(("name", "content"), PAST_A_LIMIT.items(), ids=PAST_A_LIMIT)
def test_a_file_past_a_limit_is_refused(read, name, content):
    with pytest.raises(InputError, match="the limit of"):
        read(content, "net.s6" if name == "sparse6" else "net")


def test_size_and_unpacked_size_are_limited(read, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2000)
    assert read("a b\n" * 250).size() == 250
    with pytest.raises(InputError, match="larger than the limit of 1,000 bytes"):
        read("a b\n" * 251)
    with pytest.raises(InputError, match="unpacks to more than the limit of 2,000 bytes"):
        read(gzip.compress(b"a b\n" * 501))


def test_a_gzip_file_cut_short_is_refused(read):
    with pytest.raises(InputError, match="cut short"):
        read(gzip.compress(b"a b\nb c\n")[:-5])


@pytest.mark.parametrize(
    "content",
    [
        'digraph { "\u00e9" -> b; b -> "e\u0301" }',
        '{"directed": 1, "nodes": ["\\u00e9", "b"], "links": [["e\\u0301", "b"], ["b", "\\u00e9"]]}',
    ],
)
def test_an_accent_may_be_composed_or_apart(read, links, content):
    assert links(read(content)) == ["b>é", "é>b"]


@pytest.mark.parametrize(
    "content",
    [
        "*Vertices 3\n*Edges\n1 2\n2 3 0.75\n",
        '<gexf><graph><nodes><node id="1"/><node id="2"/><node id="3"><parents>'
        '<parent for="g"/></parents></node>'
        '<node id="g"/></nodes><edges><edge source="1" target="2"/>'
        '<edge source="2" target="3" weight="0x1.8p-1"/>'
        "</edges></graph></gexf>",
    ],
)
def test_a_weight_that_is_left_out_is_one(read, links, content):
    assert (len(read(content)), links(read(content), "weight")) == (3, [("1-2", 1), ("2-3", 0.75)])


@pytest.mark.parametrize("encoding", ["utf-16", "utf-32", "cp1252"])
def test_xml_may_be_saved_anew_against_its_declaration(read, encoding):
    content = '<?xml version="1.0" encoding="UTF-8"?><graphml><graph><node id="Köln"/></graph></graphml>'
    assert list(read(content.encode(encoding))) == ["Köln"]


def test_utf_16_in_the_wrong_order_of_bytes_is_no_network(read):
    with pytest.raises(InputError, match="not a text file, unless encoding="):
        read("Zürich;a;0.95\na;Oslo;0.95".encode("utf-16-le"), encoding="utf-16-be")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_stream_needs_only_a_method_that_reads(links, pack):
    content = io.BytesIO(pack(b"a b\nb c\n"))
    trickle = SimpleNamespace(read=lambda size: content.read(min(size, 1)))
    assert links(read_network(trickle)) == ["a-b", "b-c"]
