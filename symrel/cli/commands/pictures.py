"""`draw`: one picture, in a file."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import click

import symrel
from symrel import plot
from symrel.cli import figures, options
from symrel.cli.commands.designs import DESIGN, search
from symrel.cli.commands.distributions import LOSSES
from symrel.cli.commands.structure import first_sets
from symrel.cli.messages import note, spelt, warn
from symrel.cli.options import FAILING, LIMITS, MEASURE, QUESTION, Flags, number, own, subcommand
from symrel.cli.output import prepare_picture, save_picture
from symrel.cli.request import Request, read_request, stated_unit
from symrel.errors import InputError
from symrel.notation import rounded
from symrel.numerals import parse_number
from symrel.plot.canvas import add_title

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAPS = ("network", "supply")
_CURVES = ("curve", "failure", "distances", "losses")
_DESIGNS = ("design", "front")
_KINDS_FOR = {"cut": _MAPS, "versus": _CURVES, "step": ("losses",), "up_to": ("losses",)}
_KINDS_FOR |= {"rtol": ("supply", *_DESIGNS), "weight": ("supply", "losses", *_DESIGNS)}
_KINDS_FOR |= {str(flag.name): _DESIGNS for flag in DESIGN}
_OWN = (
    own("-o --output FILE", "The picture: a .png, .svg or .pdf file.", required=True),
    own(
        "--kind",
        "The network (the default), the availability of each terminal from --source, reliability "
        "against p, unreliability against q, reliability against D, the chance of each loss or more, "
        "the best design, or the best for each budget.",
        type=click.Choice([*_MAPS, *_CURVES, *_DESIGNS]),
        default="network",
    ),
    own("--cut N", "Mark the N-th minimal cut that 'symrel cuts' lists.", type=click.IntRange(min=1)),
    own("--rtol NUMBER", "The relative error allowed at a hard site, or in a design.", type=number),
    own("--labels/--no-labels", "Name all vertices, or none. Default: if there is room.", default=None),
    own("--no-coordinates", "Lay the network out anew, and not on its coordinates."),
    own("--versus NETWORK", "Add another network's curve.", multiple=True),
    own("--title TEXT", "A title above the picture. Default for a network: its name."),
)


@subcommand(QUESTION, _OWN, MEASURE, LOSSES, DESIGN, FAILING, LIMITS)
def draw(flags: Flags) -> None:
    """Draw NETWORK with its terminals and irrelevant edges, or draw its reliability.

    With a probability, the edges and the vertices that can fail are coloured by importance.
    """
    prepare_picture(flags["output"])
    for flag, kinds in _KINDS_FOR.items():
        if options.is_given(flags[flag]) and flags["kind"] not in kinds:
            raise InputError(
                f"{spelt(flag)} does not apply to this picture. Give it with --kind {' or '.join(kinds)}."
            )
    if flags["kind"] in _DESIGNS:
        search(flags, flags["kind"] == "front", _draw_design)
    elif flags["kind"] in _CURVES:
        _save(_curves(flags), flags)
    else:
        save_picture(_map(flags), flags["output"])


def _draw_design(request: Request, found: symrel.Design | symrel.DesignFront) -> None:
    if isinstance(found, symrel.DesignFront):
        ax = plot.front(found)
    else:
        ax = plot.design(found, request.terminals, **_layout(request))
    _save(ax, request.flags)


def _save(ax: Axes, flags: Flags) -> None:
    if flags["title"]:
        add_title(ax, flags["title"])
    save_picture(ax, flags["output"])


def _layout(request: Request) -> dict[str, Any]:
    """The keywords that every picture of a network takes."""
    positions: object = {} if request.flags["no_coordinates"] else None
    return {"source": request.shape["source"], "positions": positions, "labels": request.flags["labels"]}


def _map(flags: Flags) -> Axes:
    request = read_request(flags, separately=flags["kind"] == "supply")
    shown, results = _layout(request), []
    if (diameter := request.shape["diameter"]) is not None:
        results.append(f"D = {rounded(diameter, 6)} {_unit(request) or ''}".rstrip())
    if flags["kind"] == "supply":
        asked = request.site_keywords()
        if not (sites := request.ask(symrel.supply, "rtol", **asked)):
            raise InputError("There is no site: every vertex is a source.")
        shown |= {"source": asked["source"], "supply": sites}
        site, works, fails, _ = sites.ranked()[0]
        results.append(f"worst site {request.names[site]}: {_verdict(works, fails)}")
    else:
        shown["irrelevant"] = request.without_chances().ask(symrel.irrelevant_edges)
        if request.has_probabilities and not flags["cut"]:
            shown["importance"] = found = request.ask(symrel.importance)
            results.append(_verdict(found.reliability, found.unreliability))
            _warn_of_risks(found)
    if flags["cut"]:
        cut = _nth_cut(request, flags["cut"])
        shown |= {"cut": cut, "risks": request.chance.get("risks")}
        chance = f", with probability {rounded(cut.probability, 3)}" if request.has_probabilities else ""
        results.append(f"minimal cut {flags['cut']:,}{chance}")
    ax = plot.network(request.graph, request.terminals, measure=flags["by"], **shown)
    name = flags["title"] or ("" if flags["network"] == "-" else os.path.basename(flags["network"]))
    add_title(ax, *filter(None, (name, "; ".join(results))))
    return ax


def _verdict(works: float, fails: float) -> str:
    """The reliability to three digits after its nines, and the downtime."""
    nines = symrel.nines(fails)
    reliability = rounded(works, 3 + int(nines)) if nines < 9 else figures.near_one(works, fails)
    return f"reliability {reliability}, down {figures.downtime(fails)} a year"


def _warn_of_risks(found: symrel.Importance) -> None:
    if found.risks:
        name, worst = max(found.risks.items(), key=lambda item: item[1].criticality)
        share = f" The risk {name} alone causes {figures.percent(worst.criticality)} of the downtime."
        warn(
            f"The colours leave out the shared risks.{share if found.unreliability else ''} "
            "'symrel importance' ranks them with the edges, and --cut marks what one takes down."
        )


def _nth_cut(request: Request, n: int) -> symrel.PartSet:
    if request.has_probabilities:
        cuts = first_sets(request, symrel.minimal_cuts, n)
    else:
        cuts = first_sets(request.without_chances(), symrel.minimal_cuts, n, "failing")
    if len(cuts) < n:
        raise InputError(f"--cut is {n}, but the network has {figures.counted(len(cuts), 'minimal cut')}.")
    return cuts[-1]


def _unit(request: Request) -> str | None:
    """What D is counted in: hops, the lengths' unit, or else the name of their column."""
    if request.shape["length"] is None:
        return "hops"
    text = request.flags["length"]
    return stated_unit(request.graph, request.flags) or (
        text if text and parse_number(text) is None else None
    )


def _curves(flags: Flags) -> Axes:
    kind, networks = flags["kind"], (flags["network"], *flags["versus"])
    files = [os.path.basename(name) for name in networks]
    names = files if len(set(files)) == len(files) else networks
    requests = [read_request(flags | {"network": path}, separately=kind == "losses") for path in networks]
    curves = dict(zip(names, map(_curve, requests), strict=True))
    if kind == "distances":
        units = set(map(_unit, requests))
        return plot.distances(curves, unit=units.pop() if len(units) == 1 else None)
    if kind == "losses":
        return plot.losses(curves, unit=flags["weight"] or "sites")
    return plot.curve(curves, failure=kind == "failure")


def _curve(request: Request) -> Any:
    if request.flags["kind"] == "distances":
        return request.ask(symrel.distances)
    if request.flags["kind"] == "losses":
        return request.ask(symrel.loss_distribution, "step", "up_to", **request.site_keywords())
    if request.has_probabilities:
        note("The curve gives every part the same probability, and leaves the given ones aside.")
    return request.without_chances().ask(symrel.polynomial, "failing")
