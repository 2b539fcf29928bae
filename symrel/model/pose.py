"""A caller's graph and keywords, checked and turned into a `Question`."""

import itertools
import math
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from numbers import Integral, Real
from operator import itemgetter
from typing import Any, NamedTuple, TypeGuard

from gmpy2 import mpq

from symrel import wording
from symrel.errors import InputError
from symrel.model.criteria import JOINED, SURVIVORS, AtLeast, Criterion
from symrel.model.keywords import Keywords, RingChoice, Terminals
from symrel.model.labels import Labels
from symrel.model.own import OwnCriterion
from symrel.model.problem import Edge, Instance, Members, Problem
from symrel.model.risk import Risk
from symrel.model.values import (
    checked,
    edge_values,
    is_mapping,
    length_of,
    names_attribute,
    one_of,
    probability,
    vertex_values,
)
from symrel.rings.choice import choose_ring, is_users_ring
from symrel.rings.ring import Given, no_check
from symrel.rings.symbolic import is_expression
from symrel.runtime.budget import Budget
from symrel.runtime.watched import watched

PERFECT = Given(1, mpq(1), of_failure=False)


@dataclass(frozen=True)
class Probabilities:
    """The checked probabilities, before any ring. Without any for the edges, the edges are perfect."""

    edges: Sequence[Given] | None
    vertices: Mapping[int, Given]
    risks: Sequence[Given]
    spare: Sequence[Given] = ()  # the value for all edges of a graph without any: it still sets the ring

    def __iter__(self) -> Iterator[Given]:
        return itertools.chain(self.spare, self.edges or (), self.vertices.values(), self.risks)


@dataclass(frozen=True)
class Question:
    """A problem, with what is needed to answer it in the caller's terms."""

    problem: Problem
    labels: Labels
    probabilities: Probabilities | None  # None when the caller gave none at all
    risk_names: tuple[Hashable, ...]
    unit: mpq  # the caller's length that counts as 1 in the problem

    def instance(self, ring: RingChoice = None, budget: Budget | None = None) -> Instance[Any]:
        """The problem with its probabilities in a ring. Parts given equal values share one `Chance`."""
        given = self.probabilities
        if given is None:
            p, q, node_p, node_q, risks = map(wording.keyword, ("p", "q", "node_p", "node_q", "risks"))
            raise InputError(
                f"No probability is given. Give {p} or {q} for the edges, {node_p} or {node_q}, or {risks}."
            )
        check = no_check if budget is None else budget.check
        distinct = {id(one): one for one in watched(given, check, self.problem.part_count)}
        chosen = choose_ring(ring, distinct.values(), budget)
        chances = {key: chosen.chance(one) for key, one in watched(distinct.items(), check)}
        if given.edges is None:
            edges = [chosen.certain] * len(self.problem.edges)
        else:
            edges = [chances[id(one)] for one in given.edges]
        return Instance(
            self.problem,
            chosen,
            edges,
            {v: chances[id(one)] for v, one in given.vertices.items()},
            [chances[id(one)] for one in given.risks],
        )


def pose(graph: object, terminals: Terminals, keywords: Keywords, budget: Budget | None = None) -> Question:
    """Check a question, within a budget. It reads the keywords that say what works, and how likely.

    `graph` may also be the `Labels` of an earlier question.
    """
    check = no_check if budget is None else budget.check
    labels = graph if isinstance(graph, Labels) else Labels(graph, check)
    lengths, diameter, unit = _measure(labels, keywords.get("length"), keywords.get("diameter"), check)
    criterion = _criterion(labels, keywords)
    ends = _ends(labels, terminals, keywords.get("source"), criterion)
    risks = _named_risks(keywords.get("risks"))
    probabilities = _probabilities(labels, keywords, risks, check)
    problem = Problem(
        len(labels.vertices),
        tuple(watched(_edges(labels, lengths), check, len(lengths))),
        ends.terminals,
        diameter,
        labels.directed,
        ends.source,
        frozenset(probabilities.vertices if probabilities else ()),
        tuple(_members(labels, risk, f"The risk {name!r}") for name, risk in watched(risks.items(), check)),
        criterion,
        ends.sources,
    )
    if refusal := criterion.refusal(problem):
        raise InputError(refusal)
    return Question(problem, labels, probabilities, tuple(risks), unit)


def _edges(labels: Labels, lengths: Iterable[int]) -> Iterator[Edge]:
    """There may be millions, so no Python code runs for each."""
    tails, heads = (map(labels.number.__getitem__, map(itemgetter(end), labels.edges)) for end in (0, 1))
    return map(partial(tuple.__new__, Edge), zip(tails, heads, lengths, strict=True))


def _measure(
    labels: Labels, length: object, diameter: object, check: Callable[[], None]
) -> tuple[list[int], int | None, mpq]:
    """The lengths and the diameter as whole numbers of the largest unit that measures every edge."""
    unit, whole = mpq(1), [1] * len(labels.edges)
    if length is not None:
        lengths = edge_values(labels, length, wording.keyword("length"), length_of, check)
        if any(lengths):
            distinct = set(watched(lengths, check))
            top = math.gcd(*(int(x.numerator) for x in distinct))
            unit = mpq(top, math.lcm(*(int(x.denominator) for x in distinct)))
        whole = [int(x / unit) for x in watched(lengths, check)]
    if diameter is None or ((isinstance(diameter, Real) or is_expression(diameter)) and diameter == math.inf):
        return whole, None, unit
    return whole, int(checked(diameter, wording.keyword("diameter"), length_of) // unit), unit


def _criterion(labels: Labels, keywords: Keywords) -> Criterion:
    survivors, at_least, own = map(keywords.get, ("survivors", "at_least", "criterion"))
    if survivors not in (None, True, False):
        raise InputError(f"survivors is {survivors!r}. Give True or False.")
    given = {"survivors": survivors or None, "at_least": at_least, "criterion": own}
    if len(names := [wording.keyword(name) for name, value in given.items() if value is not None]) > 1:
        raise InputError(f"Both {names[0]} and {names[1]} say when the network works. Give one of them.")
    if at_least is not None:
        if not isinstance(at_least, Integral) or isinstance(at_least, bool) or at_least < 0:
            raise InputError(f"at_least is {at_least!r}. Give a whole number of terminals, 0 or more.")
        return AtLeast(int(at_least))
    if own is not None:
        if not isinstance(own, Criterion):
            raise InputError(f"criterion is {own!r}. Give an instance of a subclass of symrel.Criterion.")
        return OwnCriterion(own, labels, range(len(labels.edges)), bool(own.is_monotone))
    return SURVIVORS if survivors else JOINED


class _Ends(NamedTuple):
    """The fields of a `Problem` that say where its paths start and end."""

    terminals: tuple[int, ...]
    source: int | None = None
    sources: tuple[int, ...] = ()


def _ends(labels: Labels, terminals: Terminals, source: object, criterion: Criterion) -> _Ends:
    """Where all must be joined, one source leads the terminals. Of two in a digraph, the first is one."""
    if terminals is None:
        chosen = list(range(len(labels.vertices)))
    elif isinstance(terminals, str | bytes) or not isinstance(terminals, Iterable):
        raise InputError(f"terminals is {terminals!r}. Give a list of vertices, or None for all of them.")
    else:
        chosen = list(dict.fromkeys(labels.vertex(name, "terminals") for name in terminals))
    if source is None:
        if not (labels.directed and terminals is not None and len(chosen) == 2):
            return _Ends(tuple(chosen))
        if isinstance(terminals, set | frozenset):
            raise InputError("terminals is a set, but in a directed graph their order matters. Give a list.")
        return _Ends(tuple(chosen), chosen[0])
    if names_several(source, labels):
        sources = sorted({labels.vertex(name, "source") for name in source})
        if not sources:
            raise InputError("source is empty. Give at least one vertex, or leave source out.")
    else:
        sources = [labels.vertex(source, "source")]
        if criterion.joins_all:
            chosen = list(dict.fromkeys([*sources, *chosen]))
            first = sources[0] if labels.directed or len(chosen) > 2 else None
            return _Ends(tuple(chosen), first)
    if terminals is None:
        chosen = sorted(set(chosen).difference(sources))
    return _Ends(tuple(chosen), None, tuple(sources))


def names_several(source: object, labels: Labels) -> TypeGuard[Collection[Hashable]]:
    """Whether `source` is a collection of vertices. A tuple is a name, and so is a set that is a vertex."""
    if isinstance(source, frozenset | range):
        return source not in labels.number
    return isinstance(source, Collection) and not isinstance(source, Hashable)


def _named_risks(risks: object) -> dict[Hashable, Risk]:
    if risks is None:
        return {}
    if not isinstance(risks, Iterable):
        raise InputError(f"risks is {risks!r}. Give a list of symrel.Risk.")
    named: dict[Hashable, Risk] = {}
    for i, risk in enumerate(risks):
        if not isinstance(risk, Risk):
            raise InputError(f"risks holds {risk!r}, which is not a symrel.Risk.")
        name = i if risk.name is None else risk.name
        if name in named:
            raise InputError(f"Two risks are named {name!r}. Give each a name of its own.")
        named[name] = risk
    return named


def _members(labels: Labels, risk: Risk, role: str) -> Members:
    return Members(
        frozenset(i for edge in risk.edges for i in labels.edges_named(edge, role)),
        frozenset(labels.vertex(vertex, role) for vertex in risk.nodes),
    )


def _probabilities(
    labels: Labels, keywords: Keywords, risks: Mapping[Hashable, Risk], check: Callable[[], None]
) -> Probabilities | None:
    read = partial(probability, in_range=not is_users_ring(keywords.get("ring")))
    on_edges, keyword, of_failure = _works_or_fails(keywords, "p", "q")
    edges, spare = None, []
    if on_edges is not None:
        edges = edge_values(labels, on_edges, keyword, partial(read, of_failure=of_failure), check)
        if not edges and not names_attribute(on_edges, ()) and not is_mapping(on_edges):
            spare = [checked(on_edges, keyword, partial(read, of_failure=of_failure))]
    on_vertices, keyword, of_failure = _works_or_fails(keywords, "node_p", "node_q")
    vertices = {}
    if on_vertices is not None:
        vertices = vertex_values(labels, on_vertices, keyword, partial(read, of_failure=of_failure), check)
    if on_edges is None and on_vertices is None and not risks:
        return None
    on_risks = [_risk_probability(name, risk, read) for name, risk in watched(risks.items(), check)]
    return Probabilities(edges, vertices, on_risks, spare)


def _works_or_fails(keywords: Keywords, works: str, fails: str) -> tuple[object, str, bool]:
    return one_of(keywords.get(works), keywords.get(fails), (wording.keyword(works), wording.keyword(fails)))


def _risk_probability(name: Hashable, risk: Risk, read: Callable[..., Given]) -> Given:
    value, keyword, of_failure = one_of(risk.p, risk.q, ("p", f"q of the risk {name!r}"))
    if value is None:
        raise InputError(f"The risk {name!r} has no probability. Give it p or q.")
    place = keyword if of_failure else f"p of the risk {name!r}"
    return checked(value, place, partial(read, of_failure=of_failure))
