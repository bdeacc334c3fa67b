"""A preset that holds every experiment that the figures and claims read."""

from typing import Self

from pydantic import model_validator

from workflow.figures.gallery import TABLES
from workflow.schemas.preset import BasePreset


class Preset(BasePreset):
    drift: bool = False  # `check` also compares the tables with results/reference/
    gallery: bool = False  # `record` also replaces figures/reference/ and the docs' claims

    @model_validator(mode="after")
    def _has_the_figures_experiments(self) -> Self:
        needed = {name for table in TABLES.values() for name in table.experiments}
        if missing := sorted(needed - set(self.experiments)):
            raise ValueError(f"experiments lacks {', '.join(missing)}")
        if unknown := sorted(set(self.experiments) - needed):
            allowed = ", ".join(sorted(needed))
            raise ValueError(f"no figure reads the experiment {unknown[0]}; allowed: {allowed}")
        return self
