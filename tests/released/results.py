"""Results of every kind, and what a user reads from each.

`results-COMMIT.pickle` holds those that a release had, as it pickled them. To write one, run this file under
that release, with the commit as its argument.
A `Model` and a `Plan` are absent: they hold the solvers' working data, and are no format for storage.
"""

import io
import pickle
import sys
from fractions import Fraction
from functools import partial
from pathlib import Path

import networkx as nx
import sympy

import symrel
from symrel import formats, reductions

HALF = Fraction(1, 2)
RISK = symrel.Risk([(0, 1)], [2], q=Fraction(1, 100), name="duct")


def table(result):
    measures = ("birnbaum", "criticality", "raw", "rrw")
    rows = [(kind, name, *(getattr(row, m) for m in measures)) for kind, name, row in result.ranked()]
    return result.unreliability, rows, result.edges[1, 0].birnbaum, "Birnbaum" in repr(result)


def groups(result):
    def facts(group):
        yield from (group.vertices, group.edges, group.graphs, group.best)
        yield group.polynomial and group.polynomial.counts
        yield from ((one.first, one.second, one.points) for one in group.crossings)
        yield bool(repr(group))

    return [tuple(facts(group)) for group in result]


def sites(result):
    values = dict(result.reliability), dict(result.unreliability), dict(result.bounds), result.expected_loss
    return *values, [row.site for row in result.ranked()], bool(repr(result))


def sets(result):
    return (
        result.counts,
        [(one.edges, one.nodes, one.risks, one.probability) for one in result],
        bool(repr(result)),
    )


def recurrence(result):
    values = result.coefficients, result.order, result.start, result.first, dict(result.initial)
    return *values, result(7), result.unreliability(7), result.generating_function("z"), bool(repr(result))


def leaders(result):
    return [
        (group.leaders, [(str(name), name.pairs, name.terminals) for name in group.best]) for group in result
    ]


def partial_result():
    return symrel.LimitError("The time ran out.", partial=symrel.pairwise(nx.path_graph(3), p=HALF))


def after(use, make):
    """A result that was used before it was stored, and so has filled its caches."""
    return lambda: (result := make(), use(result))[0]


def members(*names):
    return lambda result: (*(getattr(result, name) for name in names), bool(repr(result)), bool(str(result)))


def bridge(call, **keywords):
    return lambda: call(nx.diamond_graph(), [0, 3], **keywords)


SUPPLY = partial(symrel.supply, nx.diamond_graph(), source=0, p=HALF, weight={1: 1, 2: 2, 3: 3})
CUTS = bridge(symrel.minimal_cuts, p=HALF, node_p=HALF, risks=[RISK])
LADDER = partial(symrel.recurrence, symrel.catalog.family("ladder"))

# For each kind: how it is made, and how it is read.
KINDS = {
    "risk": (
        lambda: RISK,
        lambda risk: (risk == RISK, symrel.reliability(nx.cycle_graph(4), p=HALF, risks=[risk])),
    ),
    "polynomial": (
        bridge(symrel.polynomial),
        lambda P: (P.counts, P(HALF), P.text(), P.as_expr(), P.signature(), P.coefficients("failure")),
    ),
    "smallest cuts": (lambda: bridge(symrel.polynomial)().smallest_cuts, members("size", "number")),
    "importance": (bridge(symrel.importance, p=HALF, node_p=0.5, risks=[RISK], ring="exact"), table),
    "importance in floats": (bridge(symrel.importance, p=0.5), table),
    "importance in symbols": (bridge(symrel.importance, p=sympy.Symbol("p")), table),
    "pairwise": (
        lambda: symrel.pairwise(nx.path_graph(3), p=HALF),
        lambda pairs: (dict(pairs), dict(pairs.unreliability), pairs[2, 0], bool(repr(pairs))),
    ),
    "distances": (bridge(symrel.distances, p=HALF), dict),
    "bounds": (bridge(symrel.bounds, p=HALF), members("reliability", "unreliability", "gap", "converged")),
    "estimate": (
        bridge(symrel.estimate, p=0.5, seed=1, rtol=0.2),
        members("reliability", "unreliability", "interval", "confidence", "samples", "seed", "converged"),
    ),
    "census": (lambda: symrel.census(map(nx.from_graph6_bytes, [b"Cl", b"Cx", b"E]yw", b"E]zo"])), groups),
    "reduced": (
        lambda: reductions.degree_two(nx.cycle_graph(3), p=HALF),
        lambda reduced: (reduced.factor, reduced.terminals, list(reduced.graph.edges(data="p"))),
    ),
    "factoring tree": (bridge(reductions.factoring_tree, p=HALF), members("reliability", "size")),
    "network": (
        lambda: symrel.read_network(io.StringIO("from,to,p\na,b,0.9\n")),
        lambda graph: (formats.origin(graph).format, formats.probabilities(graph, "p")),
    ),
    "error": (lambda: symrel.LimitError("The time ran out."), str),
    "error with rows": (partial_result, lambda error: (str(error), dict(error.partial))),
    "supply": (SUPPLY, sites),
    "supply with its importance": (SUPPLY, lambda result: table(result.importance())),
    "supply after use": (after(lambda result: result.importance(), SUPPLY), lambda s: table(s.importance())),
    "supply in floats": (
        lambda: symrel.supply(nx.cycle_graph(4), source=[0], p=0.5, stretch=2, rtol=0.1),
        sites,
    ),
    "row of supply": (lambda: SUPPLY().ranked()[0], members("site", "reliability", "unreliability")),
    "row of importance": (
        lambda: bridge(symrel.importance, p=HALF)().edges[0, 1],
        members("birnbaum", "criticality", "raw", "rrw"),
    ),
    "outages": (bridge(symrel.outages, p=HALF, mttr=4), lambda result: (dict(result), result.down_time)),
    "outages in floats": (
        bridge(symrel.outages, p=0.5, mttr=4),
        members("frequency", "down_time", "up_time"),
    ),
    "cuts": (CUTS, sets),
    "cuts after use": (after(sets, CUTS), sets),
    "paths": (bridge(symrel.minimal_paths, diameter=2), sets),
    "cuts between sources": (lambda: symrel.minimal_cuts(nx.path_graph(4), source=[0, 3]), sets),
    "one cut": (lambda: next(iter(CUTS())), members("edges", "nodes", "risks", "probability")),
    "expansion": (bridge(symrel.expansion, order=3), lambda U: (U.coefficients, U.cut_counts, U.as_expr())),
    "survival signature": (
        bridge(symrel.survival_signature, types=dict.fromkeys(nx.diamond_graph().edges, "a")),
        dict,
    ),
    "family": (lambda: symrel.catalog.family("wheel"), lambda family: list(family.graph(4).edges(data=True))),
    "recurrence": (LADDER, recurrence),
    "recurrence after use": (after(recurrence, LADDER), recurrence),
    "recurrence in floats": (lambda: symrel.recurrence(symrel.catalog.family("fan"), p=0.5), recurrence),
    "roots": (lambda: bridge(symrel.polynomial)().roots(), lambda roots: list(map(complex, roots))),
    "polynomial of survivors": (
        lambda: symrel.polynomial(nx.path_graph(3), failing="nodes", survivors=True),
        lambda P: (P.counts, P(HALF)),
    ),
    "formula": (lambda: symrel.formulas.Formula(sympy.sympify("x*y + x**2*y + y**2")), str),
    "two-terminal census": (lambda: symrel.census(["Cl", "Cx"], two_terminal=True), leaders),
    "risk with a repair time": (lambda: symrel.Risk([(0, 1)], q=0.5, mttr=3), members("edges", "q", "mttr")),
}

if __name__ == "__main__":
    made = {kind: make() for kind, (make, _) in KINDS.items()}
    # Each is pickled before it is read, since reading fills caches.
    pickles = {kind: pickle.dumps(result) for kind, result in made.items()}
    stored = {kind: (pickles[kind], KINDS[kind][1](made[kind])) for kind in made}
    Path(__file__).with_name(f"results-{sys.argv[1]}.pickle").write_bytes(pickle.dumps(stored))
