import pytest

from symrel import InputError

TABLE = "from,to,{}\na,b,{}\nb,c,{}\n"


@pytest.mark.parametrize(
    ("cells", "given"),
    [
        (("in_service", "True", "False"), "In Service"),
        (("BR_STATUS", "1", "0"), "br_status"),
        (("Status", "Built", "planned"), "status=built"),
        (("out of service", "no", "yes"), "out of service=0"),
    ],
)
def test_a_column_switches_links_off_only_once_it_is_named(read, links, cells, given):
    with pytest.warns(UserWarning, match=f"'{cells[0]}' may give the status.*in_service="):
        assert read(TABLE.format(*cells)).size() == 2
    graph = read(TABLE.format(*cells), in_service=given)
    assert (len(graph), links(graph)) == (3, ["a-b"])


@pytest.mark.parametrize("name", ["parallel", "num_parallel", "Circuit Count"])
def test_a_column_counts_parallel_links_only_once_it_is_named(read, links, name):
    with pytest.warns(UserWarning, match="may count parallel links"):
        assert read(TABLE.format(name, "2.0", "")).size() == 2
    assert links(read(TABLE.format(name, "2.0", ""), parallel=name)) == ["a-b", "a-b", "b-c"]


@pytest.mark.filterwarnings("error")
def test_the_options_hold_in_any_format_and_a_column_without_effect_is_no_cause_to_warn(read, links):
    assert read("from,to,parallel,in_service\na,b,1,True\nb,c,1,True\n").size() == 2
    graph = read("digraph { a -> b [on=1 n=2]; b -> c [on=0] }", in_service="on", parallel="n")
    assert (links(graph), list(graph.predecessors("b"))) == (["a>b", "a>b"], ["a"])


@pytest.mark.parametrize(
    ("cell", "options", "message"),
    [
        ("1.5", {"parallel": "n"}, "line 3: n is 1.5, not a number of links"),
        ("1e99", {"parallel": "n"}, "above the limit"),
        ("soon", {"in_service": "n"}, "line 3: n is 'soon', not yes or no"),
        ("0", {"in_service": "n=2"}, "leaves no link in service"),
        ("0", {"in_service": "state"}, "in_service= needs a column"),
    ],
)
def test_a_column_that_cannot_be_followed_is_refused(read, cell, options, message):
    with pytest.raises(InputError, match=message):
        read(TABLE.format("n", 1, cell), **options)
