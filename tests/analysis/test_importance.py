import math
import pickle
from dataclasses import replace
from fractions import Fraction

import gmpy2
import mpmath
import networkx as nx
import pytest
import sympy
from gmpy2 import mpq
from hypothesis import given, settings

import symrel
from symrel import InputError, Risk
from symrel.analysis.measures import MEASURES
from tests import oracle
from tests.strategies import Residues, cases

SERIES_PARALLEL = nx.MultiGraph(["sm", "mt", "mt"])


def pinned(keywords, kind, name, value):
    """The keywords with one part's probability replaced."""
    if kind == "risk":
        return keywords | {
            "risks": [replace(r, p=value) if i == name else r for i, r in enumerate(keywords["risks"])]
        }
    key = "p" if kind == "edge" else "node_p"
    return keywords | {key: keywords[key] | {name: value}}


def ratio(above, below):
    return above / below if below else math.inf


def values(result):
    return {
        (kind, name, m): getattr(measures, m) for kind, name, measures in result.ranked() for m in MEASURES
    }


@settings(max_examples=60)
@given(cases(max_edges=5, max_vertices=4))
def test_every_measure_is_that_of_the_enumeration(case):
    result = symrel.importance(case.graph, case.terminals, **case.keywords)
    failure = 1 - case.expected()
    assert (result.reliability, result.unreliability) == (1 - failure, failure)
    assert len(result.ranked()) == sum(len(case.keywords.get(key, ())) for key in ("p", "node_p", "risks"))
    for kind, name, measures in result.ranked():
        down, up = (
            1 - oracle.reliability(case.graph, case.terminals, **pinned(case.keywords, kind, name, state))
            for state in (0, 1)
        )
        assert measures.birnbaum == down - up
        assert measures.criticality == ratio(failure - up, failure)
        assert (measures.raw, measures.rrw) == (ratio(down, failure), ratio(failure, up))


@settings(max_examples=100)
@given(cases(max_edges=10))
def test_floats_and_residues_agree_with_exact_values(case):
    exact, rounded, residues = (
        symrel.importance(case.graph, case.terminals, **case.keywords, ring=ring)
        for ring in ("exact", "float", Residues())
    )
    assert values(rounded) == pytest.approx(
        {key: float(x) for key, x in values(exact).items()}, rel=1e-13, abs=0
    )
    for edge, measures in exact.edges.items():
        birnbaum = Fraction(int(measures.birnbaum.numerator), int(measures.birnbaum.denominator))
        assert residues.edges[edge].birnbaum.value == Residues().convert(birnbaum).value
        assert residues.edges[edge].raw is None


def test_a_link_before_two_parallels():
    result = symrel.importance(SERIES_PARALLEL, ["s", "t"], p=0.9, ring="exact")
    assert result.unreliability == mpq(109, 1000)
    assert [measures.birnbaum for measures in result.edges.values()] == [
        mpq(99, 100),
        mpq(9, 100),
        mpq(9, 100),
    ]
    assert result.edges["s", "m"].rrw == mpq(109, 10)


@pytest.mark.parametrize("chance", [{"q": 1e-9}, {"p": 1e-9}, {"q": 1e-3}, {"q": 1e-20}])
@pytest.mark.parametrize("diameter", [None, 6])
def test_floats_are_right_for_edges_that_hardly_matter(chance, diameter):
    """Between two bridges, an edge of the bundle matters only when eleven others have failed."""
    graph = nx.MultiGraph([("s", 0), *nx.complete_graph(5).edges, *[(4, "x")] * 12, ("x", "t")])
    exact, rounded = (
        values(symrel.importance(graph, ["s", "t"], diameter=diameter, ring=ring, **chance))
        for ring in ("exact", "float")
    )
    assert rounded == pytest.approx({key: float(x) for key, x in exact.items()}, rel=1e-12, abs=0)


def test_symbols_give_polynomials_and_reduced_quotients():
    p = sympy.Symbol("p")
    measures = symrel.importance(SERIES_PARALLEL, ["s", "t"], p=p).edges["s", "m"]
    assert measures.birnbaum == 2 * p - p**2
    assert measures.rrw == (p**2 - p - 1) / (p - 1)
    assert symrel.importance(nx.path_graph(2), p=p).edges[0, 1].rrw == sympy.oo


@pytest.mark.parametrize("graph", [nx.complete_graph(4), nx.cycle_graph(24)])
def test_birnbaum_values_are_the_partial_derivatives(graph):
    symbols = {edge: sympy.Symbol(f"p{i}") for i, edge in enumerate(graph.edges)}
    result = symrel.importance(graph, [0, len(graph) // 2], p=symbols)
    assert len(result.reliability.free_symbols) == len(symbols)
    for edge, symbol in symbols.items():
        assert result.edges[edge].birnbaum == result.reliability.diff(symbol)


def test_a_ring_that_divides_has_ratios():
    class Reals:
        zero, one, convert = mpmath.mpf(0), mpmath.mpf(1), mpmath.mpf

    assert symrel.importance(SERIES_PARALLEL, ["s", "t"], p=0.9, ring=Reals).edges[
        "s", "m"
    ].rrw == pytest.approx(10.9)
    assert symrel.importance(nx.path_graph(2), p=0.9, ring=Reals).edges[0, 1].rrw == math.inf


def test_an_edge_is_found_either_way_round_unless_it_is_an_arc():
    edges = symrel.importance(SERIES_PARALLEL, p=0.9).edges
    assert edges["m", "s"] is edges["s", "m", 0]
    assert edges["t", "m", 1] is edges["m", "t", 1]
    with pytest.raises(KeyError, match="covers parallel edges"):
        edges["m", "t"]
    assert (1, 0) not in symrel.importance(nx.DiGraph([(0, 1)]), [0, 1], p=0.9).edges


def test_a_vertex_without_a_probability_says_how_to_get_one():
    with pytest.raises(KeyError, match="node_p=1"):
        symrel.importance(SERIES_PARALLEL, p=0.9).nodes["m"]
    assert symrel.importance(SERIES_PARALLEL, p=0.9, node_p=1).nodes["m"].birnbaum == pytest.approx(0.891)


def test_the_table_is_ranked_and_keeps_names_as_text():
    graph = nx.Graph([("<b>", "$x_$"), ("$x_$", "t")])
    result = symrel.importance(graph, p=0.9, risks=[Risk(nodes=["t"], q=0.5, name="<script>")])
    assert result.ranked("criticality")[0].name == "<script>"
    page = pickle.loads(pickle.dumps(result))._repr_html_()
    assert "<code>&lt;script&gt;</code>" in page
    assert "<b>" not in page
    with pytest.raises(InputError, match="Did you mean 'raw'"):
        result.ranked("RAW")


@pytest.mark.parametrize("method", ["complete", "sweep"])
@pytest.mark.parametrize("number", [mpmath.mpf, gmpy2.mpfr])
def test_a_tiny_birnbaum_value_keeps_its_digits_in_multiprecision(method, number):
    question = {"graph": nx.complete_graph(6), "terminals": range(4), "diameter": 3, "method": method}
    found = symrel.importance(**question, p=number(2) ** -40).edges
    exact = symrel.importance(**question, p=Fraction(1, 2**40)).edges
    assert all(math.isclose(found[edge].birnbaum, exact[edge].birnbaum, rel_tol=1e-14) for edge in exact)
