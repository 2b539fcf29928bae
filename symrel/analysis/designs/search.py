"""Branch and bound over the options. It may stop at any time, with its best selection and a certain bound.

A *branch* has built some options and leaves some free. Its linear relaxation closes it, or fixes options,
or suggests a selection. Only a selection that the bound cannot rule out is solved exactly, and the bound
learns from each that disappoints. The search follows the branch that builds until it closes, and then takes
up the open branch with the least bound.
"""

import heapq
import itertools
import math
import time
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from symrel.analysis.designs import linear
from symrel.analysis.designs.options import CLOSE, UNDERFLOW, Goal, Options, Reals, Selection
from symrel.analysis.designs.relaxations import CutBound, SourceBound
from symrel.graphs.relevance import relevant_edges
from symrel.planning.rivals import attempt
from symrel.runtime.budget import Budget

_WHOLE = 1e-6  # how far from 0 or 1 the linear program's values may lie; it steers, and proves nothing
_USEFUL_LESSON = 0.2  # of the failure that the bound had left unexplained
_PATIENCE = 5  # times the longest solution so far, for solving a branch with all its free options built
_LEAST_SECONDS = 0.05


class _Branch(NamedTuple):
    bound: float  # on the goal's objective
    turn: int
    built: Selection
    free: list[int]


class _Backoff:
    """When to take a costly step that may not pay: after each time that it did not, half as often."""

    def __init__(self) -> None:
        self._pause = self._left = 0

    def is_due(self) -> bool:
        self._left -= 1
        return self._left < 0

    def record(self, has_paid: bool) -> bool:
        self._pause = self._left = 0 if has_paid else 2 * self._pause + 1
        return has_paid


class BranchAndBound:
    """The search for any number of goals on the same options. What it learns for one serves the next."""

    def __init__(self, options: Options, budget: Budget) -> None:
        self._options, self._budget = options, budget
        self._costs = np.array([*map(float, options.costs)])
        self._turns = itertools.count(0, -1)
        self._lower: CutBound | SourceBound = CutBound(options)
        self._studied: set[Selection] = set()
        self._lessons, self._completions = _Backoff(), _Backoff()
        self._too_many = math.inf  # options, to solve them all built in good time
        self._longest = _LEAST_SECONDS

    def reach(self, goal: Goal) -> None:
        """Find the goal's best selection, if it has any."""
        options = self._options
        useful = self._relevant(options.everything)
        built = frozenset(option for option in useful if not options.costs[option])
        goal.offer(built, self._budget)
        if options.shares and not options.links and isinstance(self._lower, CutBound):
            for option in useful:
                with self._budget.reporting("trying each source", option, len(options.edges)):
                    goal.offer(built | {option}, self._budget)
            self._lower = SourceBound(options, self._budget)
        self._learn(built)
        self._complete(goal, built, useful)
        waiting = [_Branch(0.0, 0, built, [option for option in useful if option not in built])]
        while waiting:
            branches = [heapq.heappop(waiting)]
            while branches:
                branch, *others = branches
                for other in others:
                    heapq.heappush(waiting, other)
                goal.bound = max(goal.bound, min(one.bound for one in (branch, *waiting[:1])))
                with self._budget.reporting(f"designing, gap {goal.gap:.2%}", 0, None):
                    branches = self._explore(goal, branch)
        goal.bound = math.inf

    def _explore(self, goal: Goal, branch: _Branch) -> list[_Branch]:
        """What is left of a branch after one relaxation: nothing, a narrower branch, or two."""
        options, (bound, _, built, free) = self._options, branch
        spent = options.cost(built)
        cost_left, limit = goal.cost_limit - spent, goal.failure_limit
        highest = goal.cost_limit if goal.minimises_cost else limit + UNDERFLOW
        if cost_left < 0 or limit < 0 or bound > highest:
            return []
        free = [option for option in free if options.costs[option] <= cost_left]
        if not free:
            self._try(goal, built)
            return []
        if (relaxation := self._lower.relaxation(built, free, limit)) is None:
            return []
        costs, money, spare = self._costs[free], float(cost_left), limit - relaxation.constant + UNDERFLOW
        x, (scale, level, gains) = linear.solve(relaxation, costs, money, spare, goal.minimises_cost)
        most, surplus = linear.knapsack(gains, costs, money)
        needed = level - scale * (spare + linear.ROUNDOFF * limit)
        if most < needed:
            return []
        if goal.minimises_cost:
            bound = max(bound, spent * (1 - CLOSE) + linear.least_cost(gains, costs, needed))
        else:
            bound = max(bound, relaxation.constant + level - most)

        is_fixed = abs(surplus) > (most - needed) + CLOSE * (most + gains)
        forced = {free[i] for i in np.flatnonzero(is_fixed & (surplus > 0))}
        rest = np.flatnonzero(~is_fixed)

        def narrowed(added: Iterable[int] = (), without: int = -1) -> _Branch:
            left = [free[i] for i in rest if i != without]
            return _Branch(bound, next(self._turns), built.union(forced, added), left)

        if self._round(goal, built, free, x) or forced or not len(rest):
            return [narrowed()]
        doubt = np.minimum(x, 1 - x)
        is_due = doubt.max() < _WHOLE and self._completions.is_due()
        if is_due and self._completions.record(self._is_exhausted(goal, built, narrowed().free)):
            return []
        scores = doubt * costs if doubt[rest].max() > _WHOLE else x + gains / (gains.max() or 1) / 2
        pivot = int(rest[scores[rest].argmax()])
        return [narrowed([free[pivot]], pivot), narrowed(without=pivot)]

    def _round(self, goal: Goal, built: Selection, free: list[int], x: Reals) -> bool:
        """Try the selection nearest to a fractional one. Return whether a limit or the bound changed."""
        chosen, cost_left = set(built), goal.cost_limit - self._options.cost(built)
        for i in np.argsort(-x, kind="stable")[: np.count_nonzero(x > _WHOLE)]:
            if self._options.costs[free[i]] <= cost_left:
                chosen.add(free[i])
                cost_left -= self._options.costs[free[i]]
        selection = frozenset(chosen)
        if selection in self._studied:
            return False
        return self._try(goal, selection) | self._complete(goal, selection, free)

    def _complete(self, goal: Goal, selection: Selection, free: list[int]) -> bool:
        """Add the options with the best gain for their cost, to the cost limit or until the target is met."""
        options, changed = self._options, False
        while True:
            self._budget.check()
            if self._lower.least_failure(selection.union(free)) > goal.failure_limit + UNDERFLOW:
                return changed
            cost_left = goal.cost_limit - options.cost(selection)
            free = [one for one in free if one not in selection and options.costs[one] <= cost_left]
            gains = self._lower.gains(selection, free)
            if goal.minimises_cost or not gains.any():
                changed |= self._try(goal, selection)
                if goal.minimises_cost and goal.best == selection:
                    self._trim(goal, selection)
                    return changed
                gains = self._lower.gains(selection, free)
            if not gains.any():
                return changed
            selection |= {free[(gains / self._costs[free]).argmax()]}

    def _trim(self, goal: Goal, selection: Selection) -> None:
        """Leave out what the target does not need, the dearest first."""
        for option in sorted(selection, key=lambda option: -self._options.costs[option]):
            self._try(goal, selection - {option})
            selection = selection if goal.best is None else goal.best

    def _try(self, goal: Goal, selection: Selection) -> bool:
        """Offer a selection unless it is ruled out. Return whether the limits or the bound have changed."""
        least = self._lower.least_failure(selection)
        if least > goal.failure_limit + UNDERFLOW:
            return False
        start = time.perf_counter()
        failure = self._options.failure(selection, self._budget)
        self._longest = max(self._longest, time.perf_counter() - start)
        is_better = goal.offer(selection, self._budget)
        is_known = selection in self._studied or failure <= least * (1 + CLOSE)
        if is_known or (is_better and goal.minimises_cost) or (failure < 1 and not self._lessons.is_due()):
            return is_better
        has_learnt = self._learn(selection)
        # Where failures are common, more cuts explain little, and listing them costs more than solving.
        explained = self._lower.least_failure(selection) - least
        self._lessons.record(explained > _USEFUL_LESSON * (failure - least))
        return is_better or has_learnt

    def _learn(self, selection: Selection) -> bool:
        if selection in self._studied:
            return False
        self._studied.add(selection)
        return self._lower.learn(selection, self._budget.for_thread())

    def _is_exhausted(self, goal: Goal, built: Selection, free: list[int]) -> bool:
        """Whether a branch holds nothing wanted even with all its options built, if that is quick to tell."""
        options, budget = self._options, self._budget
        whole = built.union(self._relevant(built.union(free)))
        if len(whole) >= self._too_many:
            return False
        if (failure := attempt(partial(options.failure, whole), budget, _PATIENCE * self._longest)) is None:
            self._too_many = len(whole)
            return False
        goal.offer(whole, budget)
        if failure > goal.failure_limit * (1 + CLOSE) + UNDERFLOW:
            return True
        best = None if goal.minimises_cost else goal.best
        return best is not None and not options.fails_less(whole, best, budget)

    def _relevant(self, selection: Selection) -> list[int]:
        """The options of a selection that may matter in it, or in any smaller one."""
        options = self._options
        if options.shares:
            return sorted(selection)
        edges = options.edges_with(selection)
        relevant = {edges[i] for i in relevant_edges(options.instance.problem.keeping(edges), self._budget)}
        return [option for option in sorted(selection) if options.edges[option] in relevant]
