"""The residues of a polynomial in one variable, found by carrying each node's coefficients.

A node near the sinks has few coefficients, but as many values on the grid of `points.py` as the root. So this
way moves about a third of the bytes, and memory is what limits both. In return a weight other than x or 1 - x
costs a product for each of its terms.
"""

import itertools
from array import array
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import invert

from symrel import costs
from symrel.folds.terms import Weight
from symrel.kernel.folds.program import Program
from symrel.kernel.folds.residues import vector_bits
from symrel.kernel.folds.series import COEFFICIENTS_PER_BLOCK, MOST_BLOCKS_IN_A_BAND, SeriesPasses
from symrel.runtime.budget import Budget
from symrel.runtime.jobs import on_threads, run_jobs, worker_count

_FEWEST_SHARED_BLOCKS = 10_000  # over all passes; less is not worth a job
_FEWEST_THREADED_BLOCKS = 500_000  # nor this a new thread
_MOST_SLOTS_FOR_WIDE_BANDS = 1 << 15  # with more slots, only bands of two blocks stay in the cache
_CARRIES_PER_PRODUCT = 32  # to copy this many takes about as long as a product with a block
_SHIFTS = {((1, 1),): 1, ((0, 1), (1, -1)): -1}  # the weights x and 1 - x, by their terms


class Series(NamedTuple):
    """The passes over a program, before any prime."""

    program: Program
    weights: Sequence[Weight]  # distinct
    layers: "array[int]"  # the rows that `SeriesPasses` reads
    stride: int  # the blocks in a band
    carries: int  # the coefficients that all steps together pass from one band to the next
    powers: range  # that the result can have
    work: float  # of one pass, in steps on one block that need no product

    @classmethod
    def of(
        cls,
        program: Program,
        weights: Sequence[Weight],
        of_layer: Sequence[int],
        reads: Sequence[tuple[int, int]],
        low: int,
    ) -> "Series":
        """`reads` has each layer's lowest power read and its slots in use. `low` is the result's own."""
        lows = [*itertools.accumulate((power for power, _ in reversed(reads)), min, initial=low)][:0:-1]
        kinds = [
            (sum(one.degrees.values()), _SHIFTS.get(_terms(one), 0) if one.denominator == 1 else 0)
            for one in weights
        ]
        has_vectors, layers = bool(vector_bits()), array("q")
        stride = MOST_BLOCKS_IN_A_BAND if program.slots <= _MOST_SLOTS_FOR_WIDE_BANDS else 2
        degree, carries, done, work = 0, 0, 0, 0.0
        for number, power, (_, used), end in zip(of_layer, lows, reads, program.ends, strict=True):
            rise, shift = kinds[number]
            degree += rise
            lowest, highest = power // COEFFICIENTS_PER_BLOCK, degree // COEFFICIENTS_PER_BLOCK
            layers.extend((lowest, highest, used, number, rise, shift))
            products = (
                0 if shift and has_vectors else len(weights[number].terms) + rise / _CARRIES_PER_PRODUCT
            )
            work += (end - done) * (highest - lowest + 1) * (1 + costs.SERIES_PER_TERM * products)
            carries, done = carries + (end - done) * rise, end
        return cls(program, weights, layers, stride, carries, range(low, degree + 1), work)

    @property
    def bytes_per_pass(self) -> int:
        return int(4 * (COEFFICIENTS_PER_BLOCK * self.stride * self.program.slots + self.carries))

    def residues(self, primes: Sequence[int], budget: Budget) -> list[list[int]]:
        """For each prime, the coefficients of the `powers`. Each worker gets one job, with the program."""
        if len(primes) * self.work < (
            _FEWEST_THREADED_BLOCKS if budget.executor is None else _FEWEST_SHARED_BLOCKS
        ):
            return _residues((self, primes), budget)
        with on_threads(budget) as shared:
            count = min(worker_count(shared), len(primes))
            ends = [len(primes) * i // count for i in range(count + 1)]
            jobs = [(self, primes[start:stop]) for start, stop in itertools.pairwise(ends)]
            return [row for rows in run_jobs(_residues, jobs, shared, "evaluating", count) for row in rows]


def _terms(weight: Weight) -> tuple[tuple[int, int], ...]:
    """Each exponent, with its coefficient over the weight's denominator."""
    return tuple(sorted((monomial[0][1] if monomial else 0, c) for monomial, c in weight.terms))


def _residues(job: tuple[Series, Sequence[int]], budget: Budget) -> list[list[int]]:
    series, primes = job
    passes = SeriesPasses(series.program, series.layers, series.stride, series.carries, vector_bits(), budget)
    starts = array("q", itertools.accumulate((len(weight.terms) for weight in series.weights), initial=0))
    rows = []
    for prime in primes:
        terms = array("q")
        for weight in series.weights:
            budget.check()
            inverse = int(invert(weight.denominator, prime))
            for exponent, c in _terms(weight):
                residue = c * inverse % prime
                terms.extend((exponent, residue, (residue << 32) // prime))
        rows.append(passes.coefficients(prime, terms, starts, series.powers))
    return rows
