"""The terminals and the sources that a command names: one by one, in a file, or by a column."""

import os
from collections.abc import Hashable, Mapping
from typing import Any

from symrel.cli.figures import some
from symrel.cli.messages import note, warn
from symrel.cli.reading import Flags, stated_by_file
from symrel.errors import InputError
from symrel.formats.names import VertexIndex
from symrel.formats.side.vertices import marked_vertices, read_vertices
from symrel.formats.source import nearest_file


def terminals_and_source(
    graph: Any, flags: Flags, names: Mapping[Hashable, str]
) -> tuple[list[Hashable] | None, Any]:
    """The library's `terminals` and `source`. Several sources are a list."""
    terminals = _vertices(graph, "terminal", flags["terminals"], flags["terminals_from"])
    sources = _vertices(graph, "source", flags["source"], flags["sources_from"])
    if not terminals and (terminals := list(stated_by_file(graph, "terminals") or ())):
        note(f"The terminals are the file's own: {some([names[v] for v in terminals])}.")
        if not sources and (root := stated_by_file(graph, "source")) is not None:
            sources = [root]
            note(f"The source is the file's own: {names[root]}.")
    if len(terminals) == 1 and not sources:
        warn("There is only one terminal, so no edge matters. Give -t once for each terminal.")
    return terminals or None, sources if len(sources) > 1 else next(iter(sources), None)


def _vertices(graph: Any, role: str, typed: tuple[str, ...], place: str | None) -> list[Hashable]:
    index = VertexIndex(graph) if typed else None
    found = [_vertex(index, name, role) for name in typed] if index else []
    return list(dict.fromkeys(found if place is None else found + _listed(graph, place, role)))


def _vertex(index: VertexIndex, name: str, role: str) -> Hashable:
    try:
        return index.find(name)
    except InputError as fault:
        flag = "-t" if role == "terminal" else "--source"
        hint = f" Give {flag} once for each {role}." if "," in name else ""
        raise InputError(f"The {role} {fault}{hint}") from None


def _listed(graph: Any, place: str, role: str) -> list[Hashable]:
    """The vertices in a file, or else those that a column marks."""
    if os.path.lexists(place):
        return read_vertices(graph, place)
    column, equals, value = place.partition("=")
    try:
        return marked_vertices(graph, column, value if equals else None)
    except InputError as fault:
        raise InputError(f"--{role}s-from {place!r} is no file.{nearest_file(place)} {fault}") from None
