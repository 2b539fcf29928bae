from dataclasses import replace

from hypothesis import given, settings

from symrel.frontier.specifications import tallies
from symrel.frontier.specifications.specification import unfold
from symrel.frontier.tallies import with_closings, with_guesses
from symrel.frontier.variables import empty_order
from symrel.kernel.sweep.tallies import Components, Supplied
from symrel.model.pose import pose
from symrel.runtime.budget import Budget
from tests.frontier.test_specifications import RANDOM, assert_same_states, unreduced
from tests.strategies import cases

NETWORKS = cases({"nodes", "risks"}, diameters=[None], max_vertices=7, max_edges=11)


def in_any_order(case, rng):
    problem = replace(pose(case.graph, None, case.keywords).problem, terminals=())
    perfect = frozenset(part for part in problem.parts() if rng.random() < 0.1)
    edges = [i for i, edge in enumerate(problem.edges) if edge.u != edge.v]
    return problem, empty_order(problem, perfect).along(rng.sample(edges, len(edges)))


@settings(max_examples=60)
@given(NETWORKS, RANDOM)
def test_the_kernel_guesses_the_lost_vertices_as_the_specification_does(case, rng):
    problem, order = in_any_order(case, rng)
    order = with_guesses(replace(problem, terminals=(rng.randrange(problem.vertex_count),)), order)
    assert_same_states(unfold(tallies.Supplied(order), Budget()), unreduced(Supplied(order, Budget())))


@settings(max_examples=60)
@given(NETWORKS, RANDOM)
def test_the_kernel_counts_the_components_as_the_specification_does(case, rng):
    order = with_closings(*in_any_order(case, rng))
    assert_same_states(unfold(tallies.Components(order), Budget()), unreduced(Components(order, Budget())))
