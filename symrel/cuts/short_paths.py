"""The minimal paths between one pair of terminals, the cheapest first, without a decision diagram.

Paths from the first terminal are extended best first (A*). A path's parts are a minimal set if each edge
can fail by itself. Otherwise another path may do with fewer of them, and that is checked.
"""

import heapq
import itertools
import math
from collections.abc import Mapping

from symrel import costs
from symrel.graphs.searches import adjacency, distances, reach
from symrel.model.needs import Needs
from symrel.model.problem import Problem
from symrel.planning.rivals import Charge, Steps
from symrel.runtime.budget import Budget

_STEPS_PER_CHARGE = 64


class _Trail:
    """One path from the first terminal, with its vertices and parts. All paths share their beginnings.

    A *step* is the number of a path: that of a shorter one, and one more vertex with the parts that it adds.
    """

    def __init__(self, start: int) -> None:
        self.steps: list[tuple[int, int, frozenset[int]]] = [(0, start, frozenset())]
        self.vertices, self.parts = {start}, set[int]()
        self._taken = {0: None}  # in order

    def move_to(self, step: int) -> int:
        """Become this path, at a cost of the steps in which the two differ. Return its last vertex."""
        end, ahead = self.steps[step][1], []
        while step not in self._taken:
            ahead.append(step)
            step = self.steps[step][0]
        while next(reversed(self._taken)) != step:
            _, vertex, parts = self.steps[self._taken.popitem()[0]]
            self.vertices.remove(vertex)
            self.parts -= parts
        for step in reversed(ahead):
            _, vertex, parts = self.steps[step]
            self._taken[step] = None
            self.vertices.add(vertex)
            self.parts |= parts
        return end


def cheapest_paths(
    problem: Problem, cost: Mapping[int, float], max_size: int, budget: Budget
) -> Steps[frozenset[int]]:
    """A rival that finds the minimal paths, by cost.

    `cost` has an entry for each part that can fail. The problem is in normal form, and joins one pair.
    """
    ((s, t),) = problem.pairs()
    needs, bound = Needs(problem), reach(problem)
    parts_of = [frozenset(cost.keys() & {edge, *needs.of_edge(edge)}) for edge in range(len(problem.edges))]
    # Whole numbers make ties exact, so that the search follows one of many equal paths to its end.
    unit = min(filter(None, cost.values()), default=1.0).as_integer_ratio()[1] << 53
    whole = {
        part: top * unit // bottom for part, one in cost.items() for top, bottom in [one.as_integer_ratio()]
    }
    ways, back = adjacency(problem, check=budget.check), adjacency(problem, reverse=True, check=budget.check)
    far = distances(back, [t], check=budget.check)

    def onward(price: Mapping[int, int]) -> list[float]:
        """What the rest of a path adds at least. A risk may be paid for already, so none is counted."""
        entering = [price.get(problem.vertex_part(v), 0) for v in range(len(back))]
        priced = [
            [(u, price.get(edge, 0) + entering[v], edge) for u, _, edge in row] for v, row in enumerate(back)
        ]
        return distances(priced, [t], check=budget.check)

    def is_minimal(parts: frozenset[int]) -> bool:
        usable = [edge for edge, needed in enumerate(parts_of) if needed <= parts]
        for part in parts:
            budget.check()
            rest = [edge for edge in usable if part not in parts_of[edge]]
            if distances(adjacency(problem, rest, check=budget.check), [s], check=budget.check)[t] <= bound:
                return False
        return True

    cheapest, fewest = onward(whole), onward(dict.fromkeys(cost, 1))
    always_minimal = all(edge in cost for edge in range(len(parts_of)))
    trail, seen = _Trail(s), set[frozenset[int]]()
    heap: list[tuple[float, int, int, int]] = [(0, 0, 0, 0)]  # among equals, the latest step comes first
    for count in itertools.count(1):
        if count % _STEPS_PER_CHARGE == 0:
            budget.check()
            yield Charge(_STEPS_PER_CHARGE * costs.PATH_STEP)
        if not heap:
            return
        _, negated, paid, length = heapq.heappop(heap)
        if (u := trail.move_to(-negated)) == t:
            parts = frozenset(trail.parts)
            if always_minimal or (parts not in seen and is_minimal(parts)):
                yield parts
            seen.add(parts)
            continue
        for v, span, edge in ways[u]:
            if v not in trail.vertices and far[v] < math.inf and length + span + far[v] <= bound:
                more = parts_of[edge] - trail.parts
                if len(trail.parts) + len(more) + fewest[v] <= max_size:
                    total = paid + sum(map(whole.__getitem__, more))
                    heapq.heappush(heap, (total + cheapest[v], -len(trail.steps), total, length + span))
                    trail.steps.append((-negated, v, more))
