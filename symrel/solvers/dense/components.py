"""Reliability without a bound, summed over the component of the source, in any ring and O(3^n).

The usual recurrence finds the chance C(S) that a set is connected as one minus a sum, which loses a small
C(S) in floats. This one only adds. Take a root r and another vertex v of S, and let T be the component
of v in S - r. Then

    C(S) = sum over T of  C(T) * P(r has an edge to T) * P(T has none to S - T - r) * C(S - T).

r and v are the highest two, so every term is known when it is needed.
"""

import itertools
import math
from collections.abc import Iterator

from symrel import costs
from symrel.kernel.dense.components import Components
from symrel.rings.ring import Chance, T, both, certain
from symrel.runtime.budget import Budget
from symrel.solvers.dense.subsets import Subsets, add_mass
from symrel.solvers.dense.twins import Classes

_MOST_LISTED = 26  # vertices in the compiled sum; 3 ** 26 is a quarter of an hour
_WORK_BETWEEN_LOOKS = 1 << 22
_BYTES_PER_SET = 11


def sum_components(classes: Classes[T], budget: Budget) -> Chance[T]:
    """The chance that the source's component holds every terminal. The graph is undirected."""
    ring, subsets = classes.ring, Subsets(classes, budget)
    connected = _connected(subsets)
    source = subsets.strides[classes.source]
    works = fails = ring.zero
    for part in range(source):
        budget.check()
        if source + part not in connected:
            continue
        members, term = subsets.members(part), connected[source + part]
        for i, size in enumerate(classes.sizes[:-1]):
            count, vertex = members.get(i, 0), classes.vertices.get(i, certain(ring))
            if count and i in classes.vertices:
                term = term * subsets.binomials.powers(vertex.works, count)[-1]
            if count < size:
                apart = both(vertex, subsets.link(source + part, i)).fails
                term = term * subsets.binomials[size][count]
                term = term * subsets.binomials.powers(apart, size - count)[-1]
        if all(members.get(i) == classes.sizes[i] for i in classes.needed):
            works = works + term
        else:
            fails = fails + term
    return Chance(works, fails)


def compiled_sum(classes: Classes[float], budget: Budget) -> Chance[float]:
    """The same in floats, on the kernel, with twins listed one by one."""
    listed = list(enumerate(itertools.chain(*([i] * size for i, size in enumerate(classes.sizes)))))
    budget.reserve(_BYTES_PER_SET << len(listed))
    kernel = Components(
        [{v: classes.links[i][j] for v, j in listed if j in classes.links[i]} for _, i in listed],
        {v: classes.vertices[i] for v, i in listed if i in classes.vertices},
        frozenset(v for v, i in listed if i in classes.needed),
    )
    works = fails = done = 0.0
    while done < 1:
        more_works, more_fails, done = kernel.advance(_WORK_BETWEEN_LOOKS)
        works, fails = works + more_works, fails + more_fails
        budget.report("connected sets", done, 1)
    return Chance(works, fails)


def operations(classes: Classes[T]) -> float:
    """The sums and products that `sum_components` is expected to take."""
    sizes = classes.sizes
    pairs = math.prod(math.comb(n + 2, 2) for n in sizes[:-1])
    return 4.0 * pairs + 10.0 * len(sizes) * math.prod(n + 1 for n in sizes)


def compiled_seconds(classes: Classes[T]) -> float:
    if (n := sum(classes.sizes)) > _MOST_LISTED:
        return math.inf
    return costs.DENSE_START + costs.COMPONENTS_PER_PAIR_OF_SETS * 3.0**n + costs.COMPONENTS_PER_SET * 2.0**n


def _connected(subsets: Subsets[T]) -> dict[int, T]:
    """C(S) by code, for the sets that can be connected."""
    classes, strides = subsets.classes, subsets.strides
    connected = dict.fromkeys(strides[:-1], classes.ring.one)
    for top, size in enumerate(classes.sizes[:-1]):
        for count in range(1, size + 1):  # of the class `top`, in S - r
            first_root = top if count < size else top + 1
            for part in range(strides[top], (count + 1) * strides[top]):
                subsets.budget.report("connected sets", part, strides[classes.source])
                if part not in connected:
                    continue
                roots = [(strides[r], x.works) for r, x in subsets.links(part).items() if r >= first_root]
                for others, weight in _beside(subsets, part, connected[part], top, count) if roots else ():
                    for root, hangs in roots:
                        if root + others in connected:
                            term = weight * hangs * connected[root + others]
                            add_mass(connected, root + others + part, term)
    return connected


def _beside(subsets: Subsets[T], part: int, weight: T, top: int, count: int) -> Iterator[tuple[int, T]]:
    """Each S - T - r for T = `part`: its code, and `weight` times the ways to part the two with no edge."""
    classes, members = subsets.classes, subsets.members(part)

    def row(i: int, taken: int, most: int) -> list[T]:
        apart = subsets.binomials.powers(subsets.link(part, i).fails, most)
        return [x * subsets.binomials[taken + k][k] for k, x in enumerate(apart)] if taken else apart

    rest = count - members[top]
    if rest:  # v itself is in T, so one fewer of its class is chosen
        weight = weight * row(top, members[top] - 1, rest)[-1]
    free = ((i, members.get(i, 0), classes.sizes[i] - members.get(i, 0)) for i in range(top))
    rows = [(i, row(i, taken, most)) for i, taken, most in free if most]
    return ((code + rest * subsets.strides[top], x) for code, x in subsets.draws(weight, rows))
