"""`supply`: the reliability of every site by itself, from any of the sources."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

from gmpy2 import mpq

from symrel.analysis.measures import largest_first
from symrel.analysis.outages import check_for_underflow, mean_time, repair_times
from symrel.analysis.sites.question import DemandBounds, checked_target, pose_sites, without_own_bounds
from symrel.analysis.sites.service import Service, columns_of, weighted_mean
from symrel.analysis.sites.study import Answer, SiteSolver, Study, advice_for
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
from symrel.model.pose import Question
from symrel.model.values import is_mapping, vertex_values
from symrel.planning.sites import Demand, Row
from symrel.rings.ring import Element, T
from symrel.runtime.budget import Budget
from symrel.runtime.collection import without_collection
from symrel.runtime.interruption import interruptible
from symrel.runtime.jobs import run_jobs
from symrel.runtime.partial import keeping_rows
from symrel.table import Table

V = TypeVar("V")


class SiteRow(NamedTuple):
    """One line of the table."""

    site: Hashable
    reliability: Any
    unreliability: Any
    weight: Any


@dataclass(frozen=True, repr=False, eq=False)
class Supply(Service[Hashable, Any]):
    """The `reliability` and the `unreliability` of each site by itself, as dicts by the site's name.

    `bounds[site]` is a `(low, high)` of its unreliability: certain bounds if `rtol` was given, and else the
    value twice. `expected_loss` is the mean of the unreliabilities by `weights`, or None in the finished rows
    of a call that met a limit. Iteration gives a `SiteRow` for each site.

    With a target, `verdicts[site]` is "pass", "fail" or "undecided". With repair times, `frequency[site]`
    counts its outages in a unit of time, `down_time[site]` is their mean length, and `mean_frequency` is the
    mean of the frequencies by `weights`. Otherwise these are None.
    """

    reliability: dict[Hashable, Any]
    unreliability: dict[Hashable, Any]
    bounds: dict[Hashable, tuple[Any, Any]]
    weights: dict[Hashable, Any]
    expected_loss: Any
    _study: Study = field(compare=False)
    _demands: Sequence[Demand] = field(compare=False)
    verdicts: dict[Hashable, str] | None = None
    frequency: dict[Hashable, Any] | None = None
    down_time: dict[Hashable, Any] | None = None
    mean_frequency: Any = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Version 0.1 kept the bounds of the sites in the study, and the limits beside it."""
        if former := state.pop("_sites", None):
            number = former.question.labels.number
            demands = [
                Demand(None, number[name], former.diameters[number[name]]) for name in state["weights"]
            ]
            study = Study(former.question, former.ring, former.method, former.rtol, state.pop("_limits"))
            state |= {"_study": study, "_demands": demands}
        vars(self).update(state)

    def ranked(self) -> list[SiteRow]:
        """The rows, the worst site first. Values without an order leave the sites in theirs."""
        return largest_first(list(self), lambda row: row.unreliability)

    def __iter__(self) -> Iterator[SiteRow]:
        for site, works in self.reliability.items():
            yield SiteRow(site, works, self.unreliability[site], self.weights[site])

    def __len__(self) -> int:
        return len(self.reliability)

    def _table(self) -> Table:
        outages = {"frequency": self.frequency, "down_time": self.down_time}
        return self._rows({"site": self.reliability}, outages, mean_frequency=self.mean_frequency)

    def _preview(self) -> Table:
        table, place = self._table(), {row.site: i for i, row in enumerate(self.ranked())}
        table.rows.sort(key=lambda row: place[row["site"]])
        return table


@public
def supply(
    graph: Graph,
    terminals: Terminals = None,
    *,
    weight: str | Mapping[Hashable, object] | None = None,
    stretch: Number | None = None,
    rtol: float | None = None,
    target: Number | str | None = None,
    mttr: Values = None,
    node_mttr: Values = None,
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
) -> Supply:
    """For each terminal by itself, the probability that it works and is reached from a source that works.

    It takes the arguments of `reliability`. The terminals are the *sites*; None is every vertex that is no
    source. In an undirected network without a bound, all sites together cost little more than one.

    >>> import networkx as nx
    >>> result = supply(nx.path_graph("abcde"), source=["a", "e"], q=0.1, weight={"b": 1, "c": 2, "d": 1})
    >>> result
    site  reliability  unreliability  weight
    c     0.9639       0.0361         2
    b     0.9729       0.0271         1
    d     0.9729       0.0271         1
    expected loss 0.0316
    >>> round(result.importance().edges["a", "b"].birnbaum, 6)
    0.1735

    Args:
        graph: A networkx graph, or whatever `read_network` takes, such as a net of pandapower.
        source: One vertex or a list. By default, those whose attribute `source` is True, as in a network from
            a utility's file. Its attribute `load` is then the default weight.
        weight: What each site counts for in the expected loss, such as its load: a mapping, or the name of
            an attribute. By default all count alike.
        diameter: One bound for all sites, or a mapping from some sites to bounds of their own.
        stretch: Gives each site a bound of this many times its own distance from the nearest source. If
            `diameter` is given too, both hold.
        rtol: Allows a site's value to be the middle of certain bounds on its unreliability, once
            high - low ≤ rtol × low. Without it every value is exact.
        target: The reliability that each site should reach, such as "99.99%".
        mttr, node_mttr: The mean times to repair, as for `outages`. They add each site's outages, which are
            always exact. With customers as weights, their `mean_frequency` is the SAIFI.

    Raises:
        InputError: The question cannot be answered as it was put.
        LimitError: The time or the memory ran out. Its `partial` is a `Supply` of the finished sites.
    """
    risks = list(risks) if isinstance(risks, Iterator) else risks
    keywords = dict(locals())
    with Budget.from_keywords(keywords) as budget:
        with without_collection():
            question, weights = pose_sites(graph, terminals, without_own_bounds(keywords), budget)
            goal, has_outages = checked_target(target, question), mttr is not None or node_mttr is not None
            study = Study.of(question, keywords)
            solver = SiteSolver[Element](
                study, repair_times(question, keywords, budget) if has_outages else {}
            )
            budget.advice, chosen = advice_for(study, "sites"), solver.instance(budget).ring
            row = _demands(question, diameter, DemandBounds(question, stretch, budget))
        found: dict[Demand, Answer] = {}
        with keeping_rows(budget, lambda: _finished(study, found, weights, goal)):
            _solve(found, row, solver.shared_answers, solver.answer, budget, "sites")
            result = _finished(study, found, weights, goal)
            loss = weighted_mean(result.unreliability.values(), weights.values(), chosen, budget)
        result = replace(result, expected_loss=loss)
        budget.advice = "Outages need exact values. Try fewer terminals."
        with keeping_rows(budget, lambda: result):
            return _with_outages(result, solver, weights, budget) if has_outages else result


def _demands(question: Question, diameter: object, bounds: DemandBounds) -> list[Demand]:
    problem, labels = question.problem, question.labels
    own = vertex_values(labels, diameter, "diameter", lambda value: value) if is_mapping(diameter) else {}
    given = {t: bounds.own(own[t], labels.vertices[t]) for t in problem.terminals if t in own}
    return bounds.row(None, dict.fromkeys(problem.terminals, problem.diameter) | given)


def _solve(
    found: dict[Demand, V],
    row: Row,
    together: Callable[[Row, Budget], Iterable[tuple[Demand, V]]],
    alone: Callable[[Demand, Budget], V],
    budget: Budget,
    task: str,
) -> None:
    """Enter each demand's value as soon as it is known: the shared ones from here, the others from jobs."""
    with without_collection():
        found.update(together(row, budget))
    jobs = [demand for demand in row if demand not in found]
    found.update(zip(jobs, run_jobs(alone, jobs, budget, task, len(jobs)), strict=True))


@without_collection()
def _finished(
    study: Study, found: Mapping[Demand, Answer], weights: Mapping[int, mpq], target: mpq | None
) -> Supply:
    """The sites that have an answer, in the order of the terminals, and without their expected loss."""
    names, by_site = study.question.labels.vertices, {demand.site: demand for demand in found}
    demands = {names[site]: by_site[site] for site in weights if site in by_site}
    columns = columns_of(demands, found, (weights[demand.site] for demand in demands.values()), target)
    return Supply(**columns, expected_loss=None, _study=study, _demands=list(demands.values()))


def _with_outages(
    result: Supply, solver: SiteSolver[T], weights: Mapping[int, mpq], budget: Budget
) -> Supply:
    found: dict[Demand, object] = {}
    _solve(found, result._demands, solver.shared_frequencies, solver.frequency, budget, "outages")
    ring = solver.repairable(budget)[0].ring
    frequency = {site: found[demand] for site, demand in zip(result.weights, result._demands, strict=True)}
    for site, works, fails, _ in result:
        check_for_underflow(frequency[site], works, fails)
    with interruptible(budget):
        down_time = {
            site: mean_time(fails, frequency[site], ring) for site, fails in result.unreliability.items()
        }
    mean = weighted_mean(frequency.values(), weights.values(), ring, budget)
    return replace(result, frequency=frequency, down_time=down_time, mean_frequency=mean)
