"""The network that a command names: a file, standard input or a built-in one."""

import os
import sys
import warnings
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from symrel import Risk, catalog, formats
from symrel.cli.messages import note, spelt, warn
from symrel.cli.options import Flags
from symrel.errors import InputError
from symrel.formats.names import find_attribute
from symrel.formats.provenance import Caution
from symrel.formats.read import read_quietly
from symrel.formats.source import File, Options, nearest_file
from symrel.model.keywords import Graph

_READING = [option.name for option in fields(Options)]
_POSE_QUESTIONS = ("relnet", "dimacs", "steinlib", "table")


def file_or_stdin(name: str) -> File:
    """What a reader takes for a file's name, where - is standard input."""
    return sys.stdin.buffer if name == "-" else name


def is_built_in(name: str, noun: str, is_known: bool, examples: Sequence[str]) -> bool:
    """Whether a name stands for a built-in network or family. A file of the same name goes first."""
    if is_known and not os.path.isfile(name):
        return True
    if name == "-" or os.path.lexists(name):
        return False
    hint = nearest_file(name, () if os.path.dirname(name) or "." in name else examples)
    hint = hint or f" The built-in ones are: {', '.join(examples)}."
    raise InputError(f"{name}: there is no such file or built-in {noun}.{hint}")


def read_graph(flags: Flags) -> Graph:
    """The graph, with its vertex table."""
    name = flags["network"]
    # Where symrel warns of nothing, openpyxl would of a workbook's styles and extensions.
    warnings.filterwarnings("ignore", module="openpyxl")
    if is_built_in(name, "network", catalog.is_name(name), catalog.NAMES):
        graph = _built_in(name, flags)
    else:
        options = Options(**{flag: flags[flag] for flag in _READING})
        graph = read_quietly(file_or_stdin(name), flags["format"], options)
    if _has_side_table(flags):
        notes = formats.origin(graph).notes
        notes[:] = [
            text for text in notes if not (isinstance(text, Caution) and text.startswith("--decimal"))
        ]
    if (table := _side_table(flags, "node_table", "node_sheet")) is not None:
        sheet, isolated = flags["node_sheet"], flags["isolated"] or None
        formats.add_vertex_table(graph, table, decimal=flags["decimal"], sheet=sheet, isolated=isolated)
    elif flags["isolated"]:
        warn("--isolated applies to --node-table, and is ignored.")
    tell_assumptions(graph)
    return graph


def read_risks(graph: Graph, flags: Flags) -> list[Risk] | None:
    """The risks of --risks: those in a file, or else those that a column of the links names."""
    place, chances = _side_table(flags, "risks", "risk_sheet"), {"p": flags["risk_p"], "q": flags["risk_q"]}
    if place is not None and not os.path.lexists(place):
        try:
            column = find_attribute(graph, place)
        except InputError as fault:
            raise InputError(f"{place}: there is no such file.{nearest_file(place)} {fault}") from None
        return formats.risks_from_column(graph, column, **chances)
    if any(value is not None for value in chances.values()):
        raise InputError("--risk-p and --risk-q need --risks with a column of the links. A file has its own.")
    if place is None:
        return None
    risks = formats.read_risks(graph, place, decimal=flags["decimal"], sheet=flags["risk_sheet"])
    tell_assumptions(graph)
    return risks


def _built_in(name: str, flags: Flags) -> Graph:
    graph = catalog.network(name)
    as_arcs = flags["directed"] or flags["both_ways"] == "arcs"
    used = {"directed", "both_ways" * (flags["both_ways"] == "arcs"), "decimal" * _has_side_table(flags)}
    for flag in ("format", *_READING):
        if flags[flag] is not None and flag not in used:
            warn(f"{spelt(flag)} does not apply to a built-in network, and is ignored.")
    if as_arcs:
        note("--directed makes two arcs of each edge of a built-in network.")
    return graph.to_directed() if as_arcs else graph


def _has_side_table(flags: Flags) -> bool:
    return flags["node_table"] is not None or flags.get("risks") is not None


def _side_table(flags: Flags, file: str, sheet: str) -> str | None:
    """The file of a side table. A sheet without a file is one of the network's own workbook."""
    found: str | None = flags["network"] if flags[file] is None and flags[sheet] is not None else flags[file]
    return found


def stated_by_file(graph: Graph, keyword: str) -> Any:
    """What the file says of the question, in a format that poses one: its "terminals", say. Else None."""
    return graph.graph.get(keyword) if formats.origin(graph).format in _POSE_QUESTIONS else None


def tell_assumptions(graph: Graph) -> None:
    """Pass on what the readers have noted since last time."""
    notes = formats.origin(graph).notes
    while notes:
        (warn if isinstance(notes[0], Caution) else note)(notes.pop(0))
