"""The effects of `symrel.folds`, as `sites.py` asks for them."""

from collections.abc import Callable
from typing import Any

from symrel.circuit.effects import Effect
from symrel.folds.effects import accurate_effects
from symrel.model.problem import Instance
from symrel.runtime.budget import Budget
from symrel.solvers.tree.leaves import Leaves
from symrel.solvers.tree.numbers import Numbers, numbers_for
from symrel.solvers.tree.passes import effect_of

Conditionals = dict[int, Effect[Any]]
conditionals_of = effect_of


def effects_from(
    conditionals: Callable[[Numbers], Conditionals], instance: Instance[Any], leaves: Leaves, budget: Budget
) -> Conditionals:
    return accurate_effects(conditionals, numbers_for(instance, leaves, budget), budget)
