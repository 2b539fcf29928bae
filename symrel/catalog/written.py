"""Families as they are written in a file or on the command line, where the vertex (0, "a") is 0:a."""

import re
from collections.abc import Hashable

from symrel.catalog.pattern import Family, Place
from symrel.errors import InputError, suggestion
from symrel.model.keywords import Graph

# Also (0, 'a'), which is how networkx writes a pair into a file.
_PAIR = re.compile(r"([-+]?[0-9]{1,18}|\*):(.+)|\(\s*([-+]?[0-9]{1,18}),\s*['\"]?(.+?)['\"]?\s*\)", re.DOTALL)


def written_family(pattern: Graph, cyclic: bool = False) -> Family:
    """The family of a pattern whose vertices are written POSITION:NAME. Any other is a hub. Names are text.

    >>> import networkx as nx
    >>> list(written_family(nx.Graph([("0:v", "1:v"), ("0:v", "hub")])).graph(1).edges)
    [((0, 'v'), 'hub')]
    """
    import networkx as nx

    vertices = {written: _vertex(str(written)) for written in pattern}
    positions = [vertex[0] for vertex in vertices.values() if isinstance(vertex, tuple)]
    if ... in positions:
        raise InputError("A position of the pattern is *. Give a whole number.")
    if not positions:
        raise InputError("In the pattern, no vertex is written POSITION:NAME, as in 0:a, so nothing repeats.")
    return Family(nx.relabel_nodes(pattern, vertices), cyclic)


def written_vertex(family: Family, text: str, role: str) -> Hashable:
    """The terminal or the source that a text names. In it, -1:a is the last a, and *:a is every a."""
    vertex, known = _vertex(text), [Place.of(vertex) for vertex in family.pattern]
    place = Place(0, vertex[1]) if isinstance(vertex, tuple) else Place(None, vertex)
    if place not in known:
        names = [str(name) if position is None else f"0:{name}" for position, name in known if not position]
        hint = suggestion(text, names) or f" Some are {', '.join(names[:10])}."
        raise InputError(f"The {role} {text!r} is neither a hub nor POSITION:NAME of the family.{hint}")
    return vertex


def _vertex(text: str) -> Hashable:
    if not (pair := _PAIR.fullmatch(text.strip())):
        return text
    position, name = filter(None, pair.groups())
    return ... if position == "*" else int(position), name
