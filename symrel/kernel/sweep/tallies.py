# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The compiled form of frontier/specifications/tallies.py: states that say more than yes or no.

A tally has a column, as a needed part has. The column is true where the tally is raised.

closed     `Supplied`: whether the supplied block has closed
owed[i]    `Components`: whether the i-th tally from here on must be raised
"""

import cython
from cython.cimports.symrel.kernel.buffer import Words
from cython.cimports.symrel.kernel.sweep.frontier import FIRST_NEED, LINK, NO_EDGE, Stretch
from cython.cimports.symrel.kernel.sweep.program import NEVER, SPARE, ZERO

if cython.compiled:
    from cython.cimports.symrel.kernel.sweep.frontier import Blocks
else:
    from symrel.kernel.sweep.frontier import Blocks
    from symrel.runtime.budget import Budget

TEMPORARIES = cython.declare(cython.int, 3)
VERDICT_FIELDS = cython.declare(cython.int, 2)


@cython.cclass
class Tallying(Blocks):
    """A path that is `wrong` fails, and all others work, but only at the end."""

    wrong: cython.int
    flags: cython.int  # two columns for the subclass

    def __init__(self, order: object, budget: "Budget") -> None:
        Blocks.__init__(self, order, {}, False, budget)
        self.wrong = self.first_own + TEMPORARIES
        self.flags, self.labels = self.wrong + 1, self.wrong + 3
        self.size_up(self.slots, self.labels + self.slots)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def prepare(self, step: cython.int) -> cython.int:
        self.store(self.wrong, NEVER)
        if not step:
            self.store(self.flags + 1, self.store(self.flags, NEVER))
        return Blocks.prepare(self, step)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def pack_blocks(self, wrong: cython.int) -> cython.int:
        right = self.first_own
        self.store(right, self.negation(wrong))
        self.pack_verdict(right if self.now == self.steps + self.step_count - 1 else NEVER, right)
        return self.pack_labels()


@cython.final
@cython.cclass
class Supplied(Tallying):
    """Whether the vertices whose tallies are raised are just those that the source does not reach.

    The excuses of each vertex but the source are the parts that it needs, then its tally. Its edges need all.
    A slot's `role` is the column that says whether its vertex is lost.
    """

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def prepare(self, step: cython.int) -> cython.int:
        Tallying.prepare(self, step)
        if self.now.u_until >= 0:
            self.colour(self.now.u, self.now.u_excuses)
        if self.now.v_until >= 0:
            self.colour(self.now.v, self.now.v_excuses)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def colour(self, slot: cython.int, excuses: Stretch) -> cython.int:
        """Find the tally of a vertex that enters. A vertex that has failed cannot be supplied."""
        self.role[slot] = NEVER
        if excuses.count:
            excuses.count -= 1
            self.role[slot] = FIRST_NEED + self.need_slots[excuses.first + excuses.count]
            self.add_case(self.wrong, self.negation(self.either(self.all_work(excuses), self.role[slot])))
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def join(self) -> cython.int:
        """A working edge needs ends of one colour, and joins them only if they are supplied."""
        u_lost, v_lost, needs = self.role[self.now.u], self.role[self.now.v], self.now.needs
        usable: cython.int = ZERO
        for i in range(needs.first, needs.first + needs.count):
            column: cython.int = FIRST_NEED + self.need_slots[i]
            if column not in (u_lost, v_lost):
                usable = self.both(usable, column)
        self.store(LINK, usable)
        self.add_case(self.wrong, self.both(self.both(self.negation(u_lost), v_lost), LINK))
        self.add_case(self.wrong, self.both(self.both(self.negation(v_lost), u_lost), LINK))
        self.store(LINK, self.both(self.negation(u_lost), LINK))
        return Blocks.join(self)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def settle(self) -> cython.int:
        """Once a supplied block has closed, no other vertex may be supplied."""
        closed, wrong = self.first_own + 1, self.first_own + 2
        self.store(closed, self.flags)
        self.store(wrong, self.wrong)
        for rank in range(self.size - 1, -1, -1):
            self.store(SPARE, self.negation(self.role[self.frontier[rank]]))
            self.add_case(wrong, self.both(closed, SPARE))
            if rank >= self.staying:
                self.add_case(closed, self.both(self.heads(rank), SPARE))
        self.pack_blocks(wrong)
        return self.pack(self.flags, closed, 0, 1)


@cython.final
@cython.cclass
class Components(Tallying):
    """Whether the tallies that are raised are just those of the vertices with which a block closes.

    A vertex's tally follows its last edge, and no edge needs it. Its excuses are its needed parts.
    """

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def settle(self) -> cython.int:
        now, owed = self.now, self.flags
        if now.u == NO_EDGE and now.closing:
            raised: cython.int = FIRST_NEED + self.need_slots[now.needs.first]
            self.store(SPARE, self.both(self.negation(raised), owed))
            self.pack_blocks(self.either(self.both(self.negation(owed), raised), SPARE))
            self.pack(owed, owed + 1, 0, 1)
            return self.pack(owed + 1, NEVER, 0, 1)
        self.pack_blocks(NEVER)
        for i in range(2):
            closes: cython.int = NEVER
            if self.staying + i < self.size:
                is_u: cython.bint = self.frontier[self.staying + i] == now.u
                self.store(SPARE, self.all_work(now.u_excuses if is_u else now.v_excuses))
                closes = self.both(self.heads(self.staying + i), SPARE)
            self.pack(owed + i, closes, 0, 1)
        return 0


@cython.final
@cython.cclass
class Kept(Tallying):
    """How the terminals are joined. If `spanning`, a block that closes is wrong.

    The order ends in an edge at each terminal. Those keep the terminals on the frontier, and are never run.
    """

    spanning: cython.bint

    def __init__(self, order: object, spanning: bool, budget: "Budget") -> None:
        Tallying.__init__(self, order, budget)
        self.spanning = spanning

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def settle(self) -> cython.int:
        closes = self.first_own + 1
        self.store(closes, NEVER)
        for rank in range(self.staying, self.size if self.spanning else 0):
            self.add_case(closes, self.heads(rank))
        return self.pack_blocks(closes)

    def heads_in(self, key: bytes) -> list[int]:
        """For each rank in a state of the latest layer, the rank of the head of its block."""
        words = cython.cast(Words, cython.cast(cython.p_char, key))
        return [
            rank - cython.cast(cython.int, self.code_of(words, VERDICT_FIELDS + rank))
            for rank in range(self.staying)
        ]
