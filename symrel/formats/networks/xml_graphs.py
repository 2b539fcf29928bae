"""GraphML (Brandes et al., "GraphML progress report", 2002), and GEXF, the format of Gephi.

networkx expands entities, applies no attribute's default, merges parallel edges that share an id, and takes a
mutual edge for two independent ones.
"""

from collections.abc import Iterator

from symrel.formats import direction, trees
from symrel.formats.draft import Draft, Link
from symrel.formats.scalars import natural, scalar, truth
from symrel.formats.source import Source, excerpt
from symrel.formats.trees import Element, Record

_IS_ARC = {"directed": True, "undirected": False, "mutual": False}
# Graph Online marks an arc with isDirect, and keeps a label and a weight in the element itself.
_DIRECTED = ("directed", "isDirect")
_INLINE = {"mainText": "label", "weight": "weight", "positionX": "x", "positionY": "y"}
# The declarations of attributes, by the tag that they are for and by their id.
_Keys = dict[tuple[str, str], Element]


def read_graphml(source: Source) -> Draft:
    """The file's one graph, with the graphs nested in it laid flat."""
    root = trees.parse_xml(source, "graphml")
    graph = root.one("graph")
    keys = {(key.get("for", "all"), key["id"]): key for key in root.all("key")}
    draft = Draft(source, _is_arc(graph, "edgedefault", False), _graphml_data(graph, keys))
    groups = []
    for element, directed in _graphml_members(graph):
        if element.tag in ("hyperedge", "locator"):
            raise source.fault(f"a <{element.tag}> cannot be read. List plain edges.", element.line)
        if element.tag == "node":
            draft.declare(element["id"], _graphml_data(element, keys), element.line)
            groups += [element["id"] for _ in element.all("graph")]
        elif element.tag == "edge":
            stated = next(filter(None, map(element.get, _DIRECTED)), directed)
            if (one_way := truth(stated)) is None:
                raise source.fault("`directed` is neither true nor false.", element.line)
            _add_link(draft, element, _graphml_data(element, keys), one_way)
            if one_way and (arrows := next(_within(element, "Arrows"), None)):
                heads = (arrows.get(end, "none") != "none" for end in ("source", "target"))
                direction.follow_arrowheads(draft, draft.links[-1], *heads)
    return _finished(draft, groups)


def read_gexf(source: Source) -> Draft:
    """The file's one graph, with its hierarchy laid flat."""
    graph = trees.parse_xml(source, "gexf").one("graph")
    draft = Draft(source, _is_arc(graph, "defaultedgetype", False))
    if name := graph.get("name"):
        draft.attributes["name"] = name
    if graph.get("mode") == "dynamic":
        source.warn("The graph changes in time. All links that it ever has are read.")
    keys = {(x.get("class"), key["id"]): key for x in graph.all("attributes") for key in x.all("attribute")}
    groups = []
    for element in _gexf_members(draft, graph):
        data = _gexf_data(element, keys)
        if element.tag == "node":
            draft.declare(element["id"], data, element.line)
            groups += [element["id"]] * bool(element.all("nodes", "node"))
            groups += [element["pid"]] if element.get("pid") else []
            groups += [parent["for"] for parent in element.all("parents", "parent")]
        else:
            _add_link(draft, element, data, _is_arc(element, "type", draft.directed))
    draft.fill_weights()
    return _finished(draft, groups)


def _defaults(keys: _Keys, tag: str) -> Record:
    applying = (key for (domain, _), key in keys.items() if domain in ("all", tag))
    return dict(
        _typed(key, key["id"], one.text) for key in applying for one in key.all("default") if one.text
    )


def _typed(key: Element | None, id: str, text: str) -> tuple[str, object]:
    """The name and the value of an attribute, as its key declares them in GraphML's or GEXF's words."""
    stated = key.attributes if key else {}
    name, kind = stated.get("attr.name", stated.get("title", id)), stated.get("attr.type", stated.get("type"))
    if kind == "boolean" and (flag := truth(text)) is not None:
        return name, flag
    return name, text if kind in (None, "string") else scalar(text)


def _is_arc(element: Element, attribute: str, default: bool) -> bool:
    kind = element.get(attribute, "directed" if default else "undirected")
    if kind.lower() not in _IS_ARC:
        message = f"{attribute} is {excerpt(kind)}, not one of {', '.join(_IS_ARC)}."
        raise element.source.fault(message, element.line)
    return _IS_ARC[kind.lower()]


def _add_link(draft: Draft, edge: Element, data: Record, one_way: bool) -> None:
    if "id" in edge.attributes:
        data.setdefault("id", edge["id"])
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
    found |= {name: scalar(text) for key, name in _INLINE.items() if (text := element.get(key))}
    for data in element.all("data"):
        # An id should name one key, but some files use it once for nodes and once for edges.
        declared = (keys.get((tag, data["key"])) for tag in (element.tag, "all", "node", "edge", "graph"))
        name, value = _typed(next(filter(None, declared), None), data["key"], data.text)
        if data.text and not data.children:
            found[name] = value
        # yEd keeps a label and a position in elements of its own.
        for drawn in _within(data, "NodeLabel", "EdgeLabel", "Geometry"):
            if drawn.tag == "Geometry":
                found = _stated(drawn, "x", "y") | found
            elif drawn.text:
                found.setdefault("label", drawn.text)
    return found


def _gexf_members(draft: Draft, parent: Element) -> Iterator[Element]:
    """The nodes and the edges of a graph, and those within its nodes."""
    for kind in ("node", "edge"):
        for group in parent.all(f"{kind}s"):
            members = group.all(kind)
            if not group.all("node", "nodes"):
                draft.check_declared(natural(group.get("count")), len(members), group.tag, group.line)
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
        key = one.get("for") or one["id"]
        name, value = _typed(keys.get((element.tag, key)), key, one["value"])
        if given.setdefault(name, value) != value:
            given[name] = "a value that changes in time"
    return found | {title: value for title, value in given.items() if title != "networkx_key" and value != ""}
