"""Download a named network. Arguments: CATALOGUE NAME OUTPUT."""

import sys
from pathlib import Path

from workflow.networks.catalogue import load_catalogue
from workflow.networks.download import download
from workflow.scripts import one_line_errors

if __name__ == "__main__":
    catalogue, name, output = sys.argv[1:]
    with one_line_errors():
        download(load_catalogue(catalogue)[name], Path(output))
