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
RARE = 1e-9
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
    # In a sample, a class's only node stands for the classes not yet seen, which are the last.
    is_sample, is_lone = np.ptp(known.sum(axis=0)) > 0, known.sum(axis=0)[codes] == 1
    tested = np.flatnonzero((codes != UNKNOWN) & (is_sample | ~is_lone))
    truth = np.where(is_lone, count, codes)
    usual = np.append(
        np.full(len(kinds), 1 / len(kinds)),
        np.log(np.mean(is_lone[tested]) + RARE) if is_sample else np.log(RARE),
    )
    tested = tested[np.lexsort((random.random(len(tested)), codes[tested]))]
    folds = min(np.clip(FOLDED_WORK // (edges * count), FOLDS, MOST_FOLDS), len(tested))

    def logs(shown: Floats) -> Floats:
        found = np.zeros((len(codes), count + 1, len(kinds) + 1))
        for number, kind in enumerate(kinds):
            found[:, :count, number] = np.log(kind(shown) + FLOOR / count)
        found[:, count] = *[-np.log(count) / 2] * len(kinds), 1
        return found

    held_out, parts = (
        np.empty((len(tested), count + 1, len(kinds) + 1)),
        np.arange(len(tested)) % max(folds, 1),
    )
    for fold in range(folds):
        progress(fold / (folds + 1), "cross-validating")
        shown = known.copy()
        shown[tested[parts == fold]] = 0
        held_out[parts == fold] = logs(shown)[tested[parts == fold]]
    truth, right = truth[tested], 0
    for fold in range(folds):  # so that the weights have not seen these nodes either
        weights = _weights(held_out[parts != fold], truth[parts != fold], usual)
        said = (held_out[parts == fold, :count] @ weights).argmax(axis=1)
        right += np.sum(said == truth[parts == fold])
    shares = softmax(logs(known) @ _weights(held_out, truth, usual), axis=1)[:, :count]
    if len(tested) and not is_sample:
        shares = _with_own_sizes(shares)
    shares = np.where(codes[:, None] == UNKNOWN, shares, known)
    return shares, float(right / len(tested)) if len(tested) else np.nan


def _with_own_sizes(shares: Floats) -> Floats:
    """Where each class was given as many nodes (Saerens and others, Neural Comput. 14, 21)."""
    found = shares
    for _ in range(SHIFTS):
        found = shares * found.mean(axis=0)
        found /= found.sum(axis=1, keepdims=True)
    return found


def _weights(logs: Floats, truth: Labels, usual: Floats) -> Floats:
    """Of a logarithmic pool, by penalised likelihood. The last is the lead of unseen classes."""
    rows = np.arange(len(truth))

    def loss(weights: Floats) -> tuple[float, Floats]:
        said = log_softmax(logs @ weights, axis=1)
        slope = np.einsum("nk,nkw->w", np.exp(said), logs) - logs[rows, truth].sum(axis=0)
        away = weights - usual
        return SHRINKAGE * away @ away / 2 - said[rows, truth].sum(), SHRINKAGE * away + slope

    bounds = [*[(0, None)] * (len(usual) - 1), (None, None)]
    return minimize(loss, usual, jac=True, bounds=bounds).x if len(truth) else usual
