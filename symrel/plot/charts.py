"""Charts: reliability against p, D and time, the chance of a loss, a front of designs, and roots."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, SupportsFloat, TypeAlias, TypeVar

import numpy as np
from gmpy2 import mpq

from symrel.analysis.designs.design import Design
from symrel.analysis.distributions.loss import LossDistribution
from symrel.analysis.lifetimes.lifetime import Lifetime
from symrel.analysis.model import Model
from symrel.analysis.polynomials.polynomial import Polynomial
from symrel.errors import InputError, choice
from symrel.plot.canvas import (
    COLOURS,
    INK,
    MUTED,
    Floats,
    Points,
    Style,
    add_legend,
    as_nines,
    drawable,
    finish_axes,
    library,
    line_style,
    new_axes,
    round_values,
)
from symrel.printable import printable
from symrel.rings.ring import Chance
from symrel.runtime.budget import Budget
from symrel.runtime.interruption import remaining_time

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

Drawn = TypeVar("Drawn")
V = TypeVar("V", bound=SupportsFloat)
Several: TypeAlias = Mapping[Any, Drawn] | Iterable[Drawn] | Drawn  # by name, in a list, or just one
Curve: TypeAlias = Polynomial | Model | Callable[[mpq], mpq]

_SAMPLES = 401
_SMALLEST_Q = 1e-6
_ROUNDING = 1e-10  # log odds that differ by less are equal, as far as floats can tell
_TOO_CLOSE = 0.05  # curves that never differ by more are hard to tell apart
_MARKERS = "os^Dv<>"
_ON_THE_CIRCLE = 1e-12  # a root that is no further out may lie on it, as far as doubles tell
_MANY_POINTS = 300
_MOST_RINGS = 12
_DECADES = 16  # below the chance of any loss, that the axis shows
_MOST_DOTS = 40
_MOST_DOUBLINGS = 64
_LEFT_TO_FALL = 0.02  # a curve is drawn until this share of its fall is left


def curve(
    curves: Several[Curve], *, crossings: bool = True, failure: bool = False, ax: Axes | None = None
) -> Axes:
    """Draw reliability against the probability p that each edge works.

    `curves` is a `Polynomial` or a `Model`, a list of them, or a mapping from their names. Points where
    two change order are marked, unless `crossings` is false, and an inset magnifies close curves there.
    With `failure`, it draws unreliability against q on logarithmic axes, where small risks show.

    >>> import networkx as nx, symrel, symrel.plot
    >>> symrel.plot.curve(symrel.polynomial(nx.petersen_graph())).get_ylabel()
    'reliability'
    """
    complaint = "curves must be a Polynomial or a Model"
    named = _named(curves, lambda one: callable(one) or isinstance(one, Model), complaint)
    x = np.geomspace(_SMALLEST_Q, 1, _SAMPLES) if failure else np.linspace(0, 1, _SAMPLES)
    samples = [_sample(one, x, failure) for one in named.values()]
    heights = [sample.fails if failure else sample.works for sample in samples]
    ax = ax or new_axes()
    lines = [ax.plot(x, y, clip_on=failure, **line_style(i))[0] for i, y in enumerate(heights)]
    if failure:
        ax.set(xscale="log", xlim=(_SMALLEST_Q, 1))
        if any(y.any() for y in heights):
            ax.set_yscale("log", nonpositive="mask")
        finish_axes(ax, "probability q of failing", "unreliability")
    else:
        ax.set(xlim=(0, 1), ylim=(0, 1))
        finish_axes(ax, "probability p of working", "reliability")
    points = sorted(set(_crossings(x, samples, heights))) if crossings else []
    _mark(ax, points, "q" if failure else "p")
    # The curves rise from lower left to upper right, which leaves the other two corners free.
    left = failure or float(np.mean(heights)) < 0.5
    if points and not failure and np.ptp(heights, axis=0).max() < _TOO_CLOSE:
        left = points[0][0] > 0.5
        _magnify(
            ax.inset_axes((0.1, 0.56, 0.3, 0.34) if left else (0.67, 0.1, 0.3, 0.34)), x, samples, points
        )
        left = not left
    add_legend(ax, dict(zip(named, lines, strict=True)), loc="upper left" if left else "lower right")
    return ax


def distances(steps: Mapping[Any, Any], *, unit: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw reliability against the diameter D, as steps.

    `steps` is what `symrel.distances` returns, or a mapping from names to several such results.
    `unit` is that of D, such as "hops" or "km", for the axis.

    >>> import symrel.plot
    >>> symrel.plot.distances({2: 0.81, 3: 0.95}, unit="hops").get_xlabel()
    'diameter D (hops)'
    """
    several = steps if any(isinstance(one, Mapping) for one in steps.values()) else {"": steps}
    tables = {
        name: {drawable(limit, "distances"): drawable(table[limit], "distances") for limit in sorted(table)}
        for name, table in several.items()
    }
    limits = [limit for table in tables.values() for limit in table] or [0.0]
    whole = all(limit.is_integer() for limit in limits)
    margin = max(0.06 * (max(limits) - min(limits)), 1 if whole else 0.02 * max(limits))
    left, right = max(min(limits) - margin, 0), max(limits) + margin
    ax = ax or new_axes()
    lines = {}
    for i, (name, table) in enumerate(tables.items()):
        y = [0.0, *table.values()]
        style = line_style(i)
        (lines[name],) = ax.step([left, *table, right], [*y, y[-1]], where="post", **style)
        if len(table) <= _MOST_DOTS:
            ax.plot(list(table), y[1:], "o", color=style["color"], markersize=5, clip_on=False)
    ax.set_xlim(left, right)
    _scale_to_nines(ax, [y for table in tables.values() for y in table.values() if y > 0])
    ax.xaxis.set_major_locator(library("ticker").MaxNLocator(integer=whole, steps=[1, 2, 5, 10]))
    finish_axes(ax, "diameter D", "reliability", unit)
    add_legend(ax, lines, loc="lower right")
    return ax


def roots(
    polynomials: Several[Polynomial],
    variable: str = "p",
    *,
    timeout: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the complex roots in p, or with `variable="q"` in q = 1 - p, and the unit circle |q| = 1.

    `polynomials` is a `Polynomial`, many of them, or a mapping from their names. Up to seven get a colour
    and a mark each; more share a scale of colours, in their order. If just a few roots lie outside
    the circle, they are ringed.

    >>> import networkx as nx, symrel, symrel.plot
    >>> symrel.plot.roots(symrel.polynomial(nx.petersen_graph()), "q").get_xlabel()
    'Re q'
    """
    choice(variable, "variable", ("p", "q"))
    named = _named(polynomials, lambda one: isinstance(one, Polynomial), "polynomials must be a Polynomial")
    budget = Budget(timeout)
    in_p = [np.array(list(dict.fromkeys(_roots(one, budget))), complex) for one in named.values()]
    found = in_p if variable == "p" else [1 - points for points in in_p]
    centre, everything = int(variable == "p"), np.concatenate(found)
    ax = ax or new_axes(6.0, 5.2)
    around = centre + np.exp(1j * np.linspace(0, 2 * np.pi, 361))
    (circle,) = ax.plot(around.real, around.imag, color=MUTED, linewidth=1, linestyle="--")
    size = 22 if len(everything) < _MANY_POINTS else 7
    entries: dict[Hashable, Artist] = {}
    if len(found) <= len(COLOURS):
        for name, points, colour, marker in zip(named, found, COLOURS, _MARKERS, strict=False):
            look: Style = {"marker": marker, "linewidths": 0, "zorder": 3}
            entries[name] = ax.scatter(points.real, points.imag, size, colour, **look)
    else:
        _scatter_in_order(ax, list(named), found, size)
    entries["|q| = 1" if variable == "q" else "|1 − p| = 1"] = circle
    outside = everything[abs(everything - centre) > 1 + _ON_THE_CIRCLE]
    if 0 < len(outside) <= _MOST_RINGS:
        style: Style = {"facecolors": "none", "edgecolors": INK, "linewidths": 0.7, "zorder": 4}
        entries["outside the circle"] = ax.scatter(outside.real, outside.imag, 4 * size, **style)
    add_legend(ax, entries, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=min(len(entries), 4))
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    finish_axes(ax, f"Re {variable}", f"Im {variable}")
    return ax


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
    complaint = "distributions must be what loss_distribution() returns"
    named = _named(distributions, lambda one: isinstance(one, LossDistribution), complaint)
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
    finish_axes(ax, "loss x", "probability of losing at least x", unit)
    add_legend(ax, lines, loc="upper right")
    return ax


def lifetime(
    results: Lifetime | Mapping[Hashable, Lifetime],
    *,
    missions: Iterable[float] = (),
    until: float | None = None,
    unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the reliability R(t) against the time t, with a dot at the mean time to failure.

    `results` is what `symrel.lifetime` returns, or a mapping from names to several such results. Each of the
    `missions` is a time to mark. The axis ends at `until`, or else where the curves have fallen. `unit` is
    that of the times, such as "years".

    >>> import networkx as nx, symrel, symrel.plot
    >>> symrel.plot.lifetime(symrel.lifetime(nx.cycle_graph(4), rate=0.1), unit="years").get_xlabel()
    'time t (years)'
    """
    named = _named(results, lambda one: isinstance(one, Lifetime), "results must be what lifetime() returns")
    means = [drawable(one.mttf, "lifetime") for one in named.values()]
    marks = [float(time) for time in missions]
    end = until or max(*map(_end_of_fall, named.values(), means), *(1.05 * time for time in marks), 0)
    times, ax, lines = np.linspace(0, end, _SAMPLES), ax or new_axes(), {}
    for i, ((name, one), mean) in enumerate(zip(named.items(), means, strict=True)):
        (line,) = ax.plot(times, one.reliability(times), clip_on=False, **line_style(i))
        lines[f"{name}: MTTF {mean:.3g}".removeprefix(": ")] = line
        if 0 < mean < end:
            ax.plot(mean, one.reliability(mean), "o", color=line.get_color(), markersize=6)
    for time in marks:
        ax.axvline(time, color=MUTED, linewidth=1, linestyle=":")
    ax.set(xlim=(0, end), ylim=(0, 1))
    finish_axes(ax, "time t", "reliability R(t)", unit)
    add_legend(ax, lines, loc="upper right")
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


def _named(given: Any, is_one: Callable[[object], bool], complaint: str) -> dict[Hashable, Any]:
    """What is to be drawn, by name, or else by number from 1. One by itself has an empty name."""
    if hasattr(given, "items") and not is_one(given):
        named = dict(given.items())
    else:
        several = [given] if is_one(given) or not isinstance(given, Iterable) else list(given)
        named = {"": several[0]} if len(several) == 1 else dict(enumerate(several, start=1))
    if not named or not all(map(is_one, named.values())):
        raise InputError(f"{complaint}, a list of them, or a mapping from names.")
    return named


def _tail(distribution: LossDistribution[V]) -> dict[float, float]:
    """The chance of each loss above 0 or more. Under `up_to` the curve goes on to there."""
    ends = [*distribution.probability, distribution.up_to]
    return {float(x): drawable(distribution.at_least(x), "loss_distribution") for x in ends if x}


def _end_of_fall(one: Lifetime, mean: float) -> float:
    first, last = one.reliability([0, np.inf])
    time = mean if 0 < mean < np.inf else 2.0 ** (-_MOST_DOUBLINGS // 2)
    for _ in range(4 * _MOST_DOUBLINGS):
        if first == last or one.reliability(time) - last <= _LEFT_TO_FALL * (first - last):
            break
        time *= 2**0.25
    return 1.0 if first == last else 1.05 * time


def _scale_to_nines(ax: Axes, heights: list[float]) -> None:
    """Steps from 0.999 to 0.99999 show only on an axis that gives each nine the same room."""
    if len(set(heights)) > 1 and 0.995 < max(heights) < 1:
        ax.set_yscale("logit", nonpositive="clip")
        ax.set_ylim(min(heights) / (4 - 3 * min(heights)), min(1 - (1 - max(heights)) / 3, 1 - 1e-16))
        low, high = ax.get_ylim()
        ticks = {y: as_nines(1 - y) for y in (0.001, 0.01, 0.1, 0.5) if low <= y}
        ticks |= {1 - fails: as_nines(fails) for fails in round_values(1 - high, min(1 - low, 0.2))}
        ax.set_yticks(list(ticks), list(ticks.values()))
        ax.set_yticks([], minor=True)
    else:
        ax.set_ylim(0, 1.05 * max(heights, default=1))


def _sample(one: Curve, x: Floats, failure: bool) -> Chance[Floats]:
    """R and U at each x, which is q or p, both with all their digits."""
    if not isinstance(one, Model):
        exact = [one(1 - mpq(point) if failure else mpq(point)) for point in x.tolist()]
        return Chance(np.array([float(r) for r in exact]), np.array([float(1 - r) for r in exact]))
    given: dict[str, Any] = {"q" if failure else "p": x}
    return Chance(*(np.broadcast_to(call(**given), x.shape) for call in (one.reliability, one.unreliability)))


def _advantage(first: Chance[Floats], second: Chance[Floats]) -> Floats:
    """The difference of the log odds: it has the sign of R₁ − R₂, and does not vanish near 0 and 1."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(first.works / second.works) - np.log(first.fails / second.fails)


def _crossings(
    x: Floats, samples: list[Chance[Floats]], heights: list[Floats]
) -> Iterator[tuple[float, float]]:
    """The points at which two curves change order, as closely as a picture shows them."""
    for i, j in itertools.combinations(range(len(samples)), 2):
        gap = _advantage(samples[i], samples[j])
        for a, b in itertools.pairwise(np.flatnonzero(np.isfinite(gap) & (abs(gap) > _ROUNDING))):
            if gap[a] * gap[b] < 0:
                point = float(f"{x[a] + (x[b] - x[a]) * gap[a] / (gap[a] - gap[b]):.3g}")
                yield point, float(f"{np.interp(point, x, heights[i]):.3g}")


def _mark(ax: Axes, points: list[tuple[float, float]], variable: str) -> None:
    for x, y in points:
        ax.plot(x, y, "o", markersize=7, markerfacecolor="white", color=INK, clip_on=False, zorder=4)
        if len(points) <= 4:
            ax.axvline(x, color=MUTED, linewidth=0.8, linestyle=":", zorder=1)
            # The name runs along the line, at the end that the curves leave free.
            at_top = variable == "p" and y < 0.5
            ax.annotate(
                f"{variable} ≈ {x:g}",
                (x, 0.98 if at_top else 0.02),
                (-2, 0),
                ax.get_xaxis_transform(),
                "offset points",
                rotation=90,
                ha="right",
                va="top" if at_top else "bottom",
                fontsize=9,
                color=INK,
            )


def _magnify(
    inset: Axes, x: Floats, samples: list[Chance[Floats]], points: list[tuple[float, float]]
) -> None:
    """The curves' odds against the first's, around the crossings."""
    near = (x > max(points[0][0] - 0.2, 0.02)) & (x < min(points[-1][0] + 0.2, 0.98))
    for i, sample in enumerate(samples):
        odds = np.exp(_advantage(sample, samples[0]))
        inset.plot(x[near], odds[near], **line_style(i, width=1.4))
    for point, _ in points:
        inset.axvline(point, color=MUTED, linewidth=0.8, linestyle=":")
    inset.set_title("odds R/U, relative to the first", fontsize=8, color=INK, pad=3)
    inset.ticklabel_format(useOffset=False)
    inset.tick_params(labelsize=7, length=2, color=MUTED, labelcolor=INK)
    inset.spines[:].set_color(MUTED)


def _roots(polynomial: Polynomial, budget: Budget) -> list[complex]:
    with remaining_time(budget) as timeout:
        return polynomial.roots(timeout=timeout)


def _scatter_in_order(ax: Axes, names: list[Hashable], found: list[Points], size: float) -> None:
    """One cloud of points, with a bar that names the first and the last polynomial and some between."""
    places = np.repeat(np.arange(len(found)), [len(points) for points in found])
    points = np.concatenate(found)
    scale: Style = {"cmap": "viridis", "vmin": 0, "vmax": len(found) - 1}
    cloud = ax.scatter(points.real, points.imag, size, places, linewidths=0, zorder=3, **scale)
    bar = ax.figure.colorbar(cloud, ax=ax, shrink=0.7)
    ticks = np.unique(np.linspace(0, len(found) - 1, 5).round().astype(int)).tolist()
    bar.set_ticks(ticks, labels=[printable(names[i]) for i in ticks], color=INK, fontsize=9, parse_math=False)
    bar.outline.set_visible(False)
