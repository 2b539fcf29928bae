"""The input of a census, cut into batches of lines. Only the batches in flight are ever in memory."""

import os
from collections.abc import Generator, Iterable
from typing import IO, NamedTuple, TypeAlias

import networkx as nx

from symrel.errors import InputError
from symrel.formats import limits
from symrel.formats.source import Source, name_of, opened
from symrel.model.keywords import Graph
from symrel.runtime.budget import Budget
from symrel.runtime.interruption import interruptible
from symrel.runtime.jobs import worker_count

Graphs: TypeAlias = "str | os.PathLike[str] | IO[str] | IO[bytes] | Iterable[str | bytes | Graph]"

_ZERO = ord("?")  # graph6 writes six bits as this character plus their value
_MOST_SHORT_VERTICES = 62  # whose number is one character
# A batch should last long enough for one caller to keep all workers busy, and no longer.
_LEAST_SECONDS, _SECONDS_PER_WORKER = 0.1, 0.01
_FIRST_BYTES, _MOST_BYTES = 1 << 8, 1 << 18
_GROWTH = 8


class Batch(NamedTuple):
    """Whole lines of graph6 or sparse6, from the file of this name if there is one."""

    text: bytes
    first_line: int
    file: str | None

    def fault(self, index: int, message: str) -> InputError:
        """The error for one of the lines, counted from 0."""
        line = self.first_line + index
        return Source(self.file).fault(message, line) if self.file else InputError(f"Line {line}: {message}")


class Batches:
    """The batches of a file, a stream, or an iterable of lines and graphs.

    A graph can take a microsecond or a minute, so the size of a batch follows the time of earlier ones.
    """

    def __init__(self, graphs: Graphs, budget: Budget) -> None:
        self._is_file = isinstance(graphs, str | os.PathLike) or hasattr(graphs, "readline")
        if not self._is_file and (isinstance(graphs, nx.Graph | bytes) or not isinstance(graphs, Iterable)):
            raise InputError(
                f"graphs is a {type(graphs).__name__}. Give a file's name, or many lines or graphs."
            )
        self._graphs, self._budget, self._bytes = graphs, budget, _FIRST_BYTES
        self._seconds = max(_LEAST_SECONDS, _SECONDS_PER_WORKER * worker_count(budget))

    def __iter__(self) -> Generator[Batch, None, None]:
        return self._of_file() if self._is_file else self._of_items()

    def adapt(self, size: int, seconds: float) -> None:
        """Note that a batch of so many bytes took so long."""
        growth = min(self._seconds / max(seconds, 1e-9), _GROWTH)
        self._bytes = max(1, min(int(size * growth), _MOST_BYTES))

    def _of_file(self) -> Generator[Batch, None, None]:
        source, line = Source(name_of(self._graphs)), 1
        with opened(self._graphs) as (stream, _):
            while start := _as_bytes(stream.read(self._bytes)):
                rest = b"" if start.endswith(b"\n") else _as_bytes(stream.readline(limits.UNPACKED_BYTES + 1))
                source.check_count(
                    len(rest), limits.UNPACKED_BYTES, "bytes in one line", line + start.count(b"\n")
                )
                batch = Batch((start + rest).replace(b"\r\n", b"\n").replace(b"\r", b"\n"), line, source.name)
                yield batch
                line += batch.text.count(b"\n")

    def _of_items(self) -> Generator[Batch, None, None]:
        assert isinstance(self._graphs, Iterable)
        text, first = bytearray(), 1
        for position, item in enumerate(self._graphs, start=1):
            self._budget.check()
            text += _line(item, position, self._budget) + b"\n"
            if len(text) >= self._bytes:
                yield Batch(bytes(text), first, None)
                text, first = bytearray(), position + 1
        if text:
            yield Batch(bytes(text), first, None)


def code_of(graph: Graph) -> bytes:
    """graph6, or sparse6 for a graph with loops or parallel edges, with the vertices in the graph's order."""
    return _short_graph6(graph) or _by_networkx(graph, sparse=not _is_simple(graph))


def _line(item: object, position: int, budget: Budget) -> bytes:
    if isinstance(item, str | bytes):
        line = _as_bytes(item).strip()
        if b"\n" in line:
            raise InputError(f"Item {position} holds several lines. Give each line as an item of its own.")
        return line
    if not isinstance(item, nx.Graph) or item.is_directed():
        raise InputError(
            f"Item {position} is a {type(item).__name__}, not an undirected graph or a graph6 line."
        )
    if code := _short_graph6(item):
        return code
    with interruptible(budget):
        return _by_networkx(item, sparse=True)


def _as_bytes(text: str | bytes) -> bytes:
    return text.encode(errors="replace") if isinstance(text, str) else text


def _is_simple(graph: Graph) -> bool:
    if nx.number_of_selfloops(graph):
        return False
    return not graph.is_multigraph() or graph.size() == nx.Graph(graph).size()


def _short_graph6(graph: Graph) -> bytes | None:
    """The line of a small simple graph. networkx would take a hundred times as long as the census of it."""
    if len(graph) > _MOST_SHORT_VERTICES or not _is_simple(graph):
        return None
    number = {vertex: i for i, vertex in enumerate(graph)}
    code = bytearray([_ZERO + len(number)] + [_ZERO] * ((len(number) * (len(number) - 1) // 2 + 5) // 6))
    for vertex, neighbours in graph.adjacency():
        t = number[vertex]
        for s in map(number.__getitem__, neighbours):
            if s < t:
                character, bit = divmod(t * (t - 1) // 2 + s, 6)
                code[1 + character] += 32 >> bit
    return bytes(code)


def _by_networkx(graph: Graph, *, sparse: bool) -> bytes:
    numbered = nx.convert_node_labels_to_integers(graph)
    if sparse:
        return bytes(nx.to_sparse6_bytes(numbered, header=False).strip())
    return bytes(nx.to_graph6_bytes(nx.Graph(numbered), header=False).strip())
