"""What the sweep and the merge ask of a model.

An objective is a tuple of terms, each a named tuple of arrays (see `terms/`). Each function here
stands for the sum over a tuple's terms, and is resolved at compile time: a model pays only for the
terms that it has. All take `(terms, net, part, tally, mover, r, s)`, with the mover in the tally.
"""

from sbm_core.kernels.runtime.hooks import hook

# Count what else the terms need of a mover, once it is tallied and before any of the others is
# asked. Returns how many more columns each of its moves will read.
gather = hook()

# The change of the objective if a node goes from block r to block s. That may empty r. If s
# is empty, it opens as a sibling of r, with r's type.
move_delta = hook()

# The change if all of block r joins s.
merge_delta = hook()

# Update the terms' own arrays for either, before the partition is. Nonzero if they ran out of room.
commit = hook()
