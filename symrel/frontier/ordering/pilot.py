"""Pilot runs: true sweeps of one pair under a smaller diameter.

They have many times fewer states than the real sweep, and rank orders much as it does. They also show by
how much the forecast errs on this network.
"""

import math
from contextlib import closing

from symrel import costs
from symrel.frontier.ordering.forecast import Forecast, distance_states, seconds_per_distance_state
from symrel.frontier.sweeps import EFFORT_BETWEEN_CHECKS, spec_for
from symrel.frontier.variables import VariableOrder
from symrel.graphs.searches import adjacency, distances
from symrel.kernel.sweep.builder import Builder
from symrel.model.problem import Problem
from symrel.runtime.budget import Budget

_TOO_LARGE = 30  # times the states wanted of a pilot run
_HOPELESS = 0.7  # a rival is not tried if it would need less than this share of the best's states to win


class Pilot:
    """The `best` order so far, which has this many `states` under the smaller `diameter`."""

    def __init__(self, problem: Problem, best: Forecast, diameter: int, states: int, budget: Budget) -> None:
        self.problem, self.diameter, self.budget = problem, diameter, budget
        self.best, self.states = best, states
        self.tried, self.spent = [best], 0.0
        expected, _ = distance_states(problem, best.order._replace(diameter=diameter), budget)
        self._seconds_per_state: float = (
            best.state_seconds / expected * (expected / states) ** (1 - costs.PILOT_TRUST)
        )

    @property
    def state_seconds(self) -> float:
        """The forecast for the best order, corrected by its pilot run."""
        return self._seconds_per_state * self.states

    def challenge(self, rival: Forecast, allowed: float) -> bool:
        """Try a rival, unless it is like an earlier one. Return whether worse forecasts are worth a try.

        It wins by its states in the pilot run times the root of its forecast. All runs together may take
        the `allowed` seconds.
        """
        to_win = self.states * math.sqrt(self.best.state_seconds / rival.state_seconds)
        per_state = seconds_per_distance_state(rival.order, rival.frontier_size)
        if to_win < _HOPELESS * self.states or self.spent + to_win * per_state > allowed:
            return False
        if not any(_are_alike(rival, other) for other in self.tried):
            self.tried.append(rival)
            states = _states_under(self.problem, rival.order, self.diameter, to_win, self.budget)
            self.spent += states * per_state + rival.step_seconds
            if states < to_win:
                self.best, self.states = rival, states
        return True


def first_pilot(problem: Problem, best: Forecast, seconds: float, budget: Budget) -> Pilot | None:
    """A pilot under a diameter that makes it take at least about these seconds, if there is a cheap one."""
    wanted = seconds / seconds_per_distance_state(best.order, best.frontier_size)
    for diameter in _smaller_diameters(problem, budget):
        states = _states_under(problem, best.order, diameter, _TOO_LARGE * wanted, budget)
        if states >= wanted:
            return Pilot(problem, best, diameter, states, budget) if states <= _TOO_LARGE * wanted else None
    return None


def _are_alike(first: Forecast, second: Forecast) -> bool:
    """Whether two orders have about the same forecast and decide about the same parts first."""
    half = len(first.order.parts) // 2
    shared = set(first.order.parts[:half]).intersection(second.order.parts[:half])
    return len(shared) > 0.85 * half and math.isclose(first.state_seconds, second.state_seconds, rel_tol=0.1)


def _smaller_diameters(problem: Problem, budget: Budget) -> list[int]:
    """Some diameters between the shortest path and the problem's, in increasing order."""
    s, t = next(problem.pairs())
    shortest = distances(adjacency(problem, check=budget.check), [s], check=budget.check)[t]
    assert problem.diameter is not None
    slack = problem.diameter - int(min(shortest, problem.diameter))
    hop = max(1, sum(edge.length for edge in problem.edges) // len(problem.edges))
    slacks = sorted({slack * sixths // 6 for sixths in (2, 3, 4)})
    return [int(shortest) + less for less in slacks if 2 * less >= hop]


def _states_under(problem: Problem, order: VariableOrder, diameter: int, most: float, budget: Budget) -> int:
    """The states of a sweep under another diameter, or some number above `most`."""
    spec = spec_for(problem, order._replace(diameter=diameter), budget)
    with closing(Builder(spec, threads=budget.threads)) as builder:
        while builder.step < len(order.parts) and builder.states <= most:
            builder.run(len(order.parts), EFFORT_BETWEEN_CHECKS // 10)
            budget.check()
        return int(builder.states)
