"""What all pictures share: their colours, axes, legends and titles of plain text, scales, and the file."""

from __future__ import annotations

import io
import math
import os
from collections.abc import Collection, Hashable, Mapping
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsFloat, TypeVar

import numpy as np
from numpy.typing import NDArray

from symrel.errors import InputError
from symrel.extras import require
from symrel.printable import printable

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.colorbar import Colorbar
    from matplotlib.colors import Colormap, Normalize

Floats = NDArray[np.float64]
Points = NDArray[np.complex128]  # a place in the plane is a complex number
Colour = tuple[float, float, float, float]
Style = dict[str, Any]  # matplotlib's keywords for a line or a mark
Name = TypeVar("Name", bound=Hashable)

INK = "#22303c"
MUTED = "#7b8894"
FAINT = "#e4e8ec"
# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", INK)
FILE_TYPES = ("png", "svg", "pdf")
_DOTS_PER_INCH = 160
_DASHES = ("-", "--", "-.", ":")
_HEAT = ("#c3d0db", "#f2c14e", "#ee7b30", "#c1272d", "#5e0b2b")
_DECADES = 4  # of importance that colours tell apart
_NINES = 6  # of availability, beyond those of the worst site
_TINY = 1e-280  # matplotlib cannot scale values at the ends of the range of floats
_MOST_TICKS = 9
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def library(module: str) -> ModuleType:
    """One of matplotlib's modules."""
    return require(f"matplotlib.{module}", "plot")


def new_axes(width: float = 6.4, height: float = 4.2) -> Axes:
    """The Axes of a new figure of so many inches, which a notebook shows by itself."""
    ax: Axes = library("pyplot").subplots(figsize=(width, height), layout="constrained")[1]
    return ax


def add_legend(ax: Axes, entries: Mapping[Name, Artist], **placement: Any) -> None:
    """A legend of {name: artist}, in which `$x_$` is a name and no formula. An empty name is left out."""
    if not (entries := {name: artist for name, artist in entries.items() if name != ""}):
        return
    legend = ax.legend(list(entries.values()), ["-"] * len(entries), frameon=False, fontsize=9, **placement)
    for text, name in zip(legend.get_texts(), entries, strict=True):
        text.set(text=printable(name), parse_math=False, usetex=False, color=INK)


def add_title(ax: Axes, *lines: str) -> None:
    """A title of plain text."""
    ax.set_title("\n".join(map(printable, lines)), color=INK, fontsize=11, parse_math=False, usetex=False)


def line_style(i: int, width: float = 2) -> Style:
    """The look of the i-th curve of a chart."""
    return {"color": COLOURS[i % len(COLOURS)], "linestyle": _DASHES[i % len(_DASHES)], "linewidth": width}


def finish_axes(ax: Axes, across: str, up: str, unit: str | None = None) -> None:
    """Name the axes, the first with its `unit`, and give them the look that all charts share."""
    ax.set_xlabel(across if unit is None else f"{across} ({printable(unit)})", color=INK, parse_math=False)
    ax.set_ylabel(up, color=INK)
    ax.grid(color=FAINT, linewidth=0.8)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[:].set_color(MUTED)
    ax.tick_params(which="both", color=MUTED, labelcolor=INK, labelsize=9)


def drawable(value: SupportsFloat, keyword: str) -> float:
    """A value of the result that came as `keyword`, which must not be a formula."""
    try:
        return float(value)
    except (TypeError, ValueError):
        raise InputError(
            f"Only numbers can be drawn. Give {keyword} a number for each probability."
        ) from None


def file_type(path: str | os.PathLike[str]) -> str:
    """The kind of picture that a file's name asks for."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in FILE_TYPES:
        raise InputError(f"{path}: a picture's name must end in one of .{', .'.join(FILE_TYPES)}.")
    return kind


def save(ax: Axes, path: str | os.PathLike[str]) -> None:
    """Write the figure that holds `ax` as PNG, SVG or PDF, by the name's ending: whole, or not at all."""
    picture = io.BytesIO()
    ax.figure.figure.savefig(picture, format=file_type(path), dpi=_DOTS_PER_INCH, bbox_inches="tight")
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".symrel-{os.urandom(6).hex()}")
    try:
        draft.write_bytes(picture.getvalue())
        draft.replace(target)
    except OSError as fault:
        raise InputError(f"{path} cannot be written: {fault.strerror}.") from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()


def round_values(low: float, high: float) -> list[float]:
    """A few round numbers between two positive ones, spaced for a logarithmic axis."""
    low, high = low * (1 - 1e-9), high * (1 + 1e-9)  # so that 1 - 0.9 reaches 0.1
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    for digits in (range(1, 10), (1, 2, 5), (1,)):
        values = [x for power in powers for d in digits if low <= (x := float(f"{d}e{power}")) <= high]
        if len(values) <= _MOST_TICKS:
            return values
    return values[:: math.ceil(len(values) / _MOST_TICKS)]


def as_nines(fails: float) -> str:
    """The reliability for an unreliability of one significant digit, such as 0.998 or 1 − 2·10⁻⁹."""
    digit, power = map(int, f"{fails:.0e}".split("e"))
    if power >= -6:
        return f"{1 - fails:.7g}"
    return f"1 − {f'{digit}·' if digit > 1 else ''}10{str(power).translate(_RAISED)}"


class Heat(NamedTuple):
    """A scale of colours, from pale for the lowest value to dark red for the highest."""

    norm: Normalize
    colours: Colormap

    def share(self, value: float) -> float:
        """Where a value lies on the scale, from 0 to 1."""
        return float(self.norm(np.clip(np.nan_to_num(value), self.norm.vmin, self.norm.vmax)))

    def colour(self, value: float) -> Colour:
        return self.colours(self.share(value))


def importance_scale(ax: Axes, values: Collection[float], title: str) -> Heat:
    """A scale with its bar, which is logarithmic if the values differ widely."""
    positive = [x for x in values if _TINY < x < 1 / _TINY] or [1.0]
    low, high = max(min(positive), max(positive) / 10**_DECADES), max(positive)
    colors = library("colors")
    lowest = min((x for x in values if x > -math.inf), default=0)
    is_wide = high > 50 * low and lowest >= 0
    norm = colors.LogNorm(low, high) if is_wide else colors.Normalize(min(0, lowest), high)
    return _with_bar(ax, norm, min(values), title)[0]


def availability_scale(ax: Axes, unreliabilities: Collection[float]) -> Heat:
    """A logarithmic scale of unreliabilities. Its bar shows them as availabilities, the worst on top."""
    positive = [x for x in unreliabilities if x > _TINY] or [1e-3]
    high = max(positive)
    low = min(max(min(positive), high / 10**_NINES), high / 5)
    heat, bar = _with_bar(ax, library("colors").LogNorm(low, high), min(unreliabilities), "availability")
    ticks = round_values(low, high)
    bar.set_ticks(ticks, labels=list(map(as_nines, ticks)))
    bar.minorticks_off()
    return heat


def _with_bar(ax: Axes, norm: Normalize, least: float, title: str) -> tuple[Heat, Colorbar]:
    heat = Heat(norm, library("colors").LinearSegmentedColormap.from_list("heat", _HEAT))
    key, beyond = library("cm").ScalarMappable(*heat), "min" if least < (norm.vmin or 0) else "neither"
    bar = ax.figure.colorbar(key, ax=ax, shrink=0.7, aspect=28, pad=0.03, extend=beyond)
    bar.set_label(title, color=INK, fontsize=9)
    bar.outline.set_visible(False)
    bar.ax.tick_params(which="both", labelsize=8, color=MUTED, labelcolor=INK)
    return heat, bar
