import pytest
import yaml
from pipeline_tools import GRAPH, GREEDY, plan, run_in_process, write_sweep

from sbm_core.settings import MAX_EFFORT, METHODS
from workflow import ROOT
from workflow.runs import costs
from workflow.runs.calibrate import fit_rates, refit, slowdowns


def runs(nodes, **inference):
    sweep = write_sweep(graph=GRAPH | {"nodes": nodes}, inference=GREEDY | inference)
    return [run for batch in plan(sweep).batches.values() for run in batch]


def test_requests_follow_size_and_method_and_double_on_retry():
    small, large = runs(1000), runs(2_000_000)
    for request in (costs.minutes_request, costs.batch_memory_request):
        assert request(small, 1) < request(large, 1)
        assert [request(large, attempt) / request(large, 1) for attempt in (2, 3)] == [2, 4]
    for slower in ({"method": "mcmc"}, {"sigma": 1.01}):
        assert costs.minutes_request(runs(2_000_000, **slower), 1) > costs.minutes_request(large, 1)


def test_the_slurm_profiles_default_requests_double_too():
    profile = yaml.safe_load((ROOT / "workflow/profiles/slurm/config.yaml").read_text())
    for key in ("mem_mb", "runtime"):
        first, *retries = (
            eval(profile["default-resources"][key], {"attempt": n}) for n in (1, 2, 3)
        )
        assert retries == [2 * first, 4 * first]


def test_every_method_has_a_cost():
    every = runs(1000, method=list(METHODS), effort=list(range(1, MAX_EFFORT + 1)))
    assert len(every) == len(METHODS) + MAX_EFFORT - 1
    assert min(map(costs.seconds, every)) > 0


def test_the_fit_recovers_known_rates():
    measured = [({"run": 1, "sweep": n, "level": 0}, 0.002 + 3e-8 * n) for n in (1e3, 1e6, 1e9)]
    assert fit_rates(measured)[0] == pytest.approx({"run": 0.002, "sweep": 3e-8})


def test_a_refit_changes_only_what_was_measured():
    planned, _ = run_in_process(write_sweep(graph=GRAPH, chain={"sweeps": [10, 200]}, replicates=2))
    fitted, report = refit([planned.folder])
    before = costs.coefficients()["seconds"]
    assert [row[:2] for row in report] == [["chain", 4]]
    assert [family for family in before if fitted["seconds"][family] != before[family]] == ["chain"]


def test_a_priors_factor_does_not_take_on_the_error_of_the_rates():
    rates = costs.coefficients()["seconds"]
    paper, nested = runs(1000, method="refined", prior=["paper", "nested"])
    [elsewhere] = runs(2000, method="refined")
    estimate = costs.base_seconds(nested, rates)
    timed = [(nested, 10 * estimate)]
    assert slowdowns(timed, [(paper, 5 * estimate)], rates) == pytest.approx([2])
    assert slowdowns(timed, [(elsewhere, 5 * estimate)], rates) == pytest.approx([10])
