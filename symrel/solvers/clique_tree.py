"""Failing vertices in a rooted directed path graph, in O(n^2) (Ting and Lin).

The terminals are connected exactly when each separator on the subtree between them has a working
vertex. A vertex is a downward path in the clique tree, and its *top* is the depth at which that starts.
For a subtree, let J be the greatest depth such that vertices with a top of J or more serve all of its
separators. The paper's Pr[EC(k, h)] is P(J >= depth of k). Carrying each P(J = j) instead needs no
subtraction. Sibling subtrees share no vertex, so their J are independent.
"""

from collections.abc import Iterable
from functools import partial

from symrel import costs
from symrel.circuit.procedure import Procedure
from symrel.graphs.chordal import CliqueTree, bits, clique_tree, rooted
from symrel.model.problem import Instance, Problem
from symrel.rings.ring import Chance, Ring, T, both, certain
from symrel.runtime.budget import Budget
from symrel.solvers.dense.subsets import add_mass
from symrel.solvers.dense.twins import terminals_work
from symrel.solvers.solver import SLOWER, Direct, Goal
from symrel.wording import keyword

_CUT_OFF = -1  # the J of a subtree with a separator that has failed
_FEW_VERTICES = 200


def prepare(instance: Instance[T], goal: Goal, budget: Budget) -> Procedure | str:
    problem = instance.problem
    n, m = problem.vertex_count, len(problem.edges)
    if not all(map(instance.is_perfect, instance.edges)):
        return f"it needs edges that cannot fail, so give only {keyword('node_p')} or {keyword('node_q')}"
    if problem.directed:
        return "it needs an undirected graph"
    if problem.risks:
        return "it needs independent failures, and there are shared risks"
    if problem.binding_diameter is not None:
        return "it takes no diameter bound"
    operation = goal.operation_seconds(instance.ring, ((chance, 1) for chance in instance.vertices.values()))
    recognition = n * (costs.CLIQUE_TREE_PER_VERTEX + costs.CLIQUE_TREE_PER_PAIR * n)
    seconds = costs.CLIQUE_TREE_START + recognition + costs.CLIQUE_TREE_PER_EDGE * m + operation * (5 * n + m)
    # A large sparse graph falls apart at its cut vertices, or is swept, sooner than it is recognised.
    is_sparse = n > _FEW_VERTICES and (m < 2 * n or recognition > costs.PLANNING_PER_EDGE * m)
    if not goal.named and (is_sparse or seconds >= goal.to_beat):
        return SLOWER
    tree = _recognise(problem, budget)
    return tree if isinstance(tree, str) else Direct(partial(_solve, tree), seconds)


def _solve(tree: CliqueTree, instance: Instance[T], budget: Budget) -> Chance[T]:
    return both(terminals_work(instance), _connected(instance, tree, budget))


def _recognise(problem: Problem, budget: Budget) -> CliqueTree | str:
    """The rooted clique tree, or why there is none."""
    tree = clique_tree(problem, budget)
    if tree is None:
        return "the graph is not chordal (a cycle has no chord), so it is not a rooted directed path graph"
    return rooted(tree, budget) or (
        "the graph is chordal, but not a rooted directed path graph: "
        "in no rooted clique tree do the cliques of every vertex form a downward path"
    )


def _connected(instance: Instance[T], tree: CliqueTree, budget: Budget) -> Chance[T]:
    """The chance that the terminals are connected, given that they work."""
    ring, terminals = instance.ring, set(instance.problem.terminals)
    separators = tree.separators()
    depths, tops, held = [0] * len(separators), [0] * len(tree.vertices), [0] * len(separators)
    for c, clique in enumerate(tree.cliques):
        depths[c] = depths[tree.parents[c]] + 1 if c else 0
        for bit in bits(clique ^ separators[c]):
            tops[bit] = depths[c]
            held[c] += tree.vertices[bit] in terminals
    chances = [None if v in terminals else instance.vertices.get(v) for v in tree.vertices]
    below: dict[int, dict[int, T]] = {}
    for c in reversed(range(len(separators))):
        budget.report("cliques", len(separators) - c, len(separators))
        if not held[c]:
            continue
        masses = below.pop(c, {depths[c]: ring.one})
        if held[c] == len(terminals):
            fails = masses.pop(_CUT_OFF, ring.zero)
            return Chance(sum(masses.values(), ring.zero), fails)
        if depths[c] in masses:  # otherwise a vertex from above, which is in this separator, surely works
            deepest_first = sorted(bits(separators[c]), key=tops.__getitem__, reverse=True)
            _serve(masses, masses.pop(depths[c]), ((tops[v], chances[v]) for v in deepest_first), budget)
        parent = tree.parents[c]
        below[parent] = _least(ring, below[parent], masses, budget) if parent in below else masses
        held[parent] += held[c]
    return certain(ring)


def _serve(
    masses: dict[int, T], mass: T, separator: Iterable[tuple[int, Chance[T] | None]], budget: Budget
) -> None:
    """Share a mass by the top of the separator's first working vertex. None is one that cannot fail."""
    for top, chance in (*separator, (_CUT_OFF, None)):
        budget.check()
        share = mass if chance is None else mass * chance.works
        add_mass(masses, top, share)
        if chance is None:
            return
        mass = mass * chance.fails


def _least(ring: Ring[T], first: dict[int, T], second: dict[int, T], budget: Budget) -> dict[int, T]:
    """The distribution of the lesser of two independent depths."""
    least = {}
    first_above = second_above = ring.zero
    for depth in sorted(first.keys() | second.keys(), reverse=True):
        budget.check()
        x, y = first.get(depth, ring.zero), second.get(depth, ring.zero)
        second_above = second_above + y
        least[depth] = x * second_above + y * first_above
        first_above = first_above + x
    return least
