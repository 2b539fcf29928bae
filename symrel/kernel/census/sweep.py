# cython: language_level=3, infer_types=True, cdivision=True, auto_pickle=False
"""The counts of a small sparse graph without a bound, by a sweep that carries polynomials.

The sweep counts the states together with one of their components. As a vertex enters, it guesses whether the
vertex is *inside* that component. No edge may work between the inside and the rest, and the inside must end
up connected. The rest needs no partition. So one sweep answers each of three questions:

    all terminals   every vertex is inside
    two terminals   a state carries a polynomial for each pair, which counts only the guesses that hold both
    survivors       the inside is the vertices that work, and every edge within it works

    key       | the inside has closed | for each slot of the frontier, four bits: its label |
    label     0 if the vertex is not inside; else 1 plus the lowest slot of its block
    terms     for each number of failed parts: | all guesses | 0 | 1, 01 | 2, 02, 12 | ... |

The last row names the vertices that a polynomial's guesses hold, numbered as they enter.
"""

import cython
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.symrel.kernel.buffer import Buffer, Word, Words, ensure, release
from cython.cimports.symrel.kernel.census.counter import (
    MAX_COUNTS,
    MAX_VERTICES,
    Counter,
    PerVertex,
    SmallGraphs,
    VertexSet,
    lowest_of,
    pair_number,
    size_of,
)
from cython.cimports.symrel.kernel.table import Table, add_word, discard, empty, grow, key_at

from symrel.runtime.budget import Budget

MOST_SLOTS = cython.declare(cython.int, 10)
MOST_TERMS = cython.declare(cython.Py_ssize_t, 1 << 23)  # of a layer; a larger one is left to the plan
FEWEST_FAILING = cython.declare(cython.int, 11)  # vertices; fewer are quicker to enumerate
QUICK_ENOUGH = cython.declare(cython.int, 100)  # states, for each start from which an order was tried
LOW_BITS = cython.declare(Word, 0x1111111111)  # of each label
CLOSED = cython.declare(Word, LOW_BITS * 15 + 1)
DEAD = cython.declare(Word, CLOSED + 1)


@cython.final
@cython.cclass
class Sweep(Counter):  # type: ignore[misc]
    """The sweep. It takes no graph that `hops` could constrain, and with `survivors` only all terminals."""

    most_vertices: cython.int
    survivors: cython.bint
    order: PerVertex
    parents: Table
    children: Table
    before: Buffer  # the terms of the parents
    after: Buffer
    degrees: cython.int  # of the parents' polynomials, plus one
    width: cython.int  # their number
    most_degrees: cython.int

    def __init__(self, two_terminal: bool, budget: Budget, *, hops: int | None, survivors: bool) -> None:
        super().__init__(two_terminal, budget)
        self.most_vertices = MAX_VERTICES if hops is None else min(hops + 1, MAX_VERTICES)
        self.survivors = survivors

    def __dealloc__(self) -> None:
        discard(cython.address(self.parents))
        discard(cython.address(self.children))
        release(cython.address(self.before))
        release(cython.address(self.after))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def parts(self, graph: SmallGraphs) -> cython.int:
        parts: cython.int = graph.vertices if self.survivors else graph.edges
        return parts

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def count(self, graph: SmallGraphs) -> cython.int:
        if graph.vertices > self.most_vertices or self.parts(graph) >= MAX_COUNTS:
            return False
        if self.survivors and graph.vertices < FEWEST_FAILING:
            return False
        choose_order(graph, self.order)
        self.most_degrees = self.parts(graph) + 1
        if not (self.two_terminal or self.survivors):  # a spanning tree must be left
            self.most_degrees = max(graph.edges - graph.vertices + 2, 1)
        self.degrees = self.width = 1
        self.open_layer(1, 1)
        self.terms_of(0, 1)[0] = 1
        self.close_layer(1, 1)
        if not self.sweep(graph):
            return False
        self.write_counts(graph)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def sweep(self, graph: SmallGraphs) -> cython.int:
        """Let each vertex enter, and decide its edges to earlier ones. Return whether all layers fit."""
        slots = cython.declare(PerVertex)
        placed: VertexSet = 0
        taken: VertexSet = 0
        for i in range(graph.vertices):
            v: cython.int = self.order[i]
            slots[v] = lowest_of(~taken)
            taken |= 1 << slots[v]
            if slots[v] >= MOST_SLOTS or not self.enter(i, slots[v], not graph.neighbours[v]):
                return False
            placed |= 1 << v
            earlier: VertexSet = graph.neighbours[v] & placed
            taken ^= (not graph.neighbours[v]) << slots[v]
            while earlier:
                u = lowest_of(earlier)
                earlier ^= 1 << u
                leaving: VertexSet = (not graph.neighbours[u] & ~placed) << slots[u]
                leaving |= (not (earlier or graph.neighbours[v] & ~placed)) << slots[v]
                taken ^= leaving
                if not self.decide(slots[u], slots[v], leaving):
                    return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def enter(self, number: cython.int, slot: cython.int, leaves: cython.bint) -> cython.int:
        """Guess whether a vertex is inside. One without edges `leaves` at once."""
        degrees = self.degrees + self.survivors
        width = self.width + (number + 1 if self.two_terminal else 0)
        if not self.open_layer(degrees, width):
            return False
        for state in range(self.parents.count):
            key = key_at(cython.address(self.parents), state)[0]
            old = cython.cast(Words, self.before.data) + state * self.degrees * self.width
            if self.two_terminal or self.survivors:
                new = self.terms_of(key, degrees * width) + self.survivors * width
                for k in range(self.degrees):
                    self.loops.add_terms(new + k * width, old + k * self.width, self.width)
            inside = without(key | cython.cast(Word, slot + 1) << 4 * slot, leaves << slot)
            if key == CLOSED or inside == DEAD:
                continue
            new = self.terms_of(inside, degrees * width)
            if not self.two_terminal:
                self.loops.add_terms(new, old, self.degrees)
            for _ in range(self.degrees if self.two_terminal else 0):
                self.loops.add_terms(new, old, self.width)
                new[self.width] += old[0]
                for earlier in range(number):
                    new[self.width + 1 + earlier] += old[first_of(earlier)]
                new, old = new + width, old + self.width
        return self.close_layer(degrees, width)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def decide(self, u: cython.int, v: cython.int, leaving: VertexSet) -> cython.int:
        """Decide the edge between two slots, after which some are `leaving`."""
        degrees, width = min(self.degrees + (not self.survivors), self.most_degrees), self.width
        if not self.open_layer(degrees, width):
            return False
        for state in range(self.parents.count):
            key = key_at(cython.address(self.parents), state)[0]
            old = cython.cast(Words, self.before.data) + state * self.degrees * width
            first, second = key >> 4 * u & 15, key >> 4 * v & 15
            down = DEAD if self.survivors else without(key, leaving)
            if down != DEAD:
                self.loops.add_terms(self.terms_of(down, degrees * width) + width, old, (degrees - 1) * width)
            if first and second:
                key -= slots_with(key, max(first, second)) * (max(first, second) - min(first, second))
            elif first != second and not self.survivors:
                continue
            up = without(key, leaving)
            if up != DEAD:
                self.loops.add_terms(self.terms_of(up, degrees * width), old, self.degrees * width)
        return self.close_layer(degrees, width)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def open_layer(self, degrees: cython.int, width: cython.int) -> cython.int:
        """Make room for two children of each parent, if that is allowed."""
        most = 2 * self.parents.count + 1
        if most * degrees * width > MOST_TERMS:
            self.parents.count = 0
            return False
        empty(cython.address(self.children), 1)
        grow(cython.address(self.children), most, self.budget)
        ensure(cython.address(self.after), most * degrees * width * cython.sizeof(Word), self.budget)
        self.spend(most * degrees * width // 4)
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def terms_of(self, key: Word, size: cython.Py_ssize_t) -> Words:
        """The terms of the child with this key, which start as zeros."""
        known = self.children.count
        state = add_word(cython.address(self.children), key, 0)
        terms: Words = cython.cast(Words, self.after.data) + state * size
        if state == known:
            memset(terms, 0, size * cython.sizeof(Word))
        return terms

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def close_layer(self, degrees: cython.int, width: cython.int) -> cython.bint:
        self.parents, self.children = self.children, self.parents
        self.before, self.after = self.after, self.before
        self.degrees, self.width = degrees, width
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def write_counts(self, graph: SmallGraphs) -> cython.void:
        """Copy the terms of the state in which the inside has closed."""
        self.clear(graph)
        for state in range(self.parents.count):
            if key_at(cython.address(self.parents), state)[0] != CLOSED:
                continue
            for failed in range(self.degrees):
                terms = cython.cast(Words, self.before.data) + (state * self.degrees + failed) * self.width
                counts: Words = self.counts + cython.cast(cython.int, self.parts(graph) - failed)
                counts[0] = terms[0]
                for t in range(graph.vertices if self.two_terminal else 0):
                    for s in range(t):
                        u, v = self.order[s], self.order[t]
                        counts[pair_number(min(u, v), max(u, v)) * MAX_COUNTS] = terms[first_of(t) + 1 + s]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def first_of(vertex: cython.int) -> cython.int:
    """The place of a vertex's own polynomial. Those of its pairs with earlier vertices follow."""
    return 1 + vertex * (vertex + 1) // 2


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def slots_with(key: Word, label: Word) -> Word:
    """The low bit of each slot that has this label."""
    differs: Word = key ^ label * LOW_BITS
    differs |= differs >> 2
    return ~(differs | differs >> 1) & LOW_BITS


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def without(key: Word, leaving: VertexSet) -> Word:
    """The key once these slots have left; DEAD if a block closes beside another."""
    while leaving:
        shift: cython.int = 4 * lowest_of(leaving)
        leaving &= leaving - 1
        label: Word = key >> shift & 15
        if not label:
            continue
        key ^= label << shift
        others: Word = slots_with(key, label)
        if not others:
            return DEAD if key else CLOSED
        key += others * (cython.cast(Word, lowest_of(others) // 4 + 1) - label)
    return key


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def choose_order(graph: SmallGraphs, best: cython.p_int) -> cython.void:
    """The best greedy order from some starts. The search ends when it has cost a share of the sweep."""
    order = cython.declare(PerVertex)
    least: cython.double = 0
    for start in range(graph.vertices):
        states = greedy_order(graph, start, order)
        if not start or states < least:
            least = states
            memcpy(best, order, cython.sizeof(order))
        if least < QUICK_ENOUGH * (start + 1):
            break


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def greedy_order(graph: SmallGraphs, start: cython.int, order: cython.p_int) -> cython.double:
    """Always place the vertex that leaves the smallest frontier, or fewest edges. Guess the states."""
    left: VertexSet = (1 << graph.vertices) - 1
    frontier: VertexSet = 0
    states: cython.double = 0
    lets_go = cython.declare(PerVertex)  # the frontier vertices whose last neighbour each vertex is
    for i in range(graph.vertices):
        memset(lets_go, 0, cython.sizeof(lets_go))
        beside: VertexSet = 0
        rest: VertexSet = frontier
        while rest:
            ahead: VertexSet = graph.neighbours[lowest_of(rest)] & left
            beside |= ahead
            if not ahead & ahead - 1:
                lets_go[lowest_of(ahead)] |= rest & -rest
            rest &= rest - 1
        rest = (beside or left) if i else 1 << start
        least: cython.int = 1 << 30
        while rest:
            v = lowest_of(rest)
            rest &= rest - 1
            later = size_of(graph.neighbours[v] & left)
            growth: cython.int = min(later, 1) - size_of(lets_go[v])
            rank = 64 * growth + 2 * later - size_of(graph.neighbours[v])
            if rank < least:
                least, order[i] = rank, v
        left ^= 1 << order[i]
        frontier ^= lets_go[order[i]] | (graph.neighbours[order[i]] & left != 0) << order[i]
        states += cython.cast(Word, 1) << 3 * size_of(frontier) // 2
    return states
