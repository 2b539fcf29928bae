import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given, settings

import symrel
from symrel import InputError, Risk
from tests.strategies import EVERYTHING, Residues, cases

CHANCE_KEYWORDS = ("p", "node_p", "risks")


@pytest.fixture(scope="module")
def square():
    return symrel.compile(nx.cycle_graph(4), [0, 2])


@settings(max_examples=60)
@given(cases(EVERYTHING, max_edges=6))
def test_probabilities_may_come_early_or_late(case):
    expected = case.expected()
    early = pickle.loads(pickle.dumps(symrel.compile(case.graph, case.terminals, **case.keywords)))
    assert (early.reliability(), early.unreliability()) == (expected, 1 - expected)
    assert early.reliability(ring=Residues()).value == Residues().convert(expected).value

    shape = {key: value for key, value in case.keywords.items() if key not in CHANCE_KEYWORDS}
    late = symrel.compile(case.graph, case.terminals, **shape)
    chances = {key: value for key, value in case.keywords.items() if key in CHANCE_KEYWORDS}
    assert late.reliability(**chances) == late.importance(**chances).reliability == expected

    arrays = {edge: np.array([float(p)] * 2) for edge, p in case.keywords["p"].items()}
    assert early.reliability(p=arrays) == pytest.approx([float(expected)] * 2)
    for failing in ("edges", "nodes"):
        assert early.polynomial(failing=failing) == symrel.polynomial(
            case.graph, case.terminals, failing=failing, **shape
        )


def test_a_keyword_replaces_only_its_own_default():
    model = symrel.compile(nx.path_graph(3), p=Fraction(1, 2), node_p=Fraction(1, 3))
    assert model.reliability(q=Fraction(1, 5)) == Fraction(16, 25 * 27)
    assert model.reliability(node_q={1: Fraction(1, 5)}) == Fraction(1, 5)
    assert model.reliability() == Fraction(1, 4 * 27)


def test_the_model_does_not_follow_later_changes_to_the_graph():
    graph = nx.Graph([(0, 1, {"up": 0.9})])
    model = symrel.compile(graph)
    graph.edges[0, 1]["up"] = 0.1
    graph.add_node(2)
    assert model.reliability(p="up") == 0.9


def test_symbols(square):
    p = sympy.Symbol("p")
    assert square.reliability(p=p) == 2 * p**2 - p**4


def test_arrays_broadcast_over_edges_vertices_and_risks(square):
    p, node, duct = np.linspace(0, 1, 5), np.array([[0.5], [0.9]]), np.array([[[0.1]], [[0.2]], [[0.3]]])
    found = square.reliability(p=p, node_p={1: node, 0: 0.5}, risks=[Risk([(0, 1), (0, 3)], q=duct)])
    assert found == pytest.approx((1 - (1 - p**2 * node) * (1 - p**2)) * 0.5 * (1 - duct))


def test_many_points_keep_the_digits_of_a_tiny_unreliability(square):
    q = np.geomspace(1e-12, 1, 100_000)
    np.testing.assert_allclose(square.unreliability(q=q), (2 * q - q**2) ** 2, rtol=1e-14)


def test_an_array_that_does_not_matter_still_gives_its_shape():
    assert symrel.compile(nx.empty_graph(2)).unreliability(p=np.full(3, 0.5)).tolist() == [1, 1, 1]


def test_importance_over_arrays(square):
    p = np.array([0.5, 0.9, 1])
    measures = square.importance(p=p).edges[1, 0]
    assert measures.birnbaum == pytest.approx(p * (1 - p**2))
    assert measures.rrw == pytest.approx([1.5, 1.9, np.inf])


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({}, "No probability is given"),
        ({"p": np.array([0.5, 1.5])}, r"holds 1.5 at \[1\]"),
        ({"p": 0.5, "node_q": {3: np.array([np.nan])}}, "q of the vertex 3 holds nan"),
        ({"p": np.array(["0.5"])}, "not of real numbers"),
        ({"p": np.zeros(2), "node_p": np.zeros(3)}, "does not fit"),
        ({"p": np.zeros(2), "ring": "exact"}, "evaluated in floats"),
        ({"p": np.zeros(2), "node_p": sympy.Symbol("r")}, "cannot hold"),
    ],
)
def test_bad_values_are_named(square, keywords, message):
    with pytest.raises(InputError, match=message):
        square.reliability(**keywords)


def test_the_shape_of_the_question_is_fixed(square):
    with pytest.raises(TypeError, match="diameter"):
        square.reliability(p=0.5, diameter=2)


def test_edges_that_were_perfect_may_fail_later():
    model = symrel.compile(nx.path_graph(3), [0, 2], node_p={1: Fraction(1, 3)})
    assert model.reliability() == model.importance().edges[0, 1].birnbaum == Fraction(1, 3)
    assert model.reliability(p=Fraction(1, 2)) == Fraction(1, 12)
    assert model.polynomial().counts == (0, 0, 1)


def test_an_array_of_nines_means_the_same_decimals_as_single_floats(square):
    nines = [0.999, 0.999999999, 0.999999999999, 1 / 3]
    expected = [square.unreliability(p=p) for p in nines]
    assert square.unreliability(p=np.array(nines)) == pytest.approx(expected, rel=1e-14, abs=0)


def test_an_array_too_large_for_the_limit_is_refused_before_it_is_copied(square):
    with pytest.raises(symrel.LimitError, match="memory"):
        square.reliability(p=np.broadcast_to(0.5, 10**13), max_memory=1e8)


def test_a_series_is_a_mapping_if_its_index_names_the_parts(square):
    pandas = pytest.importorskip("pandas")
    assert square.reliability(p=pandas.Series([0.5, 1.0])).tolist() == [7 / 16, 1]
    assert square.reliability(node_p=pandas.Series([0.5, 1.0])).tolist() == [3 / 16, 1]
    assert square.reliability(node_p=pandas.Series({1: 0.5, 3: 0.5})) == 3 / 4


def test_each_row_of_a_frame_is_a_scenario_and_other_parts_keep_their_defaults():
    pandas = pytest.importorskip("pandas")
    model = symrel.compile(nx.path_graph(3), p=0.9, node_p={0: 0.5})
    links = pandas.DataFrame({(1, 0): [0, 0.5, 1]}, index=["dry", "wet", "cut"])
    assert model.reliability(q=links) == pytest.approx([0.45, 0.225, 0])
    sites = pandas.DataFrame({2: [1, 0.2, 1]}, index=links.index)
    assert model.unreliability(q=links, node_p=sites) == pytest.approx([0.55, 0.955, 1])
    assert model.importance(q=links).edges[1, 2].birnbaum == pytest.approx([0.5, 0.25, 0])


def test_scenarios_of_fractions_are_exact():
    pandas = pytest.importorskip("pandas")
    triangle = nx.cycle_graph(3)
    frame = pandas.DataFrame(
        [[Fraction(1, 2)] * 3, [0, Fraction(1, 3), Fraction(1, 5)]], columns=list(triangle.edges)
    )
    assert list(symrel.compile(triangle).unreliability(q=frame)) == [Fraction(1, 2), Fraction(1, 15)]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"north": [0.5]}, "has the column 'north'"),
        ({(0, 2): [0.5]}, r"\(0, 2\) is not an edge"),
        ({(0, 1): [0.5, None]}, r"no value in the row 1 of the column \(0, 1\)"),
        ({(0, 1): [0.5]}, r"no value for the edge \(0, 3\)"),
    ],
)
def test_a_wrong_frame_is_named(square, columns, message):
    with pytest.raises(InputError, match=message):
        square.reliability(p=pytest.importorskip("pandas").DataFrame(columns))
