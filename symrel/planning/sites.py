"""The planner for many demands from one origin: which share a pass, and which get a plan of their own.

A *demand* is a site that must be reached: from the sources, or as one of a pair from the other. The sites
with one path come first, since they need no search. Then each region gets a tree, unless a plan for each of
its sites is expected to be faster. So a hard region holds up no other.
"""

import math
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from symrel import costs
from symrel.model.needs import Needs
from symrel.model.normal_form import with_one_source
from symrel.model.problem import Instance, Problem
from symrel.planning import planner
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget
from symrel.solvers.radial import RadialSites
from symrel.solvers.sites import Catchments, SharedPass, classical_sites, regions_of
from symrel.solvers.solver import Goal, Purpose
from symrel.solvers.tree.sites import SiteTrees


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


Row = Sequence[Demand]  # with one origin


class SitePlanner:
    """Makes every choice of method for the demands on one network. A named `method` serves them all."""

    def __init__(self, network: Problem, method: str = "auto") -> None:
        self._network, self._method = network, method
        self._catchments: Catchments | None = None

    def shared(
        self, instance: Instance[T], row: Row, goal: Goal, budget: Budget, excused: Container[int] = ()
    ) -> Iterator[SharedPass[T]]:
        """The passes that answer some demands of a row, the quickest first.

        The sites in `excused` are those of `if_site_failed`. `goal.to_beat` caps the time of a site alone.
        """
        is_auto = self._method == "auto" and not instance.ring.may_not_fit
        if not (is_auto or self._method == "tree"):
            return
        left = {one.site: one.diameter for one in row if one.site in excused or self.needs_only_supply(one)}
        if not left:
            return
        problem = replace(instance.problem, source=None, sources=row[0].starts(self._network))
        instance = replace(instance, problem=problem)
        if is_auto:
            yield (radial := RadialSites(instance, left, budget))
            for site in radial.sites:
                del left[site]
        if sites := classical_sites(problem, left):
            yield from _trees(instance, sites, goal._replace(named=not is_auto), budget)

    def alone(self, whole: Instance[T], demand: Demand, budget: Budget) -> tuple[Instance[T], Sequence[int]]:
        """The instance for a demand's own plan, and for each of its parts the number in the whole."""
        network = self._network
        if demand.origin is None and self._method == "auto" and network.criterion.rests_on_paths:
            self._catchments = self._catchments or Catchments(network, budget)
            if found := self._catchments.of(demand.site, demand.diameter, budget):
                problem, parts = found
                return Instance.of(problem, whole.ring, lambda part: whole.chance(parts[part])), parts
        return replace(whole, problem=demand.within(network)), range(network.part_count)

    def needs_only_supply(self, demand: Demand) -> bool:
        """Whether a demand is met exactly when its site works and is reached, as a shared pass assumes."""
        criterion = self._network.criterion
        return (
            criterion.joins_all or criterion.simplest(demand.within(self._network), self._can_fail).joins_all
        )

    @cached_property
    def _can_fail(self) -> Callable[[int], bool]:
        return Needs(self._network).on_vertex.__contains__


def _trees(posed: Instance[T], sites: Sequence[int], goal: Goal, budget: Budget) -> Iterator[SharedPass[T]]:
    """The tree of each region, unless the planner expects a plan for each of its sites to be faster."""
    instance, form = with_one_source(posed)
    problem, solver = instance.problem, SiteTrees(instance, form)
    planning = costs.SITE_START + costs.SITE_PER_EDGE * len(instance.edges)
    passes = 1 if goal.purpose is Purpose.VALUE else costs.TREE_GRADIENT
    for own, edges in regions_of(problem, sites, budget):
        to_beat = math.inf if goal.named else len(own) * planning
        found = solver.prepare(own, edges, goal._replace(to_beat=to_beat), budget)
        if found is None and not goal.named:
            farthest = replace(instance, problem=replace(problem, terminals=(*problem.terminals, own[-1])))
            to_beat += len(own) * min(goal.to_beat, passes * planner.prepare(farthest, budget).seconds)
            found = solver.prepare(own, edges, goal._replace(to_beat=to_beat), budget)
        if found is not None:
            yield found


def solve_sites(instance: Instance[T], budget: Budget) -> dict[int, Chance[T]]:
    """The chance of each terminal by itself, in an instance that has sources."""
    network, found = instance.problem, dict[int, Chance[T]]()
    row, sites = [Demand(None, site, network.diameter) for site in network.terminals], SitePlanner(network)
    for shared in sites.shared(instance, row, Goal(), budget):
        found.update(shared.outcomes({}, budget))
    for demand in row:
        if demand.site not in found:
            found[demand.site] = planner.solve(sites.alone(instance, demand, budget)[0], budget)
    return found


def if_site_failed(instance: Instance[T], demands: Row, budget: Budget) -> dict[int, Chance[T]]:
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
