"""The question that a command's flags put: the graph, the terminals and the library's keywords."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from symrel.analysis.description import obstacles
from symrel.cli import chances, shape
from symrel.cli.limits import Result, reading_within_limits, timed
from symrel.cli.messages import note, warn
from symrel.cli.options import Flags, is_given
from symrel.cli.reading import read_graph
from symrel.errors import InputError
from symrel.formats.names import attribute_names, vertex_names
from symrel.model.keywords import Graph, Keywords


@dataclass(frozen=True)
class Request:
    """A question, with the names by which the user knows its vertices and edges."""

    flags: Flags
    graph: Graph
    terminals: list[Hashable] | None
    shape: Keywords  # diameter, length, source, and survivors or at_least if it is asked for
    chance: Keywords  # the probabilities and the ring; empty for a question without them
    names: Mapping[Hashable, str]
    repairs: Keywords = field(default_factory=dict)  # mttr and node_mttr, for a command that uses them

    @property
    def sources(self) -> list[Hashable]:
        source = self.shape["source"]
        return source if isinstance(source, list) else [] if source is None else [source]

    @property
    def has_probabilities(self) -> bool:
        return any(keyword in self.chance for keyword in chances.KEYWORDS)

    @property
    def is_symbolic(self) -> bool:
        return self.chance.get("ring") == "symbolic"

    @property
    def keywords(self) -> dict[str, Any]:
        """The shape and the probabilities, which must be there unless the question is one without them."""
        if self.chance and not self.has_probabilities:
            columns = ", ".join(map(repr, attribute_names(self.graph)))
            raise InputError(
                "No probability is given. Give -p or -q, --mtbf with --mttr, --rate, --node-p or --risks."
                + (f" The edges have: {columns}." if columns else "")
            )
        return {**self.shape, **self.chance}

    def ask(self, function: Callable[..., Result], *passed: str, **keywords: object) -> tuple[Result, float]:
        """A public function's answer within the limits, and the seconds that it took.

        It gets the question, the flags that are `passed` as the keywords of the same names, and `keywords`.
        """
        given = self.keywords | {name: self.flags[name] for name in passed} | keywords
        return timed(self.flags, function, self.graph, self.terminals, **given)

    def with_chances(self, **chances: object) -> Self:
        return replace(self, chance={**self.chance, **chances})

    def without_chances(self) -> Self:
        return replace(self, chance={})

    def part_name(self, kind: str, part: Any) -> str:
        """The name of an "edge", a "node" or a "risk"."""
        return self.edge_name(part) if kind == "edge" else self.names[part] if kind == "node" else str(part)

    def edge_record(self, edge: Any) -> dict[str, object]:
        """An edge's ends, and which of several parallel edges it is, counted from 1."""
        u, v, *key = edge
        keys = list(self.graph[u][v]) if key else []
        parallel = keys.index(key[0]) + 1 if len(keys) > 1 else None
        return {"from": self.names[u], "to": self.names[v], "parallel": parallel}

    def edge_name(self, edge: Any) -> str:
        u, v, parallel = self.edge_record(edge).values()
        return f"{u} {'->' if self.graph.is_directed() else '--'} {v}" + (f" #{parallel}" if parallel else "")


def read_request(
    flags: Flags, separately: bool = False, extended: Callable[[Graph], Graph] = lambda graph: graph
) -> Request:
    """Read the network and check the flags against it.

    A command that answers for each terminal `separately` gets no warning that the whole can never work.
    One that adds links gives the function that makes the `extended` graph.
    """
    with reading_within_limits(flags):
        return _read(extended(read_graph(flags)), flags, separately)


def _read(graph: Graph, flags: Flags, separately: bool) -> Request:
    names = vertex_names(graph)
    terminals, source = shape.terminals_and_source(graph, flags, names)
    length = shape.read_length(graph, flags)
    asked: dict[str, Any] = {"length": length, "source": source}
    asked["diameter"] = shape.read_diameter(graph, flags, terminals, asked)
    asked |= {name: flags[name] for name in ("survivors", "at_least") if is_given(flags[name])}
    if length is None and (asked["diameter"] or 0) >= len(graph) and attribute_names(graph):
        note("-D counts hops, and no path has so many. --length names a column to count instead.")
    chance = chances.chance_keywords(graph, flags, length) if "risks" in flags else {}
    times = {keyword: chance.pop(keyword) for keyword in chances.TIMES if keyword in chance}
    for obstacle in () if separately else obstacles(graph, terminals, asked):
        warn(obstacle)
    return Request(flags, graph, terminals, asked, chance, names, times)
