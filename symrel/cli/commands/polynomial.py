"""`symrel polynomial`: the polynomial, and what is derived from it."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import click

import symrel
from symrel.analysis.polynomials.forms import FORMS
from symrel.cli import chances, figures, options, verdict
from symrel.cli.limits import in_time, time_left
from symrel.cli.options import EXACT, FAILING, LIMITS, METHOD, NETWORK, SHAPE, STYLES, WORKERS, Flags, own
from symrel.cli.output import show
from symrel.cli.request import read_request
from symrel.errors import InputError
from symrel.notation import Real
from symrel.numerals import parse_number
from symrel.table import Table

_PASSED = ("failing", "perfect_terminals", "method")
_OWN = (
    own(
        "--form",
        "Powers of p (the default), powers of q = 1 - p, a term for each number of working parts, "
        "or the H-vector.",
        type=click.Choice(FORMS),
    ),
    own("--perfect-terminals", "With --failing nodes: the terminals and sources never fail."),
    own("--symbol NAME", "The variable's name."),
    own("-p NUMBER", "Also its value at this probability of working."),
    own("-q NUMBER", "Also its value at this probability of failing."),
    own("--signature", "Also the probability that the k-th failure is the fatal one."),
    own("--roots", "Also its complex roots."),
    own("--digits N", "Its roots, certain to so many digits.", type=click.IntRange(1, 10**6)),
    own("--mttf RATE", "Also the mean time to failure, if each part fails at this rate."),
    own("--versus NETWORK", "Also the points where it crosses another network's polynomial."),
)


@options.subcommand(NETWORK, SHAPE, FAILING, _OWN, METHOD, LIMITS, WORKERS, EXACT, STYLES)
def command(flags: Flags) -> None:
    """The reliability of NETWORK as a polynomial in the probability p that each edge works.

    For a polynomial in several variables, give 'symrel reliability' a --symbol for each.
    """
    symbol = None if flags["symbol"] is None else chances.symbol_name(flags["symbol"])
    point = _point(flags)
    form = flags["form"] or ("failure" if symbol and flags["q"] == symbol else "power")
    polynomial, seconds = read_request(flags).ask(symrel.polynomial, *_PASSED)
    formula = polynomial.text(form, symbol)
    data: dict[str, object] = {
        "polynomial": formula,
        "reliability": formula,
        "unreliability": f"1 - ({formula})",
    }
    text = {"polynomial": formula}
    if point:
        point["ring"] = "exact" if flags["exact"] else "float"
        works, fails = polynomial(**point), polynomial.unreliability(**point)
        data |= verdict.record(works, fails)
        text |= verdict.entries(works, fails)
    coefficients = polynomial.coefficients(form)
    data |= {"failing": flags["failing"], "form": form, "coefficients": coefficients}
    for name, value, words in _derived(polynomial, flags):
        data[name], text[name.replace("_", " ")] = value, words
    rows = [{"k": k, "count": count} for k, count in enumerate(polynomial.counts)]
    for row in rows:
        row["coefficient"] = coefficients[row["k"]] if row["k"] < len(coefficients) else 0
    show(
        data | {"seconds": seconds},
        Table(("k", "count", "coefficient"), rows, shown=()),
        facts=lambda: text,
        latex=lambda: polynomial.latex(form, symbol),
    )


def _point(flags: Flags) -> dict[str, Any]:
    """The probability to evaluate at, if -p or -q gives a number and not the variable."""
    name = chances.at_most_one(flags, "p", "q")
    if name is None or flags[name] == flags["symbol"]:
        return {}
    value = chances.probability(flags[name], f"-{name}")
    if value is None:
        raise InputError(
            f"-{name} is {flags[name]!r}, not a number or the --symbol. A polynomial gives all parts one "
            "probability; 'symrel reliability' takes a column of them."
        )
    return {name: value}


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
        rate = parse_number(flags["mttf"])
        if rate is None or not 1e-300 < rate < 1e300:
            raise InputError(f"--mttf is {flags['mttf']!r}. Give a failure rate above 0.")
        mean = as_asked(polynomial.mttf(rate))
        yield "mean_time_to_failure", mean, figures.with_decimal(mean)
    if flags["roots"] or flags["digits"]:
        with time_left(flags) as timeout:
            roots = polynomial.roots(flags["digits"], timeout=timeout)
        yield "roots", *_written_roots(roots, flags["digits"])
    if flags["versus"] is not None:
        other, _ = read_request({**flags, "network": flags["versus"]}).ask(
            symrel.polynomial, "failing", "method"
        )
        with time_left(flags) as timeout:
            crossings = polynomial.crossings(other, timeout=timeout)
        with in_time(flags):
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
