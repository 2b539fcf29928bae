# cython: language_level=3, infer_types=True, boundscheck=False, wraparound=False, cdivision=True
# cython: auto_pickle=False
"""The recurrence of `symrel.solvers.dense.components`, in floats. A set of vertices is a bit mask."""

from collections.abc import Mapping, Sequence
from typing import Any

import cython
from cython.cimports.symrel.kernel.buffer import Doubles, zeros
from cython.cimports.symrel.kernel.dense.types import MAX_CLASSES, Chance, Chances, Code, Codes, either


@cython.final
@cython.cclass
class Components:
    """The chance of each set of vertices to be the component of the source, which is the last vertex."""

    owned: list[object]
    count: cython.int
    needed: Code
    edges: Chances  # a row for each vertex
    links: Chances  # row k: some edge to each vertex from the k highest members of the current set
    vertices: Chances
    connected: Doubles
    others: Codes
    cuts: Doubles
    part: Code  # the next one to take

    def __init__(
        self, links: Sequence[Mapping[int, Any]], vertices: Mapping[int, Any], needed: frozenset[int]
    ) -> None:
        assert 2 <= len(links) < MAX_CLASSES
        self.count = len(links)
        self.needed = sum([1 << v for v in needed])
        subsets: cython.size_t = 1 << self.count
        self.owned, size = [], (2 * self.count + 1) * self.count * cython.sizeof(Chance)
        self.edges = cython.cast(Chances, zeros(self.owned, size, None))
        self.connected = cython.cast(Doubles, zeros(self.owned, subsets * cython.sizeof(cython.double), None))
        self.others = cython.cast(Codes, zeros(self.owned, subsets // 4 * cython.sizeof(Code), None))
        self.cuts = cython.cast(Doubles, zeros(self.owned, subsets // 4 * cython.sizeof(cython.double), None))
        self.links = self.edges + self.count * self.count
        self.vertices = self.links + self.count * self.count
        for u, onward in enumerate(links):
            self.vertices[u].works, self.vertices[u].fails = vertices.get(u, (1, 0))
            self.links[u] = Chance(0, 1)
            self.connected[1 << u] = 1
            for v in range(self.count):
                edge: Chances = self.edges + cython.cast(cython.int, u * self.count + v)
                edge.works, edge.fails = onward.get(v, (0, 1))

    def advance(self, work: cython.longlong) -> tuple[float, float, float]:
        """Do about this much work. Return what it adds to R and to U, and the share of sets now done."""
        total: Chance = Chance(0, 0)
        end: Code = 1 << self.count - 1
        with cython.nogil:
            while self.part < end and work > 0:
                links: Chances = self.link(self.part)
                work -= self.count + self.attach(self.part, links)
                alone: cython.double = self.component(self.part, links)
                if self.needed & ~self.part:
                    total.fails += alone
                else:
                    total.works += alone
                self.part += 1
        return total.works, total.fails, self.part / cython.cast(cython.double, end)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def link(self, part: Code) -> Chances:
        """Some edge from a set to each vertex. Sets come in order, so the row above is ready."""
        lowest: cython.int = 0
        links: Chances = self.links
        for v in range(self.count - 1, -1, -1):
            if part >> v & 1:
                lowest = v
                links += self.count
        for v in range(self.count if part else 0):
            links[v] = either(links[v - self.count], self.edges[lowest * self.count + v])
        return links

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def attach(self, part: Code, links: Chances) -> cython.longlong:
        """Add the terms in which `part` hangs from a higher root, beside lower vertices. Count them."""
        if not self.connected[part]:
            return 0
        others: Codes = self.others
        cuts: Doubles = self.cuts
        others[0], cuts[0] = 0, self.connected[part]
        length: cython.int = 1
        v: cython.int = 0
        while part >> v:
            if not part >> v & 1:
                apart: cython.double = links[v].fails
                for x in range(length):
                    others[length + x] = others[x] | 1 << v
                    cuts[length + x] = cuts[x] * apart
                length *= 2
            v += 1
        for root in range(v, self.count):
            rest: Doubles = self.connected + (1 << root)
            whole: Doubles = rest + part
            hangs: cython.double = links[root].works
            for x in range(length if hangs else 0):
                whole[others[x]] += hangs * cuts[x] * rest[others[x]]
        terms: cython.longlong = length
        return terms * (self.count - v + 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def component(self, part: Code, links: Chances) -> cython.double:
        """The probability that the source reaches `part` and nothing else."""
        source: cython.int = self.count - 1
        chance: cython.double = self.connected[part | 1 << source]
        for v in range(source):
            vertex: Chance = self.vertices[v]
            apart: cython.double = links[v].fails * self.edges[source * self.count + v].fails
            chance *= vertex.works if part >> v & 1 else vertex.fails + vertex.works * apart
        return chance
