import networkx as nx
import pytest
from gmpy2 import mpq

from symrel import InputError
from symrel.formats import add_vertex_table, probabilities


@pytest.fixture
def graph():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, dict(enumerate(["Oslo", "Bergen", "Bodø"])), "label")
    return graph


@pytest.mark.parametrize(
    "content",
    [
        "node,p\nOslo,0.999\n2,0.5\n",
        "Routers, May\n\nP;Site Name\n99,9%;OSLO\n0,5;Bodø\n",
        "id,name,p\nR7,Oslo,0.999\nR9,Bodø,0.5\n",
        "town p\n0 0.999\n1 -\n2 0.5\n",
    ],
)
def test_columns_become_attributes(graph, file, content):
    add_vertex_table(graph, file(content))
    assert probabilities(graph, "p", "vertex") == {0: mpq(999, 1000), 2: mpq(1, 2)}


def test_a_bad_value_is_traced_to_the_side_table(graph, file):
    add_vertex_table(graph, file("node,p\nOslo,1\nBergen,99\n", "sites.csv"))
    with pytest.raises(InputError, match=r"^sites\.csv, line 3: p is 99, above 1"):
        probabilities(graph, "p", "vertex")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("node,p\nOslo,1\nBergn,1\n", "line 3: .*Did you mean 'Bergen'"),
        ("node,p\nOslo,1\n0,1\n", "line 3: '0' has a row already"),
        ("id,name,p\n1,Oslo,1\n", "name different vertices"),
        ("Oslo,0.9\nBergen,0.9\n", "needs a header"),
    ],
)
def test_a_faulty_table_changes_nothing(graph, file, content, message):
    with pytest.raises(InputError, match=message):
        add_vertex_table(graph, file(content))
    assert nx.get_node_attributes(graph, "p") == {}


@pytest.mark.parametrize("content", ["node,p\nOslo,1\nTromsø,0.5\n", "site\nOslo\nBergen\nBodø\nTromsø\n"])
def test_a_name_that_the_graph_lacks_is_an_isolated_vertex(graph, file, content):
    with pytest.raises(InputError, match="'Tromsø' is not a vertex"):
        add_vertex_table(graph, file(content), isolated=False)
    add_vertex_table(graph, file(content))
    assert list(nx.isolates(graph)) == ["Tromsø"]


def test_a_name_near_that_of_a_vertex_without_a_row_is_added_only_on_request(graph, file):
    with pytest.raises(InputError, match=r"Did you mean 'Bergen'\? isolated="):
        add_vertex_table(graph, file("node,p\nOslo,1\nBerge,1\n"))
    add_vertex_table(graph, file("node,p\nBerge,1\n7,1\n"), isolated=True)
    assert list(nx.isolates(graph)) == ["Berge", 7]
