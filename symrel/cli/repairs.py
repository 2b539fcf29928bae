"""From the flags that give repair times to the library's keywords. All times are in hours."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from symrel import formats
from symrel.cli.messages import note, spelt, warn
from symrel.cli.options import Flags
from symrel.formats.names import Kind
from symrel.formats.quantities import repair_time, states_time_unit
from symrel.model.values import checked

KEYWORDS = ("mttr", "node_mttr")


def are_asked_for(flags: Flags) -> bool:
    """Whether the command has a use for repair times beyond the probabilities that they give."""
    return "risk_mttr" in flags


def repair_keywords(graph: Any, flags: Flags, symbols: Mapping[str, Any], risks: Any) -> dict[str, Any]:
    """`mttr`, `node_mttr` and `risks`, as far as the flags give or change them."""
    keywords: dict[str, Any] = {}
    kinds: dict[str, Kind] = {"mttr": "edge", "node_mttr": "vertex"}
    for keyword, of in kinds.items():
        if (text := flags[keyword]) in symbols:
            keywords[keyword] = symbols[text]
        elif text is not None:
            keywords[keyword] = formats.repair_hours(graph, text, of)
            if not states_time_unit(graph, text, of) and (of == "vertex" or flags["rate"] is None):
                note(f"{spelt(keyword)} states no unit, so it is read as hours.")
    if (text := flags["risk_mttr"]) is None:
        return keywords
    if not risks:
        warn("--risk-mttr applies to --risks, and is ignored.")
        return keywords
    hours = symbols[text] if text in symbols else checked(text, "--risk-mttr", repair_time).hours
    return keywords | {"risks": [replace(risk, mttr=hours) if risk.mttr is None else risk for risk in risks]}
