"""Arguments and options that several commands share."""

from collections.abc import Callable
from dataclasses import Field
from enum import StrEnum
from functools import wraps
from inspect import signature
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from sbm_core.settings import UNSET, spread


class Model(StrEnum):
    DEGREE_CORRECTED = "degree-corrected"
    TRADITIONAL = "traditional"


Seed = Annotated[
    int | None, Option(min=0, help="Makes the result repeatable.  [default: drawn and reported]")
]
Threads = Annotated[int, Option(help="Threads to use. The result is the same for any.")]
Save = Annotated[Path | None, Option(help="Keep the result, with its network, in a .sbm file.")]
Table = Annotated[Path | None, Option(help="A .tsv or .csv file.  [default: standard output]")]
Colour = Annotated[
    str | None, Option("--colour", "--color", help="The nodes' attribute that --plot colours by.")
]
Saved = Annotated[str, Argument(metavar="SAVED", help="A file that --save wrote.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object in place of the summary.")]

Network = Annotated[
    list[str],
    Argument(
        metavar="FILE",
        help="An edge list, GML, GraphML, GEXF, Pajek or MatrixMarket file; - is standard input. "
        "With --layers file, one for each layer.",
    ),
]

PartitionHeader = Annotated[
    bool | None,
    Option("--partition-header/--no-partition-header", help="As --header, for partition files."),
]
PartitionDelimiter = Annotated[str | None, Option(help="As --delimiter, for partition files.")]
PartitionEncoding = Annotated[str | None, Option(help="As --encoding, for partition files.")]


def _flag(setting: Field[Any]) -> Any:
    about = setting.metadata
    names, kind = [about["flag"]] if about.get("flag") else [], about.get("takes") or setting.type
    if setting.name == "degree_corrected":
        names, kind = ["--model"], Model
    return Annotated[kind, Option(*names, help=about["help"])]


def flag_name(setting: Field[Any]) -> str:
    return str(setting.metadata.get("alias", setting.name))


def with_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Put a flag for each setting in place of the command's parameters that hold several."""
    flagged = spread(command, _flag, flag_name)
    parameters = dict(signature(flagged).parameters)
    if not (corrected := parameters.get("degree_corrected")):
        return flagged

    @wraps(flagged)
    def by_name(degree_corrected: Model, weight_model: str | None, **given: Any) -> None:
        spelled: Any = {None: UNSET.weight_model, "none": None}
        given["weight_model"] = spelled.get(weight_model, weight_model)
        flagged(degree_corrected=degree_corrected is Model.DEGREE_CORRECTED, **given)

    parameters["degree_corrected"] = corrected.replace(default=Model.DEGREE_CORRECTED)
    parameters["weight_model"] = parameters["weight_model"].replace(default=None)
    by_name.__signature__ = signature(flagged).replace(parameters=[*parameters.values()])  # type: ignore[attr-defined]
    return by_name
