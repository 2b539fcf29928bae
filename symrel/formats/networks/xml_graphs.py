"""GraphML (Brandes et al., "GraphML progress report", 2002), and GEXF, the format of Gephi.

networkx expands entities, applies no attribute's default, merges parallel edges that share an id, and takes a
mutual edge for two independent ones.
"""

from collections.abc import Iterator
from typing import NamedTuple

from symrel.formats import direction, trees
from symrel.formats.draft import Draft, Link
from symrel.formats.scalars import natural, scalar, truth
from symrel.formats.source import Source, excerpt
from symrel.formats.trees import Element, Record

_IS_ARC = {"directed": True, "undirected": False, "mutual": False}
# Graph Online marks an arc with isDirect, and keeps a label and a weight in the element itself.
_DIRECTED = ("directed", "isDirect")
_INLINE = {"mainText": "label", "weight": "weight", "positionX": "x", "positionY": "y"}


class _Key(NamedTuple):
    """The declaration of an attribute."""

    name: str
    type: str = "string"
    default: str = ""


# The keys by the tag that they are for, and by their id.
_Keys = dict[tuple[str, str], _Key]


def read_graphml(source: Source) -> Draft:
    """The file's one graph, with the graphs nested in it laid flat."""
    root = trees.parse_xml(source, "graphml")
    graph = root.one("graph")
    keys = {
        (x.attributes.get("for", "all"), x["id"]): _key(x, "attr.name", "attr.type") for x in root.all("key")
    }
    draft = Draft(source, _is_arc(graph, "edgedefault", False), _graphml_data(graph, keys))
    groups = []
    for element, directed in _graphml_members(graph):
        if element.tag in ("hyperedge", "locator"):
            raise source.fault(f"a <{element.tag}> cannot be read. List plain edges.", element.line)
        if element.tag == "node":
            draft.declare(element["id"], _graphml_data(element, keys), element.line)
            groups += [element["id"] for _ in element.all("graph")]
        elif element.tag == "edge":
            stated = next(filter(None, map(element.attributes.get, _DIRECTED)), directed)
            if (one_way := truth(stated)) is None:
                raise source.fault("`directed` is neither true nor false.", element.line)
            _add_link(draft, element, _graphml_data(element, keys), one_way)
            if one_way and (arrows := next(_within(element, "Arrows"), None)):
                heads = (arrows.attributes.get(end, "none") != "none" for end in ("source", "target"))
                direction.follow_arrowheads(draft, draft.links[-1], *heads)
    return _finished(draft, groups)


def read_gexf(source: Source) -> Draft:
    """The file's one graph, with its hierarchy laid flat."""
    graph = trees.parse_xml(source, "gexf").one("graph")
    draft = Draft(source, _is_arc(graph, "defaultedgetype", False))
    if name := graph.attributes.get("name"):
        draft.attributes["name"] = name
    if graph.attributes.get("mode") == "dynamic":
        source.warn("The graph changes in time. All links that it ever has are read.")
    keys = {
        (group.attributes.get("class", ""), key["id"]): _key(key, "title", "type")
        for group in graph.all("attributes")
        for key in group.all("attribute")
    }
    groups = []
    for element in _gexf_members(draft, graph):
        data = _gexf_data(element, keys)
        if element.tag == "node":
            draft.declare(element["id"], data, element.line)
            groups += [element["id"]] * bool(element.all("nodes", "node"))
            groups += [element.attributes["pid"]] if "pid" in element.attributes else []
            groups += [parent["for"] for parent in element.all("parents", "parent")]
        else:
            _add_link(draft, element, data, _is_arc(element, "type", draft.directed))
    draft.fill_weights()
    return _finished(draft, groups)


def _key(declaration: Element, name: str, type: str) -> _Key:
    stated, default = declaration.attributes, "".join(one.text for one in declaration.all("default"))
    return _Key(stated.get(name, stated["id"]), stated.get(type, "string"), default)


def _defaults(keys: _Keys, tag: str) -> Record:
    applying = (key for (domain, _), key in keys.items() if key.default and domain in ("all", tag))
    return {key.name: _typed(key.default, key) for key in applying}


def _typed(text: str, key: _Key) -> object:
    if key.type == "boolean" and (flag := truth(text)) is not None:
        return flag
    return text if key.type == "string" else scalar(text)


def _is_arc(element: Element, attribute: str, default: bool) -> bool:
    if (kind := element.attributes.get(attribute)) is None:
        return default
    if kind.lower() not in _IS_ARC:
        message = f"{attribute} is {excerpt(kind)}, not one of {', '.join(_IS_ARC)}."
        raise element.source.fault(message, element.line)
    return _IS_ARC[kind.lower()]


def _add_link(draft: Draft, edge: Element, data: Record, one_way: bool) -> None:
    if "id" in edge.attributes:
        data.setdefault("id", edge.attributes["id"])
    draft.links.append(Link(edge["source"], edge["target"], data, edge.line, one_way=one_way))


def _finished(draft: Draft, groups: list[str]) -> Draft:
    draft.drop_groups(groups)
    draft.number_vertices()
    return direction.settle_declared(draft)


def _within(element: Element, *tags: str) -> Iterator[Element]:
    """The descendants with one of these tags."""
    for child in element.children:
        yield from [child] if child.tag in tags else _within(child, *tags)


def _stated(element: Element, *names: str) -> Record:
    return {name: scalar(element[name]) for name in names if name in element.attributes}


def _graphml_members(graph: Element) -> Iterator[tuple[Element, bool]]:
    """The elements of a graph and of those within it, each with its graph's default direction."""
    directed = _is_arc(graph, "edgedefault", False)
    for element in graph.children:
        yield element, directed
        for inner in element.all("graph"):
            yield from _graphml_members(inner)


def _graphml_data(element: Element, keys: _Keys) -> Record:
    found = _defaults(keys, element.tag)
    found |= {name: scalar(text) for key, name in _INLINE.items() if (text := element.attributes.get(key))}
    for data in element.all("data"):
        name = data["key"]
        # An id should name one key, but some files use it once for nodes and once for edges.
        declared = (keys.get((domain, name)) for domain in (element.tag, "all", "node", "edge", "graph"))
        key = next(filter(None, declared), None) or _Key(name)
        if data.text and not data.children:
            found[key.name] = _typed(data.text, key)
        # yEd keeps a label and a position in elements of its own.
        for drawn in _within(data, "NodeLabel", "EdgeLabel", "Geometry"):
            found = _stated(drawn, "x", "y") | found if drawn.tag == "Geometry" else found
            if drawn.text:
                found.setdefault("label", drawn.text)
    return found


def _gexf_members(draft: Draft, parent: Element) -> Iterator[Element]:
    """The nodes and the edges of a graph, and those within its nodes."""
    for kind in ("node", "edge"):
        for group in parent.all(f"{kind}s"):
            members = group.all(kind)
            if not group.all("node", "nodes"):
                declared = natural(group.attributes.get("count", ""))
                draft.check_declared(declared, len(members), group.tag, group.line)
            for member in members:
                yield member
                yield from _gexf_members(draft, member)


def _gexf_data(element: Element, keys: _Keys) -> Record:
    found = _defaults(keys, element.tag) | _stated(element, "weight")
    if "label" in element.attributes:
        found["label"] = element["label"]
    for position in element.all("position"):
        found |= _stated(position, "x", "y")
    given: Record = {}
    for one in element.all("attvalues", "attvalue"):
        name = one.attributes.get("for") or one["id"]
        key = keys.get((element.tag, name)) or _Key(name)
        value = _typed(one["value"], key)
        if given.setdefault(key.name, value) != value:
            given[key.name] = "a value that changes in time"
    return found | {title: value for title, value in given.items() if title != "networkx_key" and value != ""}
