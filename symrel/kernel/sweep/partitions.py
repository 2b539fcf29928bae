# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The compiled form of frontier/specifications/partitions.py: which frontier vertices are joined.

label[x]   the rank of the head of x's block, as in `Blocks`
mark[x]    whether x's block is marked; not stored where x is a terminal that cannot fail
closed     whether a marked block has closed; stored only where a failed terminal is excused
"""

from typing import Any

import cython
from cython.cimports.libc.math import log
from cython.cimports.symrel.kernel.buffer import Doubles, Words, zeros
from cython.cimports.symrel.kernel.sweep.frontier import LINK, NO_EDGE, PLAIN
from cython.cimports.symrel.kernel.sweep.program import NEVER, SPARE, ZERO, Fields

if cython.compiled:
    from cython.cimports.symrel.kernel.sweep.frontier import Blocks
else:
    from symrel.kernel.sweep.frontier import Blocks

# A component of the decided edges. Its terminals include those that have left the frontier.
Piece = cython.struct(name=cython.int, edges=cython.int, cycles=cython.int, terminals=cython.int)

TERMINAL = cython.declare(cython.int, 1)
EXCUSABLE = cython.declare(cython.int, 2)  # a terminal that is marked only if it works
TEMPORARIES = cython.declare(cython.int, 4)


@cython.final
@cython.cclass
class Partitions(Blocks):
    """Whether the terminals that work are connected. `vacuous` is the verdict if none of them works."""

    closed: cython.int
    marks: cython.int
    pieces: cython.pointer[Piece]  # for each slot, in a dry run
    awaited: cython.int
    excusing: cython.bint
    vacuous: cython.bint

    def __init__(self, order: Any, terminals: Any, budget: Any, vacuous: bool = False) -> None:
        excuses = order.excuses
        roles = {terminal: EXCUSABLE if terminal in excuses else TERMINAL for terminal in terminals}
        Blocks.__init__(self, order, roles, False, budget)
        self.awaited = len(terminals)
        self.excusing, self.vacuous = bool(excuses), vacuous
        self.closed = self.first_own + TEMPORARIES
        self.labels = self.closed + 1
        self.marks = self.labels + self.slots
        self.size_up(self.slots, self.marks + self.slots)
        size = self.slots * cython.sizeof(Piece)
        self.pieces = cython.cast(cython.pointer[Piece], zeros(self.owned, size, budget))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def enter(self, rank: cython.int) -> cython.int:
        slot = self.frontier[rank]
        self.awaited -= self.role[slot] == TERMINAL or self.role[slot] == EXCUSABLE
        excuses = self.now.u_excuses if slot == self.now.u else self.now.v_excuses
        self.store(self.marks + slot, self.all_work(excuses) if self.role[slot] == EXCUSABLE else NEVER)
        return Blocks.enter(self, rank)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def survey(self, step: cython.int, features: Doubles) -> cython.double:
        """Only the vertices of one piece can share a block, so each piece adds its own terms."""
        pieces = self.pieces
        if self.now.u != NO_EDGE:
            self.merge_pieces(step, pieces)
        for i in range(5):
            features[i] = 0
        for rank in range(self.staying):
            piece = pieces[self.frontier[rank]]
            members: cython.double = 0
            plain: cython.double = 0
            for other in range(self.staying):
                if pieces[self.frontier[other]].name == piece.name:
                    if other < rank:
                        break  # the piece has been counted
                    members += 1
                    plain += self.role[self.frontier[other]] == PLAIN
            if members:
                gone = piece.terminals - (members - plain)  # the terminals whose marks are in question
                crossings = self.uncertain_share * (members - 1) * log(members)
                features[0] += members - 1  # as the Catalan numbers of a planar frontier grow
                features[1] += crossings  # and the Bell numbers of any other
                features[2] += crossings * piece.cycles / piece.edges
                features[3] += min(gone, 3.0) * log(1 + plain / 4)
                features[4] += plain if gone else 0
        return self.staying * log(2 * self.staying + 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def merge_pieces(self, step: cython.int, pieces: cython.pointer[Piece]) -> cython.void:
        now = self.now
        if now.u_until >= 0:
            pieces[now.u] = Piece(2 * step, 0, 0, now.u_role != PLAIN)
        if now.v_until >= 0:
            pieces[now.v] = Piece(2 * step + 1, 0, 0, now.v_role != PLAIN)
        u, v = pieces[now.u], pieces[now.v]
        merged = Piece(u.name, u.edges + 1, u.cycles + 1, u.terminals)
        if u.name != v.name:
            merged = Piece(u.name, u.edges + v.edges + 1, u.cycles + v.cycles, u.terminals + v.terminals)
        for rank in range(self.size):
            if pieces[self.frontier[rank]].name in (u.name, v.name):
                pieces[self.frontier[rank]] = merged

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def prepare(self, step: cython.int) -> cython.int:
        if not step:
            self.store(self.closed, NEVER)
        for rank in range(self.size):
            slot = self.frontier[rank]
            if self.role[slot] == TERMINAL:
                self.store(self.marks + slot, ZERO)
        return Blocks.prepare(self, step)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def join(self) -> cython.int:
        """The joined block has a mark if either had one."""
        marked = self.either(self.marks + self.now.u, self.marks + self.now.v)
        self.store(self.first_own + 3, self.where(LINK, marked))
        return Blocks.join(self)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def share(self, slot: cython.int, is_member: cython.int) -> cython.int:
        if self.role[slot] != TERMINAL:
            self.add_case(self.marks + slot, self.both(is_member, self.first_own + 3))
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def settle(self) -> cython.int:
        closes, still_open = self.first_own, self.first_own + 1
        self.store(closes, self.closed if self.excusing else NEVER)
        for rank in range(self.staying, self.size):
            self.add_case(closes, self.both(self.heads(rank), self.marks + self.frontier[rank]))
        self.store(still_open, self.negation(closes))
        if self.excusing:
            self.judge_survivors(still_open)
            self.pack(self.closed, closes, 0, 1)
        else:
            self.pack_verdict(NEVER if self.awaited else self.is_one_block_marked(SPARE), still_open)
        for rank in range(self.staying):
            label, mark = self.labels + self.frontier[rank], self.marks + self.frontier[rank]
            self.pack(label, self.where(still_open, label) if self.excusing else label, 0, rank)
            if self.role[self.frontier[rank]] != TERMINAL:
                self.pack(mark, mark, 0, 1)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def judge_survivors(self, still_open: cython.int) -> cython.int:
        """Pack the verdict. A marked block may close while it is the only one, closed ones counted."""
        alone, any_mark, hopes = self.first_own + 2, self.first_own + 3, SPARE
        self.store(alone, self.is_one_block_marked(SPARE))
        second = self.both(self.store(any_mark, self.is_below(SPARE, NEVER)), self.closed)
        self.store(hopes, self.either(self.store(alone, self.both(self.negation(second), alone)), still_open))
        if self.awaited or self.vacuous:
            return self.pack_verdict(NEVER if self.awaited else alone, hopes)
        return self.pack_verdict(self.both(self.either(any_mark, self.closed), alone), hopes)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def is_one_block_marked(self, first: cython.int) -> cython.int:
        """The truth that at most one block on the frontier is marked. `first` gets the least marked label."""
        least: cython.int = NEVER
        for rank in range(self.size):
            slot = self.frontier[rank]
            least = self.minimum_with_sum(least, self.labels + slot, self.marks + slot)
        self.store(first, least)
        another = self.first_own + 2
        self.store(another, NEVER)
        for rank in range(self.size):
            slot = self.frontier[rank]
            differs = self.is_below(first, self.labels + slot)
            self.add_case(another, self.both(differs, self.marks + slot))
        return self.negation(another)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def weaken(self, key: Words, keep: cython.int) -> cython.void:
        """Cut all but `keep` vertices off from their blocks. A block's head keeps the block's mark."""
        fields = cython.cast(Fields, self.layout.data)
        for i in range(self.fields):
            slot = fields[i].column - self.labels
            if 0 <= slot < self.slots and self.code_of(key, i):
                keep -= 1
                if keep < 0:
                    self.forget(key, i)
                    if self.role[slot] != TERMINAL:
                        self.forget(key, i + 1)
