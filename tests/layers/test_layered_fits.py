"""What the search finds with layers, signs and ratings, and which model `auto` keeps."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from layered_cases import hidden
from scipy import sparse

import sbm_core as sbm
from sbm_core.search import methods
from sbm_core.search.refined import starts
from sbm_core.search.selection import Outcome


def linked_pairs(nodes, chance, random):
    return np.argwhere(np.triu(random.random((nodes, nodes)) < chance, 1))


@pytest.mark.parametrize("seed", range(3))
def test_random_signs_have_no_blocks(seed):
    edges = linked_pairs(60, 0.3, random := np.random.default_rng(seed))
    graph = sbm.Graph.from_edges(edges, weights=np.where(random.random(len(edges)) < 0.1, -1, 1))
    fit = sbm.fit(graph, weight_model="auto", seed=1)
    assert (fit.blocks, fit.weight_model) == (1, "categorical")


@pytest.mark.parametrize("unit", [1, 4, 100])
def test_two_ratings_show_three_groups_in_any_unit(unit, caplog):
    edges, truth = linked_pairs(120, 0.15, random := np.random.default_rng(1)), np.arange(120) % 3
    high = random.random(len(edges)) < np.where(np.ptp(truth[edges], axis=1) == 0, 0.95, 0.05)
    graph = sbm.Graph.from_edges(edges, weights=unit * np.where(high, 1, 0.5))
    fit = sbm.fit(graph, weight_model="auto", seed=1)
    assert (fit.blocks, fit.weight_model) == (3, "categorical")
    assert sbm.nmi(fit.labels, truth) > 0.9 and "WARNING" not in caplog.text


def six_groups(noise):
    edges, truth = np.transpose(np.triu_indices(60, 1)), np.arange(60) % 6
    r, s = truth[edges].T
    means = np.where(r == s, 0.8, np.where(r % 2 == s % 2, 0.4, -0.2))
    weights = means + noise * np.random.default_rng(1).normal(size=len(edges))
    return sbm.Graph.from_edges(edges, weights=weights), truth


@pytest.mark.parametrize("noise", [0.1, 0.01])
@pytest.mark.parametrize("prior", ["flat", "nested"])
def test_clean_correlations_keep_their_six_groups(noise, prior):
    graph, truth = six_groups(noise)
    for weight_model in ("auto", "pooled"):
        fit = sbm.fit(graph, prior=prior, weight_model=weight_model, seed=1)
        assert sbm.nmi(fit.labels, truth) == pytest.approx(1)
    again = fit.simulate(seed=1)  # whose edges keep their pairs of blocks
    assert (again.weights - graph.weights).std() == pytest.approx(2**0.5 * noise, rel=0.3)


def test_blind_levels_are_named_and_the_picture_follows_the_weights(command):
    graph = six_groups(0.1)[0]
    np.savetxt("c.tsv", np.column_stack([graph.edges, graph.weights]), "%d\t%d\t%.4f")
    line = "fit c.tsv --weight-model pooled --seed 1 --prior"
    assert "only group blocks by size" in command(f"{line} nested --save c.sbm").out
    assert "only group blocks by size" not in command(f"{line} flat").out
    panels = {axes.get_label(): axes for axes in sbm.plot_fit(sbm.load("c.sbm")).axes}
    means = panels["means"].images[0].get_array()
    assert means[:3, :3].min() > 0.3 and means[3:, 3:].min() > 0.3 and means[:3, 3:].max() < 0


@pytest.mark.parametrize("name,warns", [("normal", True), ("pooled", True), ("poisson", False)])
def test_a_density_on_few_values_is_doubted(name, warns, caplog):
    graph = replace(graph := hidden(60)[0], layers=None, weights=graph.layers + 1)
    sbm.fit(graph, 2, weight_model=name, seed=1)
    assert ("only 2 distinct values" in caplog.text) == warns


@pytest.mark.parametrize("count,name", [(10, "categorical"), (11, "ranks")])
def test_up_to_ten_values_are_categories(count, name):
    edges = hidden(60)[0].edges
    graph = sbm.Graph.from_edges(edges, weights=np.arange(len(edges)) % count - 2.5)
    found = sbm.fit(graph, 1, weight_model="auto").weight_model
    assert found == name


@pytest.mark.parametrize(
    "shape,prior",
    [
        ({}, "flat"),
        ({"directed": True}, "nested"),
        ({"nodes": 2000, "blocks": 10, "degree": 30, "share": 0.9, "seed": 2}, "flat"),
        ({"nodes": 1000, "blocks": 2, "count": 20, "degree": 24}, "flat"),
    ],
    ids=str,
)
def test_blocks_that_only_the_layers_show(shape, prior):
    graph, truth = hidden(**shape)
    chain = sbm.Chain(graph, truth, layer_model="shared", seed=1)
    chain.run(20)
    chain.quench()
    fit = sbm.fit(graph, prior=prior, seed=1)
    assert sbm.nmi(fit.labels, truth) > sbm.nmi(chain.labels, truth) - 0.03
    assert fit.layer_model == "shared" == min(fit.layer_lengths, key=fit.layer_lengths.get)
    assert fit.description_length == pytest.approx(
        sbm.description_length(graph, fit, prior=prior, layer_model="shared")
    )


def dealt(count):
    plain = sbm.generate("planted", 300, 4, 12, 0.8, seed=1)[0]
    layers = np.random.default_rng(count).integers(count, size=plain.num_edges)
    return plain, replace(plain, layers=layers)


@pytest.mark.parametrize("prior,count", [("flat", 2), ("nested", 7)])
def test_layers_dealt_at_random_are_ignored(prior, count):
    plain, fit = (sbm.fit(graph, prior=prior, seed=1) for graph in dealt(count))
    assert fit.layer_model == "ignored" and np.array_equal(fit.labels, plain.labels)
    assert sbm.fit(dealt(count)[1], 1).layer_model == "ignored"  # which ties with shared


def test_an_unlucky_search_does_not_make_the_layers_matter(monkeypatch):
    def unlucky(run, whole, schedule, *rest):
        if run.model.settings.layer_model != "ignored":
            return search(run, whole, schedule, *rest)
        return Outcome.of(starts.sides(run, schedule), {})

    search = methods._search
    monkeypatch.setattr(methods, "_search", unlucky)
    fit = sbm.fit(graph := dealt(2)[1], seed=1)
    assert (fit.layer_model, fit.blocks) == ("ignored", 4)
    assert fit.description_length == pytest.approx(sbm.description_length(graph, fit))


def test_layers_with_hubs_of_their_own():
    random, chances = np.random.default_rng(1), 1 / np.arange(3, 203)
    ends = random.choice(200, (1600, 2), p=chances / chances.sum())
    ends[800:] = random.permutation(200)[ends[800:]]
    assert sbm.fit(sbm.Graph.from_edges(ends, layers=np.arange(1600) // 800)).layer_model == "own"


def test_types_threads_and_the_papers_method(monkeypatch):
    graph, truth = hidden(blocks=4, share=0.95)
    typed = replace(graph, types=truth % 2)
    assert sbm.nmi(sbm.fit(typed, prior="nested", seed=1).labels, truth) > 0.95
    monkeypatch.setattr("sbm_core.search.state.SHARED_WORK", 0)
    for settings in ({"prior": "nested"}, {"method": "agglomerative"}):
        one, two = (
            sbm.fit(graph, 4, layer_model="own", threads=n, seed=1, **settings) for n in (1, 2)
        )
        assert np.array_equal(one.labels, two.labels)


def test_a_pickled_chain_goes_on_alike():
    chain = sbm.Chain(*hidden(60), layer_model="own", seed=1)
    chain.run(3)
    assert np.array_equal(pickle.loads(pickle.dumps(chain)).run(5), chain.run(5))


def test_scikit_learn_takes_matrices_or_a_table():
    graph, truth = hidden(directed=True)
    stack = np.zeros((2, 300, 300))
    stack[graph.layers, *graph.edges.T] = 1
    model = sbm.StochasticBlockModel(layer_model="shared", random_state=1)
    for given in (stack, [*map(sparse.csr_array, stack)], {"a": stack[0], "b": stack[1]}):
        assert sbm.nmi(model.fit_predict(given), truth) > 0.9
        assert (model.layer_model_, model.fit_.graph.directed) == ("shared", True)
    table = np.column_stack([graph.layers, graph.edges])
    assert sbm.nmi(model.set_params(layers=1).fit_predict(table), truth) > 0.9
    with pytest.raises(sbm.InputError, match="one shape"):
        model.set_params(layers=None).fit([stack[0], stack[1, 1:, 1:]])


@pytest.mark.parametrize("name,directed", [("aucs", False), ("lazega", True)])
def test_the_layers_of_real_networks_matter(data, name, directed):
    graph = sbm.read_graph(data / "layers" / f"{name}.tsv", directed, layers="layer")
    assert graph.num_edges == {"aucs": 620, "lazega": 2223}[name]
    assert sbm.fit(graph, seed=1).layer_model in ("own", "shared")
    lengths = sbm.fit(graph, reciprocity=False, seed=1).layer_lengths
    assert lengths["own"] < lengths["ignored"] - 10


def test_the_ties_of_the_physicians_last(data):
    graph = sbm.read_graph(data / "layers" / "ckm-physicians.tsv", True, layers="layer")
    fit = sbm.fit(graph, prior="flat", seed=1)
    assert fit.layer_model == "lasting" and 6300 < fit.description_length < 6325
