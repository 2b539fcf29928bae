"""GEXF, the format of Gephi.

networkx expands entities, applies no attribute's default, and takes a mutual edge for two independent ones.
"""

from collections.abc import Iterator
from typing import NamedTuple

from symrel.formats import direction, trees
from symrel.formats.draft import Draft, Link
from symrel.formats.scalars import natural, scalar
from symrel.formats.source import Source, excerpt
from symrel.formats.trees import Element

_IS_ARC = {"directed": True, "undirected": False, "mutual": False}


class _Column(NamedTuple):
    title: str
    type: str
    default: str


def read(source: Source) -> Draft:
    """The file's one graph, with its hierarchy laid flat."""
    graphs = trees.parse_xml(source, "gexf").all("graph")
    if len(graphs) != 1:
        raise source.fault(f"GEXF needs one <graph>, and the file has {len(graphs)}.")
    [graph] = graphs
    draft = Draft(source, _is_arc(source, graph, "defaultedgetype", False))
    if name := graph.attributes.get("name"):
        draft.attributes["name"] = name
    if graph.attributes.get("mode") == "dynamic":
        source.warn("The graph changes in time. All links that it ever has are read.")
    columns = {kind: _columns(source, graph, kind) for kind in ("node", "edge")}
    groups = []
    for element in _members(draft, graph):
        data = _data(source, element, columns[element.tag])
        if element.tag == "node":
            draft.declare(element.require("id", source), data, element.line)
            groups += [element.attributes["id"]] * bool(element.all("nodes", "node"))
            groups += [element.attributes["pid"]] if "pid" in element.attributes else []
            groups += [parent.require("for", source) for parent in element.all("parents", "parent")]
        else:
            if "id" in element.attributes:
                data.setdefault("id", element.attributes["id"])
            tail, head = (element.require(end, source) for end in ("source", "target"))
            one_way = _is_arc(source, element, "type", draft.directed)
            draft.links.append(Link(tail, head, data, element.line, one_way=one_way))
    draft.drop_groups(groups)
    draft.fill_weights()
    direction.settle_declared(draft)
    draft.number_vertices()
    return draft


def _is_arc(source: Source, element: Element, attribute: str, default: bool) -> bool:
    if (kind := element.attributes.get(attribute)) is None:
        return default
    if kind.lower() not in _IS_ARC:
        raise source.fault(f"{attribute} is {excerpt(kind)}, not one of {', '.join(_IS_ARC)}.", element.line)
    return _IS_ARC[kind.lower()]


def _columns(source: Source, graph: Element, kind: str) -> dict[str, _Column]:
    return {
        one.require("id", source): _Column(
            one.attributes.get("title", one.attributes["id"]),
            one.attributes.get("type", "string"),
            "".join(default.text for default in one.all("default")),
        )
        for group in graph.all("attributes")
        if group.attributes.get("class") == kind
        for one in group.all("attribute")
    }


def _members(draft: Draft, parent: Element) -> Iterator[Element]:
    """The nodes and the edges of a graph, and those within its nodes."""
    for kind in ("node", "edge"):
        for group in parent.all(f"{kind}s"):
            members = group.all(kind)
            if not group.all("node", "nodes"):
                draft.check_declared(
                    natural(group.attributes.get("count", "")), len(members), group.tag, group.line
                )
            for member in members:
                yield member
                yield from _members(draft, member)


def _data(source: Source, element: Element, columns: dict[str, _Column]) -> dict[str, object]:
    found: dict[str, object] = {
        one.title: trees.typed(one.default, one.type) for one in columns.values() if one.default
    }
    if "label" in element.attributes:
        found["label"] = element.attributes["label"]
    if "weight" in element.attributes:
        found["weight"] = scalar(element.attributes["weight"])
    for position in element.all("position"):
        found |= {axis: scalar(position.attributes[axis]) for axis in "xy" if axis in position.attributes}
    given: dict[str, object] = {}
    for one in element.all("attvalues", "attvalue"):
        key = one.attributes.get("for") or one.require("id", source)
        title, kind, _ = columns.get(key) or _Column(key, "string", "")
        value = trees.typed(one.require("value", source), kind)
        if given.setdefault(title, value) != value:
            given[title] = "a value that changes in time"
    return found | {title: value for title, value in given.items() if title != "networkx_key" and value != ""}
