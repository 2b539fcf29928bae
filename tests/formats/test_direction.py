import pytest

from symrel import InputError
from symrel.formats import origin

BOTH = [(1, 2), (2, 1), (2, 3), (3, 2), (3, 1), (1, 3)]


def each(form, separator=""):
    return separator.join(form.replace("U", str(u)).replace("V", str(v)) for u, v in BOTH)


def files(directed):
    word, nodes = "directed" if directed else "undirected", '<node id="1"/><node id="2"/><node id="3"/>'
    edges = each('<edge source="U" target="V"/>')
    return {
        "gml": f"graph [ directed {int(directed)} node [ id 1 ] node [ id 2 ] node [ id 3 ] "
        f"{each('edge [ source U target V ] ')} ]",
        "graphml": f'<graphml><graph edgedefault="{word}">{nodes}{edges}</graph></graphml>',
        "gexf": f'<gexf><graph defaultedgetype="{word}"><nodes>{nodes}</nodes>'
        f"<edges>{edges}</edges></graph></gexf>",
        "json": f'{{"directed": {int(directed)}, "links": [{each("[U, V]", ",")}]}}',
        "dot": f"digraph {{ {each('U -> V;')} }}" if directed else f"graph {{ {each('U -- V;')} }}",
        "pajek": f"*Vertices 3\n{'*Arcs' if directed else '*Edges'}\n" + each("U V\n"),
        "steinlib": "SECTION Graph\nNodes 3\n" + each("A U V 1\n" if directed else "E U V 1\n") + "END\n",
    }


DIRECTED = files(True) | {
    "dimacs": "p sp 3 6\n" + each("a U V 1\n"),
    "tntp": "<NUMBER OF LINKS> 6\n" + each("U V;\n"),
}
UNDIRECTED = files(False) | {
    "sndlib": "NODES (\n1\n2\n3\n)\nLINKS (\n" + each("l ( U V )\n") + ")\n",
    "relnet": "p g\nT 1 2\n" + each("e U V 0.5\n"),
}


@pytest.mark.parametrize("content", [*DIRECTED.values(), *UNDIRECTED.values()], ids=[*DIRECTED, *UNDIRECTED])
def test_every_format_follows_both_ways(read, content):
    graphs = [read(content, both_ways=way) for way in ("link", "arcs", "parallel")]
    assert [(graph.size(), graph.is_directed()) for graph in graphs] == [(3, False), (6, True), (6, False)]


@pytest.mark.parametrize("content", UNDIRECTED.values(), ids=UNDIRECTED)
def test_an_undirected_file_that_lists_all_links_both_ways_is_ambiguous(read, content):
    with pytest.raises(InputError, match=r"6 rows, 3 links.*both_ways="):
        read(content)


def test_arcs_beside_edges_become_links_on_request(read, links):
    assert links(read("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n", both_ways="link")) == ["1-2", "2-3"]


def test_a_format_without_an_order_of_ends_gives_two_arcs_for_an_edge(read, links):
    assert links(read("A_", directed=True)) == ["0>1", "1>0"]


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        ("none", "none", "a-b"),
        ("standard", "delta", "a-b"),
        ("none", "standard", "a>b"),
        ("delta", "none", "b>a"),
    ],
)
def test_an_edge_of_yed_leads_where_its_arrowheads_point(read, links, source, target, expected):
    content = (
        '<graphml><graph edgedefault="directed"><node id="a"/><node id="b"/><edge source="a" target="b">'
        f'<data key="d"><y:Arrows source="{source}" target="{target}"/></data></edge></graph></graphml>'
    )
    assert links(read(content)) == [expected]
    assert bool(origin(read(content)).notes) == (expected != "a>b")
    assert links(read(content, directed=True)) == ["a>b"]


@pytest.mark.parametrize("option", [{"decimal": ","}, {"sheet": 1}])
def test_an_option_that_does_not_apply_gets_a_warning(read, option):
    with pytest.warns(UserWarning, match=f"{next(iter(option))}= does not apply"):
        read("graph { a -- b }", **option)


def test_a_decimal_comma_is_followed_in_any_format(read):
    assert read('graph { a -- b [p="0,9"] }', decimal=",")["a"]["b"] == {"p": 0.9}


@pytest.mark.parametrize(
    ("edge", "expected"),
    [
        ("graphics [ ]", "1-2"),
        ('graphics [ sourceArrow "delta" ]', "2>1"),
        ('graphics [ arrow "last" ]', "1>2"),
        ("directed 0", "1-2"),
    ],
)
def test_an_edge_of_gml_may_overrule_its_graph(read, links, edge, expected):
    nodes = "node [ id 0 isGroup 1 ] node [ id 1 gid 0 ] node [ id 2 ]"
    graph = read(f'Creator "yFiles" graph [ directed 1 {nodes} edge [ source 1 target 2 {edge} ] ]')
    assert (len(graph), links(graph)) == (2, [expected])


def test_the_defaults_of_json_formats_hold_unless_an_edge_overrules_them(read, links):
    jgf = '{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b"%s}]}}'
    with pytest.warns(UserWarning, match="directed unless it says otherwise"):
        assert [links(read(jgf % more)) for more in ("", ', "directed": false')] == [["a>b"], ["a-b"]]
    graphology = '{"nodes": [{"key": "a"}, {"key": "b"}], "edges": [{"source": "a", "target": "b"%s}]}'
    assert [links(read(graphology % more)) for more in ("", ', "undirected": true')] == [["a>b"], ["a-b"]]


@pytest.mark.parametrize(("names", "cells"), [("Typ", "Gerichtet"), ("種類,Id", "有向,0"), ("oneway", "yes")])
def test_a_column_that_may_give_the_direction_gets_a_warning(read, names, cells):
    with pytest.warns(UserWarning, match="may give the direction"):
        assert not read(f"Source,Target,{names}\na,b,{cells}\n").is_directed()
