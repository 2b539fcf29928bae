"""FACTO: factoring over the lists of short paths (Cancela and Petingi 2001, section 5), corrected.

A state lists, for each pair not yet joined by a perfect path, its feasible paths, each as the mask of its
undecided parts. So the paper's counters are the sizes of these lists and masks, and its three faults cannot
arise: only pairs of terminals are counted, no branch changes another's state, and the tests for the end of
the recursion are made on entry. A path's parts include its vertices and risks, which covers the whole model.
"""

from collections.abc import Iterator

from symrel.circuit.procedure import Procedure
from symrel.graphs.searches import adjacency, distances, reach
from symrel.model.problem import Instance, Problem
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget
from symrel.solvers.branching import Branch, Masks, walk
from symrel.solvers.solver import Direct, Goal


def prepare(instance: Instance[T], goal: Goal, budget: Budget) -> Procedure | str:
    return Direct(solve)


def solve(instance: Instance[T], budget: Budget) -> Chance[T]:
    problem, masks = instance.problem, Masks(instance, budget)

    def step(state: list[list[int]]) -> Branch[list[list[int]]] | bool:
        if not all(state):
            return False
        unjoined = [paths for paths in state if all(paths)]
        if not unjoined:
            return True
        # The paper leaves the pivot open. Finishing the shortest path of the poorest pair ends branches soon.
        poorest = min(unjoined, key=len)
        shortest = min(poorest, key=int.bit_count)
        bit = shortest & -shortest
        down, up = [], []
        for paths in unjoined:
            budget.check()
            down.append([path for path in paths if not path & bit])
            up.append([path ^ bit if path & bit else path for path in paths])
        return Branch(masks.part(bit), down, up)

    root = [list(_short_paths(problem, s, t, masks, budget)) for s, t in problem.pairs()]
    return walk(root or [[masks.terminals]], step, instance, budget, "factoring on paths")[0]


def _short_paths(problem: Problem, s: int, t: int, masks: Masks, budget: Budget) -> Iterator[int]:
    """The mask of each path from s to t within the bound."""
    ways, limit = adjacency(problem, check=budget.check), reach(problem)
    ahead = distances(adjacency(problem, reverse=True, check=budget.check), [t], check=budget.check)
    visited = {s}
    stack = [(s, 0, 0, iter(ways[s]))]
    while stack:
        budget.check()
        u, so_far, mask, rest = stack[-1]
        for v, length, edge in rest:
            if v in visited or so_far + length + ahead[v] > limit:
                continue
            if v == t:
                yield mask | masks.edges[edge]
            else:
                visited.add(v)
                stack.append((v, so_far + length, mask | masks.edges[edge], iter(ways[v])))
                break
        else:
            visited.remove(u)
            stack.pop()
