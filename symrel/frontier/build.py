"""From a problem to its binary decision diagram, or straight to its probability in floats.

Any criterion will do: it names the kind of state that decides it.
"""

import itertools
import math
from dataclasses import replace

from symrel.folds.diagram import Diagram, Layer
from symrel.frontier.conjunctions import Ranks, conjoin, measure_conjunction, requiring
from symrel.frontier.plans import failures, paths, quotas, survivors, vertices
from symrel.frontier.plans.paths import Search, SweepPlan
from symrel.frontier.sweeps import measure, verdict
from symrel.frontier.variables import VariableOrder
from symrel.kernel.sweep.nodes import Nodes
from symrel.model.criteria import States
from symrel.model.problem import Instance, Problem
from symrel.rings.numeric import FLOAT
from symrel.rings.ring import Chance, all_of
from symrel.runtime.budget import Budget

__all__ = ["SweepPlan", "build_along", "exported", "measure_along", "plan_sweep"]

_PLANS = {
    States.FAILURES: failures.plan,
    States.PATHS: paths.plan,
    States.SURVIVORS: survivors.plan,
    States.QUOTAS: quotas.plan,
}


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
    plan = _PLANS[problem.criterion.states](problem, Search(perfect, to_beat, thinned), budget)
    return plan if thinned else vertices.by_vertices(plan, budget)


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
