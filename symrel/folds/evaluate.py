"""A structure's value, by the fold that suits the ring.

Floats are compiled. Fractions and polynomials are found from their residues, unless the structure is so
small, or the polynomials so sparse, that the ring's own arithmetic is quicker. Other rings use their own.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from symrel import costs
from symrel.folds.counters import Counters, numbers_that_count
from symrel.folds.numbers import in_columns, product_of, quotient, scalars_for
from symrel.folds.residues import expected_seconds, totals_by_residues
from symrel.folds.structure import Structure
from symrel.folds.terms import Weight, expected_terms, total_degrees, weights_of
from symrel.model.problem import Instance
from symrel.rings.polynomials import PolynomialRing
from symrel.rings.ring import Arithmetic, Chance, T
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched

_MOST_SHIFTS = 100  # a product with a longer polynomial costs about as much as this many with a monomial


def evaluate(structure: Structure, instance: Instance[T], budget: Budget) -> Chance[T]:
    """The reliability and the unreliability.

    A polynomial with too many terms to hold is refused at once, with a `LimitError` that gives its size.
    """
    ring, chances = instance.ring, structure.chances(instance)
    if ring.in_arrays:
        return _at_points(structure, len(ring.one), chances, budget)  # type: ignore[arg-type]
    if (totals := _by_residues(structure, ring, chances, None, budget)) is not None:
        works = totals.get(True, {}).get(0, ring.zero)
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
    totals = _by_residues(structure, ring, chances, counters, budget)
    if totals is None:
        numbers = numbers_that_count(ring, chances, counters, budget)
        found = structure.totals(numbers, budget, failures=False).items()
        totals = {end: numbers.element(x) if counters.last else {0: numbers.element(x)} for end, x in found}
    return {
        label: kept
        for label, by_code in watched(totals.items(), budget.check)
        if (kept := {counters.counts(code): x for code, x in sorted(by_code.items()) if not ring.is_zero(x)})
    }


def _by_residues(
    structure: Structure,
    ring: Arithmetic[T],
    chances: Mapping[int, Chance[T]],
    counters: Counters | None,
    budget: Budget,
) -> dict[Hashable, dict[int, T]] | None:
    """The totals by label and code; None if the ring has no residues, or its own arithmetic is quicker."""
    if not ring.has_residues:
        return None
    weights = weights_of(structure.parts, chances, counters.rises if counters else None)
    if not _residues_are_quicker(structure, weights, expected_terms(structure, weights, budget), counters):
        return None
    variables, totals = sorted(total_degrees(weights)), defaultdict[Hashable, dict[int, T]](dict)
    denominator = product_of([weight.denominator for weight in weights], budget)
    for (label, counts), whole in totals_by_residues(structure, weights, denominator, budget).items():
        total: T = (
            ring.from_terms(whole.terms(), variables, int(denominator))  # type: ignore[assignment]
            if isinstance(ring, PolynomialRing)
            else quotient(whole.coefficients[0], denominator, budget)
        )
        code = counters.code(counts) if counters else 0
        totals[label][code] = totals[label][code] + total if code in totals[label] else total
    return totals


def _at_points(
    structure: Structure, count: int, chances: Mapping[int, Chance[Any]], budget: Budget
) -> Chance[Any]:
    """Arrays of floats, with as many points in a pass as suit the structure."""
    import numpy as np

    budget.reserve(16 * count)
    works, fails = np.empty(count), np.empty(count)
    for start in range(0, count, step := structure.shape.columns):
        some = slice(start, min(start + step, count))
        halves = {part: (p[some].tobytes(), q[some].tobytes()) for part, (p, q) in chances.items()}
        with budget.reporting("evaluating", start, count):
            numbers = in_columns(halves, some.stop - start, budget)
            totals = structure.totals(numbers, budget)
        works[some], fails[some] = (np.frombuffer(totals.get(end, numbers.zero)) for end in (True, False))
    return Chance(np.where(fails < 0.5, 1 - fails, works), fails)


def _residues_are_quicker(
    structure: Structure, weights: Sequence[Weight], terms: int, counters: Counters | None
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
        size = min(rows, terms) * costs.FOLD_PER_ROW
        size += min(rows * (degrees[0] + 1), terms) * bits * costs.FOLD_PER_BIT
        seconds += steps * (a_step + factor * size)
        if seconds > to_beat:
            return True
    return False
