"""The minimal cuts or paths of a problem, as sets of part numbers, by whichever method ends first.

A decision diagram gives them for every monotone criterion. The searches do not depend on the network's
width, but apply only where all terminals must be joined.
"""

import heapq
import itertools
import math
from collections import Counter
from collections.abc import Callable, Collection, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self, TypeVar

import numpy as np

from symrel.cuts.demands import Numbers, demands_of
from symrel.cuts.search import Search, all_cuts, cheapest_cuts
from symrel.cuts.short_paths import cheapest_paths
from symrel.folds.diagram import Diagram
from symrel.frontier.build import SweepPlan, build_along, plan_sweep
from symrel.kernel.search.minimal import Families, count_next_size, least_costs
from symrel.model.problem import Problem
from symrel.planning.rivals import GROWTH, Charge, Steps, attempt, race
from symrel.runtime.budget import Budget

_NO_SET, _EMPTY_SET = 0, 1  # the two nodes without children
_LIMB_BITS = 63
_Chain = tuple[int, "_Chain"] | None  # the parts chosen so far, the last first

Result = TypeVar("Result")

_LEAST_COST = 1e-9  # of a part in the search, where a cut must cost more than its subsets
_SECONDS_TO_COUNT_ALL = 1.0  # by listing; a family that takes longer is far too large for that
_FIRST_SECONDS, _EDGES_PLANNED = 0.02, 500  # before a first attempt, and the edges that this time can plan
_SLOWDOWN = 20  # of what is derived from a diagram, against a sweep in floats
_PATIENCE = 10  # how many times the search's seconds an attempt may take
_LEAST_PATIENCE = 1.0


@dataclass(frozen=True)
class SetFamily:
    """A family of sets of parts, as a zero-suppressed diagram (see `symrel.kernel.search.minimal`)."""

    rows: Numbers  # level, without and within of each node in turn
    root: int
    parts: Sequence[int]  # of each level

    @classmethod
    def minimal(cls, diagram: Diagram, can_fail: Container[int], of_cuts: bool, budget: Budget) -> Self:
        """The minimal cuts of a monotone diagram, or its minimal paths."""
        families = Families(budget)
        below = np.array([_EMPTY_SET, _NO_SET] if of_cuts else [_NO_SET, _EMPTY_SET], np.intc)
        for level, (part, down, up) in reversed(list(enumerate(diagram.layers))):
            budget.report("finding minimal sets", len(diagram.layers) - level, len(diagram.layers))
            if part not in can_fail:
                below = below[up]
            else:
                without, within = (up, down) if of_cuts else (down, up)
                below = families.minimal(level, np.asarray(without), np.asarray(within), below)
        rows, root = families.export(below[diagram.root])
        return cls(rows, root, [layer.part for layer in diagram.layers])

    def counts(self, max_size: int, budget: Budget) -> dict[int, int]:
        """The number of sets of each size, without zeros."""
        nodes, found = len(self.rows) // 3, {}
        largest = -self._least(lambda _: -1.0)[self.root]
        smaller = np.zeros((nodes, 1), np.ulonglong)
        for size in range(int(max(-1, min(max_size, largest))) + 1):
            budget.report("counting sets", size, largest)
            while True:
                budget.reserve(smaller.nbytes)
                counts = np.zeros_like(smaller)
                counts[_EMPTY_SET, 0] = size == 0
                if count_next_size(self.rows, smaller, counts):
                    break
                smaller = np.pad(smaller, [(0, 0), (0, 1)])
            found[size] = sum(limb << _LIMB_BITS * i for i, limb in enumerate(counts[self.root].tolist()))
            smaller = counts
        return {size: count for size, count in found.items() if count}

    def cheapest(self, cost: Callable[[int], float], max_size: int, budget: Budget) -> Iterator[list[int]]:
        """The sets by the sum of their parts' costs.

        The heap holds the branches not yet taken, each under the cost of its cheapest set. The first is
        followed down to that set, and the branches passed on the way join the heap.
        """
        rows, least, fewest = self.rows.data, self._least(cost), self._least(lambda _: 1.0)
        cost_of, turn = [*map(cost, self.parts)], itertools.count(0, -1)
        heap: list[tuple[float, int, float, int, int, _Chain]] = []

        def offer(paid: float, room: int, node: int, chain: _Chain) -> None:
            if fewest[node] <= room:
                heapq.heappush(heap, (paid + least[node], next(turn), paid, room, node, chain))

        offer(0.0, max_size, self.root, None)
        while heap:
            budget.check()
            _, _, paid, room, node, chain = heapq.heappop(heap)
            while node != _EMPTY_SET and fewest[node] <= room:
                level, without, within = rows[3 * node], rows[3 * node + 1], rows[3 * node + 2]
                skipped = paid, room, without, chain
                taken = paid + cost_of[level], room - 1, within, (self.parts[level], chain)
                is_skipped = least[without] < least[within] + cost_of[level]
                offer(*(taken if is_skipped else skipped))
                paid, room, node, chain = skipped if is_skipped else taken
            if fewest[node] <= room:
                parts = []
                while chain:
                    part, chain = chain
                    parts.append(part)
                yield parts

    def _least(self, cost: Callable[[int], float]) -> "memoryview[float]":
        """For each node, the least cost of one of its sets."""
        least = np.zeros(len(self.rows) // 3)
        least[_NO_SET] = math.inf
        least_costs(self.rows, np.array([*map(cost, self.parts)], np.float64), least)
        return least.data.cast("B").cast("d")


@dataclass(frozen=True)
class Structure:
    """A monotone problem in normal form, with a cost for each part that can fail, and the sets wanted."""

    problem: Problem
    cost: Mapping[int, float]
    of_cuts: bool
    max_size: int

    def counts(self, budget: Budget) -> dict[int, int]:
        """The number of sets of each size."""
        unlimited, found = self.max_size >= len(self.cost), None
        if self._can_search and (self.of_cuts or not unlimited):
            diagram = by_diagram(self.problem, self._perfect, self._family, budget)
            found = next(race(self._counted(unlimited, budget), diagram), None)
        if isinstance(found, dict):
            return found
        return (found or self._family(None, budget)).counts(self.max_size, budget)

    def cheapest(self, budget: Budget) -> Iterator[Collection[int]]:
        """The sets, by the sum of their parts' costs."""
        listed = set[frozenset[int]]()
        if self._can_search:
            diagram = by_diagram(self.problem, self._perfect, self._family, budget)
            for found in race(self._searched(budget), diagram):
                if isinstance(found, SetFamily):
                    break
                listed.add(found)
                yield found
            else:
                return
        else:
            found = self._family(None, budget)
        for parts in found.cheapest(lambda part: self.cost.get(part, 0.0), self.max_size, budget):
            if frozenset(parts) not in listed:
                yield parts

    @property
    def _can_search(self) -> bool:
        return self.problem.criterion.joins_all and (self.of_cuts or self.problem.pair_count == 1)

    @property
    def _perfect(self) -> frozenset[int]:
        return frozenset(self.problem.parts() - self.cost.keys())

    def _family(self, plan: SweepPlan | None, budget: Budget) -> SetFamily:
        diagram = build_along(plan or plan_sweep(self.problem, budget, self._perfect), budget)
        return SetFamily.minimal(diagram, self.cost, self.of_cuts, budget)

    def _counted(self, unlimited: bool, budget: Budget) -> Steps[dict[int, int] | SetFamily]:
        """The counts from a search. It ends without them if there are too many sets to list."""
        sizes, seconds = Counter[int](), 0.0
        steps: Steps[Collection[int]]
        if self.of_cuts:
            steps = all_cuts(self.problem, [*self.cost], self.max_size, budget)
        else:
            steps = cheapest_paths(self.problem, dict.fromkeys(self.cost, 1.0), self.max_size, budget)
        for step in steps:
            if isinstance(step, Charge):
                if unlimited and (seconds := seconds + step.seconds) > _SECONDS_TO_COUNT_ALL:
                    return
                yield step
            elif step is not None:
                sizes[len(step)] += 1
        yield dict(sorted(sizes.items()))

    def _searched(self, budget: Budget) -> Steps[frozenset[int] | SetFamily]:
        if not self.of_cuts:
            yield from cheapest_paths(self.problem, self.cost, self.max_size, budget)
            return
        parts, cost = [*self.cost], [max(one, _LEAST_COST) for one in self.cost.values()]
        search = Search.by_cost(demands_of(self.problem, parts, budget), cost)
        for step in cheapest_cuts(search, self.max_size, budget):
            yield frozenset(parts[i] for i in step) if isinstance(step, tuple) else step


def by_diagram(
    problem: Problem, perfect: frozenset[int], derive: Callable[[SweepPlan, Budget], Result], budget: Budget
) -> Steps[Result]:
    """A rival that tries a diagram whenever the search has taken about as long as that is expected to."""

    def if_quick(allowance: Budget) -> Result | None:
        plan = plan_sweep(problem, allowance, perfect, waited)
        return derive(plan, allowance) if _SLOWDOWN * plan.seconds <= GROWTH * waited else None

    waited = _FIRST_SECONDS * max(1, len(problem.edges) / _EDGES_PLANNED)
    yield Charge(waited)
    while True:
        if (found := attempt(if_quick, budget, max(_PATIENCE * waited, _LEAST_PATIENCE))) is not None:
            yield found
            return
        yield Charge((GROWTH - 1) * waited)
        waited *= GROWTH
