"""Bounds from the search over short paths. Their cost does not depend on the network's width.

Each pass drops the nodes of the search whose failures are less likely than a threshold, and the next pass
lowers the threshold. U is at least the probability of the failures found, and at most that plus all that
was dropped. For one demand the failures found are disjoint, and add up. Those of several demands overlap,
so their cuts are collected, and `symrel.kernel.search.union` bounds the probability that one is down.
"""

import math
from collections.abc import Callable, Collection, Generator

import numpy as np
from gmpy2 import mpq

from symrel.approximate.enclosure import UNDERFLOW, Enclosure, around, growth_needed, in_series
from symrel.cuts.demands import Cut, demands_of, rows_of, transposed
from symrel.cuts.search import Exploration, Limits, Search, minimal_among
from symrel.kernel.search.union import Union
from symrel.model.problem import Instance
from symrel.planning.rivals import Steps
from symrel.runtime.budget import Budget

_DESCENT = 16  # of the threshold, from one pass to the next
_LEAST_DESCENT, _LAST_DESCENT = 3, 64  # if that is forecast to reach the gap wanted
_MARGIN = 1.5
_UNION_DESCENT = 64  # once the search has found every cut
_ROUNDINGS_PER_PART = 6  # its probability as a float, which may be cut off; a product; and a sum in its path


def search_bounds(
    piece: Instance[mpq], budget: Budget, wanted: Callable[[], float] = float
) -> Steps[Enclosure]:
    """Ever closer bounds on a normal form that joins all terminals. `wanted` tells the gap that would do."""
    parts = [part for part in piece.problem.parts() if piece.chance(part).fails]
    chances = [*map(piece.chance, parts)]
    demands = demands_of(piece.problem, parts, budget)
    p, q = [float(one.works) for one in chances], [float(one.fails) for one in chances]
    search = Search.of(demands, p, q, [0.0] * len(parts))
    needed = [chances[cut[0]].fails if cut else mpq(1) for cut in demands.known]
    known = in_series([Enclosure(fails, fails, complete=True) for fails in needed])
    for step in _passes(search, budget, wanted):
        yield in_series([known, step]) if isinstance(step, Enclosure) else step


def _passes(search: Search, budget: Budget, wanted: Callable[[], float]) -> Steps[Enclosure]:
    threshold, cuts, earlier = 1.0, set[Cut](), (0.0, 1.0)
    has_several = len(search.demands) > 1
    while threshold > UNDERFLOW:
        exploration = Exploration(search, Limits(probability=threshold, lists_cuts=has_several))
        while not exploration.finished:
            exploration.advance(budget)
            yield None
        roundings = _ROUNDINGS_PER_PART * len(search.q) + exploration.terms
        least, most = around(exploration.failed, roundings)
        if has_several:
            cuts = set(minimal_among(cuts | exploration.cuts, budget))
            least, most = yield from _union(search, cuts, threshold, budget)
        high = min(mpq(1), most + around(exploration.dropped, roundings)[1])
        yield Enclosure(least, high, complete=not (exploration.dropped or has_several))
        if not exploration.dropped:
            break
        latest = 1 / threshold, float(high - least)
        needed, earlier = _MARGIN * growth_needed(earlier, latest, wanted()), latest
        descent = max(needed, _LEAST_DESCENT) if needed < _LAST_DESCENT else _DESCENT
        threshold = min(threshold / descent, exploration.heaviest)
    while has_several and threshold > UNDERFLOW:
        threshold /= _UNION_DESCENT
        least, most = yield from _union(search, cuts, threshold, budget)
        yield Enclosure(least, min(mpq(1), most + UNDERFLOW))


def _union(
    search: Search, cuts: Collection[Cut], tolerance: float, budget: Budget
) -> Generator[None, None, tuple[mpq, mpq]]:
    """Return bounds on the probability that one of the cuts is down."""
    q = search.q.tolist()
    members = rows_of(sorted(sorted(cuts), key=lambda cut: -math.prod(map(q.__getitem__, cut))))
    union = Union(members, transposed(members, len(q)), np.array(search.p), np.array(search.q), budget)
    while union.added < len(cuts):
        union.add_some(tolerance)
        yield None
    return mpq(union.total["low"]), mpq(union.total["high"])
