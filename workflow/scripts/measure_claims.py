"""Write claims.tsv and claims.html beside a preset's tables: TABLE..."""

import sys
from pathlib import Path

from sbm_core.results.atomic import atomic_path
from workflow.claims.measure import measure_all
from workflow.claims.render import as_html
from workflow.claims.schema import load_claims
from workflow.figures.storage import write_table

if __name__ == "__main__":
    tables = [Path(path) for path in sys.argv[1:]]
    folder = tables[0].parent
    claims = measure_all(load_claims().about([path.stem for path in tables]).claims, folder)
    write_table(claims, folder / "claims.tsv")
    with atomic_path(folder / "claims.html") as scratch:
        scratch.write_text(as_html(claims, folder.name), encoding="utf-8")
