"""`symrel supply`: a row for every site, the worst first."""

import math
from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import click

import symrel
from symrel.analysis.sites.table import Supply
from symrel.cli import chances, figures, sites, verdict
from symrel.cli.limits import limits, timed
from symrel.cli.messages import note, warn
from symrel.cli.options import (
    EXACT,
    LIMITS,
    METHOD,
    QUESTION,
    REPAIRS,
    STYLES,
    SYMBOLS,
    TOP,
    WORKERS,
    Flags,
    number,
    own,
    subcommand,
)
from symrel.cli.output import show, style
from symrel.cli.request import Request, read_request
from symrel.errors import InputError, LimitError
from symrel.formats import HOURS_PER_YEAR
from symrel.formats.names import find_attribute
from symrel.numerals import parse_number
from symrel.table import Record, Table

_USUAL_UPGRADES = 5
# Outages and upgrades need exact values, which may be out of reach where bounds are not. Under --rtol they
# get this much time, and as much again as the sites took.
_EXTRA_SECONDS = 5.0
_OWN = (
    own(
        "--weight", metavar="COLUMN", help="What each site counts for, such as its load. Default: all alike."
    ),
    own("--target", metavar="VALUE", help="The reliability that each site should reach, such as 99.99%."),
    own("--stretch", metavar="FACTOR", help="Bound each site by this many times its distance from a source."),
    own(
        "--rtol",
        type=number,
        metavar="NUMBER",
        help="Allow certain bounds with this relative gap, for the sites that are hard to solve exactly.",
    ),
    own(
        "--upgrades",
        type=click.IntRange(min=0),
        metavar="N",
        help=f"How many parts to upgrade first are listed. Default: {_USUAL_UPGRADES}.",
    ),
)


@dataclass
class _Findings:
    """What has been worked out so far. It is printed at a limit too."""

    result: Supply
    seconds: float | None = None
    outages: dict[Hashable, float] | None = None
    upgrades: list[sites.Upgrade] = field(default_factory=list)


@subcommand(QUESTION, REPAIRS, SYMBOLS, _OWN, METHOD, LIMITS, WORKERS, TOP, EXACT, STYLES)
def command(flags: Flags) -> None:
    """The reliability of each site of NETWORK by itself, from any of the sources, the worst site first.

    The sites are the terminals, or else all vertices that are no source. With repair times, each site also
    gets its outages a year. At a limit the finished sites are printed, and the exit code is 3.
    """
    request = read_request(flags, separately=True)
    keywords, target = _keywords(request, flags), _target(request, flags)
    flows, _ = timed(flags | {"jobs": None, "scheduler": None}, sites.flows_of, request)
    found = None
    try:
        found = _Findings(*timed(flags, symrel.supply, request.graph, request.terminals, **keywords))
        if not found.result:
            raise InputError("There is no site: every vertex is a source.")
        is_rough = flags["rtol"] is not None
        if flows is not None:
            count_outages = partial(sites.yearly_outages, found.result, flows)
            found.outages = _extra(count_outages, flags, found, "Outages a year" if is_rough else None)
        count = _USUAL_UPGRADES if flags["upgrades"] is None else flags["upgrades"]
        has_room = style() in ("text", "json")
        if count and has_room and keywords["ring"] != "symbolic":
            optional = "Upgrades" if is_rough and flags["upgrades"] is None else None
            found.upgrades = (
                _extra(partial(sites.upgrades, found.result, request, count), flags, found, optional) or []
            )
    except LimitError as limit:
        if finished := found or (limit.partial and _Findings(limit.partial)):
            _show(request, finished, target, flags, is_complete=False)
        raise
    _show(request, found, target, flags, is_complete=True)


def _keywords(request: Request, flags: Flags) -> dict[str, Any]:
    if not request.sources:
        raise InputError("No source is given. Give --source once for each, or --sources-from.")
    stretch = None if flags["stretch"] is None else parse_number(flags["stretch"].rstrip("xX×"))
    if flags["stretch"] is not None and (stretch is None or stretch < 1):
        raise InputError(f"--stretch is {flags['stretch']}. Give a factor of 1 or more, such as 1.3.")
    weight = None if flags["weight"] is None else find_attribute(request.graph, flags["weight"], "vertex")
    own_keywords = {"weight": weight, "stretch": stretch, "rtol": flags["rtol"], "method": flags["method"]}
    return request.keywords | own_keywords


def _target(request: Request, flags: Flags) -> Any:
    if (text := flags["target"]) is None:
        return None
    if request.chance["ring"] == "symbolic":
        raise InputError("--target needs numbers, and the probabilities hold a symbol.")
    if (target := chances.probability(text, "--target")) is None:
        raise InputError(f"--target is {text!r}. Write it like 0.9999 or 99.99%.")
    return target


def _extra(work: Callable[..., Any], flags: Flags, found: _Findings, optional: str | None) -> Any:
    """A further result. If it is `optional` and takes long, a warning names it, and it is None."""
    if optional is None:
        return timed(flags, work)[0]
    try:
        with limits(flags) as allowed:
            timeout = min(allowed["timeout"] or math.inf, _EXTRA_SECONDS + (found.seconds or 0))
            return work(**allowed | {"timeout": timeout})
    except LimitError:
        warn(f"{optional} are left out: they need exact values, which take long here.")
        return None


def _show(request: Request, found: _Findings, target: Any, flags: Flags, is_complete: bool) -> None:
    rows = [_row(request, found, site, target, flags) for site, *_ in found.result.ranked()]
    total = len(request.terminals or ()) or len(request.graph) - len(request.sources)
    if len(rows) < total:
        note(f"Only {len(rows):,} of the {total:,} sites were finished. A worse one may be missing.")
    loss, verdicts = found.result.expected_loss, Counter(row.get("target") for row in rows)
    data: Record = {
        "complete": is_complete,
        "expected_loss": loss,
        "downtime_minutes_per_year": None if loss is None else figures.downtime_minutes(loss),
        **({} if target is None else {"target": float(target), "failing_sites": verdicts["fail"]}),
        "seconds": found.seconds,
        "sites": rows[: flags["top"]],
        "upgrades": [upgrade._asdict() for upgrade in found.upgrades],
    }

    def facts() -> dict[str, str]:
        summary = {"sites": f"{len(rows):,}, from {figures.counted(len(request.sources), 'source')}"}
        if loss is not None:
            summary |= {
                "expected loss": figures.with_decimal(loss),
                "downtime a year": figures.downtime(loss),
            }
        if target is not None:
            counts = ", ".join(
                f"{verdicts[word]:,} {word}" for word in ("pass", "fail", "undecided") if verdicts[word]
            )
            summary["target"] = f"{figures.rounded(100 * target)}%: {counts}"
        return summary

    first = rows[: flags["top"]]
    tables = [Table(rows[0], first, shown=()), Table(_for_people(rows[0]), map(_for_people, first))]
    if found.upgrades:
        upgrades = (
            (f"{kind} {name}", f"{figures.rounded(100 * share, 3)}%", figures.downtime(share * loss))
            for kind, name, share, _ in found.upgrades
        )
        tables.append(Table(("upgrade first", "share of the loss", "saves a year"), upgrades))
    show(data, *tables, facts=facts)


def _row(request: Request, found: _Findings, site: Hashable, target: Any, flags: Flags) -> dict[str, Any]:
    result = found.result
    fails = result.unreliability[site]
    row = {"site": request.names[site], **verdict.record(result.reliability[site], fails)}
    if flags["rtol"] is not None:
        row["unreliability_low"], row["unreliability_high"] = result.bounds[site]
    if flags["weight"] is not None:
        row["weight"] = result.weights[site]
    if found.outages is not None:
        yearly = row["outages_per_year"] = found.outages[site]
        row["down_time"] = float(fails) * HOURS_PER_YEAR / yearly if yearly else math.inf if fails else 0.0
    if target is not None:
        row["target"] = sites.verdict_on(result.bounds[site], target)
    return row


def _for_people(row: dict[str, Any]) -> dict[str, str]:
    works, fails = row["reliability"], row["unreliability"]
    line = {
        "site": row["site"],
        "reliability": figures.near_one(works, fails),
        "unreliability": figures.whole(fails, 6),
    }
    if row.get("unreliability_low") != row.get("unreliability_high"):
        low, high = row["unreliability_low"], row["unreliability_high"]
        line["unreliability"] = figures.interval((low, high), 6)
        if isinstance(works, float) and (digits := int(-math.log10(high - low))) < figures.DIGITS:
            line["reliability"] = figures.rounded(works, max(digits, 1))
    if row["nines"] is not None:
        line |= {"nines": figures.nines_text(fails), "downtime a year": figures.downtime(fails)}
    if "weight" in row:
        line["weight"] = figures.whole(row["weight"], 6)
    if "outages_per_year" in row:
        hours = row["down_time"]
        line["outages a year"] = figures.rounded(row["outages_per_year"], 3)
        line["each lasts"] = "for ever" if hours == math.inf else figures.downtime(hours / HOURS_PER_YEAR)
    return line | ({"target": row["target"]} if "target" in row else {})
