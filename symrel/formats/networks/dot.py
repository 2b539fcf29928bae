"""The DOT language of Graphviz, by recursive descent over its grammar.

pydot under networkx drops the edges of subgraphs and all defaults, and needs seconds for a thousand edges.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

from symrel.errors import InputError
from symrel.formats import direction, limits
from symrel.formats.draft import Draft, Link
from symrel.formats.scalars import scalar
from symrel.formats.source import Source, advice, excerpt

_TOKEN = re.compile(
    r"""[ \t]*+
      (?: (?P<sign>--|->|[{}\[\]=;,:+])
        | (?P<blank>\s+|//[^\n]*|/\*.*?\*/|\#[^\n]*|\Z)
        | (?P<word>-?(?:\.[0-9]+|[0-9]++\.?[0-9]*)(?:[eE][+-]?[0-9]+)?(?![\w.])
                 | [A-Za-z_\x80-\U0010ffff][\w\x80-\U0010ffff]*)
        | "(?P<quoted>(?:[^"\\]|\\.)*+)"
        | (?P<html><))
    """,
    re.VERBOSE | re.DOTALL,
)
# Enough of the grammar to count the vertices quickly.
_NO_NAMES = re.compile(r"\[[^\]\n]*\]?|//.*|#.*|graph[^{\n]*|[=:]\s*[\w.]+")
_NAME = re.compile(r'"[^"\n]*"|[\w.]+')
_ANGLE = re.compile("[<>]")
_ESCAPE = re.compile(r"\\.", re.DOTALL)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")


class _Token(NamedTuple):
    kind: str  # "id", "end", a keyword or a sign
    text: str
    line: int


@dataclass
class _Scope:
    """A graph or subgraph: the defaults set in it, its vertices in order, and its named subgraphs."""

    defaults: dict[str, dict[str, object]] = field(
        default_factory=lambda: {"node": {}, "edge": {}, "graph": {}}
    )
    vertices: dict[str, None] = field(default_factory=dict)
    subgraphs: dict[str, "_Scope"] = field(default_factory=dict)


def read(source: Source) -> Draft:
    """The file's one graph."""
    source.check_matches("-[->](?!-)", limits.EDGES, "edges")
    source.check_names((_NAME.findall(_NO_NAMES.sub(" ", chunk)) for chunk in source.chunks()), _KEYWORDS)
    draft = _Parser(source).graph()
    direction.settle_declared(draft)
    if draft.directed and any(link.data.get("dir") in ("both", "none", "back") for link in draft.links):
        source.note(f"In a digraph each edge leads one way: `dir` changes only the drawing. {advice('arcs')}")
    for vertex, data in draft.vertices.items():
        if isinstance(label := data.get("label"), str):
            data["label"] = label.replace("\\N", str(vertex))
    draft.number_vertices()
    return draft


def _tokens(source: Source) -> Iterator[_Token]:
    text, position, line = source.text, 0, 1
    while position < len(text):
        if not (match := _TOKEN.match(text, position)):
            found = excerpt(text[position : position + 20].lstrip().partition("\n")[0])
            raise source.fault(f"DOT cannot go on with {found}. Is a quotation mark missing?", line)
        kind, end = match.lastgroup, match.end()
        if kind == "sign":
            yield _Token(match[kind], match[kind], line)
        elif kind == "word":
            word = match[kind].lower()
            yield _Token(word if word in _KEYWORDS else "id", match[kind], line)
        else:
            if kind == "html":
                end = _html_end(source, end - 1, line)
                yield _Token("id", text[match.end() : end - 1], line)
            elif kind == "quoted":
                yield _Token("id", _ESCAPE.sub(_unescaped, match[kind]), line)
            line += text.count("\n", position, end)
        position = end
    yield _Token("end", "", line)


def _unescaped(pair: re.Match[str]) -> str:
    return {'\\"': '"', "\\\n": ""}.get(pair[0], pair[0])


def _html_end(source: Source, start: int, line: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(source.text, start):
        depth += 1 if angle[0] == "<" else -1
        if depth == 0:
            return angle.end()
    raise source.fault("this < is never closed.", line)


class _Parser:
    """One method for each rule of the grammar."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.tokens = _tokens(source)
        self.next = next(self.tokens)
        self.draft = Draft(source)
        self.scopes = [_Scope()]
        self.strict = False
        # The edges that a later statement can name again: all in a strict graph, else those with a key.
        self.named: dict[object, Link] = {}

    def accept(self, *kinds: str) -> _Token | None:
        if self.next.kind not in kinds:
            return None
        token, self.next = self.next, next(self.tokens, self.next)
        return token

    def expect(self, wanted: str, *kinds: str) -> _Token:
        if token := self.accept(*kinds):
            return token
        raise self.unexpected(wanted)

    def unexpected(self, wanted: str) -> InputError:
        found = "the end of the file" if self.next.kind == "end" else excerpt(self.next.text)
        return self.source.fault(f"DOT needs {wanted} here, not {found}.", self.next.line)

    def identifier(self) -> str:
        parts = [self.expect("a name", "id").text]
        while self.accept("+"):
            parts.append(self.expect("a quoted text", "id").text)
        return "".join(parts)

    def graph(self) -> Draft:
        self.strict = bool(self.accept("strict"))
        self.draft.directed = self.expect("graph or digraph", "graph", "digraph").kind == "digraph"
        self.draft.attributes = self.scopes[0].defaults["graph"]
        if self.next.kind == "id":
            self.draft.attributes["name"] = self.identifier()
        self.statements()
        self.accept(";")
        self.expect("the file to end after its one graph", "end")
        return self.draft

    def statements(self) -> None:
        self.source.check_depth(len(self.scopes), self.next.line)
        self.expect("{", "{")
        while not self.accept("}"):
            if self.next.kind == "end":
                raise self.unexpected("}")
            if not self.accept(";"):
                self.statement()

    def statement(self) -> None:
        line, defaults = self.next.line, self.scopes[-1].defaults
        if kind := self.accept("graph", "node", "edge"):
            if self.next.kind != "[":
                raise self.unexpected("[")
            defaults[kind.kind].update(self.attributes())
            return
        name = self.identifier() if self.next.kind == "id" else None
        if name is not None and self.accept("="):
            defaults["graph"][name] = scalar(self.identifier())
            return
        chain = [self.operand(name)]
        while self.accept("->" if self.draft.directed else "--"):
            chain.append(self.operand(self.identifier() if self.next.kind == "id" else None))
        if self.next.kind in ("--", "->"):
            raise self.unexpected("-> in a digraph" if self.draft.directed else "-- in a graph")
        data = self.attributes()
        if len(chain) == 1 and name is not None:
            for vertex in chain[0]:
                self.draft.vertices[vertex].update(data)
        for tails, heads in pairwise(chain):
            count = len(self.draft.links) + len(tails) * len(heads)
            self.source.check_count(count, limits.EDGES, "edges", line)
            for tail, head in product(tails, heads):
                self.edge(tail, head, data, line)

    def operand(self, name: str | None) -> Collection[str]:
        """The vertices on one side of an edge: a list that starts with `name`, or else a subgraph."""
        if name is None:
            return self.subgraph()
        vertices = [self.vertex(name)]
        while self.accept(","):
            vertices.append(self.vertex(self.identifier()))
        return vertices

    def subgraph(self) -> Collection[str]:
        if self.next.kind not in ("subgraph", "{"):
            raise self.unexpected("a vertex or a subgraph")
        scope = _Scope()
        if self.accept("subgraph") and self.next.kind == "id":
            scope = self.scopes[-1].subgraphs.setdefault(self.identifier(), scope)
        self.scopes.append(scope)
        self.statements()
        self.scopes.pop()
        return scope.vertices

    def vertex(self, name: str) -> str:
        while self.accept(":"):
            self.identifier()  # a port, which only places the edge in the drawing
        if name not in self.draft.vertices:
            self.draft.declare(name, self.defaults("node"))
        for scope in self.scopes:
            scope.vertices[name] = None
        return name

    def edge(self, tail: str, head: str, data: dict[str, object], line: int) -> None:
        link = new = Link(tail, head, self.defaults("edge"), line)
        if self.strict or "key" in data:
            ends = (tail, head) if self.draft.directed else frozenset((tail, head))
            link = self.named.setdefault((ends, None if self.strict else data["key"]), new)
        if link is new:
            self.draft.links.append(new)
        link.data.update(data)

    def defaults(self, kind: str) -> dict[str, object]:
        return {name: value for scope in self.scopes for name, value in scope.defaults[kind].items()}

    def attributes(self) -> dict[str, object]:
        found: dict[str, object] = {}
        while self.accept("["):
            while not self.accept("]"):
                name = self.identifier()
                value = self.identifier() if self.accept("=") else "true"
                found[name] = scalar(value)
                self.accept(",", ";")
        return found
