"""Each kind of evidence counts as much as it helped with known nodes that it was not shown."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax, softmax

from sbm_core.graph import Labels
from sbm_core.graph.attributes import UNKNOWN, Categories
from sbm_core.kernels.layout import Floats
from sbm_core.search.run import Progress

Evidence = Callable[[Floats], Floats]

FOLDS, MOST_FOLDS, FOLDED_WORK = 5, 20, 2_000_000  # the last in folds × edges × classes
FLOOR = 0.01  # of a probability, times the classes
SHIFTS = 5  # steps towards the classes' own sizes
SHRINKAGE = 4.0  # of the weights towards equal ones


def pool(
    kinds: Sequence[Evidence],
    classes: Categories,
    edges: int,
    random: np.random.Generator,
    progress: Progress,
) -> tuple[Floats, float]:
    """Each node's probability of each class, and the cross-validated accuracy."""
    codes, count = classes.codes, len(classes.values)
    known = (codes[:, None] == np.arange(count)).astype(float)
    # A class's only known node cannot be held out.
    tested = np.flatnonzero((codes != UNKNOWN) & (known.sum(axis=0)[codes] > 1))
    tested = tested[np.lexsort((random.random(len(tested)), codes[tested]))]
    folds = min(np.clip(FOLDED_WORK // (edges * count), FOLDS, MOST_FOLDS), len(tested))

    def logs(shown: Floats) -> Floats:
        return np.stack([np.log(kind(shown) + FLOOR / count) for kind in kinds], axis=-1)

    held_out, parts = (
        np.empty((len(tested), count, len(kinds))),
        np.arange(len(tested)) % max(folds, 1),
    )
    for fold in range(folds):
        progress(fold / (folds + 1), "cross-validating")
        shown = known.copy()
        shown[tested[parts == fold]] = 0
        held_out[parts == fold] = logs(shown)[tested[parts == fold]]
    truth, right = codes[tested], 0
    for fold in range(folds):  # so that the weights have not seen these nodes either
        weights = _weights(held_out[parts != fold], truth[parts != fold])
        right += np.sum((held_out[parts == fold] @ weights).argmax(axis=1) == truth[parts == fold])
    shares, seen = softmax(logs(known) @ _weights(held_out, truth), axis=1), 1.0
    if np.ptp(known.sum(axis=0)):  # a sample, whose lone classes stand for those not yet seen
        seen = len(tested) / known.sum()
    elif len(tested):
        shares = _with_own_sizes(shares)
    shares = np.where(codes[:, None] == UNKNOWN, seen * shares, known)
    return shares, float(seen * right / len(tested)) if len(tested) else np.nan


def _with_own_sizes(shares: Floats) -> Floats:
    """Where each class was given as many nodes (Saerens and others, Neural Comput. 14, 21)."""
    found = shares
    for _ in range(SHIFTS):
        found = shares * found.mean(axis=0)
        found /= found.sum(axis=1, keepdims=True)
    return found


def _weights(logs: Floats, truth: Labels) -> Floats:
    """Of a logarithmic pool, by penalised likelihood."""
    equal, rows = np.full(logs.shape[2], 1 / logs.shape[2]), np.arange(len(truth))

    def loss(weights: Floats) -> tuple[float, Floats]:
        said = log_softmax(logs @ weights, axis=1)
        slope = np.einsum("nk,nkw->w", np.exp(said), logs) - logs[rows, truth].sum(axis=0)
        away = weights - equal
        return SHRINKAGE * away @ away / 2 - said[rows, truth].sum(), SHRINKAGE * away + slope

    return (
        minimize(loss, equal, jac=True, bounds=[(0, None)] * len(equal)).x if len(truth) else equal
    )
