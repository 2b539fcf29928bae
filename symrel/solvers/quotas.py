"""The tree for a criterion that asks for k of the T terminals. It folds the distribution of the loss.

With sources, the network works when at most T − k terminals are lost, so both answers are sums of that
distribution. Without, and for k > T/2, only one component can hold k terminals, and it holds one of any
T − k + 1. So R is a sum over the first of those that it holds: this one is the source, and the earlier are
lost. U is the chance that the very first is in no such component, less the later terms. Where that
difference would lose digits in floats, it is taken in fractions.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic

from gmpy2 import mpq

from symrel import costs
from symrel.circuit.procedure import Procedure
from symrel.model.problem import Instance
from symrel.rings.numeric import EXACT
from symrel.rings.ring import Chance, T, impossible
from symrel.runtime.budget import Budget
from symrel.solvers import sweep
from symrel.solvers.counting import LostWeight, by_tree
from symrel.solvers.solver import SLOWER, Direct, Folded, Goal, Purpose
from symrel.solvers.tree.solver import refusal_of

_CLEAR_DIFFERENCE = 1e-2  # a difference of this share of its terms has lost at most two digits


def prepare(instance: Instance[T], goal: Goal, budget: Budget) -> Procedure | str:
    problem, ring = instance.problem, instance.ring
    quota = problem.criterion.quota(problem)
    if quota is None:
        return f"it counts the terminals that are joined, and knows nothing of {problem.criterion}"
    if goal.purpose is not Purpose.VALUE:
        return f"under {problem.criterion} it has no backward pass"
    if refusal := refusal_of(problem):
        return refusal
    spare = len(problem.terminals) - quota
    if not (problem.sources or (0 <= spare < quota and (ring.exact or ring.in_doubles))):
        return "without a source it needs a majority of the terminals, and floats or an exact ring"
    passes = 1 if problem.sources else spare + 1
    if goal.to_beat < passes * costs.PLANNING_PER_EDGE * len(problem.edges):
        return SLOWER
    degrees = Counter(end for edge in problem.edges for end in edge[:2])
    firsts = sorted(problem.terminals, key=degrees.__getitem__, reverse=True)[:passes]
    first = _few_lost(instance, problem.sources or firsts[:1], spare, goal.to_beat / passes, budget)
    if isinstance(first, str):
        return first
    if problem.sources:
        return Direct(lambda _, budget: first.chance((), budget), first.seconds)
    seconds = passes * (first.seconds + costs.PLANNING_PER_EDGE * len(problem.edges))
    return Direct(partial(_quorum, first, firsts), seconds)


@dataclass(frozen=True)
class _FewLost(Generic[T]):
    """Whether at most `spare` of the question's terminals are lost. Without a question, none can be."""

    instance: Instance[T]
    spare: int
    planned: tuple[LostWeight[T], Folded] | None = None

    @property
    def seconds(self) -> float:
        return self.planned[1].seconds if self.planned else 0.0

    def chance(self, lost: Sequence[int], budget: Budget) -> Chance[T]:
        """The chances that few, and that many are lost, in the states where these terminals are."""
        ring = self.instance.ring
        if self.planned is None:
            return ring.certain if self.spare >= 0 else impossible(ring)
        question, way = self.planned
        losses = replace(question, surely_lost=lost).fold(way.structure(budget), budget).get(True, {})
        few = (chance for (count,), chance in losses.items() if count <= self.spare)
        many = (chance for (count,), chance in losses.items() if count > self.spare)
        return Chance(sum(few, ring.zero), sum(many, ring.zero))


def _few_lost(
    instance: Instance[T], sources: Sequence[int], spare: int, to_beat: float, budget: Budget
) -> _FewLost[T] | str:
    supplied = replace(instance, problem=replace(instance.problem, sources=tuple(sources)))
    always, question = LostWeight.of(supplied, dict.fromkeys(instance.problem.terminals, 1), spare, budget)
    if question is None or always > spare:
        return _FewLost(instance, spare - always)
    way = by_tree(question, to_beat, budget)
    return way if isinstance(way, str) else _FewLost(instance, spare - always, (question, way))


def _quorum(
    first: _FewLost[Any], firsts: Sequence[int], instance: Instance[Any], budget: Budget
) -> Chance[Any]:
    """The chance that a majority lies in one component with one of the `firsts`."""
    works, fails = first.chance((), budget)
    later = instance.ring.zero
    for i in range(1, len(firsts)):
        with budget.reporting("terminals", i, len(firsts)):
            term = _few_lost(instance, [firsts[i]], len(firsts) - 1, math.inf, budget)
            if isinstance(term, str):
                return sweep.prepare(instance, Goal(), budget).evaluate(instance, budget)
            later = later + term.chance(firsts[:i], budget).works
    if instance.ring.exact or fails - later >= _CLEAR_DIFFERENCE * fails:
        return Chance(works + later, fails - later)
    return _without_cancellation(instance, budget)


def _without_cancellation(instance: Instance[float], budget: Budget) -> Chance[float]:
    """By the sweep, which subtracts nothing, or by the tree in fractions if that is quicker."""

    def in_fractions(part: int) -> Chance[Any]:
        works, fails = instance.chance(part)
        rare = mpq(min(works, fails))  # the smaller half holds the digits
        return Chance(rare, 1 - rare) if works < fails else Chance(1 - rare, rare)

    swept, exact = sweep.prepare(instance, Goal(), budget), Instance.of(instance.problem, EXACT, in_fractions)
    tree = prepare(exact, Goal(to_beat=swept.seconds), budget)
    if isinstance(tree, str) or swept.seconds <= tree.seconds:
        return swept.evaluate(instance, budget)
    return Chance(*map(float, tree.evaluate(exact, budget)))
