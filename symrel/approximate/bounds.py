"""`bounds`: an interval that is certain to hold the answer."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from gmpy2 import mpq

from symrel.approximate.arguments import checked_rtol, posed_numbers
from symrel.approximate.enclosure import Enclosure, around, outward
from symrel.approximate.recursive import recursive_bounds
from symrel.approximate.tightening import tighten
from symrel.circuit.gates import Gates
from symrel.circuit.piece import inputs, whole_piece
from symrel.errors import InputError, LimitError, suggestion, warn_of_underflow, whole_number
from symrel.model.criteria import Criterion
from symrel.model.keywords import (
    Graph,
    Number,
    RingChoice,
    Risks,
    Sources,
    Terminals,
    Values,
    Workers,
    public,
)
from symrel.model.pose import pose
from symrel.model.problem import Instance
from symrel.rings.numeric import FLOAT
from symrel.runtime.budget import Budget
from symrel.wording import keyword

METHODS = ("sweep", "recursive", "recursive-union")

_DIGITS_SHOWN = 10
_SMALL = 1e-3


@dataclass(frozen=True)
class Bounds:
    """A certain `(low, high)` for the reliability and for the unreliability.

    `gap` is (high - low) / low of the unreliability. `converged` says whether that is within `rtol`, which
    it may not be after a limit.
    """

    reliability: tuple[float | mpq, float | mpq]
    unreliability: tuple[float | mpq, float | mpq]
    gap: float
    converged: bool

    def __str__(self) -> str:
        low, high = self.unreliability
        return f"unreliability from {_shown(low, ROUND_FLOOR)} to {_shown(high, ROUND_CEILING)}"


def _shown(end: float | mpq, rounding: str) -> str:
    digits = Context(_DIGITS_SHOWN, rounding).divide(*map(int, end.as_integer_ratio()))
    return format(digits, "e" if 0 < digits < _SMALL else "g")


@public
def bounds(
    graph: Graph,
    terminals: Terminals = None,
    *,
    rtol: float = 1e-6,
    method: str = "sweep",
    width: int | None = None,
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    p: Values = None,
    q: Values = None,
    node_p: Values = None,
    node_q: Values = None,
    risks: Risks = None,
    ring: RingChoice = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Bounds:
    """Lower and upper bounds that are certain, for a network that is too large to solve.

    It takes the arguments of `reliability`, with numbers for probabilities. It tightens the bounds until
    high - low ≤ rtol × low for the unreliability, and returns its best if `timeout` or `max_memory` comes
    first. The ends are floats, rounded outward; but exact probabilities give the exact answer, twice, if
    that is within reach.

    >>> import networkx as nx
    >>> from fractions import Fraction
    >>> low, high = bounds(nx.grid_2d_graph(15, 15), [(0, 0), (14, 14)], diameter=32, p=0.999).unreliability
    >>> f"{low:.5e} {high:.5e}"
    '2.00400e-06 2.00400e-06'
    >>> bounds(nx.cycle_graph(4), [0, 2], p=Fraction(1, 2)).reliability
    (mpq(7,16), mpq(7,16))

    Args:
        method: "sweep" shares its time between a search over short paths and sweeps that keep only their
            likeliest states. "recursive" gives the bounds of Cancela and Petingi (2001) for two terminals,
            the upper one tightened by Harris's inequality, and "recursive-union" gives them as published.
            Those two do not improve with time, so at a limit they raise `LimitError`.
        width: The most states that a sweep may keep in a layer. With it, only sweeps are used.
    """
    keywords = dict(locals())
    rtol = checked_rtol(rtol)
    if method not in METHODS:
        hint = suggestion(method, METHODS)
        raise InputError(f"{keyword('method')} is {method!r}, not one of {', '.join(METHODS)}.{hint}")
    width = None if width is None else whole_number(width, "width", least=1)
    with Budget.from_keywords(keywords) as budget:
        try:
            question = pose(graph, terminals, keywords, budget)
            instance, exact = posed_numbers(question, ring, "bounds", budget)
        except LimitError:
            if method != "sweep":
                raise
            return _reported(Enclosure(), rtol)
        if method != "sweep":
            posed = instance if exact else question.instance("float", budget)
            return _reported(_recursive(posed, budget, method), rtol, as_rationals=exact)
        found = tighten(instance, budget, rtol, width, exact)
        if exact and found.low == found.high:
            return _reported(found, rtol, as_rationals=True)
        return _reported(found, rtol, spare=0 if exact else 2 * instance.problem.part_count)


def _recursive(instance: Instance[mpq] | Instance[float], budget: Budget, method: str) -> Enclosure:
    wires = Gates(instance.ring, inputs(instance), budget.check).values
    lower, harris, union = recursive_bounds(whole_piece(instance).instance(wires, instance), budget)
    upper = harris if method == "recursive" else union
    by_failure = Enclosure(mpq(upper.fails), mpq(lower.fails))
    return by_failure.meet(Enclosure(1 - mpq(upper.works), 1 - mpq(lower.works)))


def _reported(found: Enclosure, rtol: float, as_rationals: bool = False, spare: int = 0) -> Bounds:
    """The result. Floats get room for `spare` roundings, so that they also hold `reliability`'s own float."""
    works, fails = (1 - found.high, 1 - found.low), (found.low, found.high)
    if not as_rationals:
        if spare and found.high > 0 and found.low < 1:
            works, fails = ((around(low, spare)[0], around(high, spare)[1]) for low, high in (works, fails))
        if found.high and FLOAT.underflows(float(found.high)):
            warn_of_underflow("The unreliability")
        works, fails = outward(*works), outward(*fails)
    low, high = fails
    gap = 0.0 if low == high else math.inf if high >= mpq(low) * 2**1000 else float((high - low) / low)
    return Bounds(works, fails, gap, gap <= rtol)
