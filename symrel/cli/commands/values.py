"""`reliability`, `importance`, `bounds` and `estimate`: how likely the whole network is to work."""

from __future__ import annotations

import math
from dataclasses import replace

import click

import symrel
from symrel.analysis.measures import MEASURES
from symrel.cli import figures, limits, options
from symrel.cli.messages import warn
from symrel.cli.options import CSV, EXACT, JSON, LIMITS, QUESTION, WORKERS, Flags, number, own, subcommand
from symrel.cli.output import show
from symrel.cli.request import read_request
from symrel.notation import in_latex, rounded
from symrel.table import Record, Table

_ROUNDING = 1e-10  # relative: equal parts reach their floats by different roundings
_BOUNDS = (
    own("--rtol NUMBER", "The unreliability's relative gap. Default: 1e-6.", type=number, default="1e-6"),
    own(
        "--method NAME",
        "sweep, which also searches for cuts; or Cancela and Petingi's bounds: recursive, or "
        "recursive-union as they published them.",
        default="sweep",
    ),
)
_SAMPLING = (
    own("--rtol NUMBER", "The relative error in the unreliability. Default: 1%.", type=number, default="1%"),
    own("--confidence NUMBER", "The interval's confidence. Default: 95%.", type=number, default="95%"),
    own("--seed N", "The same seed gives the same result.", type=click.IntRange(min=0)),
)


@subcommand(options.SOLVE, WORKERS)
def reliability(flags: Flags) -> None:
    """The probability that every two terminals of NETWORK are joined within the diameter."""
    result = read_request(flags).ask(symrel.solve, "method")
    works, fails, method = result.reliability, result.unreliability, {"method": result.method}
    facts = figures.facts(works, fails) | method
    show(figures.values(works, fails) | method, facts=facts, latex=lambda: in_latex(works))


@subcommand(QUESTION, options.SYMBOLS, options.MEASURE, LIMITS, options.TOP, EXACT, options.STYLES)
def importance(flags: Flags) -> None:
    """How much each edge, failing vertex and risk of NETWORK matters, the first to upgrade on top."""
    request = read_request(flags)
    result = request.ask(symrel.importance)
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
    is_advised = rows and flags["by"] == "criticality" and not request.is_symbolic
    advice = _advice(rows[0], [part.measures for part in ranked]) if is_advised else ""
    table = Table(
        ("kind", "name", "from", "to", "parallel", *MEASURES, "saves_minutes_per_year"),
        rows,
        shown=("kind", "name", *map(figures.column, MEASURES, MEASURES.values())),
    )
    facts = figures.facts(works, fails) | {"upgrade first": advice}
    show(figures.values(works, fails) | {"parts": rows}, table, facts=facts)


def _advice(first: Record, parts: list[symrel.Measures]) -> str:
    """What the first part would save, and how many parts would save as much."""
    best = first["criticality"]
    if not 0 < best < math.inf:
        return ""
    least = best * (1 - _ROUNDING) if isinstance(best, float) else best
    name, saving = f"{first['kind']} {first['name']}", f"would save up to {figures.percent(best)}"
    if (ties := sum(part.criticality >= least for part in parts)) > 1:
        return f"any of {ties:,} parts that tie, such as {name}; each {saving} of the downtime"
    return f"{name}, which {saving} of the downtime"


@subcommand(QUESTION, _BOUNDS, LIMITS, WORKERS, EXACT, JSON, CSV)
def bounds(flags: Flags) -> None:
    """Certain bounds on the reliability of NETWORK, within --rtol. At --timeout it prints the best so far."""
    result = read_request(flags).ask(symrel.bounds, "rtol", "method")
    if not result.converged:
        warn(f"The bounds are certain, but their gap is still above --rtol {flags['rtol']:g}.")
    works, fails = result.reliability, result.unreliability
    facts = {
        "reliability": figures.interval(works, digits=16),
        "unreliability": figures.interval(fails),
        "relative gap": rounded(result.gap, 2),
        "nines": figures.span(*map(figures.nines, reversed(fails))),
        "downtime a year": figures.span(*map(figures.downtime, fails)),
        "method": flags["method"],
    }
    rest = {"gap": result.gap, "converged": result.converged, "method": flags["method"]}
    row = figures.ends("reliability", works) | figures.ends("unreliability", fails) | rest
    row["seconds"] = limits.seconds()
    show({"reliability": works, "unreliability": fails} | rest, Table(row, [row], shown=()), facts=facts)


@subcommand(QUESTION, _SAMPLING, LIMITS, WORKERS, JSON, CSV)
def estimate(flags: Flags) -> None:
    """An unbiased estimate of the reliability of NETWORK. At --timeout it prints the best so far."""
    request = read_request(flags)
    if request.has_probabilities:  # a sample has no ring
        request = replace(request, chance={name: x for name, x in request.chance.items() if name != "ring"})
    result = request.ask(symrel.estimate, "rtol", "confidence", "seed")
    if not result.converged:
        warn(f"The interval is still wider than --rtol {flags['rtol']:g} asks.")
    facts = figures.facts(result.reliability, result.unreliability) | {
        f"{100 * result.confidence:g}% interval": f"{figures.interval(result.interval, 6)} (unreliability)",
        "samples": f"{result.samples:,}",
        "seed": result.seed,
    }
    data = figures.values(result.reliability, result.unreliability)
    data |= {name: getattr(result, name) for name in ("confidence", "samples", "seed", "converged")}
    row = data | {"seconds": limits.seconds()} | figures.ends("unreliability", result.interval)
    show(data | {"interval": result.interval}, Table(row, [row], shown=()), facts=facts)
