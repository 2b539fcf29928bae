"""The whole circuit: evaluated in a ring, differentiated, or stored for other values."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, NamedTuple

from symrel.circuit.effects import Effect, Sensitivity
from symrel.circuit.gates import FIRST_INPUT, Gate, Gates, backward
from symrel.circuit.piece import Piece, inputs
from symrel.circuit.procedure import Procedure
from symrel.model.problem import Instance
from symrel.rings.ring import Chance, T, all_of
from symrel.runtime.budget import Budget


class Leaf(NamedTuple):
    """An independent piece of the network, the method that answers it, and why that was chosen."""

    piece: Piece
    method: str
    reason: str
    procedure: Procedure


class Wired(NamedTuple, Generic[T]):
    """An instance, the value on every wire that follows from it, and the instance at each leaf."""

    instance: Instance[T]
    wires: Sequence[Chance[T]]
    leaves: Sequence[Instance[T]]


@dataclass(frozen=True)
class Circuit:
    """The network works when the wire `factor` and all the leaves do. `notes` say what the reductions did.

    It answers the instance that it was planned for. Once `stored`, it takes any values for the same problem.
    """

    gates: Sequence[Gate]
    factor: int
    leaves: Sequence[Leaf]
    notes: tuple[str, ...]
    planned: Wired[Any] | None

    @property
    def seconds(self) -> float:
        return sum(leaf.procedure.seconds for leaf in self.leaves)

    def evaluate(self, instance: Instance[T], budget: Budget) -> Chance[T]:
        """The reliability and the unreliability."""
        _, wires, pieces = self._values(instance, budget)
        outcomes = [leaf.procedure.evaluate(x, budget) for leaf, x in zip(self.leaves, pieces, strict=True)]
        return instance.ring.settled(all_of(instance.ring, [wires[self.factor], *outcomes], budget.check))

    def differentiate(self, instance: Instance[T], budget: Budget) -> Sensitivity[T]:
        """The effect of each part of the instance: one pass at each leaf, and one back through the gates."""
        ring, (_, wires, pieces) = instance.ring, self._values(instance, budget)
        found = [leaf.procedure.differentiate(x, budget) for leaf, x in zip(self.leaves, pieces, strict=True)]
        top = Gates(ring, [wires[self.factor], *(one.outcome for one in found)], budget.check)
        root = top.all_of(range(FIRST_INPUT, len(top.values)))
        on_top = backward(top.gates, top.values, {root: Effect(ring.one, ring.zero)}, budget.check)
        effects = {self.factor: on_top[0]}
        for i, (leaf, inside) in enumerate(zip(self.leaves, found, strict=True), 1):
            for part, effect in inside.effects.items():
                budget.check()
                effects[leaf.piece.wire(part)] = on_top[i].through(effect)
        outcome = ring.settled(top.values[root])
        return Sensitivity(outcome, backward(self.gates, wires, effects, budget.check))

    def stored(self, budget: Budget) -> "Circuit":
        """The circuit with its diagrams built, and without its values. It must be planned for reuse."""
        leaves = []
        for leaf in self.leaves:
            procedure = leaf.procedure.stored(budget)
            assert procedure is not None
            leaves.append(leaf._replace(procedure=procedure))
        return replace(self, leaves=leaves, planned=None)

    def _values(self, instance: Instance[T], budget: Budget) -> Wired[T]:
        if self.planned is not None:
            return self.planned
        gates = Gates(instance.ring, inputs(instance), budget.check)
        for gate in self.gates:
            gates.add(gate)
        wires = gates.values
        return Wired(instance, wires, [leaf.piece.instance(wires, instance) for leaf in self.leaves])
