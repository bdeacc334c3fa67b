"""Checks on settings, made before any work. Nothing slow is imported here."""

import math
import secrets
from collections.abc import Collection
from itertools import pairwise
from numbers import Integral, Real
from typing import Any

from sbm_core.errors import InputError

METHODS = ("refined", "agglomerative", "mcmc", "anneal")
PRIORS = ("paper", "flat", "nested", "assortative")
SAMPLED_PRIORS = ("nested", "flat", "assortative")
WEIGHT_MODELS = (
    *("exponential", "normal", "lognormal", "geometric", "poisson"),
    *("pooled", "categorical", "auto"),
)
LAYER_MODELS = ("own", "shared", "ignored", "auto")
GENERATORS = ("planted", "circular")
MAX_EFFORT = 3
MAX_COUNT = 10**9
MOST_DRAWS, DRAWS_BYTES = 1000, 500_000_000  # of each chain and of all, by default
MAX_CHAINS = 1000
FEWEST_DRAWS = 4  # R̂ compares the variances of a chain's halves

# Kernels hold a node with its direction bit, and a half-edge's place in its pool, in 32 bits.
MAX_NODES = 200_000_000
MAX_EDGES = 250_000_000
MAX_LAYERS = 1000  # each pays for a block matrix, so more would leave no blocks to find


def check_whole(name: str, value: Any, least: int, most: float = MAX_COUNT) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    if int(value) > most:
        raise InputError(f"{name} must be at most {most:,}, not {value!r}")


def _check_number(name: str, value: Any, least: float, *, strict: bool, finite: bool) -> None:
    if not isinstance(value, bool) and isinstance(value, Real):
        large_enough = float(value) > least if strict else float(value) >= least
        if large_enough and not (finite and math.isinf(value)):
            return
    kind = "a finite number" if finite else "a number"
    limit = "greater than" if strict else "of at least"
    raise InputError(f"{name} must be {kind} {limit} {least:g}, not {value!r}")


def _check_choice(name: str, value: Any, choices: Collection[Any]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}")


def _check_seed(seed: Any) -> None:
    if seed is not None:
        check_whole("seed", seed, 0, math.inf)


def choose_seed(seed: int | None) -> int:
    """The seed given, or a fresh one that can be reported and used again."""
    _check_seed(seed)
    return secrets.randbits(32) if seed is None else int(seed)


def check_share(share: Any) -> None:
    if isinstance(share, bool) or not isinstance(share, Real) or not 0 < float(share) < 1:
        raise InputError(f"holdout must be a share between 0 and 1, not {share!r}")


def check_chain_settings(epsilon: Any = 1.0, beta: Any = 1.0) -> None:
    _check_number("epsilon", epsilon, 0, strict=False, finite=False)
    _check_number("beta", beta, 0, strict=False, finite=False)


def check_model_settings(
    prior: Any = None,
    weight_model: Any = None,
    degree_corrected: Any = True,
    *,
    layer_model: Any = None,
    directed: Any = None,
    sampled: bool = False,
) -> None:
    """Refuse what no model offers. A prior of None is still to be chosen."""
    _check_choice("degree_corrected", degree_corrected, (True, False))
    if prior is not None:
        _check_choice("prior", prior, PRIORS)
    if weight_model is not None:
        _check_choice("weight_model", weight_model, WEIGHT_MODELS)
        if prior in ("paper", "assortative"):
            raise InputError(f"a weight model needs the prior flat or nested, not {prior}")
    if layer_model is not None:
        _check_choice("layer_model", layer_model, LAYER_MODELS)
    if prior == "assortative" and not degree_corrected:
        raise InputError("the assortative prior is always degree-corrected, never traditional")
    if prior == "assortative" and directed:
        raise InputError(
            "the assortative prior needs an undirected network; --undirected (directed=False) "
            "drops the directions"
        )
    if prior == "nested" and sampled:
        raise InputError("a chain samples one level at a fixed B: use the prior flat, not nested")


def auto_choices(weight_model: str | None, layer_model: str | None) -> list[dict[str, str | None]]:
    """These settings, or for "auto" each that it may become. "normal" stands for all numbers."""
    given = {"weight_model": weight_model, "layer_model": layer_model}
    if layer_model == "auto":
        return [given | {"layer_model": name} for name in reversed(LAYER_MODELS) if name != "auto"]
    if weight_model == "auto":
        return [given | {"weight_model": name} for name in ("normal", "categorical")]
    return [given]


def check_layer_settings(prior: str, weight_model: Any, layer_model: Any, layered: bool) -> None:
    """Refuse what no model offers for a network with layers, or for one without."""
    if not layered:
        if layer_model not in (None, "auto"):
            raise InputError(
                f"the layer model {layer_model} needs layers, but the network has none; "
                "--layers (layers=) reads them"
            )
    elif weight_model is not None:
        raise InputError(
            "no model has both layers and weights; leave out --weight-model or --layers"
        )
    elif prior == "paper" or (prior == "assortative" and layer_model != "ignored"):
        advice = "leave out --layers" if prior == "paper" else "give --layer-model ignored"
        raise InputError(f"layers need the prior flat or nested; for the prior {prior}, {advice}")


def block_range(
    blocks: Any, min_blocks: Any, max_blocks: Any, nodes: int = MAX_NODES
) -> tuple[int, int]:
    """The fewest and the most blocks that a fit of so many nodes may have."""
    given = {"blocks": blocks, "min_blocks": min_blocks, "max_blocks": max_blocks}
    for name, value in given.items():
        if value is not None:
            check_whole(name, value, 1)
    for low, high in pairwise(n for n in ("min_blocks", "blocks", "max_blocks") if given[n]):
        if given[low] > given[high]:
            raise InputError(f"{low} is {given[low]}, which is more than {high}, {given[high]}")
    fewest = int(blocks or min_blocks or 1)
    if fewest > nodes:
        bound = "" if blocks else "at least "
        raise InputError(f"cannot divide {nodes} nodes into {bound}{fewest} blocks")
    return fewest, min(int(blocks or max_blocks or nodes), nodes)


def check_fit_settings(
    *,
    blocks: Any = None,
    min_blocks: Any = None,
    max_blocks: Any = None,
    prior: Any = None,
    weight_model: Any = None,
    layer_model: Any = None,
    degree_corrected: Any = True,
    method: Any = "refined",
    start: Any = None,
    sigma: Any = 2.0,
    merge_tries: Any = 10,
    epsilon: Any = None,
    sweeps: Any = None,
    effort: Any = 1,
    runs: Any = 1,
    threads: Any = 1,
    seed: Any = None,
) -> None:
    block_range(blocks, min_blocks, max_blocks, MAX_COUNT)
    check_model_settings(prior, weight_model, degree_corrected, layer_model=layer_model)
    _check_choice("method", method, METHODS)
    if prior == "nested" and method != "refined":
        raise InputError(f"the nested prior needs the method refined: {method} finds one level")
    if start is not None and method != "refined":
        raise InputError(f"start needs the method refined: {method} starts from one node a block")
    _check_number("sigma", sigma, 1, strict=True, finite=True)
    check_whole("merge_tries", merge_tries, 1)
    if epsilon is not None:
        check_chain_settings(epsilon)
    if sweeps is not None:
        check_whole("sweeps", sweeps, 0)
    check_whole("effort", effort, 1, MAX_EFFORT)
    check_whole("runs", runs, 1)
    check_whole("threads", threads, 1)
    _check_seed(seed)


def check_posterior_settings(
    *,
    blocks: Any = None,
    min_blocks: Any = None,
    max_blocks: Any = None,
    prior: Any = "nested",
    weight_model: Any = None,
    layer_model: Any = None,
    degree_corrected: Any = True,
    chains: Any = 4,
    draws: Any = None,
    sweeps: Any = None,
    threads: Any = 1,
    seed: Any = None,
) -> None:
    block_range(blocks, min_blocks, max_blocks, MAX_COUNT)
    if prior == "paper":
        raise InputError(
            "the paper's description length gives no posterior over B; use the prior nested, flat "
            "or assortative, or the paper's chain at a fixed B (sbm sample)"
        )
    _check_choice("prior", prior, SAMPLED_PRIORS)
    check_model_settings(prior, weight_model, degree_corrected, layer_model=layer_model)
    check_whole("chains", chains, 1, MAX_CHAINS)
    for name, count in (("draws", draws), ("sweeps", sweeps)):
        if count is not None:
            check_whole(name, count, FEWEST_DRAWS)
    if draws is not None and sweeps is not None and draws > sweeps:
        raise InputError(f"draws is {draws}, which is more than sweeps, {sweeps}")
    check_whole("threads", threads, 1)
    _check_seed(seed)


def check_generator_settings(
    model: Any,
    nodes: Any,
    blocks: Any,
    mean_degree: Any,
    strength: Any,
    *,
    directed: Any = False,
    size_ratio: Any = 1.0,
    degree_exponent: Any = None,
    seed: Any = None,
) -> None:
    _check_choice("model", model, GENERATORS)
    _check_choice("directed", directed, (True, False))
    check_whole("nodes", nodes, 2, MAX_NODES)
    check_whole("blocks", blocks, 1)
    if blocks > nodes:
        raise InputError(f"cannot divide {nodes} nodes into {blocks} blocks")
    _check_number("mean_degree", mean_degree, 0, strict=True, finite=True)
    if mean_degree > (nodes - 1) * (2 if directed else 1):
        raise InputError(f"a simple graph of {nodes} nodes cannot have mean_degree {mean_degree}")
    if not 1 <= round(nodes * mean_degree / 2) <= MAX_EDGES:
        raise InputError(f"nodes × mean_degree / 2 must give 1 to {MAX_EDGES:,} edges")
    _check_number("strength", strength, 0, strict=False, finite=True)
    if strength > 1:
        raise InputError(f"strength must be from 0 to 1, not {strength!r}")
    _check_number("size_ratio", size_ratio, 1, strict=False, finite=True)
    if degree_exponent is not None:
        _check_number("degree_exponent", degree_exponent, 2, strict=True, finite=True)
    _check_seed(seed)
