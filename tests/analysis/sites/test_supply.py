import json
import math
import pickle
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symrel import InputError, Risk, UnderflowWarning, outages, supply
from symrel.planning import planner
from tests import oracle
from tests.infrastructure import read_links
from tests.strategies import EVERYTHING, cases

pytestmark = pytest.mark.filterwarnings("error")
PATH = nx.path_graph("abcde")


def sourced(case):
    """The keywords of a case, with a list of sources."""
    source = case.keywords.get("source", 0)
    return {**case.keywords, "source": source if isinstance(source, list) else [source]}


def failures(case, **changes):
    keywords = sourced(case) | changes
    sites = (
        [v for v in case.graph if v not in keywords["source"]] if case.terminals is None else case.terminals
    )
    return {t: 1 - oracle.reliability(case.graph, [t], **keywords) for t in sites}


# Few edges on many vertices leave sites with one path, and sites whose paths are a small part of the network.
NETWORKS = cases(EVERYTHING, max_edges=6) | cases(EVERYTHING, max_vertices=8, max_edges=7)


@settings(max_examples=100)
@given(NETWORKS)
def test_each_site_agrees_with_the_enumeration(case):
    result, expected = supply(case.graph, case.terminals, **sourced(case)), failures(case)
    assert result.unreliability == expected
    assert result.reliability == {t: 1 - fails for t, fails in expected.items()}
    assert result.expected_loss == sum(expected.values()) / max(1, len(expected))
    rounded = supply(case.graph, case.terminals, ring="float", rtol=1e-6, **sourced(case))
    assert rounded.reliability == pytest.approx({t: 1 - float(u) for t, u in expected.items()}, rel=1e-6)
    assert rounded.loss_bounds[0] <= result.expected_loss <= rounded.loss_bounds[1]
    assert rounded.loss_bounds[1] <= rounded.loss_bounds[0] * (1 + 2e-6)


@settings(max_examples=40)
@given(NETWORKS, st.randoms(use_true_random=True))
def test_a_parts_measures_come_from_the_loss_with_it_failed_and_with_it_working(case, rng):
    keywords = case.keywords
    kind, part = rng.choice(
        [("edges", edge) for edge in list(keywords["p"])[:2]]
        + [("nodes", v) for v in keywords.get("node_p", ())]
        + [("risks", i) for i in range(len(keywords.get("risks", ())))]
    )

    def with_part(state):
        if kind == "risks":
            return {kind: [replace(r, p=state) if i == part else r for i, r in enumerate(keywords[kind])]}
        name = "p" if kind == "edges" else "node_p"
        return {name: keywords[name] | {part: state}}

    down, up = (failures(case, **with_part(state)) for state in (0, 1))
    weight = {t: 1 + i for i, t in enumerate(down)}
    result = supply(case.graph, case.terminals, weight=weight, **sourced(case))
    if_down, if_up = (sum(weight[t] * u[t] for t in u) / max(1, sum(weight.values())) for u in (down, up))
    measures = getattr(result.importance(), kind)[part]
    assert measures.birnbaum == if_down - if_up
    assert measures.rrw == (result.expected_loss / if_up if if_up else math.inf)


@settings(max_examples=40)
@given(NETWORKS)
def test_each_site_has_the_outages_that_it_has_alone(case):
    asked = sourced(case) | {
        "mttr": {edge: 1 + i for i, edge in enumerate(case.keywords["p"])},
        "node_mttr": 7,
    }
    asked["risks"] = [replace(risk, mttr=3) for risk in asked.get("risks", ())]
    result = supply(case.graph, case.terminals, **asked)
    alone = {site: outages(case.graph, [site], **asked) for site in result.reliability}
    assert result.frequency == {site: one.frequency for site, one in alone.items()}
    assert result.down_time == {site: one.down_time for site, one in alone.items()}
    rounded = supply(case.graph, case.terminals, ring="float", **asked)
    assert rounded.frequency == pytest.approx({site: float(one.frequency) for site, one in alone.items()})


def test_the_mean_frequency_of_a_feeder_is_its_saifi():
    # Site 1 goes down with one link, and site 2 with either: 2 × 9/10 times as often.
    found = supply(nx.path_graph(3), source=0, q=Fraction(1, 10), mttr=2, weight={1: 300, 2: 100})
    assert found.frequency == {1: Fraction(1, 20), 2: Fraction(9, 100)}
    assert found.mean_frequency == Fraction(3, 50)
    assert list(found.to_frame())[3:] == ["weight", "frequency", "down_time"]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("keywords", [{"diameter": 9}, {"survivors": True}, {"stretch": 1}])
def test_a_tree_needs_no_plan_for_each_site(monkeypatch, kind, keywords):
    plans = []
    monkeypatch.setattr(
        planner, "solve", lambda *asked, solve=planner.solve: plans.append(1) or solve(*asked)
    )
    risks = [Risk([(0, 1), (1, 3)], q=0.5)]
    found = supply(nx.balanced_tree(2, 5, kind), source=0, q=0.1, node_q={3: 0.5}, risks=risks, **keywords)
    assert found.reliability[7] == pytest.approx(0.9**3 / 4)
    assert len(plans) <= 1


def test_a_quota_that_one_site_cannot_meet_is_refused():
    assert supply(PATH, source="a", p=0.5, at_least=1) == supply(PATH, source="a", p=0.5)
    with pytest.raises(InputError, match="each site is answered by itself"):
        supply(PATH, source="a", p=0.5, at_least=2)


def test_sites_may_have_bounds_of_their_own_and_a_target():
    result = supply(nx.cycle_graph(5), [1, 4], source=0, diameter={1: 3}, p=0.5, target="53.125%")
    assert result.reliability == {1: 0.5, 4: 0.53125}
    assert result.verdicts == {1: "fail", 4: "pass"}


def test_a_network_brings_its_own_sources_and_loads():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {v: {"source": v == 0, "load": 3 * v} for v in graph})
    assert supply(graph, p=0.5).weights == {1: 3, 2: 6}
    assert supply(graph, source="source", weight="load", p=0.5) == supply(graph, p=0.5)
    assert supply(graph, source=0, p=0.5).weights == {1: 1, 2: 1}
    assert supply(graph, [0], p=0.5).weights == {0: 1}


def test_a_weight_on_a_source_gets_a_warning():
    with pytest.warns(UserWarning, match="source 'a' is left out"):
        supply(PATH, source="a", p=0.5, weight=dict.fromkeys(PATH, 1))


def test_values_too_small_for_floats_are_printed_or_warned_of():
    assert "1e-400" in repr(supply(nx.path_graph(2), source=0, q=Fraction(1, 10**400)))
    with pytest.warns(UnderflowWarning):
        supply(nx.cycle_graph(3), source=0, q=1e-200)
    with pytest.warns(UnderflowWarning, match="frequency"):
        supply(nx.cycle_graph(3), source=0, q=1e-100, mttr=1e150)


def test_stretch_bounds_each_site_by_its_own_distance():
    result = supply(nx.cycle_graph(5), [1, 2], source=0, stretch=1.5, p=Fraction(1, 2))
    assert result.reliability == {1: Fraction(1, 2), 2: Fraction(11, 32)}


def test_symbols_give_an_expanded_loss():
    q = sympy.Symbol("q")
    assert supply(nx.path_graph(3), source=0, q=q).expected_loss == 3 * q / 2 - q**2 / 2


def test_a_result_pickles_and_lists_its_rows():
    result = pickle.loads(pickle.dumps(supply(PATH, ["b"], source="a", p=0.5, weight={"b": 2.5})))
    assert [row._asdict() for row in result] == [
        {"site": "b", "reliability": 0.5, "unreliability": 0.5, "weight": 2.5}
    ]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"source": None}, "needs source"),
        ({"source": ["a", "z"]}, "'z' is not a vertex"),
        ({"weight": {"b": 1, "c": -2}}, "weight of the site 'c' is -2, below 0"),
        ({"weight": {"b": 1}}, "no value for the site 'c'"),
        ({"weight": {"b": 1, "c": math.nan}}, "site 'c'"),
        ({"weight": {"b": 0, "c": 0}}, "0 for every site"),
        ({"weight": "load"}, "no vertex has the attribute 'load'"),
        ({"weight": [1, 2]}, "Give a mapping"),
        ({"stretch": 0.9}, "stretch is 0.9"),
        ({"rtol": -1}, "rtol is -1"),
        ({"target": 99.9}, "Write 0.999 or 99.9%"),
        ({"node_mttr": 1}, "mttr has no value for the edge"),
    ],
)
def test_a_wrong_argument_is_named(keywords, message):
    with pytest.raises(InputError, match=message):
        supply(PATH, ["b", "c"], **{"source": "a", "p": 0.9, **keywords})


@pytest.mark.parametrize("name", ["GBnetwork", "Net6", "case2869pegase"])
def test_sites_of_real_networks_have_their_known_values(name, public_data):
    known = json.loads((public_data / "networks/index.json").read_text())[name]
    result = supply(read_links(public_data, name), source=known["sources"], q=0.001)
    for site, fails in known["unreliability from any source at q = 0.001"].items():
        assert result.unreliability[int(site)] == pytest.approx(fails, rel=1e-11, abs=0)


def test_a_hard_site_of_a_carrier_network_is_bounded_around_its_known_value(public_data):
    keywords = {"source": [408, 594], "q": "q", "length": "km", "diameter": 2099, "rtol": 1e-4}
    low, high = supply(read_links(public_data, "Kdl"), [648], **keywords).bounds[648]
    assert low <= 0.00016664 and high >= 0.000166639 and high - low <= 1e-4 * low


@pytest.mark.filterwarnings("ignore")
def test_a_feeder_of_pandapower_is_supplied_without_its_open_ties():
    result = supply(pytest.importorskip("pandapower.networks").case33bw(), q=0.01)
    assert result.reliability[17] == pytest.approx(0.99**17)
    assert (len(result), sum(result.weights.values())) == (32, pytest.approx(3.715))


def test_a_site_that_is_hardly_ever_supplied_keeps_the_digits_of_its_frequency():
    found = supply(nx.cycle_graph(4), [2], source=0, p=1e-20, mttr=1, method="tree")
    assert found.frequency[2] == pytest.approx(4e-20, rel=1e-12, abs=0)
