"""`census`: the uniformly most reliable graph of each size, or who leads at which p."""

from collections.abc import Sequence

import click

import symrel
from symrel.analysis.censuses.census import Group, TwoTerminalGraph, described
from symrel.cli import figures, limits
from symrel.cli.messages import note, warn
from symrel.cli.options import FAILING, LIMITS, STYLES, WORKERS, Flags, length_or_none, own, subcommand
from symrel.cli.output import show
from symrel.cli.reading import file_or_stdin
from symrel.errors import LimitError
from symrel.notation import rounded
from symrel.table import Column, Record, Table

_OWN = (
    click.Argument(["file"]),
    own("-D --diameter HOPS", "The longest path allowed.", length_or_none),
    own("--two-terminal", "Let each graph compete with each choice of two terminals."),
    own("--survivors", "With --failing nodes: only the vertices that work must be joined."),
    own("--at-least K", "K vertices that are joined are enough.", type=click.IntRange(min=1)),
)
_COLUMNS = ("nodes", "edges", "graphs", "best", "crossings", "leaders")


@subcommand(_OWN, FAILING, LIMITS, WORKERS, STYLES)
def census(flags: Flags) -> None:
    """For each number of vertices and edges in FILE, the graph that is most reliable at every p.

    Where there is none, it gives the graphs that lead and the points at which the lead changes. FILE holds
    graph6 or sparse6 lines, such as nauty's geng writes; - is standard input.
    """
    _note_if_trivial(flags)
    question = {
        name: flags[name] for name in ("diameter", "failing", "survivors", "at_least", "two_terminal")
    }
    try:
        groups = limits.ask(flags, symrel.census, file_or_stdin(flags["file"]), **question)
    except LimitError as limit:
        if limit.partial:
            note("This is the census of the graphs read so far. A better one may come later.")
            _show(limit.partial)
        raise
    if not groups:
        warn("The input holds no graph.")
    _show(groups)


def _show(groups: symrel.Census) -> None:
    records = [_record(group) for group in groups]
    best = Column("uniformly most reliable", show=lambda row: row["best"] or f"none: {row['leaders']}")
    table = Table(_COLUMNS, map(_row, records), shown=(Column("nodes", "vertices"), "edges", "graphs", best))
    show({"graphs": sum(group.graphs for group in groups), "groups": records}, table, latex=groups.to_latex)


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
            {"first": one, "second": other, **_terminals([one, other]), "points": list(map(point, points))}
            for one, other, points in group.crossings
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


def _row(record: Record) -> Record:
    crossings = (
        f"{described(one['first'])} and {described(one['second'])} cross at p = "
        + figures.points_text(one["points"])
        for one in record["crossings"]
    )
    *earlier, last = record["leaders"]
    leads = [f"{_listed(lead['graphs'])} up to p = {_short(lead['high'])}" for lead in earlier]
    return {**record} | {
        "best": _listed(record["best"]),
        "crossings": "; ".join(crossings),
        "leaders": ", then ".join([*leads, _listed(last["graphs"])]) if earlier else "",
    }


def _listed(graphs: Sequence[str]) -> str:
    return " ".join(map(described, graphs))


def _short(point: Record) -> str:
    """A point's value, after its exact form if that is a fraction or a radical."""
    return rounded(point["value"]) if "CRootOf" in point["exact"] else figures.points_text([point])
