"""Recurrences of families. Each is checked against `reliability` on one long member."""

import math
from fractions import Fraction
from functools import partial

import sympy

import symrel
from benchmarks.figures import Ratio, Timed, close_to
from symrel import catalog

MEMBER = 40


def corners(title, width, order, seconds, **keywords):
    strip = catalog.family(f"strip:{width}")

    def check(found):
        p = keywords.get("p", Fraction(2, 3))
        diameter = MEMBER + width - 2 + keywords["slack"] if "slack" in keywords else None
        ends = [(0, 0), (MEMBER - 1, width - 1)]
        expected = symrel.reliability(strip.graph(MEMBER), ends, diameter=diameter, p=p)
        return order in (None, found.order) and expected == found(
            MEMBER, **({} if "p" in keywords else {"p": p})
        )

    return Timed(
        f"recurrence, corners of the {width}×n grid, {title}",
        lambda: partial(symrel.recurrence, strip, [(0, 0), (-1, width - 1)], **keywords),
        check,
        seconds,
    )


def far_member():
    return partial(symrel.recurrence(catalog.family("ladder"), q=1e-6), 10**9)


def is_far_member(value):
    """Against the larger root of x² = p²(4 - 3p) x - p⁴q. The factor before its power is 1 - 2q² or so."""
    p = 1 - sympy.Rational(1, 10**6)
    root = p**2 * (4 - 3 * p + sympy.sqrt((4 - 3 * p) ** 2 - 4 * (1 - p))) / 2
    return close_to(math.exp(10**9 * sympy.log(root.evalf(50))))(value)


def refusal(jump):
    def refused(family):
        try:
            return symrel.recurrence(family)
        except symrel.LimitError as error:
            return str(error)

    return Timed(
        f"refusal of the recurrence of circulant:1,{jump}",
        lambda: partial(refused, catalog.family(f"circulant:1,{jump}")),
        lambda found: isinstance(found, str),
        0.5,
    )


CASES = {
    "strip4": corners("a symbol", 4, 28, 10),
    "strip5": corners("p = 3/7", 5, 90, 10, p=Fraction(3, 7)),
    "strip4-slack": corners("slack 2, a symbol", 4, 62, 10, slack=2),
    "strip6": corners("p = 1/2", 6, None, 60, p=Fraction(1, 2)),
    "far-member": Timed("member 10⁹ of the ladder, in floats", far_member, is_far_member, 0.01),
    "too-wide": refusal(1000),
    "too-wide-growth": Ratio(
        "refusal of a family ten times as wide", refusal(10_000), refusal(1000), most=15
    ),
}
