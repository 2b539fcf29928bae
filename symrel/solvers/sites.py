"""The protocol of the solvers that answer many sites together. `planning/sites.py` chooses among them."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Generic, NamedTuple, Protocol

from symrel.circuit.effects import Effect
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget


class Losses(NamedTuple, Generic[T]):
    """Terms of the sum of share × U over the sites, and the effects of the parts on them.

    An effect is that of a part on the sum of a run of terms. The runs of one part come in order, and do not
    overlap. A part does not matter to the terms outside its runs.
    """

    terms: Sequence[T]
    effects: Sequence[tuple[int, range, Effect[T]]]

    @classmethod
    def single(cls, term: T, effects: Mapping[int, Effect[T]]) -> "Losses[T]":
        return cls([term], [(part, range(1), effect) for part, effect in effects.items()])


class SharedPass(Protocol[T]):
    """One computation for several sites, each of which must work and be reached from a source that works."""

    @property
    def sites(self) -> Sequence[int]: ...

    @property
    def roundings(self) -> int:
        """No term of an outcome in floats has passed through more."""

    def outcomes(self, if_failed: Mapping[int, Chance[T]], budget: Budget) -> Iterator[tuple[int, Chance[T]]]:
        """Each site and its chance to be supplied, as soon as that is known.

        A site in `if_failed` belongs to no risk. While it is down, it has that chance in place of none.
        """

    def losses(self, shares: Mapping[int, Fraction], budget: Budget) -> Losses[T]:
        """What the parts do to the sum of share × U over the sites."""

    def frequencies(self, rates: Mapping[int, T], budget: Budget) -> Mapping[int, T]:
        """For each site that it can tell, the sum of rate × Birnbaum value over the parts."""
