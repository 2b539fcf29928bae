"""The sweep for a criterion that excuses failed terminals. It divides into two conditions.

The first is about paths: the terminals that have a path to another are joined, unless they are excused.
The second is only about which vertices work (specifications/survivors.py).
"""

from dataclasses import dataclass, replace

from symrel.frontier.conjunctions import Ranks
from symrel.frontier.plans.paths import Search, SweepPlan, paths_of
from symrel.frontier.plans.pendants import ordered_by_trees
from symrel.frontier.specifications.survivors import SurvivorStates, Vertices
from symrel.frontier.sweeps import is_classical, record, spec_for, unfolded
from symrel.kernel.sweep.nodes import Nodes
from symrel.kernel.sweep.spec import Spec
from symrel.model.blockers import Blockers
from symrel.model.problem import Problem
from symrel.runtime.budget import Budget


@dataclass(frozen=True, kw_only=True)
class SurvivorsPlan(SweepPlan):
    """The paths between the terminals that have any, and the second condition."""

    vertices: Vertices

    def parts(self) -> list[int]:
        needed = (part for vertex in (*self.vertices.main, *self.vertices.lone) for part in vertex)
        return list(dict.fromkeys([*self.order.parts, *needed]))

    def spec(self, budget: Budget) -> Spec | None:
        return None

    def factors(self, ranks: Ranks, budget: Budget) -> list[Nodes]:
        survive = unfolded(SurvivorStates(self.vertices, list(ranks)), budget)
        if self.order.parts and is_classical(self.problem):
            return [survive, record(spec_for(self.problem, self.order, budget, vacuous=True), budget)]
        return [survive, *SweepPlan(self.problem, self.order).factors(ranks, budget)]


def plan(problem: Problem, search: Search, budget: Budget) -> SweepPlan:
    paths, order, edges = paths_of(problem, search, budget)
    ends = {end for edge in edges for end in paths.edges[edge][:2]}.union(problem.sources)
    linked = tuple(terminal for terminal in paths.terminals if terminal in ends)
    blockers = Blockers(problem, order.perfect.union(order.vital))
    vertices = Vertices(
        [blockers.of_vertex(vertex) for vertex in problem.sources or linked],
        [blockers.of_vertex(terminal) for terminal in paths.terminals if terminal not in ends],
        one_suffices=not problem.sources,
    )
    paths = replace(paths, terminals=linked, source=paths.source if edges else None)
    best = ordered_by_trees(paths, order, edges, search, budget)
    found = best.order, best.seconds, best.frontier_size
    if is_classical(paths) and edges and not vertices.lone and not problem.sources:
        return SweepPlan(paths, *found)  # partitions know by themselves whether a terminal works
    return SurvivorsPlan(paths, *found, vertices=vertices)
