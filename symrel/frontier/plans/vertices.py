"""The sweep by vertices, which takes the place of one by edges where most edges are perfect."""

from dataclasses import dataclass

from symrel.frontier.ordering.rows import best_order
from symrel.frontier.plans.paths import SweepPlan
from symrel.frontier.vertices import VertexGraph, shortcuts, steps, vertex_graph
from symrel.kernel.sweep.spec import Spec
from symrel.kernel.sweep.vertex_partitions import VertexPartitions
from symrel.runtime.budget import Budget

_LEAST_PER_STEP = 1.5e-4  # seconds; a sweep by edges that is quicker has too few states to gain
_WIDEST = 50  # a larger frontier is hopeless either way


@dataclass(frozen=True, kw_only=True)
class VertexPlan(SweepPlan):
    """Its order has only the vertices of the `graph` that can fail."""

    graph: VertexGraph
    widest: int

    def spec(self, budget: Budget) -> Spec:
        graph, vertices = self.graph, self.order.parts
        schedule = ((*step[:-1], shortcuts(graph, step)) for step in steps(graph, vertices))
        return VertexPartitions(vertices, graph.terminals, schedule, self.widest, budget)


def by_vertices(plan: SweepPlan, budget: Budget) -> SweepPlan:
    """The same question swept by its vertices if that is quicker, and else the plan itself."""
    order = plan.order
    if type(plan) is not SweepPlan or not plan.problem.is_classical or not order.perfect:
        return plan
    if plan.frontier_size > _WIDEST:
        return plan
    edges = [part for part in order.parts if part < len(order.edges)]
    if 2 * len(order.perfect.intersection(edges)) < len(edges) or plan.seconds <= _LEAST_PER_STEP * len(
        edges
    ):
        return plan
    graph = vertex_graph(order, frozenset(plan.problem.terminals))
    if graph is None or max(graph.neighbours) < 0:
        return plan
    seconds, size, widest, vertices = best_order(graph, order.parts, budget)
    return VertexPlan(plan.problem, order._replace(parts=vertices), seconds, size, graph=graph, widest=widest)
