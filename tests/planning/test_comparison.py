import numpy as np
import pandas as pd
import pytest
from scipy import stats

from wcrte import LimitError, Scheme, compare_estimators, weights


def power_moment(at_risk, exponents):
    """E of the product of (1 - U_i)^exponents[i]: a product over the independent steps."""
    return np.prod(at_risk / (at_risk + np.cumsum(exponents[::-1])[::-1]))


def squares_moments(at_risk, polynomial):
    """Mean and covariance of Y_i, where Y is a sum of coefficient * (1 - U)^exponent."""
    unit = np.eye(len(at_risk))
    mean = np.array([sum(a * power_moment(at_risk, p * e) for a, p in polynomial) for e in unit])
    second = [
        [
            sum(
                a * b * power_moment(at_risk, p * e + q * f)
                for a, p in polynomial
                for b, q in polynomial
            )
            for f in unit
        ]
        for e in unit
    ]
    return mean, second - np.outer(mean, mean)


@pytest.mark.parametrize("design", [2, 10, Scheme("3,0*4,2")])
@pytest.mark.parametrize(
    ("model", "polynomial"),
    [
        (stats.uniform(), [(1, 0), (-2, 1), (1, 2)]),
        (stats.pareto(9), [(1, -2 / 9)]),
        (stats.pareto(4.01), [(1, -2 / 4.01)]),
        (stats.lomax(4.5), [(1, -2 / 4.5), (-2, -1 / 4.5), (1, 0)]),
    ],
)
def test_moments_match_closed_forms(design, model, polynomial):
    at_risk = np.arange(design, 0, -1) if isinstance(design, int) else design.at_risk
    mean, covariance = squares_moments(at_risk, polynomial)
    for row in compare_estimators(design, model).itertuples():
        c = weights(
            design, estimator=row.estimator, window=None if pd.isna(row.window) else row.window
        )
        assert row.mean == pytest.approx(c @ mean, rel=1e-7)
        assert row.variance == pytest.approx(c @ covariance @ c, rel=1e-7)
        assert row.mse == pytest.approx((row.mean - row.measure) ** 2 + row.variance)


@pytest.mark.parametrize("n", [10, 20, 30])
def test_exponential_means_and_best_window(n):
    table = compare_estimators(n, "exponential")
    steps = 1 / np.arange(n, 0, -1)
    squares = np.cumsum(steps) ** 2 + np.cumsum(steps**2)
    windowed = table[table["window"].notna()]
    for row in windowed.itertuples():
        expected = weights(n, estimator=row.estimator, window=row.window) @ squares - 0.75
        assert row.bias == pytest.approx(expected, abs=1e-8)
    assert windowed.loc[windowed["best_window"], "window"].tolist() == [1, 1, 1]


@pytest.mark.parametrize(
    "model",
    [
        "C2",
        stats.lognorm(2),
        stats.weibull_min(0.2, scale=1e-20),
        stats.gamma(0.1),
        stats.fisk(2.5),
    ],
)
def test_the_unbiased_estimator_is_unbiased(model):
    table = compare_estimators(7, model, [2, 5], estimator="unbiased")
    np.testing.assert_allclose(table["mean"], table["measure"], rtol=1e-7)


def test_simulation_agrees():
    arguments = (Scheme("4,0*5,3"), stats.gamma(3))
    exact, simulated = (
        compare_estimators(*arguments),
        compare_estimators(*arguments, method="monte_carlo", rng=1),
    )
    assert ((exact["mean"] - simulated["mean"]).abs() < 4.5 * simulated["standard_error"]).all()
    np.testing.assert_allclose(simulated["variance"], exact["variance"], rtol=0.06)


@pytest.mark.parametrize("method", ["exact", "monte_carlo"])
@pytest.mark.parametrize(
    ("design", "shape", "finite"),
    [(5, 2, 0), (5, 3, 1), (5, 4, 1), (5, 4.2, 2), ("0,0,1", 2, 1), ("0,0,2", 1.5, 2)],
)
def test_infinite_moments_are_reported(design, shape, finite, method):
    table = compare_estimators(design, stats.pareto(shape), method=method, n_resamples=100, rng=1)
    assert (np.isinf(table["mean"]) == (finite < 1)).all()
    assert (np.isinf(table["variance"]) == (finite < 2)).all()
    assert not table["mse"].isna().any()


def test_limit():
    with pytest.raises(LimitError, match="Name fewer"):
        compare_estimators(10**6, "uniform")
