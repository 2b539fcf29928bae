import random

import networkx as nx
import numpy as np
import pytest

import symrel
from symrel.plot.layout import arrange, known_places


@pytest.mark.parametrize("size", [(2, 2), (5, 5), (3, 12), (9, 4)])
def test_a_shuffled_grid_is_drawn_as_a_grid(size):
    edges = list(nx.grid_2d_graph(*size).edges)
    random.Random(1).shuffle(edges)
    places = arrange(nx.Graph(edges), {})
    assert {abs(places[u] - places[v]) for u, v in edges} == {1}
    assert len({z.real for z in places.values()}) == max(size)
    assert len({z.imag for z in places.values()}) == min(size)


@pytest.mark.parametrize(
    "graph",
    [
        nx.petersen_graph(),
        nx.complete_graph(7),
        nx.star_graph(9),
        nx.path_graph(6),
        nx.complete_bipartite_graph(3, 4),
        nx.disjoint_union_all([nx.cycle_graph(5), nx.path_graph(2), nx.empty_graph(4)]),
        nx.MultiDiGraph([(0, 1), (1, 0), (1, 1), (1, 2)]),
    ],
)
def test_vertices_stand_apart_and_always_in_the_same_places(graph):
    places = arrange(graph, {})
    assert min(abs(places[u] - places[v]) for u in graph for v in graph if u != v) > 0.2
    assert places == arrange(graph, {})


def test_known_places_are_kept_and_a_vertex_without_one_goes_between_its_neighbours():
    graph = nx.path_graph(3)
    assert arrange(graph, {0: 0j, 2: 10 + 4j}) == {0: 0j, 1: 5 + 2j, 2: 10 + 4j}


def test_dead_ends_strays_and_vertices_at_one_site_all_get_places_of_their_own():
    graph = nx.Graph([(0, 1), (1, 2), (0, "leaf"), (0, "twig"), ("stray", "other")])
    places = arrange(graph, {0: 0j, 1: 10j, 2: 10j})
    assert min(abs(places[u] - places[v]) for u in graph for v in graph if u != v) > 0.3


@pytest.mark.parametrize("name", ["dodecahedron", "petersen", "arpanet", "hypercube:3", "bipartite:3,4"])
def test_no_edge_grazes_a_vertex(name):
    graph = symrel.catalog.network(name)
    places = arrange(graph, {})
    width = max(abs(a - b) for a in places.values() for b in places.values())
    for u, v in graph.edges:
        line = np.linspace(places[u], places[v], 200)
        assert min(abs(line - places[w]).min() for w in graph if w not in (u, v)) > 0.04 * width


@pytest.mark.parametrize("size", [5, 6, 9])
def test_the_hub_of_a_wheel_stands_at_its_centre(size):
    hub, *rim = arrange(nx.wheel_graph(size), {}).values()
    assert abs(hub - np.mean(rim)) < 0.05


def test_on_a_map_of_two_continents_a_vertex_without_coordinates_stays_among_its_neighbours(public_data):
    graph = symrel.read_network(public_data / "files" / "Cogentco.gml")
    known = known_places(graph, None)
    places = arrange(graph, known)
    assert 41 < places[symrel.formats.find_vertex(graph, "171")].imag < 44
    for v in graph.nodes - known.keys():
        latitudes = [places[u].imag for u in graph[v]]
        assert min(latitudes) - 2 < places[v].imag < max(latitudes) + 2
