"""`symrel importance`: the edges, vertices and risks, ranked."""

import math

import symrel
from symrel.cli import figures, options, verdict
from symrel.cli.options import EXACT, LIMITS, MEASURES, QUESTION, STYLES, SYMBOLS, TOP, Flags
from symrel.cli.output import show
from symrel.cli.request import read_request
from symrel.table import Record, Table

_ROUNDING = 1e-10
_BY = options.measure(
    "The measure to rank by. Default: criticality, the share of the downtime that a perfect part saves."
)


@options.subcommand(QUESTION, SYMBOLS, [_BY], LIMITS, TOP, EXACT, STYLES)
def command(flags: Flags) -> None:
    """How much each edge, failing vertex and risk of NETWORK matters, the first to upgrade on top."""
    request = read_request(flags)
    result, seconds = request.ask(symrel.importance)
    works, fails, ranked = result.reliability, result.unreliability, result.ranked(flags["by"])
    rows = [
        {
            "kind": kind,
            "name": request.part_name(kind, part),
            **(request.edge_record(part) if kind == "edge" else {}),
            **{name: getattr(measures, name) for name in MEASURES},
            "saves_minutes_per_year": figures.downtime_minutes(fails and fails * measures.criticality),
        }
        for kind, part, measures in ranked[: flags["top"]]
    ]

    def facts() -> dict[str, str]:
        is_advised = rows and flags["by"] == "criticality" and not request.is_symbolic
        advice = _advice(rows[0], [part.measures for part in ranked]) if is_advised else ""
        return verdict.entries(works, fails) | {"upgrade first": advice}

    table = Table(
        ("kind", "name", "from", "to", "parallel", *MEASURES, "saves_minutes_per_year"),
        rows,
        shown=("kind", "name", *map(figures.column, MEASURES, MEASURES.values())),
    )
    show(verdict.record(works, fails) | {"seconds": seconds, "parts": rows}, table, facts=facts)


def _advice(first: Record, parts: list[symrel.Measures]) -> str:
    """What the first part would save, and how many parts would save as much."""
    best = first["criticality"]
    if not 0 < best < math.inf:
        return ""
    # Equal parts reach their floats by different roundings.
    least = best * (1 - _ROUNDING) if isinstance(best, float) else best
    ties = sum(part.criticality >= least for part in parts)
    name = f"{first['kind']} {first['name']}"
    saving = f"would save up to {figures.rounded(100 * best, 3)}% of the downtime"
    if ties > 1:
        return f"any of {ties:,} parts that tie, such as {name}; each {saving}"
    return f"{name}, which {saving}"
