"""An instance as a factor and independent smaller pieces, by every reduction that is sound for it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic

from symrel.circuit.gates import ALWAYS, NEVER, Gates
from symrel.circuit.piece import Piece, whole_piece
from symrel.graphs.relevance import relevant_edges
from symrel.graphs.searches import Block, adjacency, distances, reach, terminal_blocks
from symrel.graphs.success import joins
from symrel.model.problem import Instance, Members, Problem
from symrel.rings.ring import Chance, T
from symrel.runtime.budget import Budget
from symrel.simplify.certain import (
    contracted,
    contractible_links,
    forced_parts,
    requiring,
    without_certain_parts,
    without_pendant_trees,
)
from symrel.simplify.network import Network, ReductionState
from symrel.simplify.rules import IRRELEVANT, SERIES, Reducer

_LOOSE = "diameter bound that no path exceeds"
_SPLIT = "cut-vertex split"
_MOST_ROUNDS = 8  # each takes nearly linear time, and a later one seldom finds anything
_MERGED = "merged risk"


@dataclass(frozen=True)
class Simplified(Generic[T]):
    """The answer is `all_of(ring, [factor, *answers of the pieces])`. `notes` say what was done.

    Where all terminals must be joined, a piece has two or more terminals, with the source first.
    """

    instance: Instance[T]
    gates: Gates[T]
    factor_wire: int
    wired_pieces: Sequence[Piece]
    notes: tuple[str, ...]

    @property
    def factor(self) -> Chance[T]:
        return self.gates.values[self.factor_wire]

    @cached_property
    def pieces(self) -> tuple[Instance[T], ...]:
        return tuple(piece.instance(self.gates.values, self.instance) for piece in self.wired_pieces)


def simplify(instance: Instance[T], budget: Budget, whole: Piece | None = None) -> Simplified[T]:
    """Take out all that needs no search, in nearly linear time. `whole` is the instance as a piece."""
    state = ReductionState(instance, budget)
    piece = without_certain_parts(whole or whole_piece(instance, check=budget.check), state.tally)
    if not instance.ring.reduces_well([*instance.edges, *instance.vertices.values(), *instance.risks]):
        pieces = _only_relevant(piece, state)
    elif not piece.problem.criterion.joins_all:
        pieces = [_with_same_paths(_with_merged_risks(piece, state), state)]
    else:
        pieces, pending = [], [piece]
        for _ in range(_MOST_ROUNDS):
            found = [one for piece in pending for one in _round(piece, state)]
            pieces += [piece for piece, is_final in found if is_final]
            if not (pending := [piece for piece, is_final in found if not is_final]):
                break
        pieces += pending

    if state.hopeless:
        return Simplified(instance, state.gates, NEVER, (), ("terminals that cannot be joined",))
    notes = tuple(f"{n:,} {what}{'s' * (n > 1)}" for what, n in state.tally.items() if n)
    return Simplified(instance, state.gates, state.gates.all_of(state.factors), pieces, notes)


def _only_relevant(piece: Piece, state: ReductionState) -> list[Piece]:
    """The piece without its irrelevant edges, which takes no arithmetic."""
    if not piece.problem.criterion.joins_all:
        return [piece]
    if len(piece.problem.terminals) < 2:
        requiring(piece, piece.problem.terminals, (), state)
        return []
    piece = _within_reach(piece, state)
    state.turn_to(piece)
    return [Network(piece, range(len(piece.edges)), piece.problem.terminals, state, merging=False).piece()]


def _with_same_paths(piece: Piece, state: ReductionState) -> Piece:
    """The piece after the reductions that keep every path between terminals and sources, if that suffices."""
    problem = piece.problem
    ends = list(dict.fromkeys([*problem.terminals, *problem.sources]))
    has_parallels = len({edge[:2] for edge in problem.edges}) < len(problem.edges)
    if not (problem.criterion.rests_on_paths and (len(ends) < problem.vertex_count or has_parallels)):
        return piece
    state.turn_to(piece)
    network = Network(piece, range(len(piece.edges)), ends, state)
    Reducer(network, (SERIES, IRRELEVANT), limited=True).run(state.budget)
    rest, number = network.piece(), {v: i for i, v in enumerate(network.vertices())}
    terminals, sources = (tuple(map(number.__getitem__, old)) for old in (problem.terminals, problem.sources))
    return rest._replace(
        problem=replace(rest.problem, terminals=terminals, sources=sources, criterion=problem.criterion)
    )


def _round(piece: Piece, state: ReductionState) -> list[tuple[Piece, bool]]:
    """What one round of reductions leaves of a piece, and for each rest whether it is final."""
    piece = requiring(piece, piece.problem.terminals, (), state)
    if len(piece.problem.terminals) < 2 or state.hopeless:
        return []
    if not piece.problem.is_classical:  # else the search for blocks finds all that is irrelevant
        piece = _within_reach(piece, state)
        if state.hopeless:
            return []
    if piece.problem.diameter is not None and piece.problem.binding_diameter is None:
        state.tally[_LOOSE] = 1
        piece = piece._replace(problem=replace(piece.problem, diameter=None))
    piece = _with_merged_risks(piece, state)

    problem, size = piece.problem, len(piece.edges)
    has_many_pairs_in_bound = problem.diameter is not None and problem.pair_count > 1
    if problem.directed or has_many_pairs_in_bound:  # the blocks show the forced parts of other problems
        piece = requiring(piece, *forced_parts(problem, state), state)
        if not problem.directed and ALWAYS in piece.edges:
            piece = without_pendant_trees(piece, state)
    if links := contractible_links(piece):
        piece = contracted(piece, links, state.tally)
    if len(piece.problem.terminals) < 2:
        return []
    if len(piece.edges) < size:
        return [(piece, False)]
    if not piece.vertices and not piece.risks and piece.edges.count(ALWAYS) == size:
        state.hopeless = state.hopeless or not joins(problem, range(size), state.check)
        return []

    state.turn_to(piece)
    pieces = _split(piece, state) if problem.diameter is None else _shorten(piece, state)
    return [(rest, _is_final(rest)) for rest in pieces]


def _is_final(piece: Piece) -> bool:
    problem = piece.problem
    is_loose = problem.diameter is not None and problem.binding_diameter is None
    return not (is_loose or _has_risks_to_merge(problem) or contractible_links(piece))


def _within_reach(piece: Piece, state: ReductionState) -> Piece:
    """The piece with only the edges that may matter. It is hopeless if a terminal is out of reach."""
    relevant = relevant_edges(piece.problem, state.budget)
    state.tally[IRRELEVANT] += len(piece.edges) - len(relevant)
    piece = piece.keeping(relevant)
    problem = piece.problem
    state.hopeless = state.hopeless or not relevant
    if problem.directed or (problem.pair_count > 1 and problem.diameter is not None):
        for reverse in (False, True) if problem.directed and problem.source is None else (False,):
            ways = adjacency(problem, reverse=reverse, check=state.check)
            distance = distances(ways, problem.terminals[:1], check=state.check)
            state.hopeless = state.hopeless or max(distance[t] for t in problem.terminals) > reach(problem)
    return piece


def _split(piece: Piece, state: ReductionState) -> list[Piece]:
    """Without a bound, each block must join its own terminals and cut vertices by itself."""
    problem = piece.problem
    blocks = terminal_blocks(problem, check=state.check)
    if blocks is None:
        state.hopeless = True
        return []
    state.check()
    if len(blocks) == 1 and len(blocks[0].edges) == len(piece.edges) and _is_irreducible(problem):
        return [piece]
    state.tally[IRRELEVANT] += len(piece.edges) - sum(len(block.edges) for block in blocks)
    terminals = list(dict.fromkeys(t for block in reversed(blocks) for t in block.terminals))
    for terminal in terminals if state.vertices or state.risks else ():
        state.require_vertex(terminal)
    if state.risks and _share_a_risk(problem, blocks, state):
        blocks = [Block(terminals, [edge for block in blocks for edge in block.edges])]
    state.tally[_SPLIT] += len(blocks) - 1
    order = {t: i for i, t in enumerate(problem.terminals)}
    pieces = []
    for (entrance, *others), inside in blocks:
        others.sort(key=lambda t: order.get(t, len(order)))
        network = Network(piece, sorted(inside), [entrance, *others], state)
        Reducer(network, limited=True).run(state.budget)
        if len(network.terminals) > 1:
            pieces.append(network.piece())
    return pieces


def _is_irreducible(problem: Problem) -> bool:
    """Whether the local reductions have nothing to do: no edges are parallel, and no degree is below 3."""
    if problem.directed or problem.source is not None:
        return False
    neighbours: list[set[int]] = [set() for _ in range(problem.vertex_count)]
    for u, v, length in problem.edges:
        if v in neighbours[u] or length != 1:
            return False
        neighbours[u].add(v)
        neighbours[v].add(u)
    return min(map(len, neighbours)) >= 3


def _share_a_risk(problem: Problem, blocks: list[Block], state: ReductionState) -> bool:
    home: dict[int, int] = {}
    for i, block in enumerate(blocks):
        for edge in block.edges:
            u, v, _ = problem.edges[edge]
            for risk in state.edge_risks(edge) | state.vertex_risks(u) | state.vertex_risks(v):
                if home.setdefault(risk, i) != i:
                    return True
    return False


def _shorten(piece: Piece, state: ReductionState) -> list[Piece]:
    """Under a bound the blocks share one length and stay together, but one pair's bridges are contracted."""
    problem = piece.problem
    blocks = (terminal_blocks(problem, check=state.check) or []) if problem.pair_count == 1 else []
    for block in blocks:
        for vertex in block.terminals:
            state.require_vertex(vertex)
    network = Network(piece, range(len(piece.edges)), problem.terminals, state)
    reducer = Reducer(network, limited=True)
    for (entrance, beyond), inside in blocks:
        if len(inside) == 1:
            bridge = next(link for link in network.at[beyond] if link.beyond(beyond) == entrance)
            state.check()
            reducer.cross(bridge, beyond)
    reducer.run(state.budget)
    return [network.piece()] if len(network.terminals) > 1 and not state.hopeless else []


def _has_risks_to_merge(problem: Problem) -> bool:
    if not problem.risks:
        return False
    members = [_essential(risk, problem) for risk in problem.risks]
    return len(set(members)) < len(members) or any(len(e) + len(v) < 2 for e, v in members)


def _with_merged_risks(piece: Piece, state: ReductionState) -> Piece:
    """The same piece, in which every risk covers two parts or more, and no two cover the same."""
    problem, gates = piece.problem, state.gates
    if not _has_risks_to_merge(problem):
        return piece
    alike: dict[Members, list[int]] = {}
    for risk, wire in zip(problem.risks, piece.risks, strict=True):
        alike.setdefault(_essential(risk, problem), []).append(wire)
    edges, vertices, risks = list(piece.edges), dict(piece.vertices), {}
    for members, wires in alike.items():
        if len(members.edges) + len(members.vertices) > 1:
            risks[members] = gates.all_of(wires)
            continue
        for edge in members.edges:
            edges[edge] = gates.all_of([edges[edge], *wires])
        for vertex in members.vertices:
            vertices[vertex] = gates.all_of([vertices.get(vertex, ALWAYS), *wires])
    state.tally[_MERGED] += len(problem.risks) - len(risks)
    problem = replace(problem, failing=frozenset(vertices), risks=tuple(risks))
    return Piece(problem, edges, vertices, list(risks.values()))


def _essential(risk: Members, problem: Problem) -> Members:
    """A risk need not list the edges at its own vertices."""
    if not risk.vertices:
        return risk
    edges = frozenset(edge for edge in risk.edges if risk.vertices.isdisjoint(problem.edges[edge][:2]))
    return Members(edges, risk.vertices)
