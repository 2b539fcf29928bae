"""What the planner asks of a solver, and the procedures that several solvers share.

A solver is a function, listed in `symrel.planning.methods`. It gets an instance in `normal_form`, which may
have loops, parallel edges, no edges, or fewer than two terminals. It learns which parts never fail from
`instance.perfect`, and not from their values. It returns its procedure, or else why it declines, in words
that follow "does not apply: ".
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

from symrel import costs
from symrel.circuit.effects import Sensitivity
from symrel.circuit.procedure import Procedure
from symrel.folds.diagram import Diagram
from symrel.folds.effects import differentiate
from symrel.folds.evaluate import evaluate
from symrel.folds.structure import Reversible
from symrel.model.problem import Instance
from symrel.rings.ring import Arithmetic, Chance, T, Uses
from symrel.runtime.budget import Budget


class Purpose(Enum):
    """What will be done with a plan."""

    VALUE = auto()  # it is evaluated once
    GRADIENT = auto()  # it is differentiated once
    REUSE = auto()  # it is stored, and then evaluated or differentiated at other values


class Goal(NamedTuple):
    """What the planner wants of a solver."""

    purpose: Purpose = Purpose.VALUE
    to_beat: float = math.inf  # the seconds of the best rival, which cap what preparing may spend
    named: bool = False  # the user asked for this method, so it may not decline for being slow

    def within(self, seconds: float) -> "Goal":
        """The goal once a rival is known to take these seconds."""
        return self._replace(to_beat=min(self.to_beat, seconds))

    def operation_seconds(self, ring: Arithmetic[T], uses: Uses) -> float:
        """The time of one sum or product in Python. For a gradient it is taped, and run backward too."""
        seconds = ring.operation_seconds(uses)
        return costs.TAPED_OPERATION + 3 * seconds if self.purpose is Purpose.GRADIENT else seconds


Solver = Callable[[Instance[Any], Goal, Budget], Procedure | str]

SLOWER = "another method is expected to be faster"


@dataclass(frozen=True)
class Direct(Procedure):
    """The procedure of a solver that is one function, with nothing to prepare."""

    solve: Callable[[Instance[Any], Budget], Chance[Any]]
    seconds: float = math.inf

    def evaluate(self, instance: Instance[T], budget: Budget) -> Chance[T]:
        return self.solve(instance, budget)


@dataclass(frozen=True)
class Folded(Procedure):
    """The procedure that folds a diagram or a tree. It holds that structure, or the function to build it."""

    plan: Reversible | Callable[[Budget], Reversible]
    seconds: float
    detail: str = ""
    nodes: int = 0

    def structure(self, budget: Budget) -> Reversible:
        return self.plan if isinstance(self.plan, Reversible) else self.plan(budget)

    def evaluate(self, instance: Instance[T], budget: Budget) -> Chance[T]:
        return evaluate(self.structure(budget), instance, budget)

    def differentiate(self, instance: Instance[T], budget: Budget) -> Sensitivity[T]:
        return differentiate(self.structure(budget), instance, budget)

    def stored(self, budget: Budget) -> "Folded":
        built = self.structure(budget)
        return Folded(built, self.seconds, self.detail, built.size if isinstance(built, Diagram) else 0)
