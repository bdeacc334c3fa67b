"""The sweeps and merges in which B is free. On a large network, threads share the choosing."""

from sbm_core.kernels import heatbath, mergesplit
from sbm_core.kernels.heatbath import Rule
from sbm_core.kernels.layout import NOTHING, Groups, Ints
from sbm_core.search.run import OPERATIONS_PER_CALL
from sbm_core.search.state import State, spans

BATCH = 1 << 19  # half-edges whose moves are chosen before any is made

Span = tuple[int, int]


def group_pieces(state: State, groups: Groups, count: int) -> list[Span]:
    """So many ranges of groups, if the network is large. They do not depend on the threads."""
    if not state.is_large:
        return [(0, groups.count)]
    ends = groups.firsts[1 : groups.count + 1]
    return spans(ends, int(ends[-1]) // count + 1)


def anneal(
    state: State, rule: Rule, temperature: float = 0.0, sweeps: int = 1, last: float | None = None
) -> None:
    """Sweeps of the nodes or the groups, whose temperature goes evenly to the `last`."""
    step = 0.0 if last is None else (last - temperature) / max(sweeps - 1, 1)
    if not state.is_large:
        most = OPERATIONS_PER_CALL // state.work
        for done in range(0, sweeps, most):
            heat, count = temperature + done * step, min(most, sweeps - done)
            state.run.spend(heatbath.anneal(state, rule, heat, step, count))
        return
    pieces = _batches(state, rule)
    for done in range(sweeps):
        heatbath.begin_sweep(state, rule)
        for span in pieces:
            _choose(state, rule, temperature + done * step, span)
            state.run.spend(heatbath.make_moves(state, rule, *span))


def merge(
    state: State, rule: Rule, forced: bool, everyone: bool = False, kinds: Ints = NOTHING
) -> None:
    """Blocks name their best partners. Then the merges that pay are made, best first.

    If `forced`, others follow, as far as they are needed to reach the fewest blocks.
    """
    rule = rule.but(grouped=True, merging=True, most=0)
    mergesplit.begin_merges(state, rule, kinds, everyone)
    _choose(state, rule, 0.0, (0, state.capacity))
    state.run.spend(mergesplit.make_merges(state, rule, forced))


def _batches(state: State, rule: Rule) -> list[Span]:
    count = state.work // BATCH + 1
    if rule.grouped:
        return group_pieces(state, state.groups, count)
    return state.pieces(state.model.data.half_edges // count + 1)


def _choose(state: State, rule: Rule, heat: float, span: Span) -> None:
    def choose(thread: int, _: int) -> int:
        return heatbath.choose_moves(state, rule, heat, *span, thread)

    state.share(choose, range(state.threads))
