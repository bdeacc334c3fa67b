"""Run the examples in README.md and docs/, each page in its own folder.

The folder starts with `edges.csv`, Zachary's karate club. Python blocks of a page share a
namespace. Of a shell block, the lines that start with `sbm ` run. A comment on the line before a
block changes this: `<!-- file: NAME -->` saves the block, `<!-- not run: REASON -->` skips it, and
`<!-- output -->` compares it, numbers aside, with what the last command printed.
"""

import re
import shlex
from pathlib import Path

import networkx as nx
import pytest

from sbm_core.cli import run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(
    r"(?:^ *<!-- (?P<mark>[^\n]*?) -->\n+)?"
    r"^(?P<indent> *)```(?P<language>\w*)\n(?P<code>.*?)^ *```",
    re.MULTILINE | re.DOTALL,
)


def without_numbers(text):
    """A list of them, with or without their shares, may have any length."""
    return re.sub(r"\d[\d,.]*(( \(\d+%\),?)|( \d[\d,.]*))*", "#", text).split()


def run_page(text, capsys):
    namespace, printed = {"__name__": "example"}, ""
    for block in BLOCK.finditer(text):
        mark = block["mark"] or ""
        code = re.sub(rf"(?m)^{block['indent']}", "", block["code"])
        if mark.startswith("not run: "):
            continue
        if mark.startswith("file: "):
            path = Path(mark.removeprefix("file: "))
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(code, encoding="utf-8")
        elif mark == "output":
            assert without_numbers(printed) == without_numbers(code)
        elif block["language"] == "python":
            exec(code, namespace)
        elif block["language"] in ("sh", "bash", "shell", "console"):
            for line in code.replace("\\\n", " ").splitlines():
                if command := re.match(r"(?:\$ )?(?:\.venv/bin/)?sbm (.*)", line):
                    capsys.readouterr()
                    status = run(shlex.split(command[1], comments=True))
                    printed, notes = capsys.readouterr()
                    assert status == 0, f"{line}\n{notes}"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [("source", "target"), *nx.karate_club_graph().edges]
    Path("edges.csv").write_text("".join(f"{u},{v}\n" for u, v in rows))


@pytest.mark.thorough
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, capsys):
    run_page(page.read_text(encoding="utf-8"), capsys)


@pytest.mark.parametrize(
    "text",
    [
        "```python\nassert False\n```",
        "1. Then:\n\n   ```sh\n   sbm fit \\\n     absent.csv\n   ```",
        "```sh\nsbm --version\n```\n\n<!-- output -->\n```text\nsomething else\n```",
    ],
)
def test_a_broken_example_fails(text, capsys):
    with pytest.raises(AssertionError):
        run_page(text, capsys)
