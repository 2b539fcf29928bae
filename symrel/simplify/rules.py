"""The local reductions, applied to a `Network` until none is left.

Each removes an edge and looks only at vertices of degree 1 or 2, so the work is linear. Each round leaves
alone the vertices that it has already touched: a long chain then halves from round to round, and exact
numbers grow evenly.
"""

import math
from collections.abc import Callable, Collection, Sequence
from typing import Generic, NamedTuple

from symrel.circuit.gates import ALWAYS
from symrel.rings.ring import Chance, Ring, T, either
from symrel.runtime.budget import Budget
from symrel.simplify.certain import FORCED
from symrel.simplify.network import MergedEdge, Network

Inverter = Callable[[T], T | None]  # None if an element has no inverse
_PASSES = 60  # the allowance, in multiples of a network's own size; balanced reductions need less
_FREE_SIZE = 5000
SERIES = "series reduction"
DEGREE_TWO = "degree-2 reduction"
POLYGON = "polygon-to-chain reduction"
IRRELEVANT = "irrelevant edge"
ALL_RULES = frozenset({SERIES, DEGREE_TWO, POLYGON, FORCED, IRRELEVANT})


class Replacement(NamedTuple, Generic[T]):
    """What a reduction that divides leaves (Satyanarayana and Wood 1985), if its divisors have inverses.

    It is a factor Ω and a chain whose inner vertices are terminals, with R = Ω R' and U = (1 − Ω) + Ω U'.
    """

    factor: Chance[T]
    chain: list[Chance[T]]


def degree_two(first: Chance[T], second: Chance[T], invert: Inverter[T]) -> Replacement[T] | None:
    """One edge for two that meet at a terminal of degree 2, when their other ends are terminals too."""
    factor = either(first, second)
    if (scale := invert(factor.works)) is None:
        return None
    one_fails = first.fails * second.works + first.works * second.fails
    return Replacement(factor, [Chance(first.works * second.works * scale, one_fails * scale)])


def polygon_to_chain(
    first: Sequence[Chance[T]],
    second: Sequence[Chance[T]],
    terminal_ends: tuple[bool, bool],
    ring: Ring[T],
    invert: Inverter[T],
) -> Replacement[T] | None:
    """One chain for two from u to v whose inner vertices are terminals: all seven types at once.

    Some terminal must lie outside the inner vertices, so two failures in one chain fail the network. With
    probability g the polygon holds together. Otherwise each chain has one failure, and the terminals hang
    all on v, or on both ends, or all on u. Each of these cases, of probability x, becomes an edge g/(g + x).
    """
    whole_1, single_1, broken_1 = _failure_counts(first, ring)
    whole_2, single_2, broken_2 = _failure_counts(second, ring)
    g = whole_1 * sum(single_2, whole_2) + whole_2 * sum(single_1, ring.zero)
    all_on_v = None if terminal_ends[0] else (0, 0)
    all_on_u = None if terminal_ends[1] else (len(first) - 1, len(second) - 1)
    cases: dict[int, T] = {}
    for i, one in enumerate(single_1):
        for j, other in enumerate(single_2):
            place = 0 if (i, j) == all_on_v else 2 if (i, j) == all_on_u else 1
            cases[place] = cases.get(place, ring.zero) + one * other
    splits = [cases[place] for place in sorted(cases)]
    inverses = [inverse for x in (g, *(g + x for x in splits)) if (inverse := invert(x)) is not None]
    if len(inverses) <= len(splits):
        return None
    over_g, *scales = inverses

    # Ω = g Π(1 + x/g) = g + Σx + excess, and 1 − Ω = broken − excess. The difference loses no digit of U:
    # every broken state fails the network, so U ≥ broken ≥ excess.
    beyond_g, excess = splits[0], ring.zero
    for x in splits[1:]:
        term = beyond_g * (x * over_g)
        beyond_g, excess = beyond_g + x + term, excess + term
    broken = broken_1 + sum(single_1, whole_1) * broken_2
    chain = [Chance(g * scale, x * scale) for x, scale in zip(splits, scales, strict=True)]
    return Replacement(Chance(g + beyond_g, broken - excess), chain)


def _failure_counts(chain: Sequence[Chance[T]], ring: Ring[T]) -> tuple[T, list[T], T]:
    """The probabilities that no edge of a chain fails, that only the j-th does, and that two or more do."""
    whole, single, broken = chain[0].works, [chain[0].fails], ring.zero
    for works, fails in chain[1:]:
        broken = broken + sum(single, ring.zero) * fails
        single = [*(x * works for x in single), whole * fails]
        whole = whole * works
    return whole, single, broken


class Chain(NamedTuple):
    """A path under no risk whose inner vertices are terminals of degree 2, from its lower end."""

    vertices: list[int]
    links: list[MergedEdge]

    @property
    def ends(self) -> tuple[int, int]:
        return self.vertices[0], self.vertices[-1]


class Reducer:
    """Applies the chosen rules to one network, whose terminals are perfect.

    A ladder is reduced rung by rung, each time with all the digits so far, which takes quadratic time. The
    sweep works on residues, which is far faster for long results. So a `limited` reducer has an *allowance*
    for the total size of the numbers that it reduces, and leaves the rest to the sweep.
    """

    def __init__(self, network: Network, rules: Collection[str] = ALL_RULES, limited: bool = False) -> None:
        self.network, self.state, self.rules = network, network.state, rules
        self._ring, self._allowance = self.state.gates.ring, math.inf
        if limited and self._ring.size(self._ring.one):
            wires = [link.wire for link in network.links]
            wires += [self.state.vertices[v] for v in network.at if v in self.state.vertices]
            self._allowance = _FREE_SIZE + _PASSES * sum(map(self._size, wires))
        self._invert = self.state.invert if network.classical else None
        self._touched: dict[int, None] = {}
        self._chains: dict[tuple[int, int], list[int]] = {}  # by their ends: an inner vertex of each

    def run(self, budget: Budget) -> None:
        network = self.network
        waiting = [v for v, links in network.at.items() if len(links) <= 2]
        while waiting and self._allowance >= 0:
            self._touched = {}
            for v in waiting:
                if len(network.at[v]) <= 2 and v not in self._touched:
                    if self.state.hopeless or len(network.terminals) < 2:
                        return
                    budget.check()
                    self._visit(v)
            waiting = list(self._touched)

    def cross(self, link: MergedEdge, v: int) -> None:
        """Contract a link that every path takes, merging its end v into the other."""
        network, state, u = self.network, self.state, link.beyond(v)
        state.tally[FORCED] += link.wire != ALWAYS
        state.add_factor(link.wire)
        state.require_risks(link.risks)
        state.require_vertex(u)
        state.require_vertex(v)
        self._remove(link)
        if network.diameter is not None:
            network.diameter -= link.length
            if network.diameter < 0:
                state.hopeless = True
        for moved in list(network.at[v]):
            self._remove(moved)
            ends = (u, moved.v) if moved.u == v else (moved.u, u)
            network.add(*ends, moved.length, moved.wire, moved.risks)
        if v in network.terminals:
            del network.terminals[v]
            network.terminals[u] = None
        if v == network.source:
            network.source = u

    def _visit(self, v: int) -> None:
        links = list(self.network.at[v])
        if v not in self.network.terminals:
            if len(links) == 2 and self._passes(v, *links):
                if SERIES in self.rules:
                    self._series(v, *links)
            elif links and IRRELEVANT in self.rules:
                self.state.tally[IRRELEVANT] += len(links)
                self._remove(*links)
        elif len(links) < 2:
            if FORCED in self.rules:
                self._pendant(v, links)
        elif self._invert and not self._degree_two(v, *links) and POLYGON in self.rules:
            self._polygon(v)

    def _passes(self, v: int, first: MergedEdge, second: MergedEdge) -> bool:
        """Whether a path can go through v by these two links."""
        if first.beyond(v) == second.beyond(v):
            return False
        return not self.network.directed or (first.v == v) != (second.v == v)

    def _series(self, v: int, first: MergedEdge, second: MergedEdge) -> None:
        if second.v == v:
            first, second = second, first
        series = self.state.gates.series
        wire = series(series(first.wire, second.wire), self.state.vertices.pop(v, ALWAYS))
        risks = first.risks | second.risks | self.state.vertex_risks(v)
        self.state.tally[SERIES] += 1
        self._remove(first, second)
        u, w = first.beyond(v), second.beyond(v)
        self.network.add(u, w, first.length + second.length, wire, risks)
        self._wake_chains(u, w)

    def _pendant(self, v: int, links: list[MergedEdge]) -> None:
        network, source = self.network, self.network.source
        if not links or (network.directed and (source is None or (links[0].u == v) != (v == source))):
            self.state.hopeless = True
        elif network.diameter is None or v == source or len(network.terminals) == 2:
            self.cross(links[0], v)

    def _degree_two(self, v: int, first: MergedEdge, second: MergedEdge) -> bool:
        u, w = first.beyond(v), second.beyond(v)
        terminals = self.network.terminals
        if DEGREE_TWO not in self.rules or u == w or u not in terminals or w not in terminals:
            return False
        if first.risks or second.risks or not self._invert:
            return False
        if new := degree_two(first.chance, second.chance, self._invert):
            self._replace(DEGREE_TWO, [first, second], [u, v, w], new)
        return new is not None

    def _polygon(self, v: int) -> None:
        if not (chain := self._chain(v)):
            return
        link = self.network.plain_link(*chain.ends)
        if link and self._merge(chain, Chain(list(chain.ends), [link])):
            return
        waiting = self._chains.setdefault(chain.ends, [])
        while waiting:
            other = self._chain(waiting.pop())
            if other and other.ends == chain.ends and set(other.links).isdisjoint(chain.links):
                if self._merge(chain, other):
                    return
                waiting.append(other.vertices[1])
                break
        waiting.append(v)

    def _chain(self, v: int) -> Chain | None:
        """The chain through v, of up to three links: the other rules shorten any longer one."""
        if not self._is_inner(v):
            return None
        links = list(self.network.at[v])
        vertices = [links[0].beyond(v), v, links[1].beyond(v)]
        for _ in range(2):
            if len(links) == 2 and self._is_inner(end := vertices[-1]):
                links += [link for link in self.network.at[end] if link is not links[-1]]
                vertices.append(links[-1].beyond(end))
            links.reverse()
            vertices.reverse()
        if len(set(vertices)) < len(vertices) or any(link.risks for link in links):
            return None
        return Chain(vertices, links) if vertices[0] < vertices[-1] else Chain(vertices[::-1], links[::-1])

    def _is_inner(self, v: int) -> bool:
        return len(self.network.at[v]) == 2 and v in self.network.terminals

    def _merge(self, first: Chain, second: Chain) -> bool:
        u, v = first.ends
        terminals, state = self.network.terminals, self.state
        inner = first.vertices[1:-1] + second.vertices[1:-1]
        if len(terminals) == len(inner) or not (self._invert and state.is_perfect(u) and state.is_perfect(v)):
            return False
        one, other = ([link.chance for link in chain.links] for chain in (first, second))
        if new := polygon_to_chain(one, other, (u in terminals, v in terminals), self._ring, self._invert):
            self._replace(POLYGON, first.links + second.links, [u, *inner, v], new)
        return new is not None

    def _replace(self, rule: str, links: list[MergedEdge], vertices: list[int], new: Replacement[T]) -> None:
        """Put a chain from the first vertex to the last, through as many of the others as it needs."""
        self.state.tally[rule] += 1
        self.state.add_factor(self.state.gates.quotient(new.factor))
        self._remove(*links)
        size = len(new.chain)
        for spare in vertices[size:-1]:
            del self.network.terminals[spare]
        path = [*vertices[:size], vertices[-1]]
        for u, v, chance in zip(path, path[1:], new.chain, strict=False):
            self.network.add(u, v, 1, self.state.gates.quotient(chance))
        if size == 1:
            self._wake_chains(*path)

    def _remove(self, *links: MergedEdge) -> None:
        for link in links:
            self.network.remove(link)
            if self._allowance < math.inf:
                self._allowance -= self._size(link.wire)
            self._touched[link.u] = self._touched[link.v] = None

    def _size(self, wire: int) -> int:
        return self._ring.size(self.state.gates.values[wire].works)

    def _wake_chains(self, u: int, v: int) -> None:
        """A new link closes a polygon with any chain between its ends."""
        if self._chains:
            self._touched.update(dict.fromkeys(self._chains.pop((min(u, v), max(u, v)), ())))
