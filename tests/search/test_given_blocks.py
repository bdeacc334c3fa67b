"""A number of blocks that the user asks for: of a fit, or as a cut of one."""

import networkx as nx
import nulls
import numpy as np
import pytest
from sklearn.metrics import adjusted_mutual_info_score

import sbm_core as sbm

KARATE = nx.Graph(nx.karate_club_graph().edges)
FACTION = {0, 1, 2, 3, 4, 5, 6, 7, 10, 11, 12, 13, 16, 17, 19, 21}


@pytest.mark.parametrize("prior", ["paper", "flat", "nested", "assortative"])
@pytest.mark.parametrize("bound", ["blocks", "min_blocks"])
def test_two_blocks_of_the_karate_club_are_its_factions(prior, bound):
    for seed in range(5):
        fit = sbm.fit(KARATE, prior=prior, seed=seed, **{bound: 2})
        agree = sum((node in FACTION) == block for node, block in fit.partition.items())
        assert fit.blocks == 2 and min(agree, 34 - agree) <= 2
        assert fit.description_length == pytest.approx(sbm.description_length(KARATE, fit))


def test_weak_blocks_are_found_as_well_as_under_the_papers_prior():
    cases = [sbm.generate("planted", 300, 4, 8, 0.6, seed=seed) for seed in range(8)]
    paper, nested = (
        np.mean(
            [
                adjusted_mutual_info_score(t, sbm.fit(g, 4, prior=prior, seed=1).labels)
                for g, t in cases
            ]
        )
        for prior in ("paper", "nested")
    )
    assert nested >= paper > 0.3


@pytest.mark.parametrize("kind", ["attachment", "skewed weights", "lasting layers", "two sides"])
@pytest.mark.parametrize("groups", [1, 3])
def test_no_block_is_spent_on_a_node_or_two(kind, groups):
    draw = next(own for name, own in nulls.KINDS.items() if kind in name)
    graph = draw(np.random.default_rng(1), groups)[0]
    weights = None if graph.weights is None else "auto"
    fit = sbm.fit(graph, 7, prior="nested", weight_model=weights, seed=1)
    assert fit.blocks == 7 and np.bincount(fit.labels).min() > 4


@pytest.fixture(scope="module")
def cliques():
    """Four groups of six cliques each."""
    random, network = np.random.default_rng(1), nx.ring_of_cliques(24, 8)
    network.add_edges_from(
        (random.integers(48, size=(240, 2)) + 48 * (np.arange(240) % 4)[:, None]).tolist()
    )
    return sbm.fit(network, prior="nested", seed=1)


def test_every_cut_is_a_fit_of_unions(cliques, tmp_path):
    assert cliques.blocks > 12
    for blocks in range(1, cliques.blocks + 1):
        cut = cliques.cut(blocks)
        assert cut.blocks == len(set(cut.labels)) == blocks
        assert len(set(zip(cliques.labels, cut.labels, strict=True))) == cliques.blocks
        assert cut.description_length == pytest.approx(sbm.description_length(cut.graph, cut))
    (cut := cliques.cut(4)).save(tmp_path / "cut.sbm")
    assert sbm.nmi(sbm.load(tmp_path / "cut.sbm"), {node: node // 48 for node in range(192)}) == 1
    assert np.array_equal(cut.labels, cliques.cut(4).labels) and sbm.plot_fit(cut).axes


@pytest.mark.parametrize("blocks", [0, 2.5, True, "3", 1000])
def test_a_cut_that_cannot_be_is_refused(cliques, blocks):
    with pytest.raises(sbm.InputError, match="blocks"):
        cliques.cut(blocks)


def test_a_cut_keeps_types_apart_while_it_can():
    fit, _ = nulls.fitted("two sides", 3, 0)
    for blocks in (2, 3, 5):
        assert len(set(zip(fit.cut(blocks).labels, fit.graph.types, strict=True))) == blocks
    assert fit.cut(1).blocks == 1


@pytest.mark.parametrize("seed", range(3))
def test_a_cut_finds_the_factors_of_a_correlation_matrix(seed):
    random, factors = np.random.default_rng(seed), np.arange(90) % 3
    loadings = random.uniform(0.4, 1, size=(90, 1))
    series = loadings * random.normal(size=(3, 200))[factors] + random.normal(size=(90, 200))
    fit = sbm.fit(np.corrcoef(series), prior="nested", weight_model="auto", seed=1)
    assert sbm.nmi(fit.cut(3).labels, factors) == pytest.approx(1)


def test_the_command_cuts_a_saved_fit(cliques, command):
    cliques.save("fit.sbm")
    facts = command("show fit.sbm --cut 4 --json --output four.tsv --save four.sbm").facts
    assert facts["block_sizes"] == [48] * 4 and sbm.load("four.sbm").blocks == 4
    assert command("show fit.sbm --cut 99").status == 2
