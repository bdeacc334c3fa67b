"""The caller's reading options, checked."""

from dataclasses import dataclass

from sbm_core.errors import InputError

FORMATS = ("edgelist", "gml", "graphml", "gexf", "pajek", "mtx")
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass
class Options:
    directed: bool | None = None
    multigraph: bool = False
    weights: bool = False
    format: str | None = None
    header: bool | None = None
    delimiter: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for name in ("directed", "multigraph", "weights", "header"):
            value = getattr(self, name)
            # pandas' `header=0` means the opposite of False, so numbers are refused.
            if value is not None and type(value).__name__ != "bool":
                raise InputError(f"{name} must be True or False, not {value!r}")
            setattr(self, name, None if value is None else bool(value))
        if self.format is not None and self.format not in FORMATS:
            raise InputError(f"format must be one of {', '.join(FORMATS)}, not {self.format!r}")
        if self.delimiter is not None:
            mark = _DELIMITER_NAMES.get(str(self.delimiter), str(self.delimiter))
            if len(mark) != 1 or not mark.isascii() or mark.isalnum() or mark in '"\r\n\0':
                raise InputError(f"delimiter must be one sign, 'tab' or 'space', not {mark!r}")
            self.delimiter = mark
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise InputError(f"there is no encoding named {self.encoding!r}") from None
