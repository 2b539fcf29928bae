"""The parts that an edge or a vertex needs in order to work."""

from collections.abc import Container

from symrel.model.problem import Problem


class Needs:
    """The risks and failing vertices that each edge and vertex needs, by their numbers as parts.

    An edge works if its own part and all those do. The `ignored` parts are taken never to fail.
    """

    def __init__(self, problem: Problem, ignored: Container[int] = frozenset()) -> None:
        self._edges = problem.edges
        self.on_edge: dict[int, list[int]] = {}  # the risks that list the edge itself
        self.on_vertex: dict[int, list[int]] = {}  # the risks that list the vertex, then its own part
        for risk, members in enumerate(problem.risks):
            if (part := problem.risk_part(risk)) not in ignored:
                for edge in members.edges:
                    self.on_edge.setdefault(edge, []).append(part)
                for vertex in members.vertices:
                    self.on_vertex.setdefault(vertex, []).append(part)
        for vertex in sorted(problem.failing):
            if (part := problem.vertex_part(vertex)) not in ignored:
                self.on_vertex.setdefault(vertex, []).append(part)

    def __bool__(self) -> bool:
        return bool(self.on_edge or self.on_vertex)

    def of_vertex(self, vertex: int) -> list[int]:
        """The parts without which a vertex does not work."""
        return self.on_vertex.get(vertex, [])

    def of_edge(self, edge: int) -> list[int]:
        """The parts, other than itself, without which an edge does not work: its risks and its ends'."""
        u, v, _ = self._edges[edge]
        return list(dict.fromkeys([*self.on_edge.get(edge, ()), *self.of_vertex(u), *self.of_vertex(v)]))
