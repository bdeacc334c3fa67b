"""`sbm posterior`: its verdict and its files."""

from pathlib import Path

import pandas as pd
import pytest

LINE = "posterior cliques.csv --prior flat --seed 1"


def test_its_files_agree_with_its_facts(command):
    outputs = "--output o.tsv --probabilities p.csv --trace t.tsv --plot p.svg"
    facts = command(f"{LINE} --sweeps 1000 --json {outputs}").facts
    assert facts["converged"] and facts["block_counts"]["2"] > 0.9
    table, shares, trace = (
        pd.read_csv(name, sep=None, engine="python") for name in ("o.tsv", "p.csv", "t.tsv")
    )
    assert list(table) == ["node", "block", "probability"]
    assert list(shares) == ["node", "level", "block", "probability"]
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
    assert "Try --sweeps 80 --draws 80" in head and "Consensus" in rest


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
