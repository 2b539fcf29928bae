"""Unbiased samples of the unreliability, however small, from a population of failed states.

At the level t each part fails with probability q**t: all fail at t = 0, and t = 1 is the network asked
about. A scan takes a failed state from one level to the next, part by part. Given the other parts, a
state of the failed network has the weight q if the part is critical and 1 if it is not, so the ratio of
the two levels' weights is the scan's factor. Between scans the population is resampled by weight. The
product of the mean weights is an unbiased estimate of U (Del Moral, Doucet and Jasra 2006, "Sequential
Monte Carlo samplers"), provided that the levels were fixed beforehand.

Most of U lies in a few minimal cuts, which earlier populations have met. The share of those is sampled
apart, with hardly any variance, and a population answers only for its states that hold none of them.
"""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from symrel.approximate.states import States, StateSpace, scan
from symrel.cuts.demands import Cut, Numbers, Reals, rows_of
from symrel.runtime.budget import Budget

_PILOT_STATES = 64
_LEAST_FIRST_WEIGHT = 0.25  # the first scan is crude sampling, so failure must still be common after it
_LEAST_EFFECTIVE_SHARE = 0.6
_FROZEN = 0.25  # with fewer spare failures than this a state no longer moves to another cut
_UNION_DRAWS_PER_STATE = 2
_BYTES_PER_CELL = 24  # a cell is one part of one state; drawing the union's states takes the most
_MOST_MEMBERS = 100_000  # of all known cuts together, so that testing them costs less than a scan


@dataclass(frozen=True)
class KnownCuts:
    """The minimal cuts met so far, the likeliest first.

    Many states are tested at once: a part's row of bits says in which of them it is down.
    """

    starts: Numbers  # of each cut among the members, and of the end
    members: Numbers
    chances: Reals  # that each is down

    @classmethod
    def likeliest(cls, cuts: Iterable[Cut], q: Reals, ceiling: float) -> Self:
        """As many of the likeliest cuts as have chances that sum to at most the ceiling."""
        listed = sorted(cuts)
        starts, members = rows_of(listed)
        sizes, chances = np.diff(starts), np.multiply.reduceat(q[members], starts[:-1])
        order = np.argsort(-chances, kind="stable")
        order = order[(np.cumsum(chances[order]) <= ceiling) & (np.cumsum(sizes[order]) <= _MOST_MEMBERS)]
        return cls(*rows_of([listed[i] for i in order]), chances[order])

    def cover(self, states: States) -> NDArray[np.bool_]:
        """For each state, whether one of the cuts is down in it."""
        return self._down_among_first(np.full(len(states), len(self.chances)), states)

    def sample_union(self, q: Reals, count: int, random: np.random.Generator) -> float:
        """An unbiased estimate of the probability that some cut is down (Karp and Luby 1985).

        Draw a cut by its chance and a state in which it is down; it counts if no earlier cut is down too.
        """
        total = float(self.chances.sum())
        if not total:
            return 0.0
        drawn = random.choice(len(self.chances), count, p=self.chances / total)
        states = (random.random((count, len(q))) < q).view(np.uint8)
        sizes = np.diff(self.starts)[drawn]
        places = np.arange(sizes.sum()) + np.repeat(self.starts[drawn + 1] - np.cumsum(sizes), sizes)
        states[np.repeat(np.arange(count), sizes), self.members[places]] = 1
        return total * float(np.mean(~self._down_among_first(drawn, states)))

    def _down_among_first(self, counts: NDArray[np.intp], states: States) -> NDArray[np.bool_]:
        """For each state i, whether one of the first `counts[i]` cuts is down in it."""
        rows = np.zeros((states.shape[1], (len(states) + 63) // 64 * 8), np.uint8)
        rows[:, : (len(states) + 7) // 8] = np.packbits(states.T, axis=1, bitorder="little")
        words = rows.view(np.uint64)
        down = np.zeros((len(self.starts), words.shape[1]), np.uint64)
        down[1:] = np.bitwise_and.reduceat(words[self.members], self.starts[:-1])
        i = np.arange(len(states))
        eights = np.bitwise_or.accumulate(down).view(np.uint8)[counts, i // 8]
        return np.asarray((eights >> (i % 8)) & 1, np.bool_)


class Replicate(NamedTuple):
    """Two unbiased estimates of U from one population, and the cuts that it found."""

    value: float
    plain: float  # without the help of known cuts
    cuts: set[Cut]


@dataclass(frozen=True)
class Annealing:
    """All that a replicate needs but its seed."""

    space: StateSpace
    levels: tuple[float, ...]  # from 0 to 1
    known: KnownCuts
    size: int

    def __call__(self, seed: np.random.SeedSequence, budget: Budget) -> Replicate:
        population = _Population(self.space, self.size, seed, budget)
        for before, after in itertools.pairwise(self.levels):
            population.states, population.weights = population.moved(before, after)
        fresh = ~self.known.cover(population.states)
        rest = float(np.mean(population.weights * fresh))
        union = self.known.sample_union(self.space.q, _UNION_DRAWS_PER_STATE * self.size, population.random)
        cuts = set(self.space.minimal_cuts(population.states[fresh], budget))
        return Replicate(union + rest, float(population.weights.mean()), cuts)


def choose_levels(space: StateSpace, seed: np.random.SeedSequence, budget: Budget) -> tuple[float, ...]:
    """Levels as far apart as a trial population can follow with fairly even weights."""
    population = _Population(space, _PILOT_STATES, seed, budget)
    levels, step = [0.0], 1.0
    while (level := levels[-1]) < 1:
        budget.report("choosing levels", level, 1)
        frozen = level > 0 and _spare_failures(space.q, level) < _FROZEN
        goal = 1.0 if frozen else min(level + step, _halfway(space.q, level) if level else 1.0)
        states, weights = population.moved(level, goal)
        if frozen or (_is_even(weights) if level else weights.mean() >= _LEAST_FIRST_WEIGHT):
            population.states, population.weights = states, weights
            levels.append(goal)
            step = 2 * (goal - level)
        else:
            step = (goal - level) * 0.6
    return tuple(levels)


def _spare_failures(q: Reals, level: float) -> float:
    """How many more parts are expected to fail at a level than in the network asked about."""
    return float(np.sum(q**level - q))


def _halfway(q: Reals, level: float) -> float:
    """The level with half as many spare failures. A longer step could lose a cut that is still rare."""
    wanted, low, high = _spare_failures(q, level) / 2, level, 1.0
    while high - low > (high - level) / 64:
        middle = (low + high) / 2
        low, high = (middle, high) if _spare_failures(q, middle) > wanted else (low, middle)
    return high


def _is_even(weights: Reals) -> bool:
    if not weights.any():
        return True  # U is below the smallest float
    shares = weights / weights.max()
    return bool(shares.mean() ** 2 >= _LEAST_EFFECTIVE_SHARE * np.mean(shares**2))


class _Population:
    """Failed states whose weights have the mean U, at the level reached."""

    def __init__(self, space: StateSpace, size: int, seed: np.random.SeedSequence, budget: Budget) -> None:
        budget.reserve(_BYTES_PER_CELL * size * len(space.q))
        self.random = np.random.default_rng(seed)
        self.states: States = np.ones((size, len(space.q)), np.uint8)
        self.weights = np.ones(size)
        self._q, self._budget = space.q, budget
        self._scanner = space.scanner(int(self.random.integers(1 << 63)), budget)

    def moved(self, before: float, after: float) -> tuple[States, Reals]:
        """The population resampled, systematically, and then scanned from one level to the next."""
        size, totals = len(self.weights), np.cumsum(self.weights)
        points = (self.random.random() + np.arange(size)) / size * totals[-1]
        states = self.states[np.searchsorted(totals[:-1], points, side="right")]
        weights = np.full(size, totals[-1] / size)
        scan(self._scanner, states, weights, self._q**after, self._q ** (after - before), self._budget)
        return states, weights
