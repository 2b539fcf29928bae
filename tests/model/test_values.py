import networkx as nx
import numpy as np
import pytest
import sympy

import symrel

SQUARE = nx.cycle_graph(4)


def test_a_symmetric_matrix_gives_each_edge_one_value():
    matrix = np.full((4, 4), 0.5)
    assert symrel.reliability(SQUARE, p={arc: matrix[arc] for arc in SQUARE.to_directed().edges}) == 5 / 16
    matrix[1, 0] = 0.25
    with pytest.raises(symrel.InputError, match=r"both 0\.5 and 0\.25"):
        symrel.reliability(SQUARE, p={arc: matrix[arc] for arc in SQUARE.to_directed().edges})


@pytest.mark.parametrize("infinity", [float("inf"), np.float32("inf"), sympy.oo])
def test_an_infinite_diameter_is_no_bound(infinity):
    assert symrel.reliability(SQUARE, p=0.5, diameter=infinity) == 5 / 16


def test_an_array_is_sent_to_a_model():
    with pytest.raises(symrel.InputError, match=r"compile\(\)"):
        symrel.reliability(SQUARE, p=np.array([0.5, 0.9]))


def test_a_series_is_a_mapping_and_an_empty_cell_is_a_vertex_without_a_value():
    pandas = pytest.importorskip("pandas")
    p = pandas.Series(dict.fromkeys(SQUARE.edges, 0.5))
    for node_p in (pandas.Series({1: 0.5, 3: None}), pandas.Series({1: 0.5, 3: None}, dtype="Float64")):
        assert symrel.reliability(SQUARE, [0, 2], p=p, node_p=node_p) == 1 - 7 / 8 * 3 / 4
    with pytest.raises(symrel.InputError, match=r"no value for the edge \(0, 1\)"):
        symrel.reliability(SQUARE, p=p.mask([True, False, False, False]))
    with pytest.raises(symrel.InputError, match=r"vertex 1 both 0\.5 and 0\.25"):
        symrel.reliability(SQUARE, node_p=pandas.Series([0.5, 0.25], index=[1, 1]))


def test_text_is_a_value_unless_an_attribute_has_that_name():
    edge = nx.path_graph(2)
    assert symrel.reliability(edge, p="99.9%") == 0.999
    assert symrel.reliability(edge, p=1, node_q="1/3", length="2", diameter=2) * 9 == 4
    edge.edges[0, 1]["99.9%"] = 0.5
    assert symrel.reliability(edge, p="99.9%") == 0.5
    with pytest.raises(symrel.InputError, match="above 1"):
        symrel.reliability(edge, p="101%")


def test_the_name_of_a_network_is_sent_to_the_catalog():
    with pytest.raises(symrel.InputError, match=r"catalog\.network\('petersen'\)"):
        symrel.polynomial("petersen")
