"""The reliability between every two terminals."""

import itertools
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

from symrel.analysis.sites.answers import Sites, grouped_answers
from symrel.errors import InputError
from symrel.model.criteria import JOINED
from symrel.model.keywords import SolveKeywords, Terminals
from symrel.model.pose import Question, pose, refuse_unknown
from symrel.model.problem import Problem
from symrel.planning import planner
from symrel.planning.underflow import reliability_of, unreliability_of
from symrel.rings.ring import Chance
from symrel.runtime.budget import Budget
from symrel.runtime.jobs import run_jobs
from symrel.runtime.partial import keeping_rows
from symrel.solvers.tree.solver import refusal_of

Pair = tuple[int, int]


class Pairs(dict[tuple[Hashable, Hashable], Any]):
    """A value for each pair. In an undirected graph, `pairs[t, s]` finds the value of (s, t)."""

    directed = True
    unreliability: "Pairs"

    def __missing__(self, pair: Any) -> Any:
        if not self.directed and isinstance(pair, tuple) and pair[::-1] in self:
            return self[pair[::-1]]
        raise KeyError(pair)


def pairwise(graph: Any, terminals: Terminals = None, **keywords: Unpack[SolveKeywords]) -> Pairs:
    """The two-terminal reliability of every two terminals, as a dict from (s, t).

    A directed graph has both orders of each pair, and with `source` only the pairs from it count. The
    result's `.unreliability` is the like dict of 1 - R, each summed directly. In an undirected network
    without a bound, all pairs from one terminal share one pass. The passes, and the other pairs, are
    separate jobs for an `executor`. At a limit, the `partial` of the `LimitError` holds the finished pairs.

    >>> import networkx as nx
    >>> pairwise(nx.path_graph("abc"), p=0.9)
    {('a', 'b'): 0.9, ('a', 'c'): 0.81, ('b', 'c'): 0.9}
    """
    refuse_unknown(keywords, SolveKeywords.__annotations__, "pairwise")
    with Budget.from_keywords(keywords, "Try fewer terminals.") as budget:
        question = pose(graph, terminals, keywords, budget)
        problem, ring = question.problem, keywords.get("ring")
        if problem.sources:
            raise InputError(
                "pairwise() takes one source, and that without survivors. Use supply() for each terminal."
            )
        question.instance(ring, budget)  # a wrong value is an error even where there is no pair
        if keywords.get("source") is None:
            problem = replace(problem, source=None)
        job = Sites(question, {}, ring, keywords.get("method", "auto")).nameless()
        found: dict[Pair, Chance[Any]] = {}
        with keeping_rows(budget, lambda: _named(question, found)):
            found.update(_in_shared_passes(job, problem, budget))
            shared = set(found)
            rest, again = itertools.tee(pair for pair in problem.pairs() if pair not in shared)
            outcomes = run_jobs(
                partial(_solve_pair, job), rest, budget, "pairs", problem.pair_count - len(shared)
            )
            found.update(zip(again, outcomes, strict=True))
        return _named(question, {pair: found[pair] for pair in problem.pairs()})


def _named(question: Question, found: Mapping[Pair, Chance[Any]]) -> Pairs:
    names, works, fails = question.labels.vertices, Pairs(), Pairs()
    for (s, t), outcome in found.items():
        works[names[s], names[t]], fails[names[s], names[t]] = outcome
    works.directed = fails.directed = question.problem.directed
    works.unreliability = fails
    return works


def _in_shared_passes(job: Sites, problem: Problem, budget: Budget) -> Iterator[tuple[Pair, Chance[Any]]]:
    """The pairs that are worth a pass over a tree from their first terminal."""
    if refusal_of(problem) or job.method not in ("auto", "tree") or not problem.criterion.is_monotone:
        return
    rows = (
        (s, tuple(t for _, t in pairs))
        for s, pairs in itertools.groupby(problem.pairs(), lambda pair: pair[0])
    )
    total = 1 if problem.source is not None else max(0, len(problem.terminals) - 1)
    for row in run_jobs(partial(_solve_row, job), rows, budget, "terminals", total):
        yield from row.items()


def _solve_row(job: Sites, row: tuple[int, tuple[int, ...]], budget: Budget) -> dict[Pair, Chance[Any]]:
    source, others = row
    problem = replace(
        job.question.problem, terminals=others, source=None, sources=(source,), criterion=JOINED
    )
    sites = replace(job, question=replace(job.question, problem=problem), diameters=dict.fromkeys(others))
    found = dict(grouped_answers(sites, sites.question.instance(job.ring, budget), budget))
    return {(source, t): Chance(found[t].works, found[t].fails) for t in others if t in found}


def _solve_pair(job: Sites, pair: Pair, budget: Budget) -> Chance[Any]:
    """The ring is made here and left here, since its elements need not pickle."""
    problem = job.question.problem
    problem = replace(problem, terminals=pair, source=pair[0] if problem.directed else None)
    instance = replace(job.question, problem=problem).instance(job.ring, budget)
    outcome = planner.solve(instance, budget, job.method)
    return Chance(reliability_of(outcome, instance, budget), unreliability_of(outcome, instance, budget))
