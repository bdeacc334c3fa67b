"""The sweep language: what it means, and what it refuses."""

import math
from pathlib import Path

import pytest
from pipeline_tools import plan, write_cliques

from sbm_core.errors import InputError
from workflow import ROOT
from workflow.study import SWEEP, Study

BASE = """\
graph: {model: planted, nodes: 100, blocks: 4, mean_degree: 8, strength: 0.8}
inference: {method: agglomerative, sigma: 2}
replicates: 1
"""
INFERENCE = "inference: {method: agglomerative, sigma: 2}"
GENERATED = "model: planted, nodes: 100, blocks: 4, mean_degree: 8, strength: 0.8"


def runs_of(text, encoding="utf-8"):
    Path("sweep.yaml").write_bytes(text.encode(encoding))
    return Study({"sweep": "sweep.yaml"}).experiments[SWEEP]


@pytest.mark.parametrize(
    ("written", "values"),
    [
        ("[1, 1.0, 1e0, '1']", [1.0]),
        ("[1e-3, inf, .inf, 010]", [0.001, math.inf, 10.0]),
        ("{from: 0.1, to: 0.4, step: 0.1}", [0.1, 0.2, 0.3, 0.4]),
        ("{from: 2, to: 0.5, step: -1}", [2.0, 1.0]),
        ("{from: 0, to: 0.3, count: 4}", [0.0, 0.1, 0.2, 0.3]),
        ("[0, {from: 0.01, to: 1, count: 3, log: true}, null]", [0.0, 0.01, 0.1, 1.0, None]),
    ],
)
def test_values(written, values):
    runs = runs_of(BASE.replace("sigma: 2", f"epsilon: {written}"))
    assert [run.task.settings["epsilon"] for run in runs] == values


def test_a_value_has_one_spelling():
    other = BASE.replace("100", "1e2").replace("sigma: 2", "sigma: 2.0, merge_tries: 10")
    assert runs_of(other)[0].key == runs_of(BASE)[0].key


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_editors_save_them(encoding):
    text = ("# café\n" + BASE).replace("\n", " \t\r\n")
    assert runs_of(text, encoding) == runs_of(BASE)


def test_settings_that_do_not_apply_add_no_runs():
    both = "inference: {method: [mcmc, refined], effort: [1, 2]}"
    assert len(runs_of(BASE.replace(INFERENCE, both))) == 3
    assert len(runs_of(BASE.replace(INFERENCE, "chain: {beta: [1, inf], sweeps: [5, 9]}"))) == 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("sigma", "sigam", "inference: unknown key 'sigam'; did you mean 'sigma'"),
        ("strength", "c", "graph: unknown key 'c'; did you mean 'strength'"),
        ("replicates", "colour", "unknown key 'colour'; allowed: graph, inference"),
        ("agglomerative", "greedy", "inference.method: unknown value 'greedy'.*mcmc"),
        ("sigma: 2", "sigma: [2, 1]", "inference: sigma must be .* greater than 1"),
        ("sigma: 2", "epsilon: -1", "inference: epsilon must be .* at least 0"),
        ("sigma: 2", "sigma: nan", "inference.sigma: must be a number"),
        ("sigma: 2", "sigma: yes", "inference.sigma: must be a number"),
        ("sigma: 2", "sigma: []", "inference.sigma: the list is empty"),
        ("sigma: 2", "sigma: 2, sigma: 3", "line 2: .*'sigma' is given twice"),
        ("sigma: 2", "blocks: 101", "blocks must be at most the 100 nodes"),
        ("sigma: 2", "effort: 2", "effort applies only to"),
        ("100", "10.5", "graph.nodes: must be a whole number"),
        ("blocks: 4", "blocks: 400", "graph: .*100 nodes into 400 blocks"),
        ("blocks: 4, ", "", "graph: .*needs the key 'blocks'"),
        ("0.8", "1.5", "graph: strength must be .* at most 1"),
        ("0.8", "{from: 0, to: 1}", "graph.strength: a range is"),
        ("0.8", "{from: 0, to: 1, step: 0}", "graph.strength: a step of 0"),
        ("0.8", "{from: 0, to: 1, step: 1e-12}", "1,000,000,000,001 values"),
        ("replicates: 1", "replicates: 1e9", "1,000,000,000 runs and the limit is 1,000,000"),
        ("replicates: 1", "replicates: 0", "replicates: must be a whole number from 1"),
        ("replicates: 1", "chain: {}", "exactly one of the keys inference and chain"),
        ("replicates: 1", "\treplicates: 1", "line 3: .*spaces, not tabs"),
        (INFERENCE, "chain: {beta: -1}", "chain: beta must be"),
        (INFERENCE, "chain: {sweeps: 1e12}", "chain: sweeps must be at most"),
        (INFERENCE, "chain: {blocks: 2}", "blocks cannot be 2 with start: planted"),
        (GENERATED, "file: absent.csv", "graph.file: there is no file 'absent.csv'"),
        (GENERATED, "file: [e.csv, e.csv], truth: t.csv", "truth needs an entry for each"),
        (GENERATED, "file: e.csv, nodes: 5", "'nodes' does not go with 'file'"),
        (GENERATED, "file: e.csv, format: gmx", "graph: .*format.*gml"),
        (GENERATED, "network: karrate", "did you mean 'karate'"),
        (GENERATED, "network: polblogs", "polblogs is not on disk; run `snakemake download"),
        (BASE, "", "the file is empty"),
    ],
)
def test_a_mistake_is_named_in_one_line(old, new, message):
    write_cliques("e.csv")
    with pytest.raises(InputError, match=message) as caught:
        runs_of(BASE.replace(old, new))
    assert str(caught.value).startswith("sweep.yaml")
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"prest": "ci"}, "did you mean 'preset'"),
        ({"preset": "quik"}, "did you mean 'quick'"),
        ({"batch_size": 0}, "batch_size: must be a whole number"),
        ({"sweep": "absent.yaml"}, "absent.yaml: No such file"),
        ({"sweep": "a{b}.yaml"}, "rename it"),
    ],
)
def test_config_mistakes(config, message):
    with pytest.raises(InputError, match=message):
        _ = Study(config).experiments


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/sweeps/*")), ids=lambda path: path.stem)
def test_the_examples_plan(path):
    assert plan(str(path)).new_runs >= 50
