import itertools
import math
import pickle
from dataclasses import replace
from fractions import Fraction

import gmpy2
import mpmath
import networkx as nx
import pytest
import sympy
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel
from symrel import InputError, Risk
from tests import oracle
from tests.strategies import EVERYTHING, Residues, cases

pytestmark = pytest.mark.filterwarnings("error::symrel.errors.UnderflowWarning")
BRIDGE = nx.Graph(["sa", "sb", "ab", "at", "bt"])
PAIR = nx.MultiGraph(["st", "st"])


def transitions(graph, terminals, *, p, mttr, node_p=None, node_mttr=None, risks=(), **shape):
    """The rate of all steps of the Markov chain that lead from a working state to a failed one."""
    parts = [((edge,), (), chance, mttr[edge]) for edge, chance in p.items()]
    parts += [((), (v,), chance, node_mttr[v]) for v, chance in (node_p or {}).items()]
    parts += [(risk.edges, risk.nodes, risk.p, risk.mttr) for risk in risks]
    verdicts = {}
    for state in itertools.product([True, False], repeat=len(parts)):
        down = [part for part, up in zip(parts, state, strict=True) if not up]
        edges, vertices = ({member for part in down for member in part[kind]} for kind in (0, 1))
        verdicts[state] = oracle.works(graph, terminals, set(p) - edges, vertices, **shape)
    total = Fraction(0)
    for state in filter(verdicts.get, verdicts):
        share = math.prod(part[2] if up else 1 - part[2] for part, up in zip(parts, state, strict=True))
        for i, (*_, works, time) in enumerate(parts):
            if share and not verdicts[(*state[:i], not state[i], *state[i + 1 :])]:
                total += share * ((1 - works) / (works * time) if state[i] else 1 / time)
    return total


@settings(max_examples=150)
@given(cases(EVERYTHING, max_vertices=5, max_edges=5), st.randoms(use_true_random=True))
def test_the_frequency_is_the_rate_of_the_transitions_into_failure(case, rng):
    def time():
        return Fraction(rng.randint(1, 9), rng.randint(1, 3))

    # A part that never works has no finite rate of failure.
    asked = dict(case.keywords)
    for keyword in {"p", "node_p"} & asked.keys():
        asked[keyword] = {part: chance or Fraction(1, 7) for part, chance in asked[keyword].items()}
    asked["risks"] = [
        replace(risk, p=risk.p or Fraction(1, 7), mttr=time()) for risk in asked.get("risks", ())
    ]
    times = {"mttr": {edge: time() for edge in asked["p"]}, "node_mttr": {v: time() for v in case.graph}}
    found = symrel.outages(case.graph, case.terminals, **asked, **times)
    assert found.frequency == transitions(case.graph, case.terminals, **asked, **times)
    assert found.unreliability == 1 - oracle.reliability(case.graph, case.terminals, **asked)
    if found.frequency:
        assert found.frequency * found.down_time == found.unreliability
        assert found.frequency * (found.down_time + found.up_time) == 1
    rounded = symrel.outages(case.graph, case.terminals, ring="float", **asked, **times)
    assert rounded.frequency == pytest.approx(float(found.frequency), rel=1e-12, abs=0)


def test_under_survivors_a_repair_causes_outages_too():
    # The path a-b-c works in 6 of its 8 states. Each of its two failed states has three ways in.
    found = symrel.outages(nx.path_graph("abc"), survivors=True, node_p=Fraction(1, 2), node_mttr=1)
    assert (found.unreliability, found.frequency) == (mpq(2, 8), mpq(6, 8))


def test_the_bridge_has_its_published_frequency():
    p, rate = sympy.symbols("p lambda")
    found = symrel.outages(BRIDGE, ["s", "t"], p=p, mttr=(1 - p) / (rate * p))
    assert found.frequency == sympy.expand(rate * (4 * p**2 + 6 * p**3 - 20 * p**4 + 10 * p**5))


def test_two_links_in_symbols_have_the_textbook_times():
    fail, mend = sympy.symbols("lambda mu")
    found = symrel.outages(PAIR, q=fail / (fail + mend), mttr=1 / mend)
    assert sympy.simplify(found.down_time - 1 / (2 * mend)) == 0
    assert sympy.simplify(found.up_time - (2 * fail + mend) / (2 * fail**2)) == 0


def test_a_symbolic_time_alone_makes_the_result_symbolic():
    r = sympy.Symbol("r")
    found = symrel.outages(PAIR, q=0.1, mttr=r)
    assert (found.frequency, found.down_time) == (1 / (50 * r), r / 2)


def test_the_numbers_choose_the_ring():
    assert symrel.outages(PAIR, q=Fraction(1, 10), mttr=4).frequency == mpq(1, 200)
    assert type(symrel.outages(PAIR, q=Fraction(1, 10), mttr=0.5).frequency) is float
    with mpmath.workdps(50):
        assert abs(symrel.outages(PAIR, q=mpmath.mpf(1) / 3, mttr=7).frequency * 63 - 2) < 1e-48


def test_a_frequency_may_exceed_one_and_a_tiny_one_keeps_its_digits():
    assert symrel.outages(PAIR, q=0.5, mttr=0.001).frequency == pytest.approx(500)
    assert symrel.outages(PAIR, q=1e-20, mttr=1).frequency == pytest.approx(2e-40, rel=1e-12, abs=0)


def test_a_ring_of_the_users_own_must_divide():
    field = sympy.GF(101)
    found = symrel.outages(PAIR, q=3, mttr=5, ring=field)
    assert (found.frequency * 5, found.down_time * 2) == (field(18), field(5))
    with pytest.raises(InputError, match="cannot divide"):
        symrel.outages(PAIR, q=Fraction(1, 2), mttr=Fraction(2), ring=Residues())


def test_times_come_from_an_attribute_or_a_text_with_a_unit():
    graph = nx.MultiGraph([("s", "t", {"repair": "2 days"}), ("s", "t", {"repair": "2880 min"})])
    assert {symrel.outages(graph, q=mpq(1, 10), mttr=time).down_time for time in ("repair", "48h", 48)} == {
        24
    }


def test_a_network_that_never_changes_stays_for_ever():
    assert [value for _, value in symrel.outages(PAIR, q=0)] == [1, 0, 0, 0, math.inf]
    apart = symrel.outages(nx.Graph(["ab", "cd"]), p=0.9, mttr=1)
    assert (apart.frequency, apart.down_time, apart.up_time) == (0, math.inf, 0)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({}, r"mttr has no value for the edge \('s', 'a'\)"),
        ({"mttr": {("s", "a"): 1}}, r"no value for the edge \('s', 'b'\)"),
        ({"mttr": dict.fromkeys(BRIDGE.edges, 1) | {("a", "t"): -2}}, r"edge \('a', 't'\) is -2, below 0"),
        ({"mttr": 0}, r"edge \('s', 'a'\) is 0"),
        ({"mttr": math.inf}, "not a finite number"),
        ({"mttr": "repair"}, "no edge has the attribute 'repair'"),
        ({"mttr": "5 km"}, "unit must be one of"),
        ({"mttr": 1, "node_q": 0.1, "node_mttr": {"s": 1}}, "node_mttr has no value for the vertex 'a'"),
        ({"mttr": 1, "risks": [Risk(nodes=["a"], q=0.1, name="site")]}, "for the risk 'site'"),
        ({"mttr": 1, "risks": [Risk(nodes=["a"], q=0.1, mttr=-1)]}, "mttr of the risk 0 is -1, below 0"),
    ],
)
def test_a_missing_or_negative_repair_time_is_named(keywords, message):
    with pytest.raises(InputError, match=message):
        symrel.outages(BRIDGE, p=0.9, **keywords)


def test_the_result_pickles_and_loads_into_pandas():
    found = symrel.outages(PAIR, q=0.01, mttr=4)
    assert pickle.loads(pickle.dumps(found)) == found
    assert pytest.importorskip("pandas").DataFrame(found).shape == (5, 2)


def test_a_frequency_too_small_for_floats_gets_a_warning():
    with pytest.warns(symrel.UnderflowWarning, match="frequency"):
        symrel.outages(BRIDGE, ["s", "t"], q=1e-100, mttr=1e150)
    assert "1e-400" in repr(symrel.outages(nx.path_graph(2), q=Fraction(1, 10**400), mttr=1))


def test_a_result_in_mpfr_has_its_digits_and_pickles():
    found = symrel.outages(PAIR, q=gmpy2.mpfr("0.01", 200), mttr=3)
    assert pickle.loads(pickle.dumps(found)) == found
    assert abs(mpq(found.frequency) * 15000 - 1) < 1e-55 and abs(mpq(found.up_time) - mpq(29997, 2)) < 1e-50
