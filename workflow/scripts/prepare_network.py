"""Prepare and verify a named network. Arguments: ENTRY OUTPUT [SOURCE], the entry as JSON."""

import logging
import sys
from pathlib import Path

from workflow.networks.catalogue import Network
from workflow.networks.recipes import prepare
from workflow.runs.graphs import save_prepared
from workflow.scripts import one_line_errors

if __name__ == "__main__":
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    entry, output, *source = sys.argv[1:]
    with one_line_errors():
        network = Network.model_validate_json(entry)
        save_prepared(output, *prepare(network, Path(source[0]) if source else None))
