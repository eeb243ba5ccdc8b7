"""A model that is wider than the null, and needs only the likelihood.

With y = log H(x) under the null, its log cumulative hazard is y + d(y), where d is a natural cubic
spline. For a Weibull null that is Royston and Parmar's model. Samples come as a `Batch` of one, on
the axis y.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from wcrte._families.batch import Batch
from wcrte._families.condensing import condensed
from wcrte._samples.rows import Rows
from wcrte._utils.arrays import Floats

_NARROW = 1e-6  # in y; the derivatives of a narrower interval's mass cancel too much
_WIDE = 9.0  # in y; a lower end this far down is as good as 0, and a knot there would be wasted
_FARTHEST = 690.0  # in y, so that a hazard stays within floating point
# A cumulative hazard cannot fall. So the logarithms of its slopes on a grid join the likelihood,
# with these weights in turn. The last moves an inner maximum by about its square.
_BARRIERS, _GRID = (1e-2, 1e-5), np.linspace(0, 1, 25)
_MOST_STEPS, _LONGEST_STEP, _LAST_GAIN = 100, 4.0, 1e-9


def on_hazard_axis(lower: Floats, upper: Floats, counts: Floats) -> Batch:
    """From the null's cumulative hazards at the ends of the rows. A survivor's upper one is inf.

    A failure where the hazard is 0 or infinite counts as beyond the nearest other time.
    """
    with np.errstate(divide="ignore"):
        lower, upper = np.log([lower, upper])[:, counts > 0]
    counts, seen = counts[counts > 0], np.append(lower, upper)
    seen = seen[np.abs(seen) < _FARTHEST]
    first, last = seen.min(initial=_FARTHEST), seen.max(initial=-_FARTHEST)
    lower = np.where(lower < first, -np.inf, np.minimum(lower, last))
    upper = np.where(upper > last, np.inf, np.maximum(upper, first))
    is_exact, is_alive = upper - lower < _NARROW, upper == np.inf
    exact, right = (
        np.flatnonzero(chosen)[np.argsort(lower[chosen], kind="stable")]
        for chosen in (is_exact, is_alive & (lower > -np.inf))
    )
    spans = np.flatnonzero(~is_exact & ~is_alive)
    return Batch(
        lower[None, exact],
        lower[None, right],
        counts[None, right],
        lower[None, spans],
        upper[None, spans],
        counts[None, spans],
        counts[exact],
    )


def data_under(hazard_at: Callable[[Floats], Floats], rows: Rows) -> Batch:
    lower, upper, counts = rows.table()
    late = hazard_at(upper)
    early = np.where(lower == upper, late, hazard_at(lower))
    data = on_hazard_axis(early, np.where(upper < np.inf, late, np.inf), counts * 1.0)
    ages, entering = rows.entries
    hazards = np.minimum(hazard_at(ages), np.exp(data.last_alive))
    is_late = hazards > np.exp(-_FARTHEST)
    entry, entering = np.log(hazards[None, is_late]), entering[None, is_late]
    return replace(data, entry=entry, entry_counts=entering * 1.0)


def _failure_times(data: Batch) -> tuple[Floats, Floats]:
    """Sorted, with whole weights. Unless it is wide, an interval shares one between its ends."""
    assert data.exact_counts is not None
    is_bounded = data.upper[0] - data.lower[0] < _WIDE
    shares = data.interval_counts[0] * (2 - is_bounded)
    times = np.concatenate([data.exact[0], data.lower[0, is_bounded], data.upper[0]])
    weights = [data.exact_counts * (1 + data.has_intervals), shares[is_bounded], shares]
    order = np.argsort(times, kind="stable")
    return times[order], np.concatenate(weights)[order]


def failure_quantiles(data: Batch, levels: Floats) -> Floats:
    """Each time holds a run of ranks, and a quantile between two runs is interpolated."""
    times, weights = _failure_times(data)
    totals = np.cumsum(weights)
    ranks = np.column_stack([totals - weights, totals - 1]).ravel()
    return np.asarray(np.interp(levels * (totals[-1] - 1), ranks, np.repeat(times, 2)))


def failures_for(n_params: int) -> int:
    """The fewest that the spline test takes."""
    return max(10, 5 * n_params)


def knots_for(data: Batch, n_params: int) -> Floats:
    """Four, or two more than the null has parameters, at evenly spaced quantiles of the failures.

    If those tie, the knots are spread over the failures' distinct times, and there may be fewer.
    """
    levels, times = np.linspace(0, 1, max(4, n_params + 2)), _failure_times(data)[0]
    distinct, knots = (
        _distinct(times),
        failure_quantiles(data, levels) if times.size else levels * 0,
    )
    if len(distinct) >= len(levels) and np.diff(knots).min() > _NARROW:
        return knots
    places = np.round(levels * (len(distinct) - 1)).astype(int)
    return np.asarray(distinct[np.unique(places)]) if distinct.size else distinct


def _distinct(y: Floats) -> Floats:
    y = np.sort(y)
    return np.asarray(y[np.diff(y, prepend=-np.inf) > _NARROW])


def basis(knots: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The values and the slopes of the natural cubic splines, with a row for each function."""
    span = knots[-1] - knots[0]
    u, inner = (y - knots[0]) / span, ((knots[1:-1] - knots[0]) / span)[:, None]
    within = u.clip(0, 1)
    past = np.maximum(within - inner, 0)
    slopes = 3 * (past**2 - (1 - inner) * within**2)
    values = past**3 - (1 - inner) * within**3 + slopes * (u - within)
    ones = np.ones((1, len(y)))
    return np.vstack([ones, u, values]), np.vstack([0 * ones, ones, slopes]) / span


@dataclass(frozen=True, eq=False)
class SplineFit:
    """`statistic` is twice the gain in log-likelihood, and `information` that at the maximum."""

    data: Batch
    knots: Floats
    coefficients: Floats
    statistic: float
    information: Floats

    def departure(self, y: Floats) -> Floats:
        """The log of the ratio of its cumulative hazard to the null's."""
        return np.asarray(self.coefficients @ basis(self.knots, y)[0])


def fit_spline(data: Batch, n_params: int) -> SplineFit | None:
    """None if there are too few distinct times for it to be wider than the null.

    It is found by Newton's method from the null. Without late entry the log-likelihood is concave.
    """
    if len(knots := knots_for(data, n_params)) <= max(n_params, 1):
        return None
    likelihood = _Likelihood(condensed(data), knots)
    point: Floats = np.zeros(len(knots))
    with np.errstate(all="ignore"):
        for barrier in _BARRIERS:
            point, information = _climbed(likelihood, point, barrier)
        gain = likelihood.value(point, 0) - likelihood.value(0 * point, 0)
    return SplineFit(data, knots, point, max(2 * gain, 0.0), information)


class _Likelihood:
    """Its terms are hazards that were outlived, rates at failures, and hazards within intervals."""

    def __init__(self, data: Batch, knots: Floats) -> None:
        assert data.exact_counts is not None
        is_bounded, self._spans = data.lower[0] > -np.inf, data.interval_counts[0]
        lived = (
            (data.exact[0], data.exact_counts),
            (data.right[0], data.right_counts[0]),
            (data.lower[0, is_bounded], self._spans[is_bounded]),
            (data.entry[0], -data.entry_counts[0]),
        )
        y, counts = map(np.concatenate, zip(*lived, strict=True))
        self._lived, self._exposures = basis(knots, y)[0], counts * np.exp(y)
        grid = knots[0] + (knots[-1] - knots[0]) * _GRID
        values, self._slopes = basis(knots, np.append(grid, data.exact))
        self._exact_counts, self._sums = (
            data.exact_counts,
            values[:, len(grid) :] @ data.exact_counts,
        )
        self._ends = [
            (basis(knots, np.where(y > -np.inf, y, 0))[0], np.exp(y))
            for y in (data.lower[0], data.upper[0])
        ]
        self.on_grid = values[:, : len(grid)]

    def _weights(self, barrier: float) -> Floats:
        return np.append(np.full(len(_GRID), barrier), self._exact_counts)

    def value(self, point: Floats, barrier: float) -> float:
        lower, upper = (hazards * np.exp(point @ rows) for rows, hazards in self._ends)
        value = self._spans @ np.log(-np.expm1(lower - upper)) + self._sums @ point
        value += self._weights(barrier) @ np.log1p(point @ self._slopes)
        return float(value - self._exposures @ np.exp(point @ self._lived))

    def derivatives(self, point: Floats, barrier: float) -> tuple[Floats, Floats]:
        """The score and the observed information."""
        exposures, weights = self._exposures * np.exp(point @ self._lived), self._weights(barrier)
        pulls = self._slopes / (1 + point @ self._slopes)
        score = self._sums + pulls @ weights - self._lived @ exposures
        information = (pulls * weights) @ pulls.T + (self._lived * exposures) @ self._lived.T
        if self._spans.size:
            (starts, lower), (stops, upper) = (
                (rows, np.minimum(hazards * np.exp(point @ rows), 1e300))
                for rows, hazards in self._ends
            )
            rates = 1 / np.expm1(upper - lower)
            early, late = starts * (lower * rates), stops * (upper * rates)
            pulls, spans = late - early, self._spans
            score += pulls @ spans
            information += (pulls * spans) @ (pulls + stops * upper - starts * lower).T
            information += (early * spans) @ starts.T - (late * spans) @ stops.T
        return score, information


def _climbed(likelihood: _Likelihood, point: Floats, barrier: float) -> tuple[Floats, Floats]:
    height = likelihood.value(point, barrier)
    for _ in range(_MOST_STEPS):
        score, information = likelihood.derivatives(point, barrier)
        if not np.isfinite(information).all():
            break
        sizes, directions = np.linalg.eigh(information)
        step = directions @ (score @ directions / (np.abs(sizes) + 1e-14 * np.abs(sizes).max()))
        if not step @ score > _LAST_GAIN:
            break
        step /= max(np.abs(step @ likelihood.on_grid).max() / _LONGEST_STEP, 1)
        for share in 0.5 ** np.arange(40):
            if (reached := likelihood.value(point + share * step, barrier)) > height:
                point, height = point + share * step, reached
                break
        else:
            break
    return point, information
