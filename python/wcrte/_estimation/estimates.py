"""Estimates of the measure from data, with their standard errors and their intervals."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Generic, cast, overload

import numpy as np
import pandas as pd

from wcrte._estimation import intervals
from wcrte._estimation.integrals import (
    Integral,
    OfIntervals,
    OfOrderStatistics,
    Target,
    actuarial_integral,
    integral_of_curve,
    spread_integral,
)
from wcrte._estimation.sample_array import SampleArray
from wcrte._fitting.models import family_named
from wcrte._measures.definition import Measure
from wcrte._measures.estimator import (
    ESTIMATORS,
    Estimator,
    entry_in,
    make_estimator,
    positions_notes,
    resolve_estimator,
)
from wcrte._reading.intake import omission_notes, sorted_rows, unpack
from wcrte._samples.design import Design
from wcrte._samples.late_entry import exactly
from wcrte._samples.sample import Sample, has_design, is_listable, rows_of
from wcrte._samples.scheme import Scheme
from wcrte._simulation.montecarlo import KEPT_REPLICATES, draw_seed
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Seed
from wcrte._utils.entries import Given
from wcrte._utils.errors import AccuracyWarning, InputError, warn
from wcrte._utils.interval import Interval, Value
from wcrte._utils.messages import phrase
from wcrte._utils.numeric import as_floats
from wcrte._utils.results import Storable, described, error_text, note_lines, warn_if_outdated

_Found = tuple[SampleArray, dict[str, Any]]


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(Storable, Generic[Value]):
    """An estimate of the measure, as `estimate` returns it.

    For a batch, each number below is an array or a Series with an entry for each sample; `window`,
    `n` and `r` are so only if the samples differ in them.

    Attributes
    ----------
    value : float
        The estimate, in units of time to the power `weight` + 1.
    alpha, weight, kind, age, until
        As they were given. With late entry, `age` is by default the first entry.
    upper_limit : float or None
        Where the integral ends: `until`, or else the last failure of a censored sample. It is None
        for the whole measure.
    estimator : str
        The one that was used. It is "turnbull" for rounded and interval data.
    window : int or None
    positions : str
        The curve that stands for S: "i/n", "i/(n+1)", "E(U)", "Kaplan-Meier" or "Turnbull".
    n, r : int
        The numbers of units and of failures, whatever the `age`.
    scheme : Scheme or None
        That of a progressive sample, unless it came as counts of over 10,000 failures.

    Examples
    --------
    >>> estimate([2, 3, 5, 6, 8, 9], weight=0)
    CRTE (alpha = 2), empirical estimator (complete, n = 6)
      estimate 1.416667, standard error 0.2222
    """

    value: Value
    alpha: float
    estimator: str
    window: int | None
    positions: str
    n: int
    r: int
    scheme: Scheme | None
    upper_limit: Value | None
    _data: dict[str, Any]
    weight: float = 1.0
    kind: str = "residual"
    age: float | None = None
    until: float | None = None

    @cached_property
    def _target(self) -> Target:
        return Target(Measure(self.alpha, self.weight, self.kind), self.age or 0.0, self.until)

    @cached_property
    def _batch(self) -> SampleArray:
        data, target = self._data, self._target
        if "sample" in data:
            integral = integral_of_curve(data["sample"], target, self.positions == "E(U)")
            warn_if_outdated("estimate", cast(float, self.value), integral.value.item())
            return SampleArray.of_one(integral)
        windows = np.ravel(np.broadcast_to(np.asarray(self.window), data["shape"])).tolist()
        options = asdict(target.measure) | {"estimator": self.estimator}

        def estimator_for(design: Design, place: int) -> Estimator:
            own = {"window": windows[place], "positions": self.positions}
            return resolve_estimator(design, options | own)

        return SampleArray.of_rows(data, self.scheme, target, estimator_for)

    def _shaped(self, values: Floats) -> Value:
        return cast(Value, self._batch.shaped(values))

    @property
    def name(self) -> str:
        """The measure's name in the literature, such as "WCRTE", "CRE" or "WCPE"."""
        return self._target.measure.name

    @cached_property
    def _errors(self) -> Floats:
        return self._batch.gathered(lambda integral: integral.plug_in[1])

    @cached_property
    def standard_error(self) -> Value:
        """The large-sample standard error, which all the estimators share.

        It is NaN below 3 failures, and where their intervals are too wide to give one.
        """
        return self._shaped(self._errors)

    @property
    def range(self) -> tuple[Value, Value]:
        """The least and greatest estimates over all placings of failures within the curve's steps.

        Unless the failures' intervals overlap, those are the steps. Both equal `value` if the
        failure times are exact.
        """
        least = self._batch.gathered(lambda integral: integral.range[0])
        greatest = self._batch.gathered(lambda integral: integral.range[1])
        return self._shaped(least), self._shaped(greatest)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed about the data, and any reasons to distrust the interval."""
        first = self._batch.integrals[0]
        zeros = positions_notes(first.spec.design) if isinstance(first, OfOrderStatistics) else ()
        zeros = zeros if self.positions == "E(U)" and self.n == self.r else ()
        return (
            *self._data.get("notes", ()),
            *intervals.accuracy_notes(self._batch.integrals),
            *zeros,
            *intervals.actuarial_notes(self._actuarial),
        )

    @cached_property
    def _actuarial(self) -> Integral | None:
        sample = self._data.get("sample")
        return None if sample is None else actuarial_integral(sample, self._batch.integrals[0])

    def to_dict(self) -> dict[str, Any]:
        """The estimate and its options, in built-in types."""
        return described(
            self,
            "name alpha weight kind age until estimator window positions value standard_error "
            "range upper_limit n r scheme notes",
        )

    def confidence_interval(
        self,
        confidence_level: float = 0.95,
        method: str = "auto",
        rng: Seed = None,
        *,
        n_resamples: int = 1999,
        family: str = "weibull",
    ) -> Interval[Value]:
        """A confidence interval for the integral up to `upper_limit`.

        Parameters
        ----------
        confidence_level : float
        method : str
            "auto" chooses among the first four of these, and the result names its choice. For
            rounded and interval data it also allows for the bias of Turnbull's curve, and with late
            entry for the failures that a small number at risk can miss.

            - "smoothed": a studentised bootstrap from a curve with a tail beyond the data. It is
              chosen for the whole measure.
            - "cloglog": a t interval on a scale that respects the greatest possible value. It is
              chosen where units outlive a fixed upper limit.
            - "fiducial": simulated hazards at the failures. It is chosen for the integral up to
              the last failure.
            - "log": a normal approximation on the log scale. It is chosen where failure intervals
              overlap, and in place of a simulation past 10,000 failures.
            - "bootstrap": the ordinary studentised bootstrap, for a complete sample.
            - "fitted": simulation from `family`, under a progressive scheme.
            - "asymptotic": the estimate, plus or minus so many standard errors.
        rng : int or numpy.random.Generator, optional
        n_resamples : int
        family : str
            For "fitted". Naming another than the default makes "auto" take that method, if it can.

        Returns
        -------
        Interval
            It names its method. For rounded and interval data it is widened to hold `range`. A
            simulated one prints the digits that its `simulation_errors` support.

        Notes
        -----
        "asymptotic" is centred on `value`. The others start from the integral of the estimated
        curve, so a window or another estimator's weights do not change them.

        Examples
        --------
        >>> estimate(range(1, 41), weight=0, until=30).confidence_interval()
        95% interval (4.74587, 6.23707): t approximation on the complementary log-log scale
        """
        level = checks.probability(confidence_level, "confidence_level")
        count = checks.whole(n_resamples, "n_resamples", limit=KEPT_REPLICATES)
        model, seed, batch = family_named(family), draw_seed(rng), self._batch
        is_auto = isinstance(method, str) and method == "auto"
        method = self._interval_method(method, has_family=model.name != "weibull")
        intervals.require_spread(batch.integrals)
        if message := intervals.infinite_variance(batch.integrals[0]):
            warn(message, AccuracyWarning)
        way = intervals.Method(method, level, count, seed, family=model, allows_for_bias=is_auto)
        others = [self._actuarial] if self._actuarial else []
        ends, errors = np.empty((2, 2, len(self._errors)))
        for place, integral in batch.samples():
            ends[:, place], errors[:, place] = way.ends(way.limits([integral, *others]), integral)
        words = intervals.METHODS[method].format(family=model.name)
        words += ", joined with that of the actuarial estimate" * len(others)
        if is_auto and spread_integral(batch.integrals[0]):
            words += ", with an allowance for the few at risk while units still enter"
        if isinstance(first := batch.integrals[0], OfIntervals):
            words += ", with an allowance for the bias of Turnbull's curve" * is_auto
            if np.any(ends[:, 0] == first.range):
                words += ", widened to the range that the intervals leave open"
        low, high, low_error, high_error = map(self._shaped, (*ends, *errors))
        notes = intervals.accuracy_notes(batch.integrals)
        simulated = (low_error, high_error) if errors.any() else None
        return Interval(low, high, level, words, notes, simulated)

    def _interval_method(self, method: str, has_family: bool) -> str:
        is_progressive = bool(self.scheme) or self._data.get("censoring") == "progressive"

        def obstacle(name: str) -> str | None:
            found = (
                intervals.obstacle(name, part, is_progressive) for part in self._batch.integrals
            )
            return next(filter(None, found), None)

        best = {intervals.best_method(integral) for _, integral in self._batch.samples()}
        # A batch has one method, and these suit more samples than the one before.
        chosen = max(best, key=["cloglog", "fiducial", "smoothed", "log"].index)
        if checks.choice(method, "method", ("auto", *intervals.METHODS)) == "auto":
            return "fitted" if has_family and not obstacle("fitted") else chosen
        if unsuited := obstacle(method):
            raise InputError(
                f'`method="{method}"` does not apply to {unsuited}; use `method="{chosen}"`.'
            )
        return method

    @property
    def _fitted_route(self) -> str:
        """The call that gives this same measure from a fit."""
        usual = {"alpha": 2, "weight": 1, "kind": "residual", "age": None}
        given = {
            name: f'"{value}"' if isinstance(value, str) else exactly(value)
            for name, default in usual.items()
            if (value := getattr(self, name)) != default
        }
        in_python = ", ".join(f"{name}={value}" for name, value in given.items())
        in_r = "".join(f", {name} = {value}" for name, value in given.items())
        return phrase(
            f"fit(x, family).measure({in_python})", r=f"wcrte_measure(wcrte_fit(x, family){in_r})"
        )

    def __repr__(self) -> str:
        batch = self._batch
        first = batch.integrals[0]
        spec = first.spec if isinstance(first, OfOrderStatistics) else None
        if batch.shape:
            table = {"value": self.value, "standard_error": self.standard_error, "n": self.n}
            columns = {
                name: np.ravel(np.broadcast_to(np.asarray(values), batch.shape))
                for name, values in table.items()
            }
            lines = [
                f"{self._target}, {self.estimator} estimator",
                str(pd.DataFrame(columns, index=batch.labels)),
            ]
        else:
            data = Design(self.r, self.scheme) if spec else self._data["sample"].description
            lines = [
                f"{self._target}, {spec or f'{self.estimator} estimator'} ({data})",
                f"  estimate {self.value:.7g}, {error_text(cast(float, self.standard_error))}",
            ]
        if isinstance(first, OfIntervals):
            lines += [
                "  Failures are spread evenly within their intervals.",
                "  Other placings give from {:.7g} to {:.7g}.".format(*self.range),
            ]
        if self.upper_limit is not None and self.until is None:
            stop = "" if batch.shape else f", {self.upper_limit:g}"
            lines += [
                f"  The integral stops at the last failure{stop}: this is not the whole measure.",
                f"  For the whole measure, extrapolate with {self._fitted_route}.",
            ]
        return "\n".join(lines + note_lines(self.notes))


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
        Measure only the units that outlived this age: the dynamic measure. With late entry the
        default is the first entry, and an earlier age is refused.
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
        notes = x.notes
        if age is None and (first := rows_of(x).first_entry):
            age, target = first, target.from_entry(first)
            notes += (
                f"No unit was watched before {first:g}, so this is the measure of those that "
                "outlived that age, and not of new units.",
            )
        batch, found = _of_sample(x, target, options)
        found["_data"] |= {"notes": notes, "censoring": x.censoring}
        for caution in batch.integrals[0].cautions:
            warn(caution, AccuracyWarning)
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
    batch = SampleArray.of_rows(
        data, scheme, target, lambda design, _: make_estimator(design, options)
    )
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
    has_exact_design = has_design(sample) and sample.resolution is None
    # The rows give the same value, so single failures serve only an interval that resamples them.
    is_listed = is_listable(sample, intervals.LARGEST_RESAMPLED)
    takes_each_failure = is_listed or not entry.under_any_censoring
    if has_exact_design and sample.r >= 2 and takes_each_failure:
        return _of_values(sample.times, sample.scheme, 0, "raise", target, options)
    if not entry.under_any_censoring:
        raise InputError(
            f"The {entry.name} `estimator` needs a complete or progressively censored sample of at "
            f"least 2 exact failure times, but `x` is another kind: {sample.description}. Leave "
            "`estimator` out."
        )
    make_estimator(Design(2), options)  # for its refusal of other estimators' options
    name = entry.name if has_exact_design else entry.under_any_censoring
    positions = "E(U)" if sample.censoring == "progressive" else "i/n"
    if ESTIMATORS[name].under_any_censoring == name:
        positions = "Kaplan-Meier"
    integral = integral_of_curve(sample, target, is_expected=positions == "E(U)")
    if isinstance(integral, OfIntervals):
        name, positions = "turnbull", "Turnbull"
    return SampleArray.of_one(integral), {
        "estimator": name,
        "window": None,
        "positions": positions,
        "n": sample.n,
        "r": sample.r,
        "scheme": sample.scheme if is_listed else None,
        "_data": {"sample": sample},
    }
