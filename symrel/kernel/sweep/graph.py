# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The graph that the order search sees: simple, undirected, on the vertices 0..size-1.

It leaves the *hubs* out. A hub stays on the frontier for most of any sweep, and a search that saw it would
jump between its neighbours. It has one more vertex for each *tie*, a set of vertices that should be near
each other in the order because their edges share a risk.
"""

from typing import Any

import cython
from cython.cimports.libc.stdlib import qsort
from cython.cimports.symrel.kernel.buffer import Integers, Word, zeros

if not cython.compiled:
    HUB = UNSEEN = 0
    from typing import Any as Ranked


class Graph:
    """Some `edges` of a problem, without loops. `vertices` has the problem's name for each but the ties."""

    if not cython.compiled:  # the true declarations are in graph.pxd
        visit = largest_degree = component_count = 0
        vertices: list[int]

    def __init__(self, problem: Any, edges: Any, hubs: Any, ties: list[Any], budget: Any) -> None:
        self.edges, self.edge_count, self.budget, self.vertices = edges, len(edges), budget, []
        self.vertex_count = problem.vertex_count
        links: cython.Py_ssize_t = self.edge_count + sum(map(len, ties))
        most: cython.Py_ssize_t = self.vertex_count + len(ties) + 1
        self.owned: list[object] = []
        self.numbers = cython.cast(Integers, zeros(self.owned, 4 * (5 * most + 4 * links), budget))
        self.starts, self.roots = self.numbers + most, self.numbers + 2 * most
        self.seen, self.queue = self.numbers + 3 * most, self.numbers + 4 * most
        self.links = self.numbers + 5 * most
        self.ends = self.links + 2 * links
        for v in range(self.vertex_count):
            self.numbers[v] = UNSEEN
        for hub in hubs:
            self.numbers[cython.cast(cython.int, hub)] = HUB
        link, table = self.links, problem.edges
        for edge in edges:
            ends = cython.cast(tuple, table[edge])
            link[0] = self.number(ends[0])
            link[1] = self.number(ends[1])
            link += 2
        self.size = len(self.vertices)
        for tie in ties:
            for vertex in tie:
                link[0], link[1] = self.size, self.number(vertex)
                link += 2
            self.size += 1
        self.list_neighbours(links)
        self.find_roots()

    def number(self, vertex: cython.int) -> cython.int:
        if self.numbers[vertex] == UNSEEN:
            self.numbers[vertex] = len(self.vertices)
            self.vertices.append(vertex)
        number: cython.int = self.numbers[vertex]
        return number

    def list_neighbours(self, links: cython.int) -> cython.void:
        """Sort the links by vertex, then drop the repeated ones."""
        for end in range(2 * links):
            if self.links[end] != HUB and self.links[end ^ 1] != HUB:
                self.starts[self.links[end] + 1] += 1
        for v in range(self.size):
            self.starts[v + 1] += self.starts[v]
            self.queue[v] = self.starts[v]
        for end in range(2 * links):
            if self.links[end] != HUB and self.links[end ^ 1] != HUB:
                self.ends[self.queue[self.links[end]]] = self.links[end ^ 1]
                self.queue[self.links[end]] += 1
        kept: cython.int = 0
        for v in range(self.size):
            first, self.starts[v] = self.starts[v], kept
            self.visit += 1
            for i in range(first, self.queue[v]):
                if self.seen[self.ends[i]] != self.visit:
                    self.seen[self.ends[i]], self.ends[kept] = self.visit, self.ends[i]
                    kept += 1
            self.largest_degree = max(self.largest_degree, kept - self.starts[v])
        self.starts[self.size] = kept

    def find_roots(self) -> cython.void:
        before = self.visit
        reached: cython.int = 0
        largest: cython.int = 0
        for v in range(self.size):
            if self.seen[v] <= before:
                self.queue[0] = v
                root = self.roots + self.component_count
                root[0] = self.explore(1, cython.address(reached))
                if reached > largest:
                    largest, self.roots[0], root[0] = reached, root[0], self.roots[0]
                self.component_count += 1

    def explore(self, count: cython.int, reached: cython.p_int) -> cython.int:
        """A vertex of least degree among those most hops away from the first `count` of the queue."""
        self.visit += 1
        for i in range(count):
            self.seen[self.queue[i]] = self.visit
        first: cython.int = 0
        end: cython.int = 0
        while end < count:
            first, end = end, count
            for i in range(first, end):
                for j in range(self.starts[self.queue[i]], self.starts[self.queue[i] + 1]):
                    if self.seen[self.ends[j]] != self.visit:
                        self.seen[self.ends[j]], self.queue[count] = self.visit, self.ends[j]
                        count += 1
        reached[0] = count
        best: cython.int = self.queue[first]
        for i in range(first, end):
            v = self.queue[i]
            if self.starts[v + 1] - self.starts[v] < self.starts[best + 1] - self.starts[best]:
                best = v
        return best

    def farthest(self, starts: list[int]) -> int:
        """A vertex as far as can be from these. Without any, a far end of the largest component."""
        if not starts:
            return int(self.roots[0])
        distinct = list(dict.fromkeys(starts))
        for i, start in enumerate(distinct):
            self.queue[i] = start
        reached: cython.int = 0
        return self.explore(len(distinct), cython.address(reached))

    def numbers_of(self, vertices: Any) -> list[int]:
        """The numbers of those of the problem's vertices that are in this graph."""
        numbers = [self.numbers[cython.cast(cython.int, vertex)] for vertex in vertices]
        return [number for number in numbers if number >= 0]

    def degrees(self) -> list[int]:
        return [self.starts[v + 1] - self.starts[v] for v in range(self.size)]

    def edges_along(self, order: list[int]) -> tuple[int, ...]:
        """The edges as their later end comes, and of those first the ones that let a vertex leave."""
        size = self.edge_count * cython.sizeof(Ranked) + 8 * (self.size + 1)
        scratch: list[object] = []
        ranked = cython.cast(cython.pointer[Ranked], zeros(scratch, size, self.budget))
        places = cython.cast(Integers, ranked + self.edge_count)
        last = places + self.size + 1  # for each place, that of its last neighbour; the hubs have place 0
        for i in range(self.size):
            places[cython.cast(cython.int, order[i])] = i + 1
        for i in range(self.edge_count):
            u = 0 if self.links[2 * i] == HUB else places[self.links[2 * i]]
            v = 0 if self.links[2 * i + 1] == HUB else places[self.links[2 * i + 1]]
            last[min(u, v)] = max(last[min(u, v)], u, v)
            ranked[i].rank, ranked[i].edge = cython.cast(Word, max(u, v)) << 32 | min(u, v), i
        for i in range(self.edge_count):
            later, earlier = ranked[i].rank >> 32, ranked[i].rank & 0xFFFFFFFF
            ranked[i].rank |= cython.cast(Word, cython.cast(Word, last[earlier]) > later) << 31
        qsort(ranked, self.edge_count, cython.sizeof(Ranked), _compare)
        return tuple([self.edges[ranked[i].edge] for i in range(self.edge_count)])


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _compare(first: cython.p_const_void, second: cython.p_const_void) -> cython.int:
    a, b = cython.cast(cython.pointer[Ranked], first), cython.cast(cython.pointer[Ranked], second)
    return (-1 if a.rank < b.rank else 1) if a.rank != b.rank else a.edge - b.edge
