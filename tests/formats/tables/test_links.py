import networkx as nx
import pytest
from gmpy2 import mpq

import symrel
from symrel import InputError
from symrel.formats import lengths, origin, probabilities

ROWS = [
    ["from", "to", "availability", "km"],
    ["Köln", "New York", "0.999", "1250.5"],
    ["New York", "Site #2", "0.9995", "80"],
    ["Site #2", "Köln", "0.99", "12.25"],
]
CLEAN = "".join(",".join(row) + "\n" for row in ROWS)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "decimal commas": EUROPEAN,
    "tabs and decimal commas": EUROPEAN.replace(";", "\t"),
    "grouped thousands": EUROPEAN.replace("1250", "1.250"),
    "quoted decimal commas": "".join(",".join(f'"{c}"' for c in r).replace(".", ",") + "\n" for r in ROWS),
    "quoted between blanks": "".join(" ".join(f'"{cell}"' for cell in row) + "\n" for row in ROWS),
    "aligned": "".join("".join(cell.ljust(15) for cell in row) + "\n" for row in ROWS),
    "padded": CLEAN.replace(",", " , "),
    "percentages": CLEAN.replace("0.9995", "99.95 %").replace("0.999", "99.9%").replace("0.99", "99%"),
    "percent column": CLEAN.replace("ity", "ity (%)").replace("0.99", "99.").replace("99.,", "99,"),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "capitals": CLEAN.replace("from,to,availability,km", "FROM,To,AVAILABILITY,Km"),
    "titles": "Backbone links\nExported 1 May, by the planners\n\n" + CLEAN,
    "padded titles": "Links from east to west;;;\nVersion;2;;\n;;;\n" + EUROPEAN,
    "titles with commas": "Links, 2024\nNorth, south\n" + EUROPEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "empty columns": "".join("," + ",".join(row) + ",\n" for row in ROWS),
    "comments": "# made from a map\n" + CLEAN + "# the end, at last\n",
    "header in a comment": "# " + CLEAN,
    "repeated header": CLEAN + ",".join(ROWS[0]),
    "excel's separator": "sep=;\n" + EUROPEAN,
    "other order": "".join(",".join(reversed(row)) + "\n" for row in ROWS),
    "markdown": "".join(
        "| " + " | ".join(row) + " |\n" + "|---|---|---|---|\n" * (row is ROWS[0]) for row in ROWS
    ),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_however_a_table_is_saved_it_reads_the_same(read, content):
    graph = read(content)
    chances, sizes = probabilities(graph, "availability"), lengths(graph, "km")
    assert {frozenset(edge): (chances[edge], sizes[edge]) for edge in graph.edges} == {
        frozenset(row[:2]): (mpq(row[2]), mpq(row[3])) for row in ROWS[1:]
    }


@pytest.mark.parametrize(
    "header",
    [
        *("source,target", "From Bus,To Bus", "src,dst", "node1,node2", "Site A,Site B", "A-End,Z-End"),
        *("u,v", "fbus,tbus", "bus0,bus1", "FromNodeId,ToNodeId", "start_node,end_node", "left,right"),
        *("Local Device,Remote Device", "init_node,term_node"),
    ],
)
def test_usual_headers_are_known(read, links, header):
    assert links(read(f"{header},p\nx,y,0.9\ny,z,0.8\n"), "p") == [("x-y", 0.9), ("y-z", 0.8)]
    assert links(read(f"{header}\n1,2\n2,3\n")) == ["1-2", "2-3"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a b", ["a-b"]),
        ("a b\nb c\n", ["a-b", "b-c"]),
        ("a b\nc d\n", ["a-b", "c-d"]),
        ("a b\nc d\nd e\ne c\n", ["a-b", "c-d", "c-e", "d-e"]),
        ("a b\na b\nb b\n", ["a-b", "a-b", "b-b"]),
        ("s t\ns 1\n1 t\n", ["1-s", "1-t", "s-t"]),
        ("My network\nu v\n1 2\n2 3\n", ["1-2", "2-3"]),
        ("My network\nnode1\tnode2\nx\ty\n", ["x-y"]),
        ("source,target,p\nsource,target,1\n", ["source-target"]),
        ("#,from,to\n1,1,2\n2,2,3\n", ["1-2", "2-3"]),
        ("#\tfrom\tto\n1\t1\t2\n2\t2\t3\n", ["1-2", "2-3"]),
        ("#\tfrom\tto\n1\t2\n2\t3\n", ["1-2", "2-3"]),
        ("# id from to\n1 1 2\n2 2 3\n", ["1-2", "2-3"]),
        ("from,to\n#1,b\nc,d\n", ["#1-b", "c-d"]),
        ("Source,Target,Type\na,b,Directed\nb,a,Directed\n", ["a>b", "b>a"]),
        ("from,to,directed\na,b,false\n", ["a-b"]),
        ("u v\nv w\n", ["u-v", "v-w"]),
        ("node1 node2\nnode3 node4\n", ["node1-node2", "node3-node4"]),
        ("source a\nsource sink\na sink\n", ["a-sink", "a-source", "sink-source"]),
        ("1 2\n2 3\n", ["1-2", "2-3"]),
        ("1 2 0.9\n2 3 0.9\n1 3 0.9\n", ["1-2", "1-3", "2-3"]),
        ("1 2 0,9\n2 3 0,9\n", ["1-2", "2-3"]),
        ("1.0 2.0 0.5\n2.0 3.0 0.5\n", ["1-2", "2-3"]),
        ("1\t2 5\n2 3\t\t5\n", ["1-2", "2-3"]),
        ("007 7\n7 8\n", ["007-7", "7-8"]),
        ("a A\nA b\n", ["A-a", "A-b"]),
        ("p q\nq e\n", ["e-q", "p-q"]),
        ("a,b,inf\na,c,0.5\n", ["a-b", "a-c"]),
        ("a#1 b#2 # remark\nb#2 c\n", ["a#1-b#2", "b#2-c"]),
        ("#1,#2\n#2,#3\n", ["#1-#2", "#2-#3"]),
        ("from,to\n#1,b\nb,c\n", ["#1-b", "b-c"]),
        ("#my network\n% from a survey\na b\nb c\n", ["a-b", "b-c"]),
        ("# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n0\t1\n1\t2\n", ["0-1", "1-2"]),
        ("New York,Los Angeles\nLos Angeles,San Jose\n", ["Los Angeles-New York", "Los Angeles-San Jose"]),
        ("from,to,ducts\na,b,d1;d2\nb,c,d1;d3\n", ["a-b", "b-c"]),
        ('from,to,note\na,b,"one\n\n# two"\nb,c,\n', ["a-b", "b-c"]),
        ("from,to\n=1+1,$x_$\n$x_$,<b>\n", ["$x_$-<b>", "$x_$-=1+1"]),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {'p': 0.5}\n", ["(0, 0)-(0, 1)", "(0, 1)-(1, 1)"]),
    ],
)
def test_every_link_is_kept_and_none_is_made_up(read, links, content, expected):
    assert links(read(content)) == expected


def test_edge_lists_of_networkx(read):
    graph = nx.cycle_graph(5)
    nx.set_edge_attributes(graph, 0.25, "weight")
    for data in (True, ["weight"]):
        assert nx.utils.graphs_equal(read("\n".join(nx.generate_edgelist(graph, data=data))), graph)
    with pytest.raises(InputError, match=r"line 1: .* plain values"):
        read("a b {'p': print(1)}")


@pytest.mark.parametrize(
    ("content", "message", "options", "expected"),
    [
        ("a b\nb a\n", "both directions", {"both_ways": "link"}, ["a-b"]),
        ("a b\nb a\n", "both directions", {"both_ways": "parallel"}, ["a-b", "a-b"]),
        ("a b\nb a\n", "both directions", {"directed": True}, ["a>b", "b>a"]),
        (
            "0 1\n1 0\n0 2\n2 0\n0 3\n3 0\n0 4\n4 0\n0 5\n",
            "most",
            {"both_ways": "link"},
            [f"0-{i}" for i in "12345"],
        ),
        ("hier,dort\nx,y\ny,z\n", "header=True", {"header": True}, ["x-y", "y-z"]),
        ("hier,dort\nx,y\ny,z\n", "header=False", {"header": False}, ["dort-hier", "x-y", "y-z"]),
        ("4 3\n0 1\n1 2\n2 3\n", "counts vertices", {"header": True}, ["0-1", "1-2", "2-3"]),
        ("link,east,west,p\n1,x,y,1\n2,y,z,1\n", "ends=", {"ends": ("EAST", "west")}, ["x-y", "y-z"]),
        ("source sink\nsource a\n", "header=False", {"header": False}, ["a-source", "sink-source"]),
        ("e1 x y\ne2 y z\n", "ends=", {"ends": (2, 3)}, ["x-y", "y-z"]),
        ("from,from id,to\nx,1,y\n", "several columns", {"ends": ("from", "to")}, ["x-y"]),
        ("0 1 5\n2 0 5\n1 2 0\n", "matrix or a list", {"format": "table"}, ["0-1", "0-2", "1-2"]),
    ],
)
def test_an_ambiguity_is_named_and_an_option_settles_it(read, links, content, message, options, expected):
    with pytest.raises(InputError, match=message):
        read(content)
    assert links(read(content, **options)) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,p\na,b,0,9\n", "line 2: the row has 4 cells, but line 1 has 3"),
        ("a b 1\nNew York b 1\nb c 1\n", "line 2: the row has 4 cells"),
        ("a b\nb c 1\nc d 1\n", "line 1: the row has 2 cells"),
        ("from,to\na,b\nc,\n", "line 3: to is missing"),
        ("u,v,km\n-,-,km\n1,2,5\n2,3,5\n", "line 2: '-' does not look like a vertex"),
        ("from,to,km\n1,2,5\n2,3,5\nTotal,5,10\n", "line 4: the row 'Total' sums"),
        ("from,to\nOslo,b\nOSLO,c\n", "line 3: 'OSLO' differs from 'Oslo' of line 2"),
        ("from,to,to\na,b,c\n", "several columns may hold the ends"),
        ('from,to\n"a,b\nc,d\n', "line 2: the quotation marks"),
        ("a b\n#a c\nb c\n", "line 2: '#a' may be a name, or start a comment"),
        ("from,to,p\n", "no links"),
        ("from,to,p\na,b,1\n\nnode,p\na,0.99\n", "line 5: 0.99 is a value, not a vertex"),
        ("(1, 2)\n(2, 3)\n", "not a table of links"),
        ("% bip unweighted\n1 1\n1 2\n", "a format that is not read"),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", "counts vertices and edges"),
        ("0,0,1\n1,0,2\n2,1,2\n3,2,3\n", "may number the rows"),
        ("from,to,direction\na,b,one-way\nb,c,both\n", "line 3: the file mixes"),
        ("from,to,directed\na,b,1\nb,c,0\n", "line 3: the file mixes"),
        ("from;to;p;km\na;b;0,9;1.250\n", "line 2: km is '1.250'.*decimals or thousands"),
    ],
)
def test_a_faulty_table_is_refused_at_its_line(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_comma_that_may_group_thousands_is_not_guessed(read):
    content = "from;to;km\na;b;1,250\n"
    with pytest.raises(InputError, match=r"line 2: km is '1,250'.*decimal="):
        lengths(read(content), "km")
    assert [read(content, decimal=mark)["a"]["b"]["km"] for mark in ",."] == [1.25, 1250]


def test_one_link_of_two_rows_takes_neither_of_two_values(read):
    graph = read("from,to,p,km\na,b,0.9,5\nb,a,0.8,5\n", both_ways="link")
    assert lengths(graph, "km") == {("a", "b"): 5}
    with pytest.raises(InputError, match=r"0\.9 one way and 0\.8 the other"):
        probabilities(graph, "p")


def test_what_was_assumed_is_said(read):
    notes = " ".join(origin(read(b"Title\nfrom,to,p\na,\xe9,1\n\xe9,a,1\na,c,1\n")).notes)
    for part in ("Windows-1252", "above line 2", "from 'from' to 'to'", "parallel links"):
        assert part in notes


def test_another_encoding_can_be_named(read):
    assert list(read("Łódź Gdańsk".encode("cp1250"), encoding="cp1250")) == ["Łódź", "Gdańsk"]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("99.9%", mpq(999, 1000)),
        ("99,999%", mpq(99999, 10**5)),
        ("1/3", mpq(1, 3)),
        ("1,5E-9", mpq(15, 10**10)),
        ("0." + "9" * 25, 1 - mpq(1, 10**25)),
        ("99." + "9" * 30 + "%", 1 - mpq(1, 10**32)),
        ("1e-400", mpq(1, 10**400)),
    ],
)
def test_no_digit_of_a_cell_is_lost(read, cell, value):
    assert symrel.reliability(read(f"from;to;p\na;b;{cell}"), p="p", ring="exact") == value


def test_the_integers_one_and_zero_are_probabilities(read):
    graph = read("a b 1\nb c 0.7\na c 0\n")
    assert symrel.reliability(graph, ["a", "c"], p="weight", ring="exact") == mpq(7, 10)


@pytest.mark.parametrize(
    ("content", "note", "expected"),
    [
        ("Left,Right\nOslo,Bergen\n", "Line 1 is read as a link", ["Bergen-Oslo", "Left-Right"]),
        ("x,y\na,b\nb,c\n", "Line 1 is read as a link", ["a-b", "b-c", "x-y"]),
        ("Start,End\nEnd,b\n", "Line 1 is read as a link", ["End-Start", "End-b"]),
        ("0,1\n1,2\n", "Line 1 is read as a link", ["0-1", "1-2"]),
        ("3 2\n1 2\n1 3\n", "Line 1 is read as a link", ["1-2", "1-3", "2-3"]),
        ("a,b\n1,2\n2,3\n", "Line 1 is read as a header", ["1-2", "2-3"]),
        ("0,1\na,b\nb,c\n", "Line 1 is read as a header", ["a-b", "b-c"]),
        ("3 2\n1 2 0.9\n2 3 0.9\n", "above line 2 is read as a title", ["1-2", "2-3"]),
        ("from,to,p\na,b,1\nMade by,ops\n", "Line 3 is read as a link", ["Made by-ops", "a-b"]),
        ("from,to\na,b # main\n", "all of 'b # main' is read as a name", ["a-b # main"]),
        ("from,to\nr1,b\nR1,b\n", "'R1' and 'r1' are read as two names", ["R1-b", "b-r1"]),
        ("# Directed graph: web\n1 2\n", "only directed=", ["1-2"]),
        ("from;to;km\na;b;1.250\n", "point in 1.250 is read as a decimal mark", ["a-b"]),
        ("from,to,up %\na,b,0.999\n", "0.999 is 0.00999", ["a-b"]),
    ],
)
def test_a_doubt_is_never_settled_in_silence(read, links, content, note, expected):
    graph = read(content)
    assert links(graph) == expected
    assert note in " ".join(origin(graph).notes)


@pytest.mark.parametrize("content", ["0 1\n1 2\n", "Oslo,Bergen\nBergen,Rome\n", "from,to\na,b\n"])
def test_a_plain_table_needs_no_note(read, content):
    assert not origin(read(content)).notes


@pytest.mark.parametrize("delimiter", [" ", "\t", ";", "|"])
@pytest.mark.parametrize("data", [True, False, ["weight"]])
def test_the_tuples_of_a_grid_are_names(read, links, delimiter, data):
    grid = nx.grid_2d_graph(2, 3)
    nx.set_edge_attributes(grid, 0.5, "weight")
    assert links(read("\n".join(nx.generate_edgelist(grid, delimiter, data)))) == links(grid)


def test_an_edge_list_may_hold_blanks_in_names_and_numbers_of_numpy(read, links):
    assert links(read("New York\tb\t{'p': np.float64(0.5)}\n"), "p") == [("New York-b", 0.5)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Site 1   Site 2\nSite 2   Site 3\n", [("Site 1-Site 2", None), ("Site 2-Site 3", None)]),
        ("1 2   0.9\n1 3   0.8\n", [("1-2", 0.9), ("1-3", 0.8)]),
        ("hub,a,x;y\nhub,b,x;z\n", [("a-hub", "x;y"), ("b-hub", "x;z")]),
        ("E = [\n1 2 0.9; % main\n2 3 0.8;\n];\n", [("1-2", 0.9), ("2-3", 0.8)]),
        ("[1 2 0.9;\n2 3 0.8];\n", [("1-2", 0.9), ("2-3", 0.8)]),
        ("from,to,weight\n'a, x',b,'\"k\", \"l\"'\n", [("a, x-b", '"k", "l"')]),
        ("from,to\n's-Gravenhage,'t Zand\n", [("'s-Gravenhage-'t Zand", None)]),
        ("from,port,to,port,weight\na,1,b,2,0.9\n", [("a-b", 0.9)]),
        ("id,start,end\n1,New York,Los Angeles\n", [("Los Angeles-New York", None)]),
        (",u,v\n1,Node 1,Node 2\n2,Node 1,Node 3\n", [("Node 1-Node 2", None), ("Node 1-Node 3", None)]),
        ('"a, x" "b, y" 0,9\n"b, y" c 0,8\n', [("a, x-b, y", 0.9), ("b, y-c", 0.8)]),
        ("a, x    b, y\nb, y    c\n", [("a, x-b, y", None), ("b, y-c", None)]),
        (
            "from     to\nCore A   Leaf X\nCore A   Leaf Y\n",
            [("Core A-Leaf X", None), ("Core A-Leaf Y", None)],
        ),
        ("a|b|0,9|7\na|c|0,8|7\n", [("a-b", None), ("a-c", None)]),
        ("Links from east to west\n0 1\n1 2\n", [("0-1", None), ("1-2", None)]),
        ("My network\nV1 V2\na b\nb c\n", [("a-b", None), ("b-c", None)]),
        ("id u v\n1 R#0 R#1\n2 R#1 R#2\n", [("R#0-R#1", None), ("R#1-R#2", None)]),
        ("MZ,b\nb,é\n", [("MZ-b", None), ("b-é", None)]),
    ],
)
def test_the_cells_are_split_where_the_links_show(read, links, content, expected):
    assert links(read(content), "weight") == expected


@pytest.mark.parametrize(
    ("content", "separator"),
    [
        ("Core A   Leaf X\nCore A   Leaf Y\n", "gap"),
        ("Core A\t\tLeaf X\nCore A\tLeaf Y\n", "gap"),
        ("Leaf X#Core A\nCore A#Leaf Y\n", "#"),
        ("Leaf X::Core A\nCore A::Leaf Y\nLeaf Y::Leaf X\n", "::"),
    ],
)
def test_an_unusual_separator_is_asked_for(read, links, content, separator):
    with pytest.raises(InputError, match="separator="):
        read(content)
    assert links(read(content, separator=separator))[:2] == ["Core A-Leaf X", "Core A-Leaf Y"]


def test_of_two_columns_with_one_name_neither_is_taken(read):
    with pytest.raises(InputError, match=r"'p' may be '\(column 3\) p' or '\(column 4\) p'"):
        probabilities(read("from,to,p,p\na,b,1,0\n"), "p")


@pytest.mark.parametrize("line", ["terminals: 1 3", "Terminal nodes = {1, 3}", "T 1 3"])
def test_a_line_of_terminals_is_no_link(read, links, line):
    for content in (f"{line}\n1 2 0.9\n2 3 0.9\n", f"1 2 0.9\n2 3 0.9\n{line}\n"):
        assert (links(read(content)), read(content).graph) == (["1-2", "2-3"], {"terminals": [1, 3]})
    assert read("Terminals of the port\nTerminal 1,Gate\nTerminal 2,Gate\n").graph == {}


@pytest.mark.parametrize("content", ["edge(1,2).\nedge(2,3).\n", "0.9 :: e(n(1), n(2)).\n"])
def test_facts_of_prolog_are_no_table(read, content):
    with pytest.raises(InputError, match="Prolog"):
        read(content)


def test_a_file_in_two_encodings_gets_a_warning(read):
    with pytest.warns(UserWarning, match="one encoding"):
        read("Città,b\n".encode() + "Città,c\n".encode("cp1252"))
