"""GraphML and GEXF, in any namespace. NetworkX refuses Gephi's older files, and trusts entities."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, iterparse

from sbm_core.errors import InputError, show
from sbm_core.io.formats.records import Records
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored

_KINDS = {
    **dict.fromkeys(("directed", "true", "1"), "directed"),
    **dict.fromkeys(("undirected", "false", "0"), "undirected"),
    "mutual": "mutual",
}
# The first GEXF had other words, and some programs put their own edge kinds here.
_TYPES = {"dir": "directed", "sim": "undirected", "dou": "mutual"} | {k: k for k in _KINDS.values()}
_NAMESPACE = re.compile(r"|.*(graphdrawing\.org/xmlns(/graphml)?|gexf\.net(/[\d.]+(draft)?)?)/?")


def read(data: bytes, options: Options, report: Report) -> Stored:
    records, graphs, is_gexf = Records(options), 0, False
    # For each owner: the title of each attribute's key, and default values by title.
    titles: dict[str, dict[str, str]] = {"node": {}, "edge": {}, "graph": {}}
    defaults: dict[str, dict[str, str]] = {owner: {} for owner in titles}

    def declare(element: Element, owner: str, title: str | None) -> None:
        key = element.get("id", "")
        for kind in titles:
            if owner in (kind, "all"):
                titles[kind][key] = title or key
                if default := element.findtext("default"):
                    defaults[kind][title or key] = default

    for element, depth, inherited in _elements(data):
        tag = element.tag
        if tag == "key":
            declare(element, element.get("for", "all"), element.get("attr.name"))
        elif tag == "attributes":
            for attribute in element:
                declare(attribute, element.get("class", "node"), attribute.get("title"))
        elif tag == "node":
            records.add_node(element.get("id"), defaults[tag] | _values(element, titles[tag]))
            element.clear()
        elif tag == "edge":
            own = _TYPES.get(element.get("type", "").lower())
            kind = _direction(element.get("directed")) or own or inherited
            records.add_edge(element.attrib, defaults[tag] | _values(element, titles[tag]), kind)
            element.clear()
        elif tag == "hyperedge":
            raise InputError("the file has hyperedges, which the model cannot hold")
        elif tag == "graph" and depth == 1:
            graphs += 1
            if graphs > 1:
                raise InputError("the file holds several graphs; save each by itself")
            records.directed = None if inherited is None else inherited == "directed"
            records.properties = _values(element, titles[tag])
            if element.get("mode") == "dynamic":
                report.note("times ignored")
        elif depth == 0:
            is_gexf = tag == "gexf"
    if not graphs:
        raise InputError("the file has no <graph>")
    stored = records.finish(report)
    if is_gexf and options.weights is not False and None in (weights := stored.weights or ()):
        # Gephi leaves out a weight that equals the format's default.
        stored.weights = ["1" if weight is None else weight for weight in weights]
        report.note("edges without a weight have GEXF's default of 1")
    return stored


def _elements(data: bytes) -> Iterator[tuple[Element, int, str | None]]:
    """Yield the format's own elements as they close, with their depth and their graph's edge kind.

    These lose their namespace. Other programs' elements, and all inside a value, are passed over.
    """
    # The text is UTF-8 by now, whatever its first line says.
    parser = DefusedXMLParser(target=TreeBuilder(), encoding="utf-8")
    path: list[str] = []
    kinds: list[str | None] = [None]  # along the path
    home, foreign = "", 0
    try:
        for event, element in iterparse(io.BytesIO(data.lstrip()), ("start", "end"), parser):
            if event == "end":
                if foreign:
                    foreign -= 1
                else:
                    kind = kinds.pop()
                    path.pop()
                    yield element, len(path), kind
                continue
            namespace, _, tag = element.tag.lstrip("{").rpartition("}")
            if not path:
                home = namespace
                if tag not in ("graphml", "gexf"):
                    raise InputError(f"this XML is {show(tag)}, not GraphML or GEXF")
            is_own = namespace == home or _NAMESPACE.fullmatch(namespace)
            if foreign or not is_own or path[-1:] in (["data"], ["default"]):
                foreign += 1
                element.tag = tag if tag == "NodeLabel" else "foreign"
                continue
            element.tag = tag
            stated = element.get("edgedefault", element.get("defaultedgetype"))
            kinds.append((_direction(stated) if tag == "graph" else None) or kinds[-1])
            path.append(tag)
    except ParseError as error:
        raise InputError(f"the XML is damaged or cut short ({error})") from None
    except DefusedXmlException:
        raise InputError("the XML defines entities, which are not expanded for safety") from None


def _values(element: Element, titles: dict[str, str]) -> dict[str, str]:
    values = {}
    for item in element.findall("data"):
        key = item.get("key", "")
        if (drawn := item.findtext(".//NodeLabel")) is not None:  # yEd
            values["label"] = drawn
        elif item.text is not None and len(item) == 0:
            values[titles.get(key, key)] = item.text
    for item in element.findall("attvalues/attvalue"):
        key = item.get("for", item.get("id", ""))
        values[titles.get(key, key)] = item.get("value", "")
    return values | {
        name: element.attrib[name] for name in ("label", "weight") if name in element.attrib
    }


def _direction(word: str | None) -> str | None:
    if word is None or word == "mixed":
        return None
    try:
        return _KINDS[word.strip().lower()]
    except KeyError:
        raise InputError(f"{show(word)} is not a direction") from None
