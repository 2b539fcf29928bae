import math
from collections import Counter
from unittest import mock

import networkx as nx
import pandas as pd
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel
from tests import cut_oracle
from tests.strategies import EVERYTHING, cases


def grid(side):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))


def switching(seconds):
    return mock.patch.multiple("symrel.cuts.structure", _FIRST_SECONDS=seconds, _SLOWDOWN=0)


@settings(max_examples=200)
@given(
    cases(EVERYTHING), st.sampled_from(["edges", "nodes"]), st.integers(0, 9), st.sampled_from([0, math.inf])
)
def test_the_terms_are_those_of_the_enumeration(case, failing, order, switch):
    parts = cut_oracle.parts_of(case, failing)
    sizes = Counter(map(len, cut_oracle.failing_sets(case, parts)))
    _, q = sympy.ring("q", sympy.ZZ)
    whole = sum((count * q**size * (1 - q) ** (len(parts) - size) for size, count in sizes.items()), 0 * q)
    with switching(switch):
        found = symrel.expansion(
            case.graph, case.terminals, order=order, failing=failing, **cut_oracle.shape_of(case)
        )
    assert found.cut_counts == tuple(sizes[i] for i in range(order + 1))
    assert found.coefficients == tuple(whole.get((i,), 0) for i in range(order + 1))


@pytest.mark.parametrize(("terminals", "diameter"), [(None, None), ([0, 4, 12, 24], 8), (None, 9)])
def test_overlapping_cuts_give_the_terms_of_the_polynomial(terminals, diameter):
    whole = symrel.polynomial(grid(5), terminals, diameter=diameter).counts[::-1]
    with switching(math.inf):
        found = symrel.expansion(grid(5), terminals, diameter=diameter, order=6)
    assert found.cut_counts == tuple(math.comb(40, i) - whole[i] for i in range(7))


@pytest.mark.parametrize(
    ("side", "terminals", "diameter", "terms"),
    [
        (12, [0, 143], None, (2, 4, 3, 4, -2, 8, -48)),
        (12, [0, 143], 24, (2, 4, 3, 4, 2, 8)),
        (30, None, None, (4, 120, 886, -472, -9308)),
    ],
)
def test_large_grids_have_the_known_series(side, terminals, diameter, terms):
    found = symrel.expansion(grid(side), terminals, diameter=diameter, order=len(terms) + 1)
    assert found.coefficients == (0, 0, *terms)


def test_the_series_is_an_expression_and_a_table():
    q, found = sympy.Symbol("q"), symrel.expansion(nx.cycle_graph(4), order=3)
    assert found.as_expr() == 6 * q**2 - 8 * q**3 + sympy.O(q**4)
    assert pd.DataFrame(found).cut_count.tolist() == [0, 0, 6, 4]
    assert repr(found).splitlines()[-1].split() == ["3", "-8", "4"] and ">-8<" in found._repr_html_()


def test_a_long_series_comes_from_the_polynomial():
    found = symrel.expansion(nx.path_graph(301), order=400)
    assert found.coefficients[1:] == tuple(-((-1) ** i) * math.comb(300, i) for i in range(1, 401))


@pytest.mark.parametrize("order", [-1, 1.5, None, 10**30])
def test_a_bad_order_is_named(order):
    with pytest.raises(symrel.InputError, match="order is"):
        symrel.expansion(nx.cycle_graph(4), order=order)
