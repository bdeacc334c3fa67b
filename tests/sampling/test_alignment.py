"""Draws whose numbers were shuffled are brought back into line."""

import tracemalloc

import numpy as np
import pytest

import sbm_core as sbm
from sbm_core.graph import most_frequent, renumber
from sbm_core.sampling import alignment
from sbm_core.sampling.alignment import align


def shuffled(draws, random):
    return np.array([random.permutation(row.max() + 3)[row] for row in draws], np.int32)


@pytest.mark.parametrize(("seed", "count"), [(0, 1), (1, 5), (2, 60), (3, 450)])
def test_noisy_copies_give_back_their_counts(seed, count, monkeypatch):
    monkeypatch.setattr(alignment, "CHUNK", 1000)
    random, truth = np.random.default_rng(seed), np.arange(240) % 8
    noisy = np.where(
        random.random((count, 240)) < 0.3, random.integers(8, size=(count, 240)), truth
    )
    draws = shuffled(noisy, random)
    counts = align(draws, np.zeros(240, np.int32))
    assert sbm.nmi(draws.ravel(), noisy.ravel()) == pytest.approx(1)
    assert np.array_equal(counts.toarray(), (draws[:, :, None] == np.arange(8)).sum(axis=0))
    assert np.array_equal(most_frequent(counts), counts.toarray().argmax(axis=1))


def test_a_block_that_only_some_draws_have_keeps_one_number():
    whole = np.arange(60) // 20
    split = np.where(np.arange(60) < 6, 3, whole)
    draws = shuffled(
        [split if draw % 3 == 0 else whole for draw in range(30)], np.random.default_rng(1)
    )
    counts = align(draws, np.zeros(60, np.int32)).toarray()
    assert sorted(counts[0]) == [0, 0, 10, 20]
    assert sbm.nmi(counts.argmax(axis=1), whole) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(5))
def test_no_draw_changes_its_grouping_and_no_number_has_two_types(seed):
    random, types = np.random.default_rng(seed), (np.arange(30) % 3).astype(np.int32)
    before = [
        renumber(3 * random.integers(random.integers(1, 6), size=30) + types) for _ in range(20)
    ]
    draws = shuffled(before, random)
    align(draws, types)
    assert all(
        sbm.nmi(old, new) == pytest.approx(1) for old, new in zip(before, draws, strict=True)
    )
    assert len({*zip(draws.ravel(), np.tile(types, 20), strict=True)}) == len(np.unique(draws))


def test_nothing_is_as_large_as_blocks_by_blocks():
    nodes, blocks, random = 100_000, 20_000, np.random.default_rng(1)
    draws = shuffled([np.arange(nodes) % blocks] * 3, random)
    tracemalloc.start()
    counts = align(draws, np.zeros(nodes, np.int32))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert counts.nnz == nodes
    assert peak < blocks**2 / 4
