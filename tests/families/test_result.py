import pickle
from fractions import Fraction

import mpmath
import networkx as nx
import pandas
import pytest
import sympy
from gmpy2 import mpq
from sympy.abc import n, p, r, s, t, z

import symrel
from symrel.catalog import family
from symrel.errors import UnderflowWarning

LADDER, CORNERS = family("ladder"), [(0, "a"), (-1, "b")]
THIRD = sympy.Rational(1, 3)
QUESTIONS = {
    "a quadratic factor": (LADDER, None, {}),
    "repeated linear factors": (LADDER, CORNERS, {"slack": 2}),
    "a repeated quadratic factor": (family("prism"), None, {}),
    "a quartic factor": (family("strip:3"), None, {}),
    "a repeated quartic factor": (family("torus:3"), None, {"p": THIRD}),
    "a late start": (family("wheel"), None, {"diameter": 3}),
    "a late first member": (family("fan"), [(2, "v"), (-4, "v")], {}),
    "complex roots": (family("fan"), None, {"diameter": 4, "p": THIRD}),
    "no root": (LADDER, CORNERS, {"diameter": 4}),
}


@pytest.fixture(scope="module", params=QUESTIONS)
def R(request):
    pattern, terminals, keywords = QUESTIONS[request.param]
    return symrel.recurrence(pattern, terminals, **keywords)


def at_third(value):
    return value.subs(p, THIRD) if isinstance(value, sympy.Expr) else sympy.Rational(str(value))


def two_symbols():
    pattern = LADDER.pattern
    for *_, data in pattern.edges(data=True):
        data["p"] = r if data["kind"] == "rung" else s
    return symrel.Family(pattern)


def test_the_closed_form_gives_the_members(R):
    formula = R.closed_form(n).subs(p, THIRD)
    for k in (R.start, R.start + 7):
        assert abs((formula.subs(n, k) - at_third(R(k))).evalf(5, maxn=60)) <= 1e-40 * at_third(R(k))


def test_the_generating_function_has_the_members_as_coefficients(R):
    above, below = (sympy.Poly(part, z) for part in sympy.fraction(R.generating_function(z).subs(p, THIRD)))
    last = R.start + 3
    series = sympy.Poly(sum(at_third(R(k)) * z**k for k in range(R.first, last + 1)), z)
    assert (series * below - above).rem(sympy.Poly(z ** (last + 1), z)).is_zero


def test_roots_of_a_long_factor_stand_in_a_root_sum_that_becomes_the_polynomial():
    R = symrel.recurrence(family("strip:3"))
    formula = R.closed_form(n)
    assert formula.has(sympy.RootSum) and not symrel.recurrence(LADDER).closed_form(n).has(sympy.RootSum)
    assert sympy.expand(formula.subs(n, 7)) == R(7) == sympy.expand(R.closed_form(7))


def test_a_distant_member_is_the_same_in_symbols_fractions_and_floats():
    exact = symrel.recurrence(LADDER, CORNERS, p=Fraction(9, 10))(60)
    assert exact == symrel.reliability(LADDER.graph(60), [(0, "a"), (59, "b")], p=Fraction(9, 10))
    R = symrel.recurrence(LADDER, CORNERS)
    assert R(60, p=Fraction(9, 10)) == exact == mpq(str(R(60).subs(p, sympy.Rational(9, 10))))
    assert R(60, p=0.9) == float(exact) == symrel.recurrence(LADDER, CORNERS, p=0.9)(60)


@pytest.mark.filterwarnings("ignore::symrel.UnderflowWarning")
@pytest.mark.parametrize("q", [1e-3, 1e-5, 1e-9, 1e-30, 1e-140])
def test_member_ten_to_the_nine_is_right_to_the_last_digit_however_small_q_is(q):
    with mpmath.workdps(400):
        works = 1 - mpmath.mpf(str(q))
        root = mpmath.sqrt(9 * works**2 - 20 * works + 12)
        larger, smaller = (works**2 * (4 - 3 * works + sign * root) / 2 for sign in (1, -1))
        expected = (larger**10**9 - smaller**10**9) / (works * root)
        R = symrel.recurrence(LADDER, q=q)
        assert (R(10**9), R.unreliability(10**9)) == (float(expected), float(1 - expected))


def test_repeated_roots_cost_no_digits():
    R = symrel.recurrence(family("cycle"), q=1e-12)
    with mpmath.workdps(60):
        q, size = mpmath.mpf("1e-12"), 10**9
        assert R.unreliability(size) == float(1 - (1 - q) ** size - size * q * (1 - q) ** (size - 1))


def test_floats_are_the_rounded_exact_coefficients_also_above_one():
    exact = symrel.recurrence(LADDER, CORNERS, slack=2, p=0.9, ring="exact").coefficients
    assert symrel.recurrence(LADDER, CORNERS, slack=2, p=0.9).coefficients == tuple(map(float, exact))
    assert exact[0] == mpq(3843, 1000)


def test_a_probability_of_many_digits_gives_as_many():
    with mpmath.workdps(50):
        value = symrel.recurrence(family("path"), p=mpmath.mpf(1) / 3)(1001)
        assert abs(value * 3**1000 - 1) < 1e-45


def test_an_unreliability_below_the_floats_is_warned_of():
    with pytest.warns(UnderflowWarning, match="The unreliability"):
        assert symrel.recurrence(LADDER, q=1e-200).unreliability(100) == 0


@pytest.mark.parametrize("probability", [Fraction(1, 3), p])
def test_an_exact_member_that_cannot_fit_is_refused_at_once(probability):
    with pytest.raises(symrel.LimitError, match="floats"):
        symrel.recurrence(LADDER, p=probability)(10**12)


def test_growth_is_the_larger_root():
    larger = 0.81 * (1.3 + (9 * 0.81 - 6) ** 0.5) / 2
    R = symrel.recurrence(LADDER)
    assert R.growth(0.9) == R.growth(p=0.9) == pytest.approx(larger, rel=1e-15)
    assert (
        symrel.recurrence(LADDER, p=0.9).growth()
        == symrel.recurrence(LADDER, p=0.9).growth(0.9)
        == R.growth(0.9)
    )
    assert (R.growth(0), R.growth(1)) == (0, 1)
    assert R.growth(1e-100) == pytest.approx((2 + 3**0.5) * 1e-200, rel=1e-15, abs=0)


def test_under_a_slack_the_ladder_decays_like_one_path():
    assert symrel.recurrence(LADDER, CORNERS, slack=4).growth(0.9) == 0.9


def test_growth_ignores_a_root_that_cancels_at_the_probability():
    """With perfect rails and no rung, the rails stay whole but are never joined."""
    R = symrel.recurrence(two_symbols(), p="p")
    assert (R.growth(r=0, s=1), R.growth({r: 0.5, s: 1})) == (0, 1)


def test_growth_is_an_upper_limit_where_every_other_member_fails():
    R = symrel.recurrence(family("circulant:2"), p=Fraction(1, 2))
    assert (R(10), R(11) > 0, R.growth()) == (0, True, 0.5)


def test_a_probability_may_be_any_expression():
    R = symrel.recurrence(family("cycle"), p=sympy.exp(-t))
    expected = symrel.reliability(nx.cycle_graph(6), p=sympy.exp(-t))
    assert R(6) == expected == sympy.expand(R.closed_form(n).subs(n, 6))
    assert R(6, t=0.1) == pytest.approx(float(expected.subs(t, 0.1)), rel=1e-14)
    assert R.growth(t=0.1) == R.growth(0.1) == pytest.approx(float(sympy.exp(-0.1)), rel=1e-14)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda R: R(0), "1 or more"),
        (lambda R: R(2.5), "whole number"),
        (lambda R: R(3, r=0.5), "value for s"),
        (lambda R: R(3, r=0.5, s=0.5, u=1), "no symbol 'u'"),
        (lambda R: R(3, r=2, s=0.5), "not from 0 to 1"),
        (lambda R: R.growth(0.5), "by name"),
        (lambda R: R.closed_form(r), "stands in a probability"),
        (lambda R: R.closed_form(1), "from 3 on"),
        (lambda R: R.generating_function([z]), "symbol"),
        (lambda _: symrel.recurrence(LADDER, p=0.9).growth(0.5), "derived in numbers"),
    ],
)
def test_a_wrong_argument_is_named(call, words):
    with pytest.raises(symrel.InputError, match=words):
        call(symrel.recurrence(two_symbols(), p="p"))


def test_a_recurrence_prints_loads_into_pandas_and_survives_pickling():
    R = pickle.loads(pickle.dumps(symrel.recurrence(LADDER, timeout=100)))
    assert R.latex() == r"R_n = p^{2} (4 - 3 p) R_{n-1} - p^{4} (1 - p) R_{n-2} \quad (n \ge 3)"
    assert "c2     -p**4*(1 - p)" in repr(R) and "<table>" in R._repr_html_()
    assert list(pandas.DataFrame(R)["name"]) == ["order", "start", "c1", "c2", "R(1)", "R(2)"]
    assert R(9) == symrel.reliability(LADDER.graph(9), p=p)
    assert R(9, p=Fraction(1, 2)) == symrel.reliability(LADDER.graph(9), p=Fraction(1, 2))


def test_printed_values_read_back_as_themselves(R):
    printed = [line.split(None, 1)[1] for line in repr(R).splitlines()[3:]]
    values = [*R.coefficients, *R.initial.values()]
    assert [sympy.expand(sympy.sympify(text)) for text in printed] == [sympy.sympify(str(x)) for x in values]


def test_a_reliability_that_underflows_says_so():
    with pytest.warns(symrel.UnderflowWarning, match="The reliability"):
        assert symrel.recurrence(LADDER)(2000, p=0.5) == 0
    assert symrel.recurrence(LADDER)(2000, p=0.0) == 0 == symrel.recurrence(LADDER).unreliability(2000, p=1.0)


def test_a_recurrence_is_a_table_that_equals_its_copy():
    result = symrel.recurrence(LADDER)
    assert isinstance(result, symrel.Recurrence)
    assert pickle.loads(pickle.dumps(result)) == result != symrel.recurrence(LADDER, p=0.5)
    assert list(result.to_frame()["name"]) == ["order", "start", "c1", "c2", "R(1)", "R(2)"]
