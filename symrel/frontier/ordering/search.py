"""The search for an order of the edges that keeps a sweep small.

Each proposed order is a candidate in both directions, and gets a forecast from a dry run. For one pair under
a bound, pilot runs then choose among the best few (pilot.py). Each stage stops when it has cost a share of
the best sweep found. Costs are counted and never timed, so a question always gets the same order.
"""

import math
from collections.abc import Sequence

from symrel import costs
from symrel.frontier.ordering.forecast import Forecast, forecast
from symrel.frontier.ordering.pilot import Pilot, first_pilot
from symrel.frontier.ordering.proposals import Proposer
from symrel.frontier.sweeps import takes_one_sweep
from symrel.frontier.variables import VariableOrder
from symrel.model.problem import Problem
from symrel.runtime.budget import Budget

_SHARE = 0.08
_SHARE_FOR_PAIRS = 0.03  # an order cannot suit all pairs, so there is less to gain
_NO_GAIN = (
    0.9  # a round of searches has gained nothing if the best forecast keeps more than this of its value
)
_AFTER_NO_GAIN = 0.5  # each such round multiplies the share by this
_MOST_OF_A_RIVAL = 0.3  # of another method's seconds
_MOST_SECONDS = 0.25  # for each stage
_HOPELESS = 1e9  # times a rival's seconds: no search makes up for that
_SEARCHES_PER_ROUND = 5
_NARROWEST_BEAM, _WIDEST_BEAM = 12, 256
_SHORTEST_PILOTED, _LONGEST_PILOTED = 0.008, 1e3  # seconds of the real sweep


def choose_order(
    problem: Problem,
    variables: VariableOrder,
    edges: Sequence[int],
    budget: Budget,
    to_beat: float,
    thinned: bool,
    slowdown: float = 1.0,
) -> Forecast:
    """The best order found for these edges. `to_beat` is the seconds that another method would take.

    A pair's sweep that will be `thinned` starts at a terminal: until it has met one, a weakened state keeps
    nothing at all. A job that takes `slowdown` times a sweep in floats is worth a longer search.
    """
    one_pair = problem.pair_count == 1 and not problem.is_classical
    candidates = _Candidates(
        Proposer(problem, variables, edges, thinned and one_pair, budget), thinned, budget
    )
    best = candidates.ranked(to_beat, slowdown)[0]
    if not (one_pair and problem.diameter):
        return best
    if not _SHORTEST_PILOTED < best.state_seconds < min(to_beat, _LONGEST_PILOTED):
        return best
    pilot = first_pilot(problem, best, min(best.state_seconds / 50, _MOST_SECONDS / 10), budget)
    return best if pilot is None else _piloted(pilot, candidates, to_beat)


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


def _piloted(pilot: Pilot, candidates: _Candidates, to_beat: float) -> Forecast:
    """Choose among the best candidates by a pilot run of each, as long as one can still win."""
    for rival in candidates.ranked(to_beat, pilot.state_seconds / pilot.best.state_seconds):
        if not pilot.challenge(rival, min(2 * _SHARE * pilot.state_seconds, _MOST_SECONDS)):
            break
    return pilot.best._replace(state_seconds=pilot.state_seconds)
