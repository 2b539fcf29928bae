"""From a problem to its binary decision diagram, or straight to its probability in floats.

Any criterion will do: it names the kind of state that decides it, and each kind has a `SweepPlan` here.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from symrel import costs
from symrel.errors import InputError
from symrel.folds.diagram import Diagram, Layer
from symrel.frontier.conjunctions import (
    Ranks,
    all_work,
    at_least,
    conjoin,
    disjoin,
    measure_conjunction,
    requiring,
)
from symrel.frontier.ordering.pendants import ordered_by_trees
from symrel.frontier.ordering.rows import best_order
from symrel.frontier.ordering.search import Search, choose_order
from symrel.frontier.pairs import PairOrders, as_met, pair_diagrams
from symrel.frontier.specifications.failures import Failures
from symrel.frontier.sweeps import measure, record, spec_for, takes_one_sweep, unfolded, verdict
from symrel.frontier.variables import VariableOrder, empty_order
from symrel.frontier.vertices import VertexGraph, shortcuts, steps, vertex_graph
from symrel.graphs.relevance import relevant_edges
from symrel.kernel.sweep.nodes import Nodes
from symrel.kernel.sweep.quotas import Quotas, negation
from symrel.kernel.sweep.spec import Spec
from symrel.kernel.sweep.vertex_partitions import VertexPartitions
from symrel.model.criteria import States
from symrel.model.needs import Needs
from symrel.model.normal_form import skeleton
from symrel.model.problem import Instance, Problem
from symrel.rings.numeric import FLOAT
from symrel.rings.ring import Chance, all_of
from symrel.runtime.budget import Budget
from symrel.wording import call

_MOST_JUDGED = 24  # parts, where only the definition of a criterion is known
_HEAVIEST = 100  # the logarithm of a growth that is hopeless anyway
_LEAST_PER_STEP = 1.5e-4  # seconds; a sweep by edges that is quicker has too few states to gain by vertices
_WIDEST = 50  # a larger frontier is hopeless, by edges or by vertices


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


def plan_sweep(
    problem: Problem,
    budget: Budget,
    perfect: frozenset[int] = frozenset(),
    to_beat: float = math.inf,
    thinned: bool = False,
) -> SweepPlan:
    """Leave out what cannot matter, and order the rest. The `perfect` parts are known never to fail.

    `to_beat` is the seconds that another method would take, which caps what the search may spend.
    """
    if problem.diameter is not None and problem.binding_diameter is None:
        problem = replace(problem, diameter=None)
    if problem.criterion.states is States.FAILURES:
        return _for_failures(problem, perfect)
    paths = skeleton(problem) if problem.sources or not problem.criterion.joins_all else problem
    order = empty_order(problem, perfect, budget)._replace(edges=paths.edges)
    edges, search = relevant_edges(problem, budget), Search(to_beat, thinned)
    if problem.criterion.states is States.QUOTAS:
        return _for_quota(problem, SweepPlan(paths, order), edges, search, budget)
    if problem.criterion.states is States.SURVIVORS:
        plan = _for_survivors(problem, SweepPlan(paths, order), edges, search, budget)
    else:
        best = choose_order(paths, order, edges, search, budget)
        plan = SweepPlan(paths, best.order, best.seconds, best.frontier_size)
    return plan if thinned else _by_vertices(plan, budget)


def build_along(plan: SweepPlan, budget: Budget) -> Diagram:
    """The reduced diagram of a problem. It holds only where the parts that were perfect work."""
    return exported(conjoin(*_factors(plan, budget), budget), plan.order)


def measure_along(plan: SweepPlan, instance: Instance[float], budget: Budget) -> Chance[float]:
    """The reliability in floats, without storing the last diagram."""
    if (spec := plan.spec(budget)) is not None:
        outcome = measure(spec, instance.chance, budget)
    else:
        outcome = measure_conjunction(*_factors(plan, budget), instance.chance, budget)
    if not plan.order.vital:
        return outcome
    return all_of(FLOAT, [outcome, *map(instance.chance, plan.order.vital)])


def exported(nodes: Nodes, order: VariableOrder) -> Diagram:
    """A sweep's nodes as a diagram of the whole problem: it first requires each vital part to work."""
    layers = tuple(Layer(part, *nodes.arcs(level)) for level, part in enumerate(nodes.layers))
    return requiring(order.vital, Diagram(layers, nodes.root))


def _factors(plan: SweepPlan, budget: Budget) -> tuple[list[Nodes], Ranks]:
    """Two or more diagrams that all work just when the network does, given that its vital parts do."""
    parts = dict.fromkeys(itertools.chain(plan.order.parts, *plan.vertices))
    ranks = {part: rank for rank, part in enumerate(parts)}
    diagrams = plan.factors(ranks, budget)
    return diagrams if len(diagrams) > 1 else [*diagrams, verdict(True, budget)], ranks


@dataclass(frozen=True)
class SurvivorsPlan(SweepPlan):
    """The sweep for a criterion that excuses failed terminals. It divides into two conditions.

    The first is about paths: the terminals that have a path to another are joined, unless they are excused.
    The second is only about which vertices work. Some source must, or without sources some terminal. And a
    *lone* terminal, which has no path within the bound to any other, must fail, unless it is the only
    survivor. The `vertices` are the lone terminals, and then those of which one must work.
    """

    lone_count: int = 0
    has_sources: bool = False

    def spec(self, budget: Budget) -> Spec | None:
        return None

    def factors(self, ranks: Ranks, budget: Budget) -> list[Nodes]:
        works = [all_work(needed, ranks, budget) for needed in self.vertices]
        lone, others = works[: self.lone_count], works[self.lone_count :]
        any_other, any_lone = disjoin(others, ranks, budget), disjoin(lone, ranks, budget)
        survive = conjoin([any_other, negation(any_lone)], ranks, budget)
        if lone and not self.has_sources:
            two_lone = at_least(2, lone, ranks, budget)
            alone = conjoin([negation(any_other), any_lone, negation(two_lone)], ranks, budget)
            survive = disjoin([survive, alone], ranks, budget)
        if self.order.parts and self.problem.is_classical:
            return [survive, record(spec_for(self.problem, self.order, budget, vacuous=True), budget)]
        return [survive, *SweepPlan(self.problem, self.order).factors(ranks, budget)]


def _for_survivors(
    problem: Problem, unordered: SweepPlan, edges: list[int], search: Search, budget: Budget
) -> SweepPlan:
    paths, order = unordered.problem, unordered.order
    ends = {end for edge in edges for end in paths.edges[edge][:2]}.union(problem.sources)
    linked = tuple(terminal for terminal in paths.terminals if terminal in ends)
    needs = Needs(problem, order.perfect.union(order.vital))
    lone = [needs.of_vertex(terminal) for terminal in paths.terminals if terminal not in ends]
    others = [needs.of_vertex(vertex) for vertex in problem.sources or linked]
    if not all(others):
        others = [[]]  # one always works, so the rest do not matter
    paths = replace(paths, terminals=linked, source=paths.source if edges else None)
    best = ordered_by_trees(paths, order, edges, search, budget)
    found = best.order, best.seconds, best.frontier_size
    if paths.is_classical and edges and not lone and not problem.sources:
        return SweepPlan(paths, *found)  # partitions know by themselves whether a terminal works
    return SurvivorsPlan(paths, *found, [*lone, *others], len(lone), bool(problem.sources))


@dataclass(frozen=True)
class QuotaPlan(SweepPlan):
    """Whether `quota` of the `terminals` are joined: to the `source`, if there is one.

    Each of the `vertices` that works counts as one more terminal. Where only connectedness matters, one sweep
    decides it. Under a bound or with arcs each terminal gets a diagram of its own, and these are counted.
    """

    quota: int = 0
    terminals: Sequence[int] = ()
    source: int | None = None

    def spec(self, budget: Budget) -> Spec | None:
        if self.order.parts and self.problem.is_classical and not self.vertices:
            return Quotas(self.order, self.terminals, self.source, self.quota, budget)
        return None

    def factors(self, ranks: Ranks, budget: Budget) -> list[Nodes]:
        if (spec := self.spec(budget)) is not None:
            return [record(spec, budget)]
        events = [all_work(needed, ranks, budget) for needed in self.vertices]
        if self.source is not None:
            orders = PairOrders(self.problem, self.order, budget)
            events += [orders.diagram((self.source, t), budget) for t in as_met(self.terminals, self.order)]
        return [at_least(self.quota, events, ranks, budget)]


def _for_quota(
    problem: Problem, unordered: SweepPlan, edges: list[int], search: Search, budget: Budget
) -> SweepPlan:
    quota = problem.criterion.quota(problem)
    assert quota is not None
    paths, order = unordered.problem, unordered.order
    needs = Needs(problem, order.perfect.union(order.vital)).of_vertex
    # A terminal counts as soon as it works if it is a source, or if one is enough and there are no sources.
    sources = set(problem.sources)
    by_itself = sources or set(problem.terminals if quota == 1 else ())
    vertices = [needs(terminal) for terminal in problem.terminals if terminal in by_itself]
    quota, vertices = quota - vertices.count([]), list(filter(None, vertices))
    ends = {end for edge in edges for end in paths.edges[edge][:2]}
    terminals = [terminal for terminal in problem.terminals if terminal in ends and terminal not in by_itself]
    spare = len(terminals) + len(vertices) - quota
    if quota <= 0 or spare < 0 or not terminals:
        return QuotaPlan(paths, order, vertices=vertices, quota=quota)

    source = paths.terminals[0] if sources else None
    paths = replace(paths, terminals=(*paths.terminals[: bool(sources)], *terminals))
    counts = min(quota, spare + 1)
    best = ordered_by_trees(paths, order, edges, search._replace(slowdown=counts**2), budget)
    if paths.is_classical and not vertices:  # about every second vertex heads a block, which has a weight
        growth = math.exp(min(math.log(counts) * best.frontier_size / 2, _HEAVIEST))
    else:  # there are more products for more counts, and of larger diagrams
        growth = 2 * counts**2
    seconds = best.step_seconds + best.state_seconds * growth
    return QuotaPlan(paths, best.order, seconds, best.frontier_size, vertices, quota, terminals, source)


@dataclass(frozen=True)
class FailuresPlan(SweepPlan):
    """The sweep for a criterion of which only the definition is known. Its cost doubles with each part."""

    def spec(self, budget: Budget) -> Spec | None:
        return None

    def factors(self, ranks: Ranks, budget: Budget) -> list[Nodes]:
        return [unfolded(Failures(self.problem, self.order.parts), budget)]


def _for_failures(problem: Problem, perfect: frozenset[int]) -> SweepPlan:
    """Risks come first, and then vertices, since each decides the fate of several edges."""
    parts = tuple(part for part in reversed(problem.parts()) if part not in perfect)
    if len(parts) > _MOST_JUDGED:
        raise InputError(
            f"{len(parts):,} parts can fail, but {problem.criterion} is judged state by state, "
            f"which allows at most {_MOST_JUDGED}."
            + f" {call('estimate')} samples the states of a larger network."
            * problem.criterion.is_monotone
        )
    order = VariableOrder(problem.edges, problem.directed, problem.diameter, {}, (), perfect, {}, parts)
    return FailuresPlan(problem, order, costs.JUDGED_STATE * 2 ** len(parts))


@dataclass(frozen=True, kw_only=True)
class VertexPlan(SweepPlan):
    """The sweep by vertices. Its order has only the vertices of the `graph` that can fail."""

    graph: VertexGraph
    widest: int

    def spec(self, budget: Budget) -> Spec:
        graph, vertices = self.graph, self.order.parts
        schedule = ((*step[:-1], shortcuts(graph, step)) for step in steps(graph, vertices))
        return VertexPartitions(vertices, graph.terminals, schedule, self.widest, budget)


def _by_vertices(plan: SweepPlan, budget: Budget) -> SweepPlan:
    """The same question swept by its vertices if most edges are perfect, and else the plan itself."""
    order = plan.order
    if type(plan) is not SweepPlan or not plan.problem.is_classical or not order.perfect:
        return plan
    edges = order.decided_edges
    is_worth_it = plan.frontier_size <= _WIDEST and plan.seconds > _LEAST_PER_STEP * len(edges)
    if not is_worth_it or 2 * len(order.perfect.intersection(edges)) < len(edges):
        return plan
    graph = vertex_graph(order, frozenset(plan.problem.terminals))
    if graph is None:
        return plan
    seconds, size, widest, vertices = best_order(graph, order.parts, budget)
    return VertexPlan(plan.problem, order._replace(parts=vertices), seconds, size, graph=graph, widest=widest)
