# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""What holds for all distance states of a step: which entries can occur, and in what range.

It follows the one state in which every decided edge works, under the first of the three rules
(frontier/specifications/distances.py explains the words). No other state has a shorter segment, or a
shorter way to it or from it.
"""

from typing import Any

import cython
from cython.cimports.libc.math import log
from cython.cimports.libc.string import memcpy
from cython.cimports.symrel.kernel.buffer import Doubles, Integers, zeros
from cython.cimports.symrel.kernel.sweep.columns import Length, Lengths
from cython.cimports.symrel.kernel.sweep.frontier import NO_EDGE, Steps

if cython.compiled:
    from cython.cimports.symrel.kernel.sweep.frontier import FrontierSpec
else:
    from symrel.kernel.sweep.frontier import FrontierSpec

    FROM_S = FROM_T = SOURCE = TARGET = 0

MOST_PATHS = cython.declare(cython.double, 1e4)
ENTRIES_BETWEEN_CHECKS = cython.declare(cython.Py_ssize_t, 1 << 18)


class DistanceBounds(FrontierSpec):
    """The steps of an order between s and t. The kind of state may use this many `matrices` and `vectors`."""

    if not cython.compiled:  # the true declarations are in distance_bounds.pxd
        at = detour = cython.declare(Any)

    def __init__(
        self, order: Any, source: int, target: int, matrices: int, vectors: int, budget: Any
    ) -> None:
        FrontierSpec.__init__(self, order, {source: SOURCE, target: TARGET}, True, budget)
        self.bound = order.diameter or 0
        self.directions = 1 if order.directed else 2
        n: cython.Py_ssize_t = self.slots
        self.size_up(self.bound, self.first_own + (matrices * n + vectors) * n)
        size = ((2 * n + 8) * n + self.step_count) * cython.sizeof(Length)
        self.best = cython.cast(Lengths, zeros(self.owned, size, budget))
        self.runs = self.best + n * n
        self.by_run = self.runs + n * n
        self.by_segment = self.by_run + 2 * n
        self.ends = self.by_segment + 2 * n
        self.longest_runs = self.ends + 4 * n
        self.stored = cython.cast(Integers, zeros(self.owned, 4 * (n + 1) * n, budget))
        self.live = self.stored + n * n
        self.paths = cython.cast(Doubles, zeros(self.owned, 8 * (n + 4) * n, budget))
        for i in range(2 * n * n):
            self.best[i] = self.never
        self.look_ahead()

    def look_ahead(self) -> cython.int:
        """Find the shortest runs after each step, by adding the edges from last to first."""
        size: cython.Py_ssize_t = self.slots * self.slots
        stride = size * self.width + cython.sizeof(Length)  # entries are copied whole, and overlap
        self.futures = futures = zeros(self.owned, self.step_count * stride, self.budget)
        longest = self.by_run  # the longest later edge at each slot; the vector is not in use yet
        together: Length = 0
        steps_between_checks = 1 + ENTRIES_BETWEEN_CHECKS // size
        for i in range(self.step_count - 1, -1, -1):
            self.longest_runs[i] = together
            for entry in range(size):
                memcpy(futures + i * stride + entry * self.width, self.runs + entry, cython.sizeof(Length))
            step = self.steps + i
            if step.u != NO_EDGE:
                self.add_edge(self.runs, step)
                for end in range(2):
                    slot = step.v if end else step.u
                    if step.length > longest[slot] and (step.v_role if end else step.u_role) != TARGET:
                        together = min(together + step.length - longest[slot], self.never)
                        longest[slot] = step.length
                    if (step.v_until if end else step.u_until) >= 0:
                        self.clear(self.runs, slot)
                        longest[slot] = 0
            if i % steps_between_checks == 0 and i:
                self.budget.check()
        return 0

    def clear(self, matrix: Lengths, slot: cython.int) -> cython.void:
        for other in range(self.slots):
            matrix[self.at(FROM_S, slot, other)] = matrix[self.at(FROM_T, slot, other)] = self.never

    def add_edge(self, matrix: Lengths, step: Steps) -> cython.void:
        """Shorten a matrix by the paths that use an edge once, and leave their halves in `ends`."""
        n = self.slots
        for i in range(4 * n):
            self.ends[i] = self.never
        for way in range(self.directions):
            tail, head = (step.v, step.u) if way else (step.u, step.v)
            tail_role, head_role = (step.v_role, step.u_role) if way else (step.u_role, step.v_role)
            if tail_role == TARGET or head_role == SOURCE:
                continue
            before, onward = self.ends + 2 * way * n, self.ends + (2 * way + 1) * n
            for x in range(n):
                if tail and (x != head or not x):
                    before[x] = min(matrix[x * n + tail] + step.length, self.never)
                if head and (x != tail or not x):
                    onward[x] = matrix[head * n + x]
            before[tail], onward[head] = step.length, 0
        for way in range(self.directions):
            before, onward = self.ends + 2 * way * n, self.ends + (2 * way + 1) * n
            for x in range(n):
                if before[x] <= self.bound:
                    for y in range(n):
                        if x != y or not x:
                            matrix[x * n + y] = min(matrix[x * n + y], before[x] + onward[y])

    def bound_entries(self, step: cython.int) -> cython.void:
        """Find the entries that can occur after the step, and the least that each can be."""
        size: cython.Py_ssize_t = self.slots * self.slots
        every = 2 * self.never + 1
        future = self.futures + step * (size * self.width + cython.sizeof(Length))
        for entry in range(size):
            memcpy(self.runs + entry, future + entry * self.width, cython.sizeof(Length))
            self.runs[entry] &= every
            self.stored[entry] = entry and self.best[entry] < self.never
        if self.now.u != NO_EDGE:
            self.add_edge(self.best, self.now)
        for rank in range(self.staying, self.size):
            self.clear(self.best, self.frontier[rank])
        self.live[0] = 0
        memcpy(self.live + 1, self.frontier, 4 * self.staying)
        self.least_distances(FROM_S)
        self.least_distances(FROM_T)
        for x in range(self.slots):
            for y in range(self.slots):
                entry = self.at(FROM_S, x, y)
                if self.best[entry] + self.detour(x, y) > self.bound:
                    self.best[entry] = self.never

    def least_distances(self, side: cython.int) -> cython.void:
        """Bellman-Ford over runs and segments in turn, where every decided edge works."""
        by_run, by_segment = self.by_run + side * self.slots, self.by_segment + side * self.slots
        for x in range(self.slots):
            by_run[x] = by_segment[x] = self.never
        by_run[0] = by_segment[0] = 0
        changed: cython.bint = True
        while changed:
            changed = False
            for j in range(1, self.staying + 1):
                y = self.live[j]
                run, segment = by_run[y], by_segment[y]
                for i in range(self.staying + 1):
                    x = self.live[i]
                    run = min(run, by_segment[x] + self.runs[self.at(side, x, y)])
                    segment = min(segment, by_run[x] + self.best[self.at(side, x, y)])
                changed |= run < by_run[y] or segment < by_segment[y]
                by_run[y], by_segment[y] = run, segment

    def survey(self, step: cython.int, features: Doubles) -> cython.double:
        """How many values the *outer* entries, from s or to t, and the *inner* ones can take.

        The entries constrain each other, so the states grow far more slowly than the product of these.
        """
        self.bound_entries(step)
        self.count_paths()
        outer: cython.double = 0
        inner: cython.double = 0
        used: cython.double = 0  # the frontier vertices that have any entry
        outer_entries: cython.int = 0
        for i in range(1, self.staying + 1):
            x = self.live[i]
            from_s, to_t = self.choices(0, x), self.choices(x, 0)
            between: cython.double = 1
            for j in range(1, self.staying + 1):
                between = min(between * self.choices(x, self.live[j]), 1e300)
            outer, inner = outer + log(from_s * to_t), inner + log(between)
            outer_entries += cython.cast(cython.int, from_s > 1) + cython.cast(cython.int, to_t > 1)
            used += from_s * to_t * between > 1
        share, together = self.uncertain_share, outer + inner
        variety = max(0.0, outer - log(2) * outer_entries)  # beyond each entry's being there or not
        features[0] = max(0.0, used - outer_entries)
        features[1] = (1 - share) * used
        features[2] = share * log(1 + inner)
        features[3] = share * log(1 + variety)
        features[4] = share * min(used, variety)
        features[5] = log(1 + together)
        features[6] = share * used * together / (max(used, 1.0) + together)
        return together

    def choices(self, x: cython.int, y: cython.int) -> cython.double:
        """About how many values an entry takes, NEVER included: no more than its range or its paths allow."""
        entry = self.at(FROM_S, x, y)
        if self.best[entry] == self.never:
            return 1
        in_range: cython.double = self.bound + 1 - self.detour(x, y) - self.best[entry]
        return 1 + min(self.paths[entry], in_range, 1000.0)

    def count_paths(self) -> cython.void:
        """Add the paths through the step's edge to a rough count. One with less to spare counts for less."""
        n = self.slots
        halves = self.paths + n * n
        for way in range(self.directions if self.now.u != NO_EDGE else 0):
            tail, head = (self.now.v, self.now.u) if way else (self.now.u, self.now.v)
            for x in range(n):
                halves[2 * way * n + x] = 1 if x == tail else self.paths[self.at(FROM_S, x, tail)]
                halves[(2 * way + 1) * n + x] = 1 if x == head else self.paths[self.at(FROM_S, head, x)]
        for x in range(n):
            for y in range(n):
                entry = self.at(FROM_S, x, y)
                if self.best[entry] == self.never:
                    self.paths[entry] = 0
                    continue
                room = self.bound + 1 - self.detour(x, y)
                for way in range(self.directions if self.now.u != NO_EDGE else 0):
                    before, onward = 2 * way * n + x, (2 * way + 1) * n + y
                    if self.ends[before] + self.ends[onward] < room:
                        spare: cython.double = room - self.ends[before] - self.ends[onward]
                        self.paths[entry] += (
                            halves[before] * halves[onward] * spare / (room - self.best[entry])
                        )
                self.paths[entry] = max(1.0, min(self.paths[entry], MOST_PATHS))
