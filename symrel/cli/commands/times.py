"""`outages` and `lifetime`: how often and how long a network fails, and how long it lasts without repair."""

import math
from collections.abc import Hashable, Mapping
from functools import partial
from typing import Any

from gmpy2 import mpq

import symrel
from symrel.cli import chances, figures, limits, options
from symrel.cli.messages import note, spelt
from symrel.cli.options import EXACT, LIMITS, NETWORK, SHAPE, STYLES, Flag, Flags, own, subcommand
from symrel.cli.output import prepare_picture, save_picture, show, style
from symrel.cli.request import read_request
from symrel.errors import InputError
from symrel.formats import HOURS_PER_YEAR, quantities, units
from symrel.formats.names import find_attribute
from symrel.model.keywords import Graph
from symrel.model.values import checked
from symrel.notation import is_expression, rounded
from symrel.numerals import parse_number
from symrel.table import Table

_life = partial(Flag, "Lifetimes")
_LIVES = (
    _life("--rate VALUE", "An edge's failures a year, or those of each unit of --rate-per."),
    _life("--rate-per VALUE", "The length that --rate counts."),
    _life("--mttf --mtbf VALUE", "An edge's mean time to failure, such as 50000 (hours) or 5years."),
    _life("--node-rate VALUE", "A vertex's failures a year. Default: 0."),
    _life("--node-mttf --node-mtbf VALUE", "A vertex's mean time to failure."),
)
_OWN = (
    own(
        "--mission --time TIME",
        "A mission time to give the reliability at, such as 10years or 500h. It may be given again.",
        quantities.repair_time,
        multiple=True,
    ),
    own("-o --output FILE", "Draw the reliability over time: a .png, .svg or .pdf file."),
)


@subcommand(options.SOLVE, options.REPAIRS)
def outages(flags: Flags) -> None:
    """How often NETWORK fails, and how long it then stays down.

    Each part that can fail needs a mean time to repair: --mttr, --node-mttr, or that of its risk. A time
    without a unit is in hours.
    """
    request = read_request(flags)
    result = request.ask(symrel.outages, "method", **request.repairs)
    yearly = result.frequency * HOURS_PER_YEAR
    data = figures.values(result.reliability, result.unreliability) | {
        "frequency": result.frequency,
        "outages_per_year": yearly.expand() if is_expression(yearly) else yearly,
        "down_time": result.down_time,
        "up_time": result.up_time,
    }
    facts = figures.facts(result.reliability, result.unreliability)
    facts["outages a year"] = data["outages_per_year"]
    if style() == "text":  # a long formula is slow to write
        facts |= {"mean down time": _time(result.down_time), "mean up time": _time(result.up_time)}
    show(data, Table(data, [data], shown=()), facts=facts)


def _time(hours: Any) -> str:
    """A time in hours, and in the unit that suits it if that is another."""
    if is_expression(hours):
        return ("({}) hours" if hours.is_Add else "{} hours").format(figures.with_decimal(hours))
    if hours == math.inf:
        return "for ever"
    share, written = hours / HOURS_PER_YEAR, f"{figures.whole(hours, 6)} hours"
    rough = f"{rounded(share, 3)} years" if share >= 2 else figures.downtime(share)
    is_repeat = not hours or rough == written or (rough.endswith("hours") and isinstance(hours, float))
    return written if is_repeat else f"{written}  ({rough})"


@subcommand(NETWORK, SHAPE, _LIVES, _OWN, LIMITS, EXACT, STYLES)
def lifetime(flags: Flags) -> None:
    """The mean time to failure of NETWORK if nothing is repaired, and the chance that it lasts a mission.

    Parts fail at constant rates. Times are in years if a rate is given, and else in hours, unless they state
    a unit. A VALUE is a number, or a column or attribute.
    """
    if all(flags[name] is None for name in ("rate", "mttf", "node_rate", "node_mttf")):
        raise InputError("No lifetime is given. Give --rate or --mttf, or --node-rate or --node-mttf.")
    unit = "hours" if flags["rate"] is None and flags["node_rate"] is None else "years"
    times = [float(size * units.HOURS[its or unit] / units.HOURS[unit]) for size, its in flags["mission"]]
    if flags["output"] is not None:
        prepare_picture(flags["output"])
    request = read_request(flags)
    result = request.ask(
        symrel.lifetime,
        rate=_edge_rates(request.graph, flags, unit),
        node_rate=_vertex_rates(request.graph, flags, unit),
        ring="exact" if flags["exact"] else "float",
    )
    halves = (limits.ask(flags, half, times).tolist() for half in (result.reliability, result.unreliability))
    whole = {"mttf": result.mttf, "unit": unit}
    rows = [
        {"mission": time, "reliability": works, "unreliability": fails, **whole}
        for time, works, fails in zip(times, *halves, strict=True)
    ]
    if flags["output"] is not None:
        save_picture(symrel.plot.lifetime(result, missions=times, unit=unit), flags["output"])
    shown = figures.column("mission", f"mission ({unit})"), figures.RELIABILITY, figures.UNRELIABILITY
    first = rows[0] if rows else whole
    table = Table(first, rows or [whole], shown=shown if rows else ())
    mean = "for ever" if result.mttf == math.inf else f"{figures.with_decimal(result.mttf)} {unit}"
    show(first | {"missions": rows}, table, facts={"mean time to failure": mean})


def _edge_rates(graph: Graph, flags: Flags, unit: str) -> Mapping[Hashable, mpq] | None:
    if flags["rate_per"] is not None and flags["rate"] is None:
        raise InputError("--rate-per needs --rate.")
    if options.at_most_one(flags, "rate", "mttf") != "rate":
        return _from_means(graph, flags, "mttf", unit)
    rates = chances.lengths(graph, flags["rate"], "--rate")
    lengths = chances.lengths(graph, flags["rate_per"] or "1", "--rate-per")
    note(f"--rate is read as failures a year for each {'unit of length' if flags['rate_per'] else 'edge'}.")
    return {edge: rate * lengths[edge] for edge, rate in rates.items()}


def _vertex_rates(graph: Graph, flags: Flags, unit: str) -> object:
    if options.at_most_one(flags, "node_rate", "node_mttf") != "node_rate":
        return _from_means(graph, flags, "node_mttf", unit)
    if parse_number(flags["node_rate"]) is None:
        return find_attribute(graph, flags["node_rate"], "vertex")
    return checked(flags["node_rate"], "--node-rate", quantities.amount)


def _from_means(graph: Graph, flags: Flags, name: str, unit: str) -> Mapping[Hashable, mpq] | None:
    """The rates in the unit, from mean times to failure."""
    if flags[name] is None:
        return None
    hours = chances.hours(graph, flags, name)
    if not all(hours.values()):
        raise InputError(f"{spelt(name)} holds a time of 0. A mean time to failure must be above 0.")
    return {part: units.HOURS[unit] / time for part, time in hours.items()}
