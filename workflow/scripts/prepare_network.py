"""Prepare and verify a named network. Arguments: CATALOGUE NAME OUTPUT [SOURCE]."""

import logging
import sys
from pathlib import Path

from workflow.networks.catalogue import load_catalogue
from workflow.networks.recipes import prepare
from workflow.runs.graphs import save_prepared
from workflow.scripts import one_line_errors

if __name__ == "__main__":
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    catalogue, name, output, *source = sys.argv[1:]
    with one_line_errors():
        network = load_catalogue(catalogue)[name]
        save_prepared(output, *prepare(network, Path(source[0]) if source else None))
