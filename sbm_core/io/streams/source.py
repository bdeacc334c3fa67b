"""The bytes of a file or standard input, unpacked."""

import io
import os
import re
import stat
import sys
import zlib
from collections.abc import Callable
from importlib import import_module
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from sbm_core.errors import InputError, show
from sbm_core.io.report import Report
from sbm_core.io.streams import zstd
from sbm_core.memory import require

MAX_BYTES = 8 << 30
# A stream that unpacks to more than this is measured before any more of it is kept.
UNMEASURED_BYTES = 256 << 20
_BLOCK = 8 << 20
_MAX_LAYERS = 4
_MAX_BLANK_BYTES = 16 << 20
_PACKED = re.compile(
    rb"(?s)(?P<gzip>\x1f\x8b)|(?P<bz2>BZh\d1AY)|(?P<lzma>\xfd7zXZ)|(?P<zip>PK\x03\x04|PK\x05)"
    rb"|(?P<zstd>\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)|(?P<tar>.{257}ustar[\0 ])"
)

# The network in an archive is the member that matches the earliest of these.
_MEMBERS = (
    r".*\.(gml|graphml|gexf|net|paj|mtx)(\.gz)?",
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


def load(source: str | os.PathLike[str], report: Report) -> Contents:
    """Read a path or "-". Compression is told from the first bytes, not from the name."""
    contents = Contents(Path(source).name, _read(source))
    for _ in range(_MAX_LAYERS):
        inner = _unpack(contents, report)
        if inner is None:
            return contents
        contents = inner
    raise InputError("too many archives lie inside each other; unpack the file")


def _read(source: str | os.PathLike[str]) -> bytes:
    try:
        if str(source) == "-":
            if sys.stdin is None:
                raise InputError("it is closed")
            return _take(sys.stdin.buffer)
        with Path(source).expanduser().open("rb") as file:
            status = os.fstat(file.fileno())
            check_size(status.st_size)
            if stat.S_ISREG(status.st_mode) and status.st_size <= UNMEASURED_BYTES:
                return file.read()
            return _take(file)
    except InputError:
        raise
    except FileNotFoundError:
        hint = "; download it first" if "://" in str(source) else ""
        raise InputError(f"no such file{hint}") from None
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}") from None


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"the unpacked size is above the limit of {MAX_BYTES / 2**30:g} GiB")
    require(size, f"holding {size:,} bytes of it")


def _take(stream: Any) -> bytes:
    """Read in blocks, between which Ctrl-C can land."""
    kept = io.BytesIO()
    while block := stream.read(_BLOCK):
        check_size(kept.tell() + len(block))
        kept.write(block)
    return kept.getvalue()


def _is_blank(block: bytes) -> bool:
    """Whether a block starts with next to nothing but empty lines and comments."""
    start = block[: 1 << 14]
    if start.count(b"\n") < 16:
        return not block.strip(b" \r\n")
    return 50 * len(re.findall(rb"(?m)^[ \t\r,;]*+[^\s#%]", start)) < start.count(b"\n")


def _inflate(open_stream: Callable[[], Any], packed: io.BytesIO, report: Report) -> bytes:
    """Unpack a stream that reads from `packed`, from its present place."""
    kept, size, blank, start = io.BytesIO(), 0, 0, packed.tell()
    total = packed.seek(0, io.SEEK_END)
    packed.seek(start)
    with open_stream() as stream:
        while block := stream.read(_BLOCK):
            size += len(block)
            check_size(size)
            report.advance(packed.tell(), total, "unpacking")
            blank += len(block) if size > 50 * total and _is_blank(block) else 0
            if blank > _MAX_BLANK_BYTES:
                raise InputError("it unpacks to millions of lines that hold no data")
            if size <= UNMEASURED_BYTES:
                kept.write(block)
    if size <= UNMEASURED_BYTES:
        return kept.getvalue()
    kept.close()
    packed.seek(start)
    with open_stream() as stream:
        return _take(stream)


def _unpack(contents: Contents, report: Report) -> Contents | None:
    """Remove one layer of compression, if there is one."""
    name, data, node_table = contents
    if (found := _PACKED.match(data)) is None:
        return None
    import lzma
    import tarfile
    import zipfile

    kind, packed = found.lastgroup, io.BytesIO(data)
    damage = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
    try:
        if kind == "tar":
            with tarfile.open(fileobj=packed) as tar:
                sizes = {member.name: member.size for member in tar if member.isfile()}
                return _extract(sizes, tar.extractfile, packed, report)
        if kind == "zip":
            with zipfile.ZipFile(packed) as archive:
                sizes = {m.filename: m.file_size for m in archive.infolist()}
                sizes = {name: size for name, size in sizes.items() if name[-1:] not in "/"}
                if "xl/workbook.xml" in sizes or {name[-4:] for name in sizes} == {".npy"}:
                    check_size(sum(sizes.values()))
                    return None  # a format of its own
                return _extract(sizes, archive.open, packed, report)
        opener = zstd.Reader if kind == "zstd" else import_module(str(kind)).open
        unpacked = _inflate(lambda: opener(packed), packed, report)
        return Contents(re.sub(r"\.(gz|bz2|xz|zstd?)$", "", name), unpacked, node_table)
    except InputError:
        raise
    except (*damage, ValueError, OverflowError) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"the archive is damaged or cut short ({cause})") from None
    except RuntimeError:
        raise InputError("the archive is encrypted or of a rare kind; unpack it first") from None


def _extract(
    sizes: dict[str, int], open_member: Callable[[str], Any], packed: io.BytesIO, report: Report
) -> Contents:
    if "[Content_Types].xml" in sizes or "META-INF/manifest.xml" in sizes:
        raise InputError("of office documents only .xlsx is read; save the sheet as CSV")
    if {"manifest.json", "edges.npy", "levels.npy"} <= sizes.keys():
        raise InputError("this is a saved result, not a network; sbm show or sbm.load opens it")

    def read(member: str) -> bytes:
        check_size(sizes[member])
        return _inflate(lambda: open_member(member), packed, report)

    names = {member: PurePosixPath(member).name for member in sizes if "__MACOSX" not in member}
    names = {member: name for member, name in names.items() if not name.startswith(".")}
    for pattern in _MEMBERS:
        found = [member for member, name in names.items() if re.fullmatch(pattern, name, re.I)]
        if len(found) > 1:
            listed = ", ".join(map(show, found[:4]))
            raise InputError(f"the archive holds several files ({listed}); unpack the one to read")
        if found:
            member = found[0]
            if len(names) > 1:
                report.note(f"read from {show(member)}")
            nodes = member.removesuffix("edges.csv") + "nodes.csv"
            return Contents(names[member], read(member), read(nodes) if nodes in sizes else None)
    raise InputError("the archive holds no network")
