"""The family that a command names, and its vertices, which are written POSITION:NAME."""

import os
import re
from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import Any

from symrel import catalog
from symrel.catalog.families import is_family_name
from symrel.catalog.pattern import Family, Place
from symrel.cli import chances
from symrel.cli.messages import warn
from symrel.cli.options import NETWORK, Flags
from symrel.cli.reading import read_graph
from symrel.errors import InputError, suggestion
from symrel.formats.names import items, vertex_names
from symrel.formats.source import nearest_file

# Also (0, 'a'), which is how networkx writes a pair into a file.
_PAIR = re.compile(r"([-+]?[0-9]{1,18}|\*):(.+)|\(\s*([-+]?[0-9]{1,18}),\s*['\"]?(.+?)['\"]?\s*\)", re.DOTALL)


def read_family(given: Flags) -> tuple[Family, dict[str, Any]]:
    """The family, and the keywords for its probabilities and lengths. All its vertices' names are text."""
    flags = defaultdict(lambda: None, given)
    graph, cyclic = _pattern(flags)
    length = None if flags["length"] is None else chances.lengths(graph, flags["length"], "--length")
    keywords = chances.chance_keywords(graph, flags, length) | {"length": length}
    if not keywords.keys() & set(chances.KEYWORDS):
        del keywords["ring"]

    vertex = {old: _vertex(name) for old, name in vertex_names(graph).items()}
    if any(place[0] is ... for place in vertex.values() if isinstance(place, tuple)):
        raise InputError(f"{flags['network']}: a position of the pattern is *. Give a whole number.")
    if not any(isinstance(place, tuple) for place in vertex.values()):
        raise InputError(
            f"{flags['network']}: no vertex is written POSITION:NAME, as in 0:a, so nothing repeats."
        )
    # A value for each part becomes an attribute, which is what carries over to the members.
    each = {name: value for name, value in keywords.items() if isinstance(value, Mapping)}

    def attributes(part: Any, of_vertex: bool) -> dict[str, Any]:
        names = (name for name in each if name.startswith("node_") == of_vertex and part in each[name])
        return {name: each[name][part] for name in names}

    pattern = type(graph)()
    pattern.add_nodes_from((vertex[old], attributes(old, True)) for old in graph)
    pattern.add_edges_from((vertex[e[0]], vertex[e[1]], attributes(e, False)) for e in items(graph, "edge"))
    return Family(pattern, cyclic), keywords | {name: name for name in each}


def find_vertex(family: Family, typed: str, role: str) -> Hashable:
    """The vertex that a flag names."""
    vertex, known = _vertex(typed), [Place.of(vertex) for vertex in family.pattern]
    place = Place(0, vertex[1]) if isinstance(vertex, tuple) else Place(None, vertex)
    if place not in known:
        names = [str(name) if position is None else f"0:{name}" for position, name in known if not position]
        hint = suggestion(typed, names) or f" Some are {', '.join(names[:10])}."
        raise InputError(f"The {role} {typed!r} is neither a hub nor POSITION:NAME of the family.{hint}")
    return vertex


def _pattern(flags: Flags) -> tuple[Any, bool]:
    name = flags["network"]
    if is_family_name(name) and not os.path.isfile(name):
        for flag in NETWORK[1:]:
            if flags[flag.name or ""]:
                warn(f"{flag.opts[0]} does not apply to a built-in family, and is ignored.")
        family = catalog.family(name)
        return family.pattern, family.cyclic or flags["cyclic"]
    if name != "-" and not os.path.lexists(name):
        hint = (
            nearest_file(name, catalog.FAMILIES) or f" The built-in ones are: {', '.join(catalog.FAMILIES)}."
        )
        raise InputError(f"{name}: there is no such file or built-in family.{hint}")
    return read_graph(flags), flags["cyclic"]


def _vertex(text: str) -> Hashable:
    if not (pair := _PAIR.fullmatch(text.strip())):
        return text
    position, name = filter(None, pair.groups())
    return ... if position == "*" else int(position), name
