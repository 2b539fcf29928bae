"""Complete graphs with a few classes of edges: two terminals, more terminals, and any without a bound.

More terminals under a bound are left to `dense.more_terminals`. Otherwise the exact rings follow the
recurrences of `dense.complete_graphs`. Rings that may round run the same chains forward, as the one-class
case of `layers`, which sums the reliability as well as the unreliability.
"""

from dataclasses import replace

from symrel.circuit.procedure import Procedure
from symrel.model.problem import Instance
from symrel.rings.ring import T
from symrel.runtime.budget import Budget
from symrel.solvers.dense import more_terminals
from symrel.solvers.dense.complete_graphs import solve_g_a, solve_uniform
from symrel.solvers.dense.recurrences import OverClasses, Recurrence, gradient_refusal, quickest
from symrel.solvers.dense.twins import Classes, classify, search_refusal
from symrel.solvers.solver import SLOWER, Goal, Purpose

_MOST_CLASSES = 3  # the source, the other terminals, and the rest
_SAMPLE = 16


def prepare(instance: Instance[T], goal: Goal, budget: Budget) -> Procedure | str:
    problem = instance.problem
    if not problem.pair_count:
        return "it needs two terminals or more"
    many = problem.pair_count > 1
    if many and problem.binding_diameter is not None:
        return _for_more_terminals(instance, goal, budget)
    if not goal.named:
        inner = problem.vertex_count - 2
        is_sparse = 2 * len(problem.edges) < inner * (inner - 1)
        is_varied = len(set(map(id, instance.edges[:_SAMPLE]))) == _SAMPLE  # equal values share their chance
        is_as_layers = goal.purpose is Purpose.GRADIENT or (many and not instance.ring.exact)
        if is_sparse or is_varied or is_as_layers:
            return SLOWER
    if reason := search_refusal(problem) or gradient_refusal(instance, goal):
        return reason
    classes = classify(instance, _MOST_CLASSES, budget.check)
    if classes is None or (classes.target is None and not _is_uniform(classes)):
        if many:
            return "it needs a complete graph with one probability at the first terminal, and one elsewhere"
        return (
            "it needs a complete graph whose edges fall in four classes of equal probability: "
            "between the terminals, at the first, at the second, and all others"
        )
    if classes.vertices:
        return "it needs inner vertices that cannot fail"
    seconds, run = recurrence_for(classes)
    return OverClasses(classes, run, seconds)


def _for_more_terminals(instance: Instance[T], goal: Goal, budget: Budget) -> Procedure | str:
    problem, terminals = instance.problem, len(instance.problem.terminals)
    assert problem.diameter is not None
    if problem.directed or problem.source is not None:
        return "with more than one pair under a bound, it needs an undirected graph and no source"
    if not goal.named and len(problem.edges) < terminals * (problem.vertex_count - terminals) / 2:
        return SLOWER
    if reason := (
        more_terminals.refusal(terminals, problem.diameter)
        or search_refusal(replace(problem, source=problem.terminals[0]))
        or gradient_refusal(instance, goal)
    ):
        return reason
    edges = problem.edges
    if goal.purpose is Purpose.GRADIENT and len({frozenset(edge[:2]) for edge in edges}) < len(edges):
        return "it shares a derivative among the edges of a class, and some are parallel"
    classes = classify(instance, _MOST_CLASSES, budget.check)
    if classes is None or not more_terminals.has_three_classes(classes):
        return (
            "it needs a complete graph whose edges fall in three classes of equal probability: "
            "among the terminals, from a terminal to an inner vertex, and among the inner vertices"
        )
    seconds, run = more_terminals.recurrence_for(classes, goal)
    return OverClasses(classes, run, seconds, any_source=True)


def recurrence_for(classes: Classes[T]) -> Recurrence:
    """The way to solve a uniform graph, or a G_A with the classes: inner vertices if any, t, s."""
    ring, diameter, forward = classes.ring, classes.diameter, quickest(classes)
    has_recurrence = classes.inner and (classes.target is not None or _is_uniform(classes))
    if not (ring.exact and has_recurrence) or diameter in (0, 1):
        return forward
    n = sum(classes.sizes[i] for i in classes.inner)
    operations = n**2 if diameter is None or diameter == 3 else min(diameter - 3, n / 5) * n**3 / 6
    seconds = (1 if diameter == 2 else operations) * ring.operation_seconds(classes.uses())
    return Recurrence(min(seconds, forward.seconds), solve_uniform if classes.target is None else solve_g_a)


def _is_uniform(classes: Classes[T]) -> bool:
    """Whether every two vertices are adjacent, by one class of edges at the source and one elsewhere."""
    others = range(classes.source)
    at_source = [classes.links[-1].get(j) for j in others]
    inner = [classes.links[i].get(j) for i in others for j in others if i != j or classes.sizes[i] > 1]
    return all(
        links and all(link is not None and link is links[0] for link in links) for links in (at_source, inner)
    )
