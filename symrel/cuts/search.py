"""The search over short paths, and the minimal cuts that it finds.

One pass runs in waves of jobs, on threads or on an executor. A job explores some subtrees until its quota of
work is used, and hands back the subtrees that it left open. So jobs take about equally long, however uneven
the tree is. Work is counted and not timed, so a pass finds the same things in the same order on any number
of threads. `symrel.kernel.search.branching` is the search itself.

A minimal cut of the network is a minimal cut of some demand that holds no smaller cut of another.
"""

import itertools
import math
import statistics
import sys
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from gmpy2 import mpq

from symrel import costs
from symrel.cuts.demands import Cut, Demand, Demands, Numbers, Reals, demands_of
from symrel.kernel.search.branching import Brancher
from symrel.model.problem import Problem
from symrel.planning.rivals import Charge, Steps
from symrel.runtime.budget import Budget
from symrel.runtime.jobs import on_threads, run_jobs, worker_count
from symrel.runtime.watched import watched

Subtree = tuple[Demand, tuple[int, ...]]
_Trie: TypeAlias = dict[int, "_Trie"]  # a cut is a branch, and ends at an empty dict

_QUOTA = 500_000  # arcs that a job may look at: some milliseconds
_QUOTA_PER_ARC = 100  # on a large graph, so that setting a job up stays a small share of it
_REMOTE_QUOTAS = 32  # in a job that is sent to another process
_SECONDS_BEFORE_SENDING = 4  # a shorter pass would lose more to such large jobs than it gains
_JOBS_PER_WAVE = 16
_JOBS_PER_WORKER = 4
_SUBTREES_PER_JOB = 512
_HIGHEST_PRICE = 1000  # of a part, in the choice of paths
_FIRST_BATCH, _GROWTH = 32, 4
_TIE = 1e-13  # costs that differ by less than this share count as equal


class Limits(NamedTuple):
    """The search leaves out larger and costlier cuts, and drops the nodes whose failure is less likely."""

    size: int = sys.maxsize
    cost: float = math.inf
    probability: float = 0.0
    lists_cuts: bool = True


@dataclass(frozen=True)
class Search:
    """The demands, and for each part its probabilities and its cost. The costs of a cut's parts add up."""

    demands: Demands
    p: Reals
    q: Reals
    cost: Reals
    price: Numbers

    @classmethod
    def of(cls, demands: Demands, p: Sequence[float], q: Sequence[float], cost: Sequence[float]) -> Self:
        """The search that prefers paths whose parts seldom fail."""
        fails = np.array(q, np.float64)
        price = np.ceil(_HIGHEST_PRICE * (fails / (fails.max(initial=0) or 1))).astype(np.intc).clip(1)
        return cls(demands, np.array(p, np.float64), fails, np.array(cost, np.float64), price)

    @classmethod
    def by_cost(cls, demands: Demands, cost: Sequence[float]) -> Self:
        """The search for cheap cuts, where a part fails with probability exp(-cost)."""
        q = [math.exp(-one) for one in cost]
        return cls.of(demands, [1 - one for one in q], q, cost)


class _Findings(NamedTuple):
    left: list[Subtree]
    cuts: set[Cut]
    failed: float
    dropped: float
    heaviest: float
    next_cost: float
    nodes: int
    work: int


class Exploration:
    """A pass over every demand, and what it has found so far. Its `limits` may be tightened on the way.

    `failed` and `dropped` are exact sums of floats. Each float is a sum of at most `terms` products.
    """

    def __init__(self, search: Search, limits: Limits) -> None:
        self.search, self.limits = search, limits
        self.cuts: set[Cut] = set()  # each minimal for some demand
        self.failed = self.dropped = mpq(0)  # see `Brancher` for these four
        self.heaviest, self.next_cost = 0.0, math.inf
        self.terms = 0
        self.seconds = 0.0  # as expected from the work done, on one thread
        self._roots = ((demand, ()) for demand in search.demands)
        self._open: list[Subtree] = list(itertools.islice(self._roots, _SUBTREES_PER_JOB))

    @property
    def finished(self) -> bool:
        return not self._open

    def advance(self, budget: Budget) -> Charge:
        """Run one wave. The first is a single job in this thread, which is all that a small pass needs."""
        before = self.seconds
        quota = max(_QUOTA, _QUOTA_PER_ARC * len(self.search.demands.arcs.head))
        if not self.seconds:
            subtrees, self._open = self._open, []
            self._add(_explore(self.search, self.limits, quota, subtrees, budget))
        else:
            count, is_remote = _JOBS_PER_WAVE, not isinstance(budget.executor, ThreadPoolExecutor | None)
            is_early = self.seconds < _SECONDS_BEFORE_SENDING or len(self._open) < _JOBS_PER_WAVE
            if is_remote and not is_early:
                quota, count = _REMOTE_QUOTAS * quota, _JOBS_PER_WORKER * worker_count(budget)
            taken = self._open[-count * _SUBTREES_PER_JOB :]
            del self._open[-len(taken) :]
            jobs = [taken[i::count] for i in range(min(count, len(taken)))]
            job = partial(_explore, self.search, self.limits, quota)
            with on_threads(budget, local=is_remote and is_early) as shared:
                for findings in run_jobs(job, jobs, shared, "searching", len(jobs)):
                    self._add(findings)
        if (room := _JOBS_PER_WAVE * _SUBTREES_PER_JOB - len(self._open)) > 0:
            self._open[:0] = itertools.islice(self._roots, room)
        return Charge(self.seconds - before)

    def _add(self, findings: _Findings) -> None:
        self._open += findings.left
        self.cuts |= findings.cuts
        self.failed += mpq(findings.failed)
        self.dropped += mpq(findings.dropped)
        self.heaviest = max(self.heaviest, findings.heaviest)
        self.next_cost = min(self.next_cost, findings.next_cost)
        self.terms = max(self.terms, findings.nodes)
        self.seconds += costs.SEARCH_JOB + costs.SEARCH_ARC * findings.work


def _explore(
    search: Search, limits: Limits, quota: int, subtrees: list[Subtree], budget: Budget
) -> _Findings:
    """One job. It takes the last subtrees first, which keeps the pass depth first and its list short."""
    brancher, left = Brancher(search, limits, budget), list(subtrees)
    while left and brancher.work <= quota:
        demand, decisions = left.pop()
        left += [(demand, rest) for rest in reversed(brancher.explore(demand, decisions, quota))]
    sums = brancher.failed, brancher.dropped, brancher.heaviest, brancher.next_cost
    return _Findings(left, brancher.cuts(), *sums, brancher.nodes, brancher.work)


def minimal_among(cuts: Iterable[Cut], budget: Budget) -> list[Cut]:
    """The cuts that hold no other, the smallest first."""
    trie: _Trie = {}

    def holds_one(cut: Cut) -> bool:
        stack = [(trie, 0)]
        while stack:
            node, start = stack.pop()
            for i in range(start, len(cut)):
                if (child := node.get(cut[i])) is not None:
                    if not child:
                        return True
                    stack.append((child, i + 1))
        return False

    minimal = []
    for cut in watched(sorted(sorted(cuts), key=len), budget.check):
        if not cut:
            return [cut]
        if not holds_one(cut):
            minimal.append(cut)
            node = trie
            for part in cut:
                node = node.setdefault(part, {})
    return minimal


def _cuts_found(exploration: Exploration, budget: Budget) -> list[Cut]:
    """The cuts found so far, with those known beforehand, and without any that holds another."""
    demands = exploration.search.demands
    known = [cut for cut in demands.known if len(cut) <= exploration.limits.size]
    if len(demands) == 1 and () not in exploration.cuts:
        return [*known, *sorted(exploration.cuts)]
    return minimal_among([*known, *exploration.cuts], budget)


def all_cuts(problem: Problem, parts: Sequence[int], max_size: int, budget: Budget) -> Steps[Cut]:
    """A rival that finds all minimal cuts of these parts up to a size. They come at the end."""
    search = Search.by_cost(demands_of(problem, parts, budget), [1.0] * len(parts))
    exploration = Exploration(search, Limits(max_size))
    while True:
        with budget.reporting("searching for cuts", len(exploration.cuts), None):
            charge = exploration.advance(budget)
        if exploration.finished:
            break
        yield charge
    yield from _cuts_found(exploration, budget)


def cheapest_cuts(search: Search, max_size: int, budget: Budget) -> Steps[Cut]:
    """A rival that finds the minimal cuts by cost, each as soon as it is certain to be the next.

    Each pass looks for the cuts up to a cost. Once it has a batch of new ones, it looks only for cheaper
    ones. So neither time nor memory depends on how many cuts tie with the last of the batch.
    """
    cost_of = search.cost.tolist()
    step = statistics.median(cost_of or [0]) / 2

    def cost(cut: Cut) -> float:
        return math.fsum(map(cost_of.__getitem__, cut))

    listed: set[Cut] = set()
    most, batch = 0.0, _FIRST_BATCH
    while most < math.inf:
        exploration = Exploration(search, Limits(max_size, most * (1 + _TIE)))
        exploration.cuts |= listed
        ceiling, is_full, looked_at = exploration.limits.cost, False, len(listed)
        while True:
            with budget.reporting("searching for cuts", len(listed), None):
                charge = exploration.advance(budget)
            if exploration.finished or len(exploration.cuts) >= looked_at + batch:
                looked_at = len(exploration.cuts)
                unlisted = [cut for cut in _cuts_found(exploration, budget) if cut not in listed]
                new = sorted((cut for cut in unlisted if cost(cut) <= ceiling), key=cost)
                if exploration.finished:
                    break
                if len(new) >= batch:
                    last = cost(new[batch - 1])
                    ceiling, is_full = last * (1 + _TIE), True
                    exploration.limits = Limits(max_size, last * (1 - _TIE))
            yield charge
        listed.update(new)
        yield from new
        yield charge
        if () in listed:
            return
        if is_full:
            batch *= _GROWTH
        else:
            beyond = [cost(cut) for cut in unlisted if cut not in listed]
            most = max(most + step, min([exploration.next_cost, *beyond]))
