"""The order for a sweep that decides vertices.

Neighbouring vertices that work are in one block, so a frontier that is a path has far fewer states than one
without edges. On a lattice, rows are therefore better than the diagonals that the search for a light frontier
finds. Rows are the layers of a breadth-first search: from the neighbours of a perfect vertex, or from a side.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from symrel import costs
from symrel.frontier.vertices import VertexGraph, VertexStep, steps
from symrel.runtime.budget import Budget

_MOST_HUBS = 3
_HEAVIEST = 600  # exp of it is finite


class VertexForecast(NamedTuple):
    """An order of the vertices that can fail, and what its sweep in floats is expected to cost."""

    seconds: float
    frontier_size: int  # the largest
    widest: int  # the most vertices within one step
    vertices: tuple[int, ...]


def best_order(graph: VertexGraph, parts: Iterable[int], budget: Budget) -> VertexForecast:
    """The best of some orders by rows, and of the order of these parts."""
    given = tuple(part for part in parts if part in graph.neighbours)
    rows = (tuple(dict.fromkeys([*_hops(graph, first), *given])) for first in _first_rows(graph, given[0]))
    return min(forecast(graph, vertices, budget) for vertices in {given, *rows})


def features(
    graph: VertexGraph, vertices: Sequence[int], budget: Budget
) -> Iterator[tuple[VertexStep, list[float]]]:
    """Each step, and the numbers in which the logarithm of its states is taken to be linear.

    The states are limited by the frontier, and by the undecided vertices beside it. Each of the two sides
    has fewer the more of its vertices are adjacent, and the more nearly the decided part is a forest.
    """
    neighbours, cycles, terminals = graph.neighbours, 0, 0
    for done, step in enumerate(steps(graph, vertices), 1):
        budget.check()
        cycles += len(step.met) - len(step.entering)
        terminals += sum(vertex in graph.terminals for vertex, _ in step.entering)
        near = {vertex for vertex in step.frontier[: step.staying] if vertex >= 0}
        far = set().union(*map(step.ahead.__getitem__, near))
        near_links, far_links = (
            sum(min(2, len(side & neighbours[v])) for v in side) / 2 for side in (near, far)
        )
        width, density = min(len(near), len(far)), min(max(cycles, 0) / done, 1)
        plain = len(near - graph.terminals)
        marks = min(terminals - len(near) + plain, 3) * math.log1p(plain)
        crossings = density * max(width - near_links, 0) * math.log1p(width)
        plain_links = far_links * plain / (len(far) or 1)
        yield step, [step.staying, width, near_links, plain_links, plain, crossings, marks]


def forecast(graph: VertexGraph, vertices: tuple[int, ...], budget: Budget) -> VertexForecast:
    states, load, size, widest = 0.0, 0.0, 0, 0
    for step, numbers in features(graph, vertices, budget):
        linear = sum(weight * number for weight, number in zip(costs.VERTICES_MODEL, numbers, strict=True))
        load = max(0.0, min(linear, load + math.log(2), _HEAVIEST))
        states += math.exp(load)
        size, widest = max(size, step.staying), max(widest, len(step.frontier))
    seconds = states * costs.SWEEP_PER_PARTITION + len(vertices) * size * costs.SWEEP_PER_STEP
    return VertexForecast(costs.SWEEP_START + seconds, size, widest, vertices)


def _first_rows(graph: VertexGraph, start: int) -> Iterator[list[int]]:
    """The neighbours of the largest perfect vertices, and two sides: the ways from a corner to two others."""
    neighbours = graph.neighbours
    for hub in sorted((v for v in neighbours if v < 0), key=lambda v: -len(neighbours[v]))[:_MOST_HUBS]:
        own = neighbours[hub]
        end = min(own, key=lambda v: (len(neighbours[v] & own), v))
        yield list(dict.fromkeys([*(v for v in _hops(graph, [end]) if v in own), *sorted(own)]))
    corners = [start]
    for _ in range(3):
        hops = _hops(graph, corners[-2:] if len(corners) > 2 else corners[-1:])
        far = max(hops.values())
        corners.append(min((v for v in hops if hops[v] == far), key=lambda v: (len(neighbours[v]), v)))
    hops = _hops(graph, corners[-1:])
    for corner in corners[1:-1]:
        side = [corner]
        while hops[side[-1]]:
            closer = (v for v in neighbours[side[-1]] if hops.get(v) == hops[side[-1]] - 1)
            side.append(min(closer, key=lambda v: (len(neighbours[v]), v)))
        yield side


def _hops(graph: VertexGraph, starts: Sequence[int]) -> dict[int, int]:
    """The distances over vertices that can fail. Each layer is listed along the one before it."""
    hops = dict.fromkeys(starts, 0)
    layer = list(hops)
    while layer:
        behind: dict[int, list[int]] = {}
        for place, vertex in enumerate(layer):
            for neighbour in graph.neighbours[vertex]:
                if neighbour >= 0 and neighbour not in hops:
                    behind.setdefault(neighbour, []).append(place)
        far = hops[layer[0]] + 1
        layer = sorted(behind, key=lambda vertex: (behind[vertex], vertex))
        hops |= dict.fromkeys(layer, far)
    return hops
