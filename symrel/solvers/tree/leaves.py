"""The leaves of a tree: one for each part that matters, over the variables that it shares with others.

A *variable* is a vertex, or a needed part: a risk or a failing vertex, which all the edges that need it
must agree on. A leaf's table has a state for each fate of its part and each state of its needed parts.

A tree that counts has a leaf for each vertex too. It marks the vertex as lost, or as failed.
"""

import itertools
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

from symrel.kernel.tree.joins import COMPONENTS, LOST_SITES, NOTHING, States
from symrel.model.needs import Needs
from symrel.model.problem import Problem

MOST_NEEDS_PER_EDGE = 12

# By how much a needed part on the boundary should multiply the states. A failed vertex joins no block.
_RISK_FACTOR = 2.0
_VERTEX_FACTOR = 1.4


class Kind(Enum):
    EDGE = auto()
    NEED = auto()
    VITAL = auto()  # a part that a terminal needs: the network fails with it
    VERTEX = auto()  # of a tree that counts components
    # The leaves of a tree that counts lost sites.
    GUESS = auto()
    COLOURED_EDGE = auto()
    EDGE_AT_SOURCE = auto()


_EDGES = Kind.EDGE, Kind.COLOURED_EDGE, Kind.EDGE_AT_SOURCE
# The marks that the two ends of an edge can have. The source comes first, and is never lost.
_COLOURS = {Kind.EDGE: (0b00,), Kind.EDGE_AT_SOURCE: (0b00, 0b10), Kind.COLOURED_EDGE: range(4)}


class Leaf(NamedTuple):
    """A part and its variables, the vertices first. A `perfect` part has no state for its failure."""

    part: int
    kind: Kind
    variables: tuple[int, ...]
    perfect: bool = False

    def table(self) -> tuple[States, tuple[bool, ...]]:
        """The leaf's states, and for each whether the part works in it."""
        return _table(self.kind, len(self.variables), self.perfect)


NO_PART = -1
_FILLER = Leaf(NO_PART, Kind.VITAL, (), perfect=True)  # only a join drops vertices and gives a verdict


@dataclass(frozen=True)
class Leaves:
    """The leaves of a question. Variables are numbered from 0, the `vertices` first."""

    leaves: Sequence[Leaf]
    vertices: Sequence[int]
    factors: Sequence[float]  # of each variable: 0 for a vertex
    terminals: Sequence[int]  # as variables
    kept: int  # the variable that stays on the boundary up to the root, or -1
    counting: int = NOTHING
    closing: int | None = None  # the tally that a pair of states raises for each component that it ends

    def links(self) -> Iterator[tuple[int, int]]:
        """The ends of each edge, as variables."""
        return ((leaf.variables[0], leaf.variables[1]) for leaf in self.leaves if leaf.kind in _EDGES)


def leaves_of(
    problem: Problem,
    edges: Iterable[int],
    needs: Needs,
    perfect: Container[int],
    source: int | None = None,
    counting: int = NOTHING,
) -> Leaves:
    """The leaves for these edges, which are no loops and reach every terminal. There are two or more.

    With a `source`, the terminals are set aside: the states then only say what is joined to it. The tally
    of a lost vertex v is `problem.part_count + v`, and that of all components is `problem.part_count`.
    """
    ends = {edge: problem.edges[edge][:2] for edge in edges}
    vertices = list(dict.fromkeys(end for pair in ends.values() for end in pair))
    number = {vertex: i for i, vertex in enumerate(vertices)}
    terminals = problem.terminals if source is None and counting == NOTHING else ()
    vital = dict.fromkeys(part for terminal in terminals for part in needs.of_vertex(terminal))
    shared: dict[int, int] = {}

    def variables_of(parts: Iterable[int]) -> Iterator[int]:
        return (shared.setdefault(part, len(vertices) + len(shared)) for part in parts if part not in vital)

    leaves = [Leaf(part, Kind.VITAL, ()) for part in vital]
    for edge, (u, v) in ends.items():
        kind = Kind.EDGE
        if counting == LOST_SITES:
            kind = Kind.EDGE_AT_SOURCE if source in (u, v) else Kind.COLOURED_EDGE
        needed = variables_of(needs.of_edge(edge)) if needs else ()
        leaves.append(Leaf(edge, kind, (number[u], number[v], *needed), edge in perfect))
    for vertex in vertices if counting != NOTHING else ():
        variables = number[vertex], *variables_of(needs.of_vertex(vertex))
        if counting == LOST_SITES and vertex != source:
            leaves.append(Leaf(problem.part_count + vertex, Kind.GUESS, variables))
        elif len(variables) > 1:
            leaves.append(Leaf(NO_PART, Kind.VERTEX, variables, perfect=True))
    leaves += [Leaf(part, Kind.NEED, (variable,)) for part, variable in shared.items()]
    leaves += [_FILLER] * (2 - len(leaves))
    factors = [_VERTEX_FACTOR if part < problem.risk_part(0) else _RISK_FACTOR for part in shared]
    return Leaves(
        leaves,
        vertices,
        [0.0] * len(vertices) + factors,
        [number[terminal] for terminal in terminals if terminal in number],
        -1 if source is None else number[source],
        counting,
        problem.part_count if counting == COMPONENTS else None,
    )


@cache
def _table(kind: Kind, variables: int, perfect: bool) -> tuple[States, tuple[bool, ...]]:
    """No table depends on the order of the leaf's needed parts, nor on that of ends other than the source."""
    vertices = 2 if kind in _EDGES else int(kind in (Kind.GUESS, Kind.VERTEX))
    states, fates = States(vertices), []

    def add(works: bool, joined: bool = False, down: int = 0, marks: int = 0, failed: bool = False) -> None:
        states.append(joined, down, marks, failed)
        fates.append(works)

    settings = range(2 ** (variables - vertices) if vertices else 1)
    for down, works in itertools.product(settings, (True,) if perfect else (True, False)):
        if kind in _EDGES:
            for marks in _COLOURS[kind]:
                if not works or down or marks in (0b00, 0b11):  # a working edge has ends of one colour
                    add(works, works and not down and not marks, down, marks)
        elif kind is Kind.NEED:
            add(works, down=not works)
        elif kind is Kind.VITAL:
            add(works, failed=not works)
        elif kind is Kind.VERTEX:
            add(works, down=down, marks=down > 0)
        elif works or not down:  # a guess "works" if the vertex is lost, as one that has failed must be
            add(works, down=down, marks=works)
    return states, tuple(fates)
