"""Complete graphs with more than two terminals, given as plain graphs."""

from fractions import Fraction
from functools import partial

import networkx as nx

import symrel
from benchmarks.figures import Timed, close_to


def timed(title, call, size, terminals, diameter, check, seconds, **keywords):
    def prepare():
        import numpy  # noqa: F401

        return partial(call, nx.complete_graph(size), range(terminals), diameter=diameter, **keywords)

    return Timed(title, prepare, check, seconds)


def has_the_exact_value(size, terminals, diameter, q):
    def check(value):
        exact = symrel.complete_unreliability(
            size - terminals, diameter, terminals=terminals, q=q, ring="exact"
        )
        return close_to(float(exact), 1e-12)(value)

    return check


def takes_the_value_at_a_tenth(polynomial):
    return polynomial(Fraction(1, 10)) == symrel.complete_reliability(17, 4, terminals=3, p=Fraction(1, 10))


U = symrel.unreliability
CASES = {
    "three:float": timed("K₆₀, three terminals, D = 7", U, 60, 3, 7, close_to(0.00606421711436300), 1, q=0.9),
    "three:exact": timed(
        "K₃₀, three terminals, D = 5, exactly", U, 30, 3, 5, close_to(0.240063215200160), 2, q=Fraction(9, 10)
    ),
    "three:polynomial": timed(
        "polynomial of K₂₀, three terminals, D = 4",
        symrel.polynomial,
        20,
        3,
        4,
        takes_the_value_at_a_tenth,
        10,
    ),
    "three:digits": timed(
        "K₃₀, three terminals, D = 5: 12 digits of U at q = 0.01",
        U,
        30,
        3,
        5,
        has_the_exact_value(30, 3, 5, 0.01),
        1,
        q=0.01,
    ),
    "four": timed("K₃₀, four terminals, D = 3", U, 30, 4, 3, close_to(0.00823387300, 1e-9), 3, q=0.75),
    "seven": timed(
        "K₃₀, seven terminals, D = 2", U, 30, 7, 2, has_the_exact_value(30, 7, 2, 0.75), 3, q=0.75
    ),
}
