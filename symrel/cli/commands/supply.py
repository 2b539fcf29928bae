"""`symrel supply`: a row for every site, the worst first."""

import math
from dataclasses import replace

import symrel
from symrel.cli import figures, sites
from symrel.cli.messages import note, warn
from symrel.cli.options import REPAIRS, SOLVE, TOP, WORKERS, Flags, subcommand
from symrel.cli.output import show
from symrel.cli.request import Request, read_request
from symrel.errors import InputError, LimitError
from symrel.formats import HOURS_PER_YEAR
from symrel.model.keywords import Keywords
from symrel.table import Column, Record, Table

_OUTAGES = (
    figures.column("outages_per_year", "outages a year", 3),
    Column(
        "each lasts",
        show=lambda row: (
            "for ever"
            if row["down_time"] == math.inf
            else figures.downtime(row["down_time"] / HOURS_PER_YEAR)
        ),
    ),
)


@subcommand(SOLVE, REPAIRS, sites.WEIGHT, sites.EACH, WORKERS, TOP)
def command(flags: Flags) -> None:
    """The reliability of each site of NETWORK by itself, from any of the sources, the worst site first.

    The sites are the terminals, or else all vertices that are no source. A file of EPANET, MATPOWER or
    pandapower brings its own sources and loads. With repair times, each site also gets its outages a year. At
    a limit the finished sites are printed, and the exit code is 3.
    """
    request = read_request(flags, separately=True)
    keywords = sites.site_keywords(request, flags) | sites.each_keywords(flags, "site")
    repairs = _repairs(request)
    # Outages are counted in floats, and without bounds. If the sites are not, that takes a call of its own.
    is_apart = repairs and (flags["rtol"] is not None or request.chance["ring"] != "float")
    result = seconds = None
    try:
        result, seconds = request.ask(symrel.supply, **keywords, **({} if is_apart else repairs))
        if not result:
            raise InputError("There is no site: every vertex is a source.")
        if is_apart:
            with sites.optional(flags, seconds, "Outages a year") as allowed:
                plainly = {**keywords, **repairs, "ring": "float", "rtol": None}
                found, _ = replace(request, flags=allowed).ask(symrel.supply, **plainly)
                result = replace(
                    result,
                    frequency=found.frequency,
                    down_time=found.down_time,
                    mean_frequency=found.mean_frequency,
                )
        upgrades = sites.upgrades(request, result, seconds)
    except LimitError as limit:
        if finished := result or limit.partial:
            _show(request, keywords, finished, seconds, None)
        raise
    _show(request, keywords, result, seconds, upgrades)


def _repairs(request: Request) -> Keywords:
    """The keywords that ask for outages, if any part has a repair time."""
    if not request.repairs and all(risk.mttr is None for risk in request.chance.get("risks", ())):
        return {}
    if request.is_symbolic:
        warn("Outages a year are left out, since they need numbers. 'symrel outages' takes symbols.")
        return {}
    return {"mttr": {}, **request.repairs}


def _show(
    request: Request,
    keywords: Flags,
    result: symrel.Supply,
    seconds: float | None,
    upgrades: list[Record] | None,
) -> None:
    """Without `upgrades`, a limit has ended the work."""
    flags, sources, rows = request.flags, len(keywords["source"]), []
    if len(result) < (total := len(request.terminals or ()) or len(request.graph) - sources):
        note(f"Only {len(result):,} of the {total:,} sites were finished. A worse one may be missing.")
    for site, *_ in result.ranked()[: flags["top"]]:
        row = {
            "site": request.names[site],
            **sites.record(result, site, flags, keywords["weight"] is not None),
        }
        if result.frequency and result.down_time:
            row |= {
                "outages_per_year": result.frequency[site] * HOURS_PER_YEAR,
                "down_time": result.down_time[site],
            }
        rows.append(row | ({"target": result.verdicts[site]} if result.verdicts else {}))
    data, facts = sites.summary(result, flags, "sites")
    shown: list[str | Column] = ["site", *sites.shown(rows[0], 6)]
    if result.frequency:
        data["outages_per_year"] = yearly = result.mean_frequency * HOURS_PER_YEAR
        facts["outages a year"] = f"{figures.rounded(yearly, 6)} on average (SAIFI)"
        shown += _OUTAGES
    show(
        {
            "complete": upgrades is not None,
            **data,
            "seconds": seconds,
            "sites": rows,
            "upgrades": upgrades or [],
        },
        Table(rows[0], rows, shown=shown + ["target"] * bool(result.verdicts)),
        *sites.upgrade_tables(upgrades or [], result.expected_loss),
        facts=lambda: {"sites": f"{len(result):,}, from {figures.counted(sources, 'source')}", **facts},
    )
