"""The DOT language of Graphviz, by recursive descent over its grammar.

pydot under networkx drops the edges of subgraphs and all defaults, and needs seconds for a thousand edges.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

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
        | <(?P<html>(?:[^<>]|<(?:[^<>]|<[^<>]*+>)*+>)*+)>
        | (?P<faulty>[^\n]{1,20}))
    """,
    re.VERBOSE | re.DOTALL,
)
# Enough of the grammar to count the vertices quickly.
_NO_NAMES = re.compile(r"\[[^\]\n]*\]?|//.*|#.*|graph[^{\n]*|[=:]\s*[\w.]+")
_NAME = re.compile(r'"[^"\n]*"|[\w.]+')
_ESCAPE = re.compile(r'\\(")|\\\n|(\\.)')  # a quotation mark, a joined line, or a pair that stays
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")


class _Token(NamedTuple):
    kind: str  # "id", "end", a keyword or a sign
    text: str
    line: int


@dataclass
class _Scope:
    """A graph or subgraph: the defaults set in it, its vertices in order, and its named subgraphs."""

    defaults: defaultdict[str, dict[str, object]] = field(default_factory=lambda: defaultdict(dict))
    vertices: dict[str, None] = field(default_factory=dict)
    subgraphs: dict[str, "_Scope"] = field(default_factory=dict)


def read(source: Source) -> Draft:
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
    line = 1
    for match in _TOKEN.finditer(source.text):
        text = match[kind := str(match.lastgroup)]
        if kind == "faulty":
            raise source.fault(f'DOT cannot go on with {excerpt(text)}. Is a closing " or > missing?', line)
        if kind == "sign" or (kind == "word" and text.lower() in _KEYWORDS):
            yield _Token(text.lower(), text, line)
        elif kind != "blank":
            yield _Token("id", _ESCAPE.sub(r"\1\2", text) if kind == "quoted" else text, line)
        line += text.count("\n")
    yield _Token("end", "", line)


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

    def accept(self, *kinds: str) -> bool:
        if is_there := self.next.kind in kinds:
            self.next = next(self.tokens, self.next)
        return is_there

    def require(self, wanted: str, is_there: object) -> None:
        if not is_there:
            found = "the end of the file" if self.next.kind == "end" else excerpt(self.next.text)
            raise self.source.fault(f"DOT needs {wanted} here, not {found}.", self.next.line)

    def identifier(self) -> str:
        parts: list[str] = []
        while not parts or self.accept("+"):
            parts.append(self.next.text)
            self.require("a name", self.accept("id"))
        return "".join(parts)

    def graph(self) -> Draft:
        self.strict = self.accept("strict")
        self.draft.directed = self.accept("digraph")
        self.require("graph or digraph", self.draft.directed or self.accept("graph"))
        self.draft.attributes = self.scopes[0].defaults["graph"]
        if self.next.kind == "id":
            self.draft.attributes["name"] = self.identifier()
        self.statements()
        self.accept(";")
        self.require("the file to end after its one graph", self.accept("end"))
        return self.draft

    def statements(self) -> None:
        self.source.check_depth(len(self.scopes), self.next.line)
        self.require("{", self.accept("{"))
        while not self.accept("}"):
            self.require("}", self.next.kind != "end")
            if not self.accept(";"):
                self.statement()

    def statement(self) -> None:
        kind, line, defaults = self.next.kind, self.next.line, self.scopes[-1].defaults
        if self.accept("graph", "node", "edge"):
            self.require("[", self.next.kind == "[")
            defaults[kind].update(self.attributes())
            return
        name = self.identifier() if self.next.kind == "id" else None
        if name is not None and self.accept("="):
            defaults["graph"][name] = scalar(self.identifier())
            return
        chain = [self.operand(name)]
        while self.accept("->" if self.draft.directed else "--"):
            chain.append(self.operand(self.identifier() if self.next.kind == "id" else None))
        self.require("-> in a digraph" if self.draft.directed else "-- in a graph", self.next.kind[0] != "-")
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
        self.require("a vertex or a subgraph", self.next.kind in ("subgraph", "{"))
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
                found[name] = scalar(self.identifier()) if self.accept("=") else "true"
                self.accept(",", ";")
        return found
