"""Floats, fractions and polynomials as people read them."""

import decimal
import math
from collections.abc import Iterable
from typing import SupportsFloat

import click
import gmpy2

from symrel import availability
from symrel.formats import HOURS_PER_YEAR
from symrel.formulas import Formula
from symrel.notation import DIGITS, Real, as_decimal, in_full, is_expression, rounded
from symrel.table import Column, Record

_SECONDS_PER_YEAR = HOURS_PER_YEAR * 3600
_UNITS = (("days", 86400), ("hours", 3600), ("minutes", 60), ("seconds", 1))
_MOST_NINES = 24  # that are written out


def _is_shown_rounded(value: Real) -> bool:
    """Whether a value is a float, or a fraction that only stands in for a float that would underflow."""
    if not isinstance(value, gmpy2.mpq):
        return isinstance(value, float)
    context = click.get_current_context(silent=True)
    return context is not None and "in place of floats" in context.meta


def whole(value: Real, digits: int = DIGITS) -> str:
    """A float to so many digits; an integer, a fraction or a polynomial in full."""
    return rounded(value, digits) if _is_shown_rounded(value) else in_full(value)


def column(name: str, heading: str | None = None, digits: int = 6) -> Column:
    """A column whose values people see as `whole` writes them."""
    return Column(name, heading, show=lambda row: whole(row[name], digits))


def span(low: str, high: str) -> str:
    """A range, or its one value."""
    return low if low == high else f"{low} .. {high}"


def interval(ends: tuple[Real, Real], digits: int = DIGITS) -> str:
    """An interval. Floats are rounded outward, so that it still holds what it held."""
    low, high = ends
    if not _is_shown_rounded(low):
        return span(with_decimal(low), with_decimal(high))
    return span(rounded(low, digits, decimal.ROUND_FLOOR), rounded(high, digits, decimal.ROUND_CEILING))


def ends(name: str, interval: tuple[Real, Real]) -> dict[str, object]:
    """An interval as two columns."""
    return {f"{name}_low": interval[0], f"{name}_high": interval[1]}


def point_record(point: SupportsFloat) -> dict[str, object]:
    """An algebraic number for JSON."""
    return {"exact": str(point), "value": float(point)}


def points_text(points: Iterable[Record]) -> str:
    """Some results of `point_record`, for people."""
    return ", ".join(f"{point['exact']} ({rounded(point['value'])})" for point in points)


def with_decimal(value: Real) -> str:
    """Like `whole`, with a fraction's decimal value after it, and a long polynomial collected by variable."""
    if is_expression(value):
        return Formula(value).text()
    is_fraction = isinstance(value, gmpy2.mpq) and value.denominator != 1 and not _is_shown_rounded(value)
    return f"{value}  ({rounded(value)})" if is_fraction else whole(value)


def near_one(works: Real, fails: Real) -> str:
    """A reliability. A float that rounding would turn into 1 takes its last digits from the unreliability."""
    if not _is_shown_rounded(works) or not 0 < fails < 1e-9:
        return whole(works)
    if fails < 10.0**-_MOST_NINES:
        return f"1 - {rounded(fails, 4)}"
    return format(decimal.Context(2 * _MOST_NINES).subtract(1, as_decimal(fails, 4)), "f")


def nines(fails: Real) -> str:
    """The nines, rounded down: 2.999 nines are not yet three."""
    if is_expression(fails):
        return ""
    return f"{math.floor(availability.nines(fails) * 100 + 1e-9) / 100:.2f}" if fails else "inf"


def downtime_minutes(fails: Real) -> float | None:
    """The minutes of a 365-day year that the network is down; None for a polynomial."""
    return None if is_expression(fails) else availability.downtime(fails)


def downtime(fails: Real) -> str:
    """The time down in a year, in the unit that suits it."""
    if is_expression(fails):
        return ""
    if fails == math.inf:
        return "for ever"
    seconds = fails * _SECONDS_PER_YEAR
    unit, size = next((pair for pair in _UNITS if seconds >= 3 * pair[1]), _UNITS[-1])
    return f"{rounded(seconds / size, 3)} {unit}"


def duration(seconds: float) -> str:
    """How long a computation took."""
    return f"{rounded(seconds * 1000, 2)} ms" if seconds < 0.1 else f"{rounded(seconds, 3)} s"


def counted(number: int, singular: str, plural: str = "") -> str:
    """A number and its noun."""
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def percent(share: Real) -> str:
    return f"{rounded(100 * share, 3)}%"


def values(works: Real, fails: Real) -> dict[str, object]:
    """A reliability and an unreliability, as every command exports them."""
    return {
        "reliability": works,
        "unreliability": fails,
        "nines": None if is_expression(fails) else availability.nines(fails),
        "downtime_minutes_per_year": downtime_minutes(fails),
    }


def facts(works: Real, fails: Real) -> dict[str, object]:
    """The same as facts for people."""
    return {
        "reliability": near_one(works, fails) if _is_shown_rounded(works) else works,
        "unreliability": fails,
        "nines": nines(fails),
        "downtime a year": downtime(fails),
    }


# The same as columns for people.
RELIABILITY = Column("reliability", show=lambda row: near_one(row["reliability"], row["unreliability"]))
UNRELIABILITY = column("unreliability", digits=DIGITS)
NINES = Column("nines", show=lambda row: nines(row["unreliability"]))
DOWNTIME = Column("downtime a year", show=lambda row: downtime(row["unreliability"]))
