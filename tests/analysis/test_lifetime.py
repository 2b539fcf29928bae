import functools
import math
import pickle
from fractions import Fraction

import mpmath
import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel
from symrel import InputError, Risk, lifetime
from tests import oracle
from tests.strategies import MONOTONE, cases

stats = pytest.importorskip("scipy.stats")
BRIDGE = nx.Graph(["sa", "sb", "ab", "at", "bt"])
RATES = {("s", "a"): 1, ("s", "b"): 2, ("a", "b"): 3, ("a", "t"): 4, ("b", "t"): 5}
LINK, PAIR = nx.Graph(["st"]), nx.MultiGraph(["st", "st"])


def time_to_absorption(graph, terminals, parts, **shape):
    """The mean time until the Markov chain of the failures reaches a failed state."""

    @functools.cache
    def mean(down):
        edges, vertices = ({member for i in down for member in parts[i][kind]} for kind in (0, 1))
        if not oracle.works(graph, terminals, set(oracle.edge_names(graph)) - edges, vertices, **shape):
            return 0
        left = {i: rate for i, (*_, rate) in enumerate(parts) if rate and i not in down}
        return (
            (1 + sum(r * mean(down | {i}) for i, r in left.items())) / sum(left.values())
            if left
            else math.inf
        )

    return mean(frozenset())


@settings(max_examples=60)
@given(cases(MONOTONE, max_vertices=5, max_edges=5), st.randoms(use_true_random=True))
def test_the_mean_and_the_curve_agree_with_the_enumeration(case, rng):
    def rates(names):
        return {name: Fraction(rng.choice([0, 1, 1, 2, 3, 7, 1000]), rng.randint(1, 3)) for name in names}

    shape = dict(case.keywords)
    risks = shape.pop("risks", [])
    rate, node_rate, risk_rate = (
        rates(shape.pop("p")),
        rates(shape.pop("node_p", ())),
        rates(range(len(risks))),
    )
    parts = [((e,), (), r) for e, r in rate.items()] + [((), (v,), r) for v, r in node_rate.items()]
    parts += [(risks[i].edges, risks[i].nodes, r) for i, r in risk_rate.items()]
    expected = time_to_absorption(case.graph, case.terminals, parts, **shape)
    asked = {"rate": rate, "node_rate": node_rate, "risks": risks, "risk_rate": risk_rate, **shape}
    assert lifetime(case.graph, case.terminals, **asked).mttf == expected
    rounded = lifetime(case.graph, case.terminals, ring="float", **asked)
    assert rounded.mttf == pytest.approx(float(expected), rel=1e-11, abs=0)

    p, node_p, risk_p = ({k: math.exp(-r / 4) for k, r in x.items()} for x in (rate, node_rate, risk_rate))
    risks = [Risk(risks[i].edges, risks[i].nodes, p=chance) for i, chance in risk_p.items()]
    works = oracle.reliability(case.graph, case.terminals, p=p, node_p=node_p, risks=risks, **shape)
    assert rounded.reliability(0.25) == pytest.approx(float(works), rel=1e-11, abs=1e-250)


def test_the_bridge_with_unequal_rates_has_its_published_mean():
    assert lifetime(BRIDGE, ["s", "t"], rate=RATES).mttf == Fraction(49697, 180180)
    lives = {edge: stats.expon(scale=1 / rate) for edge, rate in RATES.items()}
    assert lifetime(BRIDGE, ["s", "t"], life=lives).mttf == pytest.approx(49697 / 180180, rel=1e-12)


def test_symbols_give_the_textbook_formulas():
    a, b, t = sympy.symbols("a b t")
    assert lifetime(BRIDGE, ["s", "t"], rate=a).mttf == 49 / (60 * a)
    assert lifetime(BRIDGE, ["s", "t"], rate={e: r * a for e, r in RATES.items()}).mttf == 49697 / (
        180180 * a
    )
    pair = lifetime(PAIR, rate={("s", "t", 0): a, ("s", "t", 1): b})
    assert pair.mttf == 1 / a + 1 / b - 1 / (a + b)
    assert lifetime(PAIR, rate=1).reliability(t) == 2 * sympy.exp(-t) - sympy.exp(-2 * t)


def test_mpmath_keeps_its_digits():
    with mpmath.workdps(40):
        assert abs(lifetime(PAIR, rate=mpmath.mpf(1) / 3).mttf - 4.5) < 1e-38


@pytest.mark.parametrize(
    "law",
    [
        stats.weibull_min(0.3, scale=1e-9),
        stats.weibull_min(500, scale=1e9),
        stats.lognorm(4),
        stats.uniform(3, 2),
        stats.triang(0.3),
        stats.gamma(2, loc=1000),
        stats.pareto(1.01),
        stats.fisk(1.5),
        stats.mielke(10, 4),
        stats.geom(0.01),
        stats.poisson(3, loc=0.25),
    ],
    ids=lambda law: law.dist.name,
)
def test_one_link_lasts_the_mean_of_its_distribution(law):
    assert lifetime(LINK, life=law).mttf == pytest.approx(law.mean(), rel=1e-10)


def test_a_heavy_tail_has_an_infinite_mean_unless_links_are_in_series():
    assert lifetime(LINK, life=stats.pareto(1)).mttf == lifetime(LINK, life=stats.fisk(1)).mttf == math.inf
    assert lifetime(nx.path_graph(3), life=stats.pareto(1)).mttf == pytest.approx(2, rel=1e-11)


def test_rates_and_distributions_mix():
    found = lifetime(LINK, rate=1, node_life={"s": stats.uniform(0, 2)})
    assert found.mttf == pytest.approx((1 + math.exp(-2)) / 2, rel=1e-12)


def test_the_curve_keeps_the_shape_of_the_times_and_the_digits_of_both_ends():
    found, times = lifetime(PAIR, rate=1.0), np.array([[0, 1e-12], [200, math.inf]])
    np.testing.assert_allclose(found.unreliability(times), np.expm1(-times) ** 2, rtol=1e-13)
    np.testing.assert_allclose(found.reliability(times), np.exp(-times) * (2 - np.exp(-times)), rtol=1e-13)
    with pytest.raises(InputError, match="t holds -1"):
        found.reliability([1, -1])


def test_a_result_pickles_and_compares_by_its_laws():
    found = lifetime(BRIDGE, life=stats.weibull_min(2))
    copy = pickle.loads(pickle.dumps(found))
    assert copy == found and copy.reliability(0.5) == found.reliability(0.5)
    assert lifetime(LINK, rate=Fraction(2, 3)) != lifetime(PAIR, rate=1)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({}, "No lifetime is given"),
        ({"rate": -1}, "rate is -1, below 0"),
        ({"rate": 1e-300}, "another unit of time"),
        ({"rate": math.inf}, "not a finite number"),
        ({"rate": {("s", "a"): 1}}, r"No rate or life is given for the edge \('s', 'b'\)"),
        ({"rate": 1, "life": stats.expon()}, "Both a rate and a life"),
        ({"rate": stats.expon()}, "Give that as life"),
        ({"life": 3}, "not a distribution"),
        ({"life": stats.weibull_min}, "without one value for each parameter"),
        ({"life": stats.weibull_min(-1)}, "out of their range"),
        ({"life": stats.expon(), "ring": "exact"}, "evaluated in floats"),
        ({"rate": 1, "risks": [Risk(nodes=["a"], name="site")]}, "risk_life is given for the risk 'site'"),
        ({"node_rate": 1, "survivors": True}, "monotone"),
    ],
)
def test_a_wrong_argument_is_named(keywords, message):
    with pytest.raises(InputError, match=message):
        symrel.lifetime(BRIDGE, **keywords)
