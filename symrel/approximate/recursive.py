"""The recursive bounds for two terminals of Cancela and Petingi (2001, section 6).

With r the chance of a link, and each bound taken for G - s, a neighbour i and D - 1 on the right:

    lower   L = r_st + (1 - r_st) * sum over i of  r_si * product over j < i of (1 - r_sj) * L_i
    upper   H = 1 - (1 - r_st) * product over i of (1 - r_si * H_i)       by Harris's inequality
    union   S = r_st + (1 - r_st) * min(1, sum over i of r_si * S_i)      the paper's upper bound

Any order of the neighbours gives a lower bound, and the best comes from taking the greatest L_i first.
A result is remembered with the deleted vertices that could still matter: (vertex, D) alone is wrong.
"""

import bisect
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from symrel.errors import InputError
from symrel.graphs.searches import adjacency, distances
from symrel.model.problem import Instance
from symrel.rings.numeric import EXACT, FLOAT
from symrel.rings.ring import Chance, certain, impossible
from symrel.runtime.budget import Budget
from symrel.solvers.dense.twins import links_of

# More than the roundings of one `both` or `either` and of its own product can add up to, or underflow lose.
_MARGIN, _UNDERFLOW = 2.0**-50, 2.0**-1072

Real: TypeAlias = "float | mpq"
_Call = tuple[int, int, int]  # a vertex, the hops left, and the deleted vertices as a mask


class RecursiveBounds(NamedTuple):
    """R lies from `lower.works` to `upper.works`, and U from `upper.fails` to `lower.fails`.

    `union` may stand for `upper`, and is never tighter. Floats are rounded outward.
    """

    lower: Chance[Real]
    upper: Chance[Real]
    union: Chance[Real]


def recursive_bounds(instance: Instance[Real], budget: Budget) -> RecursiveBounds:
    """The three bounds, in floats or exactly. The time can grow as the number of paths within the bound."""
    if reason := _refusal(instance):
        raise InputError(f"The recursive bounds do not apply: {reason}.")
    ((s, t),) = instance.problem.pairs()
    rounds = instance.ring is FLOAT
    low, high = (_Side(instance, t, x if rounds else _unchanged) for x in (_pessimistic, _optimistic))
    bound = instance.problem.binding_diameter
    hops = instance.problem.vertex_count - 1 if bound is None else bound
    ways = [[(v, 1, edge) for v, _, edge in row] for row in adjacency(instance.problem, reverse=True)]
    far = distances(ways, [t])
    if far[s] > hops:
        return RecursiveBounds(*[impossible(instance.ring)] * 3)
    lower, upper, union = _recur(low, high, s, hops, far, budget)
    return RecursiveBounds(low.with_vertex(t, lower), high.with_vertex(t, upper), high.with_vertex(t, union))


def _refusal(instance: Instance[Real]) -> str | None:
    problem = instance.problem
    if instance.ring is not FLOAT and instance.ring is not EXACT:
        return "they compare numbers, so they need the float or the exact ring"
    if not problem.criterion.joins_all:
        return f"they do not know {problem.criterion}"
    if problem.pair_count != 1:
        return "they need exactly two terminals, joined one way if the graph is directed"
    if problem.binding_diameter is not None and not problem.counts_hops:
        return "they count hops, and the edges have lengths"
    if problem.risks:
        return "they need independent failures, and there are shared risks or several sources that can fail"
    return None


def _pessimistic(chance: Chance[float]) -> Chance[float]:
    works, fails = chance
    return Chance(max(works * (1 - _MARGIN) - _UNDERFLOW, 0.0), min(fails * (1 + _MARGIN) + _UNDERFLOW, 1.0))


def _optimistic(chance: Chance[float]) -> Chance[float]:
    fails, works = _pessimistic(Chance(chance.fails, chance.works))
    return Chance(works, fails)


def _unchanged(chance: Chance[Real]) -> Chance[Real]:
    return chance


class _Side:
    """The network and its arithmetic, with every rounding toward one side.

    Each half of a result is an increasing function of the same halves of the arguments. The usual `both`
    and `either` mix the halves, which lean opposite ways.
    """

    def __init__(
        self, instance: Instance[Real], t: int, lean: Callable[[Chance[Real]], Chance[Real]]
    ) -> None:
        self.ring, self.t, self.lean = instance.ring, t, lean
        self.vertices = {v: lean(chance) for v, chance in instance.vertices.items()}
        self.links = links_of(replace(instance, edges=[lean(x) for x in instance.edges]), self.either)

    def both(self, first: Chance[Real], second: Chance[Real]) -> Chance[Real]:
        return self.lean(Chance(first.works * second.works, first.fails + (1 - first.fails) * second.fails))

    def either(self, first: Chance[Real], second: Chance[Real]) -> Chance[Real]:
        return self.lean(Chance(first.works + (1 - first.works) * second.works, first.fails * second.fails))

    def choose(self, link: Chance[Real], taken: Chance[Real], otherwise: Chance[Real]) -> Chance[Real]:
        works = link.works * taken.works + (1 - link.works) * otherwise.works
        return self.lean(Chance(works, (1 - link.fails) * taken.fails + link.fails * otherwise.fails))

    def with_vertex(self, v: int, chance: Chance[Real]) -> Chance[Real]:
        return self.both(self.vertices[v], chance) if v in self.vertices else chance

    def leaving(self, u: int, relayed: Chance[Real]) -> Chance[Real]:
        """The vertex u works, and reaches t directly or else by a relay."""
        direct = self.links[u].get(self.t)
        return self.with_vertex(u, self.either(direct, relayed) if direct else relayed)


def _recur(low: _Side, high: _Side, s: int, hops: int, far: list[float], budget: Budget) -> RecursiveBounds:
    """`far` is the distance to t. A mask has its bits in that order."""
    order = sorted(range(len(far)), key=far.__getitem__)
    place, in_order = {v: i for i, v in enumerate(order)}, sorted(far)

    def calls(u: int, hops: int, deleted: int) -> Iterator[_Call]:
        deleted |= 1 << place[u]
        # After the next hop, only a vertex within hops - 2 of t can be entered.
        near = deleted & (1 << bisect.bisect_right(in_order, hops - 2)) - 1
        for v in low.links[u]:
            if 0 < far[v] < hops and not deleted >> place[v] & 1:
                yield v, hops - 1, near

    known: dict[_Call, RecursiveBounds] = {}
    stack = [(s, hops, 0)]
    while stack:
        budget.report("recursive bounds", len(known), None)
        call = stack[-1]
        inner = list(calls(*call))
        if unknown := [one for one in inner if one not in known]:
            stack += unknown
        else:
            known[stack.pop()] = _combine(low, high, call[0], [(one[0], known[one]) for one in inner])
    return known[s, hops, 0]


def _combine(low: _Side, high: _Side, u: int, onward: list[tuple[int, RecursiveBounds]]) -> RecursiveBounds:
    """The bounds at u from those at its neighbours."""
    lower = upper = union = impossible(low.ring)
    # From the worst to the best, judged by whichever half is small enough to keep its digits.
    for v, bounds in sorted(onward, key=lambda pair: (min(pair[1].lower.works, 0.5), -pair[1].lower.fails)):
        lower = low.choose(low.links[u][v], bounds.lower, lower)
        link = high.links[u][v]
        upper = high.either(upper, high.both(link, bounds.upper))
        total = high.lean(Chance(union.works + link.works * bounds.union.works, high.ring.zero)).works
        union = high.lean(Chance(total, 1 - total)) if total < 1 else certain(high.ring)
    return RecursiveBounds(low.leaving(u, lower), high.leaving(u, upper), high.leaving(u, union))
