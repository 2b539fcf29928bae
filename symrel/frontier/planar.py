"""All terminals of a planar network in floats, by a sweep whose frontier is a line across the plane.

If each edge joins two neighbours on the line, or brings a new vertex in beside its other end, then no two
blocks can ever cross. Such partitions are numbered, and need no hashing (kernel/sweep/noncrossing.py). A
drawing of the network only helps to find such steps: the result rests on the steps alone.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from typing import NamedTuple

import networkx as nx

from symrel import costs
from symrel.frontier.build import SweepPlan
from symrel.kernel.sweep.noncrossing import WIDEST, Noncrossing
from symrel.model.problem import Instance
from symrel.rings.ring import Chance, all_of
from symrel.runtime.budget import Budget
from symrel.runtime.interruption import interruptible
from symrel.runtime.watched import watched

_LEAST_PER_EDGE = 1.5e-4  # seconds; a quicker sweep is not worth a drawing
_RIGHT, _LEFT, _LEAVES = 1, 2, -1


class Step(NamedTuple):
    """The arguments of `Noncrossing.step`, and the edge that it decides unless a vertex only leaves."""

    place: int
    growth: int
    edge: int | None
    width: int  # before it


class LineSweep(NamedTuple):
    steps: Sequence[Step]
    vital: Sequence[int]

    @property
    def seconds(self) -> float:
        states = sum(math.comb(2 * step.width, step.width) / (step.width + 1) for step in self.steps)
        return states * costs.SWEEP_PER_NONCROSSING + len(self.steps) * costs.SWEEP_PER_STEP

    def measure(self, instance: Instance[float], budget: Budget) -> Chance[float]:
        with closing(Noncrossing(max(step.width for step in self.steps), budget)) as line:
            for done, (place, growth, edge, _) in enumerate(self.steps):
                budget.report("sweeping", done, len(self.steps))
                works, fails = Chance(0.0, 1.0) if edge is None else instance.edges[edge]
                # An edge joins two vertices if it works. Within one vertex, it cuts it off if it fails.
                line.step(place, growth, *((fails, works) if place % 2 else (works, fails)))
            outcome = Chance(line.works, line.fails)
        return all_of(instance.ring, [outcome, *map(instance.chance, self.vital)])


def line_sweep(plan: SweepPlan, budget: Budget) -> LineSweep | None:
    """A sweep along a line that follows the plan's order where it can, if all vertices are terminals."""
    order = plan.order
    if type(plan) is not SweepPlan or not plan.problem.is_classical or order.needs or order.excuses:
        return None
    if plan.frontier_size >= WIDEST or plan.seconds <= _LEAST_PER_EDGE * len(order.parts):
        return None
    graph = nx.Graph(order.edges[edge][:2] for edge in order.parts)
    if set(graph) != set(plan.problem.terminals) or graph.size() < len(order.parts):
        return None
    with interruptible(budget):
        _, drawing = nx.check_planarity(graph)
    if not isinstance(drawing, nx.PlanarEmbedding):
        return None
    ranks = {frozenset(order.edges[edge][:2]): rank for rank, edge in enumerate(order.parts)}
    steps = list(watched(_steps(drawing, order.edges[order.parts[0]].u, ranks, order.parts), budget.check))
    is_whole = sum(step.edge is not None for step in steps) == len(order.parts)
    return LineSweep(steps, order.vital) if is_whole and max(step.width for step in steps) <= WIDEST else None


def _steps(
    drawing: "nx.PlanarEmbedding[int]", start: int, ranks: Mapping[frozenset[int], int], edges: Sequence[int]
) -> Iterator[Step]:
    """Join neighbours on the line if they have an edge. Else take the earliest edge that can bring a vertex.

    The *fan* of a vertex has the far ends of its undecided edges, from left to right, and only the outermost
    can come in. The two ends of the line lie on the largest face at the start.
    """

    def around(vertex: int, last: int) -> list[int]:
        ring = list(drawing.neighbors_cw_order(vertex))
        return ring[ring.index(last) + 1 :] + ring[: ring.index(last) + 1]

    line = [start]
    fans = {start: around(start, max(drawing[start], key=lambda v: len(drawing.traverse_face(start, v))))}
    while True:
        choices = [(-1, i, v, 0) for i, (u, v) in enumerate(itertools.pairwise(line)) if v in fans[u]] or [
            (ranks[frozenset((u, v))], i, v, side)
            for i, u in enumerate(line)
            for v, side in zip(fans[u][:1] + fans[u][-1:], (_LEFT, _RIGHT), strict=False)
            if v not in fans
        ]
        if not choices:
            return
        _, i, v, side = min(choices)
        u, edge = line[i], edges[ranks[frozenset((line[i], v))]]
        if side:
            fans[v] = around(v, u)
        fans[v].remove(u)
        fans[u].remove(v)
        if side and not fans[u]:  # v takes the place of u
            yield Step(2 * i, 0, edge, len(line))
            line[i] = v
        else:
            yield Step(2 * i + 1, side, edge, len(line))
            if side:
                line.insert(i + (side == _RIGHT), v)
        for end in (u, v):
            if not fans[end] and end in line and len(line) > 1:
                yield Step(2 * line.index(end), _LEAVES, None, len(line))
                line.remove(end)
