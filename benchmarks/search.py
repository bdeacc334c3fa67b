"""The default method on real and planted networks, beside graph-tool and an earlier release.

The sides take turns on each network, with seed 1, and all fits are degree-corrected unless B is
given. "The lead" is graph-tool's Σ less ours.
"""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import sbm_core as sbm
from benchmarks import cases, peers
from benchmarks.cases import Case
from benchmarks.measure import Row, checked, keep_table, speed_up
from benchmarks.workers import Found, Worker, worker

PRIORS = ("flat", "nested")
TIE = 1e-3  # nats
TIMED_EDGES, LIVE_EDGES, EFFORT_EDGES = 10_000, 50_000, 200_000
NOISE = 3e-3  # of Σ, by which seeds differ


def outcomes(lead: pd.Series) -> tuple[pd.Series, ...]:
    """The fits in which our Σ is shorter, equal and longer."""
    return lead > TIE, lead.abs() <= TIE, lead < -TIE


def corpus() -> Iterator[Row]:
    """Ordinary networks of 30 to 7,562 edges. corpus_fits.tsv has each fit."""
    networks, rows = list(cases.corpus()), []
    with worker("ours") as a, worker("release") as b, worker("graph-tool") as c:
        for prior, case in product(PRIORS, networks):
            case = case._replace(prior=prior)
            row = _side_by_side(case, a.fit(case), b.fit(case), c.fit(case))
            default = a.fit(case, runs=None)
            rows.append(row | {"default": default.length, "default_seconds": default.seconds})
    if not rows:
        return
    table = keep_table("corpus_fits", rows)
    flat = table[table["prior"] == "flat"]
    for prior, own in table.groupby("prior"):
        lead, ratios = own["peer"] - own["ours"], own["peer_seconds"] / own["ours_seconds"]
        times = [own[f"{side}_seconds"].sum() for side in ("ours", "release", "peer")]
        rooted = flat["ours"].to_numpy() + np.log(flat["ours_blocks"].to_numpy())
        excess = own["default"].to_numpy() - rooted
        yield {
            "Prior": prior,
            "Seconds: ours, release, graph-tool": ", ".join(f"{time:.1f}" for time in times),
            "Faster in total": speed_up(times[0], times[2], 4),
            "Least, median, most": ", ".join(f"{x:.1f}" for x in ratios.quantile([0, 0.5, 1])),
            "Σ shorter, equal, longer": ", ".join(str(rows.sum()) for rows in outcomes(lead)),
            "Lead (release's)": f"{lead.sum():,.0f} ({(own['peer'] - own['release']).sum():,.0f})",
            "Default above a flat run + ln B": f"{(excess > TIE).sum()}, by {excess.max():.1f}",
        }


def real() -> Iterator[Row]:
    """Networks of 10,000 to 300,000 edges. Above 50,000, graph-tool's fit is kept between runs."""
    rows = []
    with worker("ours") as ours, worker("release") as release, worker("graph-tool") as live:
        for case in _real_networks(math.inf):
            repeats = 1 if case.graph.num_edges > LIVE_EDGES else 3  # a short fit's time is noisy
            new, old = (_median_fit(side, case, repeats) for side in (ours, release))
            if case.graph.num_edges > LIVE_EDGES and (kept := peers.kept_fit(case, 1)):
                peer = Found.of(case, [kept.labels, *kept.upper], kept.seconds)
            else:
                peer = live.fit(case)
            rows.append(_side_by_side(case, new, old, peer))
            lead, before = peer.length - new.length, peer.length - old.length
            yield _named(case) | {
                "Ours": _described(new),
                "Faster than graph-tool": speed_up(new.seconds, peer.seconds, 20),
                "Lead (release's)": checked(f"{lead:,.0f} ({before:,.0f})", lead > 0),
                "Of the release's time": f"{new.seconds / old.seconds:.2f}",
            }
    if rows:
        keep_table("real_fits", rows)


def efforts() -> Iterator[Row]:
    """Σ and time against the release's at the same effort, on networks of up to 200,000 edges."""
    with worker("ours") as ours, worker("release") as release:
        for case in _real_networks(EFFORT_EDGES, "Astrophysics", "Condensed matter, 2003"):
            row = _named(case)
            for effort in (2, 3):
                new, old = (side.fit(case, effort=effort) for side in (ours, release))
                row[f"effort={effort}"] = f"{_described(new)}; {_against(new, old)}"
            yield row


def large() -> Iterator[Row]:
    """Networks of 300,000 to three million edges. Each fit has a process, for its peak memory."""
    for network, prior in product(cases.large_networks(), PRIORS):
        case = network._replace(prior=prior)
        with worker("ours") as ours, worker("release") as release:
            new, old = ours.fit(case), release.fit(case)
        yield _named(case) | {
            "Ours": _described(new),
            "Against the release": _against(new, old),
            "MiB (release's)": f"{new.peak:,.0f} ({old.peak:,.0f})",
        }


def large_threads() -> Iterator[Row]:
    """The same networks on two threads, which need both cores idle."""
    with worker("ours") as ours:
        for network, prior in product(cases.large_networks(), PRIORS):
            case = network._replace(prior=prior)
            one, two = (ours.fit(case, threads=threads) for threads in (1, 2))
            gain = f"{one.seconds:.3g} s, {two.seconds:.3g} s: {one.seconds / two.seconds:.2f} ×"
            yield _named(case) | {"One thread, two": checked(gain, one.length == two.length)}


def planted() -> Iterator[Row]:
    """Generated graphs with ⟨k⟩ = 10. A given B goes with the paper's traditional model."""
    with worker("ours") as ours, worker("release") as release:
        for case in _planted_graphs():
            new, old = ours.fit(case), release.fit(case)
            yield {
                "Graph": f"{case.name}, N = {case.graph.num_nodes:,}",
                "Fit": "B given" if case.blocks else case.prior,
                "NMI (release's)": checked(
                    f"{new.nmi:.3f} ({old.nmi:.3f})", new.nmi > old.nmi - 0.05
                ),
                "B (release's)": f"{new.blocks} ({old.blocks})",
                "Time": f"{new.seconds:.3g} s, {new.seconds / old.seconds:.2f} of the release's",
            }


def small_steps() -> Iterator[Row]:
    """The paper's heuristic at σ = 1.01: means over seeds, with their errors (the release's)."""
    jobs: list[tuple[Case, int | None, int, float]] = []  # with sweeps, seeds and the usual ratio
    jobs += [(case._replace(blocks=205), None, 6, 3) for case in cases.paper_networks("pgp")]
    weak = cases.synthetic("planted", 10, 0.55)
    jobs += [(weak, None, 6, 2), (weak, 10, 6, 3), (weak, 100, 3, 4)]
    with worker("ours") as ours, worker("release") as release:
        for case, sweeps, seeds, usual in jobs:
            settings = {"method": "agglomerative", "sigma": 1.01, "sweeps": sweeps}
            pairs = [[s.fit(case, n, **settings) for s in (ours, release)] for n in range(seeds)]
            new, old = (pd.DataFrame(side) for side in zip(*pairs, strict=True))
            row = {"Graph": f"{case.name}, N = {case.graph.num_nodes:,}", "Seeds": seeds}
            row |= {"Sweeps": sweeps or "default", "Seconds": f"{new['seconds'].mean():.3g}"}
            row["As fast"] = speed_up(new["seconds"].sum(), old["seconds"].sum(), usual)
            loss = new["length"].mean() / old["length"].mean() - 1
            row["Σ"] = checked(_means(new["length"], old["length"], ",.0f"), loss < NOISE / 2)
            yield row | {"NMI": "" if case.truth is None else _means(new["nmi"], old["nmi"], ".3f")}


def _means(new: pd.Series, old: pd.Series, form: str) -> str:
    return "{} ({})".format(*(f"{own.mean():{form}} ± {own.sem():{form}}" for own in (new, old)))


def _planted_graphs() -> Iterator[Case]:
    for shape in (("planted", 10, 0.42), ("planted", 100, 0.45), ("circular", 10, 0.5)):
        yield cases.synthetic(*shape)
    yield cases.synthetic("planted", 150, 0.42, 30_000)
    yield cases.synthetic("planted", 100, 0.8, 10**6)
    shapes: list[Any] = [
        ("planted", 10, 0.55),
        ("planted", 300, 0.9, 6_000),
        ("planted", 100, 0.8, 10**6),
    ]
    for case in (cases.synthetic(*shape) for shape in [*shapes, ("planted", 1, 1.0)]):
        yield from (case._replace(blocks=None, degree_corrected=True, prior=p) for p in PRIORS)
    edges = sbm.generate("planted", 3_000, 1, 30, 1.0, seed=1)[0].edges
    truth, name = np.arange(3_000, dtype=np.int32) % 4, "Four blocks in weights alone, ⟨k⟩ = 30"
    weights = np.random.default_rng(1).normal(1.5 * (truth[edges[:, 0]] == truth[edges[:, 1]]))
    graph = sbm.Graph.from_edges(edges, 3_000, weights=weights)
    yield Case(name, graph, truth, None, True, "nested", "normal")


def _real_networks(most_edges: float, *left_out: str) -> Iterator[Case]:
    networks = [*cases.real_networks(), *cases.collected_networks(peers.collection())]
    networks.sort(key=lambda case: case.graph.num_edges)
    for case, prior in product(networks, PRIORS):
        if TIMED_EDGES <= case.graph.num_edges <= most_edges and case.name not in left_out:
            yield case._replace(prior=prior)


def _median_fit(side: Worker, case: Case, repeats: int) -> Found:
    fits = sorted((side.fit(case) for _ in range(repeats)), key=lambda found: found.seconds)
    return fits[repeats // 2]


def _side_by_side(case: Case, *fits: Found) -> Row:
    row: Row = {"prior": case.prior, "network": case.name, "edges": case.graph.num_edges}
    for side, found in zip(("ours", "release", "peer"), fits, strict=True):
        row |= {side: found.length, f"{side}_blocks": found.blocks}
        row |= {f"{side}_seconds": found.seconds}
    return row


def _named(case: Case) -> Row:
    return {"Network": case.name, "Edges": f"{case.graph.num_edges:,}", "Prior": case.prior}


def _described(found: Found) -> str:
    return f"{found.length:,.0f}, B = {found.blocks:,}, {found.seconds:.3g} s"


def _against(new: Found, old: Found) -> str:
    change = new.length / old.length - 1
    return checked(f"Σ {change:+.2%}, {new.seconds / old.seconds:.2f} of the time", change < NOISE)
