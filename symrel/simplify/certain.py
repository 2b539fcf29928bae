"""Parts whose fate is certain: those that never work are removed, and perfect links are contracted."""

from collections import Counter
from dataclasses import replace

from symrel.circuit.gates import ALWAYS, NEVER
from symrel.circuit.piece import Piece
from symrel.model.blockers import Blockers
from symrel.model.problem import Edge

DEAD = "never-working edge"
CONTRACTED = "contracted perfect link"


def without_certain_parts(piece: Piece, tally: Counter[str]) -> Piece:
    """The piece without the edges that never work, and with only the vertices and risks that may fail.

    A terminal or a source that never works keeps its wire, since the criterion asks about it.
    """
    wires = [*piece.vertices.values(), *piece.risks]
    problem = piece.problem
    if not problem.criterion.rests_on_paths or not (
        NEVER in piece.edges or NEVER in wires or ALWAYS in wires
    ):
        return piece
    dead_risks = [risk for risk, wire in zip(problem.risks, piece.risks, strict=True) if wire == NEVER]
    dead = {v for v, wire in piece.vertices.items() if wire == NEVER}.union(*(r.vertices for r in dead_risks))
    dead_edges = frozenset().union(*(risk.edges for risk in dead_risks))
    vertices = {v: wire for v, wire in piece.vertices.items() if wire != ALWAYS and v not in dead}
    vertices |= dict.fromkeys(dead.intersection((*problem.terminals, *problem.sources)), NEVER)
    risks = [i for i, wire in enumerate(piece.risks) if wire not in (NEVER, ALWAYS)]
    alive = [
        i
        for i, (u, v, _) in enumerate(problem.edges)
        if piece.edges[i] != NEVER and i not in dead_edges and u not in dead and v not in dead
    ]
    tally[DEAD] += len(problem.edges) - len(alive)
    problem = replace(problem, failing=frozenset(vertices), risks=tuple(problem.risks[i] for i in risks))
    return Piece(problem, piece.edges, vertices, [piece.risks[i] for i in risks]).keeping(alive)


def contractible_links(piece: Piece) -> list[int]:
    """The perfect links between perfect vertices whose ends can stand for each other.

    Under a bound the link must have no length. An arc must be the only way into its head, which is then
    reached just when the tail is. If all terminals must reach each other, the head must also reach the tail.
    That follows if there is no bound, the arc is the only way out of its tail, and one terminal stays apart.
    """
    if ALWAYS not in piece.edges:
        return []
    problem, blockers = piece.problem, Blockers(piece.problem)
    links = [
        i
        for i, (u, v, length) in enumerate(problem.edges)
        if piece.edges[i] == ALWAYS
        and u != v
        and (problem.diameter is None or not length)
        and not (blockers and blockers.of_edge(i))
    ]
    if not problem.directed:
        return links
    ways_out, ways_in = Counter(e.u for e in problem.edges), Counter(e.v for e in problem.edges)
    first, edges = problem.terminals[0], problem.edges
    links = [i for i in links if ways_in[edges[i].v] == 1 and edges[i].v != first]
    if problem.source is not None:
        return links
    return [
        i for i in links if problem.diameter is None and ways_out[edges[i].u] == 1 and edges[i].u != first
    ]


def contracted(piece: Piece, links: list[int], tally: Counter[str]) -> Piece:
    """The piece with the ends of each of these links merged. The source stays the first terminal."""
    problem = piece.problem
    leader = list(range(problem.vertex_count))

    def find(v: int) -> int:
        while v != leader[v]:
            leader[v] = v = leader[leader[v]]
        return v

    for link in links:
        u, v, _ = problem.edges[link]
        leader[find(v)] = find(u)
    tally[CONTRACTED] += len(links)
    edges = tuple(Edge(find(u), find(v), length) for u, v, length in problem.edges)
    problem = replace(
        problem,
        edges=edges,
        terminals=tuple(dict.fromkeys(map(find, problem.terminals))),
        source=None if problem.source is None else find(problem.source),
    )
    return piece._replace(problem=problem).keeping([i for i, (u, v, _) in enumerate(edges) if u != v])
