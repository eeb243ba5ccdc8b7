"""A program that uses what 614c7bc added to the Python interface. Each case takes a seed."""

import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

import wcrte
from tests.compatibility.comparison import keys_of, lasting_part
from tests.compatibility.description import (
    draws,
    of_any_estimate,
    of_any_fit,
    of_law,
    plain,
    rows_of,
)
from tests.compatibility.release_1.python_program import FAMILIES, SCHEME, UNIFORMS
from wcrte import Plan, Sample, plots

NEW_FAMILIES = ("gompertz", "invgauss", "birnbaum_saunders")
NEW_STATISTICS = ["spacings", "spacings_ad", "wang", "score_trend", "score_bend", "score_tail"]
NEW_STATISTICS += [f"{kind}_{name}" for kind in ("km", "pb") for name in ("ks", "cvm", "ad")]
TIMES = np.array(
    [
        *(0.43, 0.91, 1.07, 1.62, 1.78, 2.11, 2.24, 2.69, 2.83, 2.97, 3.31, 3.58),
        *(3.66, 4.12, 4.29, 4.74, 5.03, 5.21, 5.87, 6.14, 6.92, 7.35, 8.48, 10.26),
    ]
)
DAYS, COUNTS = [1, 2, 3, 4, 5, 6, 8], [4, 9, 12, 8, 5, 3, 1]
TRUTH = wcrte.distribution("weibull", shape=1.7, scale=4.5)


def make_samples():
    """One sample under each kind of censoring and rounding."""
    lost = np.arange(24) % 4 == 2
    rounded = {"counts": [*COUNTS, 3, 6], "resolution": 1, "censoring": "random"}
    return {
        "complete": Sample(TIMES),
        "progressive": Sample(TIMES[:16], scheme="2,0*6,1,0*7,5"),
        "type-I": Sample.from_status(np.minimum(TIMES, 5.5), TIMES <= 5.5),
        "random": Sample.from_status(times=TIMES, status=~lost, censoring="random"),
        "counted": Sample.from_status([*TIMES[:8], 3], [1] * 8 + [0], counts=[1] * 8 + [22]),
        "rounded": Sample(DAYS, counts=COUNTS, resolution=1),
        "rounded up": Sample.from_status([*DAYS, 3, 8], [1] * 7 + [0, 0], rounding="up", **rounded),
        "rounded down": Sample.from_status(
            [0, 1, 2, 3, 4, 5], [1] * 5 + [0], counts=COUNTS[:6], resolution=1, rounding="down"
        ),
        "rounded scheme": Sample(np.round(TIMES[:16], 1), "2,0*14,6", resolution=0.1),
        "inspected": Sample.from_intervals(
            lower=[0, 1.5, 3, 4.5, 6], upper=[1.5, 3, 4.5, 6, None], counts=[7, 12, 13, 8, 10]
        ),
        "overlapping": Sample.from_intervals(
            [0, 0, 1, 2, 2.5, 3, 4, 5, 6, 7], [1.5, 3, 2.2, 2, 4.5, 5.5, 4, 8, 6.5, np.inf]
        ),
    }


def make_plans():
    losses = wcrte.distribution("exponential", rate=0.1)
    return {
        "complete": Plan(design=20),
        "progressive": Plan(wcrte.Scheme("2,0*14,3")),
        "type-I": Plan(30, limit=5),
        "random": Plan(30, censoring_times=losses),
        "random with a limit": Plan(30, limit=6, censoring_times=losses),
        "inspected": Plan(50, inspections=[1.5, 3, 4.5, 6]),
        "rounded": Plan(30, resolution=0.5),
        "rounded up": Plan(40, limit=6, resolution=1, rounding="up"),
        "rounded down": Plan(wcrte.Scheme("2,0*14,3"), resolution=0.5, rounding="down"),
    }


def samples(seed):
    frame = pd.DataFrame({"time": [5.0, 8, 12, 20, 20], "status": [1, 1, 1, 0, 0]})
    columns = {"lower": "a", "upper": "b", "count": "units", "ignore_columns": "note"}
    found = make_samples() | wcrte.read_groups("visits.csv", group="site", **columns)
    found |= wcrte.read_groups(pd.read_csv("field.csv"), "lot", censoring="random")
    found |= {
        "days": wcrte.read_sample("days.csv", resolution=1, rounding="down"),
        "frame": Sample(frame),
        "scipy": Sample(stats.CensoredData([3], left=[1], right=[9], interval=[[4, 6]])),
        "no failures": Sample.from_status([1, 2], [0, 0]),
    }
    return {
        name: plain(one) | {"rows": rows_of(one), "keys": keys_of(one.to_dict())}
        for name, one in found.items()
    } | {
        "life data": wcrte.estimate(frame).value,
        "columns": wcrte.estimate(pd.DataFrame({"x": TIMES[:12], "y": TIMES[12:]})).value,
    }


def plans(seed):
    def drawn(plan):
        rng = np.random.default_rng(seed)
        rows = pd.concat([plan.sample(distribution=TRUTH, rng=rng).to_frame() for _ in range(40)])
        failed = np.isfinite(rows["upper"])
        return [np.average(values, weights=rows["count"]) for values in (rows["lower"], failed)]

    return {
        name: plain(plan) | {"drawn": drawn(plan), "keys": keys_of(plan.to_dict())}
        for name, plan in make_plans().items()
    }


def measures(seed):
    models = [
        TRUTH,
        wcrte.distribution("gompertz", shape=0.3, rate=0.1),
        wcrte.distribution("lomax", shape=5, scale=2),
    ]
    relatives = [{"weight": 0}, {"weight": 2}, {"age": 1}, {"until": 3}, {"age": 1, "until": 3}]
    relatives.append({"kind": "past", "weight": 0, "until": 4})
    past = {"weight": 0, "kind": "past"}
    return {
        "relatives": [[wcrte.measure(model, **one) for one in relatives] for model in models],
        "bound": wcrte.lower_bound(TRUTH, weight=0, kind="residual"),
        "variance": wcrte.asymptotic_variance("uniform", **past),
        "weights": wcrte.weights(6, **past),
    }


def make_estimates():
    found = make_samples()
    return {name: wcrte.estimate(sample) for name, sample in found.items()} | {
        "aged": wcrte.estimate(found["random"], 1, weight=0, age=1, until=6),
        "past": wcrte.estimate(TIMES, 3, weight=2, kind="past"),
        "limited": wcrte.estimate(found["type-I"], until=5),
        "batch": wcrte.estimate(TIMES.reshape(2, 12), weight=0, axis=1),
    }


def estimates(seed):
    return {name: of_any_estimate(result) for name, result in make_estimates().items()}


def intervals(seed):
    found = make_estimates()
    chosen = {"complete": "smoothed", "limited": "cloglog", "random": "fiducial"}
    return {
        f"{method}_interval": found[name].confidence_interval(0.8, method, seed)
        for name, method in chosen.items()
    }


def make_fits():
    found, families = make_samples(), (*FAMILIES, *NEW_FAMILIES)
    wide = ("type-I", "rounded up", "inspected")
    fitted = {
        name: {
            family: wcrte.fit(sample, family)
            for family in (families if name in wide else ("weibull", "lognormal"))
            if family != "pareto" or name == "type-I"
        }
        for name, sample in found.items()
    }
    fitted["complete"] |= {
        "gengamma": wcrte.fit(TIMES, "gengamma"),
        "weibull3": wcrte.fit(TIMES + 5, "weibull3"),
        # The last digit of NumPy's power depends on the processor, and the rows are held exactly.
        "lomax": wcrte.fit([float(Fraction(time) ** 3) for time in TIMES], "lomax"),
        "scipy": wcrte.fit(TIMES, stats.fisk, known_params={"loc": 0}),
    }
    return fitted


def fits(seed):
    return {
        name: {family: of_any_fit(result) for family, result in results.items()}
        for name, results in make_fits().items()
    }


def profiles(seed):
    def of(fit):
        return {
            "covariance": np.asarray(fit.covariance),
            "params_interval": fit.params_interval(confidence_level=0.9),
            "quantile": _ends(fit.quantile_interval(p=0.1, confidence_level=0.9)),
            "survival": _ends(fit.survival_interval(t=2, confidence_level=0.9)),
            "measure": _ends(fit.measure_interval(weight=0, kind="residual", age=1, until=6)),
        }

    found = make_samples()
    families = {"type-I": "weibull", "rounded up": "lognormal", "overlapping": "exponential"}
    return {name: of(wcrte.fit(found[name], family)) for name, family in families.items()}


def _ends(interval):
    return {"low": interval.low, "high": interval.high}


def make_law():
    return wcrte.null_distribution(10, weight=0, kind="past")


def laws(seed):
    law = make_law()
    return of_law(law) | {
        "critical_values": law.critical_values(significance=0.1, alternative="two-sided"),
        "has_density": bool(law.pdf(x=law.mean()) > 0),
    }


def make_exact_tests():
    progressive, names = make_samples()["progressive"], NEW_STATISTICS[:3]
    return wcrte.gof_test(progressive, TRUTH, statistic=names) | {
        "fitted": wcrte.gof_test(TIMES**1.7, "exponential", statistic="spacings"),
        "relative": wcrte.uniformity_test(UNIFORMS, weight=0, kind="past"),
    }


def exact_tests(seed):
    return make_exact_tests()


def make_simulated_tests(seed, count):
    found, options = make_samples(), {"n_resamples": count, "rng": seed}
    del found["overlapping"]
    tests = {
        name: wcrte.gof_test(sample, "weibull", statistic="ad", **options)
        for name, sample in found.items()
    }
    with ThreadPoolExecutor(1) as pool:
        listed = wcrte.gof_test(
            found["progressive"], "lognormal", statistic=NEW_STATISTICS, executor=pool, **options
        )
    return (tests | listed) | {
        "fixed": wcrte.gof_test(found["type-I"], TRUTH, statistic="omnibus", **options),
        "scipy": wcrte.gof_test(
            TIMES, stats.rayleigh, statistic="ks", known_params={"loc": 0}, **options
        ),
    }


def simulated_tests(seed):
    """Rounding and censoring are undone at random, so a statistic may vary with the seed too."""
    held = ["name", "statistic", "pvalue", "method", "alternative", "n", "r", "scheme"]
    tests = plain(make_simulated_tests(seed, 2999))
    return {name: {key: test[key] for key in held} for name, test in tests.items()}


def make_comparisons(seed):
    found = make_samples()
    censored = {name: found[name] for name in ("random", "type-I")}
    return {
        "complete": wcrte.compare_groups(
            samples={"a": TIMES[::2], "b": [*TIMES[1::2], np.nan]},
            alpha=3,
            weight=0,
            n_resamples=499,
            rng=seed,
            nan_policy="omit",
        ),
        "censored": wcrte.compare_groups(
            censored, kind="residual", age=0.5, until=5, confidence_level=0.9, rng=seed
        ),
    }


def lasting_comparison(comparison):
    """Its intervals are those of "auto", which may be bettered."""
    held = ("group", "n", "r", "value", "standard_error", "ratio")
    rows = [keys_of(row) | {key: row[key] for key in held} for row in comparison["table"]]
    return comparison | {"table": rows}


def comparisons(seed):
    return {name: lasting_comparison(one) for name, one in plain(make_comparisons(seed)).items()}


def lasting_analysis(analysis):
    """Its fits and estimates, and the keys of the rest, since its choice of test may change."""
    rows = [
        keys_of(row) | {key: row[key] for key in _OF_A_FAMILY if key in row}
        for row in analysis["families"]
    ]
    held = {key: analysis[key] for key in ("sample", "estimates", "upper_limit") if key in analysis}
    return keys_of(analysis, depth=1) | held | {"families": rows}


_OF_A_FAMILY = ("family", "params", "loglik", "aic", "measure", "measure_low", "measure_high")


def make_analyses(seed):
    found = make_samples()
    analyze = partial(wcrte.analyze, families=["weibull", "rayleigh"], n_resamples=39, rng=seed)
    return {name: analyze(sample) for name, sample in found.items()} | {
        "scipy": analyze(TIMES, families=stats.rayleigh, known_params={"loc": 0}, weight=0)
    }


def make_group_analysis(seed):
    found = make_samples()
    groups = {
        "a": found["type-I"],
        "b": found["rounded"],
        "none": Sample.from_status([1, 2], [0, 0]),
    }
    return wcrte.analyze(groups, families="weibull", n_resamples=39, rng=seed)


def make_tied_analysis(seed):
    return wcrte.analyze(np.repeat(DAYS, COUNTS), families="weibull", n_resamples=39, rng=seed)


def analyses(seed):
    groups, tied = make_group_analysis(seed), make_tied_analysis(seed)
    return {name: lasting_analysis(one) for name, one in plain(make_analyses(seed)).items()} | {
        "groups": keys_of(plain(groups.table)) | {"b": lasting_analysis(plain(groups["b"]))},
        "tied": keys_of(plain(tied.to_dict())),
    }


def named_analysis(seed):
    with ThreadPoolExecutor(1) as pool:
        options = {"statistic": "km_ad", "n_resamples": 1999, "rng": seed, "executor": pool}
        found = plain(wcrte.analyze(make_samples()["random"], families="lognormal", **options))
    return lasting_part(found, same_test=True)


def exact_studies(seed):
    past = {"weight": 0, "kind": "past"}
    return {
        "power": wcrte.power([10, wcrte.Scheme(SCHEME)], "A2", weight=0),
        "size": wcrte.sample_size("A3", max_n=60, weight=0),
        "errors": wcrte.compare_estimators(5, "uniform", estimator="empirical", **past),
        "search": wcrte.search_schemes(6, 5, "A2", top=2, weight=0, kind="residual"),
    }


def simulated_studies(seed):
    options = {"statistic": "ad", "n_resamples": 2000, "rng": seed}
    null, plans = wcrte.distribution("weibull", shape=1.2, scale=4.5), make_plans()
    table = wcrte.power(list(plans.values()), TRUTH, null=null, **options)
    fitted = wcrte.power(plans["type-I"], TRUTH, null="exponential", **options)
    return {
        "keys": keys_of(plain(fitted)),
        "fixed": dict(zip(plans, table["power"], strict=True)),
        "fitted": fitted["power"][0],
    }


def figures(seed):
    found, options = make_samples(), {"confidence_level": 0.9, "rng": 1}
    relative = {"weight": 0, "kind": "residual", "until": 5}
    scheme = {"x": TIMES[:8], "scheme": SCHEME}
    return [
        draws(plots.survival_plot, families=["weibull"], **scheme),
        draws(plots.survival_plot, found["overlapping"]),
        draws(plots.probability_plot, family="weibull", confidence_level=0.9, **scheme),
        draws(plots.age_curve, TIMES, TRUTH, age=[0, 1], alpha=3, **relative, **options),
        draws(plots.measure_curve, found["random"], alpha=[1, 2], age=1, **relative, **options),
        draws(plots.pp_plot, TIMES, stats.rayleigh, known_params={"loc": 0}, **options),
        draws(plots.group_comparison, result=make_comparisons(1)["censored"], ratios=True),
    ]


def _quietly(case, seed):
    """The warnings about these small samples are sentences, which may come and go."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wcrte.WcrteWarning)
        return plain(case(seed))


CASES = {
    case.__name__: partial(_quietly, case)
    for case in (
        *(samples, plans, measures, estimates, intervals, fits, profiles, laws, exact_tests),
        *(simulated_tests, comparisons, analyses, named_analysis, exact_studies),
        *(simulated_studies, figures),
    )
}
