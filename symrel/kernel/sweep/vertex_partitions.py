# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The compiled form of frontier/specifications/vertex_partitions.py: partitions, a vertex at a time.

The frontier is ranked by who stays longest, and a block's *head* is its first member. Each vertex has

    label   the rank of its block's head; NEVER if it has failed or is idle
    mark    whether it is the head of a marked block

A key holds both in one field, in which the rank plus one stands for a marked head. Where a terminal can fail,
it also says whether a marked block has closed.
"""

from collections.abc import Iterator, Sequence

import cython
from cython.cimports.symrel.kernel.sweep.program import FIRST_FREE, NEVER, SETTLE, SPARE, UP, ZERO

from symrel.runtime.budget import Budget

if cython.compiled:
    from cython.cimports.symrel.kernel.sweep.program import ProgramSpec
else:
    from symrel.kernel.sweep.program import ProgramSpec

# A `VertexStep` of frontier/vertices.py, whose last member is its `shortcuts`.
Step = tuple[int, list[tuple[int, int]], set[int], list[int], int, list[list[bool]]]

CLOSED = cython.declare(cython.int, FIRST_FREE)
FIRST = cython.declare(cython.int, FIRST_FREE + 1)  # three temporaries
SECOND = cython.declare(cython.int, FIRST_FREE + 2)
THIRD = cython.declare(cython.int, FIRST_FREE + 3)
FIRST_SEAT = cython.declare(cython.int, FIRST_FREE + 4)
MARK = cython.declare(cython.int, 1)  # the columns of a vertex: its label, its mark, and one for a truth
NOTE = cython.declare(cython.int, 2)


@cython.final
@cython.cclass
class VertexPartitions(ProgramSpec):
    """Whether some terminal works, and those that do are connected. No step has over `widest` vertices."""

    terminals: frozenset[int]
    schedule: Iterator[Step]
    seats: dict[int, int]  # the first column of each vertex on the frontier
    vacant: list[int]
    ranked: list[int]  # the same columns, by rank
    awaited: cython.int
    excusing: cython.bint

    def __init__(
        self,
        vertices: Sequence[int],
        terminals: frozenset[int],
        schedule: Iterator[Step],
        widest: int,
        budget: Budget,
    ) -> None:
        ProgramSpec.__init__(self, list(vertices), budget)
        self.terminals, self.schedule = terminals, schedule
        self.seats, self.ranked = {}, []
        self.vacant = list(range(FIRST_SEAT, FIRST_SEAT + 3 * widest, 3))
        self.awaited, self.excusing = len(terminals), max(terminals) >= 0
        self.size_up(2 * widest + 2, FIRST_SEAT + 3 * widest)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def advance(self, step: cython.int) -> cython.int:
        with cython.gil:
            return self.write(step, next(self.schedule))

    @cython.cfunc
    def write(self, number: cython.int, step: Step) -> cython.int:
        decided, entering, met, frontier, staying, bypassed = step
        self.begin_program(number)
        if not (number and self.excusing):
            self.store(CLOSED, NEVER)
        rank: cython.int
        label: cython.int
        for rank, label in enumerate(self.ranked):
            self.store(label + MARK, self.equals(self.constant(rank + 1), label))
            self.store(label, self.minimum(self.where_sum_is_below(self.constant(rank), label, NEVER), label))
        for vertex, rank in entering:
            self.enter(vertex, rank)
        self.begin_section(UP)
        self.join(decided, [self.seats[neighbour] for neighbour in met])
        self.begin_section(SETTLE)
        self.judge(staying, number == len(self.layers) - 1)
        self.pack_frontier(bypassed)
        self.vacant += [self.seats.pop(vertex) for vertex in frontier[staying:]]
        del self.ranked[staying:]
        return self.end_program()

    @cython.cfunc
    def enter(self, vertex: int, rank: cython.int) -> cython.int:
        """Seat a vertex: as a block of its own if it is perfect, and else as failed."""
        label: cython.int
        self.store(SPARE, self.constant(rank))
        for label in self.ranked[rank:]:  # every rank from the new one on moves up
            self.store(label, self.minimum_with_offset(self.where_sum_is_below(label, ZERO, SPARE), label, 1))
        self.seats[vertex] = label = self.vacant.pop()
        self.ranked.insert(rank, label)
        self.awaited -= vertex in self.terminals
        self.store(label, SPARE if vertex < 0 else NEVER)
        return self.store(label + MARK, ZERO if vertex < 0 and vertex in self.terminals else NEVER)

    @cython.cfunc
    def join(self, vertex: int, met: list[int]) -> cython.int:
        """The vertex works. It and its neighbours' blocks get the least label, and a mark if one had it."""
        head, marked = FIRST, SECOND
        rank: cython.int
        label: cython.int
        own: cython.int = self.seats[vertex]
        least: cython.int = self.store(own, self.constant(self.ranked.index(own)))
        for label in met:
            least = self.minimum(least, label)
        self.store(head, least)
        self.store(marked, ZERO if vertex in self.terminals else NEVER)
        for label in self.ranked:
            self.store(label + NOTE, ZERO if label == own else NEVER)
            for other in met:
                self.add_case(label + NOTE, self.equals(label, other))
            self.store(label + NOTE, self.both(self.is_below(label, NEVER), label + NOTE))
            self.store(marked, self.minimum_with_sum(marked, label + NOTE, label + MARK))
        for rank, label in enumerate(self.ranked):
            self.store(label, self.minimum_with_sum(label, label + NOTE, head))
            self.store(SPARE, self.both(self.equals(self.constant(rank), head), marked))
            self.store(label + MARK, self.either(self.both(self.negation(label + NOTE), label + MARK), SPARE))
        return 0

    @cython.cfunc
    def judge(self, staying: cython.int, is_last: cython.bint) -> cython.int:
        """Pack the verdict, and leave in THIRD whether no marked block has closed."""
        some, several, still_open = FIRST, SECOND, THIRD
        label: cython.int
        self.store(some, CLOSED)
        self.store(several, NEVER)
        for label in self.ranked:
            self.store(several, self.minimum_with_sum(several, some, label + MARK))
            self.add_case(some, label + MARK)
        closes: cython.int = CLOSED
        for label in self.ranked[staying:]:
            closes = self.either(closes, label + MARK)
        self.store(still_open, self.negation(closes))
        self.pack(SPARE, NEVER if self.awaited else self.both(self.negation(several), some), 0, 1)
        if is_last or not self.excusing:
            return self.pack(SPARE, NEVER if is_last else still_open, 0, 1)
        self.pack(SPARE, self.either(self.negation(several), still_open), 0, 1)
        return self.pack(CLOSED, self.negation(still_open), 0, 1)

    @cython.cfunc
    def pack_frontier(self, bypassed: list[list[bool]]) -> cython.int:
        """Pack the vertices that stay. NOTE says that one is not idle, or heads a block that is not."""
        still_open, size = THIRD, len(bypassed)
        i: cython.int
        j: cython.int
        label: cython.int
        other: cython.int
        for i, label in enumerate(self.ranked[:size]):
            self.store(label + NOTE, label + MARK if bypassed[i][i] else ZERO)
        for i, label in enumerate(self.ranked[:size]):
            for j, other in enumerate(self.ranked[:i]):
                if bypassed[i][j]:
                    self.add_case(label + NOTE, self.both(self.equals(label, other), other + MARK))
                elif bypassed[i][i] or bypassed[j][j]:
                    self.add_case(label + NOTE, self.store(SPARE, self.equals(label, other)))
                    self.add_case(other + NOTE, SPARE)
        for i, label in enumerate(self.ranked[:size]):
            for j, other in enumerate(self.ranked[i + 1 : size], i + 1):
                if bypassed[i][j] and bypassed[i][i]:
                    self.add_case(label + NOTE, self.both(self.equals(self.constant(i), other), other + NOTE))
            unmarked = self.where(self.negation(label + MARK), label)
            self.store(SPARE, self.minimum_with_offset(unmarked, label, 1))
            kept = self.where(label + NOTE, SPARE)
            self.pack(label, self.where(still_open, kept) if self.excusing else kept, 0, i + 2)
        return 0
