"""The error raised for a user's mistake."""


class InputError(ValueError):
    """A file or setting that cannot be used. The message is one line and names the cause."""


def show(value: object) -> str:
    """Quote the user's text on one short line, with control characters made visible."""
    text = str(value)
    return repr(text if len(text) <= 50 else text[:47] + "...")


def printable(text: str) -> str:
    """Spell out control characters, which in a node's or a file's name could steer a terminal."""
    return "".join(mark if mark.isprintable() else repr(mark)[1:-1] for mark in text)
