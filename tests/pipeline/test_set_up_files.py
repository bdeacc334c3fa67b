"""pyproject.toml, requirements.txt and the conda environments stay in step."""

import tomllib

import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from workflow import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def pinned_versions():
    pins = {}
    for line in (ROOT / "requirements.txt").read_text().splitlines():
        if not line.startswith("#"):
            requirement = Requirement(line)  # an index option would not parse
            [pin] = requirement.specifier
            assert pin.operator == "==" and requirement.url is None
            pins[canonicalize_name(requirement.name)] = pin.version
    return pins


def test_every_dependency_is_pinned_within_its_range():
    pins = pinned_versions()
    extras = [line for extra in PROJECT["optional-dependencies"].values() for line in extra]
    for wanted in map(Requirement, PROJECT["dependencies"] + extras):
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier


def test_conda_installs_the_same_pins_on_the_same_pythons():
    python, *rest = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert rest == ["pip", {"pip": ["-r requirements.txt", "-e ."]}]
    allowed = SpecifierSet(python.removeprefix("python")).filter(f"3.{n}" for n in range(8, 20))
    supported = [
        line.split(" :: ")[-1] for line in PROJECT["classifiers"] if "Python :: 3." in line
    ]
    assert list(allowed) == supported


def test_the_jobs_environment_has_the_same_pins():
    python, _, pip = yaml.safe_load((ROOT / "workflow/envs/jobs.yaml").read_text())["dependencies"]
    assert python == yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"][0]
    extras = PROJECT["optional-dependencies"]
    wanted = PROJECT["dependencies"] + extras["pipeline"] + extras["peers"]
    names = sorted(Requirement(line).name for line in wanted)
    pins = pinned_versions()
    assert pip == {"pip": [f"{name}=={pins[name]}" for name in names]}
