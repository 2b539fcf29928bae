"""How much each edge, vertex and risk matters to the network."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping

from symrel.analysis.measures import Importance, Measures, Parts
from symrel.circuit.effects import Effect, Sensitivity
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
from symrel.model.pose import Question, pose
from symrel.model.problem import Instance
from symrel.planning import advice, planner
from symrel.planning.underflow import reliability_of, unreliability_of
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget


@public
def importance(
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
) -> Importance:
    """Birnbaum's measure, criticality, and risk achievement and reduction worth, for every part at once.

    The Birnbaum value of a part is R with the part working less R with it failed; `Measures` defines the
    others. All come from one forward and one backward pass over the plan.

    >>> import networkx as nx
    >>> result = importance(nx.MultiGraph(["sm", "mt", "mt"]), ["s", "t"], p=0.9, ring="exact")
    >>> result.edges["s", "m"]
    Measures(birnbaum=mpq(99,100), criticality=mpq(99,109), raw=mpq(1000,109), rrw=mpq(109,10))

    Birnbaum, On the importance of different components in a multicomponent system, 1969.
    """
    keywords = dict(locals())
    with Budget.from_keywords(keywords) as budget:
        question = pose(graph, terminals, keywords, budget)
        instance = question.instance(ring, budget)
        budget.advice = advice.for_importance(instance)
        found = planner.differentiate(instance, budget, method)
        return importance_from(found, question, instance, budget)


def importance_from(
    found: Sensitivity[T], question: Question, instance: Instance[T], budget: Budget
) -> Importance:
    """The table of the effects that a backward pass has found."""
    results: dict[int, T] = {}  # interchangeable parts share their elements, which may be long

    def result(element: T) -> T:
        if id(element) not in results:
            budget.check()
            results[id(element)] = instance.ring.result(element, budget.check)
        return results[id(element)]

    outcome = Chance(*(read(found.outcome, instance, budget) for read in (reliability_of, unreliability_of)))
    effects = {part: Effect(*map(result, effect)) for part, effect in found.effects.items()}
    zero = result(instance.ring.zero)
    return tabulated(question, outcome, effects, lambda part: result(instance.chance(part).fails), zero)


def tabulated(
    question: Question,
    outcome: Chance[T],
    effects: Mapping[int, Effect[T]],
    fails: Callable[[int], T],
    zero: T,
) -> Importance:
    """The effects under the caller's names. A part without one does not matter."""
    problem, labels = question.problem, question.labels
    no_effect = Effect(zero, outcome.fails)

    def measures(part: int) -> Measures:
        birnbaum, if_working = effects.get(part, no_effect)
        return Measures(birnbaum, fails(part), if_working, outcome.fails)

    edges: dict[Hashable, Measures] = {edge: measures(i) for i, edge in enumerate(labels.edges)}
    nodes = {labels.vertices[v]: measures(problem.vertex_part(v)) for v in sorted(problem.failing)}
    risks = {name: measures(problem.risk_part(i)) for i, name in enumerate(question.risk_names)}
    return Importance(
        *outcome, Parts("edge", edges, labels), Parts("node", nodes, labels), Parts("risk", risks, labels)
    )
