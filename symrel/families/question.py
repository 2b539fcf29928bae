"""A caller's question about a family, checked, with each terminal's role in the criterion of success."""

import enum
import math
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from gmpy2 import mpq

from symrel.catalog.pattern import Family, Place
from symrel.errors import InputError, suggestion
from symrel.families.rings import NO_OWN_RING, Exact, Rings, rings_of
from symrel.model.keywords import Keywords, Terminals
from symrel.model.pose import pose
from symrel.model.values import checked, is_mapping, length_of
from symrel.rings.choice import is_users_ring
from symrel.rings.ring import Chance
from symrel.runtime.budget import Budget
from symrel.wording import call, keyword

_PROBABILITIES = ("p", "q", "node_p", "node_q")
_FARTHEST = 1000  # position of a terminal, or span of an edge. Each shorter member is solved by itself.


class Role(enum.IntFlag):
    """What the criterion of success asks of a vertex."""

    NONE = 0
    ORIGIN = enum.auto()  # paths start here, if it works
    TARGET = enum.auto()  # it must be reached, if it works
    NEEDED = enum.auto()  # it must work
    ANCHOR = enum.auto()  # one of these must work


class PatternEdge(NamedTuple):
    """An edge, or an arc from u to v, whose first position is 0."""

    u: Place
    v: Place
    length: int
    part: int

    @property
    def moving(self) -> list[Place]:
        """The ends that are no hubs."""
        return [end for end in (self.u, self.v) if end.position is not None]

    @property
    def span(self) -> int:
        return max(self.u.position or 0, self.v.position or 0)


@dataclass(frozen=True)
class FamilyQuestion:
    """A member works if each target is reached from each origin, or under `any_origin` from one of them."""

    family: Family
    keywords: Keywords  # the caller's, as far as they apply to one member
    directed: bool
    vertices: Mapping[Place, int]  # the part of each name at position 0, and of each hub
    edges: Sequence[PatternEdge]  # without loops
    rings: Rings
    chances: Mapping[int, Chance[Exact]]  # of the parts that can fail
    terminals: Sequence[Place] | None  # as they were given; a position may be `...`
    sources: Sequence[Place]
    one_source: bool  # whether the source was given alone, so that it must work
    survivors: bool
    roles: Mapping[Place, Role]
    any_origin: bool
    unit: mpq  # the caller's length that counts as 1 in the edges, the diameter and the slack
    diameter: int | None
    slack: int | None

    @property
    def cyclic(self) -> bool:
        return self.family.cyclic

    @property
    def first(self) -> int:
        """The first member that has all the terminals."""
        positions = [place.position for place in self.roles if isinstance(place.position, int)]
        return max([1, *(i + 1 for i in positions), *(-i for i in positions)])

    def role(self, place: Place, n: int) -> Role:
        """The role of a vertex of member n."""
        role = Role.NONE
        for alias in (place, place.shifted(-n), Place(EVERY, place.name))[
            : 1 if place.position is None else 3
        ]:
            role |= self.roles.get(alias, Role.NONE)
        if self.terminals is None and not (self.sources and role & Role.ORIGIN):
            role |= _terminal_role(bool(self.sources), self.survivors)
        return role


EVERY: Any = ...  # in place of a position: the name at every position


def pose_family(family: Family, terminals: Terminals, keywords: Keywords, budget: Budget) -> FamilyQuestion:
    """Check a question. The pattern is posed as a graph of its own, which checks what the two share."""
    if not isinstance(family, Family):
        raise InputError(
            f"family is a {type(family).__name__}, not a symrel.Family. "
            "Give Family(pattern), or a built-in one such as catalog.family('ladder')."
        )
    shared = _shared_keywords(keywords)
    posed = pose(family.pattern, None, shared, budget)
    problem, places = posed.problem, [Place.of(vertex) for vertex in posed.labels.vertices]
    rings, chances = rings_of(posed, keywords["ring"], budget)
    vertices = {place: problem.vertex_part(i) for i, place in enumerate(places) if not place.position}
    edges = [
        PatternEdge(places[u], places[v], length, part)
        for part, (u, v, length) in enumerate(problem.edges)
        if u != v
    ]

    source, survivors = keywords.get("source"), not problem.criterion.joins_all
    several = isinstance(source, Collection) and not (isinstance(source, Hashable) and not _is_set(source))
    sources = [] if source is None else _places(source if several else [source], "source", vertices)
    if several and not sources:
        raise InputError("source is empty. Give at least one vertex, or leave source out.")
    chosen = None if terminals is None else _places(terminals, "terminals", vertices)
    if problem.directed and _is_set(terminals) and len(chosen or ()) == 2 and not sources:
        raise InputError("terminals is a set, but in a directed graph their order matters. Give a list.")
    roles, any_origin = _roles(chosen, sources, several, survivors, problem.directed)
    if not problem.directed and any_origin and chosen is not None:
        roles = _earlier_first(roles, family.cyclic)
    if any(abs(i) > _FARTHEST for i, _ in (*places, *roles) if isinstance(i, int)):
        raise budget.limit_error(f"A terminal or an edge reaches over more than {_FARTHEST:,} positions.")
    slack = keywords.get("slack")
    if slack is not None:
        slack = _slack(slack, posed.unit, keywords, roles, any_origin and chosen is not None)
    return FamilyQuestion(
        family,
        shared,
        problem.directed,
        vertices,
        edges,
        rings,
        chances,
        chosen,
        sources,
        source is not None and not several and sources[0].position is not EVERY,
        survivors,
        roles,
        any_origin,
        posed.unit,
        problem.diameter,
        slack,
    )


def _is_set(value: object) -> bool:
    return isinstance(value, set | frozenset)


def _shared_keywords(keywords: Keywords) -> Keywords:
    if is_users_ring(keywords.get("ring")):
        raise InputError(NO_OWN_RING)
    for name in "at_least", "criterion":
        if keywords.get(name) is not None:
            raise InputError(
                f"A family takes no {keyword(name)}: its states only tell whether all terminals are joined, "
                f"or all that work. Ask {call('reliability')} for each member."
            )
    if keywords.get("risks"):
        raise InputError("A family takes no risks: they name the parts of one graph, and do not repeat.")
    for name in (*_PROBABILITIES, "length"):
        if is_mapping(keywords.get(name)):
            raise InputError(
                f"{name} is a mapping, which names the parts of one graph. "
                "For a family give one value, or the name of an attribute of the pattern."
            )
    diameter = keywords.get("diameter")
    if getattr(diameter, "free_symbols", None) or callable(diameter):
        raise InputError(
            f"{keyword('diameter')} is {diameter}, but it must be one number for all n. A bound that grows "
            "faster than the shortest path leaves ever more hops to spare, and no finite set of states can "
            f"count them. For a bound that follows the shortest path, give {keyword('slack')}."
        )
    given = {name: keywords.get(name) for name in (*_PROBABILITIES, "length", "diameter", "survivors")}
    if all(given[name] is None for name in _PROBABILITIES):
        import sympy

        given["p"] = sympy.Symbol("p")
    return given


def _places(given: object, name: str, vertices: Collection[Place]) -> list[Place]:
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise InputError(f"{keyword(name)} is {given!r}. Give a list of vertices, or None for all of them.")
    places = []
    for vertex in given:
        is_every = isinstance(vertex, tuple) and len(vertex) == 2 and vertex[0] is EVERY
        place = Place(*vertex) if is_every else Place.of(vertex)
        if not isinstance(place.name, Hashable) or place.in_pattern not in vertices:
            known = [other.vertex for other in vertices]
            hint = suggestion(place.in_pattern.vertex, known) or f" One is {known[0]!r}."
            raise InputError(
                f"{keyword(name)}: {vertex!r} is neither a hub nor a pair (position, name).{hint}"
            )
        places.append(place)
    return list(dict.fromkeys(places))


def _terminal_role(has_sources: bool, survivors: bool) -> Role:
    if has_sources:
        return Role.TARGET if survivors else Role.TARGET | Role.NEEDED
    return Role.ORIGIN | Role.TARGET | (Role.ANCHOR if survivors else Role.NEEDED)


def _roles(
    terminals: Sequence[Place] | None,
    sources: Sequence[Place],
    several: bool,
    survivors: bool,
    directed: bool,
) -> tuple[dict[Place, Role], bool]:
    """The roles of the vertices that were named, and whether one origin is enough for a target."""
    roles = dict.fromkeys(terminals or (), _terminal_role(bool(sources), survivors))
    for source in sources:
        several = several or source.position is EVERY
        duty = Role.ANCHOR if survivors else Role.NONE if several else Role.NEEDED
        roles[source] = roles.get(source, Role.NONE) | Role.ORIGIN | duty
    if sources or len(roles) != 2 or any(place.position is EVERY for place in roles):
        return roles, bool(sources)
    if survivors and not directed:
        return roles, False
    origin, target = roles
    return {origin: roles[origin] & ~Role.TARGET, target: roles[target] & ~Role.ORIGIN}, not survivors


def _earlier_first(roles: dict[Place, Role], cyclic: bool) -> dict[Place, Role]:
    """A path without directions is followed from the end that is met first, which leaves fewer states."""

    def turn(place: Place) -> tuple[bool, bool, int]:
        position = place.position or 0
        return place.position is not None, position < 0 and not cyclic, position

    ends = [Role.ORIGIN | Role.NEEDED, Role.TARGET | Role.NEEDED]
    if sorted(roles.values()) != ends or any(place.position is EVERY for place in roles):
        return roles
    return dict(zip(sorted(roles, key=turn), ends, strict=True))


def _slack(
    given: object, unit: mpq, keywords: Keywords, roles: Mapping[Place, Role], named: bool
) -> int | None:
    """The slack in the unit of the lengths; None if it is infinite."""
    if keywords.get("diameter") is not None:
        raise InputError(f"Both {keyword('diameter')} and {keyword('slack')} are given. Give one of them.")
    if keywords.get("survivors"):
        raise InputError("slack bounds the path between two terminals that must work. Leave survivors out.")
    targets = [place for place, role in roles.items() if role & Role.TARGET]
    if not named or len(targets) != 1 or targets[0].position is EVERY:
        raise InputError(
            "slack needs exactly two terminals, or sources and one terminal. Among more, near pairs would "
            "have ever more hops to spare as n grows, and no finite set of states can count them. "
            "Give two terminals, or a fixed diameter."
        )
    if isinstance(given, float) and given == math.inf:
        return None
    return int(checked(given, keyword("slack"), length_of) // unit)
