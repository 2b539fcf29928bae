# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The conjunction of two diagrams, made without hashing.

Its states are pairs of nodes. A layer of them is a sparse matrix, with a *row* for each node of the first
diagram. The next layer is made row by row, as sparse matrices are multiplied (Gustavson 1978): only the arcs
into the row's node can bring pairs to it, and an array with a cell for each node of the second diagram merges
the equal ones. That is several times faster than the builder's tables.

Threads share *tasks*, which are runs of rows. Where a task ends depends on the diagrams alone, so every
rounding is the same for any number of threads.
"""

from typing import Any

import cython
from cython.cimports.cpython import array as arrays
from cython.cimports.libc.string import memset
from cython.cimports.symrel.kernel.buffer import Buffer, Doubles, Integers, ensure, release, zeros
from cython.cimports.symrel.kernel.sweep import rows as loops
from cython.cimports.symrel.kernel.sweep.nodes import FAILS, SINKS, WORKS
from cython.cimports.symrel.kernel.sweep.rows import Cell, Cells, Layer, Row, Rows, Step
from cython.cimports.symrel.kernel.thread_pool import MAX_THREADS, ThreadPool, pool_run, pool_start, pool_stop

if cython.compiled:
    from cython.cimports.symrel.kernel.sweep.nodes import Nodes
else:
    from symrel.kernel.sweep.nodes import Nodes

Task = cython.struct(
    first=cython.int,  # its rows
    end=cython.int,
    start=cython.Py_ssize_t,  # of its pairs in the layer's arrays
    count=cython.int,  # of its pairs
    shift=cython.int,  # the pairs of the round's earlier tasks
    works=cython.double,
    fails=cython.double,
)

TASK_ARCS = cython.declare(cython.Py_ssize_t, 1 << 13)
ROUND_TASKS = cython.declare(cython.int, 32)
PADDING = cython.declare(cython.Py_ssize_t, 8)  # cells, so that threads share no line of the cache
MOST_STATES = cython.declare(cython.Py_ssize_t, 1 << 30)  # of a layer, so that an arc's number fits 31 bits


@cython.final
@cython.cclass
class Product:
    """A sweep over the `layers` of two diagrams, whose roots do not yet settle the verdict.

    It is run like a `Builder`. With `weights` it sums the probabilities; without, it records its `nodes`.
    """

    nodes = cython.declare(Nodes, visibility="readonly")
    step = cython.declare(cython.int, visibility="readonly")
    states = cython.declare(cython.Py_ssize_t, visibility="readonly")
    works = cython.declare(cython.double, visibility="readonly")
    fails = cython.declare(cython.double, visibility="readonly")
    first: Nodes
    second: Nodes
    layers: list[int]
    owned: list[object]  # the memory of the next two, and of the tasks
    chances: Doubles
    decides: cython.p_char  # for each step, whether each diagram has its part
    budget: Any
    levels = cython.declare(cython.int[2])  # type: ignore[misc, valid-type]  # the next of each diagram
    threads: cython.int
    pool: cython.pointer[ThreadPool]
    parents: Layer
    children: Layer
    now: Step
    row: cython.int  # the next to be made
    size: cython.Py_ssize_t  # the pairs of the layer so far
    used: cython.Py_ssize_t  # places in its arrays, with the gaps between tasks
    tasks: cython.pointer[Task]
    cells: Buffer
    sorted_arcs: Buffer
    waiting: Buffer  # the arcs of a diagram that does not have the step's part

    def __init__(
        self, first: Nodes, second: Nodes, layers: list[int], weights: Any, threads: int, budget: Any
    ) -> None:
        self.first, self.second, self.layers, self.budget = first, second, layers, budget
        in_first, in_second = set(first.layers), set(second.layers)
        decides = bytes([part in own for part in layers for own in (in_first, in_second)])
        self.owned, self.decides = [weights, decides], decides
        if weights is not None:
            self.chances = cython.cast(arrays.array, weights).data.as_doubles
        self.nodes = Nodes(layers, budget) if weights is None else None
        self.threads = min(threads, MAX_THREADS)
        size = ROUND_TASKS * cython.sizeof(Task)
        self.tasks = cython.cast(cython.pointer[Task], zeros(self.owned, size, budget))
        start = cython.address(self.parents)
        self.open_layer(start)
        rows = cython.cast(Rows, start.rows.data)
        self.make_room(start, 1)
        rows[first.root].count, rows[first.root].node, self.size = 1, SINKS, 1
        cython.cast(Integers, start.seconds.data)[0] = second.root
        if weights is not None:
            cython.cast(Doubles, start.masses.data)[0] = 1

    def close(self) -> None:
        """Give back the threads and the memory. An exception's traceback would keep them otherwise."""
        self.free()
        self.layers, self.nodes = [], None
        self.first = self.second = cython.cast(Nodes, None)

    def __dealloc__(self) -> None:
        self.free()

    @cython.cfunc
    @cython.exceptval(check=False)
    def free(self) -> cython.void:
        pool_stop(self.pool)
        self.pool = cython.NULL
        for which in range(2):
            layer = cython.address(self.children) if which else cython.address(self.parents)
            release(cython.address(layer.rows))
            release(cython.address(layer.seconds))
            release(cython.address(layer.masses))
        release(cython.address(self.cells))
        release(cython.address(self.sorted_arcs))
        release(cython.address(self.waiting))

    def run(self, until: cython.int, effort: cython.Py_ssize_t) -> None:
        """Work until the step `until` is next, or for about as long as a builder on `effort` words."""
        until, effort = min(until, len(self.layers)), 8 * effort
        with cython.nogil:
            while self.step < until and effort > 0:
                if not self.row:
                    self.begin_layer()
                effort -= self.make_round()
                if self.row == self.children.first_size:
                    self.parents, self.children = self.children, self.parents
                    self.step, self.row = self.step + 1, 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def begin_layer(self) -> cython.int:
        most = max(self.parents.first_size, self.parents.second_size)
        ensure(cython.address(self.waiting), 8 * cython.cast(cython.size_t, most), self.budget)
        first_arcs = self.arcs_of(self.first, 0, self.parents.first_size)
        now = cython.address(self.now)
        now.second_arcs = self.arcs_of(self.second, 1, self.parents.second_size)
        now.parents = cython.cast(Rows, self.parents.rows.data)
        now.seconds = cython.cast(Integers, self.parents.seconds.data)
        now.masses = cython.cast(Doubles, self.parents.masses.data)
        if self.nodes is None:
            now.weights[0], now.weights[1] = self.chances[2 * self.step], self.chances[2 * self.step + 1]
        else:
            self.nodes.open_level(self.step, self.size)
            now.recorded = cython.cast(Integers, self.nodes.levels[self.step].arcs.data)
        self.open_layer(cython.address(self.children))
        self.sort_arcs(first_arcs, cython.cast(Rows, self.children.rows.data))
        if not self.pool and self.threads > 1 and self.size > 2 * TASK_ARCS:
            self.pool = pool_start(self.threads)
        cells = (self.threads if self.pool else 1) * (self.children.second_size + PADDING)
        size = cells * cython.sizeof(Cell)
        memset(ensure(cython.address(self.cells), size, self.budget), 0, size)
        self.states += self.size
        self.size = self.used = 0
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def arcs_of(self, nodes: Nodes, which: cython.int, size: cython.int) -> Integers:
        """A diagram's arcs in this step. If it waits, each node leads to itself."""
        if self.decides[2 * self.step + which]:
            self.levels[which] += 1
            return cython.cast(Integers, nodes.levels[self.levels[which] - 1].arcs.data)
        arcs = cython.cast(Integers, self.waiting.data)
        for arc in range(2 * size):
            arcs[arc] = arc >> 1
        return arcs

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def open_layer(self, layer: cython.pointer[Layer]) -> cython.int:
        """Empty rows for the levels that come next."""
        layer.first_size = layer.second_size = SINKS
        if self.levels[0] < self.first.count:
            layer.first_size = self.first.levels[self.levels[0]].size
        if self.levels[1] < self.second.count:
            layer.second_size = self.second.levels[self.levels[1]].size
        size = layer.first_size * cython.sizeof(Row)
        memset(ensure(cython.address(layer.rows), size, self.budget), 0, size)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def make_room(self, layer: cython.pointer[Layer], pairs: cython.Py_ssize_t) -> cython.int:
        ensure(cython.address(layer.seconds), 4 * pairs, self.budget)
        if self.nodes is None:
            ensure(cython.address(layer.masses), 8 * pairs, self.budget)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def sort_arcs(self, arcs: Integers, rows: Rows) -> cython.int:
        """List the first diagram's arcs by the row that they lead to, and count the pairs that they bring."""
        count: cython.Py_ssize_t = 2 * self.parents.first_size
        memory = ensure(cython.address(self.sorted_arcs), 4 * count, self.budget)
        self.now.sorted_arcs = cython.cast(Integers, memory)
        for arc in range(count):
            rows[arcs[arc]].most += self.now.parents[arc >> 1].count
            rows[arcs[arc]].end_of_arcs += self.now.parents[arc >> 1].count != 0
        before: cython.int = 0
        for row in range(self.children.first_size):
            rows[row].end_of_arcs, before = before, before + rows[row].end_of_arcs
        for arc in range(count):
            if self.now.parents[arc >> 1].count:
                self.now.sorted_arcs[rows[arcs[arc]].end_of_arcs] = arc
                rows[arcs[arc]].end_of_arcs += 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def make_round(self) -> cython.Py_ssize_t:
        """Make the rows of the next tasks, and return the number of arcs that they took."""
        tasks, rows = self.tasks, cython.cast(Rows, self.children.rows.data)
        count: cython.int = 0
        arcs: cython.Py_ssize_t = 0
        while self.row < self.children.first_size and count < (ROUND_TASKS if self.pool else 1):
            task = tasks + count
            task.first, task.start = self.row, self.used
            enough = arcs + TASK_ARCS
            while self.row < self.children.first_size and arcs < enough:
                arcs += rows[self.row].most
                self.used += min(rows[self.row].most, self.children.second_size)
                self.row += 1
            task.end, self.used, count = self.row, self.used + 1, count + 1  # a row writes one place ahead
        if self.size + arcs > MOST_STATES:
            with cython.gil:
                raise self.budget.limit_error(f"A layer is full: it holds at most {MOST_STATES:,} states.")
        self.make_room(cython.address(self.children), self.used)
        pool_run(self.pool, _make_rows, cython.cast(cython.p_void, self), count)
        made: cython.int = 0
        for i in range(count):
            tasks[i].shift, made = made, made + tasks[i].count
            self.works += tasks[i].works
            self.fails += tasks[i].fails
        if self.nodes is not None and count > 1:
            pool_run(self.pool, _renumber, cython.cast(cython.p_void, self), count)
        self.size, self.used = self.size + made, tasks[count - 1].start + tasks[count - 1].count
        work: cython.Py_ssize_t = arcs + TASK_ARCS // 8
        return work

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def make_rows(self, index: cython.int, member: cython.int) -> cython.void:
        """One task. It numbers its nodes as if it were the round's first."""
        task = self.tasks + index
        rows = cython.cast(Rows, self.children.rows.data)
        cells = cython.cast(Cells, self.cells.data) + member * (self.children.second_size + PADDING)
        now = cython.address(self.now)
        task.works = 0
        task.fails = loops.drain_row(now, rows[FAILS].end_of_arcs) if task.first == FAILS else 0
        count: cython.int = 0
        for number in range(max(task.first, WORKS), task.end):
            row = rows + number
            row.start, row.node = task.start + count, SINKS + self.size + count
            seconds = cython.cast(Integers, self.children.seconds.data) + row.start
            first_arc, end_arc = rows[number - 1].end_of_arcs, row.end_of_arcs
            loops.open_row(cells, number)
            if now.recorded:
                row.count = loops.record_row(now, number, first_arc, end_arc, cells, seconds, row.node)
            else:
                masses = cython.cast(Doubles, self.children.masses.data) + row.start
                row.count = loops.measure_row(now, number, first_arc, end_arc, cells, seconds, masses)
            if number == WORKS:
                task.works, cells[WORKS].mass = cells[WORKS].mass, 0
            count += row.count
        task.count, task.fails, cells[FAILS].mass = count, task.fails + cells[FAILS].mass, 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def renumber(self, index: cython.int) -> cython.void:
        task = self.tasks + index
        rows = cython.cast(Rows, self.children.rows.data)
        if task.shift:
            for number in range(task.first, task.end):
                rows[number].node += task.shift
            first_arc, end_arc = rows[task.first - 1].end_of_arcs, rows[task.end - 1].end_of_arcs
            loops.shift_nodes(cython.address(self.now), first_arc, end_arc, task.shift)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _make_rows(product: cython.p_void, task: cython.int, member: cython.int) -> cython.void:
    cython.cast(Product, product).make_rows(task, member)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _renumber(product: cython.p_void, task: cython.int, member: cython.int) -> cython.void:
    cython.cast(Product, product).renumber(task)
