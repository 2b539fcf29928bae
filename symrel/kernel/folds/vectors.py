# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""Vectors of numbers: all the arithmetic that a structure needs. Each kind of number is a subclass.

One operation makes a kind: `add_product`, or `add`, which repeats it along lists of indices. The passes over
a tree and over a diagram are made of it. A kind may have a quicker `mix`, the step backward over a diagram's
layer, and it needs `weigh`, which is that step with two sums, to give the effects of a diagram's parts.

A vector serves as the maker of its like. Unless a kind says otherwise, a value is handed over as its bytes.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.cpython import array as arrays
from cython.cimports.libc.math import ldexp
from cython.cimports.libc.string import memcpy, memmove, memset
from cython.cimports.posix.time import CLOCK_MONOTONIC, clock_gettime, timespec
from cython.cimports.symrel.kernel.buffer import Doubles, Word, Words, ensure, release
from cython.cimports.symrel.kernel.folds.lanes import LANES, Primes, Terms, add_residues, widest_vector
from cython.cimports.symrel.kernel.table import Product

if not cython.compiled:
    from typing import Any as Nodes

    BATCH = MOST_LIMBS = 0
    Entries = Limbs = Units = terms_of = cython.declare(Any)

LIMBS_FOR_ANY_DOUBLE = MOST_LIMBS  # the last of this many lies below the smallest double
_SECONDS_BETWEEN_CHECKS = cython.declare(cython.double, 0.002)
_WORDS_BETWEEN_CHECKS = cython.declare(cython.Py_ssize_t, 1 << 19)
_LINE = cython.declare(cython.size_t, 64)  # bytes
_SCALE_BITS = cython.declare(cython.int, 200)  # fixed point is summed this much larger, or it would underflow
_TINY = cython.declare(cython.double, 1e-150)  # its square is still a double


@cython.cclass
class Vector:
    """Numbers of `words` words each, which are 0 until something is added."""

    if not cython.compiled:  # declared in the .pxd
        memory = data = budget = cython.declare(Any)
        size: int

    def __init__(self, budget: object, words: int = 1, context: Any = None) -> None:
        self.budget, self.words, self.context = budget, words, context

    def __dealloc__(self) -> None:
        release(cython.address(self.memory))

    def __len__(self) -> int:
        return int(self.size)

    def of(self, values: Sequence[object]) -> Vector:
        """A vector of the same kind that holds these values."""
        vector = self.zeros(len(values))
        for i, value in enumerate(values):
            vector.put(i, value)
        return vector

    def zeros(self, size: cython.Py_ssize_t) -> Vector:
        vector = self.blank()
        vector.grow(size)
        return vector

    def put(self, index: cython.Py_ssize_t, value: Any) -> None:
        size: cython.Py_ssize_t = self.words * cython.sizeof(Word)
        written: bytes = value
        assert len(written) == size
        memcpy(self.data + index * size, cython.cast(cython.p_char, written), size)

    def get(self, index: cython.Py_ssize_t) -> Any:
        size: cython.Py_ssize_t = self.words * cython.sizeof(Word)
        return self.data[index * size : (index + 1) * size]

    def add_products(
        self, x: Vector, y: Vector, targets: arrays.array, firsts: arrays.array, seconds: arrays.array
    ) -> None:
        """Add x[firsts[i]] × y[seconds[i]] to the entry targets[i], for each i."""
        nodes = _no_nodes(firsts, seconds)
        while _advance(cython.address(nodes), len(targets), self):
            i = nodes.start
            self.add(x, y, terms_of(targets.data.as_ints + i, nodes.down + i, nodes.up + i, nodes.stop - i))

    def push(self, targets: arrays.array, weight: object, onto: Vector, least: cython.int = 0) -> None:
        """Add each entry, times the weight, to its target's. A target below the `least` gets nothing."""
        factor, arcs = self.of([weight]), targets.data.as_ints
        assert len(targets) == self.size
        kept, sources, zeros = cython.declare(Entries), cython.declare(Entries), cython.declare(Entries)
        memset(zeros, 0, min(self.size, BATCH) * cython.sizeof(cython.int))
        nodes = _no_nodes(targets, targets)
        while _advance(cython.address(nodes), self.size, self):
            count: cython.int = 0
            for i in range(nodes.start, nodes.stop):
                kept[count], sources[count] = arcs[i], i
                count += arcs[i] >= least
                if count == BATCH or i + 1 == nodes.stop:
                    onto.add(self, factor, terms_of(kept, sources, zeros, count))
                    count = 0

    def pull(self, down: arrays.array, up: arrays.array, works: object, fails: object) -> Vector:
        """The values of a layer's nodes, if these are the next layer's: fails × down + works × up."""
        above, nodes = self.blank(), _no_nodes(down, up)
        above.grow(len(down))
        while _advance(cython.address(nodes), above.size, self):
            above.mix(self, nodes, works, fails)
        return above

    def pull_and_weigh(
        self, down: arrays.array, up: arrays.array, works: object, fails: object, mass: Vector
    ) -> tuple[Vector, list[Any]]:
        """The same, and the sums over the layer of mass × (down - up) and of mass × up."""
        above, nodes, sums = self.zeros(len(down)), _no_nodes(down, up), []
        while _advance(cython.address(nodes), mass.size, self):
            sums.append(cython.cast(Vector, above).weigh(self, nodes, works, fails, mass))
        return above, [sum(column[1:], column[0]) for column in zip(*sums, strict=True)]

    @cython.cfunc
    def blank(self) -> Vector:
        vector: Vector = type(self).__new__(type(self))
        vector.budget, vector.words, vector.context = self.budget, self.words, self.context
        return vector

    @cython.cfunc
    def grow(self, size: cython.Py_ssize_t) -> cython.void:
        each: cython.Py_ssize_t = self.words * cython.sizeof(Word)
        if size > self.size:
            offset: cython.size_t = self.data - self.memory.data
            start = ensure(cython.address(self.memory), size * each + _LINE, self.budget)
            self.data = start + -cython.cast(cython.size_t, start) % _LINE
            if self.data != start + offset:
                memmove(self.data, start + offset, self.size * each)
            memset(self.data + self.size * each, 0, (size - self.size) * each)
            self.size = size

    @cython.cfunc
    def add(self, x: Vector, y: Vector, terms: Terms) -> cython.void:
        n, outs, xs, ys = self.words, _doubles(self), _doubles(x), _doubles(y)
        work: cython.Py_ssize_t = 0
        for i in range(terms.count):
            out, a, b = outs + n * terms.targets[i], xs + n * terms.firsts[i], ys + n * terms.seconds[i]
            work += self.add_product(out, a, b)
            if work > _WORDS_BETWEEN_CHECKS:
                work = 0
                self.budget.check()

    @cython.cfunc
    @cython.exceptval(-1)
    def add_product(self, out: Doubles, a: Doubles, b: Doubles) -> cython.Py_ssize_t:
        """Add a × b to one entry, and return about how many products of words that took."""
        raise NotImplementedError

    @cython.cfunc
    def mix(self, below: Vector, nodes: Nodes, works: Any, fails: Any) -> cython.void:
        targets, sources, halves = cython.declare(Entries), cython.declare(Entries), cython.declare(Entries)
        terms = terms_of(targets, sources, halves, 0)
        weights = self.of([works, fails])
        for node in range(nodes.start, nodes.stop):
            i = terms.count
            targets[i], sources[i], halves[i] = node, nodes.up[node], 0
            targets[i + 1], sources[i + 1], halves[i + 1] = node, nodes.down[node], 1
            terms.count += 2
            if terms.count == BATCH or node + 1 == nodes.stop:
                self.add(below, weights, terms)
                terms.count = 0

    @cython.cfunc
    def weigh(self, below: Vector, nodes: Nodes, works: Any, fails: Any, mass: Vector) -> object:
        raise NotImplementedError


@cython.cfunc
@cython.inline
def _no_nodes(down: arrays.array, up: arrays.array) -> Nodes:
    nodes = cython.declare(Nodes)
    nodes.down, nodes.up, nodes.start, nodes.stop = down.data.as_ints, up.data.as_ints, 0, 0
    return nodes


@cython.cfunc
def _advance(nodes: cython.pointer[Nodes], size: cython.Py_ssize_t, vector: Vector) -> cython.bint:
    """Move on to as many nodes as take a few milliseconds, if any are left."""
    if 0 < nodes.stop < size:
        vector.budget.check()
    nodes.start, nodes.stop = nodes.stop, min(nodes.stop + _WORDS_BETWEEN_CHECKS // vector.words + 2, size)
    return nodes.start < size  # type: ignore[no-any-return]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _doubles(vector: Vector) -> Doubles:
    return cython.cast(Doubles, vector.data)


@cython.final
@cython.cclass
class Floats(Vector):
    """Doubles, handed over as floats."""

    def put(self, index: cython.Py_ssize_t, value: cython.double) -> None:
        _doubles(self)[index] = value

    def get(self, index: cython.Py_ssize_t) -> object:
        return _doubles(self)[index]

    @cython.cfunc
    def add(self, x: Vector, y: Vector, terms: Terms) -> cython.void:
        out, xs, ys = _doubles(self), _doubles(x), _doubles(y)
        for i in range(terms.count):
            out[terms.targets[i]] += xs[terms.firsts[i]] * ys[terms.seconds[i]]

    @cython.cfunc
    def weigh(self, below: Vector, nodes: Nodes, works: Any, fails: Any, mass: Vector) -> object:
        out, values, masses = _doubles(self), _doubles(below), _doubles(mass)
        p: cython.double = works
        q: cython.double = fails
        difference = if_working = 0.0
        for node in range(nodes.start, nodes.stop):
            down, up = values[nodes.down[node]], values[nodes.up[node]]
            out[node] = q * down + p * up
            difference += masses[node] * (down - up)
            if_working += masses[node] * up
        out[0], out[1] = values[0], values[1]  # the sinks: p + q may be an ulp off
        return difference, if_working


@cython.final
@cython.cclass
class Pairs(Vector):
    """Two doubles, handed over as a complex number: a value and its derivative in one direction.

    `mix` takes floats for weights, which have no derivative. It thus carries any two values at once.
    """

    def __init__(self, budget: object) -> None:
        Vector.__init__(self, budget, 2)

    def put(self, index: cython.Py_ssize_t, value: Any) -> None:
        _doubles(self)[2 * index], _doubles(self)[2 * index + 1] = value.real, value.imag

    def get(self, index: cython.Py_ssize_t) -> object:
        return complex(_doubles(self)[2 * index], _doubles(self)[2 * index + 1])

    @cython.cfunc
    @cython.exceptval(-1)
    def add_product(self, out: Doubles, a: Doubles, b: Doubles) -> cython.Py_ssize_t:
        out[0], out[1] = out[0] + a[0] * b[0], out[1] + a[0] * b[1] + a[1] * b[0]
        return 3

    @cython.cfunc
    def mix(self, below: Vector, nodes: Nodes, works: Any, fails: Any) -> cython.void:
        out, values = _doubles(self), _doubles(below)
        p: cython.double = works
        q: cython.double = fails
        for node in range(nodes.start, nodes.stop):
            down, up = values + 2 * nodes.down[node], values + 2 * nodes.up[node]
            out[2 * node], out[2 * node + 1] = q * down[0] + p * up[0], q * down[1] + p * up[1]
        memcpy(out, values, 4 * cython.sizeof(cython.double))  # the sinks: p + q may be an ulp off


@cython.final
@cython.cclass
class Columns(Vector):
    """A double for each of many points."""

    @cython.cfunc
    @cython.exceptval(-1)
    def add_product(self, out: Doubles, a: Doubles, b: Doubles) -> cython.Py_ssize_t:
        for k in range(self.words):
            out[k] += a[k] * b[k]
        return self.words


@cython.final
@cython.cclass
class Counts(Vector):
    """The chance of each count, in doubles. A product adds the counts, and the last stands for all larger.

    | the least count that occurs | the greatest, plus 1 | chance of 0 | chance of 1 | ...
    """

    @cython.cfunc
    @cython.exceptval(-1)
    def add_product(self, out: Doubles, a: Doubles, b: Doubles) -> cython.Py_ssize_t:
        last = self.words - 3
        a_low, a_end = cython.cast(cython.Py_ssize_t, a[0]), cython.cast(cython.Py_ssize_t, a[1])
        b_low, b_end = cython.cast(cython.Py_ssize_t, b[0]), cython.cast(cython.Py_ssize_t, b[1])
        if not (a_end and b_end):
            return 1
        low: cython.double = min(a_low + b_low, last)
        end: cython.double = min(a_end + b_end - 1, last + 1)
        out[0], out[1] = min(out[0], low) if out[1] else low, max(out[1], end)
        out, a, b = out + 2, a + 2, b + 2
        tail: cython.double = 0  # of a, from the count `a_end` on: with b's count j they reach the last
        beyond: cython.double = 0
        steps: cython.Py_ssize_t = (a_end - a_low) * (b_end - b_low)
        for j in range(b_low, b_end):
            while a_end > max(a_low, last - j):
                a_end -= 1
                tail += a[a_end]
            if factor := b[j]:
                beyond += tail * factor
                for k in range(a_low, a_end):
                    out[j + k] += a[k] * factor
        out[last] += beyond
        return steps


@cython.final
@cython.cclass
class Residues(Vector):
    """Whole numbers in doubles, each modulo its own prime, as in lanes.h. They come in groups of LANES."""

    def __init__(self, budget: object, primes: Sequence[int]) -> None:
        assert not len(primes) % LANES
        groups = array("d")
        for start in range(0, len(primes), LANES):
            group = primes[start : start + LANES]
            groups.extend([*group, *[1.0 / prime for prime in group]])
        aligned = Vector(budget, len(groups)).of([groups.tobytes()])
        Vector.__init__(self, budget, len(primes), (aligned, widest_vector()))

    @cython.cfunc
    def add(self, x: Vector, y: Vector, terms: Terms) -> cython.void:
        groups: Vector = self.context[0]
        bits: cython.int = self.context[1]
        primes = cython.cast(cython.pointer[Primes], groups.data)
        n, out, xs, ys = self.words, _doubles(self), _doubles(x), _doubles(y)
        with cython.nogil:
            add_residues(bits, out, xs, ys, terms, primes, n)


@cython.final
@cython.cclass
class Extents(Vector):
    """What is known of a polynomial before it is computed, in doubles: a size, and then some least powers.

    Sizes add and multiply, and are never rounded down to 0. Least powers add in a product, and a sum has
    the smaller. The size 0 marks the polynomial 0.
    """

    @cython.cfunc
    @cython.exceptval(-1)
    def add_product(self, out: Doubles, a: Doubles, b: Doubles) -> cython.Py_ssize_t:
        if a[0] and b[0]:
            for k in range(1, self.words):
                out[k] = min(out[k], a[k] + b[k]) if out[0] else a[k] + b[k]
            out[0] += a[0] * b[0] + _TINY
        return self.words


@cython.final
@cython.cclass
class FixedPoint(Vector):
    """Numbers from 0 to below 1, handed over as whole multiples of 2^(-64 words). Products round down."""

    def put(self, index: cython.Py_ssize_t, value: Any) -> None:
        Vector.put(self, index, int(value).to_bytes(self.words * cython.sizeof(Word), "little"))

    def get(self, index: cython.Py_ssize_t) -> object:
        return int.from_bytes(Vector.get(self, index), "little")

    @cython.cfunc
    @cython.exceptval(-1)
    def add_product(self, out: Doubles, a: Doubles, b: Doubles) -> cython.Py_ssize_t:
        _add_limbs(cython.cast(Words, out), cython.cast(Words, a), cython.cast(Words, b), self.words)
        return self.words * self.words

    @cython.cfunc
    def weigh(self, below: Vector, nodes: Nodes, works: Any, fails: Any, mass: Vector) -> object:
        """Only the difference needs the fixed point, so the masses are `Floats`, and the other sum is 0."""
        weight: Vector = self.of([min(works, fails)])
        if works < fails:
            nodes.down, nodes.up = nodes.up, nodes.down
        out, values = cython.cast(Words, self.data), cython.cast(Words, below.data)
        n, rare, masses = self.words, cython.cast(Words, weight.data), _doubles(mass)
        with cython.nogil:
            if n == 3:  # a constant, for which the compiler makes a faster copy
                total = _step_in_limbs(out, values, nodes, rare, masses, 3)
            elif n == 4:
                total = _step_in_limbs(out, values, nodes, rare, masses, 4)
            elif n == 5:
                total = _step_in_limbs(out, values, nodes, rare, masses, 5)
            else:
                total = _step_in_limbs(out, values, nodes, rare, masses, n)
        scaled: Any = -total if works < fails else total
        top, bottom = scaled.as_integer_ratio()
        return (top << 64 * n) // (bottom << _SCALE_BITS), 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _step_in_limbs(
    out: Words, values: Words, nodes: Nodes, rare: Words, masses: Doubles, n: cython.Py_ssize_t
) -> cython.double:
    """Set each node to up + rare × (down - up), and return the sum of mass × (down - up), scaled.

    `rare` is a double, so most of its limbs are 0. Where down < up, the step is taken on the complements,
    and the gain |down - up| is one unit short.
    """
    gain, result, units = cython.declare(Limbs), cython.declare(Limbs), cython.declare(Units)
    for k in range(n):
        units[k] = ldexp(1, _SCALE_BITS - 64 * (n - k))
    total: cython.double = 0
    for node in range(nodes.start, nodes.stop):
        base, other = values + n * nodes.up[node], values + n * nodes.down[node]
        flip: Word = 0  # the borrow, which ends as a word of ones if down < up
        for k in range(n):
            column: Product = cython.cast(Product, other[k]) - base[k] - (flip & 1)
            gain[k], flip = cython.cast(Word, column), cython.cast(Word, column >> 64)
        size: cython.double = 0
        for k in range(n):
            gain[k], result[k] = gain[k] ^ flip, base[k] ^ flip
            # A signed word converts far more quickly.
            high, low = cython.cast(cython.longlong, gain[k] >> 1), cython.cast(cython.int, gain[k] & 1)
            size += (2.0 * high + low) * units[k]
        total += masses[node] * (-size if flip else size)
        _add_limbs(result, rare, gain, n)
        for k in range(n):
            out[n * node + k] = result[k] ^ flip
    return total


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _add_limbs(out: Words, a: Words, b: Words, n: cython.Py_ssize_t) -> cython.void:
    """Long multiplication without the columns below the last word, which loses under 2n of its units."""
    i: cython.Py_ssize_t
    j: cython.Py_ssize_t
    for i in range(n):
        if not a[i]:
            continue
        carry: Product = cython.cast(Product, a[i]) * b[n - 1 - i] >> 64
        for j in range(i):
            carry += cython.cast(Product, a[i]) * b[n - i + j] + out[j]
            out[j] = cython.cast(Word, carry)
            carry >>= 64
        for j in range(i, n):
            carry += out[j]
            out[j] = cython.cast(Word, carry)
            carry >>= 64


@cython.final
@cython.cclass
class Objects(Vector):
    """The elements of any ring. Its `zero` is known by identity, and costs no operation."""

    values: list[Any]
    due: cython.double

    def __cinit__(self) -> None:
        self.values = []

    def __init__(self, budget: object, zero: object) -> None:
        Vector.__init__(self, budget, 1, zero)

    def put(self, index: cython.Py_ssize_t, value: object) -> None:
        self.values[index] = value

    def get(self, index: cython.Py_ssize_t) -> object:
        return self.values[index]

    @cython.cfunc
    def grow(self, size: cython.Py_ssize_t) -> cython.void:
        if size > self.size:
            self.budget.reserve((size - self.size) * cython.sizeof(Word))
            self.values += [self.context] * (size - self.size)
            self.size = size

    @cython.cfunc
    def add(self, x: Vector, y: Vector, terms: Terms) -> cython.void:
        """The terms that follow one another with the same y are summed first, which saves most products."""
        xs, ys, zero = cython.cast(Objects, x).values, cython.cast(Objects, y).values, self.context
        sums: dict[int, Any] = {}
        for i in range(terms.count):
            value, factor = xs[terms.firsts[i]], ys[terms.seconds[i]]
            if value is zero or factor is zero:
                pass
            elif (target := terms.targets[i]) in sums:
                sums[target] = sums[target] + value
                self.check()
            else:
                sums[target] = value
            if i + 1 == terms.count or terms.seconds[i + 1] != terms.seconds[i]:
                for index, value in sums.items():
                    earlier = self.values[index]
                    self.values[index] = value * factor if earlier is zero else earlier + value * factor
                    self.check()
                sums.clear()

    @cython.cfunc
    def mix(self, below: Vector, nodes: Nodes, works: Any, fails: Any) -> cython.void:
        """One half may be None for the complement of the other, which saves a product."""
        values, zero = cython.cast(Objects, below).values, self.context
        for node in range(nodes.start, nodes.stop):
            down, up = values[nodes.down[node]], values[nodes.up[node]]
            if fails is None:
                self.values[node] = down if down is up else down + (up - down) * works
            elif works is None:
                self.values[node] = up if down is up else up + (down - up) * fails
            elif down is zero or fails is zero:
                self.values[node] = zero if up is zero or works is zero else up * works
            else:
                self.values[node] = down * fails if up is zero or works is zero else down * fails + up * works
            self.check()

    @cython.cfunc
    def weigh(self, below: Vector, nodes: Nodes, works: Any, fails: Any, mass: Vector) -> object:
        self.mix(below, nodes, works, fails)
        values, masses = cython.cast(Objects, below).values, cython.cast(Objects, mass).values
        difference = if_working = zero = self.context
        for node in range(nodes.start, nodes.stop):
            down, up = values[nodes.down[node]], values[nodes.up[node]]
            if masses[node] is not zero:
                difference = difference if down is up else difference + masses[node] * (down - up)
                if_working = if_working if up is zero else if_working + masses[node] * up
                self.check()
        return difference, if_working

    @cython.cfunc
    def check(self) -> cython.void:
        """Check the budget if that is due. One operation may take seconds."""
        time = cython.declare(timespec)
        clock_gettime(CLOCK_MONOTONIC, cython.address(time))
        now: cython.double = time.tv_sec + 1e-9 * time.tv_nsec
        if now > self.due:
            self.due = now + _SECONDS_BETWEEN_CHECKS
            self.budget.check()


class TooLong(Exception):
    """A recording has more terms than it may."""


@cython.final
@cython.cclass
class Recorder(Vector):
    """No numbers at all: each `add` is written into a log, as its three vectors and arrays of indices."""

    entries = cython.declare(dict, visibility="readonly")

    def __cinit__(self) -> None:
        self.entries = {}

    def __init__(self, budget: object, log: list[Any], most_terms: int) -> None:
        Vector.__init__(self, budget, 1, [log, most_terms])

    def put(self, index: int, value: object) -> None:
        self.entries[index] = value

    @cython.cfunc
    def grow(self, size: cython.Py_ssize_t) -> cython.void:
        self.size = max(self.size, size)

    @cython.cfunc
    def add(self, x: Vector, y: Vector, terms: Terms) -> cython.void:
        log = self.context[0]
        self.context[1] -= terms.count
        if self.context[1] < 0:
            raise TooLong
        self.budget.reserve(3 * cython.sizeof(cython.int) * terms.count)
        if not log or log[-1][:3] != (self, x, y):
            log.append((self, x, y, (array("i"), array("i"), array("i"))))
        targets, firsts, seconds = log[-1][3]
        arrays.extend_buffer(targets, cython.cast(cython.p_char, terms.targets), terms.count)
        arrays.extend_buffer(firsts, cython.cast(cython.p_char, terms.firsts), terms.count)
        arrays.extend_buffer(seconds, cython.cast(cython.p_char, terms.seconds), terms.count)
