"""The search for an order of the edges that keeps a sweep small.

Each proposed order is a candidate in both directions, and gets a forecast from a dry run. For one pair under
a bound, *pilot runs* then choose among the best few: true sweeps under a smaller diameter. They have many
times fewer states than the real sweep, rank orders much as it does, and show by how much the forecast errs
on this network. Each stage stops when it has cost a share of the best sweep found. Costs are counted and
never timed, so a question always gets the same order.
"""

import math
from collections.abc import Sequence
from contextlib import closing
from typing import NamedTuple

from symrel import costs
from symrel.frontier.ordering.forecast import Forecast, distance_states, forecast, seconds_per_distance_state
from symrel.frontier.ordering.proposals import Proposer
from symrel.frontier.sweeps import EFFORT_BETWEEN_CHECKS, spec_for, takes_one_sweep
from symrel.frontier.variables import VariableOrder
from symrel.graphs.searches import adjacency, distances
from symrel.kernel.sweep.builder import Builder
from symrel.model.problem import Problem
from symrel.runtime.budget import Budget

_SHARE = 0.08
_SHARE_FOR_PAIRS = 0.03  # an order cannot suit all pairs, so there is less to gain
_NO_GAIN = 0.9  # a round of searches has gained nothing if it leaves more than this of the best forecast
_AFTER_NO_GAIN = 0.5  # each such round multiplies the share by this
_MOST_OF_A_RIVAL = 0.3  # of another method's seconds
_MOST_SECONDS = 0.25  # for each stage
_HOPELESS = 1e9  # times a rival's seconds: no search makes up for that
_SEARCHES_PER_ROUND = 5
_NARROWEST_BEAM, _WIDEST_BEAM = 12, 256
_SHORTEST_PILOTED, _LONGEST_PILOTED = 0.008, 1e3  # seconds of the real sweep
_TOO_LARGE = 30  # times the states wanted of a pilot run
_OUTCLASSED = 0.7  # a rival is not tried if it would need less than this share of the best's states to win


class Search(NamedTuple):
    """What the search for an order should know.

    A pair's sweep that will be `thinned` starts at a terminal: until it has met one, a weakened state keeps
    nothing at all.
    """

    to_beat: float = math.inf  # the seconds that another method would take, which cap what it may spend
    thinned: bool = False
    slowdown: float = 1.0  # of the job, over one sweep in floats; a longer job is worth a longer search


def choose_order(
    problem: Problem, variables: VariableOrder, edges: Sequence[int], search: Search, budget: Budget
) -> Forecast:
    """The best order found for these edges, of which there may be none."""
    if not edges:
        return Forecast(variables, 0, 0.0, 0.0, 0.0)
    to_beat, thinned, slowdown = search
    one_pair = problem.pair_count == 1 and not problem.is_classical
    proposer = Proposer(problem, variables, edges, thinned and one_pair, budget)
    candidates = _Candidates(proposer, thinned, budget)
    best = candidates.ranked(to_beat, slowdown)[0]
    is_worth_a_pilot = _SHORTEST_PILOTED < best.state_seconds < min(to_beat, _LONGEST_PILOTED)
    if not (one_pair and problem.diameter and is_worth_a_pilot):
        return best
    pilot = _first_pilot(problem, best, min(best.state_seconds / 50, _MOST_SECONDS / 10), budget)
    if pilot is None:
        return best
    for rival in candidates.ranked(to_beat, pilot.state_seconds / best.state_seconds):
        if not pilot.challenge(rival, min(2 * _SHARE * pilot.state_seconds, _MOST_SECONDS)):
            break
    return pilot.best._replace(state_seconds=pilot.state_seconds)


class _Candidates:
    """The orders proposed so far, each with its forecast."""

    def __init__(self, proposer: Proposer, thinned: bool, budget: Budget) -> None:
        self.thinned = thinned
        self.proposer, self.budget, self.size = proposer, budget, len(proposer.edges)
        self.forecasts: dict[tuple[int, ...], Forecast] = {}
        self.spent = 0.0
        self.rounds = 0
        self.narrowest = max(1, min(_NARROWEST_BEAM, 5000 // self.size, self.size // 4))
        self.add(proposer.first(self.narrowest))

    def add(self, edges: tuple[int, ...]) -> None:
        if edges not in self.forecasts:
            new = forecast(self.proposer.problem, self.proposer.variables.along(edges), self.budget)
            self.forecasts[edges] = new
            self.spent += new.dry_seconds

    def ranked(self, to_beat: float, understated: float = 1.0) -> list[Forecast]:
        """All candidates, best first, after a search in proportion to the best forecast × `understated`."""
        share = _SHARE if takes_one_sweep(self.proposer.problem) else _SHARE_FOR_PAIRS
        before = math.inf
        while True:
            ranked = sorted(self.forecasts.items(), key=lambda item: item[1].state_seconds)
            edges, best = ranked[0]
            if best.state_seconds > _NO_GAIN * before:
                share *= _AFTER_NO_GAIN
            before = best.state_seconds
            if best.state_seconds > _HOPELESS * to_beat and not self.thinned:
                return [candidate for _, candidate in ranked]
            allowed = min(_MOST_SECONDS, share * min(best.state_seconds * understated, to_beat))
            # The first order is a mere guess, so a round follows it sooner than its cost would say.
            if self.spent >= allowed * (1 if self.rounds else 3):
                return [candidate for _, candidate in ranked]
            self._search_again(edges, allowed / 8, _MOST_OF_A_RIVAL * to_beat)

    def _search_again(self, best: tuple[int, ...], seconds: float, most: float) -> None:
        """One round of searches of about these seconds. It ends early once `most` have been spent in all."""
        per_width = _SEARCHES_PER_ROUND * costs.BEAM_PER_EDGE * self.size
        beam = max(self.narrowest, min(int(seconds / per_width), _WIDEST_BEAM, 100_000 // self.size))
        self.spent += (beam + 1) * per_width
        self.rounds += 1
        for edges in (best, *self.proposer.more(_SEARCHES_PER_ROUND, beam)):
            self.budget.check()
            self.add(edges)
            if not self.proposer.anchored:
                self.add(edges[::-1])
            if self.spent > most:
                break


class _Pilot:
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
        if to_win < _OUTCLASSED * self.states or self.spent + to_win * per_state > allowed:
            return False
        if not any(_are_alike(rival, other) for other in self.tried):
            self.tried.append(rival)
            states = _states_under(self.problem, rival.order, self.diameter, to_win, self.budget)
            self.spent += states * per_state + rival.step_seconds
            if states < to_win:
                self.best, self.states = rival, states
        return True


def _first_pilot(problem: Problem, best: Forecast, seconds: float, budget: Budget) -> _Pilot | None:
    """A pilot under a diameter that makes it take at least about these seconds, if there is a cheap one."""
    wanted = seconds / seconds_per_distance_state(best.order, best.frontier_size)
    for diameter in _smaller_diameters(problem, budget):
        states = _states_under(problem, best.order, diameter, _TOO_LARGE * wanted, budget)
        if states >= wanted:
            return _Pilot(problem, best, diameter, states, budget) if states <= _TOO_LARGE * wanted else None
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
