"""Every long member of a family as one word of steps: a head, then a cell k times, then a tail.

A *cell* adds the vertices of one position, and their edges to earlier vertices. The *frontier* is the
vertices that still wait for an edge. Hubs wait to the end, and so do the first vertices of a cyclic family,
whose last edges the tail adds. Those have negative numbers. Any other vertex is numbered by its name and
by how many cells ago it entered, so the frontier has the same numbers before and after the cell.
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from symrel.catalog.pattern import Place
from symrel.families.question import EVERY, FamilyQuestion, PatternEdge, Role
from symrel.runtime.budget import Budget

NO_PART = -1


class Enter(NamedTuple):
    vertex: int
    role: Role


class Connect(NamedTuple):
    """An edge, or an arc from u to v."""

    u: int
    v: int
    length: int


class Leave(NamedTuple):
    vertex: int
    role: Role


class Shift(NamedTuple):
    """The end of a cell, where the frontier is numbered anew."""

    renamed: Mapping[Hashable, Hashable]


Event = Enter | Connect | Leave | Shift


@dataclass(frozen=True, eq=False)
class Step:
    """An event, and what is sure about the rest of the word."""

    event: Event
    part: int  # NO_PART unless an edge or a vertex that can fail is added
    frontier: Mapping[int, Place]  # after the event, with each vertex as it stands in the pattern
    to_enter: Role  # the roles of the vertices that are still to enter
    to_leave: Role


class Word(NamedTuple):
    """Member `shortest + k` is the head, the cell k times, and the tail."""

    head: list[Step]
    cell: list[Step]
    tail: list[Step]
    shortest: int


def word_of(question: FamilyQuestion, budget: Budget) -> Word:
    """The head ends when the terminals at the start have left. The tail begins before those at the end."""
    span = max((edge.span for edge in question.edges), default=0)
    # A cycle is turned until all its terminals stand at the start, where they may settle the question early.
    turn = question.back if question.cyclic else 0
    head, tail = max(span * question.cyclic, turn + question.front) + span, max(1, question.back - turn)
    if question.directed and any(place.position is EVERY for place in question.roles):
        head = max(head, 2)  # member 2 may have just two terminals, and then only one direction counts
    cells = list(_Writer(question, head + 1 + tail, turn, budget).cells())

    segments: list[list[Step]] = []
    to_enter = to_leave = Role.NONE
    # The tail holds a whole cell, so what is to come is the same however often the cell is repeated.
    for segment in (cells[head + 2 :], cells[head + 1 : head + 2], cells[: head + 1]):
        steps = []
        for event, part, frontier in reversed([entry for cell in segment for entry in cell]):
            steps.append(Step(event, part, frontier, to_enter, to_leave))
            to_enter |= event.role if isinstance(event, Enter) else Role.NONE
            to_leave |= event.role if isinstance(event, Leave) else Role.NONE
        segments.insert(0, steps[::-1])
    return Word(segments[0], segments[1], segments[2], head + tail)


_Entry = tuple[Event, int, dict[int, Place]]


class _Writer:
    """The events of member n, whose position `turn` stands for position 0."""

    def __init__(self, question: FamilyQuestion, n: int, turn: int, budget: Budget) -> None:
        self.question, self.n, self.turn, self.budget = question, n, turn, budget
        self.names = _narrow_order(question, budget)
        self.number: dict[Place, int] = {}  # of each vertex in the frontier
        self.waiting: dict[Place, float] = {}  # how many edges it waits for
        self.fixed = 0  # the last of the negative numbers

    def cells(self) -> Iterator[list[_Entry]]:
        """The hubs, then each position, then the end."""
        edges, rank = self.question.edges, {name: i for i, name in enumerate(self.names)}
        hubs = [place for place in self.question.vertices if place.position is None]
        yield [
            *(entry for hub in hubs for entry in self._enter(hub, math.inf, None)),
            *(entry for edge in edges if not edge.moving for entry in self._link(edge, edge.u, edge.v)),
        ]
        # Each edge is added with its later end. Old vertices are served first, so that they can leave.
        added: dict[Hashable, list[PatternEdge]] = {name: [] for name in self.names}
        for edge in sorted(edges, key=lambda edge: -edge.span):
            if edge.moving:
                added[max(edge.moving, key=lambda end: (end.position, rank[end.name])).name].append(edge)
        degrees = Counter(end.name for edge in edges for end in edge.moving)
        for i in range(self.n):
            cell: list[_Entry] = []
            for name in self.names:
                fitting = [edge for edge in added[name] if edge.span <= i]
                unfit = len(added[name]) - len(fitting)
                if self.question.cyclic and unfit:
                    cell += self._enter(Place(i, name), degrees[name], None)
                else:
                    cell += self._enter(Place(i, name), degrees[name] - unfit, rank[name])
                for edge in fitting:
                    cell += self._link(edge, edge.u.shifted(i - edge.span), edge.v.shifted(i - edge.span))
            yield [*cell, self._shift()]
        yield list(self._end())

    def _end(self) -> Iterator[_Entry]:
        if self.question.cyclic:
            for edge in self.question.edges:
                for shift in range(self.n - edge.span, self.n):
                    u, v = (Place((shift + (end.position or 0)) % self.n, end.name) for end in edge[:2])
                    yield from self._link(edge, u, v)
        for place in list(self.number):
            yield self._leave(place)

    def _enter(self, place: Place, edges: float, number: int | None) -> Iterator[_Entry]:
        if number is None:
            number = self.fixed = self.fixed - 1
        self.number[place], self.waiting[place] = number, edges
        yield self._entry(Enter(number, self._role(place)), self.question.vertices[place.in_pattern])
        if not edges:
            yield self._leave(place)

    def _link(self, edge: PatternEdge, u: Place, v: Place) -> Iterator[_Entry]:
        yield self._entry(Connect(self.number[u], self.number[v], edge.length), edge.part)
        for end in (u, v):
            self.waiting[end] -= 1
            if not self.waiting[end]:
                yield self._leave(end)

    def _leave(self, place: Place) -> _Entry:
        return self._entry(Leave(self.number.pop(place), self._role(place)))

    def _role(self, place: Place) -> Role:
        turned = place if place.position is None else Place((place.position - self.turn) % self.n, place.name)
        return self.question.role(turned, self.n)

    def _shift(self) -> _Entry:
        older: dict[Hashable, int] = {i: i + len(self.names) * (i >= 0) for i in self.number.values()}
        self.number = {place: older[number] for place, number in self.number.items()}
        return self._entry(Shift(older))

    def _entry(self, event: Event, part: int = NO_PART) -> _Entry:
        self.budget.check()
        frontier = {number: place.in_pattern for place, number in self.number.items()}
        return event, part if part in self.question.chances else NO_PART, frontier


def _narrow_order(question: FamilyQuestion, budget: Budget) -> list[Hashable]:
    """The names, each next one with the most edges to those before it and the fewest to those after."""
    neighbours = {place.name: set[Hashable]() for place in question.vertices if place.position is not None}
    for edge in question.edges:
        if len(edge.moving) == 2 and edge.u.name != edge.v.name:
            neighbours[edge.u.name].add(edge.v.name)
            neighbours[edge.v.name].add(edge.u.name)
    scores, order = {name: len(others) for name, others in neighbours.items()}, []
    while scores:
        budget.check()
        order.append(name := min(scores, key=scores.__getitem__))
        del scores[name]
        for other in neighbours[name] & scores.keys():
            scores[other] -= 2
    return order
