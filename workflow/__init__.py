"""The Python behind the Snakemake pipeline. It is not part of the installed library."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
