"""The claims table for a terminal, for the docs and for the report."""

import html
import platform
import re
from importlib.metadata import version

import pandas as pd
from tabulate import tabulate

import sbm_core
from workflow.claims.measure import DIFFERS, HOLDS, NOT_RUN, OURS, PAPER, UNDECIDED

PACKAGES = ("numba", "numpy", "scipy", "pandas", "matplotlib", "igraph", "snakemake")
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Claims</title>
<style>
body {{font: 14px sans-serif; margin: 2em}}
table {{border-collapse: collapse}}
td, th {{border-bottom: 1px solid #ccc; padding: 4px 8px; text-align: left; vertical-align: top}}
td:nth-child(4) {{min-width: 20em}}
td:nth-child(5) {{white-space: nowrap}}
mark {{font-weight: bold; padding: 0 3px}}
</style>
<h1>Claims at the preset {preset}</h1><p>{tally}</p>
<p>A claim is undecided if its 95% interval, in square brackets, spans a bound.
Without an interval, the evidence is weak.</p>
{claims}
<h1>Versions</h1>{versions}
</html>
"""


def _headings(claims: pd.DataFrame) -> list[str]:
    """claims.tsv calls each claim's statement "paper", although some are ours."""
    return ["statement" if column == "paper" else column for column in claims]


def tally(claims: pd.DataFrame) -> str:
    sentences = []
    for whose, name in ((PAPER, "the paper's"), (OURS, "our own")):
        own = claims[claims["whose"] == whose]
        if own.empty:
            continue
        counts = own["status"].value_counts().get
        clear = own.loc[own["evidence"] == "clear", "status"].value_counts().get
        outcomes = [
            f"{counts(status)} {status if counts(status) == 1 else status.removesuffix('s')} "
            f"({clear(status, 0)} clearly)"
            for status in (HOLDS, DIFFERS)
            if counts(status)
        ]
        if counts(UNDECIDED):
            outcomes.append(
                f"{counts(UNDECIDED)} {'is' if counts(UNDECIDED) == 1 else 'are'} undecided"
            )
        if counts(NOT_RUN):
            outcomes.append(f"{counts(NOT_RUN)} could not be run")
        listed = " and ".join(filter(None, [", ".join(outcomes[:-1]), outcomes[-1]]))
        sentences.append(f"Of {name} {len(own)} claims, {listed}.")
    return " ".join(sentences) or "These figures illustrate, and carry no claim."


def as_text(claims: pd.DataFrame) -> str:
    if claims.empty:
        return tally(claims)
    widths = [None, None, 26, 34, None, None, None]
    table = tabulate(
        claims.to_numpy(), _headings(claims), maxcolwidths=widths, disable_numparse=True
    )
    return f"{table}\n\n{tally(claims)}"


def as_markdown(claims: pd.DataFrame) -> str:
    """Claims of one status, which is left out."""
    claims = claims.drop(columns="status")
    cells = claims.astype(str).map(lambda text: re.sub(r"([*|])", r"\\\1", text))
    cells["claim"] = "`" + claims["claim"] + "`"
    lines = [_headings(claims), ["---"] * claims.shape[1], *cells.to_numpy()]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def as_html(claims: pd.DataFrame, preset: str) -> str:
    versions = [("sbm-core", sbm_core.__version__), ("Python", platform.python_version())]
    versions += [(package, version(package)) for package in PACKAGES]
    table = claims.set_axis(_headings(claims), axis=1).to_html(index=False, border=0)
    return _PAGE.format(
        preset=html.escape(preset),
        tally=tally(claims),
        claims=table.replace(f"<td>{DIFFERS}</td>", f"<td><mark>{DIFFERS}</mark></td>"),
        versions=tabulate(versions, tablefmt="html", disable_numparse=True),
    )
