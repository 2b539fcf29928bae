import pytest

from symrel import InputError


@pytest.mark.parametrize("declared", [2, 4])
def test_an_edge_listed_in_both_directions_is_one(read, links, declared):
    graph = read(f"c x\np edge 4 {declared}\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n")
    assert (len(graph), links(graph)) == (4, ["1-2", "2-3"])


def test_shortest_path_files_list_arcs(read, links):
    content = "p sp 2 2\na 1 2 5\na 2 1 5\n"
    assert links(read(content), "length") == [("1>2", 5), ("2>1", 5)]
    assert links(read(content, both_ways="link"), "length") == [("1-2", 5)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("p edge 3 2\ne 1 2\n", "2 edges are declared, but 1 are listed"),
        ("p edge 3 1\ne 0 2\n", "line 2: '0' is not a vertex from 1 to 3"),
        ("p edge 3 1\na 1 2\n", "line 2: a link is written `e FROM TO`"),
    ],
)
def test_faulty_dimacs(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_pace_writes_an_edge_without_a_letter(read, links):
    assert links(read("c x\np tw 3 2\n1 2\n2 3\n")) == ["1-2", "2-3"]


def test_the_lines_l_and_t_give_a_limit_and_terminals(read):
    assert read("p edge 3 1\ne 1 2\nl 5\nt 1 3\n").graph == {"diameter": 5, "terminals": [1, 3]}


def test_pace_counts_each_parallel_edge(read, links):
    assert links(read("p tw 3 3\n1 2\n2 1\n2 3\n")) == ["1-2", "1-2", "2-3"]


def test_a_flow_leads_from_its_source_to_its_sink(read):
    assert read("p max 2 1\nn 2 s\nn 1 t\na 2 1 5\n").graph == {"source": 2, "terminals": [1]}
