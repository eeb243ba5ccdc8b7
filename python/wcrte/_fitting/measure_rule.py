"""The measure of many members of a family at once, by one fixed rule.

The variable of integration is the logit of F, stretched by a sinh. In it the integrand is smooth
and falls fast at both ends, whatever the family, so the trapezoidal rule converges geometrically.
"""

import math
from itertools import pairwise

import numpy as np
from scipy import special

from wcrte._distributions.continuous import Continuous
from wcrte._families.family import Family
from wcrte._measures.definition import Measure
from wcrte._measures.measure import measure_of
from wcrte._utils.arrays import Floats, Integers
from wcrte._utils.errors import AccuracyError, BeyondRangeError, InputError

# The nodes, before the sinh. The stretches beyond the body are added only where they count.
_BODY, _LEFT, _RIGHT = (-3.5, 4.25), (-3.5, -4.5, -7.25), (4.25, 5.25, 7.25, 16.0)
_NEGLIGIBLE = -20.0  # the log of an end term's share
_DEEPEST = 1e10  # the hazard since `age` is added to that at `age`, and keeps six digits up to here
_AGREEMENT = 1e-4  # with every other node left out; the error is at worst a fifth of it
_ENDS = np.array(0.0), np.array(np.inf)  # the hazards at the ends of a support
_STEPS = (1 / 8, 1 / 32, 1 / 128)


class MeasureRule:
    def __init__(
        self, family: Family, unit: float, measure: Measure, age: float, until: float
    ) -> None:
        self.family, self.unit, self.measure = family, unit, measure
        self.age, self.until = age, until

    def log_at(self, theta: Floats) -> float:
        """For one member, which can afford the finest step and so has eight digits; or NaN."""
        with np.errstate(all="ignore"):
            return float(self._by_rule(theta[:, None], _STEPS[-1]).item())

    def logs(self, theta: Floats, is_quick: bool = False) -> Floats:
        """The log of the measure, with the shape of each theta[i]; inf if it is beyond range.

        Where the rule fails, a far slower quadrature takes over, or with `is_quick` it is NaN.
        """
        members = theta.reshape(len(theta), -1)
        logs = np.full(members.shape[1], np.nan)
        with np.errstate(all="ignore"):
            for step in _STEPS:
                if np.any(unsure := np.isnan(logs)):
                    logs[unsure] = self._by_rule(members[:, unsure], step)
            for place in np.flatnonzero(np.isnan(logs) & (not is_quick)):
                logs[place] = self._by_quadrature(members[:, place])
        return logs.reshape(theta.shape[1:])

    def _by_rule(self, theta: Floats, step: float) -> Floats:
        """NaN where the rule cannot vouch for its result."""
        body = self._terms(theta, np.arange(*_BODY, step))
        halves = _log_halves(body)
        for last, tails in ((body[:, 0], _LEFT), (body[:, -1], _RIGHT)):
            wanted = np.flatnonzero(last - halves[0] > _NEGLIGIBLE)
            for near, far in pairwise(tails):
                if wanted.size:
                    nodes = np.arange(min(near, far), max(near, far), step)[:: 1 if far > 0 else -1]
                    wanted = self._add_tail(
                        halves, wanted, self._terms(theta[:, wanted], nodes), nodes
                    )
            halves[:, wanted] = np.nan
        agrees = (np.abs(halves[0] - halves[1]) < 2 * _AGREEMENT) | (halves[0] == halves[1])
        return np.where(agrees, np.logaddexp(*halves) + math.log(step), np.nan)

    def _add_tail(self, halves: Floats, rows: Integers, terms: Floats, nodes: Floats) -> Integers:
        """Add terms that run outwards to the sums, and give the rows that need more."""
        is_lost = np.logical_or.accumulate(~(terms < np.inf), axis=1)  # past the range of doubles
        terms = np.where(is_lost, -np.inf, terms)
        halves[:, rows] = np.logaddexp(halves[:, rows], _log_halves(terms[:, np.argsort(nodes)]))
        end, each = np.maximum((~is_lost).sum(axis=1) - 1, 1), np.arange(len(rows))
        last = terms[each, end]
        counts = (last - halves[0, rows] > _NEGLIGIBLE) | is_lost[:, 1]
        # Each term holds a cosh, so a level integrand makes them grow by one step.
        diverges = last - terms[each, end - 1] > 0.999 * abs(nodes[1] - nodes[0])
        is_final = is_lost[:, -1] | (nodes[-1] > _RIGHT[-2])
        ended = counts & is_final
        halves[:, rows[ended]] = np.where(diverges[ended] & (nodes[0] > 0), np.inf, np.nan)
        return np.asarray(rows[counts & ~is_final])

    def _terms(self, theta: Floats, nodes: Floats) -> Floats:
        """The log of the integrand, with a row for each member."""
        family, theta, logits = self.family, theta[:, :, None], np.sinh(nodes)
        before: Floats = np.zeros((1, 1))
        span: Floats = np.full((1, 1), np.inf)
        if self.age > 0 or family.allows_zero:
            before = family.hazard(family.axis(np.array([self.age]), self.unit), theta)
            before = np.where(before < _DEEPEST, before, np.nan)
        if self.until < math.inf:
            span = family.hazard(family.axis(np.array([self.until]), self.unit), theta) - before
        log_mass = np.log(-np.expm1(-span))
        log_cdf, log_rest = log_mass + special.log_expit(logits), special.log_expit(-logits)
        since = np.where(
            log_cdf < -1, -np.log1p(-np.exp(log_cdf)), -np.logaddexp(-span, log_mass + log_rest)
        )
        z = family.quantile(before + since, theta)
        log_speed = -family.log_axis_slope(z, self.unit)
        terms = log_speed - before - family.log_density(z, theta)
        if self.measure.weight:
            times = np.maximum(family.times_at(z, self.unit), 0)
            # On a log axis the speed is the time itself, and does not overflow.
            terms += self.measure.weight * np.where(times < np.inf, np.log(times), log_speed)
        terms += self.measure.log_kernel(since) + log_cdf + log_rest + np.log(np.cosh(nodes))
        if np.any(is_lost := ~(terms < np.inf)):
            # So near an end of the support, z has rounded onto it, and the term is negligible.
            first, last = (family.quantile(end, theta) for end in _ENDS)
            is_lost &= (log_cdf - log_mass < -12) | (z < first + 1e-12) | (z > last - 1e-12)
            # Elsewhere a density that has underflowed is no sign that the integral diverges.
            terms = np.where((terms == np.inf) & np.isfinite(z), np.nan, terms)
        return np.where(is_lost | (span <= 0), -np.inf, terms)

    def _by_quadrature(self, theta: Floats) -> float:
        params = {name: float(own) for name, own in self.family.params(theta, self.unit).items()}
        if not np.isfinite(list(params.values())).all():
            return math.nan
        try:
            model = Continuous(self.family.distribution(**params))
            return float(np.log(measure_of(model, self.measure, self.age, self.until)))
        except BeyondRangeError:
            return math.inf
        except (AccuracyError, InputError):
            return math.nan


def _log_halves(terms: Floats) -> Floats:
    """The log sums over the even nodes and over the odd ones."""
    top = np.nan_to_num(terms.max(axis=1), nan=np.nan)
    scaled = np.exp(terms - top[:, None])
    return np.asarray(top + np.log([scaled[:, ::2].sum(axis=1), scaled[:, 1::2].sum(axis=1)]))
