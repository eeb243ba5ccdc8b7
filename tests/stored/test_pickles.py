"""Pickles made now. Those of the releases are in tests/compatibility."""

import copy
import io
import json
import pickle
from dataclasses import replace

import pytest
from scipy import stats

import wcrte

FLUID = wcrte.datasets.insulating_fluid_censored()
ROUNDED = wcrte.Sample.from_status(
    [1, 2, 3, 5, 6, 9], [1, 1, 1, 1, 1, 0], counts=[2, 5, 7, 4, 2, 9], resolution=1
)
QUICK = {"n_resamples": 19, "rng": 1}
MAKERS = {
    "Scheme": lambda: FLUID.scheme,
    "Sample": lambda: ROUNDED,
    "Plan": lambda: wcrte.Plan(9, limit=2, censoring_times=wcrte.distribution("A2")),
    "Estimate": lambda: wcrte.estimate(FLUID),
    "Interval": lambda: wcrte.estimate(FLUID).confidence_interval(method="log"),
    "Fit": lambda: wcrte.fit(ROUNDED, "gamma"),
    "NullDistribution": lambda: wcrte.null_distribution(10, estimator="vasicek"),
    "TestResult": lambda: wcrte.gof_test(FLUID, stats.expon(scale=9), estimator="lstat"),
    "Analysis": lambda: wcrte.analyze(FLUID, families="weibull", **QUICK),
    "GroupAnalysis": lambda: wcrte.analyze({"a": ROUNDED, "b": [1]}, families="weibull", **QUICK),
    "GroupComparison": lambda: wcrte.compare_groups({"a": [1, 2, 4, 7], "b": [2, 3, 5, 9]}, rng=1),
}


def test_every_public_class_is_covered():
    classes = [name for name in wcrte.__all__ if isinstance(getattr(wcrte, name), type)]
    assert set(MAKERS) == {
        name for name in classes if not issubclass(getattr(wcrte, name), Exception)
    }


@pytest.mark.parametrize("name", MAKERS)
def test_a_pickle_names_one_function_of_ours_and_loads_whole(name):
    named = set()

    class Watched(pickle.Unpickler):
        def find_class(self, module, name):
            named.add((module, name))
            return super().find_class(module, name)

    result = MAKERS[name]()
    text = repr(result)  # which fills its private caches
    loaded = Watched(io.BytesIO(pickle.dumps(result))).load()
    assert {pair for pair in named if pair[0].startswith("wcrte")} == {("wcrte", "_restore")}
    assert type(loaded).__name__ == name
    assert repr(loaded) == repr(copy.deepcopy(result)) == text
    assert json.dumps(loaded.to_dict()) == json.dumps(result.to_dict())


def test_an_exact_test_finds_its_law_again():
    result = MAKERS["TestResult"]()
    assert pickle.loads(pickle.dumps(result)).critical_values() == pytest.approx(
        result.critical_values()
    )


def test_loaded_arrays_are_read_only():
    sample = pickle.loads(pickle.dumps(FLUID))
    assert sample == FLUID
    for array in (sample.times, sample.scheme._counts):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


def test_a_later_format_is_refused():
    with pytest.raises(wcrte.InputError, match="Upgrade"):
        wcrte._restore("Scheme", 99, {})


def test_a_stored_result_that_its_data_no_longer_give_warns():
    sample = wcrte.Sample.from_status([3, 5, 8, 13, 21], [1, 1, 0, 1, 0], resolution=1)
    fitted, found = wcrte.fit(sample, "weibull"), wcrte.estimate(sample)
    old_fit = pickle.loads(pickle.dumps(replace(fitted, loglik=fitted.loglik - 1)))
    with pytest.warns(wcrte.AccuracyWarning, match="Make the fit again"):
        old_fit.quantile(0.1)
    old_estimate = pickle.loads(pickle.dumps(replace(found, value=2 * found.value)))
    with pytest.warns(wcrte.AccuracyWarning, match="Make the estimate again"):
        old_estimate.to_dict()
