from fractions import Fraction

import networkx as nx
import pytest

import symrel
from symrel import InputError, catalog

BRIDGE = nx.Graph(["sa", "sb", "ab", "at", "bt"])


def test_a_triangle_of_bridges_has_the_enumerated_reliability():
    graph = catalog.substitute(nx.complete_graph(3), BRIDGE, ("s", "t"))
    assert symrel.reliability(graph, p=Fraction(1, 2)) == Fraction(539, 2048)


@pytest.mark.parametrize("gadget", [BRIDGE, nx.cycle_graph("sta"), nx.MultiGraph(["st", "st"])])
@pytest.mark.parametrize(
    "graph", [nx.diamond_graph(), nx.Graph([(0, 0), (0, 3), (3, 4)]), nx.MultiGraph([(0, 3)] * 2)]
)
def test_between_two_terminals_a_substitution_composes_the_polynomials(graph, gadget):
    inner = symrel.polynomial(gadget, ["s", "t"])
    once = catalog.substitute(graph, gadget, ("s", "t"))
    twice = catalog.substitute(once, gadget, ("s", "t"))
    assert symrel.polynomial(twice, [0, 3]) == symrel.polynomial(graph, [0, 3]).compose(inner).compose(inner)


def test_arcs_keep_their_direction_and_the_gadgets_attributes():
    gadget = nx.DiGraph([("s", "t", {"p": 0.5}), ("t", "s", {"p": 0.25})])
    graph = catalog.substitute(nx.DiGraph(["ab", "ba", "bc"]), gadget, ("s", "t"))
    assert symrel.reliability(graph, ["a", "c"], p="p") == (1 - 0.5 * 0.75) * 0.5


@pytest.mark.parametrize(
    ("graph", "ends", "cause"),
    [
        (BRIDGE, ("s", "s"), "two different vertices"),
        (BRIDGE, ("s", "x"), "two different vertices"),
        (BRIDGE, 3, "two different vertices"),
        ("petersen", ("s", "t"), "graph is a str"),
        (BRIDGE.to_directed(), ("s", "t"), "directed"),
    ],
)
def test_a_wrong_argument_is_named(graph, ends, cause):
    with pytest.raises(InputError, match=cause):
        catalog.substitute(graph, BRIDGE, ends)


def test_the_diamond_lattice_is_the_square_substituted_into_itself():
    square = symrel.polynomial(nx.cycle_graph(4), [0, 2])
    assert symrel.polynomial(catalog.network("diamond:3"), [0, 1]) == square.compose(square).compose(square)


def test_a_gasket_has_its_known_number_of_spanning_trees():
    gaskets = [catalog.network(f"gasket:{level}") for level in (1, 2, 3)]
    assert [round(nx.number_of_spanning_trees(gasket)) for gasket in gaskets] == [3, 54, 524880]
    assert [v for v, degree in gaskets[2].degree if degree == 2] == [0, 1, 2]


@pytest.mark.parametrize("lengths", [(2, 2, 3), (1, 1, 4), (5,)])
def test_a_theta_graph_is_its_paths_in_parallel(lengths):
    theta, failure = catalog.network(f"theta:{','.join(map(str, lengths))}"), Fraction(1)
    for length in lengths:
        failure *= 1 - Fraction(1, 3) ** length
    assert symrel.unreliability(theta, [0, 1], p=Fraction(1, 3)) == failure
