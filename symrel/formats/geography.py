"""Where the vertices lie, under the names that real files use, and the lengths of links between them."""

import math
import re
from bisect import bisect
from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import NamedTuple

import networkx as nx
from gmpy2 import mpq

from symrel.errors import InputError
from symrel.formats import headings
from symrel.formats.names import items, vertex_names
from symrel.formats.provenance import Edge
from symrel.formats.source import option
from symrel.model.keywords import Graph, Number
from symrel.model.values import checked, length_of
from symrel.numerals import rational
from symrel.wording import keyword

Point = tuple[float, float]

_EARTH_RADIUS_KM = 6371.0088  # the mean radius of the WGS 84 ellipsoid
_STEPS_PER_UNIT = 1000
_LARGEST = 10**100
_KM_PER_DEGREE = 111  # of latitude, rounded down
_MOST_PAIRS = 1_000_000
_GIVE_PLACES = (
    "Give each vertex a longitude and a latitude, or an x and a y; a table of vertices can add them."
)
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
    """
    vertices = items(graph, "vertex")
    if points := _points({v: (_get(d, _LONGITUDE), _get(d, _LATITUDE)) for v, d in vertices.items()}):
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
        way = f" {option('place_missing')} puts such vertices among their neighbours."
        hint = _GIVE_PLACES + ("" if place_missing or not points else way)
        raise InputError(f"The vertex {vertex_names(graph)[missing[0]]}{more} no coordinates. {hint}")
    return {edge: _length(points[edge[0]], points[edge[1]], on_sphere) for edge in items(graph, "edge")}


def with_nearby_links(
    graph: Graph, reach: Number, attributes: Iterable[str] = ("length",)
) -> tuple[Graph, dict[Edge, mpq]]:
    """A copy with a link between every two vertices within `reach` that have none, and those links' lengths.

    The lengths are those of `coordinate_lengths`. Each new link has its own under these `attributes` too.

    >>> graph = nx.path_graph(4)
    >>> graph.add_nodes_from((i, {"x": 10 * i, "y": 0}) for i in graph)
    >>> with_nearby_links(graph, 25)[1]
    {(0, 2): mpq(20,1), (1, 3): mpq(20,1)}
    """
    most, (points, on_sphere) = checked(reach, keyword("reach"), length_of), coordinates(graph)
    if not points:
        raise InputError(f"{keyword('reach')} needs coordinates. {_GIVE_PLACES}")
    # Only vertices within a band of this height can be within reach.
    height = (float(most) + 1) / (_KM_PER_DEGREE if on_sphere else 1)
    rising = sorted(points, key=lambda vertex: points[vertex][1])
    tops = [bisect(rising, points[u][1] + height, key=lambda vertex: points[vertex][1]) for u in rising]
    if sum(top - i for i, top in enumerate(tops, 1)) > _MOST_PAIRS:
        raise InputError(f"Over {_MOST_PAIRS:,} pairs may lie within {keyword('reach')}. Give a lower one.")
    near: Graph = nx.empty_graph(points, nx.DiGraph if graph.is_directed() else nx.Graph)
    for i, u in enumerate(rising):
        near.add_edges_from(pair for v in rising[i + 1 : tops[i]] for pair in ((u, v), (v, u)))
    joined, lengths = graph.copy(), dict[Edge, mpq]()
    for u, v in near.edges:
        if not graph.has_edge(u, v) and (length := _length(points[u], points[v], on_sphere)) <= most:
            key = joined.add_edge(u, v, **dict.fromkeys(attributes, float(length)))
            lengths[(u, v) if key is None else (u, v, key)] = length
    return joined, lengths


def _length(a: Point, b: Point, on_sphere: bool) -> mpq:
    """A rounded distance. On the sphere, the chord gives it accurately also for points that lie close."""
    distance = math.dist(a, b)
    if on_sphere:
        distance = 2 * _EARTH_RADIUS_KM * math.asin(min(math.dist(_in_space(a), _in_space(b)) / 2, 1))
    return mpq(round(distance * _STEPS_PER_UNIT), _STEPS_PER_UNIT)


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
    radius = math.cos(latitude)
    return radius * math.cos(longitude), radius * math.sin(longitude), math.sin(latitude)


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
