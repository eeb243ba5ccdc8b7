import pickle

import numpy as np
import pytest
from scipy import stats

from tests.fitting.literal import KINDS, loglik, sample_of
from wcrte import FitError, InputError, Sample, fit
from wcrte._fitting.models import family_named

AT_ZERO = {"loc": 0}


class Kumaraswamy(stats.rv_continuous):
    def _pdf(self, x, a, b):
        return a * b * x ** (a - 1) * (1 - x**a) ** (b - 1)

    def _cdf(self, x, a, b):
        return 1 - (1 - x**a) ** b


class Forgetful(stats.rv_continuous):
    """An exponential whose rate is lost in a pickle."""

    rate = 1.0

    def _pdf(self, x):
        return self.rate * np.exp(-self.rate * x)

    def _cdf(self, x):
        return -np.expm1(-self.rate * x)

    def __getstate__(self):
        return {name: value for name, value in super().__getstate__().items() if name != "rate"}


@pytest.mark.parametrize(
    ("name", "model", "known", "kind"),
    [
        *(("invgauss", stats.invgauss(0.5, scale=40), AT_ZERO, kind) for kind in KINDS),
        ("gengamma", stats.gengamma(0.8, 2), AT_ZERO, "random"),
        ("weibull3", stats.weibull_min(2, loc=10), {}, "rounded"),
    ],
)
def test_a_scipy_family_and_its_named_twin_agree(name, model, known, kind, rng):
    sample = sample_of(kind, model, 100, rng)
    theirs, ours = (
        fit(sample, getattr(stats, model.dist.name), known_params=known),
        fit(sample, name),
    )
    assert theirs.loglik == pytest.approx(loglik(sample, theirs.distribution))
    assert theirs.aic == pytest.approx(ours.aic, abs=1e-8)
    assert theirs.quantile(0.1) == pytest.approx(ours.quantile(0.1), rel=1e-6)


def test_closed_forms(rng):
    x = 50 + rng.normal(size=30)
    normal = fit(x, stats.norm)
    assert normal.params == pytest.approx({"loc": x.mean(), "scale": x.std()})
    assert normal.standard_errors["loc"] == pytest.approx(x.std() / 30**0.5, rel=1e-5)
    known_scale = fit(x, "scipy.stats.norm", known_params={"scale": 2})
    reach = stats.norm.ppf(0.975) * 2 / 30**0.5
    assert known_scale.params_interval()["loc"] == pytest.approx(
        x.mean() + np.array([-reach, reach])
    )
    shifted = fit(x, stats.expon)
    assert shifted.params == pytest.approx({"loc": x.min(), "scale": x.mean() - x.min()})
    assert np.isnan(shifted.standard_errors["loc"])
    weibayes = fit(x, stats.weibull_min, known_params={"c": 3, "loc": 40})
    scale = np.mean((x - 40) ** 3) ** (1 / 3)
    assert weibayes.params == pytest.approx({"c": 3, "loc": 40, "scale": scale})
    assert weibayes.aic == pytest.approx(2 - 2 * weibayes.loglik)
    assert list(weibayes.covariance) == ["scale"]
    assert "c = 3 (known)" in repr(weibayes)


@pytest.mark.parametrize("family", [stats.beta, Kumaraswamy(a=0, b=1, name="kumaraswamy")])
def test_a_pickled_fit_still_answers(family, rng):
    x = rng.beta(2, 3, 50)
    result = fit(x, family, known_params={"loc": 0, "scale": 1})
    theirs = family.fit(x, floc=0, fscale=1)
    np.testing.assert_allclose(list(result.params.values()), theirs, rtol=1e-3)  # SciPy's simplex
    copy = pickle.loads(pickle.dumps(result))
    assert repr(copy) == repr(result)
    assert copy.survival_interval(0.3) == result.survival_interval(0.3)


def test_a_family_that_changes_in_a_pickle_is_refused():
    own = Forgetful(a=0, name="forgetful")
    own.rate = 3.0
    arrived = pickle.loads(pickle.dumps(family_named(own, known_params=AT_ZERO)))
    with pytest.raises(InputError, match="changes when it is pickled"):
        arrived.hazard(np.zeros(1), np.zeros(1))
    stored = pickle.loads(pickle.dumps(fit([1, 2, 4], own, known_params=AT_ZERO)))
    with pytest.raises(InputError, match="changed when it was pickled"):
        stored.quantile(0.5)


def test_no_maximum_is_an_error():
    levels = (np.arange(30) + 0.5) / 30
    for family, x, known in (
        (stats.lomax, stats.weibull_min(2).ppf(levels), AT_ZERO),
        (stats.gompertz, stats.weibull_min(0.6).ppf(levels), AT_ZERO),
        (stats.gengamma, stats.lognorm(1).ppf(levels), AT_ZERO),
        (stats.weibull_min, 5 + stats.weibull_min(0.6).ppf(levels), {}),
    ):
        with pytest.raises(FitError, match="no maximum"):
            fit(x, family, known_params=known)
    with pytest.raises(FitError, match="known loc rules that out"):
        fit(Sample([1, 2, 3]), stats.gamma, known_params={"loc": 1.5})


@pytest.mark.parametrize(
    ("family", "known", "message"),
    [
        ("weibull", {"shape": 2}, "is for SciPy's families"),
        (stats.gamma, {"shape": 2}, "are a, loc and scale"),
        (stats.gamma, [2], "names with their values"),
        (stats.gamma, {"a": -1}, "no valid member"),
        (stats.gamma, {"scale": 0}, "greater than 0"),
        (stats.expon, {"loc": 0, "scale": 1}, "nothing is left"),
        (stats.gamma(2), None, "one gamma distribution"),
        (stats.erlang, None, "whole number"),
        ("scipy.stats.poisson", None, "families that can be fitted"),
        (getattr(stats, "Normal", type("Normal", (), {"iccdf": None})), None, "scipy.stats.norm"),
    ],
)
def test_bad_families_and_known_parameters(family, known, message):
    with pytest.raises(InputError, match=message):
        fit([1, 2, 4], family, known_params=known)


def test_a_cdf_that_takes_only_flat_arrays_is_fitted():
    """SciPy's skewnorm indexes its shape as if it had one axis."""
    sample = Sample.from_intervals(
        [0, 2, 4, 6, 8, 12], [2, 4, 6, 8, 12, None], counts=[9, 30, 28, 18, 12, 3]
    )
    result = fit(sample, stats.skewnorm)
    assert result.loglik == pytest.approx(loglik(sample, result.distribution), abs=1e-9)
