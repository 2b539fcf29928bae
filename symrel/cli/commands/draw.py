"""`symrel draw`: one picture, in a file."""

from __future__ import annotations

import itertools
import os
import sys
from typing import TYPE_CHECKING, Any

import click

import symrel
from symrel import extras, plot
from symrel.cli import designs, figures, shape, sites
from symrel.cli.distributions import LOSSES, losses_of
from symrel.cli.limits import timed
from symrel.cli.messages import note, spelt, warn
from symrel.cli.options import FAILING, LIMITS, QUESTION, Flags, is_given, measure, number, own, subcommand
from symrel.cli.request import Request, read_request
from symrel.errors import InputError
from symrel.numerals import parse_number
from symrel.plot.canvas import add_title, file_type

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_OWN = (
    own("-o --output FILE", "The picture: a .png, .svg or .pdf file.", required=True),
    own(
        "--kind",
        "The network (the default), the availability of each terminal from --source, reliability "
        "against p, unreliability against q, reliability against D, the chance of each loss or more, "
        "the best design, or the best for each budget.",
        type=click.Choice(
            ["network", "supply", "curve", "failure", "distances", "losses", "design", "front"]
        ),
        default="network",
    ),
    measure("The importance that colours the edges and vertices. Default: criticality."),
    own(
        "--cut N",
        "Mark the N-th minimal cut that 'symrel cuts' lists. 1 is the likeliest.",
        type=click.IntRange(min=1),
    ),
    own(
        "--rtol NUMBER",
        "For --kind supply: the relative error allowed at sites that are too hard to solve. "
        "For a design: its share above the best.",
        type=number,
    ),
    own("--labels/--no-labels", "Name all vertices, or none. Default: if there is room.", default=None),
    own("--no-coordinates", "Lay the network out anew, and not on its coordinates."),
    own("--versus NETWORK", "Add another network's curve.", multiple=True),
    own("--title TEXT", "A title above the picture. Default for a network: its name."),
)
_MAPS = ("network", "supply")
_CURVES = ("curve", "failure", "distances", "losses")
_DESIGNS = ("design", "front")
_KINDS_FOR = {
    "cut": _MAPS,
    "rtol": ("supply", *_DESIGNS),
    "versus": _CURVES,
    "weight": ("supply", "losses", *_DESIGNS),
}
_KINDS_FOR |= dict.fromkeys(("step", "up_to"), ("losses",)) | dict.fromkeys(designs.NAMES, _DESIGNS)


@subcommand(QUESTION, _OWN, LOSSES, designs.DESIGN, FAILING, LIMITS)
def command(flags: Flags) -> None:
    """Draw NETWORK with its terminals and irrelevant edges, or draw its reliability.

    With a probability, the edges and the vertices that can fail are coloured by importance.
    """
    file_type(flags["output"])
    extras.require("matplotlib", "plot").use("agg")
    for flag, kinds in _KINDS_FOR.items():
        if is_given(flags[flag]) and flags[flag] != () and flags["kind"] not in kinds:
            raise InputError(
                f"{spelt(flag)} does not apply to this picture. Give it with --kind {' or '.join(kinds)}."
            )
    if flags["kind"] in _DESIGNS:
        designs.search(flags, flags["kind"] == "front", _draw_design)
    else:
        _save(_map(flags) if flags["kind"] in _MAPS else _curves(flags), flags)


def _draw_design(request: Request, found: designs.Found, _seconds: float) -> None:
    flags = request.flags
    if isinstance(found, symrel.DesignFront):
        ax = plot.front(found)
    else:
        layout = {"positions": {} if flags["no_coordinates"] else None, "labels": flags["labels"]}
        ax = plot.design(found, request.terminals, source=request.shape["source"], **layout)
    if flags["title"]:
        add_title(ax, flags["title"])
    _save(ax, flags)


def _save(ax: Axes, flags: Flags) -> None:
    plot.save(ax, flags["output"])
    extras.require("matplotlib.pyplot", "plot").close(ax.figure)
    note(f"Wrote {flags['output']}.")


def _map(flags: Flags) -> Axes:
    request = read_request(flags, separately=flags["kind"] == "supply")
    shown: dict[str, Any] = {"source": request.shape["source"]}
    results = []
    if flags["kind"] == "supply":
        asked = sites.site_keywords(request, flags)
        shown["source"] = asked["source"]
        shown["supply"], _ = request.ask(symrel.supply, "rtol", **asked)
        results.append(_worst_site(request, shown["supply"]))
    else:
        shown["irrelevant"], _ = request.without_chances().ask(symrel.irrelevant_edges)
        if request.has_probabilities and not flags["cut"]:
            shown["importance"] = found = request.ask(symrel.importance)[0]
            results.append(_verdict(found.reliability, found.unreliability))
            _warn_of_risks(found)
    if flags["cut"]:
        cut, _ = timed(flags, _nth_cut, request, flags)
        shown |= {"cut": cut, "risks": request.chance.get("risks")}
        results.append(f"minimal cut {flags['cut']:,}")
        if request.has_probabilities:
            results[-1] += f", with probability {figures.rounded(cut.probability, 3)}"
    ax = plot.network(
        request.graph,
        request.terminals,
        measure=flags["by"],
        positions={} if flags["no_coordinates"] else None,
        labels=flags["labels"],
        **shown,
    )
    name = flags["title"] or ("" if flags["network"] == "-" else os.path.basename(flags["network"]))
    if (diameter := request.shape["diameter"]) is not None:
        results.insert(0, f"D = {figures.rounded(diameter, 6)} {_unit(request, flags) or ''}".rstrip())
    add_title(ax, *filter(None, (name, "; ".join(results))))
    return ax


def _verdict(works: float, fails: float) -> str:
    """The reliability to three digits after its nines, and the downtime."""
    nines = figures.nines(fails) or 0
    reliability = (
        figures.rounded(works, 3 + int(nines)) if nines < 9 else figures.near_one(float(works), float(fails))
    )
    return f"reliability {reliability}, down {figures.downtime(fails)} a year"


def _warn_of_risks(found: symrel.Importance) -> None:
    if found.risks:
        name, worst = max(found.risks.items(), key=lambda item: item[1].criticality)
        share = (
            f" The risk {name} alone causes {figures.rounded(100 * worst.criticality, 3)}% of the downtime."
        )
        warn(
            f"The colours leave out the shared risks.{share if found.unreliability else ''} "
            "'symrel importance' ranks them with the edges, and --cut marks what one takes down."
        )


def _worst_site(request: Request, supply: symrel.Supply) -> str:
    site = max(supply.unreliability, key=supply.unreliability.__getitem__)
    return (
        f"worst site {request.names[site]}: {_verdict(supply.reliability[site], supply.unreliability[site])}"
    )


def _nth_cut(request: Request, flags: Flags, **limits: Any) -> symrel.PartSet:
    keywords = (
        request.keywords if request.has_probabilities else {**request.shape, "failing": flags["failing"]}
    )
    cuts = symrel.minimal_cuts(request.graph, request.terminals, **keywords, **limits)
    first = list(itertools.islice(cuts, min(flags["cut"], sys.maxsize)))
    if len(first) < flags["cut"]:
        raise InputError(
            f"--cut is {flags['cut']}, but the network has {figures.counted(len(first), 'minimal cut')}."
        )
    return first[-1]


def _unit(request: Request, flags: Flags) -> str | None:
    """What D is counted in: hops, the lengths' unit, or else the name of their column."""
    if request.shape["length"] is None:
        return "hops"
    column = flags["length"] if flags["length"] and parse_number(flags["length"]) is None else None
    return shape.stated_unit(request.graph, flags) or column


def _curves(flags: Flags) -> Axes:
    networks = (flags["network"], *flags["versus"])
    files = [os.path.basename(name) for name in networks]
    names = files if len(set(files)) == len(files) else networks
    requests = {
        name: read_request({**flags, "network": path}, separately=flags["kind"] == "losses")
        for name, path in zip(names, networks, strict=True)
    }
    curves = {name: _curve(request, flags) for name, request in requests.items()}
    if flags["kind"] == "distances":
        units = {_unit(request, flags) for request in requests.values()}
        ax = plot.distances(curves, unit=units.pop() if len(units) == 1 else None)
    elif flags["kind"] == "losses":
        ax = plot.losses(curves, unit=flags["weight"] or "sites")
    else:
        ax = plot.curve(curves, failure=flags["kind"] == "failure")
    if flags["title"]:
        add_title(ax, flags["title"])
    return ax


def _curve(request: Request, flags: Flags) -> Any:
    if flags["kind"] == "distances":
        return request.ask(symrel.distances)[0]
    if flags["kind"] == "losses":
        return losses_of(request)[0]
    if request.has_probabilities:
        note("The curve gives every part the same probability, and leaves the given ones aside.")
    return request.without_chances().ask(symrel.polynomial, "failing")[0]
