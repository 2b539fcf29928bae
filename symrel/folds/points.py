"""The residues of a polynomial in any number of variables, found from its values on a grid of points.

A fraction is the case of no variables and one point. A diagram with two ends is folded by its program, which
holds 64 bytes for each node of one layer. Any other structure is folded in vectors of residues.
"""

import itertools
import math
from array import array
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import gmpy2

from symrel.folds.numbers import in_residues
from symrel.folds.structure import Structure
from symrel.folds.terms import Terms, Weight, total_degrees
from symrel.kernel.folds.program import Program
from symrel.kernel.folds.residues import VALUES_PER_PASS, Grid, Interpolation, Passes, vector_bits
from symrel.runtime.budget import Budget
from symrel.runtime.jobs import on_threads, run_jobs, worker_count

_FEWEST_SHARED_STEPS = 10_000  # over all passes; less is not worth a job
_FEWEST_THREADED_STEPS = 500_000  # nor this a new thread
_STEPS_PER_PART = (
    1 << 15
)  # take as long as the Python that a pass spends on a part, which threads cannot share

Values = dict[Hashable, "array[float]"]  # by label


class _Job(NamedTuple):
    """Some of the values, numbered from the first point of the first of these primes."""

    structure: Structure | Program
    weights: Sequence[Weight]  # of each part
    sizes: dict[int, int]  # of the grid, by variable
    primes: Sequence[int]
    numbers: range


def interpolated(
    structure: Structure | Program,
    weights: Sequence[Weight],
    box: Mapping[int, range],
    primes: Sequence[int],
    denominator: int,
    budget: Budget,
) -> dict[Hashable, list["array[int]"]]:
    """By label and prime, the coefficients of x^k (1 - x)^(d - k) for the k of each variable in the `box`.

    They are those of the label's total times the `denominator`.
    """
    sizes = {variable: len(side) for variable, side in box.items()}
    points, degrees = math.prod(sizes.values()), total_degrees(weights)
    values = _all_values(_Job(structure, weights, sizes, primes, range(points * len(primes))), budget)
    interpolation = Interpolation([(len(side), side.start, degrees[v]) for v, side in box.items()], budget)
    residues: dict[Hashable, list[array[int]]] = {label: [] for label in values}
    for i, prime in enumerate(primes):
        factor = int(denominator % prime)
        for label, row in values.items():
            budget.check()
            residues[label].append(
                interpolation.coefficients(row[i * points : (i + 1) * points], prime, factor)
            )
    return residues


def _all_values(whole: _Job, budget: Budget) -> Values:
    """Share the passes among the workers. Each gets one job, since every job carries the structure."""
    passes, structure = -(-len(whole.numbers) // VALUES_PER_PASS), whole.structure
    if isinstance(structure, Program):
        steps = passes * structure.step_count
    else:
        steps = passes * sum(structure.shape.steps) - _STEPS_PER_PART * len(whole.weights)
    if passes == 1 or steps < (_FEWEST_THREADED_STEPS if budget.executor is None else _FEWEST_SHARED_STEPS):
        return _values(whole, budget)
    with on_threads(budget) as shared:
        count, points = min(worker_count(shared), passes), math.prod(whole.sizes.values())
        ends = [min(passes * i // count * VALUES_PER_PASS, len(whole.numbers)) for i in range(count + 1)]
        jobs = []
        for start, stop in itertools.pairwise(ends):
            first, offset = divmod(start, points)
            primes = whole.primes[first : (stop - 1) // points + 1]
            jobs.append(whole._replace(primes=primes, numbers=range(offset, offset + stop - start)))
        values: Values = {}
        for found in run_jobs(_values, jobs, shared, "evaluating", count):
            for label, row in found.items():
                values.setdefault(label, array("d")).extend(row)
        return values


def _values(job: _Job, budget: Budget) -> Values:
    structure, numbers = job.structure, job.numbers
    places = {weight: i for i, weight in enumerate(dict.fromkeys(job.weights))}
    if isinstance(structure, Program):
        grid = _grid([(weight.halves[0], weight.denominator) for weight in places], job, budget)
        of_layer, copies = [places[weight] for weight in reversed(job.weights)], Counter(job.weights)
        tallies = [copies[weight] * weight.is_tally for weight in places]
        passes = Passes(structure, grid, of_layer, tallies, vector_bits(), budget)
        return {True: passes.values(numbers.start, numbers.stop)}
    grid = _grid([(half, weight.denominator) for weight in places for half in weight.halves], job, budget)
    step = -(-structure.shape.columns // VALUES_PER_PASS) * VALUES_PER_PASS
    values: Values = {}
    for start in range(0, len(numbers), step):
        some = numbers[start : start + step]
        primes, halves = grid.lanes([*some, *[some[-1]] * (-len(some) % VALUES_PER_PASS)])
        pairs = dict(zip(places, zip(halves[::2], halves[1::2], strict=True), strict=True))
        residues = in_residues(
            dict(zip(structure.parts, map(pairs.__getitem__, job.weights), strict=True)), primes, budget
        )
        with budget.reporting("evaluating", start, len(numbers)):
            totals = structure.totals(residues, budget, failures=False)
        budget.reserve(8 * len(some) * len(totals))
        for label, total in totals.items():
            values.setdefault(label, array("d")).extend(array("d", total)[: len(some)])
    return values


def _grid(polynomials: Sequence[tuple[Terms, int]], job: _Job, budget: Budget) -> Grid:
    """These numerators, each over its denominator, at the job's points."""
    terms = [
        (monomial, c, denominator) for numerator, denominator in polynomials for monomial, c in numerator
    ]
    exponents = array("q", [dict(monomial).get(v, 0) for monomial, _, _ in terms for v in job.sizes])
    denominators, coefficients = {denominator for _, denominator in polynomials}, array("q")
    for prime in job.primes:
        budget.check()
        inverse = {denominator: int(gmpy2.invert(denominator, prime)) for denominator in denominators}
        coefficients.extend([c * inverse[denominator] % prime for _, c, denominator in terms])
    term_ends = array("q", itertools.accumulate(len(numerator) for numerator, _ in polynomials))
    counters = sum(variable < 0 for variable in job.sizes)
    return Grid((term_ends, exponents, coefficients), list(job.sizes.values()), counters, job.primes, budget)
