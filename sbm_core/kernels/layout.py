"""What kernels work on.

Direction is one extra bit. With `shift` = 1 for a directed graph and 0 otherwise, the far end of a
half-edge is `node << shift | incoming`, and a column of the block matrix is
`block << shift | incoming`. Row r then holds e_rt and, if directed, e_tr. Either way each count
stands twice in the matrix, so one move serves both kinds of graph. Layers that are kept apart have
a second matrix, with the columns `(block << bits | layer) << shift | incoming`.

A network may be a contraction of another: its nodes are then the other's blocks, and have one
half-edge with a multiplicity for each block that they are linked to.
"""

import numpy as np

from sbm_core.kernels.memory import Memory
from sbm_core.kernels.runtime.structs import Floats, Int32, Ints, Singles, Struct

__all__ = ["Floats", "Ints", "Singles"]

NONE = -1
NOTHING = np.empty(0, dtype=np.int32)
ROUNDING = 1e-7  # a smaller ΔS is a tie, lost in the rounding of terms as large as E ln E


class Network(Struct):
    offsets: Ints  # node i owns the half-edges offsets[i] to offsets[i + 1]
    ends: Ints  # the far end of each half-edge
    twins: Ints  # the other half of its edge; empty in a contraction
    counts: Ints  # the edges that it stands for; empty if always one
    layers: Ints  # its layer; empty if there is one
    degrees: Ints  # in and out together
    in_degrees: Ints  # 0 if undirected
    loops: Ints  # what a node's self-loops add to e_rr
    types: Ints  # no block mixes them
    num_types: int
    num_layers: int
    shift: int
    bits: int


class Groups(Struct):
    """Sets of nodes, each of which lies in one block and moves as one."""

    firsts: Ints  # group g has the members firsts[g] to firsts[g + 1], which may be none
    members: Ints
    labels: Ints  # each node's group, or NONE
    count: int


class Row(Struct):
    """Counts by column: see `rows`."""

    cells: Ints
    width: Int32
    slots: Int32  # 0 if it is dense
    used: Int32  # of these


class Block(Row):
    """With its row of the block matrix. It fills one cache line."""

    nodes: Int32  # n_r
    degree: Int32  # e_r, in and out together
    incoming: Int32  # the part of e_r that points in
    type: Int32
    listed: Ints  # with lists: its half-edges' far nodes, and in the second half those half-edges


class Tally(Struct):
    """Counts by column, with a list of the columns that have any."""

    counts: Ints
    columns: Ints
    inner: Ints  # of each layer: what the edges within the mover add to e_rr
    marks: Ints  # 1 for each layer that it has edges in,
    present: Ints  # and these layers
    width: int  # of `columns`
    layers: int  # in `present`
    shift: int
    down: int  # the shift from a column to its block


class Sums(Struct):
    """A mover's weights in one column, and the changes of L_w and Z as they leave its block."""

    sum: float
    squares: float
    length: float
    residual: float


class Mover(Tally):
    """A node, a group or a block, with its half-edges to other nodes by the block at their far end.

    Each thread has one, which ends in what only the terms and the heat bath use.
    """

    block: int  # r, which it is in
    number: int  # of the node or the group
    members: Ints  # none for a block, whose nodes keep their labels
    groups: Ints  # each node's group; empty for a node
    nodes: int
    degree: int
    incoming: int
    loops: int
    whole: bool  # whether its block's own sums can stand for those over its members
    leaving: float  # the part of ΔΣ that is the same for every target,
    is_fresh: bool  # and whether none has been weighed yet
    reads: int  # the columns that each target takes
    work: int  # operations so far
    single: Ints
    finest: Tally  # by layer too, or else the mover itself
    classes: Tally  # its nodes by degree
    sequences: Tally  # with layers: its half-edges in each degree sequence,
    linked: Ints  # and its nodes that have any
    values: Tally  # its nodes by their attributes,
    lengths: Floats  # and the lengths of these once it has left, and once it has joined
    weights: Tally
    sums: list[Sums]  # each layer's inner weights, the total, and then each column
    lifted: list[Tally]  # for each level above
    candidates: Ints
    scores: Singles
    memory: Memory


class Partition(Struct):
    memory: Memory
    net: Network
    shift: int
    labels: Ints
    blocks: int  # B
    block: list[Block]  # those, and empty ones
    vacant: Ints  # a stack of the empty ones
    layered: list[Row]  # the matrix that keeps layers apart
    parents: Ints  # each block's, then each parent's, and so on up to the root's children
    starts: Ints  # where each level begins among them, and where the last ends
    movers: list[Mover]
    # Only the paper's proposals need lists of half-edges.
    occupied: Ints  # the B blocks, for uniform draws
    places: Ints  # where each half-edge is in its block's list
    columns: Ints  # of each half-edge, which saves looking up the label at its far end
