import math
import random
from array import array
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from multiprocessing import get_context

import gmpy2
import networkx as nx
import pytest
import sympy
from gmpy2 import mpz
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import symrel
from symrel.folds import evaluate, passes, recording, residues
from symrel.folds.diagram import Diagram, Layer
from symrel.folds.terms import Weight, total_degrees
from symrel.kernel.folds import residues as kernel
from symrel.rings.remainders import primes_below
from symrel.runtime.budget import Budget, Cancelled
from tests import oracle
from tests.strategies import EVERYTHING, cases

FIRST_PRIME, FIRST_SMALL_PRIME = (primes_below(bits, mpz(1), [], Budget())[0] for bits in (50, 31))
POLYNOMIALS, *VARIABLES = sympy.ring("x,y", sympy.QQ)
WEIGHTS = [
    Weight(((((0, 1),), 1),), 1),  # x
    Weight((((), 1), (((0, 1),), -1)), 1),  # 1 - x
    Weight(((((0, 2),), 2), (((0, 4),), -1)), 1),
    Weight((((), 5), (((0, 1), (1, 2)), -(10**20))), 7),
    Weight(((((1, 1),), 1),), 2),
    Weight((((), 99),), 100),
    Weight((((), -3),), 1),
    Weight((((), FIRST_PRIME // 2),), FIRST_PRIME),
    Weight((((), 1),), 1),
    Weight((), 1),
]
IN_ONE_VARIABLE = [
    *(weight for weight in WEIGHTS if 1 not in weight.degrees),
    Weight(((((0, 9),), 1),), 1),
    Weight((((), 3), (((0, 1),), -(10**20)), (((0, 17),), 2)), 7),
    Weight(((((0, 1),), 1),), FIRST_SMALL_PRIME),
    Weight(((((0, 2),), 3), (((0, 35),), -2)), 1),  # it carries more than a whole band
]
CORNERS_OF_7X7 = 1946586793700869420041631  # OEIS A373037


def random_diagram(rng, most_layers):
    """Neither reduced nor trimmed: nodes may be equal, redundant or unreachable."""
    layers, below, avoids_works = [], 2, rng.random() < 0.5  # then the lowest power rises, as in a network
    for part in range(rng.randint(1, most_layers)):
        size = rng.choice([1, 2, 5, 40])
        children = [0, *range(2, below)] if part and avoids_works else range(below)
        down, up = (array("i", [0, 1, *rng.choices(children, k=size)]) for _ in range(2))
        layers.append(Layer(part, down, up))
        below = size + 2
    return Diagram(tuple(reversed(layers)), below - 1)


def polynomial_of(terms, denominator):
    products = (int(c) * math.prod(VARIABLES[v] ** e for v, e in monomial) for monomial, c in terms)
    return sum(products, POLYNOMIALS.zero) / int(denominator)


@pytest.mark.parametrize(
    ("bits", "as_series"), [(0, False), (256, False), (512, False), (0, True), (256, True)]
)
@settings(max_examples=40)
@given(rng=st.randoms(use_true_random=True))
def test_every_vector_width_gives_the_plain_fold(monkeypatch, bits, as_series, rng):
    if bits > passes.vector_bits():
        pytest.skip("this processor has no such vectors")
    diagram = random_diagram(rng, 12 if as_series else 7)
    weights = rng.choices(rng.sample(IN_ONE_VARIABLE if as_series else WEIGHTS, 3), k=len(diagram.layers))
    values = [POLYNOMIALS.zero, POLYNOMIALS.one]
    for layer, weight in zip(reversed(diagram.layers), reversed(weights), strict=True):
        p = polynomial_of(weight.terms, weight.denominator)
        values = [
            (1 - p) * values[down] + p * values[up] for down, up in zip(layer.down, layer.up, strict=True)
        ]
    denominator, variables = (
        math.prod(weight.denominator for weight in weights),
        sorted(total_degrees(weights)),
    )
    with monkeypatch.context() as patch:
        patch.setattr(passes if as_series else kernel, "vector_bits", lambda: bits)
        patch.setattr(passes, "_MOST_SLOTS_FOR_WIDE_BANDS", rng.choice([0, 1000]))
        patch.setattr(passes.Series, "is_quicker", lambda *_: as_series)
        found = residues.totals_by_residues(diagram, weights, mpz(denominator), Budget())
    terms = [(zip(variables, e, strict=True), c) for whole in found.values() for e, c in whole.terms()]
    assert polynomial_of(terms, denominator) == values[diagram.root]


@pytest.mark.parametrize("bits", [48, 49, 50, 98, 99, 100, 1000])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_value_as_large_as_its_bound_is_recovered(bits, sign):
    diagram = Diagram((Layer(0, array("i", [0, 1, 0]), array("i", [0, 1, 1])),), 2)
    for top in 2**bits - 1, 2**bits - 2:
        weight = Weight((((), sign * top),), 2**bits - 1)
        found = residues.totals_by_residues(diagram, [weight], mpz(weight.denominator), Budget())[True, ()]
        assert found.coefficients == [sign * top]


@pytest.mark.parametrize("by_residues", [True, False])
@settings(max_examples=40)
@given(case=cases(EVERYTHING, max_edges=7))
def test_both_folds_of_fractions_agree_with_the_enumeration(monkeypatch, by_residues, case):
    monkeypatch.setattr(evaluate, "_residues_are_quicker", lambda *_: by_residues)
    assert symrel.reliability(case.graph, case.terminals, method="sweep", **case.keywords) == case.expected()


def corner_count(**keywords):
    return sum(symrel.polynomial(nx.grid_2d_graph(7, 7), [(0, 0), (6, 6)], **keywords).counts)


@pytest.mark.parametrize("portable", ["", "1"])
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("as_series", [False, True])
def test_threads_and_the_portable_code_give_the_published_count(monkeypatch, as_series, threads, portable):
    monkeypatch.setenv("SYMREL_PORTABLE", portable)
    monkeypatch.setattr(passes, "_FEWEST_THREADED_STEPS", 0)
    monkeypatch.setattr(passes.Series, "is_quicker", lambda *_: as_series)
    assert corner_count(threads=threads) == CORNERS_OF_7X7


def test_passes_run_on_the_executor():
    class Counting(ThreadPoolExecutor):
        jobs = 0

        def submit(self, function, *arguments):
            self.jobs += function in (passes._values, passes._residues)
            return super().submit(function, *arguments)

    graph, p = nx.grid_2d_graph(7, 7), Fraction(123456789, 10**9)
    with Counting(3) as executor:
        assert corner_count(executor=executor, threads=2) == CORNERS_OF_7X7
        assert executor.jobs == 2
        assert symrel.reliability(graph, p=p, executor=executor, threads=2) == symrel.polynomial(graph)(p)
        assert executor.jobs == 4


def test_passes_run_in_other_processes():
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        assert corner_count(executor=executor, threads=2) == CORNERS_OF_7X7


@pytest.mark.parametrize("name", ["Passes", "SeriesPasses"])
def test_the_passes_check_the_budget(monkeypatch, name):
    kind = getattr(passes, name)

    def cancelled(*arguments):
        budget = Budget()  # which only the compiled passes see
        made = kind(*arguments[:-1], budget)
        budget.cancel()
        return made

    monkeypatch.setattr(passes, name, cancelled)
    monkeypatch.setattr(passes.Series, "is_quicker", lambda *_: name == "SeriesPasses")
    with pytest.raises(Cancelled):
        symrel.polynomial(nx.grid_2d_graph(9, 9), threads=1)


def test_a_long_diagram_of_unequal_fractions_agrees_with_the_plain_fold(monkeypatch):
    graph, rng = nx.grid_2d_graph(4, 30), random.Random(0)
    p = {edge: Fraction(rng.randrange(10**6), 10**6 + rng.randrange(100)) for edge in graph.edges}
    values = set()
    for by_residues in True, False:
        monkeypatch.setattr(evaluate, "_residues_are_quicker", lambda *_, choice=by_residues: choice)
        values.add(symrel.reliability(graph, p=p, method="sweep"))
    assert len(values) == 1


@pytest.mark.parametrize("portable", ["", "1"])
@pytest.mark.parametrize("most_recorded", [0, 20_000, 10**7])
def test_the_tree_gives_the_published_count_recorded_or_not(monkeypatch, most_recorded, portable):
    monkeypatch.setenv("SYMREL_PORTABLE", portable)
    monkeypatch.setattr(recording, "_MOST_TERMS", most_recorded)
    monkeypatch.setattr(passes, "_FEWEST_THREADED_STEPS", -math.inf)
    assert corner_count(method="tree", threads=2) == CORNERS_OF_7X7


@settings(max_examples=40)
@given(case=cases(max_edges=7), in_symbols=st.booleans())
def test_the_tree_in_residues_agrees_with_the_enumeration(monkeypatch, case, in_symbols):
    monkeypatch.setattr(evaluate, "_residues_are_quicker", lambda *_: True)
    graph, x = case.graph, sympy.Symbol("x")
    keywords = {name: value for name, value in case.keywords.items() if name in ("p", "node_p", "risks")}
    assume(not graph.is_directed())
    expected = oracle.reliability(graph, case.terminals, **keywords)
    if in_symbols:
        keywords["p"] = {edge: 2 * x * p for edge, p in keywords["p"].items()}
    found = symrel.reliability(graph, case.terminals, method="tree", **keywords)
    assert Fraction(str(found.subs(x, sympy.Rational(1, 2)) if hasattr(found, "subs") else found)) == expected


@pytest.mark.parametrize("method", ["sweep", "tree"])
def test_the_precision_of_gmpy2_has_no_say_in_an_exact_value(method):
    graph, p = nx.grid_2d_graph(4, 40), sympy.Symbol("p") * sympy.Rational(5, 7)
    expected = symrel.reliability(graph, p=p, method=method)
    with gmpy2.context(precision=2, round=gmpy2.RoundDown):
        assert symrel.reliability(graph, p=p, method=method) == expected
