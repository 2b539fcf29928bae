"""`lifetime`: how long a network lasts whose parts are never repaired."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from gmpy2 import mpq

from symrel.analysis.arrays import Floats, Points
from symrel.analysis.lifetimes.integral import exponential_terms, mean_in_floats
from symrel.analysis.lifetimes.laws import Distribution, Exponential, Law
from symrel.analysis.model import stored_circuit
from symrel.analysis.parts import described, values_by_part
from symrel.circuit.circuit import Circuit
from symrel.errors import InputError, suggestion
from symrel.model.criteria import Criterion
from symrel.model.keywords import (
    Graph,
    Keywords,
    Number,
    RingChoice,
    Risks,
    Sources,
    Terminals,
    Values,
    Workers,
    public,
)
from symrel.model.pose import Question, pose
from symrel.model.problem import Problem
from symrel.model.risk import Risk
from symrel.model.values import checked, is_mapping
from symrel.planning.underflow import reliability_of, unreliability_of
from symrel.rings.choice import choose_ring
from symrel.rings.ring import Chance, paired_off
from symrel.rings.symbolic import is_expression, to_sympy
from symrel.runtime.budget import Budget
from symrel.runtime.interruption import interruptible
from symrel.runtime.watched import watched
from symrel.table import Column, Table, Tabular

_READERS: dict[str, Callable[[object], Law]] = {"rate": Exponential.checked, "life": Distribution.checked}


@dataclass
class System:
    """A problem, and the law of each part that can fail. Its circuit is built on demand, and never stored."""

    problem: Problem
    laws: Mapping[int, Law]
    circuit: Circuit | None = field(default=None, compare=False)

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "circuit": None}

    @property
    def distinct_laws(self) -> list[Law]:
        return list({id(law): law for law in self.laws.values()}.values())

    @property
    def has_symbols(self) -> bool:
        rates = (law.rate for law in self.distinct_laws if isinstance(law, Exponential))
        return any(rate.exact is None and not rate.value.is_number for rate in rates)

    def at(self, times: Floats, budget: Budget, result_of: Callable[..., object] | None = None) -> Floats:
        """R at each time; or the half that `result_of` stands for, with a warning if it underflows."""
        if self.circuit is None:
            self.circuit = stored_circuit(self.problem, {p: id(law) for p, law in self.laws.items()}, budget)
        laws, flat = self.distinct_laws, times.reshape(-1)
        budget.reserve(16 * flat.size * (len(laws) + 2))
        with np.errstate(all="ignore"):
            chances = [law.at(flat) for law in watched(laws, budget.check)]
        position = {id(law): i for i, law in enumerate(laws)}
        chance_of = {part: position.get(id(self.laws.get(part)), len(laws)) for part in self.problem.parts()}
        perfect = Chance(np.ones(flat.size), np.zeros(flat.size))
        points = Points(self.problem, [*chances, perfect], chance_of, times.shape)
        outcome = points.outcome(self.circuit, budget)
        return outcome.works if result_of is None else points.result(outcome, result_of, budget)

    def mean_in_floats(self, budget: Budget) -> float:
        """The mean time to failure, by numerical integration."""
        laws = self.distinct_laws
        if self.at(np.array([math.inf]), budget)[0]:
            return math.inf
        scale = min((law.median for law in laws if law.median > 0), default=1.0)
        return mean_in_floats(
            lambda times: self.at(times, budget),
            scale,
            lambda end: (t for law in laws for t in law.corners(end)),
        )

    def terms(self, budget: Budget, symbolic: bool) -> dict[Any, Any]:
        """R(t) = Σ c × exp(-k t) as {k: c}, in fractions or in sympy's expressions."""
        rates = {}
        for part, law in self.laws.items():
            if not isinstance(law, Exponential):
                raise InputError(
                    "Distributions are evaluated in floats. Exact values and symbols need rates."
                )
            value, exact, _ = law.rate
            rates[part] = value if exact is None else to_sympy(exact) if symbolic else exact
        terms = exponential_terms(self.problem, rates, budget)
        return {k: to_sympy(c) for k, c in terms.items()} if symbolic else terms


@dataclass(frozen=True, repr=False, eq=False)
class Lifetime(Tabular):
    """The time until a network fails: its mean `mttf`, and the chance that it exceeds a mission time.

    Times are in the unit that the rates or the distributions have.
    """

    mttf: Any
    _system: System

    @public
    def reliability(
        self,
        t: object,
        *,
        timeout: float | None = None,
        max_memory: float | None = None,
        threads: int | None = None,
        executor: Workers = None,
        progress: bool | None = None,
    ) -> Any:
        """The probability that the network still works at the time t: a number, an array or a symbol."""
        return self._probability(dict(locals()), reliability_of)

    @public
    def unreliability(
        self,
        t: object,
        *,
        timeout: float | None = None,
        max_memory: float | None = None,
        threads: int | None = None,
        executor: Workers = None,
        progress: bool | None = None,
    ) -> Any:
        """The probability that it has failed by then, summed directly."""
        return self._probability(dict(locals()), unreliability_of)

    def _probability(self, keywords: Keywords, result_of: Callable[..., object]) -> object:
        t = keywords["t"]
        with Budget.from_keywords(keywords) as budget:
            if not (is_expression(t) or self._system.has_symbols):
                values = self._system.at(_times(t), budget, result_of)
                return values if values.ndim else float(values)
            import sympy

            if not is_expression(t) and _times(t).ndim:
                raise InputError("The rates hold symbols, so t must be one number or a symbol.")
            terms = self._system.terms(budget, symbolic=True)
            with interruptible(budget):
                works = sympy.Add(*(c * sympy.exp(-k * t) for k, c in terms.items()))
            return works if result_of is reliability_of else 1 - works

    def _table(self) -> Table:
        return Table([Column("mttf", "mean time to failure", digits=12)], [(self.mttf,)])


@public
def lifetime(
    graph: Graph,
    terminals: Terminals = None,
    *,
    rate: Values = None,
    node_rate: Values = None,
    risk_rate: Values = None,
    life: object = None,
    node_life: object = None,
    risk_life: object = None,
    diameter: Number | None = None,
    length: Values = None,
    source: Sources = None,
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    risks: Risks = None,
    ring: RingChoice = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Lifetime:
    """The mean time to failure (MTTF) and the reliability R(t) of a network that is never repaired.

    All parts are new at the time 0, and fail independently. The MTTF is exact if the rates are whole numbers,
    fractions or symbols. Otherwise it is integrated numerically, to about 11 digits.

    >>> import networkx as nx
    >>> pair = lifetime(nx.MultiGraph(["st", "st"]), rate=1)
    >>> pair.mttf, round(pair.reliability(0.5), 6)
    (mpq(3,2), 0.845182)

    Args:
        rate, node_rate: The constant rates at which edges and vertices fail: one value for all, a mapping, or
            the name of an attribute. Vertices without a value are perfect, and so are all edges without any.
        life, node_life: Instead, their lifetimes, as frozen distributions of `scipy.stats`.
        risk_rate, risk_life: The same for the `risks`: one value, or a mapping from their names. A risk's own
            probability is not used.

    Raises:
        InputError: A failure could mend the network, as under `survivors`, or the question is faulty.
        LimitError: The time or the memory ran out.
    """
    keywords = dict(locals())
    with Budget.from_keywords(keywords) as budget:
        if isinstance(risks, Iterable):
            keywords["risks"] = [replace(one, p=1, q=None) if isinstance(one, Risk) else one for one in risks]
        question = pose(graph, terminals, keywords, budget)
        if not question.problem.criterion.is_monotone:
            raise InputError(
                "A lifetime needs a monotone criterion. Under this one a failure can mend the network, "
                "so R(t) is not the chance that it has never failed."
            )
        laws = _laws(question, keywords, budget)
        rates = [law.rate for law in laws.values() if isinstance(law, Exponential)]
        chosen = choose_ring("float" if ring is None and len(rates) < len(laws) else ring, rates, budget)
        laws = {p: law for p, law in laws.items() if isinstance(law, Distribution) or law.rate.exact != 0}
        problem = question.problem
        failing = frozenset(v for v in range(problem.vertex_count) if problem.vertex_part(v) in laws)
        system = System(replace(problem, failing=failing), laws)
        if chosen.in_doubles:
            return Lifetime(system.mean_in_floats(budget), system)
        budget.advice = "Try floats, which are integrated numerically."
        terms = system.terms(budget, symbolic=chosen.in_polynomials)
        if 0 in terms:
            return Lifetime(math.inf, system)
        integrals = (c / k for k, c in terms.items())
        if not chosen.in_polynomials:
            mean = paired_off(operator.add, [mpq(0), *integrals], budget.check)
            return Lifetime(chosen.quantity(chosen.convert(mean)), system)
        import sympy

        with interruptible(budget):
            return Lifetime(sympy.Add(*integrals), system)


def _laws(question: Question, keywords: Keywords, budget: Budget) -> dict[int, Law]:
    """The law of each part that was given one. Every risk needs one, and every edge unless none has."""
    problem, laws = question.problem, dict[int, Law]()
    if all(keywords[prefix + keyword] is None for keyword in _READERS for prefix in ("", "node_", "risk_")):
        raise InputError("No lifetime is given. Give rate or life for the edges, or node_rate or node_life.")
    for keyword, read in _READERS.items():
        found = values_by_part(question, keywords, keyword, read, budget)
        found |= _of_risks(question, keywords[f"risk_{keyword}"], f"risk_{keyword}", read)
        if twice := found.keys() & laws.keys():
            raise InputError(f"Both a rate and a life are given for {described(question, min(twice))}.")
        laws |= found
    edges = range(len(problem.edges) if any(keywords[keyword] is not None for keyword in _READERS) else 0)
    for part in (*edges, *range(problem.risk_part(0), problem.part_count)):
        if part not in laws:
            names = "rate or life" if part < len(problem.edges) else "risk_rate or risk_life"
            raise InputError(f"No {names} is given for {described(question, part)}. A rate of 0 means never.")
    return laws


def _of_risks(question: Question, given: Any, keyword: str, read: Callable[[object], Law]) -> dict[int, Law]:
    parts = {name: question.problem.risk_part(i) for i, name in enumerate(question.risk_names)}
    if not is_mapping(given):
        return {} if given is None else dict.fromkeys(parts.values(), checked(given, keyword, read))
    for name, _ in given.items():
        if name not in parts:
            raise InputError(f"{keyword}: there is no risk {name!r}.{suggestion(name, parts)}")
    return {parts[name]: checked(one, f"{keyword} of the risk {name!r}", read) for name, one in given.items()}


def _times(t: object) -> Floats:
    try:
        times = np.asarray(t, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"t is {t!r}. Give a time of 0 or more, or an array of such times.") from None
    if not (valid := times >= 0).all():
        raise InputError(f"t holds {times[~valid].flat[0]}, not a time of 0 or more.")
    return times
