"""The types of the keywords that the public functions share. `symrel.reliability` says what each means.

A public function spells out its keywords, so that `help` and completion show them. It hands them on as one
mapping, `dict(locals())`, from which `pose` and `Budget.from_keywords` each read their own.
"""

import functools
import inspect
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, ParamSpec, TypeAlias, TypeVar

from symrel.errors import suggestion
from symrel.model.risk import Risk
from symrel.rings.ring import Element, Ring

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from decimal import Decimal
    from fractions import Fraction

    import networkx as nx
    from distributed import Client

Graph: TypeAlias = "nx.Graph[Any]"
Terminals: TypeAlias = Iterable[Hashable] | None
Sources: TypeAlias = Hashable | Iterable[Hashable] | None
Number: TypeAlias = "float | Fraction | Decimal"
# One value for all, a mapping from edges or from vertices, or the name of an attribute.
Values: TypeAlias = "Number | Element | Mapping[Any, object] | str | None"
Risks: TypeAlias = Iterable[Risk] | None
# A name, a `Ring`, or a type or a domain of mpmath, sympy or python-flint.
RingChoice: TypeAlias = str | Ring[Any] | Callable[..., object] | None
Workers: TypeAlias = "Executor | Client | None"
Keywords: TypeAlias = Mapping[str, Any]

P = ParamSpec("P")
R = TypeVar("R")

# What the literature and other libraries call our keywords.
_SYNONYMS = {
    "d": "diameter",
    "cutoff": "diameter",
    "hops": "diameter",
    "max_hops": "diameter",
    "k": "terminals",
    "weight": "length",
    "quorum": "at_least",
}


def public(function: Callable[P, R]) -> Callable[P, R]:
    """Let the TypeError for an unknown keyword say which one was probably meant."""
    known = inspect.signature(function).parameters

    @functools.wraps(function)
    def checked(*arguments: P.args, **keywords: P.kwargs) -> R:
        for keyword in keywords:
            if keyword not in known:
                hint = suggestion(_SYNONYMS.get(keyword.lower(), keyword), known)
                raise TypeError(
                    f"{function.__name__}() got an unexpected keyword argument {keyword!r}.{hint}"
                )
        return function(*arguments, **keywords)

    return checked
