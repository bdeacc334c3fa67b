"""Say where a preset's figures are, and which networks they lack. Argument: [PRESET]."""

import sys

from workflow.scripts import one_line_errors
from workflow.study import Study


def closing_message(study: Study) -> str:
    lines = [f"The figures are in {study.figures}/ and their tables in {study.results}/."]
    library = study.library
    absent = [name for name in library.networks if not library.is_available(name)]
    papers = [name for name in absent if library.networks[name].paper]
    others = [name for name in study.absent if name not in papers]
    for whose, names in (("networks of the paper", papers), ("other networks", others)):
        if names:
            lines.append(f"These {whose} were absent:")
        for name in names:
            use = "" if name in study.absent else " (used by larger presets)"
            lines.append(f"  {library.networks[name].title}{use}: {library.how_to_get(name)}")
    if papers or others:
        lines.append("Or set SBM_DATA to a folder that holds them. Then run `make` again.")
    if library.fetchable:
        lines.append(
            "`snakemake` is in .venv/bin; `source .venv/bin/activate` puts it on the path."
        )
    return "\n".join(lines)


if __name__ == "__main__":
    with one_line_errors():
        print(closing_message(Study({"preset": sys.argv[1]} if sys.argv[1:] else {})))
