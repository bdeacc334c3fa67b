"""docs/reference.md lists exactly the options and public names that exist."""

import inspect
import re
from pathlib import Path

import pytest
import typer

import sbm_core as sbm
from sbm_core.cli.app import app

PAGE = (Path(__file__).parents[2] / "docs" / "reference.md").read_text(encoding="utf-8")
SECTIONS = dict(re.findall(r"(?ms)^#+ ([^\n]+)\n(.*?)(?=^#+ |\Z)", PAGE))
COMMANDS = typer.main.get_command(app).commands
SHARED = {
    "fit": ["Reading a network", "Reading a partition"],
    "posterior": ["Reading a network"],
    "classify": ["Reading a network"],
    "compare": ["Reading a network"],
    "predict": ["Reading a network"],
    "score": ["Reading a network", "Reading a partition"],
    "sample": ["Reading a network", "Reading a partition"],
}


def rows(*sections):
    """The cells of each table row that starts with code."""
    lines = [line for title in sections for line in SECTIONS[title].splitlines()]
    return [line.strip("| ").split(" | ") for line in lines if line.startswith("| `")]


def names(*sections):
    return {name for row in rows(*sections) for name in re.findall(r"`([-\w]+)", row[0])}


def listed_defaults(*sections):
    flags = [(re.findall(r"`([-\w]+)", row[0]), row[1]) for row in rows(*sections)]
    return {flag: default.strip("`") for own, default in flags for flag in own}


def call(name, function):
    signature = inspect.signature(function)
    bare = [
        parameter.replace(annotation=parameter.empty)
        for parameter in signature.parameters.values()
        if parameter.name != "self"
    ]
    return name + str(inspect.Signature(bare)).replace("'", '"')


@pytest.mark.parametrize("name", COMMANDS)
def test_options_and_their_defaults(name):
    sections = [f"`sbm {name}`", *SHARED.get(name, [])]
    options = [p for p in COMMANDS[name].params if p.param_type_name == "option"]
    assert names(*sections) == {flag for p in options for flag in p.opts + p.secondary_opts}
    fits = listed_defaults("`sbm fit`")
    defaults = {
        flag: fits[flag] if default == "as for `fit" else default
        for flag, default in listed_defaults(*sections).items()
    }
    for option in options:
        if option.default is not None and not option.is_flag:
            assert defaults[option.opts[0]] == str(option.default).removesuffix(".0")


@pytest.mark.parametrize(
    "line",
    [
        "fit cliques.csv",
        "score cliques.csv sides.tsv",
        "sample cliques.csv",
        "generate planted",
        "predict f.sbm",
        "posterior cliques.csv --prior flat --sweeps 8",
    ],
)
def test_json_keys(command, line):
    command("fit cliques.csv --save f.sbm")
    listed = [row for row in rows("JSON") if row[1] == "all" or line.split()[0] in row[1]]
    keys = {key for row in listed for key in re.findall(r"`(\w+)`", row[0])}
    assert set(command(f"{line} --json").facts) == keys


@pytest.mark.parametrize(
    "name", sorted(set(sbm.__all__) - {"Fit", "Graph", "Posterior", "InputError"})
)
def test_signatures(name):
    assert f"`sbm.{call(name, getattr(sbm, name))}`" in PAGE


def test_no_other_names():
    assert set(re.findall(r"`sbm\.(\w+)", PAGE)) == set(sbm.__all__)


def test_members():
    graph = sbm.Graph.from_edges([(0, 1), (1, 2)])
    post = sbm.posterior(graph, prior="flat", sweeps=4, seed=1)
    for item in (graph, sbm.fit(graph, seed=1), sbm.Chain(graph, [0, 0, 1]), post):
        title = f"`sbm.{type(item).__name__}`"
        public = {name for name in dir(item) if not name.startswith("_")}
        assert names(title) - {"sbm"} == public
        for name in public:
            if inspect.ismethod(member := getattr(item, name)):
                assert f"`{call(name, member)}`" in SECTIONS[title]
