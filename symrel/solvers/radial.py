"""The sites that need no search, since they have one path from the sources, or none within their bound.

Such a site is supplied exactly when all the parts on its path work. The paths form a tree of *steps*, each of
which adds one part that no earlier step of its path has. So one pass over the steps gives all sites, with or
without arcs, bounds and risks. A radial feeder has no other sites.
"""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Generic

from symrel.circuit.effects import Effect
from symrel.graphs.feeds import NO_EDGE, Feeds
from symrel.model.needs import Needs
from symrel.model.problem import Instance, Problem
from symrel.rings.ring import Chance, T, impossible
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched
from symrel.solvers.sites import Losses

_START = 0  # the step before any part
Step = tuple[int, int]  # the step before it, and its part


class RadialSites(Generic[T]):
    """A `SharedPass` for those of the sites, given with their bounds, that need no search."""

    def __init__(self, instance: Instance[T], diameters: Mapping[int, int | None], budget: Budget) -> None:
        self._instance, feeds = instance, Feeds(instance.problem, budget.check)
        distance = feeds.distance
        self._beyond = [
            site
            for site, bound in diameters.items()
            if distance[site] == math.inf or (bound is not None and distance[site] > bound)
        ]
        within = diameters.keys() - self._beyond
        self._steps, last = _steps(instance.problem, feeds, budget)
        self._last = {site: last[site] for site in diameters if site in last and site in within}
        self._steps = self._steps[: 1 + max(self._last.values(), default=_START)]
        self.sites = [*self._last, *self._beyond]
        self.roundings = 4 * len(self._steps)

    def outcomes(self, if_failed: Mapping[int, Chance[T]], budget: Budget) -> Iterator[tuple[int, Chance[T]]]:
        instance, chances = self._instance, self._chances(budget)
        never = impossible(instance.ring)
        for site in watched(self.sites, budget.check):
            step = self._last.get(site)
            if site not in if_failed:
                yield site, never if step is None else instance.ring.settled(chances[step])
                continue
            up, down = instance.vertices[site]
            if_up = never if step is None else chances[self._steps[step][0]]  # its own part comes last
            halves = (up * one + down * other for one, other in zip(if_up, if_failed[site], strict=True))
            yield site, instance.ring.settled(Chance(*halves))

    def losses(self, shares: Mapping[int, Fraction], budget: Budget) -> Losses[T]:
        """Each step has a term, for the sites that end there. Those beyond a step follow it as one run."""
        ring, steps, chances = self._instance.ring, self._steps, self._chances(budget)
        # The shares of the sites at or beyond each step: those that the rest of their path supplies, and not.
        supplied, lost = [ring.zero] * len(steps), [ring.zero] * len(steps)
        for site, step in self._last.items():
            supplied[step] = supplied[step] + ring.convert(shares[site])
        terms = [share * chance.fails for share, chance in zip(supplied, chances, strict=True)]
        stop, effects = list(range(1, len(steps) + 1)), []
        for step in watched(range(len(steps) - 1, _START, -1), budget.check):
            before, part = steps[step]
            earlier, own = chances[before], self._instance.chance(part)
            effect = Effect(earlier.works * supplied[step], lost[step] + earlier.fails * supplied[step])
            effects.append((part, range(step, stop[step]), effect))
            supplied[before] = supplied[before] + own.works * supplied[step]
            lost[before] = lost[before] + lost[step] + own.fails * supplied[step]
            stop[before] = max(stop[before], stop[step])
        return Losses([*terms, *(ring.convert(shares[site]) for site in self._beyond)], effects[::-1])

    def frequencies(self, rates: Mapping[int, T], budget: Budget) -> dict[int, T]:
        zero, chances = self._instance.ring.zero, self._chances(budget)
        sums = [zero]
        for before, part in watched(self._steps[1:], budget.check):
            works = self._instance.chance(part).works
            sums.append(sums[before] * works + chances[before].works * rates.get(part, zero))
        return {site: sums[self._last.get(site, _START)] for site in self.sites}

    def _chances(self, budget: Budget) -> list[Chance[T]]:
        """For each step, the chance that its part and all those before it work."""
        ring = self._instance.ring
        chances = [ring.certain]
        for before, part in self._steps[1:]:
            budget.check()
            chances.append(ring.series(chances[before], self._instance.chance(part)))
        return chances


def _steps(problem: Problem, feeds: Feeds, budget: Budget) -> tuple[list[Step], dict[int, int]]:
    """The steps in depth-first order, and the last step of each vertex that has one path."""
    needs, steps, last = Needs(problem), [(_START, NO_EDGE)], dict[int, int]()
    path: dict[int, int] = {}  # the step of each part on the path in hand, in order
    waiting = [(source, 0) for source in problem.sources]
    while waiting:
        budget.check()
        vertex, depth = waiting.pop()
        while len(path) > depth:
            path.popitem()
        edge, step = feeds.only_way[vertex], next(reversed(path.values()), _START)
        on_edge = () if edge == NO_EDGE else (edge, *needs.on_edge.get(edge, ()))
        for part in (*on_edge, *needs.of_vertex(vertex)):
            if part not in path:
                steps.append((step, part))
                path[part] = step = len(steps) - 1
        last[vertex] = step
        beyond = (v for v, _, edge in feeds.ways[vertex] if feeds.only_way.get(v) == edge)
        waiting += [(v, len(path)) for v in beyond if feeds.before[v] == vertex]
    return steps, last
