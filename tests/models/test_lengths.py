"""The flat, nested, assortative and weighted lengths. The values agree with graph-tool 2.98."""

import math
from itertools import product

import naive
import naive_lengths
import networkx as nx
import numpy as np
import pytest

import sbm_core as sbm
from sbm_core.kernels.counting import fill_log_partitions
from sbm_core.models import tables

EDGES = [
    (0, 1),
    (0, 1),
    (1, 0),
    (1, 2),
    (2, 0),
    (2, 2),
    (2, 3),
    (3, 4),
    (4, 5),
    (5, 3),
    (5, 6),
    (6, 4),
]
WEIGHTS = [1, 2, 4, 3, 1, 5, 0, 7, 6, 9, 2, 8]
B, ABOVE, TYPES = [0, 0, 0, 1, 1, 2, 2, 2], [0, 0, 0, 1, 1, 1, 1, 1], list("aaabbbbb")
KINDS = list(product([False, True], repeat=2))  # directed, corrected


def tiny(directed=False, **extra):
    return sbm.Graph.from_edges(EDGES, 8, directed, **extra)


def near(value):
    return pytest.approx(value, abs=6e-5)


@pytest.mark.parametrize(
    "labels,prior,types,values",
    [
        ([0] * 8, "flat", None, (26.1660, 28.7751, 32.6920, 36.0649)),
        (B, "flat", None, (32.6849, 34.3885, 40.5504, 42.3379)),
        (B, "flat", TYPES, (27.6299, 29.3335, 35.4954, 37.2829)),
        ([B, ABOVE], "nested", None, (35.7866, 37.4902, 43.2289, 45.0164)),
        ([B, ABOVE, [0] * 8], "nested", TYPES, (28.5344, 30.2380, 35.9767, 37.7642)),
    ],
)
def test_tiny_graph(labels, prior, types, values):
    for (directed, corrected), value in zip(KINDS, values, strict=True):
        graph = tiny(directed, types=types)
        assert sbm.description_length(graph, labels, corrected, prior=prior) == near(value)


def test_tiny_graph_in_parts():
    assert sbm.entropy(tiny(), B, prior="flat") == near(5.2756)
    assert sbm.description_length(tiny(), B, prior="assortative") == near(35.0379)
    assert sbm.description_length(tiny(), [0] * 8, prior="assortative") == near(28.7751)
    assert sbm.description_length(tiny(), B, prior="nested") == near(34.3885 + math.log(3))


@pytest.mark.parametrize(
    "weight_model,values",
    [
        ("exponential", (30.0029, 30.2706)),
        ("normal", (29.6216, 29.9851)),
        ("geometric", (31.6321, 31.9194)),
        ("poisson", (27.2084, 27.9881)),
    ],
)
@pytest.mark.parametrize("labels,prior", [(B, "flat"), ([B, ABOVE], "nested")])
def test_tiny_weights(weight_model, values, labels, prior):
    for directed, value in enumerate(values):
        graph = tiny(directed, weights=WEIGHTS)
        weighted = sbm.description_length(graph, labels, prior=prior, weight_model=weight_model)
        assert weighted - sbm.description_length(
            graph, labels, prior=prior, weight_model=None
        ) == near(value)


def test_karate():
    faction = np.isin(np.arange(1, 35), [*range(1, 9), *range(11, 15), 17, 18, 20, 22])
    graph = sbm.read_graph(nx.karate_club_graph(), weights=False)
    assert sbm.description_length(graph, faction, False, prior="flat") == near(239.1121)
    assert sbm.description_length(graph, faction, prior="flat") == near(228.8153)
    assert sbm.description_length(graph, faction, prior="assortative") == near(229.3606)


@pytest.mark.parametrize(
    "name,prior,values",
    [
        ("formats/football.gml", "flat", (1807.9757, 1861.1219)),
        ("formats/football.gml", "assortative", (None, 1838.3668)),
        ("formats/football.gml", "nested", (1813.1536, 1866.2998)),
        ("paper/polblogs.gml", "flat", (103414.2030, 65358.0359)),
    ],
)
def test_public_networks(data, name, prior, values):
    graph = sbm.read_graph(data / name, multigraph=True)
    labels = np.array(graph.attributes["value"], dtype=int)
    levels = [labels, labels // 4] if prior == "nested" else labels
    for corrected, value in enumerate(values):
        if value is not None:
            assert sbm.description_length(graph, levels, corrected, prior=prior) == near(value)


def log_q(m, n):
    return fill_log_partitions(
        tables.partition_counts(n), np.int32([m]), np.int32([n]), np.empty(1)
    )


def test_partitions_of_an_integer():
    points = [(12, 12), (12, 3), (10000, 100), (10001, 100), (20000, 5), (0, 7)]
    values = [math.log(77), math.log(19), 210.3543, 210.3661, 31.6479, 0]
    assert [log_q(*point) for point in points] == near(values)
    assert sum(table.nbytes for table in vars(tables.partition_counts(10**6)).values()) < 11e6


def test_interpolated_partitions_are_exact_to_rounding():
    row, random = [1] + [0] * 10_000, np.random.default_rng(1)
    for n in range(1, 2_600):
        for m in range(n, 10_001):
            row[m] += float(row[m - n])
        if n < 40 or n % 53 == 0:
            for m in [639, 640, 641, 655, 10_000, *random.integers(10_000, size=30)]:
                assert log_q(m, n) == pytest.approx(math.log(row[m]), abs=5e-9)
    for m, n in product([10_001, 77_777, 10**6, 4 * 10**8], [1, 9, 10, 11, 150, 5_000, 10**7]):
        assert log_q(m, n) == pytest.approx(naive_lengths.log_q(m, n), rel=1e-9, abs=1e-6)


@pytest.mark.parametrize("seed", range(24))
def test_any_multigraph_against_the_naive_formulas(seed):
    random, directed, corrected = np.random.default_rng(seed), seed % 2, seed % 4 < 2
    edges, labels = naive.multigraph(seed, 30, 70, directed).edges, random.integers(12, size=30)
    types = labels // 6 if seed % 3 else None
    weights = random.integers(1, 50, len(edges))
    graph = sbm.Graph.from_edges(edges, 30, directed, weights=weights, types=types)
    kind = [None, "exponential", "normal", "lognormal", "geometric", "poisson"][seed // 4]
    for prior, levels in (("flat", [labels]), ("nested", [labels, labels // 2, labels // 6])):
        found = sbm.description_length(graph, levels, corrected, prior=prior, weight_model=kind)
        assert found == pytest.approx(naive_lengths.length(graph, levels, corrected, prior, kind))


@pytest.mark.parametrize("weight_model", ["exponential", "normal", "lognormal"])
@pytest.mark.parametrize("unit", [1e-200, 0.3, 1e200])
def test_a_unit_adds_the_same_to_every_partition(weight_model, unit):
    x = np.array(WEIGHTS) + 0.5
    plain, scaled = (
        sbm.description_length(tiny(weights=c * x), B, weight_model=weight_model) for c in (1, unit)
    )
    assert scaled - plain == pytest.approx(12 * math.log(unit))


@pytest.mark.parametrize(
    "graph,labels,settings,message",
    [
        (tiny(), [B, [0, 0, 0, 1, 7, 1, 1, 1]], {"prior": "nested"}, "block 1 of level 0 has two"),
        (tiny(), [B, ABOVE], {"prior": "flat"}, "2 levels"),
        (tiny(), B, {"prior": "deep"}, "paper, flat, nested, assortative"),
        (tiny(True), B, {"prior": "assortative"}, "--undirected"),
        (tiny(types=list("aabbbbbb")), B, {"prior": "flat"}, "must not mix types"),
        (tiny(), B, {"weight_model": "normal"}, "has none"),
        (tiny(weights=WEIGHTS), B, {"prior": "paper", "weight_model": "normal"}, "flat or nested"),
        (tiny(weights=WEIGHTS), B, {"weight_model": "lognormal"}, "weight 0; --weight-model auto"),
        (tiny(weights=[5] * 12), B, {"weight_model": "normal"}, "every weight is 5"),
        (tiny(weights=[0] * 12), B, {"weight_model": "poisson"}, "every weight is 0"),
    ],
)
def test_refusals_name_their_cause(graph, labels, settings, message):
    with pytest.raises(sbm.InputError, match=message):
        sbm.description_length(graph, labels, **settings)
