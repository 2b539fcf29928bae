"""The sweep for a criterion that asks for k of the terminals.

Where only connectedness matters, one sweep decides it (specifications/quotas.py). Under a bound or with arcs
each terminal gets a diagram of its own, and these are counted in a balanced tree: at least k terminals
are reached if for some i at least i of one half are, and at least k − i of the other.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from symrel.frontier.conjunctions import Ranks, conjoin, split
from symrel.frontier.pairs import PairOrders, as_met
from symrel.frontier.plans.paths import Search, SweepPlan, paths_of
from symrel.frontier.plans.pendants import ordered_by_trees
from symrel.frontier.specifications.survivors import SurvivorStates, Vertices
from symrel.frontier.sweeps import is_classical, record, unfolded, verdict
from symrel.kernel.sweep.nodes import Nodes
from symrel.kernel.sweep.quotas import Quotas, negation
from symrel.kernel.sweep.spec import Spec
from symrel.model.blockers import Blockers
from symrel.model.problem import Problem
from symrel.runtime.budget import Budget

_HEAVIEST = 100  # the logarithm of a growth that is hopeless anyway


@dataclass(frozen=True, kw_only=True)
class QuotaPlan(SweepPlan):
    """Whether `quota` of the `terminals` are joined: to the `source`, if there is one.

    Each of the `conditions` that holds counts as one more terminal.
    """

    quota: int
    terminals: Sequence[int]
    source: int | None = None
    conditions: Sequence[Vertices] = ()

    def parts(self) -> list[int]:
        needed = (part for condition in self.conditions for vertex in condition.main for part in vertex)
        return list(dict.fromkeys([*self.order.parts, *needed]))

    def spec(self, budget: Budget) -> Spec | None:
        if self.order.parts and is_classical(self.problem) and not self.conditions:
            return Quotas(self.order, self.terminals, self.source, self.quota, budget)
        return None

    def factors(self, ranks: Ranks, budget: Budget) -> list[Nodes]:
        if (spec := self.spec(budget)) is not None:
            return [record(spec, budget)]
        events = [unfolded(SurvivorStates(condition, list(ranks)), budget) for condition in self.conditions]
        if self.source is not None:
            orders = PairOrders(self.problem, self.order, budget)
            events += [orders.diagram((self.source, t), budget) for t in as_met(self.terminals, self.order)]
        quota = max(self.quota, 0)
        return [_at_least(range(quota, quota + 1), events, ranks, budget).get(quota, verdict(False, budget))]


def plan(problem: Problem, search: Search, budget: Budget) -> SweepPlan:
    quota = problem.criterion.quota(problem)
    assert quota is not None
    paths, order, edges = paths_of(problem, search, budget)
    needs = Blockers(problem, order.perfect.union(order.vital)).of_vertex
    if quota == 1 and not problem.sources:
        one_works = Vertices([needs(terminal) for terminal in problem.terminals])
        return QuotaPlan(paths, order, quota=1, terminals=(), conditions=[one_works])

    # A terminal that is a source counts if it works. One without a path never counts.
    sources = set(problem.sources)
    own = [needs(terminal) for terminal in problem.terminals if terminal in sources]
    quota, conditions = quota - own.count([]), [Vertices([parts]) for parts in own if parts]
    ends = {end for edge in edges for end in paths.edges[edge][:2]}
    terminals = [terminal for terminal in problem.terminals if terminal in ends and terminal not in sources]
    spare = len(terminals) + len(conditions) - quota
    if quota <= 0 or spare < 0:
        return QuotaPlan(paths, order, quota=quota, terminals=())

    source = paths.terminals[0] if sources else None
    paths = replace(paths, terminals=(*paths.terminals[: bool(sources)], *terminals))
    counts = min(quota, spare + 1)
    best = ordered_by_trees(paths, order, edges, search._replace(slowdown=counts**2), budget)
    if is_classical(paths) and not conditions:  # about every second vertex heads a block, which has a weight
        growth = math.exp(min(math.log(counts) * best.frontier_size / 2, _HEAVIEST))
    else:  # there are more products for more counts, and of larger diagrams
        growth = 2 * counts**2
    seconds = best.step_seconds + best.state_seconds * growth
    return QuotaPlan(
        paths,
        best.order,
        seconds,
        best.frontier_size,
        quota=quota,
        terminals=terminals,
        source=source,
        conditions=conditions,
    )


def _at_least(counts: range, events: Sequence[Nodes], ranks: Ranks, budget: Budget) -> dict[int, Nodes]:
    """For each of the counts that is possible, the diagram that works when so many of the events do."""
    if len(events) < 2:
        return dict(enumerate([verdict(True, budget), *events]))
    first, second = (
        _at_least(range(max(0, counts.start - len(events) + len(half)), counts.stop), half, ranks, budget)
        for half in split(events, 2)
    )
    found = {}
    for count in counts:
        ways = [(first[i], second[count - i]) for i in first if count - i in second]
        if ways:
            none = conjoin([negation(conjoin(way, ranks, budget)) for way in ways], ranks, budget)
            found[count] = negation(none)
    return found
