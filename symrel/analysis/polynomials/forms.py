"""A reliability polynomial in its four forms, as coefficients and as text."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from operator import add, sub
from typing import TYPE_CHECKING

from gmpy2 import comb, mpc, mpfr, mpq, mpz, pack, unpack

from symrel.errors import InputError, suggestion
from symrel.formulas import as_sum, bracketed
from symrel.rings.ring import T, no_check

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


def horner(descending: Sequence[int], x: mpq | mpfr | mpc) -> mpq | mpfr | mpc:
    total = 0
    for coefficient in descending:
        total = total * x + coefficient
    return total


def binomial_sum(counts: Sequence[int], works: T, fails: T, convert: Callable[[int], T]) -> T:
    """The sum of counts[k] works^k fails^(m-k)."""
    total, failing = convert(counts[-1]), convert(1)
    for count in reversed(counts[:-1]):
        failing = failing * fails
        total = total * works + convert(count) * failing
    return total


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

    def convert(count: int) -> mpz:
        check()
        return mpz(count)

    counts = list(map(int, unpack(binomial_sum(outer, works, fails, convert), bits)))
    return counts + [0] * (size + 1 - len(counts))


def powers_of(expression: object) -> list[int]:
    """The coefficients of a polynomial in one symbol, lowest power first. They must be whole numbers."""
    import sympy

    try:
        given = sympy.sympify(expression, strict=True).as_expr()
        symbols = sorted(given.free_symbols, key=str) or [sympy.Dummy()]
        if len(symbols) > 1:
            names = ", ".join(map(str, symbols))
            raise InputError(f"expr has the symbols {names}. Substitute for all but one.")
        found = sympy.Poly(given if given.is_polynomial() else sympy.cancel(given), *symbols).all_coeffs()
    except (sympy.SympifyError, sympy.PolynomialError, AttributeError):
        raise InputError("expr is not a polynomial. Give a sympy expression, such as 2*p - p**2.") from None
    for coefficient in found:
        if not (coefficient.is_finite and coefficient.is_real and (coefficient - int(coefficient)).is_zero):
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
    name = variable_name(form, symbol)
    terms = written(coefficients(counts, form), form, name, latex=latex)
    if form != "h" or not any(counts) or counts[0]:
        return terms
    front = written([0] * lowest_power(counts) + [1], "power", name, latex=latex)
    return front if terms == ["1"] else bracketed(terms, front[0] + (" " if latex else "*"))


def written(numbers: Sequence[int], form: str, name: str, *, latex: bool) -> list[str]:
    """The terms that have these numbers as their coefficients."""
    name, power, times = (_latex_name(name), "{}^{{{}}}", " ") if latex else (name, "{}**{}", "*")

    def term(k: int, coefficient: int) -> str:
        powers = zip((name, f"(1 - {name})"), exponents(form, k, len(numbers) - 1), strict=True)
        product = [base if n == 1 else power.format(base, n) for base, n in powers if n]
        if abs(coefficient) != 1 or not product:
            product.insert(0, str(mpz(abs(coefficient))))  # int refuses to print over 4,300 digits
        return f"{'-' if coefficient < 0 else '+'} {times.join(product)}"

    return as_sum(term(k, coefficient) for k, coefficient in enumerate(numbers) if coefficient)


def exponents(form: str, k: int, size: int) -> tuple[int, int]:
    """The powers of the variable, and of 1 minus it, that the k-th coefficient of a form multiplies."""
    return (0, k) if form == "h" else (k, size - k if form == "binomial" else 0)


def _latex_name(name: str) -> str:
    if name in _GREEK:
        return "\\" + name
    if indexed := re.fullmatch(r"([A-Za-z])(?:_([A-Za-z0-9]+))?", name):
        return f"{indexed[1]}_{{{indexed[2]}}}" if indexed[2] else name
    return rf"\mathrm{{{''.join(_LATEX_TEXT.get(c, c) for c in name)}}}"
