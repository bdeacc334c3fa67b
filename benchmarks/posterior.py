"""The posterior's sampler: its speed beside graph-tool's chain, and whether to believe it."""

import math
import time
import tracemalloc
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

import sbm_core as sbm
from benchmarks import cases, peers
from benchmarks.cases import Case
from benchmarks.measure import FOLDER, Row, checked, keep_table, speed_up
from sbm_core.graph import most_frequent
from sbm_core.sampling.alignment import align
from sbm_core.sampling.diagnostics import diagnose, effective_size
from sbm_core.statistics import ami

CHAINS, PEER_SECONDS, PEER_R_HAT = 4, 5.0, 1.05
SMALL_EDGES = 1000
CONNECTED = "drosophila-left", "drosophila-right", "primary-school"
CONTRADICTS = 3.0  # standard errors of a difference
CHEAP = 500_000_000  # operations


def effective_draws() -> Iterator[Row]:
    """A second, of Σ or the effective B. We count all of a default run, and only their sweeps."""
    for prior in ("flat", "nested"):
        ratios = []
        for case in cases.small_networks():
            case = case._replace(prior=prior)
            post, seconds = _timed(case)
            chains = [
                peers.graph_tool_chain(case, PEER_SECONDS, seed) for seed in range(1, CHAINS + 1)
            ]
            theirs = (
                np.array([own[: min(map(len, chains))] for own in chains])
                .round(6)
                .transpose(2, 0, 1)
            )
            scale, size = diagnose(*theirs)
            ours, peer = post.effective_size / seconds, size / CHAINS / PEER_SECONDS
            ratios += [ours / peer] * (scale < PEER_R_HAT)
            gaps = _gaps(_traces(post), theirs)
            yield {
                "Network": f"{case.name}, {prior}",
                "Ours (R̂)": f"{ours:,.0f} ({post.r_hat:.3f})",
                "graph-tool (R̂)": f"{peer:,.0f} ({scale:.3f})",
                "Ratio": f"{ours / peer:.1f} ×" if scale < PEER_R_HAT else "",
                "Means apart, in standard errors": checked(
                    ", ".join(f"{gap:+.1f}" for gap in gaps), max(map(abs, gaps)) < 2 * CONTRADICTS
                )
                if prior == "flat" and scale < PEER_R_HAT
                else "",
            }
        if ratios:
            mean = math.exp(np.log(ratios).mean())
            yield {"Network": f"Geometric mean, {prior}", "Ratio": speed_up(1, mean, 8)}


def convergence() -> Iterator[Row]:
    """Default runs on the corpus, up to 1,000 edges. convergence-flat.tsv has each."""
    return _converging("flat", _corpus())


def nested_convergence() -> Iterator[Row]:
    """The same under the nested prior, on every fifth. convergence-nested.tsv has each."""
    return _converging("nested", _corpus()[::5])


def longer_runs() -> Iterator[Row]:
    """The cheap runs that converged, and every fourth other one, again ten times as long."""
    if not (FOLDER / "convergence-flat.tsv").exists():
        list(convergence())
    networks, rows = {case.name: case for case in _corpus()}, []
    if not networks:
        return
    runs = pd.read_csv(FOLDER / "convergence-flat.tsv", sep="\t", dtype={"network": str}).query(
        "converged"
    )
    cheap = runs["operations"] <= CHEAP
    for run in pd.concat([runs[cheap], runs[~cheap][::4]]).itertuples():
        long = sbm.posterior(
            networks[run.network].graph, prior="flat", sweeps=10 * run.sweeps, seed=2
        )
        before = (run.length, run.length_error), (run.effective, run.effective_error)
        gaps = [_gap(old, _mean(new)) for old, new in zip(before, _traces(long), strict=True)]
        rows.append(
            (
                run.network,
                run.operations <= CHEAP,
                *gaps,
                long.description_lengths.mean() - run.length,
                long.effective_blocks.mean() - run.effective,
            )
        )
        columns = ["network", "cheap", "length_gap", "effective_gap", "length", "effective"]
        table = keep_table("longer-runs", pd.DataFrame(rows, columns=columns))
    for is_cheap, own in table.groupby("cheap"):
        wrong = own[own[["length_gap", "effective_gap"]].abs().max(axis=1) > CONTRADICTS]
        yield {
            "Runs": f"{len(own)}, {'cheap' if is_cheap else 'dear'}",
            "Contradicted": len(wrong),
            "Largest change of mean Σ, effective B": ", ".join(
                f"{own[key].abs().max():.2f}" for key in ("length", "effective")
            ),
        }


def real_sizes() -> Iterator[Row]:
    """Default runs with two seeds. The gap is in how often an edge's ends share a block."""
    for case in [*cases.paper_networks("polblogs"), *cases.weighted_networks(*CONNECTED)]:
        fit = np.mean([_seconds(sbm.fit, case.graph, runs=1, seed=seed)[1] for seed in (1, 2, 3)])
        (one, seconds), (two, _) = (_seconds(sbm.posterior, case.graph, seed=s) for s in (1, 2))
        (p, dp), (q, dq) = _matched(one, two)
        own = np.arange(len(p)), one.consensus.labels
        beyond = np.mean(np.abs(p - q)[own] > 3 * np.hypot(dp, dq)[own] + 0.02)
        i, j = np.random.default_rng(1).choice(case.graph.edges, 3000).T
        a, b = ((x.labels[..., i] == x.labels[..., j]).mean(axis=(0, 1)) for x in (one, two))
        excess = one.consensus.description_length - np.median(one.description_lengths)
        yield {
            "Network": case.name,
            "Chains": len(one.labels),
            "Seconds (fits)": f"{seconds:.0f} ({seconds / fit:.0f})",
            "Mean gap": f"{np.abs(a - b)[a + b > 0.1].mean():.3f}",
            "AMI": f"{ami(one.consensus.labels, two.consensus.labels):.2f}",
            "Stated reproducibility": f"{one.reproducibility:.2f}",
            "Beyond three errors and 0.02": checked(f"{beyond:.1%}", beyond < 0.1),
            "Consensus's Σ less the median draw's": checked(f"{excess:,.0f}", excess <= 0),
        }


def large_calibration() -> Iterator[Row]:
    """10,000 nodes in 10 planted blocks: how often a block with probability p is the true one."""
    for strength in (0.55, 0.8):
        graph, truth = sbm.generate("planted", 10_000, 10, 10, strength, seed=1)
        fit = _seconds(sbm.fit, graph, runs=1, seed=1)[1]
        post, seconds = _seconds(sbm.posterior, graph, seed=1)
        shares = post.probabilities().toarray()
        blocks = linear_sum_assignment(np.eye(10)[truth].T @ shares, maximize=True)[1]
        said, true = shares[:, blocks].ravel(), np.eye(10)[truth].ravel()
        table = pd.DataFrame({"said": said, "true": true})
        for _, own in table.groupby(np.minimum(said // 0.2, 4)):
            yield {
                "c": strength,
                "Seconds (fits)": f"{seconds:.0f} ({seconds / fit:.0f})",
                "Converged": post.converged,
                "Cases": f"{len(own):,}",
                "Mean p": f"{own['said'].mean():.3f}",
                "True": f"{own['true'].mean():.3f} ± {own['true'].sem():.3f}",
            }


def calibration() -> Iterator[Row]:
    """4,000 graphs of 10 nodes and 20 edges from the flat, traditional model."""
    random, tables, upper = np.random.default_rng(1), [], np.triu_indices(10, 1)
    model: dict[str, Any] = {"prior": "flat", "degree_corrected": False}
    for seed in range(4000):
        graph, labels = _from_the_prior(10, 20, random)
        said = sbm.posterior(graph, **model, chains=1, draws=200, sweeps=800, seed=seed).together(
            graph.names
        )
        tables.append(
            pd.DataFrame(
                {"graph": seed, "said": said[upper], "true": (labels[:, None] == labels)[upper]}
            )
        )
    pairs = pd.concat(tables)
    for span, own in pairs.groupby(
        pd.cut(pairs["said"], np.linspace(0, 1, 6), include_lowest=True)
    ):
        gaps = own["true"] - own["said"]
        # The pairs of one graph are right or wrong together.
        error = math.hypot(*(gaps - gaps.mean()).groupby(own["graph"]).sum()) / len(own)
        yield {
            "Probability": f"{max(span.left, 0):.1f} to {span.right:.1f}",
            "Pairs": f"{len(own):,}",
            "Their mean": f"{own['said'].mean():.3f}",
            "Truly together": checked(
                f"{own['true'].mean():.3f} ± {error:.3f}", abs(gaps.mean()) < 0.05
            ),
        }


def alignment() -> Iterator[Row]:
    """100 draws of 100,000 nodes in 500 blocks, with shuffled numbers and nodes put anywhere."""
    random, nodes, blocks = np.random.default_rng(1), 100_000, 500
    truth = random.integers(blocks, size=nodes)
    for noise in (0.05, 0.5):
        draws = np.empty((100, nodes), np.int32)
        for row in draws:
            labels = np.where(
                random.random(nodes) < noise, random.integers(blocks, size=nodes), truth
            )
            row[:] = random.permutation(blocks)[labels]
        tracemalloc.start()
        start = time.process_time()
        consensus = most_frequent(align(draws, np.zeros(nodes, np.int32)))
        seconds, peak = time.process_time() - start, tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        found = sbm.nmi(consensus, truth)
        yield {
            "Nodes misplaced": f"{noise:.0%}",
            "Seconds": f"{seconds:.1f}",
            "MiB added": f"{peak / 2**20:.0f}",
            "NMI": checked(f"{found:.4f}", found > 0.999),
        }


def _corpus() -> list[Case]:
    return [case for case in cases.corpus() if case.graph.num_edges <= SMALL_EDGES]


def _converging(prior: str, networks: Sequence[Case]) -> Iterator[Row]:
    rows = []
    for case in networks:
        post, seconds = _timed(case._replace(prior=prior))
        row = {"network": case.name, "edges": case.graph.num_edges, "seconds": seconds}
        row |= {
            key: getattr(post, key) for key in ("converged", "r_hat", "effective_size", "sweeps")
        }
        for name, trace in zip(("length", "effective"), _traces(post), strict=True):
            row[name], row[f"{name}_error"] = _mean(trace)
        rows.append(row | {"operations": post.consensus.operations})
        table = keep_table(f"convergence-{prior}", rows)
    if rows:
        done = table.query("converged")["seconds"]
        yield {
            "Prior": prior,
            "Converged": checked(f"{len(done)} of {len(table)}", len(done) > 0.6 * len(table)),
            "Their seconds: least, median, most": ", ".join(
                f"{x:.1f}" for x in done.quantile([0, 0.5, 1])
            ),
            "R̂ of the others": ", ".join(
                f"{x:.2f}" for x in sorted(table.query("not converged")["r_hat"])
            ),
        }


def _timed(case: Case, **settings: Any) -> tuple["sbm.Posterior", float]:
    sbm.posterior(sbm.Graph.from_edges([(0, 1), (1, 2)]), prior=case.prior, sweeps=4)  # compiles
    return _seconds(sbm.posterior, case.graph, prior=case.prior, seed=1, **settings)


def _seconds(work: Any, *given: Any, **settings: Any) -> tuple[Any, float]:
    start = time.process_time()
    return work(*given, **settings), time.process_time() - start


def _matched(*posts: "sbm.Posterior") -> list[list[np.ndarray]]:
    """The probabilities and errors of two posteriors, with their blocks matched one to one."""
    tables = [[own.probabilities().toarray(), own.errors().toarray()] for own in posts]
    width = max(own[0].shape[1] for own in tables)
    one, two = ([np.pad(x, ((0, 0), (0, width - x.shape[1]))) for x in own] for own in tables)
    order = linear_sum_assignment(one[0].T @ two[0], maximize=True)[1]
    return [one, [x[:, order] for x in two]]


def _traces(post: "sbm.Posterior") -> list[np.ndarray]:
    return [post.description_lengths, post.effective_blocks]


def _mean(trace: np.ndarray) -> tuple[float, float]:
    """With its standard error."""
    return trace.mean(), trace.std() / math.sqrt(effective_size(trace))


def _gap(first: tuple[float, float], second: tuple[float, float]) -> float:
    return (first[0] - second[0]) / math.hypot(first[1], second[1], 1e-5)


def _gaps(ours: Any, theirs: Any) -> list[float]:
    return [_gap(_mean(a), _mean(b)) for a, b in zip(ours, theirs, strict=True)]


def _from_the_prior(
    nodes: int, edges: int, random: np.random.Generator
) -> tuple["sbm.Graph", np.ndarray]:
    """P(B) ∝ 1/B!; the sizes, and then the edge counts, are each uniform over their choices."""

    def composition(total: int, parts: int) -> np.ndarray:
        cuts = np.sort(random.choice(total - 1, parts - 1, replace=False)) + 1
        return np.diff([0, *cuts, total])

    weights = np.array([1 / math.factorial(blocks) for blocks in range(1, nodes + 1)])
    blocks = 1 + random.choice(nodes, p=weights / weights.sum())
    labels = random.permutation(np.repeat(np.arange(blocks), composition(nodes, blocks)))
    pairs = np.transpose(np.triu_indices(blocks))
    ends = np.repeat(pairs, composition(edges + len(pairs), len(pairs)) - 1, axis=0)
    chosen = [random.choice(np.flatnonzero(labels == block)) for block in ends.ravel()]
    return sbm.Graph.from_edges(np.reshape(chosen, (-1, 2)), nodes), labels
