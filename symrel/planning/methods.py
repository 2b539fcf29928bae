"""The solvers by name, and the choice among them for one piece: each states its cost, and the least wins."""

from collections.abc import Iterable
from typing import NamedTuple

from symrel import costs
from symrel.circuit.procedure import Procedure
from symrel.errors import InputError, suggestion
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
from symrel.solvers.solver import Goal, Purpose, Solver
from symrel.solvers.tree import solver as tree
from symrel.wording import keyword

_SOLVERS: dict[str, Solver] = {
    "sweep": sweep,
    "tree": tree,
    "closed-form": closed_form,
    "complete": complete,
    "clique-tree": clique_tree,
    "layers": layers,
    "factoring": factoring,
    "paths": paths,
    "enumeration": enumeration,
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
    reason = "the network has its structure, and no other method is expected to be faster"
    best, _ = _cheapest(_STRUCTURED, instance, goal, budget)
    return best and best._replace(reason=reason)


def general(instance: Instance[T], goal: Goal, budget: Budget, rival: Choice | None) -> Choice:
    """The cheapest of the methods for any network, or the `rival` if that is no slower."""
    to_beat = goal.to_beat if rival is None else min(goal.to_beat, weight(rival, goal))
    best, refusal = _searched(instance, goal._replace(to_beat=to_beat), budget)
    if rival is not None and (best is None or weight(rival, goal) <= best.procedure.seconds):
        return rival
    if best is None:
        raise InputError(f"No method applies: {refusal}.")
    if rival is None:
        return best._replace(reason="no method for a special structure is expected to be faster")
    return best._replace(reason=f"it is expected to be faster than {rival.method}")


def weight(choice: Choice, goal: Goal) -> float:
    """The seconds that a structured method counts for. It stores nothing, so each reuse pays them again."""
    seconds = choice.procedure.seconds
    return costs.WORTH_STORING + costs.EXPECTED_REUSES * seconds if goal.purpose is Purpose.REUSE else seconds


def is_quick(choice: Choice, instance: Instance[T], goal: Goal) -> bool:
    """Whether a structured method takes less time than it would take to look for a better one."""
    return weight(choice, goal) < costs.PLANNING_PER_EDGE * len(instance.edges)


def _searched(instance: Instance[T], goal: Goal, budget: Budget) -> tuple[Choice | None, str]:
    """The sweep or the tree. Each searches in proportion to the time to beat, so their order matters.

    The sweep has a short search first, which settles small and grid-like networks. It gets a full one only
    if the tree leaves a long job too.
    """
    problem = instance.problem
    if problem.criterion.quota(problem) is None or tree.refusal_of(problem):
        return _cheapest(["sweep"], instance, goal, budget)
    first_look = goal._replace(to_beat=min(goal.to_beat, costs.SWEEP_FIRST_LOOK))
    best, refusal = _cheapest(["sweep"], instance, first_look, budget)
    best, _ = _cheapest(["tree"], instance, goal, budget, best)
    if best is not None and min(best.procedure.seconds, goal.to_beat) > costs.SWEEP_SECOND_LOOK:
        best, _ = _cheapest(["sweep"], instance, goal, budget, best)
    return best, refusal


def _cheapest(
    methods: Iterable[str], instance: Instance[T], goal: Goal, budget: Budget, best: Choice | None = None
) -> tuple[Choice | None, str]:
    """The best of the methods that apply and of the `best` so far, and the first refusal."""
    refusal = ""
    for method in methods:
        if best is not None:
            goal = goal._replace(to_beat=min(goal.to_beat, best.procedure.seconds))
        found = _prepared(method, instance, goal, budget)
        if isinstance(found, str):
            refusal = refusal or found
        elif best is None or found.seconds < best.procedure.seconds:
            best = Choice(method, "", found)
    return best, refusal


def _prepared(method: str, instance: Instance[T], goal: Goal, budget: Budget) -> Procedure | str:
    solver, criterion = _SOLVERS[method], instance.problem.criterion
    if solver is tree and not criterion.joins_all:
        solver = quotas
    if solver.CRITERIA is not None and criterion not in solver.CRITERIA:
        return f"it needs every terminal to work and be joined, and knows nothing of {criterion}"
    return solver.prepare(instance, goal, budget)
