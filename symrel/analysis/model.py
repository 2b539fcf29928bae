"""A network compiled once, and evaluated at many probabilities."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from symrel.analysis.arrays import Points, has_arrays
from symrel.analysis.counting import count_with, failing_parts
from symrel.analysis.importance import importance_from, tabulated
from symrel.analysis.measures import Importance
from symrel.analysis.parts import probabilities_by_part
from symrel.analysis.polynomials.polynomial import Polynomial
from symrel.analysis.scenarios import Scenarios, with_series_as_arrays
from symrel.circuit.circuit import Circuit
from symrel.errors import InputError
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
from symrel.model.pose import PERFECT, Probabilities, Question, pose
from symrel.model.problem import Instance, Problem
from symrel.planning import planner
from symrel.planning.underflow import reliability_of, unreliability_of
from symrel.rings.numeric import FLOAT
from symrel.rings.ring import Chance
from symrel.runtime.budget import Budget

_NOTHING_GIVEN = Probabilities(None, {}, ())


class _Stored(NamedTuple):
    problem: Problem
    edges_fail: bool  # a diagram for perfect edges is far smaller
    circuit: Circuit


class Model:
    """A network's plan with its decision diagrams built, which `symrel.compile` returns.

    The methods take `p` or `q`, `node_p` or `node_q`, `risks`, `ring` and the limits, as `reliability` does.
    A keyword that is left out keeps the value given to `compile`. Any float may be a numpy array: the arrays
    broadcast together, and the result has their shape. A DataFrame whose columns name edges or vertices has
    a scenario in each row, and gives an array with a value for each; other parts keep their defaults.
    Parts that fail, or risks, that are new to the model cost one more build, which it keeps.

    A model pickles, to travel to workers. That is no format for storage.
    """

    def __init__(self, question: Question, ring: RingChoice, budget: Budget) -> None:
        self._question, self._ring = question, ring
        self._stored: list[_Stored] = []
        given = question.probabilities
        self._covering(question.problem, given is None or given.edges is not None, given, budget)

    @public
    def reliability(
        self,
        *,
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
    ) -> Any:
        """The probability that the network works."""
        return self._probability(dict(locals()), reliability_of)

    @public
    def unreliability(
        self,
        *,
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
    ) -> Any:
        """The probability that the network fails, summed directly."""
        return self._probability(dict(locals()), unreliability_of)

    @public
    def importance(
        self,
        *,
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
    ) -> Importance:
        """The importance of every part, as `symrel.importance` gives it."""
        keywords = dict(locals())
        ring = self._ring if ring is None else ring
        with Budget.from_keywords(keywords) as budget:
            scenarios = Scenarios.among(keywords)
            question, circuit = self._asked(keywords, ring, scenarios, budget, every_edge=True)
            if has_arrays(question.probabilities or (), ring):
                points = Points.of(question, budget)
                outcome, effects = points.sensitivity(circuit, budget)
                return tabulated(question, outcome, effects, points.fails, 0 * outcome.fails)
            instance = question.instance(ring, budget)
            differentiate = planner.differentiate if instance.ring.may_not_fit else circuit.differentiate
            return importance_from(differentiate(instance, budget), question, instance, budget)

    @public
    def polynomial(
        self,
        *,
        failing: str = "edges",
        timeout: float | None = None,
        max_memory: float | None = None,
        threads: int | None = None,
        executor: Workers = None,
        progress: bool | None = None,
    ) -> Polynomial:
        """The polynomial, as `symrel.polynomial` gives it: risks, and parts of the other kind, never fail."""
        with Budget.from_keywords(dict(locals())) as budget:
            problem = self._question.problem
            parts = failing_parts(problem, failing)
            if failing == "nodes":
                problem = replace(problem, failing=frozenset(range(problem.vertex_count)))
            problem, _, circuit = self._covering(problem, failing == "edges", None, budget)
            counts = count_with(lambda instance: circuit.evaluate(instance, budget), problem, [parts], budget)
            return Polynomial(tuple(counts), failing)

    def __repr__(self) -> str:
        problem, _, circuit = self._stored[0]
        nodes = sum(leaf.procedure.nodes for leaf in circuit.leaves)
        size = f"{len(circuit.gates):,} gates and {nodes:,} diagram nodes"
        return f"<Model of {len(problem.edges)} edges, in {size}>"

    def _probability(self, keywords: Keywords, result_of: Callable[..., object]) -> object:
        ring = self._ring if keywords["ring"] is None else keywords["ring"]

        def value(scenarios: Scenarios | None) -> object:
            question, circuit = self._asked(keywords, ring, scenarios, budget)
            if has_arrays(question.probabilities or (), ring):
                points = Points.of(question, budget)
                return points.result(points.outcome(circuit, budget), result_of, budget)
            instance = question.instance(ring, budget)
            evaluate = planner.solve if instance.ring.may_not_fit else circuit.evaluate
            return result_of(evaluate(instance, budget), instance, budget)

        with Budget.from_keywords(keywords) as budget:
            scenarios = Scenarios.among(keywords)
            if scenarios is None or scenarios.are_floats(ring):
                return value(scenarios)
            import numpy as np

            return np.fromiter(map(value, scenarios), object, len(scenarios))

    def _asked(
        self,
        keywords: Keywords,
        ring: RingChoice,
        scenarios: Scenarios | None,
        budget: Budget,
        every_edge: bool = False,
    ) -> tuple[Question, Circuit]:
        """The question with these keywords in place of the defaults, and a circuit for it."""
        default, frames = self._question, () if scenarios is None else scenarios.frames
        stated = {name: value for name, value in keywords.items() if value is not None and name not in frames}
        stated = with_series_as_arrays(stated, default.labels)
        posed = pose(default.labels, (), {**stated, "ring": ring}, budget)

        def holder(*names: str) -> Question:
            return default if stated.keys().isdisjoint(names) else posed

        def given(*names: str) -> Probabilities:
            return holder(*names).probabilities or _NOTHING_GIVEN

        found = (posed.probabilities or default.probabilities) and replace(
            given("p", "q"), vertices=given("node_p", "node_q").vertices, risks=given("risks").risks
        )
        if scenarios is not None:
            found = scenarios.over(found, default.labels)
        edges, vertices = (found.edges, found.vertices) if found else (None, {})
        asked = replace(default.problem, failing=frozenset(vertices), risks=holder("risks").problem.risks)
        problem, _, circuit = self._covering(asked, every_edge or edges is not None, found, budget)
        found = found and replace(found, vertices={v: vertices.get(v, PERFECT) for v in problem.failing})
        return replace(holder("risks"), problem=problem, probabilities=found), circuit

    def _covering(
        self, asked: Problem, edges_fail: bool, given: Probabilities | None, budget: Budget
    ) -> _Stored:
        """A circuit with the same risks, in which at least these parts can fail."""
        for stored in self._stored:
            covers = stored.problem.failing >= asked.failing and stored.edges_fail >= edges_fail
            if covers and stored.problem.risks == asked.risks:
                return stored
        values = probabilities_by_part(asked, given or _NOTHING_GIVEN)
        failing = asked.parts()[0 if edges_fail else len(asked.edges) :]
        circuit = stored_circuit(asked, {part: id(values.get(part)) for part in failing}, budget)
        self._stored.append(stored := _Stored(asked, edges_fail, circuit))
        return stored


@public
def compile(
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
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Model:
    """Plan a network and build its decision diagrams once, as a `Model` to evaluate at any probabilities.

    Probabilities are optional here, and serve as the model's defaults.

    >>> import networkx as nx, numpy as np
    >>> model = compile(nx.cycle_graph(4), [0, 2])
    >>> model.reliability(p=np.array([0.5, 0.9]))
    array([0.4375, 0.9639])
    """
    keywords = dict(locals())
    if Scenarios.among(keywords) is not None:
        raise InputError(
            "Scenarios are no defaults. Give the DataFrame to the model: model.reliability(p=frame)."
        )
    with Budget.from_keywords(keywords) as budget:
        return Model(pose(graph, terminals, keywords, budget), ring, budget)


def stored_circuit(problem: Problem, kinds: Mapping[int, Hashable], budget: Budget) -> Circuit:
    """A circuit in which only the parts with a kind can fail.

    It is planned with floats that are equal within each kind, since equal values can decide the method.
    """
    examples = {
        kind: Chance(1 - 1 / i, 1 / i) for i, kind in enumerate(dict.fromkeys(kinds.values()), start=10)
    }
    example = Instance.of(
        problem, FLOAT, lambda part: examples[kinds[part]] if part in kinds else FLOAT.certain
    )
    return planner.store(example, budget)
