import pytest

from symrel import InputError


@pytest.mark.parametrize(
    ("sections", "expected"),
    [
        ("*Arcs\n*Edges\n1 2\n2 3\n", ["1-2", "2-3"]),
        ("*Arcs\n1 2\n2 1\n*Edges\n", ["1>2", "2>1"]),
        ('*Edges :1 "a"\n1 2\n% remark\n*EDGES :2 "b"\n1 2\n', ["1-2", "1-2"]),
        ("*Edgeslist\n1 2 3\n", ["1-2", "1-3"]),
        ("*Arcslist\n1 2 3\n2\n", ["1>2", "1>3"]),
        ("*Matrix\n0 1 0\n0 0 2\n0 0 0\n", ["1>2", "2>3"]),
        ("*Edges\n1 2\n*Partition x\n*Vertices 3\n1\n1\n2\n", ["1-2"]),
    ],
)
def test_every_section_is_read(read, links, sections, expected):
    graph = read("*Vertices 3\n" + sections)
    assert (len(graph), links(graph)) == (3, expected)


def test_labels_coordinates_and_values(read):
    graph = read('*Network n\n*Vertices 2\n1 "New York" 0.1 0.2 box ic Red\n2 b#2\n*Edges\n1 2 0.5 p 0.9\n')
    assert graph.nodes["New York"] == {
        "id": 1,
        "label": "New York",
        "x": 0.1,
        "y": 0.2,
        "shape": "box",
        "ic": "Red",
    }
    assert graph["New York"]["b#2"] == {"weight": 0.5, "p": 0.9}


def test_vertices_with_one_label_stay_apart(read, links):
    assert links(read('*Vertices 2\n1 "a"\n2 "a"\n*Edges\n1 2\n')) == ["1-2"]


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ("*Arcs\n1 2\n*Edges\n2 3\n", "line 5: the file mixes.*fails as a whole"),
        ("*Edges\n1 4\n", "line 3: '4' is not a vertex from 1 to 3"),
        ("*Matrix\n0 1\n", "needs 3 × 3"),
        ("*Network b\n*Vertices 2\n", "second network"),
    ],
)
def test_faulty_pajek(read, sections, message):
    with pytest.raises(InputError, match=message):
        read("*Vertices 3\n" + sections)


def test_edges_listed_from_both_ends_are_ambiguous(read, links):
    content = "*Vertices 3\n*Edgeslist\n1 2 3\n2 1\n3 1\n"
    with pytest.raises(InputError, match="both directions"):
        read(content)
    assert links(read(content, both_ways="link")) == ["1-2", "1-3"]


def test_a_title_is_skipped_and_a_two_mode_matrix_joins_the_modes(read, links):
    assert links(read("Main ring, east\n*Vertices 3 1\n*Matrix\n1 1\n")) == ["1-2", "1-3"]


def test_a_link_that_is_listed_for_two_periods_is_refused(read):
    with pytest.raises(InputError, match=r"line 4: .*another period"):
        read("*Vertices 2\n*Edges\n1 2 [1, 3-4]\n2 1 5 [6-*]\n")
