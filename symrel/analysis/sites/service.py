"""What the results of `supply` and `pairwise` have in common: a value for each demand, and their loss."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Generic, TypeVar

from gmpy2 import mpq

from symrel.analysis.importance import importance_from
from symrel.analysis.measures import Importance
from symrel.analysis.sites.losses import loss_sensitivity, weighted_mean
from symrel.analysis.sites.study import Answer, SiteSolver, Study
from symrel.approximate.enclosure import outward
from symrel.errors import InputError
from symrel.model.keywords import (
    Workers,
    public,
)
from symrel.numerals import rational
from symrel.planning.sites import Demand
from symrel.rings.ring import Element
from symrel.runtime.budget import Budget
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
    answers = {name: found[demand] for name, demand in demands.items()}
    columns: dict[str, object] = {
        "reliability": {name: answer.works for name, answer in answers.items()},
        "unreliability": {name: answer.fails for name, answer in answers.items()},
        "bounds": {name: answer.bounds for name, answer in answers.items()},
        "weights": dict(zip(answers, map(_plain, weights), strict=True)),
    }
    if target is not None:
        columns["verdicts"] = {name: _verdict(answer.bounds, target) for name, answer in answers.items()}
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
