"""No blocks in noise, and three where there are three, in each kind of data that we take."""

import nulls
import pytest

import sbm_core as sbm


@pytest.mark.parametrize("kind", nulls.KINDS)
@pytest.mark.parametrize("groups", [1, 3])
def test_the_fit_has_the_blocks_that_the_data_have(kind, groups):
    for seed in range(2):
        fit, truth = nulls.fitted(kind, groups, seed)
        assert nulls.is_right(fit, truth), f"seed {seed} gave {fit.blocks} blocks"


@pytest.mark.parametrize("seed", range(3))
def test_a_cut_gives_the_groups_where_hubs_have_blocks_of_their_own(seed):
    fit, truth = nulls.fitted("hubs without a cutoff", 3, seed)
    assert sbm.nmi(fit.cut(3).labels, truth) > 0.9


@pytest.mark.parametrize(
    ("kind", "used"),
    [
        ("lasting layers", (None, "lasting", False)),
        ("independent layers", (None, "ignored", False)),
        ("ratings", ("categorical", None, False)),
        ("mutual flows", ("ranks", None, True)),
        ("mutual in lasting layers", (None, "lasting", True)),
    ],
)
def test_the_model_that_is_chosen_is_the_datas(kind, used):
    fit, _ = nulls.fitted(kind, 3, 0)
    assert (fit.weight_model, fit.layer_model, fit.reciprocity) == used
    assert sbm.description_length(fit.graph, fit) == pytest.approx(fit.description_length)
    settings = {"prior": "nested", "weight_model": fit.weight_model and "auto"}
    length = sbm.description_length(fit.graph, fit.levels, **settings)
    assert length == pytest.approx(fit.description_length)
