"""The numbers of `symrel.folds`, as `sites.py` asks for them."""

from collections.abc import Callable
from typing import Any

from symrel.folds import numbers
from symrel.folds.numbers import Scalars, scalars_for
from symrel.model.problem import Instance
from symrel.runtime.budget import Budget
from symrel.solvers.tree.leaves import Leaves

Numbers = Scalars[Any]


def numbers_for(instance: Instance[Any], leaves: Leaves, budget: Budget) -> Numbers:
    parts = (leaf.part for leaf in leaves.leaves if leaf.part >= 0)
    return scalars_for(instance.ring, {part: instance.chance(part) for part in parts}, budget)


class WithSlopes(numbers.WithSlopes):
    def __init__(self, instance: Instance[Any], rate: Callable[[int], float], budget: Budget) -> None:
        super().__init__({part: instance.chance(part) for part in instance.problem.parts()}, rate, budget)
