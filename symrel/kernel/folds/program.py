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

_FAR = cython.declare(cython.int, 1 << 30)
_TINY = cython.declare(cython.double, 1e-200)  # more than underflow can lose in a step
_ROUNDINGS_PER_LAYER = cython.declare(cython.double, 2.0**-48)  # with room for those of the chances


@cython.cclass
class Program:
    """`ends` has the step at which each layer ends, from the last layer. `root` is one of the `slots`."""

    if not cython.compiled:
        steps: Any

    def __init__(self, steps: bytes, ends: arrays.array, slots: int, root: int) -> None:
        self.ends, self.slots, self.root = ends, slots, root
        self.allocate(len(steps) // cython.sizeof(Step))
        memcpy(self.steps, cython.cast(cython.p_char, steps), len(steps))
        memset(self.steps + len(steps) // cython.sizeof(Step), 0, STEPS_AHEAD * cython.sizeof(Step))

    def __dealloc__(self) -> None:
        free(self.steps)

    def __reduce__(self) -> tuple[object, ...]:
        size: cython.Py_ssize_t = self.step_count * cython.sizeof(Step)
        steps: bytes = cython.cast(cython.p_char, self.steps)[:size]
        return Program, (steps, self.ends, self.slots, self.root)

    @property
    def step_count(self) -> int:
        return int(self.ends[-1]) if self.ends else 0

    @cython.cfunc
    @cython.exceptval(-1)
    def allocate(self, count: cython.Py_ssize_t) -> cython.int:
        free(self.steps)
        self.steps = cython.cast(Steps, new_lines((count + STEPS_AHEAD) * cython.sizeof(Step)))
        if not self.steps:
            raise MemoryError
        return 0

    def lightest_paths(
        self, lengths: list[tuple[int, int, int, int]], budget: "Budget"
    ) -> tuple[int, int, list[tuple[int, int]]]:
        """The least length of a path from the root to WORKS, by two measures at once.

        Each layer, from the last, has the lengths of its down and its up arcs by one, then by the other. A
        node without a step adds nothing. The root must have such a path. The list has for each layer the
        least length, by the first measure, of a slot that it reads; and the slots in use before it.
        """
        table: arrays.array = arrays.clone(array("i"), 2 * self.slots, True)
        least, step = table.data.as_ints, self.steps
        least[0] = least[1] = _FAR
        down_1: cython.int
        up_1: cython.int
        down_2: cython.int
        up_2: cython.int
        start: cython.Py_ssize_t = 0
        end: cython.Py_ssize_t
        used: cython.int = 2
        reads = []
        for end, (down_1, up_1, down_2, up_2) in zip(self.ends, lengths, strict=True):
            before: cython.int = used
            read: cython.int = _FAR
            with cython.nogil:
                for i in range(start, end):
                    down, up = least + 2 * step[i].down, least + 2 * step[i].up
                    read, used = min(read, down[0], up[0]), max(used, step[i].result + 1)
                    first, second = min(down[0] + down_1, up[0] + up_1), min(down[1] + down_2, up[1] + up_2)
                    least[2 * step[i].result], least[2 * step[i].result + 1] = first, second
            reads.append((read, before))
            start = end
            budget.check()
        return table[2 * self.root], table[2 * self.root + 1], reads

    def upper_bound(self, chances: list[tuple[float, float]], budget: "Budget") -> float:
        """A number above the root's value, given each layer's chances to fail and work, from the last."""
        table: arrays.array = arrays.clone(array("d"), self.slots, True)
        value, step = table.data.as_doubles, self.steps
        value[1] = 1
        fails: cython.double
        works: cython.double
        start: cython.Py_ssize_t = 0
        end: cython.Py_ssize_t
        for end, (fails, works) in zip(self.ends, chances, strict=True):
            with cython.nogil:
                for i in range(start, end):
                    value[step[i].result] = fails * value[step[i].down] + works * value[step[i].up] + _TINY
            start = end
            budget.check()
        return float(value[self.root] * (1 + len(chances) * _ROUNDINGS_PER_LAYER))


def schedule(layers: Any, root: int, budget: "Budget") -> Program:
    """The program of a diagram."""
    sizes = [len(layer.down) for layer in layers]
    widest: cython.Py_ssize_t = max(sizes, default=2)
    program: Program = Program(b"", array("q"), 2, 0)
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
        steps, nodes, slot_of = program.steps + count, computed.data.as_ints, here.data.as_ints
        with cython.nogil:
            kept = _draft(down.data.as_ints, up.data.as_ints, size, below.data.as_ints, steps, nodes, slot_of)
            _find_last_readers(steps, kept, nodes, size, slot_of, readers.data.as_ints)
            _assign(
                steps, kept, readers.data.as_ints, unused.data.as_ints,
                cython.address(top), cython.address(program.slots),
            )  # fmt: skip
            for i in range(kept):
                slot_of[nodes[i]] = steps[i].result
        below, here, count = here, below, count + kept
        program.ends.append(count)
        budget.check()
    memset(program.steps + count, 0, STEPS_AHEAD * cython.sizeof(Step))
    program.root = below[root]
    return program


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _draft(
    down: cython.p_int,
    up: cython.p_int,
    size: cython.int,
    below: cython.p_int,
    steps: Steps,
    nodes: cython.p_int,
    slot_of: cython.p_int,
) -> cython.int:
    """Draft a step for each node whose children differ, and return their number.

    `nodes` gets the node of each step, then all other nodes, which keep their children's slot. Whether a node
    has a step is hard to predict, so the loop has no branch.
    """
    kept: cython.int = 0
    for node in range(size):
        low, high = below[down[node]], below[up[node]]
        steps[kept].down, steps[kept].up, slot_of[node] = low, high, low
        nodes[kept] = nodes[size - 1 - (node - kept)] = node
        kept += low != high
    return kept


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _find_last_readers(
    steps: Steps,
    kept: cython.int,
    nodes: cython.p_int,
    size: cython.int,
    slot_of: cython.p_int,
    readers: cython.p_int,
) -> cython.void:
    """Note the last step that reads each slot. A slot that a node keeps has none."""
    for i in range(kept):
        readers[steps[i].down] = readers[steps[i].up] = i
    for i in range(kept, size):
        readers[slot_of[nodes[i]]] = -1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _assign(
    steps: Steps,
    kept: cython.int,
    readers: cython.p_int,
    unused: cython.p_int,
    unused_count: cython.p_int,
    slot_count: cython.p_int,
) -> cython.void:
    """Give each step the slot that was freed last, or else a fresh one. Again there is no branch."""
    top: cython.int = unused_count[0]
    fresh: cython.int = slot_count[0]
    for i in range(kept):
        low, high = steps[i].down, steps[i].up
        unused[top + 1] = low
        top += readers[low] == i
        unused[top + 1] = high
        top += readers[high] == i
        unused[0] = fresh
        steps[i].result = unused[top]
        fresh += top == 0
        top -= top > 0
    unused_count[0], slot_count[0] = top, fresh
