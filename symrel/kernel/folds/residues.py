# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Values at the points of a grid, modulo primes, and the polynomial through those values.

The grid has `sizes[j]` points along variable j. At the z-th of them, counted from 1, a counter's variable is
z, and a probability's is z / (1 + z): its odds are z. Values are numbered by prime, then by point with the
last variable fastest. A pass over a program computes LANES consecutive ones.
"""

import math
from array import array
from collections.abc import Sequence

import cython
from cython.cimports.cpython import array as arrays
from cython.cimports.libc.stdlib import free
from cython.cimports.symrel.kernel.folds.lanes import (
    LANES,
    PRIME_BITS,
    Prime,
    Primes,
    Residue,
    minus,
    new_lines,
    plus,
    power,
    prime_of,
    residue_of,
    run_steps,
    times,
    widest_vector,
)

if cython.compiled:
    from cython.cimports.symrel.kernel.folds.program import WORK_BETWEEN_CHECKS, Program, Watched
else:
    from symrel.kernel.folds.program import WORK_BETWEEN_CHECKS, Program, Watched
    from symrel.runtime.budget import Budget

VALUES_PER_PASS = LANES
BITS_PER_PRIME = PRIME_BITS


def vector_bits() -> int:
    """The width of the vector instructions that passes use here; 0 for the portable code."""
    return int(widest_vector())


@cython.final
@cython.cclass
class Grid(Watched):
    """Some polynomials at the points of a grid, for one thread. The counters are its negative variables.

    In the `table`, `exponents` has a row for each term, and `term_ends` says where each polynomial's terms
    end. `coefficients` has a row for each prime, with the residue of each term's coefficient.
    """

    term_ends: arrays.array
    exponents: arrays.array
    coefficients: arrays.array
    primes: arrays.array
    sizes: arrays.array
    counters: cython.int
    points: cython.Py_ssize_t
    point: arrays.array
    inverses: arrays.array  # of the numbers up to the longest side, plus 1
    inverted_for: cython.Py_ssize_t  # the prime's number

    def __init__(
        self, table: Sequence[Sequence[int]], sizes: dict[int, int], primes: Sequence[int], budget: "Budget"
    ) -> None:
        self.term_ends, self.exponents, self.coefficients = table
        self.primes, self.sizes = array("q", primes), array("q", sizes.values())
        self.budget, self.counters, self.points = budget, sum([v < 0 for v in sizes]), math.prod(self.sizes)
        self.point = arrays.clone(self.sizes, len(sizes), True)
        self.inverses, self.inverted_for = arrays.clone(self.sizes, max(self.sizes, default=0) + 2, True), -1

    def lanes(self, numbers: list[int]) -> tuple[list[int], list[bytes]]:
        """For the values with these numbers: their primes, and each polynomial as `Residues` holds it."""
        width: cython.Py_ssize_t = len(numbers)
        table: arrays.array = arrays.clone(array("d"), width * len(self.term_ends), False)
        primes = [self.fill(table.data.as_doubles + i, width, numbers[i]) for i in range(width)]
        return primes, [table[i : i + width].tobytes() for i in range(0, len(table), width)]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def fill(self, out: cython.p_double, stride: cython.Py_ssize_t, number: cython.Py_ssize_t) -> Residue:
        """Write the polynomials' values with this number, `stride` apart, and return their prime."""
        row, place = number // self.points, number % self.points
        p = prime_of(self.primes.data.as_longlongs[row])
        inverses, point = self.inverses.data.as_longlongs, self.point.data.as_longlongs
        ends, variables = self.term_ends.data.as_longlongs, self.sizes.ob_size
        if row != self.inverted_for:
            self.inverted_for = row
            _invert_up_to(self.inverses.ob_size - 1, inverses, p)
        for j in range(variables - 1, -1, -1):
            z = place % self.sizes.data.as_longlongs[j] + 1
            point[j] = z if j < self.counters else minus(1, inverses[z + 1], p)
            place //= self.sizes.data.as_longlongs[j]
        coefficients = self.coefficients.data.as_longlongs + row * ends[self.term_ends.ob_size - 1]
        term: cython.Py_ssize_t = 0
        for polynomial in range(self.term_ends.ob_size):
            total: Residue = 0
            while term < ends[polynomial]:
                value: Residue = coefficients[term]
                for j in range(variables):
                    exponent = self.exponents.data.as_longlongs[term * variables + j]
                    if exponent:
                        value = times(value, power(point[j], exponent, p), p)
                total = plus(total, value, p)
                term += 1
            out[stride * polynomial] = total - p.value * (2 * total > p.value)
        self.spend(term * (1 + 4 * variables))
        return p.value


@cython.final
@cython.cclass
class Passes(Watched):
    """One thread's passes over a program. `of_layer` has the grid's polynomial for each, from the last.

    A step takes a mean, but a tally has the weights 1 and z^k. So it is given the mean with the weight
    z^k / (1 + z^k), and the root the factor 1 + z^k. `tallies` has the number of such layers, by polynomial.
    """

    program: Program
    grid: Grid
    of_layer: arrays.array
    tallies: arrays.array
    factors: arrays.array  # of each lane
    bits: cython.int
    slots: cython.p_double
    primes: Primes
    weights: arrays.array

    def __init__(
        self, program: Program, grid: Grid, of_layer: list[int], tallies: list[int], budget: "Budget"
    ) -> None:
        self.program, self.grid, self.of_layer, self.budget = program, grid, array("q", of_layer), budget
        self.bits, self.tallies, self.factors = vector_bits(), array("q", tallies), array("q", [1] * LANES)
        self.weights = arrays.clone(array("d"), LANES * len(grid.term_ends), True)
        size: cython.size_t = cython.sizeof(cython.double) * LANES * program.slots
        budget.reserve(size)
        self.slots = cython.cast(cython.p_double, new_lines(size))
        if not self.slots:
            raise MemoryError
        for lane in range(LANES):
            self.slots[lane], self.slots[LANES + lane] = 0, 1

    def __dealloc__(self) -> None:
        free(self.slots)

    def values(self, start: cython.Py_ssize_t, stop: cython.Py_ssize_t) -> arrays.array:
        """The root's values with these numbers, as whole numbers in doubles."""
        found: arrays.array = arrays.clone(self.weights, stop - start, False)
        root = self.slots + LANES * cython.cast(cython.size_t, self.program.root)
        lane: cython.Py_ssize_t
        with cython.nogil:
            first = start
            while first < stop:
                for lane in range(LANES):
                    self.set_lane(lane, min(first + lane, stop - 1))
                self.run()
                for lane in range(min(LANES, stop - first)):
                    p = prime_of(cython.cast(Residue, self.primes.value[lane]))
                    value = times(residue_of(root[lane], p), self.factors.data.as_longlongs[lane], p)
                    found.data.as_doubles[first - start + lane] = value
                first += LANES
        return found

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def set_lane(self, lane: cython.int, number: cython.Py_ssize_t) -> cython.int:
        """Give a lane the prime of the value with this number, and the weights at its point."""
        weights = self.weights.data.as_doubles + lane
        p = prime_of(self.grid.fill(weights, LANES, number))
        self.primes.value[lane], self.primes.inverse[lane] = p.value, p.inverse
        factor: Residue = 1
        for i in range(self.tallies.ob_size):
            if layers := self.tallies.data.as_longlongs[i]:
                total = residue_of(weights[LANES * i] + 1, p)
                if not total:
                    with cython.gil:
                        raise ZeroDivisionError
                mean = minus(1, power(total, p.value - 2, p), p)
                weights[LANES * i] = mean - p.value * (2 * mean > p.value)
                factor = times(factor, power(total, layers, p), p)
        self.factors.data.as_longlongs[lane] = factor
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def run(self) -> cython.int:
        steps, ends = self.program.steps, self.program.ends.data.as_longlongs
        primes = cython.address(self.primes)
        done: cython.Py_ssize_t = 0
        for layer in range(self.of_layer.ob_size):
            weights = self.weights.data.as_doubles + LANES * self.of_layer.data.as_longlongs[layer]
            while done < ends[layer]:
                end: cython.Py_ssize_t = min(ends[layer], done + WORK_BETWEEN_CHECKS)
                run_steps(self.bits, steps + done, steps + end, self.slots, weights, primes)
                self.spend(end - done + 4)
                done = end
        return 0


@cython.final
@cython.cclass
class Interpolation(Watched):
    """From a polynomial's values on the grid to its coefficients in the basis x^k (1 - x)^(degree - k).

    Along each variable, k is known to start at `low` and to take as many values as the grid has points.
    A counter has the degree 0, so its basis is the powers of z.
    """

    axes: list[tuple[int, int, int]]

    def __init__(self, axes: list[tuple[int, int, int]], budget: "Budget") -> None:
        """Each axis is (size, low, degree)."""
        self.axes, self.budget = axes, budget

    def coefficients(self, values: arrays.array, prime: int, factor: cython.longlong) -> arrays.array:
        """The coefficients times a factor, from the values modulo one prime, which are doubles."""
        p = prime_of(prime)
        count: cython.Py_ssize_t = len(values)
        stride = count
        size: cython.Py_ssize_t
        low: cython.longlong
        degree: cython.longlong
        found: arrays.array = arrays.clone(array("q"), count, False)
        data = found.data.as_longlongs
        for i in range(count):
            data[i] = times(residue_of(values.data.as_doubles[i], p), factor, p)
        for size, low, degree in self.axes:
            stride //= size
            scratch: arrays.array = arrays.clone(found, 3 * (size + 1), False)
            line = scratch.data.as_longlongs
            inverses, scales = line + size + 1, line + 2 * (size + 1)
            with cython.nogil:
                # At odds z, the basis polynomial k has the value z^k / (1 + z)^degree.
                _invert_up_to(size, inverses, p)
                for i in range(size):
                    scales[i] = times(power(i + 2, degree, p), power(inverses[i + 1], low, p), p)
                for other in range(count // size):
                    first = data + other // stride * stride * size + other % stride
                    for i in range(size):
                        line[i] = times(first[i * stride], scales[i], p)
                    self.newton(line, size, inverses, p)
                    for i in range(size):
                        first[i * stride] = line[i]
        return found

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def newton(
        self, line: cython.p_longlong, size: cython.Py_ssize_t, inverses: cython.p_longlong, p: Prime
    ) -> cython.int:
        """Replace a polynomial's values at 1, 2, ... by its coefficients, through its forward differences."""
        over_factorial: Residue = 1
        for k in range(1, size):
            for i in range(size - 1, k - 1, -1):
                line[i] = minus(line[i], line[i - 1], p)
            self.spend(size - k)
        for k in range(1, size):
            over_factorial = times(over_factorial, inverses[k], p)
            line[k] = times(line[k], over_factorial, p)
        for k in range(size - 1, 0, -1):
            for i in range(k - 1, size - 1):
                line[i] = minus(line[i], times(line[i + 1], k, p), p)
            self.spend(size - k)
        return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _invert_up_to(last: cython.Py_ssize_t, inverses: cython.p_longlong, p: Prime) -> cython.void:
    """The inverses of 1 to `last`: p = (p // i) i + p % i gives each from a smaller one."""
    inverses[1] = 1
    for i in range(2, last + 1):
        inverses[i] = times(p.value - p.value // i, inverses[p.value % i], p)
