"""`supply`: the reliability of every site by itself, from any of the sources."""

import math
from collections.abc import Mapping
from typing import Any, Unpack

from symrel.analysis.sites.answers import Answer, Sites, answers
from symrel.analysis.sites.question import pose_sites
from symrel.analysis.sites.table import Supply, weighted_mean
from symrel.approximate.arguments import checked_rtol
from symrel.errors import InputError
from symrel.graphs.searches import adjacency, distances
from symrel.model.keywords import BudgetKeywords, SolveKeywords, Terminals
from symrel.model.pose import refuse_unknown
from symrel.model.problem import Problem
from symrel.model.values import checked, length_of
from symrel.rings.arithmetic import Form
from symrel.runtime.budget import Budget
from symrel.runtime.partial import keeping_rows

_ADVICE = "Try rtol=1e-3, which allows certain bounds for the hard sites, or fewer terminals."


def supply(
    graph: Any,
    terminals: Terminals = None,
    *,
    weight: str | Mapping[Any, Any] | None = None,
    stretch: Any = None,
    rtol: float | None = None,
    **keywords: Unpack[SolveKeywords],
) -> Supply:
    """For each terminal by itself, the probability that it works and is reached from a source that works.

    It takes the arguments of `reliability`, and needs `source`: one vertex or a list. The terminals are
    the *sites*; None is every vertex that is no source. In an undirected network without a bound, all sites
    together cost little more than one.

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
        weight: What each site counts for in the expected loss, such as its load: a mapping, or the name of
            an attribute. By default all count alike.
        stretch: Gives each site a bound of this many times its own distance from the nearest source. If
            `diameter` is given too, both hold.
        rtol: Allows a site's value to be the middle of certain bounds on its unreliability, once
            high - low ≤ rtol × low. Without it every value is exact.

    Raises:
        InputError: The question cannot be answered as it was put.
        LimitError: The time or the memory ran out. Its `partial` is a `Supply` of the finished sites.
    """
    refuse_unknown(keywords, SolveKeywords.__annotations__, "supply")
    ring, method = keywords.get("ring"), keywords.get("method", "auto")
    limits = {name: keywords.get(name) for name in BudgetKeywords.__annotations__ if name != "executor"}
    with Budget.from_keywords(keywords, _advice(keywords, rtol)) as budget:
        question, weights = pose_sites(graph, terminals, {**keywords, "weight": weight}, budget)
        posed = question.instance(ring, budget)
        if rtol is not None:
            rtol = checked_rtol(rtol)
            if posed.ring.form not in (Form.DOUBLE, Form.FRACTION):
                raise InputError("rtol needs floats or fractions. Leave out rtol, or give ring='float'.")
        sites = Sites(question, _diameters(question.problem, stretch, budget), ring, method, rtol)
        found: dict[int, Answer] = {}
        with keeping_rows(budget, lambda: Supply.of(sites, found, weights, None, limits)):
            found.update(answers(sites, posed, budget))
            loss = weighted_mean(
                {site: answer.fails for site, answer in found.items()}, weights, posed.ring, budget
            )
        return Supply.of(sites, found, weights, loss, limits)


def _advice(keywords: Mapping[str, Any], rtol: float | None) -> str:
    if keywords.get("survivors"):
        return "Try fewer terminals."
    return _ADVICE if rtol is None else "Try a higher rtol, or fewer terminals."


def _diameters(problem: Problem, stretch: Any, budget: Budget) -> dict[int, int | None]:
    """The bound of each site, in the problem's unit of length."""
    if stretch is None or (isinstance(stretch, float) and stretch == math.inf):
        return dict.fromkeys(problem.terminals, problem.diameter)
    factor = checked(stretch, "stretch", length_of)
    if factor < 1:
        raise InputError(f"stretch is {stretch}, which no path can meet. Give 1 or more, such as 1.3.")
    distance = distances(adjacency(problem, check=budget.check), problem.sources, check=budget.check)
    own = {t: 0 if distance[t] == math.inf else int(factor * distance[t]) for t in problem.terminals}
    return {
        t: bound if problem.diameter is None else min(bound, problem.diameter) for t, bound in own.items()
    }
