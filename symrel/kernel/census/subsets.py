# cython: language_level=3, infer_types=True, boundscheck=False, wraparound=False, cdivision=True
# cython: auto_pickle=False
"""The counts of a small graph whose edges fail, with no bound, by a recurrence over sets of vertices.

Let x mark a working edge and y = 1 + x, so that A(S) = y^e(S) counts all states of the e(S) edges within S.
Let C(S) count those that connect S. A state falls into the component of a vertex v and the rest, so
A(S + v) is the sum of C(T + v) A(S - T) over the subsets T of S. With the inverse B of A under this product,

    B(S) = -sum of A(T) B(S - T) over T within S that are not empty, and B of the empty set is 1,
    C(S + v) = sum of A(T + v) B(S - T) over T within S.

In powers of y, a product with A is a shift. And B(S) depends only on the edges within S, so a graph keeps the
rows of B for the first vertices that it shares with the graph before it. nauty's geng writes all extensions
of a graph by one vertex in a row: then a graph costs 2^(n-1) shifted sums, and not 3^(n-1).

Two terminals are joined in the sum of C(S) A(V - S) over the sets S that hold both.

The sums wrap around, so only the results need to fit. C(S) is a sum of +-(k-1)! y^e over the partitions of S
into k blocks. For 12 vertices the terms of either sign add up to 1,622,632,573, so 32 bits hold a
coefficient. A count of at most 66 edges is below 2^64.
"""

import cython
from cython.cimports.libc.stdint import int32_t, uint8_t, uint32_t, uint64_t
from cython.cimports.libc.string import memset
from cython.cimports.symrel.kernel.buffer import Words, zeros
from cython.cimports.symrel.kernel.census.counter import (
    MAX_COUNTS,
    ROW_TERMS,
    Bytes,
    Counter,
    SmallGraph,
    SmallGraphs,
    Terms,
    VertexSet,
    leading_zeros,
    pair_number,
    size_of,
)

from symrel.runtime.budget import Budget

_MOST_VERTICES = cython.declare(cython.int, 12)
_FEWEST_SWEPT = cython.declare(cython.int, 9)  # vertices from which a sweep serves sparse graphs sooner


@cython.final
@cython.cclass
class Subsets(Counter):  # type: ignore[misc]
    """The recurrence, with the tables of the last graph. It takes no graph that `hops` could constrain."""

    most_vertices: cython.int
    owned: list[object]
    last: SmallGraph
    edges_within: Bytes  # e(S)
    inverse: Terms  # the rows of B, after a row of zeros
    total: Terms  # a row for one sum

    def __init__(self, two_terminal: bool, budget: Budget, *, hops: int | None) -> None:
        super().__init__(two_terminal, budget)
        self.most_vertices = _MOST_VERTICES if hops is None else min(hops + 1, int(_MOST_VERTICES))
        self.owned = []
        rows: cython.int = 1 << _MOST_VERTICES - 1
        self.edges_within = cython.cast(Bytes, zeros(self.owned, 2 * rows, None))
        self.inverse = cython.cast(Terms, zeros(self.owned, 4 * (rows + 2) * ROW_TERMS, None)) + ROW_TERMS
        self.total = self.inverse + rows * ROW_TERMS
        self.inverse[0] = 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def count(self, graph: SmallGraphs) -> cython.int:
        members: VertexSet
        everything: VertexSet = (1 << graph.vertices) - 1
        is_sparse: cython.bint = graph.vertices >= _FEWEST_SWEPT and 2 * graph.edges <= 3 * graph.vertices
        if graph.vertices > self.most_vertices or (is_sparse and self.two_terminal):
            return False
        self.update_tables(graph)
        self.clear(graph)
        if self.two_terminal:
            for members in range(1, everything + 1):
                self.add_component(members, everything)
        else:
            self.connect(everything)
            add_terms(self.counts, self.total, graph.edges + 1)
        for choice in range(self.choices(graph)):
            substitute_one_plus_x(self.counts + choice * MAX_COUNTS, graph.edges)
        self.spend(0)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def update_tables(self, graph: SmallGraphs) -> cython.void:
        """Make e right for all sets, and B for those without the last vertex."""
        within: Bytes = self.edges_within
        for v in range(shared_vertices(graph, cython.address(self.last)), graph.vertices):
            top: VertexSet = 1 << v
            neighbours: VertexSet = graph.neighbours[v]
            add_vertex(within, v, neighbours)
            for lower in range(top if v < graph.vertices - 1 else 0):
                self.invert(top | lower)
        self.last = graph[0]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def invert(self, members: VertexSet) -> cython.void:
        """Compute B of a set. Its own row is cleared first, which drops the empty T from the sum."""
        row: Terms = self.inverse + members * ROW_TERMS
        length: cython.int = self.edges_within[members] + 1
        memset(row, 0, MAX_COUNTS * cython.sizeof(uint32_t))
        self.loops.sum_shifted(self.total, length, self.inverse, self.edges_within, members)
        for k in range(length):
            row[k] = -self.total[k]
        self.work += 1 << size_of(members)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def connect(self, members: VertexSet) -> cython.void:
        """Put C of a set into `total`."""
        top: VertexSet = 1 << 31 - leading_zeros(members)
        length: cython.int = self.edges_within[members] + 1
        self.loops.sum_shifted(self.total, length, self.inverse, self.edges_within + top, members - top)
        self.work += 1 << size_of(members)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add_component(self, members: VertexSet, everything: VertexSet) -> cython.void:
        """Count, for each pair in a set, the states in which that set is a component."""
        length: cython.int = self.edges_within[members] + 1
        if length < size_of(members):
            return  # too few edges to connect it
        self.connect(members)
        shifted: Words = self.counts + self.edges_within[everything - members]
        while members:
            t: cython.int = 31 - leading_zeros(members)
            members -= 1 << t
            others: VertexSet = members
            while others:
                s: cython.int = 31 - leading_zeros(others)
                others -= 1 << s
                add_terms(shifted + pair_number(s, t) * MAX_COUNTS, self.total, length)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def shared_vertices(graph: SmallGraphs, last: SmallGraphs) -> cython.int:
    """How many first vertices have the same edges among them in both graphs, and are the last of neither."""
    v: cython.int = 0
    while v < min(graph.vertices, last.vertices) - 1:
        if (graph.neighbours[v] ^ last.neighbours[v]) & (1 << v) - 1:
            break
        v += 1
    return v


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def add_vertex(within: Bytes, v: cython.int, neighbours: VertexSet) -> cython.void:
    """Compute e of the sets whose highest vertex is v, by doubling the table of its degrees into them."""
    with_v: Bytes = within + (1 << v)
    with_v[0] = 0
    for u in range(v):
        with_u: Bytes = with_v + (1 << u)
        adjacent: uint8_t = neighbours >> u & 1
        for lower in range(cython.cast(cython.size_t, 1) << u):
            with_u[lower] = with_v[lower] + adjacent
    for lower in range(cython.cast(cython.size_t, 1) << v):
        with_v[lower] += within[lower]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def add_terms(counts: Words, terms: Terms, length: cython.int) -> cython.void:
    """Add signed coefficients of 32 bits to some of 64."""
    for k in range(length):
        counts[k] += cython.cast(int32_t, terms[k])


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def substitute_one_plus_x(terms: Words, degree: cython.int) -> cython.void:
    """Turn the coefficients in y into those in x, by repeated synthetic division."""
    for done in range(degree):
        running: uint64_t = terms[degree]
        for k in range(degree - 1, done - 1, -1):
            running += terms[k]
            terms[k] = running
