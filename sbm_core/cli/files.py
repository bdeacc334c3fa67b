"""The files that a command names: checked before any work, then read."""

import os
import re
import secrets
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sbm_core.cli.console import log, reading_progress
from sbm_core.errors import InputError, show
from sbm_core.io.options import Options
from sbm_core.settings import ModelSettings

if TYPE_CHECKING:
    from sbm_core.graph import Graph, Labels

Outputs = Mapping[str, tuple[Path | None, Collection[str]]]


def check_files(
    inputs: Collection[str | None], outputs: Outputs, as_json: bool, reading: Options | None = None
) -> bool:
    """Refuse missing inputs and unusable outputs, given as {option: (path, allowed suffixes)}.

    The reader's tables are inputs too, though its `types` may name a node attribute instead.
    Returns whether one of the outputs takes standard output.
    """
    reading = reading or Options()
    inputs, types = [*inputs, reading.attributes], reading.types
    if types is not None and (types == "-" or os.path.lexists(types)):
        inputs = [*inputs, types]
    if list(inputs).count("-") > 1:
        raise InputError("only one file can come from standard input")
    taken = {_identity(name): "the input" for name in inputs if name not in (None, "-")}
    for name in inputs:
        if name is not None and name != "-":
            try:
                Path(name).stat()
            except OSError as error:
                raise InputError(f"cannot read {name}: {error.strerror}") from None
    piped = ["--json"] if as_json else []
    for option, (path, suffixes) in outputs.items():
        if path is None:
            continue
        if str(path) == "-" and ".tsv" in suffixes:
            piped.append(f"{option} -")
            continue
        if (identity := _identity(path)) in taken:
            raise InputError(f"{option} {path} would overwrite {taken[identity]}")
        taken[identity] = f"the file of {option}"
        try:
            _check_output(option, path, suffixes)
        except OSError as error:
            raise InputError(f"cannot write {option} {path}: {error.strerror}") from None
    if len(piped) > 1:
        raise InputError(f"{piped[0]} and {piped[1]} cannot share standard output")
    return bool(piped) and not as_json


def network_source(files: Sequence[str], layers: Any) -> str | dict[str, str]:
    """One file, or one for each layer under its name without the suffixes."""
    if len(files) == 1:
        return files[0]
    if layers != "file":
        raise InputError(
            f"unexpected extra argument {show(files[1])}; "
            "if each file is a layer, give --layers file"
        )
    if len({*map(_identity, files)}) < len(files):
        raise InputError("one file is given for two layers")
    stems = [
        re.sub(r"(?<=.)\.[^\W\d]\w*(\.(gz|bz2|xz|zst|zip))?$", "", Path(file).name)
        for file in files
    ]
    return dict(zip(stems if len(set(stems)) == len(files) else files, files, strict=True))


def read_network(source: Any, reading: Options, model: ModelSettings) -> "Graph":
    from sbm_core.io.reading import as_graph

    with reading_progress() as progress:
        return as_graph(source, model=model, progress=progress, **vars(reading))


def read_levels(source: str, graph: "Graph", *table: Any) -> list["Labels"]:
    """Each node's block at each level of a partition file, finest first."""
    from sbm_core.io.partition import read_blocks

    return _read_table(read_blocks, source, graph, *table, levels=True)[0]


def read_start(source: str, graph: "Graph", *table: Any) -> Any:
    from sbm_core.io import partition

    return _read_table(partition.read_start, source, graph, *table)


def nmi_with_truth(
    source: str, graph: "Graph", levels: Sequence["Labels"], *table: Any
) -> list[float]:
    """At each level."""
    from sbm_core.io.partition import read_blocks
    from sbm_core.statistics import nmi

    (truth,), covered = _read_table(read_blocks, source, graph, *table, partial=True)
    if not covered.all():
        log.info(
            "the NMI is over the %d of %d nodes that the truth covers", len(truth), len(covered)
        )
    return [nmi(labels[covered], truth) for labels in levels]


def _read_table(
    read: Any,
    source: str,
    graph: "Graph",
    header: bool | None,
    delimiter: str | None,
    encoding: str | None,
    **wanted: bool,
) -> Any:
    """Read a partition file. A refusal names the option for partitions, not that for networks."""
    try:
        options = Options(header=header, delimiter=delimiter, encoding=encoding)
        return read(source, graph, options, **wanted)
    except InputError as error:
        flag = r"(?<!\S)--(no-)?(header|delimiter|encoding)\b"
        raise InputError(re.sub(flag, r"--\1partition-\2", str(error))) from None


def _identity(name: str | Path) -> object:
    """What is equal for two names of one file, whether by link or by letter case."""
    try:
        status = Path(name).stat()
    except OSError:
        return os.path.realpath(name)
    return status.st_dev, status.st_ino


def _check_output(option: str, path: Path, suffixes: Collection[str]) -> None:
    with suppress(FileNotFoundError, NotADirectoryError):
        path.stat()  # from Python 3.14, the tests below hide errors such as too long a name
    if path.is_dir():
        raise InputError(f"{option} {path} is a folder; name a file")
    is_stream = path.exists() and not path.is_file()
    if path.suffix.lower() not in suffixes and not (is_stream and ".tsv" in suffixes):
        raise InputError(f"{option} {path} must end in one of {', '.join(suffixes)}")
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"cannot write {option} {path}: the file is read-only")
    if not is_stream:
        folder = Path(os.path.realpath(path)).parent
        if not folder.is_dir():
            raise InputError(f"cannot write {option} {path}: there is no folder {folder}")
        # On Windows, `tempfile` takes a refusal for a name that is in use, and tries on and on.
        trial = folder / f".part-{secrets.token_hex(6)}"
        trial.touch(exist_ok=False)
        trial.unlink()
