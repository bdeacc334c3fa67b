"""Each node's probability of each block, given where all the others are."""

from itertools import pairwise

import numpy as np
from scipy import sparse

from sbm_core.graph import block_values
from sbm_core.kernels.affinity import Chances, weigh_blocks
from sbm_core.kernels.layout import NONE, Ints
from sbm_core.models.model import Model
from sbm_core.models.part import Levels
from sbm_core.results.fitted import Fitted
from sbm_core.results.tables import gathered
from sbm_core.search.run import Run
from sbm_core.search.state import State

# With more nodes × blocks than this, far blocks are passed over and small shares dropped.
EVERY_BLOCK = 20_000_000
LEAST, LEAST_IF_NEARBY = 1e-16, 1e-4  # of a node's greatest share
WEIGHED_PER_CALL = 1 << 20


def affinities(fitted: Fitted, level: int) -> sparse.csr_array:
    labels, nodes = fitted.level(level), np.arange(fitted.graph.num_nodes, dtype=np.int32)
    return gathered(
        chances(fitted.model, fitted.levels, nodes), block_values(fitted.levels[0], labels)
    )


def chances(model: Model, levels: Levels, nodes: Ints) -> sparse.csr_array:
    """A row for each of these nodes, over the finest blocks."""
    run = Run(model.priced().exact(), np.random.default_rng(0))
    state = State(run, levels[0], tuple(block_values(*pair) for pair in pairwise(levels)))
    nearby, room = len(nodes) * state.blocks > EVERY_BLOCK, WEIGHED_PER_CALL + state.blocks
    out, parts = Chances(blocks=np.empty(room, np.int32), shares=np.empty(room)), []
    out.ends, out.seen = np.empty(len(nodes), np.int32), np.full(state.blocks, NONE, np.int32)
    while len(nodes):
        done = weigh_blocks(state, nodes, nearby, LEAST_IF_NEARBY if nearby else LEAST, out)
        end = out.ends[done - 1]
        rows = out.shares[:end], out.blocks[:end], np.append(0, out.ends[:done])
        parts.append(sparse.csr_array(rows, shape=(done, state.blocks), copy=True))
        nodes = nodes[done:]
    return sparse.vstack(parts, format="csr")
