"""`solve`: the reliability and the unreliability from one run, with the method that gave them."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any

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
from symrel.model.pose import pose
from symrel.planning import advice, planner
from symrel.planning.underflow import reliability_of, unreliability_of
from symrel.runtime.budget import Budget
from symrel.table import Column, Table, Tabular


@dataclass(frozen=True, repr=False, eq=False)
class Solution(Tabular):
    """Both probabilities of a network, and the `method` that did most of the work."""

    reliability: Any
    unreliability: Any
    method: str

    def _table(self) -> Table:
        row = {field.name: getattr(self, field.name) for field in fields(self)}
        return Table([Column("reliability", digits=12), "unreliability", "method"], [row])


@public
def solve(
    graph: Graph,
    terminals: Terminals = None,
    *,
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
    method: str = "auto",
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Solution:
    """Both `reliability` and `unreliability`, at the cost of one. It takes their arguments.

    >>> import networkx as nx
    >>> solve(nx.cycle_graph(3), q=0.001)
    reliability  unreliability  method
    0.999997002  2.998e-06      reductions
    """
    keywords = dict(locals())
    with Budget.from_keywords(keywords) as budget:
        instance = pose(graph, terminals, keywords, budget).instance(ring, budget)
        budget.advice = advice.for_reliability(instance)
        plan = planner.prepare(instance, budget, method)
        outcome = planner.execute(plan, budget)
        works, fails = reliability_of(outcome, instance, budget), unreliability_of(outcome, instance, budget)
        return Solution(works, fails, plan.method)
