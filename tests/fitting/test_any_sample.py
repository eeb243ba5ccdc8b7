import math

import numpy as np
import pytest
from scipy import stats

from tests.fitting.literal import KINDS, gain_by_simplex, loglik, sample_of
from wcrte import FitError, Sample, distribution, fit

TRUTHS = {
    "exponential": {"rate": 0.5},
    "rayleigh": {"scale": 2},
    "weibull": {"shape": 0.8, "scale": 30},
    "lognormal": {"meanlog": 1, "sdlog": 0.7},
    "loglogistic": {"shape": 3, "scale": 2},
    "gamma": {"shape": 2.5, "rate": 4},
    "pareto": {"shape": 2, "scale": 3},
    "gengamma": {"mu": 1, "sigma": 0.5, "Q": 0.5},
    "invgauss": {"mean": 2, "shape": 5},
    "birnbaum_saunders": {"shape": 0.6, "scale": 9},
    "gompertz": {"shape": 0.1, "rate": 0.002},
    "lomax": {"shape": 1.2, "scale": 5},
    "weibull3": {"shape": 2, "scale": 5, "threshold": 10},
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("family", TRUTHS)
def test_each_fit_is_the_maximum_of_the_literal_likelihood(family, kind, rng):
    truth = distribution(family, **TRUTHS[family])
    sample = sample_of(kind, truth, 120, rng)
    result = fit(sample, family)
    best = np.array(list(result.params.values()))

    def height(point):
        return loglik(sample, distribution(family, **dict(zip(result.params, point, strict=True))))

    assert result.loglik == pytest.approx(height(best), abs=1e-8)
    assert result.loglik >= loglik(sample, truth)
    # A step of 1e-5 would gain if a parameter were off by more than half of that.
    for step in np.vstack([np.diag(best), -np.diag(best)]) * 1e-5:
        assert height(best + step) < result.loglik + 1e-11
    if family == "pareto":
        assert gain_by_simplex(height, best, best / 50) < 1e-8


def test_counts_are_not_expanded():
    times, status = np.arange(1.0, 201), np.arange(200) % 2
    few, many = (Sample.from_status(times, status, counts=np.full(200, k)) for k in (1, 10**9))
    for family in ("weibull", "lognormal", "gamma", "pareto", "gompertz"):
        small, large = fit(few, family), fit(many, family)
        assert large.params == pytest.approx(small.params, rel=1e-6)
        assert large.loglik == pytest.approx(1e9 * small.loglik)
        name = next(iter(small.params))
        error = small.standard_errors[name] / math.sqrt(1e9)
        assert large.standard_errors[name] == pytest.approx(error, rel=1e-3)


def test_a_fine_resolution_gives_the_exact_fit(rng):
    x = np.round(rng.weibull(2, 40), 9)
    for family in ("weibull", "gamma", "pareto"):
        rounded, exact = fit(Sample(x, resolution=1e-9), family), fit(x, family)
        assert rounded.params == pytest.approx(exact.params, rel=1e-6)
        assert rounded.loglik == pytest.approx(exact.loglik + 40 * math.log(1e-9), abs=1e-4)


def test_rounded_exponential_times_are_geometric():
    result = fit(Sample([0, 1, 2], counts=[5, 3, 2], resolution=1, rounding="down"), "exponential")
    assert result.params["rate"] == pytest.approx(math.log(17 / 7))  # 10 failures in 17 steps


def test_the_intervals_of_a_large_sample_hold_for_its_whole_likelihood(rng):
    """They are computed from a few points that stand for the sample."""
    sample = sample_of("random", stats.weibull_min(1.5), 15_000, rng)
    fitted = fit(sample, "weibull")
    for shape in fitted.params_interval()["shape"]:
        profile = fit(sample, stats.weibull_min, known_params={"c": shape, "loc": 0})
        deviance = 2 * (fitted.loglik - loglik(sample, profile.distribution))
        assert deviance == pytest.approx(stats.chi2(1).ppf(0.95), abs=1e-4)


@pytest.mark.parametrize(
    ("sample", "cause"),
    [
        (Sample.from_status([3, 4], [0, 0]), "there are no failures"),
        (Sample.from_status([3, 4, 5], [0, 0, 1]), "the only failure is at 5"),
        (Sample([1, 1, 2, 2], resolution=1), "too few intervals are occupied"),
        (Sample.from_intervals([2, 3, 0, 0], [None, None, 5, 6]), "inspections are separated"),
        (Sample.from_intervals([0, 0, 5, 6], [2, 3, None, None]), "does not rise with the time"),
        (Sample.from_intervals([0, 0], [2, 3]), "no unit is known to have lived"),
    ],
)
@pytest.mark.parametrize("family", ["weibull", "lognormal", "gamma", "pareto"])
def test_the_error_names_the_cause(sample, cause, family):
    with pytest.raises(FitError, match=cause):
        fit(sample, family)


def test_one_failure_is_enough_if_a_unit_outlives_it():
    sample = Sample.from_status([3, 4, 5], [0, 1, 0])
    assert fit(sample, "exponential").params["rate"] == pytest.approx(1 / 12)
    assert fit(sample, "weibull").loglik > fit(sample, "rayleigh").loglik


def test_likelihoods_without_a_maximum():
    levels = (np.arange(40) + 0.5) / 40
    for family, x, cause in (
        ("lomax", stats.weibull_min(2).ppf(levels), "no heavier than an exponential"),
        ("gompertz", stats.weibull_min(0.7).ppf(levels), "does not grow"),
        ("weibull3", 5 + stats.weibull_min(0.7).ppf(levels), "threshold"),
        ("weibull3", 9 - stats.lognorm(0.7).ppf(levels), "threshold"),
        ("gengamma", levels, "Q grows"),
        ("invgauss", Sample.from_status([1, 2, 3, 99], [1, 1, 1, 0], counts=[1, 1, 1, 9]), "mean"),
        ("gengamma", Sample.from_intervals([0, 1, 2], [1, 2, None]), "inspected at 2 times"),
    ):
        with pytest.raises(FitError, match=cause):
            fit(x, family)


@pytest.mark.parametrize("family", ["invgauss", "birnbaum_saunders", "gompertz"])
@pytest.mark.parametrize("resolution", [1, None])
def test_a_very_early_failure_does_not_hide_the_maximum(family, resolution):
    first = 0 if resolution or family == "gompertz" else 0.25
    sample = Sample([first, *range(1000, 6000, 50 if resolution else 500)], resolution=resolution)
    result = fit(sample, family)

    def height(logs):
        return loglik(
            sample, distribution(family, **dict(zip(result.params, np.exp(logs), strict=True)))
        )

    assert gain_by_simplex(height, np.log([*result.params.values()]), np.full(2, 0.1)) < 1e-5
    if family == "invgauss":  # its mean is the sample's, but for the place of the first in its cell
        assert result.params["mean"] == pytest.approx(np.mean(sample.times), abs=1 / sample.n)


def best_gengamma_at(q, sample, start):
    """The profile log-likelihood of exact times and survivors, for a negative Q."""
    (lower, upper, counts), law = sample.to_frame().to_numpy().T, stats.loggamma(q**-2)

    def height(at):
        w = q * (np.log(lower) - at[0]) / at[1] - 2 * math.log(-q)
        densities = law.logpdf(w) + np.log(abs(q / at[1]) / lower)
        return counts @ np.where(lower == upper, densities, law.logcdf(w))

    return height(start) + gain_by_simplex(height, np.array(start), np.full(2, 0.2))


def test_two_kinds_of_unit_put_the_highest_peak_far_from_the_usual_starts():
    sample = Sample(np.random.default_rng(6).weibull(3, 100) * np.tile([1, 20], 50))
    near, far = (best_gengamma_at(q, sample, [0, 1]) for q in (-0.46, -2.85))
    assert near < far - 4  # from the lognormal and the Weibull, a climb stops at the near one
    assert fit(sample, "gengamma").loglik == pytest.approx(far, abs=1e-3)


def test_a_small_share_that_can_fail_gives_a_peak_at_a_large_q():
    x = stats.lognorm(1).ppf((np.arange(100) + 0.5) / 100)
    sample = Sample.from_status([*x, x[-1]], [1] * 100 + [0], counts=[1] * 100 + [10_000])
    result = fit(sample, "gengamma")
    found = [best_gengamma_at(q, sample, [1, -q / 2]) for q in (-20, result.params["Q"], -40)]
    assert found[1] == pytest.approx(result.loglik, abs=1e-4)
    assert found[1] > max(found[0], found[2]) + 1


def test_a_lomax_peak_at_a_tiny_scale_is_found():
    x = np.array([0.0103, 1030.0, 1580.0, 12400.0, 17900.0, 25200.0])
    result = fit(x, "lomax")
    # At each scale the shape has a closed form.
    sums = np.log1p(x / (scales := np.geomspace(1e-6, 1e8, 5000))[:, None]).sum(axis=1)
    profile = len(x) * (np.log(len(x) / sums / scales) - 1) - sums
    assert result.loglik == pytest.approx(profile.max(), abs=1e-4)


@pytest.mark.parametrize(
    ("sample", "family", "cause"),
    [
        ([0, 0, 1, 30, 900], "lomax", "An exact time of 0 makes it rise"),
        ([0, *range(5, 20)], "lomax", "no heavier than an exponential"),
        (
            Sample.from_intervals([1, 2, 3, 4], [2, 3, 4, None], counts=[0, 5, 9, 4]),
            "weibull3",
            "many thresholds fit equally well",
        ),
    ],
)
def test_the_cause_of_a_missing_maximum_is_true_of_the_data(sample, family, cause):
    with pytest.raises(FitError, match=cause):
        fit(sample, family)
