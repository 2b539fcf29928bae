"""The sweep for a criterion that excuses failed terminals. It divides into two conditions.

The first is about paths: the terminals that have a path to another are joined, unless they are excused.
The second is only about which vertices work. Some source must, or without sources some terminal. And a *lone*
terminal, which has no path within the bound to any other, must fail, unless it is the only survivor.
"""

from dataclasses import dataclass, replace

from symrel.frontier.conjunctions import Ranks, all_work, at_least, conjoin, disjoin
from symrel.frontier.plans.paths import Search, SweepPlan, paths_of
from symrel.frontier.plans.pendants import ordered_by_trees
from symrel.frontier.sweeps import record, spec_for
from symrel.kernel.sweep.nodes import Nodes
from symrel.kernel.sweep.quotas import negation
from symrel.kernel.sweep.spec import Spec
from symrel.model.needs import Needs
from symrel.model.problem import Problem
from symrel.runtime.budget import Budget


@dataclass(frozen=True)
class SurvivorsPlan(SweepPlan):
    """Its `vertices` are the lone terminals, and then those of which one must work."""

    lone_count: int = 0
    has_sources: bool = False

    def spec(self, budget: Budget) -> Spec | None:
        return None

    def factors(self, ranks: Ranks, budget: Budget) -> list[Nodes]:
        works = [all_work(needed, ranks, budget) for needed in self.vertices]
        lone, others = works[: self.lone_count], works[self.lone_count :]
        any_other, any_lone = disjoin(others, ranks, budget), disjoin(lone, ranks, budget)
        survive = conjoin([any_other, negation(any_lone)], ranks, budget)
        if lone and not self.has_sources:
            two_lone = at_least(2, lone, ranks, budget)
            alone = conjoin([negation(any_other), any_lone, negation(two_lone)], ranks, budget)
            survive = disjoin([survive, alone], ranks, budget)
        if self.order.parts and self.problem.is_classical:
            return [survive, record(spec_for(self.problem, self.order, budget, vacuous=True), budget)]
        return [survive, *SweepPlan(self.problem, self.order).factors(ranks, budget)]


def plan(problem: Problem, search: Search, budget: Budget) -> SweepPlan:
    paths, order, edges = paths_of(problem, search, budget)
    ends = {end for edge in edges for end in paths.edges[edge][:2]}.union(problem.sources)
    linked = tuple(terminal for terminal in paths.terminals if terminal in ends)
    needs = Needs(problem, order.perfect.union(order.vital))
    lone = [needs.of_vertex(terminal) for terminal in paths.terminals if terminal not in ends]
    others = [needs.of_vertex(vertex) for vertex in problem.sources or linked]
    if not all(others):
        others = [[]]  # one always works, so the rest do not matter
    paths = replace(paths, terminals=linked, source=paths.source if edges else None)
    best = ordered_by_trees(paths, order, edges, search, budget)
    found = best.order, best.seconds, best.frontier_size
    if paths.is_classical and edges and not lone and not problem.sources:
        return SweepPlan(paths, *found)  # partitions know by themselves whether a terminal works
    return SurvivorsPlan(paths, *found, [*lone, *others], len(lone), bool(problem.sources))
