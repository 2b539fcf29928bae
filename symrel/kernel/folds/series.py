# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""A program's polynomial in one variable modulo primes, found one band of coefficients at a time.

A band goes through all layers before the next one starts, so that the slots stay in the cache. Only the
carries of blocks.h pass from one band to the next, and they are read in order.

A layer's window runs from the lowest power that it or a later layer reads, to the degree so far. Both ends
only rise. A block that enters the window is first set to zero in every slot that is in use, since a slot may
be read many layers after it was written. No carry leaves the top of a window, so all are zero after a pass.
"""

from array import array

import cython
from cython.cimports.cpython import array as arrays
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memset
from cython.cimports.symrel.kernel.folds.blocks import (
    BLOCK,
    BLOCK_PRIME_BITS,
    MOST_BLOCKS,
    Coefficients,
    Terms,
    Weight,
    Window,
    run_block_steps,
    slot_at,
)
from cython.cimports.symrel.kernel.folds.lanes import new_lines, widest_vector

if cython.compiled:
    from cython.cimports.symrel.kernel.folds.program import WORK_BETWEEN_CHECKS, Program, Watched
else:
    from symrel.kernel.folds.program import WORK_BETWEEN_CHECKS, Program, Watched
    from symrel.runtime.budget import Budget

COEFFICIENTS_PER_BLOCK = BLOCK
MOST_BLOCKS_IN_A_BAND = MOST_BLOCKS
BITS_PER_PRIME = BLOCK_PRIME_BITS

# A layer: its window in blocks, the slots in use before it, and the number, degree and shift of its weight.
Row = cython.struct(
    lowest=cython.longlong,
    highest=cython.longlong,
    used=cython.longlong,
    weight=cython.longlong,
    degree=cython.longlong,
    shift=cython.longlong,
)


@cython.final
@cython.cclass
class SeriesPasses(Watched):
    """One thread's passes over a program.

    `layers` has the numbers of a `Row` for each, from the last. A band has `stride` blocks, and all steps
    together have this many `carries`.
    """

    program: Program
    layers: arrays.array
    rows: cython.pointer[Row]  # in `layers`
    band: Window
    carries: Coefficients
    scratch: arrays.array
    bits: cython.int

    def __init__(
        self, program: Program, layers: arrays.array, stride: int, carries: int, bits: int, budget: "Budget"
    ) -> None:
        assert 0 < stride <= MOST_BLOCKS
        self.program, self.layers, self.budget = program, layers, budget
        self.bits, self.band.stride = min(bits, widest_vector()), stride
        self.rows = cython.cast(cython.pointer[Row], self.layers.data.as_longlongs)
        degree = max([self.rows[layer].degree for layer in range(len(program.ends))])
        self.scratch = arrays.clone(array("I"), BLOCK * stride + degree, False)
        budget.reserve(4 * (BLOCK * stride * program.slots + carries))
        self.band.slots = cython.cast(Coefficients, new_lines(4 * BLOCK * stride * program.slots))
        self.carries = cython.cast(Coefficients, new_lines(4 * carries + 1))
        if not (self.band.slots and self.carries):
            raise MemoryError
        memset(self.carries, 0, 4 * carries)

    def __dealloc__(self) -> None:
        free(self.band.slots)
        free(self.carries)

    def coefficients(self, prime: int, terms: arrays.array, starts: arrays.array, powers: range) -> list[int]:
        """The root's coefficients of these powers. Weight i has the `terms` from `starts[i]` on."""
        self.band.prime = prime
        root, length = slot_at(self.band, self.program.root), BLOCK * self.band.stride
        found: list[int] = []
        for start in range(0, powers.stop, length):
            first: cython.Py_ssize_t = start // BLOCK
            with cython.nogil:
                self.run_band(first, cython.cast(Terms, terms.data.as_longlongs), starts.data.as_longlongs)
            found += [
                root[k - start] for k in range(max(start, powers.start), min(start + length, powers.stop))
            ]
        return found

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def run_band(self, first: cython.Py_ssize_t, terms: Terms, starts: cython.p_longlong) -> cython.int:
        """Take the band that starts with this block through the layers whose windows meet it."""
        ends, carries, window = self.program.ends.data.as_longlongs, self.carries, self.band
        scratch = cython.cast(Coefficients, self.scratch.data.as_uints)
        last: cython.Py_ssize_t = first + window.stride - 1
        top: cython.Py_ssize_t = first - 1
        start: cython.Py_ssize_t = 0
        for layer in range(self.program.ends.ob_size):
            row = self.rows[layer]
            lowest, highest = max(row.lowest, first), min(row.highest, last)
            if lowest <= highest:
                while top < highest:
                    top += 1
                    for slot in range(row.used):
                        memset(slot_at(self.band, slot) + BLOCK * (top - first), 0, 4 * BLOCK)
                    self.spend(row.used)
                if not first:
                    slot_at(self.band, 1)[0] = 1
                window.slots, window.blocks = self.band.slots + BLOCK * (lowest - first), highest - lowest + 1
                begin, end = starts[row.weight], starts[row.weight + 1]
                weight = Weight(terms + 3 * begin, end - begin, row.degree, row.shift)
                each: cython.Py_ssize_t = window.blocks * (1 + weight.term_count) + weight.degree // BLOCK
                done = start
                while done < ends[layer]:
                    count: cython.Py_ssize_t = min(ends[layer] - done, 1 + WORK_BETWEEN_CHECKS // each)
                    step, carried = self.program.steps + done, carries + (done - start) * row.degree
                    run_block_steps(self.bits, step, step + count, window, weight, carried, scratch)
                    done += count
                    self.spend(count * each)
            carries += (ends[layer] - start) * row.degree
            start = ends[layer]
        return 0
