import networkx as nx
import pytest
from gmpy2 import mpq

import symrel
from symrel import InputError
from symrel.formats import failure_from_rate, failure_from_repair, lengths, probabilities


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("99.9", "availability is 99.9, above 1. Write 0.999 or 99.9%."),
        ("500", "availability is 500, above 1."),
        ("-0.1", "availability is -0.1, below 0."),
        ("", "availability is missing."),
        ("high", "availability is 'high', not a number."),
    ],
)
@pytest.mark.parametrize("ends", ["c,a", "a,b"])
def test_a_bad_probability_is_traced_to_its_line(read, ends, cell, message):
    graph = read(f"Links\n\nfrom,to,availability\na,b,1\n{ends},{cell}\n", "links.csv")
    with pytest.raises(InputError) as caught:
        probabilities(graph, "Availability")
    assert str(caught.value) == f"links.csv, line 5: {message}"


def test_without_a_line_the_edge_is_named():
    with pytest.raises(InputError, match="The edge from a to b: km is nan, not a number"):
        lengths(nx.Graph([("a", "b", {"km": float("nan")})]), "km")


def test_a_small_failure_probability_keeps_its_digits(read):
    graph = read("from,to,MTBF,MTTR\na,b,1e18,0.5\na,b,99,1\n")
    failures = failure_from_repair(graph, "mtbf", "mttr")
    assert failures == {("a", "b", 0): mpq(1, 2 * 10**18 + 1), ("a", "b", 1): mpq(1, 100)}
    assert symrel.unreliability(graph, q=failures, ring="float") == pytest.approx(5e-21, rel=1e-14, abs=0)


def test_vertices_may_be_perfect_but_not_half_described():
    graph = nx.path_graph(3)
    graph.nodes[0].update(mtbf=9, mttr=1)
    assert failure_from_repair(graph, "mtbf", "mttr", of="vertex") == {0: mpq(1, 10)}
    graph.nodes[1].update(mtbf=4)
    assert failure_from_repair(graph, "mtbf", "1", of="vertex") == {0: mpq(1, 10), 1: mpq(1, 5)}
    with pytest.raises(InputError, match="vertex 1: only the MTBF"):
        failure_from_repair(graph, "mtbf", "mttr", of="vertex")
    with pytest.raises(InputError, match="MTBF is 0"):
        failure_from_repair(graph, 0, 0)


def test_rates_for_each_unit_of_length(read):
    graph = read("from,to,km,cuts\na,b,500,2\n")
    km = lengths(graph, "km")
    # Two cuts a year are 4,380 hours apart.
    assert failure_from_rate(graph, "0.004", "20", km) == {("a", "b"): mpq(20, 4400)}
    assert failure_from_rate(graph, "cuts", 20) == {("a", "b"): mpq(20, 4400)}
    assert failure_from_rate(graph, "4e-6", length=km) == {("a", "b"): mpq(2, 1000)}
    with pytest.raises(InputError, match=r"line 2: .*more than 1.*MTTR"):
        failure_from_rate(graph, "0.004", length=km)


def test_lengths_may_end_in_one_unit(read):
    graph = read("from;to;length\na;b;1.250,5 km\nb;c;30KM\nc;d;7\n")
    assert list(lengths(graph, "length").values()) == [mpq(2501, 2), 30, 7]
    with pytest.raises(InputError, match="line 3: length is in m here, and in km elsewhere"):
        lengths(read("from,to,length\na,b,2 km\nb,c,300 m\n"), "length")
    with pytest.raises(InputError, match=r"'1,250'.*decimal="):
        lengths(read("from;to;length\na;b;1,250 km\n"), "length")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("MTBF (years),MTTR (h)", "1,12"),
        ("MTBF （years）,MTTR （h）", "1,12"),
        ("mtbf_days,mttr_min", "365,720"),
        ("MtbfYears,MttrDays", "1,0.5"),
        ("mtbf,mttr", "1 year,12h"),
        ("mtbf (hours),mttr", "8760,12"),
        ("mtbf (days),mttr (days)", "365,12 h"),
    ],
)
def test_times_are_converted_from_their_units(read, header, row):
    graph = read(f"from,to,{header}\na,b,{row}\n")
    mtbf, mttr = header.split(",")
    expected = {("a", "b"): mpq(12, 8772)}
    assert failure_from_repair(graph, mtbf, mttr) == failure_from_repair(graph, mtbf, "0.5d") == expected
    assert failure_from_rate(graph, 1, mttr) == expected


def test_a_time_without_a_unit_is_not_guessed_beside_one_in_years(read):
    graph = read("from,to,MTBF (years)\na,b,5\n")
    with pytest.raises(InputError, match="MTBF is in years, and the MTTR has no unit"):
        failure_from_repair(graph, "mtbf", 8)
    with pytest.raises(InputError, match="line 3: mtbf has no unit here"):
        failure_from_repair(read("from,to,mtbf\na,b,2 years\nb,c,3\n"), "mtbf", "8h")
    with pytest.raises(InputError, match="MTTR is '8 km', but its unit must be one of seconds"):
        failure_from_repair(graph, "mtbf", "8 km")


@pytest.mark.parametrize(
    ("heading", "hours"),
    [
        ("rate (FIT)", 10**9),
        ("λ [1/h]", 1),
        ("rate (h⁻¹)", 1),
        ("cuts_per_km_per_day", 24),
        ("rate / 10^6 h", 10**6),
        ("profit", 8760),
    ],
)
def test_a_rate_counts_failures_in_the_period_that_its_heading_names(heading, hours):
    graph = nx.Graph([(0, 1, {heading: 3})])
    assert failure_from_rate(graph, heading, 2) == {(0, 1): mpq(6, hours + 6)}


@pytest.mark.parametrize(
    ("heading", "mttr", "message"), [("cuts per 100 km", 2, "is not known"), ("FIT", None, "Give the MTTR")]
)
def test_a_heading_that_cannot_be_followed_is_refused(heading, mttr, message):
    with pytest.raises(InputError, match=message):
        failure_from_rate(nx.Graph([(0, 1, {heading: 0.1})]), heading, mttr)
