"""The sweep that asks whether all terminals are joined. The plans for other criteria build on it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from symrel.frontier.conjunctions import Ranks
from symrel.frontier.ordering.forecast import Forecast
from symrel.frontier.ordering.search import choose_order
from symrel.frontier.pairs import pair_diagrams
from symrel.frontier.sweeps import record, spec_for, takes_one_sweep, verdict
from symrel.frontier.variables import VariableOrder, empty_order
from symrel.graphs.relevance import relevant_edges
from symrel.kernel.sweep.nodes import Nodes
from symrel.kernel.sweep.spec import Spec
from symrel.model.normal_form import skeleton
from symrel.model.problem import Problem
from symrel.runtime.budget import Budget


class Search(NamedTuple):
    """What the search for an order should know."""

    perfect: frozenset[int] = frozenset()  # the parts that never fail
    to_beat: float = math.inf  # the seconds that another method would take, which cap what it may spend
    thinned: bool = False
    slowdown: float = 1.0  # of the criterion's sweep, over one that joins all terminals


@dataclass(frozen=True)
class SweepPlan:
    """The paths that a sweep looks for, as a problem that joins all, and the order chosen for it.

    The order has no parts if no edge matters. The diagrams take its vital parts to work.
    """

    problem: Problem
    order: VariableOrder
    seconds: float = 0.0  # expected, in floats
    frontier_size: int = 0  # the largest
    vertices: Sequence[Sequence[int]] = ()  # those that count by themselves, as the parts that each needs

    def spec(self, budget: Budget) -> Spec | None:
        """The kernel's states, if one sweep along the order decides the criterion."""
        if self.order.parts and takes_one_sweep(self.problem):
            return spec_for(self.problem, self.order, budget)
        return None

    def factors(self, ranks: Ranks, budget: Budget) -> list[Nodes]:
        """Diagrams that all work exactly when the network does."""
        if not self.order.parts:
            return [verdict(len(self.problem.terminals) < 2, budget)]
        if (spec := self.spec(budget)) is not None:
            return [record(spec, budget)]
        return pair_diagrams(self.problem, self.order, ranks, budget)


def plan(problem: Problem, search: Search, budget: Budget) -> SweepPlan:
    paths, order, edges = paths_of(problem, search, budget)
    best = ordered(paths, order, edges, search, budget)
    return SweepPlan(paths, best.order, best.seconds, best.frontier_size)


def paths_of(problem: Problem, search: Search, budget: Budget) -> tuple[Problem, VariableOrder, list[int]]:
    """The problem with its sources merged, its variables, and the edges that may matter."""
    order = empty_order(problem, search.perfect, budget)
    paths = skeleton(problem) if problem.sources or not problem.criterion.joins_all else problem
    return paths, order._replace(edges=paths.edges), relevant_edges(problem, budget)


def ordered(
    paths: Problem, order: VariableOrder, edges: list[int], search: Search, budget: Budget
) -> Forecast:
    """The best order found for these edges, of which there may be none."""
    if not edges:
        return Forecast(order, 0, 0.0, 0.0, 0.0)
    return choose_order(paths, order, edges, budget, search.to_beat, search.thinned, search.slowdown)
