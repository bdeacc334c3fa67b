import pytest


@pytest.fixture(autouse=True)
def workdir(tmp_path, monkeypatch):
    """An empty working directory, with no networks in reach."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SBM_DATA", raising=False)
    return tmp_path
