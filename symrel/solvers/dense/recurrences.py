"""Which recurrence over subsets answers a network soonest, and the procedure that runs it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from symrel.circuit.effects import Sensitivity
from symrel.circuit.procedure import Procedure, differentiate_on_tape, shares_derivatives
from symrel.model.problem import Instance
from symrel.rings.ring import Chance, T, impossible
from symrel.runtime.budget import Budget
from symrel.solvers.dense import breadth, components
from symrel.solvers.dense.twins import Classes, classify, orbits
from symrel.solvers.solver import Goal, Purpose

Run = Callable[[Classes[Any], Budget], Chance[Any]]
_ONE_VALUE = Goal()


class Recurrence(NamedTuple):
    """A recurrence for the chance that the source reaches every terminal, and its expected time."""

    seconds: float
    run: Run


def quickest(classes: Classes[T], goal: Goal = _ONE_VALUE) -> Recurrence:
    """Breadth-first layers, or the sum over components where that applies and is quicker."""
    if classes.diameter == 0:
        return Recurrence(0, lambda classes, _: impossible(classes.ring))
    # Two hops to a lone target are one formula, not worth the kernel's tables.
    is_formula = classes.diameter in (1, 2) and classes.target is not None
    if classes.ring.in_doubles and goal.purpose is not Purpose.GRADIENT and not is_formula:
        search = Recurrence(breadth.compiled_seconds(classes), breadth.compiled_search)
        sums = Recurrence(components.compiled_seconds(classes), components.compiled_sum)
    else:
        operation = goal.operation_seconds(classes.ring, classes.uses())
        search = Recurrence(operation * breadth.operations(classes), breadth.search)
        sums = Recurrence(operation * components.operations(classes), components.sum_components)
    sums_apply = classes.diameter is None and not classes.directed
    return sums if sums_apply and sums.seconds < search.seconds else search


def gradient_refusal(instance: Instance[T], goal: Goal) -> str | None:
    """Why a recurrence over twins cannot be differentiated in the instance's ring."""
    if goal.purpose is Purpose.GRADIENT and not shares_derivatives(instance.ring):
        return "it shares a derivative among twins, and the ring may not divide by their number"
    return None


@dataclass(frozen=True)
class OverClasses(Procedure):
    """A recurrence over the classes of twins. With `any_source`, all terminals are twins."""

    classes: Classes[Any]
    run: Run
    seconds: float
    any_source: bool = False

    def evaluate(self, instance: Instance[T], budget: Budget) -> Chance[T]:
        return instance.ring.series(self.classes.terminals_work, self.run(self.classes, budget))

    def differentiate(self, instance: Instance[T], budget: Budget) -> Sensitivity[T]:
        class_of = self.classes.class_of
        if self.any_source:
            class_of = {v: min(i, self.classes.source - 1) for v, i in class_of.items()}
        return differentiate_on_tape(self._solve_anew, instance, orbits(instance, class_of), budget)

    def _solve_anew(self, instance: Instance[T], budget: Budget) -> Chance[T]:
        classes = classify(instance, instance.problem.vertex_count + 1, budget.check)
        assert classes is not None
        run = self.run if self.any_source else quickest(classes).run
        return instance.ring.series(classes.terminals_work, run(classes, budget))
