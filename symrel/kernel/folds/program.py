# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""A diagram as a straight-line program, which the passes over it can share.

    step   | result | down | up |      slot[result] = slot[down] + weight * (slot[up] - slot[down])

Steps go from the last layer to the first. Slot 0 holds 0 and slot 1 holds 1. A node whose children are equal
has no step: it shares their slot. A slot is used again as soon as its last reader is done, so a pass holds
little more than one layer, and mostly writes to a line that it has just read.
"""

from array import array
from typing import Any

import cython
from cython.cimports.cpython import array as arrays
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.symrel.kernel.folds.lanes import STEPS_AHEAD, Step, Steps, new_lines

if not cython.compiled:
    from symrel.runtime.budget import Budget

    WORK_BETWEEN_CHECKS = 0  # declared in the .pxd

_FAR = cython.declare(cython.double, 2.0**60)  # the powers that divide 0
_TINY = cython.declare(cython.double, 1e-200)  # more than underflow can lose in a step
_ROUNDINGS_PER_LAYER = cython.declare(cython.double, 2.0**-48)  # with room for those of the chances


@cython.cclass
class Watched:
    """Work that runs without the GIL, and takes it now and then to check the budget."""

    if not cython.compiled:
        budget: Any
        unchecked: int

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def spend(self, work: cython.Py_ssize_t) -> cython.int:
        self.unchecked += work
        if self.unchecked > WORK_BETWEEN_CHECKS:
            self.unchecked = 0
            with cython.gil:
                self.budget.check()
        return 0


@cython.cclass
class Program:
    """For each layer, from the last, `ends` has the step at which it ends and `used` the slots before it."""

    if not cython.compiled:
        steps: Any

    def __init__(self, steps: bytes, ends: arrays.array, used: list[int], slots: int, root: int) -> None:
        self.ends, self.used, self.slots, self.root = ends, used, slots, root
        self.allocate(len(steps) // cython.sizeof(Step))
        memcpy(self.steps, cython.cast(cython.p_char, steps), len(steps))
        memset(self.steps + len(steps) // cython.sizeof(Step), 0, STEPS_AHEAD * cython.sizeof(Step))

    def __dealloc__(self) -> None:
        free(self.steps)

    def __reduce__(self) -> tuple[object, ...]:
        size: cython.Py_ssize_t = self.step_count * cython.sizeof(Step)
        steps: bytes = cython.cast(cython.p_char, self.steps)[:size]
        return Program, (steps, self.ends, self.used, self.slots, self.root)

    @property
    def step_count(self) -> int:
        return int(self.ends[-1]) if self.ends else 0

    @cython.cfunc
    def allocate(self, count: cython.Py_ssize_t) -> cython.void:
        free(self.steps)
        self.steps = cython.cast(Steps, new_lines((count + STEPS_AHEAD) * cython.sizeof(Step)))
        if not self.steps:
            raise MemoryError

    def extent(self, halves: list[tuple[bytes, bytes]], budget: "Budget") -> tuple[list[float], list[float]]:
        """The root's value as `Extents` would hold it, from those of each layer's halves, from the last.

        The second list has for each layer the least first power of a slot that it reads.
        """
        n: cython.Py_ssize_t = len(halves[0][0]) // cython.sizeof(cython.double)
        table: arrays.array = array("d", [0] + [_FAR] * (n - 1)) + array("d", [1] + [0] * (n - 1))
        table *= self.slots // 2 + 1
        values, step, ends, reads = table.data.as_doubles, self.steps, self.ends.data.as_longlongs, []
        for layer in range(len(halves)):
            both: arrays.array = array("d", b"".join(halves[layer]))
            works, fails = both.data.as_doubles, both.data.as_doubles + n
            read: cython.double = _FAR
            with cython.nogil:
                while step < self.steps + ends[layer]:
                    out, down, up = values + n * step.result, values + n * step.down, values + n * step.up
                    read = min(read, down[1], up[1])
                    out[0] = fails[0] * down[0] + works[0] * up[0] + _TINY
                    for k in range(1, n):
                        out[k] = min(fails[k] + down[k], works[k] + up[k])
                    step += 1
            reads.append(read)
            budget.check()
        values[n * self.root] *= 1 + len(halves) * _ROUNDINGS_PER_LAYER
        return list(table[n * self.root : n * (self.root + 1)]), reads


def schedule(layers: Any, root: int, budget: "Budget") -> Program:
    """The program of a diagram."""
    sizes = [len(layer.down) for layer in layers]
    widest: cython.Py_ssize_t = max(sizes, default=2)
    program: Program = Program(b"", array("q"), [], 2, 0)
    program.allocate(sum(sizes))  # the system provides only what is written, so the budget is asked by layer
    # By node, its slot. By slot, its last reader. Then a stack of the unused slots, from place 1 on.
    budget.reserve(32 * widest)
    readers: arrays.array = array("i")
    unused: arrays.array = array("i")
    below: arrays.array = arrays.clone(readers, widest, False)
    here: arrays.array = arrays.clone(readers, widest, False)
    computed: arrays.array = arrays.clone(readers, widest, False)
    below[0], below[1] = 0, 1
    top: cython.int = 0
    count: cython.Py_ssize_t = 0
    for layer in reversed(layers):
        down: arrays.array = layer.down
        up: arrays.array = layer.up
        size: cython.int = len(down)
        budget.reserve(cython.sizeof(Step) * size)
        if len(readers) <= program.slots + size:
            room = bytes(4 * (program.slots + 2 * size + 1 - len(readers)))
            readers.frombytes(room)
            unused.frombytes(room)
        program.used.append(program.slots)
        steps, nodes = program.steps + count, computed.data.as_ints
        downs, ups, slot_below = down.data.as_ints, up.data.as_ints, below.data.as_ints
        slot_of, last_reader, stack = here.data.as_ints, readers.data.as_ints, unused.data.as_ints
        kept: cython.int = 0
        fresh: cython.int = program.slots
        # Whether a node has a step, or a slot is free, is hard to predict. So no loop has a branch.
        with cython.nogil:
            # A step for each node whose children differ. `nodes` gets theirs first, and then the others.
            for node in range(size):
                low, high = slot_below[downs[node]], slot_below[ups[node]]
                steps[kept].down, steps[kept].up, slot_of[node] = low, high, low
                nodes[kept] = nodes[size - 1 - (node - kept)] = node
                kept += low != high
            # A slot that a node without a step keeps has no last reader.
            for i in range(kept):
                last_reader[steps[i].down] = last_reader[steps[i].up] = i
            for i in range(kept, size):
                last_reader[slot_of[nodes[i]]] = -1
            # Each step gets the slot that was freed last, or else a fresh one.
            for i in range(kept):
                low, high = steps[i].down, steps[i].up
                stack[top + 1] = low
                top += last_reader[low] == i
                stack[top + 1] = high
                top += last_reader[high] == i
                stack[0] = fresh
                slot_of[nodes[i]] = steps[i].result = stack[top]
                fresh += top == 0
                top -= top > 0
        program.slots = fresh
        below, here, count = here, below, count + kept
        program.ends.append(count)
        budget.check()
    memset(program.steps + count, 0, STEPS_AHEAD * cython.sizeof(Step))
    program.root = below[root]
    return program
