"""Probabilities that are numpy arrays: a curve or a study is one pass, with a column for each point.

Nothing here loads numpy until a caller has passed an array.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from symrel.analysis.parts import described, probabilities_by_part
from symrel.circuit.circuit import Circuit
from symrel.circuit.effects import Effect, Sensitivity
from symrel.errors import InputError
from symrel.model.pose import PERFECT, Question
from symrel.model.problem import Instance, Problem
from symrel.planning.underflow import reliability_of, unreliability_of
from symrel.rings.choice import choose_ring
from symrel.rings.numeric import FLOAT, Arrays
from symrel.rings.ring import Chance, Given
from symrel.runtime.budget import Budget

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Floats: TypeAlias = "NDArray[np.float64]"

_DECIMALS = 15  # no two decimals with so many places round to the same float
_BYTES_PER_POINT = 40  # of an array, while it is checked and complemented
_CELLS_AT_ONCE = 1 << 21  # on all the wires together
_FEWEST_POINTS = 64


def has_arrays(given: Iterable[Given], ring: object) -> bool:
    """Whether some probability is an array of floats. A user's own ring takes its values as they come."""
    found = (ring is None or isinstance(ring, str)) and any(map(_is_array, given))
    if found and ring not in (None, "float"):
        raise InputError(f"ring is {ring!r}, but arrays of probabilities are evaluated in floats.")
    return found


def array_chances(given: Sequence[tuple[str, Given]]) -> tuple[list[Chance[Floats]], tuple[int, ...]]:
    """Each probability, listed after its place, as flat arrays of one size; and the shape they share."""
    import numpy as np

    choose_ring("float", (one for _, one in given if not _is_array(one)))  # refuses symbols
    chances, shape = [], np.shape(0)
    for place, one in given:
        chance = _checked(place, one) if _is_array(one) else FLOAT.chance(one)
        try:
            shape = np.broadcast_shapes(shape, np.shape(chance.works))
        except ValueError:
            raise InputError(
                f"{place} has the shape {np.shape(chance.works)}, which does not fit the others' {shape}."
            ) from None
        chances.append(chance)
    return [Chance(*(np.broadcast_to(half, shape).reshape(-1) for half in c)) for c in chances], shape


def _is_array(given: Given) -> bool:
    return given.exact is None and hasattr(given.value, "__array__")


def _checked(place: str, given: Given) -> Chance[Floats]:
    import numpy as np

    values = np.asarray(given.value)
    try:
        if values.dtype.kind not in "biufO":
            raise TypeError
        values = values.astype(float)
    except (TypeError, ValueError):
        raise InputError(f"{place} is an array of {values.dtype}, not of real numbers.") from None
    inside = (values >= 0) & (values <= 1)
    if not inside.all():
        index = np.unravel_index(np.argmin(inside), values.shape)
        raise InputError(
            f"{place} holds {values[index]} at {list(map(int, index))}, not a number from 0 to 1."
        )
    # As for a single float, 0.999999999 means that decimal, whose complement is 1e-9 to every digit.
    decimal = np.round(1 - values, _DECIMALS)
    rest = np.where(1 - decimal == values, decimal, 1 - values)
    return Chance(rest, values) if given.of_failure else Chance(values, rest)


@dataclass(frozen=True)
class Points:
    """A problem at many points. The distinct `chances` are flat arrays, and each part has one of them."""

    problem: Problem
    chances: Sequence[Chance[Floats]]
    chance_of: Mapping[int, int]  # for each part, the position of its chance
    shape: tuple[int, ...]  # that the points came in

    @classmethod
    def of(cls, question: Question, budget: Budget) -> Self:
        """The points that the probabilities of a question stand for."""
        assert question.probabilities is not None
        given = dict.fromkeys(question.problem.parts(), PERFECT)
        given |= probabilities_by_part(question.problem, question.probabilities)
        places = {id(one): ("q" if one.of_failure else "p", one) for one in question.probabilities.spare}
        for part, one in given.items():
            if id(one) not in places:
                places[id(one)] = f"{'q' if one.of_failure else 'p'} of {described(question, part)}", one
        budget.reserve(_BYTES_PER_POINT * sum(getattr(one.value, "size", 1) for _, one in places.values()))
        chances, shape = array_chances(list(places.values()))
        position = {key: i for i, key in enumerate(places)}
        chance_of = {part: position[id(one)] for part, one in given.items()}
        return cls(question.problem, chances, chance_of, shape)

    def fails(self, part: int) -> Floats:
        """The probability that a part fails, at every point."""
        return self.chances[self.chance_of[part]].fails.reshape(self.shape)

    def outcome(self, circuit: Circuit, budget: Budget) -> Chance[Floats]:
        """The reliability and the unreliability at every point."""
        import numpy as np

        size = math.prod(self.shape)
        budget.reserve(16 * size)
        found = np.empty((2, size))
        step = max(_CELLS_AT_ONCE // (len(circuit.gates) + 1), _FEWEST_POINTS)
        for start in range(0, size, step):
            some = slice(start, min(start + step, size))
            chances = [Chance(works[some], fails[some]) for works, fails in self.chances]
            instance = self._instance(Arrays(some.stop - start), chances)
            found[:, some] = circuit.evaluate(instance, budget)
        return Chance(*np.minimum(found, 1.0).reshape(2, *self.shape))

    def sensitivity(self, circuit: Circuit, budget: Budget) -> Sensitivity[Floats]:
        """The outcome and the effect of every part, point by point."""
        import numpy as np

        size, parts = math.prod(self.shape), list(self.chance_of)
        budget.reserve(16 * size * (len(parts) + 1))
        table = np.empty((len(parts) + 1, 2, size))
        for i in range(size):
            with budget.reporting("points", i, size):
                outcome, effects = circuit.differentiate(self._at(i), budget)
                table[..., i] = [outcome, *(effects.get(part, (0, outcome.fails)) for part in parts)]
        whole, *rows = np.minimum(table, 1.0).reshape(len(table), 2, *self.shape)
        return Sensitivity(
            Chance(whole[0], self.result(Chance(*whole), unreliability_of, budget)),
            {part: Effect(*row) for part, row in zip(parts, rows, strict=True)},
        )

    def result(self, outcome: Chance[Floats], result_of: Callable[..., object], budget: Budget) -> Floats:
        """One half of an outcome. `result_of` sees the point that is the likeliest to have underflowed."""
        import numpy as np

        works, fails = (half.reshape(-1) for half in outcome)
        values = works if result_of is reliability_of else fails
        if (lost := np.asarray(FLOAT.underflows(values))).any():
            suspicion = 1 + 2 * (values > 0)  # a 0 may be true, the more so where a probability is 0 or 1
            for chance in self.chances:
                suspicion = suspicion + ((chance.works > 0) & (chance.fails > 0)) / len(self.chances)
            point = int((suspicion * lost).argmax())
            result_of(Chance(works[point], fails[point]), self._at(point), budget)
        return values.reshape(self.shape)

    def _at(self, point: int) -> Instance[float]:
        return self._instance(FLOAT, [Chance(float(p[point]), float(q[point])) for p, q in self.chances])

    def _instance(self, ring: Any, chances: Sequence[Chance[Any]]) -> Instance[Any]:
        return Instance.of(self.problem, ring, lambda part: chances[self.chance_of[part]])
