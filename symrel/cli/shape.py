"""When the network works, by a command's flags: its terminals and sources, its lengths and its diameter."""

import os
from collections.abc import Hashable, Mapping

from gmpy2 import mpq

import symrel
from symrel import formats
from symrel.cli import chances
from symrel.cli.figures import rounded, some
from symrel.cli.messages import note, warn
from symrel.cli.options import Flags
from symrel.cli.reading import stated_by_file
from symrel.errors import InputError
from symrel.formats import units
from symrel.formats.geography import coordinates
from symrel.formats.names import VertexIndex, vertex_names
from symrel.formats.quantities import length_unit
from symrel.formats.side.vertices import marked_vertices, read_vertices
from symrel.formats.source import nearest_file
from symrel.model.keywords import Graph, Keywords, Sources
from symrel.numerals import parse_number


def terminals_and_source(
    graph: Graph, flags: Flags, names: Mapping[Hashable, str]
) -> tuple[list[Hashable] | None, Sources]:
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


def read_length(graph: Graph, flags: Flags) -> chances.Lengths | None:
    """The library's `length`."""
    if chances.at_most_one(flags, "length", "coordinate_lengths") == "coordinate_lengths":
        unit = "km along great circles" if coordinates(graph).geographic else "the plane's own unit"
        lengths = formats.coordinate_lengths(graph, place_missing=flags["place_missing"])
        note(f"Lengths are in {unit}.")
        placed = coordinates(graph).points
        if guessed := [
            name for v, name in vertex_names(graph).items() if v not in placed and graph.degree(v)
        ]:
            note(f"These vertices are placed among their neighbours: {some(guessed)}.")
        return lengths
    if flags["place_missing"]:
        warn("--place-missing applies to --coordinate-lengths, and is ignored.")
    return None if flags["length"] is None else chances.lengths(graph, flags["length"], "--length")


def read_diameter(
    graph: Graph, flags: Flags, terminals: list[Hashable] | None, shape: Keywords
) -> mpq | None:
    """The library's `diameter`. `shape` has the `length` and the `source`."""
    text = flags["diameter"]
    if text is None:
        return _of_file(graph, flags)
    if text.endswith(("x", "X", "×")):
        if (factor := plain_diameter(text[:-1])) is None:
            return None
        diameter = factor * symrel.least_diameter(graph, terminals, **shape, at_least=flags["at_least"])
        note(f"-D {text} is {rounded(diameter)}.")
        return diameter
    number, unit = units.split(text.strip())
    return plain_diameter(text) if unit is None else plain_diameter(number) * _scale(graph, flags, unit)


def plain_diameter(text: str | None) -> mpq | None:
    """A typed diameter that is a number, or none."""
    if text is None or text.strip().lower() in ("inf", "none"):
        return None
    value = None if "%" in text else parse_number(text)
    if value is None or value < 0:
        raise InputError(f"-D is {text!r}, not a length of 0 or more.")
    return value


def stated_unit(graph: Graph, flags: Flags) -> str | None:
    """The unit of --length or --coordinate-lengths, if the network tells it."""
    if flags["coordinate_lengths"]:
        return "km" if coordinates(graph).geographic else None
    return length_unit(graph, flags["length"]) if parse_number(flags["length"]) is None else None


def _counts_hops(flags: Flags) -> bool:
    return flags["length"] is None and not flags["coordinate_lengths"]


def _of_file(graph: Graph, flags: Flags) -> mpq | None:
    if (hops := stated_by_file(graph, "diameter")) is None:
        return None
    if not _counts_hops(flags):
        warn(f"The file's own limit of {hops} counts hops, so it does not bound these lengths. Give -D.")
        return None
    note(f"The limit of {hops} hops is the file's own. -D none lifts it.")
    return hops


def _scale(graph: Graph, flags: Flags, unit: str) -> mpq:
    """How many of the lengths' units make one of the diameter's."""
    if _counts_hops(flags):
        raise InputError(f"-D is in {unit}, but paths are counted in hops. --length names a column to count.")
    if (stated := stated_unit(graph, flags)) is None:
        note(f"The lengths state no unit, so they are taken to be in {unit}.")
        return 1
    if (scale := units.ratio(unit, stated)) is None:
        raise InputError(f"-D is in {unit}, but the lengths are in {stated}.")
    return scale


def _vertices(graph: Graph, role: str, typed: tuple[str, ...], place: str | None) -> list[Hashable]:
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


def _listed(graph: Graph, place: str, role: str) -> list[Hashable]:
    """The vertices in a file, or else those that a column marks."""
    if os.path.lexists(place):
        return read_vertices(graph, place)
    column, equals, value = place.partition("=")
    try:
        return marked_vertices(graph, column, value if equals else None)
    except InputError as fault:
        raise InputError(f"--{role}s-from {place!r} is no file.{nearest_file(place)} {fault}") from None
