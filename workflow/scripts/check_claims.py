"""Print a preset's claims, and fail if they or its tables are not as recorded."""

import argparse
import sys
from collections.abc import Collection
from pathlib import Path

from workflow.claims.compare import changed_statuses, drifted_tables
from workflow.claims.measure import NOT_RUN
from workflow.claims.render import as_text
from workflow.claims.schema import REFERENCE, load_claims
from workflow.figures.storage import read_table


def check(
    results: Path,
    reference: Path,
    drift: bool,
    absent: Collection[str],
    only: Collection[str] = (),
    partial: bool = False,
) -> int:
    """The exit status. With `only`, the rest of the record is passed over.

    Claims on `absent` networks fail it, unless it is `partial`.
    """
    config = load_claims().about(only)
    claims = read_table(results / "claims.tsv")
    print(as_text(claims), flush=True)
    if (reference / "claims.tsv").is_file():
        recorded = read_table(reference / "claims.tsv")
        if only:
            recorded = recorded[recorded["claim"].isin(config.claims)]
        faults = changed_statuses(config.claims, claims, recorded, absent if partial else ())
        if lacking := len(faults) - len(changed_statuses(config.claims, claims, recorded, absent)):
            faults.append(
                f"{lacking} of these need networks that are absent: `snakemake download` gets "
                "them, and --config partial=true (make check PARTIAL=true) passes over them"
            )
        if new := sorted(set(claims["claim"]) - set(recorded["claim"])):
            print(f"Newer than the record, and so not checked: {', '.join(new)}.")
        if drift:
            faults += drifted_tables(config.drift, results, reference, absent)
    else:
        faults = ["this preset has no record to compare with"]
    if not faults:
        print(f"Every status is as recorded{', and no table has drifted' if drift else ''}.")
        if skipped := (claims["status"] == NOT_RUN).sum():
            print(f"That leaves out {skipped} claims, which were not run.")
        return 0
    print(f"The check against {reference} failed:", *faults, sep="\n  ", file=sys.stderr)
    print("If these results are right, `snakemake record` makes them the record.", file=sys.stderr)
    return 1


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("--drift", action="store_true")
    parser.add_argument("--partial", action="store_true")
    parser.add_argument("--absent", nargs="*", default=[])
    parser.add_argument("--only", nargs="+", default=[])
    given = parser.parse_args()
    reference = REFERENCE / given.results.name
    sys.exit(check(given.results, reference, given.drift, given.absent, given.only, given.partial))
