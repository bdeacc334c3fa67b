"""Recipes, the search for files, and downloads from a loopback server."""

import gzip
import hashlib
import io
import re
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import yaml
from pipeline_tools import GREEDY, finished_batches, snakemake, untimed, write_sweep

from sbm_core.errors import InputError
from workflow import ROOT
from workflow.networks.catalogue import Library, Network, load_catalogue
from workflow.networks.download import ATTEMPTS, download
from workflow.networks.recipes import prepare
from workflow.runs.expand import Expander
from workflow.schemas.preset import PresetGrid
from workflow.scripts.closing_message import closing_message
from workflow.study import Study

# A triangle with a loop and a repeat, and an edge apart from it.
PUBLISHED = gzip.compress(b"# ids\n1\t2\n2\t3\n3\t1\n3\t3\n1\t2\n7\t8\n")
TOY = {
    "title": "Toy",
    "credit": "none",
    "nodes": 3,
    "edges": 3,
    "directed": True,
    "files": ["toy.txt.gz"],
    "recipe": {"largest_component": True, "drop_loops": True},
}


@pytest.mark.parametrize(
    ("name", "nodes", "edges"),
    [
        ("netscience", 379, 914),
        ("disease_genes", 903, 6760),
        ("polblogs", 1222, 19021),
        ("wiki_vote", 8298, 103689),
        ("enron", 36692, 183831),
        ("pgp", 39796, 301498),
        ("imdb_actor_film", 511463, 1470404),
        ("cnr_2000", 325557, 3216152),
        ("imdb_core", 4117, 53089),
    ],
)
def test_recipes_give_the_papers_graphs(name, nodes, edges, data, monkeypatch):
    monkeypatch.setenv("SBM_DATA", str(data))
    library = Library(load_catalogue())
    graph, truth = prepare(library.networks[name], library.on_disk[name])
    assert (graph.num_nodes, graph.num_edges) == (nodes, edges)
    if name == "polblogs":
        assert np.bincount(truth).tolist() == [586, 636]
        assert np.mean(truth[graph.edges[:, 0]] == truth[graph.edges[:, 1]]) > 0.9


def test_bundled_networks_need_no_file():
    bundled = {name: net for name, net in load_catalogue().items() if net.networkx}
    prepared = {name: prepare(network, None) for name, network in bundled.items()}
    assert prepared["lesmis"][0].num_edges == 254
    assert np.bincount(prepared["karate"][1]).tolist() == [17, 17]


def test_an_older_catalogue_still_serves_the_presets():
    entries = yaml.safe_load((ROOT / "config/networks.yaml").read_text())
    older = {name: entry for name, entry in entries.items() if "ours" not in entry}
    Path("older.yaml").write_text(yaml.safe_dump(older))
    assert "cnr_2000" in Study({"preset": "desktop", "networks": "older.yaml", "only": [10]}).absent


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_a_core_is_networkxs(degree):
    core = nx.k_core(nx.karate_club_graph(), degree)
    size = {"nodes": len(core), "edges": core.number_of_edges(), "recipe": {"core": degree}}
    graph, _ = prepare(Network(**load_catalogue()["karate"].model_dump() | size), None)
    assert graph.degrees.tolist() == [core.degree[node] for node in sorted(core)]


def test_recipe_steps():
    Path("toy.txt.gz").write_bytes(PUBLISHED)
    graph, _ = prepare(Network(**TOY), Path("toy.txt.gz"))
    assert graph.edges.tolist() == [[0, 1], [1, 2], [2, 0]]
    every_id = Network(**TOY | {"recipe": {"all_ids": True}, "nodes": 9, "edges": 5})
    assert prepare(every_id, Path("toy.txt.gz"))[0].edges[-1].tolist() == [7, 8]
    with pytest.raises(InputError, match="gives 5 nodes and 5 edges, but Toy has 3 and 3"):
        prepare(Network(**TOY | {"recipe": {}}), Path("toy.txt.gz"))


def test_sbm_data_is_searched_deeply_and_first(workdir, monkeypatch):
    for path in (workdir / "mine/deep/er/netscience.gml", Path("data/raw/netscience.zip")):
        path.parent.mkdir(parents=True)
        path.touch()
    (workdir / "mine/deep/loop").symlink_to(workdir / "mine")
    assert Library(load_catalogue()).on_disk == {"netscience": Path("data/raw/netscience.zip")}
    monkeypatch.setenv("SBM_DATA", "mine")
    assert Library(load_catalogue()).on_disk == {"netscience": Path("mine/deep/er/netscience.gml")}
    monkeypatch.setenv("SBM_DATA", "typo")
    with pytest.raises(InputError, match="SBM_DATA is typo"):
        Library(load_catalogue())


@pytest.mark.parametrize(("may_download", "used"), [(False, "karate"), (True, "berkstan")])
def test_a_stand_in_runs_only_when_its_network_is_absent(may_download, used):
    grids = [
        PresetGrid(graph={"network": ["berkstan", "imdb"]}, inference={}),
        PresetGrid(graph={"network": "karate"}, inference={}, unless="berkstan"),
    ]
    runs = Expander(Library(load_catalogue(), may_download), Path(), Path()).runs(grids)
    assert [run.graph.settings["network"] for run in runs] == [used]


def test_the_closing_message_says_how_to_get_what_is_absent():
    message = closing_message(Study({"preset": "quick"}))
    assert "figures/quick/" in message
    assert "Political blogs: run `snakemake download" in message
    assert "data/raw/imdb.tsv" in message


@pytest.fixture
def server(monkeypatch):
    """Answers each request with the next of `server.replies`, and repeats the last."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            reply = httpd.replies[min(httpd.requests, len(httpd.replies) - 1)]
            httpd.requests += 1
            if isinstance(reply, int):
                return self.send_error(reply)
            self.send_response(200)
            self.send_header("Content-Length", len(PUBLISHED if reply == "cut" else reply))
            self.end_headers()
            self.wfile.write(PUBLISHED[:9] if reply == "cut" else reply)

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as httpd:
        httpd.requests, httpd.url = 0, f"http://127.0.0.1:{httpd.server_port}/toy"
        threading.Thread(target=httpd.serve_forever, args=[0.01], daemon=True).start()
        yield httpd
        httpd.shutdown()


def test_a_download_outlasts_passing_faults_and_a_dead_address(server):
    server.replies = [404, 503, "cut", PUBLISHED]
    download(Network(**TOY, urls=[server.url] * 2), Path("toy.txt.gz"), pause=0)
    assert Path("toy.txt.gz").read_bytes() == PUBLISHED


@pytest.mark.parametrize(
    ("reply", "reason", "requests"),
    [
        (404, "HTTP 404", 1),
        (500, "HTTP 500", ATTEMPTS),
        ("cut", "cut short", ATTEMPTS),
        (b"<html><body>Moved</body></html>", "the file", 1),
        (gzip.compress(b"1 2\n"), "gives 2 nodes and 1 edges", 1),
    ],
    ids=["missing", "broken", "cut", "page", "another graph"],
)
def test_a_failed_download_says_why_and_leaves_nothing(server, reply, reason, requests, workdir):
    server.replies = [reply]
    with pytest.raises(InputError, match=f"{server.url} .*{reason}.*save it as toy.txt.gz"):
        download(Network(**TOY, urls=[server.url]), Path("toy.txt.gz"), pause=0)
    assert server.requests == requests
    assert not list(workdir.iterdir())


def test_a_copy_with_other_bytes_is_passed_over(server):
    first, second = server.url + "1", server.url + "2"
    digests = dict.fromkeys((first, second), hashlib.sha256(PUBLISHED).hexdigest())
    server.replies = [gzip.decompress(PUBLISHED), PUBLISHED]  # the same graph
    download(Network(**TOY, urls=[first, second], sha256=digests), Path("toy.txt.gz"), pause=0)
    assert (server.requests, Path("toy.txt.gz").read_bytes()) == (2, PUBLISHED)
    server.replies = [b"1 2"]
    with pytest.raises(InputError, match=f"sha256 is .*, not {digests[first]}"):
        download(Network(**TOY, urls=[first], sha256=digests), Path("toy.txt.gz"), pause=0)


def test_every_pinned_copy_has_its_checksum():
    for network in load_catalogue().values():
        assert set(network.sha256) == {url for url in network.urls if re.search(r"\w{40}", url)}


@pytest.mark.parametrize("name", ["netscience", "disease_genes", "polblogs", "wiki_vote", "enron"])
def test_a_pinned_copy_gives_the_papers_graph(name, server, data):
    network = load_catalogue()[name]
    files = {hashlib.sha256(f.read_bytes()).hexdigest(): f for f in (data / "paper").iterdir()}
    digest = next(digest for digest in network.sha256.values() if digest in files)
    server.replies = [files[digest].read_bytes()]
    local = network.model_copy(update={"urls": [server.url], "sha256": {server.url: digest}})
    download(local, target := Path(network.files[0]), pause=0)
    assert prepare(network, target)[0].num_edges == network.edges


def test_a_netzschleuder_archive_is_accepted(server):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("edges.csv", "# source, target\n0,1\n1,2\n2,0\n")
        archive.writestr("nodes.csv", "# index, name, _pos\n0,x,a\n1,x,b\n2,y,c\n")
        archive.writestr("gprops.csv", "# prop_name, value\nname,toy\n")
    server.replies = [content.getvalue()]
    download(Network(**TOY | {"recipe": {}}, urls=[server.url]), Path("toy.csv.zip"), pause=0)
    assert Path("toy.csv.zip").read_bytes() == content.getvalue()


@pytest.mark.pipeline
def test_only_the_download_target_fetches(server):
    server.replies = [PUBLISHED]
    catalogue = {name: net.model_dump() | {"urls": []} for name, net in load_catalogue().items()}
    catalogue["netscience"] = TOY | {"urls": [server.url]}
    Path("networks.yaml").write_text(yaml.safe_dump(catalogue))
    config = ["--cores", "1", "--config", "networks=networks.yaml"]
    assert "download_network" not in snakemake("--dry-run", *config)
    snakemake("download", *config)
    assert Path("data/raw/toy.txt.gz").read_bytes() == PUBLISHED
    assert server.requests == 1
    forced = snakemake("--dry-run", "--forceall", *config)
    assert "data/raw/toy.txt.gz" in forced and "download_network" not in forced


@pytest.mark.pipeline
def test_a_network_that_is_prepared_again_holds_up_no_job_and_costs_no_batch():
    entry = load_catalogue()["florentine"].model_dump(exclude_defaults=True)
    for replicates in (1, 2):
        before = finished_batches()
        Path("own.yaml").write_text(yaml.safe_dump({"own": entry | {"title": f"{replicates}"}}))
        sweep = write_sweep(graph={"network": "own"}, inference=GREEDY, replicates=replicates)
        snakemake("--cores", "1", "--config", f"sweep={sweep}", "networks=own.yaml")
        assert len(untimed()) == replicates
        assert finished_batches().items() > before.items()
