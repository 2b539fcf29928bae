"""`symrel importance`: the edges, vertices and risks, ranked."""

import math
from collections.abc import Iterator
from typing import Any

import click

import symrel
from symrel.analysis.measures import MEASURES, RankedPart
from symrel.cli import figures, options, verdict
from symrel.cli.options import CHANCES, EXACT, LIMITS, NETWORK, SHAPE, SYMBOLS, TOP, own
from symrel.cli.output import Report, facts, show, table
from symrel.cli.request import Request, read_request, timed
from symrel.rings.symbolic import is_expression

_ROUNDING = 1e-10
_BY = own(
    "--by",
    type=click.Choice(MEASURES),
    default="criticality",
    help="The measure to rank by. Default: criticality, the share of the downtime that a perfect part saves.",
)


@options.subcommand(NETWORK, SHAPE, CHANCES, SYMBOLS, [_BY], LIMITS, TOP, EXACT, options.styles())
def command(**flags: Any) -> None:
    """How much each edge, failing vertex and risk of NETWORK matters, the first to upgrade on top."""
    request = read_request(flags)
    result, seconds = timed(flags, symrel.importance, request.graph, request.terminals, **request.keywords)
    ranked = result.ranked(flags["by"])
    rows = [_row(request, part, result.unreliability) for part in ranked[: flags["top"]]]

    def text() -> Iterator[str]:
        summary = verdict.entries(result.reliability, result.unreliability)
        advice = _advice(rows[0], ranked) if rows and flags["by"] == "criticality" else ""
        yield from facts(summary | {"upgrade first": advice, "time": figures.duration(seconds)})
        yield ""
        yield from table(
            ("kind", "name", "Birnbaum", "criticality", "RAW", "RRW"),
            ([row["kind"], row["name"], *(figures.whole(row[m], 6) for m in MEASURES)] for row in rows),
        )

    data = verdict.record(result.reliability, result.unreliability) | {"seconds": seconds, "parts": rows}
    columns = ("kind", "name", "from", "to", "parallel", *MEASURES, "saves_minutes_per_year")
    show(Report(data, text, columns, rows))


def _row(request: Request, ranked: RankedPart, fails: Any) -> dict[str, Any]:
    kind, part, measures = ranked
    if kind == "edge":
        row = {"name": request.edge_name(part), **request.edge_record(part)}
    else:
        row = {"name": request.names[part] if kind == "node" else str(part)}
    saved = figures.downtime_minutes(fails * measures.criticality if fails else fails)
    return {
        "kind": kind,
        **row,
        **{m: getattr(measures, m) for m in MEASURES},
        "saves_minutes_per_year": saved,
    }


def _advice(first: dict[str, Any], ranked: list[RankedPart]) -> str:
    """What the first part would save, and how many parts would save as much."""
    best = first["criticality"]
    if is_expression(best) or not 0 < best < math.inf:
        return ""
    # Equal parts reach their floats by different roundings.
    least = best * (1 - _ROUNDING) if isinstance(best, float) else best
    ties = sum(part.measures.criticality >= least for part in ranked)
    name = f"{first['kind']} {first['name']}"
    saving = f"would save up to {figures.rounded(100 * best, 3)}% of the downtime"
    if ties > 1:
        return f"any of {ties:,} parts that tie, such as {name}; each {saving}"
    return f"{name}, which {saving}"
