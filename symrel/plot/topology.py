"""A picture of a network, with what was found out about it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol, SupportsFloat, runtime_checkable

import numpy as np

from symrel.analysis.designs.design import Design
from symrel.analysis.measures import Importance
from symrel.analysis.sites.supply import Supply
from symrel.errors import InputError, choice
from symrel.formats.names import vertex_names
from symrel.model.keywords import Graph, Risks, Sources, Terminals
from symrel.model.labels import EdgeName, Labels
from symrel.model.risk import Risk
from symrel.plot import canvas
from symrel.plot.canvas import COLOURS, Style, add_legend, add_title, drawable
from symrel.plot.layout import Positions, arrange, known_places
from symrel.plot.sheet import CUT, MOST_NAMED, draw_edges, draw_vertices, legend_key, mark_cut, new_sheet
from symrel.printable import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Numbers = Mapping[Any, SupportsFloat]  # by the names of edges or of vertices


_MEASURES = {
    "birnbaum": "Birnbaum importance",
    "criticality": "criticality",
    "raw": "risk achievement worth",
    "rrw": "risk reduction worth",
}
_EDGE: Style = {"color": "#8b99a6", "linestyle": "solid", "linewidth": 1.6}
_IRRELEVANT: Style = {"color": "#a9b3bc", "linestyle": (0, (2, 2.5)), "linewidth": 1.0}
_CUT_EDGE = _EDGE | {"color": CUT, "linewidth": 3.0}
_NEW_EDGE = _EDGE | {"color": COLOURS[1], "linewidth": 3.2}
_WORST_NAMED = 5  # sites, in a network too large to name them all


@runtime_checkable
class Parts(Protocol):
    """Some edges and vertices, such as a minimal cut or a `Risk`."""

    @property
    def edges(self) -> Iterable[EdgeName]: ...
    @property
    def nodes(self) -> Iterable[Hashable]: ...


def network(
    graph: Graph,
    terminals: Terminals = None,
    *,
    source: Sources = None,
    irrelevant: Iterable[EdgeName] = (),
    importance: Importance | Numbers | None = None,
    measure: str = "criticality",
    cut: Parts | Iterable[EdgeName] | None = None,
    risks: Risks = None,
    supply: Supply | Numbers | None = None,
    new: Design | None = None,
    positions: Positions | None = None,
    labels: bool | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a network, with its `terminals` and its `source` or sources marked.

    >>> import networkx as nx, symrel.plot
    >>> ax = symrel.plot.network(nx.cycle_graph(5), [0, 2], irrelevant=[(2, 3), (3, 4)], cut=[(0, 1)])
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['terminal', 'irrelevant', 'cut']

    Args:
        irrelevant: Edges to draw dashed.
        importance: What `symrel.importance` returns, whose `measure` colours the edges and the vertices that
            can fail. It may also be a number for each edge.
        cut: An item of `symrel.minimal_cuts`, a `Risk`, or some edges. Its edges are crossed out, its
            vertices are ringed, and the legend names its risks.
        risks: The network's risks. With them, what the risks of a `cut` take down is marked too.
        supply: What `symrel.supply` returns, or the reliability of each site. It colours the sites.
        new: What `symrel.design` returns. Its edges and sources are marked.
        positions: {vertex: (x, y)}. By default vertices stand at the graph's own coordinates. Those without
            any are placed for you.
        labels: Whether to show all names, or none. By default a large network names only its terminals,
            its worst sites and the ends of a cut.
    """
    known = Labels(graph)
    roles = _roles(known, terminals, source)
    roles |= {known.vertex(name, "new"): "new source" for name in (new.sources if new else ())}
    built = _edges(known, new.edges if new else (), "new")
    dashed = _edges(known, irrelevant, "irrelevant")
    on_edges, on_vertices, measure_name = _importances(known, importance, measure)
    outages = _unreliabilities(known, supply)
    if outages:
        on_vertices = {}
    on_edges = {i: value for i, value in on_edges.items() if i not in dashed}
    cut_edges, cut_vertices, cut_name = _cut(known, cut, risks)
    places = arrange(graph, known_places(graph, positions))
    bars = bool(on_edges or on_vertices) + bool(outages)
    sheet = new_sheet(ax, np.array([places[v] for v in known.vertices], dtype=complex), bars)

    styles = [_IRRELEVANT if i in dashed else _EDGE for i in range(len(known.edges))]
    for i in built:
        styles[i] = _NEW_EDGE
    for i in cut_edges:
        styles[i] = _CUT_EDGE
    fills = {}
    if on_edges or on_vertices:
        heat = canvas.importance_scale(sheet.ax, [*on_edges.values(), *on_vertices.values()], measure_name)
        fills = {v: heat.colour(value) for v, value in on_vertices.items()}
        for i, value in on_edges.items():
            styles[i] = _EDGE | {"color": heat.colour(value), "linewidth": 1.5 + 2.5 * heat.share(value)}
    if outages:
        heat = canvas.availability_scale(sheet.ax, outages.values())
        fills = {v: heat.colour(fails) for v, fails in outages.items()}
    lines = draw_edges(sheet, known, styles)

    worst = sorted(outages, key=outages.__getitem__, reverse=True)[:_WORST_NAMED]
    ends = [known.number[end] for i in sorted(cut_edges | built) for end in known.edges[i][:2]]
    named = _named(known, labels, roles, [*worst, *ends, *cut_vertices])
    names = vertex_names(graph)
    entries = draw_vertices(
        sheet, roles, fills, {v: printable(names[known.vertices[v]]) for v in named}, lines
    )
    if built:
        entries["new link"] = legend_key(_NEW_EDGE)
    if dashed:
        entries["irrelevant"] = legend_key(_IRRELEVANT)
    if cut is not None:
        entries[cut_name] = mark_cut(sheet, [lines[i] for i in cut_edges], cut_vertices)
    add_legend(sheet.ax, entries, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=len(entries))
    if (result := _result(importance, supply)) and not sheet.ax.get_title():
        add_title(sheet.ax, f"{graph.name}: {result}" if graph.name else result)
    return sheet.ax


def design(
    result: Design,
    terminals: Terminals = None,
    *,
    source: Sources = None,
    positions: Positions | None = None,
    labels: bool | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the network of a design, with what it builds marked. The other arguments are those of `network`.

    >>> import networkx as nx, symrel, symrel.plot
    >>> best = symrel.design(nx.cycle_graph(4), candidates=[(0, 1)], budget=1, p=0.9)
    >>> symrel.plot.design(best).get_title()
    'cost 1: unreliability from 0.271 to 0.0523'
    """
    ax = network(
        result.graph, terminals, source=source, new=result, positions=positions, labels=labels, ax=ax
    )
    before, after = float(result.unreliability_before), float(result.unreliability)
    add_title(ax, f"cost {float(result.cost):,.10g}: unreliability from {before:.3g} to {after:.3g}")
    return ax


def _roles(known: Labels, terminals: Terminals, source: Sources) -> dict[int, str]:
    roles = {known.vertex(name, "terminals"): "terminal" for name in (() if terminals is None else terminals)}
    sources = source if isinstance(source, list | set) else () if source is None else [source]
    return roles | {known.vertex(name, "source"): "source" for name in sources}


def _edges(known: Labels, names: Iterable[Sequence[Hashable]], keyword: str) -> set[int]:
    return {i for name in names for i in known.edges_named(name, keyword)}


def _importances(
    known: Labels, importance: Importance | Numbers | None, measure: str
) -> tuple[dict[int, float], dict[int, float], str]:
    """The numbers that colour the edges and the vertices, and what to call them."""
    title = _MEASURES[choice(measure, "measure", _MEASURES)]
    if importance is None or isinstance(importance, Mapping):
        edges, vertices, title = importance or {}, {}, "importance"
    else:
        edges, vertices = (
            {name: getattr(measures, measure) for name, measures in parts.items()}
            for parts in (importance.edges, importance.nodes)
        )
    key = "importance"
    on_edges = {i: drawable(x, key) for name, x in edges.items() for i in known.edges_named(name, key)}
    on_vertices = {known.vertex(name, key): drawable(x, key) for name, x in vertices.items()}
    return on_edges, on_vertices, title


def _unreliabilities(known: Labels, supply: Supply | Numbers | None) -> dict[int, float]:
    if supply is None:
        return {}
    if isinstance(supply, Supply):
        return {
            known.vertex(site, "supply"): drawable(u, "supply") for site, u in supply.unreliability.items()
        }
    if not hasattr(supply, "items"):
        raise InputError(
            "supply must be what symrel.supply returns, or a mapping from sites to reliabilities."
        )
    sites = {known.vertex(site, "supply"): 1 - drawable(r, "supply") for site, r in supply.items()}
    if not all(0 <= fails <= 1 for fails in sites.values()):
        raise InputError("supply must give each site a reliability from 0 to 1.")
    return sites


def _cut(
    known: Labels, cut: Parts | Iterable[EdgeName] | None, risks: Risks
) -> tuple[set[int], set[int], str]:
    """A cut's edges and vertices, with those that its risks take down, and its name in the legend."""
    if not isinstance(cut, Parts):
        if not isinstance(cut, Iterable | None):
            raise InputError(f"cut is {cut!r}. Give an item of minimal_cuts, or a list of edges.")
        return _edges(known, cut or (), "cut"), set(), "cut"
    names = getattr(cut, "risks", ())
    parts: list[Parts | Risk] = [cut, *(risk for risk in risks or () if risk.name in names)]
    edges = _edges(known, (edge for part in parts for edge in part.edges), "cut")
    vertices = {known.vertex(name, "cut") for part in parts for name in part.nodes}
    return edges, vertices, f"cut, with the risk {', '.join(map(str, names))}" if names else "cut"


def _named(known: Labels, labels: bool | None, roles: Mapping[int, str], notable: list[int]) -> Iterable[int]:
    """The vertices whose names are shown."""
    if labels is not None or len(known.vertices) <= MOST_NAMED:
        return range(len(known.vertices)) if labels or labels is None else ()
    if len(roles) <= MOST_NAMED:
        notable = [*roles, *notable]
    return list(dict.fromkeys(notable))[:MOST_NAMED]


def _result(importance: Importance | Numbers | None, supply: Supply | Numbers | None) -> str:
    """The figure that the colours explain."""
    if isinstance(supply, Supply) and supply.expected_loss is not None:
        return f"expected loss {float(supply.expected_loss):.3g}"
    if supply is None and isinstance(importance, Importance):
        caution = "; risks are not shown" if importance.risks else ""
        return f"unreliability {float(importance.unreliability):.3g}{caution}"
    return ""
