"""The factoring theorem, R = p R(part works) + q R(part fails), applied down a binary tree.

Solvers say how a state branches, and know no ring. The walk keeps its own stack.
"""

from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple, TypeVar

from symrel.model.needs import Needs
from symrel.model.problem import Instance
from symrel.rings.ring import Chance, T, certain, impossible
from symrel.runtime.budget import Budget

Node = TypeVar("Node")


class Branch(NamedTuple, Generic[Node]):
    """A pivot, by its number among the parts, and the states in which it fails and works."""

    part: int
    down: Node
    up: Node


class _Join(NamedTuple, Generic[Node]):
    state: Node
    part: int


def walk(
    root: Node,
    step: Callable[[Node], Branch[Node] | bool],
    instance: Instance[T],
    budget: Budget,
    task: str,
    *,
    memoise: bool = False,
) -> tuple[Chance[T], int]:
    """The root's value and the number of nodes visited. `step` branches, or says if the network works."""
    leaves = impossible(instance.ring), certain(instance.ring)
    known: dict[Node, Chance[T]] = {}
    values: list[Chance[T]] = []
    stack: list[Node | _Join[Node]] = [root]
    size = 0
    while stack:
        item = stack.pop()
        budget.report(task, size, None)
        if isinstance(item, _Join):
            p, q = instance.chance(item.part)
            up, down = values.pop(), values.pop()
            values.append(Chance(p * up.works + q * down.works, p * up.fails + q * down.fails))
            if memoise:
                known[item.state] = values[-1]
        elif memoise and item in known:
            values.append(known[item])
        else:
            size += 1
            outcome = step(item)
            if isinstance(outcome, bool):
                values.append(leaves[outcome])
            else:
                stack += _Join(item, outcome.part), outcome.up, outcome.down
    return values[0], size


def fallible(instance: Instance[T]) -> list[int]:
    """The numbers of the parts that are not known to be perfect: risks, then vertices, then edges."""
    problem = instance.problem
    parts = [
        *map(problem.risk_part, range(len(problem.risks))),
        *map(problem.vertex_part, sorted(problem.failing)),
        *range(len(problem.edges)),
    ]
    return [part for part in parts if part not in instance.perfect]


class Masks:
    """Bit i stands for `parts[i]`. An edge works, or all terminals do, when the parts in its mask do."""

    def __init__(self, instance: Instance[T], budget: Budget) -> None:
        problem, needs = instance.problem, Needs(instance.problem)
        self.parts = fallible(instance)
        budget.reserve(problem.part_count * len(self.parts) / 2)
        bit = {part: 1 << i for i, part in enumerate(self.parts)}

        def mask(parts: Iterable[int]) -> int:
            budget.check()
            return sum(bit.get(part, 0) for part in set(parts))

        self.edges = [mask([edge, *needs.of_edge(edge)]) for edge in range(len(problem.edges))]
        self.terminals = mask(part for terminal in problem.terminals for part in needs.of_vertex(terminal))

    def part(self, bit: int) -> int:
        """The number of the part that a mask of one bit stands for."""
        return self.parts[bit.bit_length() - 1]
