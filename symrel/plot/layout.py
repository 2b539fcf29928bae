"""Where each vertex is drawn: at its coordinates if it has any, and else near its neighbours.

The same graph always gets the same places. Without coordinates, distances on the page imitate those in it:
stress majorisation (Gansner, Koren and North 2004), started from pivot scaling (Brandes and Pich 2007).
networkx's layouts of this kind need scipy.
"""

import itertools
import math
from collections.abc import Hashable, Mapping, Sequence

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from symrel.formats.geography import coordinates
from symrel.model.keywords import Graph
from symrel.plot.canvas import Floats, Points

_AVERAGINGS = 30
_PIVOTS = 40
_MOST_FOR_STRESS = 1600  # vertices: stress takes their square in time and memory
_MOST_FOR_RESTARTS = 40
_MOST_WHEN_DENSE = 6
_STARTS = 12
_FINALISTS = 4
_ROUNDS = 120
_EFFORT = 30_000_000  # pairs of vertices, over all rounds
# What a vertex should keep from the edges that do not end at it: a length, and a share of the whole width.
_CLEARANCE, _CLEAR_SHARE = 0.3, 0.06
_GRAZING = 0.15
_PUSHES = 80
# In units of stress.
_COST_OF_GRAZING = 2.0
_COST_OF_CROSSING = 0.3

Places = dict[Hashable, complex]
Positions = Mapping[Hashable, Sequence[float]]
Edges = NDArray[np.intp]  # a row of two indices into the places for each edge


def known_places(graph: Graph, positions: Positions | None) -> Places:
    """The `positions` given, or else the graph's own coordinates. Those on the globe are projected."""
    if positions is not None:
        places = {v: complex(*positions[v]) for v in graph if v in positions}
        return {v: place for v, place in places.items() if math.isfinite(abs(place))}
    points, geographic = coordinates(graph)
    places = {v: complex(*point) for v, point in points.items()}
    if not (geographic and places):
        return places
    # Cut the globe at its emptiest meridian, and shrink longitudes as they are at the middle latitude.
    longitudes = np.sort([place.real % 360 for place in places.values()])
    west = longitudes[np.diff(longitudes, prepend=longitudes[-1] - 360).argmax()]
    shrink = max(math.cos(math.radians(np.mean([place.imag for place in places.values()]))), 0.2)
    return {v: complex((z.real % 360 - west) % 360 * shrink, z.imag) for v, z in places.items()}


def arrange(graph: Graph, known: Mapping[Hashable, complex]) -> Places:
    """A place for every vertex. Those `known` keep theirs, unless they all coincide."""
    simple: Graph = nx.Graph()
    simple.add_nodes_from(graph)
    simple.add_edges_from((u, v) for u, v in graph.edges() if u != v)
    if len(set(known.values())) <= 1:
        return _lay_out(simple)
    step = _typical_step(simple, known)
    return _fan_out(_fill_in(simple, dict(known), step), step)


def _typical_step(graph: Graph, known: Mapping[Hashable, complex]) -> float:
    """The length of a short edge. On a map of two continents that is far less than an even spacing."""
    even = 0.7 * max(extent(np.array(list(known.values())))) / max(math.sqrt(len(graph)), 8)
    lengths = [abs(known[u] - known[v]) for u, v in graph.edges if u in known and v in known]
    typical = float(np.median([length for length in lengths if length] or [even]))
    return min(max(0.5 * typical, even / 8), even)


def _fill_in(graph: Graph, places: Places, step: float) -> Places:
    """Put each vertex without coordinates among its neighbours, or under the map if none has any."""
    taken = list(places.values())
    free = [v for layer in list(nx.bfs_layers(graph, list(places)))[1:] for v in layer]
    for v in free:
        places[v] = complex(np.mean([places[u] for u in graph[v] if u in places]))
    for _ in range(_AVERAGINGS):
        for v in free:
            places[v] = sum(places[u] for u in graph[v]) / len(graph[v])
    # A dead end has now shrunk onto its neighbour. Move whatever is in the way to the nearest empty spot.
    ring = step * np.exp(2j * np.pi * (np.arange(12) + 0.5) / 12)
    for v in free:
        others = np.array(taken)
        if abs(others - places[v]).min() < step / 2:
            spots = places[v] + np.concatenate([ring, 1.6 * ring])
            room = np.minimum(abs(spots[:, None] - others).min(axis=1), 0.9 * step)
            places[v] = complex(spots[room.argmax()])
        taken.append(places[v])
    if unplaced := [v for v in graph if v not in places]:
        corner = complex(np.real(taken).min(), np.imag(taken).min() - step)
        places |= {v: corner + step * place for v, place in _lay_out(graph.subgraph(unplaced)).items()}
    return places


def _fan_out(places: Places, step: float) -> Places:
    """Vertices at one site, such as two routers in a city, on a small circle around it."""
    radius = 0.4 * step
    sites: dict[complex, list[Hashable]] = {}
    for vertex, place in places.items():
        sites.setdefault(complex(np.round(8 * place / radius)), []).append(vertex)
    return {
        vertex: places[vertex] + (radius * 1j ** (4 * i / len(group) + 0.5) if len(group) > 1 else 0)
        for group in sites.values()
        for i, vertex in enumerate(group)
    }


def _lay_out(simple: Graph) -> Places:
    """A place for every vertex of a simple graph, with edges about 1 long."""
    order = {vertex: i for i, vertex in enumerate(simple)}
    numbered = nx.relabel_nodes(simple, order)
    parts = sorted(map(sorted, nx.connected_components(numbered)), key=len, reverse=True)
    packed = _pack([_component(numbered, part) for part in parts])
    places = dict(zip(itertools.chain(*parts), itertools.chain(*packed), strict=True))
    return {vertex: complex(places[i]) for vertex, i in order.items()}


def extent(places: Points) -> tuple[float, float]:
    """The width and the height of an array of places."""
    return (float(np.ptp(places.real)), float(np.ptp(places.imag))) if len(places) else (0.0, 0.0)


def _component(graph: Graph, part: list[int]) -> Points:
    """The places of a connected part's vertices, with edges about 1 long."""
    n = len(part)
    if n <= 2:
        return np.arange(n, dtype=complex)
    density = sum(degree for _, degree in graph.degree(part)) / (n * (n - 1))
    if density == 1 or (density > 0.7 and n > _MOST_WHEN_DENSE):
        # Where nearly all are neighbours, only a circle keeps edges from running through vertices.
        return 1j * np.exp(-2j * np.pi * np.arange(n) / n) * max(n / 8, 0.6)
    pivots = part if n <= _MOST_FOR_STRESS else part[:: n // _PIVOTS]
    rows = (nx.single_source_shortest_path_length(graph, pivot) for pivot in pivots)
    hops = np.array([[row[v] for v in part] for row in rows], dtype=float)
    places = _scaled(hops[:: max(len(hops) // _PIVOTS, 1)])
    index = {v: i for i, v in enumerate(part)}
    edges = np.array([(index[u], index[v]) for u, v in graph.edges(part)])
    if n <= _MOST_FOR_STRESS:
        noise = np.random.default_rng(0).normal(size=(_STARTS, n, 2)) @ [1, 1j]
        if n <= _MOST_FOR_RESTARTS and len(edges) <= 3 * _MOST_FOR_RESTARTS:
            places = _clearest([places + 0.01 * noise[0], *noise[1:]], hops, edges)
        else:
            _, places = _relaxed(places + 0.01 * noise[0], hops)
    return _on_lattice(_upright(places, edges), edges)


def _clearest(starts: list[Points], hops: Floats, edges: Edges) -> Points:
    """Of the drawings that these starts lead to, the one with the least stress and the fewest tangles."""
    minima = {round(stress, 2): places for stress, places in (_relaxed(start, hops) for start in starts)}
    drawings = {stress: _cleared(minima[stress], edges) for stress in sorted(minima)[:_FINALISTS]}
    return drawings[min(drawings, key=lambda stress: stress + _tangle(drawings[stress], edges))]


def _scaled(hops: Floats) -> Points:
    """The two main axes of the distances from some pivots."""
    squares = hops**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    _, sizes, axes = np.linalg.svd(centred, full_matrices=False)
    places = math.sqrt(sizes[0]) * axes[0] + 1j * math.sqrt(sizes[1]) * axes[1]
    return np.asarray(places * hops.max() / max(extent(places)))


def _relaxed(places: Points, hops: Floats) -> tuple[float, Points]:
    """The stress at a local minimum near these places, and that minimum."""
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    # Adding a constant makes the Laplacian invertible, and only moves the centre.
    solver = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1)
    for _ in range(min(_ROUNDS, _EFFORT // hops.size)):
        pull = weights * hops / np.maximum(abs(places[:, None] - places), 1e-9)
        points = np.column_stack([places.real, places.imag])
        places = solver @ (pull.sum(axis=1, keepdims=True) * points - pull @ points) @ [1, 1j]
    return float((weights * (abs(places[:, None] - places) - hops) ** 2).sum()), places


def _upright(places: Points, edges: Edges) -> Points:
    """Turned so that a grid's edges lie along the axes, wider than tall, the first vertex at top left."""
    steps = places[edges[:, 0]] - places[edges[:, 1]]
    places = (places - places.mean()) / abs(steps).mean()
    # Fourth powers of directions agree when the directions are at right angles.
    squareness = np.exp(4j * np.angle(steps)).mean()
    elongation = sum(places**2) / sum(abs(places) ** 2)
    if abs(squareness) > 0.5:
        tilt = np.angle(squareness) / 4
    elif abs(elongation) > 0.02:
        tilt = np.angle(elongation) / 2
    else:  # a round drawing stands on its longest edge
        tilt = np.angle(steps[abs(steps).argmax()])
    places *= np.exp(-1j * tilt)
    width, height = extent(places)
    if height > 1.01 * width:
        places *= 1j
    if places[0].real > 0:
        places = -places
    return np.asarray(places.conjugate() if places[0].imag < 0 else places)


def _on_lattice(places: Points, edges: Edges) -> Points:
    """The same with every edge one step along an axis, if that can be; else the places as they are."""

    def step(u: int | Edges, v: int | Edges) -> Points:
        return np.asarray(np.round(1j ** np.round(np.angle(places[v] - places[u]) / (np.pi / 2))))

    lattice = np.zeros_like(places)
    for u, v in nx.bfs_edges(nx.Graph(edges.tolist()), 0):
        lattice[v] = lattice[u] + step(u, v)
    tails, heads = edges.T
    fits = (lattice[heads] - lattice[tails] == step(tails, heads)).all() and len(set(lattice)) == len(places)
    return lattice if fits and len(edges) >= len(places) else places


def _pack(shapes: list[Points]) -> list[Points]:
    """The components side by side, in rows."""
    sizes = [extent(shape) for shape in shapes]
    row_width = 1.3 * math.sqrt(sum((width + 1) * (height + 1) for width, height in sizes))
    packed, x, top, row_height = [], 0.0, 0.0, 0.0
    for shape, (width, height) in zip(shapes, sizes, strict=True):
        if x and x + width > row_width:
            x, top, row_height = 0.0, top - row_height - 1, 0.0
        packed.append(shape + complex(x - shape.real.min(), top - shape.imag.max()))
        x, row_height = x + width + 1, max(row_height, height)
    return packed


def _cleared(places: Points, edges: Edges) -> Points:
    """The places, with vertices and edges pushed apart where they come too near each other."""
    start = places
    width = abs(places[:, None] - places).max()
    clearance = np.clip(_CLEAR_SHARE * width, _CLEARANCE, 1.5 * _CLEARANCE)
    for _ in range(_PUSHES):
        away, along = _offsets(places, edges)
        gaps = abs(away)
        if gaps.min() >= clearance:
            break
        near = gaps < clearance
        pushes = np.zeros_like(away)
        pushes[near] = away[near] / np.maximum(gaps[near], 1e-9) * (clearance - gaps[near])
        moves = pushes.sum(axis=1)
        np.subtract.at(moves, edges[:, 0], (pushes * (1 - along)).sum(axis=0))
        np.subtract.at(moves, edges[:, 1], (pushes * along).sum(axis=0))
        places = places + 0.25 * moves + 0.02 * (start - places)
    return places


def _tangle(places: Points, edges: Edges) -> float:
    """The cost of a drawing's grazing and crossing edges."""
    tails, heads = places[edges.T]

    def side(points: Points) -> Floats:
        return np.asarray((points - tails[:, None]) * (heads - tails)[:, None].conjugate()).imag

    straddles = side(tails) * side(heads) < -1e-9
    crossings = (straddles & straddles.T).sum() / 2
    grazings = (abs(_offsets(places, edges)[0]) < _GRAZING).sum()
    return float(_COST_OF_GRAZING * grazings + _COST_OF_CROSSING * crossings)


def _offsets(places: Points, edges: Edges) -> tuple[Points, Floats]:
    """For each vertex and edge: the step from the edge's nearest point, and how far along the edge it is."""
    tails, heads = places[edges.T]
    spans = heads - tails
    along = np.clip(((places[:, None] - tails) * spans.conjugate()).real / (abs(spans) ** 2 + 1e-12), 0, 1)
    away = places[:, None] - (tails + along * spans)
    away[edges.T, np.arange(len(edges))] = np.inf  # an edge's own ends
    return away, along
