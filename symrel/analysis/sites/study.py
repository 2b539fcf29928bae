"""A question for each demand by itself: is its site reached, within its own bound?

The demands from one origin form a *row*, and share the passes that the planner finds for them. Each of the
others is a job with a plan of its own.
"""

import copy
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Generic, Self, TypeVar

import networkx as nx
from gmpy2 import mpq

from symrel import costs
from symrel.analysis.repairs import repairable
from symrel.approximate.arguments import checked_rtol
from symrel.approximate.enclosure import around, outward
from symrel.approximate.tightening import tighten
from symrel.errors import InputError, warn_of_underflow
from symrel.graphs.searches import adjacency, distances
from symrel.model.keywords import Keywords, RingChoice
from symrel.model.labels import Labels
from symrel.model.needs import Needs
from symrel.model.pose import Question
from symrel.model.problem import Instance
from symrel.planning import planner
from symrel.planning.sites import Catchments, Demand, if_site_failed, needs_only_supply, shared_passes
from symrel.planning.underflow import reliability_of, unreliability_of
from symrel.rings.ring import Chance, Given, T
from symrel.runtime.budget import Budget
from symrel.runtime.collection import without_collection
from symrel.runtime.jobs import run_jobs
from symrel.solvers.solver import Goal
from symrel.wording import keyword

V = TypeVar("V")
Row = Sequence[Demand]


@dataclass(slots=True)
class Answer:
    """The probabilities of one demand, as callers receive them."""

    works: object
    fails: object
    bounds: tuple[object, object]


@dataclass(frozen=True)
class Study:
    """A question, and how its demands are answered. `ring` is as the caller named it.

    A result keeps its study, to work out more on request.
    """

    question: Question
    ring: RingChoice
    method: str
    rtol: float | None = None
    limits: Keywords = field(default_factory=dict)

    @classmethod
    def of(cls, question: Question, keywords: Keywords) -> Self:
        """The study of a call. It drops the graph's attributes, which may be large and may not pickle."""
        labels = copy.copy(question.labels)
        labels.vertex_data, labels.edge_data = [], []
        rtol = None if keywords["rtol"] is None else checked_rtol(keywords["rtol"])
        limits = {name: keywords[name] for name in ("timeout", "max_memory", "threads", "progress")}
        return cls(replace(question, labels=labels), keywords["ring"], keywords["method"], rtol, limits)


def advice_for(study: Study, demands: str) -> str:
    """What else a caller can try at a limit. The `demands` are "sites" or "pairs"."""
    if not study.question.problem.criterion.is_monotone:
        return "Try fewer terminals."
    if study.rtol is not None:
        return f"Try a higher {keyword('rtol')}, or fewer terminals."
    return f"Try {keyword('rtol', '1e-3')}, which allows certain bounds for the hard {demands}."


class SiteSolver(Generic[T]):
    """Solves the demands of a study. The `times` to repair the parts serve only the frequencies.

    In one process all jobs share its instances. A worker makes its own, since elements may not pickle.
    """

    def __init__(self, study: Study, times: Mapping[int, Given] | None = None) -> None:
        self.study, self.network, self._times = study, study.question.problem, times or {}
        self._instances: dict[bool, Instance[T]] = {}
        self._repairable: tuple[Instance[T], Mapping[int, T]] | None = None
        self._catchments: Catchments | None = None

    def __reduce__(self) -> tuple[object, ...]:
        nameless = replace(self.study.question, labels=Labels(nx.Graph()), risk_names=())
        return SiteSolver, (replace(self.study, question=nameless), self._times)

    def instance(self, budget: Budget, exact: bool = False) -> Instance[T]:
        """The whole network with its probabilities: in the study's ring, or else as fractions."""
        if exact not in self._instances:
            instance = self.study.question.instance("exact" if exact else self.study.ring, budget)
            if self.study.rtol is not None and not instance.ring.ordered:
                floats = keyword("ring", "'float'")
                raise InputError(
                    f"{keyword('rtol')} needs floats or fractions. Leave it out, or give {floats}."
                )
            self._instances[exact] = instance
        return self._instances[exact]

    def repairable(self, budget: Budget) -> tuple[Instance[T], Mapping[int, T]]:
        if self._repairable is None:
            self._repairable = repairable(self.study.question, self._times, self.study.ring, budget)
        return self._repairable

    def alone(self, whole: Instance[T], demand: Demand, budget: Budget) -> tuple[Instance[T], Sequence[int]]:
        """The instance of one demand, and for each of its parts the number in the whole."""
        network = self.network
        if demand.origin is None and self.study.method == "auto" and network.criterion.rests_on_paths:
            self._catchments = self._catchments or Catchments(network, budget)
            if found := self._catchments.of(demand, budget):
                problem, parts = found
                return Instance.of(problem, whole.ring, lambda part: whole.chance(parts[part])), parts
        return replace(whole, problem=demand.within(network)), range(network.part_count)

    def shared_answers(self, row: Row, budget: Budget) -> Iterator[tuple[Demand, Answer]]:
        """The answers of the demands that share a pass."""
        instance, rtol = self.instance(budget), self.study.rtol
        if_failed = if_site_failed(instance, row, budget)
        demands = {demand.site: demand for demand in needs_only_supply(self.network, row)}
        demands |= {demand.site: demand for demand in row if demand.site in if_failed}
        goal, zeros = Goal(to_beat=costs.SITE_BY_BOUNDS if rtol else math.inf), _Zeros(instance)
        for shared in shared_passes(instance, list(demands.values()), goal, budget, self.study.method):
            for site, outcome in shared.outcomes(if_failed, budget):
                if any(map(instance.ring.underflows, outcome)):
                    zeros.warn_unless_true(
                        demands[site], outcome, if_failed.get(site, instance.ring.impossible)
                    )
                works, fails = (instance.ring.result(half, budget.check) for half in outcome)
                yield demands[site], Answer(works, fails, _bounds(fails, rtol, shared.roundings))

    def answer(self, demand: Demand, budget: Budget) -> Answer:
        """The answer from a plan of the demand's own, or from bounds where the study allows them."""
        method, rtol = self.study.method, self.study.rtol
        if rtol and method == "auto" and needs_only_supply(self.network, [demand]):
            return self._enclosed(demand, rtol, budget)
        instance, _ = self.alone(self.instance(budget), demand, budget)
        outcome = planner.solve(instance, budget, method)
        works, fails = (read(outcome, instance, budget) for read in (reliability_of, unreliability_of))
        return Answer(works, fails, _bounds(fails, rtol, 4 * instance.problem.part_count))

    def _enclosed(self, demand: Demand, rtol: float, budget: Budget) -> Answer:
        """The middle of bounds that have closed."""
        instance, _ = self.alone(self.instance(budget, exact=True), demand, budget)
        low, high, complete = tighten(instance, budget, rtol)
        if high - low > rtol * low and not complete:
            budget.check()
            raise budget.limit_error("Some bounds did not close within the memory.", "max_memory")
        middle, ends = (low + high) / 2, outward(low, high)
        if self.instance(budget).ring.in_doubles:
            return Answer(float(1 - middle), float(middle), ends)
        if low == high:
            return Answer(1 - low, low, (low, low))
        return Answer(1 - mpq(float(middle)), mpq(float(middle)), (mpq(ends[0]), mpq(ends[1])))

    def shared_frequencies(self, row: Row, budget: Budget) -> Iterator[tuple[Demand, object]]:
        """The outages in a unit of time of the demands that share a pass."""
        instance, rates = self.repairable(budget)
        demands = {demand.site: demand for demand in needs_only_supply(self.network, row)}
        for shared in shared_passes(instance, list(demands.values()), Goal(), budget, self.study.method):
            for site, frequency in shared.frequencies(rates, budget).items():
                yield demands[site], instance.ring.quantity(frequency, budget.check)

    def frequency(self, demand: Demand, budget: Budget) -> object:
        """The same from a plan of the demand's own."""
        whole, rates = self.repairable(budget)
        instance, parts = self.alone(whole, demand, budget)
        own = {i: rates[part] for i, part in enumerate(parts) if part in rates}
        _, frequency = planner.crossings(instance, own, budget, self.study.method)
        return whole.ring.quantity(frequency, budget.check)


def solve_row(
    found: dict[Demand, V],
    row: Row,
    together: Callable[[Row, Budget], Iterable[tuple[Demand, V]]],
    alone: Callable[[Demand, Budget], V],
    budget: Budget,
    task: str,
) -> None:
    """Enter each demand's value as soon as it is known: the shared ones from here, the others from jobs."""
    with without_collection():
        found.update(together(row, budget))
    jobs = [demand for demand in row if demand not in found]
    found.update(zip(jobs, run_jobs(alone, jobs, budget, task, len(jobs)), strict=True))


def _bounds(fails: object, rtol: float | None, roundings: int) -> tuple[object, object]:
    """An exact value twice. Where certain bounds were asked for, a float gets room for its roundings."""
    if rtol is None or not isinstance(fails, float) or not fails:
        return fails, fails
    return outward(*around(fails, roundings + 2))


class _Zeros:
    """The warning for a value too small for floats, for the demands of one row. A true 0 gets none."""

    def __init__(self, instance: Instance[Any]) -> None:
        self._instance = instance
        self._distances: dict[bool, list[float]] = {}

    @cached_property
    def _needs(self) -> Needs:
        return Needs(self._instance.problem)

    def warn_unless_true(self, demand: Demand, outcome: Chance[T], if_failed: Chance[T]) -> None:
        """`if_failed` is the chance of the demand while its site is down."""
        own = list(map(self._instance.chance, self._needs.of_vertex(demand.site)))
        can_work, can_fail = all(one.works for one in own), any(one.fails for one in own)
        for name, value, other, is_met in zip(
            ("reliability", "unreliability"), outcome, if_failed, (True, False), strict=True
        ):
            if self._instance.ring.underflows(value) and (
                value
                or (can_fail and other)
                or (can_work and self._is_reached(demand, at_best=is_met) == is_met)
            ):
                warn_of_underflow(f"The {name} of a site")

    def _is_reached(self, demand: Demand, at_best: bool) -> bool:
        """Whether a site that works is reached if every other part that can work does, or that can fail."""
        if at_best not in self._distances:
            problem, chance, needs = self._instance.problem, self._instance.chance, self._needs
            down = {p for p in problem.parts() if (not chance(p).works if at_best else chance(p).fails)}
            edges = (e for e in range(len(problem.edges)) if down.isdisjoint((e, *needs.on_edge.get(e, ()))))
            ways = [
                out if down.isdisjoint(needs.of_vertex(v)) else []
                for v, out in enumerate(adjacency(problem, edges))
            ]
            self._distances[at_best] = distances(ways, demand.starts(problem))
        distance = self._distances[at_best][demand.site]
        return distance < math.inf and (demand.diameter is None or distance <= demand.diameter)
