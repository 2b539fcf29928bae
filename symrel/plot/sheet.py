"""The Axes on which a network is drawn, and the marks for its edges, its vertices and their names.

Parallel edges bow apart, loops are circles, and arcs carry a head. Each name is set where it covers least.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from symrel.model.labels import Labels
from symrel.plot.canvas import COLOURS, INK, Colour, Floats, Points, Style, library, new_axes
from symrel.plot.layout import extent

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

MOST_NAMED = 80
CUT = "#b0178c"  # a colour that neither the roles nor the scale of heat has

_ROLES = {
    "source": ("D", COLOURS[2]),
    "new source": ("D", COLOURS[1]),
    "terminal": ("s", COLOURS[0]),
    "other": ("o", "white"),
}
_ALONG = np.linspace(0, 1, 21)
_HEAD: Points = np.array([0.4, -0.3 + 0.27j, -0.15, -0.3 - 0.27j])
_HEAD_AT = 12  # the point of a stroke that carries an arc's head
_FONT = 8  # points
_SIDES = np.array([1j, -1j, 1, -1, 1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j])
# A few names may stand this many points further off, where there is room, with a line to their vertex.
_REACHES = np.array([0, 10, 20, 32, 46])
_FEW = 12
_ROUNDS = 3
# What it costs to cover these, where a point of an edge costs 1.
_COST_OF_A_VERTEX, _COST_OF_A_NAME = 20, 40
_PLAIN: Style = {
    "fontsize": _FONT,
    "parse_math": False,
    "usetex": False,
    "ha": "center",
    "va": "center_baseline",
    "zorder": 5,
}


class Sheet(NamedTuple):
    """The Axes, with the vertices' places and the lengths that suit them."""

    ax: Axes
    places: Points
    scale: float  # points in one unit of place
    room: float  # points between typical neighbours


def new_sheet(ax: Axes | None, places: Points, bars: int) -> Sheet:
    """A sheet on `ax`, or on a new figure with the shape of the network and room for its colour bars."""
    width, height = extent(places)
    span = max(width, height) or 1.0
    margin = 0.07 * span
    width, height = (max(side, 0.15 * span) + 2 * margin for side in (width, height))
    if ax is None:
        inches = min(3.6 + 0.5 * math.sqrt(len(places)), 12) * min(max(width / height, 1) ** 0.5, 1.5)
        inch = max(width, height) / inches
        ax = new_axes(width / inch + 1.1 * bars, height / inch + 0.4)
    corners = [complex(pick(places.real), pick(places.imag)) for pick in (min, max) if len(places)]
    centre = sum(corners) / 2
    ax.set_xlim(centre.real - width / 2, centre.real + width / 2)
    ax.set_ylim(centre.imag - height / 2, centre.imag + height / 2)
    ax.set_aspect("equal")
    ax.set_axis_off()
    box = ax.get_position(original=True).size * ax.figure.figure.get_size_inches() * 72
    scale = min(box[0] / width, box[1] / height)
    nearest = [np.partition(abs(places - z), 1)[1] for z in places[:200]] if len(places) > 1 else [span]
    return Sheet(ax, places, scale, scale * float(np.quantile(nearest, 0.3)))


def draw_edges(sheet: Sheet, known: Labels, styles: list[Style]) -> list[Points]:
    """Draw each edge in its style, the widest on top, and return the points of each."""
    shapes = library("collections")
    unit = min(max(0.4 * sheet.room, 7), 15) / sheet.scale
    lines = _strokes([(known.number[u], known.number[v]) for u, v, *_ in known.edges], sheet.places, unit)
    crowding = min(max(sheet.room / 20, 0.6), 1, max(3 * len(sheet.places) / max(len(lines), 1), 0.5))
    order = sorted(range(len(lines)), key=lambda i: styles[i]["linewidth"])
    colours = [styles[i]["color"] for i in order]
    edges = shapes.LineCollection(
        [_as_points(lines[i]) for i in order],
        colors=colours,
        linewidths=[crowding * styles[i]["linewidth"] for i in order],
        linestyles=[styles[i]["linestyle"] for i in order] or "solid",
        gid="edges",
        clip_on=False,
        zorder=1,
    )
    sheet.ax.add_collection(edges, autolim=False)
    if known.directed:
        heads = [
            _as_points(_arrowhead(lines[i], unit * (0.65 + 0.12 * styles[i]["linewidth"]))) for i in order
        ]
        arrows = shapes.PolyCollection(heads, facecolors=colours, gid="arrowheads", clip_on=False, zorder=2)
        sheet.ax.add_collection(arrows, autolim=False)
    return lines


def draw_vertices(
    sheet: Sheet,
    roles: Mapping[int, str],
    fills: Mapping[int, Colour],
    names: Mapping[int, str],
    lines: list[Points],
) -> dict[str, Artist]:
    """Draw the vertices and their names, and return the legend's entries for the roles that occur.

    A role gives a vertex its shape, and its colour too unless `fills` has one.
    """
    ax, places = sheet.ax, sheet.places
    inside = len(names) == len(places) and sheet.room > 22 and all(len(name) <= 2 for name in names.values())
    size = 16 if inside else min(max(0.3 * sheet.room, 3), 7.5)
    if fills and not inside:
        size = min(max(0.45 * sheet.room, 4.5), 10)
    entries = {}
    for role, (marker, fill) in _ROLES.items():
        members = [v for v in range(len(places)) if roles.get(v, "other") == role]
        plain, filled = ([v for v in members if (v in fills) == has_fill] for has_fill in (False, True))
        marked = role != "other"
        style: Style = {
            "marker": marker,
            "markerfacecolor": fill,
            "color": fill if marked else INK,
            "linestyle": "",
        }
        across = max(size, 8) if marked and len(members) <= MOST_NAMED else size
        ax.plot(*_as_points(places[plain]).T, markersize=across, gid=role, zorder=3 + marked, **style)
        if filled:
            filled.sort(key=lambda v: -sum(fills[v]))  # the darkest on top
            dots = ax.scatter(
                places[filled].real, places[filled].imag, across**2, marker=marker, zorder=3 + marked
            )
            dots.set(gid=f"coloured {role}", facecolor=[fills[v] for v in filled], edgecolor=style["color"])
            dots.set_linewidth(1.4 if marked else 0.5)
        if marked and members:
            key = style if plain else style | {"markerfacecolor": "white"}
            entries[role] = legend_key(key | {"markersize": 7})
    if inside:
        for v, name in names.items():
            is_dark = sum(fills[v][:3]) < 1.5 if v in fills else v in roles
            ax.text(places[v].real, places[v].imag, name, color="white" if is_dark else INK, **_PLAIN)
    else:
        _write_beside(ax, names, places, lines, sheet.scale, clearance=size / 2 + 3)
    return entries


def mark_cut(sheet: Sheet, lines: Collection[Points], vertices: Collection[int]) -> Artist:
    """Cross these edges out and ring these vertices. Return the legend's entry."""
    crosses: Style = {
        "marker": "X",
        "markerfacecolor": CUT,
        "color": "white",
        "linestyle": "",
        "markersize": 11,
    }
    rings: Style = crosses | {"marker": "o", "markerfacecolor": "none", "color": CUT, "markeredgewidth": 2.2}
    middles = np.array([line[len(line) // 2] for line in lines], dtype=complex)
    sheet.ax.plot(*_as_points(middles).T, gid="cut edges", zorder=4.5, **crosses)
    around: Style = rings | {"markersize": min(max(0.7 * sheet.room, 13), 25)}
    sheet.ax.plot(*_as_points(sheet.places[list(vertices)]).T, gid="cut vertices", zorder=4.5, **around)
    return legend_key(crosses if len(middles) else rings)


def legend_key(style: Style) -> Artist:
    """A sample of a line or a mark, for the legend."""
    key: Artist = library("lines").Line2D([], [], **style)
    return key


def _strokes(ends: Sequence[tuple[int, int]], places: Points, unit: float) -> list[Points]:
    """The points of each edge, from its first end to its second. `unit` is about a vertex's diameter."""
    bundles: dict[tuple[int, int], list[int]] = {}
    for i, (u, v) in enumerate(ends):
        bundles.setdefault((min(u, v), max(u, v)), []).append(i)
    lines = {}
    for (u, v), bundle in bundles.items():
        for rank, i in enumerate(bundle):
            if u == v:
                radius = unit * (0.7 + 0.25 * rank) * 1j**0.5
                line = places[u] + radius * (1 - np.exp(2j * np.pi * _ALONG))
            else:
                line = _bow(places[u], places[v], rank - (len(bundle) - 1) / 2, len(bundle), unit)
            lines[i] = line if ends[i][0] == u else line[::-1]
    return [lines[i] for i in range(len(ends))]


def _bow(start: complex, end: complex, lane: float, lanes: int, unit: float) -> Points:
    span = end - start
    spacing = min(max(0.12 * abs(span), 0.6 * unit), unit) * min(1, 5 / lanes)
    return start + span * _ALONG + 1j * span / abs(span) * lane * spacing * 4 * _ALONG * (1 - _ALONG)


def _arrowhead(line: Points, unit: float) -> Points:
    """The corners of the head of an arc, a little past its middle."""
    heading = line[_HEAD_AT + 1] - line[_HEAD_AT - 1]
    return complex(line[_HEAD_AT]) + complex(unit * heading / abs(heading)) * _HEAD


def _as_points(places: Points) -> Floats:
    """Complex places as matplotlib's rows of x and y."""
    return np.column_stack([places.real, places.imag])


def _write_beside(
    ax: Axes, names: Mapping[int, str], places: Points, lines: list[Points], scale: float, clearance: float
) -> None:
    """Names next to their vertices. `scale` is the points in a unit of place; `clearance` is in points."""
    halo = [library("patheffects").withStroke(linewidth=2.5, foreground="white")]
    leader = {"arrowstyle": "-", "color": INK, "linewidth": 0.7, "shrinkA": 0, "shrinkB": clearance - 3}
    vertices, ink = places * scale, np.concatenate([places, *lines]) * scale
    halves = np.array(
        [complex(0.3 * _FONT * len(name), 0.55 * _FONT) for name in names.values()], dtype=complex
    )
    reaches = (_REACHES if len(names) <= _FEW else _REACHES[:1]).repeat(len(_SIDES))
    sides = np.resize(_SIDES, len(reaches))
    gaps = (clearance + reaches) / abs(sides)
    # A row for each name, and a column for each spot that it could take.
    offsets = sides.real * (halves.real[:, None] + gaps) + 1j * sides.imag * (halves.imag[:, None] + gaps)
    spots = vertices[list(names)][:, None] + offsets
    # A name on a line cannot be taken for that of another vertex, so it pays only for the length of the line.
    costs = [
        _COST_OF_A_VERTEX * _overlaps(row, vertices, half + 3 + 3j)
        + _overlaps(row, ink, half + 2 + 2j)
        + np.where(reaches, reaches / 8, _COST_OF_A_VERTEX * _misleads(row, half, vertices, v))
        for v, row, half in zip(names, spots, halves, strict=True)
    ]
    for (v, name), row, best in zip(names.items(), offsets, _choices(spots, halves, costs), strict=True):
        ax.annotate(
            name,
            (places[v].real, places[v].imag),
            (row[best].real, row[best].imag),
            textcoords="offset points",
            color=INK,
            path_effects=halo,
            arrowprops=leader if reaches[best] else None,
            **_PLAIN,
        )


def _choices(spots: Points, halves: Points, costs: list[Floats]) -> list[int]:
    """A spot for each name. Each in turn takes its best, and in later rounds makes way for the others."""
    chosen, centres = [0] * len(spots), np.full(len(spots), np.inf, dtype=complex)
    for i in [*range(len(spots))] * _ROUNDS:
        centres[i] = np.inf
        chosen[i] = (costs[i] + _COST_OF_A_NAME * _overlaps(spots[i], centres, halves[i] + halves)).argmin()
        centres[i] = spots[i, chosen[i]]
    return chosen


def _misleads(spots: Points, half: complex, vertices: Points, own: int) -> Floats:
    """For each spot, whether a name there would lie nearer to another vertex than to its own."""
    apart = spots[:, None] - vertices
    gaps = np.hypot((abs(apart.real) - half.real).clip(0), (abs(apart.imag) - half.imag).clip(0))
    return np.asarray(gaps.min(axis=1) < gaps[:, own])


def _overlaps(spots: Points, others: Points, reach: Points) -> Floats:
    """For each spot, how many of the others lie within a box around it."""
    apart = spots[:, None] - others
    return np.asarray(((abs(apart.real) < reach.real) & (abs(apart.imag) < reach.imag)).sum(axis=1))
