"""The later models' terms against `naive_lengths`, for nodes and groups, at every level."""

import math
from itertools import product

import naive
import naive_lengths
import numpy as np
import probes
import pytest

import sbm_core as sbm
from sbm_core.graph import block_values, renumber
from sbm_core.kernels import steps
from sbm_core.kernels.layout import NOTHING
from sbm_core.kernels.state import Rule
from sbm_core.models import tables
from sbm_core.models.choice import build_model
from sbm_core.search.merging import Merging
from sbm_core.search.metropolis import listed, sweep
from sbm_core.search.refined.sides import overlay
from sbm_core.search.run import Run
from sbm_core.search.state import State
from sbm_core.settings import LAYER_MODELS, WEIGHT_MODELS, ModelSettings

# Each has a prior; its weight model, layer model and other words; direction; degree correction.
MODELS = [
    *product(("flat", "nested"), [None], (False, True), (False, True)),
    ("paper", None, True, False),
    ("paper", None, False, True),
    ("assortative", None, False, True),
    *product(["flat"], ("exponential", "normal", "geometric", "poisson"), (False, True), [True]),
    *product(["nested"], ["lognormal"], (False, True), [False]),
    *product(["flat"], ["pooled"], (False, True), [True]),
    *product(("flat", "nested"), ("own", "shared"), (False, True), [True]),
    ("flat", "own", True, False),
    ("nested", "categorical", False, False),
    *product(["flat"], ("ranks", "normal missing"), (False, True), [True]),
    *product(("flat", "nested"), ("normal own missing", "ranks shared"), (False, True), [True]),
    *product(["flat"], ("pooled shared", "poisson own", "exponential ignored"), [True], [True]),
    *product(["flat"], ("lasting", "ranks lasting missing", "normal lasting"), [False], [True]),
    *product(["nested"], ("mutual", "mutual own", "ranks mutual lasting"), [True], [True]),
    *product(["flat"], ("categorical own", "categorical lasting missing"), [False], [True]),
    *product(["flat"], ("categorical mutual shared", "geometric mutual"), [True], [False]),
    *product(("flat", "nested"), ("given", "normal own given"), [True], [True]),
    *product(("flat", "nested"), ("known", "known own given"), [True], [True]),
    ("assortative", "lasting given", False, True),
]
EVERY_MODEL = pytest.mark.parametrize("model", MODELS, ids=str)
TYPED = pytest.mark.parametrize("typed", [False, True])


@pytest.fixture(autouse=True)
def follow_every_move_up(monkeypatch):
    monkeypatch.setattr("sbm_core.models.nested.HOPELESS", math.inf)


class Case:
    """A random multigraph and hierarchy, one level of which a state holds."""

    def __init__(self, model, typed, sizes, edges, *, level=0, lists=False, threads=1):
        self.prior, kind, directed, self.corrected = model
        words = set((kind or "").split())
        self.weight_model = min(words & set(WEIGHT_MODELS), default=None)
        self.layer_model, self.mutual = (
            min(words & set(LAYER_MODELS), default=None),
            "mutual" in words,
        )
        self.random, nodes = np.random.default_rng(len(sizes) + level), sizes[0]
        types = np.arange(nodes) % 2 * (typed and self.prior != "paper")
        levels = [np.arange(nodes)]
        for size in sizes[1:]:  # uneven, so that some blocks have a single child
            parents = (size * self.random.random(levels[-1].max() + 1) ** 2).astype(int)
            levels.append(renumber(2 * (parents[levels[-1]] >> typed) + types))
        pairs = naive.multigraph(2, nodes, edges, directed).edges
        if words & {"mutual", "lasting"}:
            pairs = np.concatenate([pairs, pairs[::2, ::-1], pairs[::3]])
        weights, layers = self.random.integers(1, 30, (2, len(pairs)))
        weights = weights % 3 if self.weight_model == "categorical" else weights
        weights = np.where(layers % 4, weights, np.nan) if "missing" in words else weights
        layers = 10 // (layers % 10 + 1) if self.layer_model else None  # five, of uneven sizes
        known = {"close": np.where(levels[0] % 5, levels[1] % 3, np.nan), "far": levels[0] % 4 > 0}
        titles = tuple(known) if "known" in words else None
        self.graph = sbm.Graph.from_edges(
            pairs, nodes, directed, weights=weights, types=types, layers=layers, attributes=known
        )
        names = self.prior, self.weight_model, self.layer_model
        whole = build_model(
            self.graph, ModelSettings(*names, self.mutual, self.corrected, titles)
        ).priced()
        self.model = whole.given_blocks() if "given" in words else whole
        # Ties are spread by a hash, and a given B has its own objective: see `test_parts`.
        self.formula = self.model.lengths if words & {"ranks", "given", "known"} else None
        self.offset = self.model.offset
        self.movers, *levels = levels
        levels = levels if self.model.nests else levels[:1]
        self.below, own = levels[:level], levels[level:]
        for lower in self.below:
            self.model = self.model.above(block_values(self.movers, lower))
            self.movers = lower
        first, *parents = map(block_values, [self.movers, *own], own)
        run = Run(self.model, self.random, threads)
        spare = len(first) - first.max() - 1
        self.state = listed(run, first) if lists else State(run, first, tuple(parents), spare)
        start = self.state.level()
        self.gap = self.state.objective - self.length(start.labels, start.parents)
        assert self.below or self.gap == pytest.approx(0, abs=1e-6)

    def length(self, labels, parents):
        levels = [labels[self.movers]]
        for step in parents:
            levels.append(step[levels[-1]])
        if self.formula:
            return self.formula([*map(renumber, [*self.below, *levels])])[1] - self.offset
        if self.prior == "paper":
            return sbm.description_length(self.graph, levels[0], self.corrected, prior="paper")
        settings = self.corrected, self.prior, self.weight_model, self.layer_model, self.mutual
        return naive_lengths.length(self.graph, [*self.below, *levels], *settings) - self.offset

    def check_books(self, state):
        level = state.level()
        assert state.blocks == len(set(level.labels))
        expected = self.length(level.labels, level.parents) + self.gap
        assert state.objective == pytest.approx(expected, abs=1e-5)

    def check_listed(self):
        state, labels = self.state, self.state.labels
        before = state.objective
        types = block_values(labels, self.model.types)
        movers = [*enumerate(labels), *((-1, r) for r in range(state.blocks))]
        for (node, r), s in product(movers, range(state.blocks)):
            if r != s and self.random.random() < 100 / len(movers) / state.blocks:
                moved = labels.copy()
                moved[labels == r if node < 0 else node] = s
                expected = self.length(moved, ()) - before if types[r] == types[s] else math.inf
                change = (
                    probes.merge_delta(state, r, s)
                    if node < 0
                    else probes.node_delta(state, node, s)
                )
                assert change == pytest.approx(expected, abs=1e-6)

    def check_groups(self):
        """Nodes, parts of blocks and whole blocks, to other blocks and to an empty one."""
        state, level, kinds = self.state, self.state.level(), set()
        labels, numbers = state.labels, block_values(state.labels, level.labels)
        types, vacant = (
            block_values(labels, self.model.types),
            np.flatnonzero(state.block["nodes"] == 0),
        )
        before = self.length(level.labels, level.parents)
        for pieces in (len(labels), 2, 1):
            groups = overlay(labels, self.random.permutation(len(labels)) % pieces)
            for _ in range(20):
                group, s = self.random.choice(groups), self.random.choice(labels)
                r = labels[groups == group][0]
                empties = state.block["nodes"][r] == (groups == group).sum()
                opens = len(vacant) > 0 and not empties and self.random.random() < 0.4
                if r == s and not opens:
                    continue
                moved, parents = level.labels.copy(), level.parents
                moved[groups == group] = level.blocks if opens else numbers[s]
                if opens and parents:
                    parents = (np.append(parents[0], parents[0][numbers[r]]), *parents[1:])
                allowed = opens or types[r] == types[s]
                expected = self.length(moved, parents) - before if allowed else math.inf
                change = probes.group_delta(state, groups, group, vacant[0] if opens else s)
                assert change == pytest.approx(expected, abs=1e-6)
                kinds.add("split" if opens else "merge" if empties else "move")
        return kinds

    def check_every_move(self):
        state, counts = self.state, set()
        rule = Rule(ranked=2, walks=1, epsilon=0.5, scaling=0.1)
        rule.fewest, rule.most = self.model.fewest, state.capacity
        merging = rule.but(grouped=True, merging=True)

        def move_groups(is_first=True):
            while steps.coarsen(state, rule, is_first):
                steps.anneal(state, rule.but(grouped=True), 3.0, 3.0, 1)
                is_first = False

        def force():
            steps.merge(state, merging.but(fewest=state.blocks // 2 + 1), True, NOTHING, False)

        for step in [
            lambda: steps.anneal(state, rule, 30.0, 1.0, 2),
            force,
            lambda: steps.split(state, rule, 0),
            move_groups,
            lambda: steps.merge(state, merging, False, NOTHING, False),
            lambda: steps.split(state, rule, 0),
            lambda: steps.anneal(state, rule, 0.0, 0.0, 1),
        ]:
            step()
            self.check_books(state)
            counts.add(state.blocks)
        assert len(counts) > 2
        self.check_groups()


@pytest.mark.parametrize("model", [m for m in MODELS if m[0] not in ("nested", "paper")], ids=str)
@TYPED
def test_the_papers_moves_and_merges_match_two_full_evaluations(model, typed, monkeypatch):
    Case(model, typed, (16, 12), 50, lists=True).check_listed()
    monkeypatch.setattr("sbm_core.search.state.MAX_DENSE_CELLS", 0)
    case = Case(model, typed, (200, 90), 500, lists=True)
    for beta in (0.0, 1.0, math.inf):
        sweep(case.state, 10, beta, 0.5)
        case.check_books(state := case.state)
    case.check_listed()
    merging = Merging(state.run, state.labels, 5, 0.0, keep_sides=False)
    lay_out = merging._lay_out

    def check_and_lay_out():  # a fresh state would hide a wrong sum of the merges' ΔΣ
        case.check_books(merging.state)
        lay_out()

    monkeypatch.setattr(merging, "_lay_out", check_and_lay_out)
    for blocks in (state.blocks - 3, state.blocks - 6, 2 * state.blocks // 3, case.model.fewest):
        merging.merge_down(blocks, share=0.2)
        case.check_books(merging.state)
        sweep(merging.state, 2, 1.0, 0.5)
        case.check_books(merging.state)
        assert merging.state.blocks == blocks


@EVERY_MODEL
@TYPED
@pytest.mark.parametrize("sizes,edges", [((24, 12, 8, 5), 60), ((70, 50, 30, 20, 6), 90)])
def test_so_do_moves_splits_and_merges_of_groups(model, typed, sizes, edges):
    assert Case(model, typed, sizes, edges).check_groups() == {"move", "split", "merge"}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("level", [1, 2, 3])
@TYPED
@pytest.mark.parametrize("layer_model", [None, "shared", "normal own"])
def test_so_do_those_at_upper_levels(directed, level, typed, layer_model):
    case = Case(
        ("nested", layer_model, directed, True), typed, (120, 110, 70, 40, 20), 200, level=level
    )
    assert case.check_groups() == {"move", "split", "merge"}
    case.check_every_move()


@EVERY_MODEL
@TYPED
@pytest.mark.parametrize("shared", [False, True])
def test_bookkeeping_survives_every_move(model, typed, shared, monkeypatch):
    monkeypatch.setattr("sbm_core.search.state.MAX_DENSE_CELLS", 0)
    if shared:
        monkeypatch.setattr("sbm_core.search.state.SHARED_WORK", 0)
        monkeypatch.setattr("sbm_core.search.state.BATCH", 300)
    Case(model, typed, (150, 30, 14, 5), 400, threads=1 + shared).check_every_move()


@pytest.mark.parametrize("prior", ["flat", "nested", "assortative"])
def test_counts_beyond_the_tables(prior, monkeypatch):
    monkeypatch.setattr(tables, "MAX_GAMMAS", 4096)
    graph, truth = sbm.generate("planted", 800, 2, 100, 0.8, seed=1)
    model = build_model(graph, ModelSettings(prior, None))
    parents = (np.array([0, 1, 1], dtype=np.int32),) * model.nests
    state = State(Run(model, np.random.default_rng(1)), truth + (np.arange(800) < 90), parents)
    steps.anneal(state, Rule(ranked=1, walks=1, fewest=3, epsilon=1.0), 20.0, 1.0, 2)
    levels = [state.labels, *(step[state.labels] for step in parents)]
    assert state.objective == pytest.approx(model.lengths(levels)[1], abs=1e-6)


@pytest.mark.parametrize("weight_model", ["geometric", "poisson"])
@pytest.mark.parametrize("table", [0, 300])
def test_sums_of_weights_beyond_the_tables(weight_model, table, monkeypatch):
    monkeypatch.setattr("sbm_core.models.weights.MAX_TABLE", table)
    Case(("flat", weight_model, False, True), False, (60, 6), 400).check_every_move()
