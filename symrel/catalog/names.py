"""The built-in networks, by name. Their vertices are 0..n-1."""

import re
from collections.abc import Callable, Mapping
from typing import Generic, NamedTuple, TypeVar

from symrel.catalog import outlines
from symrel.catalog.outlines import MAX_SIZE
from symrel.errors import InputError, suggestion
from symrel.model.keywords import Graph

Made = TypeVar("Made")


class Kind(NamedTuple, Generic[Made]):
    """A kind of built-in network or family. Its names are a word, and perhaps sizes after a colon."""

    example: str
    sizes: str  # a regular expression, in which N is a whole number above 0
    make: Callable[..., Made]
    cyclic: bool = False  # of a family


_KINDS = {
    "grid": Kind("grid:5x5", ":N[x×]N", outlines.grid),
    "complete": Kind("complete:8", ":N", outlines.complete),
    "bipartite": Kind("bipartite:3,4", ":N,N", outlines.bipartite),
    "circulant": Kind("circulant:20,1,10", ":N(,N)+", outlines.circulant),
    "cycle": Kind("cycle:8", ":N", outlines.cycle),
    "wheel": Kind("wheel:8", ":N", outlines.wheel),
    "torus": Kind("torus:4x4", ":N[x×]N", outlines.torus),
    "hammock": Kind("hammock:3x3", ":N[x×]N", outlines.hammock),
    "fat-tree": Kind("fat-tree:4", ":N", outlines.fat_tree),
    "leaf-spine": Kind("leaf-spine:8,4", ":N,N(,N)?", outlines.leaf_spine),
    "hypercube": Kind("hypercube:4", ":N", outlines.hypercube),
    "theta": Kind("theta:2,2,3", ":N(,N)*", outlines.theta),
    "diamond": Kind("diamond:4", ":N", outlines.diamond),
    "gasket": Kind("gasket:3", ":N", outlines.gasket),
    "dodecahedron": Kind("dodecahedron", "", outlines.dodecahedron),
    "petersen": Kind("petersen", "", outlines.petersen),
    "arpanet": Kind("arpanet", "", outlines.arpanet),
}
NAMES = tuple(kind.example for kind in _KINDS.values())
"""One example of each kind of name."""


def is_name(text: str) -> bool:
    """Whether a text is meant as a built-in name. `network` may still refuse its sizes.

    >>> is_name("grid:5x5"), is_name("grid:five"), is_name("grid.gml")
    (True, True, False)
    """
    return text.partition(":")[0].strip().casefold() in _KINDS


def network(name: str) -> Graph:
    """A built-in network, as a networkx graph on the vertices 0..n-1.

    | name | network |
    | --- | --- |
    | `grid:RxC` | R rows and C columns, numbered row by row |
    | `complete:N` | every two of N vertices joined |
    | `bipartite:A,B` | each of the first A vertices joined to each of the other B |
    | `circulant:N,J,...` | v joined to v + J modulo N, for each jump J |
    | `cycle:N` | v joined to v + 1 modulo N |
    | `wheel:N` | the hub 0, joined to each vertex of a cycle of the other N - 1, as in networkx |
    | `torus:RxC` | the grid, with each row and each column closed into a cycle |
    | `hammock:WxL` | Moore and Shannon's brick wall of W wires of L edges, from vertex 0 to the last |
    | `fat-tree:K` | K³/4 hosts, then the edge, aggregation and core switches, of K ports each |
    | `leaf-spine:L,S,H` | H hosts on each leaf, if H is given; then L leaves, each joined to S spines |
    | `hypercube:D` | numbers of D bits, joined if they differ in one |
    | `theta:L,...` | a path of L edges from 0 to 1, for each length L |
    | `diamond:N` | the diamond lattice of 4^N edges: from the edge 0-1, each edge becomes a square N times |
    | `gasket:N` | Sierpiński's gasket of 3^N edges, with the corners 0, 1 and 2; `gasket:1` is a triangle |
    | `dodecahedron`, `petersen` | numbered as in networkx; 0 and 15 are antipodes of the dodecahedron |
    | `arpanet` | a reconstruction of the one in Petingi's tables, whose terminals are 0 and 19 |

    A hammock is a multigraph, and so is a theta graph with several paths of one edge. The attribute "layer"
    of a fabric's vertex is "host", or its kind of switch.

    >>> sorted(network("grid:2x2").edges)
    [(0, 1), (0, 2), (1, 3), (2, 3)]
    """
    import networkx as nx

    kind, sizes = read_name(name, _KINDS, "network", "whole numbers above 0")
    outline = kind.make(*sizes)
    if outline.vertex_count + outline.edge_count > MAX_SIZE:
        raise InputError(
            f"{name!r} is too large: a built-in network has at most {MAX_SIZE:,} vertices and edges together."
        )
    graph: Graph = nx.empty_graph(outline.vertex_count, nx.MultiGraph if outline.has_parallels else nx.Graph)
    layers = (layer for layer, size in outline.layers for _ in range(size))
    nx.set_node_attributes(graph, dict(enumerate(layers)), "layer")
    graph.add_edges_from(outline.edges())
    graph.name = name
    return graph


def read_name(
    name: str, kinds: Mapping[str, Kind[Made]], noun: str, advice: str
) -> tuple[Kind[Made], list[int]]:
    """The kind and the sizes in the name of a "network" or a "family". `advice` says what sizes may be."""
    word, colon, sizes = "".join(str(name).casefold().split()).partition(":")
    if not isinstance(name, str) or (kind := kinds.get(word)) is None:
        hint, examples = suggestion(word, kinds), ", ".join(kind.example for kind in kinds.values())
        raise InputError(f"{name!r} is not a built-in {noun}.{hint} There are: {examples}.")
    if not re.fullmatch(kind.sizes.replace("N", "0*[1-9][0-9]*"), colon + sizes):
        advice = advice if kind.sizes else "no size"
        raise InputError(f"{name!r} is not a built-in {noun}. Write it like {kind.example}, with {advice}.")
    # Cutting a number short leaves it far too large, and spares int() a text of any length.
    return kind, [int(digits[:18]) for digits in re.findall("[1-9][0-9]*", sizes)]
