"""The call that derives the reliability polynomial of a network."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from symrel.analysis.counting import count_states, failing_parts
from symrel.analysis.polynomials.polynomial import Polynomial
from symrel.errors import InputError
from symrel.model.criteria import Criterion
from symrel.model.keywords import Graph, Number, Sources, Terminals, Values, Workers, public
from symrel.model.normal_form import simplest_criterion
from symrel.model.pose import pose
from symrel.planning import advice
from symrel.runtime.budget import Budget
from symrel.wording import keyword


@public
def polynomial(
    graph: Graph,
    terminals: Terminals = None,
    *,
    failing: str = "edges",
    perfect_terminals: bool = False,
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    method: str = "auto",
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Polynomial:
    """The reliability when every edge works with the same probability p, as a polynomial.

    Loops and irrelevant edges count among the m edges. With `failing="nodes"` the edges are perfect and
    all n vertices fail, terminals included: a failed terminal fails the network. With `perfect_terminals`
    the terminals and the sources never fail, as in the signature of a two-terminal system. The other keywords
    are those of `reliability`.

    >>> import networkx as nx
    >>> polynomial(nx.petersen_graph()).counts[9:]
    (2000, 2172, 1230, 445, 105, 15, 1)
    >>> print(polynomial(nx.cycle_graph(5), [0, 2], diameter=2))
    p**2

    Colbourn, The Combinatorics of Network Reliability, 1987.
    """
    keywords = dict(locals())
    with Budget.from_keywords(keywords) as budget:
        problem = pose(graph, terminals, keywords, budget).problem
        budget.advice = advice.for_polynomial(problem)
        parts = list(failing_parts(problem, failing))
        if perfect_terminals and failing == "nodes":
            if terminals is None:
                raise InputError(
                    f"All vertices are terminals, so with {keyword('perfect_terminals')} none fails. "
                    "Name the terminals."
                )
            perfect = set(map(problem.vertex_part, (*problem.terminals, *problem.sources)))
            parts = [part for part in parts if part not in perfect]
        counts = count_states(problem, [parts], budget, method)
        problem = replace(problem, failing=frozenset(range(problem.vertex_count)))
        simplest = simplest_criterion(problem, set(parts))
        is_monotone = simplest.is_monotone or (simplest.rests_on_paths and is_parallel(counts))
        return Polynomial(tuple(counts), failing, monotone=is_monotone)


def is_parallel(counts: Sequence[int]) -> bool:
    """Whether the counts are those of "one of k given vertices works".

    Under `survivors`, one terminal or one source is needed, and suffices while all else is down. So this is
    the only way for the network to be monotone.
    """
    size = len(counts) - 1
    others = size - counts[1] if size else 0
    return all(count == math.comb(size, k) - math.comb(others, k) for k, count in enumerate(counts))
