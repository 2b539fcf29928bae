import json

import pytest
from gmpy2 import mpq

SERIES = "from,to,availability,km,mtbf,mttr\na,b,0.1,0.1,999,1\nb,c,0.3,0.2,1996,4\n"
RELNET = "p g\nT 1 3\ne 1 2 0.5\ne 2 3 0.25\ne 3 4 0.5\n"
TWICE = """graph [ node [ id 5 label "Hub" ] node [ id 6 label "Hub" ] node [ id 7 ]
edge [ source 5 target 7 ] edge [ source 5 target 7 ] edge [ source 7 target 6 ] ]"""


@pytest.fixture
def exactly(symrel):
    return lambda line, **files: mpq(
        symrel(f"reliability {line} --exact --json", **files).json["reliability"]
    )


@pytest.mark.parametrize(
    ("flags", "works"),
    [
        ("-p 0.9", "81/100"),
        ("-p 9/10", "81/100"),
        ("-q 10%", "81/100"),
        ("-p Availability", "3/100"),
        ("-p 1 --length km -D 0.3", "1"),
        ("-p 1 --length km -D 0.29", "0"),
        ("-p 1 --length km -D 1x", "1"),
        ("-p 1 --length km -D 0.99x", "0"),
        ("-p 1 --length 2 -D 3", "0"),
        ("-p 0.5 -D inf", "1/4"),
        ("-p 0.5 --source b -D 1", "1/4"),
        ("-p 0.5 -t c -t a --directed", "0"),
        ("--node-q 0.5 -t a -t b", "1/4"),
        ("--mtbf mtbf --mttr mttr", "498501/500000"),
        ("--node-mtbf 9 --node-mttr 1", "729/1000"),
        ("--rate 1 --length km", "18/25"),
        ("--rate 1 --rate-per km -D 2", "18/25"),
        ("--rate 10 --rate-per km --mttr 8760", "1/6"),
    ],
)
def test_each_way_to_give_a_value(exactly, flags, works):
    assert exactly(f"series.csv {flags}", series_csv=SERIES) == mpq(works)


def test_the_integers_one_and_zero_are_probabilities(exactly):
    assert exactly("t.csv -p p -t a -t c", t_csv="from,to,p\na,b,1\nb,c,0.7\na,c,0\n") == mpq(7, 10)


def test_two_parallel_links_in_one_duct(exactly):
    files = {"t_csv": "from,to\na,b\na,b\n", "r_csv": "risk,from,to,p\nduct,a,b,0.999\n"}
    assert exactly("t.csv -p 0.99 --risks r.csv", **files) == mpq(9989001, 10**7)


def test_vertex_values_and_coordinates_come_from_a_side_table(symrel, exactly):
    files = {"t_csv": "from,to\na,b\nb,c\n", "v_csv": "name,up,x,y\na,0.5,0,0\nb,,3,4\nc,50%,3,0\n"}
    line = "t.csv --node-table v.csv --node-p up --coordinate-lengths"
    assert [exactly(f"{line} -D {limit}", **files) for limit in (9, 8.9)] == [mpq(1, 4), 0]
    assert "Vertices without a value never fail: b." in symrel(f"reliability {line}").err


def test_a_spreadsheet_export_is_the_same_as_the_clean_file(exactly):
    messy = "\ufeffOur links;;\r\n;;\r\nFROM;TO;AVAILABILITY\r\na;b;0,1\r\n\r\nb;c;30%\r\n"
    assert exactly("t.csv -p availability", t_csv=messy) == mpq(3, 100)


def test_a_hash_or_a_space_is_part_of_a_name(exactly):
    assert exactly("t.csv -p 0.5 -t 'New York' -t 'pop#2'", t_csv="from,to\nNew York,pop#2\npop#2,c\n") == 0.5


@pytest.mark.parametrize(("choice", "works"), [("link", "1/2"), ("arcs", "1/4"), ("parallel", "3/4")])
def test_a_table_that_lists_links_both_ways_needs_a_choice(symrel, exactly, choice, works):
    table = "from,to\na,b\nb,a\nb,c\nc,b\n"
    assert "--both-ways" in symrel("reliability t.csv -p 0.5", t_csv=table).refusal
    assert exactly(f"t.csv -p 0.5 --both-ways {choice}") == mpq(works) ** 2


def test_ids_serve_where_labels_are_missing_or_used_twice(symrel, exactly):
    assert exactly("t.gml -p 0.5 -t 7 -t 5", t_gml=TWICE) == mpq(3, 4)
    assert "ids 5, 6" in symrel("reliability t.gml -p 0.5 -t 7 -t Hub").refusal


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("-p availabilty", "Did you mean 'availability'?"),
        ("-p availabilty --symbol x", "Did you mean 'availability'?"),
        ("-p 0.9 --length kms", "Did you mean 'km'?"),
        ("-p 0.9 -t a -t cc", "Did you mean 'c'?"),
        ("-p mtbf", "series.csv, line 2: mtbf is 999, above 1."),
        ("-p '__import__(\"os\").getpid()'", "is not a number"),
        ("-p 1-0.1", "is not a number"),
    ],
)
def test_a_mistake_never_becomes_a_symbol_or_a_value(symrel, flags, words):
    assert words in symrel(f"reliability series.csv {flags}", series_csv=SERIES).refusal


def test_a_format_that_is_not_read_is_refused_with_the_list_of_formats(symrel):
    assert "symrel reads GML, GraphML" in symrel("info t.txt", t_txt="LEDA.GRAPH\n1 2\n").refusal


@pytest.mark.parametrize("name", ["E", "I", "N", "S", "lambda"])
def test_any_name_is_a_plain_symbol(symrel, name):
    assert symrel(f"reliability grid:1x3 -p {name} --symbol {name}").facts["reliability"] == f"{name}**2"


def test_cells_may_hold_declared_symbols(symrel):
    table = "from,to,p\na,b,x\nb,c,y\nc,d,0.5\n"
    assert symrel("reliability t.csv -p p --symbol x --symbol y", t_csv=table).facts["reliability"] == "x*y/2"
    assert "line 3" in symrel("reliability t.csv -p p --symbol x").refusal


def test_a_relnet_file_gives_its_own_question_and_says_so(symrel, exactly):
    outcome = symrel("reliability net.txt --json", net_txt=RELNET)
    assert outcome.json["reliability"] == 0.125
    assert "terminals are the file's own: 1, 3" in outcome.err
    assert "probabilities are the file's own" in outcome.err
    assert exactly("net.txt -t 1 -t 4") == mpq(1, 16)
    assert exactly("net.txt -q 0.1") == mpq(81, 100)


def test_terminals_in_different_components_give_zero_and_a_warning(symrel):
    outcome = symrel("reliability t.csv -p 0.9 -t a -t d --json", t_csv="from,to\na,b\nc,d\n")
    assert (outcome.json["reliability"], outcome.json["unreliability"]) == (0, 1)
    assert "warning: The terminals are in different components" in outcome.err
    assert "warning" not in symrel("reliability t.csv -p 0.9 -t a -t b").err


def test_each_public_file_gives_its_size_and_value(symrel, public_data):
    for row in json.loads((public_data / "files.json").read_text())["rows"]:
        path = public_data / "files" / row["file"]
        info = symrel(f"info '{path}' --json").json
        assert [info[key] for key in ("nodes", "edges", "directed")] == [
            row["nodes"],
            row["edges"],
            row["directed"],
        ]
        if "flags" in row:
            found = symrel(f"reliability '{path}' {row['flags']} --json").json["unreliability"]
            assert found == pytest.approx(row["unreliability"], rel=1e-8, abs=0), row


def test_the_b4_table_is_19_links_or_38_arcs(symrel, public_data):
    line = f"info '{public_data}/files/b4-topology.txt' --json"
    assert "--both-ways" in symrel(line).refusal
    assert [symrel(f"{line} --both-ways {way}").json["edges"] for way in ("link", "arcs")] == [19, 38]


def test_a_budget_in_kilometres_without_a_length_gets_a_note(symrel):
    line = "reliability t.csv -p 0.9 -D 900"
    assert "-D counts hops" in symrel(line, t_csv="from,to,km\na,b,1000 km\n").err
    outcome = symrel(f"{line} --length km --json")
    assert (outcome.json["reliability"], "hops" in outcome.err) == (0, False)


def test_typed_times_may_state_their_units(symrel):
    assert (
        symrel("reliability complete:2 --mtbf 1year --mttr 1d --exact --json").json["reliability"]
        == "365/366"
    )


def test_a_repeated_source_means_any_of_them(exactly):
    assert exactly("grid:1x3 -p 0.9 --source 0 --source 2") == mpq(99, 100)


def test_survivors_excuse_a_terminal_that_has_failed(exactly):
    # The path on three vertices has six connected induced subgraphs.
    assert exactly("grid:1x3 --node-p 0.5 --survivors") == mpq(6, 8)


def test_any_other_flag_given_twice_gets_a_warning(symrel):
    outcome = symrel("reliability complete:2 -p 0.5 -p 0.9 -t 0 -t 1 --json")
    assert outcome.json["reliability"] == 0.9
    assert outcome.err == "warning: -p is given 2 times. The last one counts.\n"


SITES = "site,kind,mw,plant\na,Plant,5,yes\nb,load,0,no\nc,plant,7,x\n"


@pytest.mark.parametrize("place", ["kind=plant", "mw", "plant", "s.txt", "s.csv", "s.json"])
def test_sources_come_from_a_file_or_a_column(exactly, place):
    files = {"s_txt": "source\na\nc\n", "s_csv": "mw;site\n5;a\n7;c\n", "s_json": '["a", "c"]'}
    line = f"t.csv -p 0.9 --node-table v.csv --sources-from {place} --terminals-from kind=load"
    assert exactly(line, t_csv=SERIES, v_csv=SITES, **files) == mpq(99, 100)


@pytest.mark.parametrize(
    ("place", "words"),
    [
        ("s.txt", "s.txt, line 2: 'z' is not a vertex"),
        ("kind", "Choose as in kind=Plant"),
        ("kind=lode", "Did you mean 'load'?"),
        ("s.text", "Did you mean 's.txt'?"),
    ],
)
def test_a_faulty_list_of_sources_is_named(symrel, place, words):
    line = f"reliability t.csv -p 0.9 --node-table v.csv --sources-from {place}"
    assert words in symrel(line, t_csv=SERIES, v_csv=SITES, s_txt="a\nz\n").refusal


@pytest.mark.parametrize("table", ["from,to,d\na,b,800 km\n", "from,to,d (km)\na,b,800\n"])
def test_a_diameter_may_state_its_unit(symrel, exactly, table):
    limits = ("800km", "'799 km'", "800000m", "497miles", "498miles")
    assert [exactly(f"t.csv -p 1 --length d -D {d}", t_csv=table) for d in limits] == [1, 0, 1, 0, 1]
    assert "the lengths are in km" in symrel("reliability t.csv -p 1 --length d -D 5ms").refusal
    assert "counted in hops" in symrel("reliability t.csv -p 1 -D 800km").refusal


def test_a_bound_below_the_shortest_path_gets_a_warning(symrel):
    assert "has length 0.3," in symrel("reliability t.csv -p 0.9 --length km -D 0.2", t_csv=SERIES).err
    assert "warning" not in symrel("reliability t.csv -p 0.9 --length km -D 0.3").err


def test_a_probability_below_the_smallest_float_is_kept(symrel):
    outcome = symrel("reliability complete:2 -q 1e-400 --json")
    assert mpq(outcome.json["unreliability"]) == mpq(1, 10**400)
    assert "--exact" in outcome.err


DUCTS = "from,to,duct,duct q\ns,t,north,0.1\ns,t,north;river,\ns,t,river,0.2\n"


@pytest.mark.parametrize(
    ("flags", "expected"),
    [("duct", mpq(98, 100)), ("duct --risk-p 50%", mpq(3, 4)), ("r.csv", mpq(88, 100))],
)
def test_a_column_of_the_links_names_their_risks(exactly, flags, expected):
    assert exactly(f"t.csv --risks {flags}", t_csv=DUCTS, r_csv="duct,q\nnorth,0.3\nriver,0.4\n") == expected


def test_a_column_of_risks_without_a_probability_names_the_flags(symrel):
    assert "--risk-q" in symrel("reliability t.csv --risks duct", t_csv="from,to,duct\ns,t,north\n").refusal
    assert "Did you mean 'duct'" in symrel("reliability t.csv --risks dcut").refusal


def test_the_limit_and_the_terminals_of_a_file_serve_where_the_flags_give_none(exactly):
    ring = "p edge 4 4\ne 1 2\ne 2 3\ne 3 4\ne 4 1\nl 2\nt 1 2\n"
    found = [exactly(f"t.col -p 1/2 {flags}", t_col=ring) for flags in ("", "-D none", "-t 1 -t 3")]
    assert found == [mpq(1, 2), mpq(9, 16), mpq(7, 16)]


def test_a_flag_for_reading_that_does_not_apply_gets_a_warning(symrel):
    assert "warning: --both-ways does not apply" in symrel("info petersen --both-ways link").err
    assert "warning: --decimal does not apply" in symrel("info t.dot --decimal ,", t_dot="graph {a}").err


def test_the_timeout_holds_while_the_input_is_read(start):
    process = start("reliability", "-", "-p", "0.9", "--timeout", "0.1")
    assert process.wait(60) == 3
    assert b"time limit of 0.1 s ran out while the input was being read" in process.stderr.read()


def test_a_rate_that_a_bound_would_turn_into_one_for_each_kilometre_gets_a_warning(symrel):
    line, links = "reliability l.csv --rate rate --mttr 12 --json", "from,to,km,rate\na,b,400,0.5\n"
    by_link, bound = symrel(line, l_csv=links), "--length km -D 900"
    assert "warning" not in by_link.err + symrel(f"{line} {bound} --rate-per km").err
    assert "warning: --rate is multiplied by each edge's length" in symrel(f"{line} {bound}").err
    assert symrel(f"{line} {bound} --rate-per 1").json["unreliability"] == by_link.json["unreliability"]
