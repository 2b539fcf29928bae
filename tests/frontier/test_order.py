import random
from contextlib import closing

import networkx as nx
import pytest

from benchmarks.networks import shuffled
from symrel import LimitError, Risk, costs
from symrel.catalog import network
from symrel.frontier.build import plan_sweep
from symrel.frontier.ordering.forecast import distance_states
from symrel.frontier.sweeps import spec_for
from symrel.kernel.sweep.builder import Builder
from symrel.model.normal_form import normal_form
from symrel.model.pose import pose
from symrel.runtime.budget import Budget


def planned(graph, terminals, diameter=None, thinned=False, **keywords):
    problem = normal_form(pose(graph, terminals, {"diameter": diameter, **keywords}).problem).problem
    return plan_sweep(problem, Budget(), thinned=thinned)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("name", "narrowest"), [("grid:9x9", 9), ("grid:4x60", 4)])
def test_a_grid_is_swept_across_its_short_side_however_it_is_numbered(name, narrowest, seed):
    assert planned(shuffled(network(name), seed), None, None).frontier_size == narrowest


def test_the_same_question_gets_the_same_order():
    graph = network("grid:7x7")
    assert planned(graph, [0, 48], 16).order.parts == planned(graph, [0, 48], 16).order.parts


def test_real_lengths_raise_the_forecast_towards_the_true_number_of_states():
    grid, rng, budget = network("grid:6x6"), random.Random(0), Budget()
    length = {edge: rng.randint(1000, 2000) for edge in grid.edges}
    found = planned(grid, [0, 35], 19_000, length=length)
    dry, _ = spec_for(found.problem, found.order, budget).forecast(costs.DISTANCES_MODEL)
    expected, _ = distance_states(found.problem, found.order, budget)
    with closing(Builder(spec_for(found.problem, found.order, budget))) as builder:
        builder.run(len(found.order.parts), 10**15)
        assert dry < expected < builder.states


def test_a_bound_on_hops_keeps_the_forecast_of_the_dry_run():
    found, budget = planned(network("grid:7x7"), [0, 48], 16), Budget()
    dry = spec_for(found.problem, found.order, budget).forecast(costs.DISTANCES_MODEL)
    assert distance_states(found.problem, found.order, budget) == dry


def test_a_sweep_that_will_be_thinned_starts_at_a_terminal():
    found = planned(network("grid:9x9"), [30, 50], 14, thinned=True)
    assert {30, 50} & set(found.problem.edges[found.order.parts[0]][:2])


@pytest.mark.parametrize("survivors", [False, True])
@pytest.mark.parametrize("failing", [False, True])
def test_many_sources_take_one_place_on_the_frontier(failing, survivors):
    strip = shuffled(network("grid:5x100"), 1)
    sources = list(range(0, 500, 7))
    node_p = dict.fromkeys([*sources, 1] if failing else [1], 0.9)
    assert planned(strip, None, source=sources, node_p=node_p, survivors=survivors).frontier_size <= 6


def test_the_edges_of_a_risk_are_decided_together():
    """Two long paths between the terminals, whose facing edges share a duct."""
    graph = nx.cycle_graph(80)
    risks = [Risk([(i, i + 1), (79 - i, (80 - i) % 80)], p=0.9) for i in range(40)]
    found = planned(graph, [20, 60], risks=risks).order
    step = {part: i for i, part in enumerate(found.parts)}
    assert max(step[edge] - step[need] for edge, (need,) in found.needs.items()) <= 8


def test_a_graph_of_only_hubs_is_ordered():
    found = planned(nx.complete_graph(202), [0, 1])
    assert sorted(found.order.parts) == list(range(202 * 201 // 2))


def test_the_search_stops_when_it_is_cancelled():
    problem, budget = pose(network("grid:40x40"), None, {}).problem, Budget()
    budget.cancel()
    with pytest.raises(LimitError):
        plan_sweep(problem, budget)
