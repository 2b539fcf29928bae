# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""What a pass over the tree does at one join, which the `Joiner` has just started.

Going up, `mass[s]` is the probability that a subtree is in the state s. Going down, `losses[s]` is the
expected loss given s. Both are sums of products along the pairs (left, right) → target of the join.

A vector *by block* has `vertices + 1` entries for each state: one at the first position of each block, and
a last one for all blocks that have ended. Going up it holds the weight of the sites in the block, times the
state's probability. Going down it holds the probability that the block is never supplied, given the state.
"""

from array import array
from typing import Any

import cython
from cython.cimports.symrel.kernel.buffer import Word
from cython.cimports.symrel.kernel.folds.vectors import Vector, terms_of
from cython.cimports.symrel.kernel.table import key_at
from cython.cimports.symrel.kernel.tree import states as bits
from cython.cimports.symrel.kernel.tree.joins import Joiner, States

if not cython.compiled:
    CAPACITY = 0
    from typing import Any as Entries
    from typing import Any as Places

_MOST_ENTRIES = 2**31 - 1


@cython.cfunc
def _sized(like: Vector, size: cython.Py_ssize_t) -> Vector:
    if size > _MOST_ENTRIES:
        raise MemoryError
    vector = like.blank()
    vector.grow(size)
    return vector


@cython.final
@cython.cclass
class _Blocks:
    """The blocks of one child's states in a batch, some hundreds at a time, and where each of them goes."""

    joiner: Joiner
    child: States
    own_states: cython.p_int
    other_states: cython.p_int
    places: Places  # the position in the union of each position of the child
    pair: cython.int
    count: cython.int
    own: Entries  # for each block: its entry in the child's vector by block,
    other: Entries  # the state of the other child,
    parent: Entries  # and its entry in the parent's vector by block

    @cython.cfunc
    def turn_to(self, joiner: Joiner, is_left: cython.bint) -> cython.void:
        self.joiner, self.pair = joiner, 0
        self.child = joiner.left if is_left else joiner.right
        self.own_states = joiner.lefts if is_left else joiner.rights
        self.other_states = joiner.rights if is_left else joiner.lefts
        held: Word = ~(joiner.left_gaps if is_left else joiner.right_gaps)
        for i in range(self.child.vertices):
            self.places[i] = bits.lowest_bit(held)
            held &= held - 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def advance(self) -> cython.int:
        batch, table = cython.address(self.joiner.batch), cython.address(self.child.table)
        size: cython.int = self.child.vertices
        ended: cython.int = self.joiner.parent.vertices
        used: Word = ((cython.cast(Word, 1) << 2 * size << 2 * size) - 1) & bits.ONES
        n: cython.int = 0
        pair: cython.int = self.pair
        while pair < batch.count and n + size < CAPACITY:
            state, other, labels = self.own_states[pair], self.other_states[pair], batch.merged[pair]
            here: cython.int = state * (size + 1)
            there: cython.int = batch.targets[pair] * (ended + 1)
            firsts: Word = used & ~bits.followers(key_at(table, state)[0])
            while firsts:
                first: cython.int = bits.lowest_bit(firsts) >> 2
                self.own[n], self.other[n] = here + first, other
                self.parent[n] = there + min(bits.label_at(labels, self.places[first]), ended)
                n += 1
                firsts &= firsts - 1
            self.own[n], self.other[n], self.parent[n] = here + size, other, there + ended
            n += 1
            pair += 1
        self.pair, self.count = pair, n
        return n


def mass_up(
    joiner: Joiner, left: Vector, right: Vector, by_rise: list[object], failures: cython.bint
) -> Vector:
    """The mass of the parent's states. In a tree that counts events, a pair has a factor `by_rise` too.

    Without `failures`, the states that have failed are given no mass.
    """
    batch, mass = cython.address(joiner.batch), left.blank()
    larger, smaller = (left, right) if joiner.lefts == batch.larger else (right, left)
    size: cython.int = smaller.size
    if by_rise:  # the smaller child gets a copy for each rise
        copies = _sized(smaller, size * len(by_rise))
        for rise, factor in enumerate(by_rise):
            smaller.push(array("i", range(rise * size, (rise + 1) * size)), factor, copies)
        smaller = copies
    while count := joiner.advance():
        mass.grow(joiner.parent.table.count)
        for i in range(count if by_rise else 0):
            batch.smaller[i] += size * batch.rises[i]
        kept: cython.int = count if failures else 0
        for i in range(kept, count):
            batch.targets[kept] = batch.targets[i]
            batch.larger[kept], batch.smaller[kept] = batch.larger[i], batch.smaller[i]
            kept += not batch.keys[i].flags & bits.FAILED
        mass.add(larger, smaller, terms_of(batch.targets, batch.larger, batch.smaller, kept))
    return mass


def weight_up(joiner: Joiner, masses: tuple[Vector, Vector], weights: tuple[Vector, Vector]) -> Vector:
    """The weight of the sites by block, from the masses and the weights by block of both children."""
    weight = _sized(masses[0], joiner.parent.table.count * (joiner.parent.vertices + 1))
    blocks = _Blocks()
    while joiner.advance():
        for side in range(2):
            blocks.turn_to(joiner, side == 0)
            while blocks.advance():
                terms = terms_of(blocks.parent, blocks.own, blocks.other, blocks.count)
                weight.add(weights[side], masses[1 - side], terms)
    return weight


def down(
    joiner: Joiner,
    masses: tuple[Vector, Vector],
    losses: Vector | None,
    by_block: Vector | None,
    weights: tuple[Vector, Vector] | None,
    wanted: tuple[bool, bool],
) -> Any:
    """The `(losses, by_block)` of each child that is wanted, from the parent's. Either may be None.

    With `weights`, the losses of a child include the expected loss of its sibling's sites.
    """
    results: list[Any] = [None, None]
    child: States
    for side, child in enumerate((joiner.left, joiner.right)):
        if wanted[side]:
            count = child.table.count
            results[side] = (
                None if losses is None else _sized(losses, count),
                None if by_block is None else _sized(by_block, count * (child.vertices + 1)),
            )
    blocks = _Blocks()
    while joiner.advance():
        for side in range(2):
            if wanted[side]:
                _down_to(blocks, joiner, side, results[side], masses[1 - side], losses, by_block)
                if weights is not None:
                    _add_loss(blocks, joiner, 1 - side, results[side][0], weights[1 - side], by_block)
    return results


@cython.cfunc
@cython.exceptval(-1)
def _down_to(
    blocks: _Blocks,
    joiner: Joiner,
    side: cython.int,
    own: tuple[Vector, Vector],
    sibling_mass: Vector,
    losses: Vector | None,
    by_block: Vector | None,
) -> cython.int:
    blocks.turn_to(joiner, side == 0)
    if losses is not None:
        terms = terms_of(blocks.own_states, joiner.batch.targets, blocks.other_states, joiner.batch.count)
        cython.cast(Vector, own[0]).add(losses, sibling_mass, terms)
    while by_block is not None and blocks.advance():
        terms = terms_of(blocks.own, blocks.parent, blocks.other, blocks.count)
        cython.cast(Vector, own[1]).add(by_block, sibling_mass, terms)
    return 0


@cython.cfunc
@cython.exceptval(-1)
def _add_loss(
    blocks: _Blocks,
    joiner: Joiner,
    side: cython.int,
    sibling_losses: Vector,
    weight: Vector,
    by_block: Vector,
) -> cython.int:
    blocks.turn_to(joiner, side == 0)
    while blocks.advance():
        sibling_losses.add(by_block, weight, terms_of(blocks.other, blocks.parent, blocks.own, blocks.count))
    return 0
