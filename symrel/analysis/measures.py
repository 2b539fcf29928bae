"""The four measures of importance, and the table that holds them under the caller's names."""

import math
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from symrel.errors import InputError, suggestion
from symrel.model.labels import EdgeName, Labels
from symrel.rings.ring import surely_equal
from symrel.rings.symbolic import SymbolicRing, is_expression
from symrel.table import Column, Table, Tabular, same

V = TypeVar("V")

# Each measure, and its heading in a table.
MEASURES = {"birnbaum": "Birnbaum", "criticality": "criticality", "raw": "RAW", "rrw": "RRW"}


class Measures:
    """How much one part matters. U is the unreliability, U⁺ that with the part working, U⁻ with it failed.

    A ratio is infinite where its denominator is zero, a reduced quotient for symbols, and None in a ring
    that cannot divide by it. It is worked out when first read, since reducing a quotient can take long.
    """

    def __init__(self, birnbaum: Any, fails: Any, if_working: Any, unreliability: Any) -> None:
        self.birnbaum = birnbaum
        """U⁻ - U⁺: the probability that the part decides whether the network works."""
        self._fails, self._if_working, self._unreliability = fails, if_working, unreliability

    @cached_property
    def criticality(self) -> Any:
        """(U - U⁺) / U: the share of the unreliability that a perfect part would remove."""
        return ratio(self.birnbaum * self._fails, self._unreliability)

    @cached_property
    def raw(self) -> Any:
        """U⁻ / U, the risk achievement worth."""
        return ratio(self._if_working + self.birnbaum, self._unreliability)

    @cached_property
    def rrw(self) -> Any:
        """U / U⁺, the risk reduction worth."""
        return ratio(self._unreliability, self._if_working)

    def __eq__(self, other: object) -> bool:
        return same(self._content(), other._content()) if isinstance(other, Measures) else NotImplemented

    def __hash__(self) -> int:
        return hash(Measures)  # the values may be arrays, which have no hash

    def _content(self) -> tuple[object, ...]:
        return self.birnbaum, self._fails, self._if_working, self._unreliability

    def __repr__(self) -> str:
        return f"Measures({', '.join(f'{name}={getattr(self, name)!r}' for name in MEASURES)})"


class RankedPart(NamedTuple):
    """One line of the table. `kind` is "edge", "node" or "risk"."""

    kind: str
    name: Hashable
    measures: Measures


Row = RankedPart  # its name in stored results


class Parts(Mapping[Hashable, Measures]):
    """The measures of the parts of one kind. An undirected edge may be named either way round."""

    def __init__(self, kind: str, measures: Mapping[Hashable, Measures], labels: Labels) -> None:
        self.kind, self._measures, self._labels = kind, measures, labels

    def __getitem__(self, name: Hashable) -> Measures:
        if name in self._measures:
            return self._measures[name]
        if self.kind == "edge":
            return self._measures[self._edge(name)]
        if self.kind == "node" and name in self._labels.number:
            raise KeyError(f"The vertex {name!r} has no probability. With node_p=1 every vertex has one.")
        raise KeyError(f"There is no {self.kind} {name!r}.{suggestion(name, self)}")

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._measures)

    def __len__(self) -> int:
        return len(self._measures)

    def __repr__(self) -> str:
        return repr(self._measures)

    def _edge(self, name: Hashable) -> EdgeName:
        try:
            edge, *parallels = (self._labels.edges[i] for i in self._labels.edges_named(name, "edges"))
        except InputError as fault:
            raise KeyError(str(fault)) from None
        if parallels:
            raise KeyError(f"{name!r} covers parallel edges. Name one with its key, such as {edge!r}.")
        return edge


@dataclass(frozen=True, repr=False, eq=False)
class Importance(Tabular):
    """The `Measures` of every edge, every vertex with a probability, and every risk."""

    reliability: Any
    unreliability: Any
    edges: Parts
    nodes: Parts
    risks: Parts

    def ranked(self, by: str = "birnbaum") -> list[RankedPart]:
        """All parts, the largest value first. Values without an order leave the parts in theirs."""
        if by not in MEASURES:
            raise InputError(f"by is {by!r}, not one of {', '.join(MEASURES)}.{suggestion(by, MEASURES)}")
        kinds = self.edges, self.nodes, self.risks
        rows = [RankedPart(parts.kind, *item) for parts in kinds for item in parts.items()]
        return largest_first(rows, lambda row: getattr(row.measures, by))

    def _table(self) -> Table:
        columns = [Column("kind", "part"), Column("name"), *(Column(*pair) for pair in MEASURES.items())]
        rows = ((kind, name, *(getattr(found, m) for m in MEASURES)) for kind, name, found in self.ranked())
        return Table(columns, rows)


def largest_first(rows: list[V], value_of: Callable[[V], Any]) -> list[V]:
    """The rows by falling value, or as they are if the values have no order."""

    def settled(row: V) -> Any:
        """A float loses its last digits, so that rounding does not decide the order of equal values."""
        return float(f"{value:.11e}") if isinstance(value := value_of(row), float) else value

    try:
        return sorted(rows, key=settled, reverse=True)
    except (TypeError, ValueError):
        return rows


def ratio(above: Any, below: Any) -> Any:
    """The quotient of two results: infinite over zero, reduced for symbols, None where the ring has none."""
    if is_expression(below):
        import sympy

        if below == 0:
            return sympy.oo
        ring = SymbolicRing([above, below])
        above, below = (ring.to_sparse(ring.convert(x)) for x in (above, below))
        above, below = above.cancel(below)
        return above.as_expr() / below.as_expr()
    if getattr(below, "ndim", 0):
        import numpy as np

        return np.divide(above, below, out=np.full(below.shape, math.inf), where=below != 0)
    if not hasattr(below, "__truediv__"):
        return None
    try:
        return math.inf if surely_equal(below, below - below) else above / below
    except ZeroDivisionError:
        return math.inf
    except Exception:  # a ring may refuse a divisor with any error
        return None
