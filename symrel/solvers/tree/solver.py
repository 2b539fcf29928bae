"""The method "tree", as the planner sees it."""

from collections.abc import Sequence
from functools import partial

from symrel import costs
from symrel.circuit.procedure import Procedure
from symrel.folds.residues import residue_count
from symrel.graphs.searches import terminal_blocks
from symrel.model.needs import Needs
from symrel.model.problem import Instance, Problem
from symrel.rings.ring import Arithmetic, Chance, T, impossible
from symrel.runtime.budget import Budget
from symrel.solvers.solver import SLOWER, Direct, Folded, Goal, Purpose
from symrel.solvers.tree.layout import lay_out
from symrel.solvers.tree.leaves import leaves_of
from symrel.solvers.tree.passes import Joins
from symrel.solvers.tree.search import NO_TREE, Rates, Tree, find_tree

_WORTH_A_LOOK = 8  # a rival must take this many times a tree's least time, or no tree is looked for


def prepare(instance: Instance[T], goal: Goal, budget: Budget) -> Procedure | str:
    problem = instance.problem
    if refusal := refusal_of(problem):
        return refusal
    rates = rates_of(
        instance.ring, instance.edges, 1 if goal.purpose is Purpose.VALUE else costs.TREE_GRADIENT
    )
    if goal.to_beat < _WORTH_A_LOOK * rates.seconds(len(problem.edges), 0):
        return SLOWER
    blocks = terminal_blocks(problem, check=budget.check) if problem.terminals else []
    if blocks is None:
        return Direct(_never, 0.0)
    edges = sorted(edge for block in blocks for edge in block.edges)
    leaves = leaves_of(problem, edges, Needs(problem, instance.perfect), instance.perfect)
    tree = find_tree(leaves, rates, goal.to_beat, budget)
    if tree is None:
        return NO_TREE if goal.named else SLOWER
    return Folded(partial(joins_of, tree), tree.seconds, f"its boundaries have up to {tree.width} vertices")


def refusal_of(problem: Problem) -> str | None:
    """Why partitions cannot tell whether the network works; None if they can."""
    if problem.directed:
        return "the graph is directed"
    if problem.binding_diameter is not None:
        return "a path may exceed the diameter"
    return None


def rates_of(ring: Arithmetic[T], edges: Sequence[Chance[T]], passes: float) -> Rates:
    """The cost of work that equals this many passes up, over edges with these chances."""
    operation = 0.0
    if not ring.in_doubles:
        # Most pairs are a sum, in a subtree that holds a small share of the parts.
        operation = ring.operation_seconds((chance, costs.TREE_SHARE_OF_PARTS) for chance in edges)
    if operation and passes == 1:  # only a single pass up can go by residues
        operation = min(operation, costs.RESIDUE_PER_STEP * residue_count(ring, edges))
    return Rates(
        costs.TREE_PER_LEAF * passes**0.5 + 4 * passes * operation, passes * (costs.TREE_PER_PAIR + operation)
    )


def _never(instance: Instance[T], budget: Budget) -> Chance[T]:
    return impossible(instance.ring)


def joins_of(tree: Tree, budget: Budget) -> Joins:
    """A tree as the folds take it."""
    return Joins(tree.leaves, lay_out(tree.leaves, tree.children, budget))
