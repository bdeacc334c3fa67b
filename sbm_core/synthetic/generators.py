"""`generate`, and the paper's benchmarks: the planted partition and the circular multipartite."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError
from sbm_core.graph import Graph, Labels
from sbm_core.settings import choose_seed
from sbm_core.synthetic.others import draw_lfr, draw_matrix
from sbm_core.synthetic.settings import settled

Indices = NDArray[np.int64]

MAX_ROUNDS = 2_000
EDGES_PER_DRAW = 1 << 20


def mixing_row(model: str, blocks: int, strength: float) -> NDArray[np.float64]:
    """The expected e_rs / e_r by (s − r) mod B, which is the same for every r."""
    if blocks == 1:
        return np.ones(1)
    if model == "planted":
        row = np.full(blocks, (1 - strength) / (blocks - 1))
        row[0] = strength
    else:
        row = np.full(blocks, (1 - strength) / blocks)
        np.add.at(row, [1, -1], strength / 2)
    return row


def generate(
    model: str,
    nodes: int | None = None,
    blocks: int | None = None,
    mean_degree: float | None = None,
    strength: float | None = None,
    *,
    directed: bool = False,
    size_ratio: float = 1.0,
    degree_exponent: float | None = None,
    mixing: float | None = None,
    max_degree: int | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    size_exponent: float | None = None,
    sizes: Any = None,
    matrix: Any = None,
    seed: int | None = None,
) -> tuple[Graph, Labels]:
    """Draw a simple graph, and return it with its true partition.

    Args:
        model: "planted" or "circular", with exactly N⟨k⟩/2 edges; "lfr"; or "matrix".
        strength: The paper's c.
        directed: Draw arcs. ⟨k⟩ then counts in and out together.
        size_ratio: The largest block's size over the smallest's; the others lie geometrically
            between them.
        degree_exponent: γ, for expected degrees that fall off as k^−γ.
        mixing, max_degree, min_size, max_size, size_exponent: Those of LFR.
        sizes, matrix: The blocks' sizes, and each pair's probability of an edge; or its file.
    """
    given = {key: own for key, own in locals().items() if key not in ("model", "seed")}
    settings, random = settled(model, given), np.random.default_rng(choose_seed(seed))
    draw: Any = {"lfr": draw_lfr, "matrix": draw_matrix}.get(model, partial(_draw_papers, model))
    edges, labels = draw(random, **settings)
    # Shuffled, so that no algorithm can profit from the order of the nodes or the edges.
    names = random.permutation(len(labels)).astype(np.int32)
    truth = np.empty(len(labels), dtype=np.int32)
    truth[names] = labels
    edges = names[edges][random.permutation(len(edges))]
    return Graph.from_edges(edges, len(labels), directed), truth


def _draw_papers(
    model: str,
    random: np.random.Generator,
    nodes: int,
    blocks: int,
    mean_degree: float,
    strength: float,
    directed: bool,
    size_ratio: float,
    degree_exponent: float | None,
) -> tuple[Any, Any]:
    sizes = _block_sizes(nodes, blocks, size_ratio)
    row = mixing_row(model, blocks, strength)
    sources = random.choice(blocks, round(nodes * mean_degree / 2), p=sizes / nodes)
    targets = (sources + random.choice(blocks, len(sources), p=row)) % blocks
    _check_capacity(sizes, sources, targets, directed)
    weights = np.ones(nodes)
    if degree_exponent is not None:
        weights = random.permutation(np.arange(1.0, nodes + 1) ** (-1 / (degree_exponent - 1)))
    pairs = _draw_simple(random, sizes, weights, sources, targets, directed)
    return np.column_stack(np.divmod(pairs, nodes)).astype(np.int32), np.arange(blocks).repeat(
        sizes
    )


def random_partition(num_nodes: int, blocks: int, seed: int | None = None) -> Labels:
    """Independent uniform labels, except that every block is given one node."""
    if not 1 <= blocks <= num_nodes:
        raise InputError(f"cannot divide {num_nodes} nodes into {blocks} blocks")
    random = np.random.default_rng(seed)
    labels = random.integers(blocks, size=num_nodes, dtype=np.int32)
    labels[random.choice(num_nodes, blocks, replace=False)] = np.arange(blocks)
    return labels


def _block_sizes(nodes: int, blocks: int, size_ratio: float) -> Indices:
    shares = np.geomspace(1, size_ratio, blocks).cumsum()
    sizes = np.diff(np.round(nodes * shares / shares[-1]).astype(np.int64), prepend=0)
    if sizes.min() < 1:
        raise InputError(f"size_ratio {size_ratio:g} leaves one of {blocks} blocks without a node")
    return sizes


def _pair_keys(first: Indices, second: Indices, base: int, directed: bool) -> Indices:
    if directed:
        return first * base + second
    return np.minimum(first, second) * base + np.maximum(first, second)


def _check_capacity(sizes: Indices, sources: Indices, targets: Indices, directed: bool) -> None:
    keys, counts = np.unique(_pair_keys(sources, targets, len(sizes), directed), return_counts=True)
    r, s = np.divmod(keys, len(sizes))
    inside = sizes[r] * (sizes[r] - 1) // (1 if directed else 2)
    capacity = np.where(r == s, inside, sizes[r] * sizes[s])
    worst = np.argmax(counts - capacity)
    if counts[worst] > capacity[worst]:
        raise InputError(
            f"blocks of {sizes[r[worst]]} and {sizes[s[worst]]} nodes cannot hold {counts[worst]} "
            "edges without repeats: lower mean_degree, strength or blocks"
        )


def _draw_simple(
    random: np.random.Generator,
    sizes: Indices,
    weights: NDArray[np.float64],
    sources: Indices,
    targets: Indices,
    directed: bool,
) -> Indices:
    """Pick each edge's nodes in its two blocks, again and again while it is a loop or a repeat."""
    nodes, equal = len(weights), np.ptp(weights) == 0
    starts = np.concatenate([[0], sizes.cumsum()])
    cumulative = np.concatenate([[0], weights.cumsum()])

    def pick(blocks: Indices) -> Indices:
        low, high = cumulative[starts[blocks]], cumulative[starts[blocks + 1]]
        points = low + random.random(len(blocks)) * (high - low)
        picked = points.astype(np.int64) if equal else np.searchsorted(cumulative, points) - 1
        return np.clip(picked, starts[blocks], starts[blocks + 1] - 1)

    accepted: list[Indices] = []  # sorted arrays of pairs, each far smaller than the one before
    for _ in range(MAX_ROUNDS):
        keys = np.empty(len(sources), dtype=np.int64)
        for first in range(0, len(keys), EDGES_PER_DRAW):
            piece = slice(first, first + EDGES_PER_DRAW)
            keys[piece] = _pair_keys(pick(sources[piece]), pick(targets[piece]), nodes, directed)
        keys, drawn = np.unique(keys, return_index=True)
        new = keys % (nodes + 1) != 0  # not a loop
        for known in accepted:
            new &= known[np.minimum(np.searchsorted(known, keys), len(known) - 1)] != keys
        if new.any():
            accepted.append(keys[new])
        while len(accepted) > 1 and 4 * len(accepted[-1]) > len(accepted[-2]):
            accepted.append(np.sort(np.concatenate([accepted.pop(), accepted.pop()])))
        sources, targets = np.delete(sources, drawn[new]), np.delete(targets, drawn[new])
        if len(sources) == 0:
            return np.concatenate(accepted)
    raise InputError("these blocks are too dense to draw without repeats: lower mean_degree")
