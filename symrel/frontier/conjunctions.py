"""Conjunctions of diagrams that decide their parts in the same order, and what negation makes of them."""

from array import array
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

from symrel.folds.diagram import FAILS, WORKS, Diagram, Layer
from symrel.frontier.sweeps import Chances, nodes_from, verdict, verdicts_from, weights_of
from symrel.kernel.sweep.nodes import Nodes, nodes_of
from symrel.kernel.sweep.product import Product
from symrel.kernel.sweep.quotas import negation
from symrel.rings.ring import Chance
from symrel.runtime.budget import Budget

Item = TypeVar("Item")
Ranks = Mapping[int, int]  # the place of each part in the order


def conjoin(diagrams: Sequence[Nodes], ranks: Ranks, budget: Budget) -> Nodes:
    """The reduced diagram that works when all of these do. Neighbours are conjoined first."""
    if len(diagrams) == 1:
        return diagrams[0]
    first, second = _last_two(diagrams, ranks, budget)
    if first.root == FAILS or second.root == WORKS:
        return first
    if second.root == FAILS or first.root == WORKS:
        return second
    layers = _layers(first, second, ranks)
    return nodes_from(Product(first, second, layers, None, budget.threads, budget), len(layers), budget)


def disjoin(diagrams: Sequence[Nodes], ranks: Ranks, budget: Budget) -> Nodes:
    """The reduced diagram that works when any of these does."""
    if not diagrams:
        return verdict(False, budget)
    return negation(conjoin(list(map(negation, diagrams)), ranks, budget))


def at_least(quota: int, diagrams: Sequence[Nodes], ranks: Ranks, budget: Budget) -> Nodes:
    """The reduced diagram that works when this many of these do: at least i of one half, and the rest."""

    def enough(counts: range, some: Sequence[Nodes]) -> dict[int, Nodes]:
        if len(some) < 2:
            return dict(enumerate([verdict(True, budget), *some]))
        first, second = (
            enough(range(max(0, counts.start - len(some) + len(half)), counts.stop), half)
            for half in split(some, 2)
        )
        ways = {
            count: [(first[i], second[count - i]) for i in first if count - i in second] for count in counts
        }
        return {
            count: disjoin([conjoin(way, ranks, budget) for way in pairs], ranks, budget)
            for count, pairs in ways.items()
            if pairs
        }

    if not 0 < quota <= len(diagrams):
        return verdict(quota <= 0, budget)
    return enough(range(quota, quota + 1), diagrams)[quota]


def all_work(parts: Iterable[int], ranks: Ranks, budget: Budget) -> Nodes:
    """The diagram that works when these parts do."""
    return nodes_of(requiring(sorted(parts, key=ranks.__getitem__), Diagram((), WORKS)), budget)


def requiring(parts: Sequence[int], diagram: Diagram) -> Diagram:
    """The diagram that first requires each of these parts to work."""
    gates, root = [], diagram.root
    for part in reversed(parts) if root != FAILS else ():
        gates.append(Layer(part, array("i", [FAILS, WORKS, FAILS]), array("i", [FAILS, WORKS, root])))
        root = WORKS + 1
    return Diagram((*reversed(gates), *diagram.layers), root)


def measure_conjunction(
    diagrams: Sequence[Nodes], ranks: Ranks, chance: Chances, budget: Budget
) -> Chance[float]:
    """The probability that two or more diagrams all work, without storing the last conjunction."""
    first, second = _last_two(diagrams, ranks, budget)
    if FAILS in (first.root, second.root):
        return Chance(0.0, 1.0)
    if first.root == second.root == WORKS:
        return Chance(1.0, 0.0)
    layers = _layers(first, second, ranks)
    product = Product(first, second, layers, weights_of(layers, chance), budget.threads, budget)
    return verdicts_from(product, len(layers), budget)


def split(items: Sequence[Item], most: int) -> list[Sequence[Item]]:
    """At most this many runs of about equal length. The later are the longer."""
    count = min(most, len(items))
    return [items[i * len(items) // count : (i + 1) * len(items) // count] for i in range(count)]


def _last_two(diagrams: Sequence[Nodes], ranks: Ranks, budget: Budget) -> list[Nodes]:
    """The conjunction of each half. The smaller comes first, which gives a `Product` few and long rows."""
    if len(diagrams) == 3:
        diagrams = sorted(diagrams, key=lambda nodes: -nodes.size)
    return sorted((conjoin(half, ranks, budget) for half in split(diagrams, 2)), key=lambda nodes: nodes.size)


def _layers(first: Nodes, second: Nodes, ranks: Ranks) -> list[int]:
    return sorted({*first.layers, *second.layers}, key=ranks.__getitem__)
