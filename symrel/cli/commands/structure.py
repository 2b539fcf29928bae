"""`cuts`, `paths`, `irrelevant` and `info`: what a network is made of, and which of its parts matter."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Callable
from contextlib import suppress

import click

import symrel
from symrel.cli import figures, options
from symrel.cli.messages import note, warn
from symrel.cli.options import EXACT, FAILING, LIMITS, QUESTION, STYLES, TOP, WORKERS, Flags, own, subcommand
from symrel.cli.output import fact_lines, show
from symrel.cli.request import Request, read_request
from symrel.printable import printable, some
from symrel.table import Column, Record, Table

Search = Callable[..., "symrel.MinimalSets"]  # `minimal_cuts` or `minimal_paths`

_MOST_ROWS = 100_000  # that are listed without --top
_FIRST_ROWS = 20  # of a longer listing
_SECONDS_TO_COUNT = 3.0
_STAND_IN = 0.99  # for p: a plan depends on which parts can fail, not on how often

_SETS = (
    own("--max-size N", "Only the sets of at most N parts.", type=click.IntRange(min=0)),
    own("--counts", "Only count the sets of each size."),
)
_RULE = own(
    "--rule",
    "Default: exact. distance and deletion are Petingi's Propositions 7 and 8, which find fewer.",
    type=click.Choice(["exact", "distance", "deletion"]),
    default="exact",
)
_for_sets = subcommand(QUESTION, _SETS, FAILING, LIMITS, WORKERS, TOP, EXACT, STYLES)


@_for_sets
def cuts(flags: Flags) -> None:
    """The minimal sets of edges, vertices and risks whose failure fails NETWORK.

    With probabilities the likeliest come first, each with the minutes a year that all of it is down. Without,
    the smallest come first. If there are over 100,000 and --top is not given, only 20 are listed.
    """
    _show_sets(flags, symrel.minimal_cuts, "cut")


@_for_sets
def paths(flags: Flags) -> None:
    """The minimal sets of edges, vertices and risks whose working makes NETWORK work.

    With probabilities the likeliest come first, and without them the smallest. If there are over 100,000 and
    --top is not given, only 20 are listed.
    """
    _show_sets(flags, symrel.minimal_paths, "path")


def first_sets(request: Request, search: Search, number: int, *passed: str) -> list[symrel.PartSet]:
    """So many of the likeliest or smallest sets, or all if there are fewer."""

    def first(*question: object, **keywords: object) -> list[symrel.PartSet]:
        return list(itertools.islice(search(*question, **keywords), min(number, sys.maxsize)))

    return request.ask(first, *passed)


def _show_sets(flags: Flags, search: Search, noun: str) -> None:
    """Count the sets, and list as many as makes sense. The noun is "cut" or "path"."""
    request = read_request(flags)
    request = request if request.has_probabilities else request.without_chances()

    def count(*question: object, timeout: float | None, **keywords: object) -> dict[int, int] | None:
        if flags["counts"] or flags["max_size"] is not None:
            return search(*question, timeout=timeout, **keywords).counts
        with suppress(symrel.LimitError):
            timeout = min(_SECONDS_TO_COUNT, (timeout or sys.maxsize) / 2)
            return search(*question, timeout=timeout, **keywords).counts
        return None

    counts = request.ask(count, "max_size", "failing") if flags["counts"] or not flags["top"] else None
    total = None if counts is None else sum(counts.values())
    data, facts = {"total": total, "counts": counts}, {f"minimal {noun}s": total}
    if flags["counts"]:
        show(data, Table(("size", "count"), (counts or {}).items()), facts=facts)
        return
    is_endless = not flags["top"] and (total is None or total > _MOST_ROWS)
    number = _FIRST_ROWS if is_endless else flags["top"] or total or 0
    listed = first_sets(request, search, number, "max_size", "failing")
    if is_endless and len(listed) == _FIRST_ROWS:
        many = figures.whole(total) if total else "too many"
        warn(
            f"There are {many} minimal {noun}s{'' if total else ' to count soon'}, so only the first "
            f"{len(listed)} are listed. Give --top N or --max-size N."
        )
    records, table = _listing(request, listed, with_minutes=noun == "cut" and request.has_probabilities)
    show(data | {f"{noun}s": records}, table, facts=facts)


def _listing(request: Request, sets: list[symrel.PartSet], with_minutes: bool) -> tuple[list[Record], Table]:
    """The sets for JSON, and as a table."""
    records: list[Record] = []
    rows = []
    for one in sets:
        row = {"size": len(one), "probability": one.probability}
        if with_minutes:
            row["minutes_per_year"] = figures.downtime_minutes(one.probability)
        nodes, risks = [request.names[vertex] for vertex in one.nodes], [str(name) for name in one.risks]
        edges = [request.edge_record(edge) for edge in one.edges]
        records.append(row | {"edges": edges, "nodes": nodes, "risks": risks})
        others = [f"node {name}" for name in nodes] + [f"risk {name}" for name in risks]
        rows.append(row | {"parts": "; ".join([*map(request.edge_name, one.edges), *others])})
    columns = [figures.column("size")]
    if request.has_probabilities:
        columns.append(figures.column("probability"))
    if with_minutes:
        columns.append(figures.column("minutes_per_year", "minutes a year"))
    return records, Table([*columns, Column("parts", show=lambda row: row["parts"] or "none")], rows)


@subcommand(options.NETWORK, options.SHAPE, [_RULE], LIMITS, STYLES)
def irrelevant(flags: Flags) -> None:
    """The edges of NETWORK whose state never decides whether it works, one on each line.

    Every edge listed is irrelevant. The list of --rule exact is complete in an undirected network with two
    terminals or without -D. With more terminals under -D, or in a directed network, it may miss some.
    """
    request = read_request(flags)
    found = request.ask(symrel.irrelevant_edges, "rule")
    edges = [edge for edge in request.graph.edges if edge in found]
    rows = [request.edge_record(edge) for edge in edges]
    total = request.graph.number_of_edges()
    note(f"Irrelevant by the {flags['rule']} rule: {len(edges):,} of {figures.counted(total, 'edge')}.")
    show(
        {"rule": flags["rule"], "edges": total, "count": len(rows), "irrelevant": rows},
        Table(("from", "to", "parallel"), rows),
        text=(printable(request.edge_name(edge)) for edge in edges),
    )


@subcommand(QUESTION, options.SYMBOLS, options.METHOD, LIMITS, EXACT, options.JSON)
def info(flags: Flags) -> None:
    """The size, weak spots and attributes of NETWORK, and how its reliability would be computed.

    Without a probability, the plan is for one probability on all edges.
    """
    request = read_request(flags)
    found, names = symrel.describe(request.graph), request.names
    plan = request.ask(symrel.plan, "method", **({} if request.has_probabilities else {"p": _STAND_IN}))
    data: Record = vars(found) | {
        "format": found.format or "built-in",
        "bridges": [[names[u], names[v]] for u, v in found.bridges],
        "cut_nodes": [names[v] for v in found.cut_nodes],
        "terminals": [names[v] for v in request.terminals or request.graph],
        "plan": {name: getattr(plan, name) for name in ("method", "reason", "removed", "seconds")},
    }
    facts = {
        "format": data["format"],
        "vertices": f"{found.nodes:,}",
        "edges": f"{found.edges:,}, {'directed' if found.directed else 'undirected'}",
        "components": f"{found.components:,}",
        "parallel edges": f"{found.parallel_edges:,}",
        "loops": f"{found.loops:,}",
        "bridges": _listed([" -- ".join(ends) for ends in data["bridges"]]),
        "cut vertices": _listed(data["cut_nodes"]),
        "edge attributes": ", ".join(found.edge_attributes) or "none",
        "vertex attributes": ", ".join(found.node_attributes) or "none",
        "coordinates": f"on {figures.counted(found.nodes_with_coordinates, 'vertex', 'vertices')}",
        "terminals": "all" if request.terminals is None else _listed(data["terminals"]),
    }
    show(data, text=[*fact_lines(facts), "", str(plan)])


def _listed(names: list[str]) -> str:
    return f"{len(names):,}: {some(names)}" if names else "0"
