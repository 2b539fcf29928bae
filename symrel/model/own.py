"""A criterion of the caller's own. It sees each state under the caller's names."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar, cast

import networkx as nx

from symrel.errors import InputError
from symrel.model.criteria import Criterion, Shape, State
from symrel.model.keywords import Graph
from symrel.model.labels import Labels

V = TypeVar("V", bound=Hashable)


@dataclass(frozen=True, eq=False)
class OwnCriterion(Criterion):
    """It takes only `works` and `is_monotone` from the caller, so it keeps no reduction."""

    criterion: Criterion
    labels: Labels
    edges: Sequence[int]  # the number among the labels of each of the problem's edges
    is_monotone: bool = False

    def __str__(self) -> str:
        return f"the criterion {type(self.criterion).__name__}"

    def works(self, state: State[V]) -> bool:
        verdict = self.criterion.works(NamedState(cast("State[int]", state), self))
        if verdict not in (True, False):
            raise InputError(f"works() of {self} returned {verdict!r}, not True or False.")
        return bool(verdict)

    def keeping(self, edges: Sequence[int]) -> Criterion:
        return replace(self, edges=[self.edges[edge] for edge in edges])

    def refusal(self, problem: Shape) -> str | None:
        if (problem.vertex_count, len(problem.edges)) == (len(self.labels.vertices), len(self.edges)):
            return None
        return f"This call rebuilds the network, so it does not take {self}."


class NamedState:
    """A `State` whose vertices have the caller's names, and which is a networkx `graph` too."""

    def __init__(self, state: State[int], own: OwnCriterion) -> None:
        self._state, self._labels = state, own.labels
        self.edges: Sequence[int] = [own.edges[edge] for edge in state.edges]
        self.terminals: Sequence[Hashable] = self._names(state.terminals)
        self.sources: Sequence[Hashable] = self._names(state.sources)

    @cached_property
    def graph(self) -> Graph:
        """The vertices and edges that work, with their attributes."""
        labels = self._labels
        kinds = (nx.MultiGraph, nx.MultiDiGraph) if labels.has_keys else (nx.Graph, nx.DiGraph)
        graph: Graph = kinds[labels.directed]()
        vertices = self._state.working(range(len(labels.vertices)))
        graph.add_nodes_from((labels.vertices[v], labels.vertex_data[v]) for v in vertices)
        edges: list[Any] = [(*labels.edges[edge], labels.edge_data[edge]) for edge in self.edges]
        graph.add_edges_from(edges)
        return graph

    def working(self, vertices: Iterable[Hashable]) -> list[Hashable]:
        return self._names(self._state.working(self._numbers(vertices)))

    def reached(self, origins: Iterable[Hashable]) -> set[Hashable]:
        return set(self._names(self._state.reached(self._numbers(origins))))

    def joins(self, terminals: Sequence[Hashable]) -> bool:
        return self._state.joins(self._numbers(terminals))

    def _names(self, vertices: Iterable[int]) -> list[Hashable]:
        return [self._labels.vertices[vertex] for vertex in vertices]

    def _numbers(self, names: Iterable[Hashable]) -> list[int]:
        return [self._labels.vertex(name, "criterion") for name in names]
