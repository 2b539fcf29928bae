# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The join of two tables of states: each pair that agrees on its needed parts, and the state it leads to.

A join knows no numbers. It hands out its pairs in batches, and a pass adds up products along them. No pair
is stored: a second pass over the tree works them out again, and finds every state in place.

Threads work out the pairs' states and look them up. One thread then adds those that are new. So the order
of the states and of the pairs, and with it every rounding, is the same for any number of threads.
"""

from typing import NamedTuple

import cython
from cython.cimports.libc.string import memcpy
from cython.cimports.symrel.kernel import table as tables
from cython.cimports.symrel.kernel.buffer import Hash, Word, Words, ensure, release
from cython.cimports.symrel.kernel.thread_pool import MAX_THREADS, pool_run, pool_start, pool_stop
from cython.cimports.symrel.kernel.tree import states as bits
from cython.cimports.symrel.kernel.tree.pairs import Batches, Buffers, Codes, Keys, Row, Rows, Strip, Strips
from cython.cimports.symrel.kernel.tree.states import State

from symrel.runtime.budget import Budget

MOST_VERTICES = bits.POSITIONS
NOTHING, LOST_SITES, COMPONENTS = bits.NOTHING, bits.LOST_SITES, bits.COMPONENTS  # what a tree counts

_WORDS = cython.declare(cython.int, 2)
_STRIP = cython.declare(cython.int, 256)
_PAIRS_PER_TASK = cython.declare(cython.int, 2048)
_TASKS_PER_THREAD = cython.declare(cython.int, 4)
_PAIRS_WORTH_THREADS = cython.declare(cython.int, 1 << 16)
_PAIRS_BETWEEN_CHECKS = cython.declare(cython.int, 1 << 16)
_SPARSE = cython.declare(cython.int, 1 << 20)
_LOOK_AHEAD = cython.declare(cython.int, 24)


class Join(NamedTuple):
    """One inner node. The counts and the bit masks are about the union of its children's boundaries."""

    node: int
    left: int
    right: int
    vertices: int
    staying_vertices: int
    left_gaps: int  # the positions of the vertices that the left child lacks
    right_gaps: int
    terminals: int  # their positions
    complete: bool  # there are terminals, and the subtree has met them all
    counting: int
    needs: int = 0
    staying_needs: int = 0
    left_need_gaps: int = 0
    right_need_gaps: int = 0


@cython.final
@cython.cclass
class States:
    """The states of one subtree, whose boundary has this many vertices."""

    if not cython.compiled:  # declared in the .pxd
        table: tables.Table

    def __init__(self, vertices: int) -> None:
        self.vertices = vertices
        tables.empty(cython.address(self.table), _WORDS)

    def __dealloc__(self) -> None:
        tables.discard(cython.address(self.table))

    def __len__(self) -> int:
        return int(self.table.count)

    def append(self, joined: bool = False, down: int = 0, marks: int = 0, failed: bool = False) -> None:
        """Add a state of a leaf. `down` has a bit for each needed part, and `marks` one for each vertex."""
        table = cython.address(self.table)
        ensure(cython.address(table.states), (table.count + 1) * (_WORDS + 1) * cython.sizeof(Word), None)
        key = tables.key_at(table, table.count)
        key[0] = bits.merged(bits.SINGLETONS, 0, 1) if joined else bits.SINGLETONS
        key[1] = cython.cast(Word, down) << bits.POSITIONS | cython.cast(Word, marks)
        key[1] |= bits.FAILED if failed else 0
        table.count += 1

    def has_failed(self, index: int) -> bool:
        return bool(tables.key_at(cython.address(self.table), index)[1] & bits.FAILED)

    def entry(self, index: int, position: int) -> int:
        """Where a vector by block holds the block of this position in this state."""
        first = bits.label_at(tables.key_at(cython.address(self.table), index)[0], position)
        return int(index * (self.vertices + 1) + first)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _pair_up(batch: Batches, strip: Strips) -> cython.void:
    """Work out the state of each pair of a strip. All get the same merges, so no branch is a surprise."""
    rows, partner, count, leaving = strip.rows, strip.partner[0], strip.count, batch.leaving
    labels, keys, codes = batch.merged + strip.offset, batch.keys + strip.offset, batch.codes + strip.offset
    for i in range(count):
        labels[i] = rows[i].state.labels
        batch.larger[strip.offset + i] = rows[i].index
        batch.smaller[strip.offset + i] = partner.index
    followers = bits.followers(partner.state.labels)
    while followers:
        position: cython.int = bits.lowest_bit(followers) >> 2
        first: cython.int = bits.label_at(partner.state.labels, position)
        for i in range(count):
            labels[i] = bits.merged(labels[i], first, position)
        followers &= followers - 1
    what = cython.address(leaving)
    for i in range(count if leaving.counting else 0):
        flags: Word = rows[i].state.flags | partner.state.flags
        ends = batch.rises[strip.offset + i] = bits.unmarked_ends(labels[i], flags, what)
        keys[i] = bits.counted(labels[i], flags, ends > 0 and leaving.counting == bits.LOST_SITES, what)
    for i in range(0 if leaving.counting else count):
        keys[i] = bits.settled(labels[i], rows[i].state.flags | partner.state.flags, what)
    for i in range(count):
        codes[i] = cython.cast(Hash, tables.hash_of(cython.cast(Words, keys + i), 2))
        tables.expect(batch.table, codes[i])


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _work(context: cython.p_void, task: cython.int, member: cython.int) -> cython.void:
    """One task's share of the strips. A state that is not in the table yet gets the target -1."""
    batch = cython.cast(Batches, context)
    for s in range(batch.strip_count * task // batch.tasks, batch.strip_count * (task + 1) // batch.tasks):
        strip = batch.strips + s
        _pair_up(batch, strip)
        end: cython.int = strip.offset + strip.count
        for i in range(strip.offset, end):
            if batch.tasks == 1:
                batch.targets[i] = -1
                continue
            if i + _LOOK_AHEAD < end:
                tables.expect_state(batch.table, 2, batch.codes[i + _LOOK_AHEAD])
            batch.targets[i] = tables.find(batch.table, cython.cast(Words, batch.keys + i), 2, batch.codes[i])


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _add_new(batch: Batches) -> cython.void:
    table, targets, keys, codes, count = batch.table[0], batch.targets, batch.keys, batch.codes, batch.count
    local = cython.address(table)  # a copy, which the compiler can keep in registers
    for i in range(count):
        if targets[i] < 0:
            if i + _LOOK_AHEAD < count:
                tables.expect_state(local, 2, codes[i + _LOOK_AHEAD])
            targets[i] = tables.add(local, cython.cast(Words, keys + i), 2, codes[i], 0)
    batch.table.count = table.count


@cython.final
@cython.cclass
class Joiner:
    """The memory and the threads for one join after another. `start` one, and `advance` until it ends."""

    if not cython.compiled:  # declared in the .pxd
        batch = pool = memory = larger_rows = smaller_rows = spare_rows = cython.declare()
        threads = unchecked = pairs = 0

    def __init__(self, budget: Budget) -> None:
        self.budget = budget

    def __dealloc__(self) -> None:
        pool_stop(self.pool)
        release(cython.address(self.larger_rows))
        release(cython.address(self.smaller_rows))
        release(cython.address(self.spare_rows))
        release(cython.address(self.memory))

    def close(self) -> None:
        pool_stop(self.pool)
        self.pool = cython.NULL

    def start(self, left: States, right: States, parent: States, join: Join) -> None:
        """Begin the join of two tables into a third, which is empty or holds the result already."""
        self.left, self.right, self.parent = left, right, parent
        self.left_gaps, self.right_gaps = join.left_gaps, join.right_gaps
        shared = self.prepare(join)
        swapped: cython.bint = left.table.count < right.table.count
        larger, smaller = cython.address(self.larger_rows), cython.address(self.smaller_rows)
        lefts = self.spread(left, smaller if swapped else larger, self.left_gaps, join.left_need_gaps, shared)
        rights = self.spread(
            right, larger if swapped else smaller, self.right_gaps, join.right_need_gaps, shared
        )
        self.chunk = self.group_end = cython.cast(Rows, larger.data)
        self.partner = self.partners = self.partners_end = cython.cast(Rows, smaller.data)
        self.larger_end = self.chunk + (rights if swapped else lefts)
        self.smaller_end = self.partner + (lefts if swapped else rights)

        pairs: cython.Py_ssize_t = lefts * rights
        self.batch.table, self.batch.tasks = cython.address(parent.table), 1
        if pairs >= _PAIRS_WORTH_THREADS:
            if not self.threads:
                self.threads = min(self.budget.threads, MAX_THREADS)
                self.pool = pool_start(self.threads) if self.threads > 1 else cython.NULL
            if self.pool != cython.NULL:
                self.batch.tasks = _TASKS_PER_THREAD * self.threads
        self.reserve(min(pairs, self.batch.tasks * _PAIRS_PER_TASK))
        self.lefts = self.batch.smaller if swapped else self.batch.larger
        self.rights = self.batch.larger if swapped else self.batch.smaller

    def prepare(self, join: Join) -> Word:
        """Note what leaves at this join. Return the flags on which the children's states must agree."""
        one: Word = 1
        leaving = cython.address(self.batch.leaving)
        leaving.vertices, leaving.staying = join.vertices, join.staying_vertices
        leaving.terminals, leaving.complete, leaving.counting = join.terminals, join.complete, join.counting
        vertices: Word = (one << leaving.vertices) - 1
        leaving.only_terminals = leaving.terminals == vertices and not leaving.complete
        leaving.staying_labels = bits.labels_below(leaving.staying)
        leaving.labels = bits.labels_below(leaving.vertices) & ~leaving.staying_labels & bits.ONES
        leaving.staying_needs = ((1 << join.staying_needs) - 1) << bits.POSITIONS
        needs: Word = ((1 << join.needs) - 1) & ~(join.left_need_gaps | join.right_need_gaps)
        colours: Word = vertices & ~(self.left_gaps | self.right_gaps)
        return needs << bits.POSITIONS | (colours if leaving.counting == bits.LOST_SITES else 0)

    def spread(
        self, states: States, buffer: Buffers, gaps: Word, need_gaps: Word, shared: Word
    ) -> cython.Py_ssize_t:
        """Put a child's states at the positions of the union, sorted by the `shared` flags, and count them.

        A tree that counts leaves out the state of its wrong guesses.
        """
        rows = cython.cast(Rows, ensure(buffer, states.table.count * cython.sizeof(Row), self.budget))
        wrong: Word = bits.FAILED if self.batch.leaving.counting else 0
        count: cython.Py_ssize_t = 0
        with cython.nogil:
            for i in range(states.table.count):
                state: State = cython.cast(Keys, tables.key_at(cython.address(states.table), i))[0]
                rest: Word = gaps
                while rest:
                    state = bits.with_vertex(state, bits.lowest_bit(rest))
                    rest &= rest - 1
                rest = need_gaps
                while rest:
                    state = bits.with_need(state, bits.lowest_bit(rest))
                    rest &= rest - 1
                rows[count].state, rows[count].shared, rows[count].index = state, state.flags & shared, i
                count += not state.flags & wrong
        if shared:
            self.sort(rows, count, shared)
        return count

    def sort(self, rows: Rows, count: cython.Py_ssize_t, shared: Word) -> cython.int:
        """A radix sort, one bit at a time: few needed parts are shared."""
        size = count * cython.sizeof(Row)
        spare = cython.cast(Rows, ensure(cython.address(self.spare_rows), size, self.budget))
        while shared:
            place: cython.int = bits.lowest_bit(shared)
            up: cython.Py_ssize_t = 0
            down: cython.Py_ssize_t = 0
            for i in range(count):
                is_down: cython.Py_ssize_t = rows[i].shared >> place & 1
                spare[down] = rows[i]
                rows[up] = rows[i]
                down, up = down + is_down, up + 1 - is_down
            memcpy(rows + up, spare, down * cython.sizeof(Row))
            shared &= shared - 1
            if count > _PAIRS_BETWEEN_CHECKS:
                self.budget.check()
        return 0

    def reserve(self, capacity: cython.int) -> cython.int:
        """Lay out the arrays of a batch of this many pairs."""
        batch = cython.address(self.batch)
        each = cython.sizeof(Strip) + cython.sizeof(State) + cython.sizeof(Word) + 5 * cython.sizeof(Hash)
        self.capacity = capacity
        batch.strips = cython.cast(Strips, ensure(cython.address(self.memory), capacity * each, self.budget))
        batch.keys = cython.cast(Keys, batch.strips + capacity)
        batch.merged = cython.cast(Words, batch.keys + capacity)
        batch.codes = cython.cast(Codes, batch.merged + capacity)
        batch.larger = cython.cast(cython.p_int, batch.codes + capacity)
        batch.smaller, batch.targets = batch.larger + capacity, batch.larger + 2 * capacity
        batch.rises = batch.targets + capacity
        return 0

    def next_group(self) -> cython.bint:
        """Move on to the next rows of both children that agree on the parts that both need, if any do."""
        rows, partners = self.group_end, self.partners_end
        while rows < self.larger_end and partners < self.smaller_end and rows.shared != partners.shared:
            if rows.shared < partners.shared:
                rows += 1
            else:
                partners += 1
        if rows == self.larger_end or partners == self.smaller_end:
            return False
        self.chunk = self.group_end = rows
        self.partner = self.partners = self.partners_end = partners
        while self.group_end < self.larger_end and self.group_end.shared == rows.shared:
            self.group_end += 1
        while self.partners_end < self.smaller_end and self.partners_end.shared == rows.shared:
            self.partners_end += 1
        return True

    def cut_strips(self) -> cython.void:
        """Fill the batch. A chunk of the larger child meets all its partners while it is in the cache."""
        batch = cython.address(self.batch)
        batch.count = batch.strip_count = 0
        while self.chunk < self.group_end or self.next_group():
            count: cython.int = min(self.group_end - self.chunk, _STRIP)
            if batch.count + count > self.capacity:
                break
            batch.strips[batch.strip_count] = Strip(self.chunk, self.partner, count, batch.count)
            batch.strip_count += 1
            batch.count += count
            self.partner += 1
            if self.partner == self.partners_end:
                self.partner = self.partners
                self.chunk += count

    def advance(self) -> cython.int:
        """Work out the next batch, and return its number of pairs. After the last it is 0."""
        batch = cython.address(self.batch)
        table = batch.table
        self.cut_strips()
        if not batch.count:
            tables.seal(table)
            return 0
        # Most pairs find their state in place, and do so sooner where few slots are taken.
        room: cython.Py_ssize_t = table.count + batch.count + (table.count if table.count < _SPARSE else 0)
        tables.make_room(table, room, self.budget)
        with cython.nogil:
            tables.index_for(table, room)
            pool_run(self.pool, _work, batch, batch.tasks)
            _add_new(batch)
        count: cython.int = batch.count
        self.pairs += count
        self.unchecked += count + _STRIP
        if self.unchecked > _PAIRS_BETWEEN_CHECKS:
            self.unchecked = 0
            self.budget.check()
        return count
