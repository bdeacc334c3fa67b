"""The interactive page: one HTML file that needs no network. Plotly draws it."""

import html
import json
import os
import re
from importlib.resources import files
from itertools import pairwise
from typing import Any

from sbm_core.errors import InputError
from sbm_core.fitting import Fit
from sbm_core.graph import Graph, Labels, block_values
from sbm_core.graph.layers import largest_layers
from sbm_core.graph.weights import levels_are_blind
from sbm_core.models.counts import pair_sums
from sbm_core.results.atomic import open_output

MOST_LAYERS = 100


def write_page(fit: Any, path: str | os.PathLike[str], title: str | None = None) -> None:
    """Write a page for exploring a `Fit`, or a posterior's consensus."""
    page = render(fit, title)
    with open_output(path) as stream:
        stream.write(page)


def render(result: Any, title: str | None) -> bytes:
    from plotly.offline import get_plotlyjs

    fit = getattr(result, "consensus", result)
    if not isinstance(fit, Fit):
        raise InputError(f"a page shows a Fit or a Posterior, not a {type(result).__name__}")
    facts = _facts(fit)
    if result is not fit:
        from sbm_core.uncertainty import certainty

        facts |= {"certainty": certainty(result).round(3).tolist(), "converged": result.converged}
    here = files(__name__)
    parts = {name: (here / f"page.{name}").read_text("utf-8") for name in ("html", "css", "js")}
    parts |= {"title": html.escape(title or "Blocks"), "plotly": get_plotlyjs()}
    # Without a "<", no name can end the script element that holds the data.
    parts["data"] = json.dumps(facts, separators=(",", ":")).replace("<", "\\u003c")
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], parts["html"]).encode(
        errors="replace"
    )


def _facts(fit: Fit) -> dict[str, Any]:
    graph, layers = fit.graph, largest_layers(fit.graph, fit.weight_model, MOST_LAYERS)[0]
    sizes = f"N = {graph.num_nodes:,}, E = {graph.num_edges:,}, B = {fit.blocks:,}"
    model = f"{fit.prior} prior" + f", {fit.weight_model} weights" * bool(fit.weight_model)
    model += f", layer model {fit.layer_model}" * bool(fit.layer_model)
    blind = levels_are_blind(graph, fit.prior, fit.weight_model)
    remark = (
        ". The levels above the first ignore the weights, and only group blocks by size" * blind
    )
    return {
        "summary": f"{sizes}; {model}, Σ = {fit.description_length:,.1f} nats{remark}",
        "directed": graph.directed,
        "names": [str(name) for name in graph.names],
        "degrees": graph.degrees.tolist(),
        "types": None if graph.types is None else [str(kind) for kind in graph.types.tolist()],
        "labels": fit.labels.tolist(),
        "parents": [block_values(*step).tolist() for step in pairwise(fit.levels)],
        "pairs": _pairs(graph, fit.labels),
        "layers": [{"name": name, "pairs": _pairs(own, fit.labels)} for name, own in layers],
    }


def _pairs(graph: Graph, labels: Labels) -> list[list[int]]:
    pairs = pair_sums(graph, labels)
    return [pairs.row.tolist(), pairs.col.tolist(), pairs.data.tolist()]
