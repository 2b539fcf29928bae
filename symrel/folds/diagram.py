"""A layered decision diagram: the structure of a problem, with no arithmetic in it.

Each layer decides one part. Node i of a layer leads to node `down[i]` of the next if the part fails,
and to `up[i]` if it works. In every layer, and after the last, node 0 is FAILS and node 1 is WORKS, and
they lead to themselves; so one rule folds every node, whether or not the weights add up to one. A part
with no layer does not matter.

Going forward, a node has the *mass* of the paths that reach it. Going backward, it has the value of the paths
that leave it. Every path crosses every layer, so a sum of mass × value over a layer conditions on its part.
"""

from array import array
from collections import deque
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from symrel.circuit.effects import Effect, Sensitivity
from symrel.folds.numbers import E, Numbers, Scalars, V
from symrel.folds.structure import EffectsIn, Reversible, Shape
from symrel.kernel.folds.vectors import Vector
from symrel.kernel.sweep.nodes import FAILS, WORKS
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget

__all__ = ["FAILS", "WORKS", "Diagram", "Layer"]

_LAYERS_BETWEEN_REPORTS, _FEW_NODES = 16, 1000


class Layer(NamedTuple):
    """One decision. Both arrays hold 32-bit integers."""

    part: int
    down: "array[int]"
    up: "array[int]"


def pulled(layers: Sequence[Layer], values: Vector, numbers: Numbers[E, V], budget: Budget) -> Vector:
    """The values of the first layer, from the `values` after the last."""
    for done, (part, down, up) in enumerate(reversed(layers)):
        if not done % _LAYERS_BETWEEN_REPORTS or len(down) > _FEW_NODES:
            budget.report("evaluating", done, len(layers))
        works, fails = numbers.factors(part)
        values = values.pull(down, up, works, fails)
    return values


@dataclass(frozen=True)
class Diagram(Reversible):
    """The layers in order, the node of the first at which every path starts, and the labels of the ends."""

    layers: tuple[Layer, ...]
    root: int
    ends: Sequence[Hashable] = (False, True)

    @cached_property
    def size(self) -> int:
        """The number of nodes, without FAILS and WORKS."""
        return sum(len(layer.down) - 2 for layer in self.layers)

    @cached_property
    def parts(self) -> Sequence[int]:
        return [layer.part for layer in self.layers]

    @cached_property
    def shape(self) -> Shape:
        sizes = [len(layer.down) for layer in self.layers]
        return Shape.in_cache(sizes, max(sizes, default=2))

    def totals(self, numbers: Numbers[E, V], budget: Budget, failures: bool = True) -> dict[Hashable, V]:
        least = FAILS if failures else WORKS
        mass = deque(self._forward(numbers, budget, least), maxlen=1)[0]
        return numbers.by_label(mass, self.ends, failures)

    def outcome(self, numbers: Numbers[T, V], budget: Budget) -> Chance[T]:
        """Backward, a value passes through one rounding for each layer, and not one for each node."""
        found = numbers.from_sinks(lambda sinks: pulled(self.layers, sinks, numbers, budget).get(self.root))
        return found or super().outcome(numbers, budget)

    def effects(self, numbers: Scalars[T], budget: Budget) -> tuple[Sensitivity[T], EffectsIn[T]]:
        """The masses only weigh the differences, so they need not be found again in finer numbers."""
        *masses, ends = self._forward(numbers, budget)

        def effects_in(finer: Scalars[T]) -> dict[int, Effect[T]]:
            failures, effects = finer.vector.of([finer.one, finer.zero]), {}
            for done, (part, down, up) in enumerate(reversed(self.layers)):
                budget.report("weighing the parts", done, len(masses))
                failures, sums = failures.pull_and_weigh(down, up, *finer.factors(part), masses[-1 - done])
                if down != up:
                    effects[part] = Effect(*(finer.element(total, part) for total in sums))
            return effects

        outcome = numbers.verdict(numbers.by_label(ends, self.ends))
        return Sensitivity(outcome, effects_in(numbers)), effects_in

    def _forward(self, numbers: Numbers[E, V], budget: Budget, least: int = FAILS) -> Iterator[Vector]:
        """The masses of each layer, and last those of the ends. The nodes below `least` get none."""
        first, *sizes = [*(len(layer.down) for layer in self.layers), len(self.ends)]
        mass = numbers.vector.zeros(first)
        mass.put(self.root, numbers.one)
        yield mass
        for done, ((part, down, up), size) in enumerate(zip(self.layers, sizes, strict=True)):
            budget.report("evaluating", done, len(sizes))
            (works, fails), following = numbers.halves(part), mass.zeros(size)
            mass.push(up, works, following, least)
            mass.push(down, fails, following, least)
            mass = following
            yield mass
