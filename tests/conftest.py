import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """The folder of public networks, with `paper/`, `formats/` and `challenge/` inside."""
    folder = os.environ.get("SBM_DATA")
    if not folder or not (Path(folder) / "formats").is_dir():
        pytest.skip("needs the public networks: set SBM_DATA to their folder")
    return Path(folder).resolve()
