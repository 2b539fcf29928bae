"""Floats at many points at once: flat numpy arrays of one size."""

from collections.abc import Callable
from typing import TYPE_CHECKING, SupportsFloat, TypeAlias

from symrel import costs
from symrel.rings.arithmetic import Arithmetic, Uses
from symrel.rings.ring import no_check

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Points: TypeAlias = "NDArray[np.float64]"


class Arrays(Arithmetic[Points]):
    in_arrays = True

    def __init__(self, points: int) -> None:
        import numpy as np

        self.zero, self.one = np.zeros(points), np.ones(points)

    def convert(self, value: SupportsFloat, /) -> Points:
        return self.one * float(value)

    def result(self, element: Points, check: Callable[[], None] = no_check) -> Points:
        return element.clip(max=1.0)

    def operation_seconds(self, uses: Uses) -> float:
        return costs.ARRAY_OPERATION + costs.ARRAY_PER_POINT * len(self.one)
