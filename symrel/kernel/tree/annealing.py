# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""A binary tree over given leaves, built from an order of elimination and improved by simulated annealing.

A leaf holds a few variables, which are vertices and needed parts. The *boundary* of a subtree is those
that it shares with the rest. The cost of a tree is the expected number of pairs of states in its joins.
A move is a rotation, ((a, b), c) → ((a, c), b), which changes one boundary and the cost of two joins.
"""

from collections.abc import Sequence

import cython
from cython.cimports.libc.math import log
from cython.cimports.symrel.kernel.buffer import Word, zeros
from cython.cimports.symrel.kernel.tree.boundaries import (
    MOST_VARIABLES,
    BySize,
    Subtree,
    Subtrees,
    Variable,
    Variables,
)
from cython.cimports.symrel.kernel.tree.states import NEED_POSITIONS, POSITIONS

from symrel.runtime.budget import Budget

_CANDIDATES = cython.declare(cython.int, 32)  # how far a subtree looks for one that holds all its variables
_MULTIPLIER = cython.declare(Word, 6364136223846793005)  # of a linear congruential generator
_MOST_TRIES = cython.declare(cython.double, 50)
_ROTATIONS_BETWEEN_CHECKS = cython.declare(cython.int, 10_000)
_PENALTY = cython.declare(cython.double, 30)  # for each vertex by which a join exceeds a state's positions


@cython.final
@cython.cclass
class Annealer:
    """One tree at a time. Its nodes are the leaves, in order, and then the joins; the last is the root."""

    owned: list[object]
    nodes: Subtrees
    variables: Variables
    partitions: BySize
    leaves: Sequence[Sequence[int]]
    leaf_count: cython.int
    count: cython.int
    variable_count: cython.int
    kept: cython.int
    stamp: Word
    random: Word
    movable: list[int]
    budget: Budget

    def __init__(
        self,
        leaves: Sequence[Sequence[int]],
        factors: Sequence[float],
        terminals: Sequence[int],
        kept: int,
        partitions: Sequence[float],
        budget: Budget,
    ) -> None:
        """A variable's factor is 0 for a vertex. `partitions[k]` is the states expected on k vertices."""
        self.leaves, self.leaf_count, self.variable_count = leaves, len(leaves), len(factors)
        self.kept, self.budget, self.random, self.owned = kept, budget, 1, []
        size: cython.size_t = 2 * len(leaves) * cython.sizeof(Subtree)
        self.nodes = cython.cast(Subtrees, zeros(self.owned, size, budget))
        size = len(factors) * cython.sizeof(Variable)
        self.variables = cython.cast(Variables, zeros(self.owned, size, budget))
        v: cython.int
        for v in range(self.variable_count):
            variable = self.variables + v
            variable.is_vertex, variable.factor = not factors[v], factors[v] or 1
        for v in terminals:
            self.variables[v].is_terminal = 1
        for k in range(2 * MOST_VARIABLES + 1):
            self.partitions[k] = partitions[k]

    def build(self, order: list[int]) -> None:
        """Bucket elimination: at each variable's turn, join all subtrees that hold it."""
        turns: cython.int = len(order)
        buckets: list[list[int]] = [[] for _ in range(turns + 1)]
        v: cython.int
        for v in range(self.variable_count):
            self.variables[v].holders, self.variables[v].turn = v == self.kept, turns
        for turn, v in enumerate(order):
            self.variables[v].turn = turn
        self.count = self.leaf_count
        for i in range(self.leaf_count):
            node = self.nodes + i
            node.left = node.right = -1
            node.size, node.terminals, node.simple, node.pairs, node.most = 0, 0, True, 0, 1e300
            for v in self.leaves[i]:
                node.boundary[node.size] = v
                node.size += 1
                self.variables[v].holders += 1
            self.estimate(node)
            node.most = node.states
            buckets[self.next_turn(node, -1, turns)].append(i)
        for now in range(turns + 1):
            if buckets[now]:
                top: cython.int = self.join_all(buckets[now])
                if now < turns:
                    buckets[self.next_turn(self.nodes + top, now, turns)].append(top)
            if not now % 1024:
                self.budget.check()
        self.movable = [i for i in range(self.leaf_count, self.count) if not self.nodes[i].simple]

    @cython.cfunc
    @cython.exceptval(check=False)
    def next_turn(self, node: Subtrees, now: cython.int, last: cython.int) -> cython.int:
        for i in range(node.size):
            if now < self.variables[node.boundary[i]].turn < last:
                last = self.variables[node.boundary[i]].turn
        return last

    @cython.cfunc
    @cython.exceptval(-1)
    def join_all(self, bucket: list[int]) -> cython.int:
        """Each subtree first goes into the smallest that holds all its variables. The rest go by size."""
        i: cython.int
        bucket = [i for _, i in sorted([(self.nodes[i].size, i) for i in bucket])]
        rest: list[int] = []
        for i in range(len(bucket)):
            for j in range(i + 1, min(len(bucket), i + _CANDIDATES)):
                if self.holds(self.nodes + cython.cast(cython.int, bucket[j]), bucket[i]):
                    bucket[j] = self.join(bucket[j], bucket[i])
                    break
            else:
                rest.append(bucket[i])
        top: cython.int = rest.pop()
        while rest:
            top = self.join(top, rest.pop())
        return top

    @cython.cfunc
    @cython.exceptval(check=False)
    def holds(self, node: Subtrees, other: cython.int) -> cython.bint:
        self.stamp += 1
        self.mark(node)
        for i in range(self.nodes[other].size):
            if self.variables[self.nodes[other].boundary[i]].stamp != self.stamp:
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def join(self, left: cython.int, right: cython.int) -> cython.int:
        node, a, b = self.nodes + self.count, self.nodes + left, self.nodes + right
        self.stamp += 1
        self.mark(a)
        for i in range(b.size):
            variable = self.variables + b.boundary[i]
            variable.holders -= variable.stamp == self.stamp
            variable.stamp = self.stamp
        for i in range(a.size + b.size):
            variable = self.variables + (a.boundary[i] if i < a.size else b.boundary[i - a.size])
            variable.stamp = self.stamp if variable.holders > 1 else 0
        self.combine(node, left, right)
        node.pairs = self.pairs_of(a, b)
        node.simple = node.vertices <= 2 and self.is_plain(a) and self.is_plain(b)
        if node.simple:
            node.most = node.states
        self.count += 1
        return self.count - 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_plain(self, node: Subtrees) -> cython.bint:
        """Whether a subtree is simple, or the join of two that are."""
        return bool(node.simple or (self.nodes[node.left].simple and self.nodes[node.right].simple))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def mark(self, node: Subtrees) -> cython.void:
        stamp, variables = self.stamp, self.variables
        for i in range(node.size):
            variables[node.boundary[i]].stamp = stamp

    @cython.cfunc
    @cython.exceptval(check=False)
    def combine(self, node: Subtrees, left: cython.int, right: cython.int) -> cython.void:
        """Make a node the join of two others. Of their variables, the stamped ones stay on its boundary."""
        a, b, stays, seen = self.nodes + left, self.nodes + right, self.stamp, self.stamp + 1
        size: cython.int = 0
        terminals: cython.int = a.terminals + b.terminals
        for i in range(a.size + b.size):
            v = a.boundary[i] if i < a.size else b.boundary[i - a.size]
            variable = self.variables + v
            node.boundary[size] = v
            size += variable.stamp == stays
            terminals += variable.is_terminal & (variable.stamp < stays)
            variable.stamp = seen
        self.stamp = seen
        node.left, node.right, node.size, node.terminals = left, right, size, terminals
        node.simple, node.most = False, min(a.most * b.most, 1e100)
        self.estimate(node)

    @cython.cfunc
    @cython.exceptval(check=False)
    def estimate(self, node: Subtrees) -> cython.void:
        """The partitions of the boundary, times the ways to mark blocks and to have needed parts down."""
        vertices: cython.int = 0
        terminals: cython.int = 0
        states: cython.double = 1
        for i in range(node.size):
            variable = self.variables + node.boundary[i]
            vertices += variable.is_vertex
            terminals += variable.is_terminal
            states *= variable.factor
        for _ in range(min(node.terminals, 3)):
            states *= 1 + (vertices - terminals) / 4.0
        node.vertices, node.states = vertices, min(states * self.partitions[vertices], node.most)

    @cython.cfunc
    @cython.exceptval(check=False)
    def pairs_of(self, a: Subtrees, b: Subtrees) -> cython.double:
        """The pairs of states that agree on the needed parts of both subtrees."""
        self.stamp += 1
        stamp = self.stamp
        vertices: cython.int = a.vertices
        agreement: cython.double = 1
        self.mark(a)
        for i in range(b.size):
            variable = self.variables + b.boundary[i]
            vertices += variable.is_vertex & (variable.stamp != stamp)
            if not variable.is_vertex and variable.stamp == stamp:
                agreement *= variable.factor
        pairs: cython.double = max(a.states * b.states / agreement, a.states, b.states) + a.states + b.states
        for _ in range(POSITIONS, vertices):
            pairs *= _PENALTY
        return pairs

    @cython.cfunc
    @cython.exceptval(check=False)
    def rotate(self, parent: Subtrees, temperature: cython.double) -> cython.void:
        """Try one rotation, and keep it by Metropolis's rule on the logarithm of the two joins' cost."""
        if parent.simple:
            return
        self.random = self.random * _MULTIPLIER + 1
        inner, c = parent.left, parent.right
        if self.nodes[inner].simple or (self.random >> 63 and not self.nodes[c].simple):
            inner, c = c, inner
        old, new = self.nodes + inner, self.nodes + self.count
        if old.simple:
            return
        a, b = old.left, old.right
        if self.random >> 62 & 1:
            a, b = b, a
        self.stamp += 1
        self.mark(parent)
        self.mark(self.nodes + b)
        self.combine(new, a, c)
        before: cython.double = old.pairs + parent.pairs
        allowed: cython.double = -temperature * log(((self.random >> 32 & 0xFFFFFF) + 1) / 16777216.0)
        new.pairs = self.pairs_of(self.nodes + a, self.nodes + c)
        above = self.pairs_of(new, self.nodes + b)
        after: cython.double = new.pairs + above
        if new.size <= MOST_VARIABLES and (after <= before or log(after / before) < allowed):
            old.left, old.right, old.size, old.terminals = a, c, new.size, new.terminals
            old.vertices, old.most, old.states, old.pairs = new.vertices, new.most, new.states, new.pairs
            for i in range(new.size):
                old.boundary[i] = new.boundary[i]
            parent.left, parent.right, parent.pairs = inner, b, above

    def anneal(self, rounds: int, hot: float, cold: float) -> None:
        """Try a rotation at each join, this many times over, as the temperature falls from hot to cold.

        A few joins make up most of the cost, so they and their children get more tries.
        """
        temperature: cython.double = hot
        cooling: cython.double = (cold / hot) ** (1 / rounds)
        unchecked: cython.Py_ssize_t = 0
        for _ in range(rounds if self.movable else 0):
            tries_per_pair: cython.double = len(self.movable) / (2 * self.cost())
            for i in self.movable:
                node = self.nodes + cython.cast(cython.int, i)
                self.rotate(node, temperature)
                for _ in range(cython.cast(cython.int, min(_MOST_TRIES, tries_per_pair * node.pairs))):
                    self.rotate(self.nodes + node.left, temperature)
                    self.rotate(self.nodes + node.right, temperature)
                    self.rotate(node, temperature)
            temperature *= cooling
            unchecked += len(self.movable)
            if unchecked > _ROTATIONS_BETWEEN_CHECKS:
                unchecked = 0
                self.budget.check()

    def cost(self) -> float:
        """The expected pairs of states in all joins."""
        total: cython.double = 0
        for i in range(self.leaf_count, self.count):
            total += self.nodes[i].pairs
        return total

    def fits(self) -> bool:
        """Whether the union of the two boundaries of every join fits a state."""
        for i in range(self.leaf_count, self.count):
            a, b = self.nodes + self.nodes[i].left, self.nodes + self.nodes[i].right
            self.stamp += 1
            self.mark(a)
            vertices, size = a.vertices, a.size
            for j in range(b.size):
                if self.variables[b.boundary[j]].stamp != self.stamp:
                    vertices, size = vertices + self.variables[b.boundary[j]].is_vertex, size + 1
            if vertices > POSITIONS or size - vertices > NEED_POSITIONS:
                return False
        return True

    def width(self) -> int:
        """The most vertices on a boundary."""
        return int(max([self.nodes[i].vertices for i in range(self.count)]))

    def movable_count(self) -> int:
        return len(self.movable)

    def children(self) -> list[tuple[int, int]]:
        """The two children of each join."""
        return [(self.nodes[i].left, self.nodes[i].right) for i in range(self.leaf_count, self.count)]
