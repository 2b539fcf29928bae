import itertools
import math
import pickle
import random
from fractions import Fraction
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel
from benchmarks.design import backbone
from tests import oracle
from tests.strategies import MONOTONE, QUOTAS, cases

HALF = Fraction(1, 2)
COSTS = [0, 1, 1, 2, 3, 5, Fraction(5, 2), 8]
JAN_HWANG_CHEN = dict(
    zip(itertools.combinations(range(5), 2), [32, 54, 62, 25, 34, 58, 45, 36, 52, 29], strict=True)
)


def by_search(wanted=True):
    """Branch and bound also for few options."""
    return mock.patch("symrel.analysis.designs.subsets.MOST_OPTIONS", -1 if wanted else 22)


@st.composite
def questions(draw, max_vertices=5, max_edges=7, most_candidates=4):
    """A case with the keywords of `design`."""
    sizes = {"max_vertices": max_vertices, "max_edges": max_edges, "diameters": (None, None, 2, 3, 4)}
    case = draw(st.one_of(cases(MONOTONE, **sizes), cases(MONOTONE, **sizes), cases(QUOTAS, **sizes)))
    rng, edges, given = draw(st.randoms(use_true_random=True)), oracle.edge_names(case.graph), case.keywords
    if rng.random() < 0.5:
        given["p"] = {edge: 1 - Fraction(rng.randint(1, 9), rng.choice([100, 10**4])) for edge in edges}
    given["candidates"] = rng.sample(edges, min(len(edges), rng.randint(0, most_candidates)))
    given["cost"] = {edge: rng.choice(COSTS) for edge in given["candidates"]}
    if "source" in given and rng.random() < 0.6:
        given["source"] = given["source"] if isinstance(given["source"], list) else [given["source"]]
        if case.terminals is None:
            case.terminals = [v for v in case.graph if v not in given["source"]]
        given["candidate_sources"] = {v: rng.choice(COSTS) for v in rng.sample(list(case.graph), 2)}
        if "at_least" not in given and case.terminals and rng.random() < 0.6:
            given["weight"] = {v: rng.randint(1, 4) for v in case.terminals}
    return case


def every_design(case, reliability=oracle.reliability):
    """The cost and the failure of each subset of the candidates."""
    shape = dict(case.keywords)
    candidates, costs = shape.pop("candidates"), shape.pop("cost") | shape.pop("candidate_sources", {})
    weight, found = shape.pop("weight", None), {}
    for chosen in (set(x) for k in range(len(costs) + 1) for x in itertools.combinations(costs, k)):
        built = shape | {"p": shape["p"] | dict.fromkeys(set(candidates) - chosen, 0)}
        if sources := [v for v in chosen if v in case.graph]:
            built["source"] = [*shape["source"], *sources]
        if weight is None:
            works = reliability(case.graph, case.terminals, **built)
        else:
            works = sum(w * reliability(case.graph, [v], **built) for v, w in weight.items()) / sum(
                weight.values()
            )
        found[frozenset(chosen)] = sum(map(costs.get, chosen)), 1 - works
    return found


def check_against(designs, case, rng, ring):
    def same(value, exact):
        return value == exact if ring == "exact" else value == pytest.approx(float(exact), rel=1e-9, abs=0)

    def solved(**goal):
        found = symrel.design(case.graph, case.terminals, ring=ring, threads=1, **case.keywords, **goal)
        cost, failure = designs[frozenset([*found.edges, *found.sources])]
        assert found.cost == cost and same(found.unreliability, failure)
        return found, cost, failure

    budget, tolerated = rng.choice(list(designs.values()))
    least = min(failure for cost, failure in designs.values() if cost <= budget)
    cheapest = min(cost for cost, failure in designs.values() if failure <= tolerated)
    found, cost, _ = solved(budget=budget)
    assert cost <= budget and same(found.unreliability, least) and found.bound == found.unreliability
    found, cost, failure = solved(target=1 - tolerated)
    assert failure <= tolerated and cost == cheapest == found.bound
    found, cost, _ = solved(budget=budget, rtol=0.5)
    assert cost <= budget and found.bound <= least * (1 + 1e-12) and found.unreliability <= 1.5 * found.bound
    found, cost, failure = solved(target=1 - tolerated, rtol=0.5)
    assert failure <= tolerated and found.bound <= cheapest and cost <= 1.5 * found.bound
    front = []
    for cost, failure in sorted(designs.values()):
        front += [(cost, failure)] * (not front or failure < front[-1][1])
    listed = symrel.design_front(case.graph, case.terminals, ring="exact", threads=1, **case.keywords)
    assert [(one.cost, one.unreliability) for one in listed] == front
    assert all(one.bound == one.unreliability for one in listed)


@settings(max_examples=40)
@given(questions(), st.randoms(), st.sampled_from(["exact", "float"]), st.booleans())
def test_the_best_design_is_that_of_a_search_over_all_subsets(case, rng, ring, searches):
    with by_search(searches):
        check_against(every_design(case), case, rng, ring)


@settings(max_examples=12)
@given(questions(8, 16, 7), st.randoms(), st.sampled_from(["exact", "float"]))
def test_branch_and_bound_agrees_with_all_subsets_of_larger_networks(case, rng, ring):
    with by_search():
        check_against(every_design(case, symrel.reliability), case, rng, ring)


@pytest.mark.parametrize("searches", [False, True])
def test_the_published_optima(searches):
    ring = nx.cycle_graph(6)
    with by_search(searches):
        chords = symrel.design(nx.complete_graph(6), candidates=nx.non_edges(ring), budget=2, p=HALF)
        assert chords.reliability == Fraction(71, 256) == symrel.reliability(chords.graph, p=HALF)
        for p, target, cost in (0.8, 0.9, 255), (0.9, 0.95, 201):
            assert symrel.design(nx.complete_graph(5), cost=JAN_HWANG_CHEN, p=p, target=target).cost == cost


def test_seven_of_355_links_for_a_backbone():
    graph, candidates = backbone("sndlib/germany50", 250)
    best = symrel.design(graph, candidates=candidates, cost="km", q="q", budget=900)
    assert (len(candidates), len(best.edges)) == (355, 7)
    assert best.bound == best.unreliability == pytest.approx(1.771372087912597e-08, rel=1e-12)
    assert (
        symrel.design(graph, candidates=candidates, cost="km", q="q", target=1 - 1.772e-8).cost == best.cost
    )


def test_wrong_answers_from_the_linear_program_do_not_change_the_optimum():
    noise = np.random.default_rng(0)

    def nonsense(objective, matrix, levels, bounded):
        return noise.random(len(objective)), noise.exponential(size=len(levels)) ** 4

    graph = nx.complete_graph(5)
    with by_search(), mock.patch("symrel.analysis.designs.linear._minimise", nonsense):
        assert symrel.design(graph, cost=JAN_HWANG_CHEN, p=0.9, target=0.95).cost == 201
        assert symrel.design(graph, cost=JAN_HWANG_CHEN, p=0.9, budget=201).reliability >= 0.95


@pytest.mark.parametrize("stop", [symrel.LimitError, KeyboardInterrupt])
def test_a_limit_or_an_interrupt_leaves_a_design_and_its_bound(stop):
    graph, rng, steps = nx.complete_graph(12), random.Random(0), itertools.count()
    costs, solve = {edge: rng.randint(1, 100) for edge in graph.edges}, symrel.analysis.designs.linear.solve

    def stopping(*arguments):
        if next(steps) % 20 == 19:
            raise stop
        return solve(*arguments)

    with mock.patch("symrel.analysis.designs.linear.solve", stopping):
        with pytest.raises(stop) as first:
            symrel.design(graph, cost=costs, p=0.9, target=0.97)
        with pytest.raises(stop) as second:
            symrel.design_front(graph, cost=costs, p=0.9, budget=400)
    best, front = first.value.partial, second.value.partial
    assert symrel.reliability(best.graph, p=0.9) >= 0.97 and best.cost / 3 < best.bound < best.cost
    assert 0 <= front[-1].bound < front[-1].unreliability < 0.1 and front[-1].cost <= 400


@pytest.mark.parametrize("searches", [False, True])
def test_the_best_places_for_sources_where_none_exists(searches):
    path, places = nx.path_graph(9), dict.fromkeys(range(9), 1)
    with by_search(searches):
        best = symrel.design(path, candidates=[], candidate_sources=places, budget=3, weight=1, q=0.01)
    assert best.sources == (0, 4, 8) and best.unreliability_before == pytest.approx(1)
    assert best.unreliability == pytest.approx(
        symrel.supply(path, path, source=[0, 4, 8], q=0.01).expected_loss
    )


def test_a_float_target_that_is_met_exactly_is_met():
    assert symrel.design(nx.complete_graph(3), p=0.9, target=0.81).cost == 2
    assert symrel.design(nx.complete_graph(3), p=0.9, target=0.972).cost == 3


def test_failures_too_rare_for_floats_are_told_apart():
    graph, q = nx.MultiGraph([(0, 1)] * 3), Fraction(1, 10**400)
    with by_search():
        best = symrel.design(graph, q={(0, 1, 0): 3 * q, (0, 1, 1): q, (0, 1, 2): 2 * q}, budget=2)
    assert best.edges == ((0, 1, 1), (0, 1, 2)) and best.unreliability == 2 * q * q


def test_results_are_tables_that_survive_pickling():
    graph = nx.complete_graph(3)
    best, front = symrel.design(graph, p=HALF, cost=0.5, budget=1), symrel.design_front(graph, p=HALF)
    assert pickle.loads(pickle.dumps((best, front))) == (best, front) and best != front[1]
    assert best.to_frame().cost.tolist() == [0.5, 0.5] and front.to_frame().cost.tolist() == [0, 2, 3]
    assert (len(best.graph.edges), len(graph.edges)) == (2, 3)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"budget": 1, "cost": -1}, r"cost of the candidate \(0, 1, 0\) is -1, below 0"),
        ({"budget": 1, "cost": math.nan}, "not a finite number"),
        ({"budget": 1, "cost": {(0, 1): 1}}, r"no value for the candidate \(1, 2, 0\)"),
        ({"budget": 1, "candidates": [(0, 2)]}, r"candidates: \(0, 2\) is not an edge"),
        ({"budget": 1, "candidates": [(0, 1)]}, "2 parallel edges"),
        ({"budget": 1, "candidate_sources": {7: 1}}, "7 is not a vertex"),
        ({"budget": 1, "candidate_sources": [1]}, "Give a mapping"),
        ({"budget": 1, "weight": 1}, "needs source"),
        ({"budget": 1, "weight": 1, "source": 0, "at_least": 1}, "does not go with at_least=1"),
        ({"budget": 1, "survivors": True, "node_p": 0.9}, "monotone"),
        ({"budget": 1, "ring": "symbolic"}, "floats or fractions"),
        ({"budget": -1}, "budget is -1, below 0"),
        ({"target": 99.9}, "Write 0.999"),
        ({"target": 0.9}, "reaches only R = 0.891\\.$"),
        ({"target": 0.5, "budget": 1}, "only one of budget"),
        ({}, "Give one of budget"),
    ],
)
def test_bad_input_is_refused_with_its_cause(keywords, words):
    with pytest.raises(symrel.InputError, match=words):
        symrel.design(nx.MultiGraph([(0, 1), (0, 1), (1, 2)]), p=0.9, **keywords)


def test_a_limit_after_the_proof_claims_no_earlier_design_of_the_front_as_best():
    graph, reach = nx.complete_graph(5), symrel.analysis.designs.search.BranchAndBound.reach

    def stopping(self, goal):
        reach(self, goal)
        raise symrel.LimitError

    patched = mock.patch("symrel.analysis.designs.search.BranchAndBound.reach", stopping)
    with by_search(), patched, pytest.raises(symrel.LimitError) as limit:
        symrel.design_front(graph, cost=JAN_HWANG_CHEN, p=0.9, budget=260)
    front = limit.value.partial
    assert len(front) > 1 and {one.bound for one in front} == {front[-1].unreliability}


def test_the_sources_that_a_network_marks_stay_beside_the_candidates():
    path = nx.path_graph(5)
    nx.set_node_attributes(path, {0: True}, "source")
    choice = {"candidates": [], "candidate_sources": {2: 1, 4: 1}, "budget": 1, "weight": 1, "p": HALF}
    assert symrel.design(path, **choice) == symrel.design(path, source=0, **choice)
    assert symrel.design(path, source="source", **choice).unreliability_before == Fraction(49, 64)


def test_floats_warn_where_every_design_is_too_unreliable_to_compare():
    graph = nx.complete_graph(4)
    with pytest.warns(UserWarning, match="cannot tell which is best"):
        symrel.design(graph, budget=4, p=1e-5)
    assert len(symrel.design(graph, budget=4, p=1e-5, ring="exact").edges) == 4


@pytest.mark.filterwarnings("error")
def test_a_candidate_source_is_not_reported_as_a_source_with_a_load():
    path, choice = nx.path_graph(4), {"candidates": [], "candidate_sources": {0: 1, 1: 1}, "budget": 1}
    assert symrel.design(path, [2, 3], p=0.9, weight=dict.fromkeys(path, 1), **choice).sources == (1,)
