"""Small dense graphs, where no frontier is narrow: sums over subsets of vertices, with twins counted.

Under a bound the subsets are the layers of a breadth-first search. Without one they may also be the
component of the source. Each recurrence runs compiled in floats, and in Python in any other ring.
"""

import math

from symrel import costs
from symrel.circuit.procedure import Procedure
from symrel.model.problem import Instance, Problem
from symrel.rings.ring import T
from symrel.runtime.budget import Budget
from symrel.solvers.dense.recurrences import OverClasses, gradient_refusal, quickest
from symrel.solvers.dense.twins import classify, search_refusal, terminals_work
from symrel.solvers.solver import SLOWER, Direct, Goal

MAX_SUBSETS = 2**28
_FEW_EDGES = 1000


def prepare(instance: Instance[T], goal: Goal, budget: Budget) -> Procedure | str:
    problem = instance.problem
    if not goal.named and _is_sparse(problem):
        return SLOWER
    if reason := search_refusal(problem) or gradient_refusal(instance, goal):
        return reason
    if not problem.pair_count:
        return Direct(lambda instance, _: terminals_work(instance), 0)
    classes = classify(instance, MAX_SUBSETS.bit_length() + 1, budget.check)
    if classes is None or math.prod(classes.sizes[i] + 1 for i in classes.inner) > MAX_SUBSETS:
        return f"it sums over sets of vertices, and with twins counted there are over {MAX_SUBSETS:,}"
    seconds, run = quickest(classes, goal)
    return OverClasses(classes, run, seconds + costs.DENSE_PER_EDGE * len(problem.edges))


def _is_sparse(problem: Problem) -> bool:
    """Whether degrees average under 4, so that a graph small enough for subsets has a narrow frontier."""
    edges = problem.edges
    if len(edges) >= 2 * problem.vertex_count:
        return False
    return len(edges) > _FEW_EDGES or len(edges) < 2 * len({e[0] for e in edges} | {e[1] for e in edges})
