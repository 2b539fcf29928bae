# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The compiled form of frontier/specifications/distances.py, which has the three rules and their proof.

                 to t    to slot 1   to slot 2
    from s      d[0][0]   d[0][1]     d[0][2]        The lengths of the segments form a matrix. Slot 0 is
    from slot 1 d[1][0]      -        d[1][2]        s as a row and t as a column, since no path enters
    from slot 2 d[2][0]   d[2][1]        -           s or leaves t.

Only the entries that distance_bounds.py finds possible get instructions and bits.
"""

from typing import Any

import cython
from cython.cimports.symrel.kernel.buffer import Words
from cython.cimports.symrel.kernel.sweep.distance_bounds import FROM_S, FROM_T
from cython.cimports.symrel.kernel.sweep.frontier import LINK
from cython.cimports.symrel.kernel.sweep.program import NEVER, SPARE, ZERO, Fields

if cython.compiled:
    from cython.cimports.symrel.kernel.sweep.distance_bounds import DistanceBounds
else:
    from symrel.kernel.sweep.distance_bounds import DistanceBounds


@cython.final
@cython.cclass
class Distances(DistanceBounds):
    """Whether s reaches t within the diameter, or one of the two is excused."""

    # The first columns of the states' matrices and vectors.
    matrix: cython.int
    erased: cython.int  # the matrix after the rules, where it may be saturated
    arrivals: cython.int  # for each side, by a run
    landings: cython.int  # for each side, by a segment
    limit: cython.int  # D + 1

    excusing: bytes  # for each step, whether it decides an excuse
    is_excuse: cython.p_char
    last_excuse: cython.int

    def __init__(self, order: Any, source: int, target: int, budget: Any) -> None:
        DistanceBounds.__init__(self, order, source, target, 2, 5, budget)
        self.matrix = self.first_own
        self.erased = self.matrix + self.slots * self.slots
        self.arrivals = self.erased + self.slots * self.slots
        self.landings = self.arrivals + 2 * self.slots
        self.limit = self.landings + 2 * self.slots
        self.last_excuse = -1
        if excuses := {*order.excuses.get(source, ()), *order.excuses.get(target, ())}:
            self.excusing = bytes([part in excuses for part in self.layers])
            self.is_excuse, self.last_excuse = self.excusing, self.excusing.rindex(1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def prepare(self, step: cython.int) -> cython.int:
        self.bound_entries(step)
        self.store(self.limit, self.constant(self.bound + 1))
        never = self.store(self.matrix, NEVER)
        for entry in range(1, self.slots * self.slots):
            if self.best[entry] < self.never and not self.stored[entry]:
                never = self.store(self.matrix + entry, never)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def join(self) -> cython.int:
        """`DistanceBounds.add_edge`, on the states. The halves borrow columns that `settle` fills later."""
        n, halves = self.slots, self.arrivals
        for way in range(self.directions):
            tail, head = (self.now.v, self.now.u) if way else (self.now.u, self.now.v)
            before, onward = 2 * way * n, (2 * way + 1) * n
            for x in range(n):
                if self.ends[before + x] <= self.bound:
                    edge = self.where(LINK, self.constant(self.now.length))
                    to_tail = self.matrix + self.at(FROM_S, x, tail)
                    self.store(halves + before + x, edge if x == tail else self.plus(edge, to_tail))
                if self.ends[onward + x] <= self.bound:
                    from_head = self.matrix + self.at(FROM_S, head, x)
                    self.store(halves + onward + x, ZERO if x == head else from_head)
        for x in range(n):
            for y in range(n):
                entry = self.at(FROM_S, x, y)
                length = self.matrix + entry
                for way in range(self.directions if self.best[entry] < self.never else 0):
                    before, onward = 2 * way * n + x, (2 * way + 1) * n + y
                    least = min(self.ends[before] + self.ends[onward], self.never)
                    if least + self.detour(x, y) <= self.bound:
                        length = self.minimum_with_sum(length, halves + before, halves + onward)
                if length != self.matrix + entry:
                    self.store(self.matrix + entry, length)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def column(self, side: cython.int, x: cython.int, y: cython.int) -> cython.int:
        """The column of an entry, which is NEVER if it cannot occur."""
        entry: cython.int = self.at(side, x, y)
        never: cython.int = NEVER
        return self.matrix + entry if self.best[entry] < self.never else never

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def find_arrivals(self, side: cython.int) -> cython.int:
        """`DistanceBounds.least_distances`, on the states: in(x) from s, and out(x) from t."""
        n = self.slots
        arrivals, landings = self.arrivals + side * n, self.landings + side * n
        here, there = self.by_segment + side * n, self.by_segment + (1 - side) * n
        for j in range(1, self.staying + 1):
            self.store(landings + self.live[j], self.column(side, 0, self.live[j]))
        loop = self.instructions
        for j in range(1, self.staying + 1):
            y = self.live[j]
            distance = self.constant(self.runs[self.at(side, 0, y)])
            for i in range(1, self.staying + 1):
                x = self.live[i]
                run = self.runs[self.at(side, x, y)]
                if min(here[x] + run, self.never) + there[y] <= self.bound:
                    distance = self.minimum_with_offset(distance, landings + x, run)
            self.store(arrivals + y, distance)
        any_inner_segment: cython.bint = False
        for j in range(1, self.staying + 1):
            y = self.live[j]
            distance = landings + y
            for i in range(1, self.staying + 1):
                segment = self.column(side, self.live[i], y)
                if segment != NEVER:
                    distance = self.minimum_with_sum(distance, arrivals + self.live[i], segment)
            if distance != landings + y:
                self.update(landings + y, distance)
                any_inner_segment = True
        return self.repeat_while_updated(loop) if any_inner_segment else 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def judge(self) -> cython.int:
        """It works if d[s][t] ≤ D, and may yet work if the least conceivable distance is."""
        distance = self.constant(self.runs[0])
        for i in range(1, self.staying + 1):
            x = self.live[i]
            distance = self.minimum_with_offset(distance, self.landings + x, self.runs[self.at(FROM_S, x, 0)])
            distance = self.minimum_with_sum(distance, self.arrivals + x, self.column(FROM_S, x, 0))
        self.store(SPARE, distance)
        hopes: cython.int = SPARE
        step: cython.int = self.now - self.steps
        self.store(hopes, ZERO if step < self.last_excuse else self.is_below(SPARE, self.limit))
        if step <= self.last_excuse and self.is_excuse[step]:
            return self.pack_verdict(self.negation(self.all_work(self.now.needs)), hopes)
        return self.pack_verdict(self.is_below(self.matrix, self.limit), hopes)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def settle(self) -> cython.int:
        self.find_arrivals(FROM_S)
        self.find_arrivals(FROM_T)
        self.judge()
        ins, outs, deadline = self.arrivals, self.arrivals + self.slots, SPARE
        loose: cython.bint = self.longest_runs[self.now - self.steps] < self.bound
        for j in range(self.staying + 1):
            y = self.live[j]
            # The first two rules at once: in(x) + d must be below both D + 1 - out(y) and d[s][y].
            room = self.shortfall(outs + y if y else ZERO, self.limit)
            self.store(deadline, self.minimum(room, self.column(FROM_S, 0, y)) if y else room)
            for i in range(self.staying + 1):
                x = self.live[i]
                length = self.column(FROM_S, x, y)
                if length == NEVER or x == y:
                    continue
                if x:
                    length = self.where_sum_is_below(length, ins + x, deadline)
                if y:
                    direct = self.column(FROM_S, x, 0) if x else self.limit
                    length = self.where_sum_is_below(length, outs + y, direct)
                if loose:
                    self.store(self.erased + self.at(FROM_S, x, y), length)
                else:
                    self.pack_entry(x, y, length)
        return self.saturate() if loose else 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def pack_entry(self, x: cython.int, y: cython.int, length: cython.int) -> cython.int:
        entry = self.at(FROM_S, x, y)
        return self.pack(self.matrix + entry, length, self.best[entry], self.bound + 1 - self.detour(x, y))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def saturate(self) -> cython.int:
        """Pack the erased matrix. A path leaves each vertex once, so it has one segment of a row at most."""
        total, saturated = SPARE, LINK
        self.store(total, self.constant(self.longest_runs[self.now - self.steps]))
        for i in range(self.staying + 1):
            longest: cython.int = ZERO
            for j in range(self.staying + 1):
                entry = self.at(FROM_S, self.live[i], self.live[j])
                if i != j and self.best[entry] < self.never:
                    longest = self.finite_maximum(longest, self.erased + entry)
            self.store(total, self.plus(longest, total))
        self.store(saturated, self.is_below(total, self.limit))
        for j in range(self.staying + 1):
            for i in range(self.staying + 1):
                entry = self.at(FROM_S, self.live[i], self.live[j])
                if i != j and self.best[entry] < self.never:
                    self.store(SPARE, self.both(self.is_below(self.erased + entry, NEVER), saturated))
                    length = self.minimum_with_offset(self.erased + entry, SPARE, self.best[entry])
                    self.pack_entry(self.live[i], self.live[j], length)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def weaken(self, key: Words, keep: cython.int) -> cython.void:
        """Keep only segments from s and to t: of each kind the `keep` with the most length to spare."""
        fields = cython.cast(Fields, self.layout.data)
        for side in range(2):
            count: cython.int = 0
            for i in range(self.fields):
                entry = fields[i].column - self.matrix
                if entry <= 0 or not self.code_of(key, i):
                    continue
                if entry // self.slots and entry % self.slots:
                    self.forget(key, i)
                elif (entry % self.slots == 0) == side:
                    self.stored[count] = i  # free until the next step
                    count += 1
            while count > keep:
                worst: cython.int = 0
                for i in range(count):
                    if self.code_of(key, self.stored[i]) <= self.code_of(key, self.stored[worst]):
                        worst = i
                self.forget(key, self.stored[worst])
                count -= 1
                for i in range(worst, count):
                    self.stored[i] = self.stored[i + 1]
