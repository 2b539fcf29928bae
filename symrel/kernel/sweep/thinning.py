# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The relaxed and restricted diagrams that bound a reliability: three ways to keep a diagram small.

`thin` cuts a layer down between two steps, in a builder that was made with `thinned` and so has one table. A
`Conjunction` is a product of two diagrams that such a builder can make. `prune` cuts down a finished diagram,
to the nodes with a high *stake*: the probability of reaching a node and then failing.
"""

from array import array
from typing import Any

import cython
from cython.cimports.cpython import array as arrays
from cython.cimports.symrel.kernel.buffer import Integers, Word, Words, ensure, zeros
from cython.cimports.symrel.kernel.sweep.nodes import FAILS, SINKS, WORKS
from cython.cimports.symrel.kernel.sweep.spec import UNDECIDED, WORKING
from cython.cimports.symrel.kernel.table import add, hash_of, key_at, mass_of

if cython.compiled:
    from cython.cimports.symrel.kernel.sweep.builder import Builder
    from cython.cimports.symrel.kernel.sweep.nodes import Nodes
    from cython.cimports.symrel.kernel.sweep.spec import Spec
else:
    from symrel.kernel.sweep.builder import Builder
    from symrel.kernel.sweep.nodes import Nodes
    from symrel.kernel.sweep.spec import Spec

# The fates of a state, beside FAILS and WORKS.
KEPT = cython.declare(cython.int, 2)
WEAKENED = cython.declare(cython.int, 3)


def masses_of(builder: Builder) -> Any:
    """The probability of each state, between two steps."""
    table = cython.address(builder.parents.shard[0].table)
    masses: arrays.array = arrays.clone(array("d"), table.count, False)
    for i in range(table.count):
        masses.data.as_doubles[i] = mass_of(key_at(table, i))[0]
    return masses


def thin(builder: Builder, fates: bytes, masses: arrays.array, keep: cython.int) -> None:
    """Give each state a new mass, then send it to a sink, keep it or weaken it."""
    old = cython.address(builder.parents.shard[0].table)
    if not len(fates) == len(masses) == old.count:
        raise ValueError("thin needs a fate and a mass for each state")
    new = builder.one_table(builder.children, old.words, old.count)
    size = 4 * (old.count + SINKS)
    names = cython.cast(Integers, ensure(cython.address(builder.space.records), size, builder.budget))
    names[FAILS], names[WORKS] = FAILS, WORKS
    sunk = cython.declare(cython.double[2], [0, 0])  # type: ignore[misc, valid-type]
    fate: cython.p_uchar = fates
    with cython.nogil:
        for i in range(old.count):
            key, mass = key_at(old, i), masses.data.as_doubles[i]
            if fate[i] < KEPT:
                sunk[fate[i]] += mass
                names[i + SINKS] = fate[i]
                continue
            if fate[i] == WEAKENED:
                builder.spec.weaken(key, keep)
            names[i + SINKS] = SINKS + add(new, key, old.words, hash_of(key, old.words), mass)
    builder.fails += sunk[FAILS]
    builder.works += sunk[WORKS]
    if builder.nodes is not None and builder.arcs:
        for arc in range(2 * (builder.nodes.levels[builder.step - 1].size - SINKS)):
            builder.arcs[arc] = names[builder.arcs[arc]]
    builder.children.size = new.count
    builder.parents, builder.children = builder.children, builder.parents


def stakes_of(nodes: Nodes, weights: arrays.array) -> Any:
    """The stakes of all nodes and sinks, level after level. `weights` has each level's (fails, works)."""
    end: cython.Py_ssize_t = nodes.size + SINKS * nodes.count
    stakes: arrays.array = arrays.clone(array("d"), end + SINKS, True)
    failures: arrays.array = arrays.clone(stakes, end + SINKS, True)
    chance = weights.data.as_doubles
    failure = failures.data.as_doubles + end
    failure[FAILS] = 1
    for level in range(nodes.count - 1, -1, -1):
        size, arcs = nodes.levels[level].size, cython.cast(Integers, nodes.levels[level].arcs.data)
        for arc in range(2 * size):
            failure[(arc >> 1) - size] += chance[2 * level + (arc & 1)] * failure[arcs[arc]]
        failure -= size
    mass = stakes.data.as_doubles
    mass[nodes.root] = 1
    for level in range(nodes.count):
        size, arcs = nodes.levels[level].size, cython.cast(Integers, nodes.levels[level].arcs.data)
        for arc in range(2 * SINKS, 2 * size):
            mass[size + arcs[arc]] += chance[2 * level + (arc & 1)] * mass[arc >> 1]
        for node in range(size):
            mass[node] *= failure[node]
        mass += size
        failure += size
    return stakes


def prune(nodes: Nodes, stakes: arrays.array, least: cython.double) -> None:
    """Make each node work whose stake is at most `least`. The diagram must then be reduced again."""
    stake = stakes.data.as_doubles
    for level in range(nodes.count):
        size, arcs = nodes.levels[level].size, cython.cast(Integers, nodes.levels[level].arcs.data)
        for node in range(SINKS, size):
            if stake[node] <= least:
                arcs[2 * node] = arcs[2 * node + 1] = WORKS
        stake += size


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _key(first: Word, second: Word) -> Word:
    works: Word = (first == WORKS) & (second == WORKS)
    hopes: Word = (first != FAILS) & (second != FAILS)
    return first << 33 | second << 2 | works * WORKING | hopes * UNDECIDED


@cython.final
@cython.cclass
class Conjunction(Spec):
    """Two diagrams at once. Each has some of the parts of `order`, and waits while others are decided.

    key   | the first's node: 31 bits | the second's: 31 bits | verdict |
    """

    first: Nodes
    second: Nodes
    levels: Integers  # for each step, the level of each diagram, or -1
    first_arcs: Integers
    second_arcs: Integers

    def __init__(self, first: Nodes, second: Nodes, order: list[int], budget: Any) -> None:
        own = [{part: level for level, part in enumerate(nodes.layers)} for nodes in (first, second)]
        Spec.__init__(self, [part for part in order if part in own[0] or part in own[1]], budget)
        self.first, self.second = first, second
        self.start = _key(first.root, second.root)
        self.levels = levels = cython.cast(Integers, zeros(self.owned, 8 * len(self.layers), budget))
        for step, part in enumerate(self.layers):
            levels[2 * step], levels[2 * step + 1] = own[0].get(part, -1), own[1].get(part, -1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def advance(self, step: cython.int) -> cython.int:
        levels = self.levels + 2 * step
        self.first_arcs = self.second_arcs = cython.NULL
        if levels[0] >= 0:
            self.first_arcs = cython.cast(Integers, self.first.levels[levels[0]].arcs.data)
        if levels[1] >= 0:
            self.second_arcs = cython.cast(Integers, self.second.levels[levels[1]].arcs.data)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def expand(
        self, parents: Words, stride: cython.int, count: cython.int, children: Words, scratch: cython.p_char
    ) -> cython.void:
        first_arcs, second_arcs = self.first_arcs, self.second_arcs
        for i in range(count):
            first: Word = parents[i * stride] >> 33
            second: Word = parents[i * stride] >> 2 & 0x7FFFFFFF
            for up in range(2):
                children[2 * i + up] = _key(
                    first_arcs[2 * first + up] if first_arcs else first,
                    second_arcs[2 * second + up] if second_arcs else second,
                )
