"""`symrel info`: what was read, and the plan. It solves nothing."""

import symrel
from symrel.cli import figures
from symrel.cli.options import EXACT, JSON, LIMITS, METHOD, QUESTION, SYMBOLS, Flags, subcommand
from symrel.cli.output import fact_lines, show
from symrel.cli.request import read_request
from symrel.table import Record

_STAND_IN = 0.99  # for p: a plan depends on which parts can fail, not on how often


@subcommand(QUESTION, SYMBOLS, METHOD, LIMITS, EXACT, JSON)
def command(flags: Flags) -> None:
    """The size, weak spots and attributes of NETWORK, and how its reliability would be computed.

    Without a probability, the plan is for one probability on all edges.
    """
    request = read_request(flags)
    found, names = symrel.describe(request.graph), request.names
    asked = request if request.has_probabilities else request.with_chances(p=_STAND_IN)
    plan, _ = asked.ask(symrel.plan, "method")
    data: Record = vars(found) | {
        "format": found.format or "built-in",
        "bridges": [[names[u], names[v]] for u, v in found.bridges],
        "cut_nodes": [names[v] for v in found.cut_nodes],
        "terminals": [names[v] for v in request.terminals or request.graph],
        "plan": {name: getattr(plan, name) for name in ("method", "reason", "removed", "seconds")},
    }
    facts = {
        "format": data["format"],
        "vertices": f"{found.nodes:,}",
        "edges": f"{found.edges:,}, {'directed' if found.directed else 'undirected'}",
        "components": f"{found.components:,}",
        "parallel edges": f"{found.parallel_edges:,}",
        "loops": f"{found.loops:,}",
        "bridges": _listed([" -- ".join(ends) for ends in data["bridges"]]),
        "cut vertices": _listed(data["cut_nodes"]),
        "edge attributes": ", ".join(found.edge_attributes) or "none",
        "vertex attributes": ", ".join(found.node_attributes) or "none",
        "coordinates": f"on {figures.counted(found.nodes_with_coordinates, 'vertex', 'vertices')}",
        "terminals": "all" if request.terminals is None else _listed(data["terminals"]),
    }
    show(data, text=lambda: [*fact_lines(facts), "", str(plan)])


def _listed(names: list[str]) -> str:
    return f"{len(names):,}: {figures.some(names)}" if names else "0"
