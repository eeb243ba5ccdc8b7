"""Tests and studies with the other members of the family."""

import numpy as np
import pytest
from scipy import stats

import wcrte
from tests.reference import binomial_bound, life_tests

MEMBER = {"alpha": 0.6, "weight": 0.5, "kind": "past"}


def test_a_test_names_its_member_and_both_routes_agree(rng):
    u = rng.beta(2, 2, 12)
    exact = wcrte.uniformity_test(u, alpha=1, weight=0, kind="past", alternative="less")
    assert exact.title.startswith("CPE (alpha = 1) test")
    assert "smaller CPE" in exact.alternative_hypothesis
    exact = wcrte.uniformity_test(u, **MEMBER)
    assert exact.statistic == pytest.approx(wcrte.weights(12, **MEMBER) @ np.sort(u) ** 1.5)
    simulated = wcrte.uniformity_test(u, **MEMBER, method="monte_carlo", n_resamples=50_000, rng=1)
    assert abs(simulated.pvalue - exact.pvalue) < 4.5 * simulated.standard_error


@pytest.mark.parametrize("removals", [(0,) * 10, (3, 0, 0, 0, 0, 4)])
def test_exact_power_is_the_share_of_simulated_rejections(removals, rng):
    scheme, count = wcrte.Scheme(removals), 100_000
    u = 1 - np.sqrt(1 - life_tests(removals, count, rng))  # A2
    values = u**1.5 @ wcrte.weights(scheme, **MEMBER)
    low, high = wcrte.null_distribution(scheme, **MEMBER).critical_values()
    row = wcrte.power(scheme, "A2", **MEMBER).iloc[0]
    assert row["method"] == "exact"
    rejected = np.mean((values < low) | (values > high))
    assert rejected == pytest.approx(row["power"], abs=binomial_bound(row["power"], count))


def test_a_power_table_fills_in_the_default_member():
    rows = wcrte.power(20, "A2", weight=[0, 1])
    assert rows["weight"].tolist() == [0, 1]
    assert "kind" not in rows


def test_a_search_finds_the_best_scheme_for_the_member():
    every = wcrte.search_schemes(8, 5, "B2", **MEMBER, top=None)
    found = wcrte.search_schemes(8, 5, "B2", **MEMBER, top=2)
    assert found["scheme"].tolist() == every["scheme"][:2].tolist()
    assert found["power"][0] == pytest.approx(
        wcrte.power(found["scheme"][0], "B2", **MEMBER)["power"].item(), abs=2e-4
    )
    plain = wcrte.search_schemes(4, 3, "B2", top=1)
    assert list(found.columns) == [*plain.columns, "weight", "kind"]


def test_the_unbiased_estimator_has_no_bias_for_any_member():
    rows = wcrte.compare_estimators(
        8, stats.gamma(2), 3, weight=[0, 1.5], kind=["residual", "past"], estimator="unbiased"
    )
    assert rows["measure"].nunique() == 4
    assert (rows["bias"].abs() < 1e-6 * rows["measure"]).all()
    plain = wcrte.compare_estimators(8, "uniform", estimator="lstat")
    assert list(rows.columns) == [*plain.columns, "weight", "kind"]


def test_exact_variance_without_a_weight():
    # The spacings of an exponential sample are independent, with means 1/n, ..., 1/1.
    s = np.arange(6, 0, -1) / 6
    terms = -(1 - s[1:]) * np.log(1 - s[1:]) / (6 * s[1:])
    for method, tolerance in (("exact", 1e-6), ("monte_carlo", 0.03)):
        row = wcrte.compare_estimators(
            6, "exponential", 1, weight=0, kind="past", estimator="empirical", method=method, rng=1
        ).iloc[0]
        assert row["mean"] == pytest.approx(terms.sum(), rel=tolerance)
        assert row["variance"] == pytest.approx(terms @ terms, rel=tolerance)


def test_which_moments_exist_depends_on_the_weight():
    rows = wcrte.compare_estimators(6, stats.pareto(2.5), weight=[0, 1, 2], estimator="empirical")
    assert np.isfinite(rows["mean"]).tolist() == [True, True, False]
    assert np.isfinite(rows["variance"]).tolist() == [True, False, False]
