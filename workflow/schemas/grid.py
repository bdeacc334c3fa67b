"""The language of sweep files and of presets' experiments."""

import math
from collections.abc import Iterator
from dataclasses import Field, fields
from itertools import product
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, create_model, model_validator

from sbm_core.io.options import READER_KEYS, Options
from sbm_core.settings import (
    METHODS,
    SAMPLED_PRIORS,
    Bounds,
    ModelSettings,
    SamplerSettings,
    SearchSettings,
)
from sbm_core.synthetic.settings import GENERATORS, NEEDED
from workflow.runs.run import PEERS, SCORES
from workflow.schemas.strict import Strict
from workflow.schemas.values import (
    MAX_RUNS,
    as_list,
    choice,
    each,
    flag,
    flag_or,
    members,
    optional,
    real,
    text,
    whole,
)

Settings = dict[str, Any]
Values = tuple[Any, ...]


def _files(given: Any) -> str | dict[str, str]:
    """One file, or one for each layer under its name."""
    if not isinstance(given, dict) or not given:
        return text(given)
    return {text(str(layer)): text(file) for layer, file in given.items()}


def _layers(given: Any) -> Any:
    """A column for each layer is one value, with commas: "friend,advice"."""
    layers = Options(layers=given if type(given) in (int, bool) else text(given)).layers
    return given if isinstance(layers, tuple) else layers


Reals = Annotated[Values, each(real)]
Counts = Annotated[Values, each(whole(1))]
Models = Annotated[Values, each(choice("degree-corrected", "traditional"))]
Blocks = Annotated[Values, each(whole(1, "auto", "planted"))]
Shares = Annotated[Values, each(optional(real))]
Paths = Annotated[Values, BeforeValidator(lambda given: [*map(_files, as_list(given))])]
Truths = Annotated[Values, BeforeValidator(lambda given: [*map(optional(text), as_list(given))])]

KINDS = ("inference", "chain", "posterior", "classify")
_GENERATOR_KEYS = {key: None for own in GENERATORS.values() for key in own}
_KEYS_BY_SOURCE = {
    "model": ("model", *_GENERATOR_KEYS, "nodes_per_block", "realisation"),
    "network": ("network",),
    "file": ("file", "truth", *READER_KEYS),
}


def _columns(given: Any) -> tuple[str | int, ...]:
    if isinstance(given, list):
        given = [item if type(item) is int else text(item) for item in given]
    return tuple(Options(columns=given).columns or ())


def _column_choices(given: Any) -> list[Any]:
    """A list of headings is one value, so it takes a list of lists to sweep."""
    several = any(item is None or isinstance(item, list) for item in as_list(given))
    return list(dict.fromkeys(map(optional(_columns), as_list(given) if several else [given])))


def _nested(depth: int) -> BeforeValidator:
    """A value is a list of that depth, or text. So it takes one more level to sweep."""

    def depth_of(given: Any) -> int:
        if isinstance(given, str):
            return depth
        return 1 + depth_of(given[0]) if isinstance(given, list) and given else 0

    return BeforeValidator(lambda given: given if depth_of(given) > depth else [given])


def _options(given: Any) -> list[Settings | None]:
    """The product of its keys' values."""
    if not isinstance(given, dict) or not all(str(key).isidentifier() for key in given):
        raise ValueError("needs `name: value` pairs, with the names of the function's arguments")
    axes = [[x for item in as_list(own) for x in members(item)] for own in given.values()]
    if math.prod(map(len, axes)) > MAX_RUNS:
        raise ValueError(f"has too many values; the limit is {MAX_RUNS:,} runs")
    return [dict(zip(given, values, strict=True)) or None for values in product(*axes)]


def _function(given: Any) -> str:
    file, _, name = text(given).rpartition(":")
    if not (file and name.isidentifier()):
        raise ValueError(
            f"must be a file and a function in it, as methods.py:cluster, not {given!r}"
        )
    return str(given)


class Section(Strict):
    """Settings with several values each. A cell is one choice of value for every setting."""

    def axes(self) -> dict[str, Values]:
        return dict(self)

    def size(self) -> int:
        return math.prod(map(len, self.axes().values()))

    def cells(self) -> Iterator[Settings]:
        axes = self.axes()
        for values in product(*axes.values()):
            cell = dict(zip(axes, values, strict=True))
            yield cell | {"weight_model": None} if cell.get("weight_model") == "none" else cell


class GraphSection(Section):
    model: Annotated[Values, each(choice(*GENERATORS))] = (None,)
    nodes: Counts = (None,)
    nodes_per_block: Counts = (None,)
    blocks: Counts = (None,)
    mean_degree: Reals = (None,)
    strength: Reals = (None,)
    directed: Annotated[Values, each(flag)] = (None,)
    size_ratio: Reals = (1.0,)
    degree_exponent: Annotated[Values, each(optional(real))] = (None,)
    mixing: Reals = (None,)
    max_degree: Counts = (None,)
    min_size: Counts = (None,)
    max_size: Counts = (None,)
    size_exponent: Reals = (None,)
    sizes: Annotated[Values, _nested(1)] = (None,)
    matrix: Annotated[Values, _nested(2)] = (None,)
    realisation: Annotated[Values, each(optional(whole(0)))] = (None,)

    network: Annotated[Values, each(text)] = (None,)

    file: Paths = (None,)
    truth: Truths = (None,)
    multigraph: Annotated[Values, each(flag)] = (None,)
    weights: Annotated[Values, each(optional(flag_or("keep")))] = (None,)
    format: Annotated[Values, each(text)] = (None,)
    header: Annotated[Values, each(flag)] = (None,)
    delimiter: Annotated[Values, each(text)] = (None,)
    encoding: Annotated[Values, each(text)] = (None,)
    columns: Annotated[Values, BeforeValidator(_column_choices)] = (None,)
    bipartite: Annotated[Values, each(optional(flag))] = (None,)
    types: Annotated[Values, each(optional(text))] = (None,)
    layers: Annotated[Values, each(optional(_layers))] = (None,)
    attributes: Annotated[Values, each(optional(text))] = (None,)

    @property
    def source(self) -> str:
        return next(key for key in _KEYS_BY_SOURCE if key in self.model_fields_set)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given = self.model_fields_set
        if len(given & _KEYS_BY_SOURCE.keys()) != 1:
            raise ValueError("give exactly one of the keys model, network and file")
        allowed = _KEYS_BY_SOURCE[self.source]
        if extra := sorted(given - set(allowed)):
            raise ValueError(
                f"{extra[0]!r} does not go with {self.source!r}; allowed: {', '.join(allowed)}"
            )
        if {"nodes", "nodes_per_block"} <= given:
            raise ValueError("give exactly one of the keys nodes and nodes_per_block")
        given = given | {"nodes"} if "nodes_per_block" in given and "blocks" in given else given
        for own in (GENERATORS[model] for model in self.model if model):
            for key in (key for key in own if own[key] is NEEDED and key not in given):
                both = " (or nodes_per_block)" * (key == "nodes" and "blocks" in own)
                raise ValueError(f"a generated graph needs the key {key!r}{both}")
        if "truth" in given and len(self.truth) != len(self.file):
            raise ValueError(
                f"truth needs an entry for each of the {len(self.file)} files, in the same "
                "order; write null for a file that has none"
            )
        return self

    def axes(self) -> dict[str, Values]:
        axes = {key: getattr(self, key) for key in _KEYS_BY_SOURCE[self.source]}
        if self.source == "file":  # a file and its truth vary together
            truths = axes.pop("truth") * (1 if "truth" in self.model_fields_set else len(self.file))
            axes["file"] = tuple(zip(self.file, truths, strict=True))
        return axes

    def cells(self) -> Iterator[Settings]:
        for cell in super().cells():
            if self.source == "file":
                cell["file"], cell["truth"] = cell["file"]
            elif self.source == "model":
                cell["directed"] = bool(cell["directed"])
                if per_block := cell.pop("nodes_per_block"):
                    cell["nodes"] = per_block * cell["blocks"]
            yield cell


def _values_of(setting: Field[Any]) -> tuple[Any, Values]:
    """A key's type and default. The library checks a number's range, once the cell is known."""
    choices, kind = setting.metadata.get("choices"), setting.type
    if setting.name == "attributes":  # several are one value, with commas: "office,practice"
        return Annotated[Values, each(optional(text))], (None,)
    if choices:
        parse = flag if True in choices else choice(*choices)
    else:
        parse = whole(min(setting.metadata["least"], 1)) if kind in (int, int | None) else real
    if setting.name == "weight_model":
        parse = choice(*choices, "none")  # type: ignore[misc]
    values = each(optional(parse) if isinstance(None, kind) else parse)  # type: ignore[arg-type]
    return Annotated[Values, values], (setting.default,)


def _section_of(*kinds: Any) -> Any:
    """With a key for each of these settings. The command's `model` stands for degree correction."""
    keys: Any = {own.name: _values_of(own) for kind in kinds for own in fields(kind)}
    keys |= {"model": (Models, ("degree-corrected",)), "blocks": (Blocks, (None,))}
    for key in ("degree_corrected", "runs"):  # replicates stand for runs
        keys.pop(key, None)
    return create_model("Keys", __base__=Section, **keys)


_Inference = _section_of(SearchSettings, ModelSettings, Bounds)
_Chain = _section_of(ModelSettings)
_Posterior = _section_of(ModelSettings, Bounds, SamplerSettings)


_ONLY_OURS = (*vars(SearchSettings()), "min_blocks", "max_blocks", "cut", "start", "holdout")


class InferenceSection(_Inference):  # type: ignore[valid-type,misc]
    method: Annotated[Values, each(choice(*METHODS, *PEERS))] = ("refined",)
    cut: Annotated[Values, each(optional(whole(1, "planted")))] = (None,)
    start: Annotated[Values, each(optional(choice("planted")))] = (None,)
    holdout: Shares = (None,)
    function: Annotated[Values, each(_function)] = (None,)
    options: Annotated[Values, BeforeValidator(_options)] = (None,)

    @model_validator(mode="after")
    def _keys_apply(self) -> Self:
        given = self.model_fields_set
        ours = set(self.method) & set(METHODS) if "function" not in given else set()
        if {"function", "method"} <= given:
            raise ValueError("give function or method; to run both, list two mappings")
        if "options" in given and ours:
            raise ValueError(f"options are for a function or a peer, not for {min(ours)}")
        for key in sorted(given & set(_ONLY_OURS) - {"method"}) if not ours else ():
            raise ValueError(f"{key} applies only to our methods; a function's go under options")
        if "effort" in given and "refined" not in ours:
            raise ValueError("effort applies only to the method refined")
        if any(self.start) and "refined" not in ours:
            raise ValueError("start applies only to the method refined")
        return self

    def cells(self) -> Iterator[Settings]:
        for cell in super().cells():
            method = cell["function"].rpartition(":")[2] if cell["function"] else cell["method"]
            if cell["function"] or method in PEERS:
                yield cell | dict.fromkeys(_ONLY_OURS) | {"method": method}
            else:
                yield cell if method == "refined" else cell | {"effort": None, "start": None}


class ChainSection(_Chain):  # type: ignore[valid-type,misc]
    start: Annotated[Values, each(choice("planted", "random", "fit"))] = (None,)
    epsilon: Reals = (1.0,)
    beta: Reals = (1.0,)
    burn_in: Annotated[Values, each(whole(0))] = (0,)
    sweeps: Annotated[Values, each(whole(0))] = (1000,)
    quench: Annotated[Values, each(flag)] = (False,)

    def cells(self) -> Iterator[Settings]:
        greedy = {"burn_in": 0, "sweeps": 0, "quench": True}
        for cell in super().cells():
            yield cell | greedy if cell["beta"] == math.inf else cell


class PosteriorSection(_Posterior):  # type: ignore[valid-type,misc]
    prior: Annotated[Values, each(choice(*SAMPLED_PRIORS))] = ("nested",)
    blocks: Blocks = ("auto",)
    holdout: Shares = (None,)


def _known(given: Any) -> float | int:
    """A share of the nodes, or so many of each class."""
    return real(given) if 0 < real(given) < 1 else int(whole(1, "a share below 1")(given))


class ClassifySection(_Chain):  # type: ignore[valid-type,misc]
    prior: Annotated[Values, each(choice(*SAMPLED_PRIORS))] = ("nested",)
    blocks: Annotated[Values, each(choice("auto"))] = ("auto",)
    known: Annotated[Values, each(_known)] = (0.1,)


def _arrays(given: Any) -> list[str]:
    return [] if given == [] else sorted(set(map(choice("labels", "trace", "fit"), as_list(given))))


def _measures(given: Any) -> list[str]:
    return sorted(set(map(choice(*SCORES), as_list(given))) - {"nmi"})


class Grid(Strict):
    """Every graph, with every task, `replicates` times."""

    graph: Annotated[tuple[GraphSection, ...], BeforeValidator(as_list)]
    inference: Annotated[tuple[InferenceSection, ...], BeforeValidator(as_list)] = ()
    chain: Annotated[tuple[ChainSection, ...], BeforeValidator(as_list)] = ()
    posterior: Annotated[tuple[PosteriorSection, ...], BeforeValidator(as_list)] = ()
    classify: Annotated[tuple[ClassifySection, ...], BeforeValidator(as_list)] = ()
    replicates: Annotated[int, BeforeValidator(whole(1))] = 1
    seed: Annotated[int, BeforeValidator(whole(0))] = 1
    store: Annotated[tuple[str, ...], BeforeValidator(_arrays)] = ()
    measures: Annotated[tuple[str, ...], BeforeValidator(_measures)] = ()
    baseline: dict[str, str | float | bool | None] | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(bool(getattr(self, kind)) for kind in KINDS) != 1:
            raise ValueError(
                "give exactly one of the keys inference and chain, or posterior or classify"
            )
        if (self.inference or self.classify) and "trace" in self.store:
            raise ValueError("store: only a chain has a trace, or a posterior")
        if (self.chain or self.classify) and "fit" in self.store:
            raise ValueError(f"store: {'a chain' if self.chain else 'classify'} has no fit")
        return self

    @property
    def kind(self) -> str:
        return next(kind for kind in KINDS if getattr(self, kind))

    @property
    def tasks(self) -> tuple[Section, ...]:
        return tuple(getattr(self, self.kind))

    def size(self) -> int:
        graphs = sum(section.size() for section in self.graph)
        return graphs * sum(section.size() for section in self.tasks) * self.replicates
