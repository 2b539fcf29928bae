"""Shared risks: one event that takes several edges and vertices down together."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass

from symrel.errors import InputError


@dataclass(frozen=True)
class Risk:
    """A duct, a site or a power supply: when it fails, so do all its `edges` and `nodes`.

    `p` is the probability that it holds, or `q` that it fails. Results list a risk under its `name`, or
    else under its position among the risks. `mttr` is its mean time to repair, which only `outages` needs.
    """

    edges: Iterable[Sequence[Hashable]] = ()
    nodes: Iterable[Hashable] = ()
    _: KW_ONLY
    p: object = None
    q: object = None
    name: Hashable | None = None
    mttr: object = None

    def __repr__(self) -> str:
        shown = ("edges", "nodes", "p", "q", "name", *(() if self.mttr is None else ("mttr",)))
        return f"Risk({', '.join(f'{field}={getattr(self, field)!r}' for field in shown)})"

    def __post_init__(self) -> None:
        for field in ("edges", "nodes"):
            members = getattr(self, field)
            if isinstance(members, str) or not isinstance(members, Iterable):
                raise InputError(f"A risk's {field} are {members!r}. Give a list, such as [{members!r}].")
            object.__setattr__(self, field, tuple(members))
