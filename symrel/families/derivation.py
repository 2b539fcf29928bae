"""`recurrence`: from a family and a question to the shortest recurrence of its reliabilities."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from symrel.catalog.pattern import Family, Place
from symrel.families.proof import Proved, shortest_recurrence, weights_of
from symrel.families.question import EVERY, FamilyQuestion
from symrel.families.result import Recurrence
from symrel.families.rings import Exact
from symrel.families.sequence import LinearSequence
from symrel.families.steps import Word, word_of
from symrel.families.transfer import ADVICE, last_working_cell, refuse_if_too_wide, transfer_of
from symrel.graphs.searches import adjacency, distances
from symrel.model.criteria import Criterion
from symrel.model.keywords import Number, RingChoice, Risks, Sources, Terminals, Values, Workers, public
from symrel.model.normal_form import normal_form
from symrel.model.pose import pose
from symrel.planning import planner
from symrel.runtime.budget import Budget


@public
def recurrence(
    family: Family,
    terminals: Terminals = None,
    *,
    diameter: Number | None = None,
    slack: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    p: Values = None,
    q: Values = None,
    node_p: Values = None,
    node_q: Values = None,
    risks: Risks = None,
    ring: RingChoice = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Recurrence:
    """The shortest linear recurrence in n of Rₙ, the reliability of `family.graph(n)`.

    It is proved from the family's transfer matrix, in exact arithmetic.

    >>> from fractions import Fraction
    >>> from symrel import catalog
    >>> ladder = catalog.family("ladder")
    >>> recurrence(ladder).coefficients
    (-3*p**3 + 4*p**2, p**5 - p**4)
    >>> corners = recurrence(ladder, [(0, "a"), (-1, "b")], slack=2, p=Fraction(1, 2))
    >>> corners.order, corners(2)
    (7, mpq(7,16))

    Args:
        family: A `Family`.
        terminals: Hubs and pairs `(position, name)`; None is all vertices. A negative position counts from
            the end, and `(..., name)` is that name at every position. `source` takes the same.
        diameter: One bound on the paths' lengths for all n.
        slack: In place of it, the length allowed beyond the shortest path between two terminals.
        p, q, node_p, node_q, length: One value, or the name of an attribute of the pattern. If no
            probability is given, each edge works with the probability `sympy.Symbol("p")`.
        source, survivors, timeout, max_memory, progress: As in `reliability`.
        at_least, criterion, risks: Refused, since the states of a family cannot tell them.
        ring: "float", "exact" or "symbolic". It only sets the type of the results.

    Raises:
        InputError: The question has no finite transfer matrix, or cannot be answered as it was put.
        LimitError: The family is too wide, or the time or the memory ran out.
    """
    keywords = dict(locals())
    with Budget.from_keywords(keywords, ADVICE) as budget:
        question = FamilyQuestion(family, terminals, keywords, budget)
        refuse_if_too_wide(question, budget)
        with question.rings.limited(budget):
            proved, shortest = _long_members(question, word_of(question, budget), budget)
            terms = []
            for n in range(question.first, shortest):
                with budget.reporting("solving the short members", n, shortest):
                    terms.append(_member(question, n, budget))
            terms += proved.terms
            sequence = LinearSequence.shortest(question.first, terms, proved.coefficients, budget)
            return Recurrence(sequence, question.rings, budget)


def _long_members(question: FamilyQuestion, word: Word, budget: Budget) -> tuple[Proved, int]:
    """The recurrence of the members from some n on, and that n."""
    if not question.survivors:
        # Once even the intact members fail, Rₙ = 0. The states that would show it can be very many.
        last = last_working_cell(transfer_of(question, word, budget, intact=True))
        if last < math.inf:
            return Proved([], []), word.shortest + int(last) + 1
    transfer, weights = transfer_of(question, word, budget), weights_of(question.chances, question.rings)
    return shortest_recurrence(transfer, weights, question.rings, budget), word.shortest


def _member(question: FamilyQuestion, n: int, budget: Budget) -> Exact:
    """The reliability of one member, as `reliability` finds it."""
    graph, ring = question.family.graph(n), question.rings.ring
    terminals = None if question.terminals is None else _vertices(question.terminals, n)
    sources = _vertices(question.sources, n)
    source = sources[0] if question.one_source else sources or None
    posed = pose(graph, terminals, {**question.keywords, "source": source}, budget)
    if question.slack is not None:
        problem = normal_form(posed.problem).problem
        shortest = distances(adjacency(problem), problem.terminals[:1])[problem.terminals[-1]]
        if shortest == math.inf:
            return ring.zero
        spare = int(question.slack * question.unit // posed.unit)
        posed = replace(posed, problem=replace(posed.problem, diameter=int(shortest) + spare))
    return planner.solve(posed.instance(ring, budget), budget).works


def _vertices(places: Iterable[Place], n: int) -> Sequence[Hashable]:
    return [
        name if position is None else (i % n, name)
        for position, name in places
        for i in (range(n) if position is EVERY else [position or 0])
    ]
