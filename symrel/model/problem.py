"""A reliability question on integers, validated once and never changed.

A `Problem` is the structure: which states of the network work. An `Instance` adds the probabilities,
in a ring. The things that can fail are its *parts*, numbered edges first, then vertices, then risks.
"""

import itertools
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import itemgetter
from typing import Generic, NamedTuple

from symrel.model.criteria import JOINED, Criterion
from symrel.rings.ring import Arithmetic, Chance, T


class Edge(NamedTuple):
    """An edge, or an arc from u to v. It may be a loop, or parallel to another."""

    u: int
    v: int
    length: int = 1


class Members(NamedTuple):
    """What fails along with a shared risk."""

    edges: frozenset[int]
    vertices: frozenset[int]


@dataclass(frozen=True)
class Problem:
    """A network and its `criterion` of success, which speaks of `sources` or else of `pairs()`."""

    vertex_count: int
    edges: tuple[Edge, ...]
    terminals: tuple[int, ...]  # distinct; `source` is among them, and `sources` need not be
    diameter: int | None = None
    directed: bool = False
    source: int | None = None  # with it, only the pairs from it count
    failing: frozenset[int] = frozenset()  # the vertices with a probability of their own
    risks: tuple[Members, ...] = ()
    criterion: Criterion = JOINED
    sources: tuple[int, ...] = ()  # the terminals are reached from these, and not from each other

    def pairs(self) -> Iterator[tuple[int, int]]:
        """The (from, to) pairs that must be joined."""
        assert not self.sources, "a problem with sources has no pairs"
        if self.source is not None:
            return ((self.source, t) for t in self.terminals if t != self.source)
        choose = itertools.permutations if self.directed else itertools.combinations
        return choose(self.terminals, 2)

    @property
    def pair_count(self) -> int:
        k = len(self.terminals)
        if self.source is not None:
            return k - 1
        return k * (k - 1) // (1 if self.directed else 2)

    @property
    def is_classical(self) -> bool:
        """Whether only connectedness matters, since there are no arcs and no diameter."""
        return self.diameter is None and not self.directed

    @property
    def counts_hops(self) -> bool:
        """Whether every edge has length 1."""
        return all(edge.length == 1 for edge in self.edges)

    @cached_property
    def binding_diameter(self) -> int | None:
        """The diameter, or None if no path can exceed it, since not even the longest spanning forest does."""
        if (room := self.diameter) is None:
            return None
        leader = list(range(self.vertex_count))
        for u, v, length in sorted(self.edges, key=itemgetter(2), reverse=True):
            while u != leader[u]:
                leader[u] = u = leader[leader[u]]
            while v != leader[v]:
                leader[v] = v = leader[leader[v]]
            if u != v:
                leader[u] = v
                if (room := room - length) < 0:
                    return self.diameter
        return None

    def parts(self) -> list[int]:
        """The parts that have a probability."""
        vertices = map(self.vertex_part, sorted(self.failing))
        return [*range(len(self.edges)), *vertices, *map(self.risk_part, range(len(self.risks)))]

    @property
    def part_count(self) -> int:
        return len(self.edges) + self.vertex_count + len(self.risks)

    def vertex_part(self, vertex: int) -> int:
        return len(self.edges) + vertex

    def risk_part(self, risk: int) -> int:
        return len(self.edges) + self.vertex_count + risk

    def keeping(self, edges: Sequence[int]) -> "Problem":
        """The problem with only these edges, numbered in the order given. All else keeps its number."""
        place = {edge: i for i, edge in enumerate(edges)} if self.risks else {}
        risks = tuple(
            Members(frozenset(place[e] for e in risk.edges if e in place), risk.vertices)
            for risk in self.risks
        )
        kept = tuple(self.edges[edge] for edge in edges)
        return replace(self, edges=kept, risks=risks, criterion=self.criterion.keeping(edges))


@dataclass(frozen=True)
class Instance(Generic[T]):
    """A problem with a chance for each edge, failing vertex and risk.

    `provisional` values will be varied, by differentiation or by reuse. A plan must then not rely on a value
    being 0 or 1, except for the very objects `ring.certain` and `ring.impossible`.
    """

    problem: Problem
    ring: Arithmetic[T]
    edges: Sequence[Chance[T]]
    vertices: Mapping[int, Chance[T]]  # its keys are `problem.failing`
    risks: Sequence[Chance[T]] = ()
    provisional: bool = False

    @classmethod
    def of(cls, problem: Problem, ring: Arithmetic[T], chance: Callable[[int], Chance[T]]) -> "Instance[T]":
        """The instance with `chance(part)` for each part."""
        return cls(
            problem,
            ring,
            list(map(chance, range(len(problem.edges)))),
            {v: chance(problem.vertex_part(v)) for v in sorted(problem.failing)},
            [chance(problem.risk_part(risk)) for risk in range(len(problem.risks))],
        )

    def with_chances(self, chance: Callable[[int], Chance[T]]) -> "Instance[T]":
        """The same instance with other values."""
        return replace(self.of(self.problem, self.ring, chance), provisional=self.provisional)

    def varying(self, perfect: Container[int]) -> "Instance[T]":
        """The provisional instance in which a plan may take exactly these parts to work."""
        certain, copy = self.ring.certain, Chance(*self.ring.certain)

        def chance(part: int) -> Chance[T]:
            if part in perfect:
                return certain
            return copy if self.chance(part) is certain else self.chance(part)

        return replace(self.with_chances(chance), provisional=True)

    def is_perfect(self, chance: Chance[T]) -> bool:
        """Whether a plan may assume that a part with this chance works."""
        return chance is self.ring.certain or (not self.provisional and self.ring.is_zero(chance.fails))

    def is_dead(self, chance: Chance[T]) -> bool:
        """Whether a plan may assume that a part with this chance fails."""
        return chance is self.ring.impossible or (not self.provisional and self.ring.is_zero(chance.works))

    @cached_property
    def perfect(self) -> frozenset[int]:
        """The parts that a plan may assume to work."""
        chances = [*self.edges, *map(self.vertices.__getitem__, sorted(self.vertices)), *self.risks]
        perfect = {key for key, one in {id(one): one for one in chances}.items() if self.is_perfect(one)}
        if not perfect:
            return frozenset()
        return frozenset(itertools.compress(self.problem.parts(), (id(one) in perfect for one in chances)))

    def chance(self, part: int) -> Chance[T]:
        """The chance of a part, by its number."""
        if part < len(self.edges):
            return self.edges[part]
        vertex = part - len(self.edges)
        if vertex < self.problem.vertex_count:
            return self.vertices[vertex]
        return self.risks[vertex - self.problem.vertex_count]

    def keeping(self, edges: Sequence[int]) -> "Instance[T]":
        """The instance with only these edges."""
        return replace(self, problem=self.problem.keeping(edges), edges=[self.edges[e] for e in edges])

    def with_edges(self, edges: Sequence[Edge], chance: Chance[T]) -> "Instance[T]":
        """The instance with more edges. The second end of each may be a new vertex, which never fails."""
        count = max([self.problem.vertex_count, *(edge.v + 1 for edge in edges)])
        problem = replace(self.problem, vertex_count=count, edges=(*self.problem.edges, *edges))
        return replace(self, problem=problem, edges=[*self.edges, *[chance] * len(edges)])
