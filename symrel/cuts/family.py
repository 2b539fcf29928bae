"""All minimal cuts or paths of a decision diagram, as a second diagram that counts and lists them."""

import heapq
import itertools
import math
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from symrel.cuts.arcs import Numbers
from symrel.folds.diagram import Diagram
from symrel.kernel.search.minimal import Families, count_next_size, least_costs
from symrel.runtime.budget import Budget

_NO_SET, _EMPTY_SET = 0, 1  # the two nodes without children
_LIMB_BITS = 63
_Chain = tuple[int, "_Chain"] | None  # the parts chosen so far, the last first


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
                if least[without] < least[within] + cost_of[level]:
                    offer(paid + cost_of[level], room - 1, within, (self.parts[level], chain))
                    node = without
                else:
                    offer(paid, room, without, chain)
                    paid, room, node, chain = (
                        paid + cost_of[level],
                        room - 1,
                        within,
                        (self.parts[level], chain),
                    )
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
