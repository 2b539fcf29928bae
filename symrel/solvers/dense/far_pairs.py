"""The terms of inclusion and exclusion over the pairs of terminals that are over 2 or 3 hops apart.

Fix the graph H of the working edges among the terminals, and a set F of pairs that H leaves too far apart.
The *type* of an inner vertex is the set of terminals that it has working edges to. A type is *forbidden* if
such a vertex would bring a pair of F within the bound. Under a bound of 3, two types *clash* if they hold
the two ends of a pair of F. All of F stays too far apart just when no vertex has a forbidden type, and no
edge works between vertices whose types clash. docs/methods/complete-graphs.md has the proof.

The terms depend on no probability, and on no number of inner vertices. This module loads numpy.
"""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symrel.runtime.budget import Budget

_ORDERS_KEPT = 12


class Types(NamedTuple):
    """The types that are not forbidden, in groups that clash alike. No group clashes with itself."""

    sizes: tuple[tuple[int, ...], ...]  # [group][j]: how many of its types have j terminals
    clashes: tuple[int, ...]  # [group]: a bit for each group that it clashes with


def terms(terminals: int, diameter: int, budget: Budget) -> dict[Types, list[int]]:
    """For each `Types`, how many (H, F) have it, by the edges of H. One with an even F counts as -1."""
    graphs = _Graphs(terminals, budget)
    found: dict[Types, list[int]] = {}
    cases = _within_two(graphs) if diameter == 2 else _within_three(graphs)
    for far, forbidden, counts in cases:
        budget.check()
        types = _types(graphs.neighbours(far if diameter == 3 else 0), graphs.neighbours(forbidden))
        sign = 1 if far.bit_count() % 2 else -1
        before = found.get(types, [0] * len(counts))
        found[types] = [total + sign * count for total, count in zip(before, counts, strict=True)]
    return {types: counts for types, counts in found.items() if any(counts)}


class _Graphs:
    """The graphs on the terminals, each a number with a bit for each pair.

    Of isomorphic graphs, the least stands for all. `copies` has their number, and `decks` what is left of it
    without each of its edges in turn.
    """

    def __init__(self, terminals: int, budget: Budget) -> None:
        self.terminals, self.budget = terminals, budget
        self.pairs = list(itertools.combinations(range(terminals), 2))
        bits = np.zeros((terminals, terminals), np.int32)
        for i, (s, t) in enumerate(self.pairs):
            bits[s, t] = bits[t, s] = 1 << i
        places = np.array(list(itertools.permutations(range(terminals)))).T
        self._images = np.array([bits[places[s], places[t]] for s, t in self.pairs])
        self.copies: dict[int, int] = {}
        self.decks: dict[int, list[int]] = {}
        level = [(1 << len(self.pairs)) - 1]
        while level:
            for graph in level:
                budget.report("graphs on the terminals", len(self.pairs) - graph.bit_count(), len(self.pairs))
                edges = self._images[_members(graph)]
                images = edges.sum(axis=0, dtype=np.int32)
                self.copies[graph] = len(images) // int(np.count_nonzero(images == graph))
                self.decks[graph] = (images - edges).min(axis=1).tolist()
            level = sorted({smaller for graph in level for smaller in self.decks[graph]})

    def images(self, graph: int) -> NDArray[np.int32]:
        """The graph under every permutation of the terminals."""
        return np.asarray(self._images[_members(graph)].sum(axis=0), np.int32)

    def neighbours(self, graph: int) -> list[int]:
        """The neighbours of each terminal, as bits."""
        found = [0] * self.terminals
        for s, t in map(self.pairs.__getitem__, _members(graph)):
            found[s] |= 1 << t
            found[t] |= 1 << s
        return found

    def too_far(self, graph: int, diameter: int) -> int:
        """The pairs that the graph does not join within the diameter."""
        near, balls = self.neighbours(graph), [1 << s for s in range(self.terminals)]
        for _ in range(diameter):
            balls = [ball | _beside(near, ball) for ball in balls]
        return sum(1 << i for i, (s, t) in enumerate(self.pairs) if not balls[s] >> t & 1)


# F, the pairs that no type may hold, and the number of graphs H that go with these two, by their edges.
_Case = tuple[int, int, list[int]]


def _within_two(graphs: _Graphs) -> Iterator[_Case]:
    """A type is forbidden if it holds a pair of F, so H need only be counted.

    Each F is reached from the pairs that H leaves apart by dropping some j of them, in j! orders.
    """
    row = {graph: i for i, graph in enumerate(graphs.copies)}
    reached = np.zeros((len(row), len(graphs.pairs) + 1), np.int64)
    for graph, copies in graphs.copies.items():
        graphs.budget.check()
        reached[row[int(graphs.images(graphs.too_far(graph, 2)).min())], graph.bit_count()] += copies
    larger, smaller = np.array([(row[graph], row[less]) for graph in row for less in graphs.decks[graph]]).T
    counts = reached
    for dropped in range(1, len(graphs.pairs)):
        graphs.budget.check()
        before, reached = reached, np.zeros_like(reached)
        live = np.asarray(before.any(axis=1))[larger]
        np.add.at(reached, smaller[live], before[larger[live]])
        reached //= dropped
        counts = counts + reached
    return ((far, far, counts[i].tolist()) for far, i in row.items() if far)


def _within_three(graphs: _Graphs) -> Iterator[_Case]:
    """A type is also forbidden if it holds one end of a pair of F, and a neighbour in H of the other end."""
    width = len(graphs.pairs)
    counts: dict[int, list[int]] = defaultdict(lambda: [0] * (width + 1))
    for graph, copies in graphs.copies.items():
        near, far = graphs.neighbours(graph), (apart := graphs.too_far(graph, 3))
        while far:
            graphs.budget.check()
            ends = graphs.neighbours(far)
            held = (ends[s] & near[t] or ends[t] & near[s] for s, t in graphs.pairs)
            forbidden = far | sum(1 << i for i, is_held in enumerate(held) if is_held)
            least = int((graphs.images(far) << width | graphs.images(forbidden)).min())
            counts[least][graph.bit_count()] += copies
            far = (far - 1) & apart
    return ((*divmod(both, 1 << width), found) for both, found in counts.items())


def _types(far: Sequence[int], forbidden: Sequence[int]) -> Types:
    """The types without a forbidden pair, in the order of `_cheapest_order`."""
    allowed = [0]
    for terminal, others in enumerate(forbidden):
        allowed += [held | 1 << terminal for held in allowed if not held & others]
    # Types clash alike if F leads from them to the same terminals.
    groups: dict[int, list[int]] = defaultdict(list)
    for held in allowed:
        groups[_beside(far, held) if any(far) else 0].append(held)
    listed = list(groups.items())
    clashes = [sum(1 << j for j, (_, types) in enumerate(listed) if ends & types[0]) for ends, _ in listed]
    order = _cheapest_order(clashes)
    sizes = [Counter(map(int.bit_count, listed[i][1])) for i in order]
    return Types(
        tuple(tuple(counts[j] for j in range(max(counts) + 1)) for counts in sizes),
        tuple(sum(1 << place for place, j in enumerate(order) if clashes[i] >> j & 1) for i in order),
    )


def _cheapest_order(clashes: Sequence[int]) -> list[int]:
    """An order in which to choose the number of vertices in each group, by a beam search.

    What the later groups need to know is the sum of the earlier numbers, and the sum of those that clash with
    each. If r of these sums are independent, n vertices give about n^r states. Once no two later groups
    clash, they are taken together.
    """
    everyone = (1 << len(clashes)) - 1
    beam: dict[int, tuple[float, list[int]]] = {0: (0, [])}
    best: tuple[float, list[int]] = math.inf, []

    def states(done: int) -> int:
        """About their number, for 8 vertices."""
        return 1 << 3 * _rank([done, *(clashes[group] & done for group in _members(everyone - done))])

    while beam:
        longer: dict[int, tuple[float, list[int]]] = {}
        for done, (cost, order) in beam.items():
            later = _members(everyone - done)
            rivals = [group for group in later if clashes[group] & ~done]
            if not rivals:
                best = min(best, (cost, order + later))
            cost += states(done)
            for group in rivals if cost < best[0] else ():
                choice = cost, [*order, group]
                longer[done | 1 << group] = min(choice, longer.get(done | 1 << group, choice))
        kept = sorted(longer, key=lambda done: longer[done][0] + states(done))[:_ORDERS_KEPT]
        beam = {done: longer[done] for done in kept}
    return best[1]


def _rank(rows: Sequence[int]) -> int:
    """The rank modulo 2 of some rows of bits."""
    basis: list[int] = []
    for row in rows:
        for known in basis:
            row = min(row, row ^ known)
        if row:
            basis.append(row)
    return len(basis)


def _beside(neighbours: Sequence[int], terminals: int) -> int:
    """The terminals that have a neighbour among these."""
    return sum(1 << s for s, near in enumerate(neighbours) if near & terminals)


def _members(bits: int) -> list[int]:
    return [i for i in range(bits.bit_length()) if bits >> i & 1]
