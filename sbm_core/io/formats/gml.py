"""GML. NetworkX's parser refuses repeated edges and accents, which published files have."""

import html
import re
from collections.abc import Iterator

from sbm_core.errors import InputError, show
from sbm_core.io.formats.records import Records
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored

_GAP = r"(?:\s++|#[^\n]*+)*+"
_ITEM = re.compile(
    rf"{_GAP}(?:(?P<close>\])|(?P<end>\Z)|(?P<key>[^\W\d][\w.-]*+){_GAP}"
    r'(?:(?P<open>\[)|"(?P<text>(?:\\"(?![ \t]*(?:\n|\]))|[^"])*+)"|(?P<word>[^\s\[\]"]+)))'
)
_ENTITY = re.compile(r"&#?\w{1,10};")
_FLAGS = {"1": True, "true": True, "0": False, "false": False}
_KINDS = {True: "directed", False: "undirected", None: None}


def read(data: bytes, options: Options, report: Report) -> Stored:
    records, graphs = Records(options), 0
    for path, values in _lists(data.decode().replace("\r", "")):
        if path == ("graph", "node"):
            records.add_node(values.get("id"), values)
        elif path == ("graph", "edge"):
            records.add_edge(values, values, _KINDS[_direction(values)])
        elif path == ("graph",):
            records.directed, records.properties = _direction(values), values
            graphs += 1
            if graphs > 1:
                raise InputError("the file holds several graphs; save each by itself")
    if not graphs:
        raise InputError("this is not GML: it has no 'graph [ ... ]'; name another --format")
    return records.finish(report)


def _direction(values: dict[str, str]) -> bool | None:
    flag = values.get("directed")
    if flag is not None and flag.lower() not in _FLAGS:
        raise InputError(f"'directed' must be 0 or 1, not {show(flag)}")
    return None if flag is None else _FLAGS[flag.lower()]


def _lists(text: str) -> Iterator[tuple[tuple[str, ...], dict[str, str]]]:
    """Yield each list as it closes: the keys that lead to it, and its plain values."""
    path: list[str] = []
    values: list[dict[str, str]] = [{}]
    start = re.search(r"(?mi)^\s*graph\s*\[", text)  # any title above it need not be GML
    position = start.start() if start and "[" not in text[: start.start()] else 0
    while (item := _ITEM.match(text, position)) and not (item["close"] and not path):
        position = item.end()
        if item["open"]:
            path.append(item["key"].lower())
            values.append({})
        elif item["close"]:
            yield tuple(path[:3]), values.pop()
            path.pop()
        elif item["key"]:
            value = item["word"] or item["text"].replace('\\"', '"')
            values[-1][item["key"]] = _ENTITY.sub(lambda found: html.unescape(found[0]), value)
        elif path:
            raise InputError(f"the file ends inside '{path[-1]} ['; is it cut short?")
        else:
            return
    rest = text[position:].lstrip()
    line = text.count("\n", 0, len(text) - len(rest)) + 1
    raise InputError(f"line {line} is not valid GML at {show(rest.splitlines()[0])}")
