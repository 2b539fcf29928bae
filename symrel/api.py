"""The calls that give the reliability of a network, and the one that says how they would."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from symrel.model.criteria import Criterion
from symrel.model.keywords import (
    Graph,
    Keywords,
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


@public
def reliability(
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
) -> Any:
    """The probability that every two terminals are joined by a working path no longer than `diameter`.

    Each edge, vertex and risk works independently with its own probability.

    >>> import networkx as nx, sympy
    >>> from fractions import Fraction
    >>> reliability(nx.cycle_graph(4), [0, 2], p=0.5)
    0.4375
    >>> reliability(nx.cycle_graph(5), [0, 2], diameter=2, p=Fraction(1, 2))
    mpq(1,4)
    >>> reliability(nx.cycle_graph(3), p=sympy.Symbol("p"))
    -2*p**3 + 3*p**2

    Args:
        graph: Any networkx graph, directed or not, with or without parallel edges. It is not changed.
        terminals: Vertices; None is all of them. In a directed graph, two mean from first to second,
            and more mean every ordered pair.
        diameter: The longest path allowed; None for no limit.
        length: The edges' lengths, 1 by default. Like the probabilities, it is one value for all, a
            mapping, or the name of an attribute.
        p, q: The probability that an edge works, or that it fails.
        node_p, node_q: The same for vertices, which are perfect unless given a value.
        risks: `Risk`s, each of which takes several edges and vertices down together.
        source: With it, only the paths from it to each terminal count. With a list or a set of sources,
            each terminal must be reached from one that works.
        survivors: Whether failed terminals are excused, so that only those that work must be joined.
        at_least: With it, the network works when this many terminals work and are reached from a source,
            or without `source` lie in one component.
        criterion: A `Criterion` of your own, which says when the network works.
        ring: "float", "exact", "symbolic", a `Ring`, or a type or domain of mpmath, sympy or python-flint.
            By default any symbol gives a sympy expression, else any float gives a float, else the result is
            an exact `gmpy2.mpq`. Those libraries' own numbers keep their type.
        method: "auto", "sweep", "tree", "layers", "factoring", "paths", "closed-form", "complete",
            "clique-tree", "reductions" or "enumeration". All are exact.
        timeout, max_memory: In seconds, and in bytes that the process may grow.
        threads: The cores for one sweep; all by default.
        executor: A `concurrent.futures.Executor` or a Dask client, for work that splits.
        progress: Whether to show a bar; by default, in a terminal or a notebook after a second.

    Raises:
        InputError: The question cannot be answered as it was put.
        LimitError: The time or the memory ran out.
    """
    return _answer(dict(locals()), of_failure=False)


@public
def unreliability(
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
) -> Any:
    """The probability that the network fails. It takes the arguments of `reliability`.

    It is summed directly, so it keeps its digits where 1 - reliability would be 0.

    >>> import networkx as nx
    >>> f"{unreliability(nx.dodecahedral_graph(), [0, 15], q=1e-6):.12e}"
    '2.000006000018e-18'
    """
    return _answer(dict(locals()), of_failure=True)


@public
def plan(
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
) -> planner.Plan:
    """How `reliability` would answer, without solving. Given no probability, it plans for one float.

    >>> import networkx as nx
    >>> plan(nx.complete_graph(40), [0, 1], diameter=5, p=0.5).method
    'complete'
    """
    keywords = dict(locals())
    if all(value is None for value in (p, q, node_p, node_q, risks)):
        keywords["p"] = 0.5
    with Budget.from_keywords(keywords) as budget:
        instance = pose(graph, terminals, keywords, budget).instance(ring, budget)
        return planner.prepare(instance, budget, method)


def _answer(keywords: Keywords, of_failure: bool) -> Any:
    with Budget.from_keywords(keywords) as budget:
        question = pose(keywords["graph"], keywords["terminals"], keywords, budget)
        instance = question.instance(keywords["ring"], budget)
        budget.advice = advice.for_reliability(instance)
        outcome = planner.solve(instance, budget, keywords["method"])
        return (unreliability_of if of_failure else reliability_of)(outcome, instance, budget)


@dataclass(frozen=True, repr=False, eq=False)
class Solution(Tabular):
    """Both probabilities of a network, and the `method` that did most of the work."""

    reliability: Any
    unreliability: Any
    method: str

    def _table(self) -> Table:
        return Table([Column("reliability", digits=12), "unreliability", "method"], [vars(self)])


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
