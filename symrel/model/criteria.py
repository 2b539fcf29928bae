"""When a network counts as working.

A `Criterion` must say only whether one state works. Each of its other members lets a faster method apply,
and by default promises nothing. Code elsewhere asks for these members, and never which criterion it has.
To be *joined* or *reached* is to have a path of working edges and vertices within the diameter.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Protocol, TypeVar

from symrel.wording import keyword

V = TypeVar("V", bound=Hashable)


class State(Protocol[V]):
    """A network in which each part either works or has failed."""

    terminals: Sequence[V]  # all of them, also those that have failed
    sources: Sequence[V]

    @property
    def edges(self) -> Sequence[int]:
        """The numbers of the edges that work, along with their ends and their risks."""

    def working(self, vertices: Iterable[V]) -> list[V]:
        """Those of the vertices that work."""

    def reached(self, origins: Iterable[V]) -> set[V]:
        """The vertices that are reached from one of the origins that work, and those origins."""

    def joins(self, terminals: Sequence[V]) -> bool:
        """Whether these working terminals are reached from the sources, or without any from each other."""


class Shape(Protocol):
    """What a criterion may know of a `Problem` before any part is decided."""

    @property
    def vertex_count(self) -> int: ...
    @property
    def edges(self) -> Sequence[object]: ...
    @property
    def terminals(self) -> Sequence[int]: ...
    @property
    def sources(self) -> Sequence[int]: ...
    @property
    def directed(self) -> bool: ...
    @property
    def diameter(self) -> int | None: ...


class States(Enum):
    """What a sweep must remember to decide a criterion. `frontier/build.py` has a plan for each."""

    FAILURES = auto()  # every part that has failed, which serves any criterion on a small network
    PATHS = auto()  # the working paths between the terminals
    SURVIVORS = auto()  # those, and which terminals work
    QUOTAS = auto()  # those, and how many terminals they join


class Criterion(ABC):
    """A way for a network to work. Subclass it, and pass an instance as `criterion=`.

    Write `works`. Set `is_monotone` if no failure can ever mend the network: that is taken on trust, and
    makes cuts, bounds and sampling apply. The other members count only for symrel's own criteria.

    `works` gets a state with the `graph` of all that works, the `terminals` and the `sources`. It also has
    `working(vertices)` and `reached(origins)`. A terminal that has failed is not in `graph`, and `diameter`
    acts only through `reached`.

    >>> import networkx as nx, symrel
    >>> class SomePair(symrel.Criterion):
    ...     is_monotone = True
    ...
    ...     def works(self, state):
    ...         ends = set(state.terminals)
    ...         return any(len(state.reached([end]) & ends) > 1 for end in ends)
    >>> symrel.reliability(nx.star_graph(3), [1, 2, 3], p=0.5, criterion=SomePair())
    0.5
    """

    is_monotone = False
    # Whether it matters only which terminals and sources work, and which of them are joined. Then sources
    # may be merged, edges on no such path removed, and edges merged in series and in parallel.
    rests_on_paths = False
    # Whether it asks that every terminal works and is joined. Then every reduction and solver applies.
    joins_all = False
    states = States.FAILURES

    @abstractmethod
    def works(self, state: State[V]) -> bool:
        """Whether the network works in this state."""

    def quota(self, problem: Shape) -> int | None:
        """The k for which the network works exactly when k working terminals are joined, if there is one."""
        return None

    def vital(self, problem: Shape) -> Sequence[int]:
        """Some vertices without which the network cannot work."""
        return ()

    def excused(self, problem: Shape) -> Sequence[int]:
        """The terminals that must be joined only as long as they work."""
        return ()

    def simplest(self, problem: Shape, can_fail: Callable[[int], bool]) -> "Criterion":
        """The criterion with the fastest methods that agrees with this one while only these vertices fail."""
        return self

    def keeping(self, edges: Sequence[int]) -> "Criterion":
        """The criterion for the network that has only these edges, numbered in this order."""
        return self

    def refusal(self, problem: Shape) -> str | None:
        """Why the criterion has no meaning for a problem, if it has none."""
        return None


@dataclass(frozen=True)
class Joined(Criterion):
    """Every terminal works, and they are joined: to a source that works, if there are sources."""

    is_monotone = rests_on_paths = joins_all = True
    states = States.PATHS

    def works(self, state: State[V]) -> bool:
        return len(state.working(state.terminals)) == len(state.terminals) and state.joins(state.terminals)

    def quota(self, problem: Shape) -> int:
        return len(problem.terminals)

    def vital(self, problem: Shape) -> Sequence[int]:
        return problem.terminals


@dataclass(frozen=True)
class Survivors(Criterion):
    """Some source works, or without sources some terminal, and the terminals that work are joined."""

    rests_on_paths = True
    states = States.SURVIVORS

    def __str__(self) -> str:
        return keyword("survivors", "True")

    def works(self, state: State[V]) -> bool:
        return bool(state.working(state.sources or state.terminals)) and state.joins(
            state.working(state.terminals)
        )

    def vital(self, problem: Shape) -> Sequence[int]:
        return problem.sources if len(problem.sources) == 1 else ()

    def excused(self, problem: Shape) -> Sequence[int]:
        sources = set(problem.sources)
        return [terminal for terminal in problem.terminals if terminal not in sources]

    def simplest(self, problem: Shape, can_fail: Callable[[int], bool]) -> Criterion:
        return JOINED if problem.terminals and not any(map(can_fail, problem.terminals)) else self


@dataclass(frozen=True)
class AtLeast(Criterion):
    """At least k terminals work and are reached from a source that works, or else lie in one component."""

    k: int

    is_monotone = rests_on_paths = True
    states = States.QUOTAS

    def __str__(self) -> str:
        return keyword("at_least", str(self.k))

    def works(self, state: State[V]) -> bool:
        if state.sources:
            return len(state.reached(state.sources).intersection(state.terminals)) >= self.k
        left, largest = set(state.working(state.terminals)), 0
        while largest < self.k <= len(left):
            together = state.reached([next(iter(left))]) & left
            left, largest = left - together, len(together)
        return largest >= self.k

    def quota(self, problem: Shape) -> int:
        return self.k

    def vital(self, problem: Shape) -> Sequence[int]:
        return problem.sources if self.k and len(problem.sources) == 1 else ()

    def simplest(self, problem: Shape, can_fail: Callable[[int], bool]) -> Criterion:
        return JOINED if self.k == len(problem.terminals) else self

    def refusal(self, problem: Shape) -> str | None:
        if problem.sources or not (problem.directed or problem.diameter is not None):
            return None
        obstacle = "the network is directed" if problem.directed else "there is a diameter"
        return (
            f"Without a source, {self} asks for terminals in one component, but {obstacle}. "
            f"Give the {keyword('source')} that must reach them."
        )


JOINED, SURVIVORS = Joined(), Survivors()


def former_criterion(definition: str) -> Criterion:
    """The criterion that an earlier release pickled, as the words of its definition."""
    return JOINED if definition.startswith("every terminal works") else SURVIVORS
