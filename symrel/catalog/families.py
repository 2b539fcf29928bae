"""The usual families by name, and families as a file or a command line writes them, where (0, "a") is 0:a."""

import itertools
import re
from collections.abc import Hashable, Iterator, Sequence

from symrel.catalog.names import Kind, read_name
from symrel.catalog.pattern import Family, Place
from symrel.errors import InputError, suggestion
from symrel.model.keywords import Graph

_MOST = 10_000  # for a width or a jump
# Also (0, 'a'), which is how networkx writes a pair into a file.
_PAIR = re.compile(r"([-+]?[0-9]{1,18}|\*):(.+)|\(\s*([-+]?[0-9]{1,18}),\s*['\"]?(.+?)['\"]?\s*\)", re.DOTALL)
_Edges = Iterator[tuple[Hashable, Hashable, str]]  # the ends of each edge, and its kind


def _strip(rows: Sequence[Hashable]) -> _Edges:
    yield from (((0, u), (0, v), "rung") for u, v in itertools.pairwise(rows))
    yield from (((0, row), (1, row), "rail") for row in rows)


def _cylinder(width: int) -> _Edges:
    if width < 3:
        raise InputError("A cylinder or a torus has a width of at least 3.")
    yield from _strip(range(width))
    yield (0, width - 1), (0, 0), "rung"


def _fan() -> _Edges:
    yield (0, "v"), (1, "v"), "rim"
    yield (0, "v"), "hub", "spoke"


def _jumps(*jumps: int) -> _Edges:
    return (((0, "v"), (jump, "v"), f"jump{jump}") for jump in jumps)


_KINDS = {
    "path": Kind("path", "", lambda: _jumps(1)),
    "cycle": Kind("cycle", "", lambda: _jumps(1), cyclic=True),
    "ladder": Kind("ladder", "", lambda: _strip("ab")),
    "prism": Kind("prism", "", lambda: _strip("ab"), cyclic=True),
    "strip": Kind("strip:4", ":N", lambda width: _strip(range(width))),
    "cylinder": Kind("cylinder:4", ":N", _cylinder),
    "torus": Kind("torus:3", ":N", _cylinder, cyclic=True),
    "fan": Kind("fan", "", _fan),
    "wheel": Kind("wheel", "", _fan, cyclic=True),
    "brecht-colbourn": Kind("brecht-colbourn", "", lambda: _jumps(1, 2)),
    "circulant": Kind("circulant:1,2", ":N(,N)*", _jumps, cyclic=True),
}
FAMILIES = tuple(kind.example for kind in _KINDS.values())
"""One example of each kind of family's name."""


def is_family_name(text: str) -> bool:
    """Whether a text is meant as a family's name. `family` may still refuse its sizes."""
    return text.partition(":")[0].strip().casefold() in _KINDS


def family(name: str) -> Family:
    """A built-in family. The attribute "kind" of an edge names its class.

    | name | member n | the names of its vertices | kinds of edges |
    | --- | --- | --- | --- |
    | `path`, `cycle` | n vertices | `"v"` | `jump1` |
    | `ladder`, `prism` | n rungs; the prism's rails are cycles | `"a"`, `"b"` | `rung`, `rail` |
    | `strip:W` | the grid of W rows and n columns | 0 to W - 1 | `rung`, `rail` |
    | `cylinder:W`, `torus:W` | each column closed into a cycle; each row too | 0 to W - 1 | `rung`, `rail` |
    | `fan`, `wheel` | a path or a cycle of n vertices, and a hub | `"v"`, and `"hub"` | `rim`, `spoke` |
    | `brecht-colbourn` | n vertices in a row, each joined to the next two | `"v"` | `jump1`, `jump2` |
    | `circulant:J,...` | i joined to i + J modulo n, for each jump J | `"v"` | `jump1`, ... |

    >>> list(family("ladder").graph(2))
    [(0, 'a'), (0, 'b'), (1, 'a'), (1, 'b')]
    """
    import networkx as nx

    kind, numbers = read_name(name, _KINDS, "family", "whole numbers above 0 and no length")
    if max(numbers, default=0) > _MOST:
        raise InputError(f"{name!r} is too large: a width or a jump is at most {_MOST:,}.")
    pattern: nx.Graph[Hashable] = nx.Graph(name=name)
    pattern.add_edges_from((u, v, {"kind": edge_kind}) for u, v, edge_kind in kind.make(*numbers))
    return Family(pattern, kind.cyclic)


def written_family(pattern: Graph, cyclic: bool = False) -> Family:
    """The family of a pattern whose vertices are written POSITION:NAME. Any other is a hub. Names are text.

    >>> import networkx as nx
    >>> list(written_family(nx.Graph([("0:v", "1:v"), ("0:v", "hub")])).graph(1).edges)
    [((0, 'v'), 'hub')]
    """
    import networkx as nx

    vertices = {written: _vertex(str(written)) for written in pattern}
    positions = [vertex[0] for vertex in vertices.values() if isinstance(vertex, tuple)]
    if ... in positions:
        raise InputError("A position of the pattern is *. Give a whole number.")
    if not positions:
        raise InputError("In the pattern, no vertex is written POSITION:NAME, as in 0:a, so nothing repeats.")
    return Family(nx.relabel_nodes(pattern, vertices), cyclic)


def written_vertex(family: Family, text: str, role: str) -> Hashable:
    """The terminal or the source that a text names. In it, -1:a is the last a, and *:a is every a."""
    vertex, known = _vertex(text), [Place.of(vertex) for vertex in family.pattern]
    place = Place(0, vertex[1]) if isinstance(vertex, tuple) else Place(None, vertex)
    if place not in known:
        names = [str(name) if position is None else f"0:{name}" for position, name in known if not position]
        hint = suggestion(text, names) or f" Some are {', '.join(names[:10])}."
        raise InputError(f"The {role} {text!r} is neither a hub nor POSITION:NAME of the family.{hint}")
    return vertex


def _vertex(text: str) -> Hashable:
    if not (pair := _PAIR.fullmatch(text.strip())):
        return text
    position, name = filter(None, pair.groups())
    return ... if position == "*" else int(position), name
