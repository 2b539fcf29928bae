"""Bounds for several pairs of terminals, from a width-limited diagram of each.

A relaxed diagram fails only where the network does, and so does the conjunction of
such diagrams: that is the lower bound. What it misses was lost by some pair's diagram, which is at most the
gap between that pair's own bounds, or was lost in keeping the conjunction small, which is measured.

All pairs work more often together than apart (Harris 1960), which gives a second upper bound.
"""

import sys
from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np
from gmpy2 import mpq

from symrel.approximate.enclosure import Enclosure, outward
from symrel.approximate.truncated import (
    RELAXED,
    Chances,
    Sweeping,
    Swept,
    relaxed,
    restricted,
    sweep,
    widths,
    with_diameter,
)
from symrel.frontier.build import SweepPlan
from symrel.frontier.pairs import needed_pairs
from symrel.frontier.sweeps import weights_of
from symrel.graphs.relevance import relevant_edges
from symrel.kernel.sweep.thinning import Conjunction, prune, stakes_of
from symrel.planning.rivals import Steps
from symrel.runtime.budget import Budget

_CONJUNCTION_WIDTHS = 8  # a state of a conjunction is one word, and costs that much less than a pair's
_BYTES_PER_PAIR = 100
_BYTES_TO_PRUNE = 24


def conjoined_bounds(plan: SweepPlan, chance: Chances, budget: Budget, most: int | None) -> Steps[Enclosure]:
    """Ever closer bounds on a problem of several pairs, with its vital parts up.

    The network must work when all its parts do.
    """
    for width in widths(most, budget):
        union = _Union(plan, chance, budget, width, most)
        if not plan.problem.directed:
            # Most failures disconnect the terminals, and one sweep finds those for all pairs.
            apart = yield from relaxed(with_diameter(plan, None), chance, budget, union.width, record=True)
            yield from union.add(apart)
            yield Enclosure(low=union.failure.low)
        missed, harris, complete = mpq(0), mpq(0), True
        for pair in _pair_plans(plan, budget):
            lower = yield from relaxed(pair, chance, budget, width, record=True)
            upper = lower if lower.failure.complete else (yield from restricted(pair, chance, budget, width))
            missed += yield from union.add(lower)
            if not lower.failure.complete:
                missed, complete = missed + upper.failure.high - lower.failure.low, False
            harris = _shortened(harris + (1 - harris) * upper.failure.high)
            missed = _shortened(missed)
            yield Enclosure(low=max(union.failure.low, lower.failure.low))
        complete = complete and not missed
        yield Enclosure(union.failure.low, min(harris, union.failure.high + missed, mpq(1)), complete)
        if complete:
            return


def _shortened(bound: mpq) -> mpq:
    """An upper bound rounded up, so that its digits do not grow with the number of pairs."""
    return mpq(outward(bound, bound)[1])


def _pair_plans(plan: SweepPlan, budget: Budget) -> Iterator[SweepPlan]:
    """Each pair on the edges of the course that matter to it."""
    if plan.problem.diameter is not None:
        budget.reserve(_BYTES_PER_PAIR * plan.problem.pair_count)
    for s, t in needed_pairs(plan.problem):
        problem = replace(plan.problem, terminals=(s, t), source=s if plan.problem.directed else None)
        yield SweepPlan(problem, plan.order.within(relevant_edges(problem, budget)))


class _Union:
    """The failures of the diagrams added so far, as one diagram of limited size."""

    def __init__(
        self, plan: SweepPlan, chance: Chances, budget: Budget, width: int, most: int | None
    ) -> None:
        self._order, self._chance, self._budget = list(plan.order.parts), chance, budget
        self._size = width * len(self._order)
        self.width = min(_CONJUNCTION_WIDTHS * width, most or sys.maxsize)
        self._swept: Swept | None = None

    @property
    def failure(self) -> Enclosure:
        return self._swept.failure if self._swept else Enclosure(high=mpq(0))

    def add(self, new: Swept) -> Generator[None, None, mpq]:
        """Add a diagram, and return a bound on the probability of the failures that found no room."""
        old, (new, lost) = self._swept, (yield from self._pruned(new))
        if old is None:
            self._swept = new
            return lost
        joined = yield from self._conjoin(old, new, self.width, record=True)
        if not joined.failure.complete:
            # A kept state determines both of its nodes, so these sweeps are as narrow as their inputs.
            for one in (old, new):
                lost += (yield from self._conjoin(one, joined)).failure.high - joined.failure.low
        self._swept, pruned_away = yield from self._pruned(joined)
        return lost + pruned_away

    def _pruned(self, swept: Swept) -> Generator[None, None, tuple[Swept, mpq]]:
        """A diagram without its nodes of least stake, if it is too large; and the probability so lost."""
        nodes = swept.nodes
        assert nodes is not None
        if nodes.size <= self._size:
            return swept, mpq(0)
        self._budget.reserve(_BYTES_TO_PRUNE * nodes.size)
        stakes = stakes_of(nodes, weights_of(nodes.layers, self._chance))
        prune(nodes, stakes, np.partition(stakes, -self._size)[-self._size])
        nodes.reduce()
        left, _ = yield from self._conjoin(swept, swept)
        return Swept(left, nodes), swept.failure.high - left.low

    def _conjoin(
        self, first: Swept, second: Swept, width: int = sys.maxsize, record: bool = False
    ) -> Sweeping:
        assert first.nodes is not None and second.nodes is not None
        spec = Conjunction(first.nodes, second.nodes, self._order, self._budget)
        return sweep(spec, self._chance, self._budget, width, RELAXED, record)
