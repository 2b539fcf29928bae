import math
import statistics
from fractions import Fraction
from unittest import mock

import networkx as nx
import numpy as np
import pytest
import sympy
import topohub
from hypothesis import given, settings

import symrel
from symrel.approximate.annealing import Annealing, KnownCuts
from symrel.approximate.estimate import student_quantile
from symrel.approximate.states import StateSpace
from symrel.errors import UnderflowWarning
from symrel.model.pose import pose
from symrel.runtime.budget import Budget
from tests.strategies import MONOTONE, cases


def grid(side):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))


@settings(max_examples=120)
@given(cases(MONOTONE, max_vertices=7, max_edges=14, diameters=(None, 2, 3, 4, 6)))
def test_the_estimate_agrees_with_the_exact_value_over_the_whole_model(case):
    expected = symrel.unreliability(case.graph, case.terminals, **case.keywords)
    found = symrel.estimate(
        case.graph, case.terminals, seed=1, rtol=0.1, confidence=0.99999, threads=1, **case.keywords
    )
    low, high = found.interval
    assert low <= expected <= high
    assert found.reliability + found.unreliability == pytest.approx(1)


@pytest.mark.parametrize("known", [[], [(0, 1), (1, 2, 3)]])
def test_even_a_population_of_two_is_unbiased(known):
    graph = nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3), (1, 3)])
    space = StateSpace.of(pose(graph, [0, 3], {"q": 0.2}).instance(), Budget())
    cuts = KnownCuts.likeliest(known, space.q, 1)
    annealing = Annealing(space, (0, 0.3, 1), cuts, 2)
    values = [annealing(np.random.SeedSequence(seed), Budget()).value for seed in range(1500)]
    error = statistics.stdev(values) / math.sqrt(len(values))
    assert abs(statistics.fmean(values) - symrel.unreliability(graph, [0, 3], q=0.2)) < 4 * error < 0.01


@pytest.mark.parametrize(
    ("graph", "terminals", "keywords"),
    [
        (nx.dodecahedral_graph(), [0, 15], {"diameter": 6, "q": 1e-3}),
        (grid(4), None, {"diameter": 6, "p": 0.8}),
    ],
)
def test_the_interval_holds_the_exact_value_as_often_as_it_says(graph, terminals, keywords):
    expected = symrel.unreliability(graph, terminals, **keywords)
    found = [symrel.estimate(graph, terminals, seed=i, rtol=0.1, threads=1, **keywords) for i in range(50)]
    assert sum(one.interval[0] <= expected <= one.interval[1] for one in found) >= 45
    assert len({one.unreliability for one in found}) > 25


def test_a_rare_failure_of_a_large_backbone_is_estimated_closely():
    graph = nx.node_link_graph(topohub.get("gabriel/200/0"), edges="edges")
    found = symrel.estimate(graph, [196, 69], diameter=23, p=0.999, seed=0, rtol=0.02)
    low, high = found.interval
    assert 0.98 * found.unreliability <= low < 6.001001e-9 < high  # which `bounds` pins to these digits
    assert found.converged


def test_a_cut_that_hides_among_many_larger_ones_is_found():
    graph = nx.circular_ladder_graph(40)
    graph.add_edges_from([(0, "spur"), (20, "spur")])
    found = symrel.estimate(graph, diameter=40, q=1e-9, seed=0, rtol=0.05)
    assert found.samples and found.unreliability == pytest.approx(1e-18, rel=0.05)


def test_each_piece_is_solved_or_sampled_by_itself():
    graph = nx.compose(grid(5), nx.relabel_nodes(grid(5), lambda v: v + 24))
    nx.add_path(graph, [48, 300])
    graph.update(nx.relabel_nodes(nx.petersen_graph(), lambda v: v + 300))
    with mock.patch("symrel.approximate.estimate._FEW_EDGES", 20):
        found = symrel.estimate(graph, q=0.02, seed=0, rtol=0.05, confidence=0.999)
    assert found.interval[0] < symrel.unreliability(graph, q=0.02) < found.interval[1] and found.converged


def test_a_bound_that_no_path_exceeds_and_any_number_of_threads_are_taken():
    found = symrel.estimate(nx.petersen_graph(), diameter=1e40, p=0.9, seed=0, rtol=0.1, threads=10**20)
    assert found == symrel.estimate(nx.petersen_graph(), p=0.9, seed=0, rtol=0.1)


@pytest.mark.parametrize("q", [1e-110, Fraction(1, 10**400)])
def test_an_unreliability_below_the_floats_gets_a_warning_and_an_interval_that_holds_it(q):
    with pytest.warns(UnderflowWarning, match="--exact"):
        found = symrel.estimate(nx.petersen_graph(), q=q, seed=0)
    assert found.interval[0] == 0 < found.interval[1] < 1e-290 and not found.converged


def test_survivors_are_refused():
    with pytest.raises(symrel.InputError, match="monotone"):
        symrel.estimate(nx.cycle_graph(4), node_p=0.5, survivors=True)


def test_lengths_beyond_a_machine_word_are_compared_exactly():
    length = {(0, 1): 1, (1, 2): Fraction(1, 10**30), (0, 2): 1}
    found = symrel.estimate(nx.cycle_graph(3), [0, 2], length=length, diameter=1, q=0.01, seed=0)
    assert found.unreliability == pytest.approx(0.01, rel=0.02)


def test_symbols_are_refused():
    with pytest.raises(symrel.InputError, match="floats or fractions"):
        symrel.estimate(nx.cycle_graph(4), p=sympy.Symbol("p"))


def test_the_seed_repeats_the_result_on_any_number_of_threads():
    first = symrel.estimate(grid(4), p=0.9, rtol=0.05, threads=1)
    assert symrel.estimate(grid(4), p=0.9, rtol=0.05, threads=3, seed=first.seed) == first


def test_a_certain_answer_needs_no_samples():
    assert symrel.estimate(nx.path_graph(4), [0, 3], diameter=2, p=0.9).interval == (1, 1)
    assert symrel.estimate(nx.path_graph(4), [0, 3], p=1).interval == (0, 0)
    alone = symrel.estimate(nx.path_graph(4), [0], node_q=0.25)
    assert (alone.interval, alone.samples) == ((0.25, 0.25), 0)


def test_a_timeout_gives_the_best_so_far_or_an_error_if_there_is_none():
    found = symrel.estimate(grid(3), [0, 8], p=0.9, seed=0, rtol=0, confidence=0.999999, timeout=1)
    low, high = found.interval
    assert low < symrel.unreliability(grid(3), [0, 8], p=0.9) < high and not found.converged
    with pytest.raises(symrel.LimitError, match="time limit"):
        symrel.estimate(grid(3), p=0.9, timeout=1e-6)


def test_students_quantiles_are_those_of_the_tables():
    assert student_quantile(0.975, 7) == pytest.approx(2.365, abs=1e-3)
    assert student_quantile(0.995, 30) == pytest.approx(2.750, abs=1e-3)


@pytest.mark.parametrize(
    "keywords", [{"seed": -1}, {"seed": 0.5}, {"confidence": 95}, {"confidence": 0}, {"rtol": "1%"}]
)
def test_bad_input_is_named(keywords):
    with pytest.raises(symrel.InputError, match=f"{next(iter(keywords))} is"):
        symrel.estimate(nx.cycle_graph(4), p=0.5, **keywords)
