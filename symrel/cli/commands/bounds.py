"""`symrel bounds`: intervals that are certain, also as they are printed."""

import symrel
from symrel.cli import figures
from symrel.cli.messages import warn
from symrel.cli.options import CSV, EXACT, JSON, LIMITS, QUESTION, WORKERS, Flags, number, own, subcommand
from symrel.cli.output import show
from symrel.cli.request import read_request
from symrel.table import Table

_OWN = (
    own(
        "--rtol NUMBER",
        "Stop at this relative gap in the unreliability. Default: 1e-6.",
        type=number,
        default="1e-6",
    ),
    own(
        "--method NAME",
        "sweep, which also searches for cuts; or Cancela and Petingi's bounds: recursive, or "
        "recursive-union as they published them.",
        default="sweep",
    ),
)


@subcommand(QUESTION, _OWN, LIMITS, WORKERS, EXACT, JSON, CSV)
def command(flags: Flags) -> None:
    """Certain bounds on the reliability of NETWORK. At --timeout it prints the best so far."""
    result, seconds = read_request(flags).ask(symrel.bounds, "rtol", "method")
    if not result.converged:
        warn(f"The bounds are certain, but their gap is still above --rtol {flags['rtol']:g}.")
    low, high = result.unreliability
    text = {
        "reliability": figures.interval(result.reliability, digits=16),
        "unreliability": figures.interval(result.unreliability),
        "relative gap": figures.rounded(result.gap, 2),
        "nines": figures.span(figures.nines_text(high), figures.nines_text(low)),
        "downtime a year": figures.span(figures.downtime(low), figures.downtime(high)),
        "method": flags["method"],
    }
    intervals = {"reliability": result.reliability, "unreliability": result.unreliability}
    rest = {"gap": result.gap, "converged": result.converged, "method": flags["method"], "seconds": seconds}
    ends = {
        f"{name}_{end}": pair[i] for name, pair in intervals.items() for i, end in enumerate(("low", "high"))
    }
    show(intervals | rest, Table(ends | rest, [ends | rest], shown=()), facts=lambda: text)
