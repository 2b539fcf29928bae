"""`symrel partitions`: a row for each way in which the terminals can be joined."""

import symrel
from symrel.cli import figures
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
    own,
    subcommand,
    unlisted,
)
from symrel.cli.output import show
from symrel.cli.request import read_request
from symrel.table import Table

_SPANNING = own(
    "--spanning",
    "Count only the states in which every vertex is joined to a terminal, as split reliability does.",
)


@subcommand(
    NETWORK, SHAPE[:2], unlisted(SHAPE[2:]), CHANCES, SYMBOLS, [_SPANNING], LIMITS, TOP, EXACT, STYLES
)
def command(flags: Flags) -> None:
    """The probability of each partition of the terminals of NETWORK into blocks that are joined."""
    request = read_request(flags, separately=True)
    result, seconds = request.ask(symrel.partitions, "spanning")
    found = [
        {
            "partition": sorted(sorted(request.names[v] for v in block) for block in blocks),
            "probability": chance,
        }
        for blocks, chance in list(result.items())[: flags["top"]]
    ]
    rows = [(" | ".join(map(", ".join, row["partition"])), row["probability"]) for row in found]
    table = Table(["partition", figures.column("probability", digits=figures.DIGITS)], rows)
    show({"seconds": seconds, "partitions": found}, table)
