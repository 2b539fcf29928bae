"""What all states on a frontier share: the frontier itself, and the needed parts that have failed.

The *frontier* after a step is the vertices that have both a decided and an undecided edge. An edge *needs*
some failing vertices and risks. A state remembers a failed one until the last edge that needs it is decided.
"""

from abc import ABC, abstractmethod
from typing import Generic

from symrel.frontier.specifications.specification import State
from symrel.frontier.variables import VariableOrder
from symrel.model.problem import Edge

Failed = frozenset[int]


class FrontierSpecification(ABC, Generic[State]):
    """A specification whose states are pairs: what is known about the frontier, and the failed parts."""

    def __init__(self, order: VariableOrder, nothing_known: State) -> None:
        self.order, self.parts = order, order.parts
        self.start: tuple[State, Failed] = nothing_known, frozenset()
        self.first_edge: dict[int, int] = {}  # the step of each vertex's first edge
        self.last_edge: dict[int, int] = {}
        self.last_use: dict[int, int] = {}  # the step of each needed part's last edge
        for step, part in enumerate(self.parts):
            if edge := self.edge_at(step):
                for vertex in (edge.u, edge.v):
                    self.first_edge.setdefault(vertex, step)
                    self.last_edge[vertex] = step
                self.last_use.update(dict.fromkeys(order.needs.get(part, ()), step))

    def edge_at(self, step: int) -> Edge | None:
        """The edge that a step decides; None if it decides a needed part."""
        part = self.parts[step]
        return self.order.edges[part] if part < len(self.order.edges) else None

    def frontier(self, step: int) -> set[int]:
        """The frontier after a step."""
        return {v for v, first in self.first_edge.items() if first <= step < self.last_edge[v]}

    def child(self, state: tuple[State, Failed], step: int, works: bool) -> tuple[State, Failed] | bool:
        known, failed = state
        part, edge = self.parts[step], self.edge_at(step)
        works = works or part in self.order.perfect
        if edge is None and not works:
            failed |= {part}
        usable = works and failed.isdisjoint(self.order.needs.get(part, ()))
        after = self.advance(known, step, edge if usable else None, failed)
        if isinstance(after, bool):
            return after
        if step == len(self.parts) - 1:
            return False
        return after, frozenset(need for need in failed if self.last_use.get(need, step) > step)

    @abstractmethod
    def advance(self, known: State, step: int, added: Edge | None, failed: Failed) -> State | bool:
        """What is known after a step, or the verdict. `added` is the step's edge if that works."""
