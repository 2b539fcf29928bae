"""Water and power networks, read by their own libraries: WNTR, matpowercaseframes and pandapower.

Only the topology is taken. Each vertex has the attributes `source` and `load`, and each link a `kind`.
"""

import json
import re
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from symrel.errors import SymrelError
from symrel.extras import require
from symrel.formats import direction
from symrel.formats.draft import Draft, Link
from symrel.formats.source import Source
from symrel.formats.trees import Record

if TYPE_CHECKING:
    from pandapower import pandapowerNet
    from pandas import DataFrame

T = TypeVar("T")

_NO_FLOW = "There is no power flow: a bus is supplied whenever working links join it to a source."
_UNITS = re.compile(r"^[ \t]*units[ \t]", re.IGNORECASE | re.MULTILINE)
_IN_A_MATRIX = re.compile(r"%.*|(?<=[0-9.]) ?([,;])(?=[ \t]*[-.0-9])")  # a comment, or a sign between numbers
_ISOLATED_BUS = 4  # MATPOWER's type for a bus that is out of service
_CHANGES_A_TABLE = re.compile(r"^[ \t]*mpc\.(?:bus|branch|gen|dcline)[ \t]*\(", re.MULTILINE)
# pandapower's tables of links, with the columns of their ends, and the letter by which a switch names them.
_BRANCHES = {
    "line": (("from_bus", "to_bus"), "l"),
    "trafo": (("hv_bus", "lv_bus"), "t"),
    "trafo3w": (("hv_bus", "mv_bus", "lv_bus"), "t3"),
    **dict.fromkeys(("impedance", "dcline", "tcsc"), (("from_bus", "to_bus"), "")),
    "switch": (("bus", "element"), ""),
}
_GENERATORS = ("ext_grid", "gen")
_LOADS = {"load": ("p_mw",), "asymmetric_load": ("p_a_mw", "p_b_mw", "p_c_mw")}
_TABLES = ("bus", "bus_dc", *_BRANCHES, *_GENERATORS, *_LOADS)


@dataclass
class _Utility(Draft):
    """A draft, and the count of what is left out of it."""

    left_out: Counter[str] = field(default_factory=Counter)
    idle: set[Hashable] = field(default_factory=set)  # the vertices that are out of service

    def add_vertex(self, vertex: Hashable, data: Record, in_service: object = True) -> None:
        self.declare(vertex, data | {"source": False, "load": 0.0})
        if not in_service:
            self.left_out["bus"] += 1
            self.idle.add(vertex)

    def add_link(self, kind: str, tail: Hashable, head: Hashable, data: Record, in_service: object) -> None:
        if in_service and self.idle.isdisjoint((tail, head)):
            self.links.append(Link(tail, head, data | {"kind": kind}))
        else:
            self.left_out[kind] += 1

    def add_load(self, vertex: Hashable, load: object, scaling: object = 1) -> None:
        """Loads are added as the decimals that they were written as, so that 0.1 and 0.2 make 0.3."""
        data = self.vertices[vertex]
        data["load"] = float(Decimal(str(data["load"])) + Decimal(str(load)) * Decimal(str(scaling)))

    def settled(self, model: str) -> Draft:
        source = self.source
        source.note(model)
        if self.left_out:
            listed = ", ".join(f"{count} × {kind}" for kind, count in self.left_out.items())
            source.note(f"What is out of service or switched off is left out: {listed}.")
        self.vertices = {vertex: data for vertex, data in self.vertices.items() if vertex not in self.idle}
        for data in self.vertices.values():
            if isinstance(load := data["load"], float) and load < 0:
                data["load"] = 0.0
                source.note("A negative load is an inflow, and counts as no load.")
        return direction.settle_both_ways(self) if source.options.arcs or source.options.both_ways else self


def read_epanet(source: Source) -> Draft:
    """The pipes, pumps and valves. A load is a base demand in m³/s, and a length is in metres."""
    import numpy as np

    with np.printoptions():  # importing WNTR would change how the caller's arrays print
        wntr = require("wntr", "epanet")
    with _library_faults(source, "WNTR"):
        model = source.book
        if model is None:
            # WNTR needs the units, for which EPANET has a default.
            options = "" if _UNITS.search(source.text) else "[OPTIONS]\nUnits GPM\n[TITLE]\n"
            model = _through_file(options + source.text, "network.inp", wntr.network.read_inpfile)
        network = _Utility(source)
        is_mapped = any(any(node.coordinates) for _, node in model.nodes())
        for name, node in model.nodes():
            place = dict(zip("xy", node.coordinates, strict=True)) if is_mapped else {}
            network.add_vertex(name, {"kind": node.node_type.lower(), **place})
        for name, junction in model.junctions():
            for demand in junction.demand_timeseries_list:
                network.add_load(name, demand.base_value)
        # A tank only bridges an outage, so it is a source only where nothing else is.
        inflows = [name for name, junction in model.junctions() if (junction.base_demand or 0) < 0]
        for name in model.reservoir_name_list + inflows or model.tank_name_list:
            network.vertices[name]["source"] = True
        actions = [action for _, control in model.controls() for action in control.actions()]
        operated = {id(action.target()[0]) for action in actions}
        for name, link in model.links():
            is_open = link.initial_status != wntr.network.LinkStatus.Closed or id(link) in operated
            data = {"id": name, "length": getattr(link, "length", 0.0)}
            network.add_link(link.link_type.lower(), link.start_node_name, link.end_node_name, data, is_open)
    return network.settled(
        "There is no hydraulics: a junction is supplied whenever working links join it to a source, and "
        "pumps and valves pass both ways. Tanks are sources only where there is no reservoir or inflow."
    )


def read_matpower(source: Source) -> Draft:
    """The branches and DC lines. A source has a generator in service, and a load is the bus's PD."""
    frames = require("matpowercaseframes", "matpower")
    with _library_faults(source, "matpowercaseframes"):
        case = source.book
        if case is None:
            # The library wants each row in a line of its own, between blanks, and reads comments too.
            text = _IN_A_MATRIX.sub(lambda found: {";": ";\n", ",": " "}.get(found[1], ""), source.text)
            case = _through_file(text, "case.m", frames.CaseFrames)
        network = _Utility(source)
        for row in _rows(case.bus).values():
            bus = _bus(row.pop("BUS_I"))
            network.add_vertex(bus, row, row["BUS_TYPE"] != _ISOLATED_BUS)
            network.add_load(bus, row["PD"])
        for row in _rows(case.gen).values():
            if float(str(row["GEN_STATUS"])) > 0:
                network.vertices[_bus(row["GEN_BUS"])]["source"] = True
        for kind in ("branch", "dcline") if "dcline" in case.attributes else ("branch",):
            for number, row in enumerate(_rows(getattr(case, kind)).values(), 1):
                tail, head, in_service = _bus(row.pop("F_BUS")), _bus(row.pop("T_BUS")), row.pop("BR_STATUS")
                network.add_link(kind, tail, head, {"id": f"{kind} {number}"} | row, in_service)
    if _CHANGES_A_TABLE.search(source.text):
        source.warn("The statements that change the case's tables, such as the unit of PD, are not run.")
    return network.settled(_NO_FLOW)


def read_pandapower(source: Source) -> Draft:
    """The lines, transformers and closed switches. A source has an `ext_grid` or a `gen`."""
    pandapower = require("pandapower", "pandapower")
    with _library_faults(source, "pandapower"):
        net = pandapower.from_json_string(_tables_only(source)) if source.book is None else source.book
        network = _Utility(source)
        for bus, row in _rows(net.bus).items():
            place = json.loads(str(row.pop("geo", "{}"))).get("coordinates", ())
            in_service = bool(row.pop("in_service"))
            network.add_vertex(bus, row | dict(zip("xy", place, strict=False)), in_service)
        for table in filter(net.__contains__, (*_GENERATORS, *_LOADS)):
            for row in (row for row in _rows(net[table]).values() if row["in_service"]):
                if table in _GENERATORS:
                    network.vertices[_bus(row["bus"])]["source"] = True
                for column in _LOADS.get(table, ()):
                    network.add_load(_bus(row["bus"]), row.get(column, 0), row.get("scaling", 1))
        _add_branches(network, net)
        if len(net.get("bus_dc", ())):
            source.warn("The DC buses and their lines are left out.")
    network.multiply("parallel")
    for link in network.links:
        link.data.pop("parallel", None)
    return network.settled(f"{_NO_FLOW} A static generator is no source.")


def _add_branches(network: _Utility, net: "pandapowerNet") -> None:
    """A closed switch between two buses is a link. A transformer with three windings is a star of three."""
    switches = _rows(net.switch).values()
    opened = {(row["et"], row["element"], row["bus"]) for row in switches if not row["closed"]}
    for kind, (columns, letter) in _BRANCHES.items():
        for index, row in _rows(net[kind]).items() if kind in net else ():
            if kind == "switch" and row["et"] != "b":
                continue
            ends = [_bus(row.pop(column)) for column in columns]
            in_service = bool(row.pop("closed" if kind == "switch" else "in_service"))
            closed = [in_service and (letter, index, x) not in opened and x not in network.idle for x in ends]
            row.pop("geo", None)
            name = f"{kind} {index}"
            data = {"id": name, "length_km": 0.0} | row
            if len(ends) == 2:
                network.add_link(kind, ends[0], ends[1], data, all(closed))
                continue
            if any(closed):
                network.add_vertex(name, {})
            for bus, is_closed in zip(ends, closed, strict=True):
                network.add_link(kind, bus, name, data, is_closed)


def _tables_only(source: Source) -> str:
    """pandapower's JSON with nothing but the plain cells of the tables that we need.

    Its reader imports any module that the file names, also from within a cell, and builds objects of it. So
    it gets a new text, in which every module and class is named by us.
    """
    net = json.loads(source.text)["_object"]
    tables = {}
    for name, table in (json.loads(net) if isinstance(net, str) else net).items():
        if name in _TABLES:
            cells = json.dumps(
                json.loads(table["_object"], object_hook=lambda x: None if "_module" in x else x)
            )
            orient = "split" if table["orient"] == "split" else "columns"
            tables[name] = _tagged("pandas.core.frame", "DataFrame", cells, orient=orient, dtype=False)
    return json.dumps(_tagged("pandapower.auxiliary", "pandapowerNet", tables))


def _tagged(module: str, name: str, content: object, **more: object) -> Record:
    return {"_module": module, "_class": name, "_object": content, **more}


def _through_file(text: str, name: str, read: Callable[[str], T]) -> T:
    """What a library that takes only a path makes of the text, which may have been packed or in a stream."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_text(text, encoding="utf-8")
        return read(str(path))


@contextmanager
def _library_faults(source: Source, library: str) -> Iterator[None]:
    """The libraries have no error of their own for a faulty file, and warn of values that we do not use."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (SymrelError, MemoryError):
        raise
    except Exception as fault:
        reason = f"there is no {fault}" if isinstance(fault, KeyError) else str(fault.__cause__ or fault)
        raise source.fault(f"{library} cannot read this network: {' '.join(reason.split())[:300]}") from None


def _rows(table: "DataFrame") -> dict[int, Record]:
    """The rows of a table by their index, without the cells that are missing."""
    rows = zip(table.index.tolist(), table.to_dict("records"), table.notna().to_dict("records"), strict=True)
    return {index: {name: x for name, x in row.items() if known[name]} for index, row, known in rows}


def _bus(number: object) -> int:
    return int(float(str(number)))
