"""Fractions and polynomials: beside Graphillion, beside our own floats, and under ceilings.

An exact value is checked against a published count, or against the float that another path computes.
"""

import math
from fractions import Fraction
from functools import partial

import networkx as nx

import symrel
from benchmarks import peer
from benchmarks.figures import Ratio, Timed, close_to
from benchmarks.networks import QUESTIONS, network

POINT = Fraction(3, 5)
FAMILY = {name: question for name, question in QUESTIONS.items() if question["family"] == "two-terminal"}


def agrees(graph, terminals, diameter, p, value):
    return close_to(symrel.reliability(graph, terminals, diameter=diameter, p=float(p)))(value)


def polynomial(title, make, terminals=None, diameter=None, **ceilings):
    return Timed(
        f"polynomial, {title}",
        lambda: partial(symrel.polynomial, make(), terminals, diameter=diameter),
        lambda found: agrees(make(), terminals, diameter, POINT, found(POINT)),
        **ceilings,
    )


def grid(n, **ceilings):
    return polynomial(f"{n}×{n} grid, all terminals", partial(network, f"grid:{n}x{n}"), **ceilings)


def by_method(n, method):
    make = partial(network, f"grid:{n}x{n}")
    return Timed(
        f"polynomial, {n}×{n} grid, by the {method}",
        lambda: partial(symrel.polynomial, make(), method=method),
        lambda found: agrees(make(), None, None, POINT, found(POINT)),
        calls=10,
    )


def beside_graphillion(n):
    def prepare():
        import graphillion  # noqa: F401

        return partial(peer.counts, network(f"grid:{n}x{n}"))

    def check(counts):
        return tuple(counts) == symrel.polynomial(network(f"grid:{n}x{n}")).counts

    theirs = Timed(f"Graphillion's counts, {n}×{n} grid", prepare, check)
    return Ratio(f"Graphillion over symrel, the polynomial of the {n}×{n} grid", theirs, grid(n), least=50)


def in_family(kind):
    """The two-terminal family, each case asked in this way."""
    return [_member(name, question, kind) for name, question in FAMILY.items()]


def _member(name, question, kind):
    make, terminals, diameter = (
        partial(network, question["network"]),
        question["terminals"],
        question["diameter"],
    )
    if kind == "polynomial":
        return polynomial(name, make, terminals, diameter)

    def prepare():
        p = {"float": 0.99, "fraction": Fraction(99, 100)}.get(kind) or symbol("p")
        return partial(symrel.reliability, make(), terminals, diameter=diameter, p=p)

    def check(value):
        if kind == "symbol":
            return agrees(make(), terminals, diameter, POINT, value.subs("p", POINT))
        return agrees(make(), terminals, diameter, 0.99, value) if kind == "fraction" else 0.9 < value < 1

    return Timed(f"{kind}, {name}", prepare, check)


def symbol(name):
    import sympy

    return sympy.Symbol(name)


def multinomial(inner, seconds):
    values = {"q": Fraction(4, 5), "q_s": Fraction(7, 8), "q_t": Fraction(9, 10), "q_st": Fraction(1, 3)}
    floats = {name: float(value) for name, value in values.items()}
    return Timed(
        f"G_A, {inner} inner vertices, D = 5, four symbols",
        lambda: partial(symrel.complete_reliability, inner, 5, **{name: symbol(name) for name in values}),
        lambda found: close_to(symrel.complete_reliability(inner, 5, **floats))(value_of(found, values)),
        seconds,
    )


def value_of(expression, values):
    """An expanded expression at exact values, by name. sympy's own substitution is too slow."""
    from gmpy2 import mpq

    def factor(base, exponent):
        return mpq(values[base.name] if base.is_Symbol else int(base)) ** int(exponent)

    terms = (term.args if term.is_Mul else [term] for term in expression.args)
    return sum(math.prod(factor(*power.as_base_exp()) for power in term) for term in terms)


def four_symbols():
    graph, values = network("grid:5x5"), {name: Fraction(i + 3, 8) for i, name in enumerate("abcd")}

    def call(value_named):
        p = {edge: value_named("abcd"[i % 4]) for i, edge in enumerate(graph.edges)}
        return partial(symrel.reliability, graph, [0, 24], diameter=10, p=p)

    def check(found):
        return close_to(call(lambda name: float(values[name]))())(value_of(found, values))

    return Timed("5×5 grid, corners, D = 10, four symbols", partial(call, symbol), check, 5)


CASES = {
    "polynomial:grid12": grid(12, seconds=6, megabytes=700),
    "polynomial:grid13": grid(13, seconds=60),
    "polynomial:k50": polynomial("K₅₀, all terminals", partial(nx.complete_graph, 50), seconds=0.5),
    "polynomial:path": Timed(
        "polynomial, a path of 4,000 vertices",
        lambda: partial(symrel.polynomial, nx.path_graph(4000)),
        lambda found: found.counts == (0,) * 3999 + (1,),
        1,
    ),
    "multinomial:ga30": multinomial(30, 3),
    "multinomial:grid5": four_symbols(),
    "polynomial:grid9": beside_graphillion(9),
    "polynomial:grid10": beside_graphillion(10),
    "polynomial:tree": Ratio(
        "the 8×8 grid's polynomial, the tree over the sweep",
        by_method(8, "tree"),
        by_method(8, "sweep"),
        most=3,
    ),
    "over-floats:counts": Ratio(
        "a polynomial over a float, two-terminal family", in_family("polynomial"), in_family("float"), most=8
    ),
    "over-floats:fraction": Ratio(
        "a fraction at p = 99/100 over a float, the same", in_family("fraction"), in_family("float"), most=4
    ),
    "over-floats:symbol": Ratio(
        "p=Symbol over a polynomial, the same", in_family("symbol"), in_family("polynomial"), most=1.5
    ),
}
