"""`pairwise`: the reliability between every two terminals, or of each demand between a pair."""

from __future__ import annotations

import itertools
import os
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property, partial
from operator import itemgetter
from typing import Any, TypeVar

from gmpy2 import mpq

from symrel import formats
from symrel.analysis.sites.question import DemandBounds, checked_target, without_own_bounds
from symrel.analysis.sites.service import Service, columns_of, weighted_mean
from symrel.analysis.sites.study import Answer, SiteSolver, Study, advice_for
from symrel.errors import InputError
from symrel.model.criteria import Criterion
from symrel.model.keywords import (
    Graph,
    Number,
    RingChoice,
    Risks,
    Sources,
    Terminals,
    Values,
    Workers,
    public,
)
from symrel.model.labels import Labels
from symrel.model.pose import Question, pose
from symrel.model.values import checked, is_mapping, length_of
from symrel.planning.sites import Demand, Row
from symrel.rings.ring import Element, T
from symrel.runtime.budget import Budget
from symrel.runtime.jobs import run_jobs
from symrel.runtime.partial import keeping_rows
from symrel.runtime.watched import watched
from symrel.table import Table
from symrel.wording import call, keyword

V = TypeVar("V")
Pair = tuple[int, int]


class ByPair(dict[tuple[Hashable, Hashable], V]):
    """A value for each pair. In an undirected graph, `pairs[t, s]` finds the value of (s, t)."""

    def __init__(self, values: Mapping[tuple[Hashable, Hashable], V], directed: bool = True) -> None:
        super().__init__(values)
        self.directed = directed

    def __missing__(self, pair: tuple[Hashable, Hashable]) -> V:
        if not self.directed and isinstance(pair, tuple) and pair[::-1] in self:
            return self[pair[::-1]]
        raise KeyError(pair)


class Pairs(ByPair[Any], Service[tuple[Hashable, Hashable], Any]):
    """The reliability of each pair, as a dict from (s, t).

    `unreliability`, `bounds`, `weights` and, with a target, `verdicts` are like dicts. They mean what they do
    in a `Supply`, and so do `expected_loss`, `loss_bounds` and `importance()`.
    """

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Version 0.1 kept only the unreliabilities, which were a `Pairs` themselves."""
        if "_study" not in state and (fails := state.get("unreliability")) is not None:
            bounds = {pair: (value, value) for pair, value in fails.items()}
            state |= {"bounds": bounds, "weights": dict.fromkeys(fails, 1), "expected_loss": None}
        vars(self).update(state)

    @property
    def reliability(self) -> Pairs:  # type: ignore[override]
        return self

    @cached_property
    def expected_loss(self) -> Any:
        """The mean of the unreliabilities by `weights`. It is worked out when first read."""
        with Budget.from_keywords(self._study.limits) as budget:
            ring = SiteSolver[Element](self._study).instance(budget).ring
            return weighted_mean(self.unreliability.values(), self._exact_weights(), ring, budget)

    def _table(self) -> Table:
        return self._rows({"from": (s for s, _ in self), "to": (t for _, t in self)}, {})


@public
def pairwise(
    graph: Graph,
    terminals: Terminals = None,
    *,
    demands: object = None,
    stretch: Number | None = None,
    rtol: float | None = None,
    target: Number | str | None = None,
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
    method: str = "auto",
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Pairs:
    """The two-terminal reliability of every two terminals, or of each demand, as a dict from (s, t).

    A directed graph has both orders of each pair, and with `source` only the pairs from it count. In an
    undirected network without a bound, all pairs from one terminal share one pass. The passes, and the other
    pairs, are separate jobs for an `executor`.

    >>> import networkx as nx
    >>> pairwise(nx.path_graph("abc"), p=0.9)
    {('a', 'b'): 0.9, ('a', 'c'): 0.81, ('b', 'c'): 0.9}
    >>> pairwise(nx.path_graph("abc"), p=0.5, demands={("a", "b"): 3, ("a", "c"): 1}).expected_loss
    0.5625

    Args:
        demands: The only pairs to solve, with their traffic, which weighs them in the expected loss: a
            mapping from pairs, a list of (s, t, traffic), or a table that `formats.read_demands` takes.
        diameter: One bound for all pairs, or a mapping from some pairs to bounds of their own.
        stretch, rtol, target: They act on each pair as they act on each site in `supply`.

    Raises:
        InputError: The question cannot be answered as it was put.
        LimitError: The time or the memory ran out. Its `partial` holds the finished pairs.
    """
    keywords = dict(locals())
    with Budget.from_keywords(keywords) as budget:
        if demands is not None and (terminals is not None or source is not None):
            raise InputError(f"{keyword('demands')} names the pairs. Leave out the terminals and the source.")
        question = pose(graph, terminals, without_own_bounds(keywords), budget)
        if question.problem.sources:
            raise InputError(
                f"{call('pairwise')} takes one source, and that only where every terminal must work. "
                f"Use {call('supply')} for each terminal."
            )
        if source is None:
            question = replace(question, problem=replace(question.problem, source=None))
        goal, solver = checked_target(target, question), SiteSolver[Element](Study.of(question, keywords))
        budget.advice = advice_for(solver.study, "pairs")
        solver.instance(budget)  # a wrong value is an error even where there is no pair
        traffic = None if demands is None else _traffic(graph, question.labels, demands, budget)
        rows = _rows(question, traffic, diameter, DemandBounds(question, stretch, budget))
        found: dict[Demand, Answer] = {}
        with keeping_rows(budget, lambda: _finished(solver.study, found, traffic, goal, is_complete=False)):
            _solve(found, solver, rows, len(traffic) if traffic else question.problem.pair_count, budget)
        return _finished(solver.study, found, traffic, goal, is_complete=True)


def _traffic(graph: Graph, labels: Labels, demands: Any, budget: Budget) -> dict[Pair, mpq]:
    """The traffic of each demand. That of a pair which is listed twice adds up."""
    if isinstance(demands, str | os.PathLike) or hasattr(demands, "read") or hasattr(demands, "columns"):
        demands = formats.read_demands(graph, demands)
    if not isinstance(demands, Iterable):
        raise InputError(f"demands is {demands!r}. Give a mapping from pairs to their traffic, or a table.")
    traffic: dict[Pair, mpq] = defaultdict(mpq)
    listed = demands.items() if is_mapping(demands) else map(_with_traffic, demands)
    for name, amount in watched(listed, budget.check):
        traffic[_pair(labels, name, "demands")] += checked(amount, f"The traffic of {name!r}", length_of)
    if traffic and not any(traffic.values()):
        raise InputError("The traffic is 0 for every demand. Give at least one a traffic above 0.")
    return traffic


def _with_traffic(row: object) -> tuple[object, object]:
    """A row (s, t, traffic) of a list of demands. A pair alone has the traffic 1."""
    return (row[:2], row[2]) if isinstance(row, tuple | list) and len(row) == 3 else (row, 1)


def _pair(labels: Labels, name: object, role: str) -> Pair:
    if not isinstance(name, tuple | list) or len(name) != 2:
        raise InputError(f"{role}: {name!r} is not a pair of vertices, such as ('Oslo', 'Bergen').")
    return labels.vertex(name[0], role), labels.vertex(name[1], role)


def _rows(
    question: Question, traffic: Mapping[Pair, mpq] | None, diameter: Any, bounds: DemandBounds
) -> Iterator[Row]:
    """The demands by origin. Those of all pairs are made only as they are needed."""
    problem, own = question.problem, dict[Pair, int | None]()
    for name, bound in diameter.items() if is_mapping(diameter) else ():
        own[_pair(question.labels, name, "diameter")] = bounds.own(bound, name)

    def bound_of(s: int, t: int) -> int | None:
        return own.get((s, t), problem.diameter if problem.directed else own.get((t, s), problem.diameter))

    by_origin = itertools.groupby(problem.pairs() if traffic is None else sorted(traffic), itemgetter(0))
    return (bounds.row(s, {t: bound_of(s, t) for _, t in pairs}) for s, pairs in by_origin)


def _solve(
    found: dict[Demand, Answer], solver: SiteSolver[T], rows: Iterable[Row], total: int, budget: Budget
) -> None:
    """Enter each answer as it comes. A row's shared passes are one job, and so is each other demand."""

    def left() -> Iterator[Demand]:
        jobs, again = itertools.tee(rows)
        answers = run_jobs(partial(_shared, solver), jobs, budget, "terminals")
        for row, shared in zip(again, answers, strict=True):
            found.update((demand, shared[demand.site]) for demand in row if demand.site in shared)
            yield from (demand for demand in row if demand.site not in shared)

    jobs, again = itertools.tee(left())
    for demand, answer in zip(again, run_jobs(solver.answer, jobs, budget, "pairs", total), strict=True):
        found[demand] = answer


def _shared(solver: SiteSolver[T], row: Row, budget: Budget) -> dict[int, Answer]:
    return {demand.site: answer for demand, answer in solver.shared_answers(row, budget)}


def _finished(
    study: Study,
    found: Mapping[Demand, Answer],
    traffic: Mapping[Pair, mpq] | None,
    target: mpq | None,
    is_complete: bool,
) -> Pairs:
    """The pairs that have an answer, in the order of the demands or of the terminals."""
    problem, names = study.question.problem, study.question.labels.vertices
    by_pair = {(demand.origin, demand.site): demand for demand in found}
    wanted = filter(by_pair.__contains__, problem.pairs() if traffic is None else traffic)
    pairs = list(itertools.islice(wanted, len(by_pair)))
    demands = {(names[s], names[t]): by_pair[s, t] for s, t in pairs}
    weights = [mpq(1)] * len(pairs) if traffic is None else map(traffic.__getitem__, pairs)
    columns = columns_of(demands, found, weights, target)
    result = Pairs(columns.pop("reliability"), problem.directed)
    vars(result).update({name: ByPair(column, problem.directed) for name, column in columns.items()})
    result._study, result._demands = study, list(demands.values())
    if not is_complete:
        result.expected_loss = None
    return result
