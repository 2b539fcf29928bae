"""The search for a tree, which spends a share of the time that the job is expected to take.

Each stage tries some minimum fill-in orders with a short annealing, and anneals the best of them for longer.
A stage costs twice the one before. Effort is counted and not timed, so the result is reproducible.
"""

import itertools
import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from symrel import costs
from symrel.graphs.minors import has_dense_minor
from symrel.kernel.tree.annealing import Annealer
from symrel.kernel.tree.elimination import elimination_order
from symrel.kernel.tree.joins import MOST_VERTICES
from symrel.runtime.budget import Budget
from symrel.solvers.tree.leaves import MOST_NEEDS_PER_EDGE, Leaves

NO_TREE = f"no tree was found whose joins have at most {MOST_VERTICES} vertices and few enough risks"

_SHARE_OF_OWN_TIME = 0.3
_SHARE_OF_RIVALS_TIME = 0.1
_SHARE_ANYWAY, _SECONDS_ANYWAY = 0.01, 0.1  # while the trees look hopeless: a first order can be very bad
_MOST_SECONDS = 4.0
_HOPELESS_SECONDS = 3600.0
_FIRST_GAIN = 100  # by how much annealing may cut the cost of a first tree
_HANDICAP = 2  # of an order that has had a long annealing, so that others get one too
_SHORT_ROUNDS = 16
_HOT, _COLD = 0.5, 0.03
_MOST_FIRST_TRIES = 8
_PAIRS_PER_WIDEST_STATE = 30  # the pairs of a whole tree, at the least, for each state of its largest table
_PLANAR, _NONPLANAR = 0.0, 0.8  # where a table's size lies from the Catalan numbers (0) to Bell's (1)


class Rates(NamedTuple):
    """The seconds that a job takes for each leaf of its tree, and for each pair of states."""

    per_leaf: float
    per_pair: float

    def seconds(self, leaves: int, pairs: float) -> float:
        return costs.TREE_START + leaves * self.per_leaf + pairs * self.per_pair


@dataclass(frozen=True)
class Tree:
    """A binary tree over the leaves, by the children of each join."""

    leaves: Leaves
    children: Sequence[tuple[int, int]]
    pairs: float  # expected, like the seconds
    seconds: float
    width: int  # the most vertices on a boundary


def find_tree(leaves: Leaves, rates: Rates, to_beat: float, budget: Budget) -> Tree | None:
    """A cheap tree; None if none that fits the kernel's states is found.

    `to_beat` is the seconds that another method would take. The search ends early if it cannot beat that.
    """
    if max(len(leaf.variables) for leaf in leaves.leaves) > 2 + MOST_NEEDS_PER_EDGE:
        return None
    size, rival = len(leaves.leaves), min(to_beat, budget.timeout, _HOPELESS_SECONDS)
    search = _Search(leaves, rates, _widest_order(rates, to_beat), budget)
    tries = 1 + min(_MOST_FIRST_TRIES, int(_SHARE_ANYWAY * rival / (size * costs.TREE_ORDER_PER_LEAF)))
    first = next((seed for seed in range(tries) if search.attempt(seed, 0) < math.inf), None)
    if first is None:
        return None
    if search.least_seconds > size * rates.per_leaf and has_dense_minor(leaves.links(), budget.check):
        search.expect(_NONPLANAR)
        search.attempt(first, 0)

    rotations = _SHORT_ROUNDS * search.annealer.movable_count()
    short = size * costs.TREE_ORDER_PER_LEAF + rotations * costs.TREE_PER_ROTATION
    seeds, spent = itertools.count(first), 0.0
    scores: dict[int, float] = {}
    for stage in itertools.count():
        tries, seconds = 2**stage, search.least_seconds
        spent += short * (2 * tries - 1)
        promising = seconds < max(2, _FIRST_GAIN / tries**2) * rival
        allowed = _SHARE_OF_RIVALS_TIME * rival if promising else min(_SHARE_ANYWAY * rival, _SECONDS_ANYWAY)
        if spent > min(allowed, _SHARE_OF_OWN_TIME * seconds, _MOST_SECONDS):
            break
        scores |= {seed: search.attempt(seed, _SHORT_ROUNDS) for seed in itertools.islice(seeds, tries)}
        if stage:
            seed = min(scores, key=scores.__getitem__)
            search.attempt(seed, 2 * _SHORT_ROUNDS * tries)
            scores[seed] *= _HANDICAP
    return search.best


def _widest_order(rates: Rates, to_beat: float) -> int:
    """The most neighbours that a vertex may have when it is eliminated, if the tree is to win.

    They make one table, and annealing narrows it by a few vertices at most.
    """
    states = to_beat / rates.per_pair / _PAIRS_PER_WIDEST_STATE
    return min(bisect_right(_partitions(_PLANAR), states), MOST_VERTICES + 4)


class _Search:
    """The attempts so far: the best tree that fits, and the least time that the pairs of any would take."""

    def __init__(self, leaves: Leaves, rates: Rates, widest: int, budget: Budget) -> None:
        self.leaves, self.rates, self.budget = leaves, rates, budget
        self.variables = [leaf.variables for leaf in leaves.leaves]
        # A vertex may fail too, and that part multiplies the states less than the vertex does.
        self.widest = widest + min(len(leaves.factors) - len(leaves.vertices), 2 * widest)
        self.expect(_PLANAR)

    def expect(self, crossing: float) -> None:
        """Start afresh, with tables of this kind."""
        leaves, partitions = self.leaves, _partitions(crossing)
        self.annealer = Annealer(
            self.variables, leaves.factors, leaves.terminals, leaves.kept, partitions, self.budget
        )
        self.best: Tree | None = None
        self.least_seconds = math.inf

    def attempt(self, seed: int, rounds: int) -> float:
        """Build the tree of one order, anneal it, and return its expected pairs."""
        leaves, annealer = self.leaves, self.annealer
        order = elimination_order(
            self.variables, len(leaves.factors), leaves.kept, self.widest, seed, self.budget
        )
        if order is None:
            return math.inf
        annealer.build(order)
        if rounds:
            annealer.anneal(rounds, _HOT, _COLD)
        pairs = annealer.cost()
        self.least_seconds = min(self.least_seconds, pairs * self.rates.per_pair)
        if (self.best is None or pairs < self.best.pairs) and annealer.fits():
            seconds = self.rates.seconds(len(leaves.leaves), pairs)
            self.best = Tree(leaves, annealer.children(), pairs, seconds, annealer.width())
        return pairs


@cache
def _partitions(crossing: float) -> list[float]:
    """The expected number of states on a boundary of k vertices, for each k that the annealer can meet."""
    row, expected = [1.0], []
    for k in range(100):
        catalan = math.comb(2 * k, k) / (k + 1)
        expected.append(catalan ** (1 - crossing) * row[0] ** crossing)
        row = list(itertools.accumulate(row, initial=row[-1]))  # Bell's triangle
    return expected
