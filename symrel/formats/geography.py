"""Where the vertices lie, under the names that real files use, and how long that makes the edges."""

import math
import re
from collections.abc import Collection, Hashable, Mapping
from typing import NamedTuple

import networkx as nx
from gmpy2 import mpq

from symrel.errors import InputError
from symrel.formats import headings
from symrel.formats.names import items, vertex_names
from symrel.formats.provenance import Edge
from symrel.formats.source import option
from symrel.model.keywords import Graph
from symrel.numerals import rational

Point = tuple[float, float]

_EARTH_RADIUS_KM = 6371.0088  # the mean radius of the WGS 84 ellipsoid
_STEPS_PER_UNIT = 1000
_LARGEST = 10**100
_LONGITUDE = ("longitude", "lon", "long", "lng")
_LATITUDE = ("latitude", "lat")
_MOST_ROUNDS = 10_000
_SETTLED = 1e-12  # of the largest coordinate
_PAIR = ("pos", "position", "coordinates", "coords", "coord")


class Coordinates(NamedTuple):
    """The (x, y) of each vertex that has one. If `geographic`, they are longitude and latitude in degrees."""

    points: dict[Hashable, Point]
    geographic: bool


def coordinates(graph: Graph) -> Coordinates:
    """The vertices' longitude and latitude, or else their `pos`, or else their `x` and `y`.

    `pos` does not say what it measures. It counts as degrees if it is a list, all points fit on the globe,
    and they are neither all whole numbers nor all within 2 of the origin, as those of a drawing are.

    >>> import networkx as nx
    >>> graph = nx.Graph()
    >>> graph.add_node("Oslo", Latitude=59.9, Longitude=10.7)
    >>> coordinates(graph)
    Coordinates(points={'Oslo': (10.7, 59.9)}, geographic=True)
    """
    vertices = items(graph, "vertex")
    if points := _points(
        {v: (_get(data, _LONGITUDE), _get(data, _LATITUDE)) for v, data in vertices.items()}
    ):
        return Coordinates(points, all(on_globe(*point) for point in points.values()))
    pairs = {vertex: _get(data, _PAIR) for vertex, data in vertices.items()}
    if points := _points(pairs):
        sizes = [abs(size) for point in points.values() for size in point]
        drawn = max(sizes) <= 2 or all(size.is_integer() for size in sizes)
        written = any(isinstance(pair, str | Mapping) for pair in pairs.values())
        return Coordinates(points, not (drawn or written) and all(on_globe(*p) for p in points.values()))
    drawings = {v: inner if isinstance(inner := d.get("graphics"), dict) else d for v, d in vertices.items()}
    return Coordinates(_points({v: (_get(d, ("x",)), _get(d, ("y",))) for v, d in drawings.items()}), False)


def coordinate_lengths(
    graph: Graph, geographic: bool | None = None, *, place_missing: bool = False
) -> dict[Edge, mpq]:
    """The distance between each edge's ends: in km along a great circle, or in the plane's own unit.

    Lengths are added exactly, so each is rounded to 0.001, which on the globe is a metre. Longitude and
    latitude are on the globe, and `x` and `y` in the plane, unless `geographic` says otherwise. With
    `place_missing`, a vertex without coordinates lies at the mean of its neighbours' places.

    >>> import networkx as nx
    >>> graph = nx.Graph([("a", "b")])
    >>> graph.add_nodes_from([("a", {"x": 0, "y": 0}), ("b", {"x": 1, "y": 1})])
    >>> coordinate_lengths(graph)
    {('a', 'b'): mpq(707,500)}
    """
    points, found = coordinates(graph)
    on_sphere = found if geographic is None else geographic
    if place_missing:
        points = points | _among_neighbours(graph, points, on_sphere)
    if missing := [vertex for vertex in graph if vertex not in points and graph.degree(vertex)]:
        more = f" and {len(missing) - 1} more have" if missing[1:] else " has"
        hint = f" {option('place_missing')} puts such vertices among their neighbours."
        raise InputError(
            f"The vertex {vertex_names(graph)[missing[0]]}{more} no coordinates. Give each vertex a "
            "longitude and a latitude, or an x and a y; a table of vertices can add them."
            + ("" if place_missing or not points else hint)
        )
    distance = _great_circle if on_sphere else math.dist
    return {
        edge: mpq(round(distance(points[edge[0]], points[edge[1]]) * _STEPS_PER_UNIT), _STEPS_PER_UNIT)
        for edge in items(graph, "edge")
    }


def _among_neighbours(
    graph: Graph, points: Mapping[Hashable, Point], on_sphere: bool
) -> dict[Hashable, Point]:
    """A place for each vertex that lacks one but has a path to one that does: the mean of its neighbours'.

    Such vertices may be neighbours, so the means are taken again until they settle. On the globe they are
    means of vectors in space, which hold across the 180th meridian too.
    """
    places = {v: _in_space(point) if on_sphere else point for v, point in points.items()}
    layers = nx.bfs_layers(graph.to_undirected(as_view=True), list(points))
    around = {v: set(nx.all_neighbors(graph, v)) - {v} for layer in layers for v in layer if v not in points}
    size = max((abs(x) for place in places.values() for x in place), default=0)
    for _ in range(_MOST_ROUNDS):
        moved = 0.0
        for vertex, neighbours in around.items():
            known = [places[other] for other in neighbours if other in places]
            mean = tuple(math.fsum(axis) / len(known) for axis in zip(*known, strict=True))
            moved = max(moved, math.dist(mean, places[vertex]) if vertex in places else math.inf)
            places[vertex] = mean
        if moved <= _SETTLED * size:
            break
    return {v: _in_degrees(*places[v]) if on_sphere else (places[v][0], places[v][1]) for v in around}


def _in_space(point: Point) -> tuple[float, ...]:
    longitude, latitude = map(math.radians, point)
    return (
        math.cos(latitude) * math.cos(longitude),
        math.cos(latitude) * math.sin(longitude),
        math.sin(latitude),
    )


def _in_degrees(x: float, y: float, z: float) -> Point:
    return math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y)))


def on_globe(longitude: object, latitude: object) -> bool:
    """Whether two values can be degrees."""
    x, y = rational(longitude), rational(latitude)
    return x is not None and y is not None and bool(abs(x) <= 180 and abs(y) <= 90)


def _get(data: Mapping[str, object], wanted: tuple[str, ...]) -> object:
    name = headings.first_named(data, wanted) if data else None
    return None if name is None else data[name]


def _points(pairs: Mapping[Hashable, object]) -> dict[Hashable, Point]:
    points = {}
    for vertex, pair in pairs.items():
        if pair is None or (isinstance(pair, tuple) and pair[:1] == (None,)):
            continue
        if isinstance(pair, str):
            parts: list[object] = re.findall(r"[^\s,()\[\]!]+", pair)
        elif isinstance(pair, Mapping):
            parts = [pair.get("x"), pair.get("y")]
        else:
            parts = list(pair) if isinstance(pair, Collection) else []
        sizes = [size for part in parts[:2] if (size := rational(part)) is not None and abs(size) < _LARGEST]
        if len(sizes) == 2:
            points[vertex] = (float(sizes[0]), float(sizes[1]))
    return points


def _great_circle(a: Point, b: Point) -> float:
    """The haversine formula, which stays accurate for points that lie close together."""
    (x1, y1), (x2, y2) = map(math.radians, a), map(math.radians, b)
    haversine = math.sin((y2 - y1) / 2) ** 2 + math.cos(y1) * math.cos(y2) * math.sin((x2 - x1) / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * math.asin(math.sqrt(min(max(haversine, 0), 1)))
