import csv
import io
import sys
from pathlib import Path

import networkx as nx
import pytest

import sbm_core as sbm

AWKWARD = ["=1+1", "+x", "-y", "@z", "'=q", "-3", "007", "a,b", "c;d", 'say "hi"', "#tag", "%p"]
AWKWARD += ["two words", " padded ", "tab\there", "$x^$", "<b>&", "Zoë", "東京", "NA", "node"]


def table(path, delimiter="\t"):
    with Path(path).open(newline="", encoding="utf-8") as stream:
        return list(csv.reader(stream, delimiter=delimiter))


def test_summary_and_table(command):
    status, out, err = command("fit cliques.csv --seed 1 --output blocks.tsv")
    assert status == 0
    for part in ("N = 24", "E = 133", "B = 2", "at B = 1", "shorter", "12, 12", "seed 1"):
        assert part in out
    assert "no structure" not in out
    assert "%|" not in err
    header, *rows = table("blocks.tsv")
    assert header == ["node", "block"]
    assert len(rows) == 24
    assert {block for _, block in rows} == {"0", "1"}
    assert len({(node[0], block) for node, block in rows}) == 2


def test_options_reach_the_library(command):
    nx.write_edgelist(nx.gnm_random_graph(80, 300, seed=1), "random.txt", data=False)
    facts = command(
        "fit random.txt --json --directed --blocks 5 --model traditional --method mcmc "
        "--sigma 1.5 --merge-tries 3 --epsilon 0.5 --sweeps 7 --runs 2 --threads 2 --seed 4"
    ).facts
    settings = {"sigma": 1.5, "merge_tries": 3, "epsilon": 0.5, "sweeps": 7, "runs": 2, "seed": 4}
    graph = sbm.read_graph("random.txt", directed=True)
    fit = sbm.fit(graph, 5, degree_corrected=False, method="mcmc", **settings)
    assert (facts["nodes"], facts["edges"], facts["directed"]) == (80, 300, True)
    for key in ("blocks", "entropy", "description_length", "seed", "agreement"):
        assert facts[key] == getattr(fit, key)


def test_the_reported_seed_repeats_the_fit(command):
    first = command("fit cliques.csv --blocks 7 --json").facts
    assert command("fit cliques.csv --blocks 7 --json --seed", first["seed"]).facts == first


def test_a_random_graph_has_no_structure(command):
    nx.write_edgelist(nx.gnm_random_graph(300, 1200, seed=1), "random.txt", data=False)
    assert "no structure" in command("fit random.txt --seed 1").out
    assert "no structure" in command("fit random.txt --seed 1 --blocks 3").out
    assert "no structure" not in command("fit cliques.csv --blocks 1").out


def test_agreement_and_resolution_limit(command):
    out = command("fit cliques.csv --runs 3 --seed 1").out
    assert "best of 3" in out
    assert "1.000 (mean NMI" in out
    assert "√N" not in out
    assert "√N = 5" in command("fit cliques.csv --blocks 4 --prior flat").out


def test_most_frequent_blocks_are_written_beside_the_minimum(command):
    nx.write_edgelist(nx.karate_club_graph(), "karate.txt", data=False)
    command("fit karate.txt --blocks 4 --seed 2 --output best.tsv --marginal often.csv")
    fit = sbm.fit("karate.txt", 4, seed=2)
    assert [int(row[1]) for row in table("best.tsv")[1:]] == fit.labels.tolist()
    assert [int(row[1]) for row in table("often.csv", ",")[1:]] == fit.marginal_labels.tolist()


@pytest.mark.parametrize(("suffix", "delimiter"), [(".tsv", "\t"), (".csv", ","), (".CSV", ",")])
def test_names_are_safe_in_spreadsheets_and_read_back(command, suffix, delimiter):
    nx.write_graphml(nx.cycle_graph(AWKWARD), "names.graphml")
    fitted = command("fit names.graphml --blocks 3 --json --output", f"out{suffix}").facts
    cells = [row[0] for row in table(f"out{suffix}", delimiter)[1:]]
    assert [cell for cell in cells if cell[0] in "=+-@"] == ["-3"]
    assert len(cells) == len(AWKWARD)
    scored = command("score names.graphml --json", f"out{suffix}").facts
    assert scored["entropy"] == pytest.approx(fitted["entropy"])


@pytest.mark.parametrize(
    ("suffix", "read"), [(".graphml", nx.read_graphml), (".gexf", nx.read_gexf)]
)
def test_graph_output_keeps_names_edges_and_blocks(command, suffix, read):
    network = nx.cycle_graph(AWKWARD, nx.MultiDiGraph)
    network.add_edges_from([("=1+1", "+x"), ("007", "007")])
    network.add_node("alone")
    nx.write_graphml(network, "in.graphml")
    command("fit in.graphml --multigraph --blocks 3 --seed 1 --output", f"out{suffix}")
    written = read(f"out{suffix}")
    assert written.is_directed()
    assert sorted(written.edges()) == sorted(network.edges())
    fit = sbm.fit(sbm.read_graph("in.graphml", multigraph=True), 3, seed=1)
    assert dict(written.nodes("block")) == fit.partition


def test_standard_input_to_standard_output(command, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"x y\ny z\n")))
    _, out, err = command("fit - --blocks 1 --output -")
    assert out == "node\tblock\nx\t0\ny\t0\nz\t0\n"
    assert "N = 3" in err


@pytest.mark.parametrize("name", ["fit odd.dat", "score odd.dat p.tsv", "sample odd.dat"])
def test_reader_options_on_every_command(command, name):
    Path("odd.dat").write_bytes("x|y|w\nЖ|b|2\nЖ|b|1\nb|Ж|1\nb|c|1\n".encode("koi8-r"))
    Path("p.tsv").write_text("node\tblock\nЖ\t0\nb\t1\nc\t1\n", encoding="utf-8")
    line = f"{name} --json --format edgelist --header --delimiter | --encoding koi8-r"
    for flags, edges in {"--undirected": 2, "": 3, "--multigraph": 4, "--weights": 5}.items():
        facts = command(f"{line} {flags}").facts
        assert (facts["nodes"], facts["edges"]) == (3, edges)
