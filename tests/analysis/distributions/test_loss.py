import math
import pickle
import random
from fractions import Fraction

import mpmath
import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel
from benchmarks.infrastructure import power_grid
from symrel import InputError, LimitError, loss_distribution
from tests import oracle
from tests.analysis.distributions.enumeration import law
from tests.strategies import MONOTONE, Residues, cases

HALF = Fraction(1, 2)
RANDOM = st.randoms(use_true_random=True)
WEIGHTS = [0, 1, 1, 2, 5, Fraction(1, 3), 10**17]
PATH = nx.path_graph(4)


def posed(case, rng):
    """The sites, the keywords, and the law of the loss from the enumeration."""
    graph, keywords = case.graph, dict(case.keywords)
    source = keywords.get("source", rng.choice(list(graph)))
    sources = keywords["source"] = source if isinstance(source, list) else [source]
    terminals = rng.choice([None, None, case.terminals])
    sites = [v for v in graph if v not in sources] if terminals is None else terminals
    weight = {v: rng.choice(WEIGHTS) for v in sites} | dict.fromkeys(sites[:1], 1)
    shape = {name: keywords.get(name) for name in ("source", "diameter", "length")}
    chances = {name: value for name, value in keywords.items() if name not in shape}

    def loss(up, down):
        return sum(weight[v] for v in sites if not oracle.works(graph, [v], up, down, **shape))

    return terminals, keywords | {"weight": weight}, law(loss, graph, **chances)


def assert_law(case, rng, methods):
    terminals, keywords, expected = posed(case, rng)
    up_to = rng.choice([0, 1, Fraction(5, 2), 6])
    for method in methods:
        assert loss_distribution(case.graph, terminals, method=method, **keywords).probability == expected
        cut = loss_distribution(case.graph, terminals, method=method, up_to=up_to, **keywords)
        assert cut.probability == {loss: chance for loss, chance in expected.items() if loss <= up_to}
        assert cut.beyond == sum(chance for loss, chance in expected.items() if loss > up_to)
        floats = loss_distribution(case.graph, terminals, method=method, up_to=6, ring="float", **keywords)
        for least in range(7):
            tail = sum(chance for loss, chance in expected.items() if loss >= least)
            assert floats.at_least(least) == pytest.approx(float(tail), rel=1e-12, abs=0)


@settings(max_examples=60)
@given(cases(MONOTONE - {"directed", "length"}, diameters=[None], max_edges=7), RANDOM)
def test_the_sweep_and_the_tree_agree_with_the_enumeration(case, rng):
    assert_law(case, rng, ["sweep", "tree"])


@settings(max_examples=50)
@given(cases(MONOTONE, max_edges=7), RANDOM)
def test_arcs_and_bounds_agree_with_the_enumeration(case, rng):
    assert_law(case, rng, ["auto"])


def test_the_component_of_a_vertex_of_k4_has_its_known_sizes():
    result = loss_distribution(nx.complete_graph(4), source=0, p=HALF)
    assert result.probability == {4 - size: Fraction(n, 64) for size, n in {1: 8, 2: 6, 3: 12, 4: 38}.items()}


@pytest.mark.parametrize("method", ["sweep", "tree"])
def test_a_real_network_has_the_mean_of_supply_and_no_loss_as_often_as_it_works(method):
    graph, sources = power_grid("case57")
    keywords = {"source": sources, "q": 0.01, "node_q": 0.001}
    weight = {v: v % 7 for v in graph if v not in sources}
    result = loss_distribution(graph, weight=weight, method=method, **keywords)
    expected = symrel.supply(graph, weight=weight, **keywords).expected_loss
    assert result.mean / result.total == pytest.approx(expected, rel=1e-12)
    counted = [v for v in weight if weight[v]]
    assert result.probability[0] == pytest.approx(symrel.reliability(graph, counted, **keywords), rel=1e-12)


@pytest.mark.parametrize("method", ["sweep", "tree"])
def test_a_tail_keeps_its_digits(method):
    result = loss_distribution(nx.cycle_graph(6), source=0, q=1e-30, up_to=2, method=method)
    assert result.at_least(1) == pytest.approx(15e-60, rel=1e-12, abs=0)
    assert result.beyond == result.at_least(3) == pytest.approx(6e-60, rel=1e-12, abs=0)


@pytest.mark.parametrize("method", ["sweep", "tree"])
def test_every_ring_gives_the_same_law(method):
    def chances(p, **keywords):
        return loss_distribution(nx.wheel_graph(5), source=1, p=p, method=method, **keywords).probability

    p, third = sympy.Symbol("p"), Fraction(1, 3)
    exact, formulas, residues = chances(third), chances(p), chances(third, ring=Residues())
    assert {loss: Fraction(str(formula.subs(p, third))) for loss, formula in formulas.items()} == exact
    assert [x.value for x in residues.values()] == [Residues().convert(x).value for x in exact.values()]
    assert chances(mpmath.mpf(1) / 3) == pytest.approx({loss: float(x) for loss, x in exact.items()})


def test_a_ring_that_cannot_hold_the_weights_gives_all_but_the_mean():
    _, z = sympy.ring("z", sympy.ZZ)
    result = loss_distribution(nx.path_graph(2), source=0, p=z, weight={1: HALF})
    assert (result.probability, result.mean) == ({0: z, HALF: 1 - z}, None)


def test_a_long_directed_feeder_needs_no_diagram_for_each_site():
    result = loss_distribution(nx.path_graph(200, nx.DiGraph), source=0, p=HALF, method="tree")
    assert result.at_least(198) == Fraction(3, 4)


def test_a_step_rounds_each_weight_first():
    result = loss_distribution(PATH, source=0, p=HALF, weight={1: 0.7, 2: 0.2, 3: 1.3}, step=0.5)
    assert result.probability == {0: Fraction(1, 8), Fraction(3, 2): Fraction(3, 8), 2: HALF}


def test_losses_beside_floats_are_the_decimal_sums():
    result = loss_distribution(PATH, source=0, p=0.5, weight={1: 0.7, 2: 0.2, 3: 0.1})
    assert list(result.probability) == [0, 0.1, 0.3, 1]
    assert [result.at_least(x) for x in (-1, 0.3, 0.31, 2, math.inf)] == [1, 0.75, 0.5, 0, 0]


def test_a_tail_past_up_to_is_refused():
    with pytest.raises(InputError, match="above 1 were not told apart"):
        loss_distribution(PATH, source=0, p=HALF, up_to=1).at_least(3)


def test_weights_with_too_many_sums_get_advice_that_helps():
    graph, rng = nx.wheel_graph(30), random.Random(0)
    keywords = {"source": 0, "q": 0.1, "weight": {v: 1 + rng.random() for v in range(1, 30)}}
    with pytest.raises(InputError, match=r"distinct sums\. Give step .* or up_to"):
        loss_distribution(graph, **keywords)
    rounded, small = (
        loss_distribution(graph, step=0.1, **keywords),
        loss_distribution(graph, up_to=2, **keywords),
    )
    assert rounded.probability[0] == pytest.approx(small.probability[0], rel=1e-12)


def test_a_limit_gets_the_same_advice():
    with pytest.raises(LimitError, match="up_to"):
        loss_distribution(nx.grid_2d_graph(14, 14), source=(0, 0), q=0.1, timeout=0.05)


def test_floats_warn_where_they_cannot_hold_an_answer():
    with pytest.warns(symrel.UnderflowWarning):
        loss_distribution(nx.cycle_graph(3), source=0, q=1e-200)
    result = loss_distribution(nx.star_graph(3), source=0, q=1e-120)
    with pytest.warns(symrel.UnderflowWarning):
        result.at_least(3)


@pytest.mark.parametrize(
    ("keywords", "reason"),
    [
        ({"source": None}, "needs source"),
        ({"survivors": True}, "does not take survivors: a site is lost"),
        ({"at_least": 2}, "does not take at_least"),
        ({"step": 0}, "step is 0"),
        ({"up_to": -1}, "up_to is -1, below 0"),
        ({"method": "layers"}, "only the sweep and the tree"),
        ({"method": "tree", "diameter": 2}, "may exceed the diameter"),
    ],
)
def test_a_question_outside_the_model_is_refused_with_the_reason(keywords, reason):
    with pytest.raises(InputError, match=reason):
        loss_distribution(nx.cycle_graph(4), **{"source": 0, "p": 0.5} | keywords)


def test_the_result_is_a_table_that_pickles():
    result = loss_distribution(PATH, source=0, p=HALF)
    assert pickle.loads(pickle.dumps(result)) == result != loss_distribution(PATH, source=1, p=HALF)
    assert list(result.to_frame()["at_least"]) == [1, Fraction(7, 8), Fraction(3, 4), HALF]
