"""Make a preset's finished results the committed reference."""

import argparse
from pathlib import Path

from workflow import ROOT
from workflow.claims.record import record_gallery, record_results
from workflow.claims.render import as_text
from workflow.claims.schema import REFERENCE
from workflow.figures.storage import read_table

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("--drift", action="store_true")
    parser.add_argument("--gallery", type=Path)
    given = parser.parse_args()
    preset = given.results.name
    record_results(given.results, REFERENCE / preset, tables=given.drift or bool(given.gallery))
    if given.gallery:
        record_gallery(preset, given.results, given.gallery, ROOT)
    print(as_text(read_table(given.results / "claims.tsv")))
    print(f"Recorded in {REFERENCE / preset}. Read `git diff` before committing.")
