"""Bounds from sweeps that keep only the likeliest states of each layer.

A *relaxed* sweep counts the other states as working, which bounds U from below. Counting them as failed
would bound it from above, but uselessly, since nearly all of them go on to work. A *restricted* sweep
weakens them instead: they forget all but a few of their paths. That makes many of them equal, and can only
make them fail more often. States that count terminals are not weakened, but only dropped.

Where one sweep cannot answer several pairs of terminals, each pair gets a relaxed diagram. That fails only
where the network does, and so does the conjunction of such diagrams: this is the lower bound. What it misses
was lost by some pair's diagram, which is at most the gap between that pair's own bounds, or was lost in
keeping the conjunction small, which is measured. All pairs work more often together than apart (Harris
1960), which gives a second upper bound.
"""

import math
import sys
import time
from array import array
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import cache, partial
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from symrel.approximate.enclosure import Enclosure, enclose, exactly, growth_needed, in_series, outward
from symrel.errors import InputError
from symrel.folds.diagram import FAILS, WORKS
from symrel.frontier.build import SweepPlan, plan_sweep
from symrel.frontier.ordering.proposals import Proposer
from symrel.frontier.pairs import needed_pairs
from symrel.frontier.sweeps import run, weights_of
from symrel.graphs.relevance import relevant_edges
from symrel.graphs.searches import adjacency, distances
from symrel.kernel.sweep.builder import Builder
from symrel.kernel.sweep.nodes import Nodes
from symrel.kernel.sweep.spec import Spec
from symrel.kernel.sweep.thinning import Conjunction, masses_of, prune, stakes_of, thin
from symrel.model.problem import Instance
from symrel.planning.rivals import FIRST_ALLOWANCE, Steps, patiently
from symrel.rings.numeric import EXACT
from symrel.rings.ring import Chance, all_of
from symrel.runtime.budget import Budget
from symrel.wording import keyword

Chances = Callable[[int], Chance[float]]

_KEPT, _WEAKENED = 2, 3  # the fates that the kernel knows, beside FAILS and WORKS
_FIRST_WIDTH = 64
_GROWTH = 4
_LEAST_GROWTH = 1.5
_MARGIN = 1.15  # on the growth that is forecast to be just enough
_LAG = 16  # how many times narrower a relaxed sweep may be, if its last rise was this much below the gap
_LOOSE = 8  # a bound is loose if it leaves the length of this many edges to spare
_SEARCHES = *[(1, 24)] * 4, (10, 96)  # for other orders: how many, and the prefixes that each keeps
_TRIAL_WIDTH, _FINALISTS = 128, 2
_BYTES_TO_THIN = 48  # for each state: its mass, its rank and its fate, and their copies
_SECONDS_PER_STEP = 0.01
_SECONDS_TO_BEAT = 0.5  # what the search for an order is told that the sweeps will take

_CONJUNCTION_WIDTHS = 8  # a state of a conjunction is one word, and costs that much less than a pair's
_BYTES_PER_PAIR = 100
_BYTES_TO_PRUNE = 24


class Truncation(NamedTuple):
    """When a layer has over `above` times the width, all but the likeliest `share` of it meet this fate."""

    share: float
    fate: int
    facts: int = 0  # that a weakened state keeps
    above: float = 0


RELAXED = (Truncation(1, WORKS),)
# A partition with every vertex alone still has all the paths ahead. A state of distances has lost its source.
_RESTRICTED_PARTITIONS = *(Truncation(n / 16, _WEAKENED, above=1) for n in (15, 13, 8)), Truncation(1, FAILS)
_RESTRICTED_DISTANCES = *(Truncation(1 - n / 4, _WEAKENED, n) for n in (3, 2, 1)), Truncation(1, FAILS)


class Swept(NamedTuple):
    """The failure of a truncated sweep, which is the network's if it is complete; and its diagram."""

    failure: Enclosure
    nodes: Nodes | None


Sweeping = Generator[None, None, Swept]  # it pauses now and then, and returns its result


def swept_bounds(
    instance: Instance[mpq], budget: Budget, width: int | None, wanted: Callable[[], float] = float
) -> Steps[Enclosure]:
    """Ever closer bounds on a normal form, from sweeps of at most this width. It may yield none."""
    to_beat = min(_SECONDS_TO_BEAT, budget.remaining)
    choose = partial(plan_sweep, instance.problem, perfect=instance.perfect, to_beat=to_beat, thinned=True)
    plan = yield from patiently(choose, budget, math.inf if width else FIRST_ALLOWANCE)
    vital = exactly(all_of(EXACT, map(instance.chance, plan.order.vital)))

    @cache
    def chance(part: int) -> Chance[float]:
        return Chance(*map(float, instance.chance(part)))

    if plan.spec(budget) is not None:
        steps = _by_one_sweep(plan, chance, budget, width, wanted)
    elif instance.problem.criterion.joins_all:
        steps = _pair_by_pair(plan, chance, budget, width)
    elif width:
        raise InputError(
            f"No single sweep decides {instance.problem.criterion} here. Leave out {keyword('width')}."
        )
    else:
        return
    for step in steps:
        yield in_series([vital, step]) if isinstance(step, Enclosure) else step


def sweep(
    spec: Spec,
    chance: Chances,
    budget: Budget,
    width: int,
    truncations: Sequence[Truncation],
    record: bool = False,
) -> Sweeping:
    """A sweep that applies the truncations in turn to each layer."""
    roundings, complete, pause = 0, True, time.perf_counter() + _SECONDS_PER_STEP
    weights, steps = weights_of(spec.layers, chance), len(spec.layers)
    with closing(Builder(spec, weights, record, budget.threads, thinned=True)) as builder:
        for step in range(steps):
            # A term meets the rounded probability, one product, and at most one sum for each arc.
            roundings += 2 * builder.layer_size + 4
            run(builder, step + 1, steps, budget)
            for share, fate, facts, above in truncations:
                if (size := builder.layer_size) > max(room := math.ceil(share * width), above * width):
                    roundings, complete = roundings + size + 1, False
                    budget.reserve(_BYTES_TO_THIN * size)
                    masses: array[float] = masses_of(builder)
                    fates = np.full(size, fate, np.uint8)
                    fates[np.argpartition(masses, -room)[-room:]] = _KEPT
                    thin(builder, fates.tobytes(), masses, facts)
            if time.perf_counter() > pause:
                yield None
                pause = time.perf_counter() + _SECONDS_PER_STEP
        if record and builder.nodes is not None:
            builder.nodes.reduce()
        failure = enclose(Chance(builder.works, builder.fails), roundings)
        return Swept(failure._replace(complete=complete), builder.nodes)


def relaxed(plan: SweepPlan, chance: Chances, budget: Budget, width: int, record: bool = False) -> Sweeping:
    """A lower bound on U: the network fails whenever this sweep does. One sweep must answer the problem."""
    return sweep(_spec(plan, budget), chance, budget, width, RELAXED, record)


def restricted(plan: SweepPlan, chance: Chances, budget: Budget, width: int) -> Sweeping:
    """An upper bound on U: this sweep fails whenever the network does."""
    truncations = _RESTRICTED_PARTITIONS if plan.problem.is_classical else _RESTRICTED_DISTANCES
    return sweep(_spec(plan, budget), chance, budget, width, truncations)


def _spec(plan: SweepPlan, budget: Budget) -> Spec:
    spec = plan.spec(budget)
    assert spec is not None
    return spec


def _with_diameter(plan: SweepPlan, diameter: int | None) -> SweepPlan:
    """The same order under another bound."""
    return SweepPlan(replace(plan.problem, diameter=diameter), plan.order._replace(diameter=diameter))


def widths(most: int | None, budget: Budget, needed: Callable[[], float] = lambda: _GROWTH) -> Iterator[int]:
    """Widths that grow up to `most`; by less if less is `needed`, or if the timeout is near."""
    width = _FIRST_WIDTH
    while most is None or width < most:
        start = time.perf_counter()
        yield width
        affordable = 0.7 * budget.remaining / (time.perf_counter() - start)
        width = int(width * max(_LEAST_GROWTH, min(_GROWTH, affordable, needed())))
    yield most


def _by_one_sweep(
    plan: SweepPlan, chance: Chances, budget: Budget, most: int | None, wanted: Callable[[], float]
) -> Steps[Enclosure]:
    """Ever closer bounds on a problem that one sweep answers, with its vital parts up.

    When failures are rare the lower bound converges much sooner than the upper, so its sweeps then lag
    behind. `wanted` tells the gap that would be close enough.
    """
    yield from _between_other_diameters(plan, chance, budget, most)
    known, rise, lower_width = Enclosure(), 1, 0
    gaps = [(0, 1.0)]
    for width in widths(most, budget, lambda: _MARGIN * growth_needed(gaps[-2], gaps[-1], wanted())):
        upper, _ = yield from restricted(plan, chance, budget, width)
        yield upper if upper.complete else Enclosure(high=upper.high)
        if upper.complete:
            return
        known = known.meet(Enclosure(high=upper.high))
        is_open = width == most or _LAG * rise > known.high - known.low
        if is_open or rise > wanted() or width > _LAG * lower_width:
            # Dropping a state costs a fraction of weakening it.
            lower_width = 2 * width if is_open else max(2 * lower_width, width // _GROWTH)
            lower_width = min(lower_width, most or lower_width)
            lower, _ = yield from relaxed(plan, chance, budget, lower_width)
            yield lower if lower.complete else Enclosure(low=lower.low)
            if lower.complete:
                return
            known, rise = known.meet(Enclosure(low=lower.low)), lower.low - known.low
        gaps.append((width, float(known.high - known.low)))
    if most is not None:
        yield from _along_other_orders(plan, chance, budget, most)


def _along_other_orders(plan: SweepPlan, chance: Chances, budget: Budget, width: int) -> Steps[Enclosure]:
    """At a fixed width the gap depends much on the order, in a way that only a narrower trial foretells."""
    problem, edges = plan.problem, [part for part in plan.order.parts if part < len(plan.problem.edges)]
    proposer = Proposer(problem, plan.order, edges, not problem.is_classical, budget)
    orders = [order for searches, beam in _SEARCHES for order in proposer.more(searches, beam)]
    orders += [] if proposer.anchored else [order[::-1] for order in orders]
    highs = {}
    for order in dict.fromkeys(orders):
        other = replace(plan, order=plan.order.along(order))
        trial, _ = yield from restricted(other, chance, budget, min(width, max(_TRIAL_WIDTH, width // _LAG)))
        yield Enclosure(high=trial.high)
        highs[order] = trial.high, other
    for _, other in sorted(highs.values(), key=itemgetter(0))[:_FINALISTS]:
        yield Enclosure(high=(yield from restricted(other, chance, budget, width)).failure.high)
        yield Enclosure(low=(yield from relaxed(other, chance, budget, width)).failure.low)


def _between_other_diameters(
    plan: SweepPlan, chance: Chances, budget: Budget, most: int | None
) -> Steps[Enclosure]:
    """Under a loose bound states are costly. U lies between that of no bound and that of a tight one."""
    problem = plan.problem
    if problem.diameter is None:
        return
    s, t = next(problem.pairs())
    shortest = int(distances(adjacency(problem), [s])[t])
    spare = (problem.diameter - shortest) // _LOOSE
    if spare * len(problem.edges) < sum(edge.length for edge in problem.edges):
        return
    earlier = math.inf
    for width in widths(most, budget):
        lower, _ = yield from relaxed(_with_diameter(plan, None), chance, budget, width)
        yield Enclosure(low=lower.low)
        upper, _ = yield from restricted(_with_diameter(plan, shortest + spare), chance, budget, width)
        yield Enclosure(high=upper.high)
        if upper.high - lower.low > earlier / 2:
            return  # what is left is the difference between the two diameters
        earlier = upper.high - lower.low


def _pair_by_pair(plan: SweepPlan, chance: Chances, budget: Budget, most: int | None) -> Steps[Enclosure]:
    """Ever closer bounds on a problem of several pairs, with its vital parts up.

    The network must work when all its parts do.
    """
    for width in widths(most, budget):
        union = _Union(plan, chance, budget, width, most)
        if not plan.problem.directed:
            # Most failures disconnect the terminals, and one sweep finds those for all pairs.
            apart = yield from relaxed(_with_diameter(plan, None), chance, budget, union.width, record=True)
            yield from union.add(apart)
            yield Enclosure(low=union.failure.low)
        missed, harris, complete = mpq(0), mpq(0), True
        for pair in _pair_plans(plan, budget):
            lower = yield from relaxed(pair, chance, budget, width, record=True)
            upper = lower if lower.failure.complete else (yield from restricted(pair, chance, budget, width))
            missed += yield from union.add(lower)
            if not lower.failure.complete:
                missed, complete = missed + upper.failure.high - lower.failure.low, False
            harris = _shortened(harris + (1 - harris) * upper.failure.high)
            missed = _shortened(missed)
            yield Enclosure(low=max(union.failure.low, lower.failure.low))
        complete = complete and not missed
        yield Enclosure(union.failure.low, min(harris, union.failure.high + missed, mpq(1)), complete)
        if complete:
            return


def _shortened(bound: mpq) -> mpq:
    """An upper bound rounded up, so that its digits do not grow with the number of pairs."""
    return mpq(outward(bound, bound)[1])


def _pair_plans(plan: SweepPlan, budget: Budget) -> Iterator[SweepPlan]:
    """Each pair on the edges of the course that matter to it."""
    if plan.problem.diameter is not None:
        budget.reserve(_BYTES_PER_PAIR * plan.problem.pair_count)
    for s, t in needed_pairs(plan.problem):
        problem = replace(plan.problem, terminals=(s, t), source=s if plan.problem.directed else None)
        yield SweepPlan(problem, plan.order.within(relevant_edges(problem, budget)))


class _Union:
    """The failures of the diagrams added so far, as one diagram of limited size."""

    def __init__(
        self, plan: SweepPlan, chance: Chances, budget: Budget, width: int, most: int | None
    ) -> None:
        self._order, self._chance, self._budget = list(plan.order.parts), chance, budget
        self._size = width * len(self._order)
        self.width = min(_CONJUNCTION_WIDTHS * width, most or sys.maxsize)
        self._swept: Swept | None = None

    @property
    def failure(self) -> Enclosure:
        return self._swept.failure if self._swept else Enclosure(high=mpq(0))

    def add(self, new: Swept) -> Generator[None, None, mpq]:
        """Add a diagram, and return a bound on the probability of the failures that found no room."""
        old, (new, lost) = self._swept, (yield from self._pruned(new))
        if old is None:
            self._swept = new
            return lost
        joined = yield from self._conjoin(old, new, self.width, record=True)
        if not joined.failure.complete:
            # A kept state determines both of its nodes, so these sweeps are as narrow as their inputs.
            for one in (old, new):
                lost += (yield from self._conjoin(one, joined)).failure.high - joined.failure.low
        self._swept, pruned_away = yield from self._pruned(joined)
        return lost + pruned_away

    def _pruned(self, swept: Swept) -> Generator[None, None, tuple[Swept, mpq]]:
        """A diagram without its nodes of least stake, if it is too large; and the probability so lost."""
        nodes = swept.nodes
        assert nodes is not None
        if nodes.size <= self._size:
            return swept, mpq(0)
        self._budget.reserve(_BYTES_TO_PRUNE * nodes.size)
        stakes = stakes_of(nodes, weights_of(nodes.layers, self._chance))
        prune(nodes, stakes, np.partition(stakes, -self._size)[-self._size])
        nodes.reduce()
        left, _ = yield from self._conjoin(swept, swept)
        return Swept(left, nodes), swept.failure.high - left.low

    def _conjoin(
        self, first: Swept, second: Swept, width: int = sys.maxsize, record: bool = False
    ) -> Sweeping:
        assert first.nodes is not None and second.nodes is not None
        spec = Conjunction(first.nodes, second.nodes, self._order, self._budget)
        return sweep(spec, self._chance, self._budget, width, RELAXED, record)
