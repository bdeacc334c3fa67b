"""The arrays that kernels work on.

Direction is one extra bit. With `shift` = 1 for a directed graph and 0 otherwise, the far end of a
half-edge is `node << shift | incoming`, and a column of the block matrix is
`block << shift | incoming`. Row r then holds e_rt and, if directed, e_tr. Either way each count
stands twice in the matrix, so one sweep and one merge serve both kinds of graph.

A network may be a contraction of another: its nodes are then the other's blocks, and have one
half-edge with a multiplicity for each block that they are linked to. And the nodes of any network
may be gathered in groups, each of which lies in one block and moves as one.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Records = NDArray[Any]
Generator = NDArray[np.uint64]
Terms = tuple[Any, ...]  # see `delta`

NONE = -1

# A setting that is known when compiling, as a tuple's length is. Kernels test `len(switch)`.
Switch = tuple[bool, ...]
ON, OFF = (True,), ()

BLOCK = np.dtype(
    [
        ("row_start", np.int64),  # of its row of the block matrix
        ("list_start", np.int32),  # of its half-edge list
        ("listed", np.int32),  # half-edges in it: e_r, unless they have multiplicities
        ("slots", np.int32),  # of a hashed row; 0 for a dense one
        ("nodes", np.int32),  # n_r
        ("degree", np.int32),  # e_r, in and out together
        ("incoming", np.int32),  # the part of e_r that points in; 0 if undirected
    ],
    align=True,
)

# Where a long computation stands, so that it can return to Python and carry on.
CURSOR = np.dtype(
    [
        ("position", np.int64),
        ("done", np.int64),
        ("sweeps", np.int64),  # in all
        ("operations", np.int64),
        ("entropy", np.float64),
        ("blocks", np.int64),  # that are not empty
        ("list_end", np.int64),  # the first unused place in each pool
        ("row_end", np.int64),
    ],
    align=True,
)

MERGE = np.dtype(
    [("delta", np.float64), ("source", np.int32), ("target", np.int32), ("deferred", np.int32)],
    align=True,
)


class Groups(NamedTuple):
    firsts: Ints  # group g has the members firsts[g] to firsts[g + 1], which may be none
    members: Ints
    labels: Ints  # each node's group, or NONE


NOTHING = np.empty(0, dtype=np.int32)
ALONE = Groups(NOTHING, NOTHING, NOTHING)


class Network(NamedTuple):
    offsets: Ints  # node i owns the half-edges offsets[i] to offsets[i + 1]
    ends: Ints  # the far end of each half-edge
    twins: Ints  # the other half of its edge; empty in a contraction
    in_degrees: Ints  # 0 if undirected
    loops: Ints  # what a node's self-loops add to e_rr
    counts: Ints  # the edges that each half-edge stands for; empty if always one
    shift: int
    groups: Groups = ALONE


class Partition(NamedTuple):
    labels: Ints
    blocks: Records  # of BLOCK
    room: Ints  # the half-edges that each block's list and row can take
    cells: Ints  # the pool of matrix rows
    listed: Ints  # the pool of half-edge lists
    neighbours: Ints  # the node at the far end of each listed half-edge
    places: Ints  # where each half-edge is listed
    columns: Ints  # of each half-edge, which saves looking up the label at its far end
    cursor: Records  # one CURSOR
    # Only the paper's proposals need the four arrays of half-edges, and never move a group.
    has_lists: Switch = ON


class Tally(NamedTuple):
    """Scratch: the half-edges of one node or block, counted by column. All zero between uses."""

    counts: Ints
    columns: Ints


class Batch(NamedTuple):
    """Scratch: the proposals of consecutive nodes, drawn together."""

    nodes: Ints
    neighbours: Ints  # through which each is made
    sources: Ints  # their blocks t
    targets: Ints  # the blocks s
    used: Ints  # random numbers
    queue: Ints  # the proposals that need an attempt


class Mover(NamedTuple):
    """The node, group or block whose half-edges, inner ones apart, are in a `Tally`."""

    width: int  # columns in the tally
    nodes: int
    degree: int
    incoming: int
    loops: int
    node: int  # or its group; NONE for a block
