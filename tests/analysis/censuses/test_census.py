import gzip
import io
import itertools
import pickle
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction

import networkx as nx
import pytest
import sympy

import symrel
from symrel import InputError, LimitError
from symrel.analysis.censuses import survey

ATLAS = [graph for graph in nx.graph_atlas_g() if 3 <= len(graph) <= 6]


def line(graph):
    return nx.to_graph6_bytes(graph, header=False).decode().strip()


@pytest.mark.parametrize(
    ("vertices", "two_terminal", "question"),
    [
        (6, False, {}),
        (6, False, {"diameter": 3}),
        (6, False, {"failing": "nodes", "survivors": True}),
        (5, False, {"failing": "nodes", "survivors": True, "diameter": 2}),
        (5, True, {}),
        (5, True, {"diameter": 2}),
        (4, True, {"failing": "nodes"}),
        (4, False, {"at_least": 3}),
    ],
)
def test_the_leaders_are_those_with_the_best_polynomials(vertices, two_terminal, question):
    graphs = [graph for graph in ATLAS if len(graph) == vertices]
    groups = symrel.census(iter(graphs), two_terminal=two_terminal, **question)
    assert [group.edges for group in groups] == sorted({graph.size() for graph in graphs})
    for group in groups:
        same = [graph for graph in graphs if graph.size() == group.edges]
        choices = itertools.combinations(range(vertices), 2) if two_terminal else [None]
        rivals = {(line(g), t): symrel.polynomial(g, t, **question) for t in choices for g in same}
        assert group.graphs == len(same)
        assert (group.leaders[0].low, group.leaders[-1].high) == (0, 1)
        assert group.best == (group.leaders[0].graphs if len(group.leaders) == 1 else ())
        assert bool(group.best) != bool(group.crossings)
        for low, high, leaders in group.leaders:
            named = {(name, pair) for name in leaders for pair in getattr(name, "pairs", [None])}
            for share in (0.001, 0.43, 0.999):
                p = Fraction(float(low + share * (high - low)))
                values = {name: polynomial(p) for name, polynomial in rivals.items()}
                assert named == {name for name, value in values.items() if value == max(values.values())}


def test_within_three_hops_one_two_terminal_graph_is_the_best(geng):
    """Romero, arXiv 2504.19858: it exists and is unique for n ≥ 6 and 5 ≤ m ≤ 2n - 3."""
    groups = symrel.census(io.BytesIO(geng("7 5:11")), diameter=3, two_terminal=True)
    assert [len(group.best) for group in groups] == [1] * 7


def test_the_lead_changes_twice_on_eight_vertices_and_fourteen_edges(geng):
    (group,) = symrel.census(io.BytesIO(geng("-c 8 14:14")))
    assert [round(float(lead.high), 4) for lead in group.leaders] == [0.4503, 0.5823, 1]
    assert [round(float(one.points[0]), 4) for one in group.crossings] == [0.4503, 0.5315]


def test_the_best_graph_of_nine_vertices_and_eighteen_edges(geng):
    """Rosenstock and Canale, arXiv 2212.03912."""
    (group,) = symrel.census(io.BytesIO(geng("-c 9 18:18")))
    assert group.polynomial.counts[8:] == (12480, 27856, 33772, 28344, 17725, 8442, 3051, 816, 153, 18, 1)


@pytest.mark.parametrize(
    "question",
    [{"diameter": 2}, {"diameter": 2, "two_terminal": True}, {"failing": "nodes", "diameter": 2}],
)
def test_graphs_too_large_for_the_kernel_give_the_same_census(monkeypatch, question):
    graphs = [graph for graph in ATLAS if len(graph) in (4, 5) and graph.size() < 7]
    expected = symrel.census(graphs, **question)
    monkeypatch.setattr(survey, "_MOST_SEARCHES", 0)
    found = symrel.census(graphs, **question)
    assert repr(list(found)) == repr(list(expected))


def test_large_graphs_go_through_the_plan():
    cycle = nx.cycle_graph(70)
    (group,) = symrel.census([nx.tadpole_graph(60, 10), cycle])
    assert (group.best, group.polynomial.counts[69:]) == ((line(cycle),), (70, 1))


def test_every_form_of_input_gives_the_same_census(tmp_path):
    text = "".join(f"{line(graph)}\n" for graph in ATLAS)
    (tmp_path / "all.g6.gz").write_bytes(gzip.compress(text.encode()))
    sparse = b"".join(map(nx.to_sparse6_bytes, ATLAS))
    spaced = "\ufeff" + text.replace("\n", " \r\n\r\n").strip()
    inputs = [
        tmp_path / "all.g6.gz",
        io.StringIO(text),
        io.BytesIO(sparse),
        io.StringIO(spaced),
        io.StringIO(text.replace("\n", "\r")),
        text.split(),
    ]
    expected = symrel.census(ATLAS, threads=1)
    assert all(symrel.census(graphs) == expected for graphs in inputs)


def test_a_long_stream_is_not_kept():
    stream = io.BytesIO((b"Cl\n" + b"Cx\n" * 499) * 800)
    symrel.census(["Cl"])
    tracemalloc.start()
    try:
        (group,) = symrel.census(stream, threads=1)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (group.graphs, group.best) == (400_000, ("Cl",) * 800) and peak < 8e6


def test_at_the_time_limit_the_graphs_read_so_far_are_kept():
    stream = itertools.chain(["Cl"], itertools.repeat("Cx"))
    with pytest.raises(LimitError, match="time limit") as caught:
        symrel.census(stream, timeout=0.3)
    (group,) = caught.value.partial
    assert group.graphs > 1 and group.best == ("Cl",)


def test_heawood_is_the_best_cubic_graph_on_fourteen_vertices(geng):
    (group,) = symrel.census(io.BytesIO(geng("-c -d3 -D3 14")))
    assert nx.is_isomorphic(nx.from_graph6_bytes(group.best[0].encode()), nx.heawood_graph())


def test_the_best_node_reliability_need_not_have_a_signature():
    (group,) = symrel.census(["Bg"], failing="nodes", survivors=True)
    with pytest.raises(InputError, match="monotone"):
        group.polynomial.signature()


def test_a_census_prints_as_a_table_and_pickles():
    groups = symrel.census(["E]yw", "E]zo"])
    assert repr(groups).splitlines()[1].split() == ["6", "11", "2", "0", "..", "0.292893", "E]yw"]
    assert "<code>E]zo</code>" in groups._repr_html_()
    (path,) = pickle.loads(pickle.dumps(symrel.census(["Bg"], two_terminal=True)))
    assert path.best == ("Bg",) and path.best[0].pairs == ((0, 1), (1, 2))


def test_a_census_loads_into_pandas():
    assert list(symrel.census(["E]yw", "E]zo"]).to_frame()["best"]) == [("E]yw",), ("E]zo",)]
    frame = pytest.importorskip("pandas").DataFrame(symrel.census(ATLAS[:4], two_terminal=True))
    assert list(frame["edges"]) == [0, 1, 2, 3] and frame["best"][3][0].terminals == (0, 1)


@pytest.mark.parametrize("bad", [b"E]y", b"E]yw?", b"E]y\x00", b"E]\xff\xfe", b":~", b"&DI?AO?", b"~"])
def test_a_bad_line_is_reported_with_its_number(tmp_path, bad):
    (tmp_path / "a.g6").write_bytes(b"E]yw\n\n" * 5000 + bad + b"\nE]zo\nworse\n")
    with pytest.raises(InputError, match=r"a\.g6, line 10001: "):
        symrel.census(tmp_path / "a.g6")


def test_lines_may_have_a_header_line_ends_and_gaps():
    (group,) = symrel.census([b">>graph6<<E]yw\r\n", "\n", "E]zo\n"])
    assert {*group.crossings[0][:2]} == {"E]yw", "E]zo"}


def test_a_multigraph_is_named_in_sparse6():
    (group,) = symrel.census([nx.MultiGraph(["ab", "ab"]), nx.Graph(["ab", "bb"])])
    assert nx.from_sparse6_bytes(group.best[0].encode()).number_of_edges(0, 1) == 2


def test_workers_give_the_same_census():
    with ProcessPoolExecutor(1) as executor:
        assert symrel.census(map(line, ATLAS), executor=executor) == symrel.census(ATLAS)


def test_the_file_of_connected_graphs_on_six_vertices(public_data):
    (group,) = (group for group in symrel.census(public_data / "files" / "graph6c.g6") if not group.best)
    (crossing,) = group.crossings
    assert {crossing.first, crossing.second} == {"E]yw", "E]zo"}
    assert crossing.points == (1 - sympy.sqrt(2) / 2,)


@pytest.mark.parametrize(
    ("graphs", "message"),
    [
        (["E]yw", "", "E]y"], "Line 3"),
        ([nx.DiGraph([(0, 1)])], "Item 1 is a DiGraph"),
        (["Cl", "Cl\nCx"], "Item 2 holds several lines"),
        (nx.Graph(), "graphs is a Graph"),
    ],
)
def test_bad_input_is_named(graphs, message):
    with pytest.raises(InputError, match=message):
        symrel.census(graphs)


@pytest.mark.parametrize(
    "question", [{"failing": "node"}, {"diameter": -1}, {"survivors": "no"}, {"two_terminal": [0, 1]}]
)
def test_a_bad_keyword_is_refused_before_any_graph_is_read(question):
    with pytest.raises(InputError, match=next(iter(question))):
        symrel.census([], **question)


def test_one_vertex_cannot_be_two_terminals():
    assert symrel.census(["@"])[0].polynomial.counts == (1,)
    with pytest.raises(InputError, match=r"Line 2: .* fewer than two vertices"):
        symrel.census(["Cl", "@"], two_terminal=True)
