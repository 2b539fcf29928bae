"""The reliability of complete graphs, from their sizes alone."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

from symrel.errors import InputError, whole_number
from symrel.model.keywords import Keywords, Number, RingChoice, Workers, public
from symrel.model.problem import Edge, Instance, Problem
from symrel.model.values import checked, length_of, one_of, probability
from symrel.planning import planner
from symrel.rings.choice import choose_ring, is_users_ring
from symrel.rings.ring import Arithmetic, Chance, Element, Given, T
from symrel.rings.symbolic import is_expression
from symrel.runtime.budget import Budget
from symrel.solvers.complete import recurrence_for
from symrel.solvers.dense import more_terminals
from symrel.solvers.dense.subsets import any_of, power
from symrel.solvers.dense.twins import Classes

if TYPE_CHECKING:
    from sympy import Expr

__all__ = [
    "complete_b_reliability",
    "complete_b_unreliability",
    "complete_reliability",
    "complete_unreliability",
]

Probability: TypeAlias = "Number | Element | None"

_MOST_VERTICES = 1_000_000
_MOST_PLANNED = 12  # vertices, where no recurrence applies
_SUFFIXES = ("", "_t", "_s", "_st")  # of the keywords, in the order in which the classes are passed on


@public
def complete_reliability(
    inner: int | Expr,
    diameter: int | None,
    *,
    terminals: int = 2,
    q: Probability = None,
    q_s: Probability = None,
    q_t: Probability = None,
    q_st: Probability = None,
    p: Probability = None,
    p_s: Probability = None,
    p_t: Probability = None,
    p_st: Probability = None,
    ring: RingChoice = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Any:
    """The probability that every two terminals of a complete graph are at most `diameter` hops apart.

    With two terminals the graph is G_A: s, t and `inner` more vertices. Its edges fail with probability
    `q_st` between s and t, `q_s` at s, `q_t` at t, and `q` elsewhere. Each class may be given by its `p`
    instead, and one left out is like the inner edges. Numbers give a number and symbols the multinomial, in
    O(inner ** 3) steps for each hop. See Cancela and Petingi 2004, section 5.

    With more `terminals`, `q_st` belongs to the edges among them, `q_s` to their other edges, and there is no
    `q_t`. Three terminals may have any bound, up to 8 a bound of 2, and up to 6 a bound of 3. Any number may
    have no bound. Other cases are solved as `reliability` solves them, up to 12 vertices.

    >>> from fractions import Fraction
    >>> complete_reliability(4, 3, q=Fraction(1, 2))
    mpq(3741,4096)
    >>> complete_reliability(3, 3, terminals=3, q=Fraction(1, 2))
    mpq(14115,16384)
    """
    return _answer(dict(locals()), of_failure=False)


@public
def complete_unreliability(
    inner: int | Expr,
    diameter: int | None,
    *,
    terminals: int = 2,
    q: Probability = None,
    q_s: Probability = None,
    q_t: Probability = None,
    q_st: Probability = None,
    p: Probability = None,
    p_s: Probability = None,
    p_t: Probability = None,
    p_st: Probability = None,
    ring: RingChoice = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Any:
    """One minus `complete_reliability`, summed directly so that a tiny float keeps its digits.

    For two terminals, `inner` may be a sympy symbol in both calls. The result is then a formula for every
    size: a product for two hops, and one more nested `Sum` for each further hop.

    >>> f"{complete_unreliability(58, 5, q=0.5):.10e}"
    '3.4694469520e-18'
    >>> from sympy.abc import n, p
    >>> complete_unreliability(n, 2, p=p)
    (1 - p)*(1 - p**2)**n
    """
    return _answer(dict(locals()), of_failure=True)


@public
def complete_b_reliability(
    inner: int | Expr,
    merged: int,
    diameter: int | None,
    *,
    q: Probability = None,
    q_t: Probability = None,
    p: Probability = None,
    p_t: Probability = None,
    ring: RingChoice = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Any:
    """The probability that s and t are at most `diameter` hops apart in G_B(inner, merged, q_t, q).

    G_B is G_A with q_st = q_t ** merged and q_s = q ** merged: its s stands for `merged` inner vertices.
    See Cancela and Petingi 2004, equation 5.7.

    >>> complete_b_reliability(5, 3, 1, q=0.5)
    0.875
    """
    return _answer(dict(locals()), of_failure=False)


@public
def complete_b_unreliability(
    inner: int | Expr,
    merged: int,
    diameter: int | None,
    *,
    q: Probability = None,
    q_t: Probability = None,
    p: Probability = None,
    p_t: Probability = None,
    ring: RingChoice = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Any:
    """One minus `complete_b_reliability`, summed directly.

    >>> complete_b_unreliability(5, 3, 1, q=0.5)
    0.125
    """
    return _answer(dict(locals()), of_failure=True)


def _answer(keywords: Keywords, of_failure: bool) -> Any:
    """R or U for the arguments of any of the four calls. G_B has `merged` edges for each edge at s."""
    inner, ring, diameter = keywords["inner"], keywords["ring"], keywords["diameter"]
    terminals = whole_number(keywords.get("terminals", 2), "terminals", least=2)
    given, merged = _given(keywords, terminals), whole_number(keywords.get("merged", 1), "merged")
    hops = None if diameter in (None, math.inf) else int(checked(diameter, "diameter", length_of))
    with Budget.from_keywords(keywords) as budget:
        if is_expression(inner) and inner.free_symbols:
            if ring not in (None, "symbolic"):
                raise InputError(f"inner is the symbol {inner}, so the result is a formula. Leave ring out.")
            if terminals > 2:
                raise InputError(f"inner is the symbol {inner}, and only two terminals have a formula.")
            from symrel.solvers.dense.complete_formula import unreliability_formula

            fails = unreliability_formula(inner, merged, hops, given)
            return fails if of_failure else 1 - fails
        inner = whole_number(inner, "inner")
        if inner + merged + terminals - 2 > _MOST_VERTICES:
            raise InputError(
                f"The graph would have over {_MOST_VERTICES:,} vertices, which is the most allowed."
            )
        chosen = choose_ring(ring, given, budget)
        chances = {id(one): chosen.chance(one) for one in given}
        edge, at_t, at_s, direct = (chances[id(one)] for one in given)
        bound = None if hops is None or hops > inner + terminals - 2 else hops
        if terminals == 2:
            at_s, direct = (_in_parallel(chance, merged, chosen, budget) for chance in (at_s, direct))
            links = [{0: edge, 1: at_t, 2: at_s}, {0: at_t, 2: direct}, {0: at_s, 1: direct}]
            classes = Classes(chosen, [inner, 1, 1], links, {}, frozenset([1]), bound, False, chosen.certain)
            outcome = recurrence_for(classes).run(classes, budget)
        else:
            graph = more_terminals.Complete(chosen, inner, terminals, direct, at_s, edge, chosen.certain)
            outcome = _with_more_terminals(graph, bound, budget)
        return chosen.result(outcome.fails if of_failure else outcome.works, budget.check)


def _given(keywords: Keywords, terminals: int) -> Sequence[Given]:
    """The probability of each class, in the order of `_SUFFIXES`. One left out is like the inner edges."""
    given: list[Given] = []
    for suffix in _SUFFIXES:
        names = f"p{suffix}", f"q{suffix}"
        value, keyword, of_failure = one_of(keywords.get(names[0]), keywords.get(names[1]), names)
        if value is None and not given:
            raise InputError(
                "q is None, and so is p. Give one of them, for the edges between inner vertices."
            )
        if value is not None and suffix == "_t" and terminals > 2:
            raise InputError(
                f"{keyword} is for two terminals. With {terminals}, give {keyword[0]}_st for the edges among "
                f"the terminals, and {keyword[0]}_s for their other edges."
            )
        read = partial(probability, of_failure=of_failure, in_range=not is_users_ring(keywords["ring"]))
        given.append(given[0] if value is None else checked(value, keyword, read))
    return given[:2] * 2 if "merged" in keywords else given


def _with_more_terminals(graph: more_terminals.Complete[T], bound: int | None, budget: Budget) -> Chance[T]:
    k, size = graph.terminals, graph.terminals + graph.inner
    classes = graph.seen_from_one([k - 1], [1], bound)
    if bound is None:
        return recurrence_for(classes).run(classes, budget)
    if (reason := more_terminals.refusal(k, bound)) is None:
        return more_terminals.solve(classes, budget)
    if size > _MOST_PLANNED:
        raise InputError(
            f"{k} terminals of K{size} within {bound} hops are out of reach: {reason}. "
            "Use bounds or estimate on the graph."
        )
    edges = tuple(itertools.starmap(Edge, itertools.combinations(range(size), 2)))
    chances = [graph.among if v < k else graph.spoke if u < k else graph.edge for u, v, _ in edges]
    return planner.solve(
        Instance(Problem(size, edges, tuple(range(k)), bound), graph.ring, chances, {}), budget
    )


def _in_parallel(chance: Chance[T], copies: int, ring: Arithmetic[T], budget: Budget) -> Chance[T]:
    if not ring.exact:
        return any_of(chance, copies) if copies else ring.impossible
    fails = power(chance.fails, copies, ring, budget)
    return Chance(ring.one - fails, fails)
