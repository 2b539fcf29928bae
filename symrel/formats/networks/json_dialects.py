"""The ways in which programs lay a graph out in JSON, each brought to plain node-link data."""

from typing import Any, NamedTuple

from symrel.formats import headings, json_tree
from symrel.formats.source import Source

_LINKS = ("links", "edges", "arcs")
_NODES = ("nodes", "vertices")


class NodeLink(NamedTuple):
    """The vertices, or None if the file lists none, the links, and the rest of the top level."""

    nodes: list[Any] | None
    links: list[Any]
    top: dict[str, Any]


def node_link(source: Source, top: Any, ends: tuple[str, ...] = ()) -> NodeLink:
    """The graph in a file's value. `ends` are the caller's names for the keys of a link's ends."""
    if isinstance(top, list):
        is_cytoscape = bool(top) and all(isinstance(one, dict) and _is_object(one, "data") for one in top)
        top = {"elements": top} if is_cytoscape else {"links": top}
        if not is_cytoscape and not _are_links(top["links"], ends):
            top = {}
    elif isinstance(top, dict) and not _has(top, _LINKS) and top and _are_links(_unkeyed(top), ends, True):
        top = {"links": top}
    top = json_tree.lowered(top) if isinstance(top, dict) else {}
    if isinstance(top.get("graphs"), list) and len(top["graphs"]) == 1:
        top["graph"] = top["graphs"][0]
    for wrapper in ("graph", "network", "topology"):
        if not _has(top, _LINKS) and _is_object(top, wrapper) and _has(top[wrapper], _LINKS):
            top = json_tree.lowered(top[wrapper])
    if "elements" in top and not _has(top, _LINKS):
        top = _from_cytoscape(source, top)
    if not _has(top, _LINKS):
        raise source.unknown(_why_not(top))
    listed = [key for key in _LINKS if top.get(key)]
    if any(top[key] != top[listed[0]] for key in listed[1:]):
        raise source.fault(f'the file has both "{listed[0]}" and "{listed[1]}". Remove one.')
    nodes = next(
        (_list(source, top, key) for key in _NODES if key in top and not isinstance(top[key], int)), None
    )
    found = NodeLink(nodes, _list(source, top, listed[0]) if listed else [], top)
    return _flattened(found)


def end_keys(data: dict[str, Any], ends: tuple[str, ...] = ()) -> list[str]:
    """The two keys that hold a link's ends, under any names that a table's columns may have; else empty."""
    for pair in [ends] if ends else (("source", "target"), ("from", "to")):
        if pair[0] in data and pair[1] in data:
            return list(pair)
        spellings = {key.lower(): key for key in data}
        if all(end.lower() in spellings for end in pair):
            return [spellings[end.lower()] for end in pair]
    keys = list(data)
    named = [] if ends else headings.end_columns(keys)
    return [keys[i] for i in named[0]] if len(named) == 1 else []


def _has(top: dict[str, Any], keys: tuple[str, ...]) -> bool:
    return any(key.lower() in keys for key in top)


def _is_object(record: dict[str, Any], key: str) -> bool:
    return isinstance(record.get(key), dict)


def _are_links(items: list[Any], ends: tuple[str, ...], objects_only: bool = False) -> bool:
    """Whether the first item is a link. A fault in a later one gets a message of its own."""
    return all(
        bool(end_keys(one, ends)) if isinstance(one, dict) else isinstance(one, list) and not objects_only
        for one in items[:1]
    )


def _why_not(top: dict[str, Any]) -> str:
    if "features" in top:
        return "the file is in a format that is not read: it is GeoJSON, which has shapes but no links."
    if "adjacency" in top:
        return "the file is in a format that is not read: it is networkx's adjacency JSON."
    return 'this JSON is not node-link data: it has no "links" or "edges".'


def _list(source: Source, top: dict[str, Any], key: str) -> list[Any]:
    found = top[key]
    if isinstance(found, dict) and all(isinstance(one, dict) for one in found.values()):
        return _unkeyed(found)
    if not isinstance(found, list):
        raise source.unknown(f'this JSON is not node-link data: "{key}" is not a list of objects.')
    return found


def _unkeyed(keyed: dict[str, Any]) -> list[Any]:
    """The records of an object that has each under its id."""
    return [{"id": key, **one} if isinstance(one, dict) else one for key, one in keyed.items()]


def _from_cytoscape(source: Source, top: dict[str, Any]) -> dict[str, Any]:
    """Cytoscape keeps the values of each element under "data", and may list nodes and edges together."""
    elements = top["elements"]
    if isinstance(elements, dict):
        elements = [
            one for key in ("nodes", "edges") if key in elements for one in _list(source, elements, key)
        ]
    if not isinstance(elements, list) or not all(
        isinstance(one, dict) and _is_object(one, "data") for one in elements
    ):
        raise source.fault('each of Cytoscape\'s "elements" must be an object with "data".')
    nodes, links = [], []
    for element in elements:
        data = element["data"]
        if element.get("group") == "edges" or ("source" in data and "target" in data):
            links.append(data)
        else:
            nodes.append((element["position"] if _is_object(element, "position") else {}) | data)
    return top | {"nodes": nodes, "links": links, "graph": top.get("data") or {}, "elements": True}


def _flattened(found: NodeLink) -> NodeLink:
    """graphology keeps an id under "key" and the values under "attributes", and has its own word for arcs."""
    nodes, links, top = found
    if not nodes or not all(isinstance(one, dict) and "key" in one and "id" not in one for one in nodes):
        return found
    kind = top["options"].get("type") if _is_object(top, "options") else None

    def flat(one: Any) -> Any:
        if not isinstance(one, dict):
            return one
        values = one["attributes"] if _is_object(one, "attributes") else {}
        return values | {"id" if key == "key" else key: x for key, x in one.items() if key != "attributes"}

    links = list(map(flat, links))
    if kind in ("directed", "undirected"):
        top = top | {"directed": kind == "directed"}
    elif kind == "mixed":
        links = [{"undirected": False} | one if isinstance(one, dict) else one for one in links]
    return NodeLink(list(map(flat, nodes)), links, {"graph": top.get("attributes")} | top)
