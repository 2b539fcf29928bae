"""Shared risks from a table, from JSON, or from a column of the links. One name is one risk."""

import difflib
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

from gmpy2 import mpq

from symrel.errors import InputError, suggestion
from symrel.formats import headings, json_tree, units
from symrel.formats.names import attribute_names, find_attribute, items
from symrel.formats.provenance import Graph, origin
from symrel.formats.quantities import downtime_share, lifetime, probability, repair_time
from symrel.formats.scalars import is_missing, scalar
from symrel.formats.side.risk_members import Members
from symrel.formats.side.table import read_side_table
from symrel.formats.source import Readable, Source, load
from symrel.formats.tables import cells
from symrel.formats.tables.frames import Held
from symrel.formats.tables.spelling import check_spellings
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

_Record = dict[str, Any]


@dataclass
class _Gathered:
    line: int | None
    failure: mpq | None = None
    mttr: mpq | None = None
    edges: dict[Any, None] = field(default_factory=dict)
    vertices: dict[Any, None] = field(default_factory=dict)


def read_risks(
    graph: Graph,
    path: Readable,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> list[Risk]:
    r"""The shared risks of a network, from a table or a JSON list, each with its exact probability `q`.

    A row has the `risk`; its `p`, its `q`, or its `mtbf` and `mttr`; and members, as `from` and `to`, or as
    lists of `links` and `nodes`. Without members, a risk has the links that name it in a column of their own.
    `decimal`, `encoding` and `sheet` are those of `read_network`.

    >>> import io, networkx as nx
    >>> read_risks(nx.path_graph("abc"), io.StringIO("risk,p,links\nduct,99.9%,a-b;b-c"))
    [Risk(edges=(('a', 'b'), ('b', 'c')), nodes=(), p=None, q=mpq(1,1000), name='duct')]
    """
    source = load(path, encoding, "Risks are read from a table or from JSON.")
    is_json = source.text.lstrip().startswith(("[", "{"))
    records = list(_objects(source) if is_json else _rows(source, decimal, sheet))
    named = [(_name(record, position), line, record) for position, (line, record) in enumerate(records)]
    risks = _gathered(source, named, Members(graph))
    title = headings.first_named(records[0][1], _NAME) if records else None
    column = title and headings.first_named(attribute_names(graph), [headings.plain(title)])
    if column and not any(risk.edges or risk.vertices for risk in risks.values()):
        for name, edge, _ in _marked_edges(graph, column):
            if name not in risks:
                raise source.fault(
                    f"the links name the risk {name!r}, which has no row.{suggestion(name, risks)}"
                )
            risks[name].edges[edge] = None
    origin(graph).notes += [type(note)(f"{source.name}: {note}") for note in source.notes]
    return _finished(source, risks, "p (it holds), q (it fails), or mtbf and mttr")


def risks_from_column(graph: Graph, column: str, *, p: Any = None, q: Any = None) -> list[Risk]:
    """The shared risks that an attribute of the edges names. Several names are separated by ; or |.

    `p`, that a risk holds, or `q`, that it fails, is a number or an attribute. Without either, the risks of
    a column `duct` take theirs from `duct p`, from `duct q`, or from `duct mtbf` and `duct mttr`.

    >>> import networkx as nx
    >>> graph = nx.Graph([("a", "b", {"duct": "north"}), ("b", "c", {"duct": "north"}), ("a", "c", {})])
    >>> risks_from_column(graph, "duct", q="0.1%")
    [Risk(edges=(('a', 'b'), ('b', 'c')), nodes=(), p=None, q=mpq(1,1000), name='north')]
    """
    column, found = find_attribute(graph, column), origin(graph)
    typed, is_given = {"p": p, "q": q}, p is not None or q is not None
    numbers = {key: value for key, value in typed.items() if rational(value) is not None}
    columns = {
        key: find_attribute(graph, str(x)) for key, x in typed.items() if x is not None and key not in numbers
    }
    for word in ("mttr",) if is_given else _CHANCE:
        forms = [headings.plain(column) + word, word + headings.plain(column), f"risk{word}"]
        if name := _companion(attribute_names(graph), forms):
            columns[f"{word} ({unit})" if (unit := units.of_column(name)) else word] = name
    marked = list(_marked_edges(graph, column))
    named = [
        (
            name,
            found.edge_lines.get(edge),
            numbers | {key: data[x] for key, x in columns.items() if x in data},
        )
        for name, edge, data in marked
    ]
    source = Source(found.name or "the network")
    risks = _gathered(source, named, Members(graph))
    for name, edge, _ in marked:
        risks[name].edges[edge] = None
    return _finished(source, risks, f"a probability: --risk-p (p=), --risk-q (q=), or a column '{column} q'")


def _companion(names: list[str], forms: list[str]) -> str | None:
    """The column with one of these plain names, which a unit may follow, as in "duct_mttr_h"."""
    bare = {
        re.sub(r"[\W_]+[^\W_]+[\W_]*$", "", name) if units.of_column(name) else name: name for name in names
    }
    return bare.get(headings.first_named(bare, forms) or "")


def _marked_edges(graph: Graph, column: str) -> Iterator[tuple[str, Any, Mapping[str, Any]]]:
    """Each risk that an edge names in a column, with the edge and its attributes."""
    for edge, data in items(graph, "edge").items():
        cell = data.get(column)
        for name in map(str, cell) if isinstance(cell, list | tuple) else re.split("[;|,]", str(cell)):
            if not is_missing(name.strip()):
                yield name.strip(), edge, data


def _gathered(
    source: Source, named: list[tuple[Any, int | None, _Record]], members: Members
) -> dict[Any, _Gathered]:
    lines = {name: line for name, line, _ in reversed(named) if isinstance(name, str)}
    check_spellings(source, list(dict.fromkeys(name for name, *_ in named if name in lines)), lines.get)
    risks: dict[Any, _Gathered] = {}
    for name, line, record in named:
        try:
            _gather(risks.setdefault(name, _Gathered(line)), record, members)
        except InputError as fault:
            raise source.fault(str(fault) if line else f"in the risk {name!r}, {fault}", line) from None
    return risks


def _finished(source: Source, risks: dict[Any, _Gathered], probability: str) -> list[Risk]:
    for name, risk in risks.items():
        if risk.failure is None:
            raise source.fault(f"the risk {name!r} needs {probability}.", risk.line)
        if not risk.edges and not risk.vertices:
            raise source.fault(f"the risk {name!r} needs members: from and to, links, or nodes.", risk.line)
    return [
        Risk(one.edges, one.vertices, q=one.failure, name=name, mttr=one.mttr) for name, one in risks.items()
    ]


def _name(record: _Record, position: int) -> str | int:
    column = headings.first_named(record, _NAME)
    return position if column is None else str(record[column])


def _rows(
    source: Source, decimal: str | None, sheet: str | int | None
) -> Iterator[tuple[int | None, _Record]]:
    names, body = read_side_table(
        source, lambda row: headings.first_named(row, _CHANCE) is not None, sheet, _SHEETS, "--risk-sheet"
    )
    numeric = {i: name for i, name in enumerate(names) if headings.plain(name) in _CHANCE}
    title = headings.first_named(names, _NAME)
    for row, numbers in zip(body, cells.values(source, body, numeric, decimal), strict=True):
        record = {
            names[i]: cell.value if isinstance(cell, Held) else cell
            for i, cell in enumerate(row.cells)
            if cell and i not in numeric
        }
        if title is not None and title not in record:
            raise source.fault(f"{title} is empty. Name the risk in each of its rows.", row.line)
        yield row.line, record | numbers


def _objects(source: Source) -> Iterator[tuple[int | None, _Record]]:
    """A list of objects, perhaps under "risks", or an object with one under each name."""
    top = json_tree.parse(source)
    if isinstance(top, dict):
        top = json_tree.lowered(top).get("risks", top)
    if isinstance(top, dict) and headings.first_named(top, _CHANCE):
        top = [top]
    if isinstance(top, dict):
        top = [{"name": name, **one} if isinstance(one, dict) else one for name, one in top.items()]
    if not isinstance(top, list) or not all(isinstance(one, dict) for one in top):
        raise source.fault('risks are a list such as [{"name": "duct", "p": 0.999, "edges": [["a", "b"]]}].')
    for one in top:
        yield None, {key: value for key, value in one.items() if value is not None}


def _gather(risk: _Gathered, record: _Record, members: Members) -> None:
    for failure in _failures(record):
        if risk.failure not in (None, failure):
            raise InputError("the risk is given two different probabilities.")
        risk.failure = failure
    if column := headings.first_named(record, ["mttr"]):
        hours = checked(record[column], column, partial(repair_time, column=column)).hours
        if risk.mttr not in (None, hours):
            raise InputError("the risk is given two different repair times.")
        risk.mttr = hours
    keys = list(record)
    ends = headings.end_columns(keys)[:1]
    # A link's own name is the more exact: its ends would cover its parallels too.
    for tail, head in () if headings.first_named(keys, _EDGES) else ends:
        parallel = [scalar(str(value)) for key, value in record.items() if headings.plain(key) == "key"]
        risk.edges |= dict.fromkeys(members.between(record[keys[tail]], record[keys[head]], *parallel[:1]))
    for key, value in record.items():
        form = headings.plain(key)
        if form in _EDGES:
            risk.edges |= dict.fromkeys(members.edges(value))
        elif form in _VERTICES:
            risk.vertices |= dict.fromkeys(members.vertices(value))
        elif not ends and headings.end_columns([key, "from", "to"], short=False)[1:]:
            raise InputError(f"{key} is given without the other end of the link.")
        elif form not in _NAME and _may_list_members(form):
            raise InputError(f"{key!r} is not known. List the members under links or nodes.")


@lru_cache(maxsize=256)
def _may_list_members(column: str) -> bool:
    return bool(difflib.get_close_matches(column, _MEMBER_WORDS, cutoff=0.8))


def _failures(record: _Record) -> Iterator[mpq]:
    """The probability of failure, as often as the record gives it."""
    for key, value in record.items():
        if headings.plain(key) in (*_WORKS, *_FAILS):
            chance = checked(value, key, probability)
            yield chance if headings.plain(key) in _FAILS else 1 - chance
    mtbf, mttr = (headings.first_named(record, [name]) or name for name in ("mtbf", "mttr"))
    if mtbf in record:
        yield downtime_share(
            checked(record.get(mtbf), mtbf, partial(lifetime, column=mtbf)),
            checked(record.get(mttr), mttr, partial(repair_time, column=mttr)),
        )
