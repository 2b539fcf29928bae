"""What the calls for distributions share: the refusal of what lies outside their model, and underflow."""

import functools
from collections.abc import Callable, Hashable, Mapping
from typing import ParamSpec, TypeVar

from symrel.errors import InputError, warn_of_underflow
from symrel.model.problem import Instance
from symrel.rings.ring import T
from symrel.wording import call, keyword

P = ParamSpec("P")
R = TypeVar("R")
Outcome = TypeVar("Outcome", bound=Hashable)

CRITERIA = "survivors", "at_least", "criterion"
BOUNDS = "diameter", "length"
OTHER_PARTS = "node_p", "node_q", "risks"


def refusing(reason: str, *names: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """A decorator that explains why a call lacks these keywords of `reliability`, if one gets a value."""

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        @functools.wraps(function)
        def checked(*arguments: P.args, **keywords: P.kwargs) -> R:
            for name in names:
                if (value := keywords.pop(name, None)) is not None and value is not False:
                    raise InputError(f"{call(function.__name__)} does not take {keyword(name)}: {reason}.")
            return function(*arguments, **keywords)

        return checked

    return decorate


def checked_for_underflow(found: Mapping[Outcome, T], worst: Outcome, instance: Instance[T]) -> bool:
    """Whether the ring is too coarse for some outcome. `worst` is the one that follows if every edge fails.

    The far tail of any large network is below what a float holds. So a warning comes only if no outcome but
    one has kept its digits.
    """
    ring = instance.ring
    if not ring.underflows(ring.zero):
        return False
    needs = [*instance.vertices.values(), *instance.risks]
    can_occur = all(edge.fails for edge in instance.edges) and all(need.works for need in needs)
    kept = sum(not ring.underflows(chance) for chance in found.values())
    underflows = kept < len(found) or (can_occur and worst not in found)
    if underflows and kept < 2:
        warn_of_underflow("The probability of an outcome")
    return underflows
