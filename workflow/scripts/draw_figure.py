"""Draw one figure from its tables: NAME PRESET FOLDER OUTPUTS..."""

import sys
from importlib import import_module
from pathlib import Path

import matplotlib.style

from workflow.figures import style
from workflow.figures.storage import read_parts


def draw_figure(name: str, preset: str, folder: Path, outputs: list[Path]) -> None:
    with matplotlib.style.context(["default", style.SHEET]):
        figure, note = import_module(f"workflow.figures.{name}").draw(read_parts(folder, name))
        style.save(figure, preset, note, outputs)


if __name__ == "__main__":
    draw_figure(sys.argv[1], sys.argv[2], Path(sys.argv[3]), [Path(p) for p in sys.argv[4:]])
