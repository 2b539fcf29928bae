"""The checks on their arguments that the calls share which compare probabilities."""

from gmpy2 import mpq

from symrel.cuts.demands import refuse_unless_monotone
from symrel.errors import InputError
from symrel.model.keywords import RingChoice
from symrel.model.normal_form import normal_form
from symrel.model.pose import Question
from symrel.model.problem import Instance
from symrel.numerals import rational
from symrel.rings.choice import choose_ring
from symrel.rings.numeric import EXACT, FLOAT
from symrel.runtime.budget import Budget
from symrel.wording import call, keyword


def checked_rtol(rtol: object) -> float:
    """A relative tolerance. With 0 the work goes on until it is exact or meets a limit."""
    value = None if isinstance(rtol, str) else rational(rtol)
    if value is None or value < 0:
        raise InputError(f"{keyword('rtol')} is {rtol!r}. Give a number, 0 or more, such as 0.01.")
    return float(value)


def posed_numbers(
    question: Question, ring: RingChoice, function: str, budget: Budget
) -> tuple[Instance[mpq], bool]:
    """A monotone question in fractions, and whether its answer is wanted in fractions too."""
    distinct = {id(given): given for given in question.probabilities or ()}.values()
    for given in distinct:
        if given.exact is None:
            raise InputError(
                f"A probability is {given.value}, but {call(function)} needs floats or fractions."
            )
    refuse_unless_monotone(normal_form(question.problem).problem, function)
    chosen = choose_ring(ring, distinct, budget)
    if ring is not None and chosen not in (FLOAT, EXACT):
        raise InputError(f"{keyword('ring')} is {ring!r}, but {call(function)} needs floats or fractions.")
    return question.instance("exact", budget), chosen.exact
