"""What a solver puts at a leaf of the circuit, and a backward pass for the solvers that have none."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any, Generic

from symrel.circuit.effects import Effect, Sensitivity
from symrel.errors import InputError
from symrel.kernel.folds.tape import Recorded, erase, run_backward
from symrel.model.problem import Instance
from symrel.rings.numeric import widened
from symrel.rings.ring import Arithmetic, Chance, T
from symrel.runtime.budget import Budget

Solve = Callable[[Instance[Recorded], Budget], Chance[Recorded]]


class Procedure(ABC):
    """A solver's way to answer one instance, with whatever it worked out in choosing that way.

    It is given only the instance that it was prepared for, unless it came from `stored`.
    """

    seconds: float  # expected, for the purpose that it was prepared for
    detail = ""  # a clause on what decides the cost, for `plan`
    nodes = 0  # of the diagram that it has stored

    @abstractmethod
    def evaluate(self, instance: Instance[T], budget: Budget) -> Chance[T]:
        """The reliability and the unreliability."""

    def differentiate(self, instance: Instance[T], budget: Budget) -> Sensitivity[T]:
        """The effect of every part. The default serves any `evaluate` that keeps no values of its own."""
        return differentiate_on_tape(self.evaluate, instance, [[p] for p in instance.problem.parts()], budget)

    def crossings(
        self, instance: Instance[T], frequencies: Mapping[int, T], budget: Budget
    ) -> tuple[Chance[T], T]:
        """The chance, and how often a failure or a repair fails a network that is not monotone."""
        raise InputError("A repair can fail this network, and only the sweep counts such outages.")

    def stored(self, budget: Budget) -> "Procedure | None":
        """Do now the work that no probability affects, such as building a diagram.

        The result pickles, and takes the same problem with any values in any ring, provided that the parts
        that were perfect stay so. None means that this procedure rests on the values.
        """
        return None


class _Tape(Arithmetic[Recorded], Generic[T]):
    """The ring of recorded values."""

    def __init__(self, ring: Arithmetic[T]) -> None:
        self.ring = ring
        self.steps: list[Recorded] = []
        self.zero, self.one = self.variable(ring.zero), self.variable(ring.one)

    def variable(self, value: T) -> Recorded:
        return Recorded(value, self.steps)

    def convert(self, value: object, /) -> Recorded:
        return self.variable(self.ring.convert(value))

    def slope(self, variable: Recorded) -> Any:
        return self.ring.zero if variable.slope is None else variable.slope

    def close(self) -> None:
        erase(self.steps)


def shares_derivatives(ring: Arithmetic[T]) -> bool:
    """Whether the ring can divide by the size of any orbit. A ring of residues cannot."""
    return ring.comparable


def differentiate_on_tape(
    solve: Solve, instance: Instance[T], orbits: Sequence[Sequence[int]], budget: Budget
) -> Sensitivity[T]:
    """The effects of the parts. `orbits` lists every part once, and the parts of one have one value.

    The solver's operations are recorded on a tape, and differentiated in reverse mode. The parts of an orbit
    are interchangeable, so they share one variable and each gets an equal share of its derivative.
    """
    with widened(instance.ring) as wide, closing(_Tape(wide.ring)) as tape:
        variables = [Chance(*map(tape.variable, wide.chance(instance.chance(o[0])))) for o in orbits]
        by_part = {part: one for orbit, one in zip(orbits, variables, strict=True) for part in orbit}
        taped = Instance.of(instance.problem, tape, by_part.__getitem__)
        works, fails = solve(replace(taped, provisional=instance.provisional), budget)
        run_backward(fails, wide.ring.zero, wide.ring.one, budget.check)
        effects: dict[int, Effect[T]] = {}
        for orbit, (p, q) in zip(orbits, variables, strict=True):
            budget.check()
            birnbaum = tape.slope(q) - tape.slope(p)
            if len(orbit) > 1:
                birnbaum = birnbaum * wide.ring.invert(wide.ring.convert(len(orbit)))
            effect = Effect(wide.narrowed(birnbaum), wide.narrowed(fails.value - q.value * birnbaum))
            effects |= dict.fromkeys(orbit, effect)
        return Sensitivity(Chance(wide.narrowed(works.value), wide.narrowed(fails.value)), effects)
