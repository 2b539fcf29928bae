"""The states of a network, and the scanner that moves among the failed ones.

The compiled scanner serves each criterion that asks for some number of terminals. Any other is judged by its
own definition, state by state.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from symrel.cuts.demands import ArcArrays, Cut, Numbers, Reals, arc_arrays
from symrel.graphs.searches import adjacency, distances
from symrel.graphs.success import works
from symrel.kernel.search.sampling import Scanner
from symrel.model.needs import Needs
from symrel.model.problem import Edge, Instance, Problem
from symrel.runtime.budget import Budget

States = NDArray[np.uint8]  # a row for each state, with 1 for each part that is down

_ROUNDS_FOR_CENTRE = 4
_LEAST_Q = 1e-305  # a smaller one would be 0 as a float, and no power of it could be sampled


class Quota(NamedTuple):
    """Each origin must reach `needed` terminals. Without origins, that many must lie in one component."""

    arcs: ArcArrays
    is_terminal: NDArray[np.uint8]
    needed: int
    origins: Numbers  # a centre, then the farthest from it first


@dataclass(frozen=True)
class StateSpace:
    """A monotone problem in normal form, the parts that may fail, and the probability that each does."""

    problem: Problem
    parts: Sequence[int]
    q: Reals
    quota: Quota | None

    @classmethod
    def of(cls, piece: Instance[mpq], budget: Budget) -> Self:
        """The states of a piece that the reductions have left."""
        fails = {part: piece.chance(part).fails for part in piece.problem.parts()}
        return cls.of_parts(
            piece.problem, {p: max(float(q), _LEAST_Q) for p, q in fails.items() if q}, budget
        )

    @classmethod
    def of_parts(cls, problem: Problem, q: Mapping[int, float], budget: Budget) -> Self:
        return cls(problem, [*q], np.array([*q.values()]), _quota(problem, [*q], budget))

    def scanner(self, seed: int, budget: Budget) -> "Scanner | _ByDefinition":
        return _ByDefinition(self, seed, budget) if self.quota is None else Scanner(self.quota, seed, budget)

    def certainty(self, budget: Budget) -> int | None:
        """The unreliability if it is 0 or 1, as it is when all parts up and all parts down do the same."""
        states = np.repeat(np.array([[0], [1]], np.uint8), len(self.q), axis=1)
        scanner, fails, row = self.scanner(0, budget), np.zeros(2, np.uint8), 0
        while row < len(states):
            budget.check()
            row = scanner.judge(states, fails, row)
        return int(fails[0]) if fails[0] == fails[1] else None

    def minimal_cuts(self, states: States, budget: Budget) -> Iterator[Cut]:
        """A minimal cut within each failed state: what a scan leaves when it draws no part down."""
        scan(self.scanner(0, budget), states, np.ones(len(states)), np.zeros_like(self.q), self.q, budget)
        return (tuple(np.flatnonzero(state).tolist()) for state in states)


class _ByDefinition:
    """A `Scanner` that asks the criterion about each state."""

    def __init__(self, space: StateSpace, seed: int, budget: Budget) -> None:
        self._problem, self._parts, self._needs = space.problem, space.parts, Needs(space.problem)
        self._random, self._budget = np.random.default_rng(seed), budget
        self._verdicts: dict[bytes, bool] = {}

    def judge(self, states: States, fails: NDArray[np.uint8], row: int) -> int:
        fails[row] = self._fails(states[row])
        return row + 1

    def scan(self, states: States, weights: Reals, down: Reals, factor: Reals, start: int) -> int:
        row = start // states.shape[1]
        state, drawn = states[row], self._random.random(len(down)) < down
        for part, was_down in enumerate(state.tolist()):
            state[part] = 0
            is_critical = was_down and not self._fails(state)
            state[part] = is_critical or drawn[part]
            weights[row] *= factor[part] if is_critical else 1
        return start + len(state)

    def _fails(self, state: States) -> bool:
        if (key := state.tobytes()) not in self._verdicts:
            failed = {self._parts[i] for i in np.flatnonzero(state).tolist()}
            self._verdicts[key] = not works(self._problem, self._needs, failed, self._budget.check)
        return self._verdicts[key]


def scan(
    scanner: Scanner | _ByDefinition,
    states: States,
    weights: Reals,
    down: Reals,
    factor: Reals,
    budget: Budget,
) -> None:
    """Scan all these failed states in place; see `symrel.kernel.search.sampling`."""
    cell = 0
    while cell < states.size:
        budget.check()
        cell = scanner.scan(states, weights, down, factor, cell)


def _quota(problem: Problem, parts: Sequence[int], budget: Budget) -> Quota | None:
    """The criterion as the compiled scanner reads it, if it can."""
    if (needed := problem.criterion.quota(problem)) is None:
        return None
    origins: Sequence[int] = ()
    is_mirrored = False
    if problem.sources or needed < 2:
        # One more vertex leads to each source. Where one terminal is enough, each counts as a source.
        root, sources = problem.vertex_count, problem.sources or problem.terminals
        parts = [p + len(sources) * (p >= len(problem.edges)) + (p >= problem.risk_part(0)) for p in parts]
        edges = *problem.edges, *(Edge(root, source, 0) for source in sources)
        problem, origins = replace(problem, vertex_count=root + 1, edges=edges), [root]
    elif problem.criterion.joins_all:
        origins, is_mirrored = _origins(problem, budget), problem.source is None
    elif problem.directed or problem.diameter is not None:
        return None
    arcs = arc_arrays(
        problem, {part: i for i, part in enumerate(parts)}, len(parts), budget, mirrored=is_mirrored
    )
    is_terminal = np.zeros(problem.vertex_count + arcs.mirror, np.uint8)
    is_terminal[[t + offset for t in problem.terminals for offset in (0, arcs.mirror)]] = 1
    return Quota(arcs, is_terminal, needed, np.array(origins, np.intc))


def _origins(problem: Problem, budget: Budget) -> Sequence[int]:
    if problem.source is not None:
        return [problem.source]
    if not problem.directed and (problem.diameter is None or len(problem.terminals) == 2):
        return problem.terminals[:1]
    ways = adjacency(problem, undirected=True)

    def away_from(origin: int) -> dict[int, float]:
        budget.check()
        found = distances(ways, [origin])
        return {t: found[t] for t in problem.terminals}

    # The centre is nearest to a few terminals of the rim, each the farthest from the centre before.
    reach = dict.fromkeys(problem.terminals, 0.0)
    around = away_from(problem.terminals[0])
    for _ in range(_ROUNDS_FOR_CENTRE):
        rim = away_from(max(around, key=around.__getitem__))
        reach = {t: max(far, rim[t]) for t, far in reach.items()}
        centre = min(reach, key=reach.__getitem__)
        around = away_from(centre)
    return sorted(problem.terminals, key=lambda t: (t != centre, -around[t]))
