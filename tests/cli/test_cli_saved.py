"""`--save`, `sbm show` and `sbm predict`."""

from pathlib import Path

import pandas as pd
import pytest

import sbm_core as sbm


@pytest.fixture
def fitting(command):
    lines = Path("cliques.csv").read_text().replace("a3,a7\n", "").replace("b0", "=b0")
    Path("cliques.csv").write_text(lines)
    return command("fit cliques.csv --prior flat --seed 1 --save f.sbm --output a.tsv --plot a.svg")


def test_show_says_and_writes_what_fit_did(command, fitting):
    assert command("show f.sbm --output b.tsv --plot b.html").out == fitting.out
    assert Path("a.tsv").read_text() == Path("b.tsv").read_text()
    assert Path("b.html").read_text().startswith("<!doctype html>")


def test_show_does_the_same_for_a_posterior(command):
    files = "--output {0}.tsv --trace {0}t.tsv --probabilities {0}p.tsv"
    drawn = command(
        "posterior cliques.csv --prior flat --sweeps 20 --save p.sbm " + files.format("a")
    )
    assert command("show p.sbm " + files.format("b")).out == drawn.out
    assert all(
        Path(f"a{x}.tsv").read_text() == Path(f"b{x}.tsv").read_text() for x in ("", "t", "p")
    )
    assert "had not converged" in command("predict p.sbm").err


def test_its_tables_are_the_librarys(command, fitting):
    flags = "--block-table t.csv --block-matrix m.csv --profiles p.csv --affinities a.csv"
    assert command(f"show f.sbm {flags} --simulate s.graphml --seed 2").status == 0
    fit, table = sbm.load("f.sbm"), pd.read_csv("t.csv")
    assert table["edges_inside"].tolist() == fit.block_table()["edges_inside"].tolist()
    assert table["parent"].isna().all() and table["members"].str.startswith("'=b0, ").any()
    for file, array in (("m", fit.block_matrix()), ("p", fit.profiles()), ("a", fit.affinities())):
        assert pd.read_csv(f"{file}.csv").iloc[:, -1].tolist() == pytest.approx(
            array.sorted_indices().data
        )
    drawn = sbm.read_graph("s.graphml", multigraph=True)
    assert drawn.degrees.tolist() == fit.graph.degrees.tolist()


def test_predictions(command, fitting):
    _, out, err = command("predict f.sbm --missing 2 --holdout 0.2")
    assert out.splitlines()[1].startswith("a3\ta7\t") and len(out.splitlines()) == 3
    assert "Held-out AUC" in err
    (odd,) = command("predict f.sbm --surprising 1 --json").facts["rows"]
    assert (odd["source"], odd["target"]) == ("a0", "=b0")

    command("predict f.sbm --missing 30 --output listed.csv")
    assert command("predict f.sbm --pairs listed.csv --output again.csv").status == 0
    assert Path("again.csv").read_text() == Path("listed.csv").read_text()

    Path("new.csv").write_text("source,target\nn,a1\nn,a2\nn,a3\nx,y\n")
    placed = command("predict f.sbm --place new.csv").out.splitlines()
    assert placed[1].startswith(f"n\t{sbm.load('f.sbm').partition['a1']}\t0.9")
    assert placed[2:] == ["x\t\t", "y\t\t"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("show cliques.csv", "is not a saved result"),
        ("fit f.sbm", "sbm show"),
        ("show f.sbm --level 1 --profiles p.csv", "level must be at most 0"),
        ("show f.sbm --trace t.csv", "need a posterior"),
        ("fit cliques.csv --save f.pickle", "must end in one of .sbm"),
        ("predict f.sbm --missing 3 --surprising 3", "give one of them"),
        ("predict f.sbm --directed", "applies to the file of"),
        ("predict f.sbm --holdout 20", "between 0 and 1"),
        ("predict f.sbm --pairs sides.tsv", "no node named"),
    ],
)
def test_mistakes(command, fitting, line, message):
    status, out, err = command(line)
    assert (status, out) == (2, "") and message in err
