# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The probabilities of the partitions of a line that do not cross, in an array without any hashing.

Walk along both sides of each block. Every vertex of the line is passed twice, and the walk pairs these
places off like brackets: a vertex by itself is `()`, and a block of three is `(( )( ))`. A partition of w
vertices is thus a word of 2w brackets, with a bit set for each that opens, the first lowest.

Every step *ties* two neighbouring places to each other, and their partners too. Between two vertices that
joins their blocks. Within one vertex it cuts the vertex off, and if it was by itself, a block has closed.

A word's place in the array is the sum of two table entries, one for each half of the word.
"""

import cython
from cython.cimports.libc.string import memset
from cython.cimports.symrel.kernel.buffer import Buffer, Doubles, Integers, Word, ensure, release

from symrel.runtime.budget import Budget

WIDEST = 19  # the number of its partitions fits 31 bits
ALONE = cython.declare(Word, 1)  # "()"
WORDS_BETWEEN_CHECKS = cython.declare(cython.Py_ssize_t, 1 << 20)


@cython.final
@cython.cclass
class Noncrossing:
    """A line that starts as one vertex. `fails` is the probability that a block has closed."""

    fails = cython.declare(cython.double, visibility="readonly")
    width: cython.int
    budget: Budget
    tables: Buffer  # each has the halves of w brackets from 2^w on
    firsts: Integers  # the first halves, by the number of brackets that they leave open
    places: Integers  # of a first half, among those that leave as many open
    offsets: Integers  # of the words with a second half; -1 if there is none
    starts = cython.declare(cython.int[21][21])  # type: ignore[misc, valid-type]  # [w][open]: in `firsts`
    sizes = cython.declare(cython.int[20])  # type: ignore[misc, valid-type]
    before: Buffer
    after: Buffer

    def __init__(self, widest: cython.int, budget: Budget) -> None:
        assert widest <= WIDEST
        self.budget, self.width = budget, 1
        self.firsts = cython.cast(Integers, ensure(cython.address(self.tables), 24 << widest, budget))
        self.places, self.offsets = self.firsts + (2 << widest), self.firsts + (4 << widest)
        for width in range(1, widest + 1):
            self.tabulate(width)
        cython.cast(Doubles, ensure(cython.address(self.before), 8, budget))[0] = 1

    def __dealloc__(self) -> None:
        self.free()

    def close(self) -> None:
        """Give back the memory. An exception's traceback would keep it otherwise."""
        self.free()

    @cython.cfunc
    @cython.exceptval(check=False)
    def free(self) -> cython.void:
        release(cython.address(self.tables))
        release(cython.address(self.before))
        release(cython.address(self.after))

    @property
    def works(self) -> float:
        """The probability of the first partition, which is the only one of a single vertex."""
        masses: Doubles = cython.cast(Doubles, self.before.data)
        return masses[0]  # type: ignore[no-any-return]

    @cython.cfunc
    @cython.exceptval(check=False)
    def tabulate(self, width: cython.int) -> cython.void:
        starts: cython.p_int = self.starts[width]
        base: cython.int = 1 << width
        for half in range(base):
            if depth(half, width, True) == 0:
                self.places[base + half] = starts[depth(half, width, False) + 1]
                starts[depth(half, width, False) + 1] += 1
        starts[0] = base
        for still_open in range(width + 1):
            starts[still_open + 1] += starts[still_open]
        for half in range(base):
            total, lowest = depth(half, width, False), depth(half, width, True)
            if lowest == 0:
                self.firsts[starts[total] + self.places[base + half]] = half
            self.offsets[base + half] = self.sizes[width] if lowest == total else -1
            if lowest == total:
                self.sizes[width] += starts[1 - total] - starts[-total]

    def step(self, place: cython.int, growth: cython.int, left: cython.double, tied: cython.double) -> None:
        """Tie `place` and the next with probability `tied`, and leave them as they are with `left`.

        With a `growth` of 1 or 2, the second or the first of these places belongs to a vertex that is new.
        With -1, the vertex that was cut off leaves, and `left` is 0.
        """
        width = self.width
        new_width: cython.int = width + (growth > 0) - (growth < 0)
        size: cython.size_t = self.sizes[new_width] * cython.sizeof(cython.double)
        after = cython.cast(Doubles, memset(ensure(cython.address(self.after), size, self.budget), 0, size))
        masses = cython.cast(Doubles, self.before.data)
        places, offsets = self.places + (1 << new_width), self.offsets + (1 << new_width)
        first_half: Word = (1 << new_width) - 1
        gap: cython.int = place + 1 if growth == 1 else place - 1 if growth == 2 else place
        below: Word = (cython.cast(Word, 1) << gap) - 1
        unchecked: cython.Py_ssize_t = 0
        with cython.nogil:
            for second in range(1 << width):
                if self.offsets[(1 << width) + second] < 0:
                    continue
                starts: cython.p_int = self.starts[width] + -depth(second, width, False)
                closed: cython.double = 0
                for i in range(starts[0], starts[1]):
                    word: Word = cython.cast(Word, second) << width | self.firsts[i]
                    mass: cython.double = masses[0]
                    masses += 1
                    if growth > 0:
                        word = word & below | ALONE << gap | (word & ~below) << 2
                    if growth >= 0:
                        after[offsets[word >> new_width] + places[word & first_half]] += left * mass
                    if not place & 1 and word >> place & 3 == ALONE:
                        closed += mass
                        continue
                    word = tie(word, place)
                    if growth < 0:
                        word = word & below | word >> 2 & ~below
                    after[offsets[word >> new_width] + places[word & first_half]] += tied * mass
                self.fails += tied * closed
                unchecked += starts[1] - starts[0]
                if unchecked > WORDS_BETWEEN_CHECKS:
                    unchecked = 0
                    with cython.gil:
                        self.budget.check()
        self.before, self.after, self.width = self.after, self.before, new_width


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def depth(word: Word, length: cython.int, is_least: cython.bint) -> cython.int:
    """The brackets that open less those that close: in the whole word, or the least in any start of it."""
    total: cython.int = 0
    least: cython.int = 0
    for i in range(length):
        total += 2 * (word >> i & 1) - 1
        least = min(least, total)
    return least if is_least else total


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def tie(word: Word, place: cython.int) -> Word:
    """Make two places "()". Where both opened or both closed, the nearer of their partners turns round."""
    opens: Word = word >> place & 1
    if opens == word >> place + 1 & 1:
        direction: cython.int = 1 if opens else -1
        at: cython.int = place + opens
        unmatched: cython.int = 1
        while unmatched:
            at += direction
            unmatched += 1 - 2 * (word >> at & 1 ^ opens)
        word ^= ALONE << at
    return word & ~(cython.cast(Word, 3) << place) | ALONE << place
