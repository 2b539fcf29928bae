"""What could be built, what it costs, how often the network then fails, and the two goals of a design.

An *option* is a candidate edge or a candidate source. A candidate source is an edge too: a perfect one, of
no length, that leads to it from one more source. A *selection* is a set of options, by their numbers. Its
*failure* is the unreliability of the network with just those options built, or else its expected loss.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property
from typing import Any, TypeVar

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from symrel.analysis.parts import common_unit
from symrel.analysis.sites.question import site_weights, sources_of
from symrel.approximate.arguments import posed_numbers
from symrel.errors import InputError
from symrel.model.keywords import Graph, Keywords, Terminals
from symrel.model.labels import EdgeName, Labels
from symrel.model.pose import Question, names_several, pose
from symrel.model.problem import Edge, Instance
from symrel.model.values import checked, edge_values, is_mapping, length_of
from symrel.planning import planner
from symrel.planning.sites import solve_sites
from symrel.rings.numeric import EXACT, FLOAT
from symrel.rings.ring import Chance
from symrel.runtime.budget import Budget
from symrel.wording import keyword

Value = TypeVar("Value", float, mpq)
Selection = frozenset[int]
Reals = NDArray[np.float64]
Indices = NDArray[np.intp]

TIE = 1e-12  # in floats, failures that differ by less than this share are equal
UNDERFLOW = 1e-290  # a smaller float may have lost all its digits
CLOSE = 1e-9  # far above the rounding of any method: floats decide no closer call than this by themselves
_MOST_UNITS = 10**100


@dataclass
class Options:
    """The network with all options built, in exact numbers. Costs are whole multiples of `unit`."""

    instance: Instance[mpq]
    edges: Sequence[int]  # of each option, as are the costs
    costs: Sequence[int]
    links: Sequence[EdgeName]  # the names of the first options
    sources: Sequence[Hashable]  # and of the others
    unit: mpq
    shares: Mapping[int, mpq] | None  # of each site in the expected loss
    is_exact: bool  # whether the answer is wanted in fractions
    has_float_costs: bool
    _solved: dict[Selection, Chance[float]] = field(default_factory=dict)
    _solved_exactly: dict[Selection, Chance[mpq]] = field(default_factory=dict)
    _by_site: dict[Selection, Reals] = field(default_factory=dict)

    @cached_property
    def everything(self) -> Selection:
        return frozenset(range(len(self.edges)))

    @cached_property
    def floats(self) -> Instance[float]:
        rounded = cache(lambda chance: Chance(float(chance.works), float(chance.fails)))
        return Instance.of(self.instance.problem, FLOAT, lambda part: rounded(self.instance.chance(part)))

    def cost(self, selection: Iterable[int]) -> int:
        return sum(self.costs[option] for option in selection)

    def edges_with(self, selection: Selection) -> list[int]:
        """The edges that exist once a selection is built."""
        absent = {self.edges[option] for option in self.everything - selection}
        return [edge for edge in range(len(self.instance.edges)) if edge not in absent]

    def solve(self, selection: Selection, budget: Budget) -> None:
        """Compute all that a result needs, so that one can be made after a limit."""
        if self.failure(selection, budget) < UNDERFLOW or self.is_exact:
            self.exact_failure(selection, budget)

    def solved(self, selection: Selection) -> Chance[mpq]:
        """What `solve` has found, in the numbers that the caller wants."""
        return (self._solved_exactly if self.is_exact else self._solved)[selection]

    def never_fails(self, selection: Selection) -> bool:
        """Whether the failure of a solved selection is truly 0."""
        return not self._solved[selection].fails and not self._solved_exactly[selection].fails

    def exact_failure(self, selection: Selection, budget: Budget) -> mpq:
        if selection not in self._solved_exactly:
            self._solved_exactly[selection] = self._solve(self.instance, selection, budget)
        return self._solved_exactly[selection].fails

    def failure(self, selection: Selection, budget: Budget) -> float:
        if selection not in self._solved:
            self._solved[selection] = self._solve(self.floats, selection, budget)
        return self._solved[selection].fails

    def losses(self, selection: Selection, budget: Budget) -> Reals:
        """What each site adds to the expected loss, in the order of `shares`."""
        self.failure(selection, budget)
        return self._by_site[selection]

    def fails_less(self, first: Selection, second: Selection, budget: Budget) -> bool:
        one, other = self.failure(first, budget), self.failure(second, budget)
        if other < UNDERFLOW or (self.is_exact and math.isclose(one, other, rel_tol=CLOSE)):
            return bool(self.exact_failure(first, budget) < self.exact_failure(second, budget))
        return one < other * (1 - TIE)

    def fails_at_most(self, selection: Selection, tolerated: mpq, budget: Budget) -> bool:
        """A selection may meet a target exactly, so a close call is made in fractions in either ring."""
        failure = self.failure(selection, budget)
        if math.isclose(failure, tolerated, rel_tol=CLOSE, abs_tol=UNDERFLOW):
            return bool(self.exact_failure(selection, budget) <= tolerated)
        return bool(failure <= tolerated)

    def _solve(self, whole: Instance[Value], selection: Selection, budget: Budget) -> Chance[Value]:
        instance, ring = whole.keeping(self.edges_with(selection)), whole.ring
        if self.shares is None:
            return planner.solve(instance, budget)
        chances = solve_sites(instance, budget)
        terms = [[ring.convert(share) * x for x in chances[site]] for site, share in self.shares.items()]
        self._by_site[selection] = np.array([float(fails) for _, fails in terms])
        return Chance(*(sum(halves, ring.zero) for halves in zip(*terms, strict=True)))


def pose_options(graph: Graph, terminals: Terminals, keywords: Keywords, budget: Budget) -> Options:
    """Check the keywords that `design` and `design_front` share."""
    labels = Labels(graph, budget.check)
    links = _candidates(labels, keywords["candidates"])
    sources = _candidate_sources(labels, keywords["candidate_sources"])
    source, weight = keywords["source"], keywords["weight"]
    if weight is not None:
        source = sources_of(labels, source, required=not sources)
    existing = [] if source is None else list(source) if names_several(source, labels) else [source]
    if sources:
        # Where no source exists yet, a candidate stands in for one until the question is posed.
        source = existing or [labels.vertices[min(sources)]]
        terminals = labels.vertices if terminals is None and not existing else terminals
    question = pose(labels, terminals, {**keywords, "source": source}, budget)
    shares = None if weight is None else _shares(question, weight, has_sources=bool(existing))
    instance, is_exact = posed_numbers(question, keywords["ring"], "design", budget)
    if sources:
        if not question.problem.criterion.rests_on_paths:
            raise InputError(f"{keyword('candidate_sources')} does not go with {question.problem.criterion}.")
        new, before = len(labels.vertices), instance.problem.sources if existing else ()
        problem = replace(instance.problem, vertex_count=new + 1, sources=(*before, new))
        instance = replace(instance, problem=problem).with_edges(
            [Edge(new, v, 0) for v in sources], EXACT.certain
        )

    given = edge_values(labels, keywords["cost"], "cost", lambda cost: cost, required=False) if links else []
    if missing := [name for edge, name in links.items() if given[edge] is None]:
        raise InputError(f"{keyword('cost')} has no value for the candidate {missing[0]!r}.")
    names: list[Hashable] = [*links.values(), *(labels.vertices[vertex] for vertex in sources)]
    given = [*(given[edge] for edge in links), *sources.values()]
    costs = [
        checked(cost, f"The cost of the candidate {name!r}", length_of)
        for name, cost in zip(names, given, strict=True)
    ]
    unit = common_unit(costs)
    if sum(costs) > _MOST_UNITS * unit:
        raise InputError("The costs span over 100 digits. Round the smallest, or leave out the dearest.")
    return Options(
        instance,
        [*links, *range(len(labels.edges), len(instance.edges))],
        [int(cost / unit) for cost in costs],
        [*links.values()],
        names[len(links) :],
        unit,
        shares,
        is_exact,
        any(isinstance(cost, float | np.floating) for cost in given),
    )


def _shares(question: Question, weight: Any, has_sources: bool) -> dict[int, mpq] | None:
    """Each site's share of the weight, if it has any. One number for all counts them alike."""
    if not question.problem.criterion.joins_all:
        raise InputError(
            f"{keyword('weight')} asks for the expected loss, which takes each site by itself. "
            f"It does not go with {question.problem.criterion}."
        )
    is_for_each = isinstance(weight, str) or is_mapping(weight)
    if not is_for_each and not checked(weight, keyword("weight"), length_of):
        raise InputError(f"{keyword('weight')} is 0 for every site. Give 1 to count them all alike.")
    if not has_sources:  # the candidate that stands in for one has no load to warn of
        question = replace(question, problem=replace(question.problem, sources=()))
    weights = site_weights(question, weight if is_for_each else None)
    total = sum(weights.values())
    return {site: own / total for site, own in weights.items() if own} or None


def _candidates(labels: Labels, candidates: Iterable[EdgeName] | None) -> dict[int, EdgeName]:
    """The number of each candidate edge, and its name as the caller wrote it."""
    if candidates is None:
        return dict(enumerate(labels.edges))
    if isinstance(candidates, str) or not isinstance(candidates, Iterable):
        raise InputError(f"candidates is {candidates!r}. Give a list of edges, or None for all of them.")
    found: dict[int, EdgeName] = {}
    for name in candidates:
        edge, *parallels = labels.edges_named(name, "candidates")
        if parallels:
            raise InputError(
                f"candidates: {name!r} names {1 + len(parallels)} parallel edges. "
                f"Give each candidate with its key, such as {labels.edges[parallels[-1]]!r}."
            )
        found.setdefault(edge, tuple(name) if len(name) == len(labels.edges[edge]) else labels.edges[edge])
    return found


def _candidate_sources(labels: Labels, given: Mapping[Hashable, object] | None) -> dict[int, object]:
    if given is None:
        return {}
    if not is_mapping(given):
        raise InputError(
            f"{keyword('candidate_sources')} is {given!r}. Give a mapping from each vertex to its cost."
        )
    return {labels.vertex(name, "candidate_sources"): cost for name, cost in given.items()}


class Goal(ABC):
    """A selection is *wanted* if it keeps both limits, which tighten as better ones are found.

    `bound` is certain: no wanted selection has a lower objective. Once none is left, it is infinite.
    """

    minimises_cost: bool
    cost_limit: int
    failure_limit: float

    def __init__(self, options: Options, rtol: float) -> None:
        self.options, self.rtol = options, rtol
        self.improvements: list[Selection] = []
        self.bound = 0.0

    @property
    def best(self) -> Selection | None:
        return self.improvements[-1] if self.improvements else None

    def offer(self, selection: Selection, budget: Budget) -> bool:
        """Keep a selection if it is better than the best so far, and return whether it is."""
        is_better = self.best is None or self._beats(selection, self.best, budget)
        if is_kept := is_better and self.accepts(selection, budget):
            self.keep(selection, budget)
        return is_kept

    def keep(self, selection: Selection, budget: Budget) -> None:
        """Make a selection the best so far."""
        self.options.solve(selection, budget)
        self.improvements.append(selection)
        self._tighten(selection)

    @abstractmethod
    def accepts(self, selection: Selection, budget: Budget) -> bool:
        """Whether a selection keeps the limit that the caller has set."""

    @abstractmethod
    def certain_bound(self, selection: Selection) -> float | mpq:
        """The bound for a result: no selection that is accepted has a lower objective."""

    @property
    def gap(self) -> float:
        """The share of the objective that a wanted selection might still save."""
        limit = self.cost_limit + 1 if self.minimises_cost else self.failure_limit
        return max(0.0, 1 - self.bound / limit) if limit > 0 else 0.0

    @abstractmethod
    def _beats(self, selection: Selection, best: Selection, budget: Budget) -> bool: ...

    @abstractmethod
    def _tighten(self, best: Selection) -> None: ...


class WithinBudget(Goal):
    """The least failure at a cost of at most `cost_limit`."""

    minimises_cost = False

    def __init__(self, options: Options, cost_limit: int, rtol: float) -> None:
        super().__init__(options, rtol if rtol > 4 * CLOSE else 0.0)
        self.cost_limit, self.failure_limit = cost_limit, 1.0

    def accepts(self, selection: Selection, budget: Budget) -> bool:
        return self.options.cost(selection) <= self.cost_limit

    def certain_bound(self, selection: Selection) -> float | mpq:
        own = self.options.solved(selection).fails
        if self.bound == math.inf and not self.rtol:
            return min(own, self.options.solved(self.improvements[-1]).fails)
        bound = max(0.0, min(self.bound, self.failure_limit * (1 - 2 * CLOSE)) - UNDERFLOW)
        return min(own, mpq(bound) if self.options.is_exact else bound)

    def _beats(self, selection: Selection, best: Selection, budget: Budget) -> bool:
        return self.accepts(selection, budget) and self.options.fails_less(selection, best, budget)

    def _tighten(self, best: Selection) -> None:
        failure = float(self.options.solved(best).fails)
        if self.options.never_fails(best):
            self.failure_limit = -1.0
        elif self.rtol:
            self.failure_limit = failure / (1 + self.rtol) * (1 + 3 * CLOSE)
        else:
            self.failure_limit = failure * (1 + CLOSE if self.options.is_exact else 1 - TIE)


class ToTarget(Goal):
    """The least cost with a failure of at most `tolerated`."""

    minimises_cost = True

    def __init__(self, options: Options, tolerated: mpq, rtol: float) -> None:
        super().__init__(options, rtol)
        self.tolerated = tolerated
        self.cost_limit, self.failure_limit = sum(options.costs), math.nextafter(float(tolerated), 2)

    def accepts(self, selection: Selection, budget: Budget) -> bool:
        return self.options.fails_at_most(selection, self.tolerated, budget)

    def certain_bound(self, selection: Selection) -> int:
        return min(self.options.cost(selection), math.ceil(min(self.bound, self.cost_limit + 1)))

    def _beats(self, selection: Selection, best: Selection, budget: Budget) -> bool:
        return self.options.cost(selection) < self.options.cost(best)

    def _tighten(self, best: Selection) -> None:
        self.cost_limit = math.ceil(self.options.cost(best) / (1 + Fraction(self.rtol))) - 1
