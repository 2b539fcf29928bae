"""A split on one part: R = p R(the part works) + q R(the part fails), with a circuit for each case.

A few risks, or a hub that can fail, may be all that keeps a quick method from applying.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from symrel.circuit.circuit import Circuit
from symrel.circuit.effects import Effect, Sensitivity
from symrel.circuit.procedure import Procedure
from symrel.model.problem import Instance, Problem
from symrel.rings.numeric import widened
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget

_LEAST_HUB_DEGREE = 8
_HUB_LEAD = 1.25
_CLEAR_DIFFERENCE = 1e-2  # a difference of this share of its terms has lost at most two digits


def hubs(problem: Problem, most: int) -> list[int]:
    """Up to `most` failing vertices whose degrees are high, and stand out from the others', as parts."""
    if not problem.failing:
        return []
    ends = Counter(end for u, v, _ in problem.edges for end in (u, v) if end in problem.failing)
    ranked = [*ends.most_common(most + 1), (0, 0)]
    for count, ((_, degree), (_, next_degree)) in enumerate(pairwise(ranked[: most + 1]), 1):
        if degree >= max(_LEAST_HUB_DEGREE, _HUB_LEAD * next_degree):
            return [problem.vertex_part(vertex) for vertex, _ in ranked[:count]]
    return []


def given(instance: Instance[T], pivot: int, works: bool) -> Instance[T]:
    """The instance in which one part surely works, or surely fails."""
    fate = instance.ring.certain if works else instance.ring.impossible
    return instance.with_chances(lambda part: fate if part == pivot else instance.chance(part))


@dataclass(frozen=True)
class Split(Procedure):
    """`solve` plans and evaluates any instance afresh."""

    pivot: int
    if_works: Circuit
    if_fails: Circuit
    solve: Callable[[Instance[Any], Budget], Chance[Any]]
    seconds: float
    detail: str = ""
    nodes: int = 0

    def evaluate(self, instance: Instance[T], budget: Budget) -> Chance[T]:
        up = self.if_works.evaluate(given(instance, self.pivot, True), budget)
        down = self.if_fails.evaluate(given(instance, self.pivot, False), budget)
        return Chance(*_mixed(instance.chance(self.pivot), up, down))

    def differentiate(self, instance: Instance[Any], budget: Budget) -> Sensitivity[Any]:
        chance, zero = instance.chance(self.pivot), instance.ring.zero
        up = self.if_works.differentiate(given(instance, self.pivot, True), budget)
        down = self.if_fails.differentiate(given(instance, self.pivot, False), budget)
        effects = {}
        for part in up.effects.keys() | down.effects.keys():
            budget.check()
            cases = (case.effects.get(part, Effect(zero, case.outcome.fails)) for case in (up, down))
            effects[part] = Effect(*_mixed(chance, *cases))
        birnbaum = down.outcome.fails - up.outcome.fails
        if instance.ring.in_doubles and abs(birnbaum) <= _CLEAR_DIFFERENCE * up.outcome.fails:
            birnbaum = self._small_difference(instance, budget)
        effects[self.pivot] = Effect(birnbaum, up.outcome.fails)
        return Sensitivity(Chance(*_mixed(chance, up.outcome, down.outcome)), effects)

    def stored(self, budget: Budget) -> "Split":
        if_works, if_fails = self.if_works.stored(budget), self.if_fails.stored(budget)
        nodes = sum(leaf.procedure.nodes for leaf in (*if_works.leaves, *if_fails.leaves))
        return replace(self, if_works=if_works, if_fails=if_fails, nodes=nodes)

    def _small_difference(self, instance: Instance[T], budget: Budget) -> T:
        with widened(instance.ring) as wide:
            precise = instance.with_chances(lambda part: wide.chance(instance.chance(part)))
            precise = replace(precise, ring=wide.ring, provisional=False)
            up, down = (self.solve(given(precise, self.pivot, works), budget) for works in (True, False))
            difference: T = wide.narrowed(down.fails - up.fails)
            return difference


def _mixed(chance: Chance[T], up: Iterable[T], down: Iterable[T]) -> list[T]:
    return [chance.works * x + chance.fails * y for x, y in zip(up, down, strict=True)]
