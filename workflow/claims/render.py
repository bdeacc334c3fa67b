"""The claims table for a terminal, for the docs and for the report."""

import platform
import re
from importlib.metadata import version

import pandas as pd
from tabulate import tabulate

import sbm_core
from workflow.claims.measure import DIFFERS, HOLDS, NOT_RUN, OURS, PAPER

PACKAGES = ("numba", "numpy", "scipy", "pandas", "matplotlib", "igraph", "snakemake")
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Claims</title>
<style>
body {{font: 14px sans-serif; margin: 2em}}
table {{border-collapse: collapse}}
td, th {{border-bottom: 1px solid #ccc; padding: 4px 8px; text-align: left; vertical-align: top}}
td:nth-child(5) {{white-space: nowrap; font-weight: bold}}
</style>
<h1>Claims</h1><p>{tally}</p>{claims}
<h1>Versions</h1>{versions}
</html>
"""


def tally(claims: pd.DataFrame) -> str:
    sentences = []
    for whose, name in ((PAPER, "the paper's"), (OURS, "our own")):
        own = claims[claims["whose"] == whose]
        counts = own["status"].value_counts().get
        clear = own.loc[own["evidence"] == "clear", "status"].value_counts().get
        absent = f", and {counts(NOT_RUN)} were not run" if counts(NOT_RUN) else ""
        sentences.append(
            f"Of {name} {len(own)} claims, {counts(HOLDS, 0)} hold ({clear(HOLDS, 0)} clearly) "
            f"and {counts(DIFFERS, 0)} differ ({clear(DIFFERS, 0)} clearly){absent}."
        )
    return " ".join(sentences)


def as_text(claims: pd.DataFrame) -> str:
    if claims.empty:  # some figures only illustrate
        return tally(claims)
    widths = [None, None, 26, 34, None, None, None]
    table = tabulate(claims.to_numpy(), list(claims), maxcolwidths=widths, disable_numparse=True)
    return f"{table}\n\n{tally(claims)}"


def as_markdown(claims: pd.DataFrame) -> str:
    cells = claims.astype(str).map(lambda text: re.sub(r"([*|])", r"\\\1", text))
    cells["claim"] = "`" + claims["claim"] + "`"
    cells["status"] = claims["status"].replace("differs", "**differs**")
    lines = [list(claims), ["---"] * len(claims.columns), *cells.to_numpy()]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def as_html(claims: pd.DataFrame) -> str:
    versions = [("sbm-core", sbm_core.__version__), ("Python", platform.python_version())]
    versions += [(package, version(package)) for package in PACKAGES]
    return _PAGE.format(
        tally=tally(claims),
        claims=claims.to_html(index=False, border=0),
        versions=tabulate(versions, tablefmt="html", disable_numparse=True),
    )
