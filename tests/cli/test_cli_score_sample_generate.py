from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import sbm_core as sbm


@pytest.mark.parametrize(
    ("model", "entropy", "penalty"),
    [("traditional", 92579.3816, 10296.5648), ("degree-corrected", 64008.1620, 16320.8196)],
)
def test_score_gives_the_reference_values(data, command, model, entropy, penalty):
    files = [data / "formats" / f"email-Eu-core{end}.txt" for end in ("", "-department-labels")]
    facts = command("score --prior paper --json --model", model, *files).facts
    assert facts["entropy"] == pytest.approx(entropy, abs=1e-4)
    assert facts["description_length"] == pytest.approx(entropy + penalty, abs=2e-4)


def test_score_compares_with_the_truth_by_name(command):
    sides = pd.read_csv("sides.tsv", sep="\t")
    sides[::-1].to_csv("reversed.csv", index=False)
    sides.assign(block=sides.index % 2).to_csv("striped.csv", index=False)
    assert "1.0000" in command("score cliques.csv sides.tsv --truth reversed.csv").out
    facts = command("score cliques.csv striped.csv --truth sides.tsv --json").facts
    assert facts["nmi"] == pytest.approx(0, abs=1e-12)
    assert facts["description_length"] > facts["null_description_length"]


def test_partition_files_have_their_own_reader_options(command):
    text = Path("sides.tsv").read_text().replace("node\tblock", "who\twhere").replace("\t", "!")
    Path("odd.txt").write_text(text, encoding="utf-16-le")
    options = "--partition-header --partition-delimiter ! --partition-encoding utf-16-le"
    facts = command(f"score cliques.csv odd.txt --json --delimiter , {options}").facts
    assert facts["block_sizes"] == [12, 12]


@pytest.mark.parametrize("suffix", [".tsv", ".csv", ".net", ".graphml", ".gexf"])
@pytest.mark.parametrize("direction", ["", "--directed"])
def test_generated_files_fit_and_score_despite_isolated_nodes(command, suffix, direction):
    line = f"generate circular --nodes 120 --blocks 4 --mean-degree 2 --seed 1 {direction}"
    made = command(f"{line} --json --output g{suffix}").facts
    assert made["isolated_nodes"] > 0
    assert len(pd.read_csv("g.truth.tsv", sep="\t")) == 120
    listed = suffix in (".tsv", ".csv")
    network = f"g{suffix} {direction if listed else ''}"
    scored = command(f"score {network} g.truth.tsv --json").facts
    assert scored["nodes"] == 120 - listed * made["isolated_nodes"]
    assert (scored["edges"], scored["directed"]) == (120, bool(direction))
    assert scored["entropy"] == pytest.approx(made["entropy"])
    command(f"fit {network} --blocks 4 --output b.tsv")
    assert 0 <= command(f"score {network} b.tsv --truth g.truth.tsv --json").facts["nmi"] <= 1


def test_generate_writes_the_library_s_graph(command):
    line = "generate planted --nodes 200 --blocks 3 --size-ratio 2 --degree-exponent 2.5 --json"
    seed = command(line).facts["seed"]
    graph, truth = sbm.generate(
        "planted", 200, 3, 10, 0.8, size_ratio=2, degree_exponent=2.5, seed=seed
    )
    assert pd.read_csv("planted.tsv", sep="\t").to_numpy().tolist() == graph.edges.tolist()
    assert pd.read_csv("planted.truth.tsv", sep="\t").block.tolist() == truth.tolist()


def test_sample_finds_the_node_between_two_blocks(command):
    with Path("cliques.csv").open("a") as edges:
        edges.write("a1,torn\nb1,torn\n")
    line = "sample cliques.csv --blocks 2 --sweeps 4000 --seed 1"
    result = command(f"{line} --json --output p.tsv --trace t.csv --plot t.png")
    shares = pd.read_csv("p.tsv", sep="\t").groupby("node").probability
    assert shares.sum().tolist() == pytest.approx([1] * 25)
    assert shares.max()["torn"] == pytest.approx(0.5, abs=0.05)
    assert shares.max().drop("torn").min() > 0.99
    trace = pd.read_csv("t.csv")
    assert trace.sweep.tolist() == list(range(1, 4001))
    assert result.facts["mean_entropy"] == pytest.approx(trace.entropy.mean())
    assert result.facts["uncertain_nodes"] == 1
    assert Path("t.png").read_bytes().startswith(b"\x89PNG")
    assert "torn (0.5" in command(line).out


def test_a_short_chain_is_flagged(command):
    nx.write_edgelist(nx.gnm_random_graph(40, 100, seed=1), "random.txt", data=False)
    line = "sample random.txt --blocks 2 --seed 1 --json --sweeps"
    short, long = command(line, 20), command(line, 20_000)
    assert short.facts["too_short"]
    assert "too short" in short.err
    assert not long.facts["too_short"]
    assert "too short" not in long.err


def test_a_chain_that_cannot_move_still_gives_valid_json(command):
    result = command("sample cliques.csv --partition sides.tsv --beta inf --epsilon inf --json")
    assert result.facts["block_sizes"] == [12, 12]
    assert "never changed" in result.err
    assert "nothing to sample" in command("sample cliques.csv --blocks 1 --plot t.svg").err


def test_score_reports_each_level(command):
    nodes = [(f"{side}{i}", f"{side}{i % 2}", side) for side in "ab" for i in range(12)]
    Path("levels.csv").write_text(
        "node,block,level_1\n" + "".join(",".join(n) + "\n" for n in nodes)
    )
    line = "score cliques.csv levels.csv --truth sides.tsv"
    facts = command(f"{line} --json").facts
    assert facts["prior"] == "nested" and facts["nmi_by_level"] == pytest.approx([2 / 3, 1])
    assert "1.0000 at level 1 (B = 2)" in command(line).out
