"""The gamma family. `theta` is (log mean, log shape), which are orthogonal."""

from typing import Any

import numpy as np
from scipy import special, stats

from wcrte._families.batch import Batch, padded_total, total
from wcrte._families.condensing import gauss_rules
from wcrte._families.family import FAMILIES, Family, ScipyTwin, Theta
from wcrte._families.log_gamma import (
    constant_slopes,
    hazard_of,
    log_constant,
    log_density_of,
    quantile_of,
)
from wcrte._families.members.weibull import Weibull
from wcrte._families.newton import maximize_with_derivatives
from wcrte._families.quantiles import completed
from wcrte._utils.arrays import Floats, Integers
from wcrte._utils.errors import InputError

_LARGEST_SHAPE = 1e8  # beyond it the incomplete gamma function has too few digits
_ROOT_OF_TWO_PI = 2.5  # near enough for a start
_RULES = (5, 8)  # the numbers of points in the two Gauss rules
_AGREEMENT = 1e-4  # in theta; the larger rule's own error is then about 1e-6 at most
# In log shape, where the incomplete gamma function has no handy derivative. A second difference
# errs by eps / step^2 + step^2 / 12, which is least near this step.
_STEP = 1e-4
_LAST_STEP = 1e-7  # relative; Newton's method then errs by about its square


@FAMILIES.add
class Gamma(Family):
    name = "gamma"
    rank = 6
    parameters = ("shape", "rate")
    always_has_maximum = shifts = True
    scipy_twins = (
        ScipyTwin(stats.gamma, {"loc": 0}, lambda shape, rate: {"a": shape, "scale": 1 / rate}),
    )

    def distribution(
        self, shape: float, rate: float | None = None, scale: float | None = None
    ) -> Any:
        if rate and scale:
            raise InputError("Give the gamma distribution `rate` or `scale`, not both.")
        return stats.gamma(shape, scale=scale or 1 / (rate or 1))

    def params(self, theta: Theta, unit: float) -> dict[str, Any]:
        return {"shape": np.exp(theta[1]), "rate": np.exp(theta[1] - theta[0] - np.log(unit))}

    def hazard(self, z: Floats, theta: Theta) -> Floats:
        return hazard_of(z - theta[0], np.exp(theta[1]))

    def log_density(self, z: Floats, theta: Theta) -> Floats:
        return log_density_of(z - theta[0], np.exp(theta[1]))

    def quantile(self, w: Floats, theta: Theta) -> Floats:
        return completed(theta[0] + quantile_of(w, np.exp(theta[1])), self, w, theta)

    def draw_complete(self, count: int, r: int, rng: np.random.Generator, theta: Theta) -> Floats:
        # G(a) = G(a + 1) U^(1/a), whose logarithm cannot underflow for a small shape.
        shape = np.exp(theta[1])
        logs = np.log(rng.standard_gamma(shape + 1, (count, r)) / shape)
        return np.asarray(theta[0] + np.sort(logs - rng.standard_exponential((count, r)) / shape))

    def is_member(self, theta: Theta) -> Any:
        return theta[1] < np.log(_LARGEST_SHAPE)

    def start(self, batch: Batch) -> Floats:
        """The gamma that has the Weibull fit's slope and level near the last failure.

        The slope is that of log H in log time. A small shape a has the slope a. A large one is
        nearly lognormal with variance 1 / a, and has sqrt(a) times the normal law's slope at that
        level. The guess joins the two limits, and its factor 1.5 only saves steps.
        """
        mu, log_slope = Weibull().solve(batch)
        slope = np.exp(log_slope)
        # Past a hazard of 2 only a seventh of the units are left, too few to match at.
        level = np.minimum(-np.log1p(-batch.failures / (batch.units + 1)), 2)
        normal_slope = (
            np.exp(-(special.ndtri_exp(-level) ** 2) / 2 + level) / level / _ROOT_OF_TWO_PI
        )
        shape = np.where(slope > 1, slope + slope * (slope - 1) / normal_slope**2 / 1.5, slope)
        return np.stack([mu + np.log(level) / slope - quantile_of(level, shape), np.log(shape)])

    def maximize(self, batch: Batch, start: Floats | None) -> Floats:
        if batch.has_intervals or not batch.has_exact:
            return super().maximize(batch, start)
        z, counts, r = batch.exact, batch.exact_counts, batch.n_exact
        log_mean = z[:, -1] + np.log1p(total(np.expm1(z - z[:, -1:]), counts) / r)
        gap = np.broadcast_to(log_mean - total(z, counts) / r, len(batch))
        log_mean = np.broadcast_to(log_mean, len(batch))
        if batch.has_right:
            return self._solve_censored(batch, np.stack([log_mean, gap]))
        return np.stack([log_mean, np.log(self._solve_complete(gap))])

    def _solve_complete(self, gap: Floats) -> Floats:
        """Minka's (2002) iteration for log a - digamma(a) = gap: Newton's method in 1 / a.

        The start solves (1 + 1 / (6 a + 1)) / (2 a) = gap, whose left side is nearly the true one.
        """
        shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
        for _ in range(20):  # the start is within 1.5%, so three or four are used
            first, second = constant_slopes(shape)
            step = (first - gap) / (shape * second)
            shape = shape / (1 + step)
            if not np.any(np.abs(step) > _LAST_STEP):
                break
        return np.where(np.abs(step) > _LAST_STEP, np.nan, shape)

    def _solve_censored(self, batch: Batch, summary: Floats) -> Floats:
        """The incomplete gamma function is slow, so simulated survivors go through Gauss rules.

        Where a small rule and a larger one agree, the larger is as good as the whole sum.
        """
        r, theta = batch.n_exact, self.start(batch)
        survivors = Batch(right=batch.right, right_counts=batch.right_counts)
        # The two rules together cost as much as about that many survivors.
        if len(batch) == 1 or batch.right.shape[1] < 2 * _RULES[1]:
            return self._newton(survivors, r, summary, theta)
        rough, fine = (
            Batch(right=nodes, right_counts=weights)
            for nodes, weights in gauss_rules(batch.right, batch.right_counts, _RULES)
        )
        first = self._newton(rough, r, summary, theta)
        second = self._newton(fine, r, summary, first)
        unsure = ~(np.abs(second - first).max(axis=0) < _AGREEMENT)
        if unsure.any():
            near = np.where(np.isnan(second), theta, second)[:, unsure]
            second[:, unsure] = self._newton(survivors.take(unsure), r, summary[:, unsure], near)
        return second

    def _newton(self, batch: Batch, r: float, summary: Floats, start: Floats) -> Floats:
        """The failures enter by their number, their log mean, and its lead on their mean log."""
        log_mean, gap = summary

        def objective(rows: Integers | slice, point: Floats) -> Floats:
            mu, shape = point[0], np.exp(point[1])
            lead = log_mean[rows] - mu
            pull = r * shape * np.expm1(lead)
            misfit = r * shape * (lead - gap[rows]) - pull
            first, second = constant_slopes(shape)
            in_shape = misfit + r * shape * first
            state = np.stack(
                [
                    misfit + r * log_constant(shape),
                    pull,
                    in_shape,
                    -pull - r * shape,
                    pull,
                    in_shape + r * shape**2 * second,
                ]
            )
            part = batch.take(rows)
            t = part.right - mu[:, None]
            shapes = shape[:, None] * np.exp(np.array([-_STEP, 0, _STEP]))[:, None, None]
            logs = -hazard_of(t, shapes)
            rate = np.exp(log_density_of(t, shapes) - logs)
            parts = (
                logs[1],
                rate[1],
                (logs[2] - logs[0]) / (2 * _STEP),
                rate[1] * (shapes[1] * np.expm1(t) - rate[1]),
                (rate[2] - rate[0]) / (2 * _STEP),
                (logs[2] - 2 * logs[1] + logs[0]) / _STEP**2,
            )
            return np.asarray(state + [padded_total(terms, part.right_counts) for terms in parts])

        return maximize_with_derivatives(objective, start)
