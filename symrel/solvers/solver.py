"""The one protocol of all solvers. A solver is a module, listed in `symrel.planning.methods`."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple, Protocol

from symrel import costs
from symrel.circuit.procedure import Procedure
from symrel.model.criteria import Criterion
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


class Solver(Protocol):
    """One exact method.

    It gets an instance in `normal_form`, which may have loops, parallel edges, no edges, or fewer than two
    terminals. It learns which parts never fail from `instance.perfect`, and not from their values.
    """

    @property
    def CRITERIA(self) -> frozenset[Criterion] | None:
        """The criteria of success that it has heard of. The planner asks it about no other.

        None says that it knows them only through the members of `Criterion`, and so may be asked about any.
        """

    def prepare(self, instance: Instance[T], goal: Goal, budget: Budget) -> Procedure | str:
        """Its procedure, or else why it declines, in words that follow "does not apply: "."""


SLOWER = "another method is expected to be faster"


@dataclass(frozen=True)
class Direct(Procedure):
    """The procedure of a solver that is one function, with nothing to prepare."""

    solve: Callable[[Instance[Any], Budget], Chance[Any]]
    seconds: float = math.inf

    def evaluate(self, instance: Instance[T], budget: Budget) -> Chance[T]:
        return self.solve(instance, budget)
