"""The sources, sites and weights of a question about supply, as every call that has sites reads them."""

from collections.abc import Hashable, Mapping
from typing import NamedTuple

import networkx as nx
from gmpy2 import mpq

from symrel.errors import InputError, warn
from symrel.formats.read import read_network
from symrel.model.keywords import Graph, Keywords, Terminals
from symrel.model.labels import Labels
from symrel.model.pose import Question, names_several, pose
from symrel.model.values import checked, is_mapping, length_of, vertex_values
from symrel.numerals import rational
from symrel.runtime.budget import Budget

SOURCE, LOAD = "source", "load"  # the attributes that the vertices get from a utility's file


class WeightedSites(NamedTuple):
    """A question whose terminals are the sites, and the weight of each site by its number."""

    question: Question
    weights: dict[int, mpq]


def pose_sites(graph: Graph, terminals: Terminals, keywords: Keywords, budget: Budget) -> WeightedSites:
    """Check a question with the keywords of `pose` and `weight`. A source is no site unless it is named.

    Without `source`, the network's own sources count, and then its own loads are the default weights.
    """
    labels = Labels(graph if isinstance(graph, nx.Graph) else read_network(graph), budget.check)
    source, weight = keywords.get("source"), keywords.get("weight")
    if source is None and weight is None and any(data.get(LOAD) for data in labels.vertex_data):
        weight = LOAD
    question = pose(labels, terminals, {**keywords, "source": sources_of(labels, source)}, budget)
    return WeightedSites(question, site_weights(question, weight))


def sources_of(labels: Labels, source: object) -> object:
    """The sources as a collection: those given, or those that an attribute marks with True."""
    if names_several(source, labels):
        return source
    if source is None or (isinstance(source, str) and source not in labels.number):
        marks = (data.get(source or SOURCE) for data in labels.vertex_data)
        marked = [name for name, mark in zip(labels.vertices, marks, strict=True) if _is_true(mark)]
        if marked:
            return marked
    if source is None:
        raise InputError("This question needs source. Give one vertex, or a list of them.")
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
        raise InputError(f"weight is {weight!r}. Give a mapping from the sites, or the name of an attribute.")
    values = vertex_values(question.labels, weight, "weight", lambda value: value)
    weights = {}
    for site in sites:
        if site not in values:
            raise InputError(
                f"weight has no value for the site {names[site]!r}. Give 0 if it does not count."
            )
        weights[site] = checked(values[site], f"weight of the site {names[site]!r}", length_of)
    if sites and not any(weights.values()):
        raise InputError("weight is 0 for every site. Give at least one a weight above 0.")
    if loaded := [v for v in question.problem.sources if v not in weights and rational(values.get(v))]:
        others = f" and {len(loaded) - 1:,} more" if loaded[1:] else ""
        warn(
            f"The weight of the source {names[loaded[0]]!r}{others} is left out of the total, so the "
            "expected loss is no share of all the load. To count a source, name it among the terminals."
        )
    return weights
