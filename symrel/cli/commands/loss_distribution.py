"""`symrel loss-distribution`: a row for each size of a loss."""

from symrel.cli import figures
from symrel.cli.distributions import LOSSES, METHOD, losses_of
from symrel.cli.options import EXACT, LIMITS, QUESTION, STYLES, SYMBOLS, TOP, Flags, subcommand
from symrel.cli.output import show
from symrel.cli.request import read_request
from symrel.notation import short
from symrel.table import Column, Table


@subcommand(QUESTION, SYMBOLS, LOSSES, METHOD, LIMITS, TOP, EXACT, STYLES)
def command(flags: Flags) -> None:
    """How many sites of NETWORK, or how much of their weight, is cut off from the sources, and how likely.

    The sites are the terminals, or else all vertices that are no source. Each row has the probability of
    exactly that loss, and of that loss or more.
    """
    request = read_request(flags, separately=True)
    result, seconds = losses_of(request, "method")
    rows = [
        {"loss": loss, "probability": chance, "at_least": result.at_least(loss)}
        for loss, chance in list(result.probability.items())[: flags["top"]]
    ]
    shown = [Column("loss", digits=12), figures.column("probability"), figures.column("at_least", "at least")]
    if not request.is_symbolic:
        shown.append(Column("at_least", "a year", show=lambda row: figures.downtime(row["at_least"])))

    def facts() -> dict[str, str]:
        entries = {"total weight": short(result.total, 12)}
        if result.mean is not None:
            return entries | {"mean loss": figures.with_decimal(result.mean)}
        return entries | {f"above {short(result.up_to, 12)}": figures.with_decimal(result.beyond)}

    totals = {name: getattr(result, name) for name in ("total", "mean", "up_to", "beyond")}
    table = Table(("loss", "probability", "at_least"), rows, shown=shown)
    show(totals | {"seconds": seconds, "losses": rows}, table, facts=facts)
