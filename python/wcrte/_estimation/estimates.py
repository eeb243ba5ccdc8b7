"""Estimates of the measure from data."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wcrte._estimation import uncertainty
from wcrte._fitting.choice import family_named
from wcrte._fitting.fits import fit_family
from wcrte._measures.definition import Measure
from wcrte._measures.estimator import (
    Estimator,
    make_estimator,
    positions_notes,
    settle_estimator,
)
from wcrte._samples.design import Design
from wcrte._samples.intake import one_sample, sorted_rows, unpack
from wcrte._samples.sample import Sample
from wcrte._samples.scheme import Scheme
from wcrte._simulation.montecarlo import KEPT_REPLICATES, draw_seed
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Integers, Seed, plain
from wcrte._utils.errors import AccuracyWarning, InputError, warn
from wcrte._utils.interval import Interval
from wcrte._utils.messages import spelled
from wcrte._utils.numeric import as_floats
from wcrte._utils.results import Storable, described, note_lines

_LARGEST_RESAMPLED = 10_000
_INFINITE_VARIANCE = (
    "At `alpha` <= 0.5 the estimators' limiting variance is infinite unless lifetimes are bounded, "
    "so the standard error and the interval are then too small."
)
_METHODS = {
    "bootstrap": "studentised bootstrap on the log scale",
    "log": "normal approximation on the log scale",
    "asymptotic": "normal approximation",
    "fitted": "simulation from the fitted {family} family, for the integral up to the last failure",
}


@dataclass(frozen=True)
class _Batch:
    """Sorted samples as rows, each with its size, and the shape in which the user gave them."""

    rows: Floats
    sizes: Integers
    specs: dict[int, Estimator]
    shape: tuple[int, ...]
    labels: Any

    def apply(self, function: Any) -> Floats:
        """`function(rows, estimator)` for each group of equal size."""
        values = np.empty(len(self.rows))
        for size, spec in self.specs.items():
            group = self.sizes == size if len(self.specs) > 1 else slice(None)
            values[group] = function(self.rows[group, :size], spec)
        return values

    def shaped(self, values: Any) -> Any:
        if self.labels is not None:
            return pd.Series(values, index=self.labels)
        return plain(np.reshape(values, self.shape))

    def shared(self, attribute: Any) -> Any:
        """One value if all samples have it in common, and otherwise one for each."""
        values = {size: attribute(spec) for size, spec in self.specs.items()}
        if len(set(values.values())) == 1:
            return next(iter(values.values()))
        return self.shaped([values[size] for size in self.sizes])


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(Storable):
    """An estimate of the measure: a float, or an array or Series for a batch.

    From a censored sample it estimates the integral up to `upper_limit`, the last failure, and not
    the whole measure. Without removals `upper_limit` is None.
    """

    value: Any
    alpha: float
    estimator: str
    window: Any
    positions: str
    n: Any
    r: Any
    scheme: Scheme | None
    upper_limit: Any
    _data: dict[str, Any]

    @cached_property
    def _batch(self) -> _Batch:
        data, windows = self._data, np.ravel(np.broadcast_to(self.window, self._data["shape"]))
        options = {"alpha": self.alpha, "estimator": self.estimator, "positions": self.positions}
        specs = {
            size: settle_estimator(Design(size, self.scheme), options | {"window": window})
            for size, window in dict(
                zip(data["sizes"].tolist(), windows.tolist(), strict=True)
            ).items()
        }
        return _Batch(data["times"], data["sizes"], specs, data["shape"], data["labels"])

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the estimate should know."""
        doubt = (spelled(_INFINITE_VARIANCE),) if self._has_doubtful_error else ()
        return doubt + positions_notes(next(iter(self._batch.specs.values())).design)

    def to_dict(self) -> dict[str, Any]:
        """The estimate and its options, in built-in types."""
        names = "alpha estimator window positions value standard_error upper_limit n r scheme notes"
        return described(self, names)

    @cached_property
    def standard_error(self) -> Any:
        """The large-sample standard error, which all the estimators share; NaN below 3 values."""
        return self._batch.shaped(self._errors)

    @cached_property
    def _errors(self) -> Floats:
        return self._batch.apply(
            lambda rows, spec: uncertainty.standard_error(rows, spec.design, self.alpha)
        )

    def confidence_interval(
        self,
        confidence_level: float = 0.95,
        method: str = "auto",
        rng: Seed = None,
        *,
        n_resamples: int = 1999,
        family: str = "weibull",
    ) -> Interval:
        """An interval (low, high) for the quantity that is estimated.

        `method` is "bootstrap" (studentised, on the log scale), "fitted" (simulation from the
        fitted `family`, for censored samples), "log" or "asymptotic". "auto" takes the first or
        second, and "log" past 10,000 failures. "asymptotic" is centred on `value`; the others
        start from the empirical estimator, and so are the same for every estimator.
        """
        level = checks.probability(confidence_level, "confidence_level")
        count = checks.whole(n_resamples, "n_resamples", limit=KEPT_REPLICATES)
        method, model, seed = self._interval_method(method), family_named(family), draw_seed(rng)
        if not np.all(self._errors > 0):
            raise InputError("An interval needs at least 3 failure times, and some spread in them.")
        if self._has_doubtful_error:
            warn(_INFINITE_VARIANCE, AccuracyWarning)
        batch, limits = self._batch, []
        for row, size, error in zip(batch.rows, batch.sizes, self._errors, strict=True):
            times, spec = row[:size], batch.specs[size]
            spec = spec if method == "asymptotic" else uncertainty.plug_in_of(spec)
            value = float(spec(times))
            if method == "bootstrap":
                limits.append(uncertainty.bootstrap_limits(times, self.alpha, level, count, seed))
            elif method == "fitted":
                fitted = fit_family(model, Sample(times, self.scheme))
                limits.append(uncertainty.fitted_limits(value, spec, fitted, level, count, seed))
            else:
                normal = uncertainty.log_limits if method == "log" else uncertainty.normal_limits
                limits.append(normal(value, error, level))
        low, high = (batch.shaped(ends) for ends in np.transpose(limits))
        return Interval(low, high, level, _METHODS[method].format(family=model.name))

    @property
    def _has_doubtful_error(self) -> bool:
        return self.alpha <= 0.5 and self.upper_limit is None

    def _interval_method(self, method: str) -> str:
        resampling = "bootstrap" if self.upper_limit is None else "fitted"
        if checks.choice(method, "method", ("auto", *_METHODS)) == "auto":
            return resampling if self._batch.sizes.max() <= _LARGEST_RESAMPLED else "log"
        if method in ("bootstrap", "fitted") and method != resampling:
            kind = "complete" if self.upper_limit is None else "censored"
            raise InputError(
                f'`method="{method}"` does not apply to a {kind} sample; use '
                f'`method="{resampling}"`.'
            )
        return method

    def __repr__(self) -> str:
        spec = next(iter(self._batch.specs.values()))
        if np.ndim(self.value):
            table = {"value": self.value, "standard_error": self.standard_error, "n": self.n}
            columns = {
                name: np.ravel(np.broadcast_to(v, self._batch.shape)) for name, v in table.items()
            }
            lines = [
                f"{Measure(self.alpha)}, {self.estimator} estimator",
                str(pd.DataFrame(columns, index=self._batch.labels)),
            ]
        else:
            lines = [
                f"{Measure(self.alpha)}, {spec} ({spec.design})",
                f"  estimate {self.value:.7g}, standard error {self.standard_error:.4g}",
            ]
        if self.upper_limit is not None:
            stop = "" if np.ndim(self.value) else f", {self.upper_limit:g}"
            lines += [
                f"  The integral stops at the last failure{stop}: this is not the whole measure.",
                "  Its default interval comes from a fitted family. For the whole measure,",
                "  extrapolate with fit(x, family).measure().",
            ]
        return "\n".join(lines + note_lines(self.notes))


def estimate(
    x: Any,
    alpha: float = 2,
    *,
    estimator: str = "empirical",
    window: int | None = None,
    positions: str = "auto",
    scheme: Any = None,
    axis: int = 0,
    nan_policy: str = "raise",
    **options: Any,
) -> Estimate:
    """Estimate WCRTE, or WCRE at `alpha=1`, from lifetimes.

    `estimator` is "empirical", "vasicek", "ebrahimi" or "modified" (these three have a `window`),
    "lstat" (which has `positions`) or "unbiased". Each sample lies along `axis`; a DataFrame is
    taken column by column, unless its columns are time with status or removals.

    >>> round(estimate([1, 2, 3]).value, 6)  # (4 - 1 + 9 - 4) * (2/9) / 2
    0.888889
    """
    x, scheme = unpack(x, scheme)
    if isinstance(x, Sample):
        x, scheme = one_sample(x)[0], x.scheme
    values = np.atleast_1d(as_floats(x, "x"))
    axis = checks.whole(axis, "axis", minimum=-values.ndim)
    if axis >= values.ndim:
        raise InputError(f"`axis` is {axis}, but `x` has {values.ndim} dimension(s).")
    rows, sizes = sorted_rows(np.moveaxis(values, axis, -1), scheme, nan_policy)
    options |= {"alpha": alpha, "estimator": estimator, "window": window, "positions": positions}
    specs = {
        size: make_estimator(Design(size, scheme), options) for size in np.unique(sizes).tolist()
    }
    labels = x.axes[1 - axis % 2] if isinstance(x, pd.DataFrame) else None
    batch = _Batch(rows.reshape(-1, rows.shape[-1]), sizes.ravel(), specs, sizes.shape, labels)
    largest = batch.apply(lambda rows, _: rows[:, -1])
    extreme = largest[(largest > 1e150) | ((largest < 1e-140) & (largest > 0))]
    if extreme.size:
        raise InputError(
            f"`x` reaches {extreme[0]:g}, whose square is beyond floating point. Change the unit."
        )
    spec = next(iter(specs.values()))
    return Estimate(
        value=batch.shaped(batch.apply(lambda rows, spec: spec(rows))),
        alpha=spec.measure.alpha,
        estimator=spec.name,
        window=batch.shared(lambda spec: spec.option("window")),
        positions=spec.positions,
        n=batch.shared(lambda spec: spec.design.n),
        r=batch.shared(lambda spec: spec.design.r),
        scheme=scheme,
        upper_limit=batch.shaped(largest) if spec.design.censored else None,
        _data={"times": batch.rows, "sizes": batch.sizes, "shape": batch.shape, "labels": labels},
    )
