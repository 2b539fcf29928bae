"""The plan for many demands from one origin: which share a pass, and which get a plan of their own.

A *demand* is a site that must be reached: from the sources, or as one of a pair from the other. The sites
with one path come first, since they need no search. Without the sources, the network falls into *regions*. A
site's fate depends on its own region alone, whatever risks the regions share. So each region gets its own
tree, if that is expected to beat a plan for each of its sites, and a hard region holds up no other.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from typing import Generic, NamedTuple

from symrel import costs
from symrel.graphs.feeds import Feeds
from symrel.graphs.searches import Adjacency, adjacency, terminal_blocks
from symrel.model.needs import Needs
from symrel.model.normal_form import NormalForm, with_one_source
from symrel.model.problem import Edge, Instance, Members, Problem
from symrel.planning import planner
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched
from symrel.solvers.radial import RadialSites
from symrel.solvers.sites import SharedPass
from symrel.solvers.solver import Goal, Purpose
from symrel.solvers.tree import sites as tree


class Demand(NamedTuple):
    """A site that must be reached within a bound: from an `origin`, or without one from the sources."""

    origin: int | None
    site: int
    diameter: int | None

    def within(self, network: Problem) -> Problem:
        """The problem of this demand alone, under the network's criterion."""
        if self.origin is None:
            return replace(network, terminals=(self.site,), diameter=self.diameter)
        pair = tuple(dict.fromkeys((self.origin, self.site)))
        source = self.origin if network.directed else None
        return replace(network, terminals=pair, source=source, diameter=self.diameter)

    def starts(self, network: Problem) -> tuple[int, ...]:
        return network.sources if self.origin is None else (self.origin,)


def shared_passes(
    instance: Instance[T],
    demands: Sequence[Demand],
    goal: Goal,
    budget: Budget,
    method: str = "auto",
) -> Iterator[SharedPass[T]]:
    """The passes that answer some of these demands, which have one origin. The quickest come first.

    They take a site to be supplied if it works and is reached. `goal.to_beat` caps the time of a site alone.
    """
    if method not in ("auto", "tree") or not demands:
        return
    problem = replace(instance.problem, source=None, sources=demands[0].starts(instance.problem))
    instance = replace(instance, problem=problem)
    diameters = {demand.site: demand.diameter for demand in demands}
    if method == "auto" and not instance.ring.may_not_fit:
        yield (radial := RadialSites(instance, diameters, budget))
        for site in radial.sites:
            del diameters[site]
    if problem.directed or (instance.ring.may_not_fit and method == "auto"):
        return
    bounds = sorted({bound for bound in diameters.values() if bound is not None})
    binding = set(bounds[: bisect_left(bounds, True, key=lambda bound: _is_loose(problem, bound))])
    sources = set(problem.sources)
    if free := [site for site, bound in diameters.items() if site not in sources and bound not in binding]:
        merged = Merged.of(instance)
        yield from _trees(
            merged, regions_of(merged, free, budget), goal._replace(named=method == "tree"), budget
        )


def _is_loose(problem: Problem, bound: int) -> bool:
    return replace(problem, diameter=bound).binding_diameter is None


def needs_only_supply(network: Problem, demands: Sequence[Demand]) -> list[Demand]:
    """The demands that are met exactly when their site works and is reached, as a shared pass assumes."""
    if network.criterion.joins_all:
        return list(demands)
    needs, simplest = Needs(network).of_vertex, network.criterion.simplest
    return [one for one in demands if simplest(one.within(network), lambda v: bool(needs(v))).joins_all]


def if_site_failed(instance: Instance[T], demands: Sequence[Demand], budget: Budget) -> dict[int, Chance[T]]:
    """For the sites that need only supply as long as they work, the chance of their demand while they do not.

    No path matters then. So that chance is the same for every site that is no source and belongs to no risk.
    """
    network, criterion = instance.problem, instance.problem.criterion
    if criterion.joins_all or not criterion.rests_on_paths or not demands:
        return {}
    needs, starts = Needs(network).of_vertex, set(demands[0].starts(network))

    def qualifies(demand: Demand) -> bool:
        site = demand.site
        is_by_itself = site not in starts and needs(site) == [network.vertex_part(site)]
        simplest = criterion.simplest(demand.within(network), lambda v: v != site and bool(needs(v)))
        return is_by_itself and simplest.joins_all

    if not (found := list(filter(qualifies, demands))):
        return {}
    vertices = {**instance.vertices, found[0].site: instance.ring.impossible}
    failed = replace(instance, problem=found[0].within(network), vertices=vertices).keeping([])
    return dict.fromkeys((demand.site for demand in found), planner.solve(failed, budget))


@dataclass(frozen=True)
class Merged(Generic[T]):
    """An instance whose sources are one perfect vertex, its only terminal, and the way back to the parts."""

    instance: Instance[T]
    form: NormalForm

    @classmethod
    def of(cls, posed: Instance[T]) -> "Merged[T]":
        return cls(*with_one_source(posed))

    @property
    def source(self) -> int:
        return self.instance.problem.terminals[0]

    def site(self, site: int) -> Instance[T]:
        """The question of one site that is no source."""
        return replace(self.instance, problem=replace(self.instance.problem, terminals=(self.source, site)))


class Region(NamedTuple):
    """Sites that the source can reach, the farthest last, and the edges between them and the source."""

    sites: list[int]
    edges: list[int]


def regions_of(merged: Merged[T], sites: Sequence[int], budget: Budget) -> list[Region]:
    """The regions of an undirected network, the smallest first. A site that cannot be reached is in none."""
    problem, source, wanted = merged.instance.problem, merged.source, set(sites)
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


def _trees(
    merged: Merged[T], regions: Sequence[Region], goal: Goal, budget: Budget
) -> Iterator[SharedPass[T]]:
    """The tree of each region, unless a plan for each site is expected to be faster."""
    solver = tree.SiteTrees(merged.instance, merged.form)
    planning = costs.SITE_START + costs.SITE_PER_EDGE * len(merged.instance.edges)
    passes = 1 if goal.purpose is Purpose.VALUE else costs.TREE_GRADIENT
    for sites, edges in regions:
        to_beat = math.inf if goal.named else len(sites) * planning
        found = solver.prepare(sites, edges, goal._replace(to_beat=to_beat), budget)
        if found is None and not goal.named:
            alone = passes * planner.prepare(merged.site(sites[-1]), budget).seconds
            to_beat += len(sites) * min(goal.to_beat, alone)
            found = solver.prepare(sites, edges, goal._replace(to_beat=to_beat), budget)
        if found is not None:
            yield found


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

    def of(self, demand: Demand, budget: Budget) -> tuple[Problem, list[int]] | None:
        """A demand's problem, renumbered, and its parts' numbers in the whole; None if it is large."""
        whole, needs = self._problem, self._needs
        edges = self._edges_towards(demand, budget)
        if 2 * len(edges) > len(whole.edges):
            return None
        ends = {demand.site, *(end for edge in edges for end in whole.edges[edge][:2])}
        sources = (whole.criterion.joins_all and ends & self._sources) or self._sources
        vertices = sorted(ends | sources)
        number = {vertex: i for i, vertex in enumerate(vertices)}
        members: dict[int, tuple[set[int], set[int]]] = {}
        for kind, lists in enumerate(
            ([needs.on_edge.get(e, []) for e in edges], map(needs.of_vertex, vertices))
        ):
            for i, parts in enumerate(lists):
                for risk in (part for part in parts if part >= whole.risk_part(0)):
                    members.setdefault(risk, (set(), set()))[kind].add(i)
        problem = replace(
            whole,
            vertex_count=len(vertices),
            edges=tuple(Edge(number[u], number[v], n) for u, v, n in map(whole.edges.__getitem__, edges)),
            terminals=(number[demand.site],),
            diameter=demand.diameter,
            failing=frozenset(number[v] for v in vertices if v in whole.failing),
            risks=tuple(Members(*map(frozenset, both)) for both in members.values()),
            sources=tuple(sorted(number[source] for source in sources)),
        )
        return problem, [*edges, *map(whole.vertex_part, vertices), *members]

    def _edges_towards(self, demand: Demand, budget: Budget) -> list[int]:
        """The edges on a walk within the bound that leaves a source and passes none, by a search backward."""
        bound = math.inf if demand.diameter is None else demand.diameter
        edges, done, heap = set(), set(), [(0, demand.site)]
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
