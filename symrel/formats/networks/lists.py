"""Lists of links as programs print them. Only literals are read: nothing is evaluated.

- the edge lists of networkx, whose lines end in a dictionary: `a b {'p': 0.9}`
- its adjacency lists, with a vertex and its neighbours in each line
- a list pasted from Python or Sage, `[(0, 1), ...]`, Maple, `{{1, 2}, ...}`, or Mathematica, `{1 <-> 2, ...}`
"""

import ast
import json
import re
from contextlib import suppress

from symrel.formats import direction, limits
from symrel.formats.draft import Draft, Link
from symrel.formats.networks import node_link
from symrel.formats.scalars import NUMPY_NUMBER
from symrel.formats.source import Source, advice, excerpt
from symrel.formats.tables.rows import words

_NAME = r"(\([^()]*\)|[^\s,;|{]+)"
# Between blanks a name is a word or a tuple. Between other separators it may hold blanks.
_BARE_ENDS = re.compile(r"\{.*|#.*|[,;|]")
_DATA = r"(\{(?:\s*+|[^:]*+:.*)\})"
_LINES = [
    re.compile(rf"{_NAME}[\s,;|]+{_NAME}[\s,;|]+{_DATA}"),
    *(re.compile(rf"([^{sign}]+)[{sign}]([^{sign}]+)[{sign}] *{_DATA}") for sign in "\t,;|"),
]
_TEXT = r"""'(?:[^'\\]|\\[\\'"abfnrtvxuU])*+'|"(?:[^"\\]|\\[\\'"abfnrtvxuU])*+\""""
# Python's parser warns of an unknown escape, and of a number that runs into a word. Neither gets that far.
_LITERALS = re.compile(
    rf"(?:{_TEXT}|[\s{{}}\[\](),:+-]|[0-9.]++(?:[eE][+-]?[0-9]++)?(?!\w)|[^\W\d]\w*+(?!['\"]))*+"
)
_END = rf"{_TEXT}|\w++"
_TWO_WAY, _ONE_WAY = ("<->", r"\[UndirectedEdge]", "\uf3d4"), ("->", r"\[DirectedEdge]", "\uf3d5")
_ARROW = "|".join(map(re.escape, _TWO_WAY + _ONE_WAY))
_WOLFRAM_EDGE = re.compile(rf"({_END})\s*({_ARROW})\s*({_END})|(Und|D)irectedEdge\[([^\[\]]*)\]|{_TEXT}|\w++")
# What may stand before a pasted list: an assignment, and a call such as Graph( or EdgeView(.
_OPENING = r"(?:\s++|#[^\n]*+)*+(?:\w++\s*+:?=\s*+)?+(?:[\w.]*?(?:Graph|View)[(\[]\s*+)?+"
_FIRST_LINK = rf"""\(|\[\s*+'|\{{\s*+[^"}}\s]|\w*Edge\[|(?:{_END})\s*+(?:{_ARROW})"""
PASTED = rf"{_OPENING}(?:[\[{{]\s*+(?:{_FIRST_LINK})|\{{\s*+\[)"


def is_edge_list(source: Source) -> bool:
    """Whether the first line that is no comment has this form."""
    return bool(_parts(next((line for _, line in source.lines() if line[0] != "#"), "")))


def _parts(line: str) -> list[str]:
    """The two ends and the dictionary; empty for a line of another form."""
    if not line.endswith("}") or len(line) > limits.ROW_LENGTH:
        return []
    found = next(filter(None, (form.fullmatch(line) for form in _LINES)), None)
    return [part.strip() for part in found.groups()] if found else []


def read_edge_list(source: Source) -> Draft:
    """The edges, with the entries of their dictionaries as attributes."""
    source.check_matches(r"\}[ \t]*(?:\n|\Z)", limits.EDGES, "edges")
    source.check_names(_BARE_ENDS.sub(" ", chunk).split() for chunk in source.chunks())
    draft = Draft(source)
    for number, line in source.lines():
        if parts := _parts(line):
            tail, head, data = parts
            draft.links.append(Link(tail, head, _dictionary(source, data, number), number))
        elif not line.startswith("#"):
            raise source.fault(f"an edge is written `FROM TO {{...}}` here, not {excerpt(line)}.", number)
    return _settled(draft)


def read_adjacency_list(source: Source) -> Draft:
    """A link from the first vertex of each line to each of the others."""
    source.check_matches(r"\S[ \t,]+(?=\S)", limits.EDGES, "edges")
    draft = Draft(source)
    for number, line in source.lines():
        if line.startswith("#"):
            continue
        if line.endswith("}"):
            raise source.unknown("this is a multiline adjacency list. Save it with write_edgelist.", number)
        names = re.split("[,;|]", line) if len(line.split()) == 1 else [x.strip(",:") for x in words(line)]
        tail, *heads = list(filter(None, names)) or [line]
        draft.vertices.setdefault(tail, {})
        draft.links += [Link(tail, head, {}, number) for head in heads]
    return _settled(draft)


def read_pasted(source: Source) -> Draft:
    """The links of one list. Maple's [1, 2] and Mathematica's 1 -> 2 are arcs."""
    source.check_count(len(source.text), limits.ROW_LENGTH, "characters in a pasted list")
    text = _WOLFRAM_EDGE.sub(_as_tuple, re.sub(rf"\A{_OPENING}", "", source.text).rstrip(";: \t\n"))
    links = _literal(text) or _literal(text[:-1])  # the last bracket may close a call
    if not isinstance(links, tuple | list):
        raise source.unknown("this is not a list of edges such as [(0, 1), (1, 2)].")
    value: dict[str, object] = {"links": list(map(_as_list, links))}
    if re.match(r"\{\s*\[(?!\s*\{)", text):
        source.note(f"In Maple, [1, 2] is an arc. {advice('arcs')}")
        value["directed"] = True
    return node_link.from_value(source, value)


def _as_list(link: object) -> object:
    match link:
        case [[tail, head], int() | float() as weight]:  # as in Maple
            return [tail, head, weight]
    return list(link) if isinstance(link, tuple) else link


def _as_tuple(found: re.Match[str]) -> str:
    if found[2]:
        return f"({found[1]}, {found[3]}, {{'directed': {found[2] in _ONE_WAY}}})"
    return f"({found[5]}, {{'directed': {found[4] == 'D'}}})" if found[4] else found[0]


def _settled(draft: Draft) -> Draft:
    draft.declare_ends()
    draft.number_vertices()
    return direction.settle_both_ways(draft)


def _dictionary(source: Source, text: str, line: int) -> dict[str, object]:
    if '"' not in text and "\\" not in text:
        with suppress(ValueError, RecursionError):  # JSON's parser is ten times as fast, where it applies
            return dict(json.loads(text.replace("'", '"')))
    if not isinstance(data := _literal(text), dict):
        raise source.fault(f"{excerpt(text)} is not a dictionary of plain values.", line)
    return data


def _literal(text: str) -> object:
    """The value of a literal, with a set as a list and a bare word as a text. None if it is faulty."""

    def value(node: ast.expr | None) -> object:
        match node:
            case ast.Name(word):
                return word
            case ast.List(members) | ast.Set(members):
                return list(map(value, members))
            case ast.Tuple(members):
                return tuple(map(value, members))
            case ast.Dict(keys, values):
                return {str(value(key)): value(one) for key, one in zip(keys, values, strict=True)}
        return ast.literal_eval(node or "")

    plain = NUMPY_NUMBER.sub(r"\1", text).strip()
    with suppress(SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        if _LITERALS.fullmatch(plain):
            return value(ast.parse(plain, mode="eval").body)
    return None
