# cython: language_level=3, infer_types=True, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""Random moves among the failed states of a network.

A state is a row of bytes, one for each part, 1 where the part is down. A part that is down blocks its
arcs. A *scan* visits the parts in turn. One that is *critical*, so that the network would work if it were
up, stays down and multiplies the state's weight; any other is drawn afresh. The state so stays failed.

Most visits need no search. The scanner holds a *witness* of the failure: labels with

    label[origin] = 0,    label[head] <= label[tail] + length on each open arc,

and `beyond`, which is the diameter plus one, on too many terminals. Such labels never exceed the distances
from the origin. They stay valid when arcs are blocked, and when an arc opens that they already satisfy.

Without an origin the witness is a partition of the vertices, which no open arc crosses and in which no block
has enough terminals. It is a union-find forest, and stays valid in the same way.
"""

from typing import Any

import cython
from cython.cimports.symrel.kernel.buffer import zeros
from cython.cimports.symrel.kernel.search.arrays import Flags, Numbers, Reals, States
from cython.cimports.symrel.kernel.sweep.columns import Length, Lengths

from symrel.runtime.budget import Budget

_WORK_PER_CALL = cython.declare(cython.longlong, 1 << 21)  # arcs and parts looked at: some milliseconds
_NO_ORIGIN = cython.declare(cython.int, -1)
# SplitMix64 (Steele, Lea and Flood 2014).
_GAMMA = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)
_FIRST_MIX = cython.declare(cython.ulonglong, 0xBF58476D1CE4E5B9)
_SECOND_MIX = cython.declare(cython.ulonglong, 0x94D049BB133111EB)
_UNIT = cython.declare(cython.double, 2.0**-53)


@cython.final
@cython.cclass
class Scanner:
    """Scans the states of one `symrel.approximate.states.Quota`, which names the arrays."""

    first_arc: Numbers
    tail: Numbers
    head: Numbers
    length: Lengths
    first_member: Numbers
    members: Numbers
    is_terminal: Flags
    origins: Numbers
    needed: cython.int
    mirror: cython.int
    beyond: Length

    owned: list[object]  # holds `length`, `label` and `detour`
    blocked: Numbers  # for each arc, how many parts block it
    label: Lengths
    origin: cython.int
    missing: cython.int  # how many more terminals the witness would need
    queue: Numbers  # a ring of the vertices whose label has fallen
    queued: Flags
    waiting: cython.int
    detour: Lengths  # for each origin, a bound on the distances from it
    parent: Numbers  # in the forest; at a root, -1 less the number of terminals in its block
    random: cython.ulonglong
    work: cython.longlong

    def __init__(self, space: Any, seed: int, budget: Budget) -> None:
        arcs = space.arcs
        self.first_arc, self.tail, self.head = arcs.first_arc, arcs.tail, arcs.head
        self.first_member, self.members = arcs.first_member, arcs.members
        self.is_terminal, self.needed = space.is_terminal, space.needed
        self.origins, self.mirror = space.origins, arcs.mirror
        self.blocked = arcs.head.copy()
        self.queue, self.parent = arcs.first_arc[1:].copy(), arcs.first_arc[1:].copy()
        self.queued = space.is_terminal * 0
        size = (len(self.head) + len(self.queue) + len(self.origins)) * cython.sizeof(Length)
        self.owned = []
        self.length = cython.cast(Lengths, zeros(self.owned, size, budget))
        self.label = self.length + len(self.head)
        self.detour = self.label + len(self.queue)
        for arc, length in enumerate(arcs.length):
            self.length[arc] = length
        self.beyond = arcs.diameter + 1
        self.origin = space.origins[0] if len(space.origins) else _NO_ORIGIN
        self.random = seed

    def judge(self, states: States, fails: Flags, row: cython.Py_ssize_t) -> int:
        """Note whether the network fails in each state from this row, and return the row to go on from."""
        self.work = 0
        with cython.nogil:
            while row < states.shape[0] and self.work < _WORK_PER_CALL:
                fails[row] = self._load(states, row)
                row += 1
        return row

    def scan(self, states: States, weights: Reals, down: Reals, factor: Reals, start: cython.longlong) -> int:
        """Scan failed states in place, from the cell `start`, and return the cell to go on from.

        Each part has a probability of being drawn `down`, and a `factor` for where it is critical.
        """
        row: cython.Py_ssize_t = start // states.shape[1]
        part: cython.int = start % states.shape[1]
        self.work = 0
        with cython.nogil:
            while row < states.shape[0] and self.work < _WORK_PER_CALL:
                if part == 0:
                    self._load(states, row)
                if states[row, part] and self._is_critical(part):
                    weights[row] *= factor[part]
                else:
                    states[row, part] = self._uniform() < down[part]
                    if states[row, part]:
                        self._block(part, 1)
                self.work += 1
                part += 1
                if part == states.shape[1]:
                    row, part = row + 1, 0
        return int(row * states.shape[1] + part)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _load(self, states: States, row: cython.Py_ssize_t) -> cython.bint:
        self.work += states.shape[1]
        for i in range(self.blocked.shape[0]):
            self.blocked[i] = 0
        for i in range(states.shape[1]):
            if states[row, i]:
                self._block(i, 1)
        return self._find_witness()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _block(self, part: cython.int, change: cython.int) -> cython.void:
        for i in range(self.first_member[part], self.first_member[part + 1]):
            self.blocked[self.members[i]] += change

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_critical(self, part: cython.int) -> cython.bint:
        """Bring a part up, unless the network would then work."""
        origin: cython.int = self.origin
        self._block(part, -1)
        for i in range(self.first_member[part], self.first_member[part + 1]):
            if origin == _NO_ORIGIN:
                self._unite(self.members[i])
            else:
                self._relax(self.members[i], self.label[self.tail[self.members[i]]], 0)
        if self._spread() or self._find_witness():
            return False
        self._block(part, 1)
        self._search(origin)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_witness(self) -> cython.bint:
        """Whether the network fails. The last origin to miss a terminal is tried first.

        The first origin is a centre. Another needs no search of its own if it reaches every terminal in
        time by way of the centre; and in an undirected graph it need reach only the origins after it.
        """
        tried: cython.int = self.origin
        if tried == _NO_ORIGIN:
            return self._search(tried)
        centre: cython.int = self.origins[0]
        farthest: Length = 0
        if self._search(tried) or (tried != centre and self._search(centre)):
            return True
        for i in range(self.origins.shape[0] - 1, 0, -1):
            self.detour[i] = farthest
            farthest = max(farthest, self.label[self.origins[i]])
        if self.mirror and self._search(centre + self.mirror):
            return True
        for i in range(1, self.origins.shape[0]):
            if self.mirror:
                self.detour[i] = farthest
            self.detour[i] += self.label[self.origins[i] + self.mirror]
        for i in range(1, self.origins.shape[0]):
            if self.detour[i] >= self.beyond and self.origins[i] != tried and self._search(self.origins[i]):
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _search(self, origin: cython.int) -> cython.bint:
        """Whether an origin reaches too few terminals. If not, each label is the length of some path."""
        beyond: Length = self.beyond
        if origin == _NO_ORIGIN:
            return self._partition()
        for vertex in range(self.queue.shape[0]):
            self.label[vertex] = beyond
        self.work += self.queue.shape[0]
        self.origin, self.missing = origin, self.needed - self.is_terminal[origin]
        self.label[origin] = 0
        self.queue[0], self.queued[origin], self.waiting = origin, True, 1
        return self._spread()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _spread(self) -> cython.bint:
        """Pass on the fallen labels until no terminal is missing. Return whether one still is."""
        vertex: cython.int
        front: cython.int = 0
        while self.waiting:
            vertex = self.queue[front]
            front = front + 1 if front + 1 < self.queue.shape[0] else 0
            self.waiting -= 1
            self.queued[vertex] = False
            if self.missing > 0:
                self.work += self.first_arc[vertex + 1] - self.first_arc[vertex]
                for arc in range(self.first_arc[vertex], self.first_arc[vertex + 1]):
                    self._relax(arc, self.label[vertex], front)
        return self.missing > 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _relax(self, arc: cython.int, start: Length, front: cython.int) -> cython.void:
        head: cython.int = self.head[arc]
        back: cython.int = front + self.waiting
        if start + self.length[arc] < self.label[head] and not self.blocked[arc]:
            if self.label[head] == self.beyond:
                self.missing -= self.is_terminal[head]
            self.label[head] = start + self.length[arc]
            if not self.queued[head]:
                self.queue[back if back < self.queue.shape[0] else back - self.queue.shape[0]] = head
                self.queued[head] = True
                self.waiting += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _partition(self) -> cython.bint:
        """Whether no component has enough terminals."""
        for i in range(self.parent.shape[0]):
            self.parent[i] = -1 - self.is_terminal[i]
        self.missing = self.needed - 1
        self.work += self.parent.shape[0] + self.head.shape[0]
        for i in range(self.head.shape[0]):
            if self.tail[i] < self.head[i]:
                self._unite(i)
        return self.missing > 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _unite(self, arc: cython.int) -> cython.void:
        """Merge the blocks at the ends of an arc, if it is open."""
        if self.blocked[arc]:
            return
        first: cython.int = self._root(self.tail[arc])
        second: cython.int = self._root(self.head[arc])
        if first != second:
            if self.parent[second] < self.parent[first]:
                first, second = second, first
            self.parent[first] += self.parent[second] + 1
            self.parent[second] = first
            self.missing = min(self.missing, self.needed + self.parent[first] + 1)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _root(self, vertex: cython.int) -> cython.int:
        """The root of a vertex's block. The path to it is halved on the way."""
        while self.parent[vertex] >= 0:
            if self.parent[self.parent[vertex]] >= 0:
                self.parent[vertex] = self.parent[self.parent[vertex]]
            vertex = self.parent[vertex]
        return vertex

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _uniform(self) -> cython.double:
        self.random += _GAMMA
        bits: cython.ulonglong = self.random
        bits = (bits ^ (bits >> 30)) * _FIRST_MIX
        bits = (bits ^ (bits >> 27)) * _SECOND_MIX
        top: cython.longlong = (bits ^ (bits >> 31)) >> 11  # signed, which converts faster
        return float(top * _UNIT)
