import json

import networkx as nx
import pytest

from symrel import InputError


@pytest.mark.parametrize("key", ["links", "edges", "Edges"])
def test_links_stand_under_either_key_and_parallels_are_kept(read, links, key):
    edges = [{"source": 0, "target": 1, "p": 0.9}] * 2
    content = json.dumps({"multigraph": False, "nodes": [{"id": 0}, {"id": 1}], key: edges})
    assert links(read(content), "p") == [("0-1", 0.9)] * 2


@pytest.mark.parametrize(
    ("nodes", "ends", "expected"),
    [
        ([{"name": "a"}, {"name": "b"}], [0, 1], (0, 1)),
        ([{"name": "a"}, {"name": "b"}], ["a", "b"], (0, 1)),
        ([{"id": "a"}, {"id": "b"}], [0, 1], ("a", "b")),
        ([{"id": 1}, {"id": 2}], ["1", "2"], (1, 2)),
        ([{"id": [0, 0]}, {"id": [0, 1]}], [[0, 0], [0, 1]], ((0, 0), (0, 1))),
    ],
)
def test_ends_may_be_ids_names_or_positions(read, nodes, ends, expected):
    content = json.dumps({"nodes": nodes, "links": [{"source": ends[0], "target": ends[1]}]})
    assert list(read(content).edges) == [expected]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"nodes": ["Oslo"], "links": [["Oslo", "Olso"]]}', "Did you mean 'Oslo'"),
        ('{"nodes": [1, 2], "links": [[0, 1]]}', "ends at 0"),
        ('{"links": [[0, 1]], "edges": [[1, 2]]}', "both"),
        ('{"links": [[0, 1]], "links": [[1, 2]]}', "twice"),
        ('{"links": [[0, 1], [1, 0]]}', "both directions"),
        ('{"links": [{"source": 0}]}', "target"),
        ('{"directed": "maybe", "links": [[0, 1]]}', "not true or false"),
        ('{"links":\n[[0, 1],]}', "line 2: this is not JSON"),
    ],
)
def test_faulty_json(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('[{"source": "a", "target": "b", "p": 0.9}]', "a-b"),
        ('{"links": [{"src": "a", "dst": "b", "p": 0.9}]}', "a-b"),
        ('{"edges": [["a", "b", {"p": 0.9}]]}', "a-b"),
        ('{"edges": [{"from": "b", "to": "a", "directed": true, "p": 0.9}]}', "b>a"),
        (
            '{"nodes": [{"name":"2"},{"name":"0"},{"name":"1"}], "links": [["2","0",{"p":0.9}]]}',
            "0-2",
        ),
    ],
)
def test_other_usual_forms_of_a_link(read, links, content, expected):
    assert links(read(content), "p") == [(expected, 0.9)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('[["a", "b", 0.9]]', "a-b"),
        ('{"L1": {"from": "a", "to": "b", "weight": 0.9}}', "a-b"),
        ('{"nodes": {"a": {}, "b": {}}, "links": {"L": {"src": "a", "dst": "b", "weight": 0.9}}}', "a-b"),
        ('{"graph": {"directed": true, "nodes": {"a": {}, "b": {}}, "edges": [["b", "a", 0.9]]}}', "b>a"),
        ('{"nodes": [{"Id": "x", "id": "a"}, {"id": "b"}], "links": [["a", "b", 0.9]]}', "a-b"),
        ('{"multigraph": false, "nodes": [{"id": 7}, {"id": 9}], "links": [[0, 1, 0.9]]}', "7-9"),
        ('{"graph": [], "nodes": [{"id": 2}, {"id": 0}, {"id": 1}], "links": [[0, 1, 0.9]]}', "0-2"),
        (
            '{"options": {"type": "directed"}, "nodes": [{"key": "b"}, {"key": "a"}], '
            '"edges": [{"source": "b", "target": "a", "attributes": {"weight": 0.9}}]}',
            "b>a",
        ),
        (
            '[{"data": {"id": "a", "parent": "g"}}, {"data": {"id": "b"}}, {"data": {"id": "g"}}, '
            '{"data": {"source": "a", "target": "b", "weight": 0.9}}]',
            "a-b",
        ),
    ],
)
def test_the_layouts_of_other_programs_are_read(read, links, content, expected):
    graph = read(content)
    assert links(graph, "weight") == [(expected, 0.9)]
    assert "g" not in graph


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_the_cytoscape_json_of_networkx_comes_back(read, kind):
    graph = nx.path_graph(4, kind)
    found = read(json.dumps(nx.cytoscape_data(graph)))
    assert (type(found), list(found.edges)) == (kind, list(graph.edges))


def test_ends_names_the_keys_of_a_link(read, links):
    assert links(read('[{"east": "a", "west": "b"}]', ends=("east", "west"))) == ["a-b"]
