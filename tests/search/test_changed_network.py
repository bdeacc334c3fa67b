"""A start from a fit of an earlier version of the network."""

import networkx as nx
import numpy as np
import pytest

import sbm_core as sbm

SIZES = [20, 30, 40, 50]


def versions(lost=(), added=0):
    """Each network lacks some nodes, and the new one may lose a group or gain one."""
    sizes = SIZES + [added] * (added > 0)
    whole = nx.Graph(nx.random_partition_graph(sizes, 0.5, 0.02, seed=1).edges)
    truth = {f"n{node}": group for node, group in enumerate(np.repeat(range(len(sizes)), sizes))}
    whole = nx.relabel_nodes(whole, "n{}".format)
    old = [f"n{node}" for node in range(140) if node % 4 or node > 60]
    new = [name for name in list(truth)[::-1] if truth[name] not in lost and name[-2:] != "11"]
    shuffled = nx.Graph()
    shuffled.add_nodes_from(new)
    shuffled.add_edges_from(whole.subgraph(new).edges)
    return whole.subgraph(old), shuffled, {name: truth[name] for name in new}


def stays(old, new):
    return np.mean([new[name] == block for name, block in old.items() if name in new])


@pytest.mark.parametrize("prior", ["paper", "flat", "nested", "assortative"])
def test_new_nodes_are_placed_and_blocks_keep_their_numbers(prior):
    old, new, truth = versions(added=70)
    before = sbm.fit(old, prior=prior, seed=1)
    after = sbm.fit(new, start=before, seed=1)
    assert (after.prior, before.blocks, after.blocks) == (prior, 4, 5)
    assert sbm.nmi(after, truth) == pytest.approx(1)
    assert stays(before.partition, after.partition) == 1
    assert after.partition["n200"] == 4  # though it is the largest


def test_the_last_block_takes_the_number_of_one_that_is_lost():
    old, new, _ = versions(lost=[2])
    before = sbm.fit(old, prior="nested", seed=1)
    after = sbm.fit(new, start=before, seed=1)
    nodes = ["n130", "n45", "n5"]
    assert [before.partition[name] for name in (*nodes, "n70")] == [0, 2, 3, 1]
    assert [after.partition[name] for name in nodes] == [0, 2, 1]


@pytest.mark.parametrize("start", ["old.sbm", "old.tsv"])
def test_the_command_starts_from_a_saved_fit_or_its_table(start, command):
    old, new, truth = versions(lost=[2], added=25)
    for name, network in (("old", old), ("new", new)):
        nx.write_edgelist(network, f"{name}.txt", data=False)
    assert (
        command("fit old.txt --prior nested --save old.sbm --output old.tsv --seed 1").status == 0
    )
    prior = "--prior nested" * start.endswith("tsv")
    assert command(f"fit new.txt --start {start} {prior} --save new.sbm --seed 1").status == 0
    before, after = sbm.load("old.sbm"), sbm.load("new.sbm")
    assert after.prior == "nested" and sbm.nmi(after, truth) == pytest.approx(1)
    assert stays(before.partition, after.partition) == 1


def test_new_nodes_of_a_new_type_and_without_edges():
    old, new, truth = versions(added=25)
    new.add_node("alone")
    types = {name: int(truth.get(name) == 4) for name in new}
    before = sbm.fit(old, prior="nested", seed=1)
    after = sbm.fit(sbm.read_graph(new, types=types), start=before, seed=1)
    assert stays(before.partition, after.partition) == 1
    assert [name for name in new if after.partition[name] == 4] == [n for n in new if types[n]]


def test_the_estimator_takes_it_too():
    old, new, _ = versions()
    before = sbm.fit(old, prior="nested", seed=1)
    model = sbm.StochasticBlockModel(start=before, random_state=1).fit(sbm.read_graph(new))
    assert stays(before.partition, model.fit_.partition) == 1 and model.prior_ == "nested"


def test_a_fit_of_another_network_is_refused():
    with pytest.raises(sbm.InputError, match="no block for the node"):
        sbm.fit(versions()[0], start=sbm.fit(nx.karate_club_graph(), seed=1))


@pytest.mark.parametrize("prior", ["paper", "nested"])
def test_a_setting_that_is_given_overrules_the_starts_even_at_its_default(prior, command):
    old = sbm.fit("cliques.csv", prior=prior, degree_corrected=False, seed=1)
    old.save("old.sbm")
    for given, flag in (({}, ""), ({"degree_corrected": True}, "--model degree-corrected")):
        assert sbm.fit(old.graph, start=old, **given).degree_corrected == bool(given)
        facts = command(f"fit cliques.csv --start old.sbm --json {flag}").facts
        assert facts["degree_corrected"] == bool(given)
        length = sbm.description_length(old.graph, "old.sbm", **given)
        assert (length == pytest.approx(old.description_length)) != bool(given)


def test_a_start_lends_its_weight_model_wherever_there_are_weights():
    groups = np.arange(60) % 3
    matrix = np.random.default_rng(0).normal(size=(60, 60)) + 2 * (groups[:, None] == groups)
    old = sbm.fit(matrix + matrix.T, prior="nested", weight_model="auto", seed=1)
    model = sbm.StochasticBlockModel(start=old, random_state=1).fit(matrix + matrix.T)
    assert (model.blocks_, model.weight_model_) == (3, "ranks")
    bare = sbm.fit(nx.complete_graph(60), start=old)
    assert (bare.blocks, bare.prior, bare.weight_model) == (1, "nested", None)
