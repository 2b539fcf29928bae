"""`symrel lifetime`: how long a network lasts without repair."""

import math
from collections.abc import Hashable
from functools import partial

from gmpy2 import mpq

import symrel
from symrel import extras, formats
from symrel.cli import chances, figures
from symrel.cli.limits import timed
from symrel.cli.messages import note, spelt
from symrel.cli.options import EXACT, LIMITS, NETWORK, SHAPE, STYLES, Flag, Flags, own, subcommand
from symrel.cli.output import show
from symrel.cli.request import read_request
from symrel.errors import InputError
from symrel.formats import quantities, units
from symrel.formats.names import Kind, find_attribute
from symrel.model.keywords import Graph
from symrel.model.values import checked
from symrel.numerals import parse_number
from symrel.table import Column, Table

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
        multiple=True,
    ),
    own("-o --output FILE", "Draw the reliability over time: a .png, .svg or .pdf file."),
)


@subcommand(NETWORK, SHAPE, _LIVES, _OWN, LIMITS, EXACT, STYLES)
def command(flags: Flags) -> None:
    """The mean time to failure of NETWORK if nothing is repaired, and the chance that it lasts a mission.

    Parts fail at constant rates. Times are in years if a rate is given, and else in hours, unless they state
    a unit. A VALUE is a number, or a column or attribute.
    """
    if all(flags[name] is None for name in ("rate", "mttf", "node_rate", "node_mttf")):
        raise InputError("No lifetime is given. Give --rate or --mttf, or --node-rate or --node-mttf.")
    unit = "hours" if flags["rate"] is None and flags["node_rate"] is None else "years"
    missions = [checked(text, "--mission", quantities.repair_time) for text in flags["mission"]]
    times = [float(size * units.HOURS[stated or unit] / units.HOURS[unit]) for size, stated in missions]
    request = read_request(flags)
    result, seconds = request.ask(
        symrel.lifetime,
        rate=_edge_rates(request.graph, flags, unit),
        node_rate=_vertex_rates(request.graph, flags, unit),
        ring="exact" if flags["exact"] else "float",
    )
    works, fails = (
        timed(flags, half, times)[0].tolist() for half in (result.reliability, result.unreliability)
    )
    rows = [
        {"mission": time, "reliability": r, "unreliability": u, "mttf": result.mttf, "unit": unit}
        for time, r, u in zip(times, works, fails, strict=True)
    ]
    if flags["output"] is not None:
        extras.require("matplotlib", "plot").use("agg")
        symrel.plot.save(symrel.plot.lifetime(result, missions=times, unit=unit), flags["output"])
        note(f"Wrote {flags['output']}.")
    shown = (
        figures.column("mission", f"mission ({unit})"),
        Column("reliability", show=lambda row: figures.near_one(row["reliability"], row["unreliability"])),
        figures.column("unreliability", digits=figures.DIGITS),
    )
    data = rows[0] if rows else {"mttf": result.mttf, "unit": unit}
    mean = "for ever" if result.mttf == math.inf else f"{figures.with_decimal(result.mttf)} {unit}"
    show(
        data | {"seconds": seconds, "missions": rows},
        Table(data, rows or [data], shown=shown if rows else ()),
        facts=lambda: {"mean time to failure": mean},
    )


def _edge_rates(graph: Graph, flags: Flags, unit: str) -> dict[Hashable, mpq] | None:
    if flags["rate_per"] is not None and flags["rate"] is None:
        raise InputError("--rate-per needs --rate.")
    if chances.at_most_one(flags, "rate", "mttf") != "rate":
        return _from_means(graph, flags, "mttf", "edge", unit)
    rates = chances.lengths(graph, flags["rate"], "--rate")
    lengths = chances.lengths(graph, flags["rate_per"] or "1", "--rate-per")
    note(f"--rate is read as failures a year for each {'unit of length' if flags['rate_per'] else 'edge'}.")
    return {edge: rate * lengths[edge] for edge, rate in rates.items()}


def _vertex_rates(graph: Graph, flags: Flags, unit: str) -> object:
    if chances.at_most_one(flags, "node_rate", "node_mttf") != "node_rate":
        return _from_means(graph, flags, "node_mttf", "vertex", unit)
    rate = parse_number(flags["node_rate"])
    return find_attribute(graph, flags["node_rate"], "vertex") if rate is None else rate


def _from_means(graph: Graph, flags: Flags, name: str, of: Kind, unit: str) -> dict[Hashable, mpq] | None:
    """The rates in the unit, from mean times to failure."""
    if flags[name] is None:
        return None
    hours = formats.repair_hours(graph, flags[name], of)
    if not all(hours.values()):
        raise InputError(f"{spelt(name)} holds a time of 0. A mean time to failure must be above 0.")
    if not quantities.states_time_unit(graph, flags[name], of):
        note(f"{spelt(name)} states no unit, so it is read as hours.")
    return {part: units.HOURS[unit] / time for part, time in hours.items()}
