import itertools
from fractions import Fraction

import mpmath
import networkx as nx
import numpy as np
import pytest
import sympy

import symrel
from symrel import InputError, LimitError, complete_reliability, complete_unreliability
from tests.dense_cases import assert_right_in_every_ring
from tests.strategies import Case

HALF = Fraction(1, 2)
THREE = {"q": Fraction(3, 5), "q_s": Fraction(5, 7), "q_st": Fraction(9, 10)}


def complete(inner, terminals, q, q_s, q_st):
    """The graph, its terminals, and the probability that each edge works."""
    graph = nx.complete_graph(inner + terminals)
    p = {(u, v): 1 - (q_st if v < terminals else q_s if u < terminals else q) for u, v in graph.edges}
    return graph, list(range(terminals)), p


@pytest.mark.parametrize(("terminals", "diameter"), [(3, 0), (3, 1), (3, 2), (3, 3), (4, 2), (4, 3), (5, 2)])
def test_k5_agrees_with_enumeration_in_every_ring(terminals, diameter):
    graph, chosen, p = complete(5 - terminals, terminals, **THREE)
    case = Case(graph, chosen, {"p": p, "diameter": diameter})
    assert_right_in_every_ring(case, "complete")
    assert complete_reliability(5 - terminals, diameter, terminals=terminals, **THREE) == case.expected()


@pytest.mark.parametrize("node_q", [0, Fraction(1, 3)])
@pytest.mark.parametrize(
    ("inner", "terminals", "diameter"),
    [(5, 3, 3), (5, 3, 4), (5, 3, 5), (5, 3, 6), (3, 4, 3), (2, 5, 3), (3, 5, 2), (1, 6, 2)],
)
def test_the_sweep_gives_the_same_fraction(inner, terminals, diameter, node_q):
    graph, chosen, p = complete(inner, terminals, **THREE)
    question = {"p": p, "diameter": diameter, "node_q": node_q}
    expected = symrel.reliability(graph, chosen, method="sweep", **question)
    assert symrel.reliability(graph, chosen, method="complete", **question) == expected


@pytest.mark.parametrize("values", [THREE, dict.fromkeys(THREE, HALF), THREE | {"q": 0, "q_st": 1}])
@pytest.mark.parametrize(("inner", "terminals"), [(0, 3), (3, 3), (2, 4)])
def test_every_bound_and_none_agree_with_the_sweep(inner, terminals, values):
    graph, chosen, p = complete(inner, terminals, **values)
    for diameter in None, *range(6):
        expected = symrel.reliability(graph, chosen, p=p, diameter=diameter, method="sweep")
        assert complete_reliability(inner, diameter, terminals=terminals, **values) == expected
        rounded = complete_unreliability(inner, diameter, terminals=terminals, ring="float", **values)
        assert rounded == pytest.approx(float(1 - expected), rel=1e-13)


@pytest.mark.parametrize(
    ("n", "terminals", "diameter", "q", "expected"),
    [
        (6, 3, 3, 0.5, 1 - 14115 / 16384),
        (30, 3, 3, 0.9, 0.668646061330413),
        (30, 3, 4, 0.9, 0.384719601308040),
        (30, 3, 5, 0.9, 0.240063215200160),
        (60, 3, 7, 0.9, 0.00606421711436300),
        (20, 4, 3, 0.75, 0.112677458546),
    ],
)
def test_values_from_other_programs(n, terminals, diameter, q, expected):
    found = symrel.unreliability(nx.complete_graph(n), range(terminals), diameter=diameter, q=q)
    assert found == pytest.approx(expected, rel=1e-11)


def test_all_terminals_of_k7_count_the_stars():
    """OEIS A034854: 7 of the spanning trees have a diameter of 2."""
    assert symrel.polynomial(nx.complete_graph(7), diameter=2, method="complete").smallest_paths == (6, 7)


@pytest.mark.parametrize("q", [0.01, 0.9, 0.9999])
@pytest.mark.parametrize(("terminals", "diameter"), [(3, 4), (3, 7), (4, 3), (6, 2)])
def test_floats_keep_the_digits_of_both_r_and_u(terminals, diameter, q):
    for function in complete_reliability, complete_unreliability:
        exact = function(9, diameter, terminals=terminals, q=q, ring="exact")
        assert function(9, diameter, terminals=terminals, q=q) == pytest.approx(
            float(exact), rel=1e-12, abs=0
        )


def test_many_digits_stay_many():
    exact = complete_unreliability(6, 2, terminals=6, q=Fraction(15, 16))
    with mpmath.workdps(40):
        found = complete_unreliability(6, 2, terminals=6, q=mpmath.mpf(15) / 16)
        assert abs(found * int(exact.denominator) / int(exact.numerator) - 1) < 1e-39


@pytest.mark.parametrize(("terminals", "diameter"), [(3, 4), (4, 3), (5, 2)])
def test_the_multinomial_takes_the_exact_values(terminals, diameter):
    symbols = {name: sympy.Symbol(name) for name in THREE}
    multinomial = complete_reliability(4, diameter, terminals=terminals, **symbols)
    value = multinomial.xreplace({symbols[name]: sympy.Rational(q) for name, q in THREE.items()})
    assert Fraction(str(value)) == complete_reliability(4, diameter, terminals=terminals, **THREE)


@pytest.mark.parametrize(("terminals", "diameter"), [(3, 4), (4, 3), (7, 2)])
def test_the_planner_finds_the_method_whatever_the_names(terminals, diameter):
    chosen = [17, 3, 11, 5, 0, 8, 2][:terminals]
    assert symrel.plan(nx.complete_graph(20), chosen, diameter=diameter, p=HALF).method == "complete"


@pytest.mark.parametrize(("terminals", "diameter"), [(3, 4), (4, 3), (4, 2)])
def test_importance_is_the_difference_that_an_edge_makes(terminals, diameter):
    graph, chosen = nx.complete_graph(11 + terminals), range(terminals)
    small = graph.subgraph(range(7))
    question = {"diameter": diameter, "p": Fraction(1, 5), "node_p": Fraction(9, 10)}
    assert symrel.importance(small, chosen, method="complete", **question) == symrel.importance(
        small, chosen, method="sweep", **question
    )
    total = sum(
        row.birnbaum for row in symrel.importance(graph, chosen, diameter=diameter, p=0.2).edges.values()
    )
    x = sympy.Symbol("x")
    slope = complete_reliability(11, diameter, terminals=terminals, p=x).diff(x).subs(x, sympy.Rational(1, 5))
    assert total == pytest.approx(float(slope), rel=1e-11)


def test_a_link_of_two_edges_is_no_twin_of_a_single_edge_for_importance():
    graph = nx.complete_graph(6, nx.MultiGraph)
    nx.set_edge_attributes(graph, HALF**2, "q")
    graph.add_edges_from([(0, 4, 0), (0, 4, 1)], q=HALF)
    question = {"diameter": 3, "q": "q"}
    assert symrel.plan(graph, [0, 1, 2], **question).method == "complete"
    assert symrel.importance(graph, [0, 1, 2], **question) == symrel.importance(
        graph, [0, 1, 2], method="sweep", **question
    )


def test_a_model_takes_an_array():
    model, points = symrel.compile(nx.complete_graph(14), [0, 1, 2], diameter=4), np.array([1e-4, 0.3, 0.99])
    expected = [complete_reliability(11, 4, terminals=3, p=p) for p in points.tolist()]
    assert model.reliability(p=points) == pytest.approx(expected, rel=1e-12, abs=0)


def test_one_odd_edge_is_noticed_wherever_it_is():
    graph, chosen, p = complete(2, 3, **THREE)
    for edge in set(itertools.combinations(range(5), 2)) - {(3, 4)}:
        with pytest.raises(InputError, match="three classes"):
            symrel.reliability(graph, chosen, p=p | {edge: HALF}, diameter=3, method="complete")


@pytest.mark.parametrize(
    ("inner", "keywords", "message"),
    [
        (5, {"terminals": 3, "q_t": 0.5}, "q_t is for two terminals"),
        (5, {"terminals": 3, "p_t": 0.5}, "give p_st"),
        (5, {"terminals": 1}, "terminals is 1"),
        (5, {"terminals": [0, 1, 2]}, "whole number"),
        (26, {"terminals": 4}, "out of reach"),
        (sympy.Symbol("n"), {"terminals": 3}, "only two terminals"),
    ],
)
def test_bad_input_is_named(inner, keywords, message):
    with pytest.raises(InputError, match=message):
        complete_reliability(inner, 4, q=0.5, **keywords)


@pytest.mark.parametrize(("inner", "terminals", "diameter"), [(900, 3, 6), (900, 4, 3), (9, 6, 3), (9, 8, 2)])
def test_the_time_limit_holds(inner, terminals, diameter):
    with pytest.raises(LimitError):
        complete_reliability(inner, diameter, terminals=terminals, q=0.9, timeout=0.1)


@pytest.mark.parametrize(("terminals", "diameter"), [(3, 3), (3, 4), (4, 3), (7, 2)])
def test_a_tiny_reliability_keeps_its_digits_in_mpmath(terminals, diameter):
    exact = complete_reliability(5, diameter, terminals=terminals, p=Fraction(1, 2**100))
    found = complete_reliability(5, diameter, terminals=terminals, p=mpmath.mpf(2) ** -100)
    assert float(found * int(exact.denominator) / int(exact.numerator)) == pytest.approx(1, rel=1e-14)


@pytest.mark.parametrize("diameter", [2, 3, 4])
@pytest.mark.parametrize("q", [0.3, mpmath.mpf("0.3")])
def test_terminals_without_a_working_edge_are_never_joined(q, diameter):
    assert complete_reliability(5, diameter, terminals=3, q=q, q_s=1, q_st=1) == 0
