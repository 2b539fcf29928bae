"""Node-link JSON, as networkx, D3, TopoHub, Cytoscape and graphology write it.

networkx merges parallel edges unless the file says "multigraph", and invents a vertex for a mistyped end.
"""

from collections.abc import Hashable
from typing import Any

from symrel.formats import direction, json_tree, limits
from symrel.formats.draft import Draft
from symrel.formats.link_list import Link, LinkList
from symrel.formats.networks import json_dialects
from symrel.formats.networks.json_dialects import end_keys
from symrel.formats.options import Options
from symrel.formats.scalars import truth
from symrel.formats.source import Source, excerpt

_TAIL_KEYS = ('"source"', '"from"', '"src"', '"Source"', '"From"', '"u"')


def read(source: Source, options: Options) -> Draft:
    """The graph, from "nodes" and either "links" or "edges", or from the links alone."""
    _check_size(source)
    ends = tuple(map(str, options.ends or ()))
    nodes, links, top = json_dialects.node_link(source, json_tree.parse(source), ends)
    source.check_count(len(nodes or ()), limits.VERTICES, "vertices")
    source.check_count(len(links), limits.EDGES, "edges")
    draft = Draft(source, attributes=top["graph"] if isinstance(top.get("graph"), dict) else {})
    has_ids = False
    for position, node in enumerate(nodes or ()):
        data = node if isinstance(node, dict) else {"id": node}
        name = data.pop(
            "id" if "id" in data else next((key for key in data if key.lower() == "id"), ""), None
        )
        has_ids |= name is not None
        draft.declare(position if name is None else _vertex(source, name), data)
    if nodes is None:
        _check_bare_lists(source, links)
    draft.links = LinkList.of(_link(source, edge, ends) for edge in links)
    if nodes is None:
        draft.declare_ends()
    else:
        _match_ends(draft, has_ids, top)
    if top.get("elements") is True:
        draft.drop_groups(_vertex(source, d["parent"]) for d in draft.vertices.values() if d.get("parent"))
        draft.number_vertices()
    if "directed" not in top:
        direction.settle_open(draft, options)
    elif (directed := truth(top["directed"])) is None:
        raise source.fault(f'"directed" is {excerpt(top["directed"])}, not true or false.')
    else:
        draft.directed = directed
        direction.settle_declared(draft, options)
    return draft


def _check_size(source: Source) -> None:
    """Count the usual keys of links and vertices before the text is parsed."""
    if len(source.text) > limits.VERTICES:
        links = max(map(source.text.count, _TAIL_KEYS))
        if links > limits.EDGES:
            source.check_matches(rf"(?:{'|'.join(_TAIL_KEYS)})\s*:", limits.EDGES, "edges")
        if source.text.count("[") > limits.EDGES:
            source.check_matches(r"\],\s*\[", limits.EDGES, "edges", spare=-1)  # the gaps between bare pairs


def _check_bare_lists(source: Source, links: list[Any]) -> None:
    """Short lists of numbers may also be the rows of a small matrix, or the neighbours of each vertex."""
    if not all(isinstance(one, list) and all(isinstance(x, int | float) for x in one) for one in links):
        return
    order, widths = len(links), set(map(len, links))
    is_matrix = (
        widths == {order} and order > 2 and (order > 3 or all(one[i] == 0 for i, one in enumerate(links)))
    )
    is_adjacency = order > 3 and all(
        isinstance(j, int) and 0 <= j < order and i != j and i in links[j]
        for i, one in enumerate(links)
        for j in one
    )
    if (
        is_matrix
        or is_adjacency
        or not widths <= {2, 3}
        or (order == 2 and any(one[0] == one[1] for one in links))
    ):
        raise source.unknown(
            "these lists may be a matrix, the neighbours of each vertex, or the tails and the heads of the "
            'links, which are not read from JSON. Write each link as {"source": 0, "target": 1}.'
        )


def _vertex(source: Source, name: Any) -> Hashable:
    if isinstance(name, list):
        return tuple(_vertex(source, part) for part in name)
    if isinstance(name, dict) and "id" in name:
        return _vertex(source, name["id"])  # once D3 has laid a graph out, a link holds its ends themselves
    if not isinstance(name, str | int | float) or name != name:
        raise source.fault(f"{excerpt(name)} cannot be an id.")
    return name


def _link(source: Source, edge: Any, ends: tuple[str, ...]) -> Link:
    data = dict(edge) if isinstance(edge, dict) else {}
    match edge:
        case [tail, head]:
            pass
        case [tail, head, dict(data)]:
            pass
        case [tail, head, int() | float() as weight]:
            data = {"weight": weight}
        case [tail, head, key, dict(values)]:
            data = values | {"key": key}
        case _:
            tail, head = [data.pop(key, None) for key in end_keys(data, ends)] or (None, None)
    key = data.pop("key", None)
    if tail is None or head is None:
        first, second = ends or ("source", "target")
        raise source.fault(f'the edge {excerpt(edge)} needs a "{first}" and a "{second}".')
    key = None if key is None else _vertex(source, key)
    return Link(_vertex(source, tail), _vertex(source, head), data, key=key)


def _match_ends(draft: Draft, has_ids: bool, top: dict[str, Any]) -> None:
    """Where the ends are not the ids, they may be the ids as text, the names, or positions in the list."""
    ends = {*draft.links.tails, *draft.links.heads}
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
                draft.source.notes.append("The ends of the links are read as positions in the list of nodes.")
            draft.links.tails, draft.links.heads = ([ids[str(end)] for end in side] for side in draft.ends())
            return
