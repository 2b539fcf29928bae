"""States without a diameter bound, in an undirected graph: which frontier vertices are joined.

The working edges so far split the frontier into *blocks*. A block is *marked* if it is joined to a working
terminal. A block whose last vertex leaves the frontier is *closed*: nothing can be joined to it any more.

The terminals are connected just when all marks end up in one block. So the network fails when a marked
block closes beside another, and works when all terminals have entered and one block is marked. Where a
failed terminal is excused, a marked block may also close early, if every later terminal then fails.
"""

from collections.abc import Collection, Hashable, Set
from typing import NamedTuple

from symrel.frontier.specifications.specification import Failed, FrontierSpecification
from symrel.frontier.variables import VariableOrder
from symrel.model.problem import Edge


class Block(NamedTuple):
    vertices: frozenset[Hashable]
    marked: bool


Partition = frozenset[Block]
CLOSED = Block(frozenset(), marked=True)


def with_vertex(blocks: Partition, vertex: Hashable, marked: bool) -> Partition:
    """A vertex enters the frontier as a block of its own."""
    return blocks | {Block(frozenset({vertex}), marked)}


def with_edge(blocks: Partition, u: Hashable, v: Hashable) -> Partition:
    """A working edge merges the blocks of its ends."""
    met = {block for block in blocks if u in block.vertices or v in block.vertices}
    vertices = frozenset(vertex for block in met for vertex in block.vertices)
    return blocks - met | {Block(vertices, any(block.marked for block in met))}


def on_frontier(blocks: Partition, frontier: Set[Hashable]) -> Partition:
    """The other vertices are forgotten, and so is a closed block without a mark."""
    left = (Block(block.vertices & frontier, block.marked) for block in blocks)
    return frozenset(block for block in left if block.vertices or block.marked)


class Partitions(FrontierSpecification[Partition]):
    """Whether the terminals that work are connected. `vacuous` is the verdict if none of them works."""

    def __init__(self, order: VariableOrder, terminals: Collection[int], vacuous: bool = False) -> None:
        super().__init__(order, frozenset())
        self.terminals, self.vacuous = frozenset(terminals), vacuous
        self.all_entered = max(self.first_edge[terminal] for terminal in terminals)

    def advance(self, known: Partition, step: int, added: Edge | None, failed: Failed) -> Partition | bool:
        blocks, frontier = known, self.frontier(step)
        for vertex in (v for v, first in self.first_edge.items() if first == step):
            survives = failed.isdisjoint(self.order.excuses.get(vertex, ()))
            blocks = with_vertex(blocks, vertex, vertex in self.terminals and survives)
        if added:
            blocks = with_edge(blocks, added.u, added.v)

        marks = sum(block.marked for block in blocks)
        if step >= self.all_entered and (marks == 1 or (marks == 0 and self.vacuous)):
            return True
        blocks = on_frontier(blocks, frontier)
        if CLOSED not in blocks:
            return blocks
        if marks > 1 or not self.order.excuses:
            return False
        # Only the failure of all later terminals matters now, so the other blocks are forgotten.
        return frozenset({CLOSED, *(Block(frozenset({vertex}), False) for vertex in frontier)})
