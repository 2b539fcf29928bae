"""The chance of losing at least x, which planners call an exceedance curve."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, SupportsFloat, TypeVar

from symrel.analysis.distributions.loss import LossDistribution
from symrel.errors import InputError
from symrel.plot.canvas import add_legend, drawable, finish_axes, library, line_style, new_axes
from symrel.printable import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

V = TypeVar("V", bound=SupportsFloat)

_DECADES = 16  # below the chance of any loss, that the axis shows
_MOST_DOTS = 40


def losses(
    distributions: LossDistribution[V] | Mapping[Hashable, LossDistribution[V]],
    *,
    unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the probability of losing at least x against x, on a logarithmic axis.

    `distributions` is what `symrel.loss_distribution` returns, or a mapping from names to several such
    results. `unit` is that of the weights, such as "sites" or "MW", for the axis.

    >>> import networkx as nx, symrel, symrel.plot
    >>> result = symrel.loss_distribution(nx.cycle_graph(6), source=0, q=0.01)
    >>> symrel.plot.losses(result, unit="sites").get_xlabel()
    'loss x (sites)'
    """
    named = dict(distributions) if isinstance(distributions, Mapping) else {"": distributions}
    if not named or not all(isinstance(one, LossDistribution) for one in named.values()):
        raise InputError(
            "distributions must be a result of loss_distribution, or a mapping from names to such."
        )
    tails = {name: _tail(one) for name, one in named.items()}
    heights = [y for tail in tails.values() for y in tail.values() if y > 0] or [1.0]
    bottom, top = max(min(heights), max(heights) / 10**_DECADES) / 3, min(3 * max(heights), 1.2)
    right = max((x for tail in tails.values() for x, y in tail.items() if y >= bottom), default=1)
    ax = ax or new_axes()
    lines = {}
    for i, (name, tail) in enumerate(tails.items()):
        style, y = line_style(i), list(tail.values())
        (lines[name],) = ax.step([0, *tail][: 2 * len(y)], y[:1] + y, where="pre", **style)
        if sum(x <= right for x in tail) <= _MOST_DOTS:
            ax.plot(list(tail), y, "o", color=style["color"], markersize=5)
    ax.set(xlim=(0, 1.03 * right), ylim=(bottom, top))
    ax.set_yscale("log", nonpositive="mask")
    whole = all(x.is_integer() for tail in tails.values() for x in tail)
    ax.xaxis.set_major_locator(library("ticker").MaxNLocator(integer=whole, steps=[1, 2, 5, 10]))
    across = "loss x" if unit is None else f"loss x ({printable(unit)})"
    finish_axes(ax, across, "probability of losing at least x")
    if isinstance(distributions, Mapping):
        add_legend(ax, lines, loc="upper right")
    return ax


def _tail(distribution: LossDistribution[V]) -> dict[float, float]:
    """The chance of each loss above 0 or more. Under `up_to` the curve goes on to there."""
    ends = [*distribution.probability, distribution.up_to]
    return {float(x): drawable(distribution.at_least(x), "loss_distribution") for x in ends if x}
