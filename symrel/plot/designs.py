"""Pictures of designs: the new links on the map, and the front as a curve."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from symrel.analysis.designs.design import Design
from symrel.errors import InputError
from symrel.model.keywords import Sources, Terminals
from symrel.plot.canvas import add_title, finish_axes, line_style, new_axes
from symrel.plot.layout import Positions
from symrel.plot.topology import network

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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
        result.graph,
        terminals,
        source=source,
        new=result,
        positions=positions,
        labels=labels,
        ax=ax,
    )
    before, after = float(result.unreliability_before), float(result.unreliability)
    add_title(ax, f"cost {float(result.cost):,.10g}: unreliability from {before:.3g} to {after:.3g}")
    return ax


def front(designs: Sequence[Design], *, ax: Axes | None = None) -> Axes:
    """Draw the least unreliability that each budget buys, from what `symrel.design_front` returns.

    >>> import networkx as nx, symrel, symrel.plot
    >>> symrel.plot.front(symrel.design_front(nx.complete_graph(4), p=0.9)).get_xlabel()
    'budget'
    """
    if not (isinstance(designs, Sequence) and designs and all(isinstance(one, Design) for one in designs)):
        raise InputError("designs must be what symrel.design_front returns.")
    costs, failures = [float(one.cost) for one in designs], [float(one.unreliability) for one in designs]
    ax = ax or new_axes()
    ax.step(costs, failures, where="post", marker="o", markersize=3.5, **line_style(0, 1.6))
    ax.set_yscale("log" if all(failures) else "linear")
    finish_axes(ax, "budget", "least unreliability")
    return ax
