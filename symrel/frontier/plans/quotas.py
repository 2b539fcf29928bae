"""The sweep for a criterion that asks for k of the terminals.

Where only connectedness matters, one sweep decides it (specifications/quotas.py). Under a bound or with arcs
each terminal gets a diagram of its own, and these are counted.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from symrel.frontier.conjunctions import Ranks, all_work, at_least
from symrel.frontier.pairs import PairOrders, as_met
from symrel.frontier.plans.paths import Search, SweepPlan, paths_of
from symrel.frontier.plans.pendants import ordered_by_trees
from symrel.frontier.sweeps import record
from symrel.kernel.sweep.nodes import Nodes
from symrel.kernel.sweep.quotas import Quotas
from symrel.kernel.sweep.spec import Spec
from symrel.model.needs import Needs
from symrel.model.problem import Problem
from symrel.runtime.budget import Budget

_HEAVIEST = 100  # the logarithm of a growth that is hopeless anyway


@dataclass(frozen=True)
class QuotaPlan(SweepPlan):
    """Whether `quota` of the `terminals` are joined: to the `source`, if there is one.

    Each of the `vertices` that works counts as one more terminal.
    """

    quota: int = 0
    terminals: Sequence[int] = ()
    source: int | None = None

    def spec(self, budget: Budget) -> Spec | None:
        if self.order.parts and self.problem.is_classical and not self.vertices:
            return Quotas(self.order, self.terminals, self.source, self.quota, budget)
        return None

    def factors(self, ranks: Ranks, budget: Budget) -> list[Nodes]:
        if (spec := self.spec(budget)) is not None:
            return [record(spec, budget)]
        events = [all_work(needed, ranks, budget) for needed in self.vertices]
        if self.source is not None:
            orders = PairOrders(self.problem, self.order, budget)
            events += [orders.diagram((self.source, t), budget) for t in as_met(self.terminals, self.order)]
        return [at_least(self.quota, events, ranks, budget)]


def plan(problem: Problem, search: Search, budget: Budget) -> SweepPlan:
    quota = problem.criterion.quota(problem)
    assert quota is not None
    paths, order, edges = paths_of(problem, search, budget)
    needs = Needs(problem, order.perfect.union(order.vital)).of_vertex
    # A terminal counts as soon as it works if it is a source, or if one is enough and there are no sources.
    sources = set(problem.sources)
    by_itself = sources or set(problem.terminals if quota == 1 else ())
    vertices = [needs(terminal) for terminal in problem.terminals if terminal in by_itself]
    quota, vertices = quota - vertices.count([]), list(filter(None, vertices))
    ends = {end for edge in edges for end in paths.edges[edge][:2]}
    terminals = [terminal for terminal in problem.terminals if terminal in ends and terminal not in by_itself]
    spare = len(terminals) + len(vertices) - quota
    if quota <= 0 or spare < 0 or not terminals:
        return QuotaPlan(paths, order, vertices=vertices, quota=quota)

    source = paths.terminals[0] if sources else None
    paths = replace(paths, terminals=(*paths.terminals[: bool(sources)], *terminals))
    counts = min(quota, spare + 1)
    best = ordered_by_trees(paths, order, edges, search._replace(slowdown=counts**2), budget)
    if paths.is_classical and not vertices:  # about every second vertex heads a block, which has a weight
        growth = math.exp(min(math.log(counts) * best.frontier_size / 2, _HEAVIEST))
    else:  # there are more products for more counts, and of larger diagrams
        growth = 2 * counts**2
    seconds = best.step_seconds + best.state_seconds * growth
    return QuotaPlan(paths, best.order, seconds, best.frontier_size, vertices, quota, terminals, source)
