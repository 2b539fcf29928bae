"""Reliability at every diameter: the distribution of the distance between the terminals."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

from gmpy2 import mpq

from symrel.errors import InputError
from symrel.graphs.searches import Adjacency, adjacency
from symrel.graphs.searches import distances as shortest
from symrel.model.criteria import Criterion, States
from symrel.model.keywords import (
    Graph,
    Number,
    RingChoice,
    Risks,
    Sources,
    Terminals,
    Values,
    Workers,
    public,
)
from symrel.model.normal_form import skeleton
from symrel.model.pose import Probabilities, Question, pose
from symrel.model.problem import Instance, Problem
from symrel.model.values import edge_values
from symrel.numerals import is_rounded, rational
from symrel.planning import planner
from symrel.planning.underflow import reliability_of
from symrel.rings.ring import Chance, Given, T
from symrel.runtime.budget import Budget
from symrel.table import Column, Table, Tabular
from symrel.wording import call

_STEPS_PER_SOLUTION = 2000  # of the search for paths, that take about as long as solving at one diameter
_ROUNDING = 1e-9  # floats that differ by more are different
_FAIR = Given(mpq(1, 2), mpq(1, 2), of_failure=False)


class Distances(dict[Any, Any], Tabular):
    """The reliability at each diameter at which it changes, the smallest diameter first."""

    def _table(self) -> Table:
        return Table([Column("diameter", digits=12), Column("reliability", digits=12)], self.items())


@public
def distances(
    graph: Graph,
    terminals: Terminals = None,
    *,
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    p: Values = None,
    q: Values = None,
    node_p: Values = None,
    node_q: Values = None,
    risks: Risks = None,
    ring: RingChoice = None,
    method: str = "auto",
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Distances:
    """The reliability at each diameter D at which it changes, up to `diameter`.

    This is the distribution function of the distance between two terminals, or of the largest distance
    among more. D is in the units of `length`. A change is listed even if it is too small for a float.

    >>> import networkx as nx
    >>> distances(nx.cycle_graph(5), [0, 2], p=0.5)
    {2: 0.25, 3: 0.34375}
    """
    keywords = dict(locals())
    with Budget.from_keywords(keywords) as budget:
        question = pose(graph, terminals, keywords, budget)
        instance, problem = question.instance(ring, budget), question.problem
        if problem.criterion.states is States.FAILURES:
            raise InputError(
                f"{call('distances')} does not take {problem.criterion}: it may rest on any path."
            )
        if reason := problem.criterion.refusal(replace(problem, diameter=0)):
            raise InputError(f"{call('distances')} tries every diameter. {reason}")
        solve = _solver(instance, budget, method)
        compares_exactly = instance.ring.comparable and instance.ring.exact
        exact = solve if compares_exactly else _solver(_tossed(question), budget, "auto")
        rounded = length is not None and any(edge_values(question.labels, length, "length", is_rounded))

        def changes(last: int | None, diameter: int) -> bool:
            if instance.ring.in_doubles:
                before = Chance(0, 1) if last is None else solve(last)
                if not all(map(partial(math.isclose, rel_tol=_ROUNDING), before, solve(diameter))):
                    return True
            return bool(exact(diameter).works != (0 if last is None else exact(last).works))

        steps, last = Distances(), None
        candidates = _candidates(problem, budget)
        for done, diameter in enumerate(candidates):
            with budget.reporting("diameters", done, len(candidates)):
                if changes(last, diameter):
                    value = reliability_of(solve(diameter), _within(instance, diameter), budget)
                    steps[_in_units(diameter * question.unit, rounded)], last = value, diameter
                elif exact(diameter).works == exact(problem.diameter).works:
                    break
        return steps


@public
def least_diameter(
    graph: Graph,
    terminals: Terminals = None,
    *,
    length: Values = None,
    source: Sources = None,
    at_least: int | None = None,
) -> int | mpq:
    """The least `diameter` that the intact network meets, among the terminals that some path joins.

    For two terminals it is the length of their shortest path. It is exact, so `Fraction("1.3")` times it
    admits every path that is at most 30% longer, as the command's `-D 1.3x` does.

    >>> import networkx as nx
    >>> least_diameter(nx.cycle_graph(7), [0, 1, 5])
    3
    """
    least = farthest(pose(graph, terminals, {"length": length, "source": source, "at_least": at_least}))
    return int(least) if least.denominator == 1 else least


def farthest(question: Question, most_steps: float = math.inf) -> mpq:
    """The least diameter, or a lower bound on it from the searches that fit into about so many steps."""
    problem = question.problem
    if reason := problem.criterion.refusal(replace(problem, diameter=0)):
        raise InputError(reason)
    if problem.sources:
        starts = [list(problem.sources)]
    else:
        starts = [[start] for start in (problem.terminals if problem.source is None else [problem.source])]
    ways, least = adjacency(problem), 0.0
    for searched, start in enumerate(starts):
        if searched * (1 + len(problem.edges)) > most_steps:
            break
        reach = shortest(ways, start)
        found = sorted(reach[t] for t in problem.terminals if reach[t] < math.inf)
        least = max([least, *found[: problem.criterion.quota(problem)]])
    return mpq(int(least) * question.unit)


def _solver(instance: Instance[T], budget: Budget, method: str) -> Callable[[int | None], Chance[T]]:
    return cache(lambda diameter: planner.solve(_within(instance, diameter), budget, method))


def _within(instance: Instance[T], diameter: int | None) -> Instance[T]:
    return replace(instance, problem=replace(instance.problem, diameter=diameter))


def _tossed(question: Question) -> Instance[mpq]:
    """A fair coin for every uncertain part: the same states are possible, and values compare exactly."""

    def tossed(given: Given) -> Given:
        return given if given.exact in (0, 1) else _FAIR

    given = question.probabilities
    assert given is not None
    edges = None if given.edges is None else list(map(tossed, given.edges))
    vertices = {v: tossed(one) for v, one in given.vertices.items()}
    fair = Probabilities(edges, vertices, list(map(tossed, given.risks)))
    return replace(question, probabilities=fair).instance("exact")


def _in_units(length: mpq, rounded: bool) -> int | float | mpq:
    """A float is rounded up, so that as a diameter it admits the paths of this length."""
    if not rounded:
        return int(length) if length.denominator == 1 else length
    nearest = float(length)
    return nearest if length <= rational(nearest) else math.nextafter(nearest, math.inf)


def _candidates(problem: Problem, budget: Budget) -> Sequence[int]:
    """The lengths of the paths between terminals; or all that they could be, where that is less work."""
    any_pair_may_decide = not problem.criterion.joins_all  # the other terminals may not be needed
    problem = skeleton(problem)
    if len(problem.terminals) < 2:
        return [0]
    lengths = sorted((edge.length for edge in problem.edges), reverse=True)
    high = sum(lengths[: problem.vertex_count - 1])
    high = high if problem.diameter is None else min(high, problem.diameter)
    ways, backward = (adjacency(problem, reverse=back, check=budget.check) for back in (False, True))

    def pairs() -> Iterator[tuple[int, int]]:
        for pair in problem.pairs():
            budget.check()
            yield pair

    rest: dict[int, list[float]] = {}
    for _, t in pairs():
        if t not in rest:
            rest[t] = shortest(backward, [t])
    longest = 0 if any_pair_may_decide else max(rest[t][s] for s, t in pairs())
    if longest > high:
        return []
    # A path is longer than the shortest by the sum of its edges' detours, which in a grid are all even.
    low, stride = int(longest), 0
    for distance in rest.values():
        budget.check()
        arcs = ((u, v, n) for u, row in enumerate(ways) for v, n, _ in row if distance[v] < math.inf)
        stride = math.gcd(stride, *(int(n + distance[v] - distance[u]) for u, v, n in arcs))
    stride = math.gcd(stride, *{low - int(rest[t][s]) for s, t in pairs() if rest[t][s] < math.inf}) or 1

    found = {0} if any_pair_may_decide else set()
    walks = (_walk(ways, rest[t], s, t, high) for s, t in problem.pairs())
    for steps, length in enumerate(itertools.chain.from_iterable(walks)):
        budget.check()
        if steps >= _STEPS_PER_SOLUTION * ((high - low) // stride):
            return range(low, high + 1, stride)
        if length is not None and length >= low:
            found.add(length)
    return sorted(found)


def _walk(ways: Adjacency, rest: Sequence[float], s: int, t: int, limit: int) -> Iterator[int | None]:
    """A depth-first search of the paths from s to t: at each step, the length of the one it ends, or None."""
    path, stack = {s}, [(s, 0, iter(ways[s]))]
    while stack:
        vertex, so_far, onward = stack[-1]
        if (way := next(onward, None)) is None:
            path.remove(vertex)
            stack.pop()
        elif (head := way[0]) not in path and (length := so_far + way[1]) + rest[head] <= limit:
            yield length if head == t else None
            if head != t:
                path.add(head)
                stack.append((head, length, iter(ways[head])))
