"""Cuts, bounds and sampling under criteria that the search over short paths does not know."""

from collections import Counter
from fractions import Fraction
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel
from symrel.approximate.states import StateSpace, scan
from symrel.graphs.success import works
from symrel.model.needs import Needs
from symrel.model.normal_form import normal_form
from symrel.model.pose import pose
from symrel.runtime.budget import Budget
from tests import cut_oracle
from tests.strategies import MONOTONE, QUOTAS, cases


class TwoHalves(symrel.Criterion):
    """The two terminals together reach every vertex of a graph of six."""

    is_monotone = True

    def works(self, state):
        return len(state.reached(state.terminals)) == 6


@settings(max_examples=60)
@given(cases(QUOTAS, max_edges=7), st.booleans())
def test_the_minimal_sets_of_a_quota_are_those_of_the_enumeration(case, of_cuts):
    expected = cut_oracle.minimal_sets(case, of_cuts, None)
    sets = (symrel.minimal_cuts if of_cuts else symrel.minimal_paths)(
        case.graph, case.terminals, **case.keywords
    )
    assert [one.probability for one in sets] == sorted(expected.values(), reverse=True)
    assert sets.counts == Counter(map(len, expected))


@settings(max_examples=60)
@given(cases(QUOTAS), st.sampled_from([1, 3, None]))
def test_the_bounds_on_a_quota_hold_the_enumeration(case, width):
    try:
        found = symrel.bounds(case.graph, case.terminals, width=width, **case.keywords)
    except symrel.InputError as error:
        assert width and "Leave out width" in str(error)
    else:
        low, high = found.reliability
        assert low <= case.expected() <= high and (width or low == high)


@settings(max_examples=150)
@given(st.one_of(cases(QUOTAS, max_vertices=8, max_edges=12), cases(MONOTONE)), st.integers(0, 99))
def test_a_scan_leaves_a_minimal_cut_by_the_definition_of_the_criterion(case, seed):
    problem = normal_form(pose(case.graph, case.terminals, case.keywords).problem).problem
    parts, budget = problem.parts(), Budget()
    space = StateSpace.of_parts(problem, dict.fromkeys(parts, 0.5), budget)

    def fails(indices):
        return not works(problem, Needs(problem), {parts[i] for i in indices})

    states = (np.random.default_rng(seed).random((6, len(parts))) < 0.6).view(np.uint8)
    states = states[[fails(np.flatnonzero(state)) for state in states]]
    scan(space.scanner(seed, budget), states, np.ones(len(states)), space.q / 2, space.q, budget)
    for cut in space.minimal_cuts(states, budget):
        assert fails(cut) and not any(fails(set(cut) - {i}) for i in cut)


@pytest.mark.parametrize("shape", [{}, {"source": (2, 2)}, {"source": [(0, 0), (4, 4)], "diameter": 5}])
def test_a_rare_loss_of_a_quota_is_estimated_and_bounded(shape):
    graph, keywords = nx.grid_2d_graph(5, 5), {"at_least": 21, "q": 0.01, "node_q": {(1, 1): 0.01}, **shape}
    expected = symrel.unreliability(graph, **keywords)
    low, high = symrel.estimate(graph, seed=0, rtol=0.1, confidence=0.999, threads=1, **keywords).interval
    assert low < expected < high < 1.3 * low
    with mock.patch("symrel.approximate.tightening._FEW_EDGES", 0):
        low, high = symrel.bounds(graph, **keywords).unreliability
    assert low <= expected <= high < 1.00001 * low


def test_a_criterion_of_the_users_own_gets_right_answers_or_refusals():
    question, q = {"graph": nx.cycle_graph(6), "terminals": [0, 3], "criterion": TwoHalves()}, Fraction(1, 10)
    expected = 1 - ((1 - q) ** 3 + 3 * q * (1 - q) ** 2) ** 2  # each of the two paths may lose one edge
    assert symrel.minimal_cuts(**question).counts == {2: 6}
    assert symrel.minimal_paths(**question).counts == {4: 9}
    assert symrel.expansion(**question, order=3).coefficients == (0, 0, 6, -4)
    assert symrel.bounds(**question, q=q).unreliability == (expected, expected)
    low, high = symrel.estimate(**question, q=q, seed=0, rtol=0.1, confidence=0.999, threads=1).interval
    assert low < expected < high
    with pytest.raises(symrel.InputError, match="do not know"):
        symrel.bounds(**question, q=q, method="recursive")
