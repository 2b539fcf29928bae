"""What the commands `supply` and `pairwise` share: the flags for their demands, and how these are printed."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from symrel.analysis.sites.service import Service
from symrel.cli import figures, verdict
from symrel.cli.limits import timed
from symrel.cli.messages import note, warn
from symrel.cli.options import Flags, number, own
from symrel.cli.output import style
from symrel.cli.request import Request
from symrel.errors import InputError, LimitError
from symrel.formats.names import find_attribute
from symrel.numerals import parse_number
from symrel.table import Column, Record, Table

Result = Service[Any, Any]  # of either command

_USUAL_UPGRADES = 5
# Outages and upgrades need exact values, which may be out of reach where bounds are not. Under --rtol they
# get this much time, and as much again as the demands took.
_EXTRA_SECONDS = 5.0

WEIGHT = (own("--weight COLUMN", "What each site counts for, such as its load. Default: all alike."),)
EACH = (
    own("--target VALUE", "The reliability that each should reach, such as 99.99%."),
    own("--stretch FACTOR", "Bound each by this many times its own shortest path."),
    own(
        "--rtol NUMBER",
        "Allow certain bounds with this relative gap, for those that are hard to solve exactly.",
        type=number,
    ),
    own(
        "--upgrades N",
        f"How many parts to upgrade first are listed. Default: {_USUAL_UPGRADES}, if there is a loss.",
        type=click.IntRange(min=0),
    ),
)


def site_keywords(request: Request, flags: Flags) -> dict[str, object]:
    """`source` and `weight`. Without --source, the network's own sources count, and its own loads."""
    graph, sources = request.graph, request.sources
    weight = None if flags["weight"] is None else find_attribute(graph, flags["weight"], "vertex")
    if not sources:
        if not (sources := [v for v in graph if graph.nodes[v].get("source") is True]):
            raise InputError("No source is given. Give --source once for each, or --sources-from.")
        note(f"The sources are the file's own: {figures.some([request.names[v] for v in sources])}.")
        if weight is None and any(
            graph.nodes[v].get("load") for v in request.terminals or set(graph) - set(sources)
        ):
            weight = "load"
            note("Each site counts for its load in the file.")
    return {"source": sources, "weight": weight}


def each_keywords(flags: Flags, demand: str) -> dict[str, object]:
    """The keywords that act on each `demand`, which is "site" or "pair"."""
    stretch = None if flags["stretch"] is None else parse_number(flags["stretch"].rstrip("xX×"))
    if flags["stretch"] is not None and (stretch is None or stretch < 1):
        raise InputError(f"--stretch is {flags['stretch']}. Give a factor of 1 or more, such as 1.3.")
    if (text := flags["diameter"] or "").endswith(("x", "X", "×")) and stretch is None:
        warn(f"-D {text} is one bound for all {demand}s. --stretch {text[:-1]} gives each {demand} its own.")
    return {"stretch": stretch} | {name: flags[name] for name in ("target", "rtol", "method")}


@contextmanager
def optional(flags: Flags, seconds: float, what: str) -> Iterator[Flags]:
    """The flags for a further result. Under --rtol it is left out if it takes long, with a warning."""
    if flags["rtol"] is None:
        yield flags
        return
    try:
        yield flags | {"timeout": min(flags["timeout"] or math.inf, _EXTRA_SECONDS + 2 * seconds)}
    except LimitError:
        warn(f"{what} are left out: they need exact values, which take long here.")


def upgrades(request: Request, result: Result, seconds: float) -> list[Record]:
    """The parts that would save most of the expected loss, among those that would save any."""
    flags, ranked = request.flags, list[Any]()
    if (
        flags["upgrades"] == 0
        or request.is_symbolic
        or style() not in ("text", "json")
        or not result.expected_loss
    ):
        return []
    with optional(flags | {"rtol": None} if flags["upgrades"] else flags, seconds, "Upgrades") as allowed:
        ranked = timed(allowed, result.importance)[0].ranked("criticality")
    return [
        {
            "kind": kind,
            "name": request.part_name(kind, part),
            "criticality": measures.criticality,
            "saves_minutes_per_year": figures.downtime_minutes(measures.criticality * result.expected_loss),
        }
        for kind, part, measures in ranked[: flags["upgrades"] or _USUAL_UPGRADES]
        if measures.criticality > 0
    ]


def upgrade_tables(rows: list[Record], loss: float) -> list[Table]:
    columns = (
        Column("upgrade first", show=lambda row: f"{row['kind']} {row['name']}"),
        Column("share of the loss", show=lambda row: f"{figures.rounded(100 * row['criticality'], 3)}%"),
        Column("saves a year", show=lambda row: figures.downtime(row["criticality"] * loss)),
    )
    return [Table(columns, rows)] if rows else []


def record(result: Result, name: Hashable, flags: Flags, is_weighted: bool) -> dict[str, object]:
    """The values of one demand, but for its verdict."""
    row = verdict.record(result.reliability[name], result.unreliability[name])
    if flags["rtol"] is not None:
        row["unreliability_low"], row["unreliability_high"] = result.bounds[name]
    return row | ({"weight": result.weights[name]} if is_weighted else {})


def shown(first: Record, digits: int) -> list[Column]:
    """The columns for people, of rows like this one."""

    def reliability(row: Record) -> str:
        works, gap = row["reliability"], row.get("unreliability_high", 0) - row.get("unreliability_low", 0)
        if gap and isinstance(works, float) and (known := int(-math.log10(gap))) < figures.DIGITS:
            return figures.rounded(works, max(known, 1))
        return figures.near_one(works, row["unreliability"])

    def unreliability(row: Record) -> str:
        if row.get("unreliability_low") == row.get("unreliability_high"):
            return figures.whole(row["unreliability"], digits)
        return figures.interval((row["unreliability_low"], row["unreliability_high"]), 6)

    columns = [Column("reliability", show=reliability), Column("unreliability", show=unreliability)]
    columns += verdict.SHOWN[2:] if first["nines"] is not None else ()
    return columns + [figures.column("weight")] * ("weight" in first)


def summary(result: Result, flags: Flags, demands: str) -> tuple[dict[str, object], dict[str, str]]:
    """The values of the whole, for JSON and for people. The `demands` are "sites" or "pairs"."""
    data: dict[str, object] = {
        "expected_loss": (loss := result.expected_loss),
        "downtime_minutes_per_year": None,
    }
    facts = {}
    if loss is not None:
        low, high = result.loss_bounds
        data["downtime_minutes_per_year"] = figures.downtime_minutes(loss)
        data |= {} if flags["rtol"] is None else {"expected_loss_low": low, "expected_loss_high": high}
        facts["expected loss"] = (
            figures.with_decimal(loss) if low == high else figures.interval((low, high), 6)
        )
        facts["downtime a year"] = figures.downtime(loss)
    if result.verdicts is not None:
        target, counts = number(flags["target"]), Counter(result.verdicts.values())
        data |= {"target": target, f"failing_{demands}": counts["fail"]}
        words = (f"{counts[word]:,} {word}" for word in ("pass", "fail", "undecided") if counts[word])
        facts["target"] = f"{figures.rounded(100 * target)}%: {', '.join(words)}"
    return data, facts
