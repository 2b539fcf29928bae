"""The minimal cuts of a whole network, from the search over short paths.

A minimal cut of the network is a minimal cut of some demand that holds no smaller cut of another. The
generators here are rivals: they charge for each wave of the search, and their findings are cuts.
"""

import math
import statistics
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from symrel.cuts.demands import Cut, demands_of
from symrel.cuts.search import Exploration, Limits, Search
from symrel.model.problem import Problem
from symrel.planning.rivals import Steps
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched

_Trie: TypeAlias = dict[int, "_Trie"]  # a cut is a branch, and ends at an empty dict

_FIRST_BATCH, _GROWTH = 32, 4
_TIE = 1e-13  # costs that differ by less than this share count as equal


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


def cuts_found(exploration: Exploration, budget: Budget) -> list[Cut]:
    """The cuts found so far, with those known beforehand, and without any that holds another."""
    demands = exploration.search.demands
    known = [cut for cut in demands.known if len(cut) <= exploration.limits.size]
    if len(demands) == 1 and () not in exploration.cuts:
        return [*known, *sorted(exploration.cuts)]
    return minimal_among([*known, *exploration.cuts], budget)


def all_cuts(problem: Problem, parts: Sequence[int], max_size: int, budget: Budget) -> Steps[Cut]:
    """All minimal cuts of these parts up to a size. They come at the end."""
    search = Search.by_cost(demands_of(problem, parts, budget), [1.0] * len(parts))
    exploration = Exploration(search, Limits(max_size))
    while True:
        with budget.reporting("searching for cuts", len(exploration.cuts), None):
            charge = exploration.advance(budget)
        if exploration.finished:
            break
        yield charge
    yield from cuts_found(exploration, budget)


def cheapest_cuts(search: Search, max_size: int, budget: Budget) -> Steps[Cut]:
    """The minimal cuts by cost, each as soon as it is certain to be the next.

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
                unlisted = [cut for cut in cuts_found(exploration, budget) if cut not in listed]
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
