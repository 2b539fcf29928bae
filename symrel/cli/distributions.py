"""What the commands for distributions share, with `draw` too."""

import copy
from collections.abc import Iterable

import click

import symrel
from symrel.cli.options import Flag, own
from symrel.cli.request import Request
from symrel.cli.sites import WEIGHT, site_keywords
from symrel.notation import Real
from symrel.numerals import parse_number


def _amount(text: str) -> Real:
    if (value := parse_number(text)) is None:
        raise click.BadParameter(f"{text!r} is not a number.")
    return value


METHOD = (own("--method", default="auto", metavar="NAME", help="One of auto, sweep, tree."),)
LOSSES = (
    *WEIGHT,
    own("--step", type=_amount, metavar="NUMBER", help="Round each weight to a multiple of this."),
    own("--up-to", type=_amount, metavar="NUMBER", help="Do not tell larger losses apart, which is quicker."),
)


def unlisted(flags: Iterable[Flag]) -> list[Flag]:
    """Flags that a command reads only to say why they do not apply. `--help` leaves them out."""
    copies = list(map(copy.copy, flags))
    for flag in copies:
        flag.hidden = True
    return copies


def losses_of(request: Request, *passed: str) -> tuple[symrel.LossDistribution[Real], float]:
    """The distribution that the flags in `LOSSES` ask for, and the seconds that it took."""
    return request.ask(
        symrel.loss_distribution, "step", "up_to", *passed, **site_keywords(request, request.flags)
    )
