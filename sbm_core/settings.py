"""Settings as frozen values, checked when they are made. Nothing slow is imported here.

Each field is an argument of the library's calls, a flag, a key of sweep files, a parameter of the
scikit-learn class and an entry of the saved form. All of these are derived from it.
"""

import csv
import inspect
import reprlib
import secrets
from collections.abc import Callable, Collection, Mapping
from dataclasses import Field, dataclass, field, fields, is_dataclass
from functools import partial, wraps
from itertools import pairwise
from typing import Any, Self, TypeVar, cast

from sbm_core.errors import InputError

Result = TypeVar("Result")

METHODS = ("refined", "agglomerative", "mcmc", "anneal")
PRIORS = ("paper", "flat", "nested", "assortative")
SAMPLED_PRIORS = ("nested", "flat", "assortative")
WEIGHT_MODELS = (
    *("ranks", "categorical", "exponential", "normal", "lognormal", "geometric", "poisson"),
    *("pooled", "auto"),
)
LAYER_MODELS = ("own", "shared", "ignored", "lasting", "auto")
MAX_EFFORT = 3
MAX_COUNT = 10**9
MOST_DRAWS, DRAWS_BYTES = 1000, 500_000_000  # of each chain and of all, by default
MAX_CHAINS = 1000
FEWEST_DRAWS = 4  # R̂ compares the variances of a chain's halves

# Kernels hold a node with its direction bit, and a half-edge's place in its pool, in 32 bits.
MAX_NODES = 200_000_000
MAX_EDGES = 250_000_000
MAX_LAYERS = 1000  # each pays for a block matrix, so more would leave no blocks to find

_LIMITS = {"ge": "of at least", "gt": "greater than", "le": "at most", "lt": "less than"}


def validated(name: str, value: Any, needs: str, strict: bool = True, **schema: Any) -> Any:
    """By one of Pydantic's core schemas, which import far sooner than its models do."""
    from pydantic_core import SchemaValidator, ValidationError

    plain = value.item() if getattr(value, "shape", None) == () else value  # NumPy's numbers
    try:
        return SchemaValidator(cast(Any, schema)).validate_python(plain, strict=strict)
    except ValidationError:
        raise InputError(f"{name} must be {needs}, not {reprlib.repr(value)}".lstrip()) from None


def check_whole(name: str, value: Any, least: int, most: int | None = MAX_COUNT) -> None:
    validated(name, value, f"a whole number of at least {least}", type="int", ge=least)
    if most is not None:
        validated(name, value, f"at most {most:,}", type="int", le=most)


def check_choice(name: str, value: Any, choices: Collection[Any]) -> None:
    validated(
        name, value, f"one of {', '.join(map(str, choices))}", type="literal", expected=[*choices]
    )


def check_number(name: str, value: Any, finite: bool = False, **limits: Any) -> None:
    words = " and ".join(f"{_LIMITS[key]} {limit}" for key, limit in limits.items())
    needs = f"a {'finite ' * finite}number {words}"
    validated(name, value, needs, type="float", allow_inf_nan=not finite, **limits)


def _check_titles(name: str, value: Any, **_: Any) -> None:
    validated(
        name,
        value,
        "names of the nodes' attributes",
        type="tuple",
        items_schema=[{"type": "str"}],
        variadic_item_index=0,
    )


def _setting(default: Any, help: str, check: Callable[..., None], **limits: Any) -> Any:
    return field(
        default=default, metadata={"help": help, "check": partial(check, **limits)} | limits
    )


_choice = partial(_setting, check=check_choice)
_switch = partial(_choice, choices=(True, False))
_whole = partial(_setting, check=check_whole, least=1)
_number = partial(_setting, check=check_number)


class Default(str):
    """A value that the caller did not choose, and which so gives way to those that were chosen."""


@dataclass(frozen=True)
class Settings:
    def __post_init__(self) -> None:
        for own in fields(self):
            value, kind = getattr(self, own.name), own.type
            if value is not own.default and not (value is None and isinstance(None, kind)):  # type: ignore[arg-type]
                own.metadata["check"](own.name, value)
        self.check()

    def check(self) -> None:
        """Refuse values that do not go together."""

    @classmethod
    def among(cls, values: Mapping[str, Any]) -> Self:
        """From those of the values that are its own. One that is absent keeps its default."""
        return cls(**{own.name: values[own.name] for own in fields(cls) if own.name in values})


@dataclass(frozen=True)
class ModelSettings(Settings):
    """What is modelled. None and "auto" are for the graph to settle: see `models.choice`."""

    prior: str | None = _choice(
        None,
        f"{', '.join(PRIORS)}.  [default: nested; paper for the paper's methods and chain]",
        choices=PRIORS,
    )
    weight_model: str | None = _choice(
        Default("auto"),
        f"{', '.join(WEIGHT_MODELS)}, or none to leave the weights out.  [default: auto]",
        choices=WEIGHT_MODELS,
    )
    layer_model: str | None = _choice(
        None, f"For layers: {', '.join(LAYER_MODELS)}.  [default: auto]", choices=LAYER_MODELS
    )
    reciprocity: bool | None = _switch(
        None, "Whether two opposite arcs are one tie.  [default: if many are, and Σ is shorter]"
    )
    degree_corrected: bool = _switch(True, "Whether degrees may vary freely within a block.")
    attributes: tuple[str, ...] | None = _setting(
        None,
        "Attributes of the nodes for the blocks to explain too: office,practice.",
        _check_titles,
        alias="use",  # beside the reader's table of them
        takes=str | None,
    )

    def __post_init__(self) -> None:
        given: Any = self.attributes
        if isinstance(given, str):
            given = [title.strip() for title in next(csv.reader([given]), [])]
        if isinstance(given, list | tuple) or getattr(given, "ndim", 0) == 1:
            vars(self)["attributes"] = tuple(dict.fromkeys(map(str, given))) or None
        super().__post_init__()

    @property
    def takes_weights(self) -> bool:
        return self.weight_model is not None and self.prior not in ("paper", "assortative")

    def check(self) -> None:
        if self.prior == "paper" and self.attributes:
            raise InputError("attributes need the prior flat, nested or assortative, not paper")
        if self.prior in ("paper", "assortative"):
            if (is_named := self.weight_model not in (None, "auto")) or self.reciprocity:
                what = "a weight model" if is_named else "reciprocity"
                raise InputError(f"{what} needs the prior flat or nested, not {self.prior}")
            if self.prior == "assortative" and not self.degree_corrected:
                raise InputError(
                    "the assortative prior is always degree-corrected, never traditional"
                )

    def check_graph(self, directed: bool, layered: bool) -> None:
        """Refuse what no model offers for such a network."""
        if self.prior == "assortative" and directed:
            raise InputError(
                "the assortative prior needs an undirected network; --undirected (directed=False) "
                "drops the directions"
            )
        if self.reciprocity and not directed:
            raise InputError("reciprocity needs arcs; --directed (directed=True) reads them")
        if not layered and self.layer_model not in (None, "auto"):
            raise InputError(
                f"the layer model {self.layer_model} needs layers, but the network has none; "
                "--layers (layers=) reads them"
            )
        blind = self.layer_model not in ("own", "shared")
        if layered and (self.prior == "paper" or (self.prior == "assortative" and not blind)):
            advice = "give --layer-model ignored or lasting"
            raise InputError(
                f"layers need the prior flat or nested; for the prior {self.prior}, "
                + ("give --layers none" if self.prior == "paper" else advice)
            )


UNSET = ModelSettings()  # this very object stands for a call that named none of these settings


@dataclass(frozen=True)
class Bounds(Settings):
    """On B, at the finest level."""

    blocks: int | None = _whole(None, "The number of blocks B.  [default: left to the data]")
    min_blocks: int | None = _whole(None, "The fewest blocks that may be chosen.")
    max_blocks: int | None = _whole(None, "The most blocks that may be chosen.")

    def check(self) -> None:
        given = vars(self)
        for low, high in pairwise(n for n in ("min_blocks", "blocks", "max_blocks") if given[n]):
            if given[low] > given[high]:
                raise InputError(f"{low} is {given[low]}, which is more than {high}, {given[high]}")

    def range(self, nodes: int) -> tuple[int, int]:
        """The fewest and the most blocks that a partition of so many nodes may have."""
        fewest = int(self.blocks or self.min_blocks or 1)
        if fewest > nodes:
            bound = "" if self.blocks else "at least "
            raise InputError(f"cannot divide {nodes} nodes into {bound}{fewest} blocks")
        return fewest, min(int(self.blocks or self.max_blocks or nodes), nodes)


@dataclass(frozen=True)
class SearchSettings(Settings):
    method: str = _choice("refined", f"One of {', '.join(METHODS)}.", choices=METHODS)
    effort: int = _whole(
        1, f"1 to {MAX_EFFORT}: more time for a better fit by the refined method.", most=MAX_EFFORT
    )
    sigma: float = _number(
        2.0, "B falls by this factor at each level of merges.", gt=1, finite=True
    )
    merge_tries: int = _whole(10, "Partners that each block tries for a merge.")
    epsilon: float | None = _number(
        None, "Randomness of proposals, 0 to inf.  [default: 0 in greedy phases]", ge=0
    )
    sweeps: int | None = _whole(None, "Sweeps at each level.  [default: adaptive]", least=0)
    runs: int | None = _whole(
        None, "Independent runs, of which the best is kept.  [default: more on small networks]"
    )

    def check_with(self, model: ModelSettings, start: Any) -> None:
        if (method := self.method) != "refined":
            if model.prior == "nested":
                raise InputError(
                    f"the nested prior needs the method refined: {method} finds one level"
                )
            if start is not None:
                raise InputError(
                    f"start needs the method refined: {method} starts from one node a block"
                )


@dataclass(frozen=True)
class SamplerSettings(Settings):
    chains: int | None = _whole(
        None, "Chains.  [default: 4 long ones, or up to 56 short ones]", most=MAX_CHAINS
    )
    draws: int | None = _whole(
        None, "Draws to keep of each chain.  [default: up to 1,000]", least=FEWEST_DRAWS
    )
    sweeps: int | None = _whole(
        None,
        "Sweeps of each chain.  [default: from the cost of a fit, or until they agree]",
        least=FEWEST_DRAWS,
    )

    def check(self) -> None:
        if self.draws is not None and self.sweeps is not None and self.draws > self.sweeps:
            raise InputError(f"draws is {self.draws}, which is more than sweeps, {self.sweeps}")

    def check_with(self, model: ModelSettings) -> None:
        if model.prior == "paper":
            raise InputError(
                "the paper's description length gives no posterior over B; use the prior nested, "
                "flat or assortative, or the paper's chain at a fixed B (sbm sample)"
            )
        check_choice("prior", model.prior, SAMPLED_PRIORS)


def spread(
    function: Callable[..., Result],
    annotate: Callable[[Field[Any]], Any] = lambda own: own.type,
    name_of: Callable[[Field[Any]], str] = lambda own: own.name,
) -> Callable[..., Result]:
    """Let callers give the fields of each parameter that is a dataclass, as keywords.

    A field that the function also declares keeps the place and the default that it has there.
    """
    own = inspect.signature(function).parameters
    groups: dict[str, Any] = {
        name: p.annotation for name, p in own.items() if is_dataclass(p.annotation)
    }
    listed = []
    for name, parameter in own.items():
        listed += [parameter] * (name not in groups) + [
            parameter.replace(name=name_of(f), default=f.default, annotation=annotate(f))
            for f in (fields(groups[name]) if name in groups else ())
            if f.name not in own
        ]
    signature = inspect.signature(function).replace(parameters=listed)

    @wraps(function)
    def call(*positional: Any, **named: Any) -> Result:
        bound = signature.bind(*positional, **named)
        chosen = set(bound.arguments)
        bound.apply_defaults()
        given = bound.arguments
        for name, kind in groups.items():
            given[name] = kind(**{f.name: given[name_of(f)] for f in fields(kind)})
            if given[name] == UNSET and chosen.isdisjoint(vars(UNSET)):
                given[name] = UNSET
        return function(**{name: given[name] for name in own})

    if "Args:" in (text := inspect.getdoc(function) or ""):
        described = (f for kind in groups.values() for f in fields(kind))
        call.__doc__ = text + "".join(f"\n    {f.name}: {f.metadata['help']}" for f in described)
    call.__signature__ = signature  # type: ignore[attr-defined]
    call.__annotations__ = {p.name: p.annotation for p in listed}
    return call


def _check_seed(seed: Any) -> None:
    if seed is not None:
        check_whole("seed", seed, 0, None)


def choose_seed(seed: int | None) -> int:
    """The seed given, or a fresh one that can be reported and used again."""
    _check_seed(seed)
    return secrets.randbits(32) if seed is None else int(seed)


def check_share(share: Any) -> None:
    validated("holdout", share, "a share between 0 and 1", type="float", gt=0, lt=1)


def check_chain_settings(epsilon: Any = 1.0, beta: Any = 1.0, prior: str | None = None) -> None:
    check_number("epsilon", epsilon, ge=0)
    check_number("beta", beta, ge=0)
    if prior == "nested":
        raise InputError("a chain samples one level at a fixed B: use the prior flat, not nested")
