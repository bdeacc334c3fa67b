"""A run's description: all that is needed to do it, and to know it again."""

import hashlib
import json
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

from sbm_core.settings import METHODS, ModelSettings

Settings = dict[str, Any]

# The library takes a task's other keys as they are.
OWN_KEYS = ("model", "blocks", "holdout", "cut", "known", "function", "options")
# The settings that a network or a fit may settle. A table also has the value that was used.
CHOSEN = tuple(
    own.name
    for own in fields(ModelSettings)
    if own.name not in ("prior", "attributes") and isinstance(None, own.type)  # type: ignore[arg-type]
)
# Other people's methods, with the modules that they need.
PEERS = {"leiden": ("leidenalg",), "infomap": ("infomap",), "spectral": ("sklearn.cluster",)}
# Measures against the truth, with scikit-learn's names for them.
SCORES = {
    "nmi": "",
    "ami": "adjusted_mutual_info_score",
    "ari": "adjusted_rand_score",
    "overlap": "",
    "homogeneity": "homogeneity_score",
    "completeness": "completeness_score",
}
NEUTRAL = {"prior": "paper"}  # like None, these add nothing to a run's id and seed


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


def identify(settings: Settings) -> str:
    """Neutral values are left out, so that a setting added in a later release moves no seed."""
    return digest(
        {k: value for k, value in settings.items() if value not in (None, NEUTRAL.get(k))}
    )


def model_of(settings: Settings) -> ModelSettings:
    corrected = settings["model"] == "degree-corrected"
    return ModelSettings.among({"weight_model": None} | settings | {"degree_corrected": corrected})


def method_of(kind: str, settings: Settings) -> str:
    return str(settings.get("method", "agglomerative" if kind == "chain" else "refined"))


def is_outside(settings: Settings) -> bool:
    """Whether the method is a peer or a user's function."""
    return bool(settings.get("function")) or settings.get("method", METHODS[0]) not in METHODS


@dataclass(frozen=True)
class GraphSource:
    settings: Settings
    identity: str  # what seeds are derived from
    nodes: int
    edges: int
    has_truth: bool
    prepared: str | None = None  # the stored graph; None if it is generated
    revision: str = ""  # what else, when it changes, makes the runs on it stale


@dataclass(frozen=True)
class Task:
    """What is done on a graph."""

    kind: str  # "inference", "chain", "posterior" or "classify"
    settings: Settings
    store: list[str]
    code: str  # a digest of the source files that the result depends on
    measures: list[str] = field(default_factory=list)  # besides the NMI
    source: str | None = None  # the file of a user's function

    @cached_property
    def model(self) -> ModelSettings:
        return model_of(self.settings)

    @property
    def method(self) -> str:
        """That of its fits. A chain or a posterior may start from one."""
        return method_of(self.kind, self.settings)


@dataclass(frozen=True)
class Run:
    graph: GraphSource
    task: Task
    replicate: int
    base_seed: int

    @property
    def realisation(self) -> int | None:
        """Which of the generated graphs with these settings it runs on."""
        if self.graph.prepared:
            return None
        fixed = self.graph.settings["realisation"]
        return self.replicate if fixed is None else int(fixed)

    @cached_property
    def id(self) -> str:
        """The `run` column. It follows from the settings alone."""
        graph, task = identify(self.graph.settings), identify(self.task.settings)
        return "r" + digest(graph, self.task.kind, task, self.replicate, self.base_seed)

    @cached_property
    def key(self) -> str:
        """A stored result is reused if and only if it has this key."""
        graph, task = self.graph, self.task
        return digest(
            self.id, graph.identity, graph.revision, task.code, task.store, *task.measures
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "graph": vars(self.graph),
            "task": {own.name: getattr(self.task, own.name) for own in fields(Task)},
            "replicate": self.replicate,
            "base_seed": self.base_seed,
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Run":
        graph, task = GraphSource(**stored["graph"]), Task(**stored["task"])
        task.settings["prior"] = task.settings.get("prior") or "paper"  # it was once left unset
        return cls(graph, task, stored["replicate"], stored["base_seed"])
