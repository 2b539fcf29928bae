"""A sweep that is taken one layer at a time, and may be thinned in between."""

from array import array
from collections.abc import Callable
from types import TracebackType
from typing import Self

import numpy as np
from numpy.typing import NDArray

from symrel.folds import diagram
from symrel.frontier.sweeps import run, weights_of
from symrel.kernel.sweep.builder import Builder
from symrel.kernel.sweep.nodes import Nodes
from symrel.kernel.sweep.spec import Spec
from symrel.kernel.sweep.thinning import masses_of, thin
from symrel.rings.ring import Chance
from symrel.runtime.budget import Budget

# What `ThinnedSweep.thin` can do with a state.
FAILS, WORKS, KEPT, WEAKENED = diagram.FAILS, diagram.WORKS, 2, 3


class ThinnedSweep:
    """The states of `spec`, with their probabilities in floats. It leaves the order's vital parts out.

    The states' order depends on nothing but the spec and the thinning. Use it as a context.
    """

    def __init__(
        self, spec: Spec, chance: Callable[[int], Chance[float]], budget: Budget, *, record: bool = False
    ) -> None:
        self.steps = len(spec.layers)
        self._budget = budget
        self._builder = Builder(spec, weights_of(spec.layers, chance), record, budget.threads, thinned=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._builder.close()

    def step(self) -> None:
        """Decide the next part. After the last, no state is left."""
        run(self._builder, min(self._builder.step + 1, self.steps), self.steps, self._budget)

    @property
    def layer_size(self) -> int:
        """The number of states."""
        return self._builder.layer_size

    @property
    def decided(self) -> Chance[float]:
        """The mass that has reached each sink so far."""
        return Chance(self._builder.works, self._builder.fails)

    def masses(self) -> "array[float]":
        """A copy of each state's probability."""
        masses: array[float] = masses_of(self._builder)
        return masses

    def thin(self, fates: NDArray[np.uint8], masses: NDArray[np.float64], keep: int = 0) -> None:
        """Give each state a fate and a mass.

        A weakened state forgets all but `keep` facts, so that it can only fail more often. States that
        become equal are merged, and all are numbered anew in their old order.
        """
        thin(self._builder, fates.tobytes(), array("d", masses.tobytes()), keep)

    def recorded(self) -> Nodes:
        """The reduced diagram of a finished sweep that was recorded, thinning included."""
        nodes = self._builder.nodes
        assert nodes is not None
        nodes.reduce()
        return nodes
