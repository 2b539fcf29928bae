# cython: language_level=3, infer_types=True, cdivision=True, auto_pickle=False
"""The counts of a small dense graph under a bound, from those of the graphs with one edge less.

Let F(G, j) be the number of ways in which j edges can fail so that all vertices stay within the bound. Each
such way is counted once for each of its edges in

    j F(G, j) = sum of F(G - e, j - 1) over the edges e.

A graph has billions of subgraphs but few that are not isomorphic, and the graphs of a census share them. So F
is remembered, under a numbering of the vertices that most isomorphic graphs agree on. Where two do not, work
is repeated, and no count changes.
"""

import cython
from cython.cimports.libc.string import memset
from cython.cimports.symrel.kernel.buffer import Buffer, Word, Words, ensure, release
from cython.cimports.symrel.kernel.census.counter import Counter, PerVertex, SmallGraphs, VertexSet, lowest_of
from cython.cimports.symrel.kernel.table import Table, add_word, discard, empty, find_word, grow, hash_of

from symrel.runtime.budget import Budget

MOST_VERTICES = cython.declare(cython.int, 9)  # there are 12 million graphs on 10
FEWEST_EDGES = cython.declare(cython.int, 15)  # with fewer, all states are soon enumerated
ROW = cython.declare(cython.int, 29)  # the values of j that can leave a spanning tree
REFINEMENTS = cython.declare(cython.int, 3)


@cython.final
@cython.cclass
class Decks(Counter):  # type: ignore[misc]
    """The recurrence for all terminals. It takes only the graphs that `hops` could constrain."""

    hops: cython.int
    known: Table
    rows: Buffer

    def __init__(self, budget: Budget, *, hops: int) -> None:
        super().__init__(False, budget)
        self.hops = min(hops, MOST_VERTICES)
        empty(cython.address(self.known), 1)

    def __dealloc__(self) -> None:
        discard(cython.address(self.known))
        release(cython.address(self.rows))

    @property
    def remembered(self) -> int:
        """The number of graphs whose counts it holds."""
        return int(self.known.count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def count(self, graph: SmallGraphs) -> cython.int:
        if not self.hops + 1 < graph.vertices <= MOST_VERTICES or graph.edges < FEWEST_EDGES:
            return False
        self.clear(graph)
        if is_within(graph, self.hops):
            index = self.row_of(graph)
            row = cython.cast(Words, self.rows.data) + index * ROW
            for failed in range(graph.edges - graph.vertices + 2):
                self.counts[graph.edges - failed] = row[failed]
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def row_of(self, graph: SmallGraphs) -> cython.Py_ssize_t:
        """The number of the row with F of a graph that works."""
        table, key = cython.address(self.known), renumbered(graph)
        index: cython.Py_ssize_t = find_word(table, key) if table.count else -1
        if index >= 0:
            return index
        sums = cython.declare(Word[32])
        memset(sums, 0, cython.sizeof(sums))
        for v in range(graph.vertices):
            rest: VertexSet = graph.neighbours[v] & (1 << v) - 1
            while rest:
                u = lowest_of(rest)
                rest &= rest - 1
                toggle(graph, u, v)
                if is_within(graph, self.hops):
                    index = self.row_of(graph)
                    self.loops.add_terms(sums, cython.cast(Words, self.rows.data) + index * ROW, ROW)
                toggle(graph, u, v)
        self.spend(64 * graph.edges)
        grow(table, table.count + 1, self.budget)
        index = add_word(table, key, 0)
        size = table.count * ROW * cython.sizeof(Word)
        row: Words = cython.cast(Words, ensure(cython.address(self.rows), size, self.budget)) + index * ROW
        row[0] = 1
        for failed in range(1, ROW):
            row[failed] = sums[failed - 1] // failed
        return index


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def toggle(graph: SmallGraphs, u: cython.int, v: cython.int) -> cython.void:
    graph.neighbours[u] ^= 1 << v
    graph.neighbours[v] ^= 1 << u


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def is_within(graph: SmallGraphs, hops: cython.int) -> cython.bint:
    """Whether every two vertices are at most so many hops apart."""
    everyone: VertexSet = (1 << graph.vertices) - 1
    for source in range(graph.vertices - 1):
        seen: VertexSet = 1 << source
        layer: VertexSet = seen
        for _ in range(hops):
            before: VertexSet = seen
            while layer and seen != everyone:
                seen |= graph.neighbours[lowest_of(layer)]
                layer &= layer - 1
            layer = seen ^ before
        if seen != everyone:
            return False
    return True


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def renumbered(graph: SmallGraphs) -> Word:
    """A one, and then the graph's adjacency bits with the vertices sorted by colour.

    A colour is a hash of what a vertex sees nearby, and then of its edges to the vertices placed so far.
    """
    colours, before = cython.declare(Word[16]), cython.declare(Word[16])
    placed = cython.declare(PerVertex)
    n = graph.vertices
    for v in range(n):
        colours[v] = 1
    for _ in range(REFINEMENTS):
        for v in range(n):
            before[v] = hash_of(colours + v, 1)
        for v in range(n):
            for u in range(n):
                colours[v] += before[u] & -cython.cast(Word, graph.neighbours[v] >> u & 1)
    key: Word = 1
    for i in range(n):
        placed[i] = i
    for i in range(n):
        least = i
        for j in range(i + 1, n):
            least = j if colours[placed[j]] < colours[placed[least]] else least
        placed[i], placed[least] = placed[least], placed[i]
        neighbours: VertexSet = graph.neighbours[placed[i]]
        for j in range(i):
            key = 2 * key + (neighbours >> placed[j] & 1)
        for v in range(n):
            colours[v] += (neighbours >> v & 1) << MOST_VERTICES - i
    return key
