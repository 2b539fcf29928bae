"""States for one pair s, t: the lengths of the working paths that can still matter.

A *segment* is a working path over decided edges, from s or a frontier vertex to t or a frontier vertex.
A *run* is such a path over undecided edges. Every path from s to t alternates segments with runs, and none
needs to enter s or to leave t. Without a bound, all lengths and the bound D are 0: that is reachability.

Let in(x) be the least conceivable distance from s that arrives at x by a run, and out(y) the same from y
to t. A state keeps the shortest segment from x to y, of length d, only if

    1.  in(x) + d + out(y) ≤ D      it can lie on a path within the bound;
    2.  in(x) + d < d(s, y)         the segment from s to y does not make it needless;
    3.  d + out(y) < d(x, t)        nor does the segment from x to t.

That is safe. In any future take the shortest path, and among equals the one that avoids the latest edges.
If one of its segments broke rule 2 or 3, a decided path could replace a stretch of it that holds a run. So
all its segments are kept at every step.

A state is *saturated* if no path through it can be longer than D. Then it only matters which segments
there are, so each is given the least length that it has in any state, and more states become equal. The
argument above still holds for the paths that alternate these segments with runs and repeat no vertex.
"""

from collections.abc import Hashable, Iterable, Mapping
from math import inf

from symrel.frontier.specifications.specification import Failed, FrontierSpecification
from symrel.frontier.variables import VariableOrder
from symrel.model.problem import Edge

Paths = Mapping[tuple[Hashable, Hashable], int]  # the length of the shortest from x to y, if there is one
Arc = tuple[Hashable, Hashable, int]
Segments = frozenset[tuple[tuple[Hashable, Hashable], int]]  # the items of a `Paths`


def with_arcs(paths: Paths, arcs: Iterable[Arc]) -> Paths:
    """The shortest paths once they may also use one of these arcs, which are the directions of an edge."""
    shortest = dict(paths)
    for tail, head, length in arcs:
        before = {x: d for (x, y), d in paths.items() if y == tail and x != head} | {tail: 0}
        onward = {y: d for (x, y), d in paths.items() if x == head and y != tail} | {head: 0}
        for x, first in before.items():
            for y, last in onward.items():
                if x != y and first + length + last < shortest.get((x, y), inf):
                    shortest[x, y] = first + length + last
    return shortest


def arrivals(origin: Hashable, segments: Paths, runs: Paths) -> tuple[dict[Hashable, int], ...]:
    """The least conceivable distances from the origin: those that end with a run, and with a segment."""
    by_run, by_segment = {origin: 0}, {origin: 0}
    changed = True
    while changed:
        changed = False
        for before, paths, after in ((by_segment, runs, by_run), (by_run, segments, by_segment)):
            for (x, y), length in paths.items():
                if x in before and before[x] + length < after.get(y, inf):
                    after[y], changed = before[x] + length, True
    return by_run, by_segment


def can_reach(s: Hashable, t: Hashable, bound: int, segments: Paths, runs: Paths) -> bool:
    """Whether t is within the bound if all undecided edges work."""
    return any(distance.get(t, inf) <= bound for distance in arrivals(s, segments, runs))


def worth_keeping(
    s: Hashable, t: Hashable, bound: int, segments: Paths, runs: Paths, only_rule_1: bool = False
) -> Paths:
    """The segments that pass the three rules."""
    into, _ = arrivals(s, segments, runs)
    out_of, _ = arrivals(t, _reversed(segments), _reversed(runs))
    return {
        (x, y): d
        for (x, y), d in segments.items()
        if into.get(x, inf) + d + out_of.get(y, inf) <= bound
        if only_rule_1 or x == s or into[x] + d < segments.get((s, y), inf)
        if only_rule_1 or y == t or d + out_of[y] < segments.get((x, t), inf)
    }


class Distances(FrontierSpecification[Segments]):
    """Whether s reaches t within the diameter, or one of the two is excused."""

    def __init__(self, order: VariableOrder, s: int, t: int) -> None:
        super().__init__(order, frozenset())
        self.s, self.t, self.bound = s, t, order.diameter or 0
        self.excuses = {*order.excuses.get(s, ()), *order.excuses.get(t, ())}
        self.last_excuse = max(map(self.parts.index, self.excuses), default=-1)
        steps = range(len(self.parts))

        self.runs: list[Paths] = [{} for _ in steps]  # the shortest after each step
        for step in reversed(steps[1:]):
            runs = with_arcs(self.runs[step], self._arcs(self.edge_at(step)))
            self.runs[step - 1] = self._on_frontier(runs, step - 1)

        self.least: list[Paths] = []  # the segments after each step if every decided edge works
        segments: Paths = {}
        for step in steps:
            segments = self._on_frontier(with_arcs(segments, self._arcs(self.edge_at(step))), step)
            segments = worth_keeping(s, t, self.bound, segments, self.runs[step], only_rule_1=True)
            self.least.append(segments)
        self.longest_runs = [self._longest_runs(step) for step in steps]

    def advance(self, known: Segments, step: int, added: Edge | None, failed: Failed) -> Segments | bool:
        s, t, bound, runs = self.s, self.t, self.bound, self.runs[step]
        segments = self._on_frontier(with_arcs(dict(known), self._arcs(added)), step)
        if segments.get((s, t), inf) <= bound or failed & self.excuses:
            return True
        if step >= self.last_excuse and not can_reach(s, t, bound, segments, runs):
            return False
        segments = worth_keeping(s, t, bound, segments, runs)
        if self.longest_runs[step] + _longest_path((x, d) for (x, _), d in segments.items()) <= bound:
            segments = {ends: self.least[step][ends] for ends in segments}  # the state is saturated
        return frozenset(segments.items())

    def _length(self, edge: Edge) -> int:
        return 0 if self.order.diameter is None else edge.length

    def _arcs(self, edge: Edge | None) -> list[Arc]:
        """The directions in which a path from s to t may use an edge."""
        if edge is None:
            return []
        ways = [(edge.u, edge.v)] if self.order.directed else [(edge.u, edge.v), (edge.v, edge.u)]
        return [(tail, head, self._length(edge)) for tail, head in ways if tail != self.t and head != self.s]

    def _on_frontier(self, paths: Paths, step: int) -> Paths:
        ends = {self.s, self.t} | self.frontier(step)
        return {(x, y): d for (x, y), d in paths.items() if x in ends and y in ends}

    def _longest_runs(self, step: int) -> int:
        """A length that the runs of a path after this step do not exceed together."""
        later = filter(None, map(self.edge_at, range(step + 1, len(self.parts))))
        return _longest_path((v, self._length(edge)) for edge in later for v in edge[:2] if v != self.t)


def _longest_path(ways_out: Iterable[tuple[Hashable, int]]) -> int:
    """A bound on a path's length, from the lengths of the ways out of each vertex: it takes one at most."""
    longest: dict[Hashable, int] = {}
    for vertex, length in ways_out:
        longest[vertex] = max(length, longest.get(vertex, 0))
    return sum(longest.values())


def _reversed(paths: Paths) -> Paths:
    return {(y, x): d for (x, y), d in paths.items()}
