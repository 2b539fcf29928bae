"""Where a graph came from. It is kept beside the graph's attributes, so that writers do not meet it."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from symrel.model.keywords import Graph

# The formats whose vertices have the attributes "source" and "load".
UTILITIES = ("epanet", "matpower", "pandapower")

Edge = tuple[Hashable, ...]  # (u, v), or (u, v, key) in a multigraph

_SLOT = "_symrel_origin"


class Caution(str):
    """A note on something that is probably not meant. The command prints it as a warning."""


class EdgeLines(Mapping[Edge, int]):
    """The line of each edge. Only a message needs one, so the index is built at the first look-up."""

    def __init__(self, lines: Sequence[int | None], *edge_columns: Sequence[Hashable]) -> None:
        self._lines, self._edge_columns = lines, edge_columns

    @cached_property
    def _index(self) -> dict[Edge, int]:
        edges = zip(*self._edge_columns, strict=True)
        return {edge: line for edge, line in zip(edges, self._lines, strict=True) if line}

    def __getitem__(self, edge: Edge) -> int:
        return self._index[edge]

    def __iter__(self) -> Iterator[Edge]:
        return iter(self._index)

    def __len__(self) -> int:
        return len(self._index)


@dataclass
class Origin:
    """A graph's file, its format, and the sentences that say what the readers assumed."""

    name: str = ""
    format: str = ""
    notes: list[str] = field(default_factory=list)
    edge_lines: Mapping[Edge, int] = field(default_factory=dict, repr=False)
    # The file and line of each (vertex, attribute) that came from a side table.
    vertex_places: dict[tuple[Hashable, str], str] = field(default_factory=dict, repr=False)
    # The same for the links that a side table added.
    added_links: "Origin | None" = field(default=None, repr=False)

    def line_of(self, edge: Edge) -> str | None:
        """The file and the line of an edge, if they are known."""
        u, v, *key = edge
        if line := self.edge_lines.get(edge) or self.edge_lines.get((v, u, *key)):
            return f"{self.name}, line {line}"
        return self.added_links.line_of(edge) if self.added_links else None

    def adopt(self, name: str, notes: Iterable[str]) -> None:
        """Take over the notes on a side table."""
        self.notes += [type(note)(f"{name}: {note}") for note in notes]


def origin(graph: Graph) -> Origin:
    """The origin of a graph from `read_network`. That of any other graph, or of a copy, is empty.

    >>> import io
    >>> from symrel.formats import read_network
    >>> origin(read_network(io.StringIO("graph { a -- b }"))).format
    'dot'
    """
    found: Origin = getattr(graph, _SLOT, None) or Origin()
    return found


def set_origin(graph: Graph, found: Origin) -> None:
    setattr(graph, _SLOT, found)
