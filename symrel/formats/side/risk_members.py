"""The edges and vertices that the cells of a risk name."""

import re
from collections.abc import Callable
from typing import Any

from symrel.errors import InputError, suggestion
from symrel.formats import headings
from symrel.formats.names import VertexIndex, items
from symrel.formats.provenance import Graph
from symrel.formats.source import excerpt

_DASH = re.compile(r"\s*(?:<?-+>?|–|:)\s*|\s+")


class Members:
    """An index of a graph's vertices by name, and of its edges by name and by their ends."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._index = VertexIndex(graph)
        self._named: dict[str, dict[Any, None]] = {}
        for edge, data in items(graph, "edge").items():
            for attribute, value in data.items():
                if headings.plain(attribute) in headings.LINK_NAMES:
                    self._named.setdefault(str(value).casefold(), {})[edge] = None

    def vertices(self, listed: Any) -> list[Any]:
        names = _split(listed, lambda text: bool(self._index.matches(text)))
        return [self._vertex(name) for name in names]

    def edges(self, listed: Any) -> list[Any]:
        names = _split(listed, lambda text: text.casefold() in self._named or bool(self._pairs(text)))
        return [edge for name in names for edge in self._edges_named(name)]

    def between(self, tail: Any, head: Any, *key: Any) -> list[Any]:
        """Without a key, the pair stands for all its parallel edges."""
        edge = (self._vertex(tail), self._vertex(head), *key)
        keyable = self._graph.is_multigraph() and all(isinstance(one, str | int) for one in key)
        if (key and not keyable) or not self._graph.has_edge(*edge):
            which = f" with the key {excerpt(key[0])}" if key else ""
            raise InputError(f"no edge{which} leads from {excerpt(tail)} to {excerpt(head)}.")
        return [edge]

    def _vertex(self, name: Any) -> Any:
        return self._index.find(tuple(name) if isinstance(name, list) else name)

    def _edges_named(self, name: Any) -> list[Any]:
        if isinstance(name, list | tuple) and len(name) in (2, 3):
            return self.between(*name)
        if found := self._named.get(str(name).casefold()):
            return list(found)
        pairs = self._pairs(str(name))
        if len(pairs) != 1:
            hint = suggestion(name, self._named) or " Give its id, or its ends as in a-b."
            raise InputError(f"{excerpt(name)} names {'several edges' if pairs else 'no edge'}.{hint}")
        return self.between(*pairs[0])

    def _pairs(self, text: str) -> list[tuple[str, str]]:
        """The ways to cut a text into two vertices, whose own names may hold dashes."""
        cuts = [(text[: dash.start()], text[dash.end() :]) for dash in _DASH.finditer(text)]
        return [pair for pair in cuts if all(map(self._index.matches, pair))]


def _split(listed: Any, is_name: Callable[[str], bool]) -> list[Any]:
    """The members in a list, or in a text that separates them by ; | , or blanks."""
    if not isinstance(listed, str):
        return listed if isinstance(listed, list) else [listed]
    if is_name(listed):
        return [listed]
    for separator in ";|,":
        if separator in listed:
            return [part.strip() for part in listed.split(separator) if part.strip()]
    return listed.split() if any(map(is_name, listed.split())) else [listed]
