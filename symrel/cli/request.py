"""The question that a command's flags put: the graph, when it works, and the library's keywords for that."""

import os
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from gmpy2 import mpq

import symrel
from symrel import formats
from symrel.analysis.description import obstacles
from symrel.cli import chances, limits
from symrel.cli.limits import Result
from symrel.cli.messages import note, warn
from symrel.cli.options import Flags, at_most_one, is_given, length_or_none
from symrel.cli.reading import read_graph, stated_by_file
from symrel.errors import InputError
from symrel.formats import units
from symrel.formats.geography import coordinates
from symrel.formats.names import VertexIndex, attribute_names, find_attribute, vertex_names
from symrel.formats.quantities import length_unit
from symrel.formats.side.vertices import marked_vertices, read_vertices
from symrel.formats.source import nearest_file
from symrel.model.keywords import Graph, Keywords, Sources
from symrel.model.values import checked
from symrel.notation import rounded
from symrel.numerals import parse_number
from symrel.printable import some

Names = Mapping[Hashable, str]  # of the vertices


@dataclass(frozen=True)
class Request:
    """A question, with the names by which the user knows its vertices and edges."""

    flags: Flags
    graph: Graph
    terminals: list[Hashable] | None
    shape: Keywords  # diameter, length, source, and survivors or at_least if it is asked for
    chance: Keywords  # the probabilities and the ring; empty for a question without them
    names: Names
    repairs: Keywords  # mttr and node_mttr, for a command that uses them

    @property
    def sources(self) -> list[Hashable]:
        source = self.shape["source"]
        return source if isinstance(source, list) else [] if source is None else [source]

    @property
    def own_sources(self) -> list[Hashable]:
        """The vertices that the network marks as sources. A GML file writes True as 1."""
        return [v for v, data in self.graph.nodes.items() if data.get("source") == 1]

    @property
    def has_probabilities(self) -> bool:
        return any(keyword in self.chance for keyword in chances.KEYWORDS)

    @property
    def is_symbolic(self) -> bool:
        return self.chance.get("ring") == "symbolic"

    def ask(self, function: Callable[..., Result], *passed: str, **keywords: object) -> Result:
        """A public function's answer within the limits.

        It gets the question, the flags that are `passed` as the keywords of the same names, and `keywords`.
        """
        given = {**self.shape, **self.chance, **{name: self.flags[name] for name in passed}, **keywords}
        if self.chance and given.keys().isdisjoint(chances.KEYWORDS):
            columns = ", ".join(map(repr, attribute_names(self.graph)))
            raise InputError(
                "No probability is given. Give -p or -q, --mtbf with --mttr, --rate, --node-p or --risks."
                + (f" The edges have: {columns}." if columns else "")
            )
        return limits.ask(self.flags, function, self.graph, self.terminals, **given)

    def site_keywords(self) -> dict[str, Any]:
        """`source` and `weight`. Without --source, the network's own sources count, and its own loads."""
        graph, sources, column = self.graph, self.sources, self.flags["weight"]
        weight = None if column is None else find_attribute(graph, column, "vertex")
        if not sources:
            if not (sources := self.own_sources):
                raise InputError("No source is given. Give --source once for each, or --sources-from.")
            note(f"The sources are the file's own: {some([self.names[v] for v in sources])}.")
            sites = self.terminals or set(graph) - set(sources)
            if weight is None and any(graph.nodes[v].get("load") for v in sites):
                weight = "load"
                note("Each site counts for its load in the file.")
        return {"source": sources, "weight": weight}

    def without_chances(self) -> Self:
        return replace(self, chance={})

    def part_name(self, kind: str, part: Any) -> str:
        """The name of an "edge", a "node" or a "risk"."""
        return self.edge_name(part) if kind == "edge" else self.names[part] if kind == "node" else str(part)

    def edge_record(self, edge: Any) -> dict[str, object]:
        """An edge's ends, and which of several parallel edges it is, counted from 1."""
        u, v, *key = edge
        keys = list(self.graph[u][v]) if key else []
        parallel = keys.index(key[0]) + 1 if len(keys) > 1 else None
        return {"from": self.names[u], "to": self.names[v], "parallel": parallel}

    def edge_name(self, edge: Any) -> str:
        u, v, parallel = self.edge_record(edge).values()
        return f"{u} {'->' if self.graph.is_directed() else '--'} {v}" + (f" #{parallel}" if parallel else "")


def read_request(
    flags: Flags, separately: bool = False, extended: Callable[[Graph], Graph] = lambda graph: graph
) -> Request:
    """Read the network and check the flags against it.

    A command that answers for each terminal `separately` gets no warning that the whole can never work.
    One that adds links gives the function that makes the `extended` graph.
    """
    with limits.reading_within_limits(flags):
        graph = extended(read_graph(flags))
        names = vertex_names(graph)
        terminals, source = _terminals_and_source(graph, flags, names)
        length = _length(graph, flags, names)
        shape: dict[str, Any] = {"length": length, "source": source}
        shape["diameter"] = _diameter(graph, flags, terminals, shape)
        shape |= {name: flags[name] for name in ("survivors", "at_least") if is_given(flags[name])}
        if length is None and (shape["diameter"] or 0) >= len(graph) and attribute_names(graph):
            note("-D counts hops, and no path has so many. --length names a column to count instead.")
        chance = chances.chance_keywords(graph, flags, length) if "risks" in flags else {}
        repairs = {keyword: chance.pop(keyword) for keyword in chances.TIMES if keyword in chance}
        for obstacle in () if separately else obstacles(graph, terminals, shape):
            warn(obstacle)
    return Request(flags, graph, terminals, shape, chance, names, repairs)


def _terminals_and_source(graph: Graph, flags: Flags, names: Names) -> tuple[list[Hashable] | None, Sources]:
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


def _length(graph: Graph, flags: Flags, names: Names) -> chances.Lengths | None:
    if at_most_one(flags, "length", "coordinate_lengths") == "coordinate_lengths":
        placed, geographic = coordinates(graph)
        lengths = formats.coordinate_lengths(graph, place_missing=flags["place_missing"])
        note("Lengths are in " + ("km along great circles." if geographic else "the plane's own unit."))
        if guessed := [name for v, name in names.items() if v not in placed and graph.degree(v)]:
            note(f"These vertices are placed among their neighbours: {some(guessed)}.")
        return lengths
    if flags["place_missing"]:
        warn("--place-missing applies to --coordinate-lengths, and is ignored.")
    return None if flags["length"] is None else chances.lengths(graph, flags["length"], "--length")


def _diameter(graph: Graph, flags: Flags, terminals: list[Hashable] | None, shape: Keywords) -> mpq | None:
    """The value of -D, in the unit of the lengths. `shape` has the `length` and the `source`."""
    text, counts_hops = flags["diameter"], shape["length"] is None
    if text is None:
        return _diameter_of_file(graph, counts_hops)
    is_factor = text.endswith(("x", "X", "×"))
    number, unit = (text[:-1], None) if is_factor else units.split(text.strip())
    if (diameter := checked(number, "-D", length_or_none)) is None:
        return None
    if is_factor:
        diameter *= symrel.least_diameter(graph, terminals, **shape, at_least=flags["at_least"])
        note(f"-D {text} is {rounded(diameter)}.")
    if unit is None:
        return diameter
    if counts_hops:
        raise InputError(f"-D is in {unit}, but paths are counted in hops. --length names a column to count.")
    if (stated := stated_unit(graph, flags)) is None:
        note(f"The lengths state no unit, so they are taken to be in {unit}.")
        return diameter
    if (scale := units.ratio(unit, stated)) is None:
        raise InputError(f"-D is in {unit}, but the lengths are in {stated}.")
    return diameter * scale


def stated_unit(graph: Graph, flags: Flags) -> str | None:
    """The unit of --length or --coordinate-lengths, if the network tells it."""
    if flags["coordinate_lengths"]:
        return "km" if coordinates(graph).geographic else None
    return length_unit(graph, flags["length"]) if parse_number(flags["length"]) is None else None


def _diameter_of_file(graph: Graph, counts_hops: bool) -> mpq | None:
    if (hops := stated_by_file(graph, "diameter")) is None:
        return None
    if not counts_hops:
        warn(f"The file's own limit of {hops} counts hops, so it does not bound these lengths. Give -D.")
        return None
    note(f"The limit of {hops} hops is the file's own. -D none lifts it.")
    return hops


def _vertices(graph: Graph, role: str, typed: tuple[str, ...], place: str | None) -> list[Hashable]:
    """The vertices that are typed, and those that --terminals-from or --sources-from lists."""
    try:
        found = list(map(VertexIndex(graph).find, typed)) if typed else []
    except InputError as fault:
        flag = "-t" if role == "terminal" else "--source"
        hint = f" Give {flag} once for each {role}." if any("," in name for name in typed) else ""
        raise InputError(f"The {role} {fault}{hint}") from None
    return list(dict.fromkeys(found if place is None else found + _listed(graph, place, role)))


def _listed(graph: Graph, place: str, role: str) -> list[Hashable]:
    """The vertices in a file, or else those that a column marks."""
    if os.path.lexists(place):
        return read_vertices(graph, place)
    column, equals, value = place.partition("=")
    try:
        return marked_vertices(graph, column, value if equals else None)
    except InputError as fault:
        raise InputError(f"--{role}s-from {place!r} is no file.{nearest_file(place)} {fault}") from None
