"""What the pipeline needs of a preset. The figures add their own keys in a subclass."""

from typing import Annotated

from pydantic import BeforeValidator, StringConstraints

from workflow.schemas.grid import Grid
from workflow.schemas.strict import Strict
from workflow.schemas.values import Names, as_list


class PresetGrid(Grid):
    # A substitute: it is dropped when this network, or any of these, is available.
    unless: Names = ()


class BasePreset(Strict):
    download: bool = False
    experiments: dict[
        Annotated[str, StringConstraints(pattern=r"^[a-z0-9_]+$")],
        Annotated[tuple[PresetGrid, ...], BeforeValidator(as_list)],
    ]
