"""What `supply` returns: a row for each site, and the expected loss over all of them."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from symrel.analysis.measures import settled
from symrel.analysis.sites.service import Service
from symrel.analysis.sites.study import Study
from symrel.planning.sites import Demand
from symrel.table import Table


class SiteRow(NamedTuple):
    """One line of the table."""

    site: Hashable
    reliability: Any
    unreliability: Any
    weight: Any


@dataclass(frozen=True, repr=False, eq=False)
class Supply(Service[Hashable, Any]):
    """The `reliability` and the `unreliability` of each site by itself, as dicts by the site's name.

    `bounds[site]` is a `(low, high)` of its unreliability: certain bounds if `rtol` was given, and else the
    value twice. `expected_loss` is the mean of the unreliabilities by `weights`, or None in the finished rows
    of a call that met a limit. Iteration gives a `SiteRow` for each site.

    With a target, `verdicts[site]` is "pass", "fail" or "undecided". With repair times, `frequency[site]`
    counts its outages in a unit of time, `down_time[site]` is their mean length, and `mean_frequency` is the
    mean of the frequencies by `weights`. Otherwise these are None.
    """

    reliability: dict[Hashable, Any]
    unreliability: dict[Hashable, Any]
    bounds: dict[Hashable, tuple[Any, Any]]
    weights: dict[Hashable, Any]
    expected_loss: Any
    _study: Study = field(compare=False)
    _demands: Sequence[Demand] = field(compare=False)
    verdicts: dict[Hashable, str] | None = None
    frequency: dict[Hashable, Any] | None = None
    down_time: dict[Hashable, Any] | None = None
    mean_frequency: Any = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Version 0.1 kept the bounds of the sites in the study, and the limits beside it."""
        if former := state.pop("_sites", None):
            number = former.question.labels.number
            demands = [
                Demand(None, number[name], former.diameters[number[name]]) for name in state["weights"]
            ]
            study = Study(former.question, former.ring, former.method, former.rtol, state.pop("_limits"))
            state |= {"_study": study, "_demands": demands}
        vars(self).update(state)

    def ranked(self) -> list[SiteRow]:
        """The rows, the worst site first. Values without an order leave the sites in theirs."""
        try:
            return sorted(self, key=lambda row: settled(row.unreliability), reverse=True)
        except (TypeError, ValueError):
            return list(self)

    def __iter__(self) -> Iterator[SiteRow]:
        for site, works in self.reliability.items():
            yield SiteRow(site, works, self.unreliability[site], self.weights[site])

    def __len__(self) -> int:
        return len(self.reliability)

    def _table(self) -> Table:
        outages = {"frequency": self.frequency, "down_time": self.down_time}
        return self._rows({"site": self.reliability}, outages, mean_frequency=self.mean_frequency)

    def _preview(self) -> Table:
        table, place = self._table(), {row.site: i for i, row in enumerate(self.ranked())}
        table.rows.sort(key=lambda row: place[row["site"]])
        return table
