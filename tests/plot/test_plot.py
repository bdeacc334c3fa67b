import io
import sys
import tracemalloc
from pathlib import Path

import matplotlib
import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import LogNorm, SymLogNorm
from scipy.spatial.distance import cdist, pdist

import sbm_core as sbm
from sbm_core.plot import edges, matrix, network, plot_fit, plot_trace, save
from sbm_core.plot.colours import PALETTE, colours_apart
from sbm_core.plot.layout import place_blocks, place_nodes
from sbm_core.plot.order import Order, stretches
from sbm_core.plot.pooling import block_links
from sbm_core.settings import ModelSettings

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def given(graph, *levels, weight_model=None):
    """A fit with these levels, which no search has to find."""
    labels, *upper = (np.asarray(level, dtype=np.int32) for level in levels)
    blocks = int(labels.max()) + 1
    lengths = 1.0, 2.0, 0, 3.0, {blocks: 2.0}, None, (2.0,), None, 0
    prior = "nested" if upper else "flat"
    return sbm.Fit(
        graph,
        labels,
        blocks,
        *lengths,
        ModelSettings(prior, weight_model),
        tuple(upper),
        None,
        None,
    )


def cliques(count, size=5, **more):
    """A ring of cliques, and each node's clique."""
    pairs = list(nx.ring_of_cliques(count, size).edges)
    return sbm.Graph.from_edges(pairs, **more), np.arange(count * size, dtype=np.int32) // size


def panels(fit):
    return {axes.get_label(): axes for axes in plot_fit(fit).axes}


def drawn(axes, name):
    return [collection for collection in axes.collections if collection.get_label() == name]


def words(axes):
    return " ".join(text.get_text() for text in axes.texts).replace("\n", " ")


def test_the_panels_show_the_fit():
    fit = sbm.fit(nx.barbell_graph(12, 0), prior="flat", seed=1)
    figure = plot_fit(fit)
    counts, drawing, curve = figure.axes
    assert counts.images[0].get_array().tolist() == [[66, 1], [1, 66]]
    assert [len(halves.get_segments()) for halves in drawn(drawing, "edges")] == [2, 2 * 132]
    assert curve.lines[-1].get_xydata().tolist() == [[2, fit.description_length]]
    assert "random" not in words(drawing)
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_arcs_run_from_rows_to_columns():
    graph = sbm.Graph.from_edges([(0, 1), (0, 1), (1, 1)], directed=True)
    image = panels(given(graph, [0, 1]))["counts"].images[0].get_array()
    assert image.filled(0).tolist() == [[0, 2], [0, 1]]


def test_each_block_keeps_together_in_one_colour():
    graph, labels = cliques(20)
    [nodes] = drawn(panels(given(graph, labels))["network"], "nodes")
    points, colours = np.asarray(nodes.get_offsets()), nodes.get_facecolors()
    middles = points.reshape(20, 5, 2).mean(axis=1)
    assert (cdist(points, middles).argmin(axis=1) == labels).all()
    assert (colours == colours[5 * labels]).all()
    joined = np.linalg.norm(middles - np.roll(middles, 1, axis=0), axis=1)
    assert joined.mean() < 0.6 * pdist(middles).mean()


@pytest.mark.parametrize("blocks", [2, 3, 40, 400])
def test_discs_lie_apart_and_hold_their_nodes(blocks):
    random = np.random.default_rng(blocks)
    labels = np.arange(blocks, dtype=np.int32).repeat(1 + 300 // np.arange(1, blocks + 1))
    graph = sbm.Graph.from_edges(random.integers(len(labels), size=(500, 2)), len(labels))
    centres, radii = place_blocks(block_links(graph, labels), np.sqrt(np.bincount(labels)))
    assert (pdist(centres) > np.add.outer(radii, radii)[np.triu_indices(blocks, 1)]).all()
    assert (np.abs(centres) + radii[:, None]).max() == pytest.approx(1)
    points = place_nodes(graph.edges, labels, centres, radii)
    assert (np.linalg.norm(points - centres[labels], axis=1) < radii[labels]).all()
    assert pdist(points).min() > 0


def test_neighbours_differ_in_colour():
    grid = np.argwhere(np.ones((12, 12))).astype(float)
    assert (pdist(colours_apart(grid))[pdist(grid) < 1.5] > 0).all()
    assert len(np.unique(colours_apart(grid[: len(PALETTE)]), axis=0)) == len(PALETTE)


def test_similar_blocks_of_a_flat_fit_are_side_by_side():
    pairs = [(r, s) for r in range(12) for s in range(r) if r % 3 == s % 3]
    order = Order.of(sbm.Graph.from_edges(pairs), (np.arange(12, dtype=np.int32),), nested=False)
    assert len(stretches(order.levels[0] % 3)[0]) == 3


def test_the_circle_and_the_matrix_follow_the_tree():
    graph, labels = cliques(8)
    levels = labels, labels % 4, labels % 2  # so siblings' numbers are not neighbours
    found = panels(given(graph, *levels))
    [nodes] = drawn(found["network"], "nodes")
    x, y = np.asarray(nodes.get_offsets()).T
    assert np.hypot(x, y) == pytest.approx(1)
    clockwise = np.argsort(np.arctan2(x, y) % (2 * np.pi))
    assert [len(stretches(level[clockwise])[0]) for level in levels] == [8, 4, 2]
    rows = [int(tick.get_text()) for tick in found["counts"].get_yticklabels()]
    assert rows == labels[clockwise][::5].tolist()
    assert [len(level.get_segments()) for level in drawn(found["network"], "tree")] == [8, 4, 2]
    boxes = [
        path.get_extents().bounds for path in drawn(found["counts"], "outlines")[1].get_paths()
    ]
    assert boxes == [(0, 0, 4, 4), (4, 4, 4, 4)]


def test_edges_join_their_nodes_and_dive_as_deep_as_the_tree():
    graph = sbm.Graph.from_edges([(1, 0), (1, 2), (3, 4), (7, 8)], 16, directed=True)
    nodes = np.arange(16)
    drawing = panels(given(graph, nodes // 2, nodes // 4, nodes // 8))["network"]
    curves = [curve for lines in drawn(drawing, "edges") for curve in lines.get_segments()]
    curves.sort(key=lambda curve: -np.linalg.norm(curve, axis=1).min())
    points = np.asarray(drawn(drawing, "nodes")[0].get_offsets())
    assert np.array(curves)[:, [0, -1]] == pytest.approx(points[graph.edges])


@pytest.mark.parametrize("depth", [1, 2])
def test_sampled_edges_are_owned_up_to(monkeypatch, depth):
    monkeypatch.setattr(edges, "MAX_EDGES", 30)
    graph, labels = cliques(4, directed=True)
    drawing = panels(given(graph, *(labels, labels // 2)[:depth]))["network"]
    assert sum(len(lines.get_segments()) for lines in drawn(drawing, "edges")) == 30
    assert "A random 30 of 44 edges" in words(drawing)


def test_a_large_fit_is_pooled_and_drawn_as_its_block_graph(monkeypatch):
    monkeypatch.setattr(network, "MAX_BLOCKS", 50)
    monkeypatch.setattr(matrix, "MAX_CELLS", 40)
    graph, labels = cliques(61, directed=True)
    found = panels(given(graph, labels))
    cells = found["counts"].images[0].get_array()
    assert (cells.shape, cells.sum()) == ((31, 31), graph.num_edges)
    assert "pooled 2 × 2" in found["counts"].get_title()
    assert "pooled into a disc" in words(found["network"])
    assert "50 largest" in words(found["network"])


@pytest.mark.parametrize("depth", [1, 2])
def test_memory_does_not_grow_as_the_square_of_the_blocks(monkeypatch, depth):
    monkeypatch.setattr(network, "MAX_BLOCKS", 50)
    nodes = np.arange(10_000)
    fit = given(sbm.Graph.from_edges(np.c_[nodes, nodes // 2]), *(nodes, nodes // 500)[:depth])
    tracemalloc.start()
    try:
        plot_fit(fit)
        assert tracemalloc.get_traced_memory()[1] < fit.blocks**2
    finally:
        tracemalloc.stop()


def means(weights, directed=False):
    graph = sbm.Graph.from_edges([(0, 1), (0, 2), (2, 1), (3, 4)], 5, directed, weights=weights)
    axes = panels(given(graph, [0, 0, 1, 2, 2], weight_model="normal"))["means"]
    save(axes.figure, io.BytesIO(), ".png", dpi=20)
    return axes.images[0]


def test_means_are_those_of_each_pair_of_blocks():
    both = [[4, 1.5, None], [1.5, None, None], [None, None, 0]]
    assert means([4, 1, 2, 0]).get_array().tolist() == both
    each = [[4, 1, None], [2, None, None], [None, None, 0]]
    assert means([4, 1, 2, 0], directed=True).get_array().tolist() == each


def test_the_scale_suits_the_means():
    assert means([0.9, -0.2, -0.4, 0.5]).norm(0) == 0.5
    assert isinstance(means([1e-6, 1, 1, 1e4]).norm, LogNorm)
    assert isinstance(means([-1e4, 1, 1, 2]).norm, SymLogNorm)


@pytest.mark.parametrize("weights", [[0] * 4, [5] * 4, [-5] * 4, [1e300] * 4, [1e-200, 1, 1, 1e90]])
def test_odd_weights_get_a_colour(weights):
    image = means(weights)
    shares = image.norm(image.get_array().compressed())
    assert ((shares >= 0) & (shares <= 1)).all()


@pytest.mark.parametrize("depth", [1, 2])
def test_types_are_shown(depth):
    graph, labels = cliques(4, types=np.repeat(["$a$", "_b", "$a$", "_b"], 5))
    found = panels(given(graph, *(labels, labels % 2)[:depth]))
    assert [tick.get_text() for tick in found["counts"].get_xticklabels()] == list("0213")
    assert "$a$ _b" in words(found["counts"])
    assert [text.get_text() for text in found["network"].get_legend().texts] == ["$a$", "_b"]


def test_a_block_of_two_types_is_called_mixed():
    graph, labels = cliques(2, types=[0] * 6 + [1] * 4)
    assert Order.of(graph, (labels,), nested=False).types.tolist() == ["0", "mixed"]


def test_the_null_description_has_a_block_for_each_type():
    graph, _ = cliques(2, types=[0] * 5 + [1] * 5)
    curve = panels(sbm.fit(graph, prior="nested", seed=1))["curve"]
    assert curve.lines[0].get_label() == "Σ at B = 2"


@pytest.mark.parametrize(
    ("pairs", "levels"),
    [([(0, 0)], [[0]]), ([(0, 1)], [[0, 1]]), ([(0, 0), (1, 1)], [[0, 1], [0, 0]])],
)
def test_the_smallest_networks_are_drawn(pairs, levels):
    assert plot_fit(given(sbm.Graph.from_edges(pairs), *levels))._repr_png_()


@pytest.mark.parametrize(("depth", "suffix"), [(1, ".svg"), (2, ".pdf")])
def test_equal_fits_give_equal_files(depth, suffix):
    graph, labels = cliques(8)
    files = io.BytesIO(), io.BytesIO()
    for file in files:
        save(plot_fit(given(graph, *(labels, labels // 2)[:depth])), file, suffix)
    assert files[0].getvalue() == files[1].getvalue()


def test_a_trace_names_its_quantity():
    trace = np.random.default_rng(1).normal(size=200)
    assert plot_trace(trace).axes[0].get_ylabel() == "entropy S (nats)"
    assert plot_trace(trace, "Σ").axes[0].get_ylabel() == "Σ (nats)"


@pytest.mark.parametrize(
    ("blocks", "name", "start"), [(1, "a.png", b"\x89PNG"), (24, "a.pdf", b"%PDF")]
)
def test_extreme_fits_are_drawn_without_a_display(command, monkeypatch, blocks, name, start):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    assert command(f"fit cliques.csv --prior flat --blocks {blocks} --plot {name}").status == 0
    assert Path(name).read_bytes().startswith(start)


@pytest.mark.parametrize("prior", ["flat", "nested"])
def test_names_stay_text(command, prior):
    Path("$a_$.csv").write_text("source,target\n$\\frac$,$x^2$\n$x^2$,東京\n", encoding="utf-8")
    with matplotlib.rc_context({"text.usetex": True}):
        assert command(f"fit $a_$.csv --prior {prior} --blocks 2 --plot a.svg").status == 0
    picture = Path("a.svg").read_text(encoding="utf-8")
    assert all(name in picture for name in ("$a_$.csv", "$\\frac$", "$x^2$"))
