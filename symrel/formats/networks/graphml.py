"""GraphML (Brandes et al., "GraphML progress report", 2002).

networkx expands entities, applies no key's default, and merges parallel edges that share an id.
"""

from collections.abc import Iterator
from typing import NamedTuple

from symrel.formats import direction, trees
from symrel.formats.draft import Draft, Link
from symrel.formats.scalars import scalar, truth
from symrel.formats.source import Source, excerpt
from symrel.formats.trees import Element

# Graph Online marks an arc with isDirect, and keeps a label and a weight in the element itself.
_DIRECTED = ("directed", "isDirect")
_INLINE = {"mainText": "label", "weight": "weight", "positionX": "x", "positionY": "y"}


class _Key(NamedTuple):
    name: str
    type: str
    domain: str
    default: list[Element]


def read(source: Source) -> Draft:
    """The file's one graph, with the graphs nested in it laid flat."""
    root = trees.parse_xml(source, "graphml")
    graphs = root.all("graph")
    if len(graphs) != 1:
        raise source.fault(f"GraphML needs one <graph>, and the file has {len(graphs)}.")
    keys = {
        (key.require("id", source), key.attributes.get("for", "all")): _Key(
            key.attributes.get("attr.name", key.attributes["id"]),
            key.attributes.get("attr.type", "string"),
            key.attributes.get("for", "all"),
            key.all("default"),
        )
        for key in root.all("key")
    }
    draft = Draft(source, _is_directed(source, graphs[0]), _data(source, graphs[0], keys))
    groups = set()
    for element, directed in _members(source, graphs[0]):
        if element.tag in ("hyperedge", "locator"):
            raise source.fault(f"a <{element.tag}> cannot be read. List plain edges.", element.line)
        if element.tag == "node":
            draft.declare(element.require("id", source), _data(source, element, keys), element.line)
            if element.all("graph"):
                groups.add(element.attributes["id"])
        elif element.tag == "edge":
            data = _data(source, element, keys)
            if "id" in element.attributes:
                data.setdefault("id", element.attributes["id"])
            tail, head = (element.require(end, source) for end in ("source", "target"))
            written = next(filter(None, map(element.attributes.get, _DIRECTED)), directed)
            if (stated := truth(written)) is None:
                raise source.fault("`directed` is neither true nor false.", element.line)
            draft.links.append(Link(tail, head, data, element.line, one_way=stated))
            if stated and (drawn := _arrowheads(element)):
                direction.follow_arrowheads(draft, draft.links[-1], *drawn)
    draft.drop_groups(groups)
    direction.settle_declared(draft)
    draft.number_vertices()
    return draft


def _arrowheads(element: Element) -> tuple[bool, bool] | None:
    """Whether yEd draws an arrowhead at an edge's source, and at its target. None for any other edge."""
    if element.tag == "Arrows":
        at_tail, at_head = (element.attributes.get(end, "none") != "none" for end in ("source", "target"))
        return at_tail, at_head
    return next(filter(None, map(_arrowheads, element.children)), None)


def _is_directed(source: Source, graph: Element) -> bool:
    default = graph.attributes.get("edgedefault", "undirected")
    if default.lower() not in ("directed", "undirected"):
        raise source.fault(f"edgedefault is {excerpt(default)}, not directed or undirected.", graph.line)
    return default.lower() == "directed"


def _members(source: Source, graph: Element) -> Iterator[tuple[Element, bool]]:
    """The elements of a graph and of those within it, each with its graph's default direction."""
    directed = _is_directed(source, graph)
    for element in graph.children:
        yield element, directed
        for inner in element.all("graph"):
            yield from _members(source, inner)


def _data(source: Source, element: Element, keys: dict[tuple[str, str], _Key]) -> dict[str, object]:
    found: dict[str, object] = {
        key.name: trees.typed(default.text, key.type)
        for key in keys.values()
        for default in key.default
        if default.text and key.domain in ("all", element.tag)
    }
    found |= {
        name: scalar(text) for written, name in _INLINE.items() if (text := element.attributes.get(written))
    }
    for data in element.all("data"):
        name = data.require("key", source)
        # An id should name one key, but some files use it once for nodes and once for edges.
        declared = (keys.get((name, domain)) for domain in (element.tag, "all", "node", "edge", "graph"))
        key = next(filter(None, declared), None) or _Key(name, "string", "all", [])
        if data.children:
            found = _drawing(data) | found
        elif data.text:
            found[key.name] = trees.typed(data.text, key.type)
    return found


def _drawing(element: Element) -> dict[str, object]:
    """The label and the position that yEd keeps in elements of its own."""
    found: dict[str, object] = {}
    if element.tag in ("NodeLabel", "EdgeLabel") and element.text:
        found["label"] = element.text
    elif element.tag == "Geometry":
        found = {axis: scalar(element.attributes[axis]) for axis in "xy" if axis in element.attributes}
    for child in element.children:
        found = _drawing(child) | found
    return found
