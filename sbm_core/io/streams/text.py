"""Any saved text, turned into UTF-8 whose lines end in "\\n" or "\\r\\n"."""

import codecs
import re
from collections.abc import Iterator
from itertools import islice

from sbm_core.errors import InputError, show
from sbm_core.io.report import Report

BLOCK = 1 << 21

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
_BINARY = "this is binary data of a kind that is not read; convert it to a CSV edge list or GraphML"


def to_utf8(data: bytes, encoding: str | None, report: Report) -> bytes:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not (marked or encoding) and _is_binary(data):
        raise InputError(_BINARY)
    encoding = marked or encoding or _wide_encoding(data)
    if encoding is not None:
        data = _recode(data, encoding)
    elif not data.isascii() and b"\0" not in data and not _is_utf8(data):
        data = _recode(data, _declared_encoding(data) or _guess_code_page(data, report))
    if not data.isascii():
        data = data.replace(codecs.BOM_UTF8, b"")  # joined files have marks in the middle
    if b"\r" in data and data.count(b"\r") > data.count(b"\r\n"):
        data = re.sub(rb"\r\r?\n", b"\n", data) if b"\r\n" in data else data
        data = data.replace(b"\r", b"\n")
    data = data.rstrip(b"\x1a")  # DOS's end-of-file mark
    if b"\0" in data:
        raise InputError(_BINARY)
    if not data or data.isspace():
        raise InputError("the file is empty")
    return data


def blocks(data: bytes, start: int = 0) -> Iterator[bytes]:
    """Cut the text into pieces of whole lines, keeping a quoted line end inside its piece."""
    while start < len(data):
        end = data.find(b"\n", start + BLOCK) + 1 or len(data)
        if data.find(b'"', start, end) >= 0 and data.count(b'"', start, end) % 2:
            closing = data.find(b'"', end, end + BLOCK)
            if closing >= 0:
                end = data.find(b"\n", closing) + 1 or len(data)
        yield data[start:end]
        start = end


def numbered_lines(data: bytes, report: Report, blank: bool = False) -> Iterator[tuple[int, str]]:
    """The lines with their numbers from 1: the `blank` ones too, or not."""
    first, done = 1, 0
    for block in blocks(data):
        report.advance(done, len(data))
        lines = split_lines(block)
        yield from (pair for pair in enumerate(lines, first) if blank or pair[1].strip())
        first, done = first + len(lines), done + len(block)


def split_lines(block: bytes) -> list[str]:
    return block.decode().replace("\r", "").removesuffix("\n").split("\n")


def _is_binary(data: bytes) -> bool:
    """Whether the start has control characters, and is no plain UTF-8 that merely holds some."""
    start = data[:4096]
    if b"\0" not in start and _is_utf8(start.rpartition(b"\n")[0] or start):
        return False
    text = start.decode(_wide_encoding(data) or "latin-1", "replace")
    return re.search("[\0\x02-\x08\x0e-\x19]", text) is not None


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 without a mark shows as zeros in every second byte."""
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) <= 4 * min(even, odd) or max(even, odd) < min(len(data), 4096) / 20:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _declared_encoding(data: bytes) -> str | None:
    found = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""", data)
    try:
        name = found and codecs.lookup(found[1].decode()).name
    except LookupError:
        return None
    return name if name and not name.startswith(("utf", "ascii")) else None


def _is_utf8(data: bytes) -> bool:
    try:
        for block in blocks(data):
            block.decode()
    except UnicodeDecodeError:
        return False
    return True


def _recode(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except (UnicodeError, LookupError) as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line} is not {encoding} text; name its --encoding") from None


def _guess_code_page(data: bytes, report: Report) -> str:
    found = list(islice(re.finditer(rb"(?m)^[^\n\x80-\xff]*[\x80-\xff].*", data), 1000))
    first = next((line for line in found if not _is_utf8(line[0])), found[0])
    number = data.count(b"\n", 0, first.start()) + 1
    sample = b"\n".join(line[0][:1000] for line in found)
    # Western names have lone accents among plain letters; other scripts have long runs.
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    western = 2 * in_runs < len(re.findall(rb"[\x80-\xff]", sample))
    valid = sum(_is_utf8(line[0]) for line in found)
    if valid > (0 if western else len(found) / 2):
        raise InputError(
            f"line {number} is not UTF-8 but other lines are, which would split a node in two; "
            "save the file in one encoding, or name its --encoding"
        )
    if western:
        encoding = "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"
    else:
        from charset_normalizer import from_bytes

        best = from_bytes(sample, cp_isolation=["cp1252", *_OTHER_CODE_PAGES]).best()
        if best is None:
            raise InputError(f"line {number} is not UTF-8 text; name its --encoding")
        encoding = best.encoding
    reading = show(first[0].decode(encoding, "replace").strip())
    report.doubt(
        "encoding",
        f"line {number} is not UTF-8 and was read as {encoding}: {reading}; "
        "if that looks wrong, name the --encoding",
    )
    return encoding
