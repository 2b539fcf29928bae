import pytest

from symrel import InputError
from symrel.formats import origin


@pytest.mark.parametrize(
    "content",
    [
        ",a,b,c\na,0,0.9,0.5\nb,0.9,0,0\nc,0.5,0,0\n",
        "site;A;B;C\na;;0,9;0,5\nb;0,9;;\nc;0,5;;\n",
        "Title\n\n,c,a,b\na,0.5,0,0.9\nb,0,0.9,0\nc,0,0.5,0\n",
        "  a b c\na - 0.9 0.5\nb 0.9 - inf\nc 0.5 inf -\n",
        "a;b;c\n0,0;0,9;0,5\n0,9;０;0%\n0,5;0;0\n",
        "a,b,c\n0,0.9,0.5\n0.9,0,0\n0.5,0,0\n",
    ],
)
def test_a_labelled_matrix(read, links, content):
    assert links(read(content), "weight") == [("a-b", 0.9), ("a-c", 0.5)]


@pytest.mark.parametrize(
    "content",
    [
        "0 1 0\n1 0 0\n0 0 0\n",
        "0.0e+00,1.0e+00,0.0e+00\n1.0e+00,0.0e+00,0.0e+00\n0.0e+00,0.0e+00,0.0e+00\n",
        ",0,1,2\n0,0,1,0\n1,1,0,0\n2,0,0,0\n",
        "0,1,2\n0,1,0\n1,0,0\n0,0,0\n",
        "3\n0 1 0\n1 0 0\n0 0 0\n",
    ],
)
def test_a_numbered_matrix_keeps_its_isolated_vertex(read, content):
    graph = read(content)
    assert (list(graph), list(graph.edges), graph.is_directed()) == ([0, 1, 2], [(0, 1)], False)


def test_the_first_row_of_a_symmetric_matrix_holds_no_labels(read, links):
    graph = read("- 9 - 5\n9 - 2 -\n- 2 - 3\n5 - 3 -\n")
    assert links(graph, "weight") == [("0-1", 9), ("0-3", 5), ("1-2", 2), ("2-3", 3)]


def test_a_matrix_that_is_not_symmetric_lists_arcs_and_says_so(read, links):
    upper = "0 1 1\n0 0 1\n0 0 0\n"
    assert links(read(upper)) == ["0>1", "0>2", "1>2"]
    assert "not symmetric" in origin(read(upper)).notes[0]
    assert links(read(upper, both_ways="link")) == ["0-1", "0-2", "1-2"]
    assert links(read("0 1\n1 0\n", directed=True)) == ["0>1", "1>0"]


@pytest.mark.parametrize(
    "content",
    [
        "0 1 1 0\n1 0 1 1\n1 1 0 1\n",
        "0 5 2 7\n5 0 3 1\n2 3 0 4\n",
        ",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\nTotal,2,1,1\n",
        ",a,b,c\na,0,1,1\nb,1,0,0\nd,1,0,0\n",
        ",a,b\na,0,x\nb,1,0\n",
    ],
)
def test_a_damaged_matrix_is_not_read_as_a_list(read, content):
    with pytest.raises(InputError, match="matrix"):
        read(content)
