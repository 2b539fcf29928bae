"""`supply`: the reliability of every site by itself, from any of the sources."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace

from gmpy2 import mpq

from symrel.analysis.repairs import check_for_underflow, mean_time, repair_times
from symrel.analysis.sites.losses import weighted_mean
from symrel.analysis.sites.question import Bounds, checked_target, pose_sites, without_own_bounds
from symrel.analysis.sites.service import columns_of
from symrel.analysis.sites.study import Answer, SiteSolver, Study, advice_for, solve_row
from symrel.analysis.sites.table import Supply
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
from symrel.planning.sites import Demand
from symrel.rings.ring import Element, T
from symrel.runtime.budget import Budget
from symrel.runtime.interruption import interruptible
from symrel.runtime.partial import keeping_rows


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
        question, weights = pose_sites(graph, terminals, without_own_bounds(keywords), budget)
        goal = checked_target(target, question)
        has_outages = mttr is not None or node_mttr is not None
        solver = SiteSolver[Element](
            Study.of(question, keywords), repair_times(question, keywords, budget) if has_outages else {}
        )
        budget.advice = advice_for(solver.study, "sites")
        chosen = solver.instance(budget).ring
        row = _demands(question, diameter, Bounds(question, stretch, budget))
        found: dict[Demand, Answer] = {}
        with keeping_rows(budget, lambda: _finished(solver.study, found, weights, goal)):
            solve_row(found, row, solver.shared_answers, solver.answer, budget, "sites")
            result = _finished(solver.study, found, weights, goal)
            loss = weighted_mean(result.unreliability.values(), weights.values(), chosen, budget)
        result = replace(result, expected_loss=loss)
        budget.advice = "Outages need exact values. Try fewer terminals."
        with keeping_rows(budget, lambda: result):
            return _with_outages(result, solver, weights, budget) if has_outages else result


def _demands(question: Question, diameter: object, bounds: Bounds) -> list[Demand]:
    problem, labels = question.problem, question.labels
    own = vertex_values(labels, diameter, "diameter", lambda value: value) if is_mapping(diameter) else {}
    return bounds.row(
        None,
        {
            t: bounds.own(own[t], labels.vertices[t]) if t in own else problem.diameter
            for t in problem.terminals
        },
    )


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
    solve_row(found, result._demands, solver.shared_frequencies, solver.frequency, budget, "outages")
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
