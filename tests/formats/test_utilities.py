import gzip
import json
import sys
from importlib import resources

import networkx as nx
import pytest

from symrel import InputError, read_network
from symrel.extras import MissingExtraError
from symrel.formats import origin

WATER = """[TITLE]
Château d'eau
[JUNCTIONS]
a 10 2
b 10 3
[RESERVOIRS]
lake 50
[TANKS]
tower 40 1 0 5 10 0
[PIPES]
1 lake a 100 300 100 0 Open
2 a b 200 300 100 0 Open
3 a b 250 300 100 0 Open
spare lake b 300 300 100 0 Closed
timed b tower 400 300 100 0 Closed
[CONTROLS]
LINK timed OPEN AT TIME 5
[OPTIONS]
Units LPS
[END]
"""
CASE = """function mpc = four
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
1 3 0 0 0 0 1 1 0 110 1 1.1 0.9;
2 2 12.5 0 0 0 1 1 0 110 1 1.1 0.9;
5 1 30 0 0 0 1 1 0 110 1 1.1 0.9;
7 4 9 0 0 0 1 1 0 110 1 1.1 0.9;
];
mpc.gen = [
1 40 0 9 -9 1 100 1 90 0;
2 40 0 9 -9 1 100 0 90 0;
];
mpc.branch = [
1 2 0.1 0.1 0 0 0 0 0 0 1 -360 360;
2 1 0.1 0.1 0 0 0 0 0 0 1 -360 360;
2 5 0.1 0.1 0 0 0 0 0 0 1 -360 360;
1 5 0.1 0.1 0 0 0 0 0 0 0 -360 360;
5 7 0.1 0.1 0 0 0 0 0 0 1 -360 360;
];
"""


def roles(graph):
    return {vertex: (data["source"], data["load"]) for vertex, data in graph.nodes.items()}


def test_a_closed_pipe_is_left_out_unless_a_control_opens_it(read, links):
    pytest.importorskip("wntr")
    graph = read(gzip.compress(WATER.encode("cp1252")))
    assert links(graph, "length") == [("a-b", 200), ("a-b", 250), ("a-lake", 100), ("b-tower", 400)]
    assert roles(graph) == {"a": (False, 0.002), "b": (False, 0.003), "lake": (True, 0), "tower": (False, 0)}
    assert all(part in " ".join(origin(graph).notes) for part in ("no hydraulics", "1 × pipe"))
    with pytest.raises(InputError, match=r"WNTR cannot read this network.*nowhere"):
        read(WATER.replace("2 a b", "2 a nowhere"))


def test_a_model_of_wntr_reads_as_its_file_does():
    wntr = pytest.importorskip("wntr")
    path = resources.files(wntr) / "library" / "networks" / "Net3.inp"
    graph = read_network(path)
    assert (len(graph), graph.size()) == (97, 119)
    assert {vertex for vertex, is_source in graph.nodes(data="source") if is_source} == {"River", "Lake"}
    assert nx.utils.graphs_equal(graph, read_network(wntr.network.WaterNetworkModel(str(path))))


def test_a_case_of_matpower_has_only_what_is_in_service(read, links):
    pytest.importorskip("matpowercaseframes")
    graph = read(CASE)
    assert links(graph) == ["1-2", "1-2", "2-5"]
    assert roles(graph) == {1: (True, 0), 2: (False, 12.5), 5: (False, 30)}
    assert all(part in " ".join(origin(graph).notes) for part in ("no power flow", "1 × bus, 2 × branch"))
    packed = CASE.replace("90 0;\n2 40 0 9 -9 1 100 0", "90 0; 2,40,0,9,-9,1,100,1").replace(
        "mpc.bus", "% mpc.gen = [];\nmpc.bus"
    )
    assert read(packed).nodes[2]["source"]
    with pytest.warns(UserWarning, match="not run"):
        assert read(CASE + "mpc.bus(:, PD) = mpc.bus(:, PD) / 1e3;\n").nodes[5]["load"] == 30


@pytest.fixture(scope="module")
def pandapower():
    return pytest.importorskip("pandapower")


@pytest.fixture(scope="module")
def grid(pandapower):
    net = pandapower.create_empty_network()
    pandapower.create_buses(net, 7, 20, in_service=[True] * 6 + [False])
    pandapower.create_ext_grid(net, 0)
    pandapower.create_gens(net, [1, 2], 1, in_service=[True, False])
    pandapower.create_loads(net, [2, 2, 3, 3], [0.1, 0.2, 4, 9], scaling=[1, 1, 0.5, 1])
    net.load.loc[3, "in_service"] = False
    cable = "NAYY 4x50 SE"
    pandapower.create_lines(net, [0, 1, 0, 0, 2], [1, 2, 2, 3, 6], 1.5, cable, parallel=[2, 1, 1, 1, 1])
    net.line.loc[3, "in_service"] = False
    pandapower.create_switches(
        net, [2, 2, 1, 1], [2, 3, 3, 1], ["l", "b", "b", "l"], [False, True, False, True]
    )
    pandapower.create_transformer3w(net, 3, 4, 5, "63/25/38 MVA 110/20/10 kV")
    pandapower.create_switch(net, 5, 0, "t3", closed=False)
    return net


def test_a_net_of_pandapower_and_its_json_follow_the_switches(pandapower, grid, read, links):
    for graph in (read_network(grid), read(pandapower.to_json(grid))):
        assert links(graph) == ["0-1", "0-1", "1-2", "2-3", "3-trafo3w 0", "4-trafo3w 0"]
        expected = {0: (True, 0), 1: (True, 0), 2: (False, 0.3), 3: (False, 2)}
        assert roles(graph) == dict.fromkeys([4, 5, "trafo3w 0"], (False, 0)) | expected
        assert "1 × bus, 3 × line, 1 × trafo3w, 1 × switch" in " ".join(origin(graph).notes)


def test_the_open_ties_of_case33bw_are_left_out(pandapower):
    graph = read_network(resources.files(pandapower) / "networks/power_system_test_case_jsons/case33bw.json")
    assert (len(graph), nx.is_tree(graph)) == (33, True)
    assert sum(load for _, load in roles(graph).values()) == pytest.approx(3.715)


def test_no_module_that_a_file_names_is_imported(pandapower, grid, read, tmp_path, monkeypatch):
    (tmp_path / "named_by_a_file.py").write_text("")
    monkeypatch.syspath_prepend(tmp_path)
    tagged = {"_module": "named_by_a_file", "_class": "Thing", "_object": "{}"}
    saved = json.loads(pandapower.to_json(grid))
    buses = json.loads(saved["_object"]["bus"]["_object"])
    buses["data"][0][buses["columns"].index("name")] = tagged
    saved["_object"]["bus"] |= {"_object": json.dumps(buses), "_module": "named_by_a_file"}
    saved["_object"]["controller"] = tagged
    assert read(json.dumps(saved)).size() == 6
    assert "named_by_a_file" not in sys.modules


@pytest.mark.parametrize(
    ("content", "module", "extra"),
    [
        (WATER, "wntr", "epanet"),
        (CASE, "matpowercaseframes", "matpower"),
        ('{"_class": "pandapowerNet"}', "pandapower", "pandapower"),
    ],
    ids=["epanet", "matpower", "pandapower"],
)
def test_a_missing_library_gets_the_command_that_installs_it(read, monkeypatch, content, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(MissingExtraError, match=rf"pip install 'symrel\[{extra}\]'"):
        read(content)
