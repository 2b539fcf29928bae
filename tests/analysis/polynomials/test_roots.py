import math

import mpmath
import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel
from symrel import LimitError, Polynomial
from symrel.analysis.polynomials import roots
from symrel.runtime.budget import Budget

P = sympy.Symbol("p")


def parallel(edges):
    return Polynomial([0] + [math.comb(edges, k) for k in range(1, edges + 1)])


def roots_of(expression, digits):
    ascending = [int(c) for c in sympy.Poly(expression, P).all_coeffs()[::-1]]
    return roots.complex_roots(ascending, digits, Budget())


def assert_close(found, expected, digits):
    """Each expected root is met as often as it is listed."""
    left = list(found)
    for root in expected:
        nearest = min(left, key=lambda z: abs(z - root))
        assert abs(nearest - root) <= abs(root) * mpmath.mpf(10) ** -digits
        left.remove(nearest)
    assert not left


def test_the_roots_of_a_cycle_are_known():
    assert symrel.polynomial(nx.cycle_graph(5)).roots() == [0, 0, 0, 0, 1.25]


def test_ill_conditioned_roots_are_right():
    """Forty parallel edges: 1 - (1 - p)^40 vanishes on a circle about 1."""
    roots = parallel(40).roots()
    circle = 1 - np.exp(2j * np.pi * np.arange(40) / 40)
    assert len(roots) == 40
    assert max(min(abs(root - point) for root in roots) for point in circle) < 1e-14


@pytest.mark.parametrize(("edges", "digits"), [(7, 1), (12, 250), (5, 2000), (120, 30)])
def test_every_digit_is_right(edges, digits):
    found = parallel(edges).roots(digits=digits)
    assert mpmath.mp.dps == 15 and all(isinstance(root, mpmath.mpc) for root in found)
    with mpmath.workdps(digits + 20):
        assert_close(found, [1 - root for root in mpmath.unitroots(edges)], digits)


def test_a_root_lies_outside_the_unit_disc():
    """Royle and Sokal 2004: the complete graph on four vertices, with two opposite edges sixfold."""
    graph = nx.MultiGraph([*nx.complete_graph(4).edges, *[(0, 1), (2, 3)] * 5])
    found = symrel.polynomial(graph).roots(digits=30)
    with mpmath.workdps(30):
        assert mpmath.nstr(max(abs(1 - root) for root in found), 16) == "1.001728493145912"


def test_multiple_roots_are_repeated_and_real_ones_are_real():
    found = roots_of(P**2 * (P - 1) ** 3 * (P**2 - 2) ** 2 * (P**2 + 3) ** 4 * (3 * P - 1), 40)
    with mpmath.workdps(60):
        real, imaginary = mpmath.sqrt(2), mpmath.sqrt(-3)
        expected = [0, 0, 1, 1, 1, *[real, -real] * 2, *[imaginary, -imaginary] * 4, mpmath.mpf(1) / 3]
        assert_close(found, expected, 40)
    assert sum(root.imag == 0 for root in found) == 10


@pytest.mark.parametrize("sign", [1, -1])
def test_roots_that_doubles_cannot_tell_apart_are_separated(sign):
    found = roots_of((10**80 * (3 * P - 1) ** 2 - sign) * (10**50 * P - 1) * (P + 10**40), 50)
    with mpmath.workdps(120):
        gap, ten = mpmath.sqrt(sign) / 10**40, mpmath.mpf(10)
        assert_close(found, [(1 + gap) / 3, (1 - gap) / 3, ten**-50, -(ten**40)], 50)


@settings(max_examples=40)
@given(st.lists(st.integers(-(10**12), 10**12) | st.integers(-2, 2), min_size=1, max_size=25))
def test_the_enclosures_agree_with_flint(lower):
    flint = pytest.importorskip("flint")
    with flint.ctx.workprec(200), mpmath.workdps(60):
        balls = [ball for ball, times in flint.fmpz_poly([*lower, 3]).complex_roots() for _ in range(times)]
        found = roots.complex_roots([*lower, 3], 30, Budget())
        assert_close(found, [mpmath.mpc(ball.mid()) for ball in balls], 30)
    assert sum(root.imag == 0 for root in found) == sum(ball.imag == 0 for ball in balls)


def test_the_time_limit_holds():
    with pytest.raises(LimitError, match="time limit"):
        parallel(600).roots(digits=5000, timeout=0.3)
