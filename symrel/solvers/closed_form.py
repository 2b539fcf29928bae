"""Diameters 1 and 2 (Cancela and Petingi 2001, sections 3 and 4).

Within two hops, a vertex that is no terminal can only relay between terminals, by edges that no other
relay uses. So the relays are independent, and for a fixed number of terminals the time is linear.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence

from symrel import costs
from symrel.circuit.procedure import Procedure
from symrel.model.problem import Instance, Problem
from symrel.rings.ring import Chance, T, all_of, both, certain, impossible, in_parallel
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched
from symrel.solvers.dense.subsets import add_mass
from symrel.solvers.dense.twins import links_of, terminals_work
from symrel.solvers.solver import Direct, Goal

_Pair = tuple[int, int]
_Links = Sequence[Mapping[int, Chance[T]]]


def prepare(instance: Instance[T], goal: Goal, budget: Budget) -> Procedure | str:
    problem = instance.problem
    if problem.diameter is None or problem.diameter > 2:
        return "it needs a diameter of at most 2 hops"
    if not problem.counts_hops:
        return "it counts hops, and the edges have lengths"
    if problem.risks:
        return "it needs independent failures, and there are shared risks"
    operation = goal.operation_seconds(instance.ring, ((chance, 0.25) for chance in instance.edges))
    return Direct(solve, costs.CLOSED_FORM_START + 3 * operation * _steps(problem))


def _steps(problem: Problem) -> float:
    steps: float = len(problem.edges)
    if problem.diameter == 2 and problem.pair_count > 1:
        terminals = set(problem.terminals)
        among = sum(u in terminals and v in terminals for u, v, _ in problem.edges)
        relays = problem.vertex_count - len(terminals)
        ends = len(terminals) * (2 if problem.directed else 1)
        states = min(problem.pair_count, len(problem.edges))
        steps += (10 + 3 * problem.pair_count) * 2.0 ** min(among, 500)
        steps += relays * (2.0 ** min(states + ends - 1, 500) + 30 * 2.0 ** min(ends, 500))
    return steps


def solve(instance: Instance[T], budget: Budget) -> Chance[T]:
    problem, links = instance.problem, links_of(instance)
    for s, t in problem.pairs():
        budget.check()
        relayed = problem.diameter == 2 and any(t in links[v] for v in links[s])
        if problem.diameter == 0 or not (t in links[s] or relayed):
            return impossible(instance.ring)
    if problem.diameter != 2 or not problem.pair_count:
        joined = all_of(instance.ring, (links[s][t] for s, t in problem.pairs()), budget.check)
    elif problem.pair_count == 1:
        joined = _two_terminals(instance, links, budget)
    else:
        joined = _many_terminals(instance, links, budget)
    return both(terminals_work(instance), joined)


def _two_terminals(instance: Instance[T], links: _Links[T], budget: Budget) -> Chance[T]:
    """The direct edge and the two-edge paths share no edge, so they fail independently."""
    ((s, t),) = instance.problem.pairs()
    perfect = certain(instance.ring)
    paths = (
        first if v == t else both(both(first, instance.vertices.get(v, perfect)), links[v][t])
        for v, first in links[s].items()
        if v == t or t in links[v]
    )
    return in_parallel(instance.ring, watched(paths, budget.check), budget.check)


def _many_terminals(instance: Instance[T], links: _Links[T], budget: Budget) -> Chance[T]:
    """Carry the distribution of the set of joined pairs, a bit for each, from one relay to the next."""
    problem, ring = instance.problem, instance.ring
    terminals = set(problem.terminals)
    bits: dict[_Pair, int] = {}
    for i, pair in enumerate(problem.pairs()):
        budget.check()
        bits[pair] = 1 << i

    def joins(arcs: list[_Pair]) -> dict[int, T]:
        """The probability of each set of pairs that these links join, alone or two in a row."""
        found: dict[int, T] = {}
        for up, weight in _states(ring.one, [(arc, links[arc[0]][arc[1]]) for arc in arcs], budget):
            if not problem.directed:
                up = [*up, *((v, u) for u, v in up)]
            ends = {*up, *((s, t) for (s, u), (v, t) in itertools.product(up, up) if u == v)}
            add_mass(found, sum(bits.get(pair, 0) for pair in ends), weight)
        return found

    among: list[_Pair] = []
    stars: dict[int, list[_Pair]] = {}
    for u, onward in enumerate(links):
        for v in onward:
            if (problem.directed or u < v) and (u in terminals or v in terminals):
                relay = v if u in terminals else u
                (among if relay in terminals else stars.setdefault(relay, [])).append((u, v))
    masses = joins(among)
    for relay, star in stars.items():
        vertex = instance.vertices.get(relay, certain(ring))
        added = {pairs: vertex.works * weight for pairs, weight in joins(star).items()}
        add_mass(added, 0, vertex.fails)
        earlier, masses = masses, {}
        for (joined, mass), (pairs, weight) in itertools.product(earlier.items(), added.items()):
            budget.check()
            add_mass(masses, joined | pairs, mass * weight)
    works = masses.pop((1 << len(bits)) - 1, ring.zero)
    return Chance(works, sum(masses.values(), ring.zero))


def _states(
    one: T, links: Sequence[tuple[_Pair, Chance[T]]], budget: Budget
) -> Iterator[tuple[list[_Pair], T]]:
    """Each set of the links that may be the working ones, and its probability."""
    pending: list[tuple[int, list[_Pair], T]] = [(0, [], one)]
    while pending:
        budget.check()
        decided, up, weight = pending.pop()
        if decided == len(links):
            yield up, weight
        else:
            arc, (works, fails) = links[decided]
            pending += (decided + 1, [*up, arc], weight * works), (decided + 1, up, weight * fails)
