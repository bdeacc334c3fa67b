"""The presets' contents, and the drawings of tables that the `ci` run does not produce."""

from collections import defaultdict
from pathlib import Path

import pytest
from matplotlib.image import imread

from workflow import ROOT
from workflow.claims.schema import REFERENCE
from workflow.figures import fig10_large_networks
from workflow.figures.preset import Preset
from workflow.figures.storage import read_table, write_table
from workflow.networks.catalogue import Library, load_catalogue
from workflow.runs.expand import Expander
from workflow.schemas.preset import PresetGrid
from workflow.schemas.strict import load
from workflow.scripts.draw_figure import draw_figure


def preset(name):
    return load(ROOT / "config" / "presets" / f"{name}.yaml", Preset)


@pytest.mark.parametrize("name", ["quick", "desktop", "study", "paper"])
@pytest.mark.parametrize(
    ("experiment", "nodes", "blocks"),
    [("mixing", 10_000, 100), ("metastable", 10_000, 3), ("detectability", 10_000, 10)],
)
def test_generated_graphs_have_the_papers_size(name, experiment, nodes, blocks):
    runs = Expander(Library(load_catalogue()), Path(), Path()).runs(
        preset(name).experiments[experiment]
    )
    assert {(run.graph.nodes, run.graph.settings["blocks"]) for run in runs} == {(nodes, blocks)}


@pytest.mark.parametrize("name", ["quick", "desktop", "study", "paper"])
def test_no_curve_of_fig_7_skips_more_than_a_twentieth(name):
    runs = Expander(Library(load_catalogue()), Path(), Path()).runs(
        preset(name).experiments["detectability"]
    )
    curves = defaultdict(set)
    for run in runs:
        graph = run.graph.settings
        curves[graph["model"], run.task.settings.get("sigma")].add(round(100 * graph["strength"]))
    assert len(curves) >= 6
    assert all(strengths >= set(range(45, 85, 5)) for strengths in curves.values())


@pytest.mark.parametrize(
    ("on_disk", "used"),
    [
        (["imdb", "imdb_actor_film", "cnr_2000"], {"imdb", "cnr_2000"}),
        (["imdb_actor_film"], {"imdb_actor_film", 654_782}),
        ([], {372_547, 654_782}),
    ],
)
def test_fig_10_takes_the_papers_network_then_a_real_one_then_a_generated_one(on_disk, used):
    library = Library(load_catalogue())
    library.sources = dict.fromkeys(on_disk)
    runs = Expander(library, Path(), Path()).runs(preset("study").experiments["large_networks"])
    assert {run.graph.settings.get("network", run.graph.nodes) for run in runs} == used


def test_the_paper_preset_has_the_papers_counts():
    counts = {"mixing": 100, "by_strength": 40, "by_blocks": 40, "detectability": 20}
    experiments = preset("paper").experiments
    for name, count in (counts | {"networks": 100, "large_networks": 100}).items():
        assert {grid.replicates for grid in experiments[name]} == {count}


@pytest.mark.parametrize("name", ["fig08_description_length", "fig11_refined"])
@pytest.mark.parametrize("networks", [[], ["lesmis"]])
def test_figures_are_drawn_whole_when_networks_are_absent(tmp_path, name, networks):
    runs = read_table(REFERENCE / "ci" / f"{name}.tsv")
    kept = runs["network"].isna() | runs["network"].isin(networks)
    write_table(runs[kept], tmp_path / f"{name}.tsv")
    draw_figure(name, "ci", tmp_path, [tmp_path / "figure.png"])
    ink = imread(tmp_path / "figure.png")[..., :3].min(axis=2) < 1
    assert ink.any()
    assert not (ink[[0, -1]].any() or ink[:, [0, -1]].any()), "something touches the edge"


def test_the_studys_stand_ins_have_the_real_networks_size():
    networks = load_catalogue()
    for grid in preset("study").experiments["large_networks"][-2:]:
        real, library = networks[grid.unless[0]], Library(networks)
        library.sources.clear()
        graph = Expander(library, Path(), Path()).runs([grid])[0].graph
        assert (graph.nodes, graph.edges) == (real.nodes, real.edges)


@pytest.mark.parametrize(
    ("network", "labelled"), [("imdb", False), ("cnr_2000", True), ("imdb_core", True)]
)
def test_a_large_network_that_is_not_the_papers_is_labelled(network, labelled):
    runs = read_table(REFERENCE / "ci" / "fig10_large_networks.tsv")
    figure, note = fig10_large_networks.draw({"main": runs.assign(network=network, stand_in=False)})
    assert figure.axes[0].get_title().startswith("Substitute") == labelled
    assert ("A substitute" in note) == labelled


@pytest.mark.parametrize("given", [False, 0, {}])
def test_unless_takes_only_names(given):
    grid = {"graph": {"network": "karate"}, "inference": {}}
    assert PresetGrid(**grid, unless=None).unless == ()
    with pytest.raises(ValueError, match="valid string"):
        PresetGrid(**grid, unless=given)
