"""R̂ and the effective sample size of Vehtari et al., Bayesian Analysis 16, 667 (2021).

Each takes an array with a row for each chain. Draws that are all equal agree, and are independent.
"""

import numpy as np
from scipy.special import ndtri

from sbm_core.kernels.layout import Floats, Ints
from sbm_core.statistics import nmi

MOST_R_HAT, LEAST_SIZE = 1.01, 400  # as they advise
ALIKE, ALIKE_ANYWAY = 1.2, 0.002  # a factor and a term, on 1 − NMI


def diagnose(*traces: Floats) -> tuple[float, float]:
    """The worst R̂ and the least effective size."""
    return max(map(r_hat, traces)), min(map(effective_size, traces))


def is_converged(scale: float, size: float) -> bool:
    return scale < MOST_R_HAT and size >= LEAST_SIZE


def are_alike(labels: Ints) -> bool:
    """Whether chains differ from each other little more than each does from its own first draw."""
    first, last = labels[:, 0], labels[:, -1]
    within, between = (
        1 - np.mean([*map(nmi, own, last)]) for own in (first, np.roll(first, 1, axis=0))
    )
    return bool(between <= ALIKE * within + ALIKE_ANYWAY)


def r_hat(draws: Floats) -> float:
    """The greater of the split R̂ of the ranks, and of the ranks of distances from the median."""
    halves = _halves(draws)
    return max(_scale_reduction(_scores(x)) for x in (halves, np.abs(halves - np.median(halves))))


def effective_size(draws: Floats) -> float:
    """Of the bulk: from the ranks' autocorrelation, summed by Geyer's initial monotone sequence."""
    scores = _scores(_halves(draws))
    if np.ptp(scores) == 0:
        return float(scores.size)
    length = scores.shape[1]
    power = np.abs(np.fft.rfft(scores - scores.mean(axis=1, keepdims=True), 2 * length)) ** 2
    covariance = np.fft.irfft(power.mean(axis=0))[:length] / length
    within, overall = _variances(scores)
    correlation = 1 - (within - covariance) / overall
    correlation[0] = 1
    pairs = correlation[: max((length - 1) // 2 * 2, 2)].reshape(-1, 2).sum(axis=1)
    last = int(np.argmax(np.append(pairs[:-1] <= 0, True)))
    rest = correlation[2 * last] if pairs[last] >= 0 else max(correlation[2 * last], 0)
    tau = 2 * np.minimum.accumulate(pairs[:last]).sum() - 1 + rest
    return float(scores.size / max(tau, 1 / np.log10(scores.size)))


def _halves(draws: Floats) -> Floats:
    half = draws.shape[1] // 2
    return np.vstack([draws[:, :half], draws[:, -half:]])


def _scores(draws: Floats) -> Floats:
    """The normal quantile of each draw's rank. Ties share their mean rank."""
    _, numbers, ties = np.unique(draws.ravel(), return_inverse=True, return_counts=True)
    ranks = ties.cumsum() - (ties - 1) / 2
    return ndtri((ranks - 3 / 8) / (draws.size + 1 / 4))[numbers].reshape(draws.shape)


def _variances(chains: Floats) -> tuple[float, float]:
    """Within the chains, and the estimate from all together."""
    length, within = chains.shape[1], (chains - chains[:, :1]).var(axis=1, ddof=1).mean()
    return within, within * (length - 1) / length + chains.mean(axis=1).var(ddof=1)


def _scale_reduction(chains: Floats) -> float:
    if np.ptp(chains) == 0:
        return 1.0
    within, overall = _variances(chains)
    return float(np.sqrt(overall / within)) if within else np.inf
