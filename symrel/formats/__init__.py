"""Networks from files, and the probabilities, lengths and risks that come with them.

A reader gives the graph that the file means or an `InputError`, and never a guess in silence.
"""

from symrel.formats.geography import coordinate_lengths, with_nearby_links
from symrel.formats.names import find_vertex
from symrel.formats.networks.graph6 import read_graphs
from symrel.formats.provenance import origin
from symrel.formats.quantities import (
    failure_from_rate,
    failure_from_repair,
    lengths,
    probabilities,
    repair_hours,
)
from symrel.formats.read import read_network
from symrel.formats.side.pairs import read_demands, with_links
from symrel.formats.side.risks import read_risks, risks_from_column
from symrel.formats.side.vertices import add_vertex_table
from symrel.formats.units import HOURS_PER_YEAR

__all__ = [
    "HOURS_PER_YEAR",
    "add_vertex_table",
    "coordinate_lengths",
    "failure_from_rate",
    "failure_from_repair",
    "find_vertex",
    "lengths",
    "origin",
    "probabilities",
    "read_demands",
    "read_graphs",
    "read_network",
    "read_risks",
    "repair_hours",
    "risks_from_column",
    "with_links",
    "with_nearby_links",
]
