# cython: language_level=3, infer_types=True, boundscheck=False, wraparound=False, cdivision=True
# cython: auto_pickle=False
"""What the ways of counting the working states of a small simple graph share.

After `count`, row i of `counts` belongs to the i-th choice of terminals, and its entry k is the number of
working states with k working parts. The one choice is all vertices, or else there is one for each pair.
"""

from typing import Any

import cython
from cython.cimports.libc.string import memset
from cython.cimports.symrel.kernel.census.counter import (
    MAX_COUNTS,
    SmallGraph,
    SmallGraphs,
    chosen_loops,
    decode,
)

from symrel.runtime.budget import Budget

_WORK_BETWEEN_CHECKS = cython.declare(cython.longlong, 1 << 22)  # inner steps: a few milliseconds


@cython.cclass
class Counter:
    """A way of counting. This base takes no graph."""

    if not cython.compiled:  # the true declarations are in counter.pxd
        counts = cython.declare(Any)
        work = 0

    def __init__(self, two_terminal: bool, budget: Budget) -> None:
        self.two_terminal, self.budget = two_terminal, budget
        self.loops = chosen_loops()

    def rows(self, line: bytes) -> list[list[int]] | None:
        """The counts of one line of graph6, for each choice of terminals; None unless it takes the line."""
        graph = cython.declare(SmallGraph)
        at: SmallGraphs = cython.address(graph)
        if not (decode(line, len(line), at) and self.count(at)):
            return None
        length: cython.int = self.parts(at) + 1
        return [[self.counts[i * MAX_COUNTS + k] for k in range(length)] for i in range(self.choices(at))]

    def parts(self, graph: SmallGraphs) -> cython.int:
        """How many parts can fail."""
        edges: cython.int = graph.edges
        return edges

    def count(self, graph: SmallGraphs) -> cython.int:
        """Fill `counts`, unless the graph is beyond this way's limits. Return whether it was filled."""
        return False

    def choices(self, graph: SmallGraphs) -> cython.int:
        """How many choices of terminals there are."""
        return graph.vertices * (graph.vertices - 1) // 2 if self.two_terminal else 1

    def clear(self, graph: SmallGraphs) -> cython.void:
        """Set the graph's rows of `counts` to zero."""
        memset(self.counts, 0, self.choices(graph) * MAX_COUNTS * cython.sizeof(self.counts[0]))

    def spend(self, work: cython.longlong) -> cython.int:
        """Note some work, and now and then let Python look at the limits and at Ctrl-C."""
        self.work += work
        if self.work > _WORK_BETWEEN_CHECKS:
            self.work = 0
            with cython.gil:
                self.budget.check()
        return 0
