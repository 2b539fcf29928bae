import itertools
import math
import pickle
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import sympy
from gmpy2 import mpq
from hypothesis import given, settings

import symrel
from symrel import InputError, LimitError, Polynomial
from symrel.analysis.polynomials.forms import FORMS, rebased
from tests import oracle
from tests.strategies import Residues, cases

P = sympy.Symbol("p")
SHAPES = {"directed", "source", "length", "many"}
BRIDGE = Polynomial([0, 0, 2, 8, 5, 1])  # Wheatstone's, between its ends


def shape(case):
    return {key: value for key, value in case.keywords.items() if key != "p"}


@settings(max_examples=120)
@given(cases(SHAPES, max_edges=7))
def test_counts_are_those_of_the_enumeration(case):
    edges = oracle.edge_names(case.graph)
    expected = tuple(
        sum(
            oracle.works(case.graph, case.terminals, up, **shape(case))
            for up in itertools.combinations(edges, k)
        )
        for k in range(len(edges) + 1)
    )
    assert symrel.polynomial(case.graph, case.terminals, **shape(case)).counts == expected


@settings(max_examples=80)
@given(cases(SHAPES))
def test_counts_of_failing_vertices_are_those_of_the_enumeration(case):
    graph, edges = case.graph, oracle.edge_names(case.graph)
    expected = tuple(
        sum(
            oracle.works(graph, case.terminals, edges, down, **shape(case))
            for down in itertools.combinations(graph, k)
        )
        for k in range(len(graph), -1, -1)
    )
    assert symrel.polynomial(graph, case.terminals, failing="nodes", **shape(case)).counts == expected


def test_loops_and_irrelevant_edges_are_counted():
    assert symrel.polynomial(nx.Graph(["st", "ss", "tx"]), ["s", "t"]).counts == (0, 1, 2, 1)


def test_a_graph_without_edges_has_one_count():
    assert symrel.polynomial(nx.empty_graph(1)).counts == (1,)
    assert symrel.polynomial(nx.empty_graph(2))(0.5) == 0


def test_the_three_forms_are_one_polynomial():
    q = sympy.Symbol("q")
    assert BRIDGE.as_expr() == 2 * P**2 + 2 * P**3 - 5 * P**4 + 2 * P**5
    assert BRIDGE.as_expr(form="failure") == 1 - 2 * q**2 - 2 * q**3 + 5 * q**4 - 2 * q**5
    assert BRIDGE.as_expr(form="binomial").expand() == BRIDGE.as_expr() == BRIDGE(P)
    assert BRIDGE(q=q) == BRIDGE.as_expr(form="failure") == 1 - BRIDGE.unreliability(q=q)


@pytest.mark.parametrize("form", FORMS)
def test_the_text_is_the_expression(form):
    assert (sympy.parse_expr(BRIDGE.text(form, "x")) - BRIDGE.as_expr("x", form)).expand() == 0


def test_the_h_vector_comes_from_the_tutte_polynomial():
    """For all terminals, H_k is the coefficient of y^(m-n+1-k) in T(1, y)."""
    graph, (x, y) = nx.wheel_graph(5), sympy.symbols("x y")
    tutte = sympy.Poly(nx.tutte_polynomial(graph).subs(x, 1), y)
    assert symrel.polynomial(graph).coefficients("h") == tuple(tutte.all_coeffs())
    assert BRIDGE.coefficients("h") == (1, 2, 1, -2)
    assert Polynomial([0, 0]).coefficients("h") == ()


def test_it_converts_to_sympy_by_itself():
    edge, bridge = Polynomial([0, 1]), BRIDGE.as_expr()
    assert sympy.factor(BRIDGE - edge) == P * (P - 1) * (2 * P - 1) * (P**2 - P - 1)
    assert sympy.factor(BRIDGE) == sympy.factor(bridge)
    assert (BRIDGE * edge, BRIDGE**2) == ((bridge * P).expand(), (bridge**2).expand())
    assert (1 - BRIDGE, -BRIDGE, BRIDGE + Fraction(1, 2)) == (1 - bridge, -bridge, bridge + sympy.S.Half)
    assert (BRIDGE / edge, 1 / edge, P - edge) == (bridge / P, 1 / P, 0)
    assert sympy.diff(BRIDGE, P) == bridge.diff(P)
    assert BRIDGE(BRIDGE) == bridge.subs(P, bridge).expand()
    assert sympy.latex(BRIDGE) == BRIDGE.latex()
    with pytest.raises(TypeError):
        BRIDGE + "p"


def test_a_long_polynomial_breaks_into_lines():
    grid = symrel.polynomial(nx.grid_2d_graph(5, 5))
    opening, *lines, closing = grid.latex().splitlines()
    assert (opening, closing) == (r"\begin{aligned}", r"\end{aligned}")
    assert " ".join(line.strip("&\\ ") for line in lines) == grid.latex(width=None)


def test_the_time_limit_holds_for_crossings():
    first = Polynomial([math.comb(900, k) * (k > 400) for k in range(901)])
    with pytest.raises(LimitError, match=r"time limit of 0\.2 s"):
        first.crossings(Polynomial([0, 1]), timeout=0.2)


def test_latex_keeps_a_name_as_text():
    triangle = Polynomial([0, 0, 3, 1])
    assert triangle._repr_latex_() == "$3 p^{2} - 2 p^{3}$"
    assert triangle.latex("binomial", "lambda") == r"3 \lambda^{2} (1 - \lambda) + \lambda^{3}"
    assert Polynomial([0, 1]).latex(symbol="$x_$") == r"\mathrm{\$x\_\$}"
    assert Polynomial([0, 1]).as_expr("E") == sympy.Symbol("E")


def test_it_is_evaluated_in_every_ring():
    exact = mpq(97848, 10**5)
    assert BRIDGE(Fraction(9, 10)) == BRIDGE(0.9, ring="exact") == exact
    assert BRIDGE(0.9) == pytest.approx(float(exact), rel=1e-15)
    assert BRIDGE(Fraction(9, 10), ring=Residues()).value == Residues().convert(Fraction(97848, 10**5)).value
    assert BRIDGE(np.array([[0, 0.1], [0.9, 1]])) == pytest.approx(np.array([[0, 0.02152], [0.97848, 1]]))
    assert BRIDGE(1 - sympy.sqrt(2) / 2) == BRIDGE.as_expr(1 - sympy.sqrt(2) / 2).expand()


def test_a_tiny_unreliability_keeps_its_digits():
    expected = pytest.approx(2.000000002e-18, rel=1e-14, abs=0)
    assert BRIDGE.unreliability(q=1e-9) == BRIDGE.unreliability(0.999999999) == expected
    assert BRIDGE.unreliability(q=np.array([1e-9]))[0] == expected


def test_counts_beyond_the_range_of_floats_are_evaluated():
    parallel = Polynomial([0] + [math.comb(1200, k) for k in range(1, 1201)])
    expected = 1 - 0.999**1200
    assert parallel(0.001) == pytest.approx(expected)
    assert parallel(np.array([0.001, 0.5])) == pytest.approx([expected, 1])


def test_smallest_paths_and_cuts():
    assert (BRIDGE.smallest_paths, BRIDGE.smallest_cuts) == ((2, 2), (2, 2))
    assert symrel.polynomial(nx.petersen_graph()).smallest_cuts == (3, 10)
    assert Polynomial([0, 0]).smallest_paths is Polynomial([1, 1]).smallest_cuts is None


def test_the_signature_and_mean_life_are_the_textbooks():
    assert BRIDGE.signature() == (0, mpq(1, 5), mpq(3, 5), mpq(1, 5), 0)
    assert Polynomial([0, 0, 2, 1]).signature() == (mpq(1, 3), mpq(2, 3), 0)
    rate = sympy.Symbol("lambda")
    assert (BRIDGE.mttf(2), BRIDGE.mttf(rate)) == (mpq(49, 120), 49 / (60 * rate))
    assert BRIDGE.mttf(0.001) == 49000 / 60
    assert Polynomial([1, 1]).mttf() == math.inf


def with_gap(gap):
    """Two polynomials whose difference is `gap`, a polynomial in p."""
    counts = rebased([*map(int, sympy.Poly(gap, P).all_coeffs()[::-1])], +1)
    padding = [0] * 20  # a factor p^20 (1 - p)^20, which makes room for the counts
    return (Polynomial([*padding, *(max(sign * c, 0) for c in counts), *padding]) for sign in (1, -1))


def test_touching_is_told_from_crossing():
    first, second = with_gap((2 * P - 1) ** 2 * (3 * P - 1) * (4 * P - 3) ** 3 * (P - 2))
    assert first.crossings(second) == [sympy.Rational(1, 3), sympy.Rational(3, 4)]
    assert first.touchings(second) == [sympy.Rational(1, 2)]
    assert first.crossings(first) == first.touchings(first) == []


def test_a_crossing_without_radicals_is_still_exact():
    first, second = with_gap(P**5 + 3 * P - 1)
    (point,) = first.crossings(second)
    assert sympy.minimal_polynomial(point, P) == P**5 + 3 * P - 1


def test_polynomials_of_different_sizes_cross():
    assert BRIDGE.crossings(Polynomial([0, 1])) == [sympy.Rational(1, 2)]


def test_it_pickles_and_plots():
    assert pickle.loads(pickle.dumps(BRIDGE)) == BRIDGE
    x, y = BRIDGE.plot().lines[0].get_data()
    assert y == pytest.approx(BRIDGE(x))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: symrel.polynomial(nx.path_graph(2), failing="node"), "Did you mean 'nodes'"),
        (lambda: BRIDGE(complex("nan")), "p is not finite"),
        (lambda: BRIDGE(q=sympy.oo), "q is oo, not a finite number"),
        (lambda: BRIDGE.roots(digits=0), "digits is 0"),
        (lambda: BRIDGE.latex(width=3), "width is 3"),
        (lambda: BRIDGE(), "Give p or q"),
        (lambda: BRIDGE(q=np.array([0.5, np.nan])), r"q holds nan at \[1\]"),
        (lambda: BRIDGE.text("powers"), "Did you mean 'power'"),
        (lambda: BRIDGE.mttf(0), "rate is 0"),
        (lambda: BRIDGE.crossings(P), "other is a Symbol"),
        (lambda: Polynomial([0, 3, 1]), r"counts\[1\] is 3"),
        (lambda: Polynomial([0, 0]).signature(), "never works"),
        (lambda: Polynomial([0, 0]).roots(), "never works"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_time_limit_holds():
    with pytest.raises(LimitError, match="time limit"):
        symrel.polynomial(nx.grid_2d_graph(14, 14), timeout=0.05)


def test_neither_sympy_nor_numpy_is_loaded():
    script = (
        "import sys, networkx, symrel; r = symrel.polynomial(networkx.petersen_graph());"
        "r(0.9), r.latex(), r.mttf(), r.signature(), symrel.importance(networkx.cycle_graph(4), p=0.9);"
        "print({'sympy', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize(("terminals", "diameter"), [(None, None), ([0, 1], 3), ([0, 1, 2], 2), ([0, 1], 0)])
def test_a_dense_graph_has_the_counts_of_its_diagram(terminals, diameter):
    graph = nx.MultiGraph([*nx.gnm_random_graph(8, 20, seed=1).edges, (0, 0), (2, 3), (2, 3), (3, 8)])
    swept = symrel.compile(graph, terminals, diameter=diameter).polynomial()
    assert symrel.polynomial(graph, terminals, diameter=diameter) == swept


def test_a_complete_graph_too_wide_to_sweep_has_cayleys_trees():
    assert symrel.polynomial(nx.complete_graph(16), timeout=20).smallest_paths == (15, 16**14)


@pytest.mark.parametrize("terminals", [None, [0], [0, 1], [0, 3], [0, 1, 2]])
@pytest.mark.parametrize("source", [None, [1], [0, 2]])
@pytest.mark.parametrize("graph", [nx.path_graph(4), nx.diamond_graph(), nx.complete_graph(4)])
def test_a_signature_is_given_exactly_if_no_failure_can_mend_the_network(graph, source, terminals):
    def works(down):
        return oracle.works(graph, terminals, graph.edges, down, source=source, survivors=True)

    histories = [[works(order[:i]) for i in range(5)] for order in itertools.permutations(graph)]
    found = symrel.polynomial(graph, terminals, source=source, failing="nodes", survivors=True)
    if all(history == sorted(history, reverse=True) for history in histories):
        fatal = [history.index(False) for history in histories]
        assert found.signature() == tuple(Fraction(fatal.count(i), 24) for i in range(1, 5))
    else:
        for refused in found.signature, pickle.loads(pickle.dumps(found)).mttf:
            with pytest.raises(InputError, match="monotone"):
                refused()


def test_counts_that_no_monotone_network_has_get_no_signature():
    with pytest.raises(InputError, match="monotone"):
        Polynomial([0, 3, 2, 1]).signature()


def test_perfect_terminals_are_no_parts():
    found = symrel.polynomial(nx.cycle_graph(5), [0, 2], failing="nodes", perfect_terminals=True)
    assert (found.counts, found.signature()) == ((0, 1, 3, 1), (0, Fraction(2, 3), Fraction(1, 3)))
    fed = symrel.polynomial(nx.path_graph(5), [2], source=[0, 4], failing="nodes", perfect_terminals=True)
    assert fed.counts == (0, 2, 1)
    with pytest.raises(InputError, match="Name the terminals"):
        symrel.polynomial(nx.path_graph(5), failing="nodes", perfect_terminals=True)


@pytest.mark.parametrize("outer", [BRIDGE, Polynomial([1]), Polynomial([1, 0]), Polynomial([0, 0])])
@pytest.mark.parametrize(
    "inner", [BRIDGE, Polynomial([0]), Polynomial([1]), Polynomial([1, 2, 1]), Polynomial([1, 0])]
)
def test_a_composition_is_sympys_substitution(outer, inner):
    expression = outer.as_expr(inner.as_expr())
    assert outer.compose(inner) == Polynomial.from_expr(expression, outer.size * inner.size)


def test_an_expression_in_any_symbol_and_any_shape_gives_the_counts():
    x = sympy.Symbol("x")
    for expression in BRIDGE.as_expr(x), BRIDGE.as_expr(form="h"), sympy.Poly(BRIDGE.as_expr()), BRIDGE:
        assert Polynomial.from_expr(expression) == BRIDGE
    assert Polynomial.from_expr((x**2 - x**3) / (1 - x)).counts == (0, 0, 1)
    assert Polynomial.from_expr(3 * x * (1 - x)).counts == (0, 3, 3, 0)  # its degree is too small a size


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Polynomial(P**2), "from_expr"),
        (lambda: BRIDGE.compose(P**2), "from_expr"),
        (lambda: Polynomial.from_expr("p"), "sympy expression"),
        (lambda: Polynomial.from_expr(sympy.exp(P)), "not a polynomial"),
        (lambda: Polynomial.from_expr(P * sympy.Symbol("r")), "p, r"),
        (lambda: Polynomial.from_expr(P / 2), "coefficient 1/2"),
        (lambda: Polynomial.from_expr(P - 1), "negative"),
        (lambda: Polynomial.from_expr(P**2, 1), "the degree, 2"),
    ],
)
def test_what_is_no_reliability_polynomial_is_refused_with_the_way_on(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def test_a_notebook_shows_the_first_and_last_terms_of_a_long_polynomial():
    long = symrel.polynomial(nx.complete_graph(30))
    shown = long._repr_latex_()
    assert len(shown) < 1000
    assert all(part in shown for part in (f"{30**28} p^{{29}}", r"\cdots", "p^{435}"))
    assert r"\cdots" not in long.latex() + BRIDGE._repr_latex_()
