"""Estimates of the measure from data."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, overload

import numpy as np
import pandas as pd

from wcrte._estimation.batch import Batch
from wcrte._estimation.integrals import OfIntervals, OfOrderStatistics, integral_of_curve
from wcrte._estimation.intervals import LARGEST_RESAMPLED
from wcrte._estimation.result import Estimate
from wcrte._estimation.target import Target
from wcrte._measures.definition import Measure
from wcrte._measures.estimator import ESTIMATORS, entry_in, make_estimator
from wcrte._reading.intake import omission_notes, sorted_rows, unpack
from wcrte._samples.design import Design
from wcrte._samples.sample import Sample, given_scheme
from wcrte._samples.scheme import Scheme
from wcrte._utils import checks
from wcrte._utils.entries import Given
from wcrte._utils.errors import InputError
from wcrte._utils.numeric import as_floats

_Found = tuple[Batch, dict[str, Any]]


@overload
def estimate(
    x: Sample | Sequence[float] | np.ndarray[tuple[int], Any], alpha: float = ..., **options: Any
) -> Estimate[float]: ...
@overload
def estimate(x: Any, alpha: float = ..., **options: Any) -> Estimate[Any]: ...
def estimate(
    x: Any,
    alpha: float = 2,
    *,
    weight: float = 1,
    kind: str = "residual",
    age: float | None = None,
    until: float | None = None,
    estimator: str = "empirical",
    window: int | None = None,
    positions: str = "auto",
    scheme: Any = None,
    axis: int = 0,
    nan_policy: str = "raise",
    **options: Any,
) -> Estimate[Any]:
    """Estimate WCRTE, or one of its relatives, from lifetimes.

    Parameters
    ----------
    x : Sample, array_like, DataFrame or scipy.stats.CensoredData
        Lifetimes of any kind. An array of several dimensions is a batch of samples, and so is a
        DataFrame, column by column, unless its column names show it to be one sample.
    alpha : float
        The Tsallis order, above 0.
    weight : float
        The p of the weight x^p, at least 0. The paper's is 1, and 0 gives CRTE and CRE.
    kind : {"residual", "past"}
        A past measure puts F in the place of S.
    age : float, optional
        Measure only the units that outlived this age: the dynamic measure.
    until : float, optional
        End the integral at this time. It cannot pass the last time observed unless the survival
        curve has reached 0. Without it, the integral of a censored sample ends at its last failure.
    estimator : str
        "empirical" is the paper's estimator for a complete or a progressive sample, and otherwise
        the same as "kaplan_meier", which takes any sample. Both use Turnbull's curve for rounded
        and interval data. "vasicek", "ebrahimi", "modified", "lstat" and "unbiased" need a complete
        or a progressive sample.
    window : int, optional
        For "vasicek", "ebrahimi" and "modified". The default is near the cube root of r.
    positions : {"auto", "i/n", "i/(n+1)"}
        The plotting positions of "lstat".
    scheme : Scheme, str or array_like, optional
        The removals at each failure, if `x` holds the failure times of a progressive test.
    axis : int
        The axis along which each sample of a batch lies.
    nan_policy : {"raise", "omit"}
        Whether a missing time is an error, or is left out.
    **options
        Any further options that the estimator declares.

    Returns
    -------
    Estimate

    See Also
    --------
    measure : The same quantity for a distribution.
    compare_groups : A test of equal measures.

    Notes
    -----
    The default puts an estimated curve for S in the integral of x^p k(S(x) / S(age)) from `age` to
    `until`, where k(s) = (s - s^alpha) / (alpha - 1). Turnbull's curve has its mass spread evenly
    within each interval, and `Estimate.range` shows what other placings would give.

    References
    ----------
    Siddhartha Chakraborty and Asok K. Nanda, "On estimation of weighted cumulative residual Tsallis
    entropy for complete and censored samples".

    Examples
    --------
    >>> round(estimate([1, 2, 3]).value, 6)  # (4 - 1 + 9 - 4) * (2/9) / 2
    0.888889
    >>> fans = Sample.from_status([10, 15, 20, 40], [1, 0, 1, 0], counts=[20, 30, 25, 25])
    >>> result = estimate(fans, weight=0, until=30)  # 10 * 0.8 * 0.2 + 10 * 0.4 * 0.6
    >>> result.name, result.estimator, round(result.value, 6)
    ('CRTE', 'kaplan_meier', 4.0)
    """
    options |= {"alpha": alpha, "weight": weight, "kind": kind}
    options |= {"estimator": estimator, "window": window, "positions": positions}
    target = Target.of(Measure.of(options), age, until)
    x, scheme = unpack(x, scheme, checks.choice(nan_policy, "nan_policy", ("raise", "omit")))
    if isinstance(x, Sample):
        _checked_axis(axis, 1)
        batch, found = _of_sample(x, target, options)
        found["_data"] |= {"notes": x.notes, "censoring": x.censoring}
    else:
        batch, found = _of_values(x, scheme, axis, nan_policy, target, options)
    is_whole = all(integral.is_whole for integral in batch.integrals)
    result = Estimate(
        value=batch.shaped(batch.gathered(lambda part: part.value)),
        upper_limit=None if is_whole else batch.shaped(batch.gathered(lambda p: p.upper_limit)),
        age=None if age is None else target.age,
        until=target.until,
        **asdict(target.measure),
        **found,
    )
    vars(result)["_batch"] = batch
    return result


def _checked_axis(axis: Any, dimensions: int) -> int:
    number = checks.whole(axis, "axis", minimum=-dimensions)
    if number >= dimensions:
        raise InputError(f"`axis` is {number}, but `x` has {dimensions} dimension(s).")
    return number


def _of_values(
    x: Any, scheme: Scheme | None, axis: Any, nan_policy: str, target: Target, options: Given
) -> _Found:
    values = np.atleast_1d(as_floats(x, "x"))
    axis = _checked_axis(axis, values.ndim)
    rows, sizes = sorted_rows(np.moveaxis(values, axis, -1), scheme, nan_policy)
    data = {
        "times": rows.reshape(-1, rows.shape[-1]),
        "sizes": sizes.ravel(),
        "shape": sizes.shape,
        "notes": omission_notes(rows, sizes),
        "labels": x.axes[1 - axis % 2] if isinstance(x, pd.DataFrame) else None,
    }
    batch = Batch.of_rows(data, scheme, target, lambda design, _: make_estimator(design, options))
    windows = np.empty(sizes.size, dtype=object)
    for places, part in batch.parts:
        assert isinstance(part, OfOrderStatistics)
        windows[places], name, positions = (
            part.spec.option("window"),
            part.spec.name,
            part.positions,
        )
    return batch, {
        "estimator": name,
        "window": batch.shared(windows),
        "positions": positions,
        "n": scheme.n if scheme else batch.shared(sizes.ravel()),
        "r": batch.shared(sizes.ravel()),
        "scheme": scheme,
        "_data": data,
    }


def _of_sample(sample: Sample, target: Target, options: Given) -> _Found:
    entry = entry_in(options)
    has_design = sample.censoring in ("none", "progressive") and sample.resolution is None
    is_listed = sample.r <= LARGEST_RESAMPLED or given_scheme(sample) is not None
    if has_design and sample.r >= 2 and (is_listed or not entry.under_any_censoring):
        return _of_values(sample.times, sample.scheme, 0, "raise", target, options)
    if not entry.under_any_censoring:
        raise InputError(
            f"The {entry.name} `estimator` needs a complete or progressively censored sample of at "
            f"least 2 exact failure times, but `x` is another kind: {sample.description}. Leave "
            "`estimator` out."
        )
    make_estimator(Design(2), options)  # for its refusal of other estimators' options
    name = entry.name if has_design else entry.under_any_censoring
    positions = "E(U)" if sample.censoring == "progressive" else "i/n"
    if ESTIMATORS[name].under_any_censoring == name:
        positions = "Kaplan-Meier"
    integral = integral_of_curve(sample, target, is_expected=positions == "E(U)")
    if isinstance(integral, OfIntervals):
        name, positions = "turnbull", "Turnbull"
    return Batch.of_one(integral), {
        "estimator": name,
        "window": None,
        "positions": positions,
        "n": sample.n,
        "r": sample.r,
        "scheme": sample.scheme if is_listed else None,
        "_data": {"sample": sample},
    }
