"""What the solvers for many sites share: their protocol, and the pieces of a network that they work on."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from heapq import heappop, heappush
from typing import Generic, NamedTuple, Protocol

from symrel.circuit.effects import Effect
from symrel.graphs.feeds import Feeds
from symrel.graphs.searches import Adjacency, adjacency, terminal_blocks
from symrel.model.needs import Needs
from symrel.model.problem import Edge, Members, Problem
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched


class Losses(NamedTuple, Generic[T]):
    """Terms of the sum of share × U over the sites, and the effects of the parts on them.

    An effect is that of a part on the sum of a run of terms. The runs of one part come in order, and do not
    overlap. A part does not matter to the terms outside its runs.
    """

    terms: Sequence[T]
    effects: Sequence[tuple[int, range, Effect[T]]]

    @classmethod
    def single(cls, term: T, effects: Mapping[int, Effect[T]]) -> "Losses[T]":
        return cls([term], [(part, range(1), effect) for part, effect in effects.items()])


class SharedPass(Protocol[T]):
    """One computation for several sites, each of which must work and be reached from a source that works."""

    @property
    def sites(self) -> Sequence[int]: ...

    @property
    def roundings(self) -> int:
        """No term of an outcome in floats has passed through more."""

    def outcomes(self, if_failed: Mapping[int, Chance[T]], budget: Budget) -> Iterator[tuple[int, Chance[T]]]:
        """Each site and its chance to be supplied, as soon as that is known.

        A site in `if_failed` belongs to no risk. While it is down, it has that chance in place of none.
        """

    def losses(self, shares: Mapping[int, Fraction], budget: Budget) -> Losses[T]:
        """What the parts do to the sum of share × U over the sites."""

    def frequencies(self, rates: Mapping[int, T], budget: Budget) -> Mapping[int, T]:
        """For each site that it can tell, the sum of rate × Birnbaum value over the parts."""


def classical_sites(problem: Problem, diameters: Mapping[int, int | None]) -> list[int]:
    """Those of the sites, given with their bounds, that are no source and need only be connected to one."""
    if problem.directed:
        return []
    bounds, sources = sorted({d for d in diameters.values() if d is not None}), set(problem.sources)
    loose = bisect_left(bounds, True, key=lambda d: replace(problem, diameter=d).binding_diameter is None)
    binding = set(bounds[:loose])
    return [site for site, bound in diameters.items() if site not in sources and bound not in binding]


class Region(NamedTuple):
    """A component of the network without its source: its sites, the farthest last, and the edges they need.

    A site's fate depends on its own region alone, whatever risks the regions share.
    """

    sites: list[int]
    edges: list[int]


def regions_of(problem: Problem, sites: Sequence[int], budget: Budget) -> list[Region]:
    """The regions of an undirected network whose only terminal is its source, the smallest first.

    A site that cannot be reached is in none.
    """
    source, wanted = problem.terminals[0], set(sites)
    ways = adjacency(problem, check=budget.check)
    home = {source: -1}
    regions: list[Region] = []
    for entrance, _, _ in watched(ways[source], budget.check):
        if entrance not in home:
            home[entrance], queue = len(regions), [entrance]
            for u in watched(queue, budget.check):
                for v, _, _ in ways[u]:
                    if v not in home:
                        home[v] = len(regions)
                        queue.append(v)
            regions.append(Region([v for v in queue if v in wanted], []))
    reached = replace(problem, terminals=(source, *(site for site in sites if site in home)))
    blocks = terminal_blocks(reached, check=budget.check) or ()
    for edge in sorted(edge for block in blocks for edge in block.edges):
        u, v, _ = problem.edges[edge]
        regions[max(home[u], home[v])].edges.append(edge)
    return sorted((region for region in regions if region.sites), key=lambda region: len(region.edges))


class Catchments:
    """For each site, the part of the network that may supply it. So its plan costs no more than that part."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._sources, self._needs = problem, set(problem.sources), Needs(problem)
        feeds = Feeds(problem, budget.check)
        self._distance = feeds.distance
        # No path turns back along the only way into a vertex. The ways in are listed nearest first.
        self._ways_in: Adjacency = [[] for _ in range(problem.vertex_count)]
        for u, ways in enumerate(watched(feeds.ways[: feeds.root], budget.check)):
            for v, length, edge in ways if feeds.distance[u] < math.inf else ():
                if u not in feeds.only_way or feeds.before[u] != v:
                    self._ways_in[v].append((u, length, edge))
        for ways_in in self._ways_in:
            ways_in.sort(key=lambda way: self._distance[way[0]] + way[1])

    def of(self, site: int, diameter: int | None, budget: Budget) -> tuple[Problem, list[int]] | None:
        """A site's problem, renumbered, and its parts' numbers in the whole; None if it is large."""
        whole, needs = self._problem, self._needs
        edges = self._edges_towards(site, math.inf if diameter is None else diameter, budget)
        if 2 * len(edges) > len(whole.edges):
            return None
        ends = {site, *(end for edge in edges for end in whole.edges[edge][:2])}
        sources = (whole.criterion.joins_all and ends & self._sources) or self._sources
        vertices = sorted(ends | sources)
        number = {vertex: i for i, vertex in enumerate(vertices)}
        members: dict[int, tuple[set[int], set[int]]] = {}
        for kind, (kept, needed) in enumerate([(edges, needs.on_edge), (vertices, needs.on_vertex)]):
            for i, member in enumerate(kept):
                for risk in (part for part in needed.get(member, ()) if part >= whole.risk_part(0)):
                    members.setdefault(risk, (set(), set()))[kind].add(i)
        problem = replace(
            whole,
            vertex_count=len(vertices),
            edges=tuple(Edge(number[u], number[v], n) for u, v, n in map(whole.edges.__getitem__, edges)),
            terminals=(number[site],),
            diameter=diameter,
            failing=frozenset(number[v] for v in vertices if v in whole.failing),
            risks=tuple(Members(*map(frozenset, both)) for both in members.values()),
            sources=tuple(sorted(number[source] for source in sources)),
        )
        return problem, [*edges, *map(whole.vertex_part, vertices), *members]

    def _edges_towards(self, site: int, bound: float, budget: Budget) -> list[int]:
        """The edges on a walk within the bound that leaves a source and passes none, by a search backward."""
        edges, done, heap = set(), set(), [(0, site)]
        while heap:
            budget.check()
            rest, v = heappop(heap)
            if v in done:
                continue
            done.add(v)
            for u, length, edge in self._ways_in[v]:
                if self._distance[u] + length + rest > bound:
                    break
                edges.add(edge)
                heappush(heap, (rest + length, u))
        return sorted(edges)
