"""The bytes of a file or standard input, unpacked."""

import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from sbm_core.errors import InputError, require, show
from sbm_core.io.report import Report, parsing

MAX_BYTES = 8 << 30
UNMEASURED_BYTES = 256 << 20  # a stream that unpacks to more is measured before it is kept
_BLOCK = 8 << 20
_MAX_DEPTH = 4
_PACKED = re.compile(
    rb"(?s)(?P<gz>\x1f\x8b)|(?P<bz2>BZh\d1AY)|(?P<xz>\xfd7zXZ)|(?P<zip>PK\x03\x04|PK\x05)"
    rb"|(?P<zst>\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)|(?P<tar>.{257}ustar[\0 ])"
)

# The network in an archive is the member that matches the earliest of these.
_MEMBERS = (
    r".*\.(gml|graphml|gexf|net|paj|mtx|mpx)(\.gz)?",
    r"out\..*|.*edge.*",
    r"(?!readme|licen[cs]e|citation).*",
)


class Contents(NamedTuple):
    name: str
    data: bytes
    node_table: bytes | None = None  # the nodes.csv beside an archive's edges.csv


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def title_of(source: Any) -> str:
    if not is_path(source):
        return type(source).__name__
    return "standard input" if str(source) == "-" else os.fsdecode(source)


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"the unpacked size is above the limit of {MAX_BYTES / 2**30:g} GiB")
    require(size, f"holding {size:,} bytes of it")


def load(source: str | os.PathLike[str], report: Report) -> Contents:
    """Read a path or "-". Compression is told from the first bytes, not from the name."""
    contents = Contents(Path(source).name, _read(source))
    for _ in range(_MAX_DEPTH):
        with parsing("packed data"):
            if (inner := _unpack(contents, report)) is None:
                return contents
        contents = inner
    raise InputError("too many archives lie inside each other; unpack the file")


def _read(source: str | os.PathLike[str]) -> bytes:
    try:
        if str(source) == "-":
            return b"".join(_blocks(sys.stdin.buffer)) if sys.stdin else b""
        with Path(source).expanduser().open("rb") as file:
            check_size(size := os.fstat(file.fileno()).st_size)
            return file.read() if size else b"".join(_blocks(file))  # a pipe has no size
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError("no such file" + "; download it first" * ("://" in str(source))) from None
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}") from None


def _blocks(stream: Any, most: float = float("inf")) -> Iterator[bytes]:
    """Past `most` bytes, they are only measured, and come out empty."""
    size = 0
    while block := stream.read(_BLOCK):
        check_size(size := size + len(block))
        yield block if size <= most else b""


def _inflate(open_stream: Callable[[], Any]) -> bytes:
    with open_stream() as stream:
        if all(blocks := list(_blocks(stream, UNMEASURED_BYTES))):
            return b"".join(blocks)
    with open_stream() as stream:
        return b"".join(_blocks(stream))


def _unpack(contents: Contents, report: Report) -> Contents | None:
    """Remove one layer of compression, if there is one."""
    name, data, node_table = contents
    if (found := _PACKED.match(data)) is None:
        return None
    import tarfile
    import zipfile

    from xopen import xopen

    if found.lastgroup == "tar":
        with tarfile.open(fileobj=io.BytesIO(data)) as tar:
            return _extract([own.name for own in tar if own.isfile()], tar.extractfile, report)
    if found.lastgroup == "zip":
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [own for own in archive.namelist() if not own.endswith("/")]
            if "xl/workbook.xml" in members or {own[-4:] for own in members} == {".npy"}:
                check_size(sum(own.file_size for own in archive.infolist()))
                return None  # a format of its own
            return _extract(members, archive.open, report)
    unpacked = _inflate(lambda: xopen(io.BytesIO(data), "rb", threads=0, format=found.lastgroup))
    return Contents(re.sub(r"\.(gz|bz2|xz|zstd?)$", "", name), unpacked, node_table)


def _extract(members: list[str], open_member: Callable[[str], Any], report: Report) -> Contents:
    if "[Content_Types].xml" in members or "META-INF/manifest.xml" in members:
        raise InputError("of office documents only .xlsx is read; save the sheet as CSV")
    if {"manifest.json", "edges.npy", "levels.npy"} <= {*members}:
        raise InputError("this is a saved result, not a network; sbm show or sbm.load opens it")
    names = {member: PurePosixPath(member).name for member in members if "__MACOSX" not in member}
    names = {member: name for member, name in names.items() if not name.startswith(".")}
    for pattern in _MEMBERS:
        found = [member for member, name in names.items() if re.fullmatch(pattern, name, re.I)]
        if len(found) > 1:
            listed = ", ".join(map(show, found[:4]))
            raise InputError(f"the archive holds several files ({listed}); unpack the one to read")
        if found:
            if len(names) > 1:
                report.note(f"read from {show(found[0])}")
            wanted = found[0], found[0].removesuffix("edges.csv") + "nodes.csv"
            parts = (_inflate(partial(open_member, own)) for own in wanted if own in members)
            return Contents(names[found[0]], *parts)
    raise InputError("the archive holds no network")
