"""A tree as the kernel takes it: its joins from the leaves up, each with the positions of its variables.

The variables of every boundary stand in one order: the later a variable leaves, the earlier it stands.
"""

from collections.abc import Sequence
from typing import NamedTuple

from symrel.kernel.tree.joins import Join
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched
from symrel.solvers.tree.leaves import Leaves


class Layout(NamedTuple):
    """The nodes are the leaves, in their order, and then the joins."""

    joins: list[Join]  # children before parents
    ranks: list[int]  # of each variable: a boundary is in increasing order of rank
    root: int


def lay_out(leaves: Leaves, children: Sequence[tuple[int, int]], budget: Budget) -> Layout:
    """The layout of the tree whose inner nodes have these children. The last of them is the root."""
    first, vertex_count = len(leaves.leaves), len(leaves.vertices)
    order = _children_first(children, first)
    holders = [0] * len(leaves.factors)
    for leaf in leaves.leaves:
        for variable in leaf.variables:
            holders[variable] += 1
    if leaves.kept >= 0:
        holders[leaves.kept] += 1
    boundaries = {i: set(leaf.variables) for i, leaf in enumerate(leaves.leaves)}
    ranks, rank = [0] * len(holders), len(holders)
    for node in watched(order, budget.check):
        left, right = (boundaries[child] for child in children[node - first])
        for variable in left & right:
            holders[variable] -= 1
        boundaries[node] = staying = left | right
        for variable in [variable for variable in staying if holders[variable] == 1]:
            staying.remove(variable)
            ranks[variable] = rank
            rank -= 1

    terminals, joins = frozenset(leaves.terminals), []
    gone = [0] * (first + len(children))  # the terminals that have left each subtree's boundary
    for node in watched(order, budget.check):
        pair = children[node - first]
        left, right, staying = boundaries.pop(pair[0]), boundaries.pop(pair[1]), boundaries[node]
        union = sorted(left | right, key=ranks.__getitem__)
        vertices = [variable for variable in union if variable < vertex_count]
        kept, left_gaps, right_gaps, marked = _masks(vertices, staying, left, right, terminals)
        gone[node] = gone[pair[0]] + gone[pair[1]] + (marked >> kept).bit_count()
        complete = 0 < len(terminals) == gone[pair[0]] + gone[pair[1]] + marked.bit_count()
        join = Join(
            node, *pair, len(vertices), kept, left_gaps, right_gaps, marked, complete, leaves.counting
        )
        if len(vertices) < len(union):
            needs = [variable for variable in union if variable >= vertex_count]
            join = Join(*join[:-4], len(needs), *_masks(needs, staying, left, right, terminals)[:3])
        joins.append(join)
    return Layout(joins, ranks, first + len(children) - 1)


def _masks(
    variables: list[int], staying: set[int], left: set[int], right: set[int], terminals: frozenset[int]
) -> tuple[int, int, int, int]:
    """How many of the variables stay, the positions that each child lacks, and those of the terminals."""
    kept = left_gaps = right_gaps = marked = 0
    for position, variable in enumerate(variables):
        kept += variable in staying
        if variable not in left:
            left_gaps |= 1 << position
        elif variable not in right:
            right_gaps |= 1 << position
        if variable in terminals:
            marked |= 1 << position
    return kept, left_gaps, right_gaps, marked


def _children_first(children: Sequence[tuple[int, int]], first: int) -> list[int]:
    order, waiting = [], [first + len(children) - 1]
    while waiting:
        if (node := waiting.pop()) >= first:
            order.append(node)
            waiting += children[node - first]
    return order[::-1]
