# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The minimum fill-in order of elimination, with random ties.

Two variables are neighbours if a leaf holds both. To eliminate one is to make its neighbours a clique, and
the next to go is the one for which that adds the fewest links. Only the neighbours' scores are renewed.
"""

from collections.abc import Sequence
from heapq import heappop, heappush

import cython
from cython.cimports.symrel.kernel import table as tables
from cython.cimports.symrel.kernel.buffer import Buffer, Word, ensure, release, zeros
from cython.cimports.symrel.kernel.tree.boundaries import MOST_NEIGHBOURS, Neighbours

from symrel.runtime.budget import Budget

_GONE = cython.declare(cython.int, -2)
_TOO_WIDE = cython.declare(cython.int, -1)


@cython.final
@cython.cclass
class _Graph:
    """The links as a hash table, and as a list for each variable from which dead entries drop out lazily."""

    links: tables.Table
    entries: Buffer  # (neighbour, next entry)
    owned: list[object]
    heads: cython.p_int
    degrees: cython.p_int
    scores: cython.p_int
    budget: object

    def __init__(self, count: int, budget: Budget) -> None:
        n: cython.Py_ssize_t = count
        self.budget, self.owned = budget, []
        self.heads = cython.cast(cython.p_int, zeros(self.owned, 12 * n, budget))
        self.degrees, self.scores = self.heads + n, self.heads + 2 * n
        for v in range(n):
            self.heads[v], self.scores[v] = -1, _TOO_WIDE
        tables.empty(cython.address(self.links), 1)

    def __dealloc__(self) -> None:
        tables.discard(cython.address(self.links))
        release(cython.address(self.entries))

    @cython.cfunc
    @cython.exceptval(-1)
    def make_clique(self, members: cython.p_int, size: cython.int) -> cython.int:
        links = cython.address(self.links)
        most: cython.Py_ssize_t = links.count + size * size // 2 + 1
        tables.grow(links, most, self.budget)
        entries = cython.cast(cython.p_int, ensure(cython.address(self.entries), 16 * most, self.budget))
        for i in range(size):
            for j in range(i):
                u, v, entry = members[i], members[j], 4 * links.count
                if 4 * tables.add_word(links, _key(u, v), 0) == entry:
                    entries[entry], entries[entry + 1], self.heads[u] = v, self.heads[u], entry
                    entries[entry + 2], entries[entry + 3], self.heads[v] = u, self.heads[v], entry + 2
                    self.degrees[u] += 1
                    self.degrees[v] += 1
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def list_neighbours(self, v: cython.int, found: cython.p_int) -> cython.int:
        entries, link = cython.cast(cython.p_int, self.entries.data), self.heads + v
        size: cython.int = 0
        while link[0] >= 0:
            if self.scores[entries[link[0]]] == _GONE:
                link[0] = entries[link[0] + 1]
            else:
                found[size] = entries[link[0]]
                size += 1
                link = entries + link[0] + 1
        return size

    @cython.cfunc
    @cython.exceptval(check=False)
    def fill_in(self, v: cython.int) -> cython.int:
        near = cython.declare(Neighbours)
        missing: cython.int = 0
        for i in range(self.list_neighbours(v, near)):
            for j in range(i):
                missing += tables.find_word(cython.address(self.links), _key(near[i], near[j])) < 0
        return missing

    @cython.cfunc
    @cython.exceptval(-1)
    def rescore(self, v: cython.int, widest: cython.int, noise: Word, queue: list[int]) -> cython.int:
        self.scores[v] = _TOO_WIDE
        if self.degrees[v] <= widest:
            noise ^= cython.cast(Word, v) << 32
            tie = cython.cast(cython.int, tables.hash_of(cython.address(noise), 1) & 127)
            self.scores[v] = 64 * self.fill_in(v) + 8 * self.degrees[v] + tie
            heappush(queue, cython.cast(Word, self.scores[v]) << 32 | v)
        return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _key(u: cython.int, v: cython.int) -> Word:
    return cython.cast(Word, min(u, v)) << 32 | max(u, v)


def elimination_order(
    leaves: Sequence[Sequence[int]], count: int, kept: int, widest: int, seed: int, budget: Budget
) -> list[int] | None:
    """All variables below `count` but the `kept` one; None if one would have over `widest` neighbours."""
    graph, near = _Graph(count, budget), cython.declare(Neighbours)
    limit: cython.int = min(widest, MOST_NEIGHBOURS)
    last: cython.int = kept
    noise: Word = seed
    size: cython.int
    v: cython.int
    for i, leaf in enumerate(leaves):
        size = len(leaf)
        if size > limit:
            return None
        for v in range(size):
            near[v] = leaf[v]
        graph.make_clique(near, size)
        if not i % 4096:
            budget.check()
    queue: list[int] = []
    order: list[int] = []
    for v in range(count):
        if v != last:
            graph.rescore(v, limit, noise, queue)
    while queue:
        entry: Word = heappop(queue)
        v = cython.cast(cython.int, entry & 0x7FFFFFFF)
        if graph.scores[v] != cython.cast(cython.int, entry >> 32):
            continue
        order.append(v)
        size = graph.list_neighbours(v, near)
        graph.scores[v] = _GONE
        graph.make_clique(near, size)
        for j in range(size):
            graph.degrees[near[j]] -= 1
            if near[j] != last:
                graph.rescore(near[j], limit, noise, queue)
        if not len(order) % 64:
            budget.check()
    return order if len(order) == count - (last >= 0) else None
