"""`design` and `design_front`: the best choice of what to build."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Context, Decimal
from functools import partial

from gmpy2 import mpq

from symrel.analysis.designs.options import (
    CLOSE,
    TIE,
    Goal,
    Options,
    Selection,
    ToTarget,
    WithinBudget,
    pose_options,
)
from symrel.analysis.designs.search import BranchAndBound
from symrel.analysis.designs.subsets import AllSubsets
from symrel.approximate.arguments import checked_rtol
from symrel.approximate.tightening import tighten
from symrel.errors import InputError, warn, warn_of_underflow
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
from symrel.model.labels import EdgeName
from symrel.model.values import at_most_one, checked, length_of
from symrel.planning.rivals import attempt
from symrel.rings.numeric import FLOAT
from symrel.rings.ring import Chance
from symrel.runtime.budget import Budget
from symrel.runtime.partial import keeping_rows
from symrel.table import Column, Record, Table, Tabular
from symrel.wording import keyword

_SECONDS_FOR_ALL_BUILT = 2.0  # to say what a target that cannot be met falls short by


@dataclass(frozen=True, repr=False, eq=False)
class Design(Tabular):
    """The `edges` and `sources` to build, and the `graph` without the other candidates.

    `costs` has the cost of each edge and then of each source. With `weight`, `unreliability` is the expected
    loss. `bound` is certain: no design within the budget has a lower unreliability, or none that meets the
    target a lower cost. `unreliability_before` is that with nothing built.
    """

    edges: tuple[EdgeName, ...]
    sources: tuple[Hashable, ...]
    costs: tuple[float | mpq, ...]
    cost: float | mpq
    reliability: float | mpq
    unreliability: float | mpq
    unreliability_before: float | mpq
    bound: float | mpq
    graph: Graph = field(compare=False)

    def _table(self) -> Table:
        kinds = ["edge"] * len(self.edges) + ["source"] * len(self.sources)
        rows = zip(kinds, (*self.edges, *self.sources), self.costs, strict=True)
        totals = {"cost": self.cost, "unreliability": self.unreliability, "bound": self.bound}
        return Table(["kind", "name", "cost"], rows, totals=totals)


class DesignFront(Tabular, list[Design]):
    """A list of the best designs by rising cost. Each fails less than the one before."""

    __eq__ = list.__eq__

    def _table(self) -> Table:
        names = "cost", "reliability", "unreliability", "bound", "edges", "sources"
        rows = [{name: getattr(one, name) for name in names} for one in self]
        return Table(names, rows, shown=["cost", "unreliability", Column("build", show=_built)])


def _built(row: Record) -> str:
    return ", ".join([*map(str, row["edges"]), *(f"source {vertex}" for vertex in row["sources"])])


@public
def design(
    graph: Graph,
    terminals: Terminals = None,
    *,
    candidates: Iterable[EdgeName] | None = None,
    cost: Values = 1,
    candidate_sources: Mapping[Hashable, Number] | None = None,
    budget: Number | None = None,
    target: Number | None = None,
    weight: Values = None,
    rtol: float | None = None,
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
) -> Design:
    """The most reliable design within a `budget`, or the cheapest that meets a `target`, proved best.

    The graph holds all that exists or could exist. It takes the arguments of `reliability`, with floats or
    fractions for probabilities.

    >>> import networkx as nx
    >>> ring, whole = nx.cycle_graph(6), nx.complete_graph(6)
    >>> best = design(whole, candidates=nx.non_edges(ring), budget=2, p=0.5)
    >>> best.reliability, len(best.edges)
    (0.27734375, 2)
    >>> design(nx.complete_graph(5), target=0.95, p=0.9).cost
    6

    Args:
        candidates: The edges that are built only if chosen; by default all. In a multigraph each is
            (u, v, key), so it may double a link. The other edges exist, and cost nothing.
        cost: Of each candidate: one value for all, a mapping, or the name of an attribute.
        candidate_sources: The vertices that could become sources, and the cost of each.
        budget: The most that the design may cost.
        target: The least reliability that it must reach.
        weight: With sources, it makes the expected loss of `supply` take the place of the unreliability.
        rtol: Accepts a design whose unreliability, or under `target` whose cost, is at most 1 + rtol times
            the best.

    Raises:
        InputError: The question cannot be answered as it was put, or building everything misses the target.
        LimitError: The time or the memory ran out. Its `partial` is the best design so far, with its bound.
            The `KeyboardInterrupt` of Ctrl-C has it too.
    """
    keywords = dict(locals())
    if (budget is None) == (target is None):
        raise InputError(
            f"Give {'only ' * (budget is not None)}one of {keyword('budget')}, the most that the design may "
            f"cost, and {keyword('target')}, the least reliability that it must reach."
        )
    tolerance = checked_rtol(rtol or 0)
    with Budget.from_keywords(keywords, _advice()) as limits:
        options = pose_options(graph, terminals, keywords, limits)
        goal: Goal
        if target is None:
            goal = WithinBudget(options, _cost_limit(budget, options), tolerance)
        else:
            least = checked(target, keyword("target"), lambda value: at_most_one(length_of(value), value))
            goal = ToTarget(options, 1 - least, tolerance)
        result = partial(_result, graph, options, goal)
        with _keeping(limits, lambda: None if goal.best is None else result(goal.best)):
            _reach(goal, _method(goal, limits), limits)
        if goal.best is None:
            raise InputError(f"{keyword('target')} cannot be met: {_shortfall(options, limits)}.")
        if target is None:
            _warn_of_ties(options, goal.best)
        return result(goal.best)


@public
def design_front(
    graph: Graph,
    terminals: Terminals = None,
    *,
    candidates: Iterable[EdgeName] | None = None,
    cost: Values = 1,
    candidate_sources: Mapping[Hashable, Number] | None = None,
    budget: Number | None = None,
    weight: Values = None,
    rtol: float | None = None,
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
) -> DesignFront:
    """The best design for every budget up to `budget`: the Pareto front of cost and unreliability.

    It takes the arguments of `design`. Without a budget it goes on until nothing more helps. The `partial` of
    a `LimitError` lists the best designs so far, each with its bound.

    >>> import networkx as nx
    >>> [(one.cost, one.reliability) for one in design_front(nx.complete_graph(3), p=0.5)]
    [(0, 0.0), (2, 0.25), (3, 0.5)]
    """
    keywords, tolerance = dict(locals()), checked_rtol(rtol or 0)
    with Budget.from_keywords(keywords, _advice()) as limits:
        options = pose_options(graph, terminals, keywords, limits)
        goals = [WithinBudget(options, _cost_limit(budget, options), tolerance)]

        def front() -> DesignFront:
            """A bound for some budget holds for every smaller one, so each design takes that of the last."""
            found = {one: options.solved(one).fails for goal in goals for one in goal.improvements}
            designs, clearly = DesignFront(), 1 if options.is_exact else 1 - TIE
            for one in sorted(found, key=lambda one: (options.cost(one), found[one])):
                if not designs or found[one] < designs[-1].unreliability * clearly:
                    goal = next(goal for goal in reversed(goals) if goal.cost_limit >= options.cost(one))
                    designs.append(_result(graph, options, goal, one))
            return designs

        with _keeping(limits, front):
            method = _method(goals[0], limits)
            while True:
                _reach(goals[-1], method, limits)
                if not (spent := options.cost(goals[-1].best or ())):
                    _warn_of_ties(options, goals[0].improvements[-1])
                    return front()
                goals.append(WithinBudget(options, spent - 1, tolerance))


def _advice() -> str:
    return f"Try a higher {keyword('rtol')}, such as 0.01, or fewer candidates."


def _cost_limit(budget: Number | None, options: Options) -> int:
    total = sum(options.costs)
    if budget is None or budget == math.inf:
        return total
    return min(total, int(checked(budget, keyword("budget"), length_of) // options.unit))


def _method(goal: Goal, limits: Budget) -> AllSubsets | BranchAndBound:
    goal.options.solve(frozenset(), limits)
    goal.offer(frozenset(), limits)
    return AllSubsets.if_quick(goal.options, limits) or BranchAndBound(goal.options, limits)


def _reach(goal: Goal, method: AllSubsets | BranchAndBound, limits: Budget) -> None:
    """Find the best selection, and leave out of it what makes no difference."""
    method.reach(goal)
    if (best := goal.best) is not None:
        options, kept = goal.options, best
        for option in sorted(best, key=lambda option: -options.costs[option]):
            rest = kept - {option}
            if not options.fails_less(best, rest, limits) and goal.accepts(rest, limits):
                kept = rest
        goal.keep(kept, limits)


@contextmanager
def _keeping(limits: Budget, found: Callable[[], object]) -> Iterator[None]:
    """A context in which neither a limit nor Ctrl-C loses what was found."""
    try:
        with keeping_rows(limits, found):
            yield
    except KeyboardInterrupt as interrupt:
        vars(interrupt)["partial"] = found()
        raise


def _warn_of_ties(options: Options, best: Selection) -> None:
    """In floats all failures tie if every R is tiny. An R that is not 0 is at least the product of all p."""
    chances = map(options.floats.chance, options.floats.problem.parts())
    product = math.prod(chance.works or 1 for chance in chances)
    if not options.is_exact and (options.solved(best).works or product) < CLOSE:
        warn(
            f"No design has a reliability above {CLOSE:g}, so floats cannot tell which is best. "
            f"Give {keyword('ring', repr('exact'))}, or a higher {keyword('budget')}."
        )


def _shortfall(options: Options, limits: Budget) -> str:
    """What building everything reaches. That network may be too wide to solve."""
    failure = attempt(partial(options.failure, options.everything), limits, _SECONDS_FOR_ALL_BUILT)
    share = "at most" if failure is None else "only"
    if failure is None:
        if options.shares:
            return "building every candidate falls short of it"
        failure = float(tighten(options.instance, limits.within(_SECONDS_FOR_ALL_BUILT), 1e-9).low)
    reached = Context(prec=400).subtract(1, Decimal(f"{failure:.12g}"))
    return f"building every candidate reaches {share} R = {reached}"


def _result(graph: Graph, options: Options, goal: Goal, selection: Selection) -> Design:
    def amount(units: int) -> float | mpq:
        value = units * options.unit
        return float(value) if options.has_float_costs else int(value) if value.denominator == 1 else value

    chosen, outcome = sorted(selection), options.solved(selection)
    if not options.is_exact:
        outcome = Chance(*map(FLOAT.result, FLOAT.settled(outcome)))
        if FLOAT.underflows(outcome.fails) and not options.never_fails(selection):
            warn_of_underflow("The unreliability")
    bound = goal.certain_bound(selection)
    built = graph.copy()
    for i in set(range(len(options.links))) - selection:
        built.remove_edge(*options.links[i])
    return Design(
        tuple(options.links[i] for i in chosen if i < len(options.links)),
        tuple(options.sources[i - len(options.links)] for i in chosen if i >= len(options.links)),
        tuple(amount(options.costs[i]) for i in chosen),
        amount(options.cost(selection)),
        *outcome,
        options.solved(frozenset()).fails,
        amount(int(bound)) if goal.minimises_cost else bound,
        built,
    )
