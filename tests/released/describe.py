"""The interface of whichever symrel is imported, as a list of facts for each name, result and command.

An addition only adds facts, so a later version must state every fact of the release. The exception is a
fact that starts with "needs": a later version may drop one, and must not add one.

Run with a release on the path, this file prints the content of `interface-COMMIT.json`.
"""

import contextlib
import importlib
import inspect
import io
import json
import tempfile
import typing
from pathlib import Path

import click
import networkx as nx

import symrel
from symrel.cli.exits import run
from symrel.cli.group import symrel_group

MODULES = ("", ".catalog", ".complete", ".formats", ".formulas", ".plot", ".reductions")
PROTOCOLS = {"__call__", "__getitem__", "__iter__", "__len__", "_repr_html_", "_repr_latex_"}
RESULTS_ONLY = {"Model", "Plan"}  # whose constructors are internal
UNDOCUMENTED = {"of"}  # members that no manual promised
COMMAND_LINES = (
    "reliability complete:4 -p 1/2",
    "polynomial complete:3",
    "polynomial complete:3 -p 1/2 --signature --mttf 2 --roots --versus complete:2",
    "importance complete:3 -p 0.9 --node-p 0.99",
    "pairwise complete:3 -p 0.9",
    "bounds complete:4 -p 0.9",
    "estimate complete:4 -p 0.9 --seed 1 --rtol 0.5",
    "irrelevant complete:3 -t 0 -t 1 -D 1",
    "info grid:1x3",
    "census {graphs}",
    "census {graphs} --two-terminal",
    "verify",
    "verify {table}",
    "reliability complete:4 -p 1/2 --exact",
    "reliability complete:3 -p a --symbol a",
    "supply complete:4 --source 0 -p 0.9",
    "supply complete:4 --source 0 -p 0.9 --mttr 12 --target 0.99 --stretch 2 --rtol 0.1",
    "outages complete:4 -p 0.9 --mttr 12",
    "cuts complete:3 -p 0.9 --node-p 0.99",
    "cuts complete:3 --counts",
    "paths complete:3 -p 0.9",
    "expansion complete:4 --order 3",
    "recurrence ladder --closed-form --generating-function",
    "recurrence ladder -p 0.9 -n 10",
)


def names():
    """The names of each public module, and the parameters of its functions and classes."""
    facts = {}
    for path in MODULES:
        module = importlib.import_module(f"symrel{path}")
        facts[module.__name__] = list(module.__all__)
        for name in module.__all__:
            thing, subject = getattr(module, name), f"{module.__name__}.{name}"
            if isinstance(thing, type) and issubclass(thing, Exception):
                facts[subject] = [f"is {base.__name__}" for base in thing.__mro__]
            elif isinstance(thing, type) and issubclass(thing, dict | list):
                continue  # a result, whose constructor has no signature
            elif callable(thing) and name not in RESULTS_ONLY | {"Ring"}:
                facts[subject] = list(parameters(thing))
    return facts


def results():
    """The members of each kind of result, and the parameters of its methods."""
    facts = {}
    for subject, result in _results().items():
        kinds = [kind for kind in (dict, tuple, list, set) if isinstance(result, kind)]
        inherited = {name for kind in kinds for name in dir(kind)} | UNDOCUMENTED
        members = [n for n in dir(result) if (n[0] != "_" or n in PROTOCOLS) and n not in inherited]
        facts[subject] = [f"is {kind.__name__}" for kind in kinds] + members
        facts[subject] += [f"{i}:{name}" for i, name in enumerate(getattr(result, "_fields", ()))]
        for name in members:
            is_called_by_name = name == "__call__" or name not in PROTOCOLS
            if is_called_by_name and inspect.ismethod(method := getattr(result, name)):
                facts[f"{subject}.{name}"] = list(parameters(method))
    return facts


def commands():
    """The flags of each command, and the keys of its JSON."""
    context = click.Context(symrel_group)
    facts = {
        f"symrel {name}": list(_flags(symrel_group.get_command(context, name)))
        for name in symrel_group.list_commands(context)
    }
    with tempfile.TemporaryDirectory() as folder:
        graphs = Path(folder, "graphs.g6")
        graphs.write_bytes(b"".join(nx.to_graph6_bytes(g, header=False) for g in _rivals()))
        table = Path(folder, "table.csv")
        table.write_text("network,terminals,diameter,p,reliability\npetersen,,,0.9,0.9886\n")
        for line in COMMAND_LINES:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                assert (
                    run([*(word.format(graphs=graphs, table=table) for word in line.split()), "--json"]) == 0
                )
            facts[f"symrel {line} --json"] = sorted(set(_keys(json.loads(printed.getvalue()))))
    return facts


def parameters(function):
    """`0:a` for a position, `a` for a keyword, `a=1` for a default, and `needs a` where there is none."""
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        name = parameter.name
        if parameter.kind is parameter.VAR_KEYWORD:
            for keywords in typing.get_args(parameter.annotation):
                yield from keywords.__annotations__
                yield from (f"needs {key}" for key in keywords.__required_keys__)
        elif parameter.kind is not parameter.VAR_POSITIONAL:
            if parameter.kind is not parameter.KEYWORD_ONLY:
                yield f"{position}:{name}"
            if parameter.kind is not parameter.POSITIONAL_ONLY:
                yield name
            if parameter.default is parameter.empty:
                yield f"needs {name}"
            elif isinstance(parameter.default, str | int | float):
                yield f"{name}={parameter.default!r}"


def _flags(command):
    for position, argument in enumerate(p for p in command.params if isinstance(p, click.Argument)):
        if argument.required:
            yield f"needs argument {position}"
    for flag in (p for p in command.params if isinstance(p, click.Option)):
        for spelling in (*flag.opts, *flag.secondary_opts):
            yield spelling + ("" if flag.is_flag else " _" * flag.nargs)
            yield from (f"{spelling} {choice}" for choice in getattr(flag.type, "choices", ()))
            if flag.multiple:
                yield f"{spelling} repeats"
            if flag.required:
                yield f"needs {spelling}"
            if isinstance(flag.default, str):
                yield f"{spelling}={flag.default}"


def _keys(value, path=""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from _keys(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from _keys(item, f"{path}[]")


def _rivals():
    """The graphs with 6 vertices and 11 edges, of which none is the most reliable at every p."""
    return [g for g in nx.graph_atlas_g()[53:209] if g.number_of_edges() == 11]


def _results():
    ring = nx.cycle_graph(4)
    polynomial, importance = symrel.polynomial(ring), symrel.importance(ring, p=0.9)
    (group,) = symrel.census(_rivals())
    sites, cuts = symrel.supply(ring, source=0, p=0.9), symrel.minimal_cuts(ring, p=0.9)
    ladder = symrel.catalog.family("ladder")
    return {
        "Family": ladder,
        "Formula": symrel.formulas.Formula(polynomial.as_expr()),
        "recurrence()": symrel.recurrence(ladder),
        "expansion()": symrel.expansion(ring, order=2),
        "supply()": sites,
        "supply().ranked()[]": sites.ranked()[0],
        "outages()": symrel.outages(ring, p=0.9, mttr=4),
        "minimal_cuts()": cuts,
        "minimal_cuts()[]": next(iter(cuts)),
        "Polynomial.roots()": polynomial.roots(),
        "census(two_terminal=True)[].best[]": symrel.census([ring], two_terminal=True)[0].best[0],
        "Plan": symrel.plan(ring),
        "Model": symrel.compile(ring, p=0.9),
        "Polynomial": polynomial,
        "Polynomial.smallest_cuts": polynomial.smallest_cuts,
        "Risk": symrel.Risk([(0, 1)], p=0.9),
        "importance()": importance,
        "importance().edges[]": importance.edges[0, 1],
        "importance().ranked()[]": importance.ranked()[0],
        "pairwise()": symrel.pairwise(ring, p=0.9),
        "distances()": symrel.distances(ring, p=0.9),
        "survival_signature()": symrel.survival_signature(ring, types=dict.fromkeys(ring.edges, "a")),
        "irrelevant_edges()": symrel.irrelevant_edges(ring),
        "bounds()": symrel.bounds(ring, p=0.9),
        "estimate()": symrel.estimate(ring, p=0.9, seed=1, rtol=0.5),
        "census()": symrel.census([ring]),
        "census()[]": group,
        "census()[].crossings[]": group.crossings[0],
        "origin()": symrel.formats.origin(symrel.read_network(io.StringIO("a b\nb c\n"))),
        "series()": symrel.reductions.series(ring, [0, 2], p=0.9),
        "factoring_tree()": symrel.reductions.factoring_tree(ring, [0, 2], p=0.9),
    }


if __name__ == "__main__":
    described = names() | results() | commands()
    lines = (f" {json.dumps(subject)}: {json.dumps(facts)}" for subject, facts in described.items())
    print("{", ",\n".join(lines), "}", sep="\n")
