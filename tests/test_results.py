"""What holds for the result of every public call."""

import csv
import inspect
import io
import json
import pickle
from fractions import Fraction

import networkx as nx
import pytest
import sympy

import symrel
from symrel.table import Tabular

NAME = "=<b>$x_"  # a formula to a spreadsheet, markup to a browser, and mathematics to LaTeX
BRIDGE, OTHER = (nx.Graph([*(("s", v) for v in (NAME, "b")), (NAME, "t"), ("b", "t")]) for _ in range(2))
BRIDGE.add_edge(NAME, "b")
ENDS = ["s", "t"]


def on_ends(**keywords):
    return lambda call, graph, q: call(graph, ENDS, q=q, **keywords)


def shape_only(**keywords):
    return lambda call, graph, _: call(graph, ENDS, **keywords)


def verified(call, graph, _):
    return call(io.StringIO(f"network,p,R\ncycle:{graph.size()},0.5,0.1875"))


TABLES = {
    "census": lambda call, graph, _: call([nx.convert_node_labels_to_integers(graph)]),
    "components": lambda call, graph, q: call(graph, q=q),
    "describe": lambda call, graph, _: call(graph),
    "design": on_ends(budget=5),
    "design_front": on_ends(budget=5),
    "distances": on_ends(),
    "expansion": shape_only(order=3),
    "importance": on_ends(),
    "lifetime": shape_only(rate=2),
    "loss_distribution": lambda call, graph, q: call(graph, source="s", q=q),
    "minimal_cuts": on_ends(),
    "minimal_paths": on_ends(),
    "outages": on_ends(mttr=4),
    "pairwise": lambda call, graph, q: call(graph, q=q),
    "partitions": lambda call, graph, q: call(graph, [NAME, "t"], q=q),
    "recurrence": lambda call, graph, _: call(
        symrel.catalog.family("ladder" if graph is BRIDGE else "cycle")
    ),
    "solve": on_ends(),
    "supply": lambda call, graph, q: call(graph, source="s", q=q),
    "survival_signature": lambda call, graph, _: call(graph, ENDS, types=dict.fromkeys(graph.edges, NAME)),
    "verify": verified,
}
OTHERS = {
    "bounds": on_ends(),
    "estimate": on_ends(seed=1, rtol=0.5),
    "plan": shape_only(diameter=3),
    "polynomial": shape_only(),
}
# These give a number, a set, a graph or a formula of sympy's; `compile` gives a tool.
PLAIN = {"compile", "irrelevant_edges", "read_network", "tutte", "least_diameter", "nines", "downtime"}
PLAIN |= {"reliability", "unreliability", "complete_reliability", "complete_unreliability"}
CALLS = TABLES | OTHERS


def result(name, graph=BRIDGE, q=0.125):
    return CALLS[name](getattr(symrel, name), graph, q)


def test_every_public_function_is_listed_here():
    assert {name for name in symrel.__all__ if inspect.isfunction(getattr(symrel, name))} == {*CALLS, *PLAIN}


@pytest.mark.parametrize("name", CALLS)
def test_a_result_has_a_public_class_and_equals_its_like_also_after_pickling(name):
    first = result(name)
    assert getattr(symrel, type(first).__name__) is type(first)
    assert first == result(name) == pickle.loads(pickle.dumps(first))
    assert first != result(name, OTHER)


@pytest.mark.parametrize("name", TABLES)
def test_a_table_has_the_same_rows_in_every_format_and_names_stay_text(name):
    found = result(name)
    frame, (columns, *rows) = found.to_frame(), csv.reader(io.StringIO(found.to_csv()))
    assert isinstance(found, Tabular)
    assert [column.removeprefix("'") for column in columns] == list(frame.columns)
    assert len(frame) == len(rows) == len(json.loads(found.to_json())["rows"]) > 0
    assert not any(cell.startswith("=") for row in (columns, *rows) for cell in row)
    assert "<b>" not in found._repr_html_()
    assert "$x_" not in found.to_latex()


@pytest.mark.parametrize("q", [Fraction(1, 10**400), sympy.Symbol("q")], ids=["tiny", "symbol"])
@pytest.mark.parametrize(
    "name", ["importance", "loss_distribution", "minimal_cuts", "outages", "pairwise", "solve", "supply"]
)
def test_tiny_fractions_and_symbols_are_printed_and_pickled(name, q):
    found = result(name, q=q)
    assert ("q" if isinstance(q, sympy.Symbol) else "00<") in found._repr_html_().partition("<tbody>")[2]
    assert found == pickle.loads(pickle.dumps(found))
