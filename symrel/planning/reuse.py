"""The leaf of a stored circuit whose method rests on the values, as counting twins does."""

from dataclasses import dataclass, replace
from typing import Any

from symrel import costs
from symrel.circuit.effects import Sensitivity
from symrel.circuit.procedure import Procedure
from symrel.model.problem import Instance
from symrel.planning import methods
from symrel.rings.numeric import FLOAT
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget
from symrel.solvers.solver import Goal, Purpose


@dataclass
class ChosenEachTime(Procedure):
    """It chooses a method for each set of values. Once one can be stored, it keeps that one for good.

    `perfect` are the parts that never fail in any use.
    """

    first: Procedure | None
    perfect: frozenset[int]
    seconds: float
    detail: str = ""
    kept: Procedure | None = None

    def evaluate(self, instance: Instance[T], budget: Budget) -> Chance[T]:
        instance = instance.varying(self.perfect)
        procedure = self._procedure(instance, Purpose.VALUE, budget)
        if instance.ring.in_arrays and self.kept is None:
            return self._at_points(procedure, instance, budget)
        return procedure.evaluate(instance, budget)

    def differentiate(self, instance: Instance[T], budget: Budget) -> Sensitivity[T]:
        instance = instance.varying(self.perfect)
        return self._procedure(instance, Purpose.GRADIENT, budget).differentiate(instance, budget)

    def stored(self, budget: Budget) -> Procedure:
        return (self.first and self.first.stored(budget)) or replace(self, first=None)

    def _procedure(self, instance: Instance[T], purpose: Purpose, budget: Budget) -> Procedure:
        if self.kept is not None:
            return self.kept
        rival = methods.structured(instance, Goal(purpose), budget)
        if rival is not None and rival.seconds < costs.WORTH_STORING:
            return rival.procedure
        procedure = methods.general(instance, Goal(Purpose.REUSE), budget, rival).procedure
        self.kept = procedure.stored(budget)
        return self.kept or procedure

    def _at_points(self, procedure: Procedure, instance: Instance[Any], budget: Budget) -> Chance[Any]:
        """Arrays go through a solver in Python together, or through its compiled form point by point."""
        import numpy as np

        distinct = {id(chance): chance for chance in map(instance.chance, instance.problem.parts())}

        def point(i: int) -> Instance[float]:
            floats = {key: Chance(float(c.works[i]), float(c.fails[i])) for key, c in distinct.items()}
            return Instance.of(instance.problem, FLOAT, lambda part: floats[id(instance.chance(part))])

        size = len(instance.ring.one)
        alone = methods.structured(point(size // 2), Goal(), budget) if size else None
        planning = costs.PLANNING_PER_EDGE * len(instance.edges) / 10
        if alone is None or procedure.seconds < size * (alone.seconds + planning):
            return procedure.evaluate(instance, budget)
        return Chance(*np.array([self.evaluate(point(i), budget) for i in range(size)]).T)
