"""States that say more than yes or no.

A *tally* is a step that decides no part. Its up arc raises a counter, and neither arc has a probability.
For each state of the real parts, just one setting of the tallies leads to WORKS, and all others to FAILS.
So the paths to WORKS are the states of the network, and each raises the counter by what is to be counted.
"""

from collections.abc import Collection, Sequence, Set
from typing import NamedTuple

from symrel.folds.diagram import FAILS, WORKS, Diagram
from symrel.frontier.specifications.partitions import CLOSED, Partition, on_frontier, with_edge, with_vertex
from symrel.frontier.specifications.specification import Failed, FrontierSpecification
from symrel.frontier.variables import VariableOrder
from symrel.model.problem import Edge


class Supplied(FrontierSpecification[Partition]):
    """A vertex's tally comes before its first edge, and guesses that the source does not reach it.

    The guesses are right just when no working edge joins a lost vertex to a supplied one, and the supplied
    ones form one block. So only these need a partition. The excuses of each vertex but the source are its
    needed parts and then its tally, and its edges need them all.
    """

    def __init__(self, order: VariableOrder) -> None:
        super().__init__(order, frozenset())
        tallies = {excuses[-1] for excuses in order.excuses.values()}
        needs = {edge: [g for g in parts if g not in tallies] for edge, parts in order.needs.items()}
        self.order = order._replace(needs=needs)  # a tally is remembered too, but blocks no edge

    def advance(self, known: Partition, step: int, added: Edge | None, failed: Failed) -> Partition | bool:
        blocks, edge = known, self.edge_at(step)
        if edge is None:
            return known
        supplied = [v for v in edge[:2] if failed.issuperset(self.order.excuses.get(v, ())[-1:])]
        for vertex in (v for v in supplied if self.first_edge[v] == step):
            if not failed.isdisjoint(self.order.excuses.get(vertex, ())[:-1]):
                return False
            blocks = with_vertex(blocks, vertex, marked=True)
        if added and supplied:
            if len(supplied) == 1:
                return False
            blocks = with_edge(blocks, *supplied)
        left = on_frontier(blocks, self.frontier(step))
        if CLOSED in left and len(blocks) > 1:
            return False
        return step == len(self.parts) - 1 or left


class Owed(NamedTuple):
    """The blocks, and for each of the tallies that come next whether it must be raised."""

    blocks: Partition = frozenset()
    tallies: tuple[bool, ...] = ()


class Components(FrontierSpecification[Owed]):
    """A vertex's tally follows its last edge. It is raised if the vertex works, and its block closes with it.

    This is the count of Sekine, Imai and Tani. The excuses of a vertex are its needed parts.
    """

    def __init__(self, order: VariableOrder) -> None:
        super().__init__(order, Owed())

    def advance(self, known: Owed, step: int, added: Edge | None, failed: Failed) -> Owed | bool:
        (blocks, owed), edge = known, self.edge_at(step)
        if owed and owed[0] == (self.parts[step] in failed):
            return False
        if edge is None:
            return step == len(self.parts) - 1 or Owed(blocks, owed[1:])
        for vertex in (v for v in edge[:2] if self.first_edge[v] == step):
            blocks = with_vertex(blocks, vertex, marked=False)
        if added:
            blocks = with_edge(blocks, edge.u, edge.v)
        staying: Set[int] = self.frontier(step)
        for vertex in sorted((v for v in edge[:2] if v not in staying), key=self.first_edge.__getitem__):
            block = next(block.vertices for block in blocks if vertex in block.vertices)
            survives = failed.isdisjoint(self.order.excuses.get(vertex, ()))
            owed += (survives and block.isdisjoint(staying),)
            staying = {*staying, vertex}
        return Owed(on_frontier(blocks, self.frontier(step)), owed)


class Guessed:
    """One site's diagram, with a tally that guesses its failure. It works where the guess is right.

    A state is a node of the diagram, and the sink that it must reach. `parts` has the tally in its place.
    """

    def __init__(self, diagram: Diagram, tally: int, parts: Collection[int]) -> None:
        self.layers = {layer.part: layer for layer in diagram.layers}
        self.parts: Sequence[int] = [part for part in parts if part == tally or part in self.layers]
        self.start: tuple[int, int | None] = diagram.root, None

    def child(self, state: tuple[int, int | None], step: int, works: bool) -> tuple[int, int | None] | bool:
        node, sink = state
        if layer := self.layers.get(self.parts[step]):
            node = (layer.up if works else layer.down)[node]
        else:
            sink = FAILS if works else WORKS
        return node == sink if sink is not None and node in (FAILS, WORKS) else (node, sink)
