"""`symrel cuts`: the scenarios in which the network fails."""

import symrel
from symrel.cli import scenarios
from symrel.cli.options import (
    Flags,
)


@scenarios.subcommand
def command(flags: Flags) -> None:
    """The minimal sets of edges, vertices and risks whose failure fails NETWORK.

    With probabilities the likeliest come first, each with the minutes a year that all of it is down. Without,
    the smallest come first. If there are over 100,000 and --top is not given, only 20 are listed.
    """
    scenarios.show_sets(flags, symrel.minimal_cuts, "cut")
