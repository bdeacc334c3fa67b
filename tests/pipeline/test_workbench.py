"""Other people's methods and graphs in a sweep, and reading its results."""

import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pipeline_tools import (
    GRAPH,
    GREEDY,
    finished_batches,
    plan,
    run_in_process,
    snakemake,
    write_cliques,
    write_sweep,
)
from scipy import stats
from sklearn import metrics

import sbm_core as sbm
from sbm_core.errors import InputError
from workflow import ROOT
from workflow.runs import outside
from workflow.study import Study
from workflow.sweeps.paired import paired
from workflow.sweeps.summary import summarise

METHODS = """
import os

def stripes(graph, blocks, seed, width=1):
    return [node // width % blocks for node in range(graph.num_nodes)]

def moody(graph, blocks, seed, mood):
    nodes = range(graph.num_nodes)
    if mood == "crash":
        os._exit(1)
    answers = {"lists": [[*nodes[:9]], [*nodes[9:]]], "short": [0], "real": [n / 7 for n in nodes]}
    return None if mood == "none" else answers[mood]
"""
STRIPES = {"function": "methods.py:stripes", "options": {"width": [1, 2]}}
LFR = {"model": "lfr", "nodes": 300, "mean_degree": 12, "max_degree": 30, "mixing": 0.2}


@pytest.fixture(autouse=True)
def methods(workdir):
    Path("methods.py").write_text(METHODS)
    yield
    outside._worker.cache_clear()


def test_a_function_is_scored_as_ours_are():
    sweep = write_sweep(
        graph=GRAPH, inference=STRIPES, measures=["ami", "ari", "overlap"], store="labels"
    )
    results = run_in_process(sweep)[1]
    assert results.table[["method", "width"]].to_numpy().tolist() == [
        ["stripes", 1],
        ["stripes", 2],
    ]
    row = results.table.iloc[1]
    (graph, truth), labels = results.graph(row), results.labels(row)
    assert labels[:7].tolist() == [0, 0, 1, 1, 2, 2, 0]
    assert row.description_length == pytest.approx(
        sbm.description_length(graph, labels, prior="paper")
    )
    assert row.ami == pytest.approx(metrics.adjusted_mutual_info_score(truth, labels))
    assert row.ari == pytest.approx(metrics.adjusted_rand_score(truth, labels))
    turns = [
        np.mean((sign * labels + shift) % 3 == truth) for sign in (1, -1) for shift in range(3)
    ]
    assert row.overlap == pytest.approx(max(turns))


def test_a_failure_marks_only_its_row():
    moods = {
        "crash": "crashed",
        "lists": None,
        "short": "each of 60",
        "real": "whole",
        "none": "None",
        "x": "KeyError",
    }
    task = {"function": "methods.py:moody", "options": {"mood": list(moods)}}
    table = run_in_process(write_sweep(graph=GRAPH, inference=task, store="labels"))[1].table
    for row, cause in zip(table.itertuples(), moods.values(), strict=True):
        assert cause in row.error and pd.isna(row.nmi) if cause else row.blocks_found == 2
    assert summarise(table)["failed"].tolist() == [1, 0, 1, 1, 1, 1]


def test_an_edit_reruns_only_its_runs():
    run_in_process(sweep := write_sweep(graph=GRAPH, inference=[GREEDY, STRIPES]))
    assert plan(sweep).new_runs == 0
    Path("methods.py").write_text(METHODS + "\n# more\n")
    assert plan(sweep).new_runs == 2


def test_the_peers_find_clear_blocks_of_lfr():
    methods = {"method": ["refined", "leiden", "infomap", "spectral"]}
    table = run_in_process(write_sweep(graph=LFR, inference=methods))[1].table
    assert "error" not in table and table["nmi"].min() > 0.9
    assert table["realised_mixing"].tolist() == pytest.approx([0.22] * 4, abs=0.03)


def test_a_matrix_in_place_or_in_a_file():
    Path("p.csv").write_text("0,5;0,02\r\n0,02;0,3\r\n")
    graphs = [
        {"model": "matrix", "sizes": [20, 40], "matrix": own}
        for own in ([[0.5, 0.02], [0.02, 0.3]], "p.csv")
    ]
    table = run_in_process(write_sweep(graph=graphs, inference={}))[1].table
    assert table["matrix"].tolist() == ["[[0.5, 0.02], [0.02, 0.3]]", "p.csv"]
    assert table["nmi"].tolist() == [1, 1] and table["edges"].nunique() == 1


def test_a_pattern_of_files_with_their_truths():
    Path("nets").mkdir()
    for name in "ab":
        write_cliques(f"nets/{name}.csv")
        Path(f"nets/{name}.truth.csv").write_text(
            "".join(f"{s}{k},{s}\n" for s in "ab" for k in range(6))
        )
    graph = {"file": "nets/*.csv", "truth": "nets/*.truth.csv"}
    table = run_in_process(write_sweep(graph=graph, inference={"blocks": 2}))[1].table
    assert table[["file", "nmi"]].to_numpy().tolist() == [["nets/a.csv", 1], ["nets/b.csv", 1]]


def test_differences_are_paired_by_graph():
    sweep = write_sweep(graph=GRAPH, inference=[GREEDY, STRIPES, {"prior": "flat"}], replicates=4)
    runs = run_in_process(sweep)[1].table
    table = paired(runs, GREEDY).set_index("method")
    own, base = runs[runs["width"] == 1]["nmi"], runs[runs["method"] == "agglomerative"]["nmi"]
    row = table.loc["stripes"].iloc[0]
    assert [row.nmi_low, row.nmi_high] == pytest.approx(
        [*stats.ttest_rel(own, base).confidence_interval()]
    )
    assert table["description_length_mean"].isna().tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"inference": {"function": "absent.py:f"}}, "there is no file 'absent.py'"),
        ({"inference": {"function": "cluster"}}, "as methods.py:cluster"),
        ({"inference": STRIPES | {"sigma": 3}}, "sigma applies only to our methods"),
        ({"inference": {"options": {"x": 1}}}, "not for refined"),
        ({"inference": {"method": "spectral", "blocks": "auto"}}, "spectral cannot choose B"),
        ({"baseline": {"method": "leiden"}}, "no run of the sweep has"),
        ({"measures": ["amy"]}, "did you mean 'ami'"),
        ({"graph": {"file": "*.gml"}}, "no file matches"),
        ({"graph": LFR | {"strength": 0.5}}, "lfr has no strength"),
    ],
)
def test_mistakes(changes, message):
    with pytest.raises(InputError, match=message):
        study = Study({"sweep": write_sweep(**{"graph": GRAPH, "inference": {}} | changes)})
        print(study.experiments, study.baseline)


@pytest.mark.pipeline
def test_another_workflow_uses_a_sweep_and_reports_it():
    broken = {"function": "methods.py:absent"}
    write_sweep(graph=GRAPH, inference=[GREEDY, broken, STRIPES], baseline=GREEDY, replicates=2)
    Path("Snakefile").write_text(
        f"module sbm:\n    snakefile: {json.dumps(str(ROOT / 'workflow/Snakefile'))}\n"
        '    config: {"sweep": "sweep.yaml"}\n\nuse rule * from sbm as sbm_*\n\n'
        'rule mine:\n    input: "results/sweeps/sweep/paired.tsv"\n    output: "mine.tsv"\n'
        '    shell: "cp {input} {output}"\n'
    )
    assert "2 of 8 runs failed" in snakemake("mine", "--cores", "1", root=Path())
    assert pd.read_csv("mine.tsv", sep="\t")["width"].tolist() == [1, 2]
    assert Path("results/sweeps/sweep/plots/nmi_vs_seconds.pdf").exists()
    snakemake("--report", "report.zip", "--config", "sweep=sweep.yaml")
    names = {Path(name).name for name in zipfile.ZipFile("report.zip").namelist()}
    assert {"runs.tsv", "paired.tsv", "nmi_vs_method.png"} <= names


@pytest.mark.pipeline
def test_forcing_and_deleting_reach_the_batches_of_named_networks():
    line = (
        "--cores",
        "1",
        "--config",
        f"sweep={write_sweep(graph={'network': 'karate'}, inference=GREEDY)}",
    )
    snakemake(*line)
    assert "rule run_batch" in snakemake("--dry-run", "--forceall", *line)
    assert "rule run_batch" in snakemake("--dry-run", "--forcerun", "run_batch", *line)
    snakemake("--delete-all-output", *line)
    assert not finished_batches()
