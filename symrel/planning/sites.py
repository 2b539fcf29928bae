"""The plan for many sites: which of them share a pass over a tree, and which need a plan of their own.

Without the sources, a network falls into *regions*. A site's fate depends on its own region alone, whatever
risks the regions share. So each region gets its own tree, and a hard one holds up no other.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from symrel import costs
from symrel.graphs.searches import adjacency, terminal_blocks
from symrel.model.blockers import Blockers
from symrel.model.criteria import JOINED
from symrel.model.normal_form import NormalForm, normal_form
from symrel.model.problem import Instance, Problem
from symrel.planning import planner
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched
from symrel.solvers.tree.leaves import leaves_of
from symrel.solvers.tree.search import find_tree
from symrel.solvers.tree.sites import SiteTree
from symrel.solvers.tree.solver import rates_of


class Merged(NamedTuple):
    """An instance whose sources are one perfect vertex, its only terminal, and the way back to the parts."""

    instance: Instance[Any]
    form: NormalForm

    @classmethod
    def of(cls, posed: Instance[Any]) -> "Merged":
        form = normal_form(replace(posed.problem, terminals=(), diameter=None, criterion=JOINED))
        instance = Instance.of(form.problem, posed.ring, lambda part: posed.chance(form.original_part(part)))
        return cls(replace(instance, provisional=posed.provisional), form)

    @property
    def source(self) -> int:
        return self.instance.problem.terminals[0]

    def site(self, site: int, diameter: int | None = None) -> Instance[Any]:
        """The question of one site that is no source."""
        problem = replace(self.instance.problem, terminals=(self.source, site), diameter=diameter)
        return replace(self.instance, problem=problem)


class Region(NamedTuple):
    """Sites that the source can reach, the farthest last, and the edges between them and the source."""

    sites: list[int]
    edges: list[int]


def regions_of(merged: Merged, sites: Sequence[int], budget: Budget) -> list[Region]:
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
    for edge in _edges_between(problem, (source, *(site for site in sites if site in home)), budget):
        u, v, _ = problem.edges[edge]
        regions[max(home[u], home[v])].edges.append(edge)
    return sorted((region for region in regions if region.sites), key=lambda region: len(region.edges))


def _edges_between(problem: Problem, terminals: tuple[int, ...], budget: Budget) -> list[int]:
    blocks = terminal_blocks(replace(problem, terminals=terminals), check=budget.check) or ()
    return sorted(edge for block in blocks for edge in block.edges)


def trees_for(
    merged: Merged, regions: Sequence[Region], passes: float, budget: Budget, named: bool, per_site: float
) -> Iterator[tuple[Region, SiteTree | None]]:
    """Each region with its tree, or with None if a plan for each site is expected to be faster.

    The work on a tree equals this many `passes` up. `per_site` caps the seconds that one site takes alone.
    """
    instance = merged.instance
    problem, perfect = instance.problem, instance.perfect
    blockers = Blockers(problem, perfect)
    planning = costs.SITE_START + costs.SITE_PER_EDGE * len(problem.edges)
    for region in regions:
        leaves = leaves_of(problem, region.edges, blockers, perfect, merged.source)
        rates = rates_of(instance.ring, [instance.edges[edge] for edge in region.edges], passes)
        to_beat = float("inf") if named else len(region.sites) * planning
        tree = find_tree(leaves, rates, to_beat, budget)
        if not named and (tree is None or tree.seconds > to_beat):
            alone = planner.prepare(merged.site(region.sites[-1]), budget).seconds
            alone *= passes / costs.TREE_ALL_SITES
            to_beat += len(region.sites) * min(per_site, alone)
            tree = find_tree(leaves, rates, to_beat, budget)
        yield region, SiteTree(tree, region.sites, budget) if tree and tree.seconds <= to_beat else None
