"""What stands above the links is a title, a header, a count or a link, and is never dropped on a guess."""

import pytest

from symrel import InputError
from symrel.formats import limits, origin, probabilities

TRIANGLE = ["1-2", "1-3", "2-3"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1 2\n2\t3\n3\t1\n", TRIANGLE),
        ("1\t2\n2 3\n3\t1\n", TRIANGLE),
        ("1;2\n2,3\n3,1\n", TRIANGLE),
        ("1 2 0.9\n2,3,0.9\n3,1,0.9\n", TRIANGLE),
        ("1\t2\n2 3\n3 1\n", TRIANGLE),
        ("x y 0.9\na;b;0.9\nb;c;0.9\n", ["a-b", "b-c", "x-y"]),
        (
            "Oslo Bergen\nBergen\tNew York\nNew York\tRome\n",
            ["Bergen-New York", "Bergen-Oslo", "New York-Rome"],
        ),
        ("to from p\n1\t2\t1\n2\t3\t1\n3\t1\t1\n", TRIANGLE),
        ("from to p q\n1 2 1\n2 3 1\n3 1 1\n", TRIANGLE),
        ("3\n1 2\n2 3\n3 1\n", TRIANGLE),
        ("3\n3\n1,2\n2,3\n3,1\n", TRIANGLE),
        ("3 3\n1\t2\n2\t3\n3\t1\n", TRIANGLE),
        ("3 3 3\n1 2\n2 3\n3 1\n", TRIANGLE),
        ("3 3\n1 8 9\n2 7 5\n3 6 4\n1 2 9\n2 3 9\n3 1 9\n", TRIANGLE),
        ('"","V1","V2"\n"1",1,2\n"2",2,3\n"3",3,1\n', TRIANGLE),
        ('"V1" "V2"\n"1" 1 2\n"2" 2 3\n"3" 3 1\n', TRIANGLE),
        (",0,1\n0,1,2\n1,2,3\n2,3,1\n3,3,4\n4,4,5\n", [*TRIANGLE, "3-4", "4-5"]),
        ("X1,X2\na,b\nb,c\n", ["a-b", "b-c"]),
        ("V1 V2\na b\nb c\n", ["a-b", "b-c"]),
        ("v1,v2\nv2,v3\n", ["v1-v2", "v2-v3"]),
        ("A,+X B,+Y\nB,+Y C\nC A,+X\n", ["A,+X-B,+Y", "A,+X-C", "B,+Y-C"]),
        ("A,+X B,+Y 1\nA,+X C,+Z 2\n", ["A,+X-B,+Y", "A,+X-C,+Z"]),
        ("1 2 np.float64(0.5)\n2 3 np.float64(0.5)\n3 1 1\n", TRIANGLE),
    ],
)
def test_each_link_is_read_however_the_first_lines_are_written(read, links, content, expected):
    assert links(read(content)) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("New York Boston\nBoston\tRome\nRome\tNew York\n", "line 1: .* may be a title, or a link"),
        ("3 4\n1 2 9\n2 3 9\n3 1 9\n", "line 1: .* 3 vertices and 4 links, but 3 vertices and 3 links"),
        ("2 3\n1 2 9\n2 3 9\n3 1 9\n", "line 1: .* 2 vertices and 3 links"),
        ("7\n1 2\n2 3\n3 1\n", "7 counts neither"),
        ("3 5\n1\t2\n2\t3\n3\t1\n", "may be a link, or a header that counts"),
        ("4 3\n2\n1 3\n2 4\n3\n", "Adjacency lists"),
        ("0,1\n1,2\n2,3\n3,1\n", "pandas"),
        ("0,1\n0,1\n1,2\n2,0\n", "pandas"),
        ("0,1,2\n0,1,0.9\n1,2,0.9\n2,0,0.9\n5,6,0.9\n", "pandas"),
        ("1--2,2--3,3--1\n", "whole link"),
        ("a->b b->c\n", "whole link"),
        ("1-2 5\n2-3 7\n", "whole link"),
        ("1,2 2,3 3,1\n", "symrel reads"),
        ("1 2 2 3 3 1\n", "along the rows"),
        ("a,a,b,c\nb,c,c,d\n", "along the rows"),
        ("0 0 1 2\n1 2 2 3\n0.9 0.9 0.8 0.9\n", "along the rows"),
    ],
)
def test_a_doubt_about_the_first_lines_is_refused_with_its_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_counted_vertex_without_a_link_is_isolated(read):
    assert sorted(read("4 2\n1 2 0.9\n2 3 0.9\n")) == [1, 2, 3, 4]
    assert sorted(read("5 3\n0 1\n1 2\n2 0\n", header=True)) == [0, 1, 2, 3, 4]


def test_a_count_in_a_comment_is_checked_too(read):
    with pytest.warns(UserWarning, match="counts 3 links, but 2 follow"):
        read("# Nodes: 3 Edges: 3\n0 1\n1 2\n")


def test_a_long_table_reads_as_a_short_one_does(read):
    rows = [f"n{i},n{(7 * i + 1) % 2500},0.{i + 1},{i},{i}.125" for i in range(5000)]
    graph = read("\n".join(["Title", "left,right,p,km,cost", *rows]))
    assert graph.size() == 5000
    assert dict(graph.subgraph(["n3", "n22"]).edges).popitem()[1] == {"p": 0.4, "km": 3, "cost": 3.125}
    assert 5002 in origin(graph).edge_lines.values()
    with pytest.raises(InputError, match="line 5003: p is 7"):
        probabilities(read("\n".join(["Title", "left,right,p,km,cost", *rows, "n1,n2,7,1,1"])), "p")


def test_parallel_and_opposite_links_are_found_among_many(read):
    path = "".join(f"{i} {i + 1}\n" for i in range(50))
    assert not read(path).is_multigraph()
    assert read(f"{path}8 7\n").number_of_edges(7, 8) == 2
    assert read(f"{path}8 7\n", both_ways="link").size() == 50


@pytest.mark.parametrize("top", ["", "Title\n\nfrom to\n"])
def test_the_limit_on_links_is_exact(read, monkeypatch, top):
    monkeypatch.setattr(limits, "EDGES", 400)
    monkeypatch.setattr(limits, "VERTICES", 100)
    rows = [f"{i % 20} {20 + i // 20}\n" for i in range(401)]
    assert read(top + "".join(rows[:400])).size() == 400
    with pytest.raises(InputError, match=r"edges .*the limit of 400"):
        read(top + "".join(rows))
