"""SplitMix64 (Steele, Lea and Flood, 2014). Its whole state is one word, passed explicitly."""

import numpy as np

from sbm_core.kernels.jit import inline
from sbm_core.kernels.layout import Generator

STEP = np.uint64(0x9E3779B97F4A7C15)


@inline
def scramble(word: np.uint64) -> np.uint64:
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inline
def uniform(rng: Generator) -> float:
    """A multiple of 2⁻⁵³ in [0, 1)."""
    rng[0] += STEP
    return np.int64(scramble(rng[0]) >> np.uint64(11)) * 2.0**-53


@inline
def below(rng: Generator, bound: int) -> int:
    return int(uniform(rng) * bound)


@inline
def seek(rng: Generator, origin: np.uint64, draws: int) -> None:
    """Go to the state that follows `origin` by so many draws."""
    rng[0] = origin + STEP * np.uint64(draws)
