"""What the results of `supply` and `pairwise` share: a value for each demand, and their expected loss."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, Generic, TypeVar

from gmpy2 import mpq

from symrel.analysis.importance import importance_from
from symrel.analysis.measures import Importance
from symrel.analysis.sites.study import Answer, SiteSolver, Study
from symrel.approximate.enclosure import outward
from symrel.circuit.effects import Effect, Sensitivity
from symrel.errors import InputError
from symrel.model.keywords import Workers, public
from symrel.numerals import rational
from symrel.planning.sites import Demand
from symrel.rings.ring import Arithmetic, Chance, Element, T
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched
from symrel.table import Column, Table, Tabular

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")

_ROUNDING = mpq(1, 10**12)  # of a float, relative: a demand that meets the target exactly passes


class Service(Tabular, Generic[K, V]):
    """How well a network serves some demands, which have names K and values V. The dicts have one order."""

    reliability: Mapping[K, V]
    unreliability: Mapping[K, V]
    bounds: Mapping[K, tuple[V, V]]
    weights: Mapping[K, object]
    expected_loss: V
    verdicts: Mapping[K, str] | None = None
    _study: Study
    _demands: Sequence[Demand]

    @property
    def loss_bounds(self) -> Any:
        """With `rtol`, a certain `(low, high)` of the expected loss; otherwise the value twice."""
        loss = self.expected_loss
        if loss is None or self._study.rtol is None or not self._demands:
            return None if loss is None else (loss, loss)
        weights = self._exact_weights()
        low, high = (
            sum(weight * mpq(end) for weight, end in zip(weights, ends, strict=True)) / sum(weights)
            for ends in zip(*self.bounds.values(), strict=True)
        )
        return outward(min(low, mpq(loss)), max(high, mpq(loss))) if isinstance(loss, float) else (low, high)

    @public
    def importance(
        self,
        *,
        timeout: float | None = None,
        max_memory: float | None = None,
        threads: int | None = None,
        executor: Workers = None,
        progress: bool | None = None,
    ) -> Importance:
        """The measures of `symrel.importance`, with the expected loss in place of the unreliability.

        They are worked out now, exactly, within the limits of the first call unless others are given.
        `.ranked("criticality")` lists the parts to upgrade first.
        """
        limits = {name: value for name, value in locals().items() if value is not None}
        if self.expected_loss is None:
            raise InputError("This result has no expected loss, since it is not complete. Ask for it again.")
        study, weights = self._study, defaultdict[Demand, mpq](mpq)
        for demand, weight in zip(self._demands, self._exact_weights(), strict=True):
            weights[demand] += weight
        with Budget.from_keywords({**study.limits, **limits}, "Try fewer terminals.") as budget:
            solver = SiteSolver[Element](study)
            found, instance = loss_sensitivity(solver, weights, budget), solver.instance(budget)
            measures = importance_from(found, study.question, instance, budget)
            if instance.ring.exact or study.rtol:
                return measures
            works = weighted_mean(self.reliability.values(), self._exact_weights(), instance.ring, budget)
            return replace(measures, reliability=works)

    def _exact_weights(self) -> list[mpq]:
        return list(map(rational, self.weights.values()))

    def _rows(
        self,
        names: Mapping[str, Iterable[Hashable]],
        more: Mapping[str, Mapping[K, object] | None],
        **totals: object,
    ) -> Table:
        """A table with the columns that name each demand, those that all results have, and `more`."""
        columns: dict[str, Iterable[object]] = {
            **names,
            "reliability": self.reliability.values(),
            "unreliability": self.unreliability.values(),
        }
        if self.bounds and hasattr(self, "_study") and self._study.rtol is not None:
            lows, highs = zip(*self.bounds.values(), strict=True)
            columns |= {"unreliability_low": lows, "unreliability_high": highs}
        optional = {"weight": self.weights, **more, "target": self.verdicts}
        columns |= {name: values.values() for name, values in optional.items() if values is not None}
        return Table(
            [Column(name, digits=12 if name == "reliability" else 6) for name in columns],
            zip(*columns.values(), strict=True),
            totals={"expected_loss": self.expected_loss, **totals},
        )


def columns_of(
    demands: Mapping[K, Demand], found: Mapping[Demand, Answer], weights: Iterable[mpq], target: mpq | None
) -> dict[str, Any]:
    """The members of a `Service` that are dicts, by these names of the demands."""
    answers = [found[demand] for demand in demands.values()]
    columns = {
        member: {name: answer[i] for name, answer in zip(demands, answers, strict=True)}
        for i, member in enumerate(("reliability", "unreliability", "bounds"))
    }
    columns["weights"] = dict(zip(demands, map(_plain, weights), strict=True))
    if target is not None:
        columns["verdicts"] = {
            name: _verdict(bounds, target) for name, (*_, bounds) in zip(demands, answers, strict=True)
        }
    return columns


def _verdict(bounds: tuple[object, object], target: mpq) -> str:
    """Whether a demand with these bounds on its unreliability reaches a reliability."""
    low, high = map(rational, bounds)
    allowed = (1 - target) * (1 + _ROUNDING if isinstance(bounds[1], float) else 1)
    return "pass" if high <= allowed else "fail" if low > allowed else "undecided"


def _plain(weight: mpq) -> object:
    """A weight as a whole number or a float where that loses nothing, so that pandas can compute with it."""
    if weight.denominator == 1:
        return int(weight)
    return float(weight) if weight < 2**53 and rational(float(weight)) == weight else weight


def weighted_mean(
    results: Iterable[Any], weights: Collection[mpq], ring: Arithmetic[T], budget: Budget
) -> Any:
    """The mean of some results. Those and the mean are as callers receive them."""
    results, whole = list(itertools.compress(results, weights)), sum(weights)
    terms = zip(results, (weight / whole for weight in weights if weight), strict=True)
    if ring.in_doubles:
        return min(math.fsum(float(share) * result for result, share in terms), max(results, default=0.0))
    total = ring.zero
    for result, share in watched(terms, budget.check):
        element = ring.convert(result) if ring.in_polynomials or hasattr(result, "_mpf_") else result
        total = total + ring.convert(_fraction(share)) * element
    return ring.quantity(total, budget.check)


def loss_sensitivity(solver: SiteSolver[T], weights: Mapping[Demand, mpq], budget: Budget) -> Sensitivity[T]:
    """The expected loss as the `fails` of an outcome, and the effect of each part on it."""
    ring, whole = solver.instance(budget).ring, sum(weights.values())
    shares = {demand: _fraction(weight / whole) for demand, weight in weights.items() if weight}
    terms = _Runs(ring.zero)
    totals: dict[int, tuple[Effect[T], int]] = {}  # a part's effect on the terms before some place
    for losses in solver.losses(shares, budget):
        first = len(terms)
        terms.extend(losses.terms)
        for part, run, (birnbaum, if_working) in watched(losses.effects, budget.check):
            earlier, place = totals.get(part, (Effect(ring.zero, ring.zero), 0))
            if_working = earlier.if_working + terms.sum(place, first + run.start) + if_working
            totals[part] = Effect(earlier.birnbaum + birnbaum, if_working), first + run.stop
    effects = {
        part: Effect(birnbaum, if_working + terms.sum(place, len(terms)))
        for part, ((birnbaum, if_working), place) in watched(totals.items(), budget.check)
    }
    loss = terms.sum(0, len(terms))
    return Sensitivity(Chance(ring.one - loss, loss), effects)


def _fraction(share: mpq) -> Fraction:
    return Fraction(int(share.numerator), int(share.denominator))


class _Runs(Generic[T]):
    """A growing list that sums any run of its terms in logarithmic time. It never subtracts.

    Each level holds the sums of the pairs on the level below.
    """

    def __init__(self, zero: T) -> None:
        self._zero = zero
        self._levels: list[list[T]] = [[]]

    def __len__(self) -> int:
        return len(self._levels[0])

    def extend(self, terms: Iterable[T]) -> None:
        for term in terms:
            for level in self._levels:
                level.append(term)
                if len(level) % 2:
                    break
                term = level[-2] + term
            else:
                self._levels.append([term])

    def sum(self, start: int, stop: int) -> T:
        total = self._zero
        for level in self._levels:
            if start >= stop:
                break
            if start % 2:
                total = total + level[start]
            if stop % 2:
                total = total + level[stop - 1]
            start, stop = (start + 1) // 2, stop // 2
        return total
