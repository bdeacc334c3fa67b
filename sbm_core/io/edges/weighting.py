"""What the values beside the edges are: weights, multiplicities, times, or marks of no tie."""

from typing import Any

import numpy as np

from sbm_core.errors import InputError, show
from sbm_core.graph import Labels
from sbm_core.graph.layers import Stack
from sbm_core.graph.weights import COMPLETE, Values, vary
from sbm_core.io.edges.amounts import is_missing, to_numbers
from sbm_core.io.edges.pairs import Edges, Pairs
from sbm_core.io.options import Options
from sbm_core.io.report import Report, count
from sbm_core.io.stored import Stored, check_limits

# Years; dates as 20240131; and seconds since 1970, to a thousandth, a millionth or a billionth.
_CLOCKS = [(1800, 2100), (1.8e7, 2.1e7), *((3e8 * 1e3**k, 2.2e9 * 1e3**k) for k in range(4))]
_FEWEST_TIMES = 8


def to_values(stored: Stored, options: Options, report: Report) -> None:
    """Put numbers in place of the written weights, with NaN where one is missing."""
    if (written := stored.weights) is None:
        return
    numbers = stored.weights = to_numbers(written, None if options.weights is False else report)
    if options.weights is not False:
        for edge in np.flatnonzero(~np.isfinite(numbers)).tolist():
            if not is_missing(written[edge]):
                raise InputError(
                    f"{stored.place(edge)} has the weight {show(written[edge])}, but a weight must "
                    "be a finite real number, or empty; mend it, or give --no-weights"
                )


def drop_non_ties(stored: Stored, layers: Labels | None, report: Report) -> Any:
    """Among all pairs, as in a matrix, 0 and a missing value are no tie. Returns those kept."""
    values: Any = stored.weights
    if values is None or (values.all() and not (abs(values[:1000]) <= 1).all()):
        return slice(None)
    loops, kept = stored.edges[:, 0] == stored.edges[:, 1], np.nan_to_num(values) != 0
    if (values[loops] == 1).all() and loops.sum() >= len(stored.names) and (values % 1).any():
        kept &= ~loops  # the diagonal of a correlation matrix
    edges = stored.edges if layers is None or kept.all() else Stack.of(stored.edges, layers).edges
    if kept.all() or not lists_all_pairs(edges):
        return slice(None)
    if Pairs(edges).both_ways:
        stored.arcs_hint = "the answers for each order of a pair"
    stored.keep(kept)
    report.note(f"all pairs are listed, and {np.count_nonzero(~kept):,} taken as no tie")
    return kept


def lists_all_pairs(edges: Edges) -> bool:
    """Within each component, such as a classroom: all pairs, or each source with each target."""
    from scipy.sparse import coo_array, csgraph

    nodes, pairs = int(edges.max(initial=0)) + 1, Pairs(edges)
    part = csgraph.connected_components(coo_array((np.ones(len(edges)), edges.T), (nodes,) * 2))[1]
    sends, receives = (np.bincount(ends, minlength=nodes) > 0 for ends in edges.T)
    s, t, both, n = (
        np.bincount(part, x) for x in (sends, receives, sends & receives, sends | receives)
    )
    arcs = pairs.linked + pairs.both_ways
    is_full = arcs >= COMPLETE * (s * t - both).sum() or 2 * pairs.linked >= COMPLETE * n @ (n - 1)
    return bool(is_full and arcs >= n.sum())


def weights_of(stored: Stored, options: Options, report: Report) -> Values | None:
    """Those to use. Unasked, they must say something about the ties."""
    values: Any = stored.weights
    if options.weights is True:
        return _multiplicities(stored)
    if values is None or options.weights == "keep":
        return values
    known = values[~gaps] if (gaps := np.isnan(values)).any() else values
    if not vary(known):
        if (known != 1).any():
            report.note(f"weights ignored, as all are {known[0]:g}")
    elif options.weights is False:
        report.note("weights ignored")
    elif stored.unnamed_weights and _are_times(known, stored.edges):
        advice = f"{stored.unnamed_weights} takes them as weights"
        report.note(f"{count(len(known), 'time')} ignored ({advice})")
    else:
        return values
    return None


def _are_times(values: Values, edges: Edges) -> bool:
    """They read as a calendar's, or else the rows are in their order, as a log's are."""
    least, most = values.min(), values.max()
    if any(low <= least and most <= high for low, high in _CLOCKS):
        return bool(least > 1e8 or not (values % 1).any())
    if least < 0 or len(values) < _FEWEST_TIMES or (values[1:] < values[:-1]).any():
        return False
    # A list that is sorted by weight has each pair once, and counts that are few or skewed.
    is_even = 0.25 < (np.median(values) - least) / (most - least) < 0.75
    is_steady = is_even and len(np.unique(values)) > _FEWEST_TIMES and not (values % 1).any()
    return bool(is_steady or Pairs(edges).repeats(True) > len(edges) / 20)


def _multiplicities(stored: Stored) -> Values:
    if stored.weights is None:
        raise InputError("--weights was given, but the edges have no weights")
    counts = np.nan_to_num(np.asarray(stored.weights), nan=1)
    for edge in np.flatnonzero((counts < 0) | (counts % 1 > 0))[:1].tolist():
        raise InputError(
            f"--weights needs whole numbers from 0 up, but {stored.place(edge)} has the weight "
            f"'{counts[edge]:.15g}'; without the option, they are values on the edges"
        )
    check_limits(edges=counts.max(initial=0))
    return counts
