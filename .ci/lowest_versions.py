"""Print pip constraints: the library's dependencies at their lower bounds, all else as pinned."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
FOLLOWERS = {"click", "llvmlite", "pydantic-core"}  # Typer, Numba and Pydantic choose these


def constraints() -> list[str]:
    lowest = {}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for wanted in map(Requirement, project["dependencies"]):
        [bound] = (clause.version for clause in wanted.specifier if clause.operator == ">=")
        lowest[canonicalize_name(wanted.name)] = bound
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = [line for line in lines if not line.startswith("#")]
    others = [pin for pin in pins if Requirement(pin).name not in {*lowest, *FOLLOWERS}]
    return [f"{name}=={bound}" for name, bound in lowest.items()] + others


if __name__ == "__main__":
    print("\n".join(constraints()))
