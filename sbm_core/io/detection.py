"""Which format a file has, and the reader for it."""

import re
from dataclasses import replace
from importlib import import_module
from pathlib import PurePath

from sbm_core.errors import InputError
from sbm_core.io.options import SHAPES, Options
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored
from sbm_core.io.tables import columns

_READERS = {
    **dict.fromkeys(SHAPES, "delimited"),
    **dict.fromkeys(("graphml", "gexf"), "xmlgraphs"),
    **dict.fromkeys(("npy", "npz"), "npy"),
    **dict.fromkeys(("adjlist", "sif", "lgl"), "neighbours"),
    **dict.fromkeys(("infomap", "mpx"), "multilayer"),
    "json": "nodelink",
}
# The only zip archives that `source` leaves packed are workbooks and NumPy's.
BINARY = {
    "gt": "⛾ gt".encode(),
    "parquet": rb"PAR1\x15",
    "npy": rb"\x93NUMPY",
    "xlsx": rb"(?s)PK\x03\x04.*xl/workbook\.xml",
    "npz": rb"PK\x03\x04",
}
_SIGNATURES = {
    "mtx": r"\A\s*%+\s*MatrixMarket",
    "graphml": r"\A\s*<(\?xml|!--|!DOCTYPE (?!html)|(\w+:)?(graphml|gexf)\b)",
    "infomap": r"^[ \t]*\*(multilayer|multiplex|intra|inter)\b",
    "mpx": r"^#(TYPE\s+multi(plex|layer)|(?-i:LAYERS|ACTORS|(ACTOR|EDGE) ATTRIBUTES))[\s,]*$",
    "pajek": r"^[ \t]*\*vertices\b",
    "gml": r"(^[ \t]*|\A\s*Creator\b.*)graph\s*\[",
    "json": r'\A\s*(\{\s*"|\[\s*[\[{])',
    "adjlist": r"\A#.*\n# GMT .*\n#[^{]*\Z",  # as NetworkX heads it
}
_INFOMAP = re.compile(_SIGNATURES["infomap"].encode(), re.I | re.M)
# Each of these would otherwise pass for an edge list with odd names.
_UNREAD = {
    "a web page": r"\A\s*<(!DOCTYPE html|html)",
    "Graphviz DOT": r'^\s*(strict\s+)?(di)?graph(\s+("[^"\n]*"|\w+))?\s*\{',
    "UCINET DL": r"\A\s*dl[\s,]+n[rm]?\s*=",
    "DIMACS": r"^p [a-z]+ \d+ \d+\s*$",
    "GDF": r"\A\s*nodedef>",
    "NetworkX's multi-line adjacency list": r"\A#.*\n# GMT .*\n#",
    "a Git LFS pointer": r"\Aversion https://git-lfs",
}
# What a file must hold for its suffix to be believed. The first ones then get their own errors.
_SUFFIXES = {
    **dict.fromkeys(("gml", "graphml", "gexf", "pajek", "mtx", "adjlist", "mpx"), ""),
    "json": r"^\s*[\[{]",
    "sif": r"^[^#\s]\S*[ \t]+\S+[ \t]+\S",
    "lgl": r"\A\s*#[ \t]*\S+[ \t\r]*$",
}


def binary_format(data: bytes) -> str | None:
    return next((format for format, start in BINARY.items() if re.match(start, data)), None)


def text_format(name: str, data: bytes) -> str:
    head = re.sub(r"\n\s*\n", "\n", data[: 1 << 16].decode(errors="ignore"))
    for format, signature in _SIGNATURES.items():
        if re.search(signature, head, re.I | re.M):
            is_layered = format == "pajek" and re.search(_INFOMAP, data)  # after many vertices
            return "infomap" if is_layered else format
    for kind, signature in _UNREAD.items():
        if re.search(signature, head, re.I | re.M):
            raise InputError(f"this looks like {kind}; convert it to an edge list or GraphML")
    suffix = PurePath(name).suffix[1:].lower()
    if suffix in ("sif", "adjlist") and columns.names_edges(head.partition("\n")[0].split()):
        return "edgelist"
    return suffix if re.search(_SUFFIXES.get(suffix, "(?!)"), head, re.M) else "edgelist"


def parse(format: str, data: bytes, options: Options, report: Report) -> Stored:
    reader = import_module(f"sbm_core.io.formats.{_READERS.get(format, format)}")
    if _READERS.get(format) in ("neighbours", "multilayer"):
        options = replace(options, format=format)
    return reader.read(data, options, report)
