from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings

from symrel.folds.diagram import WORKS
from symrel.frontier.build import build_along, measure_along, plan_sweep
from symrel.graphs.relevance import relevant_edges
from symrel.model.pose import pose
from symrel.runtime.budget import Budget
from tests import oracle
from tests.strategies import EVERYTHING, cases


def value_of(diagram, works):
    values = [0, 1]
    for part, down, up in reversed(diagram.layers):
        p = works(part)
        values = [(1 - p) * values[a] + p * values[b] for a, b in zip(down, up, strict=True)]
    return values[diagram.root]


def assert_agrees_with_enumeration(case):
    question, budget, expected = pose(case.graph, case.terminals, case.keywords), Budget(), case.expected()
    exact = question.instance("exact")
    perfect = frozenset(part for part in exact.problem.parts() if not exact.chance(part).fails)
    for known in (frozenset(), perfect):
        plan = plan_sweep(exact.problem, budget, known)
        assert value_of(build_along(plan, budget), lambda part: exact.chance(part).works) == expected
        measured = measure_along(plan, question.instance("float"), budget)
        assert measured == pytest.approx((float(expected), float(1 - expected)), rel=1e-13, abs=0)


@settings(max_examples=300)
@given(cases(EVERYTHING))
def test_every_criterion_agrees_with_enumeration(case):
    assert_agrees_with_enumeration(case)


@settings(max_examples=250)
@given(cases(EVERYTHING, max_edges=7), cases({"nodes"}))
def test_survivors_agree_with_enumeration_when_every_vertex_can_fail(case, other):
    case.keywords |= {"survivors": True, "p": 1, "node_p": {v: Fraction(v + 1, 8) for v in case.graph}}
    if len(other.graph) % 2:
        case.terminals = None
    assert_agrees_with_enumeration(case)


@settings(max_examples=100)
@given(cases(EVERYTHING - {"risks"}, max_edges=7))
def test_no_edge_that_is_called_irrelevant_changes_the_reliability_of_the_survivors(case):
    case.keywords["survivors"] = True
    relevant = relevant_edges(pose(case.graph, case.terminals, case.keywords).problem, Budget())
    expected = case.expected()
    for i, edge in enumerate(oracle.edge_names(case.graph)):
        if i not in relevant:
            del case.keywords["p"][edge]
    assert case.expected() == expected


def test_the_6x6_grid_has_the_published_number_of_connected_induced_subgraphs():
    problem = pose(nx.grid_2d_graph(6, 6), None, {"node_p": 0.5, "survivors": True}).problem
    diagram = build_along(plan_sweep(problem, Budget(), frozenset(range(60))), Budget())
    assert value_of(diagram, lambda _: Fraction(1, 2)) * 2**36 == 1_732_082_741
    assert len(diagram.layers) == 36  # a perfect edge leaves no layer


def test_one_terminal_that_cannot_fail_needs_no_layer():
    problem = pose(nx.path_graph(3), [1], {"survivors": True}).problem
    diagram = build_along(plan_sweep(problem, Budget()), Budget())
    assert (diagram.layers, diagram.root) == ((), WORKS)
