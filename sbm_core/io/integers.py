"""The fast way through a block of rows whose ids are all plain integers."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyarrow import csv

from sbm_core.io.layout import Layout
from sbm_core.io.names import Column
from sbm_core.io.rows import SPACE


def read_integers(block: bytes, layout: Layout, wanted: Sequence[int]) -> list[Column] | None:
    """The wanted columns, or None if the block needs the row-by-row reader's care."""
    if b"#" in block or b"%" in block:
        return None
    if layout.delimiter != SPACE:
        return _parse(block, layout.delimiter, layout.width, wanted)
    if b"{" in block:  # NetworkX's attributes, of which only empty ones are read here
        block = block.replace(b" {}", b" 1")
        if b"{" in block:
            return None
    if b" " in block:
        columns = _parse(block.replace(b"\t", b" "), " ", layout.width, wanted)
    else:
        columns = _parse(block, "\t", layout.width, wanted)
    return columns or _parse(_squeeze(block), " ", layout.width, wanted)


def _squeeze(block: bytes) -> bytes:
    """Leave one space between aligned columns, and none at the ends of lines."""
    codes = np.frombuffer(block.translate(bytes.maketrans(b"\t\r", b"  ")) + b"\n", dtype=np.uint8)
    blank = (codes == ord(" ")) | (codes == ord("\n"))
    codes = codes[(codes != ord(" ")) | ~np.roll(blank, -1)]
    return codes[(codes != ord(" ")) | (np.roll(codes, 1) != ord("\n"))].tobytes()


def _parse(block: bytes, delimiter: str, width: int, wanted: Sequence[int]) -> list[Column] | None:
    present = max(width, block[: block.find(b"\n")].count(delimiter.encode()) + 1)
    titles = [str(column) for column in range(present)]
    spare = list(range(width, present))  # left by delimiters at the ends of lines
    try:
        # As text, because Arrow's integers would take "007" and "0x7" for 7.
        table = csv.read_csv(
            pa.BufferReader(block),
            csv.ReadOptions(column_names=titles, use_threads=False, block_size=len(block) + 1),
            csv.ParseOptions(delimiter=delimiter),
            csv.ConvertOptions(
                column_types=dict.fromkeys(titles, pa.string()),
                include_columns=[titles[column] for column in [*wanted, *spare]],
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None
    texts = [column.combine_chunks() for column in table.columns]
    if not table.num_rows or any(_offsets(text)[-1] for text in texts[len(wanted) :]):
        return None
    columns: list[Column] = []
    for position, text in enumerate(texts[: len(wanted)]):
        if delimiter != " " and b" " in block:
            text = pc.ascii_trim_whitespace(text)
        if _is_plain(text):
            columns.append(np.frombuffer(text.cast(pa.int64()).buffers()[1], np.int64, len(text)))
        elif position < 2:
            return None
        else:
            coded = text.dictionary_encode()
            words = np.array(coded.dictionary.to_pylist(), dtype=object)
            codes = np.frombuffer(coded.indices.buffers()[1], np.int32, len(text))
            columns.append(words[codes].tolist())
    return columns


def _offsets(text: pa.StringArray) -> NDArray[np.int32]:
    # Through the buffer, here and above, since Arrow's own conversions import pandas.
    return np.frombuffer(text.buffers()[1], np.int32, len(text) + 1)


def _is_plain(text: pa.StringArray) -> bool:
    """Whether every cell matches `names.PLAIN_INTEGER`."""
    offsets = _offsets(text)
    lengths = np.diff(offsets)
    if lengths.min() < 1 or lengths.max() > 18:
        return False
    codes = np.frombuffer(text.buffers()[2], np.uint8, offsets[-1])
    if codes.min() < ord("0") or codes.max() > ord("9"):
        return False
    return not ((codes[offsets[:-1]] == ord("0")) & (lengths > 1)).any()
