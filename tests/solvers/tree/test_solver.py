import json
import pickle
import random
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings

import symrel
from symrel import InputError, LimitError, Risk, plan, reliability, unreliability
from symrel.model.pose import pose
from symrel.planning import planner
from symrel.runtime.budget import Budget
from tests import oracle
from tests.infrastructure import branching, read_links, wheatstone
from tests.strategies import MONOTONE, PRIME, Residues, cases

UNBOUNDED = cases(MONOTONE - {"directed", "length"}, diameters=(None,))
HALF = Fraction(1, 2)


def effects(graph, terminals, method, **keywords):
    instance = pose(graph, terminals, keywords).instance(keywords.get("ring"))
    return planner.differentiate(instance, Budget(), method).effects


@settings(max_examples=150)
@given(UNBOUNDED)
def test_every_ring_agrees_with_the_enumeration(case):
    expected, keywords = case.expected(), {**case.keywords, "method": "tree"}
    assert reliability(case.graph, case.terminals, **keywords) == expected
    in_floats = unreliability(case.graph, case.terminals, ring="float", **keywords)
    assert in_floats == pytest.approx(1 - expected, rel=1e-13, abs=0)
    residue = unreliability(case.graph, case.terminals, ring=Residues(), **keywords)
    assert residue.value == Residues().convert(1 - expected).value % PRIME


@settings(max_examples=40)
@given(cases(MONOTONE - {"directed", "length"}, diameters=(None,), max_edges=6))
def test_each_effect_is_the_enumeration_with_that_edge_failed_and_working(case):
    found = effects(case.graph, case.terminals, "tree", **case.keywords)
    for part, edge in enumerate(oracle.edge_names(case.graph)):
        down, up = (
            oracle.reliability(
                case.graph, case.terminals, **{**case.keywords, "p": case.keywords["p"] | {edge: p}}
            )
            for p in (0, 1)
        )
        assert found.get(part, (0, 1 - case.expected())) == (up - down, 1 - up)


@pytest.mark.parametrize("seed", range(12))
def test_wide_boundaries_with_marks_and_needs_agree_with_the_sweep(seed):
    rng = random.Random(seed)
    graph = nx.gnm_random_graph(15, 36, seed)
    terminals = rng.choice([None, rng.sample(range(15), rng.randint(2, 6))])
    keywords = {
        "p": {edge: rng.uniform(0.3, 0.9) for edge in graph.edges},
        "node_p": dict.fromkeys(rng.sample(range(15), seed % 4 * 3), 0.8) or None,
        "risks": [
            Risk(rng.sample(list(graph.edges), 4), [rng.randrange(15)], p=0.7) for _ in range(seed % 3)
        ],
    }
    by_tree, by_sweep = (unreliability(graph, terminals, method=m, **keywords) for m in ("tree", "sweep"))
    assert by_tree == pytest.approx(by_sweep, rel=1e-12)


@pytest.mark.slow
def test_all_sixteen_positions_of_a_state_work():
    # Perfect edges leave one state to a table, so the joins can be as wide as the words allow.
    graph = nx.complete_graph(16)
    p = dict.fromkeys(graph.edges, 1) | dict.fromkeys(graph.edges(0), HALF)
    assert unreliability(graph, p=p, method="tree") == HALF**15


@pytest.mark.parametrize("q", ["1e-3", "1e-9", "1e-40"])
def test_birnbaum_values_in_floats_keep_twelve_digits_beside_a_bridge(q):
    graph = nx.lollipop_graph(6, 1)
    in_floats, exactly = (effects(graph, None, "tree", q=value) for value in (float(q), Fraction(q)))
    assert in_floats.keys() == exactly.keys()
    for part, effect in exactly.items():
        assert in_floats[part] == pytest.approx(tuple(map(float, effect)), rel=1e-12, abs=0)


def test_symbols_and_polynomials_agree_with_the_sweep():
    graph, (p, r) = nx.petersen_graph(), sympy.symbols("p r")
    by_tree, by_sweep = (
        reliability(graph, [0, 7], p=p, node_p={1: r, 2: r}, method=m) for m in ("tree", "sweep")
    )
    assert by_tree == by_sweep
    assert symrel.polynomial(graph, method="tree") == symrel.polynomial(graph, method="sweep")


def test_threads_change_no_bit_of_the_result():
    graph = nx.random_regular_graph(5, 22, seed=1)
    one, three = (unreliability(graph, p=0.7, method="tree", threads=threads) for threads in (1, 3))
    assert one == three


def test_wheatstone_bridges_nested_five_deep_give_one_half():
    assert reliability(wheatstone(5), [0, 1], p=HALF) == HALF


def test_the_planner_takes_the_tree_where_a_network_branches_and_the_sweep_on_a_grid():
    assert plan(branching(), p=0.9).method == "tree"
    assert plan(nx.grid_2d_graph(10, 10), p=0.9).method == "sweep"


def test_a_compiled_tree_pickles_and_takes_other_values():
    import numpy as np

    graph = branching()
    model = pickle.loads(pickle.dumps(symrel.compile(graph)))
    expected = [unreliability(graph, p=p) for p in (0.5, 0.9)]
    assert model.unreliability(p=np.array([0.5, 0.9])) == pytest.approx(expected, rel=1e-12)
    assert model.importance(p=0.9).unreliability == pytest.approx(expected[1], rel=1e-12)


@pytest.mark.parametrize(
    ("graph", "keywords", "reason"),
    [
        (nx.cycle_graph(4, nx.DiGraph), {}, "the graph is directed"),
        (nx.cycle_graph(6), {"diameter": 3}, "a path may exceed the diameter"),
        (nx.complete_graph(30), {}, "at most 16 vertices"),
    ],
)
def test_a_refusal_gives_its_reason(graph, keywords, reason):
    with pytest.raises(InputError, match=reason):
        reliability(graph, p=0.5, method="tree", **keywords)


def test_a_large_table_meets_the_memory_limit():
    with pytest.raises(LimitError, match="memory"):
        reliability(nx.complete_graph(14), p=0.5, method="tree", max_memory=2e7)


@pytest.mark.parametrize("name", ["GBnetwork", "Net6"])
def test_real_networks_have_their_published_reliability(name, public_data):
    expected = json.loads((public_data / "networks/index.json").read_text())[name]
    found = reliability(read_links(public_data, name), p=0.99)
    assert found == pytest.approx(expected["all-terminal reliability at p = 0.99"], rel=1e-11)
