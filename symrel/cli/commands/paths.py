"""`symrel paths`: the scenarios in which the network works."""

import symrel
from symrel.cli import scenarios
from symrel.cli.options import (
    Flags,
)


@scenarios.subcommand
def command(flags: Flags) -> None:
    """The minimal sets of edges, vertices and risks whose working makes NETWORK work.

    With probabilities the likeliest come first, and without them the smallest. If there are over 100,000 and
    --top is not given, only 20 are listed.
    """
    scenarios.show_sets(flags, symrel.minimal_paths, "path")
