"""Node-link JSON, as networkx, D3, TopoHub, Cytoscape, graphology and the JSON Graph Format lay it out.

networkx merges parallel edges unless the file says "multigraph", and invents a vertex for a mistyped end.
"""

from collections.abc import Hashable

from symrel.formats import direction, headings, limits, trees
from symrel.formats.draft import Draft, Link
from symrel.formats.scalars import truth
from symrel.formats.source import Source, advice, excerpt
from symrel.formats.trees import Record

_TAIL_KEYS = ('"source"', '"from"', '"src"', '"Source"', '"From"', '"u"')
_LINKS = ("links", "edges", "arcs")
_NODES = ("nodes", "vertices")


def read(source: Source) -> Draft:
    """The graph, from "nodes" and either "links" or "edges", or from the links alone."""
    # The usual keys of links, and the gaps between bare pairs, are counted before the text is parsed.
    if max(map(source.text.count, _TAIL_KEYS)) > limits.EDGES:
        source.check_matches(rf"(?:{'|'.join(_TAIL_KEYS)})\s*:", limits.EDGES, "edges")
    if source.text.count("[") > limits.EDGES:
        source.check_matches(r"\],\s*\[", limits.EDGES, "edges", spare=-1)
    return from_value(source, trees.parse_json(source))


def from_value(source: Source, value: object) -> Draft:
    """The same, from lists and dictionaries."""
    nodes, links, top = _layout(source, value)
    source.check_count(len(nodes or ()), limits.VERTICES, "vertices")
    source.check_count(len(links), limits.EDGES, "edges")
    draft = Draft(source, attributes=_object(top, "graph"))
    has_ids = False
    for position, node in enumerate(nodes or ()):
        data = node if isinstance(node, dict) else {"id": node}
        name = trees.pop_in_any_case(data, "id")
        has_ids |= name is not None
        draft.declare(position if name is None else _vertex(source, name), data)
    if nodes is None:
        _check_bare_lists(source, links)
    draft.links = [_link(source, edge) for edge in links]
    if nodes is None:
        draft.declare_ends()
    else:
        _match_ends(draft, has_ids, top)
    if not has_ids:
        _prefer_names(draft)
    if top.get("elements") is True:
        draft.drop_groups(_vertex(source, d["parent"]) for d in draft.vertices.values() if d.get("parent"))
        draft.number_vertices()
    if "directed" not in top:
        return direction.settle_open(draft)
    if (directed := truth(top["directed"])) is None:
        raise source.fault(f'"directed" is {excerpt(top["directed"])}, not true or false.')
    draft.directed = directed
    return direction.settle_declared(draft)


def _layout(source: Source, value: object) -> tuple[list[object] | None, list[object], Record]:
    """The vertices, or None if the file lists none, the links, and the rest of the top level."""
    top = _top_level(source, value)
    if not _has_links(top):
        raise source.unknown('this JSON is not node-link data: it has no "links" or "edges".')
    listed = [key for key in _LINKS if top.get(key)]
    if any(top[key] != top[listed[0]] for key in listed[1:]):
        raise source.fault(f'the file has both "{listed[0]}" and "{listed[1]}". Remove one.')
    nodes = next((_list(source, top, key) for key in _NODES if not isinstance(top.get(key, 0), int)), None)
    links = _list(source, top, listed[0]) if listed else []
    if not nodes or not all(isinstance(one, dict) and "key" in one and "id" not in one for one in nodes):
        return nodes, links, top
    # graphology keeps an id under "key", and the values under "attributes". An edge is an arc by default.
    kind = _object(top, "options").get("type")
    if kind is None and "directed" not in top:
        source.note(f'In graphology an edge is directed unless it says "undirected". {advice("arcs")}')
    top = {"graph": top.get("attributes"), "directed": kind != "undirected"} | top
    return list(map(_flat, nodes)), list(map(_flat, links)), top


def _top_level(source: Source, value: object) -> Record:
    """The object that has the links under one of its keys, which are in lower case."""
    if isinstance(value, list):
        if value and all(_object(one, "data") for one in value):
            return _from_cytoscape(source, {"elements": value})
        return {"links": value} if all(isinstance(x, list) or _end_keys(source, x) for x in value[:1]) else {}
    if not isinstance(value, dict):
        return {}
    if not _has_links(value) and _end_keys(source, next(iter(value.values()), None)):
        return {"links": value}
    top = trees.lowered(value)
    if isinstance(graphs := top.get("graphs"), list) and len(graphs) == 1:
        top["graph"] = graphs[0]
    for wrapper in ("graph", "network", "topology"):
        if not _has_links(top) and _has_links(_object(top, wrapper)):
            top = trees.lowered(_object(top, wrapper))
            is_jgf = wrapper == "graph" and "edges" in top
            if is_jgf and "directed" not in top and not source.options.both_ways:
                top["directed"] = True
                source.warn(f"The JSON Graph Format is directed unless it says otherwise. {advice('arcs')}")
    return _from_cytoscape(source, top) if "elements" in top and not _has_links(top) else top


def _from_cytoscape(source: Source, top: Record) -> Record:
    """Cytoscape keeps the values of each element under "data", and may list nodes and edges together."""
    elements = top["elements"]
    if isinstance(groups := elements, dict):
        elements = [one for key in ("nodes", "edges") if key in groups for one in _list(source, groups, key)]
    if not isinstance(elements, list) or not all(_object(one, "data") for one in elements):
        raise source.fault('each of Cytoscape\'s "elements" must be an object with "data".')
    nodes, links = [], []
    for element in elements:
        data = element["data"]
        if element.get("group") == "edges" or ("source" in data and "target" in data):
            links.append(data)
        else:
            nodes.append(_object(element, "position") | data)
    return top | {"nodes": nodes, "links": links, "graph": top.get("data") or {}, "elements": True}


def _has_links(top: Record) -> bool:
    return any(key.lower() in _LINKS for key in top)


def _object(record: object, key: str) -> Record:
    """The object under a key; empty if there is none."""
    found = record.get(key) if isinstance(record, dict) else None
    return found if isinstance(found, dict) else {}


def _list(source: Source, top: Record, key: str) -> list[object]:
    """A list, or the records of an object that has each under its id."""
    found = top[key]
    if isinstance(found, dict) and all(isinstance(one, dict) for one in found.values()):
        return [{"id": name, **one} for name, one in found.items()]
    if not isinstance(found, list):
        raise source.unknown(f'this JSON is not node-link data: "{key}" is not a list of objects.')
    return found


def _flat(one: object) -> object:
    if not isinstance(one, dict):
        return one
    return _object(one, "attributes") | {"id" if x == "key" else x: one[x] for x in one if x != "attributes"}


def _end_keys(source: Source, data: object) -> list[str]:
    """The two keys that hold a link's ends, under any names that a table's columns may have; else empty."""
    if not isinstance(data, dict):
        return []
    ends = tuple(map(str, source.options.ends or ()))
    for pair in [ends] if ends else (("source", "target"), ("from", "to")):
        if pair[0] in data and pair[1] in data:
            return list(pair)
        spellings = {key.lower(): key for key in data}
        if all(end.lower() in spellings for end in pair):
            return [spellings[end.lower()] for end in pair]
    keys = list(data)
    named = [] if ends else headings.end_columns(keys)
    return [keys[i] for i in named[0]] if len(named) == 1 else []


def _check_bare_lists(source: Source, listed: list[object]) -> None:
    """Short lists of numbers may also be the rows of a small matrix, or the neighbours of each vertex."""
    links = [one for one in listed if isinstance(one, list) and all(isinstance(x, int | float) for x in one)]
    if len(links) < len(listed):
        return
    order, widths = len(links), set(map(len, links))
    is_hollow = widths == {3} and order == 3 and all(one[i] == 0 for i, one in enumerate(links))
    is_transposed = order == 2 and any(len(set(one[:2])) == 1 for one in links)
    is_adjacency = order > 3 and all(
        isinstance(j, int) and 0 <= j < order and i != j and i in links[j]
        for i, one in enumerate(links)
        for j in one
    )
    if is_hollow or is_adjacency or is_transposed or not widths <= {2, 3}:
        raise source.unknown(
            "these lists may be a matrix, the neighbours of each vertex, or the tails and the heads of the "
            'links, which are not read so. Write each link as {"source": 0, "target": 1}.'
        )


def _vertex(source: Source, name: object) -> Hashable:
    if isinstance(name, list | tuple):
        return tuple(_vertex(source, part) for part in name)
    if isinstance(name, dict) and "id" in name:
        return _vertex(source, name["id"])  # once D3 has laid a graph out, a link holds its ends themselves
    if not isinstance(name, str | int | float) or name != name:
        raise source.fault(f"{excerpt(name)} cannot be an id.")
    return name


def _link(source: Source, edge: object) -> Link:
    data = dict(edge) if isinstance(edge, dict) else {}
    match edge:
        case [tail, head] | [tail, head, None]:
            pass
        case [tail, head, dict(data)]:
            pass
        case [tail, head, int() | float() as weight]:
            data = {"weight": weight}
        case [tail, head, key, dict(values)]:
            data = values | {"key": key}
        case _:
            tail, head = [data.pop(key, None) for key in _end_keys(source, data)] or (None, None)
    data = _object(data, "metadata") | data
    key = data.pop("key", None)
    if tail is None or head is None:
        first, second = source.options.ends or ("source", "target")
        raise source.fault(f'the edge {excerpt(edge)} needs a "{first}" and a "{second}".')
    key = None if key is None else _vertex(source, key)
    return Link(_vertex(source, tail), _vertex(source, head), data, None, key, direction.own_direction(data))


def _match_ends(draft: Draft, has_ids: bool, top: Record) -> None:
    """Where the ends are not the ids, they may be the ids as text, the names, or positions in the list."""
    ends = {end for pair in draft.pairs() for end in pair}
    positions = {str(position): vertex for position, vertex in enumerate(draft.vertices)}
    may_be_positions = all(type(end) is int and 0 <= end < len(positions) for end in ends)
    # Only networkx 1 saved the graph's attributes as a list, and its links hold positions.
    is_old = may_be_positions and isinstance(top.get("graph"), list) and "elements" not in top
    if ends <= draft.vertices.keys() and not is_old:
        return
    readings = [
        {str(vertex): vertex for vertex in draft.vertices},
        {str(data.get("name", data.get("label"))): vertex for vertex, data in draft.vertices.items()},
    ]
    if not has_ids:
        readings.reverse()  # the ids are only positions, and a text is sooner a name
    # Among ids that are numbers, one end that is no id may be a slip. Then not every position is used.
    is_whole = "multigraph" in top or len(ends) == len(positions) > 2
    if (may_be_positions and is_whole) or not any(str(vertex).isdigit() for vertex in draft.vertices):
        readings.append(positions)
    for ids in [positions] if is_old else readings:
        if len(ids) == len(draft.vertices) and all(str(end) in ids for end in ends):
            if ids is positions and any(text != str(vertex) for text, vertex in ids.items()):
                draft.source.note("The ends of the links are read as positions in the list of nodes.")
            for link in draft.links:
                link.tail, link.head = ids[str(link.tail)], ids[str(link.head)]
            return


def _prefer_names(draft: Draft) -> None:
    """Vertices without ids go by their positions, unless a name such as "3" would be taken for one."""
    names = {vertex: data.get("name", data.get("label")) for vertex, data in draft.vertices.items()}
    texts = {vertex: str(name) for vertex, name in names.items() if isinstance(name, str | int)}
    positions = set(map(str, names))
    if any(text in positions and text != str(vertex) for vertex, text in texts.items()):
        if len(set(texts.values())) < len(names):
            draft.source.warn("Some names are numbers, but not all differ. A number is a node's position.")
            return
        draft.source.note("The nodes have no ids, and some names are numbers. Vertices go by name.")
        draft.check_ends()
        draft.rename(texts)
        draft.number_vertices()
