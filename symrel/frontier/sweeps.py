"""Single sweeps: the right kind of state for a question, driven through the kernel in short stretches."""

from array import array
from collections.abc import Callable, Sequence
from contextlib import closing

from symrel.folds.diagram import FAILS, WORKS, Diagram
from symrel.frontier.specifications.specification import Specification, State, unfold
from symrel.frontier.variables import VariableOrder
from symrel.kernel.sweep.builder import Builder
from symrel.kernel.sweep.distances import Distances
from symrel.kernel.sweep.frontier import FrontierSpec
from symrel.kernel.sweep.nodes import Nodes, nodes_of
from symrel.kernel.sweep.partitions import Partitions
from symrel.kernel.sweep.product import Product
from symrel.kernel.sweep.spec import Spec
from symrel.model.problem import Problem
from symrel.rings.ring import Chance
from symrel.runtime.budget import Budget

EFFORT_BETWEEN_CHECKS = 200_000  # words of states: some milliseconds

Chances = Callable[[int], Chance[float]]  # of each part, by its number


def takes_one_sweep(problem: Problem) -> bool:
    """Whether one sweep finds all the paths that the problem asks for."""
    return problem.is_classical or problem.pair_count == 1


def spec_for(problem: Problem, order: VariableOrder, budget: Budget, vacuous: bool = False) -> FrontierSpec:
    """The states of a problem that takes one sweep. `vacuous` is that of `Partitions`."""
    if problem.is_classical:
        return Partitions(order, problem.terminals, budget, vacuous)
    return Distances(order, *next(problem.pairs()), budget)


def weights_of(parts: Sequence[int], chance: Chances) -> "array[float]":
    """The probabilities of the parts as the kernel reads them: of failing, then of working."""
    return array("d", [half for works, fails in map(chance, parts) for half in (fails, works)])


def run(builder: Builder | Product, until: int, steps: int, budget: Budget) -> None:
    """Take a sweep of `steps` steps up to the step `until`."""
    while builder.step < until:
        builder.run(until, EFFORT_BETWEEN_CHECKS)
        budget.report("sweeping", builder.step, steps)


def record(spec: Spec, budget: Budget) -> Nodes:
    """The reduced diagram of a sweep."""
    return nodes_from(Builder(spec, record=True, threads=budget.threads), len(spec.layers), budget)


def measure(spec: Spec, chance: Chances, budget: Budget) -> Chance[float]:
    """The probabilities of a sweep's two verdicts. It holds two layers at a time, and no diagram."""
    builder = Builder(spec, weights_of(spec.layers, chance), threads=budget.threads)
    return verdicts_from(builder, len(spec.layers), budget)


def verdict(works: bool, budget: Budget) -> Nodes:
    """The diagram without any layer."""
    return nodes_of(Diagram((), WORKS if works else FAILS), budget)


def unfolded(specification: Specification[State], budget: Budget) -> Nodes:
    """The reduced diagram of states that are written in Python."""
    nodes = nodes_of(unfold(specification, budget), budget)
    nodes.reduce(drop_idle_levels=True)
    return nodes


def nodes_from(builder: Builder | Product, steps: int, budget: Budget) -> Nodes:
    """Run a sweep that records to its end. The diagram is reduced, and has only the parts that matter."""
    with closing(builder):
        run(builder, steps, steps, budget)
        nodes = builder.nodes
    assert nodes is not None
    nodes.reduce(drop_idle_levels=True)
    return nodes


def verdicts_from(builder: Builder | Product, steps: int, budget: Budget) -> Chance[float]:
    """Run a sweep that has weights to its end."""
    with closing(builder):
        run(builder, steps, steps, budget)
        return Chance(builder.works, builder.fails)
