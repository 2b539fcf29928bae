"""What the reductions of one instance share, and a graph that they change in place."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from symrel.circuit.gates import ALWAYS, NEVER, Gates
from symrel.circuit.piece import Piece, inputs
from symrel.model.needs import Needs
from symrel.model.problem import Edge, Instance, Members, Problem
from symrel.rings.ring import Chance
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched

NO_RISKS: frozenset[int] = frozenset()
PARALLEL = "parallel reduction"


class ReductionState:
    """A part that the network cannot work without becomes a *factor*, and from then on it is perfect.

    `vertices` and `risks` hold the wires of those that can still fail in the piece at hand. Risks are known
    by their numbers as parts.
    """

    def __init__(self, instance: Instance[Any], budget: Budget) -> None:
        ring, self.budget, self.check = instance.ring, budget, budget.check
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


@dataclass(eq=False, slots=True)
class MergedEdge:
    """An edge, or what several have become. It works if its wire and all its risks do."""

    u: int
    v: int
    length: int
    parallels: list[int]
    risks: frozenset[int]
    state: ReductionState

    @property
    def wire(self) -> int:
        """Parallels wait to be merged together, since one by one exact numbers take quadratic time."""
        if len(self.parallels) > 1:
            self.parallels = [self.state.gates.any_of(self.parallels)]
        return self.parallels[0]

    @property
    def chance(self) -> Chance[Any]:
        return self.state.gates.values[self.wire]

    def beyond(self, end: int) -> int:
        return self.v if end == self.u else self.u


class Network:
    """Some edges of a piece, with terminals of their own.

    It takes no loop and no link longer than the bound. Without a bound every length is 1. With `merging`,
    parallel links of one length and under the same risks become one as they arrive. If the problem has a
    source, the first of `terminals` takes its place.
    """

    def __init__(
        self,
        piece: Piece,
        edges: Iterable[int],
        terminals: Sequence[int],
        state: ReductionState,
        merging: bool = True,
    ) -> None:
        problem = piece.problem
        self.state, self.directed, self.diameter = state, problem.directed, problem.diameter
        # Plain connection is symmetric, so there a source is a terminal like any other.
        self.classical = problem.is_classical
        self.source = None if problem.source is None or self.classical else terminals[0]
        self.terminals = dict.fromkeys(terminals)
        self.links: dict[MergedEdge, None] = {}
        self.at: dict[int, dict[MergedEdge, None]] = {t: {} for t in terminals}
        self._merging = merging
        self._by_key: dict[tuple[int, int, int, frozenset[int]], MergedEdge] = {}
        for edge in watched(edges, state.check):
            u, v, length = problem.edges[edge]
            self.add(u, v, length, piece.edges[edge], state.edge_risks(edge))

    def add(self, u: int, v: int, length: int, wire: int, risks: frozenset[int] = NO_RISKS) -> None:
        if self.diameter is None:
            length = 1
        elif length > self.diameter:
            return
        if u == v:
            return
        if u > v and not self.directed:
            u, v = v, u
        key = u, v, length, risks
        if self._merging and (twin := self._by_key.get(key)):
            twin.parallels.append(wire)
            self.state.tally[PARALLEL] += 1
            return
        link = self._by_key[key] = MergedEdge(u, v, length, [wire], risks, self.state)
        self.links[link] = self.at.setdefault(u, {})[link] = self.at.setdefault(v, {})[link] = None

    def remove(self, link: MergedEdge) -> None:
        del self.links[link], self.at[link.u][link], self.at[link.v][link]
        self._by_key.pop((link.u, link.v, link.length, link.risks), None)

    def plain_link(self, u: int, v: int) -> MergedEdge | None:
        """The link from u to v that is under no risk, in a network without a bound."""
        return self._by_key.get((u, v, 1, NO_RISKS))

    def vertices(self) -> list[int]:
        """The vertices that are left, in the order that `piece` numbers them."""
        return sorted(v for v, links in self.at.items() if links or v in self.terminals)

    def piece(self) -> Piece:
        """What is left, on vertices numbered from 0."""
        state = self.state
        number = {v: i for i, v in enumerate(self.vertices())}
        first = [] if self.source is None else [self.source]
        terminals = tuple(number[t] for t in dict.fromkeys([*first, *self.terminals]))
        failing = {i: state.vertices[v] for v, i in number.items() if v in state.vertices}
        risks = self._members(number) if state.risks else {}
        problem = Problem(
            len(number),
            tuple([Edge(number[link.u], number[link.v], link.length) for link in self.links]),
            terminals,
            self.diameter,
            self.directed,
            terminals[0] if first and (self.directed or len(terminals) > 2) else None,
            frozenset(failing),
            tuple(risks.values()),
        )
        wires = [link.wire for link in self.links]
        return Piece(problem, wires, failing, [state.risks[risk] for risk in risks])

    def _members(self, number: dict[int, int]) -> dict[int, Members]:
        members: dict[int, tuple[list[int], list[int]]] = {}
        for i, link in enumerate(self.links):
            for risk in self.state.undecided(link.risks):
                members.setdefault(risk, ([], []))[0].append(i)
        for v, i in number.items():
            for risk in self.state.vertex_risks(v):
                members.setdefault(risk, ([], []))[1].append(i)
        return {risk: Members(*map(frozenset, members[risk])) for risk in sorted(members)}
