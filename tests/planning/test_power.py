from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from scipy import stats

from tests.reference import binomial_bound, life_tests
from wcrte import (
    AccuracyWarning,
    InputError,
    LimitError,
    Plan,
    Scheme,
    analyze,
    compare_estimators,
    distribution,
    gof_test,
    null_distribution,
    power,
    sample_size,
    search_schemes,
    weights,
)

NINE = ["A1.5", "A2", "B1.5", "B2", "B3", "C1.5", "C2", "A1.5-mirror", "A2-mirror"]


def test_check_values_and_blind_spots():
    table = power(20, ["A1.5", "B2", "C2", "uniform", "A2-mirror"])
    np.testing.assert_allclose(table["power"][:4], [0.317357, 0.501945, 0.406646, 0.05], atol=2e-6)
    assert table["power"][4] < 0.02
    assert (table["error"] <= 1e-4).all()
    assert power(Scheme("0*9,20"), "B3")["power"].item() == pytest.approx(0.0002, abs=5e-5)


@pytest.mark.parametrize(
    ("design", "truth", "null", "options"),
    [
        (2, distribution("C2"), stats.uniform(), {}),
        ("0,0,50", distribution("B1.5"), stats.uniform(), {}),
        (12, stats.beta(0.3, 0.4), stats.uniform(), {"estimator": "lstat", "alpha": 1}),
        (9, stats.uniform(0.1, 0.8), stats.uniform(), {"estimator": "vasicek", "window": 2}),
        ("3,0*5,4", stats.weibull_min(1.6), stats.expon(), {}),
        (60, stats.lognorm(1), stats.expon(scale=1.5), {"alpha": 5}),
    ],
)
def test_exact_power_agrees_with_simulation(design, truth, null, options, rng):
    removals = [0] * design if isinstance(design, int) else Scheme(design).removals
    u = null.cdf(truth.ppf(life_tests(removals, 40_000, rng)))
    values = u**2 @ weights(design, **options)
    low, high, single = null_distribution(design, **options).ppf([0.05, 0.95, 0.1])
    table = power(
        design, truth, null=null, significance=0.1, alternative=["two-sided", "less"], **options
    )
    simulated = [np.mean((values < low) | (values > high)), np.mean(values < single)]
    for found, share in zip(table["power"], simulated, strict=True):
        assert found == pytest.approx(share, abs=binomial_bound(found, 40_000))
    assert (table["error"] <= 1e-4).all()


def test_power_across_a_gap_in_the_support():
    clumps = stats.rv_histogram(([1, 0, 3], [0.1, 0.15, 0.8, 0.85]), density=False)
    # With two values T = (Y2 - Y1) / 8, which here never reaches the upper critical value.
    first = clumps.ppf((np.arange(200_000) + 0.5) / 200_000)
    reach = np.sqrt(first**2 + 8 * null_distribution(2).ppf(0.025))
    expected = 2 * np.mean(clumps.cdf(reach) - clumps.cdf(first))
    row = power(2, clumps)
    assert row["power"].item() == pytest.approx(expected, abs=row["error"].item() + 1e-6)


def test_a_certain_rejection_and_a_spiked_alternative():
    assert power(20, stats.expon(loc=40), null=stats.expon())["power"].item() == 1
    spikes = stats.rv_histogram(([1, 0, 1], [0.1, 0.101, 0.82, 0.821]), density=False)
    # It rejects when all three values fall in one spike.
    assert power(3, spikes)["power"].item() == pytest.approx(0.25, abs=1e-4)


def test_power_that_does_not_converge_is_simulated_or_flagged():
    # With two values T = (Y2 - Y1) / 8. One in each spike puts it on the upper critical value, and
    # two in one spike, as half of the samples have, put it below the lower.
    second = np.sqrt(8 * null_distribution(2).ppf(0.975) + 0.25**2)
    edges = [0.25, 0.25 + 1e-8, second, second + 1e-8]
    spikes = stats.rv_histogram(([1, 0, 1], edges), density=False)
    table = power(2, ["uniform", spikes], rng=1)
    assert table["method"].tolist() == ["exact", "monte_carlo"]
    assert table["power"][1] > 0.5 - binomial_bound(0.5, 10_000)
    with pytest.warns(AccuracyWarning, match="estimated error of"):
        power(2, spikes, method="exact")


def test_simulated_power_has_an_honest_standard_error():
    expected = power(10, "A2")["power"].item()
    runs = pd.concat(
        power(10, "A2", method="monte_carlo", n_resamples=1000, rng=s) for s in range(150)
    )
    scores = (runs["power"] - expected) / runs["standard_error"]
    assert abs(scores.mean()) < 4 / 150**0.5
    assert scores.std() == pytest.approx(1, abs=4 / 300**0.5)


def test_the_omnibus_is_near_the_best_single_test():
    against = [*NINE, stats.beta(2, 2), stats.beta(0.5, 0.5), stats.beta(2, 3)]
    singles = power(
        20, against, statistic=["wcrte", "ks", "cvm", "ad", "entropy"], alpha=[1, 2, 10], rng=1
    )
    omnibus = power(20, against, statistic="omnibus", rng=1).set_index("against")["power"]
    assert (singles.groupby("against")["power"].max() - omnibus).max() < 0.15


@pytest.mark.parametrize("family", ["weibull", "gamma"])
def test_power_of_a_fitted_null_is_that_of_the_test_itself(family, rng):
    truth, scheme, trials = stats.lognorm(1.2), Scheme("2,0*18,1"), 200
    row = power(scheme, truth, null=family, statistic="ad", n_resamples=2000, rng=1)
    rejected = [
        gof_test(x, family, scheme=scheme, statistic="ad", n_resamples=199, rng=rng).pvalue <= 0.05
        for x in scheme.sample(truth, trials, rng=rng)
    ]
    expected = row["power"].item()
    assert np.mean(rejected) == pytest.approx(expected, abs=binomial_bound(expected, trials, z=3.5))


def test_grids_do_not_repeat_tests_that_lack_an_option():
    table = power(
        [8, Scheme("1*6")],
        {"left": "A2"},
        statistic=["wcrte", "ks"],
        alpha=[1, 2],
        estimator=["empirical", "vasicek"],
        window=[1, 2],
        n_resamples=500,
        rng=1,
    )
    assert len(table) == 2 * (2 * 3 + 1)
    assert set(table["against"]) == {"left"}
    assert table.loc[table["statistic"] == "ks", ["alpha", "window", "error"]].isna().all(axis=None)


def test_alternatives_share_their_random_numbers():
    table = power(10, ["A2", "A2.001"], statistic="ks", n_resamples=2000, rng=1)
    assert abs(table["power"].diff()[1]) < table["standard_error"][0] / 4


@pytest.mark.parametrize("censored", [0, 0.25])
def test_sample_size_is_the_first_that_reaches_the_power(censored):
    found = sample_size("A3", 0.7, censored=censored)["n"].item()
    designs = [Scheme.type_ii(n, n - n // 4) if censored else n for n in range(5, found + 1)]
    powers = power(designs, "A3")["power"]
    assert powers.iloc[:-1].max() < 0.7 <= powers.iloc[-1]
    with pytest.raises(LimitError, match="blind"):
        sample_size("A2-mirror", max_n=20)


def test_sample_size_sees_past_the_sawtooth_of_heavy_censoring():
    designs = [Scheme.type_ii(n, n - int(0.8 * n)) for n in range(70, 80)]
    table = power(designs, "B2")
    assert not table["power"].is_monotonic_increasing
    first = table.loc[table["power"] >= 0.25, "n"].min()
    assert sample_size("B2", 0.25, censored=0.8)["n"].item() == first


def test_threads_and_a_dask_cluster_give_the_serial_result():
    lost = Plan(120, censoring_times=stats.uniform(0, 2)).sample(stats.expon(), rng=1)

    def studies(**where):
        return [
            power(
                [6, 10],
                ["A2", "C2"],
                statistic=["wcrte", "omnibus"],
                n_resamples=3000,
                rng=1,
                **where,
            ),
            power(
                8, stats.lognorm(1), null="gamma", statistic="ad", n_resamples=500, rng=1, **where
            ),
            compare_estimators([5, 6], "B2", **where),
            search_schemes(10, 7, "B2", top=2, **where),
            pd.DataFrame(gof_test(lost, "weibull", statistic="auto", rng=1, **where).replicates),
            analyze(lost, families=["weibull", "gamma"], n_resamples=99, rng=1, **where).families,
        ]

    serial = studies()
    with (
        ThreadPoolExecutor(2) as pool,
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        for where in ({"workers": 2}, {"executor": pool}, {"executor": client.get_executor()}):
            for ours, expected in zip(studies(**where), serial, strict=True):
                pd.testing.assert_frame_equal(ours, expected, check_exact=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"against": stats.expon()}, "outside the support"),
        ({"against": stats.norm(), "null": "weibull"}, "non-negative"),
        ({"against": []}, "empty list"),
        ({"statistic": "ks", "method": "exact"}, "exact only"),
        ({"significance": 5}, "between 0 and 1"),
        ({"significance": 1e-12}, "`significance`"),
        ({"window": 2}, "no such option"),
        ({"design": range(2, 10**12)}, "limit"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        power(**({"design": 10, "against": "A2"} | options))


def test_a_sample_too_large_for_the_exact_engine_is_simulated():
    (row,) = power(25_000, "A1.5", n_resamples=40, rng=1).to_dict("records")
    assert (row["power"], row["method"]) == (1, "monte_carlo")


def test_sample_size_takes_every_option_of_the_test():
    options = {"estimator": "lstat", "positions": "i/(n+1)"}
    found = sample_size("A2", 0.5, **options)
    n = found["n"].item()
    assert found["power"].item() == power(n, "A2", **options)["power"].item()
    assert found["power"].item() != power(n, "A2", estimator="lstat")["power"].item()


@pytest.mark.parametrize(
    ("plan", "null"),
    [
        (Plan(60, limit=0.6), "exponential"),
        (Plan(40, resolution=0.25), "exponential"),
        (Plan(25, censoring_times=stats.uniform(0, 3)), stats.expon()),
    ],
    ids=["type-I", "rounded", "random"],
)
def test_power_under_a_plan_is_that_of_the_test_itself(plan, null, rng):
    truth, trials = stats.weibull_min(1.45), 150
    row = power(plan, truth, null=null, statistic="score_trend", n_resamples=1000, rng=1).iloc[0]
    rejected = sum(
        gof_test(
            plan.sample(truth, rng), null, statistic="score_trend", n_resamples=79, rng=rng
        ).pvalue
        <= 0.05
        for _ in range(trials)
    )
    assert 0.2 < row["power"] < 0.8
    assert row["plan"] == plan.description
    assert rejected / trials == pytest.approx(row["power"], abs=binomial_bound(0.5, trials, z=3.5))


def test_power_under_a_rounded_scheme_leaves_out_the_last_cell_as_the_test_does(rng):
    plan = Plan(Scheme.type_ii(4000, 400), resolution=1, rounding="up")
    truth, trials, test = stats.lognorm(1.1, scale=18), 60, {"statistic": "ad", "rng": rng}
    found = power(plan, truth, null="weibull", n_resamples=300, **test)["power"].item()
    rejected = sum(
        gof_test(plan.sample(truth, rng), "weibull", n_resamples=39, **test).pvalue <= 0.05
        for _ in range(trials)
    )
    assert rejected / trials == pytest.approx(found, abs=binomial_bound(0.5, trials, z=3))


def test_each_sample_of_a_rounded_scheme_loses_its_own_last_cell():
    """The null holds but for the third cell, whose excess is plain to any test that keeps it.

    A test keeps it if the last failure comes later, which about half of them do.
    """
    plan = Plan(Scheme.type_ii(400, 240), resolution=1, rounding="up")
    truth = stats.rv_histogram(([1, 1, 4, 1, 1, 1, 1], np.arange(8)), density=False)()
    run = {"null": stats.uniform(0, 10), "significance": 0.01, "n_resamples": 1000, "rng": 1}
    alone = power(plan, {"excess": truth}, statistic="ks", **run)
    assert alone["power"].item() == pytest.approx(
        stats.binom.cdf(239, 400, 0.6), abs=0.01 + binomial_bound(0.5, 1000, z=3)
    )
    truths = {"other": stats.uniform(0, 8), "excess": truth}
    within = power(plan, truths, statistic=["ad", "ks"], workers=2, **run).iloc[-1]
    assert within["power"] == alone["power"].item()


def test_a_true_family_is_kept_where_many_units_leave_inside_cells():
    plan = Plan(Scheme("2*400"), resolution=0.3, rounding="up")
    run = {"null": "weibull", "statistic": "ad", "n_resamples": 200, "rng": 1}
    found = power(plan, stats.weibull_min(0.8), **run)
    assert found["power"].item() < 0.05 + binomial_bound(0.05, 200)


def test_the_last_cell_of_each_sample_decides_whether_a_family_can_be_tested():
    """Two parameters need three cells and the survivors, so the test must outlast the third."""
    plan, truth = Plan(Scheme.type_ii(100, 60), resolution=1, rounding="up"), stats.uniform(0, 5)
    with pytest.warns(AccuracyWarning, match="testable"):
        found = power(plan, truth, null="weibull", statistic="ad", n_resamples=300, rng=1)
    assert found["testable"].item() == pytest.approx(
        stats.binom.cdf(59, 100, 0.6), abs=binomial_bound(0.5, 300, z=3)
    )
