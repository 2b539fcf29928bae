"""The search for uniformly most reliable graphs among all those of a size."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain, groupby, islice
from typing import TYPE_CHECKING, NamedTuple, Self

import networkx as nx

from symrel.analysis.censuses.batches import Batches, Graphs
from symrel.analysis.censuses.pareto import Entry, Front, Pair, Ranking
from symrel.analysis.censuses.survey import Comparison, Size, survey
from symrel.analysis.counting import failing_parts
from symrel.analysis.polynomials.polynomial import Polynomial, is_parallel
from symrel.errors import InputError, LimitError, whole_number
from symrel.formulas import Formula
from symrel.model.criteria import Criterion
from symrel.model.keywords import Number, Workers, public
from symrel.model.pose import pose
from symrel.notation import in_latex
from symrel.runtime.budget import Budget
from symrel.runtime.jobs import on_threads, run_jobs
from symrel.runtime.partial import keeping_rows
from symrel.runtime.watched import watched
from symrel.table import Column, Record, Table, Tabular
from symrel.wording import call

if TYPE_CHECKING:
    from sympy import Expr

_SECONDS_AFTER_A_LIMIT = 2  # to find where the leaders of the graphs read so far cross
_MOST_NAMES_SHOWN = 4


class TwoTerminalGraph(str):
    """A graph's line of graph6, which also holds the `pairs` of terminals with which it earns its place."""

    pairs: tuple[Pair, ...]

    def __new__(cls, graph: str, pairs: Iterable[Pair] = ()) -> Self:
        name = super().__new__(cls, graph)
        name.pairs = tuple(pairs)
        return name

    @property
    def terminals(self) -> Pair:
        """The first of the pairs, which all give the same polynomial."""
        return self.pairs[0]

    def __repr__(self) -> str:
        return f"TwoTerminalGraph({super().__repr__()}, {list(self.pairs)})"


class Crossing(NamedTuple):
    """Two graphs, in graph6, and the exact points at which they change order."""

    first: str
    second: str
    points: tuple[Expr, ...]


class Lead(NamedTuple):
    """The graphs that are the most reliable from p = `low` to p = `high`, which are exact sympy numbers."""

    low: Expr
    high: Expr
    graphs: tuple[str, ...]


@dataclass(frozen=True)
class Group:
    """What a census found among the graphs of one size.

    `best` holds, in graph6, those that are at least as reliable as all others at every p, and `polynomial`
    is theirs. If there are none, `crossings` shows where the best graph near p = 0 is overtaken, also by
    graphs that never lead. `leaders` has the best graphs of each interval of p, from 0 to 1.
    """

    vertices: int
    edges: int
    graphs: int
    best: tuple[str, ...]
    polynomial: Polynomial | None
    crossings: tuple[Crossing, ...]
    leaders: tuple[Lead, ...] = ()


class Census(Tabular, list[Group]):
    """The groups, by vertices and then by edges. It prints as a table, with a row for each lead."""

    __eq__ = list.__eq__

    def _table(self) -> Table:
        def span(row: Record) -> str:
            ends = row["low"], row["high"]
            return "all" if ends == (0, 1) else " .. ".join(f"{float(end):.6g}" for end in ends)

        def first_names(row: Record) -> str:
            shown, more = map(described, row["best"][:_MOST_NAMES_SHOWN]), row["best"][_MOST_NAMES_SHOWN:]
            return " ".join(shown) + (f" and {len(more):,} more" if more else "")

        sizes = "vertices", "edges", "graphs"
        return Table(
            [*sizes, "low", "high", "best"],
            [(group.vertices, group.edges, group.graphs, *lead) for group in self for lead in group.leaders],
            shown=[*sizes, Column("p", show=span), Column("most reliable", show=first_names)],
        )

    def to_latex(self) -> str:
        """A row for each lead. A point without radicals gets a name, and its equation follows the table."""
        import sympy

        names: dict[Expr, Expr] = {}

        def end(point: Expr) -> Expr:
            if not point.has(sympy.CRootOf):
                return point
            return names.setdefault(point, sympy.Symbol(f"p_{len(names) + 1}"))

        rows = [
            (group.vertices, group.edges, group.graphs, end(low), end(high), " ".join(map(described, graphs)))
            for group in self
            for low, high, graphs in group.leaders
        ]
        parts = [Table(("vertices", "edges", "graphs", "from", "to", "most reliable"), rows).latex()]
        for point, name in names.items():
            polynomial = Formula(sympy.minimal_polynomial(point, sympy.Symbol("p"))).latex()
            value = rf"{sympy.latex(name)} \approx {in_latex(float(point))}"
            parts.append(f"${value}$ is a root of\n\\[ {polynomial} \\]")
        return "\n\n".join(parts)


@public
def census(
    graphs: Graphs,
    *,
    diameter: Number | None = None,
    failing: str = "edges",
    survivors: bool = False,
    at_least: int | None = None,
    criterion: Criterion | None = None,
    two_terminal: bool = False,
    timeout: float | None = None,
    max_memory: float | None = None,
    threads: int | None = None,
    executor: Workers = None,
    progress: bool | None = None,
) -> Census:
    """For each number of vertices and edges, the uniformly most reliable graph, or proof that there is none.

    `graphs` is a graph6 or sparse6 file or stream, or an iterable of such lines or of undirected graphs. It
    is read lazily, only the graphs that may still lead are kept, and every comparison is exact. All vertices
    are terminals; with `two_terminal`, each graph competes with each choice of two. The other keywords
    are those of `polynomial`. At a limit, the `LimitError` has as `partial` the census of the graphs read
    so far.

    >>> (group,) = census(["E]yw", "E]zo"])
    >>> group.best
    ()
    >>> for low, high, graphs in group.leaders:
    ...     print(low, "..", high, graphs)
    0 .. 1 - sqrt(2)/2 ('E]yw',)
    1 - sqrt(2)/2 .. 1 ('E]zo',)

    Myrvold, Cheung, Page and Perry, Uniformly-most reliable networks do not always exist, 1991.
    """
    keywords = dict(locals())
    if two_terminal not in (None, True, False):
        raise InputError(f"two_terminal is {two_terminal!r}. Give True or False.")
    if criterion is not None:
        raise InputError(
            f"{call('census')} does not take a criterion of your own: it numbers the vertices anew."
        )
    with Budget.from_keywords(keywords) as budget:
        # A question about one edge checks the keywords before any graph is read, and counts the hops.
        quota = None if at_least is None else min(whole_number(at_least, "at_least", least=1), 2)
        shape = {"diameter": diameter, "survivors": survivors, "at_least": quota}
        sample = pose(nx.path_graph(2), None, shape, budget).problem
        failing_parts(sample, failing)
        comparison = Comparison(sample.diameter, failing, bool(survivors), bool(two_terminal), at_least)
        fronts: dict[Size, Front] = defaultdict(Front)
        with keeping_rows(budget, partial(_so_far, fronts, comparison)):
            _read(Batches(graphs, budget), fronts, comparison, budget)
            return Census(_group(size, fronts[size], comparison, budget) for size in sorted(fronts))


def described(graph: str) -> str:
    """A graph's name for people: its line, then its terminals if it has two."""
    return "{}({},{})".format(graph, *graph.terminals) if isinstance(graph, TwoTerminalGraph) else graph


def _read(batches: Batches, fronts: dict[Size, Front], comparison: Comparison, budget: Budget) -> None:
    with closing(iter(batches)) as rest, on_threads(budget) as shared:
        first = list(islice(rest, 2))
        # A single batch keeps all threads for itself, in case its graphs are large.
        workers = shared if len(first) > 1 else budget
        for findings in run_jobs(
            partial(survey, comparison), chain(first, rest), workers, "batches of graphs"
        ):
            batches.adapt(findings.size, findings.seconds)
            for size, front in findings.fronts.items():
                fronts[size].merge(front)


def _so_far(fronts: dict[Size, Front], comparison: Comparison) -> Census:
    found, budget = Census(), Budget(_SECONDS_AFTER_A_LIMIT, progress=False)
    with suppress(LimitError):
        found.extend(_group(size, fronts[size], comparison, budget) for size in sorted(fronts))
    return found


def _group(size: Size, front: Front, comparison: Comparison, budget: Budget) -> Group:
    import sympy

    ranking = Ranking(front.members, budget)
    names = {counts: _names(one, budget) for counts, one in front.members.items()}
    starts, leaders = zip(*ranking.leads(), strict=True)
    ends = [sympy.S.Zero, *(start.in_sympy(budget) for start in starts[1:]), sympy.S.One]
    leads = tuple(map(Lead, ends, ends[1:], map(names.__getitem__, leaders)))
    first = leaders[0]
    if len(leads) == 1:
        is_monotone = comparison.failing == "edges" or not comparison.survivors or is_parallel(first)
        polynomial = Polynomial(first, comparison.failing, monotone=is_monotone)
        return Group(*size, front.graphs, names[first], polynomial, (), leads)
    rivals = [
        (points, rival)
        for rival in sorted(names, reverse=True)
        if (points := ranking.crossings(first, rival))
    ]
    crossings = tuple(
        Crossing(names[first][0], names[rival][0], tuple(point.in_sympy(budget) for point in points))
        for points, rival in sorted(rivals, key=lambda found: found[0][0])
    )
    return Group(*size, front.graphs, (), None, crossings, leads)


def _names(entries: list[Entry], budget: Budget) -> tuple[str, ...]:
    """The graphs in the order of the input, each once with all its pairs of terminals."""
    names: list[str] = []
    for (_, graph), same in groupby(watched(sorted(entries), budget.check), key=lambda entry: entry[:2]):
        pairs = [entry.terminals for entry in same if entry.terminals]
        names.append(TwoTerminalGraph(graph, pairs) if pairs else graph)
    return tuple(names)
