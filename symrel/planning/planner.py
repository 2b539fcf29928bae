"""From an instance to its circuit: normalise, reduce, and choose a method for each piece that is left.

A method that the caller names runs without the reductions, so that it can check them and the other methods.
"""

import math
import operator
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from symrel import costs
from symrel.circuit.circuit import Circuit, Leaf, Wired
from symrel.circuit.effects import Sensitivity
from symrel.circuit.gates import ALWAYS, Gates
from symrel.circuit.piece import Piece, inputs, whole_piece
from symrel.errors import InputError
from symrel.model.normal_form import simplest_criterion
from symrel.model.problem import Instance
from symrel.planning import advice, methods, splits
from symrel.planning.methods import METHODS, REDUCTIONS, Choice
from symrel.planning.reuse import ChosenEachTime
from symrel.rings.ring import Chance, T, paired_off
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched
from symrel.simplify.certain import without_certain_parts
from symrel.simplify.pieces import simplify
from symrel.solvers.solver import Goal, Purpose

__all__ = ["METHODS", "Plan", "crossings", "differentiate", "execute", "prepare", "solve", "store"]

_MOST_SPLIT_RISKS = 10  # where a structured method applies without them
_MOST_TRIAL_PIVOTS = 2  # where only planning both cases can tell whether a split pays
_SPLIT_GAIN = 2  # forecasts are rough, so a split must promise to be this much faster
_HOPELESS_SECONDS = 3600


@dataclass(frozen=True)
class Plan:
    """How a question would be answered: the `method`, the `reason` for it, what is `removed` beforehand,
    and the expected `seconds`, which are an order of magnitude, or infinite where nothing is known."""

    method: str
    reason: str
    removed: tuple[str, ...]
    seconds: float
    _circuit: Circuit = field(repr=False, compare=False)
    _instance: Instance[Any] = field(repr=False, compare=False)

    def __str__(self) -> str:
        leaves = self._circuit.leaves
        left = f"{sum(len(leaf.piece.edges) for leaf in leaves):,} edges"
        lines = {
            "method": self.method,
            "why": self.reason,
            "removed": ", ".join(self.removed) or "nothing",
            "left": f"{left} in {len(leaves):,} independent pieces" if len(leaves) > 1 else left,
            "expected": self._duration(),
        }
        return "\n".join(f"{name:<10}{text}" for name, text in lines.items())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _duration(self) -> str:
        if self.seconds == math.inf:
            return "unknown"
        if self.seconds > _HOPELESS_SECONDS:
            return f"hours or more. {advice.for_reliability(self._instance)}".removesuffix(". ")
        return "under 0.01 s" if self.seconds < 0.01 else f"about {float(f'{self.seconds:.1g}'):g} s"


def solve(instance: Instance[T], budget: Budget, method: str = "auto") -> Chance[T]:
    """The reliability and the unreliability, by the method named or else the fastest."""
    return _circuit(instance, Goal(), budget, method).evaluate(instance, budget)


def differentiate(instance: Instance[T], budget: Budget, method: str = "auto") -> Sensitivity[T]:
    """The same, with the effect of every part, also of one that never fails."""
    certain, copy = instance.ring.certain, Chance(*instance.ring.certain)
    edges = [copy if chance is certain else chance for chance in instance.edges]
    instance = replace(instance, edges=edges, provisional=True)
    return _circuit(instance, Goal(Purpose.GRADIENT), budget, method).differentiate(instance, budget)


def crossings(
    instance: Instance[T], frequencies: Mapping[int, T], budget: Budget, method: str = "auto"
) -> tuple[Chance[T], T]:
    """The chance, and how often the network fails. Only the parts with a failure frequency can fail.

    If no repair fails the network, that is Σ Birnbaum × frequency. Otherwise no reduction keeps it.
    """
    ring = instance.ring
    if simplest_criterion(instance.problem, frequencies).is_monotone:
        outcome, effects = differentiate(instance, budget, method)
        terms = [
            effects[part].birnbaum * frequency
            for part, frequency in watched(frequencies.items(), budget.check)
            if part in effects
        ]
        return outcome, paired_off(operator.add, [ring.zero, *terms], budget.check)
    instance = instance.varying(set(instance.problem.parts()).difference(frequencies))
    choice = methods.named("sweep" if method == "auto" else method, instance, Purpose.VALUE, budget)
    outcome, total = choice.procedure.crossings(instance, frequencies, budget)
    return ring.settled(outcome), total


def store(example: Instance[T], budget: Budget) -> Circuit:
    """A circuit for any values of the example's problem, with its diagrams built.

    Only the parts whose chance is the object `ring.certain` are taken to be perfect for good.
    """
    return _circuit(replace(example, provisional=True), Goal(Purpose.REUSE), budget).stored(budget)


def prepare(instance: Instance[T], budget: Budget, method: str = "auto") -> Plan:
    """The plan for one value of an instance. It solves nothing that needs a search."""
    circuit = _circuit(instance, Goal(), budget, method)
    seconds = costs.CALL_START + costs.CALL_PER_EDGE * len(instance.edges) + circuit.seconds
    return Plan(*_main_method(circuit), circuit.notes, seconds, circuit, instance)


def execute(plan: Plan, budget: Budget) -> Chance[Any]:
    """The answer that a plan was prepared for."""
    return plan._circuit.evaluate(plan._instance, budget)


def _circuit(instance: Instance[T], goal: Goal, budget: Budget, method: str = "auto") -> Circuit:
    values = Gates(instance.ring, inputs(instance), budget.check).values
    piece = whole_piece(instance, check=budget.check)

    def unreduced(piece: Piece, whole: Instance[T], choice: Choice) -> Circuit:
        return Circuit((), ALWAYS, [_leaf(piece, whole, choice, goal)], (), Wired(instance, values, [whole]))

    if method not in ("auto", REDUCTIONS) or (method == "auto" and instance.ring.may_not_fit):
        whole = piece.instance(values, instance)
        choice = methods.named("sweep" if method == "auto" else method, whole, goal.purpose, budget)
        if method == "auto":
            choice = choice._replace(reason="with this many symbols, only it can judge the size beforehand")
        return unreduced(piece, whole, choice)

    # Reductions can hide a structure, such as equal values or unit lengths, so the whole is asked first.
    tidy = without_certain_parts(piece, Counter())
    whole = tidy.instance(values, instance)
    rival = methods.structured(whole, goal, budget) if method == "auto" else None
    if rival is not None:
        if methods.is_quick(rival, whole, goal):
            return unreduced(tidy, whole, rival)
        goal = goal.within(methods.weight(rival, goal))
    found = simplify(instance, budget, piece)
    if method == REDUCTIONS and found.pieces:
        left = sum(len(piece.edges) for piece in found.pieces)
        raise InputError(f"The method {REDUCTIONS!r} does not apply: they leave {left:,} edges to search.")
    leaves = [
        _leaf(wired, one, _choose(one, goal, budget), goal)
        for wired, one in zip(found.wired_pieces, found.pieces, strict=True)
    ]
    planned = Wired(instance, found.gates.values, found.pieces)
    circuit = Circuit(found.gates.gates, found.factor_wire, leaves, found.notes, planned)
    if rival is not None and methods.weight(rival, goal) <= circuit.seconds:
        return unreduced(tidy, whole, rival)
    return circuit


def _main_method(circuit: Circuit) -> tuple[str, str]:
    """The method of the costliest leaf, and the reason for it."""
    if not circuit.leaves:
        return REDUCTIONS, "the reductions answer it, so nothing is searched"
    leaf = max(circuit.leaves, key=lambda leaf: leaf.procedure.seconds)
    return leaf.method, "; ".join(filter(None, (leaf.reason, leaf.procedure.detail)))


def _leaf(piece: Piece, instance: Instance[T], choice: Choice, goal: Goal) -> Leaf:
    procedure = choice.procedure
    if goal.purpose is Purpose.REUSE:
        procedure = ChosenEachTime(procedure, instance.perfect, procedure.seconds, procedure.detail)
    return Leaf(piece, choice.method, choice.reason, procedure)


def _choose(instance: Instance[T], goal: Goal, budget: Budget) -> Choice:
    """The method for one piece that the reductions have left."""
    rival = methods.structured(instance, goal, budget)
    if rival is not None and methods.is_quick(rival, instance, goal):
        return rival
    problem, planning = instance.problem, costs.PLANNING_PER_EDGE * len(instance.edges)
    risks = [problem.risk_part(risk) for risk in range(len(problem.risks))]
    if 0 < len(risks) <= _MOST_SPLIT_RISKS:
        riskless = replace(instance, problem=replace(problem, risks=()), risks=())
        if (quick := methods.structured(riskless, goal, budget)) is not None:
            expected = 2 ** len(risks) * (methods.weight(quick, goal) + planning)
            best = methods.general(instance, goal.within(expected), budget, rival)
            return best if best.seconds <= expected else _split(instance, risks[0], best, goal, budget)
    best = methods.general(instance, goal, budget, rival)
    if costs.WORTH_SPLITTING * planning < best.seconds:
        pivots = risks + splits.hubs(problem, _MOST_TRIAL_PIVOTS)
        if 0 < len(pivots) <= _MOST_TRIAL_PIVOTS:
            return _split(instance, pivots[0], best, goal, budget)
    return best


def _split(instance: Instance[T], pivot: int, rival: Choice, goal: Goal, budget: Budget) -> Choice:
    """A split on the pivot, or the rival unless the split is clearly faster."""
    allowed = rival.seconds / _SPLIT_GAIN
    goal = goal.within(allowed)
    if_works = _circuit(splits.given(instance, pivot, True), goal, budget)
    if if_works.seconds >= allowed:
        return rival
    if_fails = _circuit(splits.given(instance, pivot, False), goal, budget)
    if (seconds := if_works.seconds + if_fails.seconds) >= allowed:
        return rival
    method, _ = _main_method(max(if_works, if_fails, key=lambda case: case.seconds))
    kind = "risk" if pivot >= instance.problem.risk_part(0) else "hub"
    reason = (
        f"it applies once the plan has split on a {kind}, and is expected to be faster than {rival.method}"
    )
    return Choice(method, reason, splits.Split(pivot, if_works, if_fails, solve, seconds))
