"""The number types of other libraries, as values and as rings, with no wrapper."""

import pickle
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import networkx as nx
import pytest
import sympy
from hypothesis import given, settings

import symrel
from tests.strategies import cases

SQUARE = nx.cycle_graph(4)  # R = 4p³ − 3p⁴
GRID = nx.grid_2d_graph(3, 3)
THIRD = symrel.reliability(GRID, p=Fraction(1, 3))


@pytest.mark.parametrize("named", [lambda _: None, lambda ring: ring, lambda ring: ring.to_domain()])
def test_an_element_of_a_sympy_ring_is_one_value_and_no_mapping(named):
    ring, x, y = sympy.ring("x,y", sympy.QQ)
    assert symrel.reliability(nx.path_graph(2), p=x, ring=named(ring)) == x
    assert symrel.reliability(nx.path_graph(2), p=0.1, node_p=y, ring=named(ring)) == y**2 / 10
    assert symrel.reliability(SQUARE, p=x, ring=named(ring)) == 4 * x**3 - 3 * x**4


def test_a_value_of_many_digits_keeps_them_and_its_type():
    with mpmath.workdps(50):
        values = [mpmath.mpf(1) / 3, gmpy2.mpfr(gmpy2.mpq(1, 3), 170), sympy.Rational(1, 3).evalf(50)]
        for value in values:
            found = symrel.reliability(GRID, p=value)
            assert type(found) is type(value)
            assert abs(Fraction(str(found)) - THIRD) < Fraction(1, 10**50)


def test_a_value_keeps_its_digits_outside_the_context_that_made_it():
    with mpmath.workdps(50):
        third = mpmath.mpf(1) / 3
    found = symrel.reliability(GRID, p=third)
    with mpmath.workdps(50):
        assert abs(Fraction(str(found)) - THIRD) < Fraction(1, 10**48)


@pytest.mark.parametrize("number", [mpmath.mpf, gmpy2.mpfr])
def test_a_multiprecision_value_does_not_underflow(number):
    assert float(symrel.unreliability(SQUARE, q=number("1e-200")) / number("6e-400")) == pytest.approx(1)


@pytest.mark.parametrize("p", [Fraction(1, 10), 0.1, Decimal("0.1")])
def test_an_interval_holds_the_true_value(p):
    found = symrel.reliability(SQUARE, p=p, ring=mpmath.iv)
    low, high = (Fraction(float(end)) for end in (found.a, found.b))
    assert low < Fraction(37, 10**4) < high < low + Fraction(1, 10**16)


def test_the_range_check_is_for_the_built_in_rings_alone():
    assert int(symrel.reliability(SQUARE, q=91, ring=sympy.GF(101))) % 101 == (4 * 11**3 - 3 * 11**4) % 101
    assert symrel.reliability(SQUARE, p=1j, ring=complex) == pytest.approx(-3 - 4j)
    with pytest.raises(symrel.InputError, match="91%"):
        symrel.reliability(SQUARE, q=91)


@pytest.mark.parametrize("ring", [complex, float, mpmath.mp])
def test_a_divisor_that_only_rounding_keeps_from_zero_is_not_used(ring):
    found = symrel.reliability(nx.cycle_graph(6), q=Fraction(-1, 3), ring=ring)
    assert complex(found) == pytest.approx(-2048 / 729)


def test_a_ball_around_zero_is_no_divisor():
    flint = pytest.importorskip("flint")
    for ring in (None, flint.acb):
        found = symrel.reliability(nx.cycle_graph(6), q=flint.acb(-1) / 3, ring=ring)
        assert found.overlaps(flint.acb(-2048) / 729) and found.rad() < 1e-10


def test_the_elements_of_flint_name_their_ring():
    flint = pytest.importorskip("flint")
    x, _ = flint.fmpq_mpoly_ctx.get(("x", "y")).gens()
    for p in (x, flint.fmpz_poly([0, 1]), flint.fmpq_poly([1, 2], 3), flint.nmod(5, 101), flint.fmpq(1, 3)):
        assert symrel.reliability(SQUARE, p=p) == 4 * p**3 - 3 * p**4
    with pytest.raises(symrel.InputError, match="modulus"):
        symrel.reliability(SQUARE, p=5, ring=flint.nmod)


@pytest.mark.parametrize("ring", [int, sympy.ZZ, sympy.GF(2)])
def test_a_fraction_that_the_ring_cannot_hold_is_refused(ring):
    with pytest.raises(symrel.InputError, match="cannot hold the probability 1/2"):
        symrel.reliability(SQUARE, p=Fraction(1, 2), ring=ring)


@settings(max_examples=60)
@given(cases())
def test_the_fields_of_other_libraries_agree_with_enumeration(case):
    expected = case.expected()
    for ring in (sympy.QQ, Fraction, sympy.QQ[sympy.Symbol("x")]):
        assert (
            Fraction(str(symrel.reliability(case.graph, case.terminals, **case.keywords, ring=ring)))
            == expected
        )
    residue = symrel.reliability(case.graph, case.terminals, **case.keywords, ring=sympy.GF(13))
    assert (int(residue) * expected.denominator - expected.numerator) % 13 == 0


@pytest.mark.parametrize("library", ["mpmath", "flint"])
def test_results_in_intervals_and_balls_pickle(library):
    p = mpmath.iv.mpf([0.89, 0.91]) if library == "mpmath" else pytest.importorskip("flint").arb("0.9")
    value = symrel.reliability(SQUARE, p=p)
    assert value in pickle.loads(pickle.dumps(value))
    for result in value, symrel.importance(SQUARE, p=p), symrel.supply(SQUARE, source=0, p=p):
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
