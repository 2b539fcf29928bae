"""`supply` and `pairwise`: a row for each demand, which is a site or a pair of terminals, the worst first."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import Any

import click
from gmpy2 import mpq

import symrel
from symrel import formats
from symrel.analysis.sites.service import Service
from symrel.cli import figures, limits
from symrel.cli.messages import note, warn
from symrel.cli.options import REPAIRS, SOLVE, TOP, WEIGHT, WORKERS, Flags, number, own, subcommand
from symrel.cli.output import show, style
from symrel.cli.reading import tell_assumptions
from symrel.cli.request import Request, read_request
from symrel.errors import InputError, LimitError
from symrel.formats import HOURS_PER_YEAR
from symrel.model.keywords import Keywords
from symrel.notation import DIGITS, rounded
from symrel.numerals import parse_number
from symrel.table import Column, Record, Table

Result = Service[Any, Any]  # of either command
Names = Mapping[Any, Record]  # for each demand, the cells that name it
Upgrades = list[Record] | None  # None if a limit has ended the work

_USUAL_UPGRADES = 5
# Outages and upgrades need exact values, which may be out of reach where bounds are not. Under --rtol they
# get this much time, and twice as much as the work before them took.
_EXTRA_SECONDS = 5.0


def _factor(text: str) -> mpq:
    if (factor := parse_number(text.rstrip("xX×"))) is None or factor < 1:
        raise ValueError(f"{text}. Give a factor of 1 or more, such as 1.3.")
    return factor


_EACH = (
    own("--target VALUE", "The reliability that each should reach, such as 99.99%."),
    own("--stretch FACTOR", "Bound each by this many times its own shortest path.", _factor),
    own("--rtol NUMBER", "For hard ones, allow certain bounds with this relative gap.", type=number),
    own(
        "--upgrades N",
        f"How many parts to upgrade first are listed. Default: {_USUAL_UPGRADES}, if there is a loss.",
        type=click.IntRange(min=0),
    ),
)
_PASSED = ("stretch", "target", "rtol", "method")
_DEMANDS = (
    own(
        "--demands FILE",
        "Only these pairs, weighted by their traffic: a table, or without FILE those in NETWORK itself.",
        is_flag=False,
        flag_value="",
    ),
    own("--traffic COLUMN", "The column of --demands that holds the traffic."),
    own("--demand-sheet NAME", "The sheet of --demands, or of the network's workbook."),
)


@subcommand(SOLVE, REPAIRS, WEIGHT, _EACH, WORKERS, TOP)
def supply(flags: Flags) -> None:
    """The reliability of each site of NETWORK by itself, from any of the sources, the worst site first.

    The sites are the terminals, or else all vertices that are no source. A file of EPANET, MATPOWER or
    pandapower brings its own sources and loads. With repair times, each site also gets its outages a year. At
    a limit the finished sites are printed, and the exit code is 3.
    """
    request = _request(flags, "site", separately=True)
    sites, repairs = request.site_keywords(), _repairs(request)
    # Outages are counted in floats, and without bounds. If the sites are not, that takes a call of its own.
    is_apart = repairs and (flags["rtol"] is not None or request.chance["ring"] != "float")

    def outages(allowed: Flags) -> Keywords:
        plainly = {**sites, **repairs, "ring": "float", "rtol": None}
        found = replace(request, flags=allowed).ask(symrel.supply, *_PASSED, **plainly)
        return {name: getattr(found, name) for name in ("frequency", "down_time", "mean_frequency")}

    result = None
    try:
        result = request.ask(symrel.supply, *_PASSED, **sites, **({} if is_apart else repairs))
        if not result:
            raise InputError("There is no site: every vertex is a source.")
        if is_apart:
            result = replace(result, **_if_in_reach(outages, flags, "Outages a year") or {})
        upgrades = _upgrades(request, result)
    except LimitError as limit:
        if finished := result or limit.partial:
            _show_sites(request, sites, finished, None)
        raise
    _show_sites(request, sites, result, upgrades)


@subcommand(SOLVE, _DEMANDS, _EACH, WORKERS, TOP)
def pairwise(flags: Flags) -> None:
    """The reliability between every two terminals of NETWORK, or of each demand, the worst pairs first.

    Demands add the expected loss of traffic, and the parts to upgrade first. At a limit the finished pairs
    are printed, and the exit code is 3.
    """
    has_demands = flags["demands"] is not None or flags["demand_sheet"] is not None
    request = _request(flags, "pair", separately=has_demands)
    demands = result = None
    if has_demands:
        reading = {"column": flags["traffic"], "decimal": flags["decimal"], "sheet": flags["demand_sheet"]}
        with limits.reading_within_limits(flags):
            demands = formats.read_demands(request.graph, flags["demands"] or flags["network"], **reading)
        tell_assumptions(request.graph)
    elif flags["traffic"] is not None:
        warn("--traffic applies to --demands, and is ignored.")
    try:
        result = request.ask(symrel.pairwise, *_PASSED, demands=demands)
        if not result:
            raise InputError("There is no pair of terminals. Give -t at least twice, or not at all.")
        upgrades = _upgrades(request, result) if has_demands or flags["upgrades"] else []
    except LimitError as limit:
        if limit.partial and not result:
            note(f"Only {figures.counted(len(limit.partial), 'pair')} finished. A worse one may be missing.")
        if finished := result or limit.partial:
            _show_pairs(request, has_demands, finished, None)
        raise
    _show_pairs(request, has_demands, result, upgrades)


def _request(flags: Flags, demand: str, separately: bool) -> Request:
    if (text := flags["diameter"] or "").endswith(("x", "X", "×")) and flags["stretch"] is None:
        warn(f"-D {text} is one bound for all {demand}s. --stretch {text[:-1]} gives each {demand} its own.")
    return read_request(flags, separately)


def _repairs(request: Request) -> Keywords:
    """The keywords that ask for outages, if any part has a repair time."""
    if not request.repairs and all(risk.mttr is None for risk in request.chance.get("risks", ())):
        return {}
    if request.is_symbolic:
        warn("Outages a year are left out, since they need numbers. 'symrel outages' takes symbols.")
        return {}
    return {"mttr": {}, **request.repairs}


def _if_in_reach(work: Callable[[Flags], limits.Result], flags: Flags, what: str) -> limits.Result | None:
    """A further result. Under --rtol it is left out if it takes long, with a warning."""
    if flags["rtol"] is None:
        return work(flags)
    timeout = min(flags["timeout"] or math.inf, _EXTRA_SECONDS + 2 * limits.seconds())
    try:
        return work(flags | {"timeout": timeout})
    except LimitError:
        warn(f"{what} are left out: they need exact values, which take long here.")
        return None


def _upgrades(request: Request, result: Result) -> list[Record]:
    """The parts that would save most of the expected loss, among those that would save any."""
    flags, wanted = request.flags, request.flags["upgrades"]
    if wanted == 0 or request.is_symbolic or style() not in ("text", "json") or not result.expected_loss:
        return []
    waits = flags | {"rtol": None} if wanted else flags
    found = _if_in_reach(lambda allowed: limits.ask(allowed, result.importance), waits, "Upgrades")
    return [
        {
            "kind": kind,
            "name": request.part_name(kind, part),
            "criticality": measures.criticality,
            "saves_minutes_per_year": figures.downtime_minutes(measures.criticality * result.expected_loss),
        }
        for kind, part, measures in (found.ranked("criticality") if found else [])[
            : wanted or _USUAL_UPGRADES
        ]
        if measures.criticality > 0
    ]


def _show_sites(request: Request, asked: Keywords, result: symrel.Supply, upgrades: Upgrades) -> None:
    sources = len(asked["source"])
    if len(result) < (total := len(request.terminals or ()) or len(request.graph) - sources):
        note(f"Only {len(result):,} of the {total:,} sites were finished. A worse one may be missing.")
    sites = {site: {"site": request.names[site]} for site, *_ in result.ranked()[: request.flags["top"]]}
    table = _table(result, sites, request.flags, is_weighted=asked["weight"] is not None, digits=6)
    count = f"{len(result):,}, from {figures.counted(sources, 'source')}"
    _show(request, result, table, upgrades, "sites", {"sites": count})


def _show_pairs(request: Request, has_demands: bool, result: symrel.Pairs, upgrades: Upgrades) -> None:
    flags, names, order = request.flags, request.names, list(result)
    if not request.is_symbolic:
        order.sort(key=lambda pair: (-result.unreliability[pair], result[pair]))
    pairs = {(s, t): {"from": names[s], "to": names[t]} for s, t in order[: flags["top"]]}
    table = _table(result, pairs, flags, is_weighted=has_demands, digits=DIGITS)
    if has_demands or result.verdicts or upgrades:
        count = {"demands" if has_demands else "pairs": f"{len(result):,}"}
        _show(request, result, table, upgrades, "pairs", count)
    else:
        show({**table.rows[0], "complete": upgrades is not None, "pairs": table.rows}, table)


def _table(result: Result, named: Names, flags: Flags, is_weighted: bool, digits: int) -> Table:
    """The rows of the demands that are `named`."""

    def record(demand: Hashable) -> Record:
        row = {**named[demand], **figures.values(result.reliability[demand], result.unreliability[demand])}
        if flags["rtol"] is not None:
            row |= figures.ends("unreliability", result.bounds[demand])
        if is_weighted:
            row["weight"] = result.weights[demand]
        if isinstance(result, symrel.Supply) and result.frequency and result.down_time:
            row["outages_per_year"] = result.frequency[demand] * HOURS_PER_YEAR
            row["down_time"] = result.down_time[demand]
        return row | ({"target": result.verdicts[demand]} if result.verdicts else {})

    def unreliability(row: Record) -> str:
        low, high = row.get("unreliability_low", 0), row.get("unreliability_high", 0)
        if low == high:
            return figures.whole(row["unreliability"], digits)
        return figures.interval((low, high), 6)

    rows = list(map(record, named))
    shown = {name: Column(name) for name in ("site", "from", "to", "target")} | {
        "reliability": Column("reliability", show=_known_digits),
        "unreliability": Column("unreliability", show=unreliability),
        "nines": figures.NINES,
        "downtime_minutes_per_year": figures.DOWNTIME,
        "weight": figures.column("weight"),
        "outages_per_year": figures.column("outages_per_year", "outages a year", 3),
        "down_time": Column(
            "each lasts", show=lambda row: figures.downtime(row["down_time"] / HOURS_PER_YEAR)
        ),
    }
    present = [name for name, value in rows[0].items() if name in shown and value is not None]
    return Table(rows[0], rows, shown=[shown[name] for name in present])


def _known_digits(row: Record) -> str:
    """A reliability, without the digits that its bounds leave open."""
    works, gap = row["reliability"], row.get("unreliability_high", 0) - row.get("unreliability_low", 0)
    if gap and isinstance(works, float) and (known := int(-math.log10(gap))) < DIGITS:
        return rounded(works, max(known, 1))
    return figures.near_one(works, row["unreliability"])


def _show(
    request: Request, result: Result, table: Table, upgrades: Upgrades, demands: str, count: Record
) -> None:
    """Print the "sites" or "pairs", the values of the whole, and the upgrades."""
    flags, loss, facts = request.flags, result.expected_loss, dict(count)
    data = {"complete": upgrades is not None, "expected_loss": loss, "downtime_minutes_per_year": None}
    if loss is not None:
        low, high = result.loss_bounds
        data["downtime_minutes_per_year"] = figures.downtime_minutes(loss)
        data |= {} if flags["rtol"] is None else figures.ends("expected_loss", (low, high))
        facts["expected loss"] = loss if low == high else figures.interval((low, high), 6)
        facts["downtime a year"] = figures.downtime(loss)
    if result.verdicts is not None:
        target, counts = number(flags["target"]), Counter(result.verdicts.values())
        data |= {"target": target, f"failing_{demands}": counts["fail"]}
        words = (f"{counts[word]:,} {word}" for word in ("pass", "fail", "undecided") if counts[word])
        facts["target"] = f"{rounded(100 * target)}%: {', '.join(words)}"
    if isinstance(result, symrel.Supply) and result.frequency:
        data["outages_per_year"] = yearly = result.mean_frequency * HOURS_PER_YEAR
        facts["outages a year"] = f"{rounded(yearly, 6)} on average (SAIFI)"
    columns = (
        Column("upgrade first", show=lambda row: f"{row['kind']} {row['name']}"),
        Column("share of the loss", show=lambda row: figures.percent(row["criticality"])),
        Column("saves a year", show=lambda row: figures.downtime(row["criticality"] * loss)),
    )
    tables = [table, Table(columns, upgrades)] if upgrades else [table]
    show(data | {demands: table.rows, "upgrades": upgrades or []}, *tables, facts=facts)
