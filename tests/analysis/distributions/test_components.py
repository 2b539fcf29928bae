import pickle
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel
from symrel import InputError, components, partitions
from tests.analysis.distributions.enumeration import law, pieces
from tests.strategies import Residues, cases

HALF = Fraction(1, 2)
P = sympy.Symbol("p")
RANDOM = st.randoms(use_true_random=True)
BRIDGE = nx.Graph(["sa", "sb", "ab", "at", "bt"])
APART = frozenset({frozenset("s"), frozenset("t")})


def thinned(case, rng):
    """The case's graph and chances. Some get a vertex without any edge, which may fail."""
    chances = {name: value for name, value in case.keywords.items() if name != "diameter"}
    if rng.random() < 0.3:
        case.graph.add_node("alone")
        if "node_p" in chances:
            chances["node_p"]["alone"] = HALF
    return case.graph, chances


@settings(max_examples=60)
@given(cases({"nodes", "risks"}, diameters=[None], max_edges=7), RANDOM)
def test_the_components_agree_with_the_enumeration(case, rng):
    graph, chances = thinned(case, rng)
    expected = law(lambda up, down: len(pieces(graph, up, down)), graph, **chances)
    for method in "sweep", "tree":
        assert components(graph, method=method, **chances) == expected
        assert components(graph, method=method, ring="float", **chances) == pytest.approx(expected, rel=1e-12)


@settings(max_examples=80)
@given(cases({"many"}, diameters=[None], max_edges=7), RANDOM)
def test_the_partitions_agree_with_the_enumeration(case, rng):
    graph, chances = thinned(case, rng)
    terminals, spanning = set(graph if case.terminals is None else case.terminals), rng.random() < 0.5

    def blocks(up, down):
        found = frozenset(frozenset(piece & terminals) for piece in pieces(graph, up, down))
        return None if spanning and frozenset() in found else found - {frozenset()}

    expected = law(blocks, graph, **chances)
    expected.pop(None, None)
    assert partitions(graph, case.terminals, spanning=spanning, **chances) == expected
    assert partitions(graph, case.terminals, spanning=spanning, ring="float", **chances) == pytest.approx(
        expected
    )


def test_k4_has_its_known_components():
    assert components(nx.complete_graph(4), p=HALF) == {
        k: Fraction(n, 64) for k, n in enumerate([38, 19, 6, 1], 1)
    }


def test_some_three_vertices_of_k4_lie_together_as_often_as_is_known():
    found = partitions(nx.complete_graph(4), p=HALF)
    assert sum(chance for blocks, chance in found.items() if max(map(len, blocks)) >= 3) == Fraction(27, 32)


def test_the_bridge_has_its_known_split_reliability():
    split = partitions(BRIDGE, ["s", "t"], p=P, spanning=True)[APART]
    assert split == sympy.expand(8 * P**2 * (1 - P) ** 3 + 2 * P**3 * (1 - P) ** 2)


def test_one_component_and_one_block_are_the_reliability_of_a_grid():
    grid, corners, p = nx.grid_2d_graph(5, 5), [(0, 0), (0, 4), (4, 4)], Fraction(2, 3)
    counts, blocks = components(grid, p=P), partitions(grid, corners, p=p)
    assert (counts[1], sympy.expand(sum(counts.values()))) == (symrel.reliability(grid, p=P), 1)
    assert (blocks[frozenset({frozenset(corners)})], sum(blocks.values())) == (
        symrel.reliability(grid, corners, p=p),
        1,
    )


def test_a_ring_of_ones_own_serves_both():
    ring = Residues()
    assert components(BRIDGE, p=HALF, ring=ring)[4].value == ring.convert(Fraction(1, 32)).value
    assert partitions(BRIDGE, ["s", "t"], p=HALF, ring=ring)[APART].value == ring.convert(HALF).value


def test_graphs_without_edges_have_their_answers():
    assert components(nx.empty_graph(0), p=HALF) == {0: 1}
    assert components(nx.empty_graph(2), node_p=HALF) == {0: HALF / 2, 1: HALF, 2: HALF / 2}
    assert partitions(nx.empty_graph("st"), p=HALF, spanning=True) == {APART: 1}


def test_the_results_are_tables_that_pickle():
    counts, blocks = components(BRIDGE, p=HALF), partitions(BRIDGE, ["t", "s"], p=HALF)
    assert pickle.loads(pickle.dumps([counts, blocks])) == [counts, blocks]
    assert list(counts.to_frame()["components"]) == [1, 2, 3, 4]
    assert list(blocks.to_frame()["partition"]) == ["s, t", "s | t"]


@pytest.mark.parametrize(
    ("call", "keywords", "reason"),
    [
        (components, {"graph": nx.DiGraph(BRIDGE)}, "needs an undirected network"),
        (components, {"diameter": 2}, "does not take diameter"),
        (partitions, {"graph": nx.DiGraph(BRIDGE)}, "needs an undirected network"),
        (partitions, {"diameter": 0}, "does not take diameter: under a bound"),
        (partitions, {"node_q": 0.1}, "only edges may fail"),
        (partitions, {"spanning": "no"}, "Give True or False"),
        (partitions, {"method": "tree"}, "'tree' does not apply"),
    ],
)
def test_a_question_outside_the_model_is_refused_with_the_reason(call, keywords, reason):
    with pytest.raises(InputError, match=reason):
        call(**{"graph": BRIDGE, "p": 0.5} | keywords)


@pytest.mark.parametrize("graph", [nx.grid_2d_graph(5, 5), nx.path_graph(41), nx.circular_ladder_graph(14)])
def test_components_in_too_many_symbols_are_refused_with_their_size(graph):
    p = {edge: sympy.Symbol(f"p{i}") for i, edge in enumerate(graph.edges)}
    with pytest.raises(symrel.LimitError, match=rf"e\+12 terms in {len(p)} symbols"):
        symrel.components(graph, p=p, timeout=30)
