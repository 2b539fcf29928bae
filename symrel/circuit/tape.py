"""Reverse-mode differentiation of a solver that works in any ring: its operations are recorded on a tape.

It serves the solvers that have no backward pass of their own. The parts of an *orbit* are interchangeable,
so they share one variable and each gets an equal share of its derivative. Twins thus stay twins.
"""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any, Generic

from symrel.circuit.effects import Effect, Sensitivity
from symrel.kernel.folds.tape import Recorded, erase, run_backward
from symrel.model.problem import Instance
from symrel.rings.arithmetic import Arithmetic
from symrel.rings.ring import Chance, T
from symrel.rings.wide import widened
from symrel.runtime.budget import Budget

Solve = Callable[[Instance[Recorded], Budget], Chance[Recorded]]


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
    """The effects of the parts. `orbits` lists every part once, and the parts of one have one value."""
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
