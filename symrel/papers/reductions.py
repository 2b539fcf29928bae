"""The parallel, series, degree-2 and polygon-to-chain reductions, one kind at a time.

They run on the same code as the planner's. References: L. Petingi, Diameter-related properties of graphs and
applications to network reliability theory, section 3.1; A. Satyanarayana and R. K. Wood, SIAM Journal on
Computing 14 (1985) 818-832.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any

import networkx as nx

from symrel.circuit.gates import FIRST_INPUT
from symrel.circuit.piece import Piece
from symrel.errors import InputError
from symrel.model.criteria import Criterion
from symrel.model.keywords import (
    Graph,
    Keywords,
    Number,
    RingChoice,
    Sources,
    Terminals,
    Values,
    Workers,
    public,
)
from symrel.model.normal_form import simplest_criterion
from symrel.model.pose import Question, pose
from symrel.model.problem import Instance
from symrel.rings.ring import Arithmetic, Chance, no_check
from symrel.rings.symbolic import SymbolicRing
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched
from symrel.simplify.network import PARALLEL, Network, ReductionState
from symrel.simplify.rules import DEGREE_TWO, POLYGON, SERIES, Reducer

_DIVIDING = (DEGREE_TWO, POLYGON)


@dataclass(frozen=True)
class Reduced:
    """A smaller network: the reliability is `factor` times that of `graph` with these `terminals`.

    `graph` is a new multigraph without loops or edges longer than the diameter. Its edges have the attributes
    "p" and "q", and under a diameter bound "length". `count` is the number of reductions made. The
    diameter stays as it was, and so does a source where it matters: in a directed graph or under a bound.
    """

    graph: Graph
    terminals: list[Hashable]
    factor: Any
    count: int


@public
def parallel(
    graph: Graph,
    terminals: Terminals = None,
    *,
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    p: Values = None,
    q: Values = None,
    ring: RingChoice = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Reduced:
    """Replace parallel edges by one that fails when all of them do. Under a bound, their lengths must agree.

    >>> import networkx as nx
    >>> list(parallel(nx.MultiGraph([(0, 1), (0, 1)]), p=0.5).graph.edges(data="p"))
    [(0, 1, 0.75)]
    """
    return _reduce(PARALLEL, dict(locals()))


@public
def series(
    graph: Graph,
    terminals: Terminals = None,
    *,
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    p: Values = None,
    q: Values = None,
    ring: RingChoice = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Reduced:
    """Replace the two edges at a vertex of degree 2 that is no terminal by one, of their summed length.

    >>> import networkx as nx
    >>> list(series(nx.path_graph(3), [0, 2], diameter=2, p=0.5).graph.edges(data=True))
    [(0, 2, {'p': 0.25, 'q': 0.75, 'length': 2})]
    """
    return _reduce(SERIES, dict(locals()))


@public
def degree_two(
    graph: Graph,
    terminals: Terminals = None,
    *,
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    p: Values = None,
    q: Values = None,
    ring: RingChoice = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Reduced:
    """Replace the two edges at a terminal of degree 2, whose neighbours are terminals too, by one.

    The factor is 1 − q₁q₂ and the new edge works with probability p₁p₂/(1 − q₁q₂). It needs an undirected
    graph, no bound, and a ring that divides. Symbols give quotients in lowest terms.

    >>> import networkx as nx
    >>> reduced = degree_two(nx.cycle_graph(3), p=0.5, ring="exact")
    >>> print(reduced.factor, *sorted(p for _, _, p in reduced.graph.edges(data="p")))
    3/4 1/3 1/2
    """
    return _reduce(DEGREE_TWO, dict(locals()))


@public
def polygon_to_chain(
    graph: Graph,
    terminals: Terminals = None,
    *,
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    p: Values = None,
    q: Values = None,
    ring: RingChoice = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Reduced:
    """Replace two chains with the same ends, whose inner vertices are terminals, by one shorter chain.

    This covers the seven polygons that the other reductions leave, with chains of up to three edges. A
    polygon is left alone if it holds every terminal inside its chains. It needs what `degree_two` needs.

    >>> import networkx as nx
    >>> G = nx.Graph(["ua", "av", "uv", "ut", "vt", "tx"])
    >>> reduced = polygon_to_chain(G, ["a", "t"], p=0.5, ring="exact")
    >>> print(reduced.factor, reduced.graph.edges["u", "a", 0]["p"], reduced.graph.has_edge("u", "v"))
    25/32 4/5 False
    """
    return _reduce(POLYGON, dict(locals()))


def _reduce(rule: str, keywords: Keywords) -> Reduced:
    with Budget.from_keywords(keywords) as budget:
        question = pose(keywords["graph"], keywords["terminals"], keywords, budget)
        if not simplest_criterion(question.problem).joins_all:
            raise InputError(f"The {rule} does not apply: it does not take {question.problem.criterion}.")
        instance = question.instance(keywords["ring"], budget)
        if rule in _DIVIDING and isinstance(instance.ring, SymbolicRing):
            instance = _with_quotients(instance, instance.ring)
        problem, state = instance.problem, ReductionState(instance, budget)
        piece = Piece(problem, range(FIRST_INPUT, FIRST_INPUT + len(problem.edges)), {}, ())
        state.turn_to(piece)
        network = Network(piece, range(len(problem.edges)), problem.terminals, state, rule == PARALLEL)
        if rule in _DIVIDING and not network.classical:
            reason = "the graph is directed" if problem.directed else "it does not keep distances"
            raise InputError(f"The {rule} does not apply: {reason}.")
        if rule in _DIVIDING and not state.invert:
            raise InputError(
                f"The {rule} does not apply: it needs a ring whose `/` refuses to divide by zero."
            )
        Reducer(network, {rule}).run(budget)
        return Reduced(
            _graph_of(network, question),
            [question.labels.vertices[t] for t in network.terminals],
            instance.ring.result(state.gates.values[state.gates.all_of(state.factors)].works, budget.check),
            state.tally[rule],
        )


def _graph_of(network: Network, question: Question) -> Graph:
    labels, ring, check = question.labels, network.state.gates.ring, network.state.check
    graph: Graph = nx.MultiDiGraph() if network.directed else nx.MultiGraph()
    graph.add_nodes_from(
        (labels.vertices[v], labels.vertex_data[v]) for v in watched(network.vertices(), check)
    )
    for link in network.links:
        check()
        data = {"p": ring.result(link.chance.works, check), "q": ring.result(link.chance.fails, check)}
        if network.diameter is not None:
            length = link.length * question.unit
            data["length"] = int(length) if length.denominator == 1 else length
        graph.add_edge(labels.vertices[link.u], labels.vertices[link.v], **data)
    return graph


class _Quotients(Arithmetic[Any]):
    """The rational functions over a ring of polynomials."""

    exact = comparable = divides = True

    def __init__(self, ring: SymbolicRing) -> None:
        self.field = ring.to_sparse(ring.one).ring.to_field()
        self.zero, self.one = self.field.zero, self.field.one

    def convert(self, value: Any, /) -> Any:
        return self.field(value)

    def invert(self, element: Any) -> Any:
        return 1 / element if element else None

    def result(self, element: Any, check: Callable[[], None] = no_check) -> Any:
        return element.as_expr()


def _with_quotients(instance: Instance[Any], polynomials: SymbolicRing) -> Instance[Any]:
    """The instance in the field of rational functions."""
    ring = _Quotients(polynomials)
    edges = [
        Chance(*(ring.convert(polynomials.to_sparse(half)) for half in chance)) for chance in instance.edges
    ]
    return replace(instance, ring=ring, edges=edges)
