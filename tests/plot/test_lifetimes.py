import networkx as nx
import numpy as np
import pytest

import symrel
from symrel import plot


def test_each_curve_is_drawn_until_it_has_fallen():
    link, pair = (symrel.lifetime(nx.MultiGraph(["st"] * count), rate=1e-5) for count in (1, 2))
    ax = plot.lifetime({"$link$": link, "pair": pair})
    times, works = ax.lines[0].get_data()
    assert works == pytest.approx(np.exp(-1e-5 * times))
    assert 0.005 < pair.reliability(times[-1]) < 0.02
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [
        "$link$: MTTF 1e+05",
        "pair: MTTF 1.5e+05",
    ]


def test_a_network_that_never_fails_is_drawn_past_its_mission():
    ax = plot.lifetime(symrel.lifetime(nx.path_graph(2), rate=0), missions=[40])
    assert ax.get_xlim()[1] > 40 and set(ax.lines[0].get_ydata()) == {1}


def test_what_is_no_lifetime_is_refused():
    with pytest.raises(symrel.InputError, match="what lifetime"):
        plot.lifetime(symrel.polynomial(nx.path_graph(2)))
