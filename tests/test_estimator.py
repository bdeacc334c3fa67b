import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone, is_clusterer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import Binarizer
from sklearn.utils import estimator_checks

import sbm_core as sbm

ADJACENCY = nx.to_scipy_sparse_array(nx.barbell_graph(12, 0))
NOISE = nx.to_scipy_sparse_array(nx.gnm_random_graph(60, 200, seed=1))


@pytest.mark.parametrize("matrix", [ADJACENCY, ADJACENCY.toarray(), ADJACENCY.toarray() > 0])
def test_two_cliques_are_found(matrix):
    model = sbm.StochasticBlockModel(random_state=0)
    assert sbm.nmi(model.fit_predict(matrix), np.arange(24) // 12) == pytest.approx(1)
    assert model.blocks_ == 2
    assert is_clusterer(model)


def test_it_agrees_with_fit_through_clone_pipeline_and_pickle():
    settings = {"blocks": 5, "degree_corrected": False, "method": "agglomerative", "runs": 2}
    model = clone(sbm.StochasticBlockModel(random_state=3, **settings))
    make_pipeline(Binarizer(), model).fit(2.5 * NOISE)
    model = pickle.loads(pickle.dumps(model))
    fit = sbm.fit(NOISE, seed=3, **settings)
    assert model.labels_.tolist() == fit.labels.tolist()
    assert (model.entropy_, model.description_length_) == (fit.entropy, fit.description_length)


def test_a_random_state_instance_seeds_the_fit():
    def labels(seed):
        state = np.random.RandomState(seed)
        return sbm.StochasticBlockModel(8, random_state=state).fit_predict(NOISE).tolist()

    assert labels(1) == labels(1) != labels(2)


def test_direction_and_weights_reach_the_graph():
    arcs = 2 * np.triu(ADJACENCY.toarray())
    model = sbm.StochasticBlockModel(2, weights=True, random_state=0).fit(arcs)
    graph = sbm.Graph.from_edges(np.repeat(np.argwhere(arcs), 2, axis=0), directed=True)
    assert model.entropy_ == pytest.approx(sbm.entropy(graph, model.labels_, prior="nested"))


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [(np.ones((3, 2)), "square"), (-np.ones((3, 3)), "Negative"), (np.full((2, 2), np.nan), "NaN")],
)
def test_other_matrices_are_refused(matrix, cause):
    with pytest.raises(ValueError, match=cause):
        sbm.StochasticBlockModel(weight_model=None).fit(matrix)


def test_scikit_learn_s_own_checks():
    features = {"check_clustering": "it passes a table of features, not an adjacency matrix"}
    estimator_checks.check_estimator(
        sbm.StochasticBlockModel(method="agglomerative"),
        expected_failed_checks=features,
        on_skip=None,
    )


@pytest.mark.parametrize(
    "settings",
    [
        {"prior": "nested"},
        {"prior": "assortative", "min_blocks": 3, "max_blocks": 4},
        {"weight_model": "normal"},
    ],
)
def test_the_later_models(settings):
    values = np.triu(np.random.default_rng(1).normal(size=ADJACENCY.shape) ** 2, 1)
    matrix = ADJACENCY.toarray() * (values + values.T)
    model = sbm.StochasticBlockModel(random_state=1, **settings).fit(matrix)
    fit = sbm.fit(matrix, seed=1, **settings)
    assert (model.prior_, model.weight_model_) == (fit.prior, fit.weight_model)
    assert np.array_equal(model.levels_, fit.levels)
    assert model.description_length_ == fit.description_length


def test_a_data_frame_is_read_by_its_labels():
    names = [f"n{node}" for node in range(24)]
    frame = pd.DataFrame(ADJACENCY.toarray(), names, names).sample(frac=1, axis=1, random_state=1)
    model, fit = sbm.StochasticBlockModel(random_state=1).fit(frame), sbm.fit(frame, seed=1)
    assert list(model.names_) == names == list(fit.graph.names)
    assert model.description_length_ == fit.description_length
    assert sbm.nmi(model.labels_, np.arange(24) // 12) == pytest.approx(1)
    assert model.feature_names_in_.tolist() == frame.columns.tolist()
    with pytest.raises(ValueError, match="Negative"):
        model.set_params(prior="paper").fit(-frame)


def test_a_data_frame_without_row_labels_is_a_matrix():
    frame = pd.DataFrame([[1, 2, 1], [2, 1, 3], [4, 5, 6]], columns=[*"abc"])
    assert list(sbm.StochasticBlockModel().fit(frame).names_) == [*"abc"]
    assert len(sbm.StochasticBlockModel(bipartite=True).fit(frame[:2]).labels_) == 5
