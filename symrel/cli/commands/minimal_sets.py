"""`symrel cuts` and `symrel paths`: they count the minimal sets, and list as many as makes sense."""

import itertools
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import click

import symrel
from symrel.cli import figures, options
from symrel.cli.limits import timed
from symrel.cli.messages import warn
from symrel.cli.options import EXACT, FAILING, LIMITS, QUESTION, STYLES, TOP, WORKERS, Flags, own
from symrel.cli.output import show
from symrel.cli.request import Request, read_request
from symrel.table import Column, Record, Table

_MOST_ROWS = 100_000  # that are listed without --top
_FIRST_ROWS = 20  # of a longer listing
_SECONDS_TO_COUNT = 3.0

_OWN = (
    own("--max-size N", "Only the sets of at most N parts.", type=click.IntRange(min=0)),
    own("--counts", "Only count the sets of each size."),
)
_command = options.subcommand(QUESTION, _OWN, FAILING, LIMITS, WORKERS, TOP, EXACT, STYLES)


@_command
def cuts(flags: Flags) -> None:
    """The minimal sets of edges, vertices and risks whose failure fails NETWORK.

    With probabilities the likeliest come first, each with the minutes a year that all of it is down. Without,
    the smallest come first. If there are over 100,000 and --top is not given, only 20 are listed.
    """
    _show_sets(flags, symrel.minimal_cuts, "cut")


@_command
def paths(flags: Flags) -> None:
    """The minimal sets of edges, vertices and risks whose working makes NETWORK work.

    With probabilities the likeliest come first, and without them the smallest. If there are over 100,000 and
    --top is not given, only 20 are listed.
    """
    _show_sets(flags, symrel.minimal_paths, "path")


def _show_sets(flags: Flags, function: Callable[..., symrel.MinimalSets], noun: str) -> None:
    """Print the result of `minimal_cuts` or `minimal_paths`. The noun is "cut" or "path"."""
    request = read_request(flags)
    request = request if request.has_probabilities else request.without_chances()
    keywords = request.keywords | {"max_size": flags["max_size"], "failing": flags["failing"]}
    sets = partial(function, request.graph, request.terminals, **keywords)

    def count(timeout: float | None, **limits: object) -> dict[int, int] | None:
        if flags["counts"] or flags["max_size"] is not None:
            return sets(timeout=timeout, **limits).counts
        with suppress(symrel.LimitError):
            return sets(timeout=min(_SECONDS_TO_COUNT, (timeout or sys.maxsize) / 2), **limits).counts
        return None

    def first(number: int, **limits: object) -> list[symrel.PartSet]:
        return list(itertools.islice(sets(**limits), min(number, sys.maxsize)))

    counts, seconds = timed(flags, count) if flags["counts"] or not flags["top"] else (None, 0.0)
    total = None if counts is None else sum(counts.values())
    data: dict[str, object] = {"total": total, "counts": counts, "seconds": seconds}
    if flags["counts"]:
        table = Table(("size", "count"), (counts or {}).items())
    else:
        is_endless = not flags["top"] and (total is None or total > _MOST_ROWS)
        listed, listing = timed(flags, first, _FIRST_ROWS if is_endless else flags["top"] or total)
        if is_endless and len(listed) == _FIRST_ROWS:
            many = (
                f"{figures.whole(total)} minimal {noun}s"
                if total
                else f"too many minimal {noun}s to count soon"
            )
            warn(
                f"There are {many}, so only the first {len(listed)} are listed. Give --top N or --max-size N."
            )
        records, table = _listing(request, listed, with_minutes=noun == "cut" and request.has_probabilities)
        data |= {"seconds": seconds + listing, f"{noun}s": records}
    show(data, table, facts=lambda: {f"minimal {noun}s": "" if total is None else figures.whole(total)})


def _listing(request: Request, sets: list[symrel.PartSet], with_minutes: bool) -> tuple[list[Record], Table]:
    """The sets for JSON, and as a table."""
    records: list[Record] = []
    rows = []
    for one in sets:
        row = {"size": len(one), "probability": one.probability}
        if with_minutes:
            row["minutes_per_year"] = figures.downtime_minutes(one.probability)
        nodes, risks = [request.names[vertex] for vertex in one.nodes], [str(name) for name in one.risks]
        records.append(
            row | {"edges": [*map(request.edge_record, one.edges)], "nodes": nodes, "risks": risks}
        )
        names = [
            *map(request.edge_name, one.edges),
            *(f"node {v}" for v in nodes),
            *(f"risk {r}" for r in risks),
        ]
        rows.append(row | {"parts": "; ".join(names)})
    columns = [figures.column("size")]
    if request.has_probabilities:
        columns.append(figures.column("probability"))
    if with_minutes:
        columns.append(figures.column("minutes_per_year", "minutes a year"))
    return records, Table([*columns, Column("parts", show=lambda row: row["parts"] or "none")], rows)
