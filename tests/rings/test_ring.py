import math
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from types import SimpleNamespace

import mpmath
import networkx as nx
import numpy as np
import pytest
import sympy
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

import symrel
from symrel.rings.choice import choose_ring
from symrel.rings.numeric import EXACT
from symrel.rings.ring import Chance, all_of, both, certain, either, impossible, in_parallel
from tests.strategies import PRIME, Residue, Residues

SQUARE = nx.cycle_graph(4)
P = sympy.Symbol("p")


def ring_of(convert):
    return SimpleNamespace(zero=convert(0), one=convert(1), convert=convert)


@pytest.mark.parametrize("ring", [EXACT, choose_ring(ring_of(mpq), ())])
@given(st.lists(st.sampled_from([mpq(0), mpq(1), mpq(1, 2), mpq(2, 3), mpq(9, 10)]), max_size=9))
def test_many_things_combine_as_they_do_one_by_one(ring, values):
    chances = [Chance(value, 1 - value) for value in values]
    assert all_of(ring, chances) == reduce(both, chances, certain(ring))
    assert in_parallel(ring, chances) == reduce(either, chances, impossible(ring))


@pytest.mark.parametrize("combine", [all_of, in_parallel])
@pytest.mark.parametrize("ring", [EXACT, choose_ring(ring_of(mpq), ())])
def test_the_limits_are_checked_before_each_product(combine, ring):
    checks = []
    combine(ring, [Chance(mpq(1, n), 1 - mpq(1, n)) for n in range(2, 12)], lambda: checks.append(1))
    assert len(checks) == 9


@pytest.mark.parametrize("keywords", [{}, {"diameter": 1, "method": "closed-form"}, {"method": "factoring"}])
def test_thousands_of_parallel_edges_are_exact(keywords):
    bundle = nx.MultiGraph([(0, 1)] * 3000)
    assert symrel.unreliability(bundle, q=Fraction(2, 3), **keywords) == mpq(2, 3) ** 3000


@pytest.mark.parametrize(("low", "high"), [(0.5, 0.5), (0.8, 0.9), (0, 1)])
def test_an_interval_as_a_value_gives_a_finite_enclosure(low, high):
    found = symrel.reliability(SQUARE, p=mpmath.iv.mpf([low, high]), ring=ring_of(mpmath.iv.mpf))
    assert -100 < found.a <= 4 * low**3 - 3 * low**4 <= 4 * high**3 - 3 * high**4 <= found.b < 100


def test_an_inverse_that_overflows_is_not_used():
    assert symrel.unreliability(SQUARE, p=1e-310, ring=ring_of(float)) == 1


def test_a_ring_of_expressions_gives_no_quotient():
    assert symrel.reliability(SQUARE, p=P, ring=ring_of(sympy.sympify)).as_poly(P) == sympy.Poly(
        4 * P**3 - 3 * P**4
    )


@pytest.mark.parametrize("convert", [np.float64, Decimal, Fraction, mpmath.mpf, mpmath.iv.mpf])
def test_a_ratio_over_zero_is_infinite_in_any_ring(convert):
    assert symrel.importance(SQUARE, p=1, ring=ring_of(convert)).edges[0, 1].raw == math.inf


def test_a_ratio_that_the_ring_cannot_form_is_none():
    polynomials = sympy.QQ[P]
    ring = ring_of(lambda value: polynomials.from_sympy(sympy.S(value)))
    measures = symrel.importance(SQUARE, [0, 2], p=P, ring=ring).edges[0, 1]
    assert (measures.birnbaum, measures.raw) == (ring.convert(P - P**3), None)


def test_the_traits_of_a_ring_let_the_reductions_do_more():
    plain, values = Residues(), dict.fromkeys(nx.complete_graph(4).edges, Fraction(1, 2)) | {(0, 1): 0}
    with_traits = SimpleNamespace(
        zero=plain.zero,
        one=plain.one,
        convert=plain.convert,
        is_exact=True,
        is_zero=lambda x: x.value == 0,
        inverse=lambda x: Residue(pow(x.value, -1, PRIME)) if x.value else None,
    )
    assert symrel.plan(nx.complete_graph(4), p=values, ring=plain).method != "reductions"
    found = symrel.reliability(nx.complete_graph(4), p=values, ring=with_traits, method="reductions")
    assert found.value == plain.convert(Fraction(8 + 5 + 1, 32)).value


def test_a_ring_without_subtraction_is_told_what_it_lacks():
    class Tropical:
        def __init__(self, value):
            self.value = value

        def __add__(self, other):
            return Tropical(max(self.value, other.value))

        def __mul__(self, other):
            return Tropical(self.value * other.value)

    with pytest.raises(symrel.InputError, match=r"cannot subtract.*__sub__"):
        symrel.reliability(SQUARE, p=0.9, ring=ring_of(Tropical))
