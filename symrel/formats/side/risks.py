"""Shared risks from a table, from JSON, or from a column of the links. One name is one risk."""

import difflib
import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial

from gmpy2 import mpq

from symrel.errors import InputError, suggestion
from symrel.formats import headings, trees, units
from symrel.formats.names import VertexIndex, attribute_names, check_spellings, find_attribute, items
from symrel.formats.provenance import Edge, origin
from symrel.formats.quantities import Quantity, downtime_share, lifetime, probability, repair_time
from symrel.formats.scalars import is_missing, scalar
from symrel.formats.source import Options, Readable, Source, excerpt, load, option
from symrel.formats.tables.table import read_side_table
from symrel.formats.trees import Record
from symrel.model.keywords import Graph
from symrel.model.risk import Risk
from symrel.model.values import checked
from symrel.numerals import rational

_NAME = ("risk", "riskname", "riskid", "srlg", "srg", "group", "duct", "name", "id")
_WORKS = ("p", "availability", "reliability")
_FAILS = ("q", "unavailability", "unreliability", "failureprobability", "probfailure")
_EDGES = ("edges", "edge", "links", "link", "linkid", "edgeid")
_VERTICES = ("nodes", "node", "vertices", "vertex", "sites", "site")
# A column named like one of these lists members, so to pass it over would give a wrong number.
_MEMBER_WORDS = (*_EDGES, *_VERTICES, "members", "routers", "elements", "components")
_CHANCE = (*_WORKS, *_FAILS, "mtbf", "mttr")
_SHEETS = ("risks", "srlg", "srlgs", "ducts")
_LAST_WORD = re.compile(r"[\W_]+[^\W_]+[\W_]*$")
_DASH = re.compile(r"\s*(?:<?-+>?|–|:)\s*|\s+")

_Name = str | int


def read_risks(
    graph: Graph,
    path: Readable,
    *,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> list[Risk]:
    r"""The shared risks of a network, from a table or a JSON list, each with its exact probability `q`.

    A row has the `risk`; its `p`, its `q`, or its `mtbf` and `mttr`; and members, as `from` and `to`, or as
    lists of `links` and `nodes`. Without members, a risk has the links that name it in a column of their own.
    The keywords are those of `read_network`.

    >>> import io, networkx as nx
    >>> read_risks(nx.path_graph("abc"), io.StringIO("risk,p,links\nduct,99.9%,a-b;b-c"))
    [Risk(edges=(('a', 'b'), ('b', 'c')), nodes=(), p=None, q=mpq(1,1000), name='duct')]
    """
    options = Options(decimal=decimal, separator=separator, encoding=encoding, sheet=sheet)
    source = load(path, options, "Risks are read from a table or from JSON.")
    is_json = source.text.lstrip().startswith(("[", "{"))
    records = list(_objects(source) if is_json else _rows(source))
    risks = _Risks(source, graph)
    for position, (line, record) in enumerate(records):
        title = headings.first_named(record, _NAME)
        risks.add(position if title is None else str(record[title]), line, record)
    title = headings.first_named(records[0][1], _NAME) if records else None
    column = title and headings.first_named(attribute_names(graph), [headings.plain(title)])
    if column and not any(risk.edges or risk.vertices for risk in risks.found.values()):
        for name, edge, _ in _marked_edges(graph, column):
            if name not in risks.found:
                hint = suggestion(name, risks.found)
                raise source.fault(f"the links name the risk {name!r}, which has no row.{hint}")
            risks.found[name].edges[edge] = None
    finished = risks.finished("p (it holds), q (it fails), or mtbf and mttr")
    origin(graph).adopt(source.name, source.notes)
    return finished


def risks_from_column(
    graph: Graph, column: str, *, p: "Quantity | None" = None, q: "Quantity | None" = None
) -> list[Risk]:
    """The shared risks that an attribute of the edges names. Several names are separated by ; or |.

    `p`, that a risk holds, or `q`, that it fails, is a number or an attribute. Without either, the risks of
    a column `duct` take theirs from `duct p`, from `duct q`, or from `duct mtbf` and `duct mttr`.

    >>> import networkx as nx
    >>> graph = nx.Graph([("a", "b", {"duct": "north"}), ("b", "c", {"duct": "north"}), ("a", "c", {})])
    >>> risks_from_column(graph, "duct", q="0.1%")
    [Risk(edges=(('a', 'b'), ('b', 'c')), nodes=(), p=None, q=mpq(1,1000), name='north')]
    """
    column, found = find_attribute(graph, column), origin(graph)
    typed = {key: value for key, value in (("p", p), ("q", q)) if value is not None}
    numbers: Record = {key: value for key, value in typed.items() if rational(value) is not None}
    columns = {key: find_attribute(graph, str(typed[key])) for key in typed if key not in numbers}
    # A unit may end a column's name, as in "duct_mttr_h".
    bare = {_LAST_WORD.sub("", x) if units.of_column(x) else x: x for x in attribute_names(graph)}
    for word in ("mttr",) if typed else _CHANCE:
        forms = [headings.plain(column) + word, word + headings.plain(column), f"risk{word}"]
        if name := bare.get(headings.first_named(bare, forms) or ""):
            columns[f"{word} ({unit})" if (unit := units.of_column(name)) else word] = name
    risks = _Risks(Source(found.name or "the network"), graph)
    for name, edge, data in _marked_edges(graph, column):
        record = numbers | {key: data[x] for key, x in columns.items() if x in data}
        risks.add(name, found.edge_lines.get(edge), record)
        risks.found[name].edges[edge] = None
    ways = f"{option('p', 'risk')}, {option('q', 'risk')}, or a column '{column} q'"
    return risks.finished(f"a probability: {ways}")


def _marked_edges(graph: Graph, column: str) -> Iterator[tuple[str, Edge, Mapping[str, object]]]:
    """Each risk that an edge names in a column, with the edge and its attributes."""
    for edge, data in items(graph, "edge").items():
        cell = data.get(column)
        for name in map(str, cell) if isinstance(cell, list | tuple) else re.split("[;|,]", str(cell)):
            if not is_missing(name.strip()):
                yield name.strip(), edge, data


def _rows(source: Source) -> Iterator[tuple[int | None, Record]]:
    table = read_side_table(source, lambda row: bool(headings.first_named(row, _CHANCE)), _SHEETS, "risk")
    forms = list(map(headings.plain, table.names))
    for form in (form for form in (*_NAME, "mtbf", "mttr") if forms.count(form) > 1):
        raise source.fault(f"two columns are named {form!r}. Rename one.")
    # The names of risks and of their members stay as they are written.
    verbal = [i for i, form in enumerate(forms) if form not in _CHANCE]
    title = headings.first_named(table.names, _NAME)
    for row, (line, numbers) in enumerate(zip(table.lines, table.records(without=verbal), strict=True)):
        cells = ((table.names[i], table.columns[i][row]) for i in verbal)
        record = {name: cell for name, cell in cells if not isinstance(cell, str) or cell}
        if title is not None and title not in record:
            raise source.fault(f"{title} is empty. Name the risk in each of its rows.", line)
        yield line, record | numbers


def _objects(source: Source) -> Iterator[tuple[int | None, Record]]:
    """A list of objects, perhaps under "risks", or an object with one under each name."""
    top = trees.parse_json(source)
    if isinstance(top, dict):
        top = trees.lowered(top).get("risks", top)
    if isinstance(top, dict) and headings.first_named(top, _CHANCE):
        top = [top]
    if isinstance(top, dict):
        top = [{"name": name, **one} if isinstance(one, dict) else one for name, one in top.items()]
    if not isinstance(top, list) or not all(isinstance(one, dict) for one in top):
        raise source.fault('risks are a list such as [{"name": "duct", "p": 0.999, "edges": [["a", "b"]]}].')
    for one in top:
        yield None, {key: value for key, value in one.items() if value is not None}


@dataclass
class _Gathered:
    line: int | None
    failure: mpq | None = None
    mttr: mpq | None = None
    edges: dict[Edge, None] = field(default_factory=dict)
    vertices: dict[Hashable, None] = field(default_factory=dict)


class _Risks:
    """The risks found so far, and an index of the vertices and edges that can be their members."""

    def __init__(self, source: Source, graph: Graph) -> None:
        self.found: dict[_Name, _Gathered] = {}
        self._source, self._graph, self._index = source, graph, VertexIndex(graph)
        self._named: dict[str, dict[Edge, None]] = {}
        for edge, data in items(graph, "edge").items():
            for attribute, value in data.items():
                if headings.plain(attribute) in headings.LINK_NAMES:
                    self._named.setdefault(str(value).casefold(), {})[edge] = None

    def add(self, name: _Name, line: int | None, record: Record) -> None:
        """Take in what one row says of a risk."""
        risk = self.found.setdefault(name, _Gathered(line))
        with self._source.at(line, "" if line else f"in the risk {name!r}, "):
            _add_chances(risk, record)
            self._add_members(risk, record)

    def finished(self, probability: str) -> list[Risk]:
        lines = {name: risk.line for name, risk in self.found.items() if isinstance(name, str)}
        check_spellings(self._source, lines, lines.get)
        for name, risk in self.found.items():
            if risk.failure is None or not (risk.edges or risk.vertices):
                lack = probability if risk.failure is None else "members: from and to, links, or nodes"
                raise self._source.fault(f"the risk {name!r} needs {lack}.", risk.line)
        return [
            Risk(x.edges, x.vertices, q=x.failure, name=name, mttr=x.mttr) for name, x in self.found.items()
        ]

    def _add_members(self, risk: _Gathered, record: Record) -> None:
        keys, values = list(record), list(record.values())
        forms, ends = list(map(headings.plain, keys)), headings.end_columns(keys)[:1]
        # A link's own name is the more exact: its ends would cover its parallels too.
        for tail, head in ends if set(forms).isdisjoint(_EDGES) else ():
            parallel = [scalar(str(values[forms.index("key")]))] if "key" in forms else []
            risk.edges[self._between(values[tail], values[head], *parallel)] = None
        for key, form, value in zip(keys, forms, values, strict=True):
            if form in _EDGES:
                for name in _split(value, lambda text: text.casefold() in self._named or self._pairs(text)):
                    risk.edges |= dict.fromkeys(self._edges_named(name))
            elif form in _VERTICES:
                risk.vertices |= dict.fromkeys(map(self._vertex, _split(value, self._index.matches)))
            elif not ends and headings.end_columns([key, "from", "to"], short=False)[1:]:
                raise InputError(f"{key} is given without the other end of the link.")
            elif form not in _NAME and _may_list_members(form):
                raise InputError(f"{key!r} is not known. List the members under links or nodes.")

    def _between(self, tail: object, head: object, *key: object) -> Edge:
        """Without a key, the pair stands for all its parallel edges."""
        edge = (self._vertex(tail), self._vertex(head), *key)
        keyable = self._graph.is_multigraph() and all(isinstance(one, str | int) for one in key)
        if (key and not keyable) or not self._graph.has_edge(*edge):
            which = f" with the key {excerpt(key[0])}" if key else ""
            raise InputError(f"no edge{which} leads from {excerpt(tail)} to {excerpt(head)}.")
        return edge

    def _vertex(self, name: object) -> Hashable:
        return self._index.find(tuple(name) if isinstance(name, list) else name)

    def _edges_named(self, name: object) -> list[Edge]:
        if isinstance(name, list | tuple) and len(name) in (2, 3):
            return [self._between(*name)]
        if found := self._named.get(str(name).casefold()):
            return list(found)
        pairs = self._pairs(str(name))
        if len(pairs) != 1:
            hint = suggestion(name, self._named) or " Give its id, or its ends as in a-b."
            raise InputError(f"{excerpt(name)} names {'several edges' if pairs else 'no edge'}.{hint}")
        return [self._between(*pairs[0])]

    def _pairs(self, text: str) -> list[tuple[str, str]]:
        """The ways to cut a text into two vertices, whose own names may hold dashes."""
        cuts = [(text[: dash.start()], text[dash.end() :]) for dash in _DASH.finditer(text)]
        return [pair for pair in cuts if all(map(self._index.matches, pair))]


def _add_chances(risk: _Gathered, record: Record) -> None:
    """A risk's rows may repeat its probability and its repair time, but must agree on them."""
    failures, keys = [], {}
    for key, value in record.items():
        keys[form := headings.plain(key)] = key
        if form in _WORKS or form in _FAILS:
            chance = checked(value, key, probability)
            failures.append(chance if form in _FAILS else 1 - chance)
    if "mtbf" in keys or "mttr" in keys:
        mtbf, mttr = keys.get("mtbf"), keys.get("mttr", "mttr")
        down = checked(record.get(mttr), mttr, partial(repair_time, column=mttr))
        if mtbf:
            failures.append(downtime_share(checked(record[mtbf], mtbf, partial(lifetime, column=mtbf)), down))
        if risk.mttr not in (None, down.hours):
            raise InputError("the risk is given two different repair times.")
        risk.mttr = down.hours
    for failure in failures:
        if risk.failure not in (None, failure):
            raise InputError("the risk is given two different probabilities.")
        risk.failure = failure


@lru_cache(maxsize=256)
def _may_list_members(column: str) -> bool:
    return bool(difflib.get_close_matches(column, _MEMBER_WORDS, cutoff=0.8))


def _split(listed: object, is_name: Callable[[str], object]) -> Sequence[object]:
    """The members in a list, or in a text that separates them by ; | , or blanks."""
    if not isinstance(listed, str):
        return listed if isinstance(listed, list) else [listed]
    if is_name(listed):
        return [listed]
    for separator in ";|,":
        if separator in listed:
            return [part.strip() for part in listed.split(separator) if part.strip()]
    return listed.split() if any(map(is_name, listed.split())) else [listed]
