"""What our work is measured against."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import wcrte
from benchmarks import workloads
from benchmarks.measuring import Work, seconds
from benchmarks.released import COMMIT, released_seconds
from benchmarks.workloads import REPLICATES

_SURPYVAL_REPLICATES = 48


@dataclass(frozen=True)
class Baseline:
    """`module` is one that it needs, from the extra `benchmark`."""

    name: str
    seconds: Callable[[], float]
    module: str | None = None


def timed(name: str, prepare: Callable[[], Work]) -> Baseline:
    return Baseline(name, lambda: seconds(prepare()))


def released(workload: Callable[[int], Work], size: int) -> Baseline:
    return Baseline(COMMIT, partial(released_seconds, workload.__name__, size))


def scipy_monte_carlo() -> Baseline:
    def prepare() -> Work:
        weights = wcrte.weights(20)

        def statistic(sample: np.ndarray, axis: int) -> np.ndarray:
            return np.sort(sample, axis=axis) ** 2 @ weights

        arguments = workloads.uniforms(20), np.random.default_rng(1).random, statistic
        return partial(stats.monte_carlo_test, *arguments, vectorized=True, n_resamples=10**6)

    return timed("`monte_carlo_test`, 10^6", prepare)


def scipy_refits(family: Any, x: np.ndarray, replicates: int = REPLICATES) -> Baseline:
    """With fewer `replicates` the time is scaled up by the number of fits, the data's included."""

    def work() -> None:
        stats.goodness_of_fit(
            family, x, known_params={"loc": 0}, n_mc_samples=replicates, random_state=1
        )

    scaled = "" if replicates == REPLICATES else f", scaled from {replicates:,} refits"
    return Baseline(
        f"`goodness_of_fit`{scaled}", lambda: seconds(work) * (REPLICATES + 1) / (replicates + 1)
    )


def surpyval_replicate(family: str, times: np.ndarray, failed: np.ndarray) -> Baseline:
    """The bootstrap inside `diagnose` is timed alone, without the fit and the other checks."""

    def measure() -> float:
        import surpyval
        from surpyval.diagnostics.univariate import bootstrap

        model = getattr(surpyval, family).fit(x=times, c=np.where(failed, 0, 1))
        return seconds(partial(bootstrap, model, _SURPYVAL_REPLICATES, 1)) / _SURPYVAL_REPLICATES

    name = f"surpyval's `diagnose`, each of {_SURPYVAL_REPLICATES}"
    return Baseline(name, measure, module="surpyval")
