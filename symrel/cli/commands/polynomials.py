"""`polynomial`, `expansion` and `tutte`: the results that are polynomials, and what is derived from them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import click
from gmpy2 import mpq

import symrel
from symrel.analysis.polynomials.forms import FORMS
from symrel.cli import figures, limits, options
from symrel.cli.options import FAILING, LIMITS, NETWORK, SHAPE, STYLES, WORKERS, Flags, own, subcommand
from symrel.cli.output import show
from symrel.cli.reading import read_graph
from symrel.cli.request import read_request
from symrel.errors import InputError
from symrel.formats.quantities import probability
from symrel.model.keywords import Keywords
from symrel.model.values import checked
from symrel.notation import Real, in_latex
from symrel.numerals import parse_number
from symrel.runtime.budget import Budget
from symrel.runtime.interruption import interruptible
from symrel.table import Column, Table


def _rate(text: str) -> mpq:
    if (rate := parse_number(text)) is None or not 1e-300 < rate < 1e300:
        raise ValueError(f"{text!r}. Give a failure rate above 0.")
    return rate


_ORDER = own("--order K", "The highest power of q.", type=click.IntRange(min=0), required=True)
_PASSED = ("failing", "perfect_terminals", "method")
_OWN = (
    own(
        "--form",
        "Powers of p (the default), powers of q = 1 - p, a term for each number of working parts, "
        "or the H-vector.",
        type=click.Choice(FORMS),
    ),
    own("--perfect-terminals", "With --failing nodes: the terminals and sources never fail."),
    own("--symbol NAME", "The variable's name.", options.symbol_name),
    own("-p NUMBER", "Also its value at this probability of working."),
    own("-q NUMBER", "Also its value at this probability of failing."),
    own("--signature", "Also the probability that the k-th failure is the fatal one."),
    own("--roots", "Also its complex roots."),
    own("--digits N", "Its roots, certain to so many digits.", type=click.IntRange(1, 10**6)),
    own("--mttf RATE", "Also the mean time to failure, if each part fails at this rate.", _rate),
    own("--versus NETWORK", "Also the points where it crosses another network's polynomial."),
)


@subcommand(NETWORK, SHAPE, FAILING, _OWN, options.METHOD, LIMITS, WORKERS, options.EXACT, STYLES)
def polynomial(flags: Flags) -> None:
    """The reliability of NETWORK as a polynomial in the probability p that each edge works.

    For a polynomial in several variables, give 'symrel reliability' a --symbol for each.
    """
    symbol, point = flags["symbol"], _point(flags)
    form = flags["form"] or ("failure" if symbol and flags["q"] == symbol else "power")
    result = read_request(flags).ask(symrel.polynomial, *_PASSED)
    formula, coefficients = result.text(form, symbol), result.coefficients(form)
    facts: dict[str, object] = {"polynomial": formula}
    data = facts | {"reliability": formula, "unreliability": f"1 - ({formula})"}
    if point:
        works, fails = result(**point), result.unreliability(**point)
        data |= figures.values(works, fails)
        facts |= figures.facts(works, fails)
    data |= {"failing": flags["failing"], "form": form, "coefficients": coefficients}
    for name, value, words in _derived(result, flags):
        data[name], facts[name.replace("_", " ")] = value, words
    rows = [(k, n, coefficients[k] if k < len(coefficients) else 0) for k, n in enumerate(result.counts)]
    table = Table(("k", "count", "coefficient"), rows, shown=())
    show(data, table, facts=facts, latex=lambda: result.latex(form, symbol))


def _point(flags: Flags) -> Keywords:
    """The keywords that evaluate the polynomial, if -p or -q gives a number and not the variable."""
    name = options.at_most_one(flags, "p", "q")
    if name is None or flags[name] == flags["symbol"]:
        return {}
    if parse_number(flags[name]) is None:
        raise InputError(
            f"-{name} is {flags[name]!r}, not a number or the --symbol. A polynomial gives all parts one "
            "probability; 'symrel reliability' takes a column of them."
        )
    ring = "exact" if flags["exact"] else "float"
    return {name: checked(flags[name], f"-{name}", probability), "ring": ring}


def _derived(polynomial: symrel.Polynomial, flags: Flags) -> Iterator[tuple[str, object, str]]:
    """Each further result: its name, its value for JSON, and its words for people."""
    yield "counts", polynomial.counts, " ".join(map(figures.whole, polynomial.counts))
    for name in ("smallest_paths", "smallest_cuts"):
        if (sets := getattr(polynomial, name)) is None:
            yield name, None, "none"
        else:
            part = ("edge",) if flags["failing"] == "edges" else ("vertex", "vertices")
            words = f"{figures.whole(sets.number)}, of {figures.counted(sets.size, *part)}"
            yield name, {"size": sets.size, "number": sets.number}, words
    as_asked: Callable[[Real], Real] = (lambda value: value) if flags["exact"] else float
    if flags["signature"]:
        signature = [as_asked(share) for share in polynomial.signature()]
        yield "signature", signature, " ".join(map(figures.whole, signature))
    if flags["mttf"] is not None:
        mean = as_asked(polynomial.mttf(flags["mttf"]))
        yield "mean_time_to_failure", mean, figures.with_decimal(mean)
    if flags["roots"] or flags["digits"]:
        with limits.time_left(flags) as timeout:
            roots = polynomial.roots(flags["digits"], timeout=timeout)
        yield "roots", *_written_roots(roots, flags["digits"])
    if flags["versus"] is not None:
        other = read_request(flags | {"network": flags["versus"]}).ask(symrel.polynomial, *_PASSED)
        with limits.time_left(flags) as timeout:
            crossings = polynomial.crossings(other, timeout=timeout)
        with limits.time_left(flags) as timeout, interruptible(Budget(timeout)):  # sympy takes no timeout
            points = [figures.point_record(point) for point in crossings]
        yield "crossings", points, figures.points_text(points) or "none"


def _written_roots(roots: Sequence[complex], digits: int | None) -> tuple[object, str]:
    """The roots for JSON and for people. With `digits`, JSON gets text, which no reader rounds."""
    import mpmath

    def part(x: float) -> str:
        return f"{x:.10g}" if digits is None else str(mpmath.nstr(x, digits)).removesuffix(".0")

    texts = [[part(z.real), part(z.imag)] for z in roots]
    words = (real if imag == "0" else f"{real}{'' if imag[0] == '-' else '+'}{imag}i" for real, imag in texts)
    return texts if digits else [[z.real, z.imag] for z in roots], ", ".join(words) or "none"


@subcommand(NETWORK, SHAPE, [_ORDER], FAILING, LIMITS, WORKERS, STYLES)
def expansion(flags: Flags) -> None:
    """The unreliability of NETWORK up to a power of the probability q that each edge fails.

    The terms are exact, however wide the network is. Beside each stands the number of failing states with
    that many failed parts.
    """
    series = read_request(flags).ask(symrel.expansion, "order", "failing")
    data = {name: getattr(series, name) for name in ("order", "failing", "coefficients", "cut_counts")}
    facts = {"unreliability": str(series)}
    table = Table(("power", "coefficient", Column("cut_count", "failing states")), series)
    show(data | facts, table, facts=facts, latex=series.latex)


@subcommand(NETWORK, options.SWEEP_OR_TREE, LIMITS, STYLES)
def tutte(flags: Flags) -> None:
    """The Tutte polynomial T(x, y) of NETWORK. As CSV, it has a row for each term."""
    with limits.reading_within_limits(flags):
        graph = read_graph(flags)
    result = limits.ask(flags, symrel.tutte, graph, method=flags["method"])
    formula = result.as_expr()
    table = Table(("x", "y", "coefficient"), ((*powers, int(c)) for powers, c in result.terms()), shown=())
    facts = {"T(x, y)": formula, "T(1, 1)": sum(term["coefficient"] for term in table.rows)}
    show({"polynomial": formula, "terms": table.rows}, table, facts=facts, latex=lambda: in_latex(formula))
