"""Arguments and options that several commands share."""

from enum import StrEnum
from typing import Annotated

from typer import Argument, Option


class Model(StrEnum):
    DEGREE_CORRECTED = "degree-corrected"
    TRADITIONAL = "traditional"


ModelOption = Annotated[Model, Option(help="Whether degrees may vary freely within a block.")]
Seed = Annotated[
    int | None, Option(min=0, help="Makes the result repeatable.  [default: drawn and reported]")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object in place of the summary.")]

Network = Annotated[
    str,
    Argument(
        metavar="FILE",
        help="An edge list, GML, GraphML, GEXF, Pajek or MatrixMarket file; - is standard input.",
    ),
]
Directed = Annotated[
    bool | None,
    Option(
        "--directed/--undirected",
        help="Whether edges have a direction.  [default: as the file declares, else undirected]",
    ),
]
Multigraph = Annotated[bool, Option("--multigraph", help="Keep repeated edges.")]
Weights = Annotated[bool, Option("--weights", help="Take whole-number weights as multiplicities.")]
Format = Annotated[
    str | None, Option(help="edgelist, gml, graphml, gexf, pajek or mtx.  [default: detected]")
]
Header = Annotated[
    bool | None,
    Option(
        "--header/--no-header", help="Whether the first row names columns.  [default: detected]"
    ),
]
Delimiter = Annotated[str | None, Option(help="A character, tab or space.  [default: detected]")]
Encoding = Annotated[str | None, Option(help="Such as utf-8 or cp1252.  [default: detected]")]

PartitionHeader = Annotated[
    bool | None,
    Option("--partition-header/--no-partition-header", help="As --header, for partition files."),
]
PartitionDelimiter = Annotated[str | None, Option(help="As --delimiter, for partition files.")]
PartitionEncoding = Annotated[str | None, Option(help="As --encoding, for partition files.")]
