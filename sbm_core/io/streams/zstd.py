"""Zstandard as a stream. The library's own reader ends without a word where a file is cut short."""

import io
from collections.abc import Iterator
from typing import BinaryIO

from sbm_core.io.optional import library

_FEED = 1 << 10  # which unpacks to at most 32 MiB


class Reader(io.RawIOBase):
    def __init__(self, packed: BinaryIO) -> None:
        self._pieces = _pieces(packed)

    def read(self, size: int = -1) -> bytes:
        """About `size` bytes, or none at the end."""
        kept = bytearray()
        for piece in self._pieces:
            kept += piece
            if len(kept) >= size > 0:
                break
        return bytes(kept)


def _pieces(packed: BinaryIO) -> Iterator[bytes]:
    zstandard = library("zstandard", "zstd")
    decompressor, frame = zstandard.ZstdDecompressor(max_window_size=1 << 31), None
    while feed := packed.read(_FEED):
        while feed:
            frame = frame or decompressor.decompressobj()
            try:
                yield frame.decompress(feed)
            except zstandard.ZstdError as error:
                raise OSError(error) from None
            feed, frame = (frame.unused_data, None) if frame.eof else (b"", frame)
    if frame is not None:
        raise EOFError("it ends inside a frame")
