"""SplitMix64 (Steele, Lea and Flood, 2014). Any draw can be had without those before it."""

import numpy as np

from sbm_core.kernels.runtime.jit import inline
from sbm_core.kernels.runtime.structs import Stream

STEP = np.uint64(0x9E3779B97F4A7C15)


@inline
def scramble(word: np.uint64) -> np.uint64:
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inline
def skip(stream: Stream, draws: int) -> Stream:
    return stream + STEP * np.uint64(draws)


@inline
def uniform(stream: Stream, draw: int) -> float:
    """The stream's draw of that number, from 0 up: a multiple of 2⁻⁵³ in [0, 1)."""
    return np.int64(scramble(skip(stream, draw + 1)) >> np.uint64(11)) * 2.0**-53


@inline
def below(stream: Stream, draw: int, bound: int) -> int:
    return int(uniform(stream, draw) * bound)
