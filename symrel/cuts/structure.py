"""The minimal cuts or paths of a problem, as sets of part numbers, by whichever method ends first.

A decision diagram gives them for every monotone criterion. The searches do not depend on the network's
width, but apply only where all terminals must be joined.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from symrel.cuts.demands import demands_of
from symrel.cuts.family import SetFamily
from symrel.cuts.search import Search, all_cuts, cheapest_cuts
from symrel.cuts.short_paths import cheapest_paths
from symrel.errors import LimitError
from symrel.frontier.build import SweepPlan, build_along, plan_sweep
from symrel.model.problem import Problem
from symrel.planning.rivals import GROWTH, Charge, Steps, race
from symrel.runtime.budget import Budget

Result = TypeVar("Result")

_LEAST_COST = 1e-9  # of a part in the search, where a cut must cost more than its subsets
_SECONDS_TO_COUNT_ALL = 1.0  # by listing; a family that takes longer is far too large for that
_FIRST_SECONDS, _EDGES_PLANNED = 0.02, 500  # before a first attempt, and the edges that this time can plan
_SLOWDOWN = 20  # of what is derived from a diagram, against a sweep in floats
_PATIENCE = 10  # how many times the search's seconds an attempt may take
_LEAST_PATIENCE = 1.0


@dataclass(frozen=True)
class Structure:
    """A monotone problem in normal form, with a cost for each part that can fail, and the sets wanted."""

    problem: Problem
    cost: Mapping[int, float]
    of_cuts: bool
    max_size: int

    def counts(self, budget: Budget) -> dict[int, int]:
        """The number of sets of each size."""
        unlimited = self.max_size >= len(self.cost)
        if self._can_search and (self.of_cuts or not unlimited):
            diagram = by_diagram(self.problem, self._perfect, self._family, budget)
            found = next(race(self._counted(unlimited, budget), diagram), None)
            if isinstance(found, dict):
                return found
            if found:
                return found.counts(self.max_size, budget)
        return self._family(None, budget).counts(self.max_size, budget)

    def cheapest(self, budget: Budget) -> Iterator[Collection[int]]:
        """The sets, by the sum of their parts' costs."""
        listed = set[frozenset[int]]()
        if self._can_search:
            diagram = by_diagram(self.problem, self._perfect, self._family, budget)
            for found in race(self._searched(budget), diagram):
                if isinstance(found, SetFamily):
                    break
                listed.add(found)
                yield found
            else:
                return
        else:
            found = self._family(None, budget)
        for parts in found.cheapest(lambda part: self.cost.get(part, 0.0), self.max_size, budget):
            if frozenset(parts) not in listed:
                yield parts

    @property
    def _can_search(self) -> bool:
        return self.problem.criterion.joins_all and (self.of_cuts or self.problem.pair_count == 1)

    @property
    def _perfect(self) -> frozenset[int]:
        return frozenset(self.problem.parts() - self.cost.keys())

    def _family(self, plan: SweepPlan | None, budget: Budget) -> SetFamily:
        diagram = build_along(plan or plan_sweep(self.problem, budget, self._perfect), budget)
        return SetFamily.minimal(diagram, self.cost, self.of_cuts, budget)

    def _counted(self, unlimited: bool, budget: Budget) -> Steps[dict[int, int] | SetFamily]:
        """The counts from a search. It ends without them if there are too many sets to list."""
        sizes, seconds = Counter[int](), 0.0
        steps: Steps[Collection[int]]
        if self.of_cuts:
            steps = all_cuts(self.problem, [*self.cost], self.max_size, budget)
        else:
            steps = cheapest_paths(self.problem, dict.fromkeys(self.cost, 1.0), self.max_size, budget)
        for step in steps:
            if isinstance(step, Charge):
                if unlimited and (seconds := seconds + step.seconds) > _SECONDS_TO_COUNT_ALL:
                    return
                yield step
            elif step is not None:
                sizes[len(step)] += 1
        yield dict(sorted(sizes.items()))

    def _searched(self, budget: Budget) -> Steps[frozenset[int] | SetFamily]:
        if not self.of_cuts:
            yield from cheapest_paths(self.problem, self.cost, self.max_size, budget)
            return
        parts, cost = [*self.cost], [max(one, _LEAST_COST) for one in self.cost.values()]
        search = Search.by_cost(demands_of(self.problem, parts, budget), cost)
        for step in cheapest_cuts(search, self.max_size, budget):
            yield frozenset(parts[i] for i in step) if isinstance(step, tuple) else step


def by_diagram(
    problem: Problem, perfect: frozenset[int], derive: Callable[[SweepPlan, Budget], Result], budget: Budget
) -> Steps[Result]:
    """A rival that tries a diagram whenever the search has taken about as long as that is expected to."""
    waited = _FIRST_SECONDS * max(1, len(problem.edges) / _EDGES_PLANNED)
    yield Charge(waited)
    while True:
        with suppress(LimitError, MemoryError):
            attempt = budget.within(max(_PATIENCE * waited, _LEAST_PATIENCE))
            plan = plan_sweep(problem, attempt, perfect, waited)
            if _SLOWDOWN * plan.seconds <= GROWTH * waited:
                yield derive(plan, attempt)
                return
        yield Charge((GROWTH - 1) * waited)
        waited *= GROWTH
