"""The expected loss over many demands, and the effect of each part on it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, Generic

from gmpy2 import mpq

from symrel.analysis.sites.study import SiteSolver
from symrel.circuit.effects import Effect, Sensitivity
from symrel.model.problem import Instance
from symrel.planning import planner
from symrel.planning.sites import Demand, needs_only_supply, shared_passes
from symrel.rings.arithmetic import Arithmetic
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched
from symrel.solvers.sites import Losses
from symrel.solvers.solver import Goal, Purpose


def site_chances(instance: Instance[T], budget: Budget) -> dict[int, Chance[T]]:
    """The chance of each terminal by itself, in an instance that has sources."""
    network, found = instance.problem, dict[int, Chance[T]]()
    row = [Demand(None, site, network.diameter) for site in network.terminals]
    for shared in shared_passes(instance, needs_only_supply(network, row), Goal(), budget):
        found.update(shared.outcomes({}, budget))
    for demand in row:
        if demand.site not in found:
            found[demand.site] = planner.solve(replace(instance, problem=demand.within(network)), budget)
    return found


def weighted_mean(results: Iterable[Any], weights: Iterable[mpq], ring: Arithmetic[T], budget: Budget) -> Any:
    """The mean of some results. Those and the mean are as callers receive them."""
    pairs = [(result, weight) for result, weight in zip(results, weights, strict=True) if weight]
    whole = sum(weight for _, weight in pairs)
    if ring.in_doubles:
        mean = math.fsum(float(weight / whole) * result for result, weight in pairs)
        return min(mean, max((result for result, _ in pairs), default=0.0))
    total = ring.zero
    for result, weight in watched(pairs, budget.check):
        element = ring.convert(result) if ring.in_polynomials or hasattr(result, "_mpf_") else result
        total = total + ring.convert(_fraction(weight / whole)) * element
    return ring.quantity(total, budget.check)


def loss_sensitivity(solver: SiteSolver[T], weights: Mapping[Demand, mpq], budget: Budget) -> Sensitivity[T]:
    """The expected loss as the `fails` of an outcome, and the effect of each part on it."""
    ring, whole = solver.instance(budget).ring, sum(weights.values())
    shares = {demand: _fraction(weight / whole) for demand, weight in weights.items() if weight}
    terms = _Runs(ring.zero)
    totals: dict[int, tuple[Effect[T], int]] = {}  # a part's effect on the terms before some place
    for losses in _losses(solver, shares, budget):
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


def _losses(solver: SiteSolver[T], shares: Mapping[Demand, Fraction], budget: Budget) -> Iterator[Losses[T]]:
    """Those of each shared pass, and of each demand that is in none."""
    instance, method = solver.instance(budget), solver.study.method
    ring, copy = instance.ring, Chance(*instance.ring.certain)  # a part that never fails has an effect too
    varied = replace(
        instance, edges=[copy if x is ring.certain else x for x in instance.edges], provisional=True
    )
    rows: dict[int | None, dict[int, Demand]] = defaultdict(dict)
    for demand in shares:
        rows[demand.origin][demand.site] = demand
    for row in rows.values():
        by_site = {site: shares[demand] for site, demand in row.items()}
        plain = needs_only_supply(solver.network, list(row.values()))
        for shared in shared_passes(varied, plain, Goal(Purpose.GRADIENT), budget, method):
            yield shared.losses(by_site, budget)
            for site in shared.sites:
                del row[site]
    others = [demand for row in rows.values() for demand in row.values()]
    for done, demand in enumerate(others):
        with budget.reporting("importance", done, len(others)):
            alone, parts = solver.alone(instance, demand, budget)
            outcome, effects = planner.differentiate(alone, budget, method)
        share = ring.convert(shares[demand])
        yield Losses.single(
            share * outcome.fails,
            {parts[i]: Effect(share * b, share * rest) for i, (b, rest) in effects.items()},
        )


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
