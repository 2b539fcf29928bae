"""Series and parallel gates, evaluated as they are added, and their backward pass.

Every wire feeds at most one gate or leaf, so the gates form a forest. The backward pass needs only sums of
products, and so loses no digits.
"""

from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from typing import Generic, NamedTuple

from symrel.circuit.effects import Effect
from symrel.rings.ring import Arithmetic, Chance, T, paired_off

NEVER, ALWAYS = 0, 1  # the two constant wires
FIRST_INPUT = 2  # the wires of the inputs follow them, and then one wire for each gate


class Operation(Enum):
    SERIES = auto()
    PARALLEL = auto()
    QUOTIENT = auto()  # the result of a reduction that divides, which holds only for the values at hand


class Gate(NamedTuple):
    operation: Operation
    first: int
    second: int


class Gates(Generic[T]):
    """A list of gates, and the value on every wire.

    Gates with the very same values on their inputs share one result. That saves most of the arithmetic in a
    regular network, and lets solvers see that two values are equal in a ring without equality.
    """

    def __init__(self, ring: Arithmetic[T], inputs: Iterable[Chance[T]], check: Callable[[], None]) -> None:
        self.ring, self._check = ring, check
        self.values = [ring.impossible, ring.certain, *inputs]
        self.gates: list[Gate] = []
        self._results: dict[tuple[bool, int, int], Chance[T]] = {}

    def series(self, first: int, second: int) -> int:
        """The wire that works when both of these do."""
        if first == ALWAYS or second == NEVER:
            return second
        if second == ALWAYS or first == NEVER:
            return first
        return self.add(Gate(Operation.SERIES, first, second))

    def parallel(self, first: int, second: int) -> int:
        """The wire that works when either of these does."""
        if first == NEVER or second == ALWAYS:
            return second
        if second == NEVER or first == ALWAYS:
            return first
        return self.add(Gate(Operation.PARALLEL, first, second))

    def all_of(self, wires: Iterable[int]) -> int:
        return paired_off(self.series, list(wires) or [ALWAYS])

    def any_of(self, wires: Iterable[int]) -> int:
        return paired_off(self.parallel, list(wires) or [NEVER])

    def quotient(self, value: Chance[T]) -> int:
        """A wire with this value. The circuit can then be neither differentiated nor given other values."""
        self.gates.append(Gate(Operation.QUOTIENT, NEVER, NEVER))
        self.values.append(value)
        return len(self.values) - 1

    def add(self, gate: Gate) -> int:
        assert gate.operation is not Operation.QUOTIENT
        in_series = gate.operation is Operation.SERIES
        first, second = self.values[gate.first], self.values[gate.second]
        key = in_series, id(first), id(second)
        if key not in self._results:
            self._check()
            self._results[key] = (self.ring.series if in_series else self.ring.parallel)(first, second)
        self.gates.append(gate)
        self.values.append(self._results[key])
        return len(self.values) - 1


def backward(
    gates: Sequence[Gate],
    values: Sequence[Chance[T]],
    effects: dict[int, Effect[T]],
    check: Callable[[], None],
) -> dict[int, Effect[T]]:
    """From the effects of some wires, those of the inputs that feed them, by the number of the input."""
    effects = dict(effects)
    for wire, (operation, first, second) in zip(range(len(values) - 1, 0, -1), reversed(gates), strict=False):
        assert operation is not Operation.QUOTIENT
        if wire not in effects:
            continue
        check()
        birnbaum, if_working = effects.pop(wire)
        for this, other in ((first, values[second]), (second, values[first])):
            if operation is Operation.SERIES:
                effects[this] = Effect(birnbaum * other.works, if_working + birnbaum * other.fails)
            else:
                effects[this] = Effect(birnbaum * other.fails, if_working)
    return {wire - FIRST_INPUT: effect for wire, effect in effects.items() if wire >= FIRST_INPUT}
