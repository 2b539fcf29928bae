"""`symrel irrelevant`: the edges that lie on no short enough path between terminals."""

import click

import symrel
from symrel.cli import figures
from symrel.cli.messages import note
from symrel.cli.options import LIMITS, NETWORK, SHAPE, STYLES, Flags, own, subcommand
from symrel.cli.output import show
from symrel.cli.request import read_request
from symrel.printable import printable
from symrel.table import Table

_RULE = own(
    "--rule",
    "Default: exact. distance and deletion are Petingi's Propositions 7 and 8, which find fewer.",
    type=click.Choice(["exact", "distance", "deletion"]),
    default="exact",
)


@subcommand(NETWORK, SHAPE, [_RULE], LIMITS, STYLES)
def command(flags: Flags) -> None:
    """The edges of NETWORK whose state never decides whether it works, one on each line.

    Every edge listed is irrelevant. The list of --rule exact is complete in an undirected network with two
    terminals or without -D. With more terminals under -D, or in a directed network, it may miss some.
    """
    request = read_request(flags)
    found, _ = request.ask(symrel.irrelevant_edges, "rule")
    edges = [edge for edge in request.graph.edges if edge in found]
    rows = [request.edge_record(edge) for edge in edges]
    total = request.graph.number_of_edges()
    note(f"Irrelevant by the {flags['rule']} rule: {len(edges):,} of {figures.counted(total, 'edge')}.")
    show(
        {"rule": flags["rule"], "edges": total, "count": len(rows), "irrelevant": rows},
        Table(("from", "to", "parallel"), rows),
        text=lambda: (printable(request.edge_name(edge)) for edge in edges),
    )
