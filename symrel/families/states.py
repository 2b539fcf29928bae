"""What is known at the frontier of a member, and how a step changes it.

A state holds all that the later steps need. Every length in it is capped, so there are finitely many states,
however long the member is. That is why a family has a transfer matrix.

The rules for blocks and for paths are the sweep's own (`frontier.specifications`). The sweep also prunes by
looking ahead in its one graph. Here the rest of the graph is unknown, so only bounds that hold in every
member are used.

Under a fixed diameter, or with arcs, a state has the *segments*: the lengths of the shortest working paths
between frontier vertices. Without a bound, every length and the bound are 0. A terminal that leaves before it
is served leaves a *demand*. That is a table {(x, y): allowance}, which is met by any path from x to y that is
no longer than its allowance. A demand that a harder one implies is dropped, so a state stays small though the
terminals are many.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cache, lru_cache
from math import inf
from typing import Any, NamedTuple, Protocol

from symrel.catalog.pattern import Place
from symrel.families.question import FamilyQuestion, Role
from symrel.families.steps import Connect, Enter, Leave, Shift, Step
from symrel.frontier.specifications import partitions
from symrel.frontier.specifications.distances import Arc, Paths, Segments, with_arcs
from symrel.frontier.specifications.partitions import CLOSED, Block, Partition
from symrel.graphs.searches import distances

SOURCE = "source"  # a vertex with an edge of length 0 to each origin, where one origin is enough
Demand = Segments
Demands = frozenset[Demand]

_OPEN = "open"  # in a demand, the end that a later terminal will supply
_NONE: Demands = frozenset()


class Knowledge(Protocol):
    """One kind of knowledge about the working paths. The part of a step `works` if it can be used."""

    start: Any

    def after(self, known: Any, step: Step, works: bool) -> object:
        """What is known after a step. It is True or False once the paths have settled the question."""


class State(NamedTuple):
    known: Hashable
    failed: frozenset[Hashable] = frozenset()  # the frontier vertices that have failed
    anchored: bool = False  # whether an anchor works, or none is needed


def advance(paths: Knowledge, state: State, step: Step, works: bool) -> State | None:
    """The state after a step whose own part works or fails; None if the member can no longer work."""
    known, failed, anchored = state
    event = step.event
    if isinstance(event, Enter):
        if not works and Role.NEEDED in event.role:
            return None
        failed = failed if works else failed | {event.vertex}
        anchored = anchored or (works and Role.ANCHOR in event.role)
    elif failed:
        if isinstance(event, Connect):
            works = works and event.u not in failed and event.v not in failed
        elif isinstance(event, Leave):
            works, failed = event.vertex not in failed, failed - {event.vertex}
        else:
            failed = frozenset(event.renamed[vertex] for vertex in failed)
    if known is not True:
        known = paths.after(known, step, works)
    if known is False:
        return None
    return State(known, frozenset() if known is True else failed, anchored)


class Blocks:
    """Without a bound or directions: which frontier vertices are joined, and which to a terminal."""

    def __init__(self, question: FamilyQuestion) -> None:
        self.any_origin = question.any_origin
        self.start: Partition = frozenset({Block(frozenset({SOURCE}), True)} if self.any_origin else ())

    def after(self, blocks: Partition, step: Step, works: bool) -> Partition | bool:
        event = step.event
        if CLOSED in blocks:  # a target that works can never be joined to the closed block
            if isinstance(event, Enter) and works and Role.TARGET in event.role:
                return False
            return blocks if Role.TARGET in step.to_enter else True
        if isinstance(event, Shift):
            return frozenset(
                Block(frozenset([event.renamed.get(v, v) for v in vertices]), marked)
                for vertices, marked in blocks
            )
        if isinstance(event, Connect):
            return partitions.with_edge(blocks, event.u, event.v) if works else blocks
        if isinstance(event, Enter):
            blocks = partitions.with_vertex(blocks, event.vertex, works and Role.TARGET in event.role)
            if not (self.any_origin and Role.ORIGIN in event.role):
                return blocks
            blocks = partitions.with_edge(blocks, SOURCE, event.vertex) if works else blocks
        marks = sum(block.marked for block in blocks)
        if marks <= 1 and Role.TARGET not in step.to_enter:
            return True
        waits = self.any_origin and Role.ORIGIN in step.to_enter
        blocks = partitions.on_frontier(
            blocks, frozenset([*step.frontier, SOURCE] if waits else step.frontier)
        )
        if CLOSED not in blocks:
            return blocks
        return marks == 1 and frozenset({CLOSED})


class Geometry:
    """The arcs of a step, and lower bounds on the length of a path that has an undecided edge."""

    def __init__(self, question: FamilyQuestion) -> None:
        self.directed = question.directed
        self.counts = question.diameter is not None or question.slack is not None
        self.shortest_edge = min((edge.length for edge in question.edges), default=0) * self.counts
        # A path of a member is a walk of the same length among the names, with the positions left out.
        self._number = {place: i for i, place in enumerate(question.vertices)}
        self._ways: list[list[tuple[int, int, int]]] = [[] for _ in self._number]
        for u, v, length, _ in question.edges:
            for tail, head in [(u, v)] if self.directed else [(u, v), (v, u)]:
                way = self._number[head.in_pattern], length * self.counts, 0
                self._ways[self._number[tail.in_pattern]].append(way)
        self._from = cache(lambda place: distances(self._ways, [self._number[place]]))
        self.runs = cache(self._runs)

    def arcs(self, link: Connect) -> list[Arc]:
        u, v, length = link.u, link.v, link.length * self.counts
        return [(u, v, length)] if self.directed else [(u, v, length), (v, u, length)]

    def _runs(self, step: Step) -> Paths:
        """The lower bound between each two frontier vertices that some member may join."""
        places = step.frontier.items()
        least = {(x, y): self._between(a, b) for x, a in places for y, b in places if x != y}
        return {ends: int(max(length, self.shortest_edge)) for ends, length in least.items() if length < inf}

    def _between(self, first: Place, second: Place) -> float:
        return self._from(first)[self._number[second]]

    def arrivals(self, segments: Paths, step: Step) -> Mapping[Hashable, int]:
        """The least conceivable distances from the source that end with an undecided edge."""
        if Role.ORIGIN in step.to_enter:
            return dict.fromkeys(step.frontier, self.shortest_edge)
        arrivals: dict[Hashable, int] = {}
        for (z, x), length in self.runs(step).items():
            if segments.get((SOURCE, z), inf) + length < arrivals.get(x, inf):
                arrivals[x] = segments[SOURCE, z] + length
        return arrivals


def useful(segments: Paths, arrivals: Mapping[Hashable, int], most: Callable[[Hashable], float]) -> Paths:
    """The segments that can give the best way from the source to their end y, and one within `most(y)`."""
    return {
        (x, y): d
        for (x, y), d in segments.items()
        if (length := d if x == SOURCE else arrivals.get(x, inf) + d) <= most(y)
        if x == SOURCE or length < segments.get((SOURCE, y), inf)
    }


def renamed(table: Segments, shift: Shift) -> Segments:
    new = shift.renamed.get
    return frozenset([((new(x, x), new(y, y)), d) for (x, y), d in table])


def without(table: Segments, vertex: Hashable) -> Segments:
    return frozenset([entry for entry in table if vertex not in entry[0]])


def _spread(demand: Demand, segments: Paths) -> Paths:
    """A demand with all the ways to meet it that begin or end with a segment."""
    allowed = dict(demand)
    for (x, y), allowance in demand:
        for (tail, head), d in segments.items():
            if tail == x and allowance - d > allowed.get((head, y), -1):
                allowed[head, y] = allowance - d
    for (x, y), allowance in list(allowed.items()):
        for (tail, head), d in segments.items():
            if head == y and allowance - d > allowed.get((x, tail), -1):
                allowed[x, tail] = allowance - d
    return allowed


def _hardest(demands: Iterable[Demand]) -> Demands:
    """The demands that no other implies. One implies another that allows at least as much everywhere."""
    distinct = frozenset(demands)
    if len(distinct) < 2:
        return distinct
    return frozenset(
        demand
        for demand, allowed in ((demand, dict(demand)) for demand in distinct)
        if not any(
            other is not demand and all(allowed.get(ends, -1) >= allowance for ends, allowance in other)
            for other in distinct
        )
    )


class FromAnyOrigin:
    """Whether each target is within the bound of some origin. A demand is on the way to a departed target."""

    def __init__(self, question: FamilyQuestion) -> None:
        self.geometry, self.bound = Geometry(question), question.diameter or 0
        self.start: tuple[Segments, Demands] = frozenset(), _NONE

    def after(self, known: tuple[Segments, Demands], step: Step, works: bool) -> object:
        (table, demands), event = known, step.event
        if isinstance(event, Shift):
            return renamed(table, event), frozenset(renamed(demand, event) for demand in demands)
        if isinstance(event, Leave):
            if works and Role.TARGET in event.role:
                ways = (((_OPEN, x), self.bound - d) for (x, y), d in table if y == event.vertex)
                demands |= {frozenset(ways)}
            segments: Paths = dict(without(table, event.vertex))
            left: list[Paths] = [dict(without(demand, event.vertex)) for demand in demands]
        elif works and (isinstance(event, Connect) or Role.ORIGIN in event.role):
            arcs = self.geometry.arcs(event) if isinstance(event, Connect) else [(SOURCE, event.vertex, 0)]
            segments = with_arcs(dict(table), arcs)
            left = [_spread(demand, segments) for demand in demands]
        else:
            return known
        arrivals = self.geometry.arrivals(segments, step)
        demands = _hardest(
            frozenset([entry for entry in demand.items() if entry[1] >= arrivals.get(entry[0][1], inf)])
            for demand in left
            if (_OPEN, SOURCE) not in demand
        )
        if frozenset() in demands:
            return False
        if not demands and Role.TARGET not in step.to_leave:
            return True
        return frozenset(useful(segments, arrivals, lambda _: self.bound).items()), demands


class _Known(NamedTuple):
    segments: Segments
    origins: Demands  # what each departed origin will ask of the way to a later target
    targets: Demands  # and each departed target, of the way from a later origin
    pairs: Demands  # between departed terminals


class FromEveryOrigin:
    """Whether each target is within the bound of every origin."""

    def __init__(self, question: FamilyQuestion) -> None:
        self.geometry, self.bound = Geometry(question), question.diameter or 0
        self.excused = question.survivors
        self.start = _Known(frozenset(), _NONE, _NONE, _NONE)
        # The same few demands and segments recur in many states.
        self._linked = lru_cache(1 << 16)(self._link)
        self._spread = lru_cache(1 << 16)(
            lambda demand, table: frozenset(_spread(demand, dict(table)).items())
        )
        self._open = lru_cache(1 << 16)(self._still_open)
        self._hardest = lru_cache(1 << 16)(_hardest)

    def after(self, known: _Known, step: Step, works: bool) -> object:
        event = step.event
        if isinstance(event, Shift):
            demands = (frozenset(renamed(demand, event) for demand in kind) for kind in known[1:])
            return _Known(renamed(known.segments, event), *demands)
        if isinstance(event, Enter) or (isinstance(event, Connect) and not works):
            return known
        if isinstance(event, Connect):
            table = self._linked(known.segments, event)
            origins, targets, pairs = ([self._spread(one, table) for one in kind] for kind in known[1:])
        else:
            table = without(known.segments, event.vertex)
            departed = self._departed(known, event.vertex, event.role if works else Role.NONE)
            origins, targets, pairs = ([without(one, event.vertex) for one in kind] for kind in departed)
        origins = origins if Role.TARGET in step.to_leave else []
        targets = targets if Role.ORIGIN in step.to_leave else []
        pairs = [demand for one in pairs if (demand := self._open(one, step)) is not None]
        if not all(pairs) or not (self.excused or (all(origins) and all(targets))):
            return False
        if not pairs and not step.to_leave & (Role.ORIGIN | Role.TARGET):
            return True
        return _Known(table, *(self._hardest(frozenset(kind)) for kind in (origins, targets, pairs)))

    def _link(self, table: Segments, link: Connect) -> Segments:
        segments = with_arcs(dict(table), self.geometry.arcs(link))
        return frozenset(entry for entry in segments.items() if entry[1] <= self.bound)

    def _departed(self, known: _Known, v: Hashable, role: Role) -> list[list[Demand]]:
        """The origins, targets and pairs once a vertex leaves. Without directions, origins stand for both."""
        origins, targets, pairs = map(list, known[1:])
        as_origin = self._spread(frozenset([((v, _OPEN), self.bound)]), known.segments)
        as_target = self._spread(frozenset([((_OPEN, v), self.bound)]), known.segments)
        if Role.TARGET in role:
            pairs += [self._pair(origin, as_target) for origin in known.origins]
            targets += [as_target] * self.geometry.directed
        if Role.ORIGIN in role:
            pairs += [self._pair(as_origin, target) for target in known.targets]
            origins.append(as_origin)
        met = [demand for demand in pairs if any(x == y for (x, y), _ in demand)]
        return [origins, targets, [demand for demand in pairs if demand not in met]]

    def _pair(self, origin: Demand, target: Demand) -> Demand:
        allowed = {(x, y): a + b - self.bound for (x, _), a in origin for (_, y), b in target}
        if not self.geometry.directed:
            for (x, y), allowance in list(allowed.items()):
                allowed[y, x] = max(allowance, allowed.get((y, x), -1))
        return frozenset(entry for entry in allowed.items() if entry[1] >= 0)

    def _still_open(self, demand: Demand, step: Step) -> Demand | None:
        """The ways that can still meet a demand; None if it is met."""
        if any(x == y for (x, y), _ in demand):
            return None
        runs = self.geometry.runs(step)
        return frozenset((ends, allowance) for ends, allowance in demand if allowance >= runs.get(ends, inf))
