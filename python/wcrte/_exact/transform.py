"""The Laplace transform of T = sum of c_i Y_i, on meshes that suit the frequencies asked for."""

from functools import cached_property

import numpy as np

from wcrte._exact.chain import Bands, Chain
from wcrte._exact.population import Population
from wcrte._exact.radau import COARSE, FINE
from wcrte._exact.series import CUT_TAILS
from wcrte._measures.estimator import order_weights
from wcrte._utils import quadrature
from wcrte._utils.arrays import Booleans, Complexes, Floats, Integers, blocks, tail_sums

_PHASE_PER_PANEL = 12.0


class Transform:
    """`centre` is T at the expected hazards. Taken about it, the transform cannot overflow."""

    def __init__(
        self, bands: Bands, weights: Floats, population: Population, tolerance: float
    ) -> None:
        self.bands, self.population, self.c = bands, population, order_weights(weights)
        self.largest_weight = float(np.abs(weights).max())
        self.typical_y = population.y(np.cumsum(1 / bands.at_risk))
        self.centre = float(self.c @ self.typical_y)
        self.phase_per_panel = _PHASE_PER_PANEL
        self.base_mesh = self._smooth_mesh(tolerance)

    def at(self, step: complex, k: range) -> Complexes:
        """E exp(-k step (T - centre)) for consecutive k, by the fine and by the coarse rule."""
        edges = self._mesh(abs(step) * k[-1] * self.largest_weight)
        chains = Chain(self.bands, edges, FINE), Chain(self.bands, edges, COARSE)
        return np.array([self._on(chain, step, k) for chain in chains])

    def refine(self) -> None:
        self.phase_per_panel /= 1.5

    def narrowed(self, low: float, high: float) -> tuple[float, float]:
        """A range of T, less what Chernoff's bound shows to hold at most CUT_TAILS."""
        # The spread only chooses where the bound is tried, so a poor guess costs time alone.
        step, k = 1.5 / max(self.spread, (high - low) / 200), range(-4, 5)
        s = -step * np.array(k)
        with np.errstate(all="ignore"):
            fine, coarse = self.at(step, k).real
            trusted = np.abs(fine - coarse) < 0.05 * fine
            limits = self.centre + np.log(2.2 * fine / CUT_TAILS) / s
        lower, upper = limits[trusted & (s < 0)], limits[trusted & (s > 0)]
        return lower.max(initial=low), upper.min(initial=high)

    @cached_property
    def spread(self) -> float:
        """The standard deviation of T, were it linear in the hazards."""
        steps = 1 / self.bands.at_risk
        reach = np.sqrt(np.cumsum(steps**2))
        lower, upper = self.population.y(np.cumsum(steps) + np.array([[-0.5], [0.5]]) * reach)
        return float(np.linalg.norm(steps * tail_sums(self.c * (upper - lower) / reach)))

    def _on(self, chain: Chain, step: complex, k: range) -> Complexes:
        y = self.population.y(chain.nodes)

        def term(failures: Integers, panels: Integers) -> Floats:
            return self.c[failures, None] * (y[panels] - self.typical_y[failures, None])

        parts = [k[part] for part in blocks(len(k), min(y.size, 4096), cells=2**17)]
        return np.concatenate([chain.transform(term, step * p[0], step, len(p)) for p in parts])

    def _smooth_mesh(self, tolerance: float) -> Floats:
        """Panels on which Y(w) is a polynomial, as far as the probability there makes it matter."""
        at_risk = self.bands.at_risk
        typical = np.sum(1 / at_risk)
        allowed = tolerance * np.diff(self.population.y(np.array([0, typical]))) / 10

        def too_rough(left: Floats, right: Floats) -> Booleans:
            weight = np.minimum(1, (right - left) * at_risk[0])
            weight *= np.exp(-at_risk[-1] * np.maximum(left - typical, 0))
            y = self.population.y(quadrature.nodes(left, right))
            return np.asarray(quadrature.roughness(y, 8) * weight > allowed)

        return quadrature.bisect_panels(self.bands.edges(), too_rough, most=500)

    def _mesh(self, phase: float) -> Floats:
        """Split the panels further, so that exp(i phase Y) turns only so far in each."""
        w = quadrature.nodes(self.base_mesh[:-1], self.base_mesh[1:])
        progress = phase / self.phase_per_panel * self.population.y(w)
        # Where Y levels off, a little turning is spread over a long way, and must be followed too.
        turned = progress[:, -1:] - progress[:, :1]
        share = np.linspace(0, 1, w.shape[1])
        progress = np.maximum.accumulate(progress - progress[:, :1], axis=1) + 1e-9 * share
        pieces = np.ceil(turned[:, 0] + 0.25 * _PHASE_PER_PANEL / self.phase_per_panel)
        # Each panel's progress is scaled to [k, k + 1], so that one interpolation serves all.
        panels = np.arange(len(w))
        along = panels[:, None] + progress / progress[:, -1:]
        places = np.interp(
            np.arange(pieces.sum() + 1), np.cumsum([0, *pieces]), np.arange(len(w) + 1)
        )
        edges = np.interp(places, along.ravel(), w.ravel())
        return np.union1d(edges[places % 1 > 0], self.base_mesh)
