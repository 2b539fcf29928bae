"""`minimal_cuts` and `minimal_paths`: the scenarios in which a network fails or works."""

from __future__ import annotations

import itertools
import math
import numbers
import sys
from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import gmpy2
from gmpy2 import mpq

from symrel.analysis.counting import failing_parts
from symrel.cuts.demands import refuse_unless_monotone
from symrel.cuts.structure import Structure
from symrel.errors import InputError, LimitError
from symrel.model.criteria import Criterion
from symrel.model.keywords import (
    Graph,
    Keywords,
    Number,
    RingChoice,
    Risks,
    Sources,
    Terminals,
    Values,
    Workers,
    public,
)
from symrel.model.labels import EdgeName
from symrel.model.normal_form import normal_form
from symrel.model.pose import Question, pose
from symrel.rings.numeric import FLOAT
from symrel.runtime.budget import Budget
from symrel.table import Column, Record, Table, Tabular
from symrel.wording import keyword

_ROWS_SHOWN = 10
_SECONDS_TO_SHOW = 2.0
_COST_OF_IMPOSSIBLE = 1e9  # above that of any set whose probability is not 0
_LIMITS = "timeout", "max_memory", "threads", "executor", "progress"


@dataclass(frozen=True)
class PartSet:
    """A minimal cut or path. `probability` is that all of it fails, or works; None if none were given."""

    edges: tuple[EdgeName, ...]
    nodes: tuple[Hashable, ...]
    risks: tuple[Hashable, ...]
    probability: Any

    def __len__(self) -> int:
        return len(self.edges) + len(self.nodes) + len(self.risks)


class MinimalSets(Tabular):
    """The minimal cuts or paths of a network. Nothing is computed until it is counted or iterated.

    Iteration gives `PartSet`s, and `to_frame` lists them all. The limits of the call apply anew to `counts`
    and to each iteration, from the moment that it starts.
    """

    def __init__(self, question: Question, of_cuts: bool, keywords: Keywords, budget: Budget) -> None:
        self._question, self._limits = question, {name: keywords[name] for name in _LIMITS}
        self._normal = normal = normal_form(question.problem)
        refuse_unless_monotone(normal.problem, "minimal_cuts" if of_cuts else "minimal_paths")
        self._factors: dict[int, Any] | None = None
        if question.probabilities is None:
            cost = dict.fromkeys(failing_parts(question.problem, keywords["failing"]), 1.0)
        else:
            cost = self._weigh(of_cuts, keywords["ring"], budget)
        parts = ((part, normal.original_part(part)) for part in normal.problem.parts())
        costs = {part: cost[original] for part, original in parts if original in cost}
        size = sys.maxsize if keywords["max_size"] is None else checked_size(keywords["max_size"], "max_size")
        self._structure = Structure(normal.problem, costs, of_cuts, min(size, sys.maxsize))

    @cached_property
    def counts(self) -> dict[int, int]:
        """The number of sets of each size that has any, the smallest first."""
        advice = f"Try a {keyword('max_size')}, or iterate: the first sets need no count."
        with Budget.from_keywords(self._limits, advice) as budget:
            return self._structure.counts(budget)

    def __iter__(self) -> Iterator[PartSet]:
        return self._listed(self._limits)

    def _weigh(self, of_cuts: bool, ring: RingChoice, budget: Budget) -> dict[int, float]:
        """Keep each part's probability, and return the costs: -log of it, or 1 if any is no real number."""
        instance = self._question.instance(ring, budget)
        self._ring = instance.ring
        are_numbers = all(given.exact is not None for given in self._question.probabilities or ())
        exact = self._question.instance("exact", budget) if are_numbers else instance
        # A float is rounded once, from the exact product, so that equal probabilities are equal floats.
        self._rounds = are_numbers and instance.ring is FLOAT
        parts = [part for part in exact.problem.parts() if not exact.ring.is_zero(exact.chance(part).fails)]
        half = "fails" if of_cuts else "works"
        self._factors = {
            part: getattr((exact if self._rounds else instance).chance(part), half) for part in parts
        }
        cost = cache(_cost)
        return {part: cost(getattr(exact.chance(part), half)) if are_numbers else 1.0 for part in parts}

    def _listed(self, limits: Keywords) -> Iterator[PartSet]:
        with Budget.from_keywords(limits, f"Try a {keyword('max_size')}, or take fewer sets.") as budget:
            for parts in self._structure.cheapest(budget):
                budget.check()
                yield self._named(sorted(map(self._normal.original_part, parts)))

    def _named(self, parts: Collection[int]) -> PartSet:
        problem, labels = self._question.problem, self._question.labels
        first_vertex, first_risk = problem.vertex_part(0), problem.risk_part(0)
        probability = None
        if self._factors is not None:
            one = 1 if self._rounds else self._ring.one
            product = math.prod(map(self._factors.__getitem__, parts), start=one)
            probability = float(product) if self._rounds else self._ring.result(product)
        return PartSet(
            tuple(labels.edges[part] for part in parts if part < first_vertex),
            tuple(labels.vertices[v - first_vertex] for v in parts if first_vertex <= v < first_risk),
            tuple(self._question.risk_names[part - first_risk] for part in parts if part >= first_risk),
            probability,
        )

    def _table(self) -> Table:
        return self._as_table(self)

    def _preview(self) -> Table:
        """The first sets, and a row that says if more follow."""
        limits = self._limits | {"timeout": _SECONDS_TO_SHOW, "executor": None, "progress": False}
        first: list[PartSet] = []
        try:
            first.extend(itertools.islice(self._listed(limits), _ROWS_SHOWN + 1))
            more = "" if len(first) > _ROWS_SHOWN else None
        except LimitError:
            more = "the next set takes longer to find"
        table = self._as_table(first[:_ROWS_SHOWN])
        table.rows += [] if more is None else [{"size": "...", "note": more}]
        return table

    def _as_table(self, sets: Iterable[PartSet]) -> Table:
        known = ["size"] if self._factors is None else ["size", "probability"]
        rows = ({"size": len(one), **vars(one)} for one in sets)
        return Table([*known, "edges", "nodes", "risks"], rows, shown=[*known, Column("parts", show=_parts)])

    def _content(self) -> list[object]:
        """Equal questions have equal sets, which may be far too many to compare."""
        labels = self._question.labels
        return [self._structure, self._factors, labels.vertices, labels.edges, self._question.risk_names]


def _parts(row: Record) -> str:
    if "note" in row:
        return str(row["note"])
    nodes, risks = (f"node {v}" for v in row["nodes"]), (f"risk {name}" for name in row["risks"])
    return ", ".join([*map(str, row["edges"]), *nodes, *risks])


def _cost(probability: mpq) -> float:
    """-log of a probability, with all its digits also near 1."""
    if not probability:
        return _COST_OF_IMPOSSIBLE
    return -float(gmpy2.log(probability) if 2 * probability < 1 else gmpy2.log1p(probability - 1))


@public
def minimal_cuts(
    graph: Graph,
    terminals: Terminals = None,
    *,
    max_size: int | None = None,
    failing: str = "edges",
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    p: Values = None,
    q: Values = None,
    node_p: Values = None,
    node_q: Values = None,
    risks: Risks = None,
    ring: RingChoice = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> MinimalSets:
    """The minimal sets of edges, vertices and risks whose failure fails the network.

    It takes the arguments of `reliability`. Iteration is lazy: the likeliest cut first if probabilities are
    given, and else the smallest. The first cuts come quickly however wide the network is.

    >>> import networkx as nx
    >>> minimal_cuts(nx.grid_2d_graph(4, 4)).counts
    {2: 4, 3: 16, 4: 30, 5: 64, 6: 120, 7: 112, 8: 137, 9: 96, 10: 48}
    >>> next(iter(minimal_cuts(nx.cycle_graph(4), [0, 2], q=0.01, node_q={1: 0.1, 3: 0.2})))
    PartSet(edges=(), nodes=(1, 3), risks=(), probability=0.02)

    Args:
        max_size: The most parts in a set.
        failing: Whether the "edges" or the "nodes" fail, if no probability is given. Otherwise the parts are
            those whose probability of failing is above 0.

    Rauzy (1993), "New algorithms for fault trees analysis".
    """
    return _minimal_sets(graph, terminals, dict(locals()), of_cuts=True)


@public
def minimal_paths(
    graph: Graph,
    terminals: Terminals = None,
    *,
    max_size: int | None = None,
    failing: str = "edges",
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    p: Values = None,
    q: Values = None,
    node_p: Values = None,
    node_q: Values = None,
    risks: Risks = None,
    ring: RingChoice = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> MinimalSets:
    """The minimal sets of edges, vertices and risks whose working makes the network work.

    It takes the arguments of `minimal_cuts`. With two terminals the sets are paths, and with all terminals
    and no diameter they are the spanning trees.

    >>> import networkx as nx
    >>> minimal_paths(nx.petersen_graph()).counts
    {9: 2000}
    >>> minimal_paths(nx.cycle_graph(5), [0, 2], p=0.9)
    size  probability  parts
    2     0.81         (0, 1), (1, 2)
    3     0.729        (0, 4), (2, 3), (3, 4)
    """
    return _minimal_sets(graph, terminals, dict(locals()), of_cuts=False)


def _minimal_sets(graph: Graph, terminals: Terminals, keywords: Keywords, *, of_cuts: bool) -> MinimalSets:
    failing = keywords["failing"]
    with Budget.from_keywords(keywords) as budget:
        question = pose(graph, terminals, keywords, budget)
        failing_parts(question.problem, failing)  # which checks the keyword
        if failing == "nodes":
            if question.probabilities is not None:
                raise InputError(
                    f"{keyword('failing', repr('nodes'))} is given beside probabilities. "
                    "Leave it out: they say what fails."
                )
            vertices = frozenset(range(question.problem.vertex_count))
            question = replace(question, problem=replace(question.problem, failing=vertices))
        return MinimalSets(question, of_cuts, keywords, budget)


def checked_size(size: object, name: str) -> int:
    """A number of parts, as a keyword gave it."""
    if isinstance(size, bool) or not isinstance(size, numbers.Integral) or size < 0:
        raise InputError(f"{keyword(name)} is {size!r}. Give a whole number, 0 or more.")
    return int(size)
