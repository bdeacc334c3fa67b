"""Arguments and options that several commands share."""

import inspect
from collections.abc import Callable
from dataclasses import Field, fields
from enum import StrEnum
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from sbm_core.io.options import READER_KEYS, Options
from sbm_core.settings import LAYER_MODELS, PRIORS, WEIGHT_MODELS


class Model(StrEnum):
    DEGREE_CORRECTED = "degree-corrected"
    TRADITIONAL = "traditional"


ModelOption = Annotated[Model, Option(help="Whether degrees may vary freely within a block.")]
Prior = Annotated[
    str | None,
    Option(help=f"{', '.join(PRIORS)}.  [default: paper; flat with weights, layers or types]"),
]
WeightModel = Annotated[
    str | None, Option(help=f"Model the weights as values: {', '.join(WEIGHT_MODELS)}.")
]
LayerModel = Annotated[
    str | None, Option(help=f"For layers: {', '.join(LAYER_MODELS)}.  [default: auto]")
]
MinBlocks = Annotated[int | None, Option(help="The fewest blocks that may be chosen.")]
MaxBlocks = Annotated[int | None, Option(help="The most blocks that may be chosen.")]
Seed = Annotated[
    int | None, Option(min=0, help="Makes the result repeatable.  [default: drawn and reported]")
]
Threads = Annotated[int, Option(help="Threads to use. The result is the same for any.")]
Save = Annotated[Path | None, Option(help="Keep the result, with its network, in a .sbm file.")]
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
Reading = dict[str, Any]  # the arguments of `read_graph`
READING: Reading = {option.name: option.default for option in fields(Options)}

PartitionHeader = Annotated[
    bool | None,
    Option("--partition-header/--no-partition-header", help="As --header, for partition files."),
]
PartitionDelimiter = Annotated[str | None, Option(help="As --delimiter, for partition files.")]
PartitionEncoding = Annotated[str | None, Option(help="As --encoding, for partition files.")]


def _flag_type(option: Field[Any]) -> Any:
    return option.metadata["takes"] or option.type


def reads_network(command: Callable[..., None]) -> Callable[..., None]:
    """Put a flag for each reading option in place of the command's parameter `reading`."""
    flags = [
        inspect.Parameter(
            option.name,
            inspect.Parameter.KEYWORD_ONLY,
            default=option.default,
            annotation=Annotated[
                _flag_type(option),
                Option(*filter(None, [option.metadata["flag"]]), help=option.metadata["help"]),
            ],
        )
        for option in fields(Options)
    ]

    @wraps(command)
    def with_flags(**given: Any) -> None:
        reading = {key: given.pop(key) for key in READER_KEYS}
        command(**given, reading=reading)

    own = inspect.signature(command).parameters.values()
    parameters = [new for old in own for new in (flags if old.name == "reading" else [old])]
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {p.name: p.annotation for p in parameters}
    return with_flags
