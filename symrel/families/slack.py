"""States for one pair under a bound that follows the shortest path.

The lengths of segments grow with n, but their *excess* does not: the length beyond that of the same segment
in the *intact* member, where every part works. A segment whose excess is over the slack is of no use, since
the intact one would turn a path through it into one shorter than the shortest. So a state holds excesses,
and a *stage*, which stands for the intact lengths.

A step depends on the intact lengths only through a few of their differences, and only while these are small
(`_comparisons`). So the stages may be closed into a cycle of T cells as soon as this is proved: from the
lengths I + kλ the cycle leads to I + (k + 1)λ, with the same comparisons, for every k ≥ 0. It is checked at
k = 0, and at a k so large that only the slopes count. Each comparison is linear in k, so it holds between
the two and beyond them.
"""

import itertools
from collections.abc import Hashable, Iterator, Sequence
from math import inf

from symrel.families.question import FamilyQuestion, Role
from symrel.families.states import SOURCE, Geometry, renamed, useful, without
from symrel.families.steps import Connect, Leave, Shift, Step, Word
from symrel.frontier.specifications.distances import Arc, Paths, Segments, with_arcs
from symrel.runtime.budget import Budget

_SINK = "sink"  # a vertex with an edge of length 0 from the target


class Excesses:
    """Whether the target is reached from an origin within the slack of its intact distance."""

    def __init__(self, question: FamilyQuestion, word: Word, budget: Budget) -> None:
        assert question.slack is not None
        self.slack, self.word, self.geometry, self.budget = question.slack, word, Geometry(question), budget
        self.start: tuple[int, Segments] = 0, frozenset()
        self.intact: list[Paths] = [{}]  # of each stage
        self.next: dict[tuple[int, Step], int] = {}
        self._close_stages()

    def after(self, known: tuple[int, Segments], step: Step, works: bool) -> object:
        stage, excesses = known
        before, after = self.intact[stage], self.intact[self.next[stage, step]]
        segments = self._moved({ends: before[ends] + excess for ends, excess in excesses}, step, works)
        # The cycle closes on the renaming, where the intact lengths fall back by λ and no excess changes.
        if isinstance(step.event, Shift):
            excesses = renamed(excesses, step.event)
        else:
            arrivals = self.geometry.arrivals(segments, step)
            segments = useful(segments, arrivals, lambda y: self._most(after, y))
            kept = ((ends, length - after[ends]) for ends, length in segments.items())
            excesses = frozenset(entry for entry in kept if entry[1] <= self.slack)
        if step is self.word.tail[-1]:
            return any(ends == (SOURCE, _SINK) for ends, _ in excesses)
        if Role.ORIGIN not in step.to_enter and not excesses:
            return False
        return self.next[stage, step], excesses

    def _most(self, intact: Paths, vertex: Hashable) -> float:
        return min(intact.get((SOURCE, end), inf) for end in (vertex, _SINK)) + self.slack

    def _arcs(self, step: Step) -> list[list[Arc]]:
        """The edges that a step adds, each as its directions."""
        event = step.event
        if isinstance(event, Connect):
            return [self.geometry.arcs(event)]
        if isinstance(event, Leave | Shift):
            return []
        ends = {Role.ORIGIN: (SOURCE, event.vertex), Role.TARGET: (event.vertex, _SINK)}
        return [[(*pair, 0)] for role, pair in ends.items() if role in event.role]

    def _moved(self, segments: Paths, step: Step, works: bool = True) -> Paths:
        if isinstance(step.event, Shift):
            return dict(renamed(frozenset(segments.items()), step.event))
        if isinstance(step.event, Leave):
            return dict(without(frozenset(segments.items()), step.event.vertex))
        for arcs in self._arcs(step) if works else ():
            segments = with_arcs(segments, arcs)
        return segments

    def _close_stages(self) -> None:
        """Follow the cells until a cycle is proved. From the start of each cell, follow the tail too."""
        starts = [self._follow(0, self.word.head)]
        while True:
            self._follow(starts[-1], self.word.tail)
            starts.append(self._follow(starts[-1], self.word.cell))
            # A late cycle is sought ever more rarely, since there are ever more periods to try.
            for period in range(1, len(starts)) if len(starts) < 16 or len(starts).bit_count() == 1 else ():
                first = starts[-1 - period]
                if self._repeats(self.intact[first], self.intact[starts[-1]], period):
                    self.next[starts[-1] - 1, self.word.cell[-1]] = first
                    return

    def _follow(self, stage: int, steps: Sequence[Step]) -> int:
        for step in steps:
            self.budget.check()
            self.intact.append(self._moved(self.intact[stage], step))
            self.next[stage, step] = stage = len(self.intact) - 1
        return stage

    def _repeats(self, first: Paths, last: Paths, period: int) -> bool:
        if first.keys() != last.keys():
            return False
        slopes = {ends: last[ends] - first[ends] for ends in first}
        lengths = (
            step.event.length for step in itertools.chain(*self.word[:3]) if isinstance(step.event, Connect)
        )
        huge = (1 + self.slack + sum(last.values()) + period * sum(lengths)) << 64
        near = first
        far: Paths = {ends: length + huge * slopes[ends] for ends, length in first.items()}
        for _ in range(period):
            for steps in (self.word.tail, self.word.cell):
                ends: tuple[Paths, Paths] = near, far
                for step in steps:
                    self.budget.check()
                    if dict(self._comparisons(ends[0], step)) != dict(self._comparisons(ends[1], step)):
                        return False
                    ends = self._moved(ends[0], step), self._moved(ends[1], step)
            near, far = ends
        return far == {ends: length + huge * slopes[ends] for ends, length in last.items()}

    def _comparisons(self, intact: Paths, step: Step) -> Iterator[tuple[Hashable, int]]:
        """Each difference of intact lengths that `after` depends on, capped where no excess can tell."""
        reach = 3 * self.slack + 1
        for edge, arcs in enumerate(self._arcs(step)):
            shorter = with_arcs(intact, arcs)
            for ends, length in intact.items():
                yield (edge, ends), min(length - shorter[ends], reach)
            for (x, y), (tail, head, length) in itertools.product(shorter, arcs):
                legs = [0 if a == b else intact.get((a, b)) for a, b in ((x, tail), (head, y))]
                if legs[0] is not None and legs[1] is not None:
                    yield ((edge, tail), x, y), min(legs[0] + length + legs[1] - shorter[x, y], reach)
            intact = shorter
        if isinstance(step.event, Shift):
            return
        intact = self._moved(intact, step, works=False)
        # `useful` compares each way to y with the best to y, and with the best to the sink.
        reached = {y: length for (x, y), length in intact.items() if x == SOURCE}
        runs = self.geometry.runs(step).items()
        arrivals: list[tuple[Hashable, Hashable, int]] = [(SOURCE, SOURCE, 0)]
        if Role.ORIGIN in step.to_enter:
            arrivals += [(SOURCE, x, self.geometry.shortest_edge) for x in step.frontier]
        else:
            arrivals += [(z, x, reached[z] + run) for (z, x), run in runs if z in reached]
        for (z, x, arrival), ((tail, y), length) in itertools.product(arrivals, intact.items()):
            for end in (y, _SINK) if tail == x else ():
                if end in reached:
                    yield (z, x, y, end), max(-reach, min(arrival + length - reached[end], reach))
