"""The law of a part's lifetime: a constant rate of failure, or a distribution of scipy's."""

import math
import numbers
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np

from symrel.analysis.arrays import Floats
from symrel.errors import InputError
from symrel.model.values import length_of
from symrel.rings.ring import Chance, Given
from symrel.rings.symbolic import is_expression

_LARGEST_RATE = 1e280
_ROUNDING = 1e-14  # of 1 - cdf
_STEP = 1e-3  # in log t, for the slope of a tail
_MOST_STEPS = 100_000  # of a discrete law that are listed as its corners


@dataclass(frozen=True)
class Exponential:
    """The lifetime of a part that fails at a constant rate."""

    rate: Given

    @classmethod
    def checked(cls, value: Any) -> Self:
        """The ValueError completes the sentence "rate is ..."."""
        if is_distribution(value):
            raise ValueError("a distribution. Give that as life, or for vertices as node_life.")
        if not is_expression(value) or isinstance(value, numbers.Rational) or value.is_Float:
            return cls(Given(value, length_of(value), of_failure=True))
        if value.is_nonnegative is False or value.is_finite is False:
            raise ValueError(f"{value}, not a finite rate of 0 or more.")
        return cls(Given(value, None, of_failure=True))

    @property
    def median(self) -> float:
        return math.log(2) / self._rounded

    def at(self, times: Floats) -> Chance[Floats]:
        """The chance that the part still works at each time."""
        exponent = -self._rounded * times
        return Chance(np.exp(exponent), -np.expm1(exponent))

    def corners(self, end: float) -> Iterable[float]:
        """The times at which that chance may not be smooth, as far as they are known, up to this one."""
        return ()

    @property
    def _rounded(self) -> float:
        rate = self.rate.value if self.rate.exact is None else self.rate.exact
        if not 1 / _LARGEST_RATE < rate < _LARGEST_RATE:
            raise InputError(
                f"The rate {self.rate.value} is beyond what floats can follow. Use another unit of time."
            )
        return float(rate)


@dataclass(frozen=True)
class Distribution:
    """A lifetime with any law. A part whose lifetime is 0 or less has failed from the start."""

    law: Any = field(compare=False)  # scipy's distributions have no equality, so they compare by quartiles
    quartiles: tuple[float, ...]

    @classmethod
    def checked(cls, value: Any) -> Self:
        """The ValueError completes the sentence "life is ..."."""
        example = "such as scipy.stats.weibull_min(2, scale=10)"
        if not is_distribution(value):
            raise ValueError(f"{value!r}, not a distribution {example}. Give a constant rate as rate.")
        quantile = value.ppf if hasattr(value, "ppf") else value.icdf
        try:
            quartiles = tuple(float(quantile(share)) for share in (0.25, 0.5, 0.75))
        except TypeError:
            raise ValueError(
                f"a distribution without one value for each parameter. Give one {example}."
            ) from None
        if any(map(math.isnan, quartiles)):
            raise ValueError("a distribution whose parameters are out of their range.")
        return cls(value, quartiles)

    @property
    def median(self) -> float:
        return self.quartiles[1]

    def at(self, times: Floats) -> Chance[Floats]:
        """Where scipy's survival function is mere rounding, the density stands in for it.

        A tail that falls as t^-a is t × pdf(t) / a. That is taken where it agrees to within the rounding.
        """
        works = self._survival(times)
        if self._has_rounded_tail:
            here, later = (t * self.law.pdf(t) for t in (times, times * math.exp(_STEP)))
            tail = np.nan_to_num(here * _STEP / np.log(here / later))
            works = np.where(np.isnan(works) | (abs(tail - works) < _ROUNDING), tail, works)
        return Chance(np.clip(works, 0, 1), np.clip(np.nan_to_num(self.law.cdf(times), nan=1), 0, 1))

    def _survival(self, times: Floats) -> Floats:
        return np.asarray((self.law.sf if hasattr(self.law, "sf") else self.law.ccdf)(times))

    @cached_property
    def _has_rounded_tail(self) -> bool:
        """Whether the survival function is 1 - cdf: 0 or rounding where the density shows a far tail."""
        if not hasattr(self.law, "pdf") or self.law.support()[1] < math.inf:
            return False
        times = abs(self.quartiles[2]) * 4.0 ** np.arange(1, 60)
        mass, works = times * self.law.pdf(times), self._survival(times)
        return bool(((mass > 1e-100) & (mass < 1e-20) & ~((works > 0) & (works < 1e-17))).any())

    def corners(self, end: float) -> Iterable[float]:
        is_discrete = hasattr(self.law, "pmf") and self.law.pmf(self.median) > 0
        steps = self.median % 1 + np.arange(min(end, _MOST_STEPS)) if is_discrete else ()
        return (*self.law.support(), *steps)


Law = Exponential | Distribution


def is_distribution(value: object) -> bool:
    """Whether a value is one of scipy's distributions, of the older kind or the newer."""
    return all(hasattr(value, method) for method in ("cdf", "median", "support"))
