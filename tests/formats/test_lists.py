import networkx as nx
import pytest

from symrel import InputError

LINKS, ARCS = ["1-2", "2-3"], ["1>2", "2>3"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("[(1, 2), (2, 3)]", LINKS),
        ("# from Sage\nedges = [(1, 2, None),\n (2, 3, None),\n]\n", LINKS),
        ("EdgeView([('1', '2'), ('2', '3')])", LINKS),
        ("E := {{1, 2}, {2, 3}};", LINKS),
        ("{[1, 2], [2, 3]}", ARCS),
        ("Graph[{1 <-> 2, 2 \\[UndirectedEdge] 3}]", LINKS),
        ("{1 -> 2, DirectedEdge[2, 3]}", ARCS),
        ('{"a -> b" <-> c}', ["a -> b-c"]),
    ],
)
def test_a_pasted_list_is_read(read, links, content, expected):
    assert links(read(content)) == expected


@pytest.mark.parametrize("content", ["[(1, 2, 0.9)]", "[(1, 2, {'weight': 0.9})]", "{[{1, 2}, 0.9]}"])
def test_a_pasted_list_keeps_its_weights(read, links, content):
    assert links(read(content), "weight") == [("1-2", 0.9)]


@pytest.mark.parametrize(
    "content", ["[(1, 2), (2, print(3))]", "[(1, 2), (2, 3)", "{{0,1,1},{1,0,1},{1,1,0}}"]
)
def test_only_a_list_of_plain_edges_is_read(read, content):
    with pytest.raises(InputError, match="symrel reads"):
        read(content)


def test_the_adjacency_list_of_networkx_comes_back(read, tmp_path):
    graph = nx.MultiGraph([(0, 1), (0, 1), (1, 2)])
    graph.add_node(3)
    nx.write_adjlist(graph, tmp_path / "a")
    assert nx.utils.graphs_equal(read((tmp_path / "a").read_bytes()), graph)
    assert nx.utils.graphs_equal(read("0: 1, 1\n1,2\n3\n", "a.adjlist"), graph)
    nx.write_multiline_adjlist(graph, tmp_path / "a")
    with pytest.raises(InputError, match="multiline"):
        read((tmp_path / "a").read_bytes())
