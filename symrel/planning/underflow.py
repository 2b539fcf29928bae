"""The warning for a result that is too small for floats. A result that is truly 0 gets none."""

from typing import Any

from symrel.errors import warn_of_underflow
from symrel.graphs.success import works
from symrel.model.needs import Needs
from symrel.model.problem import Instance
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget


def reliability_of(outcome: Chance[T], instance: Instance[T], budget: Budget) -> Any:
    """The reliability as callers receive it."""
    if instance.ring.underflows(outcome.works) and (outcome.works or _is_possible(True, instance, budget)):
        warn_of_underflow("The reliability")
    return instance.ring.result(outcome.works, budget.check)


def unreliability_of(outcome: Chance[T], instance: Instance[T], budget: Budget) -> Any:
    """The unreliability as callers receive it."""
    if instance.ring.underflows(outcome.fails) and (outcome.fails or _is_possible(False, instance, budget)):
        warn_of_underflow("The unreliability")
    return instance.ring.result(outcome.fails, budget.check)


def _is_possible(working: bool, instance: Instance[Any], budget: Budget) -> bool:
    """Whether some state that can occur may work, or may fail. If it is monotone, the best or worst tells."""
    problem = instance.problem
    chances = {part: instance.chance(part) for part in problem.parts()}
    if not problem.criterion.is_monotone:
        rarest = 1.0
        for chance in chances.values():
            rarest *= min(chance) or 1
        return instance.ring.underflows(rarest)
    failed = {part for part, chance in chances.items() if (not chance.works if working else chance.fails)}
    return works(problem, Needs(problem), failed, budget.check) == working
