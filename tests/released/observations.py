"""What a release promises, observed through its public interface alone."""

import hashlib
import inspect
import re
from itertools import product

import numpy as np
import typer

import sbm_core as sbm
from sbm_core.cli.app import app


def _digest(labels):
    return hashlib.sha256(np.asarray(labels, dtype="<i4").tobytes()).hexdigest()[:16]


def _untidy(directed):
    """Loops, repeats, a second component and isolated nodes."""
    edges = sbm.generate("circular", 150, 5, 8, 0.9, directed=directed, seed=2)[0].edges
    extra = [(0, 0), (7, 7), *edges[:9], (150, 151), (151, 152), (152, 150)]
    return sbm.Graph.from_edges([*edges, *extra], 156, directed)


def _annotated(directed):
    """The same, with whole weights and two types."""
    edges = _untidy(directed).edges
    weights = 1 + (edges[:, 0] // 30 + edges[:, 1] // 30) % 3 + np.arange(len(edges)) % 4
    return sbm.Graph.from_edges(edges, 156, directed, weights=weights, types=np.arange(156) % 2)


GRAPHS = {
    "annotated": lambda: _annotated(False),
    "annotated arcs": lambda: _annotated(True),
    "planted": lambda: sbm.generate("planted", 1500, 12, 9, 0.8, degree_exponent=2.5, seed=1)[0],
    "untidy": lambda: _untidy(False),
    "untidy arcs": lambda: _untidy(True),
    "large": lambda: sbm.generate("planted", 80_000, 20, 10, 0.9, seed=3)[0],  # its nodes rest
}
FITS = [
    *(
        (graph, {"method": method, "blocks": blocks, "degree_corrected": corrected})
        for graph, method, blocks, corrected in product(
            ("untidy", "untidy arcs"), ("agglomerative", "mcmc", "anneal"), (None, 4), (True, False)
        )
    ),
    ("planted", {"method": "agglomerative", "runs": 2, "threads": 2}),
    ("planted", {"method": "agglomerative", "sigma": 1.3, "merge_tries": 3, "sweeps": 4}),
    ("planted", {"method": "mcmc", "blocks": 12, "epsilon": 1.0, "sweeps": 20}),
    ("large", {"method": "agglomerative", "blocks": 20}),
]
CHAINS = [
    (graph, blocks, {"degree_corrected": corrected, "epsilon": epsilon, "beta": beta})
    for graph, blocks in (("untidy", 4), ("untidy arcs", 4), ("planted", 500))
    for corrected, epsilon, beta in ((True, 1.0, 1.0), (False, 0.1, 0.5), (True, np.inf, 2.0))
]

WEIGHT_MODELS = ("exponential", "normal", "lognormal", "geometric", "poisson")
LATER_MODELS = [
    *(
        (graph, {"prior": "flat", "degree_corrected": corrected})
        for graph, corrected in product(("untidy", "untidy arcs", "annotated"), (True, False))
    ),
    ("untidy", {"prior": "assortative"}),
    *product(("annotated", "annotated arcs"), ({"weight_model": name} for name in WEIGHT_MODELS)),
]
LATER_FITS = [
    *(
        (graph, {"method": method, "blocks": blocks, **model})
        for graph, model in LATER_MODELS
        for method, blocks in (("agglomerative", None), ("mcmc", 4), ("anneal", 6))
    ),
    ("planted", {"method": "agglomerative", "prior": "flat", "min_blocks": 15, "max_blocks": 20}),
]
LATER_CHAINS = [(graph, 4, model) for graph, model in LATER_MODELS]
SCORES = [
    *LATER_MODELS,
    *(
        (graph, model | {"prior": "nested"})
        for graph, model in LATER_MODELS
        if model.get("prior") != "assortative"
    ),
]


def observe_score(graph, settings):
    graph, nodes = GRAPHS[graph](), np.arange(156)
    levels = [2 * (nodes // size) + nodes % 2 for size in (15, 30, 90)]
    labels = levels if settings.get("prior") == "nested" else levels[0]
    return sbm.description_length(graph, labels, **settings)


def observe_fit(graph, settings):
    fit = sbm.fit(GRAPHS[graph](), seed=5, **settings)
    return {
        "labels": _digest(fit.labels),
        "operations": fit.operations,
        "blocks tried": list(fit.curve),
        "numbers": [fit.entropy, fit.description_length, *fit.curve.values()],
    }


def observe_chain(graph, blocks, settings):
    graph = GRAPHS[graph]()
    chain = sbm.Chain(graph, np.arange(graph.num_nodes) % blocks, seed=5, **settings)
    trace = chain.run(20)
    more, shares = chain.sample(10)
    chain.quench()
    return {
        "labels": _digest(chain.labels),
        "operations": chain.operations,
        "shares": _digest(np.rint(10 * shares.toarray())),
        "numbers": [*trace[::5].tolist(), float(more[-1]), chain.entropy],
    }


def signatures():
    """Each public callable's parameters: name, kind and default."""
    public = {name: getattr(sbm, name) for name in sbm.__all__ if name != "InputError"}
    public["Graph.from_edges"] = sbm.Graph.from_edges
    public |= {f"Chain.{name}": getattr(sbm.Chain, name) for name in ("run", "sample", "quench")}
    return {
        name: [[p.name, p.kind.name, repr(p.default)] for p in parameters.values()]
        for name, item in public.items()
        if (parameters := inspect.signature(item).parameters)
    }


def flags():
    """Each command's arguments and flags, with their defaults."""
    return {
        name: {
            flag: str(getattr(p.default, "value", p.default))
            for p in command.params
            for flag in p.opts + p.secondary_opts
        }
        for name, command in typer.main.get_command(app).commands.items()
    }


def attributes():
    """The public names of each class's instances."""
    fit = sbm.fit(GRAPHS["untidy"](), 2, seed=1)
    estimator = sbm.StochasticBlockModel(2, random_state=1).fit(1 - np.eye(6))
    return {
        type(item).__name__: [name for name in dir(item) if not name.startswith("_")]
        for item in (fit, fit.graph, sbm.Chain(fit.graph, fit.labels))
    } | {"StochasticBlockModel": [name for name in vars(estimator) if not name.startswith("_")]}


def keys():
    """The keys of the config and of sweep files, with their defaults."""
    from workflow.schemas import config, grid

    sections = config.Config, grid.Grid, grid.GraphSection, grid.InferenceSection, grid.ChainSection
    return {
        section.__name__: {key: repr(field.default) for key, field in section.model_fields.items()}
        for section in sections
    }


def targets():
    """The pipeline's rules that have a name."""
    from workflow import ROOT

    files = [ROOT / "workflow/Snakefile", *(ROOT / "workflow/rules").glob("*.smk")]
    rules = (re.findall(r"(?m)^ *rule (\w+):", file.read_text(encoding="utf-8")) for file in files)
    return sorted({name for names in rules for name in names})
