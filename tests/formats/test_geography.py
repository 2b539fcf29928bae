import networkx as nx
import pytest
from gmpy2 import mpq

from symrel import InputError
from symrel.formats import coordinate_lengths
from symrel.formats.geography import coordinates


def edge(first, second):
    graph = nx.Graph([("a", "b")])
    graph.add_nodes_from([("a", first), ("b", second)])
    return graph


@pytest.mark.parametrize(
    ("data", "geographic"),
    [
        ({"Longitude": 10.5, "Latitude": 60, "x": "1", "y": "2"}, True),
        ({"lng": "10.5", "LAT": "60"}, True),
        ({"pos": [10.5, 60]}, True),
        ({"pos": "10.5,60!"}, False),
        ({"X": 10.5, "Y": 60}, False),
        ({"graphics": {"x": 10.5, "y": 60}}, False),
        ({"position": {"x": 10.5, "y": 60}}, False),
    ],
)
def test_spellings_of_a_place(data, geographic):
    assert coordinates(edge(data, {})) == ({"a": (10.5, 60)}, geographic)


@pytest.mark.parametrize("pos", [(188.5, 463.4), (0.25, 0.5), (3, 4)])
def test_a_drawing_is_not_on_the_globe(pos):
    assert not coordinates(edge({"pos": pos}, {})).geographic


def test_a_quarter_of_a_great_circle_to_the_metre():
    # 6371.0088 km × π / 2, across the date line and over the pole
    for first, second in [((135, 0), (-135, 0)), ((0, 45), (180, 45))]:
        graph = edge(*({"lon": x, "lat": y} for x, y in (first, second)))
        assert coordinate_lengths(graph) == {("a", "b"): mpq(10007557, 1000)}


def test_the_plane_can_be_asked_for():
    assert coordinate_lengths(edge({"pos": (0.5, 0)}, {"pos": (3.5, 4)}), geographic=False) == {("a", "b"): 5}


def test_a_vertex_without_a_place_is_named():
    with pytest.raises(InputError, match="vertex b has no coordinates"):
        coordinate_lengths(edge({"x": 0, "y": 0}, {"x": 1}))


def test_vertices_without_coordinates_are_placed_among_their_neighbours():
    graph = nx.path_graph(4)
    graph.add_nodes_from([(0, {"lon": 179, "lat": 0}), (3, {"lon": -178, "lat": 0})])
    with pytest.raises(InputError, match="place_missing="):
        coordinate_lengths(graph)
    lengths = coordinate_lengths(graph, place_missing=True).values()
    assert list(map(float, lengths)) == pytest.approx([111.195] * 3, abs=0.05)
