"""Results depend on settings alone, and nothing finished is done twice."""

import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from pipeline_tools import GRAPH, GREEDY, plan, run_in_process, untimed, write_cliques, write_sweep

import sbm_core as sbm
from sbm_core.errors import InputError
from workflow.runs import sources
from workflow.runs.plan import Plan
from workflow.runs.seeds import graph_seed, run_seed
from workflow.study import Study


def test_new_values_and_replicates_cost_only_the_new_runs():
    run_in_process(write_sweep(graph=GRAPH, inference=GREEDY | {"sigma": [2, 3]}, replicates=2))
    grown = {
        "graph": GRAPH | {"strength": [0.5, 0.8]},
        "inference": GREEDY | {"sigma": [1.5, 3, 2.5, 2]},
        "replicates": 3,
    }
    assert run_in_process(write_sweep(**grown), batch_size=5)[0].new_runs == 24 - 4
    assert plan("sweep.yaml", batch_size=2).new_runs == 0

    fresh, _ = run_in_process(write_sweep("fresh", **grown), batch_size=1)
    assert len(fresh.batches) == 24
    assert_frame_equal(untimed(), untimed("fresh"), check_exact=True)
    assert untimed()["seed"].is_unique


def test_seeds_never_move():
    sweep = write_sweep(graph=GRAPH, inference=GREEDY)
    [[run]] = plan(sweep).batches.values()
    assert (run.id, graph_seed(run), run_seed(run)) == (
        "rb78bfb462f9870ab",
        150888223801962,
        272905832919525,
    )
    [[other]] = plan(write_sweep(graph=GRAPH, inference=GREEDY, seed=2)).batches.values()
    assert graph_seed(other) != graph_seed(run) and run_seed(other) != run_seed(run)


@pytest.mark.parametrize(("realisation", "graphs"), [(None, 2), (7, 1)])
def test_methods_meet_the_same_graphs(realisation, graphs):
    methods = {"method": ["agglomerative", "mcmc"]}
    graph = GRAPH | {"realisation": realisation}
    _, results = run_in_process(write_sweep(graph=graph, inference=methods, replicates=2))
    table = results.table
    table["graph"] = [results.graph(run)[0].edges.tobytes() for run in table["run"]]
    assert table.groupby("replicate")["graph"].nunique().tolist() == [1, 1]
    assert table["graph"].nunique() == graphs


def test_a_row_is_what_the_library_gives_for_its_seed():
    inference = GREEDY | {"model": "traditional", "sigma": 1.5, "blocks": 5}
    _, results = run_in_process(write_sweep(graph=GRAPH, inference=inference, store="labels"))
    row = next(results.table.itertuples())
    graph, truth = results.graph(row)
    fit = sbm.fit(graph, 5, degree_corrected=False, method=row.method, sigma=1.5, seed=row.seed)
    assert (row.entropy, row.description_length) == (fit.entropy, fit.description_length)
    assert row.nmi == sbm.nmi(truth, fit.labels)
    assert np.array_equal(results.labels(row), fit.labels)
    columns = "replicate seed entropy description_length nmi seconds"
    assert columns in " ".join(results.table.columns)


@pytest.mark.parametrize("start", ["planted", "random", "fit"])
def test_a_chain_can_be_replayed(start):
    chain = {"start": start, "burn_in": 5, "sweeps": 50, "quench": True, "beta": 0.7}
    _, results = run_in_process(write_sweep(graph=GRAPH, chain=chain, store=["labels", "trace"]))
    row = results.table.iloc[0]
    replay = results.chain(row)
    replay.run(5)
    assert np.array_equal(replay.run(50), results.trace(row))
    replay.quench()
    assert np.array_equal(replay.labels, results.labels(row))
    assert results.repeat(row).measures["tau"] == row.tau
    assert row.tau == sbm.correlation_time(results.trace(row)).tau


def test_an_edited_network_or_truth_is_run_again():
    write_cliques("a.csv")
    write_cliques("b.csv")
    Path("t.csv").write_text(
        "node,block\n" + "".join(f"{s}{i},{s}\n" for i in range(6) for s in "ba")
    )
    graph = {"file": ["a.csv", "b.csv"], "truth": ["t.csv", None]}
    sweep = write_sweep(graph=graph, inference=GREEDY | {"blocks": 2}, replicates=3)
    nmi = run_in_process(sweep)[1].table.groupby("file")["nmi"].max()
    assert nmi["a.csv"] == pytest.approx(1) and np.isnan(nmi["b.csv"])

    Path("a.csv").write_text(Path("a.csv").read_text(), newline="\r\n")
    assert plan(sweep).new_runs == 0  # other bytes, the same graph
    Path("b.csv").write_text(Path("b.csv").read_text() + "a1,b1\n")
    assert plan(sweep).new_runs == 3
    Path("t.csv").write_text(Path("t.csv").read_text().replace("a0,a", "a0,b"))
    assert plan(sweep).new_runs == 6


@pytest.mark.parametrize(
    ("edited", "stale"),
    [
        ("kernels/delta.py", 2),
        ("fitting.py", 2),
        ("graph/weights.py", 2),
        ("search/refined/__init__.py", 1),
        ("cli/fit.py", 0),
        ("results/tables.py", 0),
    ],
)
def test_an_edit_to_the_library_reruns_what_depends_on_it(edited, stale, monkeypatch):
    library = Path(shutil.copytree(sources.LIBRARY, "library"))
    monkeypatch.setattr(sources, "LIBRARY", library)
    monkeypatch.setattr(sources, "_library_digest", sources._library_digest.__wrapped__)
    sweep = write_sweep(graph=GRAPH, inference={"method": ["agglomerative", "refined"]})
    run_in_process(sweep)
    with (library / edited).open("a") as file:
        file.write("EDITED = True\n")
    assert plan(sweep).new_runs == stale


def test_results_carry_their_provenance_and_newer_formats_are_refused():
    sweep = write_sweep(graph=GRAPH, inference=GREEDY)
    planned, results = run_in_process(sweep)
    [(file, batch)] = json.loads((planned.folder / "runs.json").read_text())["batches"].items()
    assert batch["versions"]["numpy"] == np.__version__
    assert batch["runs"] == results.table["run"].tolist()
    assert results.table["format_version"].tolist() == [1]
    with zipfile.ZipFile(planned.folder / file, "w") as archive:
        archive.writestr("manifest.json", '{"format_version": 2}')
    with pytest.raises(InputError, match="format version 2"):
        plan(sweep)


def test_many_short_runs_make_few_jobs():
    graph = GRAPH | {"strength": {"from": 0.5, "to": 0.99, "step": 0.01}}
    planned = plan(write_sweep(graph=graph, inference=GREEDY, replicates=2000))
    assert sum(map(len, planned.batches.values())) == 100_000
    assert 100 <= len(planned.batches) <= 600


def test_the_jobs_of_cheap_experiments_come_first(tmp_path):
    planned = Plan(tmp_path)
    planned.add(Study({"preset": "quick", "only": "1,2"}).experiments)
    move, mixing = (
        {planned.priorities[b] for b, _ in planned.tables[n]} for n in ("move", "mixing")
    )
    assert 0 > min(move) > max(mixing)
