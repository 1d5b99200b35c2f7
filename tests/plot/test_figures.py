from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cohalg
from cohalg.plot import canvas


def result_for(graph, ordering):
    width = graph.width(ordering)
    return cohalg.BandwidthResult(
        graph.n, 0, width, "trivial", "rcm", np.array(ordering), {}, {}, "finished", (), 0.0
    )


def dark(axes):
    return np.asarray(axes.images[0].get_array())[..., 3] > 0


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.integers(1, 9).flatmap(lambda n: st.permutations(range(n))), st.integers(0, 99))
def test_the_panels_hold_the_matrix_before_and_after(ordering, seed):
    n = len(ordering)
    graph = cohalg.Graph(n, np.random.default_rng(seed).integers(n, size=(n, 2)))
    before, after, _ = cohalg.plot_bandwidth(graph, result_for(graph, ordering)).axes
    assert np.array_equal(dark(before), graph.matrix())
    assert np.array_equal(dark(after), graph.matrix()[np.ix_(ordering, ordering)])


def test_one_edge_among_a_million_vertices_shows():
    graph = cohalg.Graph(10**6, [(0, 10**6 - 1)])
    before = cohalg.plot_bandwidth(graph, result_for(graph, np.arange(graph.n))).axes[0]
    assert np.argwhere(dark(before)).tolist() == [[0, 255], [255, 0]]


def test_the_bars_are_the_bounds():
    cube = cohalg.hypercube(4)
    bars = cohalg.plot_bandwidth(cube, cohalg.bandwidth(cube, "fix", jobs=1)).axes[2]
    names = [label.get_text() for label in bars.get_yticklabels()]
    assert names == ["eig", "qap", "fix", "upper bound"]
    assert [bar.get_width() for bar in bars.patches] == [5, 6, 7, 7]


def test_wrong_arguments_are_refused():
    cube = cohalg.hypercube(2)
    with pytest.raises(cohalg.InputError, match="another graph"):
        cohalg.plot_bandwidth(cohalg.hypercube(3), result_for(cube, range(4)))
    with pytest.raises(cohalg.InputError, match="CoherentConfiguration"):
        cohalg.plot_algebra(cube)


def test_the_algebra_of_a_cyclic_group():
    cyclic = cohalg.CoherentConfiguration(np.subtract.outer(range(7), range(7)) % 7)
    colours, blocks = cohalg.plot_algebra(cyclic).axes
    assert len(np.unique(np.asarray(colours.images[0].get_array()).reshape(49, 4), axis=0)) == 7
    assert [path.get_extents().width for path in blocks.collections[0].get_paths()] == [1, 2, 2, 2]
    assert blocks.texts[0].get_text() == "1 real of order 1\n3 complex of order 1"


@pytest.mark.filterwarnings("error")
def test_a_name_is_not_markup(tmp_path):
    canvas.save(canvas.new_figure("$\\no{$ --> \x1b \u56fe", "x", (2, 2)), tmp_path / "a.svg")
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")
