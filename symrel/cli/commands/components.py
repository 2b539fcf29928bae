"""`symrel components`: a row for each number of components."""

import symrel
from symrel.cli import figures
from symrel.cli.distributions import METHOD
from symrel.cli.options import (
    CHANCES,
    EXACT,
    LIMITS,
    NETWORK,
    SHAPE,
    STYLES,
    SYMBOLS,
    TOP,
    Flags,
    subcommand,
    unlisted,
)
from symrel.cli.output import show
from symrel.cli.request import read_request
from symrel.table import Table


@subcommand(NETWORK, unlisted(SHAPE), CHANCES, SYMBOLS, METHOD, LIMITS, TOP, EXACT, STYLES)
def command(flags: Flags) -> None:
    """The probability of each number of components among the vertices of NETWORK that work."""
    result, seconds = read_request(flags, separately=True).ask(symrel.components, "method")
    rows = [{"components": k, "probability": chance} for k, chance in result.items()][: flags["top"]]
    table = Table(["components", figures.column("probability", digits=figures.DIGITS)], rows)
    show({"seconds": seconds, "components": rows}, table)
