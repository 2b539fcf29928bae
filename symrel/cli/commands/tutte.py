"""`symrel tutte`: the Tutte polynomial."""

import symrel
from symrel.cli import figures
from symrel.cli.distributions import METHOD
from symrel.cli.limits import reading_within_limits, timed
from symrel.cli.options import LIMITS, NETWORK, STYLES, Flags, subcommand
from symrel.cli.output import show
from symrel.cli.reading import read_graph
from symrel.notation import in_full, in_latex
from symrel.table import Table


@subcommand(NETWORK, METHOD, LIMITS, STYLES)
def command(flags: Flags) -> None:
    """The Tutte polynomial T(x, y) of NETWORK. As CSV, it has a row for each term."""
    with reading_within_limits(flags):
        graph = read_graph(flags)
    result, seconds = timed(flags, symrel.tutte, graph, method=flags["method"])
    expression = result.as_expr()
    terms = [{"x": i, "y": j, "coefficient": int(c)} for (i, j), c in result.terms()]
    forests = sum(term["coefficient"] for term in terms)
    show(
        {"polynomial": expression, "seconds": seconds, "terms": terms},
        Table(("x", "y", "coefficient"), terms, shown=()),
        facts=lambda: {"T(x, y)": figures.with_decimal(expression), "T(1, 1)": in_full(forests)},
        latex=lambda: in_latex(expression),
    )
