import itertools
import math
from fractions import Fraction
from unittest import mock

import mpmath
import networkx as nx
import pytest
import sympy
import topohub
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel
from symrel.approximate.enclosure import outward
from symrel.approximate.searched import search_bounds
from symrel.approximate.tightening import tighten
from symrel.approximate.truncated import swept_bounds
from symrel.model.normal_form import normal_form
from symrel.model.pose import pose
from symrel.model.problem import Instance
from symrel.runtime.budget import Budget
from tests.strategies import MONOTONE, Residues, cases

HALF = Fraction(1, 2)


def grid(side):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))


def holds(interval, value):
    return mpq(interval[0]) <= mpq(value) <= mpq(interval[1])


def unreduced(case):
    instance = pose(case.graph, case.terminals, case.keywords).instance("exact")
    form = normal_form(instance.problem)
    vertices = {v: instance.vertices[v] for v in form.problem.failing}
    risks = [*instance.risks, *(instance.vertices[v] for v in form.failing_sources)]
    return Instance(form.problem, instance.ring, instance.edges, vertices, risks)


@settings(max_examples=150)
@given(cases(MONOTONE), st.sampled_from([1, 2, 3, None]), st.sampled_from(["float", "exact"]))
def test_the_bounds_hold_the_enumeration(case, width, ring):
    found = symrel.bounds(case.graph, case.terminals, width=width, ring=ring, **case.keywords)
    expected = case.expected()
    assert holds(found.reliability, expected) and holds(found.unreliability, 1 - expected)
    if width is None and ring == "exact":
        assert found.reliability == (expected, expected) and found.gap == 0


@settings(max_examples=250)
@given(
    cases(MONOTONE, max_vertices=9, max_edges=20, diameters=(None, 2, 3, 4, 5, 7)),
    st.sampled_from([2, 5, None]),
)
def test_every_step_of_a_narrow_sweep_holds_the_exact_value(case, width):
    instance, expected = unreduced(case), symrel.unreliability(case.graph, case.terminals, **case.keywords)
    if len(instance.problem.terminals) > 1 and 0 < expected < 1:
        with mock.patch("symrel.approximate.truncated._FIRST_WIDTH", 1):
            steps = list(filter(None, swept_bounds(instance, Budget(), width)))
        assert all(low <= expected <= high for low, high, _ in steps)
        assert all(high - low < 1e-10 for low, high, complete in steps if complete)
        assert width or steps[-1].complete


@pytest.mark.parametrize(("terminals", "diameter"), [([0, 4, 20, 24], 10), (None, 8), ([0, 24], 16)])
def test_pruned_diagrams_and_other_diameters_bound_the_exact_value(terminals, diameter):
    keywords = {"diameter": diameter, "p": Fraction(19, 20), "source": 0}
    instance = pose(grid(5), terminals, keywords).instance()
    expected = symrel.unreliability(grid(5), terminals, **keywords)
    with mock.patch("symrel.approximate.truncated._FIRST_WIDTH", 4):
        lows, highs, _ = zip(*filter(None, swept_bounds(instance, Budget(), None)), strict=True)
    assert expected * (1 - 1e-9) < max(lows) <= expected <= min(highs) < expected * (1 + 1e-9)
    assert len(set(highs)) > 3


@settings(max_examples=200)
@given(cases(MONOTONE))
def test_every_pass_of_the_search_holds_the_enumeration_and_the_last_meets_it(case):
    expected = 1 - case.expected()
    with mock.patch.multiple("symrel.cuts.search", _QUOTA=200, _QUOTA_PER_ARC=0):
        steps = list(itertools.islice(filter(None, search_bounds(unreduced(case), Budget(threads=1))), 25))
    assert all(low <= expected <= high for low, high, _ in steps)
    assert steps[-1].high - steps[-1].low < 1e-11


@pytest.mark.parametrize(
    ("terminals", "diameter"), [([0, 24], 10), ([0, 4, 12, 24], 8), (None, 9), (None, None)]
)
def test_the_search_alone_closes_on_rare_failures(terminals, diameter):
    keywords = {"diameter": diameter, "q": Fraction(1, 1000), "node_q": {7: Fraction(1, 500)}}
    expected = symrel.unreliability(grid(5), terminals, **keywords)
    for low, high, _ in filter(None, search_bounds(pose(grid(5), terminals, keywords).instance(), Budget())):
        assert low <= expected <= high
        if high - low < 1e-6 * low:
            return
    pytest.fail("the search ended with a gap")


def test_all_hosts_of_a_fat_tree_close_to_six_digits():
    graph = symrel.catalog.network("fat-tree:8")
    hosts = [v for v in graph if graph.degree(v) == 1]
    found = symrel.bounds(graph, hosts, diameter=6, q=0.001, timeout=60)
    # The 128 links of the hosts, and under 1e-8 from cuts of four links.
    assert found.converged and found.unreliability[0] == pytest.approx(1 - 0.999**128, abs=1e-8)


def test_the_instances_of_the_counting_competition_lie_in_their_known_intervals(public_data):
    from benchmarks.cuts import competition

    for name, graph, terminals, diameter, (low, high) in competition(public_data / "networks" / "icgca"):
        if int(name) >= 20 and int(name) % 3 == 0:  # a sample, without the large grids
            found = symrel.bounds(graph, terminals, diameter=diameter, p=0.99, rtol=1e-3, timeout=60)
            assert found.converged and found.unreliability[0] <= high and low <= found.unreliability[1]


@pytest.mark.parametrize("terminals", [[0, 24], [0, 4, 24], [0, 4, 12, 20, 24]])
@pytest.mark.parametrize("diameter", [None, 10])
def test_the_gap_narrows_with_the_width_and_closes_when_the_sweep_fits(terminals, diameter):
    keywords = {"diameter": diameter, "p": Fraction(99, 100), "node_p": {7: Fraction(9, 10)}}
    expected = symrel.unreliability(grid(5), terminals, **keywords)
    found = [symrel.bounds(grid(5), terminals, width=w, rtol=0, **keywords) for w in (2, 20, 10**6)]
    assert all(holds(one.unreliability, expected) for one in found)
    assert found[0].gap > found[1].gap > found[2].gap == 0
    assert [one.converged for one in found] == [False, False, True]


def test_the_bounds_of_a_large_backbone_close_to_the_tolerance():
    graph = nx.node_link_graph(topohub.get("gabriel/200/0"), edges="edges")
    found = symrel.bounds(graph, [196, 69], diameter=23, p=0.99, rtol=1e-3)
    low, high = found.unreliability
    # An independent prototype puts U between these two.
    assert low <= 6.010100e-6 and high >= 6.010097e-6
    assert found.converged and 0 < high - low <= 1e-3 * low


def test_all_pairs_of_a_wide_network_are_bounded_by_its_likeliest_cuts():
    graph = nx.convert_node_labels_to_integers(nx.hypercube_graph(5))
    graph.add_edges_from([("spur", 0), ("spur", 1)])
    found = symrel.bounds(graph, diameter=7, q=1e-6, rtol=0.2)
    low, high = found.unreliability
    assert found.converged and low < 1e-12 < high  # the spur's two edges; all other cuts add under 1e-26


def test_floats_are_held_as_written_and_as_computed():
    graph, keywords = nx.dodecahedral_graph(), {"q": 1e-6}
    found = symrel.bounds(graph, [0, 15], **keywords)
    assert holds(found.unreliability, symrel.unreliability(graph, [0, 15], ring="exact", **keywords))
    assert holds(found.unreliability, symrel.unreliability(graph, [0, 15], **keywords))
    assert found.gap < 1e-13 and found.reliability[0] < 1 == found.reliability[1]


def test_a_tiny_reliability_keeps_its_digits():
    *_, (low, high, _) = filter(
        None, swept_bounds(pose(grid(4), None, {"p": 1e-3}).instance("exact"), Budget(), None)
    )
    assert 1 - high < symrel.reliability(grid(4), p=1e-3) < 1 - low < (1 - high) * (1 + 1e-10)


@pytest.mark.parametrize("half", [0.5, HALF])
def test_a_network_that_cannot_fail_or_cannot_work_needs_no_sweep(half):
    graph = grid(20)
    border = nx.utils.pairwise([*range(20), *range(39, 400, 20)])
    p = dict.fromkeys(graph.edges, half) | dict.fromkeys(border, 1)
    assert symrel.bounds(graph, [0, 399], diameter=60, p=p).unreliability == (0, 0)
    assert symrel.bounds(graph, [0, 399], diameter=37, p=half).unreliability == (1, 1)


@pytest.mark.parametrize("limit", [{"timeout": 3}, {"max_memory": 5e7, "width": 200}])
def test_a_limit_gives_the_best_so_far(limit):
    found = symrel.bounds(grid(20), [0, 399], diameter=60, p=0.99, rtol=0, **limit)
    low, high = found.unreliability
    assert 2e-4 < low < 2.0404e-4 and 2.0403e-4 < high < 0.1 and not found.converged


def test_a_limit_before_any_work_gives_the_interval_that_holds_every_probability():
    instance = pose(grid(20), [0, 399], {"diameter": 60, "p": 0.99}).instance("exact")
    assert tighten(instance, Budget(timeout=1e-9), 0)[:2] == (0, 1)
    found = symrel.bounds(grid(50), [0, 2499], diameter=100, p=0.99, timeout=1e-6)
    assert found.unreliability == (0, 1) and not found.converged


def test_the_recursive_bounds_are_those_of_the_paper():
    def reliability(method):
        return symrel.bounds(nx.complete_graph(4), [0, 1], diameter=3, p=HALF, method=method).reliability

    assert reliability("recursive") == (mpq(47, 64), mpq(391, 512))
    assert reliability("recursive-union") == (mpq(47, 64), mpq(13, 16))
    floats = symrel.bounds(nx.complete_graph(4), [0, 1], diameter=3, p=0.5, method="recursive")
    assert floats.unreliability == pytest.approx((121 / 512, 17 / 64), rel=1e-12)


def test_the_recursive_bounds_take_several_sources():
    keywords = {"source": [0, 1], "diameter": 2, "p": HALF}
    found = symrel.bounds(nx.complete_graph(5), [4], method="recursive", **keywords)
    assert 0.8 < found.reliability[0] <= 1 - HALF**2 * Fraction(5, 8) ** 2 == found.reliability[1]


def test_the_ends_are_rounded_and_printed_outward():
    for a, b in itertools.product([1, 2, 10], [3, 7, 10**320]):
        low, high = outward(mpq(a, b), mpq(a, b))
        assert mpq(low) < mpq(a, b) < mpq(high) and high == math.nextafter(low, math.inf)
    assert str(symrel.bounds(nx.path_graph(2), p=Fraction(1, 3))).endswith("0.6666666666 to 0.6666666667")


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"rtol": -1}, "rtol is -1"),
        ({"rtol": math.nan}, "rtol is nan"),
        ({"survivors": True, "node_p": HALF}, "monotone"),
        ({"width": 0}, "width is 0"),
        ({"method": "recursiv"}, "Did you mean 'recursive'"),
        ({"method": "recursive"}, "exactly two terminals"),
        ({"p": sympy.Symbol("p")}, "floats or fractions"),
        ({"ring": Residues()}, "floats or fractions"),
    ],
)
def test_bad_input_is_named(keywords, message):
    with pytest.raises(symrel.InputError, match=message):
        symrel.bounds(nx.cycle_graph(4), **{"p": HALF} | keywords)


def test_bounds_that_floats_cannot_hold_have_not_converged():
    with pytest.warns(symrel.UnderflowWarning):
        found = symrel.bounds(nx.cycle_graph(4), [0, 2], q=1e-200)
    assert found.unreliability[0] == 0 < found.unreliability[1] and not found.converged


def test_a_number_of_mpmath_gets_bounds_in_floats():
    found = symrel.bounds(nx.cycle_graph(4), [0, 2], p=mpmath.mpf("0.5"))
    assert holds(found.reliability, Fraction(7, 16)) and found.converged


def test_a_fixed_width_is_no_wider_than_in_the_first_release():
    low, high = symrel.bounds(grid(12), [0, 143], p=0.99, width=100, rtol=1e-9).unreliability
    assert low < 2.040303983e-4 and 2.040303980e-4 < high < low + 3.9e-8
