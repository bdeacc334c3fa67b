"""`sbm posterior`: its verdict and its files."""

import errno
from pathlib import Path

import pandas as pd
import pytest

import sbm_core as sbm
from sbm_core.results import saved

LINE = "posterior cliques.csv --prior flat --seed 1"


def test_its_files_agree_with_its_facts(command):
    outputs = "--output o.tsv --probabilities p.csv --trace t.tsv --plot p.svg"
    facts = command(f"{LINE} --sweeps 1000 --json {outputs}").facts
    assert facts["converged"] and facts["block_counts"]["2"] > 0.9
    table, shares, trace = (
        pd.read_csv(name, sep=None, engine="python") for name in ("o.tsv", "p.csv", "t.tsv")
    )
    assert list(table) == ["node", "block", "probability", "error"]
    assert list(shares) == ["node", "level", "block", "probability", "error"]
    assert len(table.merge(shares)) == 24
    means = trace.groupby("chain")["description_length"].mean()
    assert means.tolist() == pytest.approx(facts["mean_description_lengths"])
    assert command("score cliques.csv o.tsv --truth sides.tsv --json").facts["nmi"] == 1
    assert "Least certain" in Path("p.svg").read_text()


def test_a_run_that_has_not_converged_says_so_first(command):
    command("generate planted --nodes 900 --blocks 60 --strength 0.9 --seed 1 --output weak.tsv")
    status, out, err = command("posterior weak.tsv --prior flat --sweeps 8 --seed 1")
    assert status == 0 and "have not converged" in err
    assert out.startswith("NOT CONVERGED: the chains disagree")
    head, rest = out.split("Network")
    assert head.count("%") == 4 and "overlap with the consensus" in head
    assert "try --sweeps 80 --draws 80" in rest and "Consensus" in rest


def test_a_saved_posterior_gains_chains_in_place(command):
    command(f"{LINE} --sweeps 40 --save post.sbm")
    assert command("posterior post.sbm --chains 3 --save post.sbm --json").facts["chains"] == 7
    assert sbm.load("post.sbm").labels.shape == (7, 40, 24)
    status, _, err = command("posterior post.sbm --prior nested")
    assert status == 2 and "leave out --prior" in err


def test_a_file_that_cannot_be_written_costs_nothing_else(command, monkeypatch):
    def full(*given):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(saved, "write", full)
    status, out, err = command(f"{LINE} --sweeps 40 --save post.sbm --output o.tsv")
    assert status == 2 and "post.sbm" in err and "No space" in err
    assert "Consensus" in out and Path("o.tsv").exists() and not Path("post.sbm").exists()


def test_a_table_on_standard_output_stands_alone(command):
    _, out, err = command(f"{LINE} --sweeps 1000 --output -")
    assert len(out.splitlines()) == 25 and "Converged" in err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--prior paper", "sbm sample"),
        ("--chains 0", "chains must be"),
        ("--trace t.png", "must end in"),
        ("--output o.tsv --trace o.tsv", "would overwrite"),
    ],
)
def test_mistakes(command, options, message):
    status, out, err = command(f"posterior cliques.csv {options}")
    assert (status, out) == (2, "") and message in err
