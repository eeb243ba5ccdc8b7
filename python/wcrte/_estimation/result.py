"""An estimate of the measure, with its standard error and its intervals."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Generic, cast

import numpy as np
import pandas as pd

from wcrte._estimation import intervals
from wcrte._estimation.batch import Batch
from wcrte._estimation.doubts import doubts, infinite_variance
from wcrte._estimation.integrals import OfIntervals, OfOrderStatistics, integral_of_curve
from wcrte._estimation.target import Target
from wcrte._fitting.choice import family_named
from wcrte._measures.definition import Measure
from wcrte._measures.estimator import Estimator, positions_notes, settle_estimator
from wcrte._samples.design import Design
from wcrte._samples.scheme import Scheme
from wcrte._simulation.montecarlo import KEPT_REPLICATES, draw_seed
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Seed
from wcrte._utils.errors import AccuracyWarning, InputError, warn
from wcrte._utils.interval import Interval, Value
from wcrte._utils.messages import phrase
from wcrte._utils.results import Storable, described, note_lines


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
        As they were given.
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
    >>> from wcrte import estimate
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
    def _batch(self) -> Batch:
        data, target = self._data, self._target
        if "sample" in data:
            return Batch.of_one(integral_of_curve(data["sample"], target, self.positions == "E(U)"))
        windows = np.ravel(np.broadcast_to(np.asarray(self.window), data["shape"])).tolist()
        options = asdict(target.measure) | {"estimator": self.estimator}

        def estimator_for(design: Design, place: int) -> Estimator:
            own = {"window": windows[place], "positions": self.positions}
            return settle_estimator(design, options | own)

        return Batch.of_rows(data, self.scheme, target, estimator_for)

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
        """The large-sample standard error, which all the estimators share; NaN below 3 failures."""
        return self._shaped(self._errors)

    @property
    def range(self) -> tuple[Value, Value]:
        """The least and greatest estimates over all placings of failures within their intervals.

        Both equal `value` if the failure times are exact.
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
        return (*self._data.get("notes", ()), *doubts(self._batch.integrals), *zeros)

    def to_dict(self) -> dict[str, Any]:
        """The estimate and its options, in built-in types.

        Returns
        -------
        dict
            With a key for each attribute.

        Examples
        --------
        >>> from wcrte import estimate
        >>> estimate([1, 2, 3], 1, weight=0).to_dict()["name"]
        'CRE'
        """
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
            "auto" chooses among the first four of these, and the result names its choice.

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
            It names its method. For rounded and interval data it is widened to hold `range`.

        Notes
        -----
        "asymptotic" is centred on `value`. The others start from the integral of the estimated
        curve, so a window or another estimator's weights do not change them.

        Examples
        --------
        >>> from wcrte import estimate
        >>> estimate(range(1, 41), weight=0, until=30).confidence_interval()
        95% interval (4.74587, 6.23707): t approximation on the complementary log-log scale
        """
        level = checks.probability(confidence_level, "confidence_level")
        count = checks.whole(n_resamples, "n_resamples", limit=KEPT_REPLICATES)
        model, seed, batch = family_named(family), draw_seed(rng), self._batch
        method = self._interval_method(method, has_family=model.name != "weibull")
        intervals.require_spread(self._errors)
        if message := infinite_variance(batch.integrals[0]):
            warn(message, AccuracyWarning)
        ends = np.empty((len(self._errors), 2))
        for place, integral in batch.samples():
            ends[place] = intervals.interval_ends(integral, method, level, count, seed, model)
        words = intervals.METHODS[method].format(family=model.name)
        if isinstance(first := batch.integrals[0], OfIntervals) and (ends == first.range).any():
            words += ", widened to the range that the intervals leave open"
        low, high = self._shaped(ends[:, 0]), self._shaped(ends[:, 1])
        return Interval(low, high, level, words, doubts(batch.integrals))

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
                f"  estimate {self.value:.7g}, standard error {self.standard_error:.4g}",
            ]
        if isinstance(first, OfIntervals):
            lines += [
                "  Failures are spread evenly within their intervals.",
                "  Other placings give from {:.7g} to {:.7g}.".format(*self.range),
            ]
        if self.upper_limit is not None and self.until is None:
            route = phrase("fit(x, family).measure()", r="wcrte_measure(wcrte_fit(x, family))")
            stop = "" if batch.shape else f", {self.upper_limit:g}"
            lines += [
                f"  The integral stops at the last failure{stop}: this is not the whole measure.",
                f"  For the whole measure, extrapolate with {route}.",
            ]
        return "\n".join(lines + note_lines(self.notes))
