"""The plans for distributions: what needs no search is taken out, and the quicker structure gets the rest."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import replace

from symrel import costs
from symrel.errors import InputError, suggestion
from symrel.graphs.searches import adjacency, distances, terminal_blocks
from symrel.model.needs import Needs
from symrel.model.problem import Edge, Instance
from symrel.planning.methods import sweep_or_tree
from symrel.rings.ring import T
from symrel.runtime.budget import Budget
from symrel.solvers import counting
from symrel.solvers.counting import ComponentCount, Counting, Counts, LostWeight, TerminalPartitions
from symrel.solvers.solver import SLOWER, Folded
from symrel.wording import keyword

METHODS = ("auto", "sweep", "tree")

Partition = frozenset[frozenset[int]]


def checked_method(method: str) -> str:
    if method not in METHODS:
        raise InputError(
            f"{keyword('method')} is {method!r}, but only the sweep and the tree give more than yes or no. "
            f"Give one of {', '.join(METHODS)}.{suggestion(method, METHODS)}"
        )
    return method


def solve(question: Counting[T], budget: Budget, method: str) -> dict[Hashable, dict[Counts, T]]:
    """The probability of each value of the counters, by the end that it belongs to. True is the usual one."""

    def by_sweep(to_beat: float) -> Folded:
        return counting.by_sweep(question, to_beat, budget)

    def by_tree(to_beat: float) -> Folded | str:
        is_long = to_beat > costs.PLANNING_PER_EDGE * len(question.edges)
        return counting.by_tree(question, to_beat, budget) if is_long else SLOWER

    named = by_tree if method == "tree" else by_sweep
    found = sweep_or_tree(by_sweep, by_tree, math.inf) if method == "auto" else named(math.inf)
    if isinstance(found, str):
        raise InputError(f"The method {method!r} does not apply: {found}.")
    return question.fold(found.structure(budget), budget)


def lost_weight(
    posed: Instance[T], weights: Mapping[int, int], up_to: int | None, budget: Budget, method: str
) -> dict[int, T]:
    """The probability of each total weight of the sites that are cut off. All above `up_to` mean the same."""
    always, question = LostWeight.of(posed, weights, up_to, budget)
    if question is None:
        return {always: posed.ring.one}
    return {always + lost: chance for (lost,), chance in solve(question, budget, method)[True].items()}


def component_counts(instance: Instance[T], budget: Budget, method: str) -> dict[int, T]:
    """The probability of each number of components."""
    problem = instance.problem
    needs, ways = Needs(problem, instance.perfect), adjacency(problem, check=budget.check)
    isolated = [vertex for vertex, out in enumerate(ways) if not out]
    # A vertex is counted at its last edge. One without any gets an edge that never works, to a new vertex.
    dead = [Edge(vertex, problem.vertex_count) for vertex in isolated if needs.of_vertex(vertex)]
    always = len(isolated) - len(dead) - bool(dead)
    instance = instance.with_edges(dead, instance.ring.impossible)
    if not (edges := _without_loops(instance)):
        return {always: instance.ring.one}
    counts = solve(ComponentCount(instance, edges), budget, method)[True]
    return {always + count: chance for (count,), chance in counts.items()}


def terminal_partitions(
    instance: Instance[T], spanning: bool, budget: Budget, method: str
) -> dict[Partition, T]:
    """The probability of each partition of the terminals."""
    problem = instance.problem
    ways = adjacency(problem, check=budget.check)
    if spanning and math.inf in distances(ways, problem.terminals, check=budget.check):
        return {}
    terminals = [terminal for terminal in problem.terminals if ways[terminal]]
    alone = [frozenset({terminal}) for terminal in problem.terminals if not ways[terminal]]
    if len(terminals) < (1 if spanning else 2):
        return {frozenset(frozenset({terminal}) for terminal in problem.terminals): instance.ring.one}
    edges = _without_loops(instance)
    if not spanning and (blocks := terminal_blocks(replace(problem, terminals=tuple(terminals)))):
        edges = sorted(edge for block in blocks for edge in block.edges)

    def partition(heads: Hashable) -> Partition:
        assert isinstance(heads, tuple)
        blocks: dict[int, list[int]] = {}
        for terminal, head in zip(terminals, heads, strict=True):
            blocks.setdefault(head, []).append(terminal)
        budget.check()
        return frozenset([*map(frozenset, blocks.values()), *alone])

    found = solve(TerminalPartitions(instance, edges, terminals, spanning), budget, method)
    return {partition(heads): counts[()] for heads, counts in found.items() if heads is not True and counts}


def _without_loops(instance: Instance[T]) -> list[int]:
    return [edge for edge, (u, v, _) in enumerate(instance.problem.edges) if u != v]
