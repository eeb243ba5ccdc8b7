"""Exact moments of the failure times, and of weighted sums of their powers, under any scheme."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wcrte._distributions.continuous import Continuous
from wcrte._distributions.log_axis import LogAxis
from wcrte._distributions.named import StandardUniform
from wcrte._exact.chain import Bands, Chain
from wcrte._exact.radau import COARSE, FINE, Rule
from wcrte._measures.definition import power_spacings
from wcrte._measures.estimator import order_weights
from wcrte._utils import quadrature
from wcrte._utils.arrays import Booleans, Floats, Integers, blocks
from wcrte._utils.errors import AccuracyError

_MARGINS = np.append(0, np.geomspace(2, 600, 40))
_LIMITING_HAZARD = 120  # by this hazard a power tail has taken its limiting form
_WANTED_ERROR, _REFUSED_ERROR = 1e-7, 1e-5
_MOST_PANELS = 2000
_MOST_BY_RECURSION = 300


@dataclass(frozen=True)
class Moments:
    """One entry for each weight vector."""

    mean: Floats
    variance: Floats


def finite_moments(axis: LogAxis, at_risk: Floats, power: float) -> int:
    """How many of the first two moments of T exist."""
    # The last failure has a tail of index delta * at_risk[-1], and T holds its power.
    return sum(bool(axis.tail_index * at_risk[-1] > power * k * (1 + 1e-9)) for k in (1, 2))


def exact_moments(
    model: Continuous, at_risk: Floats, spacing_weights: Floats, power: float
) -> Moments:
    """The moments of T for each row of `spacing_weights`; `inf` where they do not exist."""
    axis, c = LogAxis(model), order_weights(spacing_weights)
    order = finite_moments(axis, at_risk, power)
    infinite = np.full(len(c), np.inf)
    if order == 0:
        return Moments(np.copysign(infinite, c[:, -1]), infinite)
    centres = model.quantile(np.cumsum(1 / at_risk))
    unit = centres[-1]
    if not 10 ** (-140 / power) < unit < 10 ** (140 / power):
        raise AccuracyError(
            f"Moments of {model.label} are beyond floating point. Change the unit of time."
        )
    centres = centres / unit
    bands, edges, growth = _mesh(axis, at_risk, unit, power, order)

    def raw_moments(rule: Rule, weights: Floats) -> Floats:
        chain = Chain(bands, edges, rule)
        x = model.quantile(chain.nodes)[..., None] / unit

        def term(failures: Integers, panels: Integers) -> Floats:
            gaps = _power_gap(x[panels], centres[failures, None, None], power)
            return np.asarray(gaps * weights.T[failures, None, :])

        return chain.moments(term, order, len(weights), power * growth)

    at_centres = spacing_weights @ power_spacings(np.append(0, centres), power)
    error = np.inf
    while error > _WANTED_ERROR and len(edges) < _MOST_PANELS:
        edges = quadrature.subdivide(edges, 2)
        fine, coarse = (
            np.hstack([raw_moments(rule, c[part]) for part in blocks(len(c), cells=128)])
            for rule in (FINE, COARSE)
        )
        variance = fine[1] - fine[0] ** 2 if order == 2 else infinite
        size = np.abs(fine[0]) + np.abs(at_centres)
        scales = [np.sqrt(np.abs(variance)) if order == 2 else size, np.abs(variance)]
        error = np.max(np.abs(fine - coarse) / scales[:order])
    if not error < _REFUSED_ERROR:
        raise AccuracyError(
            f"The moments under {model.label} cannot be computed to five digits; try "
            '`method="monte_carlo"`.'
        )
    return Moments((at_centres + fine[0]) * unit**power, variance * unit ** (2 * power))


def _power_gap(x: Floats, centre: Floats, power: float) -> Floats:
    """x^power - centre^power, without cancellation."""
    ordered = np.stack([np.minimum(x, centre), np.maximum(x, centre)], axis=-1)
    return np.copysign(power_spacings(ordered, power)[..., 0], x - centre)


def duration_function(model: Continuous, n: int, r: int) -> Callable[[Integers], Floats]:
    """A function from rows of units at risk to the expected time of the last failure."""
    axis = LogAxis(model)
    # With fewer units than this at risk of the last failure, its mean is infinite.
    fewest = int((1 + 1e-9) / axis.tail_index) + 1
    slowest = np.append(max(n, fewest + r), np.arange(r - 1, 0, -1.0) + fewest - 1)
    unit = model.quantile(np.array([np.sum(1 / slowest)])).item()
    bands, edges, growth = _mesh(axis, slowest, unit, 1, 1)
    beyond = np.array([growth]) if growth else None
    chain = Chain(bands, quadrature.subdivide(edges, 2), FINE)
    times = model.quantile(chain.nodes)[..., None]

    def durations(at_risk: Integers) -> Floats:
        result = np.full(len(at_risk), np.inf)
        if fewest > n:
            return result
        for part in blocks(len(at_risk), times.size, cells=2**20):
            # The order of the steps is immaterial, so those that schemes share come first.
            values, column = times, np.zeros(part.stop - part.start, dtype=np.int64)
            for rates in np.maximum(at_risk[part].T, fewest).astype(np.int64):
                keys, column = np.unique(column * (n + 1) + rates, return_inverse=True)
                values = values[..., keys // (n + 1)]
                for rate in np.unique(rates):
                    same = keys % (n + 1) == rate
                    values[..., same] = chain.step(rate, values[..., same], beyond)
            result[part] = values[-1, -1, column]
        return np.where(at_risk[:, -1] < fewest, np.inf, result)

    return durations


def _mesh(
    axis: LogAxis, at_risk: Floats, unit: float, base: float, order: int
) -> tuple[Bands, Floats, float]:
    """Bands and edges for `order` moments of (x / unit)^base, and the growth rate of x beyond."""
    model, power = axis.model, base * order

    def log_size(w: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(power * np.log(model.quantile(w) / unit))

    tops = np.array([Bands.of(at_risk, margin).high[-1] for margin in _MARGINS])
    sizes = log_size(np.minimum(tops, 700))
    reachable = (tops < 700) & (sizes < 600)
    # The log of what lies beyond each top. It may rise before it falls, so look at all later ones.
    left_out = np.maximum.accumulate((sizes - _MARGINS)[reachable][::-1])[::-1]
    enough = np.flatnonzero(left_out <= max(left_out.max(initial=0) - 25, 0))
    is_power_tail = axis.drift < 1e-6 and axis.tail_index * at_risk[-1] > power * (1 + 1e-9)
    if enough.size and not (is_power_tail and tops[enough[0]] > _LIMITING_HAZARD):
        margin, growth = _MARGINS[enough[0]], 0.0
    elif is_power_tail and reachable[0]:
        margin, growth = _MARGINS[reachable & (tops <= _LIMITING_HAZARD)][-1], 1 / axis.tail_index
    else:
        raise AccuracyError(f"The moments under {model.label} lie too far out in its tail.")
    bands, typical = Bands.of(at_risk, margin), np.sum(1 / at_risk)
    spread = np.ptp(np.exp(log_size(typical + np.array([0, 1]) * np.linalg.norm(1 / at_risk))))
    spread = spread or 1.0  # a last failure that has rounded onto the end of the support

    def too_rough(left: Floats, right: Floats) -> Booleans:
        logs = log_size(quadrature.nodes(left, right))
        sizes = np.exp(logs)
        weight = np.minimum(1, (right - left) * at_risk[0])
        first = sizes ** (1 / order)
        rough = quadrature.roughness(sizes, 8) / (spread + np.maximum(sizes[:, -1] - 1, 0))
        rough += quadrature.roughness(first, 8) / (spread + np.maximum(first[:, -1] - 1, 0))
        return np.asarray((rough * weight > 1e-7) | (logs[:, -1] - np.maximum(logs[:, 0], 0) > 2))

    return bands, quadrature.bisect_panels(bands.edges(), too_rough, most=1500), growth


def null_moments(at_risk: Floats, spacing_weights: Floats, power: float) -> tuple[float, float]:
    moments = exact_moments(Continuous(StandardUniform()), at_risk, spacing_weights[None, :], power)
    return moments.mean.item(), moments.variance.item()


def expected_spacings(quantile: Callable[[Floats], Floats], at_risk: Floats) -> Floats:
    """E(X_i - X_{i-1}) for i from 2, where X is `quantile` of the cumulative hazard.

    Past a few hundred failures the quantiles at the hazards' medians serve. They err by a few per
    cent in the outermost spacings alone.
    """
    r = len(at_risk)
    if r > _MOST_BY_RECURSION:
        return np.diff(quantile(np.cumsum(1 / at_risk) - 0.42 / at_risk))
    bands = Bands.of(at_risk)
    # The quantile may go to minus infinity at 0, as a logarithm does.
    towards_zero = bands.high[0] * 0.4 ** np.arange(30)
    edges = quadrature.subdivide(np.union1d(bands.edges(), towards_zero), 2)
    chain = Chain(bands, edges, FINE)
    values = quantile(np.maximum(chain.nodes, edges[1] / 10))[..., None]
    own = np.eye(r)[:, None, :]
    means = chain.moments(lambda failures, panels: values[panels] * own[failures], 1, r)
    return np.asarray(np.diff(means[0]))
