import datetime
import io
import re
import zipfile
from fractions import Fraction

import networkx as nx
import pytest
from gmpy2 import mpq

import symrel
from symrel import InputError, formats
from symrel.formats import limits

LINKS = [["Backbone"], [], [None, "From", "To", "Up (%)", "km"], [None, "a", "b", (0.999, "0.0%"), 1.125]]
LINKS += [[None, "b", "c", 99.5, 7]]
SITES = [["site", "p"], ["a", 0.5]]


@pytest.fixture
def pandas():
    return pytest.importorskip("pandas")


def test_a_sheet_reads_as_it_is_shown(read, links, workbook):
    graph = read(workbook(Sheet1=LINKS))
    assert links(graph, "Up (%)") == [("a-b", 0.999), ("b-c", 0.995)]
    assert links(graph, "km") == [("a-b", 1.125), ("b-c", 7)]
    assert not any("decimal mark" in note for note in formats.origin(graph).notes)


def test_each_table_finds_its_sheet_by_name_or_by_header(read, file, workbook):
    book = workbook(
        notes=[["Drawn in May"]], first=SITES, second=LINKS, risks=[["risk", "q", "nodes"], ["x", 0.1, "b"]]
    )
    graph = read(book)
    formats.add_vertex_table(graph, file(book), sheet="FIRST")
    assert symrel.reliability(graph, node_p="p", risks=formats.read_risks(graph, file(book))) == 0.45


def test_of_two_sheets_of_links_the_caller_names_one(read, workbook):
    book = workbook(north=LINKS, south=[["from", "to"], ["x", "y"]])
    with pytest.raises(InputError, match=r"'north', 'south'\. Name one with sheet="):
        read(book)
    assert list(read(book, sheet="south")) == list(read(book, sheet=2)) == ["x", "y"]
    with pytest.raises(InputError, match="Did you mean 'south'"):
        read(book, sheet="suoth")


def test_a_formula_without_a_saved_value_is_not_taken_for_an_empty_cell(read, workbook):
    with pytest.raises(InputError, match="formulas without values"):
        read(workbook(links=[["from", "to", "p"], ["a", "b", "=1-0.1"]]))


def test_a_workbook_is_held_to_the_limits(read, workbook, monkeypatch):
    book = workbook(links=LINKS)
    stream = io.BytesIO(book)
    with zipfile.ZipFile(stream, "a") as archive:
        archive.writestr("xl/more.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a/>')
    with pytest.raises(InputError, match="entity"):
        read(stream.getvalue())
    for limit, things in (("SHEET_CELLS", "cells"), ("UNPACKED_BYTES", "unpacked bytes")):
        monkeypatch.setattr(limits, limit, 5)
        with pytest.raises(InputError, match=f"{things} are above the limit of 5"):
            read(book)


@pytest.mark.parametrize("graph", [nx.petersen_graph(), nx.grid_2d_graph(2, 3), nx.path_graph("123")])
def test_the_dataframes_of_networkx_come_back_with_their_vertices(pandas, graph):
    nx.set_edge_attributes(graph, 0.125, "weight")
    for frame in (nx.to_pandas_edgelist(graph), nx.to_pandas_adjacency(graph)):
        assert nx.utils.edges_equal(symrel.read_network(frame).edges(data=True), graph.edges(data=True))


def test_a_dataframe_keeps_its_values_and_drops_its_gaps(pandas):
    frame = pandas.DataFrame({"u": [1, 2], "v": [2, 3], "p": [Fraction(1, 3), 0.5], "km": [None, 4]})
    frame["small"] = pandas.Series([0.9, 0.1], dtype="float32")
    graph = symrel.read_network(frame)
    assert graph[1][2] == {"p": Fraction(1, 3), "small": 0.9}
    assert symrel.reliability(graph, p="p", ring="exact") == mpq(1, 6)


def test_columns_without_names_and_ends_in_the_index_are_found(pandas, links):
    assert links(symrel.read_network(pandas.DataFrame([(1, 2), (3, 4)]))) == ["1-2", "3-4"]
    frame = pandas.DataFrame({"from": ["a"], "to": ["b"], "p": [0.9]})
    assert links(symrel.read_network(frame.set_index(["from", "to"])), "p") == [("a-b", 0.9)]
    assert links(symrel.read_network(frame, ends=("to", "from"), directed=True)) == ["b>a"]


def test_vertices_and_risks_come_from_dataframes_too(pandas):
    graph = nx.path_graph("abc")
    formats.add_vertex_table(graph, pandas.DataFrame({"p": [0.5, None]}, index=["a", "b"]))
    risks = formats.read_risks(graph, pandas.DataFrame({"risk": ["x"], "q": [0.1], "links": [[("a", "b")]]}))
    assert symrel.reliability(graph, node_p="p", risks=risks, ring="exact") == mpq(9, 20)


def test_numbered_rows_and_columns_do_not_make_a_matrix(pandas, links):
    frame = pandas.DataFrame([[1, 2, 0.9], [2, 3, 0.9], [3, 4, 0.9]])
    assert links(symrel.read_network(frame), "2") == [("1-2", 0.9), ("2-3", 0.9), ("3-4", 0.9)]
    frame.loc[1] = frame.loc[0]
    with pytest.raises(InputError, match="an adjacency matrix or a list of links"):
        symrel.read_network(frame)
    assert [symrel.read_network(frame, name).size() for name in ("table", "matrix")] == [3, 9]


def test_empty_rows_and_columns_of_a_dataframe_are_skipped(pandas, links):
    frame = pandas.DataFrame(
        {"": [None] * 3, "x": ["a", None, "b"], "y": ["b", None, "c"], "%": [50, None, 9.5]}
    )
    assert links(symrel.read_network(frame), "%") == [("a-b", 0.5), ("b-c", 0.095)]


@pytest.mark.parametrize("cell", [(0.995, '0.0" "%'), (0.995, "0.0\\ %"), (99.5, '0.0"%"'), (99.5, "0.0\\%")])
def test_a_percentage_is_what_its_format_shows(read, workbook, cell):
    assert read(workbook(links=[["from", "to", "up (%)"], ["a", "b", cell]]))["a"]["b"] == {"up (%)": 0.995}


def test_a_duration_is_a_time(read, workbook, pandas):
    rows = [["a", "b", datetime.timedelta(hours=36, minutes=20)], ["b", "c", datetime.time(6, 30)]]
    book = read(workbook(links=[["from", "to", "mttr"], *([u, v, (time, "[h]:mm")] for u, v, time in rows)]))
    assert list(formats.repair_hours(book, "mttr").values()) == [mpq(109, 3), mpq(13, 2)]
    frame = symrel.read_network(pandas.DataFrame(rows[:1], columns=["from", "to", "mttr"]))
    assert formats.repair_hours(frame, "mttr") == {("a", "b"): mpq(109, 3)}


def changed(book, old, new):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as source, zipfile.ZipFile(stream, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, re.sub(old, new, source.read(name)))
    return stream.getvalue()


def test_a_merged_cell_holds_for_each_of_its_rows(read, links, workbook):
    book = workbook(links=[["Title"], ["from", "to", "duct"], [], ["a", "b", "x"], [None, "c"], ["b", "c"]])
    areas = "".join(f'<mergeCell ref="{area}"/>' for area in ("A1:C1", "A2:A3", "A4:A5", "C4:C5"))
    merged = changed(book, b"</sheetData>", f"</sheetData><mergeCells>{areas}</mergeCells>".encode())
    assert links(read(merged), "duct") == [("a-b", "x"), ("a-c", "x"), ("b-c", None)]


def test_formulas_that_are_saved_as_zero_were_never_computed(read, workbook):
    book = changed(
        workbook(links=[["from", "to", "q"], ["a", "b", "=1/8"]]), rb"</f><v ?/>|</f><v></v>", b"</f><v>0</v>"
    )
    with pytest.raises(InputError, match="never computed"):
        read(book)
    assert read(changed(book, b"<v>0</v></c></row></s", b"<v>0.125</v></c></row></s"))["a"]["b"] == {
        "q": 0.125
    }
