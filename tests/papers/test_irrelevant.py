from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings

import symrel
from symrel.reductions import critical_edges, is_critical
from tests import oracle
from tests.strategies import cases

HALF = Fraction(1, 2)
SHAPES = {"directed", "source", "length", "many"}
SOURCES = SHAPES | {"sources"}


def graph_of(text):
    return nx.Graph((int(u), int(v)) for u, v in text.split())


def named(edges):
    return sorted("".join(map(str, sorted(edge))) for edge in edges)


def shape_of(case):
    return {key: value for key, value in case.keywords.items() if key != "p"}


def edges_that_matter(case):
    edges = oracle.edge_names(case.graph)

    def without(lost):
        p = {edge: HALF for edge in edges if edge != lost}
        return oracle.reliability(case.graph, case.terminals, p=p, **shape_of(case))

    whole = without(None)
    return {edge for edge in edges if without(edge) != whole}


@settings(max_examples=120)
@given(cases(SHAPES, max_vertices=5, max_edges=6))
def test_the_rules_are_sound_and_nested_and_critical_edges_are_exact(case):
    shape, matter = shape_of(case), edges_that_matter(case)
    distance, deletion, exact = (
        symrel.irrelevant_edges(case.graph, case.terminals, rule=rule, **shape)
        for rule in ("distance", "deletion", "exact")
    )
    others = set(oracle.edge_names(case.graph)) - matter
    assert distance <= deletion <= exact <= others
    two = case.terminals is not None and len(case.terminals) == 2 and "source" not in shape
    if not case.graph.is_directed() and (two or shape["diameter"] is None):
        assert exact == others
    assert critical_edges(case.graph, case.terminals, **shape) == matter
    assert is_critical(case.graph, case.terminals, **shape) == (not others)


def test_the_propositions_are_as_printed():
    def far(graph, u, v, bound):
        s, t = (nx.single_source_shortest_path_length(graph, end) for end in (0, 1))
        return all(s.get(a, bound) + t.get(b, bound) >= bound for a, b in [(u, v), (v, u)])

    for seed in range(100):
        graph, bound = nx.gnm_random_graph(9, 12, seed), 2 + seed % 6
        seven = {edge for edge in graph.edges if far(graph, *edge, bound)}
        eight = {edge for edge in graph.edges if far(nx.restricted_view(graph, [], [edge]), *edge, bound)}
        assert symrel.irrelevant_edges(graph, [0, 1], diameter=bound, rule="distance") == seven
        assert symrel.irrelevant_edges(graph, [0, 1], diameter=bound, rule="deletion") == eight


def test_both_propositions_miss_an_edge_that_the_exact_test_finds():
    graph = graph_of("02 05 12 13 23 34 45")
    for rule, found in [("distance", False), ("deletion", False), ("exact", True)]:
        assert ("12" in named(symrel.irrelevant_edges(graph, [0, 2], diameter=4, rule=rule))) == found


def test_with_three_terminals_an_edge_on_a_short_path_need_not_matter():
    graph = graph_of("03 12 13 23")
    assert symrel.irrelevant_edges(graph, [0, 1, 2], diameter=2) == set()
    assert named(critical_edges(graph, [0, 1, 2], diameter=2)) == ["03", "13", "23"]


def test_a_mistyped_rule_is_offered_the_nearest():
    with pytest.raises(symrel.InputError, match="Did you mean 'deletion'"):
        symrel.irrelevant_edges(nx.path_graph(2), rule="delete")


@settings(max_examples=60)
@given(
    cases(SOURCES | {"at_least"}, max_vertices=5, max_edges=6) | cases(SOURCES, max_vertices=5, max_edges=6)
)
def test_with_sources_or_a_quota_the_rules_are_sound_and_critical_edges_are_exact(case):
    shape, matter = shape_of(case), edges_that_matter(case)
    for rule in ("distance", "deletion", "exact"):
        assert not matter & symrel.irrelevant_edges(case.graph, case.terminals, rule=rule, **shape)
    assert critical_edges(case.graph, case.terminals, **shape) == matter


@pytest.mark.parametrize("name", ["parallel", "series", "degree_two", "polygon_to_chain", "factoring_tree"])
def test_the_tools_for_joined_terminals_refuse_a_quota(name):
    with pytest.raises(symrel.InputError, match="does not take at_least=1"):
        getattr(symrel.reductions, name)(nx.cycle_graph(4), [0, 2], p=HALF, at_least=1)
