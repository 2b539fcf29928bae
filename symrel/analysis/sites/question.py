"""The sources, sites, weights and bounds of a question, as every call that has sites reads them."""

import math
from collections.abc import Hashable, Mapping
from functools import cached_property

import networkx as nx
from gmpy2 import mpq

from symrel.errors import InputError, warn
from symrel.formats.read import read_network
from symrel.graphs.searches import Adjacency, adjacency, distances
from symrel.model.keywords import Graph, Keywords, Terminals
from symrel.model.labels import Labels
from symrel.model.pose import Question, names_several, pose
from symrel.model.values import at_most_one, checked, is_mapping, length_of, vertex_values
from symrel.numerals import rational
from symrel.planning.sites import Demand
from symrel.runtime.budget import Budget
from symrel.runtime.collection import without_collection
from symrel.wording import call, keyword

SOURCE, LOAD = "source", "load"  # the attributes that the vertices get from a utility's file


@without_collection()
def pose_sites(
    graph: Graph, terminals: Terminals, keywords: Keywords, budget: Budget
) -> tuple[Question, dict[int, mpq]]:
    """The question whose terminals are the sites, and their weights. It reads `weight`, and what `pose` does.

    A source is no site unless it is named. Without `source`, the network's own sources count, and then its
    own loads are the default weights.
    """
    labels = Labels(graph if isinstance(graph, nx.Graph) else read_network(graph), budget.check)
    source, weight = keywords.get("source"), keywords.get("weight")
    question = pose(labels, terminals, {**keywords, "source": sources_of(labels, source)}, budget)
    loads = (labels.vertex_data[site].get(LOAD) for site in question.problem.terminals)
    if source is None and weight is None and any(loads):
        weight = LOAD
    return question, site_weights(question, weight)


def sources_of(labels: Labels, source: object, required: bool = True) -> object:
    """The sources as a collection: those given, or those that an attribute marks with True."""
    if names_several(source, labels):
        return source
    if source is None or (isinstance(source, str) and source not in labels.number):
        marks = (data.get(source or SOURCE) for data in labels.vertex_data)
        marked = [name for name, mark in zip(labels.vertices, marks, strict=True) if _is_true(mark)]
        if marked or (source is None and not required):
            return marked
    if source is None:
        raise InputError(f"This question needs {keyword('source')}. Give one vertex, or a list of them.")
    return [source]


def _is_true(mark: object) -> bool:
    """A text such as "no" marks nothing, although Python counts it as true."""
    return isinstance(mark, Hashable) and mark in {True}


def site_weights(question: Question, weight: str | Mapping[Hashable, object] | None) -> dict[int, mpq]:
    """The weight of each terminal. That of a source is left out, with a warning."""
    sites, names = question.problem.terminals, question.labels.vertices
    if weight is None:
        return dict.fromkeys(sites, mpq(1))
    if not (isinstance(weight, str) or is_mapping(weight)):
        raise InputError(
            f"{keyword('weight')} is {weight!r}. Give a mapping from the sites, or the name of an attribute."
        )
    values = vertex_values(question.labels, weight, keyword("weight"), lambda value: value)
    weights = {}
    for site in sites:
        if site not in values:
            raise InputError(
                f"{keyword('weight')} has no value for the site {names[site]!r}. Give 0 if it does not count."
            )
        weights[site] = checked(values[site], f"{keyword('weight')} of the site {names[site]!r}", length_of)
    if sites and not any(weights.values()):
        raise InputError(f"{keyword('weight')} is 0 for every site. Give at least one a weight above 0.")
    if loaded := [v for v in question.problem.sources if v not in weights and rational(values.get(v))]:
        others = f" and {len(loaded) - 1:,} more" if loaded[1:] else ""
        warn(
            f"The weight of the source {names[loaded[0]]!r}{others} is left out of the total, so the "
            "expected loss is no share of all the load. To count a source, name it among the terminals."
        )
    return weights


class DemandBounds:
    """The bound of each demand: the question's or one of its own, and a `stretch` of its distance."""

    def __init__(self, question: Question, stretch: object, budget: Budget) -> None:
        self._question, self._budget, self._stretch = question, budget, None
        if stretch is not None and stretch != math.inf:
            self._stretch = checked(stretch, keyword("stretch"), length_of)
            if self._stretch < 1:
                raise InputError(
                    f"{keyword('stretch')} is {stretch}, which no path can meet. Give 1 or more, such as 1.3."
                )

    @cached_property
    def _ways(self) -> Adjacency:
        return adjacency(self._question.problem, check=self._budget.check)

    def own(self, diameter: object, name: Hashable) -> int | None:
        """The bound that a mapping gives to a site or a pair, in the problem's unit of length."""
        if diameter is None or diameter == math.inf:
            return None
        return int(checked(diameter, f"diameter of {name!r}", length_of) // self._question.unit)

    def row(self, origin: int | None, diameters: Mapping[int, int | None]) -> list[Demand]:
        """The demands from an origin to these sites, the easiest first, so that a limit leaves the most.

        A site with less length to spare has fewer paths.
        """
        row = [Demand(origin, *item) for item in diameters.items()]
        if not row:
            return row
        problem = row[0].within(self._question.problem)
        if (quota := problem.criterion.quota(problem) or 0) > (1 if origin is None else 2):
            raise InputError(
                f"{problem.criterion} asks for {quota} terminals, but here each "
                f"{'site' if origin is None else 'pair'} is answered by itself. Ask {call('reliability')}."
            )
        if self._stretch is None and all(bound is None for bound in diameters.values()):
            return row
        distance = distances(self._ways, row[0].starts(problem), check=self._budget.check)
        spare = {}
        for _, site, given in row:
            far = 0 if distance[site] == math.inf else distance[site]
            stretched = None if self._stretch is None else int(self._stretch * far)
            bound = min((bound for bound in (given, stretched) if bound is not None), default=None)
            spare[Demand(origin, site, bound)] = math.inf if bound is None else bound - far
        return sorted(spare, key=spare.__getitem__)


def without_own_bounds(keywords: Keywords) -> Keywords:
    """The keywords for `pose`, which takes no `diameter` that is a mapping."""
    return {**keywords, "diameter": None} if is_mapping(keywords["diameter"]) else keywords


def checked_target(target: object, question: Question) -> mpq | None:
    """The reliability that each demand should reach."""
    if target is None:
        return None
    if any(given.exact is None for given in question.probabilities or ()):
        raise InputError(f"{keyword('target')} needs numbers, and the probabilities hold a symbol.")
    exact = rational(target)
    if exact is None or exact < 0:
        raise InputError(f"{keyword('target')} is {target!r}. Write it like 0.9999 or 99.99%.")
    return checked(exact, keyword("target"), lambda value: at_most_one(value, target))
