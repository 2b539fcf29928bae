"""The two passes over a tree: up from the leaves for each subtree's table, and down again from the root.

`symrel.kernel.tree.passes` says what the vectors mean.
"""

import math
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, Generic, NamedTuple, Self, TypeVar

from symrel import costs
from symrel.circuit.effects import Effect, Sensitivity
from symrel.folds.numbers import E, Numbers, Scalars, V
from symrel.folds.structure import EffectsIn, Reversible, Shape
from symrel.kernel.folds.vectors import Vector
from symrel.kernel.tree import passes
from symrel.kernel.tree.joins import MOST_VERTICES, Join, Joiner, States
from symrel.rings.ring import T
from symrel.runtime.budget import Budget
from symrel.solvers.tree.layout import Layout
from symrel.solvers.tree.leaves import NO_PART, Leaf, Leaves

_JOINS_BETWEEN_REPORTS = 8
_WORDS_IN_A_TABLE = 1 << 21  # a pass works out all its pairs anew, so it should carry many columns
_FEWEST_COLUMNS, _MOST_COLUMNS = 8, 2048
_CATALAN = [math.comb(2 * k, k) // (k + 1) for k in range(MOST_VERTICES + 1)]

# For some leaves, the sites that are counted there: each as its position in the leaf, and its share.
Readings = Mapping[int, list[tuple[int, Any]]]

N_co = TypeVar("N_co", bound=Numbers[Any, Any], covariant=True)


class Table(NamedTuple):
    """The states of a subtree, the mass of each, and the weight of its sites by block, if that is wanted."""

    states: States
    mass: Vector
    weight: Vector | None = None


class Passes(Generic[N_co]):
    """The passes over one tree in one kind of numbers. Use it as a context, which ends its threads."""

    def __init__(self, tree: "Joins", numbers: N_co, budget: Budget) -> None:
        self.leaves, self.closing, self.layout = tree.leaves.leaves, tree.leaves.closing, tree.layout
        self.numbers, self.budget = numbers, budget
        self.joiner = Joiner(budget)
        self.tables: dict[int, Table] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.joiner.close()
        self.tables.clear()  # a traceback may keep this object alive

    def up(self, keep: bool = False, readings: Readings | None = None, failures: bool = True) -> Table:
        """The root's table. `keep` keeps those below it for a pass down, and `readings` adds the weights."""
        tables, joiner, joins = self.tables, self.joiner, self.layout.joins
        take = tables.__getitem__ if keep else tables.pop
        for done, join in enumerate(joins):
            if not done % _JOINS_BETWEEN_REPORTS:
                self.budget.report("joining", done, len(joins))
            for child in join.left, join.right:
                if child < len(self.leaves):
                    tables[child] = self._leaf(child, readings)
            left, right, states = take(join.left), take(join.right), States(join.staying_vertices)
            joiner.start(left.states, right.states, states, join)
            by_rise = [] if self.closing is None else self._closings(self.closing, join)
            mass, weight = passes.mass_up(joiner, left.mass, right.mass, by_rise, failures), None
            if readings is not None:
                joiner.start(left.states, right.states, states, join)
                weight = passes.weight_up(joiner, (left.mass, right.mass), (left.weight, right.weight))
            tables[join.node] = Table(states, mass, weight)
        return tables[self.layout.root]

    def down(
        self, losses: list[Any] | None, by_block: list[Any] | None, wanted: Container[int] | None = None
    ) -> Iterator[tuple[int, Vector, Vector]]:
        """Each leaf with its expected losses and its vector by block, from the root's. Either may be None.

        Only the `wanted` nodes are visited; by default all.
        """
        tables, joins, vector = self.tables, self.layout.joins, self.numbers.vector
        above: dict[int, tuple[Any, Any]] = {
            self.layout.root: (losses and vector.of(losses), by_block and vector.of(by_block))
        }
        for done, join in enumerate(reversed(joins)):
            if join.node not in above:
                continue
            if not done % _JOINS_BETWEEN_REPORTS:
                self.budget.report("passing down", done, len(joins))
            left, right = tables[join.left], tables[join.right]
            self.joiner.start(left.states, right.states, tables[join.node].states, join)
            weights = None if left.weight is None else (left.weight, right.weight)
            sides = (True, True) if wanted is None else (join.left in wanted, join.right in wanted)
            below = passes.down(self.joiner, (left.mass, right.mass), *above.pop(join.node), weights, sides)
            for child, vectors in zip((join.left, join.right), below, strict=True):
                if vectors and child < len(self.leaves):
                    yield child, vectors[0], vectors[1]
                elif vectors:
                    above[child] = vectors

    def _closings(self, tally: int, join: Join) -> list[Any]:
        """The factor for each number of components that end. Each leaving vertex takes the tally once."""
        if not (leaving := join.vertices - join.staying_vertices):
            return []
        works, fails = self.numbers.halves(tally)
        halves = ([works] * rise + [fails] * (leaving - rise) for rise in range(leaving + 1))
        return [reduce(self.numbers.product, factors) for factors in halves]

    def _leaf(self, index: int, readings: Readings | None) -> Table:
        leaf, numbers = self.leaves[index], self.numbers
        states, fates = leaf.table()
        works, fails = numbers.halves(leaf.part)
        mass = [works if fate else fails for fate in fates]
        if readings is None:
            return Table(states, numbers.vector.of(mass))
        assert isinstance(numbers, Scalars)
        weight = [numbers.zero] * (len(states) * (states.vertices + 1))
        for position, share in readings.get(index, ()):
            for state, probability in enumerate(mass):
                entry = states.entry(state, position)
                weight[entry] = numbers.total([weight[entry], numbers.product(share, probability)])
        return Table(states, numbers.vector.of(mass), numbers.vector.of(weight))


@dataclass(frozen=True)
class Joins(Reversible):
    """A tree as the folds take it. Its ends are the states of its root."""

    leaves: Leaves
    layout: Layout

    @cached_property
    def parts(self) -> Sequence[int]:
        closings = [] if self.leaves.closing is None else [self.leaves.closing] * len(self.leaves.vertices)
        return [leaf.part for leaf in self.leaves.leaves] + closings

    @cached_property
    def shape(self) -> Shape:
        """As if no blocks crossed, like those of a planar network."""
        pairs, widest, count = 0.0, 1, len(self.parts)
        for join in self.layout.joins:
            left, right = (join.vertices - gaps.bit_count() for gaps in (join.left_gaps, join.right_gaps))
            pairs += _CATALAN[left] * _CATALAN[right] << join.needs
            widest = max(widest, _CATALAN[join.staying_vertices] << join.staying_needs)
        columns = min(max(_WORDS_IN_A_TABLE // widest, _FEWEST_COLUMNS), _MOST_COLUMNS)
        seconds = count * costs.TREE_PER_LEAF / 4 + pairs * costs.TREE_PER_PAIR
        return Shape([pairs / count] * count, seconds, columns)

    def totals(self, numbers: Numbers[E, V], budget: Budget, failures: bool = True) -> dict[Hashable, V]:
        """A table is freed as soon as it has been joined."""
        with Passes(self, numbers, budget) as passes:
            root = passes.up(failures=failures)
            return numbers.by_label(root.mass, _labels(root.states), failures)

    def effects(self, numbers: Scalars[T], budget: Budget) -> tuple[Sensitivity[T], EffectsIn[T]]:
        return self._up_and_down(numbers, budget), lambda finer: self._up_and_down(finer, budget).effects

    def _up_and_down(self, numbers: Scalars[T], budget: Budget) -> Sensitivity[T]:
        effects: dict[int, Effect[T]] = {}
        with Passes(self, numbers, budget) as passes:
            root = passes.up(keep=True)
            labels = _labels(root.states)
            outcome = numbers.verdict(numbers.by_label(root.mass, labels))
            for leaf, losses, _ in passes.down([numbers.zero if x else numbers.one for x in labels], None):
                effects |= effect_of(self.leaves.leaves[leaf], map(losses.get, range(len(losses))), numbers)
        return Sensitivity(outcome, effects)


def _labels(states: States) -> list[Hashable]:
    return [not states.has_failed(i) for i in range(len(states))]


def effect_of(leaf: Leaf, losses: Iterable[T], numbers: Scalars[T]) -> dict[int, Effect[T]]:
    """The effect of a leaf's part, if it has one, from the loss given each of the leaf's states."""
    if leaf.part == NO_PART:
        return {}
    by_fate: dict[bool, list[T]] = {True: [], False: []}
    for works, loss in zip(leaf.table()[1], losses, strict=True):
        by_fate[works].append(loss)
    working, failed = map(numbers.total, by_fate.values())
    if leaf.perfect:
        failed = working
    birnbaum, if_working = (numbers.element(x, leaf.part) for x in (failed - working, working))
    return {leaf.part: Effect(birnbaum, if_working)}
