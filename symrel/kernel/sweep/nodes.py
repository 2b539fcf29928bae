# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""A decision diagram in the kernel's own memory, and its reduction.

arcs of a level   | 0 0 | 1 1 | down up | down up | ...      the two sinks, then a pair for each node
"""

from array import array
from typing import Any

import cython
from cython.cimports.cpython import array as arrays
from cython.cimports.libc.stdlib import calloc, free, realloc
from cython.cimports.libc.string import memset
from cython.cimports.symrel.kernel.buffer import Buffer, Hash, Integers, Word, ensure, release
from cython.cimports.symrel.kernel.table import hash_of, prefetch, slots_for

if not cython.compiled:
    FAILS = SINKS = WORKS = cython.declare(int)  # nodes.pxd defines them, for Python too
    from typing import Any as Level
    from typing import Any as Levels

CACHED_NODES = cython.declare(cython.int, 1 << 14)  # in a larger level, slots are asked for ahead of time
LOOKAHEAD = cython.declare(cython.int, 16)
BYTES_WORTH_RETURNING = cython.declare(cython.size_t, 1024)
NODES_BETWEEN_CHECKS = cython.declare(cython.Py_ssize_t, 1 << 20)


class Nodes:
    """A level for each of `layers`, filled by a sweep."""

    def __init__(self, layers: list[int], budget: Any) -> None:
        self.layers, self.budget, self.root = layers, budget, SINKS
        self.levels = cython.cast(Levels, calloc(len(layers) + 1, cython.sizeof(Level)))
        if not self.levels:
            raise MemoryError
        self.count = len(layers)

    def __dealloc__(self) -> None:
        for level in range(self.count):
            release(cython.address(self.levels[level].arcs))
        free(self.levels)

    def open_level(self, level: cython.int, size: cython.Py_ssize_t) -> cython.int:
        """Room for the arcs of this many nodes, after those of the sinks."""
        self.levels[level].size = size + SINKS
        buffer = cython.address(self.levels[level].arcs)
        arcs = cython.cast(Integers, ensure(buffer, 8 * (size + SINKS), self.budget))
        arcs[0] = arcs[1] = FAILS
        arcs[2] = arcs[3] = WORKS
        return 0

    @property
    def size(self) -> int:
        total: cython.Py_ssize_t = 0
        for level in range(self.count):
            total += self.levels[level].size - SINKS
        return total

    def reduce(self, drop_idle_levels: cython.bint = False) -> None:
        """Merge the nodes that have equal futures, from the last level up.

        A level is idle if its part never matters: every node's two arcs lead to the same place.
        """
        largest: cython.Py_ssize_t = SINKS
        for level in range(self.count):
            largest = max(largest, self.levels[level].size)
        memory = cython.declare(Buffer, Buffer(cython.NULL, 0))
        unchecked: cython.Py_ssize_t = 0
        try:
            size = 4 * (largest + slots_for(2 * largest))
            names = cython.cast(Integers, ensure(cython.address(memory), size, self.budget))
            names[FAILS], names[WORKS] = FAILS, WORKS
            with cython.nogil:
                for level in range(self.count - 1, -1, -1):
                    at = self.levels + level
                    arcs = cython.cast(Integers, at.arcs.data)
                    unchecked += at.size
                    if _rename(arcs, at.size, names) or not drop_idle_levels:
                        _merge(at, names, cython.cast(cython.pointer[Hash], names + largest))
                    else:
                        for node in range(at.size):
                            names[node] = arcs[2 * node]
                        release(cython.address(at.arcs))
                    if unchecked > NODES_BETWEEN_CHECKS:
                        unchecked = 0
                        with cython.gil:
                            self.budget.check()
            self.root = names[self.root]
        finally:
            release(cython.address(memory))
        self.layers = [self.layers[level] for level in range(self.count) if self.levels[level].arcs.data]
        kept: cython.int = 0
        for level in range(self.count):
            if self.levels[level].arcs.data:
                self.levels[kept] = self.levels[level]
                kept += 1
        self.count = kept

    def arcs(self, level: cython.int) -> tuple[Any, Any]:
        """Copies of a level's down arcs and up arcs."""
        size = self.levels[level].size
        arcs = cython.cast(Integers, self.levels[level].arcs.data)
        down: arrays.array = arrays.clone(array("i"), size, False)
        up: arrays.array = arrays.clone(down, size, False)
        for node in range(size):
            down.data.as_ints[node], up.data.as_ints[node] = arcs[2 * node], arcs[2 * node + 1]
        return down, up


def nodes_of(diagram: Any, budget: Any) -> Nodes:
    """A copy of a `Diagram`."""
    nodes: Nodes = Nodes([layer.part for layer in diagram.layers], budget)
    nodes.root = diagram.root
    for level, (_, down, up) in enumerate(diagram.layers):
        nodes.open_level(level, len(down) - SINKS)
        arcs = cython.cast(Integers, nodes.levels[level].arcs.data)
        for node in range(len(down)):
            arcs[2 * node], arcs[2 * node + 1] = down[node], up[node]
    return nodes


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _rename(arcs: Integers, size: cython.Py_ssize_t, names: Integers) -> cython.bint:
    """Give the nodes below their new names. Return whether any node's two arcs then differ."""
    difference: cython.int = 0
    for node in range(size):
        down, up = names[arcs[2 * node]], names[arcs[2 * node + 1]]
        arcs[2 * node], arcs[2 * node + 1] = down, up
        difference |= down ^ up
    return difference != 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _merge(level: Levels, names: Integers, slots: cython.pointer[Hash]) -> cython.void:
    """Keep the first of each set of nodes with the same arcs, and name every node by the one kept.

    The kept nodes move to the front. `slots` is a sparse hash table of their numbers plus one. As in
    table.pxd a free slot is taken to point at the newcomer, so there is no branch on whether it is new.
    """
    pairs, size = cython.cast(cython.pointer[Word], level.arcs.data), level.size
    mask: Word = slots_for(2 * size) - 1
    memset(slots, 0, 4 * (mask + 1))
    kept: Hash = 0
    for node in range(size):
        if size > CACHED_NODES and node + LOOKAHEAD < size:
            prefetch(slots + (hash_of(pairs + node + LOOKAHEAD, 1) & mask))
        pair, place = pairs[node], hash_of(pairs + node, 1) & mask
        pairs[kept] = pair
        while True:
            slot: Hash = slots[place] | (kept + 1) & -cython.cast(Hash, slots[place] == 0)
            if pairs[slot - 1] == pair:
                break
            place = (place + 1) & mask
        slots[place], names[node] = slot, slot - 1
        kept += slot == kept + 1
    level.size = kept
    if level.arcs.size > 8 * level.size + BYTES_WORTH_RETURNING:
        smaller = cython.cast(cython.p_char, realloc(level.arcs.data, 8 * level.size))
        if smaller:
            level.arcs.data, level.arcs.size = smaller, 8 * level.size
