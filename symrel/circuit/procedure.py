"""What a solver puts at a leaf of the circuit."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

from symrel.circuit.effects import Sensitivity
from symrel.circuit.tape import differentiate_on_tape
from symrel.errors import InputError
from symrel.model.problem import Instance
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget


class Procedure(ABC):
    """A solver's way to answer one instance, with whatever it worked out in choosing that way.

    It is given only the instance that it was prepared for, unless it came from `stored`.
    """

    seconds: float  # expected, for the purpose that it was prepared for
    detail = ""  # a clause on what decides the cost, for `plan`
    nodes = 0  # of the diagram that it has stored

    @abstractmethod
    def evaluate(self, instance: Instance[T], budget: Budget) -> Chance[T]:
        """The reliability and the unreliability."""

    def differentiate(self, instance: Instance[T], budget: Budget) -> Sensitivity[T]:
        """The effect of every part. The default serves any `evaluate` that keeps no values of its own."""
        return differentiate_on_tape(self.evaluate, instance, [[p] for p in instance.problem.parts()], budget)

    def crossings(
        self, instance: Instance[T], frequencies: Mapping[int, T], budget: Budget
    ) -> tuple[Chance[T], T]:
        """The chance, and how often a failure or a repair fails a network that is not monotone."""
        raise InputError("A repair can fail this network, and only the sweep counts such outages.")

    def stored(self, budget: Budget) -> "Procedure | None":
        """Do now the work that no probability affects, such as building a diagram.

        The result pickles, and takes the same problem with any values in any ring, provided that the parts
        that were perfect stay so. None means that this procedure rests on the values.
        """
        return None
