import networkx as nx
import pytest

import symrel as package
from symrel.cli.messages import FlagSpelling


@pytest.mark.parametrize(
    ("keyword", "flag"),
    [
        (("node_p", None), "--node-p"),
        (("p", None), "-p"),
        (("encoding", ""), "--encoding"),
        (("method", "'sweep'"), "--method sweep"),
        (("ring", "'exact'"), "--exact"),
        (("ring", "'float'"), "a number for each probability"),
        (("header", "False"), "--no-header"),
    ],
)
def test_keywords_become_flags(keyword, flag):
    assert FlagSpelling().keyword(*keyword) == flag


def test_one_fault_names_a_flag_in_the_command_and_a_keyword_in_python(symrel):
    assert "--rtol is -1" in symrel("bounds petersen -p 0.9 --rtol -1").refusal
    with pytest.raises(package.InputError, match=r"^rtol is -1"):
        package.bounds(nx.petersen_graph(), p=0.9, rtol=-1)


@pytest.mark.parametrize("name", ["p=0.9.csv", "bounds().csv", "rtol is.csv", "node_p", "a (ends=).csv"])
def test_the_name_of_a_file_stays_as_it_is(symrel, tmp_path, name):
    assert symrel(f"reliability '{name}' -p 0.9").refusal.startswith(f"error: {name}: there is no such file")
    (tmp_path / name).write_text("from,to,up\na,b,2\n")
    assert symrel(f"reliability '{name}' -p up").refusal.startswith(f"error: {name}, line 2")


def test_the_name_of_a_vertex_stays_as_it_is(symrel):
    outcome = symrel("reliability l.csv -p 0.9", l_csv="from,to\nq=1,b\nsupply(),max_memory\n")
    assert "from q=1 to supply(), max_memory." in outcome.err
