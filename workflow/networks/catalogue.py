"""The named networks of config/networks.yaml, and where their files are."""

import os
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, RootModel, StringConstraints, model_validator

from sbm_core.errors import InputError
from workflow import ROOT
from workflow.schemas.strict import Strict, load

RAW = Path("data/raw")
PREPARED = Path("data/prepared")

Checksum = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")]


class Projection(Strict):
    attribute: str
    value: str


class Recipe(Strict):
    """Steps from the published graph to the paper's, applied in this order."""

    all_ids: bool = False
    project: Projection | None = None
    core: Annotated[int, Field(ge=0)] = 0
    largest_component: bool = False
    drop_loops: bool = False


class Network(Strict):
    title: str
    credit: str
    nodes: int
    edges: int
    directed: bool
    files: tuple[Annotated[str, StringConstraints(pattern=r"^\w[\w.-]*$")], ...] = ()
    urls: tuple[Annotated[str, StringConstraints(pattern=r"^https?://")], ...] = ()
    # The checksums of the addresses that keep their bytes.
    sha256: dict[str, Checksum] = Field(default_factory=dict)
    networkx: str | None = None
    recipe: Recipe = Recipe()
    truth: str | None = None  # the node attribute that holds known groups
    ours: bool = False  # a file that the paper does not use

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if bool(self.files) == bool(self.networkx):
            raise ValueError("give exactly one of the keys files and networkx")
        return self

    @property
    def paper(self) -> bool:
        return self.networkx is None and not self.ours


class _Entries(RootModel[dict[Annotated[str, StringConstraints(pattern=r"^\w+$")], Network]]):
    pass


def load_catalogue(path: str | Path | None = None) -> dict[str, Network]:
    """A user's catalogue may be older than the presets, so it gets the files that we added."""
    shipped = load(ROOT / "config/networks.yaml", _Entries).root
    own = load(path, _Entries).root if path else shipped
    return own | {name: net for name, net in shipped.items() if net.ours and name not in own}


def prepared_network(name: str) -> str:
    return f"{PREPARED}/{name}.npz"


class Library:
    """The catalogue, with what is on disk. `download` counts what can be fetched as available."""

    def __init__(self, networks: dict[str, Network], download: bool = False) -> None:
        self.networks = networks
        self.on_disk = _search(networks)
        self.fetchable = {
            name: RAW / network.files[0]
            for name, network in networks.items()
            if network.urls and network.files and name not in self.on_disk
        }
        self.sources = self.on_disk | (self.fetchable if download else {})

    def is_available(self, name: str) -> bool:
        return name in self.sources or self.networks[name].networkx is not None

    def how_to_get(self, name: str) -> str:
        network = self.networks[name]
        if network.urls:
            return "run `snakemake download --cores 1`"
        reason = "see data/README.md" if network.ours else "it has no public download"
        return f"{reason}; save its edge list as {RAW / network.files[0]}"


def _search(networks: dict[str, Network]) -> dict[str, Path]:
    folders = [RAW]
    if shared := os.environ.get("SBM_DATA"):
        folders.insert(0, Path(shared).expanduser())
        if not folders[0].is_dir():
            raise InputError(f"SBM_DATA is {shared}, which is not a folder")
    found: dict[str, Path] = {}
    for folder in folders:
        paths = _files_under(folder)
        for name, network in networks.items():
            for file in network.files:
                if file in paths:
                    found.setdefault(name, paths[file])
    return found


def _files_under(folder: Path) -> dict[str, Path]:
    paths: dict[str, Path] = {}
    visited = set()
    for parent, children, files in os.walk(folder, followlinks=True):
        visited.add(Path(parent).resolve())
        children[:] = sorted(c for c in children if Path(parent, c).resolve() not in visited)
        for file in files:
            paths.setdefault(file, Path(parent, file))
    return paths
