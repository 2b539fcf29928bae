# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The builder: it takes any kind of state through its layers, and merges the equal ones.

It carries each state's probability forward, which is all that one float needs, and on request records the
arcs as a diagram. A layer is split by hash into shards, and is made in rounds of two phases:

    expand   each task turns a stretch of parents into records, sorted by the shard of the child (records.pxd)
    absorb   each shard takes in its records, task after task

Threads share the tasks, then the shards. How a layer is split depends on its size alone, so the states'
order, and with it every rounding, is the same for any number of threads.
"""

from typing import Any

import cython
from cython.cimports.symrel.kernel import table as tables
from cython.cimports.symrel.kernel.buffer import Doubles, Integers, Word, Words, ensure, release
from cython.cimports.symrel.kernel.sweep import records as sorting
from cython.cimports.symrel.kernel.sweep.nodes import FAILS, SINKS, WORKS
from cython.cimports.symrel.kernel.sweep.records import MOST_SHARDS, SHARD_BITS, TASK_STATES, PerShard, Task
from cython.cimports.symrel.kernel.thread_pool import MAX_THREADS, pool_run, pool_start, pool_stop

if cython.compiled:
    from cython.cimports.symrel.kernel.sweep.nodes import Nodes
    from cython.cimports.symrel.kernel.sweep.spec import Spec
else:
    from symrel.kernel.sweep.nodes import Nodes
    from symrel.kernel.sweep.spec import Spec

    ROUND_TASKS = 0
    from typing import Any as Layer

STATES_PER_SHARD = cython.declare(cython.int, 1024)  # at least
BATCH = cython.declare(cython.int, 64)  # records whose memory is asked for before any is read
CACHED_STATES = cython.declare(cython.int, 1 << 14)  # a smaller layer needs no such asking
WORDS_PER_LINE = cython.declare(cython.int, 8)  # of the cache
ALIGNMENT = cython.declare(cython.size_t, 128)


@cython.final
@cython.cclass
class Builder:
    """One sweep. `weights` holds the probabilities (fails, works) of each step in turn, if they matter."""

    if not cython.compiled:  # the true declarations are in builder.pxd
        space = pool = arcs = cython.declare(Any)
        step = states = taken = rounds = 0
        works = fails = 0.0

    def __init__(
        self, spec: Spec, weights: Any = None, record: bool = False, threads: int = 1, thinned: bool = False
    ) -> None:
        self.spec, self.budget, self.steps = spec, spec.budget, len(spec.layers)
        self.nodes = Nodes(spec.layers, self.budget) if record else None
        self.threads = min(threads, MAX_THREADS)
        self.most_shards, self.capacity = 1 if thinned else MOST_SHARDS, tables.MOST_STATES
        size = 2 * self.steps * cython.sizeof(cython.double)
        chances = cython.cast(Doubles, ensure(cython.address(self.space.weights), size, self.budget))
        for i in range(2 * self.steps):
            chances[i] = 0.0 if weights is None else weights[i]
        self.parents = cython.address(self.space.layers[0])
        self.children = cython.address(self.space.layers[1])
        tables.add_word(self.one_table(self.parents, 1, 1), spec.start, 1)
        self.parents.size = 1

    def close(self) -> None:
        """Give back the threads and the memory. An exception's traceback would keep them otherwise."""
        self.free()
        self.steps, self.nodes, self.spec = 0, None, Spec([], self.budget)

    def __dealloc__(self) -> None:
        self.free()

    def free(self) -> cython.void:
        pool_stop(self.pool)
        self.pool = cython.NULL
        for layer in range(2):
            self.space.layers[layer].size = 0
            for shard in range(MOST_SHARDS):
                tables.discard(cython.address(self.space.layers[layer].shard[shard].table))
        release(cython.address(self.space.records))
        release(cython.address(self.space.scratch))
        release(cython.address(self.space.weights))

    @property
    def layer_size(self) -> int:
        """The number of states before the current step."""
        return int(self.parents.size)

    def keys(self) -> list[bytes]:
        """The states before the current step, in the order of their nodes."""
        found = []
        for shard in range(self.parents.shards):
            table = cython.address(self.parents.shard[shard].table)
            for i in range(table.count):
                found.append(cython.cast(cython.p_char, tables.key_at(table, i))[: 8 * table.words])
        return found

    def run(self, until: cython.int, effort: cython.Py_ssize_t) -> None:
        """Work until the step `until` is next, or for about `effort` words of states."""
        with cython.nogil:
            while self.step < min(until, self.steps) and effort > 0:
                if not self.taken:
                    self.begin_layer()
                effort -= (self.make_round() + TASK_STATES) * self.spec.words
                if self.taken == self.parents.size:
                    self.end_layer()

    def begin_layer(self) -> cython.int:
        self.spec.advance(self.step)
        self.children.shards = 1
        while self.children.shards < min(self.most_shards, self.parents.size // STATES_PER_SHARD):
            self.children.shards *= 2
        for shard in range(self.children.shards):
            tables.empty(cython.address(self.children.shard[shard].table), self.spec.words)
        if self.nodes is not None:
            self.nodes.open_level(self.step, self.parents.size)
            self.arcs = cython.cast(Integers, self.nodes.levels[self.step].arcs.data) + 2 * SINKS
        if not self.pool and self.threads > 1 and self.parents.size > 2 * TASK_STATES:
            self.pool = pool_start(self.threads)
        keys = 2 * TASK_STATES * (self.spec.words + 1) * cython.sizeof(Word)
        self.scratch_bytes = (self.spec.scratch_bytes + keys + ALIGNMENT) // ALIGNMENT * ALIGNMENT
        size = self.scratch_bytes * (self.threads if self.pool else 1) + ALIGNMENT
        ensure(cython.address(self.space.scratch), size, self.budget)
        return 0

    def make_round(self) -> cython.Py_ssize_t:
        """Expand and absorb the next parents, and return their number."""
        first = self.taken
        self.share_out()
        pool_run(self.pool, _expand, cython.cast(cython.p_void, self), self.tasks)
        works: cython.double = 0
        fails: cython.double = 0
        for i in range(self.tasks):
            works += self.space.tasks[i].sunk[WORKS]
            fails += self.space.tasks[i].sunk[FAILS]
        self.works += works
        self.fails += fails
        for shard in range(self.children.shards):
            expected = self.expected(shard)
            if expected > self.capacity:
                with cython.gil:
                    most = self.capacity * self.children.shards
                    raise self.budget.limit_error(f"A layer is full: it holds at most {most:,} states.")
            tables.make_room(cython.address(self.children.shard[shard].table), expected, self.budget)
        pool_run(self.pool, _absorb, cython.cast(cython.p_void, self), self.children.shards)
        self.states += self.taken - first
        return self.taken - first

    def share_out(self) -> cython.int:
        """Cut the next stretch of every shard into tasks, so that a thread can expand the states it made."""
        most: cython.Py_ssize_t = min(self.parents.size - self.taken, ROUND_TASKS * TASK_STATES)
        room = 2 * (self.spec.words + 2)
        records = cython.cast(Words, ensure(cython.address(self.space.records), 8 * room * most, self.budget))
        stretch: cython.Py_ssize_t = ROUND_TASKS * TASK_STATES // self.parents.shards
        before: cython.Py_ssize_t = 0
        self.tasks = 0
        for shard in range(self.parents.shards):
            table = cython.address(self.parents.shard[shard].table)
            first = self.rounds * stretch
            end: cython.Py_ssize_t = min(first + stretch, table.count)
            while first < end:
                task = cython.address(self.space.tasks[self.tasks])
                task.parents, task.first, task.records = tables.key_at(table, first), before + first, records
                task.count, task.stride = min(TASK_STATES, end - first), table.words + 1
                records += room * task.count
                first += task.count
                self.taken += task.count
                self.tasks += 1
            before += table.count
        self.rounds += 1
        return 0

    def expected(self, shard: cython.int) -> cython.Py_ssize_t:
        """The states to make room for: all that this round can bring, and at least a share of the parents."""
        most: cython.Py_ssize_t = self.children.shard[shard].table.count
        for i in range(self.tasks):
            most += self.space.tasks[i].starts[shard + 1] - self.space.tasks[i].starts[shard]
        share: cython.Py_ssize_t = self.parents.size // self.children.shards * 5 // 4
        return max(most, share)

    def expand_task(self, number: cython.int, member: cython.int) -> cython.void:
        scratch = self.space.scratch.data + member * self.scratch_bytes
        scratch += -cython.cast(cython.size_t, scratch) % ALIGNMENT
        if self.spec.words == 1:  # a constant, for which the compiler makes a faster copy
            self.expand(cython.address(self.space.tasks[number]), scratch, 1)
        else:
            self.expand(cython.address(self.space.tasks[number]), scratch, self.spec.words)

    def absorb_shard(self, shard: cython.int) -> cython.void:
        if self.spec.words == 1:
            self.absorb(shard, 1)
        else:
            self.absorb(shard, self.spec.words)

    def expand(self, task: cython.pointer[Task], scratch: cython.p_char, words: cython.int) -> cython.void:
        keys = cython.cast(Words, scratch + self.spec.scratch_bytes)
        self.spec.expand(task.parents, task.stride, task.count, keys, scratch)
        chances = cython.cast(Doubles, self.space.weights.data) + 2 * self.step
        sorting.write_records(task, keys, words, self.children.shards, chances)
        sorting.drain_sinks(task, words, self.children.shards, self.arcs)

    def absorb(self, shard: cython.int, words: cython.int) -> cython.void:
        tables.index_for(cython.address(self.children.shard[shard].table), self.expected(shard))
        table = self.children.shard[shard].table  # a copy, which the compiler keeps in registers
        arcs = self.arcs
        distant: cython.bint = self.parents.size > CACHED_STATES
        for i in range(self.tasks):
            task = cython.address(self.space.tasks[i])
            record = task.records + task.starts[shard] * (words + 2)
            end = task.records + task.starts[shard + 1] * (words + 2)
            if i + 1 < self.tasks:  # another core may have written them
                ahead = task[1].records + task[1].starts[shard] * (words + 2)
                while ahead < task[1].records + task[1].starts[shard + 1] * (words + 2):
                    tables.prefetch(ahead)
                    ahead += WORDS_PER_LINE
            while record < end:
                count: cython.int = min(BATCH, (end - record) // (words + 2))
                for j in range(count * distant):
                    tables.expect(cython.address(table), record[j * (words + 2)])
                for j in range(count * distant):
                    tables.expect_state(cython.address(table), words, record[j * (words + 2)])
                for _ in range(count):
                    key = record + 2
                    index = tables.add(cython.address(table), key, words, record[0], tables.mass_of(key)[0])
                    if arcs:
                        arcs[record[0] >> 32] = index << SHARD_BITS | shard
                    record += words + 2
        self.children.shard[shard].table.count = table.count

    def end_layer(self) -> cython.void:
        """Number the children through all shards, and make them the parents."""
        firsts = cython.declare(PerShard)
        self.children.size = 0
        for shard in range(self.children.shards):
            firsts[shard] = self.children.size + SINKS
            self.children.size += self.children.shard[shard].table.count
        arcs = self.arcs
        for arc in range(2 * self.parents.size if arcs else 0):
            code = arcs[arc]
            arcs[arc] = code + SINKS if code < 0 else firsts[code & (MOST_SHARDS - 1)] + (code >> SHARD_BITS)
        self.parents, self.children = self.children, self.parents
        self.taken = self.rounds = 0
        self.step += 1

    def one_table(
        self, layer: cython.pointer[Layer], words: cython.int, states: cython.Py_ssize_t
    ) -> tables.Tables:
        table = cython.address(layer.shard[0].table)
        layer.shards = 1
        tables.empty(table, words)
        tables.grow(table, states, self.budget)
        return table


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _expand(builder: cython.p_void, task: cython.int, member: cython.int) -> cython.void:
    cython.cast(Builder, builder).expand_task(task, member)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _absorb(builder: cython.p_void, shard: cython.int, member: cython.int) -> cython.void:
    cython.cast(Builder, builder).absorb_shard(shard)
