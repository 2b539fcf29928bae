"""`design`: what could be built, the search that `draw` shares, and what to build."""

from __future__ import annotations

import decimal
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path

from gmpy2 import mpq

import symrel
from symrel import formats
from symrel.cli import figures, options
from symrel.cli.messages import note
from symrel.cli.options import EXACT, LIMITS, QUESTION, STYLES, WEIGHT, Flags, number, own, subcommand
from symrel.cli.output import show
from symrel.cli.reading import file_or_stdin
from symrel.cli.request import Request, read_request
from symrel.errors import InputError, LimitError
from symrel.formats.headings import PERCENT_COLUMN, first_named
from symrel.formats.names import attribute_names, find_attribute
from symrel.formats.quantities import amount, probability
from symrel.model.keywords import Graph
from symrel.model.labels import EdgeName
from symrel.model.values import checked
from symrel.notation import rounded
from symrel.numerals import is_decimal, parse_number
from symrel.table import Column, Record, Table

DESIGN = (
    own("--candidates FILE", "A table of the links that could be built. They may double links."),
    own("--reach LENGTH", "Instead, every missing link up to this length, by the coordinates."),
    own("--cost VALUE", "What a candidate link costs. Default: its column 'cost', its length, or 1."),
    own("--candidate-sources COLUMN", "What it costs to make a vertex a source, if it can be."),
    own("--budget NUMBER", "The most that the design may cost.", amount),
    own("--target VALUE", "Instead, the reliability that it must reach, such as 99.999%.", probability),
    own("--expected-loss", "Lower the expected loss of supply. --weight implies it."),
)
_OWN = (
    own("--front", "List the best design for every budget up to --budget."),
    own("--rtol NUMBER", "Accept a design within this share of the best.", type=number),
    own("-o --output FILE", "Write the links of the new network to this CSV file."),
)
_ABOUT_COSTS = re.compile("cost|price|capex", re.IGNORECASE)
_COST = figures.column("cost", digits=12)


@subcommand(QUESTION, DESIGN, WEIGHT, _OWN, LIMITS, EXACT, STYLES)
def design(flags: Flags) -> None:
    """What to add to NETWORK: the most reliable design within --budget, or the cheapest that meets --target.

    The design is proved best. At --timeout or Ctrl-C it prints the best so far, with a certain bound.
    """
    if (output := flags["output"]) is not None:
        inputs = (flags[name] for name in ("network", "candidates", "node_table", "risks"))
        if any(name and os.path.realpath(name) == os.path.realpath(output) for name in inputs):
            raise InputError(f"--output would overwrite the input {output}. Give another name.")
        if flags["front"]:
            raise InputError("--output writes one design, and --front lists many. Give one of them.")
        if not Path(output).parent.is_dir():
            raise InputError(f"{output} cannot be written: there is no such folder.")
    search(flags, flags["front"], _show_front if flags["front"] else _show_design)


def search(flags: Flags, front: bool, report: Callable[..., None]) -> None:
    """Report the request with its best design, or its `front`. A limit or Ctrl-C reports the best so far."""
    if front and flags["target"] is not None:
        raise InputError("A front has no --target. Give --budget, where it ends.")
    options.at_most_one(flags, "candidates", "reach")
    new: dict[EdgeName, mpq | None] = {}

    def with_candidates(graph: Graph) -> Graph:
        if flags["reach"] is not None:
            columns = [flags[name] for name in ("length", "rate_per", "cost") if _is_column(flags[name])]
            reach = checked(flags["reach"].removesuffix("km"), "--reach", amount)
            columns = [find_attribute(graph, name) for name in columns]
            graph, lengths = formats.with_nearby_links(graph, reach, columns)
            new.update(lengths)
            filled = f" Their {' and '.join(dict.fromkeys(columns))} is their distance." if columns else ""
            note(f"There are {figures.counted(len(new), 'candidate')} within --reach.{filled}")
        elif flags["candidates"] is not None:
            table = file_or_stdin(flags["candidates"])
            graph, edges = formats.with_links(graph, table, decimal=flags["decimal"])
            new.update(dict.fromkeys(edges))
        elif flags["candidate_sources"] is None:
            note("Every link is a candidate, since neither --candidates nor --reach is given.")
            new.update(dict.fromkeys(graph.edges))
        return graph

    request = read_request(flags, separately=True, extended=with_candidates)
    keywords = {"candidates": list(new), "cost": _costs(request, new)} | _sources(request)
    keywords |= {name: flags[name] for name in ("budget", "target") if flags[name] is not None}
    function: Callable[..., object] = symrel.design_front if front else symrel.design
    try:
        found = request.ask(function, "rtol", **keywords)
    except (LimitError, KeyboardInterrupt) as stop:
        if partial := getattr(stop, "partial", None):
            report(request, partial)
        raise
    report(request, found)


def _is_about_loss(flags: Flags) -> bool:
    return bool(flags["expected_loss"]) or flags["weight"] is not None


def _is_column(text: str | None) -> bool:
    return text is not None and parse_number(text) is None


def _costs(request: Request, new: Mapping[EdgeName, mpq | None]) -> object:
    graph, given = request.graph, request.flags["cost"]
    if given is not None and not _is_column(given):
        return checked(given, "--cost", amount)
    if request.flags["reach"] is not None or not new:
        return new
    names = attribute_names(graph)
    if given is not None or first_named(names, ["cost"]):
        return formats.lengths(graph, find_attribute(graph, given or "cost"), edges=list(new))
    if likely := next(filter(_ABOUT_COSTS.search, names), None):
        raise InputError(f"The column {likely!r} may hold the costs. Give --cost a column, or a number.")
    lengths = request.shape["length"]
    note(f"Each candidate costs {'1' if lengths is None else 'its length'}. --cost names a column.")
    return 1 if lengths is None else lengths


def _sources(request: Request) -> dict[str, object]:
    """`candidate_sources`, and for the expected loss `source` and `weight`."""
    flags, graph, keywords = request.flags, request.graph, dict[str, object]()
    if flags["candidate_sources"] is not None:
        column = find_attribute(graph, flags["candidate_sources"], "vertex")
        keywords["candidate_sources"] = {
            v: checked(data[column], f"{column} of {request.names[v]}", amount)
            for v, data in graph.nodes.items()
            if column in data
        }
    has_sources = request.sources or request.own_sources
    if (keywords and has_sources) or (_is_about_loss(flags) and not keywords):
        keywords |= request.site_keywords()
    elif flags["weight"] is not None:
        keywords["weight"] = find_attribute(graph, flags["weight"], "vertex")
    return keywords | {"weight": (keywords.get("weight") or 1) if _is_about_loss(flags) else None}


def _show_front(request: Request, front: symrel.DesignFront) -> None:
    records = [_summary(request, one) for one in front]
    rows = [{**one, "build": "; ".join(part["name"] for part in one["build"])} for one in records]
    shown = _COST, figures.UNRELIABILITY, figures.NINES, figures.DOWNTIME, "build"
    columns = "cost", "reliability", "unreliability", "nines", "downtime_minutes_per_year", "bound", "build"
    show({"designs": records}, Table(columns, rows, shown=shown))


def _show_design(request: Request, found: symrel.Design) -> None:
    flags, data, before = request.flags, _summary(request, found), found.unreliability_before

    def change(text: Callable[[float], str]) -> str:
        return f"{text(before)} before, {text(found.unreliability)} after"

    failure = "expected loss" if _is_about_loss(flags) else "unreliability"
    objective = failure if flags["target"] is None else "cost"
    bound = f"none has a lower {objective} than {rounded(found.bound, 6, decimal.ROUND_FLOOR)}"
    facts = {
        "cost": figures.whole(data["cost"]) + ("" if found.costs else ", since nothing is built"),
        failure: change(lambda fails: rounded(fails, 6)),
        "nines": change(figures.nines),
        "downtime a year": change(figures.downtime),
        "proof": "no design is better" if data["proved"] else f"a design may be better, but {bound}",
    }
    shown = (Column("name", "build"), _COST) if found.costs else ()
    table = Table(("kind", "name", "from", "to", "parallel", "cost"), data["build"], shown=shown)
    show({**data, "before": figures.values(1 - before, before)}, table, facts=facts)
    if (output := flags["output"]) is not None:
        Path(output).write_text(_links(request, found).csv(), encoding="utf-8")
        note(f"Wrote {output}.")


def _summary(request: Request, found: symrel.Design) -> Record:
    def as_typed(cost: float) -> float:
        return cost if request.flags["exact"] or isinstance(cost, int) else float(cost)

    parts = [{"kind": "edge", "name": request.edge_name(e), **request.edge_record(e)} for e in found.edges]
    parts += [{"kind": "source", "name": f"source at {request.names[vertex]}"} for vertex in found.sources]
    return {
        "cost": as_typed(found.cost),
        **figures.values(found.reliability, found.unreliability),
        "bound": found.bound,
        "proved": found.bound == (found.unreliability if request.flags["target"] is None else found.cost),
        "build": [part | {"cost": as_typed(cost)} for part, cost in zip(parts, found.costs, strict=True)],
    }


def _links(request: Request, found: symrel.Design) -> Table:
    """The links of the new network, with the columns that they came with."""
    columns = [str(name) for name in attribute_names(found.graph) if name not in ("from", "to")]
    rows = [
        {name: _cell(name, x) for name, x in data.items()}
        | {"from": request.names[u], "to": request.names[v]}
        for u, v, data in found.graph.edges(data=True)
    ]
    return Table(["from", "to", *columns], rows)


def _cell(column: str, value: object) -> object:
    """The value to write. A column of percentages gets 99.9%, since 0.999 would be read back as 0.999%."""
    is_percentage = PERCENT_COLUMN.search(str(column)) and is_decimal(str(value))
    return f"{decimal.Decimal(str(value)):%}" if is_percentage else value
