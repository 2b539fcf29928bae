"""What could be built, what it costs, and how often the network fails with a given choice of it.

An *option* is a candidate edge or a candidate source. A candidate source is an edge too: a perfect one, of
no length, that leads to it from one more source. A *selection* is a set of options, by their numbers. Its
*failure* is the unreliability of the network with just those options built, or else its expected loss.
"""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any, TypeVar

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from symrel.analysis.sites.losses import site_chances
from symrel.analysis.sites.question import site_weights, sources_of
from symrel.approximate.arguments import posed_numbers
from symrel.errors import InputError
from symrel.model.keywords import Graph, Keywords, Terminals
from symrel.model.labels import EdgeName, Labels
from symrel.model.pose import Question, names_several, pose
from symrel.model.problem import Edge, Instance
from symrel.model.values import checked, edge_values, is_mapping, length_of
from symrel.planning import planner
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
            self.exact_outcome(selection, budget)

    def solved(self, selection: Selection) -> Chance[mpq]:
        """What `solve` has found, in the numbers that the caller wants."""
        return (self._solved_exactly if self.is_exact else self._solved)[selection]

    def never_fails(self, selection: Selection) -> bool:
        """Whether the failure of a solved selection is truly 0."""
        return not self._solved[selection].fails and not self._solved_exactly[selection].fails

    def outcome(self, selection: Selection, budget: Budget) -> Chance[float]:
        """The failure and its complement, in floats."""
        if selection not in self._solved:
            self._solved[selection] = self._solve(self.floats, selection, budget)
        return self._solved[selection]

    def exact_outcome(self, selection: Selection, budget: Budget) -> Chance[mpq]:
        if selection not in self._solved_exactly:
            self._solved_exactly[selection] = self._solve(self.instance, selection, budget)
        return self._solved_exactly[selection]

    def failure(self, selection: Selection, budget: Budget) -> float:
        return self.outcome(selection, budget).fails

    def losses(self, selection: Selection, budget: Budget) -> Reals:
        """What each site adds to the expected loss, in the order of `shares`."""
        self.outcome(selection, budget)
        return self._by_site[selection]

    def fails_less(self, first: Selection, second: Selection, budget: Budget) -> bool:
        one, other = self.failure(first, budget), self.failure(second, budget)
        if other < UNDERFLOW or (self.is_exact and math.isclose(one, other, rel_tol=CLOSE)):
            return bool(self.exact_outcome(first, budget).fails < self.exact_outcome(second, budget).fails)
        return one < other * (1 - TIE)

    def is_clearly_less(self, first: float | mpq, second: float | mpq) -> bool:
        """Whether one failure is less than another, both in the numbers that the caller wants."""
        return bool(first < second * (1 if self.is_exact else 1 - TIE))

    def fails_at_most(self, selection: Selection, tolerated: mpq, budget: Budget) -> bool:
        """A selection may meet a target exactly, so a close call is made in fractions in either ring."""
        failure = self.failure(selection, budget)
        if math.isclose(failure, tolerated, rel_tol=CLOSE, abs_tol=UNDERFLOW):
            return bool(self.exact_outcome(selection, budget).fails <= tolerated)
        return bool(failure <= tolerated)

    def _solve(self, whole: Instance[Value], selection: Selection, budget: Budget) -> Chance[Value]:
        instance, ring = whole.keeping(self.edges_with(selection)), whole.ring
        if self.shares is None:
            return planner.solve(instance, budget)
        chances = site_chances(instance, budget)
        terms = [
            [ring.convert(share) * half for half in chances[site]] for site, share in self.shares.items()
        ]
        self._by_site[selection] = np.array([float(fails) for _, fails in terms])
        return Chance(*(sum(halves, ring.zero) for halves in zip(*terms, strict=True)))


def pose_options(graph: Graph, terminals: Terminals, keywords: Keywords, budget: Budget) -> Options:
    """Check the keywords that `design` and `design_front` share."""
    labels = Labels(graph, budget.check)
    links = _candidates(labels, keywords["candidates"])
    sources = _candidate_sources(labels, keywords["candidate_sources"])
    source, weight = keywords["source"], keywords["weight"]
    existing = [] if source is None else list(source) if names_several(source, labels) else [source]
    if sources:
        # Where no source exists yet, a candidate stands in for one until the question is posed.
        source = existing or [labels.vertices[min(sources)]]
        terminals = labels.vertices if terminals is None and not existing else terminals
    elif weight is not None:
        source = sources_of(labels, source)
    question = pose(labels, terminals, {**keywords, "source": source}, budget)
    shares = None if weight is None else _shares(question, weight)
    instance, is_exact = posed_numbers(question, keywords["ring"], "design", budget)
    if sources and not question.problem.criterion.rests_on_paths:
        raise InputError(f"{keyword('candidate_sources')} does not go with {question.problem.criterion}.")
    if sources:
        instance = _with_edges_to(instance, list(sources), keeps_sources=bool(existing))

    given = (
        edge_values(labels, keywords["cost"], "cost", lambda value: value, required=False) if links else []
    )
    if missing := [name for edge, name in links.items() if given[edge] is None]:
        raise InputError(f"{keyword('cost')} has no value for the candidate {missing[0]!r}.")
    names: list[Hashable] = [*links.values(), *(labels.vertices[vertex] for vertex in sources)]
    given = [*(given[edge] for edge in links), *sources.values()]
    costs = [
        checked(cost, f"The cost of the candidate {name!r}", length_of)
        for name, cost in zip(names, given, strict=True)
    ]
    unit = mpq(math.gcd(*(x.numerator for x in costs)) or 1, math.lcm(*(x.denominator for x in costs)))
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


def _shares(question: Question, weight: Any) -> dict[int, mpq] | None:
    """Each site's share of the weight, if it has any. One number for all counts them alike."""
    if not question.problem.criterion.joins_all:
        raise InputError(
            f"{keyword('weight')} asks for the expected loss, which takes each site by itself. "
            f"It does not go with {question.problem.criterion}."
        )
    is_for_each = isinstance(weight, str) or is_mapping(weight)
    if not is_for_each and not checked(weight, keyword("weight"), length_of):
        raise InputError(f"{keyword('weight')} is 0 for every site. Give 1 to count them all alike.")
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


def _with_edges_to(instance: Instance[mpq], vertices: Sequence[int], keeps_sources: bool) -> Instance[mpq]:
    """The instance with one more source, and an edge from it to each of these vertices."""
    problem, new = instance.problem, instance.problem.vertex_count
    problem = replace(
        problem,
        vertex_count=new + 1,
        edges=(*problem.edges, *(Edge(new, vertex, 0) for vertex in vertices)),
        sources=(*problem.sources, new) if keeps_sources else (new,),
    )
    return replace(instance, problem=problem, edges=[*instance.edges, *[EXACT.certain] * len(vertices)])
