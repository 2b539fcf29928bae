# cython: language_level=3, infer_types=True, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""Paths for one demand: from its origin to any of its goals, within its bound, over the open arcs.

An arc is open while `closed[arc]` is 0, and `price[arc]` says how likely it is to fail. A path of low price
is preferred, but the verdict that there is no path is always exact. A search costs only what it visits:
a vertex has labels while `seen[vertex]` is the stamp of the search.

A search backward runs forward on the *twins* of the vertices. In an undirected graph a vertex is its own
twin. A directed graph comes with a reversed copy, whose vertices are numbered from `mirror`.
"""

from typing import Any

import cython
from cython.cimports.symrel.kernel.buffer import zeros
from cython.cimports.symrel.kernel.sweep.columns import Length, Lengths

_SETTLED = cython.declare(cython.int, -1)  # the place of a vertex that has left the heap
_MOST_GUIDING_GOALS = cython.declare(cython.int, 32)  # with more goals, one is near enough without a guide
_ONWARD = cython.declare(cython.double, 1 + 2.0**-20)  # among equal paths, extend the one nearest its goal


@cython.final
@cython.cclass
class Router:
    """Searches the `symrel.cuts.demands.ArcArrays` of a `symrel.cuts.demands.Demands`."""

    if not cython.compiled:  # the true declarations are in routes.pxd
        mirror = stamp = work = 0

    def __init__(self, demands: Any, budget: Any) -> None:
        import numpy as np

        arcs = demands.arcs
        self.first_arc, self.tail, self.head, self.mirror = arcs.first_arc, arcs.tail, arcs.head, arcs.mirror
        self.goals, self.rank = demands.goals, demands.rank
        vertices, count = len(arcs.first_arc) - 1, len(arcs.head)
        self.closed, self.price = np.zeros((2, count), np.intc)
        self.via, self.heap, self.place = np.zeros((3, vertices), np.intc)
        self.seen, self.guided = np.zeros((2, vertices), np.longlong)
        self.paid, self.ahead, self.keys = np.zeros((3, vertices))
        size = (count + 2 * vertices) * cython.sizeof(Length)
        self.owned: list[object] = []
        self.length = cython.cast(Lengths, zeros(self.owned, size, budget))
        self.label = self.length + len(arcs.head)
        self.far = self.label + len(self.via)
        for arc, length in enumerate(arcs.length):
            self.length[arc] = length
        self.beyond, self.first_goal = arcs.diameter + 1, -1

    def aim(
        self, origin: cython.int, first_goal: cython.int, last_goal: cython.int, bound: Length
    ) -> cython.void:
        """Turn to a demand, while all arcs are open. Under a diameter, measure how `far` its one goal is."""
        if self.beyond > 1 and first_goal != self.first_goal:
            for vertex in range(self.via.shape[0]):
                self.far[vertex] = 0
            self.origin, self.bound = self._twin(self.goals[first_goal]), self.beyond - 1
            self.first_goal = self.last_goal = 0
            self.shortest()
            for vertex in range(self.via.shape[0]):
                self.far[self._twin(vertex)] = self.label[vertex] if self.reached(vertex, 0) else self.beyond
        self.origin, self.first_goal, self.last_goal, self.bound = origin, first_goal, last_goal, bound

    def guide(self) -> cython.void:
        """Find the price from each vertex to the goals, as far out as the origin, to steer the routes."""
        self._begin()
        self.guide_stamp, self.radius = self.stamp, 0
        if self.last_goal - self.first_goal > _MOST_GUIDING_GOALS:
            return
        for i in range(self.first_goal, self.last_goal):
            self._start_at(self._twin(self.goals[i]))
        while self.waiting:
            vertex: cython.int = self._next()
            twin: cython.int = self._twin(vertex)
            self.radius = self.paid[vertex]
            self.ahead[twin], self.guided[twin] = self.radius, self.stamp
            if twin == self.origin:
                return
            for arc in range(self.first_arc[vertex], self.first_arc[vertex + 1]):
                head: cython.int = self.head[arc]
                paid: cython.double = self.radius + self.price[arc]
                if not self.closed[arc] and (self.seen[head] != self.stamp or paid < self.paid[head]):
                    self.paid[head] = paid
                    self._queue(head, paid)

    def route(self) -> cython.int:
        """The goal that a path reaches, from which `via` leads back; or -1 if there is no path."""
        goal: cython.int = self._cheapest()
        return self.shortest() if goal < 0 and self.too_long else goal

    def _cheapest(self) -> cython.int:
        """A* by price. It keeps one path to each vertex, so it may miss the goal if one is `too_long`."""
        self._begin()
        self._start_at(self.origin)
        self.too_long = False
        while self.waiting:
            vertex: cython.int = self._next()
            if self.first_goal <= self.rank[vertex] < self.last_goal:
                return vertex
            for arc in range(self.first_arc[vertex], self.first_arc[vertex + 1]):
                if self.closed[arc]:
                    continue
                head: cython.int = self.head[arc]
                paid: cython.double = self.paid[vertex] + self.price[arc]
                if self.seen[head] == self.stamp and (
                    paid >= self.paid[head] or self.place[head] == _SETTLED
                ):
                    continue
                label: Length = self.label[vertex] + self.length[arc]
                if label + self.far[head] > self.bound:
                    self.too_long = True
                    continue
                self.paid[head], self.label[head], self.via[head] = paid, label, arc
                self._queue(head, paid + _ONWARD * self._ahead(head))
        return -1

    def shortest(self) -> cython.int:
        """Like `route`, but A* by length. The keys are rounded, so a vertex may have a second turn."""
        self._begin()
        self._start_at(self.origin)
        while self.waiting:
            vertex: cython.int = self._next()
            if self.first_goal <= self.rank[vertex] < self.last_goal:
                return vertex
            for arc in range(self.first_arc[vertex], self.first_arc[vertex + 1]):
                head: cython.int = self.head[arc]
                label: Length = self.label[vertex] + self.length[arc]
                if self.closed[arc] or label + self.far[head] > self.bound:
                    continue
                if self.seen[head] != self.stamp or label < self.label[head]:
                    self.label[head], self.via[head] = label, arc
                    rest: cython.double = cython.cast(cython.double, self.far[head])
                    if self.beyond == 1:
                        rest = self._ahead(head)
                    self._queue(head, cython.cast(cython.double, label) + _ONWARD * rest)
        return -1

    def reached(self, vertex: cython.int, rest: Length) -> cython.bint:
        """Whether the last search came to a vertex; with `rest` to spare, if the bound stopped it."""
        return self.seen[vertex] == self.stamp and (
            not self.too_long or self.label[vertex] + rest <= self.bound
        )

    def _twin(self, vertex: cython.int) -> cython.int:
        return vertex + self.mirror if vertex < self.mirror else vertex - self.mirror

    def _ahead(self, vertex: cython.int) -> cython.double:
        return self.ahead[vertex] if self.guided[vertex] == self.guide_stamp else self.radius

    def _begin(self) -> cython.void:
        self.stamp += 1
        self.waiting = 0

    def _start_at(self, vertex: cython.int) -> cython.void:
        self.paid[vertex], self.label[vertex] = 0, 0
        self._queue(vertex, 0)

    def _queue(self, vertex: cython.int, key: cython.double) -> cython.void:
        """Put a vertex in the binary heap, or lower its key."""
        at: cython.int = self.place[vertex]
        if self.seen[vertex] != self.stamp or at == _SETTLED:
            self.seen[vertex], at = self.stamp, self.waiting
            self.waiting += 1
        while at and key < self.keys[(at - 1) >> 1]:
            parent: cython.int = (at - 1) >> 1
            self.heap[at], self.keys[at] = self.heap[parent], self.keys[parent]
            self.place[self.heap[at]] = at
            at = parent
        self.heap[at], self.keys[at], self.place[vertex] = vertex, key, at

    def _next(self) -> cython.int:
        """Take the vertex with the least key from the heap."""
        first: cython.int = self.heap[0]
        self.waiting -= 1
        last: cython.int = self.heap[self.waiting]
        key: cython.double = self.keys[self.waiting]
        at: cython.int = 0
        child: cython.int = 1
        while child < self.waiting:
            child += self.keys[child + 1] < self.keys[child]
            if key <= self.keys[child]:
                break
            self.heap[at], self.keys[at] = self.heap[child], self.keys[child]
            self.place[self.heap[at]] = at
            at, child = child, 2 * child + 1
        self.heap[at], self.keys[at], self.place[last] = last, key, at
        self.place[first] = _SETTLED
        self.work += 8 + self.first_arc[first + 1] - self.first_arc[first]
        return first
