"""A problem whose parts are wires: the map from a reduced network back to the user's parts."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from symrel.circuit.gates import ALWAYS, FIRST_INPUT, NEVER
from symrel.model.normal_form import normal_form
from symrel.model.problem import Instance, Problem
from symrel.rings.ring import Chance, T, no_check
from symrel.runtime.watched import watched


class Piece(NamedTuple):
    """A problem, with a wire for each edge, failing vertex and risk."""

    problem: Problem
    edges: Sequence[int]
    vertices: Mapping[int, int]
    risks: Sequence[int]

    def wire(self, part: int) -> int:
        """The wire of a part, by its number."""
        if part < len(self.edges):
            return self.edges[part]
        vertex = part - len(self.edges)
        if vertex < self.problem.vertex_count:
            return self.vertices.get(vertex, ALWAYS)
        return self.risks[vertex - self.problem.vertex_count]

    def keeping(self, edges: Sequence[int]) -> "Piece":
        """The piece with only these edges."""
        if len(edges) == len(self.edges):
            return self
        return Piece(self.problem.keeping(edges), [self.edges[e] for e in edges], self.vertices, self.risks)

    def instance(self, values: Sequence[Chance[T]], whole: Instance[T]) -> Instance[T]:
        """The piece with the values on its wires, in the ring of the whole."""
        return Instance(
            self.problem,
            whole.ring,
            [values[wire] for wire in self.edges],
            {v: values[wire] for v, wire in self.vertices.items()},
            [values[wire] for wire in self.risks],
            whole.provisional,
        )


def inputs(instance: Instance[T]) -> list[Chance[T]]:
    """The values of a circuit's inputs: a chance for every part, in the order of their numbers."""
    vertices = [instance.ring.certain] * instance.problem.vertex_count
    for vertex, chance in instance.vertices.items():
        vertices[vertex] = chance
    return [*instance.edges, *vertices, *instance.risks]


def whole_piece(instance: Instance[T], *, check: Callable[[], None] = no_check) -> Piece:
    """An instance in its normal form. A part that surely works, or surely fails, has a constant wire."""
    problem, form = instance.problem, normal_form(instance.problem)
    values, constants = inputs(instance), {}
    for key, chance in watched(dict(zip(map(id, values), values, strict=True)).items(), check):
        if instance.is_perfect(chance):
            constants[key] = ALWAYS
        elif instance.is_dead(chance):
            constants[key] = NEVER
    wires = list(map(constants.get, map(id, values), range(FIRST_INPUT, FIRST_INPUT + len(values))))
    normal, edges = form.problem, len(problem.edges)
    return Piece(
        normal,
        wires[:edges],
        {v: wires[edges + v] for v in sorted(normal.failing)},
        [wires[form.original_part(normal.risk_part(risk))] for risk in range(len(normal.risks))],
    )
