"""The error raised for a user's mistake."""


class InputError(ValueError):
    """A file or setting that cannot be used. The message is one line and names the cause."""
