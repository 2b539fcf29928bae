"""What a kind of state must say, and the breadth-first construction that makes a decision diagram of it.

A state holds all that the future needs to know about the parts decided so far. So equal states of a layer
have equal futures, and become one node.
"""

from array import array
from collections.abc import Hashable, Sequence
from typing import Protocol, TypeVar

from symrel.folds.diagram import FAILS, WORKS, Diagram, Layer
from symrel.runtime.budget import Budget

State = TypeVar("State", bound=Hashable)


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
