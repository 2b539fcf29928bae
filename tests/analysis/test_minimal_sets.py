import itertools
import math
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from unittest import mock

import networkx as nx
import pandas as pd
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel
from symrel import Risk
from tests import cut_oracle
from tests.strategies import MONOTONE, cases

# When the diagram is first tried: at once, after the search has listed some sets, and never.
SWITCHES = st.sampled_from([0, 7e-4, math.inf])


def grid(side):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))


def members(one):
    return frozenset((kind, name) for kind in ("edges", "nodes", "risks") for name in getattr(one, kind))


def first(sets, count):
    return list(itertools.islice(sets, count))


@settings(max_examples=400)
@given(
    cases(MONOTONE, max_edges=7),
    st.booleans(),
    st.sampled_from([None, None, "edges", "nodes"]),
    st.sampled_from([None, None, 0, 1, 2, 3]),
    SWITCHES,
)
def test_sets_order_and_counts_are_those_of_the_enumeration(case, of_cuts, failing, max_size, switch):
    expected = cut_oracle.minimal_sets(case, of_cuts, failing)
    expected = {one: value for one, value in expected.items() if max_size is None or len(one) <= max_size}
    keywords = cut_oracle.shape_of(case) | {"failing": failing} if failing else case.keywords
    function = symrel.minimal_cuts if of_cuts else symrel.minimal_paths
    with (
        mock.patch("symrel.cuts.structure._FIRST_SECONDS", switch),
        mock.patch("symrel.cuts.structure._SLOWDOWN", 0),
        mock.patch("symrel.cuts.search._FIRST_BATCH", 1),
        mock.patch.multiple("symrel.cuts.search", _QUOTA=100, _QUOTA_PER_ARC=0),
    ):
        sets = function(case.graph, case.terminals, max_size=max_size, threads=1, **keywords)
        found, counts = list(sets), sets.counts
    assert Counter(map(members, found)) == Counter(list(expected))
    assert [expected[members(one)] for one in found] == sorted(expected.values(), reverse=True)
    assert all(one.probability == (None if failing else expected[members(one)]) for one in found)
    assert list(counts.items()) == sorted(Counter(map(len, expected)).items())


@settings(max_examples=60)
@given(cases(MONOTONE, max_vertices=10, max_edges=20, diameters=(None, 3, 4, 5, 7)))
def test_the_search_and_the_diagram_list_the_same_cuts_of_larger_networks(case):
    def listed(switch):
        with mock.patch.multiple("symrel.cuts.structure", _FIRST_SECONDS=switch, _SLOWDOWN=0):
            return list(symrel.minimal_cuts(case.graph, case.terminals, **case.keywords))

    searched, derived = listed(math.inf), listed(0)
    assert Counter(searched) == Counter(derived)
    assert [one.probability for one in searched] == [one.probability for one in derived]


@pytest.mark.parametrize(
    ("side", "count"), [(2, 6), (3, 53), (4, 627), (5, 16213), (6, 1123743), (7, 221984391)]
)
def test_the_minimal_cuts_of_grids_are_those_of_oeis_a068416(side, count):
    assert sum(symrel.minimal_cuts(grid(side)).counts.values()) == count


@pytest.mark.parametrize(("side", "count"), [(5, 8512), (7, 575780564)])
def test_the_paths_between_corners_are_those_of_oeis_a007764(side, count):
    counts = symrel.minimal_paths(grid(side), [0, side**2 - 1]).counts
    assert sum(counts.values()) == count and counts[2 * side - 2] == math.comb(2 * side - 2, side - 1)


def test_counts_may_pass_a_machine_word():
    chain = nx.MultiGraph([(v, v + 1) for v in range(150) for _ in range(3)])
    assert symrel.minimal_paths(chain).counts == {150: 3**150}
    assert symrel.minimal_cuts(chain).counts == {3: 150}


def test_the_first_cuts_need_no_diagram_and_no_look_at_all_that_tie():
    # Within two hops, a cut takes the direct edge and one edge of each of the 38 relays: 2^38 cuts.
    cuts = first(symrel.minimal_cuts(nx.complete_graph(40), [0, 1], diameter=2, q=0.5, timeout=20), 20)
    assert len(set(cuts)) == 20 and {one.probability for one in cuts} == {0.5**39}
    assert symrel.minimal_cuts(grid(30), max_size=3).counts == {2: 4, 3: 120}


def test_the_first_paths_need_no_diagram():
    paths = first(symrel.minimal_paths(grid(30), [0, 899], p=0.99, timeout=20), 20)
    assert len(set(paths)) == 20 and {len(one) for one in paths} == {58}


def test_threads_and_processes_list_the_same_cuts():
    def cuts(**limits):
        with mock.patch.multiple("symrel.cuts.search", _QUOTA=2000, _QUOTA_PER_ARC=0):
            return list(symrel.minimal_cuts(grid(12), [0, 143], diameter=24, max_size=5, **limits))

    with ProcessPoolExecutor(2) as pool:
        assert set(cuts(executor=pool)) == set(cuts(threads=1)) and cuts(threads=1) == cuts(threads=3)


def test_floats_are_rounded_once_and_symbols_go_by_size():
    graph, q = nx.path_graph(3), sympy.Symbol("q")
    graph.add_edge(0, 2)
    chances = {(0, 1): 0.1, (1, 2): 0.3, (0, 2): 0.7}
    assert [one.probability for one in symrel.minimal_cuts(graph, q=chances)] == [0.21, 0.07, 0.03]
    assert [one.probability for one in symrel.minimal_paths(graph, [0, 2], p=q)] == [q, q**2]


def test_probabilities_below_the_floats_keep_their_order():
    q = {(0, 1): Fraction(1, 10**500), (1, 2): Fraction(1, 10**400)}
    assert [one.edges for one in symrel.minimal_cuts(nx.path_graph(3), q=q)] == [((1, 2),), ((0, 1),)]


def test_the_sets_are_a_table():
    risk = Risk([("a", "b"), ("a", "c")], q=0.5, name="<duct>")
    cuts = symrel.minimal_cuts(nx.cycle_graph("abc"), q=0.1, node_q={"b": 0.2}, risks=[risk])
    assert repr(cuts).splitlines()[:3] == [
        "size  probability  parts",
        "1     0.5          risk <duct>",
        "1     0.2          node b",
    ]
    assert "&lt;duct&gt;" in cuts._repr_html_()
    assert pd.DataFrame(cuts).probability.tolist() == [0.5, 0.2, 0.01, 0.01, 0.01]
    assert repr(symrel.minimal_cuts(grid(4))).endswith("\n...")


def test_a_count_that_would_not_end_meets_its_limit():
    with pytest.raises(symrel.LimitError, match="max_size"):
        _ = symrel.minimal_cuts(grid(20), timeout=0.2).counts


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"max_size": -1}, "max_size is -1"),
        ({"max_size": 2.5}, "max_size is 2.5"),
        ({"failing": "node"}, "Did you mean 'nodes'"),
        ({"failing": "nodes", "p": 0.5}, "beside probabilities"),
        ({"failing": "nodes", "survivors": True}, "monotone"),
        ({"node_p": 0.5, "survivors": True}, "monotone"),
    ],
)
def test_bad_input_is_named(keywords, message):
    with pytest.raises(symrel.InputError, match=message):
        symrel.minimal_cuts(nx.cycle_graph(4), **keywords)
