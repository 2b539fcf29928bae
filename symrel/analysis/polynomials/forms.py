"""A reliability polynomial in its four forms, as coefficients and as text."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from operator import add, sub
from typing import TYPE_CHECKING

from gmpy2 import comb, mpz, pack, unpack

from symrel.errors import InputError, suggestion
from symrel.formulas import as_sum, bracketed
from symrel.rings.ring import no_check

if TYPE_CHECKING:
    from sympy import Expr, Poly

FORMS = ("power", "failure", "binomial", "h")

_GREEK = frozenset(
    {"alpha", "beta", "gamma", "epsilon", "theta", "lambda", "mu", "pi", "rho", "sigma", "tau"}
)
_LATEX_TEXT = {"\\": r"\backslash ", "^": r"\hat{}", "~": r"\sim "} | {c: "\\" + c for c in "#$%&_{} "}


def coefficients(counts: Sequence[int], form: str) -> tuple[int, ...]:
    """The coefficients of p^k, of q^k, or of p^k q^(m-k), for k = 0..m; or the H-vector."""
    if form not in FORMS:
        raise InputError(f"form is {form!r}, not one of {', '.join(FORMS)}.{suggestion(form, FORMS)}")
    if form == "binomial":
        return tuple(counts)
    if form == "h":
        return rebased(counts[lowest_power(counts) :][::-1], -1)
    return rebased(counts if form == "power" else counts[::-1], -1)


def lowest_power(counts: Sequence[int]) -> int:
    """The size of the smallest path set, or m + 1 if there is none."""
    return next((k for k, count in enumerate(counts) if count), len(counts))


def rebased(factors: Sequence[int], sign: int, check: Callable[[], None] = no_check) -> tuple[int, ...]:
    """The coefficients of the sum of factors[k] x^k (1 + sign x)^(m-k). The two signs undo each other."""
    total: list[int] = []
    for factor in factors:
        check()
        total = list(map(add if sign > 0 else sub, [*total, factor], [0, *total]))
    return tuple(total)


def elevated(counts: Sequence[int], size: int, check: Callable[[], None] = no_check) -> list[int]:
    """The counts of the same polynomial with irrelevant parts added, up to `size` parts."""
    longer = list(counts)
    while len(longer) <= size:
        check()
        longer = list(map(add, [*longer, 0], [0, *longer]))
    return longer


def binomials(size: int) -> list[int]:
    """The counts of a network that always works."""
    return [int(comb(size, k)) for k in range(size + 1)]


def composed(outer: Sequence[int], inner: Sequence[int], check: Callable[[], None]) -> list[int]:
    """The counts of outer(inner(p)): the sum of outer[k] W^k F^(m-k), where W and F count the inner states.

    No count exceeds the number of all states, so each polynomial is one integer with a slot for each count.
    """
    size = (len(outer) - 1) * (len(inner) - 1)
    if not size:
        return [outer[-1] if inner[0] else outer[0]]
    bits = size + 1
    works = pack(list(inner), bits)
    fails = pack(binomials(len(inner) - 1), bits) - works
    total, failing = mpz(outer[-1]), mpz(1)
    for count in reversed(outer[:-1]):
        check()
        failing *= fails
        total = total * works + count * failing
    counts = list(map(int, unpack(total, bits)))
    return counts + [0] * (size + 1 - len(counts))


def powers_of(expression: object) -> list[int]:
    """The coefficients of a polynomial in one symbol, lowest power first. They must be whole numbers."""
    import sympy

    try:
        given = sympy.sympify(expression, strict=True).as_expr()
        symbols = sorted(given.free_symbols, key=str) or [sympy.Dummy()]
        if len(symbols) > 1:
            raise InputError(
                f"expr has the symbols {', '.join(map(str, symbols))}. Substitute for all but one."
            )
        found = sympy.Poly(given if given.is_polynomial() else sympy.cancel(given), *symbols).all_coeffs()
    except (sympy.SympifyError, sympy.PolynomialError, AttributeError):
        raise InputError("expr is not a polynomial. Give a sympy expression, such as 2*p - p**2.") from None
    for coefficient in found:
        if (
            not coefficient.is_finite
            or not coefficient.is_real
            or not (coefficient - int(coefficient)).is_zero
        ):
            raise InputError(
                f"expr has the coefficient {coefficient}, so it counts no states. "
                "sympy.nroots finds the roots of any polynomial."
            )
    return list(map(int, reversed(found)))


def as_poly(ascending: Sequence[int]) -> Poly:
    """A sympy `Poly` in p, from the coefficients of its powers."""
    import sympy

    return sympy.Poly(list(ascending[::-1]), sympy.Symbol("p"), domain=sympy.ZZ)


def variable_name(form: str, symbol: Expr | str | None) -> str:
    return str(symbol) if symbol is not None else "q" if form == "failure" else "p"


def pieces(counts: Sequence[int], form: str, symbol: Expr | str | None, *, latex: bool) -> list[str]:
    """The terms in Python's syntax or in LaTeX, lowest power first, to be joined by spaces."""
    name = _latex_name(variable_name(form, symbol)) if latex else variable_name(form, symbol)
    power, times = ("{}^{{{}}}", " ") if latex else ("{}**{}", "*")

    def factors(of_p: int, of_rest: int) -> list[str]:
        powers = (name, of_p), (f"(1 - {name})", of_rest)
        return [
            base if exponent == 1 else power.format(base, exponent) for base, exponent in powers if exponent
        ]

    def term(k: int, coefficient: int) -> str:
        product = factors(*exponents(form, k, len(counts) - 1))
        if abs(coefficient) != 1 or not product:
            product.insert(0, str(mpz(abs(coefficient))))  # int refuses to print over 4,300 digits
        return f"{'-' if coefficient < 0 else '+'} {times.join(product)}"

    terms = as_sum(
        term(k, coefficient) for k, coefficient in enumerate(coefficients(counts, form)) if coefficient
    )
    if form == "h" and any(counts) and (front := factors(lowest_power(counts), 0)):
        return front if terms == ["1"] else bracketed(terms, front[0] + times)
    return terms


def exponents(form: str, k: int, size: int) -> tuple[int, int]:
    """The powers of the variable, and of 1 minus it, that the k-th coefficient of a form multiplies."""
    return (0, k) if form == "h" else (k, size - k if form == "binomial" else 0)


def _latex_name(name: str) -> str:
    if name in _GREEK:
        return "\\" + name
    if indexed := re.fullmatch(r"([A-Za-z])(?:_([A-Za-z0-9]+))?", name):
        return f"{indexed[1]}_{{{indexed[2]}}}" if indexed[2] else name
    return rf"\mathrm{{{''.join(_LATEX_TEXT.get(c, c) for c in name)}}}"
