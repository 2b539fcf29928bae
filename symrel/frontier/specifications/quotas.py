"""States that ask whether k of the T terminals lie in one component, without a bound or arcs.

They are the blocks of partitions.py, each with a *weight*: the terminals in its component so far. A failed
vertex has no working edge, so it stays alone. A source weighs so much that only its block can win. To keep
the states few, weights are capped by whichever of k and T − k + 1 is smaller.

*Counting losses.* A block that closes is lost, and the *slack* is the least further loss that fails the
network. It works as soon as all but the heaviest block, with the terminals still to enter, weigh less than
the slack. A block that weighs as much as the slack may not be lost, and nothing else matters about it.

*Counting gains.* The network works as soon as one block reaches the *goal*, which is k and the source's
weight. A block without the source is worth no more than what the source's block still needs.
"""

from collections.abc import Collection
from math import inf
from typing import NamedTuple

from symrel.frontier.specifications.specification import Failed, FrontierSpecification
from symrel.frontier.variables import VariableOrder
from symrel.model.problem import Edge

Blocks = dict[frozenset[int], float]  # the weight of each


class Weighed(NamedTuple):
    blocks: frozenset[tuple[frozenset[int], float]]
    slack: float  # it changes only where losses are counted


class Quotas(FrontierSpecification[Weighed]):
    """Whether `quota` of the terminals lie in one component: in the source's, unless that is None.

    The source is no terminal. Without one the quota is at least 2, so a failed terminal never meets it.
    """

    def __init__(
        self, order: VariableOrder, terminals: Collection[int], source: int | None, quota: int
    ) -> None:
        fatal_loss = len(terminals) - quota + 1
        super().__init__(order, Weighed(frozenset(), fatal_loss))
        self.quota, self.counts_losses, self.source_weight = quota, fatal_loss <= quota, 0
        self.weights = dict.fromkeys(terminals, 1)
        if source is not None:
            self.source_weight = self.weights[source] = fatal_loss if self.counts_losses else 2 * quota + 1

    def advance(self, known: Weighed, step: int, added: Edge | None, failed: Failed) -> Weighed | bool:
        blocks: Blocks = dict(known.blocks)
        for vertex in (v for v, first in self.first_edge.items() if first == step):
            blocks[frozenset({vertex})] = self.weights.get(vertex, 0)
        if added:
            met = [block for block in blocks if added.u in block or added.v in block]
            weight = sum(map(blocks.pop, met))
            blocks[frozenset().union(*met)] = weight

        frontier, weights = self.frontier(step), sorted(blocks.values())
        staying = {block & frontier: weight for block, weight in blocks.items() if block & frontier}
        closed = sum(weight for block, weight in blocks.items() if not block & frontier)
        awaited = sum(weight for v, weight in self.weights.items() if self.first_edge[v] > step)
        if self.counts_losses:
            if sum(weights[:-1]) + awaited < known.slack:
                return True
            slack = known.slack - closed
            capped = ((block, weight if weight < slack else inf) for block, weight in staying.items())
            return slack > 0 and Weighed(frozenset(capped), slack)

        goal, heaviest = self.quota + self.source_weight, max(weights, default=0)
        if heaviest >= goal:
            return True
        if sum(staying.values()) + awaited < goal or 0 < self.source_weight <= closed:
            return False
        need = min(self.quota, goal - heaviest)
        capped = ((block, min(w, need) if w < self.source_weight else w) for block, w in staying.items())
        return Weighed(frozenset(capped), known.slack)
