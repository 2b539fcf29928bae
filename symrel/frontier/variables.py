"""The variables of a sweep: which parts it decides, in which order, and what each failure takes down."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from symrel.errors import InputError
from symrel.model.needs import Needs
from symrel.model.problem import Edge, Problem
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched

LONGEST_BOUND = 2**126  # the kernel's widest entries must hold the sum of two lengths


class VariableOrder(NamedTuple):
    """The `parts` to decide, in order.

    The `needs` of an edge are the failing vertices and the risks without which it does not work. Each
    comes before the first edge that needs it. The network cannot work without any of the `vital` parts,
    so the sweep assumes that they work. Under a criterion of survivors, a terminal need not be joined
    once one of its `excuses` has failed.
    """

    edges: tuple[Edge, ...]  # all of the problem's, by number
    directed: bool
    diameter: int | None
    needs: Mapping[int, list[int]]
    vital: tuple[int, ...]
    perfect: frozenset[int]  # parts known never to fail: both of their arcs are the up arc
    excuses: Mapping[int, list[int]]
    parts: tuple[int, ...] = ()

    @property
    def decided_edges(self) -> list[int]:
        """The parts that are edges, in order."""
        return [part for part in self.parts if part < len(self.edges)]

    def along(self, edges: Iterable[int]) -> "VariableOrder":
        """The order that decides these edges one after another, each after the parts that it needs."""
        if not self.needs:
            return VariableOrder(*self[:-1], tuple(edges))
        parts = (part for edge in edges for part in (*self.needs.get(edge, ()), edge))
        return VariableOrder(*self[:-1], tuple(dict.fromkeys(parts)))

    def within(self, parts: Sequence[int]) -> "VariableOrder":
        """The order with only these parts and those that they need."""
        kept = {*parts, *(need for part in parts for need in self.needs.get(part, ()))}
        return self._replace(parts=tuple(part for part in self.parts if part in kept))


def checked_diameter(diameter: int | None) -> int | None:
    """The diameter, if the kernel can hold it."""
    if diameter is not None and diameter >= LONGEST_BOUND:
        raise InputError(
            "The lengths have too many digits: the diameter is over 1e37 times their unit. Round them."
        )
    return diameter


def empty_order(
    problem: Problem, perfect: frozenset[int] = frozenset(), budget: Budget | None = None
) -> VariableOrder:
    """A problem's variables, with no part in the order yet."""
    checked_diameter(problem.diameter)
    if not (problem.failing or problem.risks):
        return VariableOrder(problem.edges, problem.directed, problem.diameter, {}, (), perfect, {})
    needs = Needs(problem, perfect)
    vital = tuple(
        sorted({part for vertex in problem.criterion.vital(problem) for part in needs.of_vertex(vertex)})
    )
    needs = Needs(problem, perfect.union(vital))
    edges = watched(range(len(problem.edges)), (budget or Budget()).check)
    of_edges = {edge: parts for edge in edges if (parts := needs.of_edge(edge))}
    excuses = {v: parts for v in problem.criterion.excused(problem) if (parts := needs.of_vertex(v))}
    return VariableOrder(problem.edges, problem.directed, problem.diameter, of_edges, vital, perfect, excuses)
