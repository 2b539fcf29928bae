"""Factoring, Fact-Reduction-1 and Fact-Reduction-2 as Petingi prints them, for comparing their trees."""

from __future__ import annotations

import numbers
import random
from dataclasses import dataclass
from typing import Any, NamedTuple

from symrel.errors import InputError, choice
from symrel.graphs.success import joins
from symrel.model.criteria import Criterion
from symrel.model.keywords import (
    Graph,
    Number,
    RingChoice,
    Risks,
    Sources,
    Terminals,
    Values,
    Workers,
    public,
)
from symrel.model.normal_form import simplest_criterion
from symrel.model.pose import pose
from symrel.model.problem import Instance, Problem
from symrel.papers.irrelevant import Rule, irrelevant_p1, irrelevant_p2
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget
from symrel.solvers.branching import Branch, walk

_PROCEDURES: dict[str, Rule | None] = {
    "factoring": None,
    "fact-reduction-1": irrelevant_p1,
    "fact-reduction-2": irrelevant_p2,
}


@dataclass(frozen=True)
class FactoringTree:
    """The result of one run, and its `size`: the number of calls, leaves included."""

    reliability: Any
    unreliability: Any
    size: int


class _Call(NamedTuple):
    operational: list[int]
    undetermined: list[int]
    reducible: bool  # the paper's flagr


@public
def factoring_tree(
    graph: Graph,
    terminals: Terminals,
    *,
    procedure: str = "factoring",
    seed: int = 0,
    diameter: Number | None = None,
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
) -> FactoringTree:
    """Run one of the paper's procedures, with its random pivot, and count the nodes of its tree.

    `procedure` is "factoring", "fact-reduction-1" or "fact-reduction-2". The graph is undirected, has two
    terminals, and only its edges fail. The size depends on `seed`; the reliability does not. For the value
    alone, `reliability(..., method="factoring")` is far faster.

    >>> import networkx as nx
    >>> run = factoring_tree(nx.complete_graph(4), [0, 3], diameter=1, p=0.5, procedure="fact-reduction-1")
    >>> run.reliability, run.size
    (0.5, 3)

    Reference: L. Petingi, Diameter-related properties of graphs and applications to network reliability
    theory, section 4.
    """
    keywords = dict(locals())
    rule = _PROCEDURES[choice(procedure, "procedure", _PROCEDURES)]
    if not isinstance(seed, numbers.Integral):
        raise InputError(f"seed is {seed!r}. Give a whole number.")
    with Budget.from_keywords(keywords) as budget:
        instance = pose(graph, terminals, keywords, budget).instance(ring, budget)
        if reason := _refusal(instance.problem):
            raise InputError(f"The procedure {procedure!r} does not apply: {reason}. Use method='factoring'.")
        outcome, size = _run(instance, rule, random.Random(int(seed)), budget)
        works, fails = (instance.ring.result(half, budget.check) for half in outcome)
        return FactoringTree(works, fails, size)


def _refusal(problem: Problem) -> str | None:
    if len(problem.terminals) != 2:
        return f"it needs two terminals, not {len(problem.terminals)}"
    if problem.directed:
        return "the graph is directed"
    if problem.failing or problem.risks:
        return "vertices or shared risks can fail"
    return None if simplest_criterion(problem).joins_all else f"it does not take {problem.criterion}"


def _run(
    instance: Instance[T], rule: Rule | None, rng: random.Random, budget: Budget
) -> tuple[Chance[T], int]:
    problem, ring = instance.problem, instance.ring

    def step(call: _Call) -> Branch[_Call] | bool:
        operational, undetermined, reducible = call
        if joins(problem, operational, budget.check):
            return True
        if not joins(problem, operational + undetermined, budget.check):
            return False
        if rule and reducible:
            kept = set(rule(problem, operational + undetermined, budget))
            operational = [edge for edge in operational if edge in kept]
            undetermined = [edge for edge in undetermined if edge in kept]
        pivot = rng.choice(undetermined)
        rest = [edge for edge in undetermined if edge != pivot]
        return Branch(pivot, _Call(operational, rest, True), _Call([*operational, pivot], rest, False))

    root = _Call([], [], True)
    for edge, (works, fails) in enumerate(instance.edges):
        if not ring.is_zero(works):
            (root.operational if ring.is_zero(fails) else root.undetermined).append(edge)
    return walk(root, step, instance, budget, "factoring")
