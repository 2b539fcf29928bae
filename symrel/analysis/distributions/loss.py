"""`loss_distribution`: how much is lost when the network does not supply every site."""

from __future__ import annotations

import itertools
import math
from bisect import bisect_left
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Generic, TypeVar

from gmpy2 import mpq

from symrel.analysis.distributions.scope import CRITERIA, checked_for_underflow, refusing
from symrel.analysis.parts import common_unit
from symrel.analysis.sites.question import pose_sites
from symrel.errors import InputError, warn_of_underflow
from symrel.model.keywords import (
    Graph,
    Number,
    RingChoice,
    Risks,
    Sources,
    Terminals,
    Values,
    Workers,
    public,
)
from symrel.model.values import checked, length_of
from symrel.notation import short
from symrel.numerals import rational
from symrel.planning import counting
from symrel.rings.numeric import FLOAT
from symrel.rings.ring import Arithmetic, T
from symrel.runtime.budget import Budget
from symrel.solvers.counting import MOST_LOSSES
from symrel.table import Column, Table, Tabular
from symrel.wording import keyword

V = TypeVar("V")
Loss = int | float | Fraction

_ROWS_PRINTED = 25


@dataclass(frozen=True, repr=False, eq=False)
class LossDistribution(Tabular, Generic[V]):
    """The law of the total weight of the sites that are cut off.

    A loss is an `int` if it is whole. Otherwise it is a float beside floats, and else a `Fraction`.
    """

    probability: dict[Loss, V]  # of each loss, the smallest first; those that cannot occur are left out
    beyond: V  # the probability of a loss above `up_to`
    up_to: Loss | None  # None if all losses are told apart
    total: Loss  # the weight of all sites
    mean: V | None  # None if some losses are not told apart, or the ring cannot hold the weights
    _losses: list[Loss] = field(compare=False)
    _tails: list[V] = field(compare=False)  # the chance of each loss or more, and then `beyond`
    _first_beyond: Loss = field(compare=False)  # no loss above `up_to` is smaller
    _zero: V = field(compare=False)
    _underflows: bool = field(default=False, compare=False)

    def at_least(self, loss: Number) -> V:
        """The probability of losing this much or more. It is summed directly, so a tail keeps its digits."""
        exact = rational(loss)
        if exact is None and loss not in (math.inf, -math.inf):
            raise InputError(f"The loss is {loss!r}, which is not a number.")
        least = loss if exact is None else _as_loss(exact, isinstance(self._zero, float))
        if least > self.total:
            return self._zero
        if self.up_to is not None and least > self._first_beyond:
            raise InputError(
                f"The losses above {short(self.up_to)} were not told apart, so the chance of {short(loss)} "
                f"or more is not known. Give a higher {keyword('up_to')}."
            )
        tail = self._tails[bisect_left(self._losses, least)]
        if self._underflows and isinstance(tail, float) and FLOAT.underflows(tail):
            warn_of_underflow("The probability of this loss")
        return tail

    def _table(self) -> Table:
        columns = Column("loss", digits=12), "probability", Column("at_least", "at least")
        rows = zip(self.probability, self.probability.values(), self._tails, strict=False)
        beyond = None if self.up_to is None else self.beyond
        return Table(columns, rows, totals={"mean": self.mean, "beyond": beyond})

    def _preview(self) -> Table:
        table = self._table()
        if (hidden := len(table.rows) - _ROWS_PRINTED) > 0:
            table.rows, table.totals = table.rows[:_ROWS_PRINTED], {"further_rows": hidden} | table.totals
        return table


@refusing("a site is lost whenever it has failed or is not reached", *CRITERIA)
@public
def loss_distribution(
    graph: Graph,
    terminals: Terminals = None,
    *,
    source: Sources = None,
    weight: str | Mapping[Hashable, object] | None = None,
    step: Number | None = None,
    up_to: Number | None = None,
    diameter: Number | None = None,
    length: Values = None,
    p: Values = None,
    q: Values = None,
    node_p: Values = None,
    node_q: Values = None,
    risks: Risks = None,
    ring: RingChoice = None,
    method: str = "auto",
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> LossDistribution[Any]:
    """The distribution of the total weight of the sites that have failed or that no working source reaches.

    The sites and their weights are those of `supply`, and the other arguments those of `reliability`.
    Under a diameter or with arcs, only small networks are within reach.

    >>> import networkx as nx
    >>> result = loss_distribution(nx.path_graph("abc"), source="a", q=0.1, weight={"b": 5, "c": 2})
    >>> result
    loss  probability  at least
    0     0.81         1
    2     0.09         0.19
    7     0.1          0.1
    mean 0.88
    >>> result.at_least(3)
    0.1

    Args:
        weight: What each site counts for: a mapping, or the name of an attribute. By default each counts 1.
        step: Rounds each weight to the nearest multiple of it first, as `round` does.
        up_to: Larger losses are not told apart, which saves most of the work in a large network.
        method: "auto", "sweep" or "tree".

    Raises:
        InputError: The question cannot be answered as it was put, or the weights have too many sums.
        LimitError: The time or the memory ran out.
    """
    keywords = dict(locals())
    with Budget.from_keywords(keywords, _advice(step, up_to)) as budget:
        question, weights = pose_sites(graph, terminals, keywords, budget)
        instance = question.instance(ring, budget)
        unit, whole = _in_units(weights, step)
        limit = None if up_to in (None, math.inf) else checked(up_to, keyword("up_to"), length_of)
        total = sum(whole.values())
        most = None if limit is None or limit >= total * unit else int(limit // unit)
        if _has_too_many_sums(whole.values(), total if most is None else most, budget):
            raise InputError(f"The weights have over {MOST_LOSSES:,} distinct sums. {budget.advice}")
        found = counting.lost_weight(instance, whole, most, budget, counting.checked_method(method))
        result = _result(found, unit, total, None if most is None else limit, instance.ring, budget)
        worst = total - sum(whole.get(vertex, 0) for vertex in question.problem.sources)
        if most is not None and worst > most:
            worst = max(most + 1, *found)
        return replace(result, _underflows=checked_for_underflow(found, worst, instance))


def _advice(step: Number | None, up_to: Number | None) -> str:
    coarser = keyword("step") if step is None else f"a larger {keyword('step')}"
    fewer = keyword("up_to") if up_to is None else f"a lower {keyword('up_to')}"
    return f"Give {coarser} to round the weights, or {fewer} to leave large losses together."


def _in_units(weights: Mapping[int, mpq], step: Number | None) -> tuple[mpq, dict[int, int]]:
    """The largest unit that measures every weight after rounding, and the weights in that unit."""
    if step is not None:
        if not (size := checked(step, keyword("step"), length_of)):
            raise InputError(f"{keyword('step')} is 0. Give a number above 0, or leave it out.")
        weights = {site: round(weight / size) * size for site, weight in weights.items()}
    unit = common_unit(weights.values())
    return unit, {site: int(weight / unit) for site, weight in weights.items()}


def _has_too_many_sums(weights: Collection[int], largest: int, budget: Budget) -> bool:
    """Whether the sums up to the largest are too many. One for each site is always allowed."""
    allowed, sums = max(MOST_LOSSES, len(weights) + 1), {0}
    for weight in weights if largest >= allowed else ():
        sums.update([total + weight for total in sums if total + weight <= largest])
        budget.check()
        if len(sums) > allowed:
            return True
    return False


def _result(
    found: Mapping[int, T], unit: mpq, total: int, up_to: mpq | None, ring: Arithmetic[T], budget: Budget
) -> LossDistribution[Any]:
    """The result for losses that are counted in units."""
    in_floats, most = isinstance(ring.zero, float), total if up_to is None else int(up_to // unit)
    chances: dict[Loss, T] = {}
    beyond = ring.zero
    for units, chance in sorted(found.items(), key=lambda item: item[0]):
        if units > most:
            beyond = beyond + chance
            continue
        loss = _as_loss(units * unit, in_floats)
        chances[loss] = chances[loss] + chance if loss in chances else chance
        budget.check()
    tails = itertools.accumulate(reversed(chances.values()), initial=beyond)
    return LossDistribution(
        {loss: ring.result(chance, budget.check) for loss, chance in chances.items()},
        ring.result(beyond, budget.check),
        None if up_to is None else _as_loss(up_to, in_floats),
        _as_loss(total * unit, in_floats),
        _mean(found, unit, ring, budget) if up_to is None else None,
        list(chances),
        [ring.result(tail, budget.check) for tail in tails][::-1],
        _as_loss((most + 1) * unit, in_floats),
        ring.result(ring.zero),
    )


def _mean(found: Mapping[int, T], unit: mpq, ring: Arithmetic[T], budget: Budget) -> object:
    try:
        terms = [ring.convert(_as_loss(units * unit, False)) * chance for units, chance in found.items()]
    except InputError:  # a ring without division cannot hold every weight
        return None
    return ring.quantity(sum(terms, ring.zero), budget.check)


def _as_loss(value: mpq, in_floats: bool) -> Loss:
    exact = Fraction(int(value.numerator), int(value.denominator))
    return exact.numerator if exact.denominator == 1 else float(exact) if in_floats else exact
