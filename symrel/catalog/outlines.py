"""The edges of the built-in networks, on the vertices 0..n-1. `names.network` defines each of them."""

import itertools
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from symrel.errors import InputError

MAX_SIZE = 2_000_000  # vertices and edges together: about a gigabyte of networkx

# A reconstruction: a public ARPA graph of 30 edges, and the two more that fit Petingi's table.
_ARPANET = (
    "0-3 0-6 0-7 1-2 1-3 1-5 2-4 2-5 3-4 4-6 5-18 6-9 7-8 7-9 7-10 8-9 8-18 9-15 10-11 10-12 11-12 11-14 "
    "12-13 12-19 13-14 13-16 14-15 15-17 15-19 16-17 16-18 17-19"
)


class Outline(NamedTuple):
    """A graph whose size is known before any edge is listed."""

    vertex_count: int
    edge_count: int  # or a little more
    edges: Callable[[], Iterable[tuple[int, int]]]
    layers: tuple[tuple[str, int], ...] = ()  # of a fabric: the name and size of each, in the vertices' order
    has_parallels: bool = False


def grid(rows: int, columns: int) -> Outline:
    n = rows * columns

    def edges() -> Iterable[tuple[int, int]]:
        for v in range(n):
            if v + columns < n:
                yield v, v + columns
            if (v + 1) % columns:
                yield v, v + 1

    return Outline(n, 2 * n, edges)


def complete(n: int) -> Outline:
    return Outline(n, n * (n - 1) // 2, lambda: itertools.combinations(range(n), 2))


def bipartite(left: int, right: int) -> Outline:
    n = left + right
    return Outline(n, left * right, lambda: itertools.product(range(left), range(left, n)))


def circulant(n: int, *jumps: int) -> Outline:
    if max(jumps) >= n:
        raise InputError(f"A circulant of {n} vertices has no jump of {max(jumps)}. Give jumps below {n}.")
    return Outline(n, n * len(jumps), lambda: ((v, (v + jump) % n) for v in range(n) for jump in jumps))


def cycle(n: int) -> Outline:
    _at_least(3, n, "A cycle", "vertices")
    return circulant(n, 1)


def wheel(n: int) -> Outline:
    _at_least(4, n, "A wheel", "vertices, with its hub")
    return Outline(n, 2 * n, lambda: ((v, w) for v in range(1, n) for w in (0, v % (n - 1) + 1)))


def torus(rows: int, columns: int) -> Outline:
    _at_least(3, min(rows, columns), "A torus", "rows and as many columns")
    n = rows * columns

    def edges() -> Iterable[tuple[int, int]]:
        for v in range(n):
            yield v, (v + columns) % n
            yield v, v - v % columns + (v + 1) % columns

    return Outline(n, 2 * n, edges)


def hammock(width: int, length: int) -> Outline:
    """Parallel wires, of which neighbours are merged at every other joint, as in a wall of bricks."""

    def before(column: int) -> int:
        """The vertices to the left of a column. A column has width // 2 + 1, or (width + 1) // 2."""
        return 1 + column // 2 * (width // 2 + 1) + (column - 1) // 2 * ((width + 1) // 2)

    def joint(wire: int, column: int) -> int:
        if column in (0, length):
            return column and before(length)
        return before(column) + (wire + column % 2) // 2

    def edges() -> Iterable[tuple[int, int]]:
        return ((joint(w, c), joint(w, c + 1)) for c in range(length) for w in range(width))

    return Outline(before(length) + 1, width * length, edges, has_parallels=True)


def fat_tree(ports: int) -> Outline:
    """Each switch has `ports` links, and there are as many pods."""
    if ports % 2:
        raise InputError(f"The switches of a fat-tree have an even number of ports, not {ports}.")
    half = ports // 2
    hosts, switches = ports * half * half, ports * half
    edge, aggregation, core = hosts, hosts + switches, hosts + 2 * switches

    def edges() -> Iterable[tuple[int, int]]:
        for i, port in itertools.product(range(switches), range(half)):
            yield i * half + port, edge + i
            yield edge + i, aggregation + i - i % half + port
            yield aggregation + i, core + i % half * half + port

    layers = (("host", hosts), ("edge", switches), ("aggregation", switches), ("core", half * half))
    return Outline(core + half * half, 3 * hosts, edges, layers)


def leaf_spine(leaves: int, spines: int, hosts_per_leaf: int = 0) -> Outline:
    hosts = leaves * hosts_per_leaf
    n = hosts + leaves + spines

    def edges() -> Iterable[tuple[int, int]]:
        yield from ((host, hosts + host // hosts_per_leaf) for host in range(hosts))
        yield from itertools.product(range(hosts, hosts + leaves), range(hosts + leaves, n))

    return Outline(n, hosts + leaves * spines, edges, (("host", hosts), ("leaf", leaves), ("spine", spines)))


def hypercube(dimension: int) -> Outline:
    n = 2 ** min(dimension, MAX_SIZE.bit_length())
    return Outline(
        n, n * dimension // 2, lambda: ((v, v ^ 1 << i) for v in range(n) for i in range(dimension))
    )


def theta(*lengths: int) -> Outline:
    def edges() -> Iterable[tuple[int, int]]:
        inner = itertools.count(2)
        for length in lengths:
            yield from itertools.pairwise([0, *itertools.islice(inner, length - 1), 1])

    return Outline(2 + sum(lengths) - len(lengths), sum(lengths), edges, has_parallels=lengths.count(1) > 1)


def diamond(level: int) -> Outline:
    size = 4 ** min(level, MAX_SIZE.bit_length())

    def edges() -> Iterable[tuple[int, int]]:
        found, inner = [(0, 1)], itertools.count(2)
        for _ in range(level):
            found = [edge for u, v in found for w in itertools.islice(inner, 2) for edge in ((u, w), (w, v))]
        return found

    return Outline((2 * size + 4) // 3, size, edges)


def gasket(level: int) -> Outline:
    size = 3 ** min(level, MAX_SIZE.bit_length())

    def edges() -> Iterable[tuple[int, int]]:
        triangles, inner = [(0, 1, 2)], itertools.count(3)
        for _ in range(level - 1):
            coarser, triangles = triangles, []
            for a, b, c in coarser:
                ab, bc, ca = itertools.islice(inner, 3)
                triangles += (a, ab, ca), (ab, b, bc), (ca, bc, c)
        return (edge for corners in triangles for edge in itertools.combinations(corners, 2))

    return Outline((size + 3) // 2, size, edges)


def dodecahedron() -> Outline:
    import networkx as nx

    return Outline(20, 30, lambda: nx.dodecahedral_graph().edges)


def petersen() -> Outline:
    import networkx as nx

    return Outline(10, 15, lambda: nx.petersen_graph().edges)


def arpanet() -> Outline:
    return Outline(20, 32, lambda: ((int(u), int(v)) for u, v in re.findall(r"(\d+)-(\d+)", _ARPANET)))


def _at_least(least: int, size: int, network: str, things: str) -> None:
    if size < least:
        raise InputError(f"{network} has at least {least} {things}.")
