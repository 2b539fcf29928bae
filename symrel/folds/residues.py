"""A structure's exact value from its residues modulo primes, when the weights are fractions or polynomials.

Over the product of the weights' denominators, the value is a polynomial with whole coefficients; a fraction
is the case of no variables. Independent passes find its coefficients modulo primes, and the Chinese
remainder theorem joins them. Nothing is left to chance:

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
from typing import Any, TypeGuard

from gmpy2 import mpq, mpz

from symrel import costs
from symrel.folds.counters import Counters
from symrel.folds.diagram import FAILS, WORKS, Diagram
from symrel.folds.numbers import Listed, doubles
from symrel.folds.passes import Series, interpolated
from symrel.folds.recording import for_many_passes
from symrel.folds.structure import Structure
from symrel.folds.terms import Weight, total_degrees
from symrel.kernel.folds.program import Program, schedule
from symrel.kernel.folds.residues import BITS_PER_PRIME
from symrel.kernel.folds.series import BITS_PER_PRIME as BITS_IN_SERIES
from symrel.kernel.folds.vectors import Extents
from symrel.rings.kronecker import Dense, change_basis
from symrel.rings.polynomials import degrees_of
from symrel.rings.remainders import Moduli, primes_below
from symrel.rings.ring import Arithmetic, Chance, T, paired_off
from symrel.runtime.budget import Budget

_BYTES_PER_COEFFICIENT = 200
_LEAST_SHARE = 1e-150  # a share that is not 0 is rounded up to it
_COUNTLESS = 10**30  # keeps a forecast within the range of floats

Totals = dict[tuple[Hashable, tuple[int, ...]], Dense]  # by label and counts


def totals_by_residues(
    structure: Structure, weights: Sequence[Weight], denominator: mpz, budget: Budget
) -> Totals:
    """By label and counts, the total times `denominator`, the product of the weights'.

    The label False and the totals that are 0 are left out. Variables are in sorted order.
    """
    if _has_program(structure, weights):
        with suppress(ZeroDivisionError):  # a prime divides some 1 + z^k, as one in 10^15 does
            return _Fold(weights, denominator, budget).of_program(structure)
    return _Fold(weights, denominator, budget).of_any(structure)


def _has_program(structure: Structure, weights: Sequence[Weight]) -> TypeGuard[Diagram]:
    is_plain = all(weight.is_tally for weight in set(weights) if weight.rise)
    return is_plain and isinstance(structure, Diagram) and tuple(structure.ends) == (False, True)


class _Fold:
    """The weights of one fold, a `bound` on the coefficients of its result, and the `box` of their powers."""

    def __init__(self, weights: Sequence[Weight], denominator: mpz, budget: Budget) -> None:
        self.weights, self.denominator, self.budget = weights, denominator, budget
        copies, degrees = Counter(weights), total_degrees(weights)
        for weight, count in copies.items():
            degrees.update({variable: count * amount for variable, amount in weight.rise})
        self.degrees = dict(sorted(degrees.items()))
        self.extents, norms = {}, [mpz(1)]
        for weight, count in copies.items():
            norm, self.extents[weight] = self._measured(weight)
            norms.append(mpz(norm) ** count)
        self.bound = paired_off(operator.mul, norms, budget.check)
        self.box: dict[int, range] = {}

    def of_any(self, structure: Structure) -> Totals:
        if self.degrees or self.bound.bit_length() > BITS_PER_PRIME * structure.shape.columns:
            structure = for_many_passes(structure, self.budget)
        if powers := [0, 0] * len(self.degrees):
            by_part = dict(zip(structure.parts, map(self.extents.__getitem__, self.weights), strict=True))
            vector = Extents(self.budget, 1 + len(powers))
            numbers = Listed(vector, doubles([0, *powers]), doubles([1, *powers]), by_part)
            totals = [array("d", x) for x in structure.totals(numbers, self.budget, failures=False).values()]
            if not (extents := [extent for extent in totals if extent[0]]):
                return {}
            shares, *least = zip(*extents, strict=True)
            self._narrow(2 * max(shares), *map(min, least))  # twice is room for any roundings
        return self._at_points(structure)

    def of_program(self, diagram: Diagram) -> Totals:
        """A diagram with two ends has a schedule that keeps its passes in the cache."""
        program = schedule(diagram.layers, diagram.root, self.budget)
        has_tallies = any(weight.is_tally for weight in self.extents)
        if program.root == FAILS:
            return {}
        if program.root == WORKS and not has_tallies:
            return {(True, ()): Dense([range(1)] * len(self.degrees), [self.denominator])}
        if self.degrees:
            extent, reads = program.extent([self.extents[one] for one in self.weights[::-1]], self.budget)
            self._narrow(*extent)
            if len(self.box) == 1 and not has_tallies:
                series = Series(program, self.weights, reads, int(extent[1]))
                if series.is_quicker(self._points, self.budget):
                    return {(True, ()): self._from_series(series)}
        return self._at_points(program)

    def _measured(self, weight: Weight) -> tuple[int, tuple[bytes, bytes]]:
        """The *norm* of a weight, which sums the sizes of both halves' coefficients, and each half's extent.

        That is its share of the norm, and for each variable the powers of x and of 1 - x that divide it.
        """
        if not self.degrees:
            return sum(abs(c) for half in weight.halves for _, c in half), (b"", b"")
        halves = [[(dict(monomial), c) for monomial, c in half if c] for half in weight.halves]
        if degrees := weight.degrees:
            for half, counts in zip(halves, (dict(weight.rise), {}), strict=True):
                terms = [(tuple(powers.get(v, 0) for v in degrees), c) for powers, c in half]
                rebased = change_basis(terms, list(degrees.values()), 1, self.budget).terms()
                half[:] = [(counts | dict(zip(degrees, e, strict=True)), c) for e, c in rebased]
        sizes, highest = [sum(abs(c) for _, c in half) for half in halves], degrees | dict(weight.rise)
        extents = []
        for half, size in zip(halves, sizes, strict=True):
            extent = [max(int(size) / int(sum(sizes)), _LEAST_SHARE) if size else 0]
            for variable in self.degrees:
                exponents = [powers.get(variable, 0) for powers, _ in half] or [0]
                extent += min(exponents), highest.get(variable, 0) - max(exponents)
            extents.append(doubles(extent))
        return sum(sizes), (extents[0], extents[1])

    def _narrow(self, share: float, *least: float) -> None:
        """Take the result's extent."""
        self.bound = mpz(self.bound * mpq(share)) + 1
        for i, (variable, degree) in enumerate(self.degrees.items()):
            self.box[variable] = range(int(least[2 * i]), degree - int(least[2 * i + 1]) + 1)
        self.budget.reserve(self._points * (_BYTES_PER_COEFFICIENT + self.bound.bit_length()))

    @property
    def _points(self) -> int:
        return math.prod(map(len, self.box.values()))

    def _primes(self, bits: int) -> list[int]:
        return primes_below(bits, 2 * self.bound, {one.denominator for one in self.extents}, self.budget)

    def _at_points(self, structure: Structure | Program) -> Totals:
        counters = [self.box.get(counter, range(1)) for counter in range(min([0, *self.box]), 0)]
        every_count, primes = list(itertools.product(*counters)), self._primes(BITS_PER_PRIME)
        residues = interpolated(structure, self.weights, self.box, primes, self.denominator, self.budget)
        moduli, size, totals = Moduli(primes, self.budget), self._points // len(every_count), {}
        symbols = [variable for variable in self.box if variable >= 0]
        sides, degrees = [self.box[v] for v in symbols], [self.degrees[v] for v in symbols]
        for label, rows in residues.items():
            numbers = moduli.combined(iter(rows))
            for i, counts in enumerate(every_count):
                found = Dense(sides, numbers[i * size : (i + 1) * size])
                if any(found.coefficients):
                    in_powers = change_basis(found.terms(), degrees, -1, self.budget) if symbols else found
                    totals[label, counts] = in_powers
        return totals

    def _from_series(self, series: Series) -> Dense:
        """The bound holds in the basis x^k (1 - x)^(d - k), so that is where the numbers are made least."""
        primes, degrees = self._primes(BITS_IN_SERIES), [series.powers[-1]]
        moduli = Moduli(primes, self.budget)
        found = moduli.combined(iter(series.residues(primes, self.budget)))
        in_powers = Dense([series.powers], moduli.least([number * self.denominator for number in found]))
        in_counts = change_basis(in_powers.terms(), degrees, 1, self.budget)
        least = in_counts._replace(coefficients=moduli.least(in_counts.coefficients))
        return change_basis(least.terms(), degrees, -1, self.budget)


def expected_seconds(structure: Structure, weights: Sequence[Weight], counters: Counters | None) -> float:
    """About what a fold by residues takes on one thread."""
    degrees, copies, shape = total_degrees(weights), Counter(weights), structure.shape
    sides = [min(d + 1, _COUNTLESS) for d in (*degrees.values(), *(counters.totals if counters else ()))]
    points, steps = min(math.prod(sides), _COUNTLESS), sum(shape.steps)
    primes = 1 + sum(weight.bits * count for weight, count in copies.items()) // BITS_PER_PRIME
    terms = sum(len(weight.terms) for weight in copies)
    products = terms * (1 + 4 * len(sides)) + sum(sides)
    a_value = costs.RESIDUE_PER_PRODUCT * products + costs.RESIDUE_PER_VALUE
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
