"""Expectations over the failure times, by one backward recursion.

The hazards W_i = -log(1 - U_i) form a Markov chain with exponential steps of rate at_risk[i], so

    E[f(W_i) | W_{i-1} = w] = at_risk[i] * integral over v > w of exp(-at_risk[i] (v - w)) f(v).

This is solved panel by panel from the right, and only where W_i has any probability. Conditional
expectations are smooth however many units are at risk, so the work grows about linearly in r.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from wcrte._exact.radau import Rule, carry
from wcrte._utils.arrays import Complexes, Floats

LOST_PROBABILITY = 1e-10


@dataclass(frozen=True)
class Bands:
    """Intervals that hold all the W_i at once, but for LOST_PROBABILITY."""

    at_risk: Floats
    low: Floats
    high: Floats

    @classmethod
    def of(cls, at_risk: Floats, margin: float = 0) -> "Bands":
        """Bernstein's bounds for a sum of exponentials, taken `margin` e-folds further out."""
        exponent = math.log(2 * len(at_risk) / LOST_PROBABILITY) + margin
        mean, spread = np.cumsum(1 / at_risk), np.sqrt(2 * exponent * np.cumsum(at_risk**-2.0))
        low = np.maximum.accumulate(np.maximum(mean - spread, 0))
        return cls(at_risk, low, mean + spread + exponent / at_risk)

    def edges(self) -> Floats:
        """An ascending mesh on which the panel that closes a band lies wholly in its tail."""
        widths = (self.high - np.cumsum(1 / self.at_risk)) / 3
        edges = [self.high[-1]]
        while edges[-1] > self.high[0]:
            edges.append(edges[-1] - np.interp(edges[-1], self.high, widths))
        return np.array([0, *reversed(edges)])

    def walk(self, edges: Floats) -> Iterator[tuple[int, slice]]:
        """From the last failure back: the panels that cover W_i and W_{i-1}. `edges` descend."""
        panels = len(edges) - 1
        starts = np.clip(np.searchsorted(-edges, -self.high, side="right") - 1, 0, panels - 1)
        stops = np.clip(np.searchsorted(-edges, -np.append(0, self.low[:-1])), starts + 1, panels)
        for step in reversed(range(len(starts))):
            yield step, slice(starts[step], stops[step])


def shifted(values: Any, old: slice, new: slice) -> Any:
    """Values on the panels `old`, moved to the later panels `new` and continued as a constant."""
    kept = values[new.start - old.start : new.stop - old.start]
    if new.stop > old.stop:
        shape = (new.stop - max(old.stop, new.start), *values.shape[1:])
        kept = np.concatenate([kept, np.broadcast_to(values[-1:, -1:], shape)])
    return kept


class Chain:
    """The recursion on one mesh. Arrays have the axes (panel, node, column), with w descending."""

    def __init__(self, bands: Bands, edges: Floats, rule: Rule) -> None:
        self.bands, self.edges, self.rule = bands, edges[::-1], rule
        self.widths = -np.diff(self.edges)
        self.nodes = self.edges[:-1, None] - self.widths[:, None] * rule.nodes
        self.nodes[:, -1] = self.edges[1:]

    def expect(
        self, start: Any, absorb: Callable[[int, slice, Any], Any], growth: Floats | None = None
    ) -> Any:
        """Begin with the columns `start`; `absorb(i, panels, values)` brings in failure i.

        `growth` gives each column's exponential rate beyond the mesh, for heavy tails.
        """
        values, held = None, slice(0, 0)
        for step, panels in self.bands.walk(self.edges):
            if values is None:
                values = np.tile(start, (*self.nodes[panels].shape, 1))
            else:
                values = shifted(values, held, panels)
            values, held = absorb(step, panels, values), panels
            values = self.step(self.bands.at_risk[step], panels, values, growth)
        assert values is not None
        return values[-1, -1]

    def step(self, rate: float, panels: slice, values: Any, growth: Floats | None = None) -> Any:
        """E values(w + E / rate), for a standard exponential E."""
        columns = values.view(np.float64)
        smoothing = self.rule.smoothing(rate * self.widths[panels])
        inherited = 1 - smoothing.sum(axis=2)  # so a constant stays exactly constant
        result = smoothing @ columns
        entering = np.concatenate([columns[:1, 0], result[:-1, -1]])
        if growth is not None:
            gap = self.edges[panels.start] - self.nodes[panels.start, 0]
            entering[0] *= np.exp(growth * gap) * rate / (rate - growth)
        result += inherited[:, :, None] * carry(inherited[:-1, -1], entering)[:, None, :]
        return result.view(values.dtype)

    def transform(
        self, term: Callable[[int, slice], Floats], first: complex, step: complex, count: int
    ) -> Complexes:
        """E exp(-s T) at s = first + k step, for T the sum of `term(i, panels)` over failures."""

        def absorb(failure: int, panels: slice, values: Complexes) -> Complexes:
            exponent = -term(failure, panels)
            factors = np.empty_like(values)
            factors[:] = np.exp(step * exponent)[..., None]
            factors[..., 0] = np.exp(first * exponent)
            np.cumprod(factors, axis=-1, out=factors)
            factors *= values
            return factors

        return np.asarray(self.expect(np.ones(count, dtype=complex), absorb))

    def moments(
        self, term: Callable[[int, slice], Floats], order: int, count: int = 1, growth: float = 0
    ) -> Floats:
        """E T^k for k = 1..order (rows) and `count` sums T at once (columns).

        `term(i, panels)` has the axes (panel, node, sum), and grows as exp(growth w).
        """

        def absorb(failure: int, panels: slice, values: Floats) -> Floats:
            # The columns are Taylor coefficients of exp(x T), which multiply as power series.
            old = values.reshape(*values.shape[:2], order, count)
            addend = term(failure, panels)[:, :, None, :]
            new, power = old.copy(), addend
            for k in range(1, order + 1):
                new[:, :, k - 1 : k] += power
                if k < order:
                    new[:, :, k:] += power * old[:, :, :-k]
                    power = power * addend / (k + 1)
            return new.reshape(values.shape)

        powers = np.arange(1.0, order + 1)
        rates = np.repeat(growth * powers, count) if growth else None
        series = self.expect(np.zeros(order * count), absorb, rates).reshape(order, count)
        return np.asarray(series * np.cumprod(powers)[:, None])
