"""A caller's question about a family, checked, with each terminal's role in the criterion of success."""

import enum
import math
from collections.abc import Collection, Hashable, Iterable
from typing import Any, NamedTuple

from symrel.catalog.pattern import Family, Place
from symrel.errors import InputError, suggestion
from symrel.families.rings import NO_OWN_RING, rings_of
from symrel.model.keywords import Keywords, Terminals
from symrel.model.pose import pose
from symrel.model.values import checked, is_mapping, length_of
from symrel.rings.choice import is_users_ring
from symrel.runtime.budget import Budget
from symrel.wording import call, keyword

EVERY: Any = ...  # in place of a position: the name at every position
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


class FamilyQuestion:
    """A member works if each target is reached from each origin, or under `any_origin` from one of them.

    Attributes:
        keywords: The caller's, as far as they apply to one member.
        vertices: The part of each name at position 0, and of each hub.
        chances: Those of the parts that can fail.
        terminals, sources: As they were given; a position may be `EVERY`.
        unit: The caller's length that counts as 1 in the edges, the diameter and the slack.
    """

    def __init__(self, family: Family, terminals: Terminals, keywords: Keywords, budget: Budget) -> None:
        """The pattern is posed as a graph of its own, which checks what the two kinds of question share."""
        if not isinstance(family, Family):
            raise InputError(
                f"family is a {type(family).__name__}, not a symrel.Family. "
                "Give Family(pattern), or a built-in one such as catalog.family('ladder')."
            )
        self.family, self.cyclic, self.keywords = family, family.cyclic, _shared_keywords(keywords)
        posed = pose(family.pattern, None, self.keywords, budget)
        problem, places = posed.problem, [Place.of(vertex) for vertex in posed.labels.vertices]
        self.directed, self.diameter, self.unit = problem.directed, problem.diameter, posed.unit
        self.survivors = not problem.criterion.joins_all
        self.rings, self.chances = rings_of(posed, keywords["ring"], budget)
        self.vertices = {
            place: problem.vertex_part(i) for i, place in enumerate(places) if not place.position
        }
        self.edges = [
            PatternEdge(places[u], places[v], length, part)
            for part, (u, v, length) in enumerate(problem.edges)
            if u != v
        ]

        source = keywords.get("source")
        several = isinstance(source, Collection) and (_is_set(source) or not isinstance(source, Hashable))
        self.sources = [] if source is None else self._places(source if several else [source], "source")
        if several and not self.sources:
            raise InputError("source is empty. Give at least one vertex, or leave source out.")
        # A source that was given alone must work.
        self.one_source = bool(self.sources) and not several and self.sources[0].position is not EVERY
        self.terminals = None if terminals is None else self._places(terminals, "terminals")
        if self.directed and _is_set(terminals) and len(self.terminals or ()) == 2 and not self.sources:
            raise InputError("terminals is a set, but in a directed graph their order matters. Give a list.")
        self.roles, self.any_origin = self._roles()
        if not self.directed and self.any_origin and terminals is not None:
            self.roles = _earlier_first(self.roles, self.cyclic)
        if any(abs(i) > _FARTHEST for i, _ in (*places, *self.roles) if isinstance(i, int)):
            raise budget.limit_error(f"A terminal or an edge reaches over more than {_FARTHEST:,} positions.")
        self.slack = None if keywords.get("slack") is None else self._slack(keywords["slack"])
        # How many positions the terminals take at the start of a member, and how many at its end.
        positions = [place.position for place in self.roles if isinstance(place.position, int)]
        self.front, self.back = max([0, *(i + 1 for i in positions)]), max([0, *(-i for i in positions)])

    @property
    def first(self) -> int:
        """The first member that has all the terminals."""
        return max(1, self.front, self.back)

    def role(self, place: Place, n: int) -> Role:
        """The role of a vertex of member n."""
        role = self.roles.get(place, Role.NONE)
        for alias in () if place.position is None else (place.shifted(-n), Place(EVERY, place.name)):
            role |= self.roles.get(alias, Role.NONE)
        if self.terminals is None and not (self.sources and role & Role.ORIGIN):
            role |= self._terminal_role()
        return role

    def _terminal_role(self) -> Role:
        if self.sources:
            return Role.TARGET if self.survivors else Role.TARGET | Role.NEEDED
        return Role.ORIGIN | Role.TARGET | (Role.ANCHOR if self.survivors else Role.NEEDED)

    def _roles(self) -> tuple[dict[Place, Role], bool]:
        """The roles of the vertices that were named, and whether one origin is enough for a target."""
        roles = dict.fromkeys(self.terminals or (), self._terminal_role())
        duty = Role.ANCHOR if self.survivors else Role.NEEDED if self.one_source else Role.NONE
        for source in self.sources:
            roles[source] = roles.get(source, Role.NONE) | Role.ORIGIN | duty
        is_pair = len(roles) == 2 and all(place.position is not EVERY for place in roles)
        if self.sources or not is_pair or (self.survivors and not self.directed):
            return roles, bool(self.sources)
        origin, target = roles
        return {
            origin: roles[origin] & ~Role.TARGET,
            target: roles[target] & ~Role.ORIGIN,
        }, not self.survivors

    def _places(self, given: object, name: str) -> list[Place]:
        if isinstance(given, str | bytes) or not isinstance(given, Iterable):
            raise InputError(
                f"{keyword(name)} is {given!r}. Give a list of vertices, or None for all of them."
            )
        places = []
        for vertex in given:
            is_every = isinstance(vertex, tuple) and len(vertex) == 2 and vertex[0] is EVERY
            place = Place(*vertex) if is_every else Place.of(vertex)
            if not isinstance(place.name, Hashable) or place.in_pattern not in self.vertices:
                known = [other.vertex for other in self.vertices]
                hint = suggestion(place.in_pattern.vertex, known) or f" One is {known[0]!r}."
                raise InputError(
                    f"{keyword(name)}: {vertex!r} is neither a hub nor a pair (position, name).{hint}"
                )
            places.append(place)
        return list(dict.fromkeys(places))

    def _slack(self, given: object) -> int | None:
        """The slack in the unit of the lengths; None if it is infinite."""
        if self.keywords["diameter"] is not None:
            raise InputError(
                f"Both {keyword('diameter')} and {keyword('slack')} are given. Give one of them."
            )
        if self.keywords["survivors"]:
            raise InputError(
                f"{keyword('slack')} bounds the path between two terminals that must work. "
                f"Leave {keyword('survivors')} out."
            )
        targets = [place for place, role in self.roles.items() if role & Role.TARGET]
        if not self.any_origin or self.terminals is None or len(targets) != 1 or targets[0].position is EVERY:
            raise InputError(
                f"{keyword('slack')} needs exactly two terminals, or sources and one terminal. Among more, "
                "near pairs would have ever more hops to spare as n grows, and no finite set of states can "
                f"count them. Give two terminals, or a fixed {keyword('diameter')}."
            )
        if isinstance(given, float) and given == math.inf:
            return None
        return int(checked(given, keyword("slack"), length_of) // self.unit)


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


def _earlier_first(roles: dict[Place, Role], cyclic: bool) -> dict[Place, Role]:
    """A path without directions is followed from the end that is met first, which leaves fewer states."""

    def turn(place: Place) -> tuple[bool, bool, int]:
        position = place.position or 0
        return place.position is not None, position < 0 and not cyclic, position

    ends = [Role.ORIGIN | Role.NEEDED, Role.TARGET | Role.NEEDED]
    if sorted(roles.values()) != ends or any(place.position is EVERY for place in roles):
        return roles
    return dict(zip(sorted(roles, key=turn), ends, strict=True))
