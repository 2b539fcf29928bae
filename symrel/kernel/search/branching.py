# cython: language_level=3, infer_types=True, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""The search over short paths, which finds the cuts of a demand whatever the network's width.

A node of the search tree has decided that some parts are up and some are down. It packs paths that avoid
the down parts and share no undecided part, one after another, until there is no further path.

- If there is no path at all, the demand fails throughout the node, and the down parts are a cut.
- If a path has no undecided part, the demand is met throughout the node.
- Otherwise a failure needs a part of every packed path, and the paths fail independently. That bounds the
  size, the cost and the probability of the node's failures. The node is *dropped* if they pass the limits.
- Otherwise it branches on the part of its best path that stopped the last search. That part lies in a
  bottleneck: if it is down the cut is nearer, and if it is up more paths fit.

The leaves are disjoint events. The state in which just the parts of a minimal cut are down lies in one of
them, so that cut is found unless it passes a limit.

A *decision* is 2 × part + 1 for down and 2 × part for up. A *subtree* is (demand, decisions).
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.symrel.kernel.buffer import Buffer, Integers, ensure, release
from cython.cimports.symrel.kernel.search.arrays import Given, GivenReals, Numbers
from cython.cimports.symrel.kernel.search.routes import Router
from cython.cimports.symrel.kernel.sweep.columns import Length

from symrel.runtime.budget import Budget

_LEAF = cython.declare(cython.int, -1)
_FREE = cython.declare(cython.int, 0)
_PACKED = cython.declare(cython.int, 1)
_DECIDED = cython.declare(cython.int, 2)
_INFINITY = cython.declare(cython.double, float("inf"))
_NEGLIGIBLE = cython.declare(cython.double, 1e-4)  # of the least probability: more paths would gain nothing
_WORK_BETWEEN_CHECKS = cython.declare(cython.longlong, 1 << 20)


@cython.final
@cython.cclass
class Brancher:
    """Explores subtrees of one `symrel.cuts.search.Search` within `Limits`, and adds up what it finds."""

    router: Router
    budget: Budget
    first_member: Given
    members: Given
    first_need: Given
    needs: Given
    price: Given
    p: GivenReals
    q: GivenReals
    cost: GivenReals
    max_size: cython.int
    max_cost: cython.double
    least_probability: cython.double
    lists_cuts: cython.bint

    decisions: Numbers
    depth: cython.int
    status: Numbers  # of each part: free, on a packed path, or decided
    packed: Numbers  # the undecided parts of the packed paths
    packed_count: cython.int
    best: Numbers  # the arcs of the packed path that is least likely to fail, from its goal back
    failure: cython.double  # of the path packed last
    cheapest: cython.double  # the least cost of a part of that path
    next_check: cython.longlong

    found: Buffer  # each cut as its size and its parts
    found_count: cython.Py_ssize_t
    failed = cython.declare(cython.double, visibility="readonly")  # the probability of the failing leaves
    dropped = cython.declare(cython.double, visibility="readonly")  # at least that of the dropped failures
    heaviest = cython.declare(cython.double, visibility="readonly")  # the largest term of that sum
    next_cost = cython.declare(cython.double, visibility="readonly")  # no cut beyond `max_cost` costs less
    nodes = cython.declare(cython.longlong, visibility="readonly")

    def __init__(self, search: Any, limits: Any, budget: Budget) -> None:
        arcs = search.demands.arcs
        self.router, self.budget = Router(search.demands, budget), budget
        self.first_member, self.members = arcs.first_member, arcs.members
        self.first_need, self.needs = arcs.first_need, arcs.needs
        self.p, self.q, self.cost, self.price = search.p, search.q, search.cost, search.price
        self.max_size, self.max_cost = min(limits.size, len(search.q)), limits.cost
        self.least_probability, self.lists_cuts = limits.probability, limits.lists_cuts
        self.decisions, self.status, self.packed = np.zeros((3, len(search.q) + 1), np.intc)
        self.best = np.zeros(len(arcs.first_arc), np.intc)
        self.next_cost = _INFINITY
        for part in range(len(search.q)):
            self._mark(part, 0, self.price[part])

    def __dealloc__(self) -> None:
        release(cython.address(self.found))

    @property
    def work(self) -> int:
        """About the number of arcs looked at so far."""
        return int(self.router.work)

    def explore(
        self, demand: Any, decisions: tuple[int, ...], quota: cython.longlong
    ) -> list[tuple[int, ...]]:
        """Explore a subtree until `work` passes the quota. Return the decisions of what is left of it."""
        self.router.aim(demand[0], demand[1], demand[2], demand[3])
        for decision in decisions:
            self._decide(decision)
        base: cython.int = self.depth
        with cython.nogil:
            finished: cython.bint = self._descend(base, quota)
        left = []
        if not finished:
            made = tuple([self.decisions[i] for i in range(self.depth)])
            untried = [i for i in range(len(made) - 1, base - 1, -1) if made[i] & 1]
            left = [made, *[(*made[:i], made[i] - 1) for i in untried]]
        while self.depth:
            self._undo()
        return left

    def cuts(self) -> set[tuple[int, ...]]:
        """The cuts found, each minimal for its demand and in increasing order."""
        found, cuts = cython.cast(Integers, self.found.data), set()
        at: cython.Py_ssize_t = 0
        while at < self.found_count:
            cuts.add(tuple(sorted([found[at + 1 + i] for i in range(found[at])])))
            at += found[at] + 1
        return cuts

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _descend(self, base: cython.int, quota: cython.longlong) -> cython.int:
        """Depth first, down before up. Return whether the subtree is finished."""
        while True:
            part: cython.int = self._visit()
            if part != _LEAF:
                self._decide(2 * part + 1)
            else:
                while self.depth > base and not self.decisions[self.depth - 1] & 1:
                    self._undo()
                if self.depth == base:
                    return True
                self._decide(self._undo() - 1)
            if self.router.work > quota:
                return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def _visit(self) -> cython.int:
        """The part to branch on, or `_LEAF`."""
        size: cython.int = 0
        cost: cython.double = 0
        probability: cython.double = 1
        for i in range(self.depth):
            part: cython.int = self.decisions[i] >> 1
            if self.decisions[i] & 1:
                size, cost, probability = size + 1, cost + self.cost[part], probability * self.q[part]
            else:
                probability *= self.p[part]
        self.nodes += 1
        self.router.work += self.depth + 8
        self.router.guide()
        part = self._pack(size, cost, probability)
        for i in range(self.packed_count):
            self.status[self.packed[i]] = _FREE
            self._mark(self.packed[i], -1, 0)
        self.packed_count = 0
        return part

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def _pack(self, size: cython.int, cost: cython.double, probability: cython.double) -> cython.int:
        """Pack paths. Each raises the least size and cost of a cut here, and lowers its probability."""
        least: cython.double = _INFINITY
        goal: cython.int = self._route()
        if goal < 0:
            self.failed += probability
            if self.lists_cuts:
                self._keep_cut()
            return _LEAF
        while goal >= 0:
            if not self._take_path(goal):
                return _LEAF
            if self.failure < least:
                least = self.failure
                self._keep_path(goal)
            size, cost, probability = size + 1, cost + self.cheapest, probability * self.failure
            if size > self.max_size:
                return _LEAF
            if cost > self.max_cost:
                self.next_cost = min(self.next_cost, cost)
                return _LEAF
            if probability < _NEGLIGIBLE * self.least_probability:
                break
            goal = self._route()
        if probability < self.least_probability:
            self.dropped += probability
            self.heaviest = max(self.heaviest, probability)
            return _LEAF
        return self._bottleneck()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def _route(self) -> cython.int:
        if self.router.work > self.next_check:
            self.next_check = self.router.work + _WORK_BETWEEN_CHECKS
            with cython.gil:
                self.budget.check()
        goal: cython.int = self.router.route()
        return goal

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _take_path(self, vertex: cython.int) -> cython.bint:
        """Close the undecided parts of the path to this goal, and return whether it has any."""
        before: cython.int = self.packed_count
        works: cython.double = 1
        self.failure, self.cheapest = 0, _INFINITY
        while vertex != self.router.origin:
            arc: cython.int = self.router.via[vertex]
            for i in range(self.first_need[arc], self.first_need[arc + 1]):
                part: cython.int = self.needs[i]
                if self.status[part] == _FREE:
                    self.status[part], self.packed[self.packed_count] = _PACKED, part
                    self.packed_count += 1
                    self._mark(part, 1, 0)
                    self.failure, works = self.failure + works * self.q[part], works * self.p[part]
                    self.cheapest = min(self.cheapest, self.cost[part])
            vertex = self.router.tail[arc]
        return self.packed_count > before

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _keep_path(self, vertex: cython.int) -> cython.void:
        i: cython.int = 0
        while vertex != self.router.origin:
            self.best[i] = self.router.via[vertex]
            vertex, i = self.router.tail[self.best[i]], i + 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def _bottleneck(self) -> cython.int:
        """The weakest undecided part of the last arc of the best path that the failed search came to in time.

        The origin is such a tail. The last such arc is closed, or its head would have been reached in time.
        """
        i: cython.int = 0
        rest: Length = self.router.length[self.best[0]]
        while not self.router.reached(self.router.tail[self.best[i]], rest):
            i += 1
            rest += self.router.length[self.best[i]]
        arc: cython.int = self.best[i]
        weakest: cython.int = _LEAF
        for i in range(self.first_need[arc], self.first_need[arc + 1]):
            part: cython.int = self.needs[i]
            if self.status[part] == _PACKED and (weakest == _LEAF or self.q[part] > self.q[weakest]):
                weakest = part
        if weakest == _LEAF:
            with cython.gil:
                raise AssertionError("an open arc stopped the search")
        return weakest

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _keep_cut(self) -> cython.int:
        """Record the down parts, without those that the demand fails without. The last is always needed."""
        room: cython.size_t = (self.found_count + self.depth + 1) * cython.sizeof(cython.int)
        cut = cython.cast(Integers, ensure(cython.address(self.found), room, self.budget)) + self.found_count
        cut[0] = 0
        for i in range(self.depth):
            if self.decisions[i] & 1:
                self._mark(self.decisions[i] >> 1, -1, 0)
                if i == self.depth - 1 or self.router.shortest() >= 0:
                    self._mark(self.decisions[i] >> 1, 1, 0)
                    cut[0] += 1
                    cut[cut[0]] = self.decisions[i] >> 1
        for i in range(self.depth):
            if self.decisions[i] & 1:
                self._mark(self.decisions[i] >> 1, 1, 0)
        for i in range(1, cut[0] + 1):
            self._mark(cut[i], -1, 0)
        self.found_count += cut[0] + 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _decide(self, decision: cython.int) -> cython.void:
        self.decisions[self.depth], self.status[decision >> 1] = decision, _DECIDED
        self.depth += 1
        self._mark(decision >> 1, decision & 1, -self.price[decision >> 1])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _undo(self) -> cython.int:
        """Take back the last decision, and return it."""
        self.depth -= 1
        decision: cython.int = self.decisions[self.depth]
        self.status[decision >> 1] = _FREE
        self._mark(decision >> 1, -(decision & 1), self.price[decision >> 1])
        return decision

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _mark(self, part: cython.int, closed: cython.int, price: cython.int) -> cython.void:
        """Add to the closures and the prices of a part's arcs."""
        for i in range(self.first_member[part], self.first_member[part + 1]):
            self.router.closed[self.members[i]] += closed
            self.router.price[self.members[i]] += price
