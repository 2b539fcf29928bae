"""A problem as the flat arrays that the searching and the sampling kernels read.

A failed vertex that is no terminal does just what the failure of all its edges would do. So edges, vertices
and risks all become one kind of part, which closes some arcs while it is down. The kernels know a part by
its *index* in a list of the parts that can fail.
"""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from symrel.frontier.variables import checked_diameter
from symrel.model.needs import Needs
from symrel.model.problem import Problem
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched

Numbers = NDArray[np.intc]
Rows = tuple[Numbers, Numbers]  # where each row starts and where the last ends; and the rows' entries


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
