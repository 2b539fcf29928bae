"""`symrel reliability`: both probabilities from one solve."""

import symrel
from symrel.cli import verdict
from symrel.cli.options import SOLVE, WORKERS, Flags, subcommand
from symrel.cli.output import show
from symrel.cli.request import read_request
from symrel.notation import in_latex


@subcommand(SOLVE, WORKERS)
def command(flags: Flags) -> None:
    """The probability that every two terminals of NETWORK are joined within the diameter."""
    result, seconds = read_request(flags).ask(symrel.solve, "method")
    works, fails = result.reliability, result.unreliability
    show(
        verdict.record(works, fails) | {"method": result.method, "seconds": seconds},
        facts=lambda: verdict.entries(works, fails) | {"method": result.method},
        latex=lambda: in_latex(works),
    )
