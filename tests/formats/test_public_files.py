import gzip
import json
from importlib import resources

import networkx as nx
import pytest

import symrel
from symrel import formats

ROWS = 14


@pytest.mark.parametrize("position", range(ROWS))
def test_each_public_file_gives_its_size_and_value(public_data, position):
    rows = json.loads((public_data / "files.json").read_text())["rows"]
    assert len(rows) == ROWS
    row = rows[position]
    graph = symrel.read_network(public_data / "files" / row["file"])
    assert (len(graph), graph.size(), graph.is_directed()) == (row["nodes"], row["edges"], row["directed"])
    if "flags" in row:
        words = row["flags"].split()
        flags = list(zip(words[::2], words[1::2], strict=True))
        terminals = [formats.find_vertex(graph, name) for flag, name in flags if flag == "-t"]
        given = dict(flags)
        value = symrel.unreliability(
            graph,
            terminals or graph.graph.get("terminals"),
            p=float(given["-p"]) if "-p" in given else graph.graph["p"],
            diameter=int(given["-D"]) if "-D" in given else None,
            length=given.get("--length"),
        )
        assert value == pytest.approx(row["unreliability"], rel=1e-8, abs=0)


def test_content_alone_decides_the_format_even_through_gzip(public_data, read):
    for row in json.loads((public_data / "files.json").read_text())["rows"]:
        graph = read(gzip.compress((public_data / "files" / row["file"]).read_bytes()), "misnamed.csv")
        assert (len(graph), graph.size()) == (row["nodes"], row["edges"])


def test_b4_lists_each_link_in_both_directions(public_data):
    path = public_data / "files" / "b4-topology.txt"
    with pytest.raises(symrel.InputError, match=r"38 rows, 19 links.*ambiguous.*both_ways="):
        symrel.read_network(path)
    graphs = [symrel.read_network(path, both_ways=way) for way in ("link", "arcs", "parallel")]
    assert [(type(graph), graph.size()) for graph in graphs] == [
        (nx.Graph, 19),
        (nx.DiGraph, 38),
        (nx.MultiGraph, 38),
    ]
    assert {q for *_, q in graphs[0].edges(data="prob_failure")} == {0.004}


def test_resistance_is_not_taken_for_a_probability(public_data):
    graph = symrel.read_network(public_data / "files" / "rts-gmlc-branch.csv")
    assert graph.graph == {}
    with pytest.raises(symrel.InputError):
        symrel.reliability(graph)


def test_the_connected_graphs_on_six_vertices(public_data):
    graphs = list(formats.read_graphs(public_data / "files" / "graph6c.g6"))
    assert len(graphs) == 112
    assert all(len(graph) == 6 and nx.is_connected(graph) for graph in graphs)


@pytest.mark.parametrize("name", ["rts-gmlc-NOTICE.txt", "SOURCES.md"])
def test_prose_is_no_network(public_data, name):
    with pytest.raises(symrel.InputError, match="symrel reads GML"):
        symrel.read_network(public_data / "files" / name)


@pytest.mark.parametrize("collection", ["topozoo", "sndlib"])
def test_topohub_reads_as_networkx_reads_it(collection):
    paths = list((resources.files(pytest.importorskip("topohub")) / "data" / collection).glob("*.json"))
    assert len(paths) > 20
    for path in paths:
        expected = nx.node_link_graph(json.loads(path.read_text()), edges="edges")
        assert nx.utils.graphs_equal(symrel.read_network(path), expected), path.name
