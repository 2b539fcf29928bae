"""Petingi's factoring in its best form: reductions first, then a memoised tree without irrelevant edges.

The states are found wave by wave. A wave's states branch independently, here or on an executor, and meet
again in one table. Only structure travels, and the arithmetic comes afterwards, so the result does not
depend on where the work was done. The procedures as printed are in `symrel.reductions`.
"""

from functools import partial
from typing import Any

from symrel.circuit.procedure import Procedure
from symrel.model.criteria import ONLY_JOINED
from symrel.model.problem import Instance
from symrel.rings.ring import Chance, T, all_of
from symrel.runtime.budget import Budget
from symrel.runtime.jobs import run_jobs
from symrel.simplify.pieces import simplify
from symrel.solvers.branching import Branch, walk
from symrel.solvers.exploration import Explorer, State
from symrel.solvers.solver import Direct, Goal

CRITERIA = ONLY_JOINED
_STATES_PER_JOB = 200  # some tens of milliseconds


def prepare(instance: Instance[Any], goal: Goal, budget: Budget) -> Procedure | str:
    return Direct(solve)


def solve(instance: Instance[T], budget: Budget) -> Chance[T]:
    simplified = simplify(instance, budget)
    chances = [simplified.factor, *(_factor(piece, budget) for piece in simplified.pieces)]
    return all_of(instance.ring, chances, budget.check)


def _factor(piece: Instance[T], budget: Budget) -> Chance[T]:
    explorer = Explorer(piece, budget)
    nodes: list[Branch | bool] = [False, True]  # a branch names its children by their places here
    places: dict[State | bool, int] = {False: 0, True: 1}
    fresh: list[Any] = []

    def place(state: State | bool) -> int:
        if state not in places:
            places[state] = len(places)
            fresh.append(state)
        return places[state]

    root = place(explorer.root(budget))
    while fresh:
        jobs = [fresh[i : i + _STATES_PER_JOB] for i in range(0, len(fresh), _STATES_PER_JOB)]
        fresh.clear()
        for branches in run_jobs(partial(_branch_all, explorer), jobs, budget, "factoring", len(jobs)):
            nodes += [Branch(part, place(down), place(up)) for part, down, up in branches]
    places.clear()
    return walk(root, nodes.__getitem__, piece, budget, "factoring", memoise=True)[0]


def _branch_all(explorer: Explorer, states: list[State], budget: Budget) -> list[Branch]:
    return [explorer.branch(state, budget) for state in states]
