"""Networks that need no file: the built-in networks and families, and the constructions of the papers.

Each call builds a new networkx graph. networkx is loaded by the first of them, not by this import.
"""

from symrel.catalog.constructions import (
    complete_a,
    complete_b,
    many_terminal_gadget,
    substitute,
    two_terminal_gadget,
)
from symrel.catalog.families import FAMILIES, family, written_family
from symrel.catalog.names import NAMES, is_name, network

__all__ = [
    "FAMILIES",
    "NAMES",
    "complete_a",
    "complete_b",
    "family",
    "is_name",
    "many_terminal_gadget",
    "network",
    "substitute",
    "two_terminal_gadget",
    "written_family",
]
