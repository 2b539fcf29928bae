import itertools
import random
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from gmpy2 import mpz
from sympy.abc import n, p

import symrel
from symrel.catalog import family
from symrel.families import proof
from symrel.families.question import FamilyQuestion
from symrel.families.steps import word_of
from symrel.families.transfer import transfer_of
from symrel.runtime.budget import Budget
from tests.families.cases import Case
from tests.families.test_random_patterns import check

LADDER, CORNERS = family("ladder"), [(0, "a"), (-1, "b")]
THIRD = Fraction(1, 3)


def test_each_class_of_edges_and_vertices_may_have_its_symbol():
    pattern, symbols = LADDER.pattern, iter(sympy.symbols("a b c S T"))
    for data in [
        *(data for *_, data in pattern.edges(data=True)),
        pattern.nodes[0, "a"],
        pattern.nodes[0, "b"],
    ]:
        data["p"] = next(symbols)
    ladder = symrel.Family(pattern)
    R = symrel.recurrence(ladder, CORNERS, p="p", node_p="p")
    assert R.order == 3
    assert R(5) == symrel.reliability(ladder.graph(5), [(0, "a"), (4, "b")], p="p", node_p="p")


def test_edges_are_perfect_if_only_vertices_have_probabilities():
    assert symrel.recurrence(family("path"), node_p=THIRD).coefficients == (THIRD,)


def rails(*edges, kind=nx.DiGraph):
    return kind((u, v, {"km": km}) for u, v, km in edges)


A0, A1, A2, A3, B0, B1, C0 = (0, "a"), (1, "a"), (2, "a"), (3, "a"), (0, "b"), (1, "b"), (0, "c")
SLACKS = {
    "the shortest path has a period": (
        rails((A0, A1, 2), (A0, A3, 3), kind=nx.Graph),
        False,
        [A0, (-1, "a")],
    ),
    "a fast rail is a dead end": (rails((A0, A1, 1), (B0, B1, 2), (B0, A0, 1)), False, [B0, (-1, "b")]),
    "a slow rail falls behind": (
        rails((A0, A1, 1), (B0, B1, 2), (B0, A0, 4), (A0, C0, 1), (B0, C0, 1)),
        False,
        [B0, (-1, "c")],
    ),
    "the fast rail serves odd members": (
        rails((A0, A2, 1), (B0, B1, 1), (A0, B1, 9), (A0, C0, 1), (B0, C0, 1)),
        False,
        [A0, (-1, "c")],
    ),
    "a hub takes over late": (rails((A0, A1, 1), (A0, "hub", 6), kind=nx.Graph), False, [A0, (-1, "a")]),
    "the path goes all round": (rails((A0, A1, 1), (A0, A2, 3)), True, [A0, (-1, "a")]),
    "the path runs against the sweep": (rails((A1, A0, 1), (A2, A0, 3)), False, [(-1, "a"), A0]),
}


@pytest.mark.parametrize("name", SLACKS)
def test_a_slack_follows_the_shortest_path_however_that_grows(name):
    pattern, cyclic, terminals = SLACKS[name]
    R = check(Case(symrel.Family(pattern, cyclic), terminals, {"slack": 2, "length": "km", "p": THIRD}))
    assert R.order


@pytest.mark.parametrize("name", ["fan", "wheel"])
def test_all_terminals_under_a_diameter_have_a_recurrence_where_a_hub_keeps_them_close(name):
    assert check(Case(family(name), None, {"diameter": 3, "p": THIRD})).order == 2


def test_a_diameter_that_the_members_outgrow_gives_order_zero():
    R = symrel.recurrence(LADDER, CORNERS, diameter=30, p=THIRD)
    assert (R.coefficients, R.start, R(31), R(10**9), R.growth(), R.closed_form(n)) == ((), 31, 0, 0, 0, 0)
    assert R(30) == symrel.reliability(LADDER.graph(30), [(0, "a"), (29, "b")], diameter=30, p=THIRD) > 0


def test_terminals_that_coincide_in_a_short_member_are_one():
    R = symrel.recurrence(family("path"), [(2, "v"), (-3, "v")])
    assert (R.first, R.start, [R(k) for k in range(3, 8)]) == (3, 6, [p**2, p, 1, p, p**2])


def test_the_proof_rejects_a_wrong_recurrence():
    budget = Budget()
    question = FamilyQuestion(family("prism"), None, {"p": Fraction(1, 2), "ring": None}, budget)
    transfer = transfer_of(question, word_of(question, budget), budget)
    weights = proof.weights_of(question.chances, question.rings)
    exact = proof.Matrix.exact(transfer, weights, question.rings.whole, mpz(0), budget)
    guess = proof._Guess(transfer, weights, 0, random.Random(0), budget).polynomials()
    chi, g = ([question.rings.whole(terms) for terms in polynomial] for polynomial in guess)
    other = [mpz(1), mpz(-5)]
    assert proof.is_proved(exact, chi, g) and proof.is_proved(exact, chi, other)
    assert not proof.is_proved(exact, [*chi[:-1], chi[-1] + 1], g)
    assert not proof.is_proved(exact, other, chi)  # their product is right, but the first is no recurrence


def test_an_unlucky_point_costs_only_another_try(monkeypatch):
    """At p = 1/2 the corners of four rows have order 26, which is not the order in p."""
    points, begin = itertools.count(), proof._Guess.__init__

    def unlucky(self, *arguments):
        begin(self, *arguments)
        if next(points) == 0:
            self.point = [pow(2, -1, proof.PRIME)]

    monkeypatch.setattr(proof._Guess, "__init__", unlucky)
    assert symrel.recurrence(family("strip:4"), [(0, 0), (-1, 3)]).order == 28
    assert next(points) == 2


@pytest.mark.parametrize(
    ("terminals", "keywords", "words"),
    [
        (None, {"slack": 2}, "no finite set of states"),
        ([*CORNERS, (0, "b")], {"slack": 2}, "exactly two terminals"),
        (CORNERS, {"diameter": 2 * n}, "one number for all n"),
        (CORNERS, {"slack": 2, "diameter": 5}, "Both diameter and slack"),
        (CORNERS, {"slack": -1}, "slack is -1, below 0"),
        (CORNERS, {"slack": n}, "slack is n, not a finite number"),
        (CORNERS, {"slack": 1, "node_p": 0.9, "survivors": True}, "Leave survivors out"),
        ([(0, "a"), (0, "c")], {}, r"\(0, 'c'\) is neither a hub nor a pair"),
        ([(0, "a"), [1, "a"]], {}, "neither a hub nor a pair"),
        ("ab", {}, "Give a list"),
        (None, {"source": []}, "source is empty"),
        (None, {"p": {((0, "a"), (0, "b")): 0.5}}, "mapping"),
        (None, {"p": "quality"}, "no edge has the attribute"),
        (None, {"p": 1.5}, "above 1"),
        (None, {"p": sympy.sqrt(2) / 2}, "symbol in its place"),
        (None, {"p": 3, "ring": sympy.GF(7)}, "ring of your own"),
        (None, {"p": 0.5, "risks": [symrel.Risk(nodes=[(0, "a")], q=0.1)]}, "no risks"),
        (None, {"at_least": 3}, "takes no at_least"),
    ],
)
def test_a_question_that_cannot_be_answered_says_why(terminals, keywords, words):
    with pytest.raises(symrel.InputError, match=words):
        symrel.recurrence(LADDER, terminals, **keywords)


def test_a_graph_is_no_family():
    with pytest.raises(symrel.InputError, match=r"not a symrel\.Family"):
        symrel.recurrence(nx.ladder_graph(3))


@pytest.mark.parametrize("name", ["strip:12", "torus:6", "circulant:1,9"])
def test_a_wide_family_is_refused_without_a_timeout(name):
    with pytest.raises(symrel.LimitError, match="too wide"):
        symrel.recurrence(family(name), p=0.5)


def test_a_proof_that_would_take_hours_is_refused_before_it_starts():
    with pytest.raises(symrel.LimitError, match="A number in place of a symbol"):
        symrel.recurrence(family("strip:6"), [(0, 0), (-1, 5)], timeout=30)


@pytest.mark.parametrize("limit", [{"timeout": 0.05}, {"max_memory": 1e5}])
def test_limits_hold(limit):
    with pytest.raises(symrel.LimitError, match=next(iter(limit))):
        symrel.recurrence(family("strip:5"), [(0, 0), (-1, 4)], **limit)


@pytest.mark.parametrize(("name", "keywords"), [("circulant:1,1000", {}), ("strip:500", {"diameter": 900})])
def test_a_very_wide_family_is_refused_before_its_word_is_written(name, keywords):
    with pytest.raises(symrel.LimitError, match="too wide: its frontier has at least"):
        symrel.recurrence(family(name), **keywords)
