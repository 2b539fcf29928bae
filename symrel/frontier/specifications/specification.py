"""What a kind of state must say, and the breadth-first construction that makes a decision diagram of it.

A state holds all that the future needs to know about the parts decided so far. So equal states of a layer
have equal futures, and become one node.

Most states lie on the *frontier*: the vertices that have both a decided and an undecided edge. An edge
*needs* some failing vertices and risks. A state remembers a failed one until the last edge that needs it.
"""

from abc import ABC, abstractmethod
from array import array
from collections.abc import Hashable, Sequence
from typing import Generic, Protocol, TypeVar

from symrel.folds.diagram import FAILS, WORKS, Diagram, Layer
from symrel.frontier.variables import VariableOrder
from symrel.model.problem import Edge
from symrel.runtime.budget import Budget

State = TypeVar("State", bound=Hashable)
Failed = frozenset[int]


class Specification(Protocol[State]):
    """The states of one sweep. Step i decides `parts[i]`."""

    parts: Sequence[int]

    @property
    def start(self) -> State | bool:
        """The state before the first step, or the verdict if no part can change it."""

    def child(self, state: State, step: int, works: bool) -> State | bool:
        """The state after a step, or the verdict if the other parts cannot change it.

        After the last step it is always a verdict: True if the network works.
        """


def unfold(specification: Specification[State], budget: Budget) -> Diagram:
    """The diagram with a node for each state that can occur. It is not reduced."""
    if isinstance(specification.start, bool):
        return Diagram((), WORKS if specification.start else FAILS)
    layers = []
    states = [specification.start]
    for step, part in enumerate(specification.parts):
        nodes: dict[State | bool, int] = {False: FAILS, True: WORKS}
        layer = Layer(part, array("i", [FAILS, WORKS]), array("i", [FAILS, WORKS]))
        for state in states:
            for works, arcs in ((False, layer.down), (True, layer.up)):
                arcs.append(nodes.setdefault(specification.child(state, step, works), len(nodes)))
            budget.check()
        layers.append(layer)
        states = [state for state in nodes if not isinstance(state, bool)]
    return Diagram(tuple(layers), WORKS + 1)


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
