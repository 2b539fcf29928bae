import random
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings

import symrel
from symrel import catalog
from symrel.model.pose import pose
from symrel.papers.irrelevant import irrelevant_p1
from symrel.reductions import factoring_tree
from symrel.runtime.budget import Budget
from tests.strategies import Residues, cases

HALF = Fraction(1, 2)
PROCEDURES = ["factoring", "fact-reduction-1", "fact-reduction-2"]


@settings(max_examples=60)
@given(cases({"length"}))
def test_each_procedure_is_exact(case):
    expected, ring = case.expected(), Residues()
    for procedure in PROCEDURES:
        run = factoring_tree(case.graph, case.terminals, procedure=procedure, **case.keywords)
        assert (run.reliability, run.unreliability) == (expected, 1 - expected)
        run = factoring_tree(case.graph, case.terminals, procedure=procedure, ring=ring, **case.keywords)
        assert run.reliability.value == ring.convert(expected).value


@pytest.mark.parametrize("procedure", PROCEDURES)
def test_the_bridge_polynomial(procedure):
    p = sympy.Symbol("p")
    run = factoring_tree(nx.diamond_graph(), [0, 3], p=p, procedure=procedure)
    assert run.reliability == 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5


def test_a_path_of_k_edges_has_a_tree_of_2k_plus_1_nodes():
    assert factoring_tree(nx.path_graph(6), [0, 5], p=HALF).size == 11


def test_the_seed_fixes_the_tree_and_deleting_irrelevant_edges_shrinks_it():
    def size(procedure, seed):
        return factoring_tree(
            nx.wheel_graph(6), [1, 3], diameter=2, p=HALF, procedure=procedure, seed=seed
        ).size

    assert size("factoring", 1) == size("factoring", 1) != size("factoring", 2)
    assert size("factoring", 1) > 4 * size("fact-reduction-1", 1)


@pytest.mark.parametrize("procedure", PROCEDURES[1:])
def test_the_first_arpanet_row_of_the_paper(procedure):
    run = factoring_tree(catalog.network("arpanet"), [0, 19], diameter=4, p=HALF, procedure=procedure)
    assert f"{float(run.reliability):.6f}" == "0.162109"


@pytest.mark.parametrize(
    ("graph", "terminals", "keywords", "reason"),
    [
        (nx.path_graph(3), None, {}, "two terminals, not 3"),
        (nx.path_graph(3, nx.DiGraph), [0, 2], {}, "directed"),
        (nx.path_graph(3), [0, 2], {"node_p": 0.5}, "vertices"),
        (nx.path_graph(3), [0, 2], {"procedure": "fact-reduction"}, "not one of"),
        (nx.path_graph(3), [0, 2], {"seed": 0.5}, "whole number"),
    ],
)
def test_a_refusal_gives_the_reason(graph, terminals, keywords, reason):
    with pytest.raises(symrel.InputError, match=reason):
        factoring_tree(graph, terminals, p=0.5, **keywords)


def test_the_papers_tree_for_k8_is_the_one_that_never_stops_at_an_operational_path():
    """The paper prints 2,915 nodes at D = 2. Step 1.1 would leave fewer, whichever pivots are drawn."""
    graph = nx.complete_graph(8)
    problem = pose(graph, [0, 7], {"diameter": 2}).problem

    def size_without_the_stop(operational, undetermined):
        kept = irrelevant_p1(problem, operational + undetermined, Budget())
        if not (left := [edge for edge in undetermined if edge in kept]):
            return 1
        pivot = left.pop(rng.randrange(len(left)))
        return (
            1 + size_without_the_stop(operational, left) + size_without_the_stop([*operational, pivot], left)
        )

    rng = random.Random(0)
    assert size_without_the_stop([], list(range(28))) == 2915
    assert factoring_tree(graph, [0, 7], diameter=2, p=HALF, procedure="fact-reduction-1").size < 2915 / 4
