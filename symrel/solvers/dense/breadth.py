"""Breadth-first search from the source as a Markov chain, in any ring.

A state is the set of unreached vertices and the last layer. Each unreached vertex joins the next layer
independently, by edges that no other step looks at. With one class of twins this is the G_A/G_B
recurrence of Cancela and Petingi (2004), run forward.

Under a bound, a state forgets the unreached vertices that are too far from the terminals to be of use.
"""

import heapq
import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Generic, NamedTuple

from symrel import costs
from symrel.kernel.dense.layers import Search
from symrel.rings.ring import Chance, T, both, certain, either, impossible
from symrel.runtime.budget import Budget
from symrel.solvers.dense.subsets import Subsets, add_mass, any_of
from symrel.solvers.dense.twins import Classes

_REMEMBERED = 1 << 14


def search(classes: Classes[T], budget: Budget) -> Chance[T]:
    """The chance that the source reaches every terminal within the diameter, which is not 0."""
    return _Search(classes, budget).run()


def compiled_search(classes: Classes[float], budget: Budget) -> Chance[float]:
    """The same in floats, on the kernel."""
    kernel = Search(classes.sizes, classes.links, classes.vertices, classes.needed, classes.target, budget)
    return Chance(*kernel.run(classes.diameter))


class _Search(Generic[T]):
    def __init__(self, classes: Classes[T], budget: Budget) -> None:
        self.classes, self.budget = classes, budget
        self.subsets = Subsets(classes, budget)
        self.target = classes.target
        self.works = self.fails = classes.ring.zero
        # The mass of each last layer, by (hops made, -unreached): a state leads only to greater keys.
        self.states: dict[tuple[int, int], dict[int, T]] = {}
        self.queue: list[tuple[int, int]] = []
        self.failures = {i: Chance(fails, works) for i, (works, fails) in classes.vertices.items()}
        self.joining = lru_cache(_REMEMBERED)(self._joining)
        self.relays = {
            i: both(classes.vertices.get(i, certain(classes.ring)), classes.links[i][self.target])
            for i in classes.inner
            if self.target is not None and self.target in classes.links[i]
        }

    def run(self) -> Chance[T]:
        strides, diameter = self.subsets.strides, self.classes.diameter
        everyone = strides[len(self.classes.inner)] - 1
        self.arrive(0, self.in_time(everyone, 1), strides[self.classes.source], self.classes.ring.one)
        while self.queue:
            hops, negated = key = heapq.heappop(self.queue)
            self.budget.report("breadth-first layers", everyone + negated, everyone)
            layers = self.drop_failed(hops, self.states.pop(key))
            if self.ends(hops):
                for layer, mass in layers.items():
                    self.finish(hops, -negated, layer, mass)
            else:
                for layer, mass in self.spread(hops, -negated, layers).items():
                    unreached = self.in_time(-negated - layer, hops + 2)
                    self.arrive(0 if diameter is None else hops + 1, unreached, layer, mass)
        return Chance(self.works, self.fails)

    def in_time(self, code: int, hops: int) -> int:
        """The vertices of a set that are still of use if they are reached after so many hops."""
        if self.classes.diameter is None:
            return code
        strides, latest = self.subsets.strides, self.classes.latest
        return sum(strides[i] * count for i, count in self.subsets.members(code).items() if hops <= latest[i])

    def arrive(self, hops: int, unreached: int, layer: int, mass: T) -> None:
        """Settle a new state, or store it."""
        if self.target is None and self.classes.needed.isdisjoint(self.subsets.members(unreached)):
            self.works = self.works + mass
        elif not layer:
            self.fails = self.fails + mass
        elif self.ends(hops) and not self.classes.vertices:
            self.finish(hops, unreached, layer, mass)
        else:
            key = hops, -unreached
            if key not in self.states:
                heapq.heappush(self.queue, key)
            add_mass(self.states.setdefault(key, {}), layer, mass)

    def drop_failed(self, hops: int, layers: dict[int, T]) -> dict[int, T]:
        """Decide the vertices of the last layers: those that fail leave."""
        subsets = self.subsets
        for i in self.classes.vertices:
            if hops == self.classes.latest[i]:
                continue  # `spread` has decided them
            left: dict[int, T] = {}
            for layer, mass in layers.items():
                row = subsets.binomials.terms(self.failures[i], subsets.members(layer).get(i, 0))
                _add(left, ((layer - lost, share) for lost, share in subsets.draws(mass, [(i, row)])))
            layers = left
        return layers

    def spread(self, hops: int, unreached: int, layers: dict[int, T]) -> dict[int, T]:
        """The mass of each next layer, where the lone target is not in it."""
        subsets = self.subsets
        members = subsets.members(unreached).items()
        following: dict[int, T] = {}
        for layer, mass in layers.items():
            links = subsets.links(layer)
            if self.target is not None and (direct := links.get(self.target)):
                self.works = self.works + mass * direct.works
                mass = mass * direct.fails
            rows = [
                (i, subsets.binomials.terms(self.joining(hops, layer, i), count))
                for i, count in members
                if i in links
            ]
            _add(following, subsets.draws(mass, rows))
        return following

    def _joining(self, hops: int, layer: int, i: int) -> Chance[T]:
        """That a vertex of class i joins the next layer. At its last chance, it joins only if it works."""
        link = self.subsets.links(layer)[i]
        is_last = i in self.classes.vertices and hops + 1 == self.classes.latest[i]
        return both(link, self.classes.vertices[i]) if is_last else link

    def ends(self, hops: int) -> bool:
        """Whether so few hops are left that `finish` has a formula."""
        diameter = self.classes.diameter
        return diameter is not None and diameter - hops <= (1 if self.target is None else 2)

    def finish(self, hops: int, unreached: int, layer: int, mass: T) -> None:
        """The last hop to every terminal, or the last two to a lone target. Their paths share no edge."""
        self.budget.check()
        ring, links = self.classes.ring, self.subsets.links(layer)
        members = self.subsets.members(unreached).items()
        if self.target is None:
            outcome = certain(ring)
            for i, count in members:
                if i in self.classes.needed:
                    link = links.get(i) or impossible(ring)
                    missed = any_of(Chance(link.fails, link.works), count)
                    outcome = both(outcome, Chance(missed.fails, missed.works))
        else:
            outcome = self.subsets.link(layer, self.target)
            for i, count in members if hops + 1 != self.classes.diameter else ():
                if i in links and i in self.relays:
                    outcome = either(outcome, any_of(both(links[i], self.relays[i]), count))
        self.works = self.works + mass * outcome.works
        self.fails = self.fails + mass * outcome.fails


def _add(masses: dict[int, T], shares: Iterable[tuple[int, T]]) -> None:
    for code, share in shares:
        add_mass(masses, code, share)


class _SearchSize(NamedTuple):
    stored: float
    transitions: float
    finished: float


def operations(classes: Classes[T]) -> float:
    """The sums and products that `search` is expected to take."""
    size, inner = _search_size(classes, classes.latest), len(classes.inner)
    states = size.finished + size.stored * (2 if classes.vertices else 1)
    return 4 * size.transitions + (8 + 3 * inner) * states


def compiled_seconds(classes: Classes[T]) -> float:
    size, inner = _search_size(classes, [math.inf] * len(classes.sizes)), len(classes.inner)
    stored = costs.LAYERS_PER_STORED_STATE + costs.LAYERS_PER_FAILING_CLASS * inner * bool(classes.vertices)
    # A large class has a long row of binomial terms for each state, where small ones share short rows.
    transition = costs.LAYERS_PER_BINOMIAL_TRANSITION if inner <= 2 else costs.LAYERS_PER_TRANSITION
    subsets = math.prod(classes.sizes[i] + 1 for i in classes.inner)
    scan = costs.LAYERS_PER_SCANNED_ITEM * subsets * (classes.diameter or 2) if size.stored > 1 else 0
    finish = costs.LAYERS_PER_FINISHED_STATE + costs.LAYERS_PER_SCANNED_ITEM * inner
    states = stored * size.stored + finish * size.finished
    return costs.DENSE_START + scan + states + transition * size.transitions


def _search_size(classes: Classes[T], latest: Sequence[float]) -> _SearchSize:
    """Count states as if a vertex could be in any layer that a walk from the source puts it in.

    A class is forgotten after its `latest` layer. The kernel forgets none.
    """
    inner = {i: classes.sizes[i] for i in classes.inner}

    def ways(*places: set[int]) -> float:
        """To put each vertex in one of the places that admit its class, or leave it unreached."""
        counts = (math.comb(n + sum([i in place for place in places]), n) for i, n in inner.items())
        return float(math.prod(counts))

    if classes.diameter is None:
        everyone = set(inner)
        return _SearchSize(ways(everyone, everyone), ways(everyone, everyone, everyone), 0)
    stored, transitions, states = 0.0, 0.0, 1.0
    earlier: set[int] = set()
    layer = {classes.source}
    for hops in range(min(classes.diameter - (1 if classes.target is None else 2), sum(inner.values()))):
        following = {j for i in layer for j in classes.links[i] if j in inner and hops + 1 <= latest[j]}
        stored += states
        transitions += ways(earlier, layer, following)
        earlier, layer = {i for i in earlier | layer if hops + 2 <= latest[i]}, following
        states = ways(earlier, layer)
    if classes.vertices:  # the last layer is stored too, and splits into those that work and the rest
        stored += ways(earlier | layer, layer)
    return _SearchSize(stored, transitions, states)
