"""The saved form keeps everything, and a bad file is refused."""

import datetime
import io
import json
import zipfile
from dataclasses import fields, replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import sbm_core as sbm
from sbm_core import errors

KARATE = sbm.read_graph(nx.karate_club_graph(), weights="keep", types="club")


def assert_equal(first, second):
    if isinstance(first, sbm.Fit | sbm.Posterior | sbm.Graph):
        assert type(first) is type(second)
        for name in (field.name.replace("_marginal", "marginal") for field in fields(first)):
            assert_equal(getattr(first, name), getattr(second, name))
    elif isinstance(first, tuple):
        for pair in zip(first, second, strict=True):
            assert_equal(*pair)
    elif sparse.issparse(first):
        assert first.shape == second.shape and (first != second).nnz == 0
    elif isinstance(first, np.ndarray):
        assert first.dtype == second.dtype and np.array_equal(first, second)
    else:
        assert first == second


@pytest.fixture
def path(tmp_path):
    sbm.fit(KARATE, 4, prior="flat", seed=1).save(tmp_path / "fit.sbm")
    return tmp_path / "fit.sbm"


def rewrite(path, name, change):
    with zipfile.ZipFile(path) as archive:
        members = {member: archive.read(member) for member in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, data in members.items():
            if (data := change(data) if member == name else data) is not None:
                archive.writestr(member, data)


def packed(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


@pytest.mark.parametrize(
    "make",
    [
        lambda: sbm.fit(
            KARATE, 3, prior="paper", method="mcmc", epsilon=np.inf, runs=2, seed=2**70
        ),
        lambda: sbm.fit(
            KARATE, np.int64(6), prior="nested", weight_model="poisson", degree_corrected=False
        ),
        lambda: sbm.fit(nx.ring_of_cliques(40, 6), prior="nested", seed=1),
        lambda: sbm.posterior(KARATE, min_blocks=4, sweeps=12, seed=1),
        lambda: sbm.posterior(KARATE, prior="flat", sweeps=4, seed=1),
    ],
)
def test_everything_comes_back(make, tmp_path):
    (result := make()).save(tmp_path / "a.sbm")
    assert_equal(result, loaded := sbm.load(tmp_path / "a.sbm"))
    loaded.save(tmp_path / "b.sbm")
    assert (tmp_path / "a.sbm").read_bytes() == (tmp_path / "b.sbm").read_bytes()


def test_names_keep_their_kind_or_say_that_they_do_not(path, caplog):
    names = [1, "1", (2, ("a", None)), 2.5, "\0\ud800é", np.int64(7), datetime.date(2020, 1, 2)]
    fit = sbm.fit(sbm.Graph.from_edges([(0, 1)], names=names), seed=1)
    fit.save(path)
    assert sbm.load(path).graph.names == [*names[:-1], "2020-01-02"]
    assert "date are saved as text" in caplog.text
    clash = replace(fit, graph=replace(fit.graph, names=["2020-01-02", *names[1:]]))
    with pytest.raises(sbm.InputError, match="two have the same"):
        clash.save(path)
    assert sbm.load(path).graph.names[0] == 1
    assert list(path.parent.iterdir()) == [path]


def edited(**changes):
    return lambda data: json.dumps(json.loads(data) | changes)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        (
            "manifest.json",
            edited(format_version=3),
            "format version 3, and this release reads up to 2",
        ),
        ("manifest.json", lambda data: None, "is not a saved result"),
        ("manifest.json", edited(graph=[]), "is damaged"),
        ("manifest.json", lambda data: data.replace(b'"flat"', b'"nested"'), "is not that of its"),
        ("levels.npy", lambda data: None, "is damaged: it lacks 'levels.npy'"),
        ("levels.npy", lambda data: packed(np.full((1, 34), -1)), "labels does not fit"),
        ("edges.npy", lambda data: packed(np.array([[0, 99]])), "is damaged"),
        ("edges.npy", lambda data: packed(np.array([print], object)), "does not match its header"),
        (
            "edges.npy",
            lambda data: data.replace(b"(78, 2), }      ", b"(78000000, 2), }"),
            "its header",
        ),
    ],
)
def test_a_bad_member(path, name, change, message):
    rewrite(path, name, change)
    with pytest.raises(sbm.InputError, match=message):
        sbm.load(path)


def test_any_cut_or_changed_byte_is_refused_or_harmless(path):
    whole, fit, random, refused = path.read_bytes(), sbm.load(path), np.random.default_rng(1), 0
    for place in range(0, len(whole), 5):
        for data in (whole[:place], whole[:place] + random.bytes(1) + whole[place + 1 :]):
            path.write_bytes(data)
            try:
                assert_equal(fit, sbm.load(path))
            except sbm.InputError:
                refused += 1
    assert refused > 1.5 * len(whole) / 5


def test_the_size_is_checked_before_anything_is_unpacked(path, monkeypatch):
    rewrite(path, "edges.npy", lambda data: bytes(80_000_000))
    monkeypatch.setattr(errors, "memory_limit", lambda: 1e8)
    monkeypatch.setattr(zipfile.ZipFile, "open", pytest.fail)
    with pytest.raises(sbm.InputError, match=r"^opening .* needs about 0\.24 GB"):
        sbm.load(path)


def test_other_files(tmp_path):
    with pytest.raises(sbm.InputError, match="is not a saved result"):
        sbm.load(Path(__file__))
    with pytest.raises(sbm.InputError, match="cannot read"):
        sbm.load(tmp_path / "absent.sbm")
