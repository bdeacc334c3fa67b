"""R̂ and the effective size are ArviZ's."""

import numpy as np
import pytest
from scipy.signal import lfilter

from sbm_core.sampling.diagnostics import diagnose, effective_size, is_converged, r_hat

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


@pytest.mark.parametrize("seed", range(40))
def test_they_equal_arviz(seed):
    """Slow and alternating chains, odd lengths, ties, and chains that differ in place or spread."""
    arviz, random = pytest.importorskip("arviz"), np.random.default_rng(seed)
    chains, length = random.integers(2, 6), random.choice([8, 11, 50, 333, 1000])
    memory = random.choice([-0.7, 0, 0.5, 0.9, 0.995])
    draws = lfilter([1], [1, -memory], random.normal(size=(chains, length)))
    draws[0] = draws[0] * random.choice([1, 3]) + random.choice([0, 0, 2])
    draws = draws.round() if seed % 3 == 0 else draws
    assert r_hat(draws) == pytest.approx(float(arviz.rhat(draws)), rel=1e-9)
    assert effective_size(draws) == pytest.approx(float(arviz.ess(draws)), rel=1e-9)


def test_chains_that_never_move_agree_only_if_they_are_in_one_place():
    same, apart = np.full((4, 200), 7.5), np.repeat([[7.5], [7.5], [7.5], [9.1]], 200, axis=1)
    assert diagnose(same) == (1, 800)
    assert r_hat(apart) == np.inf
    assert is_converged(*diagnose(same))
    assert not is_converged(*diagnose(same, apart))
