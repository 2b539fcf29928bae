import math
from fractions import Fraction

import mpmath
import networkx as nx
import pytest
import sympy

import symrel
from symrel import InputError, LimitError, catalog, complete_reliability, complete_unreliability
from symrel.complete import complete_b_reliability, complete_b_unreliability
from tests.dense_cases import assert_right_in_every_ring, varied
from tests.strategies import Case, Residues

HALF = Fraction(1, 2)
FOUR = {"q": HALF, "q_s": Fraction(2, 7), "q_t": Fraction(1, 3), "q_st": Fraction(9, 10)}
a, b, c, q = sympy.symbols("q_st q_s q_t q")
SYMBOLS = {"q": q, "q_s": b, "q_t": c, "q_st": a}


def case_of(graph, diameter):
    p = {(u, v): 1 - fails for u, v, fails in graph.edges(data="q")}
    return Case(graph, graph.graph["terminals"], {"p": p, "diameter": diameter})


@pytest.mark.parametrize("diameter", [0, 1, 2, 3, 4, None])
@pytest.mark.parametrize("inner", range(4))
def test_g_a_agrees_with_enumeration(inner, diameter):
    case = case_of(catalog.complete_a(inner, **FOUR), diameter)
    assert_right_in_every_ring(case, "complete")
    expected = case.expected()
    assert complete_reliability(inner, diameter, **FOUR) == expected
    assert complete_unreliability(inner, diameter, ring="float", **FOUR) == pytest.approx(float(1 - expected))
    residue = complete_reliability(inner, diameter, ring=Residues(), **FOUR)
    assert residue.value == Residues().convert(expected).value


@pytest.mark.parametrize("merged", [0, 1, 3])
@pytest.mark.parametrize("diameter", [1, 2, 3])
def test_g_b_agrees_with_enumeration(merged, diameter):
    values = {"q": Fraction(2, 3), "q_t": Fraction(4, 5)}
    expected = case_of(catalog.complete_b(3, merged, **values), diameter).expected()
    assert complete_b_reliability(3, merged, diameter, **values) == expected
    assert complete_b_unreliability(3, merged, diameter, **values) == 1 - expected


@pytest.mark.parametrize("values", [FOUR, FOUR | {"q": 1}, FOUR | {"q": 0}, FOUR | {"q_s": 0, "q_st": 1}])
@pytest.mark.parametrize("diameter", range(3, 11))
def test_the_recurrence_backward_equals_the_chain_forward(values, diameter):
    graph = catalog.complete_a(9, **values)
    expected = symrel.reliability(graph, [0, 10], diameter=diameter, q="q", method="layers")
    assert complete_reliability(9, diameter, **values) == expected


@pytest.mark.parametrize(
    ("inner", "diameter", "expected"),
    [
        (1, 5, a * (b + c - b * c)),
        (2, 2, a * (b + c - b * c) ** 2),
        (2, 3, a * (b**2 + c**2 - b**2 * c**2 + 2 * q * b * c * (1 - b) * (1 - c))),
    ],
)
def test_small_multinomials_are_those_worked_by_hand(inner, diameter, expected):
    assert complete_unreliability(inner, diameter, **SYMBOLS) == sympy.expand(expected)


@pytest.mark.parametrize("diameter", [1, 2, 3, 4])
@pytest.mark.parametrize("inner", range(4))
def test_factoring_gives_the_same_multinomial(inner, diameter):
    graph = catalog.complete_a(inner, **SYMBOLS)
    factored = symrel.reliability(graph, [0, inner + 1], diameter=diameter, q="q", method="factoring")
    assert factored == complete_reliability(inner, diameter, **SYMBOLS)


def test_the_multinomial_of_ten_inner_vertices_takes_the_exact_values():
    multinomial = complete_reliability(10, 5, **SYMBOLS)
    values = {SYMBOLS[name]: sympy.Rational(value) for name, value in FOUR.items()}
    assert Fraction(str(multinomial.xreplace(values))) == complete_reliability(10, 5, **FOUR)


def test_k10_has_the_published_fractions():
    assert complete_unreliability(8, 2, q=HALF) == Fraction(6561, 131072)
    assert complete_unreliability(8, 5, q=HALF) == Fraction(1111599427, 2**38)


@pytest.mark.parametrize("ring", ["float", "exact"])
@pytest.mark.parametrize(
    ("n", "diameter", "expected"),
    [
        (30, 2, 1.58739635706680e-4),
        (30, 3, 3.74940670539353e-9),
        (30, 5, 3.72529068010123e-9),
        (60, 2, 2.83480559373256e-8),
        (60, 3, 3.46945456342960e-18),
        (60, 5, 3.46944695195361e-18),
    ],
)
def test_k30_and_k60_have_the_published_values(n, diameter, expected, ring):
    found = complete_unreliability(n - 2, diameter, q=0.5, ring=ring)
    assert float(found) == pytest.approx(expected, rel=1e-13, abs=0)


@pytest.mark.parametrize(("inner", "diameter", "fails"), [(60, 30, 0.5), (40, 12, 0.95), (30, 6, 1e-8)])
def test_floats_have_the_digits_of_the_exact_value(inner, diameter, fails):
    for function in complete_reliability, complete_unreliability:
        exact = float(function(inner, diameter, q=fails, ring="exact"))
        assert function(inner, diameter, q=fails) == pytest.approx(exact, rel=1e-12, abs=0)


def test_a_thousand_inner_vertices_neither_overflow_nor_lose_digits():
    # At D = 3 the recurrence is one sum, over the k neighbours of s.
    with mpmath.workdps(40):
        n, x = 1000, mpmath.mpf(99) / 100
        terms = (
            math.comb(n, k) * (1 - x) ** k * x ** (n - k) * x**k * (x**k + (1 - x**k) * x) ** (n - k)
            for k in range(n + 1)
        )
        expected = float(x * mpmath.fsum(terms))
    assert complete_unreliability(n, 3, q=0.99) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("fails", [0.5, HALF, q])
@pytest.mark.parametrize(("n", "diameter"), [(8, 3), (12, 5), (12, None), (30, 4)])
def test_auto_recognises_g_a(n, diameter, fails):
    assert symrel.plan(nx.complete_graph(n), [3, 1], diameter=diameter, q=fails).method == "complete"


@pytest.mark.parametrize(
    ("graph", "terminals", "keywords", "reason"),
    [
        (nx.petersen_graph(), [0, 1], {"p": 0.5}, "four classes"),
        (nx.complete_graph(5), [0, 1], {"p": varied(nx.complete_graph(5))}, "four classes"),
        (nx.complete_graph(7), None, {"p": 0.5}, "up to 6 within 3 hops"),
        (nx.complete_graph(5), [0, 1, 2], {"p": 0.5, "source": 0}, "no source"),
        (nx.wheel_graph(6), [0, 1, 2], {"p": 0.5}, "three classes"),
        (nx.complete_graph(5), [0, 1], {"p": 0.5, "node_p": 0.5}, "cannot fail"),
    ],
)
def test_a_refusal_gives_the_reason(graph, terminals, keywords, reason):
    with pytest.raises(InputError, match=reason):
        symrel.reliability(graph, terminals, diameter=3, method="complete", **keywords)


@pytest.mark.parametrize(
    ("inner", "diameter", "values", "message"),
    [
        (-1, 3, {"q": 0.5}, "inner is -1"),
        (2.5, 3, {"q": 0.5}, "inner is 2.5"),
        (10**12, 3, {"q": 0.5}, "1,000,000"),
        (3, -1, {"q": 0.5}, "diameter is -1"),
        (3, 3, {"q": None}, "q is None"),
        (3, 3, {"q": 0.5, "q_t": 2}, "q_t is 2"),
        (3, 3, {"q": math.nan}, "q is nan"),
        (3, 3, {"q": q, "ring": "exact"}, "cannot hold"),
    ],
)
def test_bad_input_is_named(inner, diameter, values, message):
    with pytest.raises(InputError, match=message):
        complete_reliability(inner, diameter, **values)


@pytest.mark.parametrize("fails", [0.99, HALF, q])
def test_the_time_limit_holds_in_every_ring(fails):
    with pytest.raises(LimitError):
        complete_reliability(3000, 20, q=fails, timeout=0.1)


def test_each_class_may_be_given_by_its_p():
    by_p = {"p" + name[1:]: 1 - value for name, value in FOUR.items()}
    expected = complete_reliability(5, 3, **FOUR)
    assert complete_reliability(5, 3, **by_p) == 1 - complete_unreliability(5, 3, **by_p) == expected
    assert complete_reliability(5, 3, p=Fraction(1, 3)) == complete_reliability(5, 3, q=Fraction(2, 3))
    assert complete_b_reliability(4, 2, 3, p=HALF, p_t=0) == complete_b_reliability(4, 2, 3, q=HALF, q_t=1)
    with pytest.raises(InputError, match="Both p_s and q_s"):
        complete_reliability(5, 3, q=HALF, p_s=HALF, q_s=HALF)


@pytest.mark.parametrize("diameter", [3, 5, None])
def test_the_polynomial_in_p_is_that_in_q(diameter):
    p = sympy.Symbol("p")
    assert (
        complete_reliability(6, diameter, p=p)
        == complete_reliability(6, diameter, q=q).subs(q, 1 - p).expand()
    )


@pytest.mark.parametrize("diameter", range(6))
def test_the_formula_for_every_size_takes_the_values_of_each(diameter):
    n = sympy.Symbol("n")
    formula = complete_unreliability(n, diameter, **SYMBOLS)
    assert len(formula.atoms(sympy.Sum)) == max(diameter - 2, 0)
    assert complete_reliability(n, diameter, **SYMBOLS) == 1 - formula
    values = {SYMBOLS[name]: sympy.Rational(value) for name, value in FOUR.items()}
    for inner in 0, 1, 4:
        found = formula.subs(values).subs(n, inner).doit()
        assert Fraction(str(found)) == complete_unreliability(inner, diameter, **FOUR)
    assert float(formula.subs(n, 4).subs(values)) == pytest.approx(float(found), rel=1e-13)


def test_the_formula_keeps_its_indices_apart_from_the_callers_symbols():
    k = sympy.Symbol("k_1", integer=True, nonnegative=True)
    assert complete_unreliability(k, 3, q=HALF).subs(k, 4).doit() == 1 - sympy.Rational(3741, 4096)


@pytest.mark.parametrize(
    ("diameter", "ring", "message"), [(None, None, "Give a diameter"), (3, "float", "ring")]
)
def test_a_formula_needs_a_bound_and_no_ring(diameter, ring, message):
    with pytest.raises(InputError, match=message):
        complete_unreliability(sympy.Symbol("n"), diameter, q=HALF, ring=ring)


@pytest.mark.parametrize("diameter", [2, 3, None])
def test_a_fraction_too_long_for_the_timeout_is_refused_by_its_size(diameter):
    with pytest.raises(LimitError, match="digits"):
        complete_reliability(999998, diameter, q=Fraction(123456789, 10**9), timeout=0.5)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("terminals", [[0, 1, 2], None])
@pytest.mark.parametrize("at_source", [HALF, Fraction(2, 7)])
def test_gilberts_recurrence_agrees_with_enumeration(directed, terminals, at_source):
    graph = nx.complete_graph(4, nx.DiGraph) if directed else nx.complete_graph(5)
    graph.remove_edges_from([(v, 0) for v in graph] if directed else [])
    p = {edge: at_source if edge[0] == 0 else HALF for edge in graph.edges}
    assert_right_in_every_ring(Case(graph, terminals, {"p": p, "source": 0}), "complete")


def test_the_polynomial_of_a_complete_graph_counts_trees_and_connected_graphs():
    """Cayley's formula, and the six-vertex row of OEIS A062734."""
    assert symrel.polynomial(nx.complete_graph(30), method="complete").counts[28:30] == (0, 30**28)
    counts = symrel.polynomial(nx.complete_graph(6), method="complete").counts
    assert counts[5:] == (1296, 3660, 5700, 6165, 4945, 2997, 1365, 455, 105, 15, 1)


def test_a_graph_that_lacks_an_edge_is_not_taken_for_complete():
    graph = nx.complete_graph(5)
    graph.remove_edge(3, 4)
    with pytest.raises(InputError, match="complete graph"):
        symrel.reliability(graph, p=HALF, method="complete")
