"""The exact distribution of T = sum of c_i Y_i, Y = U^power, under the null or an alternative.

One Fourier series covers the range of T. Where it falls short, which is near the ends when few
failures carry the statistic, damped series on ever smaller windows take over.
"""

import math
from dataclasses import dataclass

import numpy as np

from wcrte._exact.chain import Bands
from wcrte._exact.population import Population
from wcrte._exact.radau import COARSE, FINE
from wcrte._exact.series import ERROR_FLOOR, ExactLaw, Piece, Series
from wcrte._exact.stiff import stiff_mesh, stiff_transform
from wcrte._exact.transform import Transform
from wcrte._measures.estimator import order_weights
from wcrte._utils.arrays import Complexes, Floats, blocks
from wcrte._utils.errors import AccuracyError, LimitError

MAX_EXACT_FAILURES = 20_000
MAX_EXACT_WEIGHT = 5  # beyond, T crowds against 0 on more scales than the series can follow
_PADDING = 0.125  # of the range, so that roughness at one end does not wrap round to the other
_MOST_TERMS = 4096


@dataclass(frozen=True)
class _End:
    """The distance of T from `anchor` is `overshoot` plus `rates` times the spacings of Y."""

    anchor: float
    direction: int
    rates: Floats
    overshoot: float


def exact_law(
    at_risk: Floats,
    spacing_weights: Floats,
    population: Population,
    tolerance: float,
    points: Floats | None = None,
) -> ExactLaw:
    """Refine until the error is within `tolerance`, everywhere or at `points` alone.

    The work is bounded, so callers must look at the error that was reached.
    """
    require_exact_weight(population.power - 1)
    return _Builder(Bands.of(at_risk), spacing_weights, population, tolerance, points).build()


def require_exact_weight(weight: float) -> None:
    if weight > MAX_EXACT_WEIGHT:
        raise LimitError(
            f"The exact distribution is limited to a `weight` of {MAX_EXACT_WEIGHT}, and it is "
            f'{weight:g}. A test or its power can use `method="monte_carlo"`.'
        )


class _Builder:
    def __init__(
        self,
        bands: Bands,
        weights: Floats,
        population: Population,
        tolerance: float,
        points: Floats | None,
    ) -> None:
        self.bands, self.population, self.points = bands, population, points
        self.allowed = (tolerance - ERROR_FLOOR) / 2  # each for truncation and for quadrature
        self.rates, self.c = np.append(weights, 0), order_weights(weights)
        self.y_range = population.y(np.array([0, bands.high[-1]]))
        self.ends = self._end(1), self._end(-1)
        self.transform = Transform(bands, weights, population, self.allowed)
        self.low, self.high = self._range()

    def build(self) -> ExactLaw:
        if self.points is not None and np.all((self.points < self.low) | (self.points > self.high)):
            return ExactLaw((), self.low, self.high)
        if not self.high - self.low > 1e-9 * abs(self.high):
            raise AccuracyError("The statistic is constant to within rounding in this design.")
        bulk, unmet = self._bulk()
        pieces = [bulk]
        for end in self.ends:
            distances = end.direction * (unmet - end.anchor)
            distances, reach = distances[distances < self._end_zone], math.inf
            least = max(end.overshoot, 1e-13 * abs(end.anchor))
            while distances.size and reach > least and len(pieces) < 60:
                reach = max(1.1 * distances.max(), least)
                piece, distances = self._window(end, reach)
                pieces.append(piece)
        return ExactLaw(tuple(pieces), self.low, self.high)

    def _end(self, direction: int) -> _End:
        """T is linear in the spacings of Y, so it is extreme when the extreme rate has them all.

        A spacing that is confined to early times can only overshoot that by a little.
        """
        rates, (least, most) = direction * self.rates, self.y_range
        tops = np.append(self.population.y(self.bands.high), most) - least
        rate = rates[tops >= (most - least) / 10].min()
        below = np.minimum.accumulate(np.minimum(rates - rate, 0)[::-1])[::-1]
        overshoot = -float(below @ np.diff(tops, prepend=0))
        anchor = self.rates[0] * least + direction * (rate * (most - least) - overshoot)
        return _End(anchor, direction, rates - rate, overshoot)

    @property
    def _end_zone(self) -> float:
        return (self.high - self.low) / 8

    def _unmet(self, piece: Piece, errors: Floats) -> Floats:
        """The distances, among those that matter, at which `errors` are too large."""
        distances = piece.series.grid
        if self.points is not None:
            distances = piece.distance(self.points)
            errors = np.interp(distances, piece.series.grid, errors)
        low, high = np.sort(piece.distance(np.array([self.low, self.high])))
        inside = (distances >= low) & (distances <= min(high, piece.series.reach))
        return np.asarray(distances[inside & (errors > self.allowed)])

    def _bulk(self) -> tuple[Piece, Floats]:
        """The series over the whole range, and the values of T at which it falls short."""
        period = (self.high - self.low) * (1 + _PADDING)
        anchor, step = self.low - (self.high - self.low) * _PADDING / 2, 2j * np.pi / period
        known, count = np.ones((2, 1), dtype=complex), self._first_terms(period)
        while True:
            k = np.arange(known.shape[1], count)
            for _ in range(4):
                fresh = self.transform.at(step, range(k[0], count)) * np.exp(
                    step * k * (anchor - self.transform.centre)
                )
                piece = Piece(Series(period, 0.0, *np.hstack([known, fresh])), anchor, 1)
                # Later blocks need their share of the allowance too.
                if (np.abs(np.diff(fresh, axis=0)) / k).sum() < self.allowed / 2:
                    break
                self.transform.refine()
            known = np.hstack([known, fresh])
            unmet = anchor + self._unmet(piece, piece.series.truncation_error)
            from_ends = np.min([end.direction * (unmet - end.anchor) for end in self.ends], axis=0)
            inner = unmet[from_ends >= self._end_zone]
            if not unmet.size or (count >= 256 and not inner.size) or count >= _MOST_TERMS:
                return piece, unmet
            count += count // 2 if count & (count - 1) == 0 else count // 3

    def _first_terms(self, period: float) -> int:
        """As many as usually suffice: the nearer T is to normal, the faster its terms fall."""
        if len(self.c) >= 200 and period < 15 * self.transform.spread:
            return 18
        return 24 if len(self.c) >= 12 else 32

    def _window(self, end: _End, reach: float) -> tuple[Piece, Floats]:
        """A damped series at an end, and the distances from it that need a smaller window."""
        rates, count, fineness = end.rates, 128, 1

        def transform(first: float, step: complex, count: int) -> Complexes:
            travelled = min(np.abs(rates).max() * np.diff(self.y_range).item(), 1.3 * reach)
            even_panels = 2 + int(abs(step) * count * travelled / 6)
            edges = stiff_mesh(self.bands, self.population, even_panels, fineness)
            s = first + step * np.arange(count)
            rows = np.empty((2, count), dtype=complex)
            for row, rule in zip(rows, (FINE, COARSE), strict=True):
                for part in blocks(count, min(len(edges), 512), cells=2**13):
                    row[part] = stiff_transform(
                        self.bands, self.population, edges, rule, rates, s[part]
                    )
            return np.asarray(rows * np.exp(-s * end.overshoot))

        while True:
            piece = Piece(Series.window(reach, count, transform), end.anchor, end.direction)
            truncated = self._unmet(piece, piece.series.truncation_error)
            unresolved = self._unmet(piece, piece.series.quadrature_error)
            if np.any(unresolved > reach / 3) and fineness < 4:
                fineness *= 2
            elif np.any(truncated > reach / 3) and count < _MOST_TERMS:
                count *= 2
            else:
                unmet = np.append(truncated, unresolved)
                unmet = unmet[unmet <= reach / 3]
                return piece, unmet + (piece.series.grid[1] if self.points is None else 0)

    def _range(self) -> tuple[float, float]:
        """An interval that holds T, but for CUT_TAILS."""
        terms = self.c * self.population.y(np.stack([self.bands.low, self.bands.high]))
        low = max(self.ends[0].anchor, terms.min(axis=0).sum())
        high = min(self.ends[1].anchor, terms.max(axis=0).sum())
        if len(self.c) <= 40 or not high > low:
            return low, high
        return self.transform.narrowed(low, high)
