"""The frontier sweep as a solver. It applies to every instance. Its cost is known once it has an order."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from symrel import costs
from symrel.circuit.effects import Sensitivity
from symrel.circuit.procedure import Procedure
from symrel.folds.diagram import Diagram
from symrel.folds.effects import crossings, differentiate
from symrel.folds.evaluate import evaluate
from symrel.folds.residues import residue_count
from symrel.frontier.build import SweepPlan, build_along, measure_along, plan_sweep
from symrel.frontier.planar import LineSweep, line_sweep
from symrel.model.problem import Instance
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget
from symrel.solvers.solver import Goal, Purpose

CRITERIA = None


def prepare(instance: Instance[T], goal: Goal, budget: Budget) -> Procedure:
    passes = 1 if goal.purpose is Purpose.VALUE else costs.SWEEP_GRADIENT
    plan = plan_sweep(instance.problem, budget, instance.perfect, goal.to_beat / passes)
    seconds = plan.seconds * _slowdown(instance) * passes
    detail = f"the frontier has up to {plan.frontier_size} vertices" if plan.frontier_size else ""
    line = line_sweep(plan, budget) if goal.purpose is Purpose.VALUE and instance.ring.in_doubles else None
    if line is not None and line.seconds < seconds:
        return Sweep(plan, line.seconds, f"{detail}, on a line", line)
    return Sweep(plan, seconds, detail)


def _slowdown(instance: Instance[T]) -> float:
    """The time to build a diagram and evaluate it in the instance's ring, over that of a sweep in floats."""
    ring = instance.ring
    if not ring.has_residues:
        return 1 if ring.in_doubles else costs.SWEEP_IN_OTHER_RINGS
    residues = residue_count(ring, [*instance.edges, *instance.vertices.values(), *instance.risks])
    return min(
        costs.SWEEP_IN_RESIDUES + costs.SWEEP_PER_RESIDUE * residues, costs.SWEEP_IN_SPARSE_POLYNOMIALS
    )


@dataclass(frozen=True)
class Sweep(Procedure):
    """A sweep whose order is chosen. One value in floats needs no stored diagram."""

    plan: SweepPlan
    seconds: float
    detail: str
    line: LineSweep | None = None

    def evaluate(self, instance: Instance[Any], budget: Budget) -> Chance[Any]:
        if instance.ring.in_doubles:
            return (
                self.line.measure(instance, budget)
                if self.line
                else measure_along(self.plan, instance, budget)
            )
        return self.stored(budget).evaluate(instance, budget)

    def differentiate(self, instance: Instance[T], budget: Budget) -> Sensitivity[T]:
        return self.stored(budget).differentiate(instance, budget)

    def crossings(
        self, instance: Instance[T], frequencies: Mapping[int, T], budget: Budget
    ) -> tuple[Chance[T], T]:
        return crossings(build_along(self.plan, budget), instance, frequencies, budget)

    def stored(self, budget: Budget) -> "StoredDiagram":
        diagram = build_along(self.plan, budget)
        return StoredDiagram(diagram, self.seconds, diagram.size)


@dataclass(frozen=True)
class StoredDiagram(Procedure):
    """The decision diagram that a sweep has built."""

    diagram: Diagram
    seconds: float
    nodes: int

    def evaluate(self, instance: Instance[T], budget: Budget) -> Chance[T]:
        return evaluate(self.diagram, instance, budget)

    def differentiate(self, instance: Instance[T], budget: Budget) -> Sensitivity[T]:
        return differentiate(self.diagram, instance, budget)
