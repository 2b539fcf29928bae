# cython: language_level=3, infer_types=True, boundscheck=False, wraparound=False, cdivision=True
# cython: auto_pickle=False
"""The Pareto fronts of a batch of graph6 lines, one for each number of vertices and edges, without the GIL.

A front holds the lists of counts that no other list matches or exceeds in every place. Each is a row:

    | serial number | counts[0] | ... | counts[parts] |

A graph whose counts are on the front when it is read is noted as a *holder*: (serial number, line, choice of
terminals). In the end, the holders of rows that were displaced are ignored.
"""

import cython
from cython.cimports.libc.stdlib import calloc, free
from cython.cimports.libc.string import memchr, memcmp, memcpy, memmove
from cython.cimports.symrel.kernel.buffer import Buffer, Word, Words, ensure, release
from cython.cimports.symrel.kernel.census.counter import (
    MAX_COUNTS,
    MAX_PAIRS,
    MAX_VERTICES,
    Bytes,
    Counter,
    SmallGraph,
    SmallGraphs,
    at_least,
    decode,
)

from symrel.runtime.budget import Budget

# A front's vertices, edges and graphs, and the holders of each of its counts: (line, choice of terminals).
Found = tuple[int, int, int, dict[tuple[int, ...], list[tuple[int, int]]]]

if cython.compiled:
    Front = cython.struct(rows=Buffer, size=cython.int, width=cython.int, graphs=cython.longlong)
    Fronts = cython.typedef(cython.pointer(Front))
else:
    from typing import Any as Front
    from typing import Any as Fronts

_SIZES = cython.declare(cython.int, (MAX_VERTICES + 1) * (MAX_PAIRS + 1))
_HOLDER_WORDS = cython.declare(cython.int, 3)
_DECLINED = cython.declare(Word, 0)  # the serial number on a line that no counter takes


@cython.final
@cython.cclass
class Survey:
    """One batch. A graph goes to the first of the counters that takes it."""

    counters: list[Counter]
    addresses: cython.p_void[4]  # of the counters, for use without the GIL
    counter_count: cython.int
    budget: object
    fronts: Fronts  # by vertices, then by edges
    serial: Word
    holders: Buffer
    holder_count: cython.size_t

    def __init__(self, counters: list[Counter], budget: Budget) -> None:
        assert len(counters) <= 4
        self.counters, self.counter_count, self.budget = counters, len(counters), budget
        for i, counter in enumerate(counters):
            self.addresses[i] = cython.cast(cython.p_void, counter)
        self.fronts = cython.cast(Fronts, calloc(_SIZES, cython.sizeof(Front)))
        if not self.fronts:
            raise MemoryError

    def __dealloc__(self) -> None:
        for i in range(_SIZES if self.fronts else 0):
            release(cython.address(self.fronts[i].rows))
        free(self.fronts)
        release(cython.address(self.holders))

    def read(self, text: bytes) -> tuple[list[Found], list[int]]:
        """The fronts of some lines, and the numbers from 0 of those that it declined and are not empty."""
        start: Bytes = text
        end: Bytes = start + len(text)
        line: Word = 0
        with cython.nogil:
            while start < end:
                stop: Bytes = cython.cast(Bytes, memchr(start, ord("\n"), end - start))
                length: cython.size_t = (stop if stop else end) - start
                if length:
                    self.enter_line(start, length, line)
                start += length + 1
                line += 1
        return self.results()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def enter_line(self, start: Bytes, length: cython.size_t, line: Word) -> cython.int:
        graph = cython.declare(SmallGraph)
        at: SmallGraphs = cython.address(graph)
        for i in range(self.counter_count if decode(start, length, at) else 0):
            if self.enter_graph(cython.cast(Counter, self.addresses[i]), at, line):
                return 0
        return self.add_holder(_DECLINED, line, 0)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def enter_graph(self, counter: Counter, graph: SmallGraphs, line: Word) -> cython.int:
        """Offer a graph to its front, if the counter takes it. Return whether it did."""
        if not counter.count(graph):
            return False
        front: Fronts = self.fronts + graph.vertices * (MAX_PAIRS + 1) + graph.edges
        front.width = counter.parts(graph) + 2
        front.graphs += 1
        for choice in range(counter.choices(graph)):
            counts: Words = counter.counts + choice * MAX_COUNTS
            row: Words = row_at_least(front, counts)
            if not row:
                self.add_row(front, counts)
                self.add_holder(self.serial, line, choice)
            elif not memcmp(row + 1, counts, (front.width - 1) * cython.sizeof(Word)):
                self.add_holder(row[0], line, choice)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def add_row(self, front: Fronts, counts: Words) -> cython.int:
        """Put counts on the front under a new serial number, in place of the rows that they dominate."""
        size: cython.size_t = front.width * cython.sizeof(Word)
        rows = cython.cast(Words, ensure(cython.address(front.rows), (front.size + 1) * size, self.budget))
        kept: cython.int = 0
        for i in range(front.size):
            if not at_least(counts, rows + i * front.width + 1, front.width - 1):
                memmove(rows + kept * front.width, rows + i * front.width, size)
                kept += 1
        self.serial += 1
        rows[kept * front.width] = self.serial
        memcpy(rows + kept * front.width + 1, counts, size - cython.sizeof(Word))
        front.size = kept + 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def add_holder(self, serial: Word, line: Word, choice: cython.int) -> cython.int:
        size: cython.size_t = (self.holder_count + 1) * _HOLDER_WORDS * cython.sizeof(Word)
        holders: Words = cython.cast(Words, ensure(cython.address(self.holders), size, self.budget))
        holder: Words = holders + self.holder_count * _HOLDER_WORDS
        holder[0], holder[1], holder[2] = serial, line, choice
        self.holder_count += 1
        return 0

    def results(self) -> tuple[list[Found], list[int]]:
        found = []
        by_serial: dict[int, list[tuple[int, int]]] = {_DECLINED: []}
        for i in range(_SIZES):
            front: Fronts = self.fronts + i
            if front.graphs:
                members = {}
                for j in range(front.size):
                    row: Words = cython.cast(Words, front.rows.data) + j * front.width
                    counts = [row[k] for k in range(1, front.width)]
                    members[tuple(counts)] = by_serial.setdefault(row[0], [])
                found.append((i // (MAX_PAIRS + 1), i % (MAX_PAIRS + 1), front.graphs, members))
        for i in range(self.holder_count):
            holder: Words = cython.cast(Words, self.holders.data) + i * _HOLDER_WORDS
            if holder[0] in by_serial:
                by_serial[holder[0]].append((holder[1], holder[2]))
        return found, [line for line, _ in by_serial[_DECLINED]]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def row_at_least(front: Fronts, counts: Words) -> Words:
    """A row that matches or exceeds the counts in every place, or NULL. The newest rows are tried first."""
    for i in range(front.size - 1, -1, -1):
        row: Words = cython.cast(Words, front.rows.data) + i * front.width
        if at_least(row + 1, counts, front.width - 1):
            return row
    return cython.NULL
