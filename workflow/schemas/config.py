"""The keys of config/config.yaml and of `--config`."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from sbm_core.errors import InputError
from workflow import ROOT
from workflow.schemas.strict import Strict, unknown
from workflow.schemas.values import as_list, optional, text, whole


def _figures(given: Any) -> list[str | int]:
    words = [word.strip() for item in as_list(given) for word in str(item).split(",")]
    return [int(word) if word.isdecimal() else word for word in words]


class Config(Strict):
    preset: Annotated[str, BeforeValidator(text)]
    sweep: Annotated[str | None, BeforeValidator(optional(text))]
    batch_size: Annotated[int | None, BeforeValidator(optional(whole(1)))]
    networks: Annotated[str | None, BeforeValidator(optional(text))]
    only: Annotated[list[str | int] | None, BeforeValidator(optional(_figures))] = None
    partial: bool = False

    @property
    def path(self) -> Path:
        """The file that says what to run: the sweep's if there is one, else the preset's."""
        if self.sweep:
            return Path(self.sweep).expanduser()
        if self.preset.endswith((".yaml", ".yml")):
            return Path(self.preset).expanduser()
        presets = {path.stem: path for path in (ROOT / "config/presets").glob("*.yaml")}
        if self.preset not in presets:
            raise InputError(f"config: {unknown('preset', self.preset, sorted(presets))}")
        return presets[self.preset]

    @property
    def name(self) -> str:
        """The folder under results/, figures/ and logs/."""
        stem = self.path.stem
        # Snakemake reads braces in a path as wildcards.
        if set(stem) & set("{}") or not stem.strip(".") or not stem.isprintable():
            raise InputError(f"{str(self.path)!r}: rename it; results are filed under its name")
        if not self.sweep and stem in ("reference", "sweeps"):
            raise InputError(f"{self.path}: rename it; results/{stem} has another use")
        return f"sweeps/{stem}" if self.sweep else stem
