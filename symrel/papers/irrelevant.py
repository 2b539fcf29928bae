"""Irrelevant and critical edges, with Petingi's two sufficient conditions and his procedures for them.

A *rule* takes some edges of a problem as the graph, and gives those that it cannot rule out.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from gmpy2 import mpq

from symrel.errors import InputError, choice
from symrel.graphs.relevance import edges_on_short_walks, relevant_edges
from symrel.graphs.searches import terminal_blocks
from symrel.model.criteria import Criterion
from symrel.model.keywords import Graph, Number, Sources, Terminals, Values, Workers, public
from symrel.model.labels import EdgeName
from symrel.model.normal_form import simplest_criterion, skeleton
from symrel.model.pose import pose
from symrel.model.problem import Instance, Problem
from symrel.planning import planner
from symrel.rings.numeric import EXACT
from symrel.rings.ring import Chance
from symrel.runtime.budget import Budget

Rule = Callable[[Problem, Sequence[int], Budget], list[int]]


@public
def irrelevant_edges(
    graph: Graph,
    terminals: Terminals = None,
    *,
    rule: str = "exact",
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> set[EdgeName]:
    """Edges whose deletion keeps the reliability, whatever the probabilities, as `graph.edges` names them.

    `diameter`, `length` and `source` are as in `reliability`. Each rule finds all that the one before does:

    - "distance": d(s, u) + length + d(v, t) exceeds the diameter both ways round (Proposition 7).
    - "deletion": the same, with the distances taken without the edge (Proposition 8).
    - "exact": the edge is on no path within the diameter between two terminals. It takes O(m log n) steps.

    Every edge reported is irrelevant. In an undirected graph with two terminals, or without a diameter,
    "exact" reports every irrelevant edge. With more terminals under a bound, in a directed graph, or under
    `at_least`, it may miss some; `symrel.reductions.critical_edges` misses none, at exponential cost.

    >>> import networkx as nx
    >>> G = nx.Graph([(0, 2), (0, 5), (1, 2), (1, 3), (2, 3), (3, 4), (4, 5)])
    >>> irrelevant_edges(G, [0, 2], diameter=4, rule="deletion")
    set()
    >>> sorted(irrelevant_edges(G, [0, 2], diameter=4))
    [(1, 3), (2, 1)]

    Reference: L. Petingi, Diameter-related properties of graphs and applications to network reliability
    theory, section 3.2.
    """
    keywords = dict(locals())
    find = _RULES[choice(rule, "rule", _RULES)]
    with Budget.from_keywords(keywords) as budget:
        question = pose(graph, terminals, keywords, budget)
        if not question.problem.criterion.rests_on_paths:
            return set()
        kept = set(find(question.problem, range(len(question.problem.edges)), budget))
        return {name for edge, name in enumerate(question.labels.edges) if edge not in kept}


@public
def critical_edges(
    graph: Graph,
    terminals: Terminals = None,
    *,
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> set[EdgeName]:
    """The edges that the reliability depends on: the paper's D-relevant edges (Definition 3).

    The answer is exact. Where `irrelevant_edges` is too, these are the other edges. Elsewhere each candidate
    is deleted in turn and the working states are counted, which costs one exact reliability an edge.

    >>> import networkx as nx
    >>> G = nx.Graph([(0, 3), (1, 2), (1, 3), (2, 3)])
    >>> sorted(critical_edges(G, [0, 1, 2], diameter=2))
    [(0, 3), (3, 1), (3, 2)]
    """
    keywords = dict(locals())
    with Budget.from_keywords(keywords) as budget:
        question = pose(graph, terminals, keywords, budget)
        problem = replace(question.problem, criterion=simplest_criterion(question.problem))
        if not problem.criterion.is_monotone:
            raise InputError(f"Critical edges need a monotone criterion, which {problem.criterion} is not.")
        edges = relevant_edges(problem, budget)
        is_plain = problem.criterion.joins_all and not (problem.directed or problem.sources)
        if not is_plain or (problem.diameter is not None and problem.pair_count > 1):
            whole = _share_working(problem, edges, budget)
            edges = [
                e for e in edges if _share_working(problem, [x for x in edges if x != e], budget) < whole
            ]
        return {question.labels.edges[edge] for edge in edges}


@public
def is_critical(
    graph: Graph,
    terminals: Terminals = None,
    *,
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> bool:
    """Whether the graph is D-diameter-critical: every edge is among its `critical_edges` (Definition 3).

    >>> import networkx as nx
    >>> [is_critical(nx.cycle_graph(5), [0, 2], diameter=D) for D in (2, 3)]
    [False, True]
    """
    return len(critical_edges(**locals())) == len(graph.edges)


def _share_working(problem: Problem, edges: Sequence[int], budget: Budget) -> mpq:
    """The reliability at p = 1/2. It falls with the loss of an edge if any one state depends on that edge."""
    even = [Chance(mpq(1, 2), mpq(1, 2))] * len(edges)
    return planner.solve(Instance(problem.keeping(edges), EXACT, even, {}), budget).works


def proposition_7(problem: Problem, edges: Sequence[int], budget: Budget) -> list[int]:
    """An edge uv is irrelevant if d(s, u) + length + d(v, t) exceeds the bound, both ways round."""
    problem = skeleton(problem)
    kept: set[int] = set()
    for start, ends in _journeys(problem):
        budget.check()
        kept.update(edges_on_short_walks(problem, [start], ends, edges, edges, check=budget.check))
    return sorted(kept)


def proposition_8(problem: Problem, edges: Sequence[int], budget: Budget) -> list[int]:
    """The same, with the distances taken in the graph without that edge."""
    problem = skeleton(problem)
    return [edge for edge in proposition_7(problem, edges, budget) if _passes(problem, edge, edges, budget)]


def irrelevant_p1(problem: Problem, edges: Sequence[int], budget: Budget) -> list[int]:
    """The procedure Irrelevant-P1."""
    return _with_blocks(proposition_7, problem, edges, budget)


def irrelevant_p2(problem: Problem, edges: Sequence[int], budget: Budget) -> list[int]:
    """The procedure Irrelevant-P2."""
    return _with_blocks(_delete_in_turn, problem, edges, budget)


def _with_blocks(rule: Rule, problem: Problem, edges: Sequence[int], budget: Budget) -> list[int]:
    """Alternate a rule with the deletion of the edges on no path at all, while there are such edges."""
    kept = _on_paths(problem, edges, budget)
    while True:
        passed = rule(problem, kept, budget)
        kept = _on_paths(problem, passed, budget)
        if len(kept) == len(passed):
            return kept


def _on_paths(problem: Problem, edges: Sequence[int], budget: Budget) -> list[int]:
    return sorted(
        edge for block in terminal_blocks(problem, edges, check=budget.check) or () for edge in block.edges
    )


def _delete_in_turn(problem: Problem, edges: Sequence[int], budget: Budget) -> list[int]:
    """Proposition 8, with each deletion made before the next edge is tried."""
    kept = list(edges)
    for edge in edges:
        if not _passes(problem, edge, kept, budget):
            kept.remove(edge)
    return kept


def _passes(problem: Problem, edge: int, edges: Sequence[int], budget: Budget) -> bool:
    others = [other for other in edges if other != edge]
    for start, ends in _journeys(problem):
        budget.check()
        if edges_on_short_walks(problem, [start], ends, [edge], others, check=budget.check):
            return True
    return False


def _journeys(problem: Problem) -> Iterator[tuple[int, list[int]]]:
    """The pairs that must be joined, gathered by their start."""
    for start, pairs in itertools.groupby(problem.pairs(), key=lambda pair: pair[0]):
        yield start, [end for _, end in pairs]


def _exact(problem: Problem, edges: Sequence[int], budget: Budget) -> list[int]:
    relevant = relevant_edges(problem, budget)
    return proposition_7(problem, relevant, budget) if problem.directed else relevant


_RULES: dict[str, Rule] = {"exact": _exact, "distance": proposition_7, "deletion": proposition_8}
