"""A preset that holds every experiment that the figures and claims read."""

from collections.abc import Sequence
from typing import Self

from pydantic import model_validator

from sbm_core.errors import InputError
from workflow.figures.gallery import GALLERY, TABLES, number_and_subject
from workflow.schemas.preset import BasePreset
from workflow.schemas.strict import unknown


class Preset(BasePreset):
    drift: bool = False  # `check` also compares the tables with results/reference/
    gallery: bool = False  # `record` also replaces figures/reference/ and the docs' claims

    @model_validator(mode="after")
    def _has_the_figures_experiments(self) -> Self:
        known = {name for table in TABLES.values() for name in table.experiments}
        needed = {n for table in TABLES.values() if not table.optional for n in table.experiments}
        if missing := sorted(needed - set(self.experiments)):
            raise ValueError(f"experiments lacks {', '.join(missing)}")
        if unread := sorted(set(self.experiments) - known):
            allowed = ", ".join(sorted(known))
            raise ValueError(f"no figure reads the experiment {unread[0]}; allowed: {allowed}")
        return self

    @model_validator(mode="after")
    def _keeps_to_one_scale(self) -> Self:
        """The other figures pool their runs' description lengths."""
        for name in self.experiments.keys() - {"resolution", "posterior"}:
            for cell in (c for g in self.experiments[name] for t in g.tasks for c in t.cells()):
                if cell["prior"] not in (None, "paper") or cell["weight_model"] not in (
                    None,
                    "auto",
                ):
                    raise ValueError(
                        f"experiments.{name}: its figures take only the paper's prior; "
                        "compare priors in a sweep"
                    )
        return self

    def tables(self, only: Sequence[str | int] | None = None) -> list[str]:
        """The tables that it can make, or those of them named, or numbered as figures."""
        made = [n for n, table in TABLES.items() if self.experiments.keys() >= {*table.experiments}]
        numbered = {int(number_and_subject(name)[0]): name for name in made if name in GALLERY}
        asked = [
            numbered.get(item, item) if isinstance(item, int) else item for item in only or made
        ]
        for item in asked:
            if item not in made:
                raise InputError(f"config: only: {unknown('figure or table', item, made)}")
        return [name for name in made if name in asked]
