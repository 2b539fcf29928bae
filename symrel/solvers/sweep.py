"""The frontier sweep as a solver. It applies to every instance. Its cost is known once it has an order."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from symrel import costs
from symrel.circuit.procedure import Procedure
from symrel.folds.diagram import Diagram
from symrel.folds.effects import crossings
from symrel.folds.residues import residue_count
from symrel.frontier.build import build_along, measure_along, plan_sweep
from symrel.frontier.planar import line_sweep
from symrel.model.problem import Instance
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget
from symrel.solvers.solver import Folded, Goal, Purpose


def prepare(instance: Instance[T], goal: Goal, budget: Budget) -> Procedure:
    passes = 1 if goal.purpose is Purpose.VALUE else costs.SWEEP_GRADIENT
    plan = plan_sweep(instance.problem, budget, instance.perfect, goal.to_beat / passes)
    seconds = plan.seconds * _slowdown(instance) * passes
    detail = f"the frontier has up to {plan.frontier_size} vertices" if plan.frontier_size else ""
    sweep = Sweep(partial(build_along, plan), seconds, detail, measure=partial(measure_along, plan))
    line = line_sweep(plan, budget) if goal.purpose is Purpose.VALUE and instance.ring.in_doubles else None
    if line is not None and line.seconds < seconds:
        return replace(sweep, seconds=line.seconds, detail=f"{detail}, on a line", measure=line.measure)
    return sweep


def _slowdown(instance: Instance[T]) -> float:
    """The time to build a diagram and evaluate it in the instance's ring, over that of a sweep in floats."""
    ring = instance.ring
    if not ring.has_residues:
        return 1 if ring.in_doubles else costs.SWEEP_IN_OTHER_RINGS
    residues = residue_count(ring, [*instance.edges, *instance.vertices.values(), *instance.risks])
    return min(
        costs.SWEEP_IN_RESIDUES + costs.SWEEP_PER_RESIDUE * residues, costs.SWEEP_IN_SPARSE_POLYNOMIALS
    )


@dataclass(frozen=True, kw_only=True)
class Sweep(Folded):
    """A sweep whose order is chosen. It can `measure` one value in floats without storing a diagram."""

    measure: Callable[[Instance[float], Budget], Chance[float]]

    def evaluate(self, instance: Instance[Any], budget: Budget) -> Chance[Any]:
        return (self.measure if instance.ring.in_doubles else super().evaluate)(instance, budget)

    def crossings(
        self, instance: Instance[T], frequencies: Mapping[int, T], budget: Budget
    ) -> tuple[Chance[T], T]:
        diagram = self.structure(budget)
        assert isinstance(diagram, Diagram)
        return crossings(diagram, instance, frequencies, budget)
