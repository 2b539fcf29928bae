"""The partitions of `partitions.py` where only vertices fail, so that a step can decide a whole vertex.

A state has only the frontier vertices that work. It also forgets an *idle* one: a member x of an unmarked
block, if each undecided neighbour of x is equal or adjacent to each undecided neighbour of the block. A later
path that entered or left the block at x can take that edge instead, so the same terminals end up joined. On
a square lattice this removes every block of one or two neighbouring sites.
"""

from collections.abc import Sequence

from symrel.frontier.specifications import partitions
from symrel.frontier.specifications.partitions import CLOSED, Block, Partition
from symrel.frontier.vertices import VertexGraph, shortcuts, steps


class VertexPartitions:
    """Whether some terminal works, and those that work are connected."""

    def __init__(self, graph: VertexGraph, vertices: Sequence[int]) -> None:
        self.graph, self.parts = graph, vertices
        self.start: Partition = frozenset()
        self.steps = [(step, shortcuts(graph, step)) for step in steps(graph, vertices)]
        entering = enumerate(step.entering for step, _ in self.steps)
        self.all_entered = max(i for i, new in entering for vertex, _ in new if vertex in graph.terminals)

    def child(self, state: Partition, step: int, works: bool) -> Partition | bool:
        (vertex, entering, met, frontier, staying, _), bypassed = self.steps[step]
        for new, _ in entering:
            if new != vertex or works:
                state = partitions.with_vertex(state, new, new in self.graph.terminals)
        for neighbour in met if works else ():
            state = partitions.with_edge(state, vertex, neighbour)

        marks = sum(block.marked for block in state)
        if step >= self.all_entered and marks == 1:
            return True
        state = partitions.on_frontier(state, set(frontier[:staying]))
        if step == len(self.steps) - 1:
            return False
        if CLOSED in state:
            return marks == 1 and max(self.graph.terminals) >= 0 and frozenset({CLOSED})

        needed = set()
        for block in state:
            ranks = [rank for rank, member in enumerate(frontier) if member in block.vertices]
            kept = [i for i in ranks if block.marked or not all(bypassed[i][j] for j in ranks)]
            if kept:  # the kernel names a block by its first member, which therefore goes last
                needed.add(Block(frozenset(frontier[i] for i in (ranks[0], *kept)), block.marked))
        return frozenset(needed)
