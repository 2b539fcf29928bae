"""GML (Himsolt, "GML: a portable graph file format", 1997).

networkx refuses parallel edges without `multigraph 1`, repeated or missing labels, and text that is not
ASCII. Most of the Topology Zoo has one of these.
"""

import html
import re
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from symrel.formats import direction, limits, trees
from symrel.formats.draft import Draft, Link
from symrel.formats.scalars import NUMPY_NUMBER, Scalar, scalar, truth
from symrel.formats.source import Source, excerpt

_TOKEN = re.compile(r'\n|#.*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_REFERENCE = re.compile(r"&#?\w{1,10};")


class _Entry(NamedTuple):
    key: str
    value: "Scalar | list[_Entry]"
    line: int


def read(source: Source) -> Draft:
    source.check_count(source.text.count("["), limits.ELEMENTS, "lists")
    source.check_matches(r"edge\s*\[", limits.EDGES, "edges")
    source.check_matches(r"node\s*\[", limits.VERTICES, "vertices")
    entries = _entries(source)
    graphs = [entry for entry in entries if entry.key.lower() == "graph"]
    if len(graphs) != 1:
        raise source.fault(f"GML needs one `graph [ ... ]`, and the file has {len(graphs)}.")
    draft = Draft(source)
    rest = []
    for entry in _members(source, graphs[0]):
        if (key := entry.key.lower()) == "node":
            data = _attributes(_members(source, entry))
            draft.declare(_take_id(source, entry, data, "id"), data, entry.line)
        elif key == "edge":
            data = _attributes(_members(source, entry))
            tail, head = (_take_id(source, entry, data, end) for end in ("source", "target"))
            draft.links.append(Link(tail, head, data, entry.line, one_way=direction.own_direction(data)))
        elif key == "directed":
            if (directed := truth(entry.value)) is None:
                raise source.fault("`directed` is neither 0 nor 1.", entry.line)
            draft.directed = directed
        elif key != "multigraph":
            rest.append(entry)
    draft.attributes = _attributes(rest)
    if "hierarchic" in draft.attributes or any(entry.value == "yFiles" for entry in entries):
        _follow_drawing(draft)
    draft.drop_groups(vertex for vertex, data in draft.vertices.items() if truth(data.get("isGroup")))
    draft.name_by_labels()
    return direction.settle_declared(draft)


def _follow_drawing(draft: Draft) -> None:
    """yEd gives an edge's arrowheads as `sourceArrow` and `targetArrow`, and yFiles may give `arrow`."""
    for link in draft.links if draft.directed else ():
        if isinstance(drawn := link.data.get("graphics"), dict):
            at_tail = drawn.get("sourceArrow", "none") != "none" or drawn.get("arrow") in ("first", "both")
            at_head = drawn.get("targetArrow", "none") != "none" or drawn.get("arrow") in ("last", "both")
            direction.follow_arrowheads(draft, link, at_tail, at_head)


def _tokens(source: Source) -> Iterator[tuple[str, int]]:
    line = 1
    for match in _TOKEN.finditer(source.text):
        if (token := match[0]) == '"':
            raise source.fault("a quotation mark is never closed.", line)
        if token[0] not in "\n#":
            yield token, line
        line += token.count("\n")


def _entries(source: Source) -> list[_Entry]:
    lists: list[list[_Entry]] = [[]]
    tokens = _tokens(source)
    for key, line in tokens:
        if key == "]" and len(lists) > 1:
            lists.pop()
            continue
        if not _KEY.fullmatch(key):
            raise source.fault(f"GML needs a key here, not {excerpt(key)}.", line)
        if (token := next(tokens, ("]", line))[0]) == "]":
            raise source.fault(f"the key {excerpt(key)} has no value.", line)
        members: list[_Entry] = []
        lists[-1].append(_Entry(key, members if token == "[" else _value(token), line))
        if token == "[":
            source.check_depth(len(lists), line)
            lists.append(members)
    if len(lists) > 1:
        raise source.fault("this [ is never closed. Is the file cut short?", lists[-2][-1].line)
    return lists[0]


def _value(token: str) -> Scalar:
    if token.startswith('"'):
        text = _REFERENCE.sub(lambda reference: html.unescape(reference[0]), token[1:-1])
        return scalar(text) if NUMPY_NUMBER.fullmatch(text) else text
    return scalar(token)


def _members(source: Source, entry: _Entry) -> list[_Entry]:
    if not isinstance(entry.value, list):
        raise source.fault(f"`{entry.key}` must be followed by [ ... ].", entry.line)
    return entry.value


def _attributes(entries: list[_Entry]) -> dict[str, object]:
    """A repeated key gives a list."""
    found: dict[str, list[object]] = {}
    for key, value, _ in entries:
        found.setdefault(key, []).append(_attributes(value) if isinstance(value, list) else value)
    return {key: values if len(values) > 1 else values[0] for key, values in found.items()}


def _take_id(source: Source, entry: _Entry, data: dict[str, object], key: str) -> Hashable:
    value = trees.pop_in_any_case(data, key)
    if not isinstance(value, int | str):
        raise source.fault(f"this {entry.key} needs one `{key}`, an integer or a text.", entry.line)
    return scalar(value) if isinstance(value, str) and value.isdigit() else value
