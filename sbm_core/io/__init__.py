"""Reading networks and partitions.

`source` and `text` turn a file into UTF-8; a reader per format (or `objects`) gives the network
as `stored`; `assembly` applies the rules on direction, repeats and weights that all share.
"""

from sbm_core.io.cells import escape_cell, unescape_cell
from sbm_core.io.partition import read_partition
from sbm_core.io.reading import read_graph, read_with_attributes

__all__ = ["escape_cell", "read_graph", "read_partition", "read_with_attributes", "unescape_cell"]
