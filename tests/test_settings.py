"""Each setting is an argument, a flag, a key of sweeps and a parameter of the estimator."""

import inspect
from dataclasses import FrozenInstanceError, fields

import pytest

import sbm_core as sbm
from sbm_core.settings import Bounds, ModelSettings, SamplerSettings, SearchSettings
from workflow.schemas.grid import InferenceSection, PosteriorSection

RENAMED = {"degree_corrected": "model", "runs": None}  # in sweeps, replicates stand for runs


@pytest.mark.parametrize(
    ("job", "kind", "section"),
    [("fit", SearchSettings, InferenceSection), ("posterior", SamplerSettings, PosteriorSection)],
)
def test_every_interface_has_every_setting(job, kind, section, command):
    arguments, said = inspect.signature(getattr(sbm, job)).parameters, command(f"{job} --help").out
    for name in (own.name for group in (ModelSettings, Bounds, kind) for own in fields(group)):
        assert name in arguments and name in sbm.StochasticBlockModel().get_params()
        assert f"\n    {name}: " in getattr(sbm, job).__doc__
        assert f"--{(RENAMED.get(name) or name).replace('_', '-')} " in said
        assert RENAMED.get(name, name) in {*section.model_fields, None}


def test_settings_are_frozen_and_unknown_ones_are_refused():
    with pytest.raises(FrozenInstanceError):
        ModelSettings().prior = "flat"
    with pytest.raises(TypeError, match="priors"):
        sbm.fit("edges.csv", priors="flat")
