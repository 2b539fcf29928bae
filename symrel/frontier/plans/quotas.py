"""The sweep for a criterion that asks for k of the terminals.

Where only connectedness matters, one sweep decides it (specifications/quotas.py). Under a bound or with arcs
each terminal gets a diagram of its own, and these are counted: if A(j) says that j of the earlier terminals
are reached, then with one more, t, it becomes A(j) or (A(j − 1) and t).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from symrel.frontier.conjunctions import Ranks, conjoin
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
        return [_at_least(self.quota, events, ranks, budget)]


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
    else:  # each count takes two products, of diagrams that grow with the counts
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


def _at_least(quota: int, events: Sequence[Nodes], ranks: Ranks, budget: Budget) -> Nodes:
    """The diagram that works when this many of the events do."""
    if not 0 < quota <= len(events):
        return verdict(quota <= 0, budget)
    enough = [verdict(count == 0, budget) for count in range(quota + 1)]
    for seen, event in enumerate(events, 1):
        still_useful = max(1, quota - (len(events) - seen))
        for count in reversed(range(still_useful, min(seen, quota) + 1)):
            with budget.reporting("counting terminals", seen, len(events)):
                with_this = conjoin([enough[count - 1], event], ranks, budget)
                neither = conjoin([negation(enough[count]), negation(with_this)], ranks, budget)
            enough[count] = negation(neither)
        if still_useful > 1:
            enough[still_useful - 1] = enough[0]  # frees a diagram that is needed no more
    return enough[quota]
