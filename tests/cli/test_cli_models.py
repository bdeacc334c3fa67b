"""The later models, from the command line."""

import itertools
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import sbm_core as sbm


@pytest.fixture
def ring(command):
    nx.write_edgelist(nx.ring_of_cliques(32, 8), "ring.txt", data=False)
    return command


@pytest.mark.parametrize("suffix", [".tsv", ".csv", ".graphml", ".gexf"])
def test_a_hierarchy_is_written_and_scored_whole(ring, suffix):
    found = ring(f"fit ring.txt --prior nested --seed 1 --json --output levels{suffix}").facts
    assert (found["prior"], found["blocks"]) == ("nested", 32)
    assert len(found["levels"]) > 1
    scored = ring(f"score ring.txt levels{suffix} --prior nested --json").facts
    assert scored["levels"] == found["levels"]
    assert scored["description_length"] == pytest.approx(found["description_length"])


def test_the_table_is_the_fits_frame(ring):
    assert "Levels" in ring("fit ring.txt --prior nested --seed 1 --output levels.csv").out
    frame = sbm.fit("ring.txt", prior="nested", seed=1).to_frame()
    pd.testing.assert_frame_equal(pd.read_csv("levels.csv", dtype=str), frame.astype(str))


def test_a_flat_fit_at_its_limit_suggests_the_hierarchy(ring):
    assert "--prior nested" in ring("fit ring.txt --prior flat --seed 1").out
    assert "Resolution limit" not in ring("fit ring.txt --prior nested --seed 1").out
    assert ring("fit ring.txt --prior flat --max-blocks 4 --seed 1 --json").facts["blocks"] == 4


def test_weights_reach_every_command(command):
    rows = [
        f"n{i};n{j};{(3 if i % 2 == j % 2 else 1)},{(7 * i + 3 * j) % 10}\n"
        for i, j in itertools.combinations(range(20), 2)
    ]
    Path("similar.csv").write_text("source;target;weight\n" + "".join(rows))
    assert "without their weights" in command("fit similar.csv --weight-model none").out
    found = command("fit similar.csv --prior flat --seed 1 --json --output b.tsv").facts
    assert (found["weight_model"], found["block_sizes"]) == ("categorical", [10, 10])
    model = "--prior flat --json"
    for line in ("score similar.csv b.tsv", "sample similar.csv --partition b.tsv --seed 1"):
        length = command(f"{line} {model}").facts["description_length"]
        assert length == pytest.approx(found["description_length"])


def test_types_are_reported_and_their_file_is_kept(command):
    line = "fit cliques.csv --types sides.tsv --seed 1"
    assert sorted(command(f"{line} --json --output b.tsv").facts["block_types"]) == ["a", "b"]
    assert list(pd.read_csv("b.tsv", sep="\t")) == ["node", "block", "type"]
    assert "would overwrite" in command(f"{line} --output sides.tsv").err


@pytest.mark.parametrize(
    "line,cause",
    [
        ("fit cliques.csv --prior assortative --directed", "--undirected"),
        ("fit cliques.csv --min-blocks 7 --max-blocks 3", "7, which is more than max_blocks, 3"),
        ("fit cliques.csv --prior paper --weight-model normal", "flat or nested"),
        ("fit cliques.csv --weight-model normal", "weights"),
        ("sample cliques.csv --prior nested", "flat"),
    ],
)
def test_refusals(command, line, cause):
    status, _, err = command(line)
    assert status == 2
    assert cause in err
