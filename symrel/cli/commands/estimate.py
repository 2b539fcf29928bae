"""`symrel estimate`: a sampled value, with its confidence interval and the seed that repeats it."""

import click

import symrel
from symrel.cli import figures, verdict
from symrel.cli.limits import timed
from symrel.cli.messages import warn
from symrel.cli.options import CSV, JSON, LIMITS, QUESTION, WORKERS, Flags, number, own, subcommand
from symrel.cli.output import show
from symrel.cli.request import read_request
from symrel.table import Table

_OWN = (
    own(
        "--rtol NUMBER",
        "Stop at this relative error in the unreliability. Default: 1%.",
        default="1%",
        type=number,
    ),
    own("--confidence NUMBER", "The interval's confidence. Default: 95%.", default="95%", type=number),
    own("--seed N", "The same seed gives the same result.", type=click.IntRange(min=0)),
)


@subcommand(QUESTION, _OWN, LIMITS, WORKERS, JSON, CSV)
def command(flags: Flags) -> None:
    """An unbiased estimate of the reliability of NETWORK. At --timeout it prints the best so far."""
    request = read_request(flags)
    keywords = request.keywords | {name: flags[name] for name in ("rtol", "confidence", "seed")}
    del keywords["ring"]
    result, seconds = timed(flags, symrel.estimate, request.graph, request.terminals, **keywords)
    if not result.converged:
        warn(f"The interval is still wider than --rtol {flags['rtol']:g} asks.")
    works, fails, (low, high) = result.reliability, result.unreliability, result.interval
    interval = figures.interval(result.interval, digits=6)
    text = verdict.entries(works, fails) | {
        f"{100 * result.confidence:g}% interval": f"{interval} (unreliability)",
        "samples": f"{result.samples:,}",
        "seed": str(result.seed),
    }
    rest = {name: getattr(result, name) for name in ("confidence", "samples", "seed", "converged")}
    data = verdict.record(works, fails) | rest | {"seconds": seconds}
    row = data | {"unreliability_low": low, "unreliability_high": high}
    show(data | {"interval": result.interval}, Table(row, [row], shown=()), facts=lambda: text)
