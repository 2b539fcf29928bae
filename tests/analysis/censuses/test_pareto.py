from fractions import Fraction

import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symrel.analysis.censuses.pareto import Ranking
from symrel.runtime.budget import Budget


def value(counts, p):
    return sum(count * p**k * (1 - p) ** (len(counts) - 1 - k) for k, count in enumerate(counts))


def leads(*runners):
    return [
        (start and start.in_sympy(Budget()), leader) for start, leader in Ranking(runners, Budget()).leads()
    ]


def test_of_three_that_cross_at_one_point_the_steepest_leads():
    assert leads((2, 0, 0), (1, 0, 1), (0, 0, 2)) == [(None, (2, 0, 0)), (sympy.S.Half, (0, 0, 2))]


def test_a_leader_can_return_and_one_that_only_touches_never_leads():
    third, ends, middle = sympy.Rational(1, 3), (2, 0, 2), (0, 5, 0)
    assert leads(ends, middle) == [(None, ends), (third, middle), (2 * third, ends)]
    assert leads(ends, (0, 4, 0)) == [(None, ends)]


@settings(max_examples=60)
@given(st.sets(st.tuples(*[st.integers(0, 6)] * 5), min_size=1, max_size=6))
def test_each_leader_is_the_best_throughout_its_interval(runners):
    starts, leaders = zip(*leads(*runners), strict=True)
    ends = [0, *(Fraction(float(start)) for start in starts[1:]), 1]
    for low, high, leader in zip(ends, ends[1:], leaders, strict=False):
        assert low < high
        for share in (Fraction(1, 10**6), *(Fraction(k, 7) for k in range(1, 7)), 1 - Fraction(1, 10**6)):
            p = low + share * (high - low)
            assert value(leader, p) == max(value(runner, p) for runner in runners)
