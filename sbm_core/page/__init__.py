"""The interactive page: one HTML file that needs no network. Plotly draws it."""

import html
import json
import os
import re
from importlib.resources import files
from typing import Any

from sbm_core.errors import InputError
from sbm_core.fitting import Fit
from sbm_core.page.facts import fit_facts, posterior_facts
from sbm_core.results.atomic import open_output

SCRIPTS = "blocks", "values", "pictures", "lists", "search", "page"


def write_page(
    fit: Any, path: str | os.PathLike[str], title: str | None = None, colour: str | None = None
) -> None:
    """Write a page for exploring a `Fit`, or a `Posterior`. It opens in an attribute's `colour`."""
    page = render(fit, title, colour)
    with open_output(path) as stream:
        stream.write(page)


def render(result: Any, title: str | None, colour: str | None = None) -> bytes:
    from plotly.offline import get_plotlyjs

    fit = getattr(result, "consensus", result)
    if not isinstance(fit, Fit):
        raise InputError(f"a page shows a Fit or a Posterior, not a {type(result).__name__}")
    facts = fit_facts(fit, colour) | ({} if result is fit else posterior_facts(result))
    here = files(__name__)
    parts = {name: (here / f"page.{name}").read_text("utf-8") for name in ("html", "css")}
    parts["js"] = "\n".join((here / f"{name}.js").read_text("utf-8") for name in SCRIPTS)
    parts |= {"title": html.escape(title or "Blocks"), "plotly": get_plotlyjs()}
    # Without a "<", no name can end the script element that holds the data.
    parts["data"] = json.dumps(facts, separators=(",", ":")).replace("<", "\\u003c")
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], parts["html"]).encode(
        errors="replace"
    )
