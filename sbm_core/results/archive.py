"""The container of the saved form: a zip file of one JSON document and some NumPy arrays."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from tokenize import TokenError
from typing import Any, BinaryIO

import numpy as np

from sbm_core.errors import InputError, require

FORMAT, VERSION = "sbm-core", 2
MANIFEST = "manifest.json"
ARRAY_BYTES, JSON_BYTES = 3, 12  # of memory, for each byte unpacked
_UNDATED = (1980, 1, 1, 0, 0, 0)  # equal results give equal files
_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError)
_NONSENSE = (LookupError, ValueError, TypeError, AttributeError, ArithmeticError, SyntaxError)

Arrays = dict[str, np.ndarray]


def write(stream: BinaryIO, manifest: Mapping[str, Any], arrays: Arrays) -> None:
    def member(name: str) -> zipfile.ZipInfo:
        info = zipfile.ZipInfo(name, _UNDATED)
        info.compress_type, info.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
        return info

    document = {"format": FORMAT, "format_version": VERSION, "arrays": list(arrays), **manifest}
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(member(MANIFEST), json.dumps(document, default=lambda x: x.item()))
        for name, array in arrays.items():
            with archive.open(member(f"{name}.npy"), "w", force_zip64=True) as file:
                np.save(file, np.ascontiguousarray(array), allow_pickle=False)


def read(stream: BinaryIO, title: str) -> tuple[dict[str, Any], Arrays]:
    """Nothing is unpacked that would not fit in memory, nor beyond the size that it declares."""
    if stream.read(2) != b"PK":
        raise InputError(f"{title} is not a saved result; sbm fit --save writes one")
    with blaming(title), zipfile.ZipFile(stream) as archive:
        members = archive.infolist()
        sizes = (
            m.file_size * (JSON_BYTES if m.filename == MANIFEST else ARRAY_BYTES) for m in members
        )
        with _as_it_is():
            require(sum(sizes), f"opening {title}")
        manifest = (
            json.loads(_unpacked(archive, MANIFEST)) if MANIFEST in archive.namelist() else {}
        )
        with _as_it_is():
            if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
                raise InputError(f"{title} is not a saved result; sbm fit --save writes one")
            if (version := manifest["format_version"]) > VERSION:
                raise InputError(
                    f"{title} has format version {version}, and this release reads up to "
                    f"{VERSION}; update sbm-core"
                )
        listed = dict.fromkeys(manifest["arrays"])  # so that none can go missing unseen
        return manifest, {name: _array(_unpacked(archive, f"{name}.npy")) for name in listed}


class _Refusal(InputError):
    """One whose cause is not damage."""


@contextmanager
def _as_it_is() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise _Refusal(error) from None


@contextmanager
def blaming(title: str) -> Iterator[None]:
    """Whatever goes wrong in the block is the file's fault."""
    try:
        yield
    except _Refusal as refusal:
        raise InputError(str(refusal)) from None
    except (*_FAULTS, *_NONSENSE, OSError, TokenError) as error:
        cause = (
            f"it lacks {error}" if isinstance(error, KeyError) else str(error).partition("\n")[0]
        )
        raise InputError(f"{title} is damaged: {cause[:200]}") from None


def _unpacked(archive: zipfile.ZipFile, name: str) -> bytes:
    member = {own.filename: own for own in archive.infolist()}[name]
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(f"{name} is packed by another method")  # whose output has no bound
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _array(data: bytes) -> np.ndarray:
    """Over the bytes themselves, so that a header cannot ask for more."""
    header = io.BytesIO(data)
    np.lib.format.read_magic(header)
    shape, transposed, kind = np.lib.format.read_array_header_1_0(header)
    if (
        transposed
        or kind.kind not in "biufU"
        or math.prod(shape) * kind.itemsize != len(data) - header.tell()
    ):
        raise ValueError("an array does not match its header")
    return np.frombuffer(data, kind, offset=header.tell()).reshape(shape)
