"""L_x = Σ_r [ln Γ(ñ_r + Kα) − ln Γ(Kα) − Σ_k (ln Γ(n_rk + α) − ln Γ(α))], for each attribute.

It is tracked at each α of a grid, and the least counts.
"""

import math

from sbm_core.kernels.layout import Floats, Ints, Mover, Partition
from sbm_core.kernels.memory import floats
from sbm_core.kernels.rows import get
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.tally import new_tally, tally_row
from sbm_core.kernels.terms.degrees import Histograms, count_classes, fill_rows, move_classes


class Attributes(Histograms):
    """A class is a value, counted in n_rk, or an attribute's being known, counted in ñ_r."""

    owners: Ints  # each class's attribute
    widths: Floats  # K for the latter, and 1 for a value
    alphas: Floats
    independent: Floats  # each attribute's L_x if it ignores the blocks
    lengths: Floats  # by attribute and α; and then the sum of the least


@outline
def grow(term: Attributes, mover: Mover, r: int, sign: int, before: Floats, after: Floats) -> float:
    """With the mover added to block r (an empty one if −1), or taken away. Returns their total."""
    own, grid, total = mover.values, len(term.alphas), 0.0
    for place in range(len(term.lengths)):
        after[place] = before[place]
    for k in own.columns[: own.width]:
        n, step = get(term.rows[r], k) if r >= 0 else 0, sign * own.counts[k]
        for place in range(grid):
            x = n + term.widths[k] * term.alphas[place]
            if abs(step) == 1:
                change = step * math.log(min(x, x + step))
            else:
                change = math.lgamma(x + step) - math.lgamma(x)
            after[term.owners[k] * grid + place] += change if term.widths[k] > 1 else -change
    for attribute in range(len(term.independent)):
        least = term.independent[attribute]
        for place in range(grid):
            least = min(least, after[attribute * grid + place])
        total += least
    return total


@inline
def leave(term: Attributes, mover: Mover) -> float:
    """`join` gives the whole new total, so this takes off the old one."""
    count_classes(term, mover, mover.values)
    grow(term, mover, mover.block, -1, term.lengths, mover.lengths)
    return -term.lengths[len(term.lengths) - 1]


@inline
def join(term: Attributes, mover: Mover, s: int) -> float:
    return grow(term, mover, s, 1, mover.lengths, mover.lengths[len(term.lengths) :])


@inline
def commit(term: Attributes, part: Partition, mover: Mover, s: int) -> None:
    grow(term, mover, mover.block, -1, term.lengths, term.lengths)
    term.lengths[len(term.lengths) - 1] = grow(term, mover, s, 1, term.lengths, term.lengths)
    move_classes(term, part, mover, mover.values, s)


@outline
def fill(term: Attributes, part: Partition) -> float:
    size, total = len(term.independent) * len(term.alphas) + 1, 0.0
    term.lengths = floats(part.memory, size)
    fill_rows(term, part)
    for mover in part.movers:
        mover.values = new_tally(part.memory, term.num_classes, 1, 0)
        mover.lengths = floats(part.memory, 2 * size)
    for row in term.rows:
        tally_row(part.movers[0].values, row)
        total = grow(term, part.movers[0], -1, 1, term.lengths, term.lengths)
    term.lengths[size - 1] = total
    return total
