"""A problem restated under the simplest criterion that has the same working states.

Several sources become one perfect vertex that has all their edges. A source that can fail becomes a risk on
its own edges, and so does a risk on it. No shortest path from the sources passes through a second one, so
all distances stay as they were.
"""

from collections.abc import Container, Sequence
from dataclasses import replace
from typing import NamedTuple

from symrel.errors import InputError
from symrel.model.criteria import JOINED, Criterion
from symrel.model.needs import Needs
from symrel.model.problem import Edge, Instance, Members, Problem
from symrel.rings.ring import T


class NormalForm(NamedTuple):
    """A problem under its simplest criterion. If that joins all terminals, there are no `sources`.

    Edges, vertices and risks keep their numbers. One more risk follows for each of `failing_sources`.
    """

    problem: Problem
    failing_sources: Sequence[int] = ()

    def original_part(self, part: int) -> int:
        """The number that a part had in the problem as it was posed."""
        added = part - (self.problem.part_count - len(self.failing_sources))
        return part if added < 0 else self.problem.vertex_part(self.failing_sources[added])


def normal_form(problem: Problem) -> NormalForm:
    """The same question, with its sources merged and with the source first among the terminals."""
    if refusal := problem.criterion.refusal(problem):
        raise InputError(refusal)
    if not problem.criterion.joins_all:
        problem = replace(problem, criterion=simplest_criterion(problem))
    if not problem.criterion.joins_all:
        return NormalForm(problem)
    if problem.sources:
        return _with_merged_sources(problem)
    if problem.source is not None and problem.source != problem.terminals[0]:
        terminals = sorted(problem.terminals, key=lambda terminal: terminal != problem.source)
        problem = replace(problem, terminals=tuple(terminals))
    return NormalForm(problem)


def with_one_source(instance: Instance[T]) -> tuple[Instance[T], NormalForm]:
    """The instance whose sources are one perfect vertex, its only terminal, and the way back to its parts."""
    form = _with_merged_sources(replace(instance.problem, terminals=(), diameter=None))
    merged = Instance.of(form.problem, instance.ring, lambda part: instance.chance(form.original_part(part)))
    return replace(merged, provisional=instance.provisional), form


def simplest_criterion(problem: Problem, failing: Container[int] | None = None) -> Criterion:
    """The simplest criterion that agrees with the problem's while only these parts fail; by default any."""
    needs = Needs(problem).of_vertex
    return problem.criterion.simplest(
        problem, lambda vertex: any(failing is None or part in failing for part in needs(vertex))
    )


def _with_merged_sources(problem: Problem) -> NormalForm:
    merged, sources = problem.sources[0], frozenset(problem.sources)
    needed = sources.intersection(problem.terminals)
    edges_at: dict[int, list[int]] = {source: [] for source in sources}
    edges = list(problem.edges)
    for i, (u, v, length) in enumerate(edges):
        if u in sources or v in sources:
            for end in sources.intersection((u, v)):
                edges_at[end].append(i)
            edges[i] = Edge(merged if u in sources else u, merged if v in sources else v, length)

    def restated(risk: Members) -> Members:
        struck = sources & risk.vertices
        # A source that is a terminal too must work, so its failure fails the merged vertex.
        vertices = (risk.vertices - sources) | ({merged} if struck & needed else set())
        return Members(risk.edges.union(*(edges_at[source] for source in struck)), vertices)

    failing = sorted(sources & problem.failing)
    risks = *problem.risks, *(Members(frozenset(), frozenset({source})) for source in failing)
    terminals = merged, *(terminal for terminal in problem.terminals if terminal not in sources)
    normal = Problem(
        problem.vertex_count,
        tuple(edges),
        terminals,
        problem.diameter,
        problem.directed,
        merged if problem.directed or len(terminals) > 2 else None,
        problem.failing - sources,
        tuple(map(restated, risks)),
    )
    return NormalForm(normal, failing)


def skeleton(problem: Problem) -> Problem:
    """The problem that asks for every path on which a criterion may rest, without failing vertices or risks.

    The sources are merged into the first of them, and the edges keep their numbers.
    """
    if not problem.sources:
        return replace(problem, criterion=JOINED, failing=frozenset(), risks=())
    return _with_merged_sources(replace(problem, failing=frozenset(), risks=())).problem
