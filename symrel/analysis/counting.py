"""The working states of a network, counted by how many parts of each class work.

Each class gets a variable, p or q, and the plan is solved in the ring of polynomials like any other question.
The counts are the reliability's coefficients in the basis p^k q^(m - k).
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from gmpy2 import mpz

from symrel.errors import InputError, LimitError, suggestion
from symrel.model.problem import Instance, Problem
from symrel.planning import planner
from symrel.rings.kronecker import change_basis
from symrel.rings.polynomials import PolynomialRing
from symrel.rings.ring import Chance
from symrel.runtime.budget import Budget
from symrel.wording import keyword

KINDS = ("edges", "nodes")
_DENSE = 2.5  # failing parts for each vertex
_BYTES_PER_COUNT = 200  # as the caller receives it, beside its digits

Classes = Sequence[Sequence[int]]  # the parts of each class; a part in none always works


def failing_parts(problem: Problem, failing: str) -> range:
    """All edges or all vertices, as the keyword `failing` says."""
    if failing not in KINDS:
        hint = suggestion(failing, KINDS)
        raise InputError(f"{keyword('failing')} is {failing!r}, not 'edges' or 'nodes'.{hint}")
    edges = len(problem.edges)
    return range(edges) if failing == "edges" else range(edges, edges + problem.vertex_count)


def count_states(problem: Problem, classes: Classes, budget: Budget, method: str = "auto") -> list[int]:
    """The number of working states for each (working of the first class, of the second, ...), in order."""
    edges = len(problem.edges)
    failing = frozenset(part - edges for part in itertools.chain(*classes) if part >= edges)
    problem = replace(problem, failing=failing, risks=())
    return count_with(lambda instance: planner.solve(instance, budget, method), problem, classes, budget)


def count_with(
    solve: Callable[[Instance[Any]], Chance[Any]], problem: Problem, classes: Classes, budget: Budget
) -> list[int]:
    """The same counts, by any way to solve an instance. The problem lets the classes' vertices fail."""
    sizes = list(map(len, classes))
    count = math.prod(size + 1 for size in sizes)
    _reserve(count, budget)
    ring = PolynomialRing(len(classes), budget)
    order = sorted(range(len(classes)), key=lambda i: -sizes[i])  # the class of each variable
    chances = dict.fromkeys(problem.parts(), ring.certain)
    # The methods for dense networks multiply mostly by powers of q, and the reductions of sparse ones by p.
    in_q = sum(sizes) > _DENSE * problem.vertex_count
    for number, i in enumerate(order):
        halves = ring.variable(number), ring.one - ring.variable(number)
        chances |= dict.fromkeys(classes[i], Chance(*halves[::-1] if in_q else halves))
    edges = [chances[edge] for edge in range(len(problem.edges))]
    vertices = {vertex: chances[problem.vertex_part(vertex)] for vertex in problem.failing}
    works = solve(Instance(problem, ring, edges, vertices, [ring.certain] * len(problem.risks))).works

    places = list(map(order.index, range(len(classes))))
    terms = ((tuple([e[place] for place in places]), c // works.denominator) for e, c in works.terms())
    found = change_basis(terms, sizes, 1, budget, bits=sum(sizes) + 1)
    strides = [math.prod(size + 1 for size in sizes[i + 1 :]) for i in range(len(sizes))]
    offsets = ([k * stride for k in side] for side, stride in zip(found.exponents, strides, strict=True))
    counts = [0] * count
    for place, coefficient in zip(map(sum, itertools.product(*offsets)), found.coefficients, strict=True):
        budget.check()
        counts[place] = int(coefficient)
    return counts[::-1] if in_q else counts


def _reserve(count: int, budget: Budget) -> None:
    """Refuse a table that is too large, before any work."""
    try:
        budget.reserve(min(count * _BYTES_PER_COUNT, 1e300))
    except LimitError:
        raise LimitError(
            f"The result would hold {mpz(count)} counts, past the memory limit. "
            f"Use fewer types, or set a higher {keyword('max_memory')}."
        ) from None
