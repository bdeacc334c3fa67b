"""What stops work: a user's mistake, Ctrl-C, or too little memory."""

from typing import Any

FIT_BYTES = 140_000_000
FIT_BYTES_EACH = 160  # for each node and each edge
_SMALL = 200_000_000  # estimates are too rough to refuse less


class InputError(ValueError):
    """A file or setting that cannot be used. The message is one line and names the cause."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, after some runs or chains had finished. `result` is made from those."""

    def __init__(self, message: str, result: Any) -> None:
        super().__init__(message)
        self.result = result


def show(value: object) -> str:
    """Quote the user's text on one short line, with control characters made visible."""
    text = str(value)
    return repr(text if len(text) <= 50 else text[:47] + "...")


def printable(text: str) -> str:
    """Spell out control characters, which in a node's or a file's name could steer a terminal."""
    return "".join(mark if mark.isprintable() else repr(mark)[1:-1] for mark in text)


def check_memory(nodes: int, edges: int) -> None:
    """Refuse a network that is too large to fit."""
    need = FIT_BYTES + FIT_BYTES_EACH * (nodes + edges)
    require(need, f"a fit with N = {nodes:,} and E = {edges:,}")


def require(need: float, work: str) -> None:
    if need > _SMALL and need > (limit := memory_limit()):
        raise InputError(
            f"{work} needs about {need / 1e9:,.2f} GB of memory, "
            f"but this process can have {limit / 1e9:,.2f} GB"
        )


def memory_limit() -> float:
    """The most bytes that the machine can give the process, with what it holds now."""
    import psutil

    free = psutil.virtual_memory().available + psutil.swap_memory().free
    return float(free + psutil.Process().memory_info().rss)
