import gzip
import io

import networkx as nx
import pytest

from symrel import InputError
from symrel.formats import read_graphs
from symrel.formats.networks.graph6 import graph_from_line


@pytest.mark.parametrize("content", ["DQc", "DQc\r\n", ">>graph6<<DQc\r\n", ">>graph6<<\nDQc\n\n"])
def test_mckays_example_of_graph6(read, links, content):
    assert links(read(content)) == ["0-2", "0-4", "1-3", "3-4"]


def test_mckays_example_of_sparse6_keeps_its_isolated_vertices(read, links):
    graph = read(">>sparse6<<:Fa@x^\r\n")
    assert (len(graph), links(graph)) == (7, ["0-1", "0-2", "1-2", "5-6"])


@pytest.mark.parametrize("order", [1, 2, 28, 60, 62, 63, 100])
@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_every_size_comes_back(read, links, encode, order):
    graph = nx.gnp_random_graph(order, 0.1, seed=order)
    line = encode(graph, header=False)
    for found in (read(line), graph_from_line(line)):
        assert (len(found), links(found)) == (order, links(graph))


def test_many_graphs_are_not_one_network(read):
    with pytest.raises(InputError, match="holds 2 graphs"):
        read("Bg\nBw\n")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_stream_is_read_up_to_its_fault(file, pack):
    graphs = read_graphs(file(pack(b">>graph6<<Bg\r\n\r\n:A_\r\nBww\r\n")))
    assert [next(graphs).size(), next(graphs).size()] == [2, 3]
    with pytest.raises(InputError, match="line 4: graph6 on 3 vertices needs 1 characters"):
        next(graphs)


def test_a_stream_is_read_lazily():
    stream = io.BytesIO(b"Bw\n" * 100_000)
    assert next(read_graphs(stream)).name == "Bw"
    assert stream.tell() < 200_000


def test_graph6_that_starts_like_json(read):
    assert len(read("[{" + "?" * 62)) == 28
