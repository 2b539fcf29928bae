"""What the commands for distributions share, with `draw` too."""

import click

import symrel
from symrel.cli.options import own
from symrel.cli.request import Request
from symrel.cli.sites import WEIGHT, site_keywords
from symrel.notation import Real
from symrel.numerals import parse_number


def _amount(text: str) -> Real:
    if (value := parse_number(text)) is None:
        raise click.BadParameter(f"{text!r} is not a number.")
    return value


METHOD = (own("--method NAME", "One of auto, sweep, tree.", default="auto"),)
LOSSES = (
    *WEIGHT,
    own("--step NUMBER", "Round each weight to a multiple of this.", type=_amount),
    own("--up-to NUMBER", "Do not tell larger losses apart, which is quicker.", type=_amount),
)


def losses_of(request: Request, *passed: str) -> tuple[symrel.LossDistribution[Real], float]:
    """The distribution that the flags in `LOSSES` ask for, and the seconds that it took."""
    return request.ask(
        symrel.loss_distribution, "step", "up_to", *passed, **site_keywords(request, request.flags)
    )
