"""What the command `supply` adds to each site's reliability: a verdict, its outages, and what to upgrade."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

from gmpy2 import mpq

from symrel.analysis.outages import repair_can_fail
from symrel.analysis.repairs import with_flows
from symrel.analysis.sites.table import Supply, frequencies
from symrel.cli import figures
from symrel.cli.messages import warn
from symrel.cli.request import Request
from symrel.formats.units import HOURS_PER_YEAR
from symrel.model.pose import pose
from symrel.runtime.budget import Budget

_ROUNDING = 1e-12  # of a float, relative: a site that meets the target exactly passes


class Upgrade(NamedTuple):
    """A part, and the share of the expected loss that would go if it never failed."""

    kind: str
    name: str
    criticality: Any
    saves_minutes_per_year: float | None


def verdict_on(bounds: tuple[Any, Any], target: Any) -> str:
    """Whether a site with these bounds on its unreliability reaches a reliability."""
    low, high = bounds
    allowed = float(1 - target) * (1 + _ROUNDING) if isinstance(high, float) else mpq(1 - target)
    return "pass" if high <= allowed else "fail" if low > allowed else "undecided"


def flows_of(request: Request, **limits: Any) -> Mapping[int, float] | None:
    """How often each part fails in an hour; None if the sites' outages are not to be counted."""
    risks = request.chance.get("risks") or ()
    if not request.repairs and all(risk.mttr is None for risk in risks):
        return None
    if request.chance["ring"] == "symbolic":
        warn("Outages a year are left out, since they need numbers. 'symrel outages' takes symbols.")
        return None
    keywords = {**request.keywords, **request.repairs} | {"source": request.sources, "ring": "float"}
    with Budget.from_keywords(limits) as budget:
        question = pose(request.graph, request.terminals, keywords, budget)
        _, flows = with_flows(question, keywords, budget)
    if repair_can_fail(question.problem, flows):
        warn("Outages a year are left out under --survivors. 'symrel outages' gives them for one site.")
        return None
    return flows


def yearly_outages(result: Supply, flows: Mapping[int, float], **limits: Any) -> dict[Hashable, float]:
    """The outages of each site in a year."""
    with Budget.from_keywords(limits, "Try fewer terminals.") as budget:
        return {site: hourly * HOURS_PER_YEAR for site, hourly in frequencies(result, flows, budget).items()}


def upgrades(result: Supply, request: Request, count: int, **limits: Any) -> list[Upgrade]:
    """The parts that would save most of the expected loss, among those that would save any."""
    found = []
    for kind, part, measures in result.importance(**limits).ranked("criticality")[:count]:
        if result.expected_loss and (share := measures.criticality) > 0:
            name = request.part_name(kind, part)
            found.append(Upgrade(kind, name, share, figures.downtime_minutes(share * result.expected_loss)))
    return found
