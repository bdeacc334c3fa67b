"""Any saved text, turned into UTF-8 whose lines end in "\\n" or "\\r\\n"."""

import re
from collections.abc import Iterator

from sbm_core.errors import InputError
from sbm_core.io.report import Report

BLOCK = 1 << 21

# What UTF-8 and other scripts' code pages look like as Windows-1252.
_GARBLED = re.compile(r"[^\0-\x7f\ufeff]{4}|[ÂÃ][\xa1-\xbf]|â€")


def to_utf8(data: bytes, encoding: str | None, report: Report) -> bytes:
    if encoding or not data.isascii():
        data = _decoded(data, encoding, report).replace("\ufeff", "").encode()
    if b"\0" in data:
        raise InputError(
            "this is binary data of a kind that is not read; convert it to a CSV edge list or "
            "GraphML, or if it is text, name its --encoding"
        )
    if b"\r" in data and data.count(b"\r") > data.count(b"\r\n"):
        data = re.sub(rb"\r\r?\n?", b"\n", data) if b"\r\n" in data else data.replace(b"\r", b"\n")
    if not (data := data.rstrip(b"\x1a")) or data.isspace():  # DOS's end-of-file mark
        raise InputError("the file is empty")
    return data


def _decoded(data: bytes, encoding: str | None, report: Report) -> str:
    """By its byte-order mark, or else the first of these that fits. No statistics guess it."""
    from bs4.dammit import EncodingDetector, UnicodeDammit

    declared = EncodingDetector.find_declared_encoding(data)  # by XML
    tried = [encoding] if encoding else ["utf-8", declared or "utf-8", "cp1252"]
    found = UnicodeDammit(data, user_encodings=tried)
    text, used = found.unicode_markup or "", found.original_encoding
    is_windows = used == "cp1252" and not encoding
    fits = used in (*map(str.lower, tried), found.detector.sniffed_encoding)
    if not fits or found.contains_replacement_characters or (is_windows and _GARBLED.search(text)):
        kind = encoding or "all UTF-8, UTF-16 or Windows-1252"
        raise InputError(f"this is binary data, or text that is not {kind}; name its --encoding")
    if is_windows:
        report.note("read as Windows-1252")
    return text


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
