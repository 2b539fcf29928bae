"""Several pairs of terminals: a diagram for each pair along one order, and their conjunction.

The terminals are listed as the order meets them. The pairs of each with all later ones form a *star*, whose
diagrams are much alike. Each star is conjoined in a balanced tree, and so are the stars. That makes several
times fewer states than adding one pair at a time. The trees do not depend on the number of threads.
"""

import itertools
from collections.abc import Callable, Container, Sequence
from dataclasses import replace
from operator import itemgetter

from symrel.frontier.conjunctions import Item, Ranks, conjoin, split
from symrel.frontier.sweeps import record, verdict
from symrel.frontier.variables import VariableOrder
from symrel.graphs.relevance import ShortWalks
from symrel.kernel.sweep.distances import Distances
from symrel.kernel.sweep.nodes import Nodes
from symrel.model.problem import Problem
from symrel.runtime.budget import Budget
from symrel.runtime.jobs import on_threads, run_jobs

_BRANCHES = 16  # of the tree, that threads share
_FEWEST_STARS = 6  # with fewer, the pairs themselves are balanced
_FEWEST_PARTS_TO_NARROW = 150
_BYTES_PER_PAIR = 150

Pair = tuple[int, int]


def needed_pairs(problem: Problem, excusable: Container[int] = ()) -> list[Pair]:
    """Pairs that are all joined just when the problem's are."""
    root = _root(problem, excusable)
    if root is None:
        return list(problem.pairs())
    others = [t for t in problem.terminals if t != root]
    return [(root, t) for t in others] + [(t, root) for t in others]


def sweep_count(problem: Problem, order: VariableOrder) -> int:
    """The number of needed pairs."""
    return problem.pair_count if _root(problem, order.excuses) is None else 2 * len(problem.terminals) - 2


def sampled_pairs(problem: Problem, count: int) -> list[Pair]:
    """This many of the problem's pairs, or all if it has no more."""
    stride = min(max(1, problem.pair_count // count), 1000)
    return list(itertools.islice(problem.pairs(), 0, stride * count, stride))


class PairOrders:
    """For each pair in a large network, the order without the edges that are too far away to serve it.

    The searches stay within the bound, so a pair costs as much as its own neighbourhood.
    """

    def __init__(self, problem: Problem, order: VariableOrder, budget: Budget) -> None:
        self._order, self._diameter = order, problem.diameter
        if len(order.parts) < _FEWEST_PARTS_TO_NARROW:
            self._diameter = None
        if self._diameter is not None:
            self._walks = ShortWalks(problem, order.decided_edges, self._diameter, budget.check)
            self._ranks = {part: rank for rank, part in enumerate(order.parts)}

    def of(self, pair: Pair) -> VariableOrder:
        order, (s, t) = self._order, pair
        if self._diameter is None:
            return order
        edges = self._walks.edges(s, t)
        parts = edges.union(order.excuses.get(s, ()), order.excuses.get(t, ()))
        parts.update(*(order.needs.get(edge, ()) for edge in edges))
        ranked = sorted(parts & self._ranks.keys(), key=self._ranks.__getitem__)
        return order._replace(parts=tuple(ranked))

    def diagram(self, pair: Pair, budget: Budget) -> Nodes:
        """The diagram that works when a pair is joined or excused."""
        own = self.of(pair)
        return record(Distances(own, *pair, budget), budget) if own.parts else verdict(False, budget)


def as_met(terminals: Sequence[int], order: VariableOrder) -> tuple[int, ...]:
    """The terminals as the order meets them."""
    ends = (v for edge in order.decided_edges for v in order.edges[edge][:2])
    met = {v: i for i, v in enumerate(dict.fromkeys([*ends, *terminals]))}
    return tuple(sorted(terminals, key=met.__getitem__))


def pair_diagrams(problem: Problem, order: VariableOrder, ranks: Ranks, budget: Budget) -> list[Nodes]:
    """A few diagrams that all work just when each pair is joined or excused."""
    orders = PairOrders(problem, order, budget)

    def of_stars(stars: Sequence[Sequence[Pair]], budget: Budget) -> Nodes:
        if len(stars) > 1:
            return conjoin([of_stars(half, budget) for half in split(stars, 2)], ranks, budget)
        if len(stars[0]) > 1:
            return of_stars(split(stars[0], 2), budget)
        return orders.diagram(stars[0][0], budget)

    level = _each(of_stars, split(_stars(problem, order, budget), _BRANCHES), budget)
    if len(level) < _BRANCHES // 2:
        return level
    return _each(lambda some, budget: conjoin(some, ranks, budget), split(level, 4), budget)


def _root(problem: Problem, excusable: Container[int]) -> int | None:
    """Without a bound, all pairs are joined if all reach and are reached from one terminal that must work."""
    if problem.diameter is not None or problem.source is not None:
        return None
    return next((terminal for terminal in problem.terminals if terminal not in excusable), None)


def _stars(problem: Problem, order: VariableOrder, budget: Budget) -> list[Sequence[Pair]]:
    budget.reserve(_BYTES_PER_PAIR * sweep_count(problem, order))
    terminals = as_met(problem.terminals, order)
    pairs = needed_pairs(replace(problem, terminals=terminals), order.excuses)
    if len(terminals) <= _FEWEST_STARS or problem.source is not None or problem.diameter is None:
        return [[pair] for pair in pairs]
    return [list(star) for _, star in itertools.groupby(pairs, itemgetter(0))]


def _each(make: Callable[[Item, Budget], Nodes], jobs: Sequence[Item], budget: Budget) -> list[Nodes]:
    """A diagram for each job. Few jobs get all threads in turn; many get a thread each."""
    if len(jobs) < 2 * budget.threads or budget.threads == 1:
        return [make(job, budget) for job in jobs]
    with on_threads(budget, local=True) as shared:
        return list(run_jobs(make, jobs, shared, "conjoining pairs"))
