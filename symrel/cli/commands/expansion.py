"""`symrel expansion`: the first terms of the unreliability in q."""

import click

import symrel
from symrel.cli.options import FAILING, LIMITS, NETWORK, SHAPE, STYLES, WORKERS, Flags, own, subcommand
from symrel.cli.output import show
from symrel.cli.request import read_request
from symrel.table import Column, Table

_ORDER = own("--order K", "The highest power of q.", type=click.IntRange(min=0), required=True)


@subcommand(NETWORK, SHAPE, [_ORDER], FAILING, LIMITS, WORKERS, STYLES)
def command(flags: Flags) -> None:
    """The unreliability of NETWORK up to a power of the probability q that each edge fails.

    The terms are exact, however wide the network is. Beside each stands the number of failing states with
    that many failed parts.
    """
    series, seconds = read_request(flags).ask(symrel.expansion, "order", "failing")
    data = {name: getattr(series, name) for name in ("order", "failing", "coefficients", "cut_counts")}
    show(
        data | {"unreliability": str(series), "seconds": seconds},
        Table(("power", "coefficient", Column("cut_count", "failing states")), series),
        facts=lambda: {"unreliability": str(series)},
        latex=series.latex,
    )
