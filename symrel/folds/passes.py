"""The passes that find a polynomial's coefficients modulo primes, in one of two ways.

*Points* serve any number of variables: the coefficients are interpolated from the values on a grid. A
fraction is the case of no variables and one point. A diagram with two ends is folded by its program, which
holds 64 bytes for each node of one layer. Any other structure is folded in vectors of residues.

A *series* serves a program in one variable, and carries each node's coefficients. A node near the sinks has
few of them, but as many values on the grid as the root. So this way moves about a third of the bytes, and
memory is what limits both. In return a weight other than x or 1 - x costs a product for each of its terms.
"""

import itertools
import math
from array import array
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from gmpy2 import invert

from symrel import costs
from symrel.folds.numbers import in_residues
from symrel.folds.structure import Structure
from symrel.folds.terms import Terms, Weight, total_degrees
from symrel.kernel.folds.program import Program
from symrel.kernel.folds.residues import (
    BITS_PER_PRIME,
    VALUES_PER_PASS,
    Grid,
    Interpolation,
    Passes,
    vector_bits,
)
from symrel.kernel.folds.series import BITS_PER_PRIME as BITS_IN_SERIES
from symrel.kernel.folds.series import COEFFICIENTS_PER_BLOCK, MOST_BLOCKS_IN_A_BAND, SeriesPasses
from symrel.runtime.budget import Budget
from symrel.runtime.jobs import on_threads, run_jobs, worker_count

_FEWEST_SHARED_STEPS = 10_000  # over all passes; less is not worth a job
_FEWEST_THREADED_STEPS = 500_000  # nor this a new thread
_STEPS_PER_PART = 1 << 15  # take as long as a pass spends on a part in Python, which threads cannot share
_FEW_BYTES = 1 << 24  # too few to ask the system about its memory
_MOST_SLOTS_FOR_WIDE_BANDS = 1 << 15  # with more slots, only bands of two blocks stay in the cache
_CARRIES_PER_PRODUCT = 32  # to copy this many takes about as long as a product with a block
_SHIFTS = {((1, 1),): 1, ((0, 1), (1, -1)): -1}  # the weights x and 1 - x, by their terms

J = TypeVar("J")
R = TypeVar("R")
Values = dict[Hashable, "array[float]"]  # by label


def _shared(
    run: Callable[[J, Budget], R], job: Callable[[int, int], J], passes: int, steps: float, budget: Budget
) -> list[R]:
    """Share the passes among the workers. Each gets one `job(start, stop)`, which carries the structure."""
    if passes == 1 or steps < (_FEWEST_THREADED_STEPS if budget.executor is None else _FEWEST_SHARED_STEPS):
        return [run(job(0, passes), budget)]
    with on_threads(budget) as shared:
        count = min(worker_count(shared), passes)
        jobs = [job(passes * i // count, passes * (i + 1) // count) for i in range(count)]
        return list(run_jobs(run, jobs, shared, "evaluating", count))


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
    count = points * len(primes)
    passes = -(-count // VALUES_PER_PASS)
    if isinstance(structure, Program):
        steps = passes * structure.step_count
    else:
        steps = passes * sum(structure.shape.steps) - _STEPS_PER_PART * len(weights)

    def job(start: int, stop: int) -> _Job:
        first, offset = divmod(start * VALUES_PER_PASS, points)
        end = min(stop * VALUES_PER_PASS, count)
        own = primes[first : (end - 1) // points + 1]
        return _Job(structure, weights, sizes, own, range(offset, end - first * points))

    values, *others = _shared(_values, job, passes, steps, budget)
    interpolation = Interpolation([(len(side), side.start, degrees[v]) for v, side in box.items()], budget)
    residues: dict[Hashable, list[array[int]]] = {label: [] for label in values}
    for label, row in values.items():
        for other in others:
            row.extend(other[label])
        for i, prime in enumerate(primes):
            budget.check()
            own = row[i * points : (i + 1) * points]
            residues[label].append(interpolation.coefficients(own, prime, int(denominator % prime)))
    return residues


def _values(job: _Job, budget: Budget) -> Values:
    structure, numbers = job.structure, job.numbers
    places = {weight: i for i, weight in enumerate(dict.fromkeys(job.weights))}
    if isinstance(structure, Program):
        grid = _grid([(weight.halves[0], weight.denominator) for weight in places], job, budget)
        of_layer, copies = [places[weight] for weight in reversed(job.weights)], Counter(job.weights)
        tallies = [copies[weight] * weight.is_tally for weight in places]
        return {True: Passes(structure, grid, of_layer, tallies, budget).values(numbers.start, numbers.stop)}
    grid = _grid([(half, weight.denominator) for weight in places for half in weight.halves], job, budget)
    step = -(-structure.shape.columns // VALUES_PER_PASS) * VALUES_PER_PASS
    values: Values = {}
    for start in range(0, len(numbers), step):
        some = numbers[start : start + step]
        primes, halves = grid.lanes([*some, *[some[-1]] * (-len(some) % VALUES_PER_PASS)])
        pairs = dict(zip(places, zip(halves[::2], halves[1::2], strict=True), strict=True))
        by_part = dict(zip(structure.parts, map(pairs.__getitem__, job.weights), strict=True))
        with budget.reporting("evaluating", start, len(numbers)):
            totals = structure.totals(in_residues(by_part, primes, budget), budget, failures=False)
        budget.reserve(8 * len(some) * len(totals))
        for label, total in totals.items():
            values.setdefault(label, array("d")).extend(array("d", total)[: len(some)])
    return values


def _grid(polynomials: Sequence[tuple[Terms, int]], job: _Job, budget: Budget) -> Grid:
    """These numerators, each over its denominator, at the job's points."""
    terms = [(monomial, c, below) for above, below in polynomials for monomial, c in above]
    exponents = array("q", [dict(monomial).get(v, 0) for monomial, _, _ in terms for v in job.sizes])
    denominators, coefficients = {denominator for _, denominator in polynomials}, array("q")
    for prime in job.primes:
        budget.check()
        inverse = {denominator: int(invert(denominator, prime)) for denominator in denominators}
        coefficients.extend([c * inverse[denominator] % prime for _, c, denominator in terms])
    term_ends = array("q", itertools.accumulate(len(numerator) for numerator, _ in polynomials))
    return Grid((term_ends, exponents, coefficients), job.sizes, job.primes, budget)


class Series:
    """The passes over a program, before any prime. `low` is the lowest power that the result has."""

    def __init__(self, program: Program, weights: Sequence[Weight], reads: Sequence[float], low: int) -> None:
        """`reads` has the lowest power that each layer reads, from the last."""
        places = {weight: i for i, weight in enumerate(dict.fromkeys(weights))}
        self.program, self.weights = program, [(_terms(weight), weight.denominator) for weight in places]
        self.layers = array("q")  # the rows that `SeriesPasses` reads
        self.stride = MOST_BLOCKS_IN_A_BAND if program.slots <= _MOST_SLOTS_FOR_WIDE_BANDS else 2
        self.carries = 0  # the coefficients that all steps together pass from one band to the next
        self.work = 0.0  # of one pass, in steps on one block that need no product
        lows = [*itertools.accumulate(map(int, reversed(reads)), min, initial=low)][:0:-1]
        has_vectors, degree, done = bool(vector_bits()), 0, 0
        for weight, power, used, end in zip(reversed(weights), lows, program.used, program.ends, strict=True):
            terms, denominator = self.weights[places[weight]]
            rise, shift = sum(weight.degrees.values()), _SHIFTS.get(terms, 0) if denominator == 1 else 0
            degree += rise
            lowest, highest = power // COEFFICIENTS_PER_BLOCK, degree // COEFFICIENTS_PER_BLOCK
            self.layers.extend((lowest, highest, used, places[weight], rise, shift))
            products = 0 if shift and has_vectors else len(terms) + rise / _CARRIES_PER_PRODUCT
            self.work += (end - done) * (highest - lowest + 1) * (1 + costs.SERIES_PER_TERM * products)
            self.carries, done = self.carries + (end - done) * rise, end
        self.powers = range(low, degree + 1)

    def is_quicker(self, points: int, budget: Budget) -> bool:
        """Whether it beats a grid of so many points, and the memory has room for it."""
        by_points = self.program.step_count * points / BITS_PER_PRIME
        if self.work * costs.VALUES_PER_SERIES_BLOCK / BITS_IN_SERIES > by_points:
            return False
        size = 4 * (COEFFICIENTS_PER_BLOCK * self.stride * self.program.slots + self.carries)
        size *= max(budget.threads, worker_count(budget))
        return bool(size < _FEW_BYTES or 2 * size < budget.max_memory)

    def residues(self, primes: Sequence[int], budget: Budget) -> list[list[int]]:
        """For each prime, the coefficients of the `powers`."""
        steps = len(primes) * self.work
        rows = _shared(_residues, lambda start, stop: (self, primes[start:stop]), len(primes), steps, budget)
        return list(itertools.chain(*rows))


def _terms(weight: Weight) -> tuple[tuple[int, int], ...]:
    """Each exponent, with its coefficient over the weight's denominator."""
    return tuple(sorted((monomial[0][1] if monomial else 0, c) for monomial, c in weight.terms))


def _residues(job: tuple[Series, Sequence[int]], budget: Budget) -> list[list[int]]:
    series, primes = job
    passes = SeriesPasses(series.program, series.layers, series.stride, series.carries, vector_bits(), budget)
    starts = array("q", itertools.accumulate((len(terms) for terms, _ in series.weights), initial=0))
    rows = []
    for prime in primes:
        terms = array("q")
        for numerator, denominator in series.weights:
            budget.check()
            inverse = int(invert(denominator, prime))
            for exponent, c in numerator:
                residue = c * inverse % prime
                terms.extend((exponent, residue, (residue << 32) // prime))
        rows.append(passes.coefficients(prime, terms, starts, series.powers))
    return rows
