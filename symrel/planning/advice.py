"""What else a caller can try when an exact answer is out of reach. It names only calls that apply."""

from symrel.model.problem import Instance, Problem
from symrel.rings.ring import T
from symrel.wording import call


def for_reliability(instance: Instance[T]) -> str:
    advice = f"Try {call('bounds')} for a certain interval, or {call('estimate')} for a confidence interval."
    return advice if _is_monotone_in_numbers(instance) else ""


def for_importance(instance: Instance[T]) -> str:
    advice = f"Try {call('minimal_cuts')} for the likeliest ways to fail."
    return advice if _is_monotone_in_numbers(instance) else ""


def for_polynomial(problem: Problem) -> str:
    advice = f"Try {call('expansion')} for the leading terms of the unreliability."
    return advice if problem.criterion.is_monotone else ""


def _is_monotone_in_numbers(instance: Instance[T]) -> bool:
    return instance.problem.criterion.is_monotone and instance.ring.ordered
