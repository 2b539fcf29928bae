import json
from importlib import resources

import networkx as nx
import pytest
from gmpy2 import mpq

from symrel import InputError, read_network
from symrel.formats import lengths, read_demands, with_links

PATH = nx.path_graph(["Oslo", "Bergen", "Bodø"])


@pytest.mark.parametrize(
    "content",
    [
        "from,to,demand\nOslo,Bodø,2.5\nBergen,Oslo,1\n",
        "Traffic, May\n\nid;Source;Target;Gbit/s;owner\nd1;OSLO;Bodø;2,5;x\nd2;Bergen;Oslo;1;y\n",
        "u,v,km,traffic\nOslo,Bodø,800,2\nBergen,Oslo,300,1\nOslo,Bodø,800,0.5\nOslo,Oslo,0,7\n",
        "Oslo Bodø 2.5\nBergen Oslo 1\n",
        ",Oslo,Bergen,Bodø\nOslo,0,0,2.5\nBergen,1,0,0\nBodø,0,0,0\n",
        "?SNDlib\nDEMANDS (\n d1 ( Oslo Bodø ) 1 2.50 UNLIMITED\n d2 ( Bergen Oslo ) 1 1.00 4 # x\n)\n",
        '<network><demands><demand id="1"><source>Oslo</source><target>Bodø</target><demandValue>2.5'
        '</demandValue></demand><demand id="2"><source>Bergen</source><target>Oslo</target><demandValue>1'
        "</demandValue></demand></demands></network>",
    ],
)
def test_demands_come_from_tables_matrices_and_sndlib(file, content):
    assert read_demands(PATH, file(content)) == {("Oslo", "Bodø"): mpq(5, 2), ("Bergen", "Oslo"): 1}


def test_demands_come_from_a_dataframe():
    frame = pytest.importorskip("pandas").DataFrame({"a": [0], "b": [2], "peak": [0.1], "mean": [7]})
    assert read_demands(nx.path_graph(3), frame, column="Peak") == {(0, 2): mpq(1, 10)}


def test_germany50_has_662_demands():
    path = resources.files(pytest.importorskip("topohub")) / "data" / "sndlib" / "germany50.json"
    rows = json.loads(path.read_text())["graph"]["demands"].values()
    demands = read_demands(read_network(path), path)
    assert (len(demands), sum(demands.values())) == (662, sum(sum(row.values()) for row in rows))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,demand\nOslo,Bergn,1\n", "line 2: 'Bergn' is not a vertex.*'Bergen'"),
        ("from,to,demand\nOslo,Bergen,1\nOslo,Bodø,-1\n", "line 3: demand is -1, below 0"),
        ("from,to,demand\nOslo,Bergen,1\nOslo,Bodø,\n", "line 3: demand is missing"),
        ("from,to,peak,mean\nOslo,Bergen,2,1\n", "which of 'peak', 'mean' is the traffic"),
        ("from,to,demand\nOslo,Bergen,\n", "no row gives its traffic"),
        ("graph { Oslo -- Bergen }", "holds no demands"),
    ],
)
def test_faulty_demands_are_refused_at_their_line(file, content, message):
    with pytest.raises(InputError, match=message):
        read_demands(PATH, file(content))


def test_further_links_may_double_one_and_keep_their_lines(read, file):
    graph = read("from,to,km\na,b,1\nb,c,x\n", "links.csv")
    joined, new = with_links(graph, file("from,to,cost,km\nA,c,7,1\nb,a,9,2\n", "new.csv"))
    assert (graph.size(), joined.size()) == (2, 4)
    assert lengths(joined, "cost", edges=new) == {("a", "c", 0): 7, ("b", "a", 1): 9}
    with pytest.raises(InputError, match=r"links\.csv, line 3: km is 'x'"):
        lengths(joined, "km")
    joined, new = with_links(graph, file("from,to,cost\na,c,-7\n", "new.csv"))
    with pytest.raises(InputError, match=r"new\.csv, line 2: cost is -7"):
        lengths(joined, "cost", edges=new)
