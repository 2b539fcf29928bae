"""The figures and theorems of the four papers, as checks that recompute them exactly.

An expected value is a published figure, an independent count, or a small case worked by hand. No solver
reads one.
"""

import itertools
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import networkx as nx
from gmpy2 import mpq

from symrel import catalog
from symrel.api import reliability, unreliability
from symrel.approximate.bounds import bounds
from symrel.complete import complete_b_unreliability, complete_reliability, complete_unreliability
from symrel.model.keywords import Graph
from symrel.papers.claims import read_printed
from symrel.papers.irrelevant import irrelevant_edges
from symrel.papers.procedures import factoring_tree
from symrel.papers.reductions import Reduced, degree_two, parallel, polygon_to_chain, series

_HALF = mpq(1, 2)

# Petingi's Tables 1 and 2, at p = 1/2: the network, t (s is 0), D, the printed figure and its exact value.
_TABLES = (
    ("grid:5x5", 20, 8, "0.176359", "92463/524288"),
    ("grid:5x5", 6, 8, "0.498971", "2092837/4194304"),
    ("grid:5x5", 12, 8, "0.339515", "45568909/134217728"),
    ("grid:5x5", 18, 8, "0.234521", "32232344175/137438953472"),
    ("grid:5x5", 24, 8, "0.123324", "135596375969/1099511627776"),
    ("dodecahedron", 15, 5, "0.168441", "2825967/16777216"),
    ("dodecahedron", 15, 7, "0.268820", "18040233/67108864"),
    ("dodecahedron", 15, 9, "0.285391", "153218343/536870912"),
    ("arpanet", 19, 4, "0.162109", "83/512"),
    ("arpanet", 19, 6, "0.237618", "996641/4194304"),
    ("arpanet", 19, 9, "0.295711", "635035319/2147483648"),
    ("arpanet", 19, 19, "0.302415", "649431883/2147483648"),
    ("complete:6", 5, 3, "0.913330", "3741/4096"),
    ("complete:6", 5, 5, "0.923584", "3783/4096"),
    ("complete:7", 6, 3, "0.953217", "31235/32768"),
    ("complete:7", 6, 4, "0.962086", "252205/262144"),
    ("complete:7", 6, 5, "0.963001", "252445/262144"),
    ("complete:8", 7, 2, "0.911011", "7463/8192"),
    ("complete:8", 7, 3, "0.975735", "255783/262144"),
    ("complete:8", 7, 5, "0.982520", "16483947/16777216"),
    ("complete:8", 7, 7, "0.982573", "16484847/16777216"),
    ("circulant:20,1,10", 19, 5, "0.578125", "37/64"),
    ("circulant:20,1,10", 19, 9, "0.581543", "1191/2048"),
    ("circulant:20,1,10", 19, 11, "0.584226", "627307749/1073741824"),
    ("circulant:20,1,10", 19, 17, "0.587613", "630944755/1073741824"),
)


@dataclass(frozen=True)
class CheckedValue:
    """What a check computed, how long that took, and whether it is what was expected and printed."""

    paper: str
    case: str
    printed: str | None
    exact: mpq
    expected: mpq
    seconds: float = field(compare=False)
    agrees: bool


@dataclass(frozen=True)
class Check:
    """One value of a paper. `printed` is the paper's own figure, where it gives one."""

    paper: str
    description: str
    printed: str | None
    expected: mpq
    compute: Callable[[], mpq]

    def run(self) -> CheckedValue:
        """Compute the value. A printed figure must be that value, rounded or cut off."""
        start = time.perf_counter()
        value = self.compute()
        seconds = time.perf_counter() - start
        figure = None if self.printed is None else read_printed(self.printed)
        agrees = value == self.expected and (figure is None or figure.agrees(value))
        return CheckedValue(self.paper, self.description, self.printed, value, self.expected, seconds, agrees)


def checks() -> Iterator[Check]:
    """Every check, paper by paper. Nothing is computed until one is run.

    >>> next(checks()).run().agrees
    True
    """
    for name, t, diameter, printed, exact in _TABLES:
        compute = partial(reliability, catalog.network(name), [0, t], diameter=diameter, p=_HALF)
        yield Check("Petingi", f"{name}, 0 to {t}, D = {diameter}", printed, mpq(exact), compute)
    papers = {
        "Petingi": itertools.chain(_reductions(), _irrelevant_edges(), _factoring()),
        "Cancela and Petingi 2001": _factorization_and_bounds(),
        "Cancela and Petingi 2004": _complete_topologies(),
        "Ting and Lin": _path_graphs(),
    }
    for paper, rows in papers.items():
        yield from (Check(paper, text, None, mpq(value), way) for text, value, way in rows)


_Rows = Iterator[tuple[str, str, Callable[[], mpq]]]


def _graph(edges: str) -> Graph:
    """The graph with edges such as "01 12"."""
    pairs = [(int(edge[0]), int(edge[1])) for edge in edges.split()]
    return (nx.Graph if len(set(pairs)) == len(pairs) else nx.MultiGraph)(pairs)


def _on(graph: Graph, terminals: list[int] | None, diameter: int | None, method: str) -> Callable[[], mpq]:
    return partial(reliability, graph, terminals, diameter=diameter, p=_HALF, method=method)


def _reductions() -> _Rows:
    def new_edge(reduction: Callable[..., Reduced], graph: Graph) -> mpq:
        ((*_, data),) = reduction(graph, [0, 2], p=_HALF).graph.edges(data=True)
        return data["p"]

    def factor(reduction: Callable[..., Reduced], edges: str, terminals: list[int]) -> mpq:
        return reduction(_graph(edges), terminals, p=_HALF).factor

    def product(reduction: Callable[..., Reduced], edges: str, terminals: list[int]) -> mpq:
        reduced = reduction(_graph(edges), terminals, p=_HALF)
        return reduced.factor * reliability(reduced.graph, reduced.terminals, p="p", method="enumeration")

    yield "parallel reduction: the new edge", "3/4", partial(new_edge, parallel, _graph("02 02"))
    yield "series reduction: the new edge", "1/4", partial(new_edge, series, _graph("01 12"))
    triangle, bridge = (degree_two, "01 02 12", [0, 1, 2]), (polygon_to_chain, "01 02 12 13 23 34", [0, 3])
    yield "degree-2 reduction: factor of a triangle", "3/4", partial(factor, *triangle)
    yield "degree-2 reduction: R of a triangle", "1/2", partial(product, *triangle)
    # The chains 1-0-2 and 1-2 have g = 1/2 and A = Z = 1/8, so the factor is (g + A)(g + Z)/g.
    yield "polygon-to-chain: factor of the bridge", "25/32", partial(factor, *bridge)
    yield "polygon-to-chain: R of the bridge", "1/2", partial(product, *bridge)


def _irrelevant_edges() -> _Rows:
    def found(edges: str, diameter: int, rule: str) -> mpq:
        return mpq(len(irrelevant_edges(_graph(edges), [0, 2], diameter=diameter, rule=rule)))

    pentagon, dead_end, detour = "01 12 23 34 40", "01 12 13", "02 05 12 13 23 34 45"
    yield "Proposition 7: the long way round a pentagon", "3", partial(found, pentagon, 2, "distance")
    yield "Proposition 7: misses a dead end", "0", partial(found, dead_end, 4, "distance")
    yield "Proposition 8: finds that dead end", "1", partial(found, dead_end, 4, "deletion")
    yield "Proposition 8: misses two edges", "0", partial(found, detour, 4, "deletion")
    yield "the exact test: finds those two", "2", partial(found, detour, 4, "exact")


def _factoring() -> _Rows:
    def run(procedure: str, name: str, t: int, diameter: int) -> mpq:
        asked = catalog.network(name), [0, t]
        return factoring_tree(*asked, diameter=diameter, p=_HALF, procedure=procedure).reliability

    yield "Factoring: K5, D = 3", "217/256", partial(run, "factoring", "complete:5", 4, 3)
    for name in "Fact-Reduction-1", "Fact-Reduction-2":
        yield f"{name}: arpanet, D = 4", "83/512", partial(run, name.lower(), "arpanet", 19, 4)
    arpanet = catalog.network("arpanet")
    yield "memoised factoring: arpanet, D = 6", "996641/4194304", _on(arpanet, [0, 19], 6, "factoring")


def _factorization_and_bounds() -> _Rows:
    complete = {n: catalog.network(f"complete:{n}") for n in (4, 5, 6, 8)}
    yield "D = 1 formula: K4, all terminals", "1/64", _on(complete[4], None, 1, "closed-form")
    yield "D = 2 formula: K8", "7463/8192", _on(complete[8], [0, 7], 2, "closed-form")
    yield "FACTO: path 0-1-2, D = 2", "1/4", _on(_graph("01 12"), [0, 2], 2, "paths")
    yield "FACTO: triangle, D = 2", "5/8", _on(_graph("01 02 12"), [0, 2], 2, "paths")
    yield "FACTO: K6, D = 3", "3741/4096", _on(complete[6], [0, 5], 3, "paths")

    def bound(n: int, method: str, side: int) -> mpq:
        return bounds(complete[n], [0, 1], diameter=3, p=_HALF, method=method).reliability[side]

    for n, lower, harris, union in (4, "47/64", "391/512", "13/16"), (5, "205/256", "455367/524288", "1"):
        yield f"lower bound: K{n}, D = 3", lower, partial(bound, n, "recursive", 0)
        yield f"upper bound: K{n}, D = 3", union, partial(bound, n, "recursive-union", 1)
        yield f"tighter upper bound: K{n}, D = 3", harris, partial(bound, n, "recursive", 1)


def _complete_topologies() -> _Rows:
    yield "G_A: K8, D = 5", "16483947/16777216", partial(complete_reliability, 6, 5, q=_HALF)
    yield "G_A: U of K10, D = 2", "6561/131072", partial(complete_unreliability, 8, 2, q=_HALF)
    yield "G_A: U of K10, D = 5", f"1111599427/{2**38}", partial(complete_unreliability, 8, 5, q=_HALF)
    # With one inner vertex, U = q_t^h (q^h + q_t - q^h q_t).
    yield "G_B: U for m = 1, h = 2, D = 2", "5/32", partial(complete_b_unreliability, 1, 2, 2, q=_HALF)
    seven = catalog.network("complete:7")
    yield "G_A recognised: K7, D = 4", "252205/262144", _on(seven, [0, 6], 4, "complete")
    yield "multinomial: wrong terms for n = 2, D = 3", "0", _wrong_terms_of_the_multinomial

    def covers(gadget: Graph) -> mpq:
        return unreliability(gadget, gadget.graph["terminals"], diameter=4, p="p") * 2**6

    hexagon = catalog.network("circulant:6,1")  # its vertex covers are the sixth Lucas number
    two, many = catalog.two_terminal_gadget(hexagon, 4), catalog.many_terminal_gadget(hexagon, 4, 4)
    yield "Theorem 3.2: covers of a hexagon", "18", partial(covers, two)
    yield "Theorem 4.1: covers of a hexagon", "18", partial(covers, many)


def _wrong_terms_of_the_multinomial() -> mpq:
    """With two inner vertices, the edge between them matters only if s reaches just one and t the other."""
    import sympy

    a, b, c, q = sympy.symbols("q_st q_s q_t q")
    by_hand = a * (b**2 + c**2 - b**2 * c**2 + 2 * q * b * c * (1 - b) * (1 - c))
    difference = sympy.expand(complete_unreliability(2, 3, q=q, q_s=b, q_t=c, q_st=a) - by_hand)
    return mpq(len(sympy.Add.make_args(difference)) if difference != 0 else 0)


def _path_graphs() -> _Rows:
    def connected(edges: str, terminals: list[int]) -> mpq:
        graph = _graph(edges)
        node_q = {v: _HALF for v in graph if v not in terminals}
        return reliability(graph, terminals, node_q=node_q, method="clique-tree")

    yield "two relays in one separator", "3/4", partial(connected, "01 02 12 13 23", [0, 3])
    yield "a branch without targets", "1", partial(connected, "01 12 23 34", [0, 1])
    # No two neighbours of four in a row fail in 8 of the 16 states.
    yield "a strip of four triangles", "1/2", partial(connected, "01 02 12 13 23 24 34 35 45", [0, 5])
    yield "three targets around a triangle", "1/8", partial(connected, "01 02 12 03 14 25", [3, 4, 5])
