"""A network as the papers see it, and with its twin vertices counted instead of listed.

The papers have perfect terminals, and at most one *link* from a vertex to another.
Two vertices are twins if swapping them changes nothing: not the edges, the probabilities or the terminals.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic

from symrel.graphs.searches import Adjacency, distances
from symrel.model.problem import Instance, Problem
from symrel.rings.ring import Arithmetic, Chance, T, all_of, either, in_parallel, no_check, paired_off
from symrel.runtime.watched import watched

_Row = dict[int, int]  # a kind of link by neighbour


@dataclass(frozen=True)
class Classes(Generic[T]):
    """Classes of twins. The source is alone in the last, and a lone target in the one before it.

    Terminals are perfect here: `terminals_work` is a factor of the answer.
    """

    ring: Arithmetic[T]
    sizes: Sequence[int]
    links: Sequence[Mapping[int, Chance[T]]]  # [i][j]: from a given vertex of class i to another of class j
    vertices: Mapping[int, Chance[T]]  # of the classes that can fail
    needed: frozenset[int]  # the classes that the source must reach
    diameter: int | None
    directed: bool
    terminals_work: Chance[T]
    class_of: Mapping[int, int] = field(default_factory=dict)  # of each vertex that an edge leads to

    @property
    def source(self) -> int:
        return len(self.sizes) - 1

    @property
    def target(self) -> int | None:
        """The class of the only vertex to reach, if there is only one."""
        last = self.source - 1
        return last if self.needed == {last} and self.sizes[last] == 1 else None

    @property
    def inner(self) -> range:
        """The classes that a search must keep count of."""
        return range(self.source if self.target is None else self.target)

    def uses(self) -> Iterator[tuple[Chance[T], float]]:
        """Each chance, and the number of parts that have it."""
        sizes, share = self.sizes, 1 if self.directed else 0.5
        for i, links in enumerate(self.links):
            yield from ((chance, sizes[i] * (sizes[j] - (i == j)) * share) for j, chance in links.items())
        yield from ((chance, sizes[i]) for i, chance in self.vertices.items())

    @cached_property
    def latest(self) -> list[float]:
        """For each class, the most hops after which a vertex of it can still lead to a terminal in time."""
        if self.diameter is None:
            return [math.inf] * len(self.sizes)
        backward: Adjacency = [[] for _ in self.sizes]
        for i, links in enumerate(self.links):
            for j in links:
                backward[j].append((i, 1, 0))
        return [self.diameter - hops for hops in distances(backward, self.needed)]


def terminals_work(instance: Instance[T]) -> Chance[T]:
    """The chance that no terminal fails."""
    vertices = instance.vertices
    return all_of(instance.ring, [vertices[v] for v in instance.problem.terminals if v in vertices])


def links_of(
    instance: Instance[T], parallel: Callable[[Chance[T], Chance[T]], Chance[T]] = either
) -> list[dict[int, Chance[T]]]:
    """[u][v] is the chance that some edge leads from u to v. Loops are left out."""
    links: list[dict[int, Chance[T]]] = [{} for _ in range(instance.problem.vertex_count)]
    directed = instance.problem.directed
    bundles: dict[tuple[int, int], list[Chance[T]]] = {}
    for (u, v, _), chance in zip(instance.problem.edges, instance.edges, strict=True):
        if u != v:
            bundles.setdefault((u, v) if directed or u < v else (v, u), []).append(chance)
    for (u, v), bundle in bundles.items():
        links[u][v] = paired_off(parallel, bundle)
        if not directed:
            links[v][u] = links[u][v]
    return links


def search_refusal(problem: Problem) -> str | None:
    """Why one breadth-first search from the first terminal cannot decide the problem."""
    if problem.risks:
        return "it needs independent failures, and there are shared risks"
    bounded = problem.binding_diameter is not None
    if bounded and not problem.counts_hops:
        return "it counts hops, and the edges have lengths"
    if problem.pair_count > 1 and problem.source is None and (bounded or problem.directed):
        return "it searches from one source, and here every two terminals must be joined"
    return None


def classify(instance: Instance[T], most: int, check: Callable[[], None] = no_check) -> Classes[T] | None:
    """The classes of an instance with two terminals or more; None if there are more than `most`."""
    problem = instance.problem
    source = problem.terminals[0] if problem.source is None else problem.source
    needed = set(problem.terminals) - {source}
    kinds = _Kinds(instance.ring)
    out, into = _rows(instance, kinds, check)
    failing = {v: kinds.of(chance) for v, chance in instance.vertices.items()}
    others = [v for v, row in enumerate(into) if row and v != source and v not in needed]
    groups: list[list[int]] = []
    alike: dict[Hashable, list[list[int]]] = {}
    for v in (*others, *needed):
        check()
        role = -1 if v in needed else failing.get(v)
        candidates = alike.setdefault((role, len(out[v]), sum(out[v].values())), [])
        for group in candidates:
            if _swap(out, group[0], v) and (into is out or _swap(into, group[0], v)):
                group.append(v)
                break
        else:
            groups.append([v])
            candidates.append(groups[-1])
            if len(groups) >= most:
                return None
    groups.append([source])
    place = {v: i for i, group in enumerate(groups) for v in group}
    return Classes(
        instance.ring,
        [len(group) for group in groups],
        [{place[v]: kinds.chances[kind] for v, kind in out[u].items() if v in place} for u, *_ in groups],
        {place[v]: instance.vertices[v] for v in others if v in failing},
        frozenset(place[v] for v in needed),
        problem.binding_diameter,
        problem.directed,
        terminals_work(instance),
        place,
    )


def orbits(instance: Instance[T], class_of: Mapping[int, int]) -> list[list[int]]:
    """The parts, in groups that exchanging twins or parallel edges maps onto each other."""
    problem, kinds = instance.problem, _Kinds(instance.ring)
    bundles: dict[tuple[int, ...], list[int]] = {}
    for edge, (u, v, _) in enumerate(problem.edges):
        bundles.setdefault((u, v) if problem.directed or u < v else (v, u), []).append(edge)
    groups: dict[Hashable, list[int]] = {}
    for (u, v), bundle in bundles.items():
        ends = [class_of.get(u, -1), class_of.get(v, -1)]
        values = [kinds.of(instance.edges[edge]) for edge in bundle]
        link = u == v, *(ends if problem.directed else sorted(ends)), tuple(sorted(values))
        for edge, value in zip(bundle, values, strict=True):
            groups.setdefault((link, value), []).append(edge)
    for v, chance in instance.vertices.items():
        key = class_of.get(v, -1), v in problem.terminals, kinds.of(chance)
        groups.setdefault(key, []).append(problem.vertex_part(v))
    return list(groups.values())


class _Kinds(Generic[T]):
    """A number for each distinct chance. In a user's ring, only the very same object counts as equal."""

    def __init__(self, ring: Arithmetic[T]) -> None:
        self.chances: list[Chance[T]] = []
        self._ring, self._comparable = ring, ring.comparable
        self._numbers: dict[object, int] = {}

    def of(self, chance: Chance[T]) -> int:
        number = self._numbers.setdefault(chance if self._comparable else id(chance), len(self.chances))
        if number == len(self.chances):
            self.chances.append(chance)
        return number

    def of_parallel(self, numbers: Iterable[int]) -> int:
        key = tuple(sorted(numbers)), "parallel"
        if key not in self._numbers:
            self._numbers[key] = self.of(in_parallel(self._ring, [self.chances[number] for number in key[0]]))
        return self._numbers[key]


def _rows(
    instance: Instance[T], kinds: _Kinds[T], check: Callable[[], None]
) -> tuple[list[_Row], list[_Row]]:
    """The links out of each vertex, and into it. Parallel edges make one link, and loops none."""
    problem = instance.problem
    out: list[_Row] = [{} for _ in range(problem.vertex_count)]
    into: list[_Row] = [{} for _ in out] if problem.directed else out
    parallels: dict[tuple[int, int], list[int]] = {}
    for (u, v, _), chance in watched(zip(problem.edges, instance.edges, strict=True), check):
        if v in out[u]:
            ends = (u, v) if problem.directed or u < v else (v, u)
            parallels.setdefault(ends, [out[u][v]]).append(kinds.of(chance))
        elif u != v:
            out[u][v] = into[v][u] = kinds.of(chance)
    for (u, v), numbers in parallels.items():
        out[u][v] = into[v][u] = kinds.of_parallel(numbers)
    return out, into


def _swap(rows: list[_Row], u: int, v: int) -> bool:
    """Whether exchanging u and v turns the row of each into the other's."""
    first, second = rows[u].copy(), rows[v].copy()
    return first.pop(v, None) == second.pop(u, None) and first == second
