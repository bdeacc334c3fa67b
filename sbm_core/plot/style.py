"""The look that the pictures share."""

import io
import warnings
from typing import Any, BinaryIO

import matplotlib.style
from matplotlib.figure import Figure

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#333333")
MARKERS = "os^DvP*X"
BLUE, RED, GREY = COLOURS[0], COLOURS[5], "#777777"

# Starting from the defaults keeps a user's `text.usetex` from reading names as TeX.
STYLE: Any = [
    "default",
    {
        "axes.formatter.useoffset": False,
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlesize": 11,
        "figure.constrained_layout.use": True,
        "legend.fontsize": 9,
        "legend.frameon": False,
        "pdf.fonttype": 42,
        "text.parse_math": False,
    },
]


class Picture(Figure):
    """A figure that a notebook shows even when pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        stream = io.BytesIO()
        save(self, stream, ".png", dpi=90)
        return stream.getvalue()


def save(figure: Figure, stream: BinaryIO, suffix: str, dpi: int = 150) -> None:
    with matplotlib.style.context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # drawn as a box
        figure.savefig(stream, format=suffix.lower().lstrip("."), dpi=dpi)


def block_symbol(block: int) -> dict[str, Any]:
    """A block's colour and, once the colours run out, another shape."""
    shape, colour = divmod(block, len(COLOURS))
    return {"color": COLOURS[colour], "marker": MARKERS[shape % len(MARKERS)]}


def label(name: object, limit: int) -> str:
    """A user's name for something, as one printable line of at most `limit` characters."""
    text = "".join(mark if mark.isprintable() else " " for mark in str(name))
    return text if len(text) <= limit else text[: limit - 1] + "…"
