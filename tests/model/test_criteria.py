"""Every call and every method against the enumeration, under `at_least` and under criteria of our own."""

import itertools
import math
import pickle
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings

import symrel
from symrel import InputError
from symrel.planning.methods import METHODS
from tests import oracle
from tests.strategies import QUOTAS, cases

P = Fraction(4, 5)
# A wheel with a tail that ends in a loop, so that every reduction would find something to remove.
GRAPH = nx.Graph(["hb", "hc", "hd", "bc", "cd", "de", "eb", "cf", "ff"])
EDGES = list(GRAPH.edges)


@settings(max_examples=150)
@given(cases(QUOTAS))
def test_at_least_agrees_with_the_enumeration(case):
    expected = case.expected()
    for method in ("auto", "sweep", "enumeration"):
        assert symrel.reliability(case.graph, case.terminals, method=method, **case.keywords) == expected
    in_floats = symrel.unreliability(case.graph, case.terminals, ring="float", **case.keywords)
    assert in_floats == pytest.approx(float(1 - expected), rel=1e-12, abs=0)


@settings(max_examples=30)
@given(cases(QUOTAS))
def test_any_method_gives_at_least_its_value_or_declines(case):
    expected = case.expected()
    for method in METHODS:
        with suppress(InputError):
            found = symrel.reliability(case.graph, case.terminals, method=method, **case.keywords)
            assert found == expected


@pytest.mark.parametrize("quota", [2, 129, 130, 299])
def test_a_quota_on_a_star_is_a_binomial_tail(quota):
    """The counts outgrow a byte."""
    expected = sum(math.comb(300, k) * P**k * (1 - P) ** (300 - k) for k in range(quota, 301))
    star = nx.star_graph(300)
    assert symrel.reliability(star, source=0, at_least=quota, p=P, method="sweep") == expected
    assert symrel.reliability(star, at_least=quota + 1, p=P) == expected


@pytest.mark.parametrize("q", [0.3, 1e-6])
def test_a_majority_on_the_tree_keeps_the_digits_of_the_sweep(q):
    """At the smaller q one vertex is far more often cut off than the majority is lost, so terms cancel."""
    grid = nx.grid_2d_graph(3, 4, periodic=True)
    tree, sweep = (symrel.unreliability(grid, at_least=7, q=q, method=one) for one in ("tree", "sweep"))
    assert tree == pytest.approx(sweep, rel=1e-12, abs=0)


def test_the_unreliability_of_a_quota_keeps_its_digits():
    """Of the 36 pairs of edges, the 8 around a single terminal lose only one."""
    found = symrel.unreliability(nx.cycle_graph(9), source=0, at_least=7, q=1e-12)
    assert found == pytest.approx(28e-24, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"at_least": -1}, "whole number"),
        ({"at_least": 2.5}, "whole number"),
        ({"at_least": True}, "whole number"),
        ({"at_least": 2, "survivors": True}, "Both survivors and at_least"),
        ({"at_least": 2, "diameter": 2}, "there is a diameter. Give the source"),
        ({"criterion": len}, "subclass of symrel.Criterion"),
    ],
)
def test_a_criterion_without_a_meaning_is_refused(keywords, words):
    with pytest.raises(InputError, match=words):
        symrel.reliability(GRAPH, p=0.5, **keywords)


def test_a_quorum_needs_an_undirected_network():
    with pytest.raises(InputError, match="directed"):
        symrel.reliability(nx.DiGraph(GRAPH), at_least=2, p=0.5)


class HasCycle(symrel.Criterion):
    """It counts the loop, and cares for no terminal."""

    is_monotone = True

    def works(self, state):
        return not nx.is_forest(state.graph) if state.graph else False


@dataclass
class EvenReach(symrel.Criterion):
    """It is not monotone, and as a dataclass it cannot be hashed."""

    def works(self, state):
        return len(state.reached(state.sources)) % 2 == 0


def reach(up):
    return oracle.distances("h", [(u, v, 1) for edge in up for u, v in (edge, edge[::-1])])


def components(up):
    graph = nx.Graph(up)
    graph.add_nodes_from(GRAPH)
    return list(nx.connected_components(graph))


@dataclass
class Asked:
    """A question on GRAPH, and whether a set of working edges answers it, found without symrel."""

    keywords: dict
    works: object
    is_monotone: bool = True

    def __post_init__(self):
        states = (frozenset(up) for k in range(len(EDGES) + 1) for up in itertools.combinations(EDGES, k))
        self.working = {up for up in states if self.works(list(up))}
        self.reliability = self.given({})

    def __call__(self, function, **keywords):
        return function(GRAPH, **self.keywords, **keywords)

    def given(self, fates):
        chance = dict.fromkeys(EDGES, P) | fates
        return sum(math.prod(c if e in up else 1 - c for e, c in chance.items()) for up in self.working)

    def birnbaum(self, edge):
        return self.given({edge: 1}) - self.given({edge: 0})

    def frequency(self):
        """A working edge fails at the rate q / p, and a failed one is mended at the rate 1."""
        return sum(
            P ** len(up) * (1 - P) ** (len(EDGES) - len(up)) * ((1 - P) / P if edge in up else 1)
            for up in self.working
            for edge in EDGES
            if up ^ {edge} not in self.working
        )


ASKED = {
    "supplied": Asked({"source": "h", "at_least": 3}, lambda up: len(reach(up)) > 3),
    "near": Asked(
        {"source": "h", "at_least": 4, "diameter": 2}, lambda up: sum(d <= 2 for d in reach(up).values()) > 4
    ),
    "quorum": Asked({"at_least": 5}, lambda up: max(map(len, components(up))) >= 5),
    "own": Asked({"criterion": HasCycle()}, lambda up: len(up) + len(components(up)) > len(GRAPH)),
    "own, not monotone": Asked(
        {"source": "h", "criterion": EvenReach()}, lambda up: len(reach(up)) % 2 == 0, False
    ),
}
each_question = pytest.mark.parametrize("ask", ASKED.values(), ids=ASKED)
each_monotone = pytest.mark.parametrize("ask", [one for one in ASKED.values() if one.is_monotone])


@each_question
@pytest.mark.parametrize("method", METHODS)
def test_each_method_is_right_or_declines(ask, method):
    try:
        found = ask(symrel.reliability, p=P, method=method)
    except InputError as refusal:
        assert method not in ("auto", "sweep", "enumeration")
        assert "does not apply" in str(refusal)
        return
    assert found == ask.reliability
    sizes = [len(up) for up in ask.working]
    assert ask(symrel.polynomial, method=method).counts == tuple(map(sizes.count, range(len(EDGES) + 1)))
    with suppress(InputError):
        measures = ask(symrel.importance, p=P, method=method).edges
        assert [measures[edge].birnbaum for edge in EDGES] == list(map(ask.birnbaum, EDGES))
    with suppress(InputError):
        assert ask(symrel.outages, p=P, mttr=1, method=method).frequency == ask.frequency()


@each_question
def test_the_analyses_of_any_criterion(ask):
    assert ask(symrel.importance, p=P).edges["c", "d"].birnbaum == ask.birnbaum(("c", "d"))
    assert ask(symrel.outages, p=P, mttr=1).frequency == ask.frequency()
    model = pickle.loads(pickle.dumps(ask(symrel.compile)))
    assert model.reliability(p=dict.fromkeys(EDGES, P) | {("h", "b"): 0}) == ask.given({("h", "b"): 0})
    failures = [len(EDGES) - len(up) for up in ask.working]
    cut_counts = tuple(math.comb(len(EDGES), size) - failures.count(size) for size in range(5))
    assert ask(symrel.expansion, order=4).cut_counts == cut_counts


@each_monotone
def test_the_analyses_of_a_monotone_criterion(ask):
    everything = frozenset(EDGES)
    paths = {up for up in ask.working if not any(up - {edge} in ask.working for edge in up)}
    failing = {down for k in range(10) for down in map(frozenset, itertools.combinations(EDGES, k))}
    failing -= {everything - up for up in ask.working}
    cuts = {down for down in failing if not any(down - {edge} in failing for edge in down)}
    assert {frozenset(cut.edges) for cut in ask(symrel.minimal_cuts)} == cuts
    assert {frozenset(path.edges) for path in ask(symrel.minimal_paths)} == paths
    low, high = ask(symrel.bounds, p=0.8).reliability
    assert low <= ask.reliability <= high
    with suppress(InputError):
        low, high = ask(symrel.bounds, p=0.8, width=2).reliability
        assert low <= ask.reliability <= high
    low, high = ask(symrel.estimate, p=0.8, rtol=0.2, confidence=0.9999, seed=1).interval
    assert low - 1e-12 <= 1 - ask.reliability <= high + 1e-12


@pytest.mark.parametrize("call", ["minimal_cuts", "minimal_paths", "bounds", "estimate"])
def test_what_needs_a_monotone_criterion_refuses_another(call):
    with pytest.raises(InputError, match="monotone"):
        ASKED["own, not monotone"](getattr(symrel, call), p=0.5)


class Connects(symrel.Criterion):
    """The usual criterion, written as a caller would."""

    is_monotone = True

    def works(self, state):
        starts = state.working(state.sources or state.terminals[:1])
        reached = {vertex for start in starts for vertex in nx.node_connected_component(state.graph, start)}
        return reached.issuperset(state.terminals)


@pytest.mark.parametrize(
    "ask",
    [
        lambda **own: dict(symrel.pairwise(GRAPH, [*"hef"], p=P, **own)),
        lambda **own: symrel.supply(GRAPH, source="e", p=P, **own).expected_loss,
        lambda **own: (
            symrel.design(GRAPH, [*"hef"], candidates=EDGES[:4], budget=2, p=P, **own).unreliability
        ),
        lambda **own: symrel.lifetime(GRAPH, [*"hef"], rate=1, **own).mttf,
        lambda **own: symrel.reductions.critical_edges(GRAPH, [*"he"], **own),
    ],
    ids=["pairwise", "supply", "design", "lifetime", "critical_edges"],
)
def test_a_call_that_takes_the_network_apart_keeps_the_names_for_a_criterion(ask):
    assert ask(criterion=Connects()) == ask()


def test_a_criterion_sees_names_attributes_and_failed_vertices():
    class Carries(symrel.Criterion):
        is_monotone = True

        def works(self, state):
            ends = state.working(state.terminals)
            return len(ends) == 2 and nx.maximum_flow_value(state.graph, *ends) >= 3

    graph = nx.DiGraph([("s", "a"), ("a", "t"), ("s", "t")])
    nx.set_edge_attributes(graph, {("s", "a"): 2, ("a", "t"): 2, ("s", "t"): 1}, "capacity")
    duct = symrel.Risk([("s", "t")], p=Fraction(1, 3))
    found = symrel.reliability(graph, ["s", "t"], criterion=Carries(), p=P, node_p={"a": "1/2"}, risks=[duct])
    assert found == P**3 / 6


def test_a_criterion_inherits_no_promise_that_it_may_break():
    class Apart(symrel.model.criteria.Joined):
        is_monotone = False

        def works(self, state):
            return not super().works(state)

    assert symrel.reliability(GRAPH, criterion=Apart(), p=P) == 1 - oracle.reliability(GRAPH, p=P)


def test_a_criterion_must_give_a_verdict():
    class Silent(symrel.Criterion):
        def works(self, state):
            pass

    with pytest.raises(InputError, match="Silent returned None"):
        symrel.reliability(GRAPH, criterion=Silent(), p=0.5)


def test_a_large_network_is_refused_at_once_under_a_criterion_of_ones_own():
    with pytest.raises(InputError, match=r"180 parts can fail.* estimate"):
        symrel.reliability(nx.grid_2d_graph(10, 10), criterion=HasCycle(), p=0.5)
