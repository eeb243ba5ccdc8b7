"""The measure against its order, and against age: estimates with bands, and models' values."""

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from wcrte._distributions.continuous import Continuous
from wcrte._estimation.estimates import estimate
from wcrte._measures.definition import Measure
from wcrte._measures.measure import checked_range, measure
from wcrte._plotting.canvas import (
    axes_or_new,
    colour,
    data_title,
    finish,
    group_label,
    key,
    model_style,
)
from wcrte._plotting.subjects import Model, Subject, models_of, subjects_of
from wcrte._samples.curves import risk_sets, usable_age
from wcrte._samples.sample import Sample, rows_of
from wcrte._simulation.montecarlo import draw_seed
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Seed
from wcrte._utils.errors import AccuracyError, FitError, InputError, holding_warnings, warn
from wcrte._utils.messages import shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LARGEST_RESAMPLED = 500
_MOST_BANDS = 4


def measure_curve(
    x: Any = None,
    distribution: Any = None,
    *,
    alpha: Any = None,
    weight: float = 1,
    kind: str = "residual",
    age: float | None = None,
    until: float | None = None,
    scheme: Any = None,
    confidence_level: float = 0.95,
    rng: Seed = 0,
    ax: "Axes | None" = None,
) -> "Axes":
    """The measure against its order: the estimate from `x`, and each `distribution`'s value.

    Parameters
    ----------
    x : array_like, DataFrame, Sample, Fit, or a dict of them, optional
        The lifetimes. A Fit brings its sample and its own curve. A dict holds groups.
    distribution : distribution, Fit or family, or a list or dict of them, optional
        A family is fitted to `x`. The keys of a dict become the labels.
    alpha : sequence of float, optional
        The orders; by default from 0.75 to 5.
    weight, kind, age, until
        Which measure, and over what ages, as in `estimate`. Without `until`, a censored
        sample's estimate stops at its last failure, and so lies below the distributions' curves.
        With late entry, `age` is by default the first at which enough units are at risk.
    scheme : Scheme, str or array_like, optional
        The removals at each failure, if `x` holds failure times alone.
    confidence_level : float
        That of the pointwise band: the estimate's default interval, or past 500 failures the normal
        one on the log scale. There is none at orders up to 0.5, where the variance is infinite
        for unbounded lifetimes, nor for more than four groups.
    rng : int or numpy.random.Generator
        The seed of the band.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> measure_curve(distribution=["exponential", "uniform"], weight=0).get_ylabel()
    'CRTE'
    """
    asked = np.linspace(0.75, 5, 18) if alpha is None else alpha
    orders = np.unique([checks.positive(order, "alpha") for order in checks.listed(asked, "alpha")])
    if len(orders) < 2:
        raise InputError("A curve needs at least 2 orders in `alpha`.")
    member = Measure.of({"weight": weight, "kind": kind})
    subjects, models = _subjects(x, distribution, scheme)
    start = _youngest(subjects)
    age = start if age is None and start else age
    for subject in subjects:
        if sets := risk_sets(subject.sample, checked_range(age, until)[0]):
            sets.unbroken(until)  # for its refusals, which a group's missing line would hide
    fixed = {"weight": weight, "kind": kind, "age": age, "until": until}
    title = f"{member.name}{_weight_text(member)}{range_text(age, until)} against its order"
    curves = _MeasureLines("alpha", orders, fixed, confidence_level, draw_seed(rng))
    ax, legend = curves.draw(ax, subjects, models)
    _scale_to_curves(ax)
    xlabel = f"order \u03b1 (1 gives {Measure(1, member.weight, member.kind).name})"
    return finish(ax, f"{title}\n{data_title(subjects)}".strip(), xlabel, member.name, legend)


def age_curve(
    x: Any = None,
    distribution: Any = None,
    *,
    age: Any = None,
    alpha: float = 2,
    weight: float = 1,
    kind: str = "residual",
    until: float | None = None,
    scheme: Any = None,
    confidence_level: float = 0.95,
    rng: Seed = 0,
    ax: "Axes | None" = None,
) -> "Axes":
    """The dynamic measure: that of the units that have survived to each age.

    Parameters
    ----------
    x, distribution
        The samples and the models, as in `measure_curve`.
    age : sequence of float, optional
        The ages. By default they run from 0 until four fifths of the failures have occurred. With
        late entry they start where enough units are at risk.
    alpha, weight, kind
        Which measure, as in `estimate`.
    until : float, optional
        The end of the integral. If a sample is censored, the default is the last time to which all
        such samples were followed, so that the estimates and the models measure the same thing.
    scheme, confidence_level, rng, ax
        As in `measure_curve`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    An exponential lifetime has no memory, so its unweighted measure is the same at every age.

    >>> ax = age_curve(distribution="exponential", age=[0, 1, 2], weight=0)
    >>> ax.lines[0].get_ydata().round(6).tolist()
    [0.5, 0.5, 0.5]
    """
    member = Measure.of({"alpha": alpha, "weight": weight, "kind": kind})
    subjects, models = _subjects(x, distribution, scheme)
    start = _youngest(subjects)
    if until is None:
        ends = (_followed_until(subject.sample, start) for subject in subjects)
        until = min((end for end in ends if end is not None), default=None)
    end = checked_range(None, until)[1]
    if age is None:
        ages = np.linspace(start, _oldest(subjects, models, start, end), 17)
    else:
        ages = np.unique([checked_range(one, until)[0] for one in checks.listed(age, "age")])
    if len(np.unique(ages)) < 2:
        raise InputError("A curve needs at least 2 ages in `age`.")
    fixed = {"alpha": alpha, "weight": weight, "kind": kind, "until": until}
    ax, legend = _MeasureLines("age", ages, fixed, confidence_level, draw_seed(rng)).draw(
        ax, subjects, models
    )
    _scale_to_curves(ax)
    title = f"{member}{range_text(None, until)} against age\n{data_title(subjects)}".strip()
    return finish(ax, title, "age", f"{member.name} of the survivors", legend)


def range_text(age: float | None, until: float | None) -> str:
    start, end = checked_range(age, until)
    return f" at age {start:g}" * bool(start) + f" up to {end:g}" * bool(end < np.inf)


def _scale_to_curves(ax: "Axes") -> None:
    """Logarithmic if the curves, or the top of a band, span more than a factor of ten."""
    values = np.concatenate([np.asarray(line.get_ydata(), dtype=float) for line in ax.lines])
    if (values := values[values > 0]).size and ax.dataLim.ymax > 10 * values.min():
        ax.set_yscale("log")
    else:
        ax.set_ylim(0, 1.05 * ax.dataLim.ymax if values.size else 1)


def _weight_text(member: Measure) -> str:
    return "" if member.weight in (0, 1) else f" (weight x^{member.weight:g})"


def _subjects(x: Any, distribution: Any, scheme: Any) -> tuple[list[Subject], list[Model]]:
    """The samples with their models; or, without a sample, the models alone."""
    if x is None and distribution is None:
        raise InputError("There is nothing to draw; give `x`, `distribution` or both.")
    if x is None:
        return [], models_of(distribution, None, "distribution")
    return subjects_of(x, distribution, "distribution", scheme), []


def _youngest(subjects: list[Subject]) -> float:
    return usable_age(*(subject.sample for subject in subjects)) if subjects else 0.0


def _followed_until(sample: Sample, start: float) -> float | None:
    """None if the survival curve is known at all later times."""
    if sets := risk_sets(sample, start):
        return sets.end if sets.rows.r and (sets.is_broken or sets.rows.is_censored) else None
    return rows_of(sample).last if sample.n > sample.r > 0 else None


def _oldest(subjects: list[Subject], models: list[Model], start: float, end: float) -> float:
    ages = []
    for rows in (rows_of(subject.sample) for subject in subjects):
        if (counted := np.cumsum((rows.counts * (rows.upper >= start))[rows.lower < end])).any():
            place = np.searchsorted(counted, 0.8 * counted[-1])
            ages.append((rows.lower[place] + rows.upper[place]) / 2)
    for model in models:
        failed = -np.expm1(-model.distribution.hazard(np.array([end])))
        ages.append(model.distribution.quantile(-np.log1p(-0.8 * failed)).item())
    if not ages:
        raise InputError("No unit failed, so there is no estimate to draw.")
    return float(min(max(ages), start + 0.9 * (end - start)))


@dataclass(frozen=True)
class _MeasureLines:
    """The argument `along` runs through `places`, and the others are `fixed`."""

    along: str
    places: Floats
    fixed: dict[str, Any]
    level: float
    seed: int

    def draw(
        self, ax: "Axes | None", subjects: list[Subject], models: list[Model]
    ) -> tuple["Axes", list[tuple[Any, str]]]:
        checks.probability(self.level, "confidence_level")
        is_grouped = len(subjects) > 1 or any(subject.group for subject in subjects)
        found = [self._estimates(one, len(subjects), is_grouped) for one in subjects]
        owned = [(i, model) for i, one in enumerate(subjects) for model in one.models]
        valued = [(i, m.label, self._values(m.distribution)) for i, m in owned]
        valued += [(0, model.label, self._values(model.distribution)) for model in models]
        ax, legend = axes_or_new(ax), []
        keys: dict[str, Any] = {}
        for index, (subject, (values, limits, end)) in enumerate(zip(subjects, found, strict=True)):
            own = colour(index) if is_grouped else "black"
            (line,) = ax.plot(self.places, values, color=own, linewidth=2)
            label = group_label(subject) if is_grouped else "empirical estimate"
            if end is not None:
                stop = f"estimate up to the last failure, {end:g}: not the whole measure"
                label = f"{label}, up to {end:g}" if is_grouped else stop
            legend.append((line, label))
            if np.isfinite(limits).all(axis=0).any():
                band = ax.fill_between(self.places, *limits, color=own, alpha=0.1, linewidth=0)
                keys.setdefault(f"{100 * self.level:g}% pointwise interval", band)
        labels = list(dict.fromkeys(label for _, label, _ in valued))
        for index, label, values in valued:
            style = model_style(labels.index(label), index if is_grouped else None)
            style["marker"] = "" if np.isfinite(values).sum() > 1 else "o"
            (line,) = ax.plot(self.places, np.where(np.isfinite(values), values, np.nan), **style)
            if np.isinf(values).any():
                label += " (infinite)" if np.isinf(values).all() else " (infinite where not drawn)"
            elif np.isnan(values).all():
                label += " (could not be computed)"
            keys.setdefault(label, key(**style | {"color": "black"}) if is_grouped else line)
        return ax, legend + [(handle, label) for label, handle in keys.items()]

    @property
    def _cases(self) -> list[dict[str, Any]]:
        return [self.fixed | {self.along: place} for place in self.places.tolist()]

    def _values(self, model: Continuous) -> Floats:
        model.require_lifetimes()
        values = np.full(len(self.places), np.nan)
        for place, case in enumerate(self._cases):
            with suppress(AccuracyError):  # finite, but past the largest double
                if (case["age"] or 0) < model.upper:
                    values[place] = measure(model.frozen, **case)
        return values

    def _estimates(
        self, subject: Subject, groups: int, is_grouped: bool
    ) -> tuple[Floats, Floats, float | None]:
        """The values, their limits, and the last failure if that is where the integral stops."""
        found, end, refusal = np.full((3, len(self.places)), np.nan), None, None
        sample, has_warned = subject.sample, False
        method = "auto" if sample.r <= _LARGEST_RESAMPLED else "log"
        for place, case in enumerate(self._cases):
            try:
                with holding_warnings() as held:
                    result = estimate(sample, **case)
            except InputError as error:  # as at an age that too few units reached
                refusal = refusal or error
                continue
            if held and not has_warned:  # later points would only repeat it
                has_warned = True
                for text, category in held.items():
                    warn(f"Group {shown(subject.group)}: " * bool(subject.group) + text, category)
            found[0, place], end = result.value, None if result.until else result.upper_limit
            if result.alpha > 0.5 and groups <= _MOST_BANDS:
                # Too few distinct times have no interval. A warning would come at every point.
                with suppress(InputError, FitError), holding_warnings():
                    found[1:, place] = result.confidence_interval(self.level, method, self.seed)
        if refusal and np.isnan(found[0]).all() and not is_grouped:
            raise refusal
        return found[0], found[1:], end
