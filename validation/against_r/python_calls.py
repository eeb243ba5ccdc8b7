"""The calls of rscript/r_package.R, made in Python and under the same names."""

from importlib.metadata import requires
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import wcrte
from validation.against_r.session import Floats
from wcrte import Scheme, distribution

Results = dict[str, dict[str, Any]]
_SCHEME = Scheme("0,0,3,0,3,0,0,5")


def python_results(u: Floats, x: Floats, path: Path, seed: int) -> Results:
    """`seed` is the one that the R package draws for each call."""
    return {
        "install_wcrte": {"requirements": [r for r in requires("wcrte") or () if ";" not in r]},
        "wcrte_available": {"here": 1.0},  # TRUE, since R is given this very Python.
        **_data(u, x, path, seed),
        **_measures(),
        **_null_laws(),
        **_estimates(x, seed),
        **_tests(u, x, seed),
        **_studies(seed),
    }


def _of_scheme(scheme: Scheme) -> list[Any]:
    table = scheme.at_risk, scheme.removals, scheme.expected_uniforms()
    return [scheme.n, scheme.r, scheme.removals, *table]


def _of_sample(sample: wcrte.Sample) -> list[Any]:
    return [sample.times, sample.scheme.removals]


def _of_estimate(*arguments: Any, **options: Any) -> list[Any]:
    result = wcrte.estimate(*arguments, **options)
    return [result.value, result.standard_error]


def _of_fit(result: wcrte.Fit) -> list[float]:
    return [*result.params.values(), *result.standard_errors.values(), result.loglik]


def _of_test(result: wcrte.TestResult) -> list[float]:
    return [result.statistic, result.pvalue]


def _of_table(table: pd.DataFrame, *columns: str) -> list[Any]:
    return [table[column].to_numpy(dtype=float) for column in columns]


def _data(u: Floats, x: Floats, path: Path, seed: int) -> Results:
    fluid = wcrte.datasets.insulating_fluid().times
    return {
        "insulating_fluid": {"times": fluid},
        "insulating_fluid_censored": {
            "columns": _of_sample(wcrte.datasets.insulating_fluid_censored())
        },
        "rprogressive": {
            "one": _SCHEME.sample(distribution("uniform"), rng=seed),
            "many": _SCHEME.sample(distribution("weibull", shape=2, scale=3), 5, seed),
        },
        "wcrte_censor": {"fluid": _SCHEME.censor(fluid, seed)},
        "wcrte_from_uniforms": {
            "weibull": _SCHEME.from_uniforms(u[:8], distribution("weibull", shape=2))
        },
        "wcrte_read_sample": {"status": _of_sample(wcrte.read_sample(path))},
        "wcrte_sample": {
            "sorted": wcrte.Sample(x).times,
            "surv": _of_sample(wcrte.Sample.from_status([5, 2, 2, 3, 5], [1, 1, 0, 1, 0])),
        },
        "wcrte_scheme": {
            "text": _of_scheme(_SCHEME),
            "counts": _of_scheme(Scheme([2, 0, 1])),
            "type_iii": _of_scheme(Scheme.type_iii(9, 4)),
            "notation": [str(Scheme([0, 0, 0, 7]))],
        },
    }


def _measures() -> Results:
    gamma, weibull = distribution("gamma", shape=2, rate=3), distribution("weibull", shape=2)
    return {
        "wcrte_asymptotic_variance": {
            "finite": [wcrte.asymptotic_variance(gamma, alpha) for alpha in (1, 2)],
            "infinite": wcrte.asymptotic_variance(distribution("pareto", shape=3)),
        },
        "wcrte_distribution": {
            "named": wcrte.measure(distribution("lognormal", meanlog=1, sdlog=0.5)),
            "stephens": wcrte.measure(distribution("A1.5-mirror")),
        },
        "wcrte_lower_bound": {"weibull": [wcrte.lower_bound(weibull, alpha) for alpha in (1, 3)]},
        "wcrte_measure": {
            "orders": [wcrte.measure(distribution("exponential", rate=2), a) for a in (0.5, 1, 2)],
            "member": wcrte.measure(
                distribution("gamma", shape=3), weight=2, kind="past", age=1, until=4
            ),
            "quadrature": wcrte.measure(distribution("gamma", shape=3), method="quadrature"),
            "fitted": wcrte.fit(wcrte.datasets.insulating_fluid_censored(), "weibull").measure(),
            "infinite": wcrte.measure(distribution("pareto", shape=2)),
        },
    }


def _null_laws() -> Results:
    law = wcrte.null_distribution(_SCHEME, 3)
    return {
        "dwcrte": {"past": wcrte.null_distribution(12, weight=0, kind="past").pdf([0.1, 0.15])},
        "pwcrte": {
            "lower": wcrte.null_distribution(20).cdf([0.05, 0.08, 0.1]),
            "upper": law.sf([0.02, 0.05]),
            "windowed": wcrte.null_distribution(10, estimator="modified", window=3).cdf(0.06),
        },
        "qwcrte": {
            "lower": wcrte.null_distribution(20, 1).ppf([0.025, 0.975]),
            "upper": wcrte.null_distribution(_SCHEME).ppf(0.75),
        },
        "wcrte_null_distribution": {"moments": [law.mean(), law.var(), law.error]},
    }


def _estimates(x: Floats, seed: int) -> Results:
    censored = wcrte.datasets.insulating_fluid_censored()
    return {
        "wcrte_estimate": {
            "plain": _of_estimate(x),
            "windowed": _of_estimate(x, 3, estimator="ebrahimi", window=4),
            "positions": _of_estimate(x, estimator="lstat", positions="i/(n+1)"),
            "missing": _of_estimate(np.append(x, np.nan), 1, nan_policy="omit"),
            "integers": _of_estimate([20000, 50000, 90000]),
            "offset": _of_estimate(1e9 + x),
            "rows": _of_estimate(x.reshape(3, -1, order="F"), axis=1),
            "censored": _of_estimate(censored),
            "interval": [*wcrte.estimate(x).confidence_interval(0.9, rng=seed, n_resamples=499)],
            "censored_interval": [
                *wcrte.estimate(censored).confidence_interval(
                    rng=seed, family="gamma", n_resamples=199
                )
            ],
        },
        "wcrte_fit": {
            "complete": _of_fit(wcrte.fit(x, "gamma")),
            "censored": _of_fit(wcrte.fit(censored, "weibull")),
            "interval": [*wcrte.fit(x, "lognormal").measure_interval(3, confidence_level=0.9)],
        },
        "wcrte_weights": {
            "complete": wcrte.weights(9, 3, estimator="modified", window=2),
            "censored": wcrte.weights(_SCHEME, 1),
        },
    }


def _tests(u: Floats, x: Floats, seed: int) -> Results:
    fluid, censored = wcrte.datasets.insulating_fluid(), wcrte.datasets.insulating_fluid_censored()
    null = distribution("exponential", rate=0.1)
    whole = wcrte.analyze(fluid, n_resamples=199, rng=seed)
    part = wcrte.analyze(censored, alpha=1, families="weibull", null=null, n_resamples=99, rng=seed)

    def uniformity(sample: Floats = u, **options: Any) -> Any:
        return wcrte.uniformity_test(sample, n_resamples=999, rng=seed, **options)

    def gof(*arguments: Any, **options: Any) -> list[float]:
        return _of_test(wcrte.gof_test(*arguments, rng=seed, **options))

    return {
        "wcrte_analyze": {
            "complete": [
                whole.estimates["value"],
                *whole.interval,
                *_of_table(whole.families, "aic", "pvalue", "measure"),
            ],
            "censored": [
                part.estimates["value"],
                part.families["pvalue"],
                _of_test(part.null_test),
            ],
        },
        "wcrte_critical_values": {
            "exact": uniformity().critical_values(0.1),
            "simulated": uniformity(statistic="entropy").critical_values(),
        },
        "wcrte_gof_test": {
            "fixed": gof(x, distribution("weibull", shape=1.5, scale=2), statistic="ks"),
            "fitted": gof(fluid, "exponential", alpha=1, n_resamples=999),
            "censored": gof(censored, "gamma", statistic="omnibus", n_resamples=199),
        },
        "wcrte_test": {
            "exact": _of_test(uniformity()),
            "one_sided": _of_test(uniformity(alpha=5, estimator="vasicek", alternative="less")),
            "classical": [_of_test(t) for t in uniformity(statistic=["ks", "cvm", "ad"]).values()],
            "entropy": _of_test(uniformity(statistic="entropy", window=2)),
            "censored": _of_test(uniformity(np.sort(u)[:8], statistic="omnibus", scheme=_SCHEME)),
        },
    }


def _studies(seed: int) -> Results:
    exact = wcrte.compare_estimators([5, 10], distribution("weibull", shape=2), 3)
    simulated = wcrte.power(10, "C2", statistic=["ks", "entropy"], n_resamples=500, rng=seed)
    return {
        "wcrte_compare_estimators": {
            "exact": _of_table(exact, "bias", "mse"),
            "simulated": wcrte.compare_estimators(
                _SCHEME, "uniform", method="monte_carlo", n_resamples=500, rng=seed
            )["mean"],
        },
        "wcrte_power": {
            "exact": wcrte.power([10, _SCHEME], ["A2", "B2"], alpha=[1, 2])["power"],
            "one_sided": wcrte.power(10, "A2", alternative="less", significance=0.1)["power"],
            "simulated": _of_table(simulated, "power", "standard_error"),
        },
        "wcrte_sample_size": {
            "exact": _of_table(wcrte.sample_size("B3", 0.7, censored=0.1), "n", "r", "power")
        },
        "wcrte_search_schemes": {
            "powers": wcrte.search_schemes(8, 5, ["A2", "B2"], objective="worst", top=3)["power"],
            "schemes": [str(s) for s in wcrte.search_schemes(8, 5, "A2", top=3)["scheme"]],
        },
    }
