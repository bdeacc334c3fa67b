"""Attributes in the commands, `sbm classify` and `sbm compare`."""

from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture
def nodes(command):
    table = pd.read_csv("sides.tsv", sep="\t").set_axis(["node", "=side"], axis=1)
    table["=side"] = "=" + table["=side"].astype(str)
    table.to_csv("nodes.csv", index=False)
    table[::4].to_csv("known.csv", index=False)
    return table


def test_they_go_from_a_fit_to_its_tables(command, nodes):
    line = "fit cliques.csv --attributes nodes.csv --use =side --save f.sbm --json"
    assert command(line).facts["attribute_savings"]["=side"] > 10
    command("show f.sbm --explain e.tsv --block-table b.tsv --plot p.svg --colour =side")
    assert Path("e.tsv").read_text().splitlines()[1].startswith("'=side\t2\t0\t1.0\t")
    assert pd.read_csv("b.tsv", sep="\t")["'=side"].str.startswith("'=").all()
    assert "each block's commonest" in Path("p.svg").read_text()


def test_they_can_be_added_to_a_saved_fit(command, nodes):
    command("fit cliques.csv --save f.sbm")
    assert "--attributes" in command("show f.sbm --explain -")[2]
    assert "0.0005" in command("show f.sbm --attributes nodes.csv --explain -")[1]


def test_classify(command, nodes):
    facts = command("classify cliques.csv --known known.csv --seed 1 --json").facts
    assert (facts["known"], facts["accuracy"]) == (6, 1)
    assert {row["node"]: row["label"] for row in facts["rows"]} == dict(nodes.to_numpy())
    _, out, err = command("classify cliques.csv --known known.csv")
    assert len(out.splitlines()) == 25 and "100.0% on known nodes" in err


def test_compare(command):
    _, out, _ = command("compare cliques.csv --seed 1 --output models.csv")
    assert "assortative" in out and pd.read_csv("models.csv")["blocks"].tolist() == [2] * 5


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit cliques.csv --use side", "no attribute 'side'; --attributes"),
        ("fit cliques.csv --attributes nodes.csv --output nodes.csv", "would overwrite the input"),
        ("fit cliques.csv --colour side", "--colour needs --plot"),
        ("show cliques.csv --explain nodes.csv", "to read it, give --attributes"),
        ("classify cliques.csv --known stray.csv", "no node named 'nobody'"),
    ],
)
def test_mistakes(command, nodes, line, message):
    Path("stray.csv").write_text(Path("known.csv").read_text() + "nobody,x\n")
    status, out, err = command(line)
    assert (status, out) == (2, "") and message in err
