"""`symrel outages`: how often the network fails, and for how long."""

import math
from typing import Any

import symrel
from symrel.cli import figures, verdict
from symrel.cli.options import REPAIRS, SOLVE, Flags, subcommand
from symrel.cli.output import show
from symrel.cli.request import read_request
from symrel.formats import HOURS_PER_YEAR
from symrel.notation import is_expression
from symrel.table import Table


@subcommand(SOLVE, REPAIRS)
def command(flags: Flags) -> None:
    """How often NETWORK fails, and how long it then stays down.

    Each part that can fail needs a mean time to repair: --mttr, --node-mttr, or that of its risk. A time
    without a unit is in hours.
    """
    request = read_request(flags)
    result, seconds = request.ask(symrel.outages, "method", **request.repairs)
    yearly = result.frequency * HOURS_PER_YEAR
    data = verdict.record(result.reliability, result.unreliability) | {
        "frequency": result.frequency,
        "outages_per_year": yearly.expand() if is_expression(yearly) else yearly,
        "down_time": result.down_time,
        "up_time": result.up_time,
    }

    def facts() -> dict[str, str]:
        return verdict.entries(result.reliability, result.unreliability) | {
            "outages a year": figures.with_decimal(data["outages_per_year"]),
            "mean down time": _time(result.down_time),
            "mean up time": _time(result.up_time),
        }

    show(data | {"seconds": seconds}, Table(data, [data], shown=()), facts=facts)


def _time(hours: Any) -> str:
    """A time in hours, and in the unit that suits it if that is another."""
    if is_expression(hours):
        return (
            f"({figures.with_decimal(hours)}) hours"
            if hours.is_Add
            else f"{figures.with_decimal(hours)} hours"
        )
    if hours == math.inf:
        return "for ever"
    share, written = hours / HOURS_PER_YEAR, f"{figures.whole(hours, 6)} hours"
    rough = f"{figures.rounded(share, 3)} years" if share >= 2 else figures.downtime(share)
    is_repeat = not hours or rough == written or (rough.endswith("hours") and isinstance(hours, float))
    return written if is_repeat else f"{written}  ({rough})"
