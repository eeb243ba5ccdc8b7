"""A program that uses every released Python name and parameter. Each case takes a seed."""

import inspect
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
from scipy import stats

import wcrte
from tests.compatibility.comparison import lasting_part
from tests.compatibility.description import draws, of_estimate, of_fit, of_law, of_test, plain
from tests.compatibility.release_1.files import READINGS
from wcrte import datasets, plots

FAMILIES = ("exponential", "rayleigh", "weibull", "lognormal", "loglogistic", "gamma", "pareto")
ESTIMATORS = ("empirical", "vasicek", "ebrahimi", "modified", "lstat", "unbiased")
UNIFORMS = [0.04, 0.11, 0.19, 0.27, 0.38, 0.46, 0.52, 0.69, 0.77, 0.93]
LIFETIMES = [1.1, 1.4, 1.75, 2.05, 2.6, 3.1, 3.9, 5.2, 7.4]
SCHEME = "0,0,3,0,3,0,0,5"
fluid, censored = datasets.insulating_fluid, datasets.insulating_fluid_censored


def samples(seed):
    scheme = wcrte.Scheme(removals=SCHEME)
    return {
        "data": [fluid(), censored()],
        "sorted": wcrte.Sample(times=[3, 1, 2], scheme=None),
        "status": wcrte.Sample.from_status(times=[5, 2, 2, 3, 5], status=[1, 1, 0, 1, 0]),
        "schemes": [scheme, wcrte.Scheme.type_ii(n=9, r=4), wcrte.Scheme.type_iii(n=9, r=4)],
        "notation": [str(scheme), repr(scheme)],
        "equal": [censored() == wcrte.Sample(censored().times, SCHEME), fluid() == censored()],
        "hashed": len({scheme, wcrte.Scheme([0, 0, 3, 0, 3, 0, 0, 5])}),
        "expected": scheme.expected_uniforms(),
        "times": scheme.from_uniforms(w=UNIFORMS[:8], distribution=stats.weibull_min(2)),
        "files": {name: wcrte.read_sample(name, **options) for name, options in READINGS.items()},
    }


def random_samples(seed):
    scheme, rng = wcrte.Scheme("2,0,1"), np.random.default_rng(seed)
    return {
        "drawn": scheme.sample(distribution="exponential", size=20000, rng=seed).mean(axis=0),
        "shape": scheme.sample("uniform").shape,
        "censored": np.mean([scheme.censor(x=range(1, 7), rng=rng) for _ in range(300)], 0),
    }


def measures(seed):
    models = {
        "exponential": wcrte.distribution("exponential", rate=2),
        "rayleigh": wcrte.distribution("rayleigh", scale=2),
        "weibull": wcrte.distribution("weibull", shape=1.5, scale=2),
        "loglogistic": wcrte.distribution("loglogistic", shape=6, scale=2),
        "pareto": wcrte.distribution("pareto", shape=3, scale=2),
        "lognormal": wcrte.distribution("lognormal", meanlog=1, sdlog=0.5),
        "gamma": wcrte.distribution("gamma", shape=2, rate=3),
        "gamma by scale": wcrte.distribution("gamma", shape=2, scale=3),
        "uniform": wcrte.distribution("uniform", min=1, max=3),
        "beta": wcrte.distribution("beta", shape1=2, shape2=3),
        "scipy": stats.halfnorm(),
    } | {name: name for name in ("A1.5", "B2", "C2", "A2-mirror")}
    return {
        "default": {name: wcrte.measure(model) for name, model in models.items()},
        "orders": [wcrte.measure("exponential", alpha, method="quadrature") for alpha in (0.5, 1)],
        "infinite": wcrte.measure(wcrte.distribution("pareto", shape=2)),
        "bounds": [wcrte.lower_bound(models["weibull"]), wcrte.lower_bound("exponential", 3)],
        "variances": [wcrte.asymptotic_variance("uniform"), wcrte.asymptotic_variance("B2", 1)],
        "weights": [wcrte.weights(7, estimator=name) for name in ESTIMATORS]
        + [wcrte.weights(wcrte.Scheme(SCHEME), 1), wcrte.weights(7, estimator="vasicek", window=1)]
        + [wcrte.weights(5, 3, estimator="lstat", positions="i/(n+1)")],
    }


def make_estimates():
    table = np.reshape(UNIFORMS, (2, 5))
    frame = pd.DataFrame({"a": LIFETIMES, "b": [*UNIFORMS[:8], np.nan]})
    return {
        "complete": wcrte.estimate(LIFETIMES),
        "censored": wcrte.estimate(censored().times, 1, scheme=SCHEME),
        "windowed": wcrte.estimate(LIFETIMES, 3, estimator="ebrahimi", window=2),
        "positions": wcrte.estimate(LIFETIMES, estimator="lstat", positions="i/(n+1)"),
        "batch": wcrte.estimate(table, axis=1),
        "frame": wcrte.estimate(frame, nan_policy="omit"),
    }


def estimates(seed):
    return {name: of_estimate(result, seed) for name, result in make_estimates().items()} | {
        "estimators": [wcrte.estimate(fluid(), estimator=name) for name in ESTIMATORS],
        "no removals": wcrte.estimate(fluid().times, scheme=[0] * 19).value,
        "gamma_interval": wcrte.estimate(censored()).confidence_interval(
            confidence_level=0.9, method="fitted", rng=seed, n_resamples=999, family="gamma"
        ),
        "unpacked": tuple(wcrte.Interval(low=1, high=2, confidence_level=0.9, method="example")),
    }


def fits(seed):
    found = {name: wcrte.fit(censored().times, name, scheme=SCHEME) for name in FAMILIES}
    # These are slow to profile, and `analysis` holds their intervals.
    slow = {name: found.pop(name) for name in ("lognormal", "loglogistic", "gamma")}
    return (
        slow
        | {name: of_fit(result) for name, result in found.items()}
        | {
            "complete": [
                wcrte.fit([*LIFETIMES, np.nan], name, nan_policy="omit") for name in FAMILIES
            ]
        }
    )


def make_laws():
    return {
        "complete": wcrte.null_distribution(10),
        "censored": wcrte.null_distribution(wcrte.Scheme(SCHEME), 1, method="exact"),
        "windowed": wcrte.null_distribution(10, 3, estimator="vasicek", window=2),
        "positions": wcrte.null_distribution(10, estimator="lstat", positions="i/(n+1)"),
        "approximate": wcrte.null_distribution(1200, method="approximation"),
    }


def laws(seed):
    return {name: of_law(law) for name, law in make_laws().items()}


def make_exact_tests():
    null, gap = wcrte.distribution("exponential", rate=0.1), [*UNIFORMS, np.nan]
    return wcrte.uniformity_test(UNIFORMS, statistic=["wcrte", "ks", "cvm", "ad"]) | {
        "windowed": wcrte.uniformity_test(
            gap, alpha=3, estimator="vasicek", window=2, alternative="less", nan_policy="omit"
        ),
        "positions": wcrte.uniformity_test(UNIFORMS, estimator="lstat", positions="i/(n+1)"),
        "censored": wcrte.gof_test(censored().times, null, scheme=SCHEME, method="exact", alpha=1),
        "greater": wcrte.gof_test(
            fluid(), null, estimator="modified", window=3, alternative="greater"
        ),
        "scipy": wcrte.gof_test(
            gap, stats.beta(1, 1.2), estimator="lstat", positions="i/(n+1)", nan_policy="omit"
        ),
    }


def exact_tests(seed):
    return {name: of_test(result) for name, result in make_exact_tests().items()}


def make_simulated_tests(seed, count):
    return wcrte.uniformity_test(
        UNIFORMS[:8],
        statistic=["wcrte", "ks", "cvm", "ad", "entropy", "omnibus"],
        scheme="1,0*6,2",
        method="monte_carlo",
        n_resamples=count,
        rng=seed,
        workers=1,
    ) | {
        "weibull": wcrte.gof_test(fluid(), "weibull", n_resamples=count, rng=seed, workers=2),
        "gamma": wcrte.gof_test(censored(), "gamma", statistic="ad", n_resamples=count, rng=seed),
        "pareto": wcrte.gof_test(
            LIFETIMES, "pareto", statistic="omnibus", n_resamples=count, rng=seed
        ),
    }


def simulated_tests(seed):
    return {name: of_test(result) for name, result in make_simulated_tests(seed, 4999).items()}


def analysis(seed):
    result = wcrte.analyze([*LIFETIMES, np.nan], n_resamples=999, nan_policy="omit", rng=seed)
    return lasting_part(plain(result), same_test=False)


def omnibus_analysis(seed):
    can_choose = "statistic" in inspect.signature(wcrte.analyze).parameters
    result = wcrte.analyze(
        censored().times,
        scheme=SCHEME,
        alpha=3,
        families=["weibull", "lognormal"],
        null=wcrte.distribution("exponential", rate=0.1),
        significance=0.1,
        n_resamples=1999,
        rng=seed,
        workers=2,
        **({"statistic": "omnibus"} if can_choose else {}),
    )
    return lasting_part(plain(result), same_test=True)


def exact_studies(seed):
    null, truth = stats.expon(), {"wear": stats.weibull_min(1.5, scale=0.6)}
    options = {"null": null, "alpha": 1, "alternative": "less", "significance": 0.1}
    with ThreadPoolExecutor(1) as pool:
        options |= {"rng": seed, "workers": 1, "executor": pool}
        return {
            "grid": wcrte.power([10, wcrte.Scheme(SCHEME)], ["A2", "B2"]),
            "windowed": wcrte.power(10, truth, estimator="vasicek", window=2, **options),
            "positions": wcrte.power(10, "C2", estimator="lstat", positions="i/(n+1)"),
            "size": wcrte.sample_size("A3", statistic="wcrte", censored=0.1, max_n=60),
            "windowed size": wcrte.sample_size(
                truth, 0.7, estimator="vasicek", window=2, n_resamples=100, **options
            ),
            "search": wcrte.search_schemes(7, 5, ["A2", "B2"], top=3, objective="worst"),
            "short search": wcrte.search_schemes(
                7, 5, truth, max_duration=1.5, top=2, method="exhaustive", **options
            ),
            "errors": wcrte.compare_estimators(5, "exponential"),
            "chosen errors": wcrte.compare_estimators(
                6, "B2", 3, estimator=["lstat", "vasicek"], window=2, positions="i/(n+1)"
            ),
        }


def simulated_studies(seed):
    options = {"method": "monte_carlo", "n_resamples": 5000, "rng": seed}
    with ThreadPoolExecutor(1) as pool:
        return {
            "fixed": wcrte.power(10, "A2", statistic=["ks", "entropy", "omnibus"], **options),
            "fitted": wcrte.power(10, stats.weibull_min(2), null="exponential", **options),
            "errors": wcrte.compare_estimators(
                8, "uniform", estimator="empirical", workers=1, executor=pool, **options
            ),
        }


def figures(seed):
    sample = {"scheme": SCHEME, "confidence_level": 0.9, "rng": 1}
    law, times = wcrte.null_distribution(10), censored().times
    return [
        draws(plots.measure_curve, x=times, distribution="weibull", alpha=[1, 2], **sample),
        draws(plots.pp_plot, x=times, distribution="weibull", **sample),
        draws(plots.null_density, result=law, significance=0.1, alternative="less"),
        draws(plots.mse_curves, table=wcrte.compare_estimators(5, "uniform")),
        draws(plots.power_curves, table=wcrte.power([8, 10], "A2"), x="n"),
        draws(plots.scheme_ranking, table=wcrte.search_schemes(6, 5, "A2")),
    ]


def _raised(kind, function, *arguments, **options):
    try:
        function(*arguments, **options)
    except kind:
        return True
    return False


def refusals(seed):
    """Only what no version could answer."""
    return [
        _raised(wcrte.InputError, wcrte.estimate, [1, -2, 3]),
        _raised(wcrte.InputError, wcrte.estimate, [1, 2, np.nan]),
        _raised(wcrte.InputError, wcrte.estimate, [1, 2, 3], alpha=0),
        _raised(wcrte.FitError, wcrte.fit, [2, 2, 2], "weibull"),
    ]


CASES = {
    case.__name__: lambda seed, case=case: plain(case(seed))
    for case in (
        *(samples, random_samples, measures, estimates, fits, laws, exact_tests, simulated_tests),
        *(analysis, omnibus_analysis, exact_studies, simulated_studies, figures, refusals),
    )
}
