# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""A beam search for a vertex order whose frontiers are light.

The frontier of a prefix is its vertices that have a neighbour outside it, and its load is the sum of their
weights. A layer is taken to hold about exp(load) states. Orders only affect time, never a result.
"""

from typing import Any

import cython
from cython.cimports.cpython import array as arrays
from cython.cimports.libc.math import exp
from cython.cimports.libc.string import memcpy, memmove
from cython.cimports.symrel.kernel.buffer import Doubles, Integers, Word, zeros

if cython.compiled:
    from cython.cimports.symrel.kernel.sweep.graph import Graph
else:
    from symrel.kernel.sweep.graph import Graph

Prefix = cython.struct(
    rank=cython.double,  # the lower the better
    cost=cython.double,
    load=cython.double,
    members=Word,  # a sum of random numbers: prefixes with the same one are taken for the same set
    parent=cython.int,
    vertex=cython.int,
    row=cython.int,
)

PLACED = cython.declare(cython.int, 1 << 30)
FORESIGHT = cython.declare(cython.double, 8)  # for how many steps a load is expected to stay
HEAVIEST = cython.declare(cython.double, 600)  # exp of it is finite


@cython.final
@cython.cclass
class OrderSearch:
    """The searches on one graph. Each places a whole component before it begins the next.

    Each prefix in the beam owns a row:

        | for each vertex: PLACED if it is, plus its neighbours that are not | frontier's size | frontier |
    """

    n: cython.int
    graph: Graph
    root: cython.int  # the components before this one's are placed
    budget: Any
    weights: Doubles
    rows: Integers
    seen: Integers
    history: Integers
    owners: Integers
    beam: cython.pointer[Prefix]
    chosen: cython.pointer[Prefix]
    width: cython.int
    count: cython.int
    picks: cython.int
    visit: cython.int

    def __init__(self, graph: Graph, budget: Any) -> None:
        self.graph, self.n, self.budget = graph, graph.size, budget

    def search(self, weights: arrays.array, first: cython.int, width: cython.int) -> tuple[float, list[int]]:
        """The cost and the best order from `first`, keeping `width` prefixes of each length."""
        n: cython.Py_ssize_t = self.n
        size = 2 * width * cython.sizeof(Prefix) + 4 * (width * (4 * n + 3) + n)
        scratch: list[object] = []
        self.beam = cython.cast(cython.pointer[Prefix], zeros(scratch, size, self.budget))
        self.chosen = self.beam + width
        self.rows = cython.cast(Integers, self.chosen + width)
        self.history = self.rows + width * (2 * n + 1)
        self.owners = self.history + 2 * width * n
        self.seen = self.owners + 2 * width
        self.weights, self.width, self.visit, self.root = weights.data.as_doubles, width, 0, 0
        for v in range(n):
            self.rows[v] = self.graph.starts[v + 1] - self.graph.starts[v]
        self.beam[0], self.count = Prefix(0, 0, 0, 0, 0, 0, 0), 1
        with cython.nogil:
            for length in range(n):
                self.picks = 0
                for parent in range(self.count):
                    self.extend(parent, first)
                self.move_on(length)
                if length % 256 == 255:
                    with cython.gil:
                        self.budget.check()
        order = []
        best: cython.int = 0
        for length in range(n - 1, -1, -1):
            order.append(self.history[2 * (length * width + best) + 1])
            best = self.history[2 * (length * width + best)]
        return self.beam[0].cost, order[::-1]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def extend(self, parent: cython.int, first: cython.int) -> cython.void:
        """Offer each neighbour of the frontier, those of its oldest vertices first, since they win ties."""
        row = self.rows + self.beam[parent].row * (2 * self.n + 1)
        starts, ends = self.graph.starts, self.graph.ends
        self.visit += 1
        for i in range(row[self.n]):
            u = row[self.n + 1 + i]
            for j in range(starts[u], starts[u + 1]):
                if row[ends[j]] < PLACED and self.seen[ends[j]] != self.visit:
                    self.seen[ends[j]] = self.visit
                    self.offer(parent, row, ends[j])
        if not row[self.n]:
            while row[first] >= PLACED:
                first = self.graph.roots[self.root]
                self.root += row[first] >= PLACED
            self.offer(parent, row, first)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def offer(self, parent: cython.int, row: Integers, vertex: cython.int) -> cython.void:
        """Put the longer prefix among the chosen, which are sorted, if it is good enough."""
        starts, ends = self.graph.starts, self.graph.ends
        new = self.beam[parent]
        new.parent, new.vertex = parent, vertex
        new.load += self.weights[vertex] if row[vertex] else 0
        for j in range(starts[vertex], starts[vertex + 1]):
            if row[ends[j]] == PLACED + 1:
                new.load -= self.weights[ends[j]]
        states = exp(min(new.load, HEAVIEST))
        new.cost += states
        new.rank = new.cost + FORESIGHT * states
        if self.picks == self.width and new.rank >= self.chosen[self.picks - 1].rank:
            return
        scrambled: Word = (vertex + cython.cast(Word, 1)) * cython.cast(Word, 0x5851F42D4C957F2D)
        new.members += (scrambled ^ scrambled >> 31) * scrambled
        place = self.picks
        for i in range(self.picks):
            if self.chosen[i].members == new.members:
                if new.rank >= self.chosen[i].rank:
                    return
                place = i
        if place == self.width:
            place -= 1
        self.picks = max(self.picks, place + 1)
        while place and self.chosen[place - 1].rank > new.rank:
            self.chosen[place] = self.chosen[place - 1]
            place -= 1
        self.chosen[place] = new

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def move_on(self, length: cython.int) -> cython.void:
        """Make the chosen the beam. The first child of a prefix takes its row; the others copy it."""
        size: cython.Py_ssize_t = 2 * self.n + 1
        for row in range(self.width):
            self.owners[row] = -1
        for i in range(self.picks - 1, -1, -1):
            self.owners[self.chosen[i].row] = i
        spare: cython.int = 0
        for i in range(self.picks):
            if self.owners[self.chosen[i].row] != i:
                while self.owners[spare] >= 0:
                    spare += 1
                source = self.rows + self.chosen[i].row * size
                memcpy(self.rows + spare * size, source, 4 * (self.n + 1 + source[self.n]))
                self.owners[spare], self.chosen[i].row = i, spare
        for i in range(self.picks):
            self.place(self.rows + self.chosen[i].row * size, self.chosen[i].vertex)
            note = self.history + 2 * (cython.cast(cython.Py_ssize_t, length) * self.width + i)
            note[0], note[1] = self.chosen[i].parent, self.chosen[i].vertex
        memmove(self.beam, self.chosen, self.picks * cython.sizeof(Prefix))
        self.count = self.picks

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def place(self, row: Integers, vertex: cython.int) -> cython.void:
        row[vertex] += PLACED
        for j in range(self.graph.starts[vertex], self.graph.starts[vertex + 1]):
            row[self.graph.ends[j]] -= 1
        frontier = row + self.n + 1
        frontier[row[self.n]] = vertex
        size: cython.int = 0
        for i in range(row[self.n] + 1):
            if row[frontier[i]] > PLACED:
                frontier[size] = frontier[i]
                size += 1
        row[self.n] = size
