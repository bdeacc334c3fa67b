"""Download a named network. Arguments: ENTRY OUTPUT, the entry as JSON."""

import sys
from pathlib import Path

from workflow.networks.catalogue import Network
from workflow.networks.download import download
from workflow.scripts import one_line_errors

if __name__ == "__main__":
    entry, output = sys.argv[1:]
    with one_line_errors():
        download(Network.model_validate_json(entry), Path(output))
