"""A question for each demand by itself: is its site reached, within its own bound?

The demands from one origin form a *row*, and share the passes that the planner finds for them. Each of the
others is a job with a plan of its own.
"""

import copy
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic, Self

import networkx as nx
from gmpy2 import mpq

from symrel import costs
from symrel.analysis.outages import repairable
from symrel.approximate.arguments import checked_rtol
from symrel.approximate.enclosure import around, outward
from symrel.approximate.tightening import tighten
from symrel.circuit.effects import Effect
from symrel.errors import InputError, warn_of_underflow
from symrel.graphs.searches import adjacency, distances
from symrel.model.keywords import Keywords, RingChoice
from symrel.model.labels import Labels
from symrel.model.needs import Needs
from symrel.model.pose import Question
from symrel.model.problem import Instance
from symrel.planning import planner
from symrel.planning.sites import Demand, Row, SitePlanner, if_site_failed
from symrel.planning.underflow import reliability_of, unreliability_of
from symrel.rings.ring import Chance, Given, T
from symrel.runtime.budget import Budget
from symrel.solvers.sites import Losses
from symrel.solvers.solver import Goal, Purpose
from symrel.wording import keyword

Answer = tuple[object, object, tuple[object, object]]  # R, U and the bounds on U, as callers receive them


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
        self.study, self._times = study, times or {}
        self._planner = SitePlanner(study.question.problem, study.method)
        self._instances: dict[bool, Instance[T]] = {}
        self._repairable: tuple[Instance[T], Mapping[int, T]] | None = None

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

    def shared_answers(self, row: Row, budget: Budget) -> Iterator[tuple[Demand, Answer]]:
        """The answers of the demands that share a pass."""
        instance, rtol = self.instance(budget), self.study.rtol
        ring, if_failed = instance.ring, if_site_failed(instance, row, budget)
        demands, zeros = {demand.site: demand for demand in row}, _Zeros(instance)
        goal = Goal(to_beat=costs.SITE_BY_BOUNDS if rtol else math.inf)
        for shared in self._planner.shared(instance, row, goal, budget, if_failed):
            for site, outcome in shared.outcomes(if_failed, budget):
                if any(map(ring.underflows, outcome)):
                    zeros.warn_unless_true(demands[site], outcome, if_failed.get(site, ring.impossible))
                works, fails = (ring.result(half, budget.check) for half in outcome)
                yield demands[site], (works, fails, _bounds(fails, rtol, shared.roundings))

    def answer(self, demand: Demand, budget: Budget) -> Answer:
        """The answer from a plan of the demand's own, or from bounds where the study allows them."""
        method, rtol = self.study.method, self.study.rtol
        if rtol and method == "auto" and self._planner.needs_only_supply(demand):
            return self._enclosed(demand, rtol, budget)
        instance, _ = self._planner.alone(self.instance(budget), demand, budget)
        outcome = planner.solve(instance, budget, method)
        works, fails = (read(outcome, instance, budget) for read in (reliability_of, unreliability_of))
        return works, fails, _bounds(fails, rtol, 4 * instance.problem.part_count)

    def _enclosed(self, demand: Demand, rtol: float, budget: Budget) -> Answer:
        """The middle of bounds that have closed."""
        instance, _ = self._planner.alone(self.instance(budget, exact=True), demand, budget)
        low, high, complete = tighten(instance, budget, rtol)
        if high - low > rtol * low and not complete:
            budget.check()
            raise budget.limit_error("Some bounds did not close within the memory.", "max_memory")
        middle, ends = (low + high) / 2, outward(low, high)
        if self.instance(budget).ring.in_doubles:
            return float(1 - middle), float(middle), ends
        if low == high:
            return 1 - low, low, (low, low)
        return 1 - mpq(float(middle)), mpq(float(middle)), (mpq(ends[0]), mpq(ends[1]))

    def shared_frequencies(self, row: Row, budget: Budget) -> Iterator[tuple[Demand, object]]:
        """The outages in a unit of time of the demands that share a pass."""
        instance, rates = self.repairable(budget)
        demands = {demand.site: demand for demand in row}
        for shared in self._planner.shared(instance, row, Goal(), budget):
            for site, frequency in shared.frequencies(rates, budget).items():
                yield demands[site], instance.ring.quantity(frequency, budget.check)

    def frequency(self, demand: Demand, budget: Budget) -> object:
        """The same from a plan of the demand's own."""
        whole, rates = self.repairable(budget)
        instance, parts = self._planner.alone(whole, demand, budget)
        own = {i: rates[part] for i, part in enumerate(parts) if part in rates}
        _, frequency = planner.crossings(instance, own, budget, self.study.method)
        return whole.ring.quantity(frequency, budget.check)

    def losses(self, shares: Mapping[Demand, Fraction], budget: Budget) -> Iterator[Losses[T]]:
        """The terms of the expected loss and their effects, for each shared pass and each other demand."""
        instance, rows = self.instance(budget), defaultdict[int | None, dict[int, Demand]](dict)
        varied = instance.varying(())  # a part that never fails has an effect too
        for demand in shares:
            rows[demand.origin][demand.site] = demand
        for row in rows.values():
            by_site = {site: shares[demand] for site, demand in row.items()}
            for shared in self._planner.shared(varied, [*row.values()], Goal(Purpose.GRADIENT), budget):
                yield shared.losses(by_site, budget)
                for site in shared.sites:
                    del row[site]
        others = [demand for row in rows.values() for demand in row.values()]
        for done, demand in enumerate(others):
            with budget.reporting("importance", done, len(others)):
                alone, parts = self._planner.alone(instance, demand, budget)
                outcome, effects = planner.differentiate(alone, budget, self.study.method)
            share = instance.ring.convert(shares[demand])
            scaled = {parts[i]: Effect(share * b, share * rest) for i, (b, rest) in effects.items()}
            yield Losses.single(share * outcome.fails, scaled)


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
