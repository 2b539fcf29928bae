import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symrel import InputError, tutte

X, Y = sympy.symbols("x y")
VERTEX = st.integers(0, 6)


@settings(max_examples=40)
@given(st.lists(st.tuples(VERTEX, VERTEX), min_size=4, max_size=9))
def test_it_agrees_with_networkx_on_multigraphs_with_loops_and_several_components(edges):
    graph = nx.MultiGraph(edges)
    graph.add_node("alone")
    expected = sympy.Poly(nx.tutte_polynomial(graph), X, Y)
    assert tutte(graph, method="sweep") == tutte(graph, method="tree") == expected


def test_a_graph_without_edges_has_the_polynomial_one():
    assert tutte(nx.empty_graph(0)) == tutte(nx.empty_graph(3)) == sympy.Poly(1, X, Y)


def test_equal_blocks_multiply():
    assert tutte(nx.windmill_graph(4, 3)) == sympy.Poly((X**2 + X + Y) ** 4, X, Y)


def test_the_petersen_graph_has_its_counts_of_connected_subgraphs():
    counts = sympy.Poly(tutte(nx.petersen_graph()).as_expr().subs({X: 1, Y: 1 + Y}), Y).all_coeffs()
    assert counts[::-1] == [2000, 2172, 1230, 445, 105, 15, 1]


@pytest.mark.parametrize("method", ["sweep", "tree"])
def test_the_six_by_six_grid_has_the_published_number_of_connected_subgraphs(method):
    polynomial = tutte(nx.grid_2d_graph(6, 6), method=method)
    assert (polynomial(1, 2), polynomial(2, 2)) == (2692324030864335, 2**60)


def test_arcs_and_probabilities_are_refused():
    with pytest.raises(InputError, match="undirected"):
        tutte(nx.DiGraph([(0, 1)]))
    with pytest.raises(InputError, match="graph alone"):
        tutte(nx.path_graph(2), p=0.5)
