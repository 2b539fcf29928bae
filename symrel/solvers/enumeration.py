"""Every state of the parts that can fail, each judged from the definition. It is there for checking."""

from symrel.circuit.procedure import Procedure
from symrel.graphs.success import works
from symrel.model.needs import Needs
from symrel.model.problem import Instance
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget
from symrel.solvers.branching import Branch, fallible, walk
from symrel.solvers.solver import Direct, Goal

MOST_PARTS = 24


def prepare(instance: Instance[T], goal: Goal, budget: Budget) -> Procedure | str:
    count = len(fallible(instance))
    if count > MOST_PARTS:
        return f"{count:,} parts can fail, and it lists the states of at most {MOST_PARTS}"
    return Direct(solve)


def solve(instance: Instance[T], budget: Budget) -> Chance[T]:
    problem, parts = instance.problem, fallible(instance)
    needs = Needs(problem, instance.perfect)

    def step(state: tuple[int, frozenset[int]]) -> Branch[tuple[int, frozenset[int]]] | bool:
        decided, failed = state
        if decided == len(parts):
            return works(problem, needs, failed, budget.check)
        return Branch(parts[decided], (decided + 1, failed | {parts[decided]}), (decided + 1, failed))

    return walk((0, frozenset[int]()), step, instance, budget, "states")[0]
