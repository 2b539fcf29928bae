"""Random questions, small enough for the independent enumeration, and a ring of a user's own."""

from dataclasses import dataclass
from fractions import Fraction

import networkx as nx
from hypothesis import strategies as st

from symrel import Risk
from tests import oracle

FEATURES = frozenset({"directed", "source", "length", "nodes", "risks", "many"})
MONOTONE = FEATURES | {"sources"}
EVERYTHING = MONOTONE | {"survivors"}
QUOTAS = MONOTONE | {"at_least"}  # with this feature, every case has a quota
PRIME = 2**61 - 1
CHANCES = [
    Fraction(n, d) for n, d in [(1, 2), (9, 10), (1, 3), (2, 7), (3, 4), (4, 5), (5, 11), (1, 1), (0, 1)]
]
LENGTHS = [1, 2, 3, 0, Fraction(1, 2), Fraction(7, 10), 5]


@dataclass
class Case:
    """Arguments that `symrel.reliability` and `oracle.reliability` both take."""

    graph: nx.Graph
    terminals: list | None
    keywords: dict

    def expected(self):
        return oracle.reliability(self.graph, self.terminals, **self.keywords)

    def __repr__(self):
        graph = type(self.graph).__name__, list(self.graph), oracle.edge_names(self.graph)
        return f"Case({graph}, {self.terminals}, {self.keywords})"


@st.composite
def cases(
    draw, features=FEATURES, diameters=(None, None, 0, 1, 2, 2, 3, 3, 4, 5), max_vertices=6, max_edges=8
):
    """A question on a multigraph with loops, in which each of `features` may or may not appear."""
    rng = draw(st.randoms(use_true_random=True))

    def has(feature):
        return feature in features and rng.random() < 0.4

    n = rng.randint(2, max_vertices)
    graph = nx.MultiDiGraph() if has("directed") else nx.MultiGraph()
    graph.add_nodes_from(rng.sample(range(n), n))
    # Most graphs start from a tree, or nearly every answer would be 0.
    ends = [(rng.randrange(v), v) for v in range(1, n) if rng.random() < 0.95]
    size = rng.randint(max_edges // 2, max_edges)
    while len(ends) < size:
        ends.append(rng.sample(range(n), 2) if rng.random() < 0.95 else [rng.randrange(n)] * 2)
    graph.add_edges_from(rng.sample(ends, len(ends)))
    edges = oracle.edge_names(graph)

    terminals = rng.sample(range(n), 2)
    if has("many"):
        terminals = rng.choice([None, rng.sample(range(n), min(n, rng.choice([0, 1, 3, 3, 3, 4, 4])))])
    keywords = {"p": {edge: rng.choice(CHANCES) for edge in edges}, "diameter": rng.choice(diameters)}
    if has("source"):
        keywords["source"] = rng.randrange(n)
    if has("sources"):
        keywords["source"] = rng.sample(range(n), rng.randint(1, min(n, 3)))
    if has("survivors"):
        keywords["survivors"] = True
    if has("length"):
        keywords["length"] = {edge: rng.choice(LENGTHS) for edge in edges}
    if has("nodes") or ("survivors" in keywords and "nodes" in features and rng.random() < 0.8):
        keywords["node_p"] = {v: rng.choice(CHANCES) for v in rng.sample(range(n), rng.randint(1, min(n, 3)))}
    if has("risks"):
        keywords["risks"] = [
            Risk(
                rng.sample(edges, rng.randint(0, min(3, len(edges)))),
                rng.sample(range(n), rng.choice([0, 0, 1, 2])),
                p=rng.choice(CHANCES),
            )
            for _ in range(rng.randint(1, 2))
        ]
    if "at_least" in features:
        terminals = rng.choice([None, list(graph), rng.sample(range(n), rng.randint(1, n))])
        keywords["at_least"] = rng.choice([0, n + 1, *3 * [*range(1, len(terminals or graph) + 1)]])
        if "source" not in keywords and graph.is_directed():
            keywords["source"] = rng.randrange(n)
        if "source" not in keywords or rng.random() < 0.4:
            keywords["diameter"] = None
    return Case(graph, terminals, keywords)


class Residue:
    """An integer modulo a prime, with nothing but what a ring's elements must have."""

    __hash__ = None

    def __init__(self, value):
        self.value = value % PRIME

    def __add__(self, other):
        return Residue(self.value + other.value)

    def __sub__(self, other):
        return Residue(self.value - other.value)

    def __mul__(self, other):
        return Residue(self.value * other.value)


class Residues:
    zero, one = Residue(0), Residue(1)

    def convert(self, value):
        return Residue(value.numerator * pow(value.denominator, -1, PRIME))
