"""`symrel design`: what to build."""

import decimal
import os
from pathlib import Path

import symrel
from symrel.cli import designs, figures, verdict
from symrel.cli.messages import note
from symrel.cli.options import EXACT, LIMITS, QUESTION, STYLES, Flags, number, own, subcommand
from symrel.cli.output import show
from symrel.cli.request import Request
from symrel.cli.sites import WEIGHT
from symrel.errors import InputError
from symrel.formats.names import attribute_names
from symrel.table import Column, Record, Table

_OWN = (
    own("--front", "List the best design for every budget up to --budget."),
    own("--rtol NUMBER", "Accept a design within this share of the best.", type=number),
    own("-o --output FILE", "Write the links of the new network to this CSV file."),
)


@subcommand(QUESTION, designs.DESIGN, WEIGHT, _OWN, LIMITS, EXACT, STYLES)
def command(flags: Flags) -> None:
    """What to add to NETWORK: the most reliable design within --budget, or the cheapest that meets --target.

    The design is proved best. At --timeout or Ctrl-C it prints the best so far, with a certain bound.
    """
    if (output := flags["output"]) is not None:
        inputs = (flags[name] for name in ("network", "candidates", "node_table", "risks"))
        if any(name and os.path.realpath(name) == os.path.realpath(output) for name in inputs):
            raise InputError(f"--output would overwrite the input {output}. Give another name.")
        if flags["front"]:
            raise InputError("--output writes one design, and --front lists many. Give one of them.")
        if not Path(output).parent.is_dir():
            raise InputError(f"{output} cannot be written: there is no such folder.")
    designs.search(flags, flags["front"], _report)


def _report(request: Request, found: designs.Found, seconds: float) -> None:
    if isinstance(found, symrel.DesignFront):
        rows = [_summary(request, one) | {"build": _built(request, one)} for one in found]
        names = ("; ".join(part["name"] for part in _built(request, one)) for one in found)
        flat = [row | {"build": text} for row, text in zip(rows, names, strict=True)]
        shown = figures.column("cost", digits=12), *verdict.SHOWN[1:], "build"
        show(
            {"seconds": seconds, "designs": rows},
            Table(("cost", *verdict.COLUMNS, "bound", "build"), flat, shown=shown),
        )
        return
    parts, before = _built(request, found), found.unreliability_before
    data = _summary(request, found) | {"before": verdict.record(1 - before, before), "seconds": seconds}
    columns = Column("name", "build"), figures.column("cost", digits=12)
    table = Table(("kind", "name", "from", "to", "parallel", "cost"), parts, shown=columns if parts else ())
    show(data | {"build": parts}, table, facts=lambda: _facts(request, found))
    if (output := request.flags["output"]) is not None:
        Path(output).write_text(_links(request, found).csv(), encoding="utf-8")
        note(f"Wrote {output}.")


def _summary(request: Request, found: symrel.Design) -> dict[str, object]:
    values = verdict.record(found.reliability, found.unreliability)
    return {
        "cost": _plain(request, found.cost),
        **values,
        "bound": found.bound,
        "proved": _is_proved(request, found),
    }


def _plain(request: Request, cost: float) -> float:
    """A cost that was typed as a decimal is shown as one."""
    return cost if request.flags["exact"] or isinstance(cost, int) else float(cost)


def _is_proved(request: Request, found: symrel.Design) -> bool:
    return found.bound == (found.unreliability if request.flags["target"] is None else found.cost)


def _built(request: Request, found: symrel.Design) -> list[Record]:
    parts = [
        {"kind": "edge", "name": request.edge_name(edge), **request.edge_record(edge)} for edge in found.edges
    ]
    parts += [{"kind": "source", "name": f"source at {request.names[vertex]}"} for vertex in found.sources]
    return [part | {"cost": _plain(request, cost)} for part, cost in zip(parts, found.costs, strict=True)]


def _facts(request: Request, found: symrel.Design) -> dict[str, str]:
    failure = "expected loss" if designs.is_about_loss(request.flags) else "unreliability"
    ends = found.unreliability_before, found.unreliability
    objective = failure if request.flags["target"] is None else "cost"
    least = figures.rounded(found.bound, 6, decimal.ROUND_FLOOR)
    bound = f"none has a lower {objective} than {least}"
    return {
        "cost": figures.whole(_plain(request, found.cost))
        + ("" if found.costs else ", since nothing is built"),
        failure: "{} before, {} after".format(*(figures.rounded(end, 6) for end in ends)),
        "nines": "{} before, {} after".format(*map(figures.nines_text, ends)),
        "downtime a year": "{} before, {} after".format(*map(figures.downtime, ends)),
        "proof": "no design is better"
        if _is_proved(request, found)
        else f"a design may be better, but {bound}",
    }


def _links(request: Request, found: symrel.Design) -> Table:
    """The links of the new network, with the columns that they came with."""
    columns = [str(name) for name in attribute_names(found.graph) if name not in ("from", "to")]
    rows = [
        {**data, "from": request.names[u], "to": request.names[v]}
        for u, v, data in found.graph.edges(data=True)
    ]
    return Table(["from", "to", *columns], rows)
