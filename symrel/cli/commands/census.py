"""`symrel census`: the uniformly most reliable graph of each size, or who leads at which p."""

import time
from collections.abc import Sequence

import click

import symrel
from symrel.analysis.censuses.census import Group, TwoTerminalGraph, described
from symrel.cli import figures
from symrel.cli.limits import timed
from symrel.cli.messages import note, warn
from symrel.cli.options import FAILING, LIMITS, STYLES, WORKERS, Flags, own, subcommand
from symrel.cli.output import show
from symrel.cli.reading import file_or_stdin
from symrel.cli.shape import plain_diameter
from symrel.errors import LimitError
from symrel.table import Column, Record, Table

_OWN = (
    click.Argument(["file"]),
    own("-D --diameter HOPS", "The longest path allowed."),
    own("--two-terminal", "Let each graph compete with each choice of two terminals."),
    own("--survivors", "With --failing nodes: only the vertices that work must be joined."),
    own("--at-least K", "K vertices that are joined are enough.", type=click.IntRange(min=1)),
)
_COLUMNS = ("nodes", "edges", "graphs", "best", "crossings", "leaders")


@subcommand(_OWN, FAILING, LIMITS, WORKERS, STYLES)
def command(flags: Flags) -> None:
    """For each number of vertices and edges in FILE, the graph that is most reliable at every p.

    Where there is none, it gives the graphs that lead and the points at which the lead changes. FILE holds
    graph6 or sparse6 lines, such as nauty's geng writes; - is standard input.
    """
    _note_if_trivial(flags)
    question = {name: flags[name] for name in ("failing", "survivors", "at_least", "two_terminal")}
    question["diameter"] = plain_diameter(flags["diameter"])
    start = time.perf_counter()
    try:
        groups, seconds = timed(flags, symrel.census, file_or_stdin(flags["file"]), **question)
    except LimitError as limit:
        if limit.partial:
            note("This is the census of the graphs read so far. A better one may come later.")
            _show(limit.partial, time.perf_counter() - start)
        raise
    if not groups:
        warn("The input holds no graph.")
    _show(groups, seconds)


def _show(groups: symrel.Census, seconds: float) -> None:
    records = [_record(group) for group in groups]
    rows = [_row(group, record) for group, record in zip(groups, records, strict=True)]
    best = Column("uniformly most reliable", show=lambda row: row["best"] or f"none: {row['leaders']}")
    show(
        {"graphs": sum(group.graphs for group in groups), "seconds": seconds, "groups": records},
        Table(_COLUMNS, rows, shown=(Column("nodes", "vertices"), "edges", "graphs", best)),
        latex=groups.to_latex,
    )


def _note_if_trivial(flags: Flags) -> None:
    if flags["failing"] != "nodes":
        if flags["survivors"]:
            note("--survivors changes nothing while only edges fail. Add --failing nodes.")
    elif flags["at_least"] is not None:
        return
    elif flags["two_terminal"]:
        note("With --failing nodes the edges are perfect, so any two adjacent terminals are the best.")
    elif not flags["survivors"]:
        note(
            "A failed vertex is a failed terminal, so R = p^n for every graph that can work, and all of them "
            "tie. With --survivors only the vertices that work must be joined."
        )


def _record(group: Group) -> Record:
    point = figures.point_record
    return {
        "nodes": group.vertices,
        "edges": group.edges,
        "graphs": group.graphs,
        "best": group.best,
        **_terminals(group.best),
        "counts": group.polynomial and group.polynomial.counts,
        "crossings": [
            {
                "first": first,
                "second": second,
                **_terminals([first, second]),
                "points": list(map(point, points)),
            }
            for first, second, points in group.crossings
        ],
        "leaders": [
            {"low": point(low), "high": point(high), "graphs": graphs, **_terminals(graphs)}
            for low, high, graphs in group.leaders
        ],
    }


def _terminals(graphs: Sequence[str]) -> Record:
    """For each graph of a two-terminal census, its best pairs."""
    pairs = [graph.pairs for graph in graphs if isinstance(graph, TwoTerminalGraph)]
    return {"terminals": pairs} if pairs else {}


def _row(group: Group, record: Record) -> Record:
    crossings = (
        f"{described(one['first'])} and {described(one['second'])} cross at p = "
        + figures.points_text(one["points"])
        for one in record["crossings"]
    )
    *earlier, last = record["leaders"]
    leads = [f"{_listed(lead['graphs'])} up to p = {_short(lead['high'])}" for lead in earlier]
    return {**record} | {
        "best": _listed(group.best),
        "crossings": "; ".join(crossings),
        "leaders": ", then ".join([*leads, _listed(last["graphs"])]) if earlier else "",
    }


def _listed(graphs: Sequence[str]) -> str:
    return " ".join(map(described, graphs))


def _short(point: Record) -> str:
    """A point's value, after its exact form if that is a fraction or a radical."""
    return figures.rounded(point["value"]) if "CRootOf" in point["exact"] else figures.points_text([point])
