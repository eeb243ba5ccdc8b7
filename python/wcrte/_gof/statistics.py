"""Test statistics, batched over leading axes, for complete and censored samples."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wcrte._distributions.continuous import cdf_at
from wcrte._measures.weights import Estimator, order_weights
from wcrte._samples.design import Design
from wcrte._utils.arrays import Floats


class Uniforms:
    """Samples U = F(X), held as hazards -log(1 - U), and their complete equivalents V.

    Under the null V is an ordinary sorted uniform sample of size r, and V = U without removals.
    `log_cdf` is log U; it is needed only where U underflows.
    """

    def __init__(self, hazards: Floats, design: Design, log_cdf: Floats | None = None) -> None:
        self.hazards, self.design, self._log_cdf = hazards, design, log_cdf

    @cached_property
    def u(self) -> Floats:
        return cdf_at(self.hazards)

    @cached_property
    def v_hazards(self) -> Floats:
        if not self.design.censored:
            return self.hazards
        with np.errstate(invalid="ignore"):
            steps = np.diff(self.hazards, prepend=0)
        steps[np.isinf(self.hazards)] = np.inf
        return np.cumsum(steps * self._stretch, axis=-1)

    @cached_property
    def v(self) -> Floats:
        return cdf_at(self.v_hazards) if self.design.censored else self.u

    @cached_property
    def log_v(self) -> Floats:
        with np.errstate(divide="ignore"):
            logs = np.log(self.v)
        if self._log_cdf is None:
            return logs
        # So close to 0, U equals its hazard and V is a plain sum of its stretched spacings.
        steps = _log_difference(self._log_cdf, np.append(-np.inf, self._log_cdf[:-1]))
        return np.where(logs < -600, np.logaddexp.accumulate(steps + np.log(self._stretch)), logs)

    @property
    def _stretch(self) -> Floats:
        return self.design.at_risk / np.arange(self.design.r, 0, -1)


def _log_difference(log_larger: Floats, log_smaller: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = log_larger + np.log(-np.expm1(log_smaller - log_larger))
    return np.where(log_larger > log_smaller, logs, -np.inf)


@dataclass(frozen=True)
class Statistic:
    """A statistic with its options settled. `tail` says which values speak against the null."""

    name: str
    tail: str
    estimator: Estimator | None = None
    window: int | None = None

    def __call__(self, sample: Uniforms) -> Floats:
        return STATISTICS[self.name].compute(sample, self)


def _wcrte(sample: Uniforms, options: Statistic) -> Floats:
    assert options.estimator is not None
    if sample.hazards.ndim == 1:
        return options.estimator(sample.u)
    # Replicates can spare the last digits that spacings keep, and this is one pass.
    weights = order_weights(options.estimator.spacing_weights)
    return np.asarray(np.einsum("...i,...i,i->...", sample.u, sample.u, weights))


def _kolmogorov_smirnov(sample: Uniforms, _: Statistic) -> Floats:
    r = sample.design.r
    return np.asarray(np.abs(sample.v - _midpoints(r)).max(axis=-1) + 0.5 / r)


def _cramer_von_mises(sample: Uniforms, _: Statistic) -> Floats:
    r = sample.design.r
    gaps = sample.v - _midpoints(r)
    return np.asarray(np.einsum("...i,...i->...", gaps, gaps) + 1 / (12 * r))


def _anderson_darling(sample: Uniforms, _: Statistic) -> Floats:
    middle = _midpoints(sample.design.r)
    upper = np.einsum("...i,i->...", sample.v_hazards, 1 - middle)
    return np.asarray(2 * (upper - np.einsum("...i,i->...", sample.log_v, middle)) - len(middle))


def _entropy(sample: Uniforms, options: Statistic) -> Floats:
    """Vasicek's estimate, the statistic of Dudewicz and van der Meulen."""
    assert options.window is not None
    r, m = sample.design.r, options.window
    high, low = window_ends(r, m)
    spacings = sample.v[..., high] - sample.v[..., low]
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = np.log(spacings)
    if not spacings.min() > 1e-8:
        # In a far tail V has rounded to 0 or 1, but its logarithms are still apart.
        *rows, places = np.nonzero(~(spacings > 1e-8))
        above, below = (*rows, high[places]), (*rows, low[places])
        logs[(*rows, places)] = np.where(
            sample.v[above] < 0.5,
            _log_difference(sample.log_v[above], sample.log_v[below]),
            _log_difference(-sample.v_hazards[below], -sample.v_hazards[above]),
        )
    return np.asarray(logs.mean(axis=-1) + np.log(r / (2 * m)))


def window_ends(r: int, window: int) -> tuple[np.ndarray, np.ndarray]:
    places = np.arange(r)
    return np.minimum(places + window, r - 1), np.maximum(places - window, 0)


def _midpoints(r: int) -> Floats:
    return (np.arange(r) + 0.5) / r


@dataclass(frozen=True)
class _Entry:
    title: str
    tail: str
    compute: Callable[[Uniforms, Statistic], Floats]


STATISTICS = {
    "wcrte": _Entry("WCRTE", "two-sided", _wcrte),
    "ks": _Entry("Kolmogorov-Smirnov", "greater", _kolmogorov_smirnov),
    "cvm": _Entry("Cramer-von Mises", "greater", _cramer_von_mises),
    "ad": _Entry("Anderson-Darling", "greater", _anderson_darling),
    "entropy": _Entry("Entropy", "less", _entropy),
}
