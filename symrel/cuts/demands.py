"""A problem as the kernels for searching and sampling read it: flat arrays of arcs, and a list of demands.

A failed vertex that is no terminal does just what the failure of all its edges would do. So edges, vertices
and risks all become one kind of part, which closes some arcs while it is down. The kernels know a part by
its *index* in a list of the parts that can fail.

The network works when all its *demands* are met. Each asks for a path from its origin to any of its goals,
within its bound. Under a diameter each pair of terminals is a demand. Without one, each terminal need only
reach some terminal before it, which is usually close by. So there are fewer demands, and their
searches stay local.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symrel.errors import InputError
from symrel.frontier.variables import checked_diameter
from symrel.graphs.searches import adjacency, distances
from symrel.model.needs import Needs
from symrel.model.problem import Problem
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched
from symrel.wording import call

Numbers = NDArray[np.intc]
Reals = NDArray[np.float64]
Rows = tuple[Numbers, Numbers]  # where each row starts and where the last ends; and the rows' entries

Cut = tuple[int, ...]  # indices of parts, in increasing order


@dataclass(frozen=True)
class ArcArrays:
    """Arcs sorted by their tails, and the parts that close them. Without a bound all lengths are 0."""

    first_arc: Numbers  # of each vertex
    tail: Numbers
    head: Numbers
    length: list[int]
    diameter: int
    mirror: int  # 0, or what to add to a vertex for its twin in a reversed copy of the graph
    first_member: Numbers  # of each part
    members: Numbers  # the arcs that the parts close
    first_need: Numbers  # of each arc
    needs: Numbers  # the parts that close the arcs


def arc_arrays(
    problem: Problem, index: dict[int, int], count: int, budget: Budget, *, mirrored: bool
) -> ArcArrays:
    """The arrays for `count` indices, given the index of each part that closes arcs. All other parts work.

    If `mirrored`, a directed graph gets a reversed copy.
    """
    diameter, needed = checked_diameter(problem.binding_diameter), Needs(problem)
    mirror = problem.vertex_count if problem.directed and mirrored else 0
    arcs = []
    for edge, (u, v, length) in watched(enumerate(problem.edges), budget.check):
        if u != v and (diameter is None or length <= diameter):
            parts = [edge, *needed.of_edge(edge)] if needed else [edge]
            rest = 0 if diameter is None else length, [index[part] for part in parts if part in index]
            arcs.append((u, v, *rest))
            if mirror or not problem.directed:
                arcs.append((v + mirror, u + mirror, *rest))
    tail = np.array([arc[0] for arc in arcs], np.intc)
    order = np.argsort(tail, kind="stable")
    tail, arcs = tail[order], [arcs[i] for i in watched(order.tolist(), budget.check)]
    needs = rows_of([arc[3] for arc in arcs])
    return ArcArrays(
        np.searchsorted(tail, np.arange(problem.vertex_count + mirror + 1)).astype(np.intc),
        tail,
        np.array([arc[1] for arc in arcs], np.intc),
        [arc[2] for arc in arcs],
        diameter or 0,
        mirror,
        *transposed(needs, count),
        *needs,
    )


def rows_of(rows: Sequence[Sequence[int]]) -> Rows:
    """Lists of numbers as two flat arrays."""
    entries: Iterable[int] = itertools.chain.from_iterable(rows)
    return np.cumsum([0, *map(len, rows)], dtype=np.intc), np.fromiter(entries, np.intc)


def transposed(rows: Rows, count: int) -> Rows:
    """For each number below `count`, the rows that hold it, in increasing order."""
    first, entries = rows
    order = np.argsort(entries, kind="stable")
    owners = np.repeat(np.arange(len(first) - 1, dtype=np.intc), np.diff(first))
    return np.searchsorted(entries[order], np.arange(count + 1)).astype(np.intc), owners[order]


class Demand(NamedTuple):
    """The goals are `Demands.goals[first_goal:last_goal]`."""

    origin: int
    first_goal: int
    last_goal: int
    bound: int


@dataclass(frozen=True)
class Demands:
    """The network fails just when one of the `known` cuts is down, or some demand is not met."""

    arcs: ArcArrays
    known: list[Cut]  # single parts, which close no arcs; or the empty cut, if the network cannot work
    goals: Numbers  # the terminals, the source first; then their twins, if the graph is directed
    rank: Numbers  # of each vertex among the goals, or -1
    spent: list[int] | None  # under a diameter, the length that each terminal's pendant edges use up
    from_source: bool

    def __len__(self) -> int:
        count, ways = self._terminal_count, 2 if self.arcs.mirror and not self.from_source else 1
        if self.spent is None or self.from_source:
            return ways * max(count - 1, 0)
        return ways * count * (count - 1) // 2

    def __iter__(self) -> Iterator[Demand]:
        goals, count, arcs = self.goals.tolist(), self._terminal_count, self.arcs
        if self.spent is None:
            # On the reversed copy, a terminal is reached from an earlier one.
            starts = [count] * bool(arcs.mirror) + [0] * (not (arcs.mirror and self.from_source))
            yield from (Demand(goals[at + i], at, at + i, 0) for at in starts for i in range(1, count))
            return
        if self.from_source:
            at = count if arcs.mirror else 0
            yield from (
                Demand(goals[at + i], at, at + 1, arcs.diameter - self.spent[i]) for i in range(1, count)
            )
            return
        for j, i in (itertools.permutations if arcs.mirror else itertools.combinations)(range(count), 2):
            yield Demand(goals[i], j, j + 1, arcs.diameter - self.spent[i] - self.spent[j])

    @property
    def _terminal_count(self) -> int:
        return len(self.goals) // (2 if self.arcs.mirror else 1)


def refuse_unless_monotone(problem: Problem, function: str) -> None:
    """Refuse a problem in normal form in which a failure can mend the network."""
    if not problem.criterion.is_monotone:
        raise InputError(
            f"{call(function)} needs a monotone network, which no failure can mend, but under "
            f"{problem.criterion} a failure may. {call('reliability')} answers such a question."
        )


def demands_of(problem: Problem, parts: Sequence[int], budget: Budget) -> Demands:
    """The demands of a normal form that joins all terminals, in which only these parts can fail."""
    assert problem.criterion.joins_all
    needs, diameter = Needs(problem), problem.binding_diameter
    vital = {part for terminal in problem.terminals for part in needs.of_vertex(terminal)}
    spent: dict[int, int] | None = dict.fromkeys(problem.terminals, 0)
    if diameter is None:
        spent = dict.fromkeys(_nearest_first(problem, budget), 0)
    elif not problem.directed and len(problem.terminals) > 2:
        spent, pendant = _without_pendants(problem, diameter)
        vital.update(pendant, *map(needs.of_edge, pendant))
    budget.check()
    index = {part: i for i, part in enumerate(parts) if part not in vital}
    arcs = arc_arrays(problem, index, len(parts), budget, mirrored=True)
    known: list[Cut] = [(i,) for i, part in enumerate(parts) if part in vital]
    if spent is None:
        known, spent = [()], {}
    goals = [*spent, *(terminal + arcs.mirror for terminal in spent if arcs.mirror)]
    rank = np.full(len(arcs.first_arc), -1, np.intc)
    rank[goals] = range(len(goals))
    lengths = None if diameter is None else list(spent.values())
    return Demands(arcs, known, np.array(goals, np.intc), rank, lengths, problem.source is not None)


def _nearest_first(problem: Problem, budget: Budget) -> Sequence[int]:
    """The terminals by their hops from the first."""
    if len(problem.terminals) < 3:
        return problem.terminals
    ways = adjacency(problem, undirected=True, check=budget.check)
    ways = [[(v, 1, edge) for v, _, edge in row] for row in ways]
    hops = distances(ways, problem.terminals[:1], check=budget.check)
    return sorted(problem.terminals, key=hops.__getitem__)


def _without_pendants(problem: Problem, diameter: int) -> tuple[dict[int, int] | None, list[int]]:
    """Move each terminal that has one edge to the other end of it, where it may merge with others.

    Return the greatest length spent at each new terminal, and the edges passed, which the network needs.
    The first result is None if those lengths alone put two terminals too far apart.
    """
    ways = [{edge: (v, length) for v, length, edge in row} for row in adjacency(problem)]
    spent, pendant = dict.fromkeys(problem.terminals, 0), []
    waiting = list(problem.terminals)
    for u in waiting:
        if u in spent and len(ways[u]) == 1 and u != problem.source and len(spent) > 1:
            edge, (v, length) = ways[u].popitem()
            del ways[v][edge]
            far = spent.pop(u) + length
            if far + (spent.get(v, 0) if problem.source is None else 0) > diameter:
                return None, []
            spent[v] = max(far, spent.get(v, 0))
            pendant.append(edge)
            waiting.append(v)
    if sum(sorted(spent.values())[-2:]) > diameter and problem.source is None:
        return None, []
    return spent, pendant
