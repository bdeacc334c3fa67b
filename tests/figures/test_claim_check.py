"""The check's verdicts, on edited copies of the `ci` reference tables."""

import re
import shutil

import pandas as pd
import pytest

from workflow.claims import render
from workflow.claims.compare import changed_statuses
from workflow.claims.measure import measure_all
from workflow.claims.record import record_gallery
from workflow.claims.schema import REFERENCE, load_claims
from workflow.figures.gallery import GALLERY
from workflow.figures.storage import read_table, write_table
from workflow.scripts.check_claims import check


@pytest.fixture
def results(tmp_path):
    return shutil.copytree(REFERENCE / "ci", tmp_path / "ci")


def edit(path, change):
    write_table(change(read_table(path)), path)


def measure_and_check(results, reference=REFERENCE / "ci", absent=(), partial=False):
    write_table(measure_all(load_claims().claims, results), results / "claims.tsv")
    return check(results, reference, drift=True, absent=absent, partial=partial)


def test_the_reference_tables_give_the_recorded_statuses(results):
    assert measure_and_check(results) == 0
    columns = list(read_table(results / "claims.tsv"))
    assert columns == ["claim", "figure", "paper", "measured", "status", "evidence", "whose"]


@pytest.mark.parametrize("preset", ["ci", "study"])
def test_the_record_has_every_claim_as_its_tables_give_it(preset):
    measured = measure_all(load_claims().claims, REFERENCE / preset)[
        ["claim", "status", "evidence"]
    ]
    pd.testing.assert_frame_equal(
        measured, read_table(REFERENCE / preset / "claims.tsv")[[*measured]]
    )


@pytest.mark.parametrize(
    ("then", "now", "faults"),
    [("holds", "hold", 0), ("holds", "differ", 1), ("differ", "holds", 1), ("hold", "differ", 0)],
)
def test_an_undecided_claim_counts_as_it_leans(then, now, faults):
    def table(word):
        own = (word, "clear") if word == "holds" else ("undecided", f"leans to {word}")
        return pd.DataFrame([("sweep_cost", *own)], columns=["claim", "status", "evidence"])

    assert len(changed_statuses(load_claims().claims, table(now), table(then), [])) == faults


@pytest.mark.parametrize("status", ["differs", "not run"])
def test_a_status_other_than_the_recorded_one_fails(results, tmp_path, capsys, status):
    reference = shutil.copytree(results, tmp_path / "record")
    edit(reference / "claims.tsv", lambda claims: claims.replace("holds", status))
    assert check(results, reference, drift=False, absent=[]) == 1
    assert (
        f"same_distribution_mean is 'holds', but the record says '{status}'"
        in capsys.readouterr().err
    )


def test_a_preset_without_a_record_fails(results, tmp_path, capsys):
    assert check(results, tmp_path / "nothing", drift=False, absent=[]) == 1
    assert "no record" in capsys.readouterr().err


@pytest.mark.parametrize(("factor", "status"), [(1.1, 0), (2, 1)])
def test_drift_fails_past_the_tolerance_though_no_status_changes(results, capsys, factor, status):
    edit(results / "cost.tsv", lambda runs: runs.assign(operations=runs["operations"] * factor))
    assert measure_and_check(results) == status
    errors = capsys.readouterr().err
    assert ("cost: operations at" in errors) == bool(status)
    assert "record says" not in errors


@pytest.mark.parametrize(
    ("absent", "partial", "status"),
    [(["polblogs"], True, 0), (["polblogs"], False, 1), ([], True, 1)],
)
def test_runs_may_lack_only_for_an_absent_network_and_if_asked(results, absent, partial, status):
    for name in ("fig08_description_length", "fig09_agreement", "fig11_refined"):
        edit(results / f"{name}.tsv", lambda runs: runs[runs["network"] != "polblogs"])
    assert measure_and_check(results, absent=absent, partial=partial) == status
    claims = read_table(results / "claims.tsv").set_index("claim")
    assert claims.loc["mcmc_polblogs", "status"] == "not run"


@pytest.mark.parametrize(
    ("recorded", "absent", "faults"),
    [
        ("holds", ["imdb", "imdb_actor_film"], 0),
        ("holds", ["imdb"], 1),
        (None, [], 0),  # a record from before the claim
    ],
)
def test_a_claim_with_a_substitute_is_excused_only_if_that_is_absent_too(recorded, absent, faults):
    now = pd.DataFrame({"claim": ["similar_films"], "status": "not run"})
    record = now.assign(status=recorded).dropna()
    assert len(changed_statuses(load_claims().claims, now, record, absent)) == faults


def test_recording_a_gallery_rewrites_only_the_marked_text(results, tmp_path):
    for name in GALLERY:
        for suffix in ("png", "pdf"):
            (tmp_path / f"{name}.{suffix}").write_text(name)
    (tmp_path / "docs").mkdir()
    readme, page = tmp_path / "README.md", tmp_path / "docs/reproduction.md"
    readme.write_text("above\n<!-- claims tally -->\nstale\n<!-- end -->\nbelow\n")
    page.write_text("<!-- claims table -->\n<!-- end -->\n")
    for _ in range(2):
        record_gallery("ci", results, tmp_path, tmp_path)
    lines = [line for line in readme.read_text().splitlines() if line]
    assert (lines[0], lines[-1], len(lines)) == ("above", "below", 5)
    assert lines[2].startswith("Of the paper's") and lines[2].endswith("the `ci` preset.")
    listed = re.findall(r"(?m)^\| `(\w+)` \|", page.read_text(encoding="utf-8"))
    claims = read_table(results / "claims.tsv")
    assert listed == list(claims.loc[claims["status"] == "differs", "claim"]) != []
    assert (tmp_path / "figures/reference/fig04_metastable.pdf").read_text() == "fig04_metastable"


def test_the_tally_keeps_the_papers_claims_apart():
    rows = [
        ("paper", "holds", "clear"),
        ("paper", "holds", "weak"),
        ("paper", "differs", "weak"),
        ("ours", "holds", "clear"),
        ("ours", "not run", "none"),
    ]
    claims = pd.DataFrame(rows, columns=["whose", "status", "evidence"])
    papers = "Of the paper's 3 claims, 2 hold (1 clearly) and 1 differs (0 clearly)."
    ours = "Of our own 2 claims, 1 holds (1 clearly) and 1 could not be run."
    assert (render.tally(claims), render.tally(claims[:3])) == (f"{papers} {ours}", papers)


def test_the_page_marks_what_differs_and_keeps_a_name_as_text(results):
    claims = read_table(results / "claims.tsv")
    page = render.as_html(claims, "<b>mine")
    assert "&lt;b&gt;mine" in page
    assert page.count("<mark>") == (claims["status"] == "differs").sum() > 0
