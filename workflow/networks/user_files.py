"""Users' own networks. They are read once, while planning, because job sizes need N and E."""

import hashlib
import json
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from sbm_core.errors import InputError
from sbm_core.io.options import READER_KEYS, Options
from sbm_core.settings import UNSET, ModelSettings
from workflow.networks.catalogue import PREPARED
from workflow.networks.traits import Traits, traits_of
from workflow.runs.run import GraphSource, Settings, digest
from workflow.runs.sources import reader_digest

_FILE_KEYS = ("file", "truth", "types", "attributes")


class UnreadableError(InputError):
    """A file that is there but cannot be used. The rest of a sweep goes on without it."""


def locate(name: str, key: str, beside: Path) -> Path | None:
    """Find a file named in a sweep: beside the sweep file, or else in the working directory."""
    given = Path(name).expanduser() if name.startswith("~/") else Path(name)
    for path in (beside / given, given):
        try:
            if path.is_file():
                return path.absolute()
        except OSError as error:
            raise InputError(f"{key}: {name!r}: {error.strerror}") from None
    if (
        key == "graph.types" and name != "-"
    ):  # then a node attribute's name, but never standard input
        return None
    raise InputError(f"{key}: there is no file {name!r}")


def prepare_file(
    settings: Settings, beside: Path, implied: Settings, model: ModelSettings
) -> tuple[GraphSource, Traits]:
    """`implied` has the reader's options for the keys that the sweep leaves open."""
    given = {key: settings[key] for key in _FILE_KEYS if isinstance(settings[key], str)}
    named = {key: locate(name, f"graph.{key}", beside) for key, name in given.items()}
    paths: dict[str, Any] = {key: path for key, path in named.items() if path}
    options = implied | {key: settings[key] for key in READER_KEYS if settings[key] is not None}
    contents = [[path.name, _content(path)] for path in paths.values()]
    if isinstance(settings["file"], dict):
        paths["file"] = {
            k: locate(name, "graph.file", beside) for k, name in settings["file"].items()
        }
        contents += [[layer, path.name, _content(path)] for layer, path in paths["file"].items()]
    prepared = PREPARED / f"file-{digest(contents, options, model.prior, model.takes_weights)}.npz"
    facts = _stored_facts(prepared)
    if facts.get("reader") != reader_digest():
        facts = _read(paths, options, model, prepared)
    source = GraphSource(
        settings=settings | {"directed": facts["directed"], "file": spell_files(settings["file"])},
        identity=facts["graph"],
        revision=facts["truth"] + facts["attributes"],
        nodes=facts["nodes"],
        edges=facts["edges"],
        has_truth=bool(facts["truth"]),
        prepared=str(prepared),
    )
    return source, Traits(**facts["traits"])


def spell_files(files: str | dict[str, str]) -> str:
    """As the table has them."""
    return files if isinstance(files, str) else ", ".join(map("=".join, files.items()))


def _content(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise UnreadableError(f"{path}: {error.strerror}") from None


def _hash(array: Any) -> str:
    return hashlib.sha256(array.tobytes()).hexdigest()


def _stored_facts(prepared: Path) -> dict[str, Any]:
    try:
        with zipfile.ZipFile(prepared) as archive:
            return dict(json.loads(archive.read("facts.json")))
    except (OSError, zipfile.BadZipFile, KeyError, ValueError):
        return {}


def _read(
    paths: dict[str, Any], options: Settings, model: ModelSettings, prepared: Path
) -> dict[str, Any]:
    # Imported here, so that planning loads the readers only when a file is new.
    from sbm_core.graph import renumber
    from sbm_core.graph.layers import layer_numbers
    from sbm_core.io.partition import read_partition
    from sbm_core.io.reading import as_graph
    from workflow.runs.graphs import save_prepared

    options = options | {key: paths[key] for key in ("types", "attributes") if key in paths}
    try:
        Options(**options)
    except InputError as error:  # the sweep's mistake, not the network's
        raise InputError(f"graph: {error}") from None
    try:
        unchosen = replace(model, weight_model=model.weight_model and UNSET.weight_model)
        graph = as_graph(paths["file"], model=unchosen, **options)
        truth = read_partition(paths["truth"], graph) if "truth" in paths else None
    except InputError as error:
        raise UnreadableError(str(error)) from None
    if not graph.num_edges:
        raise UnreadableError(f"{paths['file']}: it has no edges")
    extras = {} if graph.weights is None else {"weights": _hash(graph.weights)}
    if graph.types is not None:
        extras["types"] = _hash(renumber(graph.types))
    if graph.layers is not None:
        extras["layers"] = _hash(layer_numbers(graph))
    facts = {
        "reader": reader_digest(),
        "graph": digest(_hash(graph.edges), graph.num_nodes, graph.directed, *extras.items()),
        "truth": "" if truth is None else _hash(truth)[:16],
        "attributes": digest(graph._attributes) * bool(graph._attributes),
        "nodes": graph.num_nodes,
        "edges": graph.num_edges,
        "directed": graph.directed,
        "traits": vars(traits_of(graph, truth)),
    }
    prepared.parent.mkdir(parents=True, exist_ok=True)
    save_prepared(prepared, graph, truth, facts)
    return facts
