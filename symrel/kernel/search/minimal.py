# cython: language_level=3, boundscheck=False, wraparound=False, infer_types=True, initializedcheck=False
"""The minimal solutions of a monotone decision diagram, as a zero-suppressed diagram (Rauzy 1993).

A node stands for a family of sets: those of its `without` child, and those of its `within` child with the
node's level added. Node 0 is the empty family and node 1 holds just the empty set. Children come first.

Let f be f₁ where a part is in the set, and f₀ ≤ f₁ where it is not. The minimal solutions of f are those of
f₀, and those of f₁ that are not also minimal solutions of f₀, with the part added.

    a row of `nodes`         | unused | without, within | level |
    a row of `differences`   | result | first, second |
"""

import cython
import numpy as np
from cython.cimports.symrel.kernel.buffer import Buffer, Integers, Word, Words, ensure, release
from cython.cimports.symrel.kernel.search.arrays import Limbs, Numbers, Reals
from cython.cimports.symrel.kernel.table import Table, add, discard, empty, grow, hash_of, key_at, mass_of
from numpy.typing import NDArray

from symrel.runtime.budget import Budget

_NONE = cython.declare(cython.int, 0)
_UNIT = cython.declare(cython.int, 1)
_BELOW_ALL = cython.declare(cython.int, 2**31 - 1)  # the level of those two
_UNKNOWN = cython.declare(cython.int, -1)
_STEPS_BETWEEN_CHECKS = cython.declare(cython.int, 1 << 16)
_MOST_DIFFERENCES = cython.declare(cython.int, 1 << 22)  # that are remembered from one node to the next
_FRAME = cython.declare(cython.int, 4)  # first, second, row of `differences`, and the result for `without`


@cython.final
@cython.cclass
class Families:
    """A store of nodes, in which equal families are one node."""

    nodes: Table
    differences: Table
    stack: Buffer
    steps: cython.longlong
    budget: Budget

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        empty(cython.address(self.nodes), 2)
        empty(cython.address(self.differences), 1)
        self._row(cython.address(self.nodes), _NONE, _NONE, _BELOW_ALL)
        self._row(cython.address(self.nodes), _UNIT, _UNIT, _BELOW_ALL)

    def __dealloc__(self) -> None:
        discard(cython.address(self.nodes))
        discard(cython.address(self.differences))
        release(cython.address(self.stack))

    def minimal(
        self, level: cython.int, without: Numbers, within: Numbers, below: Numbers
    ) -> "NDArray[np.intc]":
        """The minimal solutions of each node of a layer, from its two arcs and those of the layer below."""
        result = np.zeros(without.shape[0], np.intc)
        families: Numbers = result
        with cython.nogil:
            for i in range(without.shape[0]):
                if self.differences.count > _MOST_DIFFERENCES:
                    empty(cython.address(self.differences), 1)
                others = below[without[i]]
                families[i] = self._node(level, others, self._difference(below[within[i]], others))
        return result

    def export(self, root: cython.int) -> "tuple[NDArray[np.intc], int]":
        """Rows (level, without, within) for the nodes under a root, numbered anew; and the new root."""
        discard(cython.address(self.differences))
        self.budget.reserve(16 * self.nodes.count)
        names: Numbers = np.zeros(max(root, _UNIT) + 1, np.intc)
        names[_NONE] = names[_UNIT] = names[root] = 1
        for node in range(root, _UNIT, -1):
            if names[node]:
                names[self._at(node)[0]] = names[self._at(node)[1]] = 1
        result = np.zeros(3 * np.count_nonzero(names), np.intc)
        rows: Numbers = result
        count: cython.int = 0
        for node in range(names.shape[0]):
            if names[node]:
                names[node] = count
                at = self._at(node)
                rows[3 * count], rows[3 * count + 1], rows[3 * count + 2] = at[2], names[at[0]], names[at[1]]
                count += 1
        return result, names[root]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _difference(self, first: cython.int, second: cython.int) -> cython.int:
        """The sets of the first family that the second lacks. A diagram may be too deep for recursion."""
        depth: cython.Py_ssize_t = 0
        result: cython.int
        while True:
            while first != _NONE and self._at(second)[2] < self._at(first)[2]:
                second = self._at(second)[0]
            if first in (_NONE, second):
                result = _NONE
            elif second == _NONE:
                result = first
            else:
                known = self.differences.count
                row = self._row(cython.address(self.differences), first, second, 0)
                result = cython.cast(cython.int, mass_of(key_at(cython.address(self.differences), row))[0])
                if row == known:
                    depth += 1
                    ensure(cython.address(self.stack), 4 * _FRAME * depth, self.budget)
                    frame = cython.cast(Integers, self.stack.data) + _FRAME * (depth - 1)
                    frame[0], frame[1], frame[2], frame[3] = first, second, row, _UNKNOWN
                    first = self._at(first)[0]
                    continue
            while depth:
                frame = cython.cast(Integers, self.stack.data) + _FRAME * (depth - 1)
                level = self._at(frame[0])[2]
                if frame[3] == _UNKNOWN:
                    frame[3], first = result, self._at(frame[0])[1]
                    second = self._at(frame[1])[1] if self._at(frame[1])[2] == level else _NONE
                    break
                result = self._node(level, frame[3], result)
                mass_of(key_at(cython.address(self.differences), frame[2]))[0] = result
                depth -= 1
            if not depth:
                return result

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _node(self, level: cython.int, without: cython.int, within: cython.int) -> cython.int:
        return without if within == _NONE else self._row(cython.address(self.nodes), without, within, level)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _row(
        self, table: cython.pointer[Table], a: cython.int, b: cython.int, level: cython.int
    ) -> cython.int:
        """The row of a key, which is added if it is new."""
        key = cython.declare(Word[2])
        key[0], key[1] = cython.cast(Word, b) << 32 | a, level
        if table.count % 1024 == 0:
            grow(table, table.count + 1024, self.budget)
        self.steps += 1
        if self.steps % _STEPS_BETWEEN_CHECKS == 0:
            with cython.gil:
                self.budget.check()
        row: cython.int = add(table, key, table.words, hash_of(key, table.words), 0)
        return row

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _at(self, node: cython.int) -> Integers:
        """A node's children and its level."""
        return cython.cast(Integers, cython.cast(Words, key_at(cython.address(self.nodes), node)))


def least_costs(rows: Numbers, cost: Reals, least: Reals) -> None:
    """Fill in the least cost of a set of each node but the first two, given the cost of each level."""
    with cython.nogil:
        for node in range(2, least.shape[0]):
            least[node] = min(least[rows[3 * node + 1]], least[rows[3 * node + 2]] + cost[rows[3 * node]])


def count_next_size(rows: Numbers, smaller: Limbs, counts: Limbs) -> bool:
    """From each node's number of sets of one size, fill in those of the next. Return whether they all fit.

    A number is a row of limbs of 63 bits, the lowest first.
    """
    overflow: Word = 0
    with cython.nogil:
        for node in range(2, counts.shape[0]):
            carry: Word = 0
            for limb in range(counts.shape[1]):
                total: Word = counts[rows[3 * node + 1], limb] + smaller[rows[3 * node + 2], limb] + carry
                counts[node, limb], carry = total << 1 >> 1, total >> 63
            overflow |= carry
    return not overflow
