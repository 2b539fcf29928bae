"""Reliability against time, for a network that is never repaired."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from symrel.analysis.lifetimes.lifetime import Lifetime
from symrel.errors import InputError
from symrel.plot.canvas import MUTED, add_legend, drawable, finish_axes, line_style, new_axes
from symrel.printable import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SAMPLES = 301
_MOST_DOUBLINGS = 64
_LEFT_TO_FALL = 0.02  # a curve is drawn until this share of its fall is left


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
    named = dict(results) if isinstance(results, Mapping) else {"": results}
    if not named or not all(isinstance(one, Lifetime) for one in named.values()):
        raise InputError("results must be what lifetime() returns, or a mapping from names to such results.")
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
    finish_axes(ax, "time t" if unit is None else f"time t ({printable(unit)})", "reliability R(t)")
    add_legend(ax, lines, loc="upper right")
    return ax


def _end_of_fall(one: Lifetime, mean: float) -> float:
    first, last = one.reliability([0, np.inf])
    time = mean if 0 < mean < np.inf else 2.0 ** (-_MOST_DOUBLINGS // 2)
    for _ in range(4 * _MOST_DOUBLINGS):
        if first == last or one.reliability(time) - last <= _LEFT_TO_FALL * (first - last):
            break
        time *= 2**0.25
    return 1.0 if first == last else 1.05 * time
