# cython: language_level=3, infer_types=True, cdivision=True, binding=False, auto_pickle=False
"""The compiled form of frontier/specifications/quotas.py: which vertices are joined, and to how much weight.

label[x]    the rank of the head of x's block, as in `Blocks`
weight[x]   the weight of x's block
slack       where losses are counted: the least further loss that fails the network
"""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.symrel.kernel.buffer import Integers
from cython.cimports.symrel.kernel.sweep.frontier import LINK
from cython.cimports.symrel.kernel.sweep.nodes import SINKS
from cython.cimports.symrel.kernel.sweep.program import SPARE, ZERO

if cython.compiled:
    from cython.cimports.symrel.kernel.sweep.frontier import Blocks
    from cython.cimports.symrel.kernel.sweep.nodes import Nodes
else:
    from symrel.kernel.sweep.frontier import Blocks
    from symrel.kernel.sweep.nodes import Nodes

TEMPORARIES = cython.declare(cython.int, 5)


@cython.final
@cython.cclass
class Quotas(Blocks):
    """Whether `quota` of the terminals lie in one component: in the source's, unless that is None."""

    slack: cython.int
    weights: cython.int
    quota: cython.int
    fatal_loss: cython.int
    counts_losses: cython.bint
    source_weight: cython.int
    awaited: cython.int  # the weight that has not entered yet

    def __init__(
        self, order: Any, terminals: Sequence[int], source: int | None, quota: int, budget: Any
    ) -> None:
        self.quota, self.fatal_loss = quota, len(terminals) - quota + 1
        self.counts_losses = self.fatal_loss <= quota
        weights = dict.fromkeys(terminals, 1)
        if source is not None:
            self.source_weight = weights[source] = self.fatal_loss if self.counts_losses else 2 * quota + 1
        self.awaited = len(terminals) + self.source_weight
        Blocks.__init__(self, order, weights, False, budget)
        self.slack = self.first_own + TEMPORARIES
        self.labels = self.slack + 1
        self.weights = self.labels + self.slots
        heaviest = self.fatal_loss + 1 if self.counts_losses else quota + self.source_weight
        self.size_up(max(self.slots, heaviest), self.weights + self.slots)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def enter(self, rank: cython.int) -> cython.int:
        slot = self.frontier[rank]
        self.awaited -= self.role[slot]
        self.store(self.weights + slot, self.constant(self.role[slot]))
        return Blocks.enter(self, rank)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def prepare(self, step: cython.int) -> cython.int:
        if self.counts_losses and not step:
            self.store(self.slack, self.constant(self.fatal_loss))
        return Blocks.prepare(self, step)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def join(self) -> cython.int:
        """If the two ends' blocks differ, the joined block has the sum of their weights."""
        u, v, total = self.now.u, self.now.v, self.first_own + 3
        self.store(total, self.plus(self.weights + u, self.weights + v))
        merges = self.both(self.negation(self.equals(self.labels + u, self.labels + v)), LINK)
        self.store(total, self.only_if(merges, total))
        return Blocks.join(self)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def share(self, slot: cython.int, is_member: cython.int) -> cython.int:
        weight = self.weights + slot
        gain = self.shortfall(self.where(is_member, weight), self.first_own + 3)
        return self.store(weight, self.plus(gain, weight))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def settle(self) -> cython.int:
        heaviest, others, closed, own = self.first_own, self.first_own + 1, self.first_own + 2, SPARE
        self.store(closed, self.store(others, self.store(heaviest, ZERO)))
        for rank in range(self.size):  # each block is weighed at its head
            self.store(own, self.weight_at(rank))
            self.store(others, self.plus(self.minimum(own, heaviest), others))
            self.store(heaviest, self.plus(self.shortfall(heaviest, own), heaviest))
            if rank >= self.staying:
                self.store(closed, self.plus(own, closed))
        if self.counts_losses:
            self.settle_losses(others, closed)
        else:
            self.settle_gains(heaviest, closed)
        return self.pack_labels()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def settle_losses(self, others: cython.int, closed: cython.int) -> cython.int:
        """The blocks that close are lost. A weight that the slack cannot take becomes NEVER."""
        slack, hopes = self.first_own + 3, self.first_own + 4
        self.store(slack, self.shortfall(closed, self.slack))
        self.store(hopes, self.is_below(ZERO, slack))
        self.store(SPARE, self.plus(self.constant(min(self.awaited, self.fatal_loss)), others))
        self.pack_verdict(self.is_below(SPARE, self.slack), hopes)
        self.pack(self.slack, slack, 0, self.fatal_loss + 1)
        for rank in range(self.staying):
            weight = self.weights + self.frontier[rank]
            self.pack(weight, self.where_sum_is_below(weight, ZERO, slack), 0, self.fatal_loss)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def settle_gains(self, heaviest: cython.int, closed: cython.int) -> cython.int:
        """The heaviest block must reach the goal. No other weighs more than the source's still needs."""
        goal: cython.int = self.quota + self.source_weight
        open_weight, limit, hopes = self.first_own + 1, self.first_own + 3, self.first_own + 4
        self.store(open_weight, self.constant(min(self.awaited, goal)))
        for rank in range(self.staying):
            self.store(open_weight, self.plus(self.weight_at(rank), open_weight))
        self.store(limit, self.constant(goal - 1))
        self.store(hopes, self.is_below(limit, open_weight))
        if self.source_weight:
            self.store(SPARE, self.constant(self.source_weight))
            self.store(hopes, self.both(self.is_below(closed, SPARE), hopes))
        self.pack_verdict(self.is_below(limit, heaviest), hopes)
        need, least_supplied = limit, hopes
        self.store(SPARE, self.constant(goal))
        self.store(need, self.shortfall(heaviest, SPARE))
        self.store(need, self.minimum(self.constant(self.quota), need))
        self.store(least_supplied, self.constant(self.source_weight))
        for rank in range(self.staying):
            weight = self.weights + self.frontier[rank]
            capped = weight
            if self.source_weight:
                capped = self.minimum(self.where(self.is_below(weight, least_supplied), need), weight)
            self.pack(weight, capped, 0, goal)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def weight_at(self, rank: cython.int) -> cython.int:
        """The weight of the block that this rank heads, or 0."""
        return self.only_if(self.heads(rank), self.weights + self.frontier[rank])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def only_if(self, truth: cython.int, column: cython.int) -> cython.int:
        """The column where the truth holds, and 0 elsewhere."""
        return self.shortfall(truth, column)


def negation(nodes: Nodes) -> Nodes:
    """The diagram that works exactly when this one fails."""
    result: Nodes = Nodes(nodes.layers, nodes.budget)
    result.root = nodes.root ^ (nodes.root < SINKS)
    for level in range(nodes.count):
        size = nodes.levels[level].size
        result.open_level(level, size - SINKS)
        old = cython.cast(Integers, nodes.levels[level].arcs.data)
        new = cython.cast(Integers, result.levels[level].arcs.data)
        for arc in range(2 * SINKS, 2 * size):
            new[arc] = old[arc] ^ (old[arc] < SINKS)
    return result
