"""The mean time to failure, which is the integral of R(t) over all t ≥ 0: in floats, and exactly."""

import math
import operator
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.polynomial import chebyshev

from symrel.analysis.arrays import Floats
from symrel.analysis.parts import common_unit
from symrel.errors import LimitError, warn
from symrel.model.problem import Instance, Problem
from symrel.planning import planner
from symrel.rings.polynomials import PolynomialRing
from symrel.rings.ring import Chance
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched

Survival = Callable[[Floats], Floats]

_DEGREE = 16
_NODES = chebyshev.chebpts2(_DEGREE + 1)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE)).T
_MEANS = np.array([0 if k % 2 else 1 / (1 - k * k) for k in range(_DEGREE + 1)])  # of each polynomial
_TOLERANCE = 1e-12  # of one panel, as a share of the whole integral
_MOST_HALVINGS = 20_000
_GROWTH, _STEPS_AT_ONCE = 4.0, 8
_LAST_TIME, _LEAST_CHANCE = 1e290, 1e-100
_INSIDE = 2.0**-50


def mean_in_floats(survival: Survival, scale: float, corners: Callable[[float], Iterable[float]]) -> float:
    """The integral of a function that never rises, and is asked for many times at once.

    `scale` is a time at which it may begin to fall, and `corners(end)` are times at which it is not smooth.
    Each panel is integrated by the rule of Clenshaw and Curtis, and is halved until the last terms of its
    Chebyshev series are small. The nodes include both ends, so no fall can hide between two panels.
    """
    times, tail = _span(survival, scale)
    if tail == math.inf:
        return tail
    ends = np.unique([0, *times, *(time for time in corners(times[-1]) if 0 < time < times[-1])])
    left, right, total, halvings = ends[:-1], ends[1:], tail, 0
    while len(left):
        width = right - left
        nodes = left[:, None] + width[:, None] * (1 + _NODES) / 2
        nodes[:, 0], nodes[:, -1] = left * (1 + _INSIDE), right * (1 - _INSIDE)  # a step lies on a corner
        values = survival(nodes)
        series = values @ _TO_SERIES
        areas, errors = width * (series @ _MEANS), width * abs(series[:, -3:]).max(axis=1)
        rough = errors > _TOLERANCE * (total + width @ values[:, -1])
        if (halvings := halvings + rough.sum()) > _MOST_HALVINGS:
            share = errors.sum() / (total + areas.sum())
            warn(f"The mean time to failure may be off by {share:.0e} of itself, since R(t) is not smooth.")
            return float(total + areas.sum())
        total += areas[~rough].sum()
        middle = (left + width / 2)[rough]
        left, right = np.concatenate([left[rough], middle]), np.concatenate([middle, right[rough]])
    return float(total)


def _span(survival: Survival, scale: float) -> tuple[list[float], float]:
    """Growing times up to one past which little is left, and the integral from there on.

    A tail that still counts when R(t) is so small falls as a power t^-a. It is continued as such, and has an
    infinite integral unless a > 1.
    """
    times: list[float] = []
    chances: list[float] = []
    largest = 0.0
    while True:
        batch = (times[-1] * _GROWTH if times else scale) * _GROWTH ** np.arange(_STEPS_AT_ONCE)
        for time, chance in zip(batch.tolist(), survival(batch).tolist(), strict=True):
            times.append(time)
            chances.append(chance)
            largest = max(largest, time * chance)
            if time * chance <= _TOLERANCE / 100 * largest:
                return times, 0.0
            if len(times) > 1 and (time > _LAST_TIME or chance < _LEAST_CHANCE):
                power = math.log(chances[-2] / chance, _GROWTH)
                return times, time * chance / (power - 1) if power > 1 + 1e-9 else math.inf


def exponential_terms(problem: Problem, rates: Mapping[int, Any], budget: Budget) -> dict[Any, mpq]:
    """R(t) = Σ c × exp(-k t) as {k: c}, for rates that are all fractions or all sympy's expressions.

    Each exp(-rate × t) is a power of a variable, and the plan is solved in the ring of polynomials.
    """
    powers = _as_powers(Counter(rates.values()))
    number = {unit: i for i, unit in enumerate(dict.fromkeys(unit for unit, _ in powers.values()))}
    ring = PolynomialRing(len(number), budget)
    works = {rate: ring.variable(number[unit]) ** power for rate, (unit, power) in powers.items()}
    chances = {rate: Chance(one, ring.one - one) for rate, one in works.items()}
    instance = Instance.of(
        problem, ring, lambda part: chances[rates[part]] if part in rates else ring.certain
    )
    try:
        polynomial = planner.solve(instance, budget).works
    except LimitError:
        if not ring.may_not_fit:
            raise
        raise budget.limit_error(
            f"With {len(number)} unrelated rates, the exact result is too large."
        ) from None
    terms: dict[Any, mpq] = defaultdict(mpq)
    for exponents, coefficient in watched(polynomial.terms(), budget.check):
        terms[sum(map(operator.mul, exponents, number))] += mpq(coefficient, polynomial.denominator)
    return {rate: coefficient for rate, coefficient in terms.items() if coefficient}


def _as_powers(counts: Counter[Any]) -> dict[Any, tuple[Any, int]]:
    """Each rate as a unit and a whole multiple of it. Rates share a unit if that allows fewer terms."""
    factors: dict[object, dict[Any, mpq]] = defaultdict(dict)
    for rate, _ in counts.most_common():
        factor, symbols = (rate, 1) if isinstance(rate, mpq) else rate.as_coeff_Mul(rational=True)
        factors[symbols][rate] = mpq(abs(int(factor.numerator)), int(factor.denominator))
    powers: dict[Any, tuple[Any, int]] = {}
    for group in factors.values():
        unit = common_unit(group.values())
        multiples = {rate: int(factor / unit) for rate, factor in group.items()}
        terms_apart = math.prod(counts[rate] + 1 for rate in group)
        is_shared = sum(counts[rate] * k for rate, k in multiples.items()) < terms_apart
        powers |= {rate: (rate / k, k) if is_shared else (rate, 1) for rate, k in multiples.items()}
    return powers
