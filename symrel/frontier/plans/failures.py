"""The sweep for a criterion of which only the definition is known. Its cost doubles with each part."""

from dataclasses import dataclass

from symrel import costs
from symrel.errors import InputError
from symrel.frontier.conjunctions import Ranks
from symrel.frontier.plans.paths import Search, SweepPlan
from symrel.frontier.specifications.failures import Failures
from symrel.frontier.sweeps import unfolded
from symrel.frontier.variables import VariableOrder
from symrel.kernel.sweep.nodes import Nodes
from symrel.kernel.sweep.spec import Spec
from symrel.model.problem import Problem
from symrel.runtime.budget import Budget
from symrel.wording import call

MOST_PARTS = 24


@dataclass(frozen=True)
class FailuresPlan(SweepPlan):
    """Its `problem` is the one that was asked."""

    def spec(self, budget: Budget) -> Spec | None:
        return None

    def factors(self, ranks: Ranks, budget: Budget) -> list[Nodes]:
        return [unfolded(Failures(self.problem, self.order.parts), budget)]


def plan(problem: Problem, search: Search, budget: Budget) -> SweepPlan:
    """Risks come first, and then vertices, since each decides the fate of several edges."""
    parts = tuple(part for part in reversed(problem.parts()) if part not in search.perfect)
    if len(parts) > MOST_PARTS:
        raise InputError(
            f"{len(parts):,} parts can fail, but {problem.criterion} is judged state by state, "
            f"which allows at most {MOST_PARTS}."
            + f" {call('estimate')} samples the states of a larger network."
            * problem.criterion.is_monotone
        )
    order = VariableOrder(
        problem.edges, problem.directed, problem.diameter, {}, (), search.perfect, {}, parts
    )
    return FailuresPlan(problem, order, costs.JUDGED_STATE * 2 ** len(parts))
