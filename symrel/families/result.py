"""A family's recurrence, and what follows from it."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpq

from symrel.errors import InputError, suggestion, warn_of_underflow
from symrel.families.rings import Exact, Rings, value_at
from symrel.families.sequence import LinearSequence, fraction_term, growth_rate, polynomial_term, rounded_term
from symrel.formulas import PAGE_WIDTH, Formula, as_sum, bracketed, in_lines
from symrel.model.values import checked, probability
from symrel.rings.multiprecision import precision_of
from symrel.rings.symbolic import is_expression, to_sympy
from symrel.runtime.budget import Budget
from symrel.runtime.interruption import interruptible
from symrel.table import Column, Table, Tabular

if TYPE_CHECKING:
    from sympy import Expr

_EXACT_ADVICE = "With floats as probabilities, any member is quick."


class Entry(NamedTuple):
    name: str
    value: object


class Recurrence(Tabular):
    """Rₙ = c₁Rₙ₋₁ + ... + cᵣRₙ₋ᵣ for every n ≥ `start`. No recurrence of lower order holds from any n on.

    Attributes:
        coefficients: c₁ to cᵣ, with cᵣ ≠ 0. There are none if Rₙ is 0 from `start` on.
        first: The first member that has all the terminals.
        start: The least n from which the recurrence holds, reading no member before `first`.
        initial: Rₙ for each n from `first` to `start` - 1.

    >>> import sympy, symrel
    >>> R = symrel.recurrence(symrel.catalog.family("fan"))
    >>> R
    name   value
    order  2
    start  3
    c1     p*(3 - 2*p)
    c2     -p**2*(1 - p)
    R(1)   p
    R(2)   p**2*(3 - 2*p)
    >>> R(3)
    4*p**5 - 11*p**4 + 8*p**3
    >>> R(1000, p=0.99), R.growth(0.99)
    (0.99879..., 0.99999899...)
    """

    def __init__(self, sequence: LinearSequence[Any], rings: Rings, budget: Budget) -> None:
        self._sequence, self._scalars = sequence, rings
        self.coefficients = tuple(rings.result(c, budget) for c in sequence.coefficients)
        self.first, self.start = sequence.first, sequence.start
        self.initial = {n: rings.result(term, budget) for n, term in enumerate(sequence.terms, self.first)}
        if any(map(rings.shown.underflows, (abs(c) for c in self.coefficients if isinstance(c, float)))):
            warn_of_underflow("A coefficient of the recurrence")

    @property
    def order(self) -> int:
        """The number of coefficients."""
        return len(self.coefficients)

    def __call__(self, n: int, /, *, timeout: float | None = None, **values: object) -> Any:
        """The reliability of member n. Give each symbol a value by its name to get a number.

        A float is right to its last digit, and takes a time in proportion to log n.
        """
        return self._member(n, False, values, timeout)

    def unreliability(self, n: int, /, *, timeout: float | None = None, **values: object) -> Any:
        """1 - Rₙ. A float keeps its digits, however small it is."""
        return self._member(n, True, values, timeout)

    def growth(self, p: object = None, /, **values: object) -> float:
        """The limit of Rₙ^(1/n), or its upper limit if some members never work.

        `p` is the value of the only symbol. Several symbols get theirs by name, or in a mapping.
        """
        symbols = self._scalars.symbols
        if isinstance(p, Mapping):
            values |= {str(symbol): value for symbol, value in p.items()}
        elif p is not None or (values.keys() == {"p"} and self._scalars.is_one_probability):
            p = values.pop("p", p)
            if not symbols:
                if checked(p, "p", lambda x: probability(x, False).exact) not in self._scalars.given:
                    raise InputError(f"The recurrence was derived in numbers, and not for p = {p}.")
            elif len(symbols) > 1:
                raise InputError(f"Give each symbol its value by name: {', '.join(map(str, symbols))}.")
            else:
                values[str(symbols[0])] = p
        return growth_rate(self._at(values)[0], Budget())

    def generating_function(self, z: str | Expr = "z") -> Expr:
        """Σ Rₙ zⁿ over all n ≥ `first`, as a sympy quotient in lowest terms, with exact coefficients."""
        import sympy

        z, ring = self._argument(z, "z"), self._scalars.ring
        with self._limits(None) as budget:
            above = self._sequence.numerator(ring.zero, budget)
            below = [ring.one, *(-c for c in self._sequence.coefficients)]
            numerator, denominator = (
                sympy.Add(*(self._exact(c) * z**i for i, c in enumerate(part, lowest)))
                for part, lowest in ((above, self.first), (below, 0))
            )
        return numerator / denominator

    def closed_form(self, n: str | int | Expr = "n", *, timeout: float | None = None) -> Expr:
        """Rₙ for n ≥ `start`, as a sympy expression with exact coefficients.

        Roots of linear and quadratic factors are written out, and those of others stand in a `RootSum`.
        It may divide by zero at the few probabilities where two roots meet.
        """
        import sympy

        from symrel.families.closed_form import closed_form

        rings, n = self._scalars, self._argument(n, "n")
        if n.is_number and not (n.is_Integer and n >= self.start):
            raise InputError(f"n is {n}, but the closed form holds for whole numbers from {self.start} on.")

        def rationals(element: Exact) -> dict[tuple[int, ...], object]:
            terms = rings.numerator(element)
            return {exponents: sympy.QQ(int(c), int(element.denominator)) for exponents, c in terms}

        with self._limits(timeout) as budget, interruptible(budget):
            seeded = LinearSequence(0, self._sequence.seeds, self._sequence.coefficients)
            chi = [rationals(c) for c in (rings.ring.one, *(-c for c in seeded.coefficients))]
            above = [rationals(c) for c in seeded.numerator(rings.ring.zero, budget)]
            return closed_form(chi, above, rings.variables, n - self.start + self.order)

    def latex(self, width: int | None = PAGE_WIDTH) -> str:
        """The recurrence for LaTeX's mathematics mode, in lines of about `width` digits."""
        terms = (_multiple(c, f"R_{{n-{i}}}") for i, c in enumerate(self.coefficients, 1) if c)
        pieces = as_sum(piece for term in terms for piece in term)
        return in_lines(["R_n =", *pieces, rf"\quad (n \ge {self.start})"], width)

    def __iter__(self) -> Iterator[Entry]:
        """The rows of its table."""
        yield from (Entry("order", self.order), Entry("start", self.start))
        yield from (Entry(f"c{i}", c) for i, c in enumerate(self.coefficients, 1))
        yield from (Entry(f"R({n})", value) for n, value in self.initial.items())

    def _table(self) -> Table:
        return Table(["name", Column("value", show=lambda row: as_text(row["value"]))], self)

    def _member(
        self, n: object, complement: bool, values: Mapping[str, object], timeout: float | None
    ) -> Any:
        if not isinstance(n, numbers.Integral) or n < self.first:
            raise InputError(
                f"n is {n!r}. Give a whole number, {self.first} or more, so the terminals exist."
            )
        n = int(n)
        sequence, rings = self._at(values) if values else (self._sequence, self._scalars)
        term: Any  # None if it is negligible
        with self._limits(timeout, _EXACT_ADVICE) as budget:
            if rings.shown.exact or n < self.start:
                if rings.is_symbolic:
                    term = polynomial_term(sequence, n, rings.ring, budget)
                else:
                    term = fraction_term(sequence, n, budget)
                term = 1 - term if complement else term
            else:
                bits = precision_of(rings.result(mpq(1), budget)) or 53
                term = rounded_term(sequence, n, complement, bits, budget)
            value = rings.result(mpq(0) if term is None else term, budget)
        # A recurrence of rounded numbers may leave a trace of a member that surely works, or surely fails.
        is_positive = term or (term is None and any(seed != int(complement) for seed in sequence.seeds))
        if is_positive and rings.shown.underflows(value):
            warn_of_underflow("The unreliability" if complement else "The reliability")
        return value

    def _at(self, values: Mapping[str, object]) -> tuple[LinearSequence[mpq], Rings]:
        """The sequence with a number for each symbol."""
        names = [str(symbol) for symbol in self._scalars.symbols]
        for name in values.keys() - names:
            raise InputError(f"The recurrence has no symbol {name!r}.{suggestion(name, names)}")
        if missing := [name for name in names if name not in values]:
            raise InputError(f"Give a value for {', '.join(missing)}.")
        if not self._scalars.is_symbolic:
            return self._sequence, self._scalars
        rings, point = self._scalars.at([values[name] for name in names])
        terms = self._scalars.numerator
        return self._sequence.map(lambda x: mpq(value_at(terms(x), point)) / x.denominator), rings

    def _exact(self, element: Exact) -> Expr:
        return self._scalars.ring.result(element) if self._scalars.is_symbolic else to_sympy(element)

    def _argument(self, given: Expr, name: str) -> Expr:
        import sympy

        if isinstance(given, str):
            given = sympy.Symbol(given)
        elif isinstance(given, numbers.Rational):
            given = to_sympy(given)
        elif not (is_expression(given) or isinstance(given, numbers.Complex)):
            raise InputError(f"{name} is {given!r}. Give a sympy symbol, its name, or a number.")
        given = sympy.sympify(given, strict=True)
        for symbol in given.free_symbols.intersection(self._scalars.symbols):
            raise InputError(f"{name} is {given}, but {symbol} stands in a probability. Give another symbol.")
        return given

    @contextmanager
    def _limits(self, timeout: float | None, advice: str = "") -> Iterator[Budget]:
        with Budget(timeout, advice=advice) as budget, self._scalars.limited(budget):
            yield budget


def as_text(value: Expr) -> str:
    """A number, or an expression in Python's syntax."""
    if not is_expression(value):
        return str(value)
    if not _has_common_power(value):
        return Formula(value).text()
    sign, size = _signed(value)
    return sign.strip("+ ") + Formula(size, by=()).text()


def _multiple(c: Expr, factor: str) -> list[str]:
    """The pieces of `± c factor`."""
    sign, size = _signed(_as_expression(c))
    has_bracket = _has_common_power(size)
    text = Formula(size, by=() if has_bracket else None).latex(None)
    # Only a polynomial is sure to have no sign within braces, where a line cannot end.
    pieces = re.split(r" (?=[-+] )", text) if size.is_polynomial() and r"\left" not in text else [text]
    if size.is_Add and not has_bracket:
        return bracketed(pieces, sign, f" {factor}")
    pieces[-1] = factor if text == "1" else f"{pieces[-1]} {factor}"
    return [sign + pieces[0], *pieces[1:]]


def _has_common_power(value: Expr) -> bool:
    """Whether it is a sum of powers of one symbol, without a constant."""
    if not value.is_Add or len(value.free_symbols) != 1:
        return False
    return all(term.as_coeff_Mul()[1].as_base_exp()[0].is_Symbol for term in value.args)


def _signed(value: Expr) -> tuple[str, Expr]:
    """The sign of the term that is written first, and the value without it."""
    is_negative = re.match(r"([^-+(]*\()?-", Formula(value).text())
    return ("- ", -value) if is_negative else ("+ ", value)


def _as_expression(value: Expr) -> Expr:
    import sympy

    if isinstance(value, float):
        return sympy.Float(str(value), "")
    return sympy.sympify(value) if is_expression(value) or precision_of(value) else to_sympy(value)
