"""The solvers by name, and the choice among them for one piece: each states its cost, and the least wins."""

from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple, TypeVar

from symrel import costs
from symrel.circuit.procedure import Procedure
from symrel.errors import InputError, suggestion
from symrel.model.criteria import JOINED
from symrel.model.problem import Instance
from symrel.rings.ring import T
from symrel.runtime.budget import Budget
from symrel.solvers import (
    clique_tree,
    closed_form,
    complete,
    enumeration,
    factoring,
    layers,
    paths,
    quotas,
    sweep,
)
from symrel.solvers.solver import Folded, Goal, Purpose, Solver
from symrel.solvers.tree import solver as tree
from symrel.wording import keyword

_SOLVERS: dict[str, Solver] = {
    "sweep": sweep.prepare,
    "tree": tree.prepare,
    "closed-form": closed_form.prepare,
    "complete": complete.prepare,
    "clique-tree": clique_tree.prepare,
    "layers": layers.prepare,
    "factoring": factoring.prepare,
    "paths": paths.prepare,
    "enumeration": enumeration.prepare,
}
# For criteria other than joining all terminals. A method that is not listed here declines them.
_FOR_OTHERS: dict[str, Solver] = {
    "sweep": sweep.prepare,
    "tree": quotas.prepare,
    "enumeration": enumeration.prepare,
}
REDUCTIONS = "reductions"  # the method of a plan that has no leaf
METHODS = ("auto", *_SOLVERS, REDUCTIONS)

# "auto" asks these, in order, and then the sweep and the tree. The others run only when they are named.
_STRUCTURED = ("closed-form", "complete", "layers", "clique-tree")  # they see at once if they apply


class Choice(NamedTuple):
    """A method, why it was chosen, and its procedure."""

    method: str
    reason: str
    procedure: Procedure

    @property
    def seconds(self) -> float:
        return self.procedure.seconds


Option = TypeVar("Option", Choice, Folded)


def named(method: str, instance: Instance[T], purpose: Purpose, budget: Budget) -> Choice:
    """The method that the caller asked for, or an InputError with the reason why it does not apply."""
    if method not in METHODS:
        known = f"{', '.join(METHODS)}.{suggestion(method, METHODS)}"
        raise InputError(f"{keyword('method')} is {method!r}, not one of {known}")
    found = _prepared(method, instance, Goal(purpose, named=True), budget)
    if isinstance(found, str):
        raise InputError(f"The method {method!r} does not apply: {found}.")
    return Choice(method, "it was asked for", found)


def structured(instance: Instance[T], goal: Goal, budget: Budget) -> Choice | None:
    """The cheapest of the methods that need a special structure, if any applies."""
    reason, best = "the network has its structure, and no other method is expected to be faster", None
    for method in _STRUCTURED:
        found = _prepared(method, instance, goal, budget)
        if not isinstance(found, str) and (best is None or found.seconds < best.seconds):
            best, goal = Choice(method, reason, found), goal.within(found.seconds)
    return best


def general(instance: Instance[T], goal: Goal, budget: Budget, rival: Choice | None) -> Choice:
    """The cheaper of the sweep and the tree, or the `rival` if that is no slower."""
    reason = "no method for a special structure is expected to be faster"
    if rival is not None:
        reason, goal = f"it is expected to be faster than {rival.method}", goal.within(weight(rival, goal))

    def by_sweep(to_beat: float) -> Choice:
        return Choice("sweep", reason, sweep.prepare(instance, goal.within(to_beat), budget))

    def by_tree(to_beat: float) -> Choice | str:
        found = _prepared("tree", instance, goal.within(to_beat), budget)
        return found if isinstance(found, str) else Choice("tree", reason, found)

    problem = instance.problem
    if problem.criterion.quota(problem) is None or tree.refusal_of(problem):
        best = by_sweep(goal.to_beat)
    else:
        best = sweep_or_tree(by_sweep, by_tree, goal.to_beat)
    return rival if rival is not None and weight(rival, goal) <= best.seconds else best


def sweep_or_tree(
    by_sweep: Callable[[float], Option], by_tree: Callable[[float], Option | str], to_beat: float
) -> Option:
    """The quicker of the two. Each searches in proportion to the seconds to beat, so their order matters.

    The sweep has a short search first, which settles small and grid-like networks. It gets a full one only
    if the tree leaves a long job too.
    """
    best, seconds = by_sweep(min(to_beat, costs.SWEEP_FIRST_LOOK)), attrgetter("seconds")
    if not isinstance(found := by_tree(min(to_beat, best.seconds)), str):
        best = min(best, found, key=seconds)
    if min(to_beat, best.seconds) > costs.SWEEP_SECOND_LOOK:
        best = min(best, by_sweep(min(to_beat, best.seconds)), key=seconds)
    return best


def weight(choice: Choice, goal: Goal) -> float:
    """The seconds that a structured method counts for. It stores nothing, so each reuse pays them again."""
    seconds = choice.seconds
    return costs.WORTH_STORING + costs.EXPECTED_REUSES * seconds if goal.purpose is Purpose.REUSE else seconds


def is_quick(choice: Choice, instance: Instance[T], goal: Goal) -> bool:
    """Whether a structured method takes less time than it would take to look for a better one."""
    return weight(choice, goal) < costs.PLANNING_PER_EDGE * len(instance.edges)


def _prepared(method: str, instance: Instance[T], goal: Goal, budget: Budget) -> Procedure | str:
    criterion = instance.problem.criterion
    if solver := (_SOLVERS if criterion == JOINED else _FOR_OTHERS).get(method):
        return solver(instance, goal, budget)
    return f"it needs every terminal to work and be joined, and knows nothing of {criterion}"
