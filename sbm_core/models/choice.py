"""From the settings that users give to the models that they may mean, and to the best of these."""

import logging
import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from sbm_core.errors import InputError
from sbm_core.graph import Graph, Labels, block_values, renumber
from sbm_core.graph.weights import suitable_model
from sbm_core.models.model import Model
from sbm_core.models.part import Levels
from sbm_core.settings import Default, ModelSettings

logger = logging.getLogger(__name__)

TIE = 1e-11


def with_prior(settings: ModelSettings, graph: Graph, as_paper: bool = False) -> ModelSettings:
    """By default it is nested. The paper's methods and chain have the paper's, where they can."""
    if settings.prior or not as_paper:
        return replace(settings, prior=settings.prior or "nested")
    is_chosen = settings.takes_weights and not isinstance(settings.weight_model, Default)
    asked = {
        "layers": graph.layers is not None,
        "node types": graph.types is not None,
        "weight models": is_chosen
        and (graph.weights is not None or settings.weight_model != "auto"),
        "reciprocity": settings.reciprocity,
        "attributes": settings.attributes,
    }
    if lack := next(filter(asked.get, asked), None):
        logger.info("using the flat prior, since the paper's has no %s", lack)
    return replace(settings, prior="flat" if lack else "paper")


def build_model(graph: Graph, settings: ModelSettings, most: float = math.inf) -> Model:
    """For settings that leave nothing to choose, and partitions into at most `most` blocks."""
    # Each is imported when asked for: SciPy's special functions would slow a small fit by a fifth.
    if settings.prior == "paper":
        from sbm_core.models.paper import paper_model

        return paper_model(graph, settings.degree_corrected)
    from sbm_core.models.parts import exact_model

    types = None if graph.types is None else renumber(graph.types)
    return exact_model(graph, settings, None if types is None or types.max() >= most else types)


class Candidates(list[Model]):
    """The models that some settings leave to choose from, the simpler ones first."""

    def __init__(self, graph: Graph, settings: ModelSettings, most: float = math.inf) -> None:
        settings = with_prior(settings, graph)
        settings.check_graph(graph.directed, graph.layers is not None)
        if settings.prior != "paper" and graph.types is not None:  # noqa: SIM102
            if (count := len(np.unique(graph.types))) > most:
                logger.warning("types ignored: %d of them need more blocks than %d", count, most)
        self._graph, self._doubts_reciprocity = graph, settings.reciprocity is None
        weight_model = suitable_model(
            graph, settings.weight_model if settings.takes_weights else None
        )
        arcs = [bool(settings.reciprocity)]
        if self._doubts_reciprocity and graph.directed and settings.prior != "paper":
            arcs += [True] * self._has_many_mutual(np.zeros(graph.num_nodes, np.int32))
        for reciprocity, layer_model in product(arcs, _layer_models(graph, settings)):
            chosen = {"layer_model": layer_model, "reciprocity": reciprocity}
            own = replace(settings, weight_model=weight_model, **chosen)  # type: ignore[arg-type]
            self.append(build_model(graph, own, most))

    def _has_many_mutual(self, labels: Labels) -> bool:
        from sbm_core.models.ties import has_many_mutual

        return has_many_mutual(self._graph, labels)

    def promising(self) -> list[Model]:
        """Those worth a search: with one block, no rival leads by more than blocks can win back."""
        nulls = {own: own.lengths([own.types])[1] for own in self} if self[1:] else {}
        return [
            own
            for own in self
            if not any(nulls[own] - nulls[rival] > _hidden(own, rival) + 1e-6 for rival in nulls)
        ]

    def lengths(self, levels: Levels) -> list[float]:
        """Σ under each; ∞ under a reciprocity that nobody asked for and the blocks explain."""
        doubted = self._doubts_reciprocity and self[-1].settings.reciprocity
        barred = doubted and not self._has_many_mutual(levels[0])
        return [
            math.inf if barred and model.settings.reciprocity else model.lengths(levels)[1]
            for model in self
        ]

    def by_layer_model(self, lengths: Sequence[float]) -> dict[str, float] | None:
        found: dict[str, float] = {}
        for model, length in zip(self, lengths, strict=True):
            if name := model.settings.layer_model:
                found[name] = min(float(length), found.get(name, math.inf))
        return found or None


def _hidden(model: Model, rival: Model) -> float:
    """The most that a model's blocks could explain, of what a rival pools or it pools itself."""
    ours, theirs = model.settings, rival.settings
    if ours.layer_model == theirs.layer_model:
        one_way = max(2 * rival.graph.num_edges - model.graph.num_edges, 0)
        return one_way * math.log(2) * bool(theirs.reciprocity)
    if ours.reciprocity == theirs.reciprocity and ours.weight_model != "categorical":
        if {ours.layer_model, theirs.layer_model} == {"ignored", "lasting"}:
            return 0.0
        if theirs.layer_model == "lasting":  # which layer each edge is in
            sizes = model.data.layering.sizes
            return float(sizes @ np.log(sizes.sum() / sizes))
    return math.inf


def _layer_models(graph: Graph, settings: ModelSettings) -> list[str | None]:
    if graph.layers is None or graph.num_edges == 0:
        return [None]
    if settings.layer_model not in (None, "auto"):
        return [settings.layer_model]
    if settings.prior == "assortative":
        return ["ignored", "lasting"]
    # Without degree correction, own and shared are one model.
    return ["ignored", "shared", *["own"] * settings.degree_corrected, "lasting"]


def scored_models(graph: Graph, levels: Levels, settings: ModelSettings) -> Candidates:
    """Those that are to describe a given partition."""
    models = Candidates(graph, settings, levels[0].max() + 1)
    if len(levels) > 1 and not models[0].nests:
        raise InputError(
            f"the partition has {len(levels)} levels, but the prior {models[0].settings.prior!r} "
            "scores one; give the finest alone, or use the prior 'nested'"
        )
    for level in levels:
        check_unmixed(models[0], level)
    return models


def best_model(graph: Graph, levels: Levels, settings: ModelSettings) -> Model:
    """Of `scored_models`, the one that describes the partition best."""
    models = scored_models(graph, levels, settings)
    return models[0] if len(models) == 1 else models[least(models.lengths(levels))]


def least(lengths: Sequence[float]) -> int:
    """The first that is least, but for rounding: with one block, some models coincide."""
    low = min(lengths)
    return next(k for k, own in enumerate(lengths) if math.isclose(own, low, rel_tol=TIE))


def mixed_types(types: np.ndarray, labels: Labels) -> tuple[int, int] | None:
    """Two nodes of one block whose types differ, if there are any."""
    delegates = block_values(labels, np.arange(len(labels)))[labels]
    odd = np.flatnonzero(types != types[delegates])
    return (int(odd[0]), int(delegates[odd[0]])) if len(odd) else None


def check_unmixed(model: Model, labels: Labels) -> None:
    if pair := mixed_types(model.types, labels):
        graph = model.graph
        assert graph.types is not None
        first, second = (f"{graph.names[i]!r} of type {graph.types[i].item()!r}" for i in pair)
        raise InputError(f"a block must not mix types, but one has {first} and {second}")
