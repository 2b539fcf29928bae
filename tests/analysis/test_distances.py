import itertools
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings

import symrel
from tests import oracle
from tests.strategies import EVERYTHING, QUOTAS, Residues, cases

FROM_SOURCES = cases(QUOTAS, max_edges=5, max_vertices=4).filter(lambda case: "source" in case.keywords)


@settings(max_examples=150)
@given(cases(EVERYTHING, max_edges=5, max_vertices=4) | FROM_SOURCES)
def test_the_steps_are_those_of_the_enumeration_in_every_ring(case):
    lengths = list(case.keywords.get("length", dict.fromkeys(case.keywords["p"], 1)).values())
    sums = {sum(path) for k in range(4) for path in itertools.combinations(lengths, k)}
    limit, expected, last = case.keywords["diameter"], {}, 0
    for diameter in sorted(total for total in sums if limit is None or total <= limit):
        value = oracle.reliability(case.graph, case.terminals, **case.keywords | {"diameter": diameter})
        if value != last:
            expected[diameter] = last = value
    assert symrel.distances(case.graph, case.terminals, **case.keywords) == expected
    for ring in "float", Residues():
        assert list(symrel.distances(case.graph, case.terminals, **case.keywords, ring=ring)) == list(
            expected
        )


def test_decimal_lengths_come_back_as_the_caller_writes_them():
    graph = nx.Graph([("s", "m", {"km": 0.1}), ("m", "t", {"km": 0.2}), ("s", "t", {"km": 1234.567})])
    assert symrel.distances(graph, ["s", "t"], length="km", p=0.5) == {0.3: 0.25, 1234.567: 0.625}


def test_a_change_too_small_for_a_float_is_listed():
    assert list(symrel.distances(nx.complete_graph(6), [0, 1], q=1e-9)) == [1, 2, 3, 4, 5]


def test_a_grid_changes_at_every_other_diameter():
    graph, corners = nx.grid_2d_graph(5, 5), [(0, 0), (4, 4)]
    steps = symrel.distances(graph, corners, p=Fraction(1, 2))
    assert list(steps) == list(range(8, 25, 2))
    assert steps[24] == symrel.reliability(graph, corners, p=Fraction(1, 2))


def test_symbols():
    p = sympy.Symbol("p")
    assert symrel.distances(nx.cycle_graph(3), [0, 1], p=p) == {1: p, 2: p + p**2 - p**3}


def test_a_length_with_more_digits_than_a_float_is_listed_at_a_diameter_that_admits_it():
    path, length = nx.path_graph(3), {(0, 1): 100.0, (1, 2): 1.2345678901234567e-15}
    steps = symrel.distances(path, [0, 2], p=0.5, length=length)
    assert steps == {100.00000000000001: 0.25}
    assert symrel.reliability(path, [0, 2], p=0.5, length=length, diameter=min(steps)) == 0.25


def test_a_quorum_has_no_distances():
    for function, keywords in (symrel.distances, {"p": 0.5}), (symrel.least_diameter, {}):
        with pytest.raises(symrel.InputError, match="Give the source"):
            function(nx.cycle_graph(5), at_least=3, **keywords)


def test_the_least_diameter_is_that_of_the_farthest_terminal_that_is_needed():
    path = nx.path_graph(6)
    assert symrel.least_diameter(path, [1, 2, 5]) == 4
    assert symrel.least_diameter(path, source=[0, 5], length=0.1) == Fraction(1, 5)
    assert symrel.least_diameter(path, source=0, at_least=3) == 3
