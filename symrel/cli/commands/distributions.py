"""`loss-distribution`, `components` and `partitions`: a row for each outcome, with its probability."""

import symrel
from symrel.cli import figures, options
from symrel.cli.options import CHANCES, NETWORK, SHAPE, SWEEP_OR_TREE, Flags, own, subcommand, unlisted
from symrel.cli.output import show
from symrel.cli.request import read_request
from symrel.formats.quantities import amount
from symrel.notation import DIGITS, short
from symrel.table import Column, Table

LOSSES = (
    *options.WEIGHT,
    own("--step NUMBER", "Round each weight to a multiple of this.", amount),
    own("--up-to NUMBER", "Do not tell larger losses apart, which is quicker.", amount),
)
_SPANNING = own("--spanning", "Every vertex must be joined to some terminal, as in split reliability.")
_SHARED = (*CHANCES, *options.SYMBOLS, *options.LIMITS, *options.TOP, *options.EXACT, *options.STYLES)
_PROBABILITY = figures.column("probability", digits=DIGITS)


@subcommand(NETWORK, SHAPE, LOSSES, SWEEP_OR_TREE, _SHARED)
def loss_distribution(flags: Flags) -> None:
    """How many sites of NETWORK, or how much of their weight, is cut off from the sources, and how likely.

    The sites are the terminals, or else all vertices that are no source. Each row has the probability of
    exactly that loss, and of that loss or more.
    """
    request = read_request(flags, separately=True)
    result = request.ask(symrel.loss_distribution, "step", "up_to", "method", **request.site_keywords())
    rows = [(x, chance, result.at_least(x)) for x, chance in list(result.probability.items())[: flags["top"]]]
    shown = [Column("loss", digits=12), figures.column("probability"), figures.column("at_least", "at least")]
    if not request.is_symbolic:
        shown.append(Column("a year", show=lambda row: figures.downtime(row["at_least"])))
    table = Table(("loss", "probability", "at_least"), rows, shown=shown)
    facts = {"total weight": short(result.total, 12), "mean loss": result.mean}
    if result.mean is None:
        facts[f"above {short(result.up_to, 12)}"] = result.beyond
    totals = {name: getattr(result, name) for name in ("total", "mean", "up_to", "beyond")}
    show(totals | {"losses": table.rows}, table, facts=facts)


@subcommand(NETWORK, unlisted(SHAPE), SWEEP_OR_TREE, _SHARED)
def components(flags: Flags) -> None:
    """The probability of each number of components among the vertices of NETWORK that work."""
    result = read_request(flags, separately=True).ask(symrel.components, "method")
    table = Table(("components", _PROBABILITY), list(result.items())[: flags["top"]])
    show({"components": table.rows}, table)


@subcommand(NETWORK, SHAPE[:2], unlisted(SHAPE[2:]), [_SPANNING], _SHARED)
def partitions(flags: Flags) -> None:
    """The probability of each partition of the terminals of NETWORK into blocks that are joined."""
    request = read_request(flags, separately=True)
    found = [
        (sorted(sorted(request.names[v] for v in block) for block in blocks), chance)
        for blocks, chance in list(request.ask(symrel.partitions, "spanning").items())[: flags["top"]]
    ]
    rows = [(" | ".join(map(", ".join, blocks)), chance) for blocks, chance in found]
    columns = "partition", _PROBABILITY
    show({"partitions": Table(columns, found).rows}, Table(columns, rows))
