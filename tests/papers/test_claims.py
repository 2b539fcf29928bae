import pytest
from gmpy2 import mpq

from symrel.papers.claims import read_printed


@pytest.mark.parametrize(
    "text",
    [
        "0.667",
        "0.666",
        "0.7",
        "0.6",
        "2/3",
        "66.67%",
        "66.6 %",
        "6.67e-1",
        "0,6667",
        "0.666 667",
        "6.66 × 10⁻¹",
    ],
)
def test_two_thirds_rounded_or_cut_off_agree(text):
    assert read_printed(text).agrees(mpq(2, 3))


@pytest.mark.parametrize(
    "text", ["0.668", "0.665", "0.6660", "0.6670", "667/1000", "66.8%", "6.670e-1", "0.8"]
)
def test_other_digits_differ(text):
    assert not read_printed(text).agrees(mpq(2, 3))


def test_a_figure_that_is_rounded_up_from_below_a_half_differs():
    assert not read_printed("0.13").agrees(mpq(124, 1000))
    assert not read_printed("0.12").agrees(mpq(13, 100))


@pytest.mark.parametrize("text", ["1.5e-4", "1.5x10^-4", r"$1.5 \times 10^{-4}$", "1.5·10−4", "1.5*10**(-4)"])
def test_the_notations_of_a_power_of_ten(text):
    assert read_printed(text) == (mpq(15, 10**5), mpq(1, 10**5))


def test_rtol_is_relative_to_the_exact_value():
    figure = read_printed("1.010e-9")
    assert figure.agrees(mpq(1, 10**9), 0.0101)
    assert not figure.agrees(mpq(1, 10**9), 0.0099)
