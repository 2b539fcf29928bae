"""One state of a network, and whether it works by the definition of its criterion."""

from collections.abc import Callable, Container, Iterable, Sequence
from functools import cached_property

from symrel.graphs.searches import Adjacency, adjacency, distances, reach
from symrel.model.needs import Needs
from symrel.model.problem import Problem
from symrel.rings.ring import no_check


def works(
    problem: Problem, needs: Needs, failed: Container[int], check: Callable[[], None] = no_check
) -> bool:
    """Whether the network works when exactly these parts have failed."""
    down = {v for v, parts in needs.on_vertex.items() if any(part in failed for part in parts)}
    cut = {edge for edge, risks in needs.on_edge.items() if any(risk in failed for risk in risks)}
    edges = [
        edge
        for edge, (u, v, _) in enumerate(problem.edges)
        if not (edge in failed or edge in cut or u in down or v in down)
    ]
    return problem.criterion.works(_State(problem, edges, down, check))


def joins(problem: Problem, edges: Sequence[int], check: Callable[[], None] = no_check) -> bool:
    """Whether these edges join every pair that must be joined, within the bound."""
    return _State(problem, edges, (), check).joins(problem.terminals)


class _State:
    """The `State` in which these `edges` work, and all vertices but those that are `down`."""

    def __init__(
        self, problem: Problem, edges: Sequence[int], down: Container[int], check: Callable[[], None]
    ) -> None:
        self.terminals: Sequence[int] = problem.terminals
        self.sources: Sequence[int] = problem.sources
        self.edges = edges
        self._problem, self._down, self._check = problem, down, check

    def working(self, vertices: Iterable[int]) -> list[int]:
        return [vertex for vertex in vertices if vertex not in self._down]

    def reached(self, origins: Iterable[int]) -> set[int]:
        return self._reached(self._ways, origins)

    def joins(self, terminals: Sequence[int]) -> bool:
        problem = self._problem
        if self.sources:
            return self.reached(self.sources).issuperset(terminals)
        if len(terminals) < 2:
            return True
        if problem.source is not None:
            return self.reached([problem.source]).issuperset(terminals)
        if problem.diameter is not None:
            return all(self.reached([terminal]).issuperset(terminals) for terminal in terminals)
        # Reaching is transitive, so one terminal stands for all.
        searches = [self._ways]
        if problem.directed:
            searches.append(adjacency(problem, self.edges, reverse=True, check=self._check))
        return all(self._reached(ways, terminals[:1]).issuperset(terminals) for ways in searches)

    @cached_property
    def _ways(self) -> Adjacency:
        return adjacency(self._problem, self.edges, check=self._check)

    def _reached(self, ways: Adjacency, origins: Iterable[int]) -> set[int]:
        self._check()
        limit, found = reach(self._problem), distances(ways, self.working(origins), check=self._check)
        return {vertex for vertex, distance in enumerate(found) if distance <= limit}
