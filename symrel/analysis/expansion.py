"""`expansion`: the first terms of the unreliability as a series in q, exactly, at any width."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from symrel.analysis.counting import count_states, failing_parts
from symrel.analysis.minimal_sets import checked_size
from symrel.analysis.polynomials.forms import written
from symrel.cuts.demands import Cut
from symrel.cuts.search import all_cuts
from symrel.cuts.series import Series, failing_states, leading_terms
from symrel.cuts.structure import by_diagram
from symrel.errors import InputError
from symrel.folds.diagram import Diagram, Layer
from symrel.folds.evaluate import distribution
from symrel.formulas import in_lines
from symrel.frontier.build import SweepPlan, build_along
from symrel.model.criteria import Criterion
from symrel.model.keywords import Graph, Number, Sources, Terminals, Values, Workers, public
from symrel.model.normal_form import normal_form
from symrel.model.pose import pose
from symrel.model.problem import Problem
from symrel.planning.rivals import Steps, race
from symrel.rings.numeric import EXACT
from symrel.runtime.budget import Budget
from symrel.table import Table, Tabular
from symrel.wording import call, keyword

if TYPE_CHECKING:
    import sympy

_HIGHEST_ORDER = 1_000_000
_MOST_SPARE_ORDERS = 100  # beyond the smallest cut; the recursion over cuts goes that deep, twice


class Term(NamedTuple):
    """One line of the table."""

    power: int
    coefficient: int
    cut_count: int


@dataclass(frozen=True, repr=False, eq=False)
class Expansion(Tabular):
    """U = Σ `coefficients[i]` qⁱ + O(qᵏ⁺¹). `cut_counts[i]` counts the failing states with i failed parts.

    Iteration gives a `Term` for each power.
    """

    coefficients: tuple[int, ...]
    cut_counts: tuple[int, ...]
    failing: str = "edges"

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    def as_expr(self, q: str | sympy.Symbol = "q") -> sympy.Expr:
        """The series as a sympy expression that ends in its order term. `q` is a symbol or its name."""
        import sympy

        q = sympy.Symbol(q) if isinstance(q, str) else q
        terms = (term * q**power for power, term in enumerate(self.coefficients) if term)
        return sympy.Add(*terms, sympy.Order(q ** (self.order + 1), q))

    def __iter__(self) -> Iterator[Term]:
        return map(Term, range(self.order + 1), self.coefficients, self.cut_counts)

    def latex(self) -> str:
        """The series for LaTeX's mathematics mode, in lines that fit a page."""
        return in_lines(self._pieces(f"O(q^{{{self.order + 1}}})", latex=True))

    def __str__(self) -> str:
        return " ".join(self._pieces(f"O(q**{self.order + 1})", latex=False))

    def _pieces(self, rest: str, *, latex: bool) -> list[str]:
        terms = written(self.coefficients, "failure", "q", latex=latex)
        return [*terms, f"+ {rest}"] if any(self.coefficients) else [rest]

    def _table(self) -> Table:
        return Table(Term._fields, self)


@public
def expansion(
    graph: Graph,
    terminals: Terminals = None,
    *,
    order: int,
    failing: str = "edges",
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Expansion:
    """The unreliability up to the power q^order, exactly, when every edge fails with the same probability q.

    With `failing="nodes"` the edges are perfect and the vertices fail. The terms depend only on the minimal
    cuts of at most `order` parts, so a network far too wide to solve still has them.

    >>> import networkx as nx
    >>> series = expansion(nx.grid_2d_graph(20, 20), [(0, 0), (19, 19)], order=5)
    >>> print(series)
    2*q**2 + 4*q**3 + 3*q**4 + 4*q**5 + O(q**6)
    >>> series.cut_counts[:4]
    (0, 0, 2, 1520)
    """
    keywords = dict(locals())
    if (order := checked_size(order, "order")) > _HIGHEST_ORDER:
        raise InputError(
            f"{keyword('order')} is above {_HIGHEST_ORDER:,}. {call('polynomial')} gives every term."
        )
    with Budget.from_keywords(keywords, f"Try a lower {keyword('order')}.") as budget:
        problem = pose(graph, terminals, keywords, budget).problem
        parts = failing_parts(problem, failing)
        if failing == "nodes":
            problem = replace(problem, failing=frozenset(range(problem.vertex_count)))
        terms = _terms(problem, parts, min(order, len(parts)), budget)
        counts, beyond = failing_states(terms, len(parts), budget), [0] * (order + 1 - len(terms))
        return Expansion((*terms, *beyond), (*counts, *beyond), failing)


def _terms(problem: Problem, parts: range, order: int, budget: Budget) -> Series:
    """The series from the small cuts, or from a diagram if that comes sooner, or else from the polynomial."""

    def from_polynomial() -> Series:
        m = len(parts)
        working = count_states(problem, [parts], budget)
        failed = [math.comb(m, i) - working[m - i] for i in range(order + 1)]
        return failing_states(failed, m, budget, inverse=True)

    def from_diagram(plan: SweepPlan, budget: Budget) -> Series:
        """With its arcs exchanged, a diagram counts the failed parts of the working states."""
        diagram = build_along(plan, budget)
        layers = tuple(Layer(part, up, down) for part, down, up in diagram.layers)
        rises = dict.fromkeys(diagram.parts, (1,))
        found = distribution(Diagram(layers, diagram.root), EXACT, {}, rises, budget, order)
        failed = [math.comb(len(layers), i) - int(found.get(True, {}).get((i,), 0)) for i in range(order + 1)]
        return failing_states(failed, len(layers), budget, inverse=True)

    def from_cuts() -> Steps[Series]:
        """It ends without a series if the order lies too far beyond the smallest cut."""
        cuts: list[Cut] = []
        for step in all_cuts(normal.problem, can_fail, order, budget):
            if isinstance(step, tuple):
                cuts.append(step)
            else:
                yield step
        if order - min(map(len, cuts), default=order) <= _MOST_SPARE_ORDERS:
            yield from leading_terms(cuts, order, budget)

    normal = normal_form(problem)
    if not normal.problem.criterion.joins_all:
        return from_polynomial()
    can_fail = [part for part in normal.problem.parts() if normal.original_part(part) in parts]
    perfect = frozenset(normal.problem.parts()).difference(can_fail)
    diagram = by_diagram(normal.problem, perfect, from_diagram, budget)
    return next(race(from_cuts(), diagram), None) or from_polynomial()
