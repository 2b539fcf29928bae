import networkx as nx
import pytest
import sympy

from symrel import InputError, loss_distribution, plot


def test_the_curve_steps_down_after_each_loss_on_a_logarithmic_axis():
    result = loss_distribution(nx.path_graph(3), source=0, q=0.1, weight={1: 5, 2: 2})
    ax = plot.losses(result)
    steps = ax.lines[0]
    assert (ax.get_yscale(), steps.get_drawstyle()) == ("log", "steps-pre")
    assert (list(steps.get_xdata()), list(steps.get_ydata())) == ([0, 2, 7], pytest.approx([0.19, 0.19, 0.1]))


def test_a_network_that_loses_nothing_can_be_drawn_beside_others():
    results = {q: loss_distribution(nx.path_graph(3), source=0, q=q) for q in (0, 0.1)}
    assert [text.get_text() for text in plot.losses(results).get_legend().get_texts()] == ["0", "0.1"]


def test_formulas_cannot_be_drawn():
    with pytest.raises(InputError, match="Only numbers"):
        plot.losses(loss_distribution(nx.path_graph(3), source=0, p=sympy.Symbol("p")))
