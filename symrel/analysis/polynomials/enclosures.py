"""Certain discs around all roots of a polynomial with simple roots.

For distinct points z_i, let W_i = f(z_i) / (a_n Π (z_i - z_j)), the product over j ≠ i. By Lagrange's formula
the roots of f are the solutions of the secular equation 1 + Σ W_j / (x - z_j) = 0, and so the eigenvalues of
the matrix with z_i - W_i on the diagonal and -W_i in the rest of row i. That gives both halves of the method:

- By Gershgorin's theorem, if the discs of radius n |W_i| about the z_i are disjoint, each holds one root.
- The nearer the z_i are to the roots, the better that equation is conditioned. So it is solved in doubles,
  its solutions become the next z_i, and only the W_i need many digits. MPSolve works in the same way.

Nothing but the discs is trusted, and their radii include the rounding errors.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr
from numpy.typing import NDArray

from symrel.analysis.polynomials.forms import horner
from symrel.errors import LimitError
from symrel.runtime.budget import Budget

_GUARD_BITS = 64
_CLOSE = 2.0**-12  # below this share of their size, the difference of two points is not taken in doubles
_ISOLATED = 2.0**-10  # of the distance to the nearest point: in a disc so small, Newton's method is quick
_SMALLEST_GAP = 1e-290
_NOISE = 2.0**-50
_MOST_SWEEPS = 100
_CELLS_AT_ONCE = 1 << 14

_Rows = NDArray[np.intp]
_Points = NDArray[np.complex128]


class Disc(NamedTuple):
    """It holds exactly one root, and no other root lies within three times its radius of the centre."""

    centre: mpc
    radius: mpfr

    def root(self) -> mpc:
        """The centre, moved onto an axis that the disc meets.

        If that is the real axis, the root is real: its conjugate is a root too, and no other is so near.
        """
        real, imaginary = (
            part if abs(part) > self.radius else 0 for part in (self.centre.real, self.centre.imag)
        )
        return mpc(real, imaginary, precision=self.centre.precision)


def enclose(ascending: Sequence[int], bits: int, budget: Budget) -> list[Disc]:
    """A disc for each root, with a radius below 2^-bits of its centre. No root may be multiple, 0 or 1."""
    degree = len(ascending) - 1
    budget.reserve(64 * degree**2)
    # The roots of reliability polynomials lie around p = 1.
    radius = gmpy2.root(abs(mpfr(sum(ascending)) / ascending[-1]), degree)
    points = [1 + radius * mpc(cmath.rect(1, (cmath.tau * k + 1) / degree)) for k in range(degree)]
    precision, goal = 2 * _GUARD_BITS + max(map(int.bit_length, ascending)), _GUARD_BITS
    while True:
        with gmpy2.context(precision=precision), np.errstate(all="ignore"):
            state = _Approximation(ascending, points, budget)
            unsettled = [i for i in range(degree) if state.radius(i) > state.allowed(i, bits)]
            if not unsettled:
                return [Disc(point, state.radius(i)) for i, point in enumerate(points)]
            if all(state.radius(i) < _ISOLATED * state.nearest[i] for i in unsettled):
                points, goal = state.after_newton(unsettled), bits
            else:
                points = state.after_aberth()
            excess = [
                state.uncertainty[i] / allowed for i in unsettled if (allowed := state.allowed(i, goal))
            ]
        precision += max(0, int(gmpy2.log2(max(excess, default=1))) + _GUARD_BITS)


class _Approximation:
    """Some points with their W_i, at the precision of gmpy2's context."""

    def __init__(self, ascending: Sequence[int], points: list[mpc], budget: Budget) -> None:
        self._points, self._budget = points, budget
        self._descending = [gmpy2.mpz(coefficient) for coefficient in reversed(ascending)]
        self._gaps = self._differences()
        self.nearest = np.abs(self._gaps + np.diag([math.inf] * len(points))).min(axis=1)
        if not (np.isfinite(self._gaps).all() and self.nearest.min() > _SMALLEST_GAP):
            raise LimitError("Some roots are beyond 1e308, or closer than 1e-290, which is out of reach.")
        logarithms = np.log(self._gaps + np.eye(len(points))).sum(axis=1)
        # Horner's rule rounds 2n times, each time by at most 2^-precision of the sum of the terms' sizes.
        rounding = 4 * len(points) * gmpy2.exp2(-gmpy2.get_context().precision)
        sizes = [abs(coefficient) for coefficient in self._descending]
        self._values, self._weights, self.uncertainty = [], [], []
        for point, logarithm in zip(points, logarithms, strict=True):
            budget.check()
            value = horner(self._descending, point)
            with gmpy2.context(precision=_GUARD_BITS):
                divisor = self._descending[0] * gmpy2.exp(mpc(logarithm))
                self._weights.append(value / divisor)
                self.uncertainty.append(rounding * horner(sizes, abs(point)) / abs(divisor))
            self._values.append(value)

    def radius(self, i: int) -> mpfr:
        """The factor 2 covers the divisor, whose n factors are each right to 2^-40."""
        return 2 * len(self._points) * (abs(self._weights[i]) + self.uncertainty[i])

    def allowed(self, i: int, bits: int) -> mpfr:
        """The largest radius that gives so many bits, and keeps well clear of the other discs."""
        return min(gmpy2.div_2exp(abs(self._points[i]), bits), mpfr(self.nearest[i]) / 8)

    def after_newton(self, unsettled: list[int]) -> list[mpc]:
        points = list(self._points)
        slopes = [k * c for k, c in zip(range(len(points), 0, -1), self._descending, strict=False)]
        for i in unsettled:
            self._budget.check()
            points[i] -= self._values[i] / horner(slopes, points[i])
        return points

    def after_aberth(self) -> list[mpc]:
        """The solutions of the secular equation, as far as doubles tell them."""
        scale = 1 / max(1, *map(abs, self._weights))
        weights = np.array([complex(weight * scale) for weight in self._weights])
        moves, moving = np.zeros_like(weights), np.arange(len(weights))
        for _ in range(_MOST_SWEEPS):
            blocks = np.array_split(moving, 1 + len(moving) * len(weights) // _CELLS_AT_ONCE)
            moving = np.concatenate([self._sweep(rows, moves, weights, float(scale)) for rows in blocks])
            if not len(moving):
                break
        return [point + complex(move) for point, move in zip(self._points, moves, strict=True)]

    def _sweep(self, rows: _Rows, moves: _Points, weights: _Points, one: float) -> _Rows:
        """A step of Aberth's iteration for the points z_i + moves[i]. Returns the rows that have moved."""
        self._budget.check()
        move, own = moves[rows], (np.arange(len(rows)), rows)
        gaps = self._gaps[rows] + move[:, None]
        poles, neighbours = 1 / gaps, 1 / (gaps - moves)
        poles[own] = neighbours[own] = 0
        terms = poles * weights
        rest = one + terms.sum(axis=1)
        value = weights[rows] + move * rest  # the secular function, times the distance to its own pole
        slope = rest - move * (terms * poles).sum(axis=1)
        step = value / (slope + value * (poles - neighbours).sum(axis=1))
        noise = _NOISE * (abs(weights[rows]) + abs(move) * (one + abs(terms).sum(axis=1)))
        moved = (abs(value) > noise) & np.isfinite(step)
        moves[rows[moved]] -= step[moved]
        return rows[np.flatnonzero(moved)]

    def _differences(self) -> _Points:
        """z_i - z_j in doubles, each right to 2^-40 of itself."""
        rounded = np.array([complex(point) for point in self._points])
        gaps: _Points = rounded[:, None] - rounded
        for i, j in np.argwhere(abs(gaps) <= _CLOSE * abs(rounded)):
            self._budget.check()
            gaps[i, j] = complex(self._points[i] - self._points[j])
        return gaps
