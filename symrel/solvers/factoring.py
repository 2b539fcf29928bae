"""Petingi's factoring in its best form: reductions first, then a memoised tree without irrelevant edges.

The pivot is always at the edge of what the source has reached, nearest first, as in Dijkstra's search. An
edge that works is then contracted into a *label*, the distance of its far end, and no path need be
remembered. Every state is stripped of the arcs and labels that lie on no short path to a target, so that
branches with the same future meet in the same state. Several sources are searched one after another, and
only then does a state remember parts for the searches to come.

The states are found wave by wave. A wave's states branch independently, here or on an executor, and meet
again in one table. Only structure travels, and the arithmetic comes afterwards, so the result does not
depend on where the work was done. The procedures as printed are in `symrel.reductions`.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from symrel.circuit.procedure import Procedure
from symrel.graphs.searches import Adjacency, adjacency, distances, shortest_paths
from symrel.model.problem import Instance, Problem
from symrel.rings.ring import Chance, T, all_of
from symrel.runtime.budget import Budget
from symrel.runtime.jobs import run_jobs
from symrel.simplify.pieces import simplify
from symrel.solvers.branching import Branch, Masks, walk
from symrel.solvers.solver import Direct, Goal

_STATES_PER_JOB = 200  # some tens of milliseconds


class Labelled(NamedTuple):
    """Whole states are compared. `working` and `failed` are sets of parts, as in `Masks`."""

    search: int
    targets: tuple[int, ...]  # those not reached yet
    labels: tuple[tuple[int, int], ...]  # (vertex, its distance by parts that work), by vertex
    arcs: tuple[int, ...]  # those still open, in the order of pivots
    working: int
    failed: int


class Explorer:
    """The branching rule of one instance, which has two or more terminals. It pickles."""

    def __init__(self, instance: Instance[T], budget: Budget) -> None:
        problem = instance.problem
        self._masks = masks = Masks(instance, budget)
        self._vertex_count = problem.vertex_count
        self._limit = problem.diameter or 0  # without a bound every length counts as 0
        self._terminals = problem.terminals
        self._search_count = _search_count(problem)
        self._ordered = problem.directed
        ways = adjacency(problem)
        depth = distances(ways, problem.terminals[:1])
        self._arcs = [
            (u, v, 0 if problem.diameter is None else length, masks.edges[edge])
            for u in sorted(range(len(ways)), key=depth.__getitem__)
            for v, length, edge in ways[u]
        ]

    def root(self, budget: Budget) -> Labelled | bool:
        return self._settle(self._begin(0, 0, 0), budget)

    def branch(self, state: Labelled, budget: Budget) -> Branch[Labelled | bool]:
        bit = self._undecided(self._nearest(dict(state.labels), state.arcs), state.working)
        down = self._settle(state._replace(failed=state.failed | bit), budget)
        up = self._settle(state._replace(working=state.working | bit), budget)
        return Branch(self._masks.part(bit), down, up)

    def _begin(self, search: int, working: int, failed: int) -> Labelled:
        start, later = self._terminals[search], self._terminals[search + 1 :]
        targets = self._terminals[:search] + later if self._ordered else later
        return Labelled(search, targets, ((start, 0),), tuple(range(len(self._arcs))), working, failed)

    def _nearest(self, labels: dict[int, int], arcs: Sequence[int]) -> int:
        """The first open arc out of a vertex with the least label."""
        least = min(labels.values())
        return next(arc for arc in arcs if labels.get(self._arcs[arc][0]) == least)

    def _undecided(self, arc: int, working: int) -> int:
        """The bit of the first part that an arc still needs; 0 if it works."""
        missing = self._arcs[arc][3] & ~working
        return missing & -missing

    def _settle(self, state: Labelled, budget: Budget) -> Labelled | bool:
        """Go on from a state until a part must be decided, or the outcome is known."""
        while True:
            budget.check()
            search, _, _, _, working, failed = state
            labels = dict(state.labels)
            arcs = self._contract(labels, state)
            targets = tuple(t for t in state.targets if t not in labels)
            if targets:
                break
            if search + 1 == self._search_count:
                return True
            state = self._begin(search + 1, working, failed)

        arcs = self._relevant(labels, arcs, targets)
        if not arcs:
            return False
        if search + 1 == self._search_count:
            needed = 0
            for arc in arcs:
                needed |= self._arcs[arc][3]
            working, failed = working & needed, 0
        tails = {self._arcs[arc][0] for arc in arcs}
        kept = tuple(sorted(item for item in labels.items() if item[0] in tails))
        return Labelled(search, targets, kept, tuple(arcs), working, failed)

    def _contract(self, labels: dict[int, int], state: Labelled) -> list[int]:
        """Extend the labels along the arcs that work, and give the arcs that have not failed."""
        table, undecided = self._arcs, ~state.working
        arcs = [arc for arc in state.arcs if not table[arc][3] & state.failed]
        if perfect := [arc for arc in arcs if not table[arc][3] & undecided]:
            distance, _ = shortest_paths(self._ways(perfect)[0], labels)
            labels.update((v, int(d)) for v, d in enumerate(distance) if d <= self._limit)
        return arcs

    def _relevant(self, labels: dict[int, int], arcs: list[int], targets: Sequence[int]) -> list[int]:
        """The arcs that may improve a label on the way to a target; none if some target is out of reach."""
        forward, backward = self._ways(arcs)
        before, _ = shortest_paths(forward, labels)
        if any(before[t] > self._limit for t in targets):
            return []
        after = distances(backward, targets)
        last = targets[0] if len(targets) == 1 else None
        found = []
        for arc in arcs:
            u, v, length, _ = self._arcs[arc]
            arrival = before[u] + length
            if arrival + after[v] <= self._limit and arrival < labels.get(v, math.inf) and u != last:
                found.append(arc)
        return found

    def _ways(self, arcs: Sequence[int]) -> tuple[Adjacency, Adjacency]:
        forward: Adjacency = [[] for _ in range(self._vertex_count)]
        backward: Adjacency = [[] for _ in range(self._vertex_count)]
        for arc in arcs:
            u, v, length, _ = self._arcs[arc]
            forward[u].append((v, length, arc))
            backward[v].append((u, length, arc))
        return forward, backward


def _search_count(problem: Problem) -> int:
    """How many of the terminals, taken in order, must be searched from. A source comes first."""
    if problem.source is not None or problem.is_classical:
        return 1
    return len(problem.terminals) - (not problem.directed)


def prepare(instance: Instance[T], goal: Goal, budget: Budget) -> Procedure | str:
    return Direct(solve)


def solve(instance: Instance[T], budget: Budget) -> Chance[T]:
    simplified = simplify(instance, budget)
    chances = [simplified.factor, *(_factor(piece, budget) for piece in simplified.pieces)]
    return all_of(instance.ring, chances, budget.check)


def _factor(piece: Instance[T], budget: Budget) -> Chance[T]:
    explorer = Explorer(piece, budget)
    nodes: list[Branch[int] | bool] = [False, True]  # a branch names its children by their places here
    places: dict[Labelled | bool, int] = {False: 0, True: 1}
    fresh: list[Labelled] = []

    def place(state: Labelled | bool) -> int:
        if state not in places and not isinstance(state, bool):
            places[state] = len(places)
            fresh.append(state)
        return places[state]

    root = place(explorer.root(budget))
    while fresh:
        jobs = [fresh[i : i + _STATES_PER_JOB] for i in range(0, len(fresh), _STATES_PER_JOB)]
        fresh.clear()
        for branches in run_jobs(partial(_branch_all, explorer), jobs, budget, "factoring", len(jobs)):
            nodes += [Branch(part, place(down), place(up)) for part, down, up in branches]
    places.clear()
    return walk(root, nodes.__getitem__, piece, budget, "factoring", memoise=True)[0]


def _branch_all(explorer: Explorer, states: list[Labelled], budget: Budget) -> list[Branch[Labelled | bool]]:
    return [explorer.branch(state, budget) for state in states]
