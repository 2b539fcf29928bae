"""Parts whose fate is certain, or may be taken to be.

Those that never work are removed, and perfect links are contracted. A *forced* part is an edge or a vertex
without which the network cannot work: it becomes a factor, and is perfect from then on.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from symrel.circuit.gates import ALWAYS, NEVER
from symrel.circuit.piece import Piece
from symrel.graphs.dominators import dominators_of
from symrel.graphs.searches import adjacency, terminal_blocks
from symrel.model.needs import Needs
from symrel.model.problem import Edge, Problem
from symrel.simplify.network import ReductionState

DEAD = "never-working edge"
CONTRACTED = "contracted perfect link"
FORCED = "forced edge"


def without_certain_parts(piece: Piece, tally: Counter[str]) -> Piece:
    """The piece without the edges that never work, and with only the vertices and risks that may fail.

    A terminal or a source that never works keeps its wire, since the criterion asks about it.
    """
    wires = [*piece.vertices.values(), *piece.risks]
    problem = piece.problem
    has_certain_parts = NEVER in piece.edges or NEVER in wires or ALWAYS in wires
    if not (problem.criterion.rests_on_paths and has_certain_parts):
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
    problem, needs = piece.problem, Needs(piece.problem)
    links = [
        i
        for i, (u, v, length) in enumerate(problem.edges)
        if piece.edges[i] == ALWAYS
        and u != v
        and (problem.diameter is None or not length)
        and not (needs and needs.of_edge(i))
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


def requiring(piece: Piece, vertices: Iterable[int], edges: Sequence[int], state: ReductionState) -> Piece:
    """The piece given that these vertices and edges work. What they need becomes a factor."""
    problem = piece.problem
    if not (edges or problem.failing or problem.risks):
        return piece
    needs = Needs(problem)
    parts = {part for vertex in vertices for part in needs.of_vertex(vertex)}
    parts.update(edges, *map(needs.of_edge, edges if needs else ()))
    if not parts:
        return piece
    state.tally[FORCED] += sum(piece.edges[edge] != ALWAYS for edge in edges)
    for part in sorted(parts):
        state.add_factor(piece.wire(part))
    given = Piece(
        problem,
        [ALWAYS if i in parts else wire for i, wire in enumerate(piece.edges)],
        {v: ALWAYS if problem.vertex_part(v) in parts else wire for v, wire in piece.vertices.items()},
        [ALWAYS if part in parts else wire for part, wire in enumerate(piece.risks, problem.risk_part(0))],
    )
    return without_certain_parts(given, state.tally)


def forced_parts(problem: Problem, state: ReductionState) -> tuple[set[int], list[int]]:
    """The vertices and edges that every path to some terminal takes. All terminals must be within reach."""
    if not problem.directed:
        blocks = terminal_blocks(problem, check=state.check) or []
        vertices = {vertex for block in blocks for vertex in block.terminals}
        return vertices, [block.edges[0] for block in blocks if len(block.edges) == 1]
    vertices, arcs = set(), set()
    for reverse in (False,) if problem.source is not None else (False, True):
        ways = adjacency(problem, reverse=reverse, check=state.check)
        on_every_path = dominators_of(ways, problem.terminals[0], problem.terminals, state.check)
        vertices.update(on_every_path.vertices)
        arcs.update(on_every_path.arcs)
    return vertices, sorted(arcs)


def without_pendant_trees(piece: Piece, state: ReductionState) -> Piece:
    """Under a bound, replace each tree that hangs from a vertex by one edge to its deepest terminal.

    The tree's edges must be forced, and so perfect by now. Its terminals are checked against each other here,
    and one that is nearer to the root is nearer to everything outside.
    """
    problem = piece.problem
    assert problem.diameter is not None and not problem.directed
    ways = adjacency(problem, check=state.check)
    degree = Counter({v: len(row) for v, row in enumerate(ways)})
    deepest = {t: (0, t) for t in problem.terminals if t != problem.source}  # its depth, and the terminal
    removed: set[int] = set()
    leaves = [v for v, row in enumerate(ways) if len(row) == 1 and v in deepest]
    for v in leaves:
        if v == problem.source or degree[v] != 1:
            continue
        state.check()
        u, length, edge = next(way for way in ways[v] if way[2] not in removed)
        if piece.edges[edge] != ALWAYS:
            continue
        removed.add(edge)
        degree[v], degree[u] = 0, degree[u] - 1
        depth, terminal = deepest.pop(v)
        if problem.source is None and u in deepest and depth + length + deepest[u][0] > problem.diameter:
            state.hopeless = True
        deepest[u] = max(deepest.get(u, (-1, u)), (depth + length, terminal), key=lambda found: found[0])
        if degree[u] == 1:
            leaves.append(u)
    stubs = tuple(Edge(u, t, depth) for u, (depth, t) in deepest.items() if t != u)
    if len(stubs) == len(removed):
        return piece
    kept = piece.keeping([edge for edge in range(len(piece.edges)) if edge not in removed])
    far = {problem.source, *(terminal for _, terminal in deepest.values())}
    terminals = tuple(terminal for terminal in problem.terminals if terminal in far)
    problem = replace(kept.problem, edges=kept.problem.edges + stubs, terminals=terminals)
    return kept._replace(problem=problem, edges=[*kept.edges, *[ALWAYS] * len(stubs)])
