"""A structure's exact value from its residues modulo primes, when the weights are fractions or polynomials.

Over the product of the weights' denominators, the value is a polynomial with whole coefficients; a fraction
is the case of no variables. Independent passes find its coefficients modulo primes, either from its values at
points (points.py) or, with one variable, directly (series.py). The Chinese remainder theorem then joins them.
Nothing is left to chance:

- Coefficients are taken in the basis x^k (1 - x)^(d - k), where d is the sum of the weights' degrees. A path
  contributes the product of its weights, and sums of coefficients' sizes are submultiplicative. So no
  coefficient exceeds the structure's value when each p and 1 - p is replaced by that sum. With one symbol on
  every edge, that is the number of working states. The primes' product is over twice the bound.
- The lightest paths give the least and the greatest k that can occur, and the grid has a point for each.
- A counter is one more variable, whose basis is its powers.
"""

import itertools
import math
import operator
from array import array
from collections import Counter
from collections.abc import Hashable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple, TypeGuard

import gmpy2
from gmpy2 import mpq, mpz

from symrel import costs
from symrel.folds.counters import Counters
from symrel.folds.diagram import FAILS, WORKS, Diagram
from symrel.folds.numbers import Listed, doubles
from symrel.folds.points import interpolated
from symrel.folds.recording import for_many_passes
from symrel.folds.series import Series
from symrel.folds.structure import Structure
from symrel.folds.terms import Weight, total_degrees
from symrel.kernel.folds.program import Program, schedule
from symrel.kernel.folds.residues import BITS_PER_PRIME
from symrel.kernel.folds.series import BITS_PER_PRIME as _BITS_IN_SERIES
from symrel.kernel.folds.vectors import Extents
from symrel.rings.arithmetic import Arithmetic
from symrel.rings.kronecker import Dense, change_basis
from symrel.rings.polynomials import degrees_of
from symrel.rings.remainders import Moduli
from symrel.rings.ring import Chance, T, paired_off
from symrel.runtime.budget import Budget
from symrel.runtime.jobs import worker_count

_BYTES_PER_COEFFICIENT = 200
_LEAST_SHARE = 1e-150  # a share that is not 0 is rounded up to it
_COUNTLESS = 10**30  # keeps a forecast within the range of floats
_FEW_BYTES = 1 << 24  # too few to ask the system about its memory

Totals = dict[tuple[Hashable, tuple[int, ...]], Dense]  # by label and counts


class _Spread(NamedTuple):
    """A weight p and its complement, in the basis x^k (1 - x)^(d - k)."""

    norm: int  # the sum of the sizes of both's coefficients
    works: int  # p's share of it
    # By variable: the powers of x that divide 1 - p and p, then the powers of 1 - x that do.
    orders: dict[int, tuple[int, int, int, int]]

    def shares(self) -> tuple[float, float]:
        """Of the norm: those of 1 - p and of p."""
        fails, works = (float(mpq(share, self.norm)) for share in (self.norm - self.works, self.works))
        return max(fails, _LEAST_SHARE * (self.works < self.norm)), max(
            works, _LEAST_SHARE * (self.works > 0)
        )

    def lengths(self, variable: int) -> tuple[int, int, int, int]:
        return self.orders.get(variable, (0, 0, 0, 0))


class _Fold:
    """The weights of one fold, a `bound` on the coefficients of its result, and the `box` of their powers."""

    def __init__(self, weights: Sequence[Weight], denominator: mpz, budget: Budget) -> None:
        self.weights, self.denominator, self.budget = weights, denominator, budget
        copies, degrees = Counter(weights), total_degrees(weights)
        self.spreads = {weight: _spread(weight, budget) for weight in copies}
        for weight, count in copies.items():
            degrees.update({variable: count * amount for variable, amount in weight.rise})
        self.degrees = dict(sorted(degrees.items()))
        factors = [mpz(self.spreads[weight].norm) ** count for weight, count in copies.items()]
        self.bound = paired_off(operator.mul, [mpz(1), *factors], budget.check)
        self.box: dict[int, range] = {}

    def narrow(self, share: float, least: Sequence[float]) -> None:
        """Take the result's share of the bound, and for each variable its least powers of x and of 1 - x."""
        self.bound = mpz(self.bound * mpq(share)) + 1
        for i, (variable, degree) in enumerate(self.degrees.items()):
            self.box[variable] = range(int(least[2 * i]), degree - int(least[2 * i + 1]) + 1)
        self.budget.reserve(self.points * (_BYTES_PER_COEFFICIENT + self.bound.bit_length()))

    @property
    def points(self) -> int:
        return math.prod(map(len, self.box.values()))

    def primes(self, bits: int) -> list[int]:
        return _primes(2 * self.bound, bits, list(self.spreads), self.budget)

    def at_points(self, structure: Structure | Program) -> Totals:
        counters = [self.box.get(counter, range(1)) for counter in range(min([0, *self.box]), 0)]
        every_count, primes = list(itertools.product(*counters)), self.primes(BITS_PER_PRIME)
        residues = interpolated(structure, self.weights, self.box, primes, self.denominator, self.budget)
        moduli, size, totals = Moduli(primes, self.budget), self.points // len(every_count), {}
        for label, rows in residues.items():
            numbers = moduli.combined(iter(rows))
            for i, counts in enumerate(every_count):
                if any(some := numbers[i * size : (i + 1) * size]):
                    totals[label, counts] = self.in_powers(some)
        return totals

    def in_powers(self, coefficients: Sequence[mpz]) -> Dense:
        """A polynomial in the probabilities' variables, from its coefficients in their part of the box."""
        degrees = {variable: degree for variable, degree in self.degrees.items() if variable >= 0}
        found = Dense([self.box[variable] for variable in degrees], coefficients)
        return change_basis(found.terms(), list(degrees.values()), -1, self.budget) if degrees else found


def totals_by_residues(
    structure: Structure, weights: Sequence[Weight], denominator: mpz, budget: Budget
) -> Totals:
    """By label and counts, the total times `denominator`, the product of the weights'.

    The label False and the totals that are 0 are left out. Variables are in sorted order.
    """
    if _has_program(structure, weights):
        with suppress(ZeroDivisionError):  # a prime divides some 1 + z^k, as one in 10^15 does
            return _by_program(structure, _Fold(weights, denominator, budget), budget)
    fold = _Fold(weights, denominator, budget)
    if fold.degrees or fold.bound.bit_length() > BITS_PER_PRIME * structure.shape.columns:
        structure = for_many_passes(structure, budget)
    if fold.degrees:
        numbers = _in_extents(structure.parts, fold, budget)
        totals = [array("d", x) for x in structure.totals(numbers, budget, failures=False).values()]
        if not (extents := [extent for extent in totals if extent[0]]):
            return {}
        shares, *powers = zip(*extents, strict=True)
        fold.narrow(2 * max(shares), [*map(min, powers)])  # twice is room for any roundings
    return fold.at_points(structure)


def _has_program(structure: Structure, weights: Sequence[Weight]) -> TypeGuard[Diagram]:
    is_plain = all(weight.is_tally for weight in set(weights) if weight.rise)
    return is_plain and isinstance(structure, Diagram) and tuple(structure.ends) == (False, True)


def _in_extents(parts: Sequence[int], fold: _Fold, budget: Budget) -> Listed[bytes]:
    """Numbers that hold a share of the bound, and for each variable the least powers of x and of 1 - x."""

    def halves(spread: _Spread) -> tuple[bytes, bytes]:
        lengths = [length for variable in fold.degrees for length in spread.lengths(variable)]
        fails, works = spread.shares()
        return doubles([works, *lengths[1::2]]), doubles([fails, *lengths[::2]])

    by_weight = {weight: halves(spread) for weight, spread in fold.spreads.items()}
    by_part = {part: by_weight[weight] for part, weight in zip(parts, fold.weights, strict=True)}
    powers = [0, 0] * len(fold.degrees)
    return Listed(Extents(budget, 1 + len(powers)), doubles([0, *powers]), doubles([1, *powers]), by_part)


def _by_program(diagram: Diagram, fold: _Fold, budget: Budget) -> Totals:
    """A diagram with two ends has a schedule that keeps its passes in the cache."""
    program = schedule(diagram.layers, diagram.root, budget)
    if program.root == FAILS:
        return {}
    has_tallies = any(weight.is_tally for weight in fold.spreads)
    if program.root == WORKS and not has_tallies:
        return {(True, ()): Dense([range(1)] * len(fold.degrees), [fold.denominator])}
    places = {weight: i for i, weight in enumerate(fold.spreads)}
    of_layer = [places[weight] for weight in reversed(fold.weights)]
    spreads = list(fold.spreads.values())
    least = []
    for variable in fold.degrees:
        lengths = [spread.lengths(variable) for spread in spreads]
        *powers, reads = program.lightest_paths([lengths[i] for i in of_layer], budget)
        least += powers
    if fold.degrees:
        shares = [spread.shares() for spread in spreads]
        fold.narrow(program.upper_bound([shares[i] for i in of_layer], budget), least)
    if len(fold.box) == 1 and not has_tallies:
        series = Series.of(program, list(places), of_layer, reads, least[0])
        if _series_is_quicker(series, fold.points, budget):
            return {(True, ()): _from_series(series, fold, budget)}
    return fold.at_points(program)


def _series_is_quicker(series: Series, points: int, budget: Budget) -> bool:
    """Whether carrying coefficients beats the grid of points, and the memory has room for it."""
    by_points = series.program.step_count * points / BITS_PER_PRIME
    if series.work * costs.VALUES_PER_SERIES_BLOCK / _BITS_IN_SERIES > by_points:
        return False
    size = series.bytes_per_pass * max(budget.threads, worker_count(budget))
    return size < _FEW_BYTES or 2 * size < budget.max_memory


def _from_series(series: Series, fold: _Fold, budget: Budget) -> Dense:
    """The bound holds in the basis x^k (1 - x)^(d - k), so that is where the numbers are made least."""
    primes = fold.primes(_BITS_IN_SERIES)
    moduli = Moduli(primes, budget)
    found = moduli.combined(iter(series.residues(primes, budget)))
    in_powers = Dense([series.powers], moduli.least([number * fold.denominator for number in found]))
    in_counts = change_basis(in_powers.terms(), [series.powers[-1]], 1, budget)
    least = in_counts._replace(coefficients=moduli.least(in_counts.coefficients))
    return change_basis(least.terms(), [series.powers[-1]], -1, budget)


def expected_seconds(structure: Structure, weights: Sequence[Weight], counters: Counters | None) -> float:
    """About what a fold by residues takes on one thread."""
    degrees, copies, shape = total_degrees(weights), Counter(weights), structure.shape
    sides = [min(d + 1, _COUNTLESS) for d in (*degrees.values(), *(counters.totals if counters else ()))]
    points, steps = min(math.prod(sides), _COUNTLESS), sum(shape.steps)
    primes = 1 + sum(weight.bits * count for weight, count in copies.items()) // BITS_PER_PRIME
    terms = sum(len(weight.terms) for weight in copies)
    a_value = (
        costs.RESIDUE_PER_PRODUCT * (terms * (1 + 4 * len(sides)) + sum(sides)) + costs.RESIDUE_PER_VALUE
    )
    if _has_program(structure, weights):
        fixed = costs.RESIDUE_SCHEDULING * steps
        a_value += costs.RESIDUE_PER_NODE * (steps + 8 * len(weights))
    else:
        fixed = shape.seconds * (1 + bool(sides))
        a_value += costs.RESIDUE_PER_STEP * steps + shape.seconds / shape.columns
    a_prime = costs.RESIDUE_PER_PRIME + costs.RESIDUE_PER_VALUE * (terms + primes / 100)
    fixed += costs.RESIDUE_START + primes * a_prime
    return float(fixed + points * (costs.RESIDUE_PER_COEFFICIENT + primes * a_value))


def residue_count(ring: Arithmetic[T], chances: Sequence[Chance[Any]]) -> float:
    """About how many residues give a result that depends on these chances; infinite if the ring has none."""
    if not ring.has_residues:
        return math.inf
    degrees = degrees_of((chance, 1) for chance in chances).values() if ring.in_polynomials else ()
    bits = sum(degrees) + sum([chance.works.denominator.bit_length() - 1 for chance in chances])
    points = math.exp(min(sum(math.log(degree + 1) for degree in degrees), 100))
    return float(points * (1 + bits / BITS_PER_PRIME))


def _spread(weight: Weight, budget: Budget) -> _Spread:
    orders = {variable: (0, amount, amount, 0) for variable, amount in weight.rise}
    if not (degrees := weight.degrees):
        return _Spread(sum(abs(c) for half in weight.halves for _, c in half), abs(weight.constant), orders)
    works = {tuple(dict(monomial).get(v, 0) for v in degrees): c for monomial, c in weight.terms}
    fails = {exponents: -c for exponents, c in works.items()}
    fails[(0,) * len(degrees)] = weight.denominator - weight.constant
    halves = [
        list(change_basis(half.items(), list(degrees.values()), 1, budget).terms()) for half in (fails, works)
    ]
    for i, (variable, degree) in enumerate(degrees.items()):
        down, up = ([exponents[i] for exponents, _ in half] for half in halves)
        orders[variable] = min(down), min(up), degree - max(down), degree - max(up)
    return _Spread(sum(abs(c) for half in halves for _, c in half), sum(abs(c) for _, c in halves[1]), orders)


def _primes(bound: mpz, bits: int, weights: Sequence[Weight], budget: Budget) -> list[int]:
    """Primes below 2^bits that divide no denominator, and whose product exceeds the bound."""
    denominators, primes = {weight.denominator for weight in weights}, []
    # The sum of logarithms errs by far less than the spare bit.
    missing = bound.bit_length() + 1.0
    for prime in itertools.chain.from_iterable(_block_of_primes(bits, i) for i in itertools.count()):
        budget.check()
        if all(denominator % prime for denominator in denominators):
            primes.append(prime)
            if (missing := missing - math.log2(prime)) < 0:
                break
    return primes


@lru_cache(maxsize=1024)
def _block_of_primes(bits: int, number: int) -> list[int]:
    """The primes in one of the intervals just below 2^bits. GMP's test is certain below 2^64."""
    end = 2**bits - 256 * number
    following = itertools.accumulate(
        itertools.count(), lambda last, _: gmpy2.next_prime(last), initial=end - 256
    )
    return [int(prime) for prime in itertools.takewhile(lambda prime: prime < end, following)][1:]
