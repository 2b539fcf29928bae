"""What the folds ask of a structure."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from symrel import costs
from symrel.circuit.effects import Effect, Sensitivity
from symrel.folds.numbers import E, Numbers, Scalars, V
from symrel.model.problem import Instance
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget

_CACHED_WORDS = 1 << 16
_FEWEST_COLUMNS = 16

EffectsIn = Callable[[Scalars[T]], dict[int, Effect[T]]]


class Shape(NamedTuple):
    """What a pass over a structure costs, as far as that is known beforehand."""

    steps: Sequence[float]  # the multiply-adds that fall to each part
    seconds: float  # besides its arithmetic
    columns: int  # how many doubles a value should have, where a fold has many to share out over its passes
    is_stored: bool = False  # whether a pass only reads its steps

    @classmethod
    def in_cache(cls, steps: Sequence[float], widest: int) -> "Shape":
        """That of a stored structure, whose largest table of values should stay in the processor's cache."""
        seconds = len(steps) * costs.FOLD_PER_LAYER + sum(steps) * costs.FOLD_PER_NODE
        return cls(steps, seconds, max(_CACHED_WORDS // widest, _FEWEST_COLUMNS), True)


class Structure(ABC):
    """A sum of products, sorted by the label of the end that each product reaches.

    Every product has one factor for each of the `parts`: its weight for working, or its weight for failing.
    A network that only works or fails has the labels True and False. A structure pickles and never changes,
    so that its passes can be shared among workers.
    """

    @property
    @abstractmethod
    def parts(self) -> Sequence[int]: ...

    @property
    @abstractmethod
    def shape(self) -> Shape: ...

    @abstractmethod
    def totals(self, numbers: Numbers[E, V], budget: Budget, failures: bool = True) -> dict[Hashable, V]:
        """The sum for each label, by a pass forward. Without `failures`, the label False is left out."""

    def outcome(self, numbers: Numbers[T, V], budget: Budget) -> Chance[T]:
        """The verdict's chance."""
        return numbers.verdict(self.totals(numbers, budget))

    def chances(self, instance: Instance[T]) -> dict[int, Chance[T]]:
        """The chances of the parts. A negative number stands for no part of the instance."""
        return {part: instance.chance(part) for part in self.parts if part >= 0}


class Reversible(Structure):
    """A structure that has a pass back too."""

    @abstractmethod
    def effects(self, numbers: Scalars[T], budget: Budget) -> tuple[Sensitivity[T], EffectsIn[T]]:
        """The verdict's chance and the parts' effects, and a way to the Birnbaum values in finer numbers."""
