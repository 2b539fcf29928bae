"""graph6 and sparse6 (McKay, "Description of graph6, sparse6 and digraph6 encodings"), one graph a line.

networkx decodes a line once its characters and its declared size are checked here.
"""

import re
from collections.abc import Callable, Iterator
from itertools import repeat, takewhile

import networkx as nx

from symrel.errors import InputError
from symrel.formats import direction, limits
from symrel.formats.draft import Draft, Link
from symrel.formats.source import File, Source, excerpt, name_of, opened
from symrel.model.keywords import Graph

_HEADER = re.compile(r"\A\ufeff?\s*(?:>>(?:graph6|sparse6)<<)?")
_CODE = re.compile(r"(:?)(?:([?-}])|~([?-}][?-~]{2})|~~([?-~]{6}))([?-~]*)")
_BITS = 6
_ZERO = ord("?")


def read(source: Source) -> Draft:
    codes = [(number, code) for number, line in source.lines() if (code := _code(line))]
    if len(codes) != 1:
        raise source.fault(f"the file holds {len(codes)} graphs. `symrel census` and read_graphs take many.")
    graph = _decode(source, *codes[0])
    links = [Link(u, v, {}) for u, v in graph.edges()]
    return direction.settle_unordered(Draft(source, vertices={vertex: {} for vertex in graph}, links=links))


def read_graphs(path: File) -> Iterator[Graph]:
    r"""The graphs of a graph6 or sparse6 file or stream, each read when it is asked for.

    A graph's `name` is its line. The limit on size holds for each line, not for the stream.

    >>> import io
    >>> [(graph.name, graph.size()) for graph in read_graphs(io.StringIO("Bg\nBw\n"))]
    [('Bg', 2), ('Bw', 3)]
    """
    source = Source(name_of(path))
    with opened(path) as (stream, _):
        lines = map(stream.readline, repeat(limits.UNPACKED_BYTES + 1))
        for number, line in enumerate(takewhile(bool, lines), 1):
            source.check_count(len(line), limits.UNPACKED_BYTES, "bytes in one line", number)
            if code := _code(line):
                yield _decode(source, number, code)


def graph_from_line(line: str | bytes) -> Graph:
    """The graph of one line, which may have a header and a line end."""
    return _decode(Source("graph6"), None, _code(line))


def is_code(line: str) -> bool:
    """Whether a line has the characters and the length of a graph."""
    try:
        _check(Source(""), None, _code(line))
    except InputError:
        return False
    return True


def _code(line: str | bytes) -> str:
    return _HEADER.sub("", line if isinstance(line, str) else line.decode(errors="replace")).strip()


def _check(source: Source, line: int | None, code: str) -> None:
    if not (parts := _CODE.fullmatch(code)):
        other = " digraph6 and incremental sparse6 are not read." if code.startswith(("&", ";")) else ""
        raise source.fault(f"{excerpt(code)} is neither graph6 nor sparse6.{other}", line)
    order = 0
    for character in parts[2] or parts[3] or parts[4]:
        order = (order << _BITS) + ord(character) - _ZERO
    source.check_count(order, limits.VERTICES, "vertices", line)
    needed = -(-(order * (order - 1) // 2) // _BITS)
    if not parts[1] and len(parts[5]) != needed:
        message = f"graph6 on {order} vertices needs {needed} characters of edges, not {len(parts[5])}."
        raise source.fault(message, line)
    # The count is that of the pairs which the line can hold: networkx visits each of them.
    pairs = len(parts[5]) * _BITS // (order.bit_length() + 1 if parts[1] else 1)
    source.check_count(pairs, limits.EDGES, "possible edges", line)


def _decode(source: Source, line: int | None, code: str) -> Graph:
    _check(source, line, code)
    decode: Callable[..., Graph] = nx.from_sparse6_bytes if code.startswith(":") else nx.from_graph6_bytes
    graph = decode(code.encode())
    graph.name = code
    return graph
