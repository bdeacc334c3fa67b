"""Edges as Python prints them: "(1, 2)", or "(0, 0) (0, 1)" where the nodes are tuples."""

import ast
import re
from typing import Any

_ROW = re.compile(rb"\s*[(\[][^\n\t;|]*,[^\n\t;|]*$")


def as_rows(data: bytes) -> list[list[Any]] | None:
    """None if the lines below any header are no such literals."""
    head = [line for line in data[:4096].splitlines() if line.strip(b" [],")[:1] not in b"#%"]
    if not head or not all(map(_ROW.match, head[1:-1] or head[-1:])):
        return None
    text = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", data.decode())
    lines = [re.sub(r"\) +(?=[({\d])", "), ", line.strip()) for line in text.splitlines()]
    lines = [line.rstrip(",") for line in lines if line[:1] not in "#%"]
    header = [] if lines[0].startswith(("(", "[")) else [re.split("[, ]+", lines.pop(0))]
    try:
        if lines[0].count("[") > lines[0].count("]") or (
            not lines[1:] and lines[0][:2] in ("[(", "[[")
        ):
            rows = ast.literal_eval(",".join(lines).replace("[,", "[", 1))  # a printed list
        else:
            rows = list(map(ast.literal_eval, lines))
        return header + [[x.get("weight", "NA") if type(x) is dict else x for x in r] for r in rows]
    except (ValueError, TypeError, SyntaxError, IndexError, RecursionError):
        return None
