"""The ring that a call asks for, or that its probabilities call for."""

from collections.abc import Iterable, Sequence
from typing import Any

from symrel.errors import InputError, suggestion
from symrel.numerals import is_rounded
from symrel.rings.multiprecision import Multiprecision, precision_of
from symrel.rings.numeric import EXACT, FLOAT
from symrel.rings.own import OwnRing, is_library_element, named_ring, ring_of_elements
from symrel.rings.ring import Arithmetic, Given, Ring
from symrel.rings.symbolic import SymbolicRing, is_expression
from symrel.runtime.budget import Budget

RING_NAMES = ("float", "exact", "symbolic")


def is_users_ring(ring: object) -> bool:
    """Whether the keyword `ring` is an object. Its values may then be anything that it can convert."""
    return ring is not None and not isinstance(ring, str)


def choose_ring(ring: object, given: Iterable[Given], budget: Budget | None = None) -> Arithmetic[Any]:
    """The ring for these probabilities. One whose single product can take long obeys the budget meanwhile."""
    if isinstance(ring, Arithmetic):
        return ring
    distinct = list({id(one): one for one in given}.values())
    if is_users_ring(ring):
        return OwnRing(_checked(ring), distinct)
    if ring is not None and ring not in RING_NAMES:
        raise InputError(
            f"ring is {ring!r}, not one of {', '.join(RING_NAMES)}.{suggestion(ring, RING_NAMES)}"
        )
    others = [one for one in distinct if one.exact is None]
    if ring is None and (elements := [one for one in others if is_library_element(one.value)]):
        return OwnRing(ring_of_elements(elements), distinct)
    expressions = _expressions(ring, others)
    if ring == "symbolic" or (ring is None and expressions):
        return SymbolicRing(expressions, budget)
    if ring is not None:
        return FLOAT if ring == "float" else EXACT
    rounded = [one.value for one in distinct if is_rounded(one.value)]
    if any(map(precision_of, rounded)):
        return Multiprecision(max(rounded, key=precision_of))
    return FLOAT if rounded else EXACT


def _checked(ring: object) -> Ring[Any]:
    found = named_ring(ring) or ring
    if not isinstance(found, Ring):
        raise InputError(f"ring is {ring!r}. A ring of your own needs zero, one and convert(value).")
    return found


def _expressions(ring: object, others: Sequence[Given]) -> list[object]:
    """The values that are no real numbers. Only sympy's expressions fit a built-in ring."""
    for value, _, _ in others:
        if not is_expression(value):
            is_array = hasattr(value, "ndim")
            advice = "Arrays go to the model that compile() returns" if is_array else "Give its ring="
            raise InputError(f"The probability {value!r} is no number or sympy expression. {advice}.")
        if ring == "exact" or (ring == "float" and not value.is_number):
            raise InputError(f"The {ring} ring cannot hold the probability {value}. Use ring='symbolic'.")
    return [one.value for one in others]
