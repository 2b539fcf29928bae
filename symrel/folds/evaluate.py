"""A structure's value, by the fold that suits the ring.

Floats are compiled. Fractions and polynomials are found from their residues, unless the structure is so
small, or the polynomials so sparse, that the ring's own arithmetic is quicker. Other rings use their own.
"""

import math
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from symrel import costs
from symrel.folds.counters import Counters, InCounts, WithCounters
from symrel.folds.numbers import InColumns, Numbers, product_of, quotient, scalars_for
from symrel.folds.residues import expected_seconds, totals_by_residues
from symrel.folds.structure import Structure
from symrel.folds.terms import Weight, expected_terms, total_degrees, weights_of
from symrel.model.problem import Instance
from symrel.rings.arithmetic import Arithmetic
from symrel.rings.kronecker import Dense
from symrel.rings.polynomials import PolynomialRing
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget

_MOST_SHIFTS = 100  # a product with a longer polynomial costs about as much as this many with a monomial


def evaluate(structure: Structure, instance: Instance[T], budget: Budget) -> Chance[T]:
    """The reliability and the unreliability.

    A polynomial with too many terms to hold is refused at once, with a `LimitError` that gives its size.
    """
    ring, chances = instance.ring, structure.chances(instance)
    if ring.in_arrays:
        return _at_points(structure, len(ring.one), chances, budget)  # type: ignore[arg-type]
    if ring.has_residues:
        weights = weights_of(structure.parts, chances)
        if _residues_are_quicker(structure, weights, expected_terms(structure, weights, budget)):
            exact = _Exact(ring, weights, budget)
            found = totals_by_residues(structure, weights, exact.denominator, budget).get(True)
            works = exact.element(found[()]) if found else ring.zero
            return Chance(works, ring.one - works)
    return structure.outcome(scalars_for(ring, chances, budget), budget)


def distribution(
    structure: Structure,
    ring: Arithmetic[T],
    chances: Mapping[int, Chance[T]],
    rises: Mapping[int, Sequence[int]],
    budget: Budget,
    up_to: int | None = None,
) -> dict[Hashable, dict[tuple[int, ...], T]]:
    """For the label of each end, the chance of each tuple of counts. What has no chance is left out.

    So is the label False, which a structure gives to the guesses that turn out wrong.

    Args:
        chances: By part. A part without one is a tally, and both its halves weigh one.
        rises: What a part adds to each counter if it works.
        up_to: With one counter, all larger counts are gathered under `up_to + 1`.
    """
    counters = Counters(rises, structure.parts, up_to)
    chances = {part: chances[part] for part in structure.parts if part in chances}
    found: dict[Hashable, dict[tuple[int, ...], T]] = {}
    for label, by_code in _by_code(structure, ring, chances, counters, budget).items():
        budget.check()
        if kept := {counters.counts(code): x for code, x in sorted(by_code.items()) if not ring.is_zero(x)}:
            found[label] = kept
    return found


def _by_code(
    structure: Structure,
    ring: Arithmetic[T],
    chances: Mapping[int, Chance[Any]],
    counters: Counters,
    budget: Budget,
) -> dict[Hashable, dict[int, T]]:
    if ring.has_residues:
        weights = weights_of(structure.parts, chances, counters.rises)
        terms = expected_terms(structure, weights, budget)
        if _residues_are_quicker(structure, weights, terms, counters):
            exact = _Exact(ring, weights, budget)
            totals = totals_by_residues(structure, weights, exact.denominator, budget)
            return {label: exact.by_code(by_counts, counters) for label, by_counts in totals.items()}
    scalars = scalars_for(ring, chances, budget)
    if not counters.last:
        return {
            label: {0: scalars.element(x)} for label, x in structure.totals(scalars, budget, False).items()
        }
    numbers: Numbers[dict[int, Any], Any] = (
        InCounts(chances, counters, budget)
        if ring.in_doubles and counters.are_dense
        else WithCounters(scalars, counters, budget)
    )
    return {label: numbers.element(x) for label, x in structure.totals(numbers, budget, False).items()}


class _Exact:
    """The way from whole coefficients, over the product of the weights' denominators, into the ring."""

    def __init__(self, ring: Arithmetic[Any], weights: Sequence[Weight], budget: Budget) -> None:
        self.ring, self.variables, self.budget = ring, sorted(total_degrees(weights)), budget
        self.denominator = product_of([weight.denominator for weight in weights], budget)

    def element(self, whole: Dense) -> Any:
        if not isinstance(self.ring, PolynomialRing):
            return quotient(whole.coefficients[0], self.denominator, self.budget)
        return self.ring.from_terms(whole.terms(), self.variables, int(self.denominator))

    def by_code(self, by_counts: Mapping[tuple[int, ...], Dense], counters: Counters) -> dict[int, Any]:
        sums: dict[int, Any] = {}
        for counts, whole in by_counts.items():
            code = counters.code([0] * (len(counters.units) - len(counts)) + [*counts])
            sums[code] = sums.get(code, self.ring.zero) + self.element(whole)
        return sums


def _at_points(
    structure: Structure, count: int, chances: Mapping[int, Chance[Any]], budget: Budget
) -> Chance[Any]:
    """Arrays of floats, with as many points in a pass as suit the structure."""
    import numpy as np

    budget.reserve(16 * count)
    works, fails = np.empty(count), np.empty(count)
    for start in range(0, count, step := structure.shape.columns):
        with budget.reporting("evaluating", start, count):
            numbers = InColumns(chances, range(start, min(start + step, count)), budget)
            works[numbers.points], fails[numbers.points] = structure.outcome(numbers, budget)
    return Chance(np.where(fails < 0.5, 1 - fails, works), fails)


def _residues_are_quicker(
    structure: Structure, weights: Sequence[Weight], terms: int, counters: Counters | None = None
) -> bool:
    """Whether residues should beat the ring's own arithmetic, for a result of about this many terms."""
    to_beat, seconds = expected_seconds(structure, weights, counters), 0.0
    if counters is not None:
        to_beat /= min(counters.attainable, 10**30)
    degrees: Counter[int] = Counter()
    bits, rows, a_step = 0, 1, costs.FOLD_PER_FRACTION
    for steps, weight in zip(reversed(structure.shape.steps), reversed(weights), strict=True):
        bits += weight.bits
        for variable, degree in weight.degrees.items():
            a_step = costs.FOLD_PER_POLYNOMIAL
            if variable:  # the first variable is packed within a row
                rows = rows // (degrees[variable] + 1) * (degrees[variable] + degree + 1)
            degrees[variable] += degree
        factor = min(len(weight.terms) * math.ceil(weight.bits / 64), _MOST_SHIFTS)
        size = (
            min(rows, terms) * costs.FOLD_PER_ROW
            + min(rows * (degrees[0] + 1), terms) * bits * costs.FOLD_PER_BIT
        )
        seconds += steps * (a_step + factor * size)
        if seconds > to_beat:
            return True
    return False
