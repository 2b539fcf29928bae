from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import symrel
from symrel.numerals import parse_number, rational


@given(st.from_regex(r"[+-]?([0-9]{1,9}\.?[0-9]{0,9}|\.[0-9]{1,9})([eE][+-]?[0-9]{1,3})?", fullmatch=True))
def test_a_decimal_has_the_value_that_python_gives_it(text):
    assert parse_number(text) == rational(Decimal(text)) == Fraction(Decimal(text))


@pytest.mark.parametrize(
    "text", ["", ".", "e5", "1e", "+-1", "1/0", "1.2.3", "nan", "inf", "1_0", "1e-10000"]
)
def test_other_text_is_no_number(text):
    assert parse_number(text) is None


@pytest.mark.parametrize("kind", [float, Decimal, np.float32, np.float64, mpmath.mpf, sympy.Float])
def test_a_rounded_number_is_the_decimal_that_was_written(kind):
    assert rational(kind("0.1")) == Fraction(1, 10)
    assert rational(kind("inf")) is None


@given(st.floats(allow_nan=False, allow_infinity=False) | st.floats(0, 1))
def test_a_float_is_the_shortest_decimal_that_rounds_to_it(value):
    assert rational(value) == Fraction(repr(value))


def test_a_numeral_of_a_million_digits_is_read():
    assert parse_number("0." + "3" * 10**6) == (1 - gmpy2.mpq(1, 10) ** 10**6) / 3


@pytest.mark.parametrize("kind", [Decimal, mpmath.mpf, gmpy2.mpfr])
def test_an_exponent_beyond_the_limit_is_refused_before_the_number_is_built(kind):
    with pytest.raises(symrel.InputError, match="beyond the limit of ±100,000"):
        rational(kind("1e-99999999"))


@pytest.mark.parametrize("keyword", ["q", "node_q", "length", "diameter"])
def test_the_refusal_names_the_keyword(keyword):
    keywords = {"q": 0.1, "diameter": 2} | {keyword: Decimal("1e-999999999")}
    with pytest.raises(symrel.InputError, match=f"^{keyword} is 1E-999999999, a number whose exponent"):
        symrel.reliability(nx.cycle_graph(4), **keywords)


def test_a_number_of_mpmath_keeps_the_digits_that_it_was_made_with():
    with mpmath.workdps(50):
        near_one, plain = 1 - mpmath.mpf(10) ** -30, mpmath.mpf("0.9")
    assert (rational(near_one), rational(plain)) == (1 - Fraction(1, 10**30), Fraction(9, 10))
