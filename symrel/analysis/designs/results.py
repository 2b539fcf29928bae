"""What `design` and `design_front` return."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from gmpy2 import mpq

from symrel.model.keywords import Graph
from symrel.model.labels import EdgeName
from symrel.table import Column, Record, Table, Tabular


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

    def __eq__(self, other: object) -> bool:
        return list(self) == other if not isinstance(other, DesignFront) else list(self) == list(other)

    def _table(self) -> Table:
        names = "cost", "reliability", "unreliability", "bound", "edges", "sources"
        rows = [{name: getattr(one, name) for name in names} for one in self]
        return Table(names, rows, shown=["cost", "unreliability", Column("build", show=_built)])


def _built(row: Record) -> str:
    return ", ".join([*map(str, row["edges"]), *(f"source {vertex}" for vertex in row["sources"])])
