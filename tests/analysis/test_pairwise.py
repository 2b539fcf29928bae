import itertools
import pickle
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symrel
from tests import oracle
from tests.strategies import EVERYTHING, cases


@settings(max_examples=40)
@given(cases(max_edges=5, max_vertices=4))
def test_each_pair_is_that_of_the_enumeration(case):
    terminals, keywords = list(case.graph) if case.terminals is None else case.terminals, dict(case.keywords)
    found = symrel.pairwise(case.graph, case.terminals, **keywords)
    if (source := keywords.pop("source", None)) is not None:
        pairs = [(source, t) for t in terminals if t != source]
    else:
        pairs = (itertools.permutations if case.graph.is_directed() else itertools.combinations)(terminals, 2)
    expected = {pair: oracle.reliability(case.graph, pair, **keywords) for pair in pairs}
    assert found == expected
    assert found.unreliability == {pair: 1 - value for pair, value in expected.items()}


def test_an_undirected_pair_is_found_either_way_round():
    found = symrel.pairwise(nx.cycle_graph(3), q=1e-9)
    assert found.unreliability[2, 0] == pytest.approx(2e-18, rel=1e-8, abs=0)
    with pytest.raises(KeyError):
        found[0, 0]


def test_workers_give_the_same_values_in_every_ring():
    graph = nx.house_graph()
    graph.nodes[0]["callback"] = lambda: None  # which does not pickle
    with ProcessPoolExecutor(1) as executor:
        for p in 0.9, Fraction(9, 10), sympy.Symbol("p"):
            assert symrel.pairwise(graph, p=p, executor=executor) == symrel.pairwise(graph, p=p)


@settings(max_examples=50)
@given(
    cases(EVERYTHING - {"source", "sources"}, max_edges=6, max_vertices=5), st.randoms(use_true_random=True)
)
def test_each_demand_is_that_of_the_enumeration_within_its_own_bound(case, rng):
    graph, keywords = case.graph, case.keywords
    demands = {tuple(rng.choices(list(graph), k=2)): rng.randint(1, 9) for _ in range(4)}
    stretch = rng.choice([None, 1, Fraction(3, 2), 3])
    lengths = keywords.get("length") or dict.fromkeys(keywords["p"], 1)
    arcs = [(u, v, n) for (u, v, _), n in lengths.items()]
    arcs += [] if graph.is_directed() else [(v, u, n) for u, v, n in arcs]

    def loss(**changes):
        fails = {}
        for s, t in demands:
            bounds = keywords["diameter"], stretch and stretch * oracle.distances(s, arcs).get(t, 0)
            diameter = min((bound for bound in bounds if bound is not None), default=None)
            fails[s, t] = 1 - oracle.reliability(graph, [s, t], **keywords | {"diameter": diameter} | changes)
        return fails, sum(demands[pair] * fails[pair] for pair in demands) / sum(demands.values())

    found = symrel.pairwise(graph, demands=demands, stretch=stretch, **keywords)
    assert (found.unreliability, found.expected_loss) == loss()
    assert list(found) == list(demands)
    edge = rng.choice(list(lengths))
    down, up = (loss(p=keywords["p"] | {edge: state})[1] for state in (0, 1))
    assert found.importance().edges[edge].birnbaum == down - up
    low, high = symrel.pairwise(
        graph, demands=demands, stretch=stretch, rtol=0.01, ring="float", **keywords
    ).loss_bounds
    assert low <= found.expected_loss <= high <= 1.0101 * low


def test_demands_may_be_a_list_or_a_table_and_have_bounds_of_their_own():
    pandas, ring = pytest.importorskip("pandas"), nx.cycle_graph("abcd")
    rows = [("a", "b", 2), ("d", "a", 1), ("a", "b", 1)]
    asked = {"p": 0.5, "diameter": {("b", "a"): 1}, "target": 0.55}
    found = symrel.pairwise(ring, demands=rows, **asked)
    assert found == {("a", "b"): 0.5, ("d", "a"): 0.5625}
    assert (found.weights["b", "a"], found.verdicts["a", "d"], found.bounds["a", "b"]) == (
        3,
        "pass",
        (0.5, 0.5),
    )
    frame = pandas.DataFrame(rows, columns=["from", "to", "traffic"])
    assert symrel.pairwise(ring, demands=frame, **asked).to_frame().equals(found.to_frame())


def test_a_result_pickles_without_the_attributes_of_its_graph():
    graph = nx.path_graph(3)
    graph.nodes[0]["callback"] = lambda: None
    found = pickle.loads(pickle.dumps(symrel.pairwise(graph, p=Fraction(1, 2))))
    assert found.expected_loss == Fraction(7, 12)
    assert found.importance().edges[0, 1].birnbaum == Fraction(1, 2)


def test_a_limit_leaves_the_finished_pairs_without_a_loss():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 30))
    nx.add_path(graph, [0, "end"])
    with pytest.raises(symrel.LimitError) as limit:
        symrel.pairwise(graph, demands=[(0, "end"), (1, 899)], p=0.5, max_memory=2e7, threads=1)
    assert limit.value.partial == {(0, "end"): 0.5} and limit.value.partial.expected_loss is None


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"demands": {(0, 9): 1}}, "9 is not a vertex"),
        ({"demands": {0: 1}}, "0 is not a pair"),
        ({"demands": {(0, 1): -1}}, r"traffic of \(0, 1\) is -1, below 0"),
        ({"demands": {(0, 1): 0}}, "0 for every demand"),
        ({"demands": 3}, "Give a mapping"),
        ({"demands": {(0, 1): 1}, "terminals": [0, 1]}, "names the pairs"),
        ({"stretch": 0.5}, "no path can meet"),
        ({"at_least": 3}, "each pair is answered by itself"),
    ],
)
def test_a_wrong_argument_is_named(keywords, message):
    with pytest.raises(symrel.InputError, match=message):
        symrel.pairwise(nx.cycle_graph(4), p=0.5, **keywords)
