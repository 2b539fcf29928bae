"""How often a network changes between working and failed, where a repair may fail it as well as mend it.

A part's Birnbaum value is then a difference: the chance that its repair mends the network, less the chance
that its repair fails it. The frequency of outages needs their sum, which is the chance that the part's two
states lead to different verdicts. So the pass follows both branches of each decision at once, as a pair of
nodes, until they meet or the diagram ends. It only adds and multiplies.
"""

from collections.abc import Mapping
from typing import TypeVar

from symrel.folds.diagram import FAILS, WORKS, Diagram
from symrel.model.problem import Instance
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched

K = TypeVar("K")


def crossings(
    diagram: Diagram, instance: Instance[T], flows: Mapping[int, T], budget: Budget
) -> tuple[Chance[T], T]:
    """The chance of the network, and the sum of flow × P(the part decides the verdict) over the parts."""
    zero = instance.ring.zero
    nodes: dict[int, T] = {diagram.root: instance.ring.one}
    pairs: dict[tuple[int, int], T] = {}
    for done, (part, down, up) in enumerate(diagram.layers):
        budget.report("outages", done, len(diagram.layers))
        works, fails = instance.chance(part)
        next_nodes: dict[int, T] = {}
        next_pairs: dict[tuple[int, int], T] = {}
        for (first, second), weight in watched(pairs.items(), budget.check):
            _add_pair(next_pairs, down[first], down[second], weight * fails)
            _add_pair(next_pairs, up[first], up[second], weight * works)
        for node, weight in watched(nodes.items(), budget.check):
            _add(next_nodes, down[node], weight * fails)
            _add(next_nodes, up[node], weight * works)
            if part in flows:
                _add_pair(next_pairs, down[node], up[node], weight * flows[part])
        nodes, pairs = next_nodes, next_pairs
    return Chance(nodes.get(WORKS, zero), nodes.get(FAILS, zero)), pairs.get((FAILS, WORKS), zero)


def _add(sums: dict[K, T], key: K, term: T) -> None:
    sums[key] = sums[key] + term if key in sums else term


def _add_pair(sums: dict[tuple[int, int], T], first: int, second: int, term: T) -> None:
    if first != second:
        _add(sums, (min(first, second), max(first, second)), term)
