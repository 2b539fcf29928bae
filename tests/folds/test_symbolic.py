import re
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel
from symrel import LimitError
from symrel.folds import evaluate
from tests import oracle
from tests.strategies import cases

E, N, LAMBDA = sympy.symbols("E N lambda")
EXPRESSIONS = [E, N, 1 - LAMBDA, E * N, (E + 2 * N) / 3, 2 * E - E**2, 0.25 * LAMBDA**3, 1, 0, Fraction(2, 7)]
POINT = {E: sympy.Rational(2, 3), N: sympy.Rational(5, 7), LAMBDA: sympy.Rational(3, 11)}


def grid(rows, columns):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns))


def own_symbols(graph):
    return {edge: sympy.Symbol(f"p{i}") for i, edge in enumerate(graph.edges)}


def at_point(expression):
    return Fraction(str(sympy.nsimplify(expression, rational=True).xreplace(POINT)))


@pytest.mark.parametrize("dense", [True, False])
@settings(max_examples=40)
@given(case=cases(max_edges=6), rng=st.randoms(use_true_random=True))
def test_both_representations_agree_with_the_enumeration(monkeypatch, dense, case, rng):
    monkeypatch.setattr(evaluate, "_residues_are_quicker", lambda *_: dense)
    p = {edge: rng.choice(EXPRESSIONS) for edge in case.keywords["p"]}
    numbers = {edge: at_point(value) for edge, value in p.items()}
    expected = oracle.reliability(case.graph, case.terminals, **case.keywords | {"p": numbers})
    model = symrel.compile(case.graph, case.terminals, **case.keywords | {"p": p}, ring="symbolic")
    works = model.reliability()
    assert works == works.expand() == 1 - model.unreliability() == model.importance().reliability
    assert at_point(works) == expected


def test_four_classes_on_a_grid_reduce_to_the_polynomial():
    graph, symbols = grid(4, 4), sympy.symbols("a b c d")
    p = {edge: symbols[i % 4] for i, edge in enumerate(graph.edges)}
    result = symrel.reliability(graph, [0, 15], diameter=8, p=p)
    merged = result.xreplace(dict.fromkeys(symbols, symbols[0]))
    assert merged == symrel.polynomial(graph, [0, 15], diameter=8).as_expr(symbols[0])


def test_many_symbols_are_no_obstacle_while_terms_are_few():
    graph = nx.cycle_graph(120)
    p = own_symbols(graph)
    assert len(symrel.compile(graph, [0, 60]).reliability(p=p).args) == 3


def test_high_powers_are_no_obstacle():
    graph = grid(3, 3)
    assert symrel.compile(graph).reliability(p=E**100_000) == symrel.polynomial(graph).as_expr(E**100_000)


def test_a_result_too_large_is_refused_with_about_its_size():
    """With a symbol for each edge, every connected spanning subgraph is a term (OEIS A359992)."""
    graph = grid(6, 6)
    with pytest.raises(LimitError, match="terms in 60 symbols") as refusal:
        symrel.compile(graph).reliability(p=own_symbols(graph), timeout=20)
    assert 0.25 < float(re.search(r"about (\S+) terms", str(refusal.value))[1]) / 2692324030864335 < 4


@pytest.mark.parametrize(
    ("limit", "message"), [({"timeout": 0.1}, "time limit"), ({"max_memory": 5e6}, "terms")]
)
def test_the_limits_hold(limit, message):
    graph = grid(4, 4)
    with pytest.raises(LimitError, match=message):
        symrel.compile(graph).reliability(p=own_symbols(graph), **limit)
