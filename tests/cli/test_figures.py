import pytest
from gmpy2 import mpq

from symrel.cli import figures
from symrel.notation import rounded


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.515625, "0.515625"),
        (0.0, "0"),
        (1 / 3e9, "3.33333333333e-10"),
        (mpq(3, 10**5000), "3e-5000"),
        (100.0, "100"),
    ],
)
def test_a_number_has_twelve_digits_at_any_size(value, text):
    assert rounded(value) == text


def test_a_reliability_is_never_rounded_up_to_one():
    assert figures.near_one(1.0, 2.000006e-18) == "0.999999999999999998"
    assert figures.near_one(1.0, 3e-40) == "1 - 3e-40"


def test_an_interval_is_rounded_outward():
    assert figures.interval((0.1999, 0.2001), digits=2) == "0.19 .. 0.21"


@pytest.mark.parametrize(
    ("fails", "nines", "downtime"),
    [
        (1e-5, "5.00", "5.26 minutes"),
        (0.001001, "2.99", "8.77 hours"),
        (mpq(1), "0.00", "365 days"),
        (0.0, "inf", "0 seconds"),
    ],
)
def test_nines_and_downtime(fails, nines, downtime):
    assert (figures.nines(fails), figures.downtime(fails)) == (nines, downtime)
