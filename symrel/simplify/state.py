"""What the reductions of one instance share: the gates, the factors, and the parts still to decide."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from symrel.circuit.gates import ALWAYS, NEVER, Gates
from symrel.circuit.piece import Piece, inputs
from symrel.model.needs import Needs
from symrel.model.problem import Instance
from symrel.runtime.budget import Budget

NO_RISKS: frozenset[int] = frozenset()


class ReductionState:
    """A part that the network cannot work without becomes a *factor*, and from then on it is perfect.

    `vertices` and `risks` hold the wires of those that can still fail in the piece at hand. Risks are known
    by their numbers as parts.
    """

    def __init__(self, instance: Instance[Any], budget: Budget) -> None:
        ring, self.check = instance.ring, budget.check
        self.gates = Gates(ring, inputs(instance), budget.check)
        self.invert = ring.invert if ring.divides and not instance.provisional else None
        self.factors: list[int] = []
        self.tally: Counter[str] = Counter()
        self.hopeless = False  # whether the network is known never to work

    def turn_to(self, piece: Piece) -> None:
        """Keep the factors, and go on with the vertices and risks of this piece."""
        self.vertices = {v: wire for v, wire in piece.vertices.items() if wire != ALWAYS}
        first = piece.problem.risk_part(0)
        self.risks = {part: wire for part, wire in enumerate(piece.risks, first) if wire != ALWAYS}
        if self.risks:
            self._needs = Needs(piece.problem)

    def add_factor(self, wire: int) -> None:
        self.factors.append(wire)
        self.hopeless = self.hopeless or wire == NEVER

    def edge_risks(self, edge: int) -> frozenset[int]:
        return self.undecided(self._needs.on_edge.get(edge, ())) if self.risks else NO_RISKS

    def vertex_risks(self, vertex: int) -> frozenset[int]:
        return self.undecided(self._needs.of_vertex(vertex)) if self.risks else NO_RISKS

    def undecided(self, risks: Iterable[int]) -> frozenset[int]:
        """Those of the risks that are not yet factors."""
        return frozenset(risk for risk in risks if risk in self.risks)

    def is_perfect(self, vertex: int) -> bool:
        return vertex not in self.vertices and not self.vertex_risks(vertex)

    def require_vertex(self, vertex: int) -> None:
        if vertex in self.vertices:
            self.add_factor(self.vertices.pop(vertex))
        if self.risks:
            self.require_risks(self.vertex_risks(vertex))

    def require_risks(self, risks: Iterable[int]) -> None:
        for risk in sorted(self.undecided(risks)):
            self.add_factor(self.risks.pop(risk))
