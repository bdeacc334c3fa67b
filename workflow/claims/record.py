"""Making a finished run the committed reference."""

import re
import shutil
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from sbm_core.results.atomic import atomic_path
from workflow.claims import render
from workflow.claims.measure import DIFFERS
from workflow.claims.schema import load_claims
from workflow.figures.gallery import GALLERY, TABLES
from workflow.figures.storage import read_table, write_table

PAGES = ("README.md", "docs/reproduction.md")


def record_results(
    results: Path,
    reference: Path,
    tables: bool,
    names: Collection[str] = TABLES,
    keep: bool = False,
) -> None:
    """Record the claims, and with `tables` the main tables in `names`.

    With `keep`, the recorded claims on other tables stay.
    """
    for name in names if tables else []:
        _copy(results / f"{name}.tsv", reference)
    if not (keep and (reference / "claims.tsv").is_file()):
        _copy(results / "claims.tsv", reference)
        return
    old, new = (read_table(folder / "claims.tsv") for folder in (reference, results))
    rows = {row["claim"]: row for table in (old, new) for row in table.to_dict("records")}
    merged = [rows[name] for name in load_claims().claims if name in rows]
    write_table(pd.DataFrame(merged, columns=new.columns), reference / "claims.tsv")


def record_gallery(
    preset: str, results: Path, figures: Path, root: Path, names: Collection[str] = GALLERY
) -> None:
    """Copy the figures, and rewrite what the pages hold between `<!-- claims ... -->` markers."""
    for name in GALLERY.keys() & set(names):
        for suffix in ("png", "pdf"):
            _copy(figures / f"{name}.{suffix}", root / "figures" / "reference")
    claims = read_table(results / "claims.tsv")
    sections = {
        "tally": f"{render.tally(claims)} That is at the `{preset}` preset.",
        "table": render.as_markdown(claims[claims["status"] == DIFFERS]),
    }
    for page in (root / name for name in PAGES):
        text = page.read_text(encoding="utf-8")
        text = re.sub(
            r"(<!-- claims (tally|table) -->\n).*?(<!-- end -->)",
            lambda found: f"{found[1]}\n{sections[found[2]]}\n\n{found[3]}",
            text,
            flags=re.DOTALL,
        )
        with atomic_path(page) as scratch:
            scratch.write_text(text, encoding="utf-8")


def _copy(file: Path, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with atomic_path(folder / file.name) as scratch:
        shutil.copyfile(file, scratch)
