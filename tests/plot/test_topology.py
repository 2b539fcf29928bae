import math
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.text import Text

import symrel
from symrel import plot


def drawn(ax, name):
    (artist,) = ax.findobj(lambda artist: artist.get_gid() == name)
    return artist


def test_it_draws_on_the_axes_given_with_the_terminals_and_the_source_in_their_places():
    _, ax = plt.subplots()
    positions = {0: (0, 0), 1: (1, 2), 2: (3, 1)}
    assert plot.network(nx.path_graph(3), [2], source=0, positions=positions, ax=ax) is ax
    found = {role: drawn(ax, role).get_xydata().tolist() for role in ("source", "other", "terminal")}
    assert found == {"source": [[0, 0]], "other": [[1, 2]], "terminal": [[3, 1]]}


def test_parallel_and_opposite_arcs_and_loops_each_have_a_line_and_a_head_of_their_own():
    graph = nx.MultiDiGraph([(0, 1), (0, 1), (1, 0), (1, 1)])
    ax = plot.network(graph, positions={0: (0, 0), 1: (1, 0)})
    lines = drawn(ax, "edges").get_segments()
    assert len({tuple(line[10].round(3)) for line in lines}) == 4
    tips = [head.vertices[0, 0] - head.vertices[2, 0] for head in drawn(ax, "arrowheads").get_paths()]
    assert np.sign(tips[:3]).tolist() == [1, 1, -1]


def test_only_irrelevant_edges_are_dashed():
    ax = plot.network(nx.cycle_graph(5), [0, 2], irrelevant=[(3, 2), (3, 4)])
    assert sum(dashes is not None for _, dashes in drawn(ax, "edges").get_linestyles()) == 2


def test_the_most_important_edge_is_the_widest_and_the_darkest():
    graph = nx.MultiGraph([("s", "m"), ("m", "t"), ("m", "t")])
    importance = symrel.importance(graph, ["s", "t"], p=0.9)
    ax = plot.network(graph, importance=importance, positions={"s": (0, 0), "m": (1, 0), "t": (2, 0)})
    edges = drawn(ax, "edges")
    widest = np.argmax(edges.get_linewidths())
    assert edges.get_segments()[widest][0].tolist() == [0, 0]
    assert np.argmin(edges.get_colors().sum(axis=1)) == widest
    assert ax.figure.axes[1].get_ylabel() == "criticality"


@pytest.mark.parametrize("values", [(0, 0), (math.inf, 1), (1e-30, 1), (math.inf, math.inf)])
def test_extreme_importances_have_colours(values):
    ax = plot.network(nx.path_graph(3), importance=dict(zip([(0, 1), (1, 2)], values, strict=True)))
    assert (drawn(ax, "edges").get_colors()[:, 3] == 1).all()


def test_a_map_across_the_date_line_stays_in_one_piece():
    graph = nx.path_graph(3)
    for vertex, (longitude, latitude) in enumerate([(170, 0), (179, 1), (-170, -1)]):
        graph.nodes[vertex].update(Longitude=longitude, Latitude=latitude)
    x = drawn(plot.network(graph), "other").get_xdata()
    assert x - x[0] == pytest.approx([0, 9, 20])


def test_names_stay_text_in_a_well_formed_svg(tmp_path):
    names = ["$x_$", "<b>", "=1+1", "a--b\x1b[2J"]
    ax = plot.network(nx.path_graph(names))
    plot.save(ax, tmp_path / "names.svg")
    assert [text.get_text() for text in ax.texts] == [*names[:3], r"a--b\x1b[2J"]
    assert not [tag for tag in ElementTree.parse(tmp_path / "names.svg").iter() if tag.tag.endswith("}b")]


def test_a_large_network_names_only_its_terminals():
    ax = plot.network(nx.convert_node_labels_to_integers(nx.grid_2d_graph(9, 9)), [0, 80])
    assert [text.get_text() for text in ax.texts] == ["0", "80"]


@pytest.mark.parametrize("size", [0, 1])
def test_a_network_without_edges_is_drawn(size):
    ax = plot.network(nx.empty_graph(size))
    ax.figure.canvas.draw()
    assert len(drawn(ax, "other").get_xdata()) == size


def test_a_mistyped_terminal_is_named():
    with pytest.raises(symrel.InputError, match="Did you mean 'Oslo'"):
        plot.network(nx.path_graph(["Oslo", "Bergen"]), ["Olso"])


LINE = {0: (0, 0), 1: (1, 0), 2: (2, 0), 3: (3, 0)}


def darkest(ax, name):
    artist = drawn(ax, name)
    return artist.get_offsets()[artist.get_facecolors().sum(axis=1).argmin()].tolist()


def test_a_vertex_that_causes_the_downtime_is_darker_than_any_edge_and_the_title_has_the_result():
    graph = nx.path_graph(4)
    importance = symrel.importance(graph, q=1e-6, node_q={1: 1e-6, 2: 1e-3})
    ax = plot.network(graph, importance=importance, positions=LINE)
    assert darkest(ax, "coloured other") == [2, 0]
    vertices, edges = drawn(ax, "coloured other").get_facecolors(), drawn(ax, "edges").get_colors()
    assert vertices.sum(axis=1).min() < edges.sum(axis=1).min()
    assert ax.get_title() == "unreliability 0.001"


def test_sites_are_coloured_by_availability_and_every_source_is_marked():
    graph = nx.path_graph(4)
    supply = symrel.supply(graph, source=[0, 1], q=1e-12)
    for given in (supply, {2: 0.99, 3: 0.9}):
        ax = plot.network(graph, source=[0, 1], supply=given, positions=LINE)
        assert darkest(ax, "coloured other") == [3, 0]
        assert drawn(ax, "source").get_xdata().tolist() == [0, 1]
    assert [tick.get_text() for tick in ax.figure.axes[1].get_yticklabels()] == [
        "0.99",
        "0.98",
        "0.95",
        "0.9",
    ]


@pytest.mark.parametrize("reliabilities", [(1, 1), (0, 1), (0, 0), (0.5, 0.5)])
def test_extreme_availabilities_have_colours(reliabilities):
    ax = plot.network(nx.path_graph(2), supply=dict(enumerate(reliabilities)))
    ax.figure.canvas.draw()
    assert (drawn(ax, "coloured other").get_facecolors()[:, 3] == 1).all()


def test_the_edges_of_a_cut_are_crossed_out_and_its_vertices_ringed():
    ax = plot.network(nx.path_graph(4), cut=symrel.Risk([(1, 0)], [2]), positions=LINE)
    assert drawn(ax, "cut edges").get_xydata().tolist() == [[0.5, 0]]
    assert drawn(ax, "cut vertices").get_xydata().tolist() == [[2, 0]]


@pytest.mark.parametrize(
    "keywords", [{"cut": 3}, {"cut": [(0, 2)]}, {"supply": [0.5]}, {"supply": {0: 99.9}}]
)
def test_what_is_no_cut_or_supply_is_refused(keywords):
    with pytest.raises(symrel.InputError, match=next(iter(keywords))):
        plot.network(nx.path_graph(3), **keywords)


def test_a_name_in_a_crowd_moves_out_of_the_network_on_a_line():
    graph = nx.grid_2d_graph(40, 40)
    ax = plot.network(graph, [(2, 20)], positions={v: v for v in graph})
    ax.figure.canvas.draw()
    (name,) = ax.texts
    assert name.arrow_patch is not None
    assert Text.get_window_extent(name).x1 < ax.transData.transform((0, 20))[0]


def test_the_names_of_two_close_vertices_do_not_change_places():
    places = {"north": (0, 10), "south": (0, 9.9), "east": (30, 10), "coast": (0, 0)}
    graph = nx.Graph([("south", "north"), ("north", "east"), ("south", "coast")])
    ax = plot.network(graph, positions=places)
    rise = {text.get_text(): text.xyann[1] for text in ax.texts}
    assert rise["north"] >= 0 >= rise["south"]
