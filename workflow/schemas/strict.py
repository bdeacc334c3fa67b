"""Reading a YAML file into a model, with one-line errors that name the key."""

import difflib
import re
import reprlib
from collections.abc import Hashable
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from sbm_core.errors import InputError
from sbm_core.io.report import Report, naming
from sbm_core.io.streams.text import to_utf8

Model = TypeVar("Model", bound=BaseModel)

# The paper's symbols and other likely guesses, offered as hints only.
_GUESSES = {
    "b": "blocks",
    "c": "strength",
    "degree_corrected": "model",
    "k": "mean_degree",
    "n": "nodes",
    "n_m": "merge_tries",
    "realisations": "replicates",
    "runs": "replicates",
    "start": "from",
    "stop": "to",
}


def unknown(what: str, given: object, allowed: list[str]) -> str:
    """Say that `given` is not among `allowed`, and which of them is nearest."""
    word = str(given).lower()
    nearest = [_GUESSES[word]] if _GUESSES.get(word) in allowed else []
    nearest += difflib.get_close_matches(word, allowed, n=1)
    hint = f"did you mean {nearest[0]!r}? " if nearest else ""
    return f"unknown {what} {reprlib.repr(given)}; {hint}allowed: {', '.join(allowed)}"


class Strict(BaseModel):
    """A model that refuses unknown keys."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        allowed = [field.alias or name for name, field in cls.model_fields.items()]
        if isinstance(given, cls):
            return given
        if not isinstance(given, dict):
            raise ValueError(f"needs `key: value` pairs; allowed keys: {', '.join(allowed)}")
        for key in given:
            if key not in allowed:
                raise ValueError(unknown("key", key, allowed))
        return given


class _Loader(yaml.SafeLoader):
    """YAML with numbers as people mean them (1e4, inf, 010 is ten) and no repeated keys."""

    def construct_mapping(self, node: Any, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    problem = f"the key {key.value!r} is given twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


_TAG = "tag:yaml.org,2002:"
_Loader.yaml_implicit_resolvers = {
    first: [rule for rule in rules if rule[0].removeprefix(_TAG) in ("bool", "null", "merge")]
    for first, rules in yaml.SafeLoader.yaml_implicit_resolvers.items()
}
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_FLOAT = rf"[-+]?(?:(?:{_DIGITS}\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|\.?inf)$"
_Loader.add_implicit_resolver(_TAG + "int", re.compile(rf"[-+]?{_DIGITS}$"), None)
_Loader.add_implicit_resolver(_TAG + "float", re.compile(_FLOAT, re.IGNORECASE), None)
_Loader.add_constructor(_TAG + "int", lambda _, node: int(node.value))
_Loader.add_constructor(
    _TAG + "float", lambda _, node: float(node.value.lower().replace(".inf", "inf"))
)


def read_yaml(path: str | Path) -> Any:
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    with naming(str(path)):
        text = to_utf8(data, None, Report()).decode()
    # Text copied from a web page has no-break spaces, and editors leave trailing tabs.
    text = re.sub(r"[ \t]+(?=\r|\n|\Z)", "", text.replace("\N{NO-BREAK SPACE}", " "))
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        problem = "use spaces, not tabs" if "'\\t'" in str(error.problem) else error.problem
        raise InputError(f"{path}{line}: not valid YAML: {problem}") from None
    except (yaml.YAMLError, ValueError, RecursionError):
        raise InputError(f"{path}: not a YAML text file") from None


def validate(given: Any, model: type[Model], source: str | Path) -> Model:
    try:
        return model.model_validate(given)
    except ValidationError as errors:
        error = errors.errors()[0]
        key = ".".join(part for part in error["loc"] if isinstance(part, str))
        message = error["msg"].removeprefix("Value error, ")
        if error["type"] == "missing":
            message = "this key is required"
        raise InputError(": ".join(filter(None, [str(source), key, message]))) from None


def load(path: str | Path, model: type[Model]) -> Model:
    """Read the YAML file at `path` as a `model`, or raise `InputError`."""
    return validate(read_yaml(path), model, path)
