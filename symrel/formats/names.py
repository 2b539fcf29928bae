"""From what a user typed to a vertex or an attribute, and from a vertex to the name that users see."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Mapping
from typing import Any, Literal

from symrel.errors import InputError, suggestion
from symrel.formats import headings
from symrel.formats.source import Source, excerpt
from symrel.model.keywords import Graph

Kind = Literal["edge", "vertex"]

_MOST_LISTED = 10
# "a" and "A" are often two things, but "Oslo" and "OSLO" hardly ever.
_SHORT_NAME = 2


def items(graph: Graph, of: Kind) -> dict[Any, Mapping[str, object]]:
    """The attributes of each vertex, or of each edge: (u, v), or (u, v, key) in a multigraph."""
    if of == "vertex":
        return dict(graph.nodes(data=True))
    if of != "edge":
        raise InputError(f"of is {of!r}, not 'edge' or 'vertex'.")
    return dict(graph.edges.items())


def attribute_names(graph: Graph, of: Kind = "edge") -> list[str]:
    """The names of the attributes that any edge, or any vertex, has."""
    return list({name: None for data in items(graph, of).values() for name in data if isinstance(name, str)})


def find_attribute(graph: Graph, typed: str, of: Kind = "edge") -> str:
    """The attribute with this name, in any letter case, with or without its punctuation and unit."""
    return headings.find(attribute_names(graph, of), typed, of)


def vertex_names(graph: Graph) -> dict[Hashable, str]:
    """A name for each vertex: its label or name, with its id where that alone would not find it.

    >>> import networkx as nx
    >>> graph = nx.path_graph(4)
    >>> nx.set_node_attributes(graph, {0: "Oslo", 1: "Hub", 2: "Hub"}, "label")
    >>> list(vertex_names(graph).values())
    ['Oslo', 'Hub (id 1)', 'Hub (id 2)', '3']
    """
    texts = {vertex: [*_texts(data, "label", "name"), str(vertex)] for vertex, data in graph.nodes.items()}
    uses = Counter(text for own in texts.values() for text in set(own))
    return {
        vertex: label if uses[label] == 1 or label == str(vertex) else f"{label} (id {vertex})"
        for vertex, (label, *_) in texts.items()
    }


def find_vertex(graph: Graph, typed: str) -> Hashable:
    """The vertex that a text names: itself, else by its label or name, else by its id in the file.

    Letter case and accents count only where they tell two vertices apart.

    >>> import networkx as nx
    >>> graph = nx.path_graph(8)
    >>> graph.nodes[2]["name"] = "Kraków"
    >>> find_vertex(graph, "7"), find_vertex(graph, "krakow")
    (7, 2)
    """
    return VertexIndex(graph).find(typed)


class VertexIndex:
    """The vertices under each text that names them, for many look-ups in one graph."""

    def __init__(self, graph: Graph) -> None:
        self._names = vertex_names(graph)
        # From the surest reading to the loosest.
        self._tiers: list[dict[str, dict[Hashable, None]]] = [{}, {}, {}, {}]
        for vertex, data in graph.nodes.items():
            exact = [[str(vertex)], [self._names[vertex], *_texts(data, "label", "name")], _texts(data, "id")]
            loose = [_loose(text) for text in {text for texts in exact for text in texts}]
            for tier, texts in zip(self._tiers, [*exact, loose], strict=True):
                for text in texts:
                    tier.setdefault(text, {})[vertex] = None

    def matches(self, typed: object) -> list[Hashable]:
        """The vertices that a text may name."""
        text = str(typed)
        for tier in self._tiers[:-1]:
            if text in tier:
                return list(tier[text])
        return list(self._tiers[-1].get(_loose(text), ()))

    def find(self, typed: object) -> Hashable:
        """The one vertex that a text names. The error's message starts with the text."""
        found = self.matches(typed)
        if len(found) == 1:
            return found[0]
        if found:
            ids = ", ".join(map(str, found[:_MOST_LISTED])) + (", ..." if found[_MOST_LISTED:] else "")
            raise InputError(f"{typed!r} is ambiguous: it names the vertices with the ids {ids}. Give an id.")
        some = list(self._names.values())[:_MOST_LISTED]
        hint = suggestion(typed, self._tiers[0] | self._tiers[1]) or f" Some vertices are {', '.join(some)}."
        raise InputError(f"{typed!r} is not a vertex of the network.{hint}")

    def find_at(self, source: Source, line: int | None, typed: object) -> Hashable:
        """The same for a name in a file."""
        with source.at(line):
            return self.find(typed)


def _texts(data: Mapping[str, object], *wanted: str) -> list[str]:
    if not data:
        return []
    found = {str(name).lower(): value for name, value in data.items() if isinstance(value, str | int)}
    return [str(found[name]) for name in wanted if found.get(name, "") != ""]


def _loose(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(x for x in letters if not (unicodedata.combining(x) or x.isspace() or x in "_()"))


def check_spellings(source: Source, names: Collection[str], line_of: Callable[[str], int | None]) -> None:
    """Refuse a name that is typed in two ways, which would become two things. A short one gets a note."""
    forms = [" ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".") for name in names]
    if len(set(forms)) == len(forms):
        return
    seen: dict[str, str] = {}
    clashes = [
        (x, other, form)
        for x, form in zip(names, forms, strict=True)
        if (other := seen.setdefault(form, x)) != x
    ]
    for name, other, form in clashes:
        if len(form) > _SHORT_NAME:
            where = f" of line {earlier}" if (earlier := line_of(other)) else ""
            raise source.fault(
                f"{excerpt(name)} differs from {excerpt(other)}{where} only in letter case, spaces or a full "
                "stop. Spell one name in one way, or rename one of two.",
                line_of(name),
            )
    source.note(f"{clashes[0][0]!r} and {clashes[0][1]!r} are read as two names.")
