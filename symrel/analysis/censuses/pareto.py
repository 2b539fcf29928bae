"""The Pareto front of a census, and who leads it at each p.

Counts *dominate* others if they match or exceed them in every place. Different counts that are dominated
give a lower reliability at every p in (0, 1), so they can neither lead nor show that others do not.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, cmp_to_key
from operator import ge
from typing import NamedTuple

from symrel.analysis.polynomials.crossings import Point, meetings
from symrel.runtime.budget import Budget

Counts = tuple[int, ...]
Pair = tuple[int, int]


class Entry(NamedTuple):
    """A graph of the stream, with its terminals unless they are all its vertices."""

    line: int
    graph: str
    terminals: Pair | None


@dataclass
class Front:
    """The counts that no others dominate, among the graphs of one size, with the entries that have them."""

    graphs: int = 0
    members: dict[Counts, list[Entry]] = field(default_factory=dict)

    def admits(self, counts: Counts) -> bool:
        return counts in self.members or not any(all(map(ge, kept, counts)) for kept in self.members)

    def enter(self, counts: Counts, entries: Iterable[Entry]) -> None:
        """Add entries whose counts it admits."""
        if counts not in self.members:
            self.members = {kept: old for kept, old in self.members.items() if not all(map(ge, counts, kept))}
        self.members.setdefault(counts, []).extend(entries)

    def merge(self, other: "Front") -> None:
        self.graphs += other.graphs
        for counts, entries in other.members.items():
            if self.admits(counts):
                self.enter(counts, entries)


class Ranking:
    """Different counts of one length, compared exactly as p goes from 0 to 1.

    Near p = 0 the lowest power decides, so there the order is that of the tuples. It turns at each crossing.
    """

    def __init__(self, competitors: Collection[Counts], budget: Budget) -> None:
        @cache
        def between(higher: Counts, lower: Counts) -> list[Point]:
            return [point for point, times in meetings(higher, lower, budget) if times % 2]

        self._competitors, self._between = competitors, between

    def crossings(self, first: Counts, second: Counts) -> list[Point]:
        """The points at which two competitors change order, sorted."""
        return self._between(max(first, second), min(first, second))

    def leads(self) -> Iterator[tuple[Point | None, Counts]]:
        """Each leader in turn, with the point at which it takes the lead: None for the first."""
        start, leader = None, max(self._competitors)
        while True:
            yield start, leader
            overtakings = [
                (point, rival)
                for rival in self._competitors
                for point in self.crossings(leader, rival)
                if start is None or start < point
            ]
            if not overtakings:
                return
            start = min(point for point, _ in overtakings)
            leader = self._best_after(start, [rival for point, rival in overtakings if point == start])

    def _best_after(self, point: Point, rivals: list[Counts]) -> Counts:
        def order(first: Counts, second: Counts) -> int:
            turns = sum(not point < crossing for crossing in self.crossings(first, second))
            return 1 if (first > second) != turns % 2 else -1

        return max(rivals, key=cmp_to_key(order))
