"""Expectations over the failure times, by one backward recursion.

The hazards W_i = -log(1 - U_i) form a Markov chain with exponential steps of rate at_risk[i], so

    E[f(W_i) | W_{i-1} = w] = at_risk[i] * integral over v > w of exp(-at_risk[i] (v - w)) f(v).

This is solved panel by panel from the right, and only where W_i has any probability. Conditional
expectations are smooth however many units are at risk, so the work grows about linearly in r.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from wcrte._exact.radau import Rule, carry, recurrence
from wcrte._utils.arrays import Complexes, Floats, Integers, blocks

LOST_PROBABILITY = 1e-10
_CELLS_PER_RUN = 2**17

# What each of some failures adds to T at the nodes of its panel, with the axes (pair, node).
Term = Callable[[Integers, Integers], Floats]
# Brings a failure into the values on some rows of a run, writing to its last argument.
_Absorb = Callable[[slice, Any, Any], Any]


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

    def spans(self, edges: Floats) -> tuple[Integers, Integers]:
        """For each failure, the start and stop of the panels that cover W_i and W_{i-1}.

        `edges` descend.
        """
        inner = -edges[1:-1]
        starts = inner.searchsorted(-self.high, side="right")
        stops = inner.searchsorted(-np.append(0, self.low[:-1])) + 1
        return starts, np.maximum(stops, starts + 1)


def shifted(values: Any, old: slice, new: slice) -> Any:
    """Values on the panels `old`, moved to the later panels `new` and continued as a constant."""
    kept = values[new.start - old.start : new.stop - old.start]
    if new.stop <= old.stop:
        return kept
    moved = np.empty((new.stop - new.start, *values.shape[1:]), dtype=values.dtype)
    moved[: len(kept)], moved[len(kept) :] = kept, values[-1, -1]
    return moved


def _smoothed(work: Any, matrices: Floats, band: Any, beyond: Floats | None) -> Any:
    """One step. `work` holds each panel's values and a spare row, for what enters the panel."""
    columns = work.view(np.float64)
    np.matmul(matrices[:-1, -1:, :-1], columns[:-1, :-1], out=columns[1:, -1:])
    work[0, -1] = work[0, 0] if beyond is None else work[0, 0] * beyond
    work[:, -1] = carry(band, work[:, -1])
    return (matrices @ columns).view(work.dtype)


class _FailureRun(NamedTuple):
    """Some steps: for each, its panels of the mesh and its rows of `failures` and `panels`."""

    steps: list[tuple[slice, slice]]
    failures: Integers
    panels: Integers


class Chain:
    """The recursion on one mesh. Arrays have the axes (panel, node, column), with w descending."""

    def __init__(self, bands: Bands, edges: Floats, rule: Rule) -> None:
        self.bands, self.edges, self.rule = bands, edges[::-1], rule
        self.widths = -np.diff(self.edges)
        self.nodes = self.edges[:-1, None] - self.widths[:, None] * rule.nodes
        self.nodes[:, -1] = self.edges[1:]

    def _runs(self, columns: int) -> Iterator[_FailureRun]:
        """From the last failure back, in runs whose matrices and factors are prepared at once."""
        starts, stops = self.bands.spans(self.edges)
        sizes, nodes = stops - starts, len(self.rule.nodes)
        backwards = np.arange(len(sizes))[::-1]
        cells = int(sizes.mean()) * nodes * max(columns, nodes)
        for part in blocks(len(sizes), cells, _CELLS_PER_RUN):
            run = backwards[part]
            ends = sizes[run].cumsum()
            panels = np.arange(ends[-1]) + (stops[run] - ends).repeat(sizes[run])
            spans = map(slice, starts[run].tolist(), stops[run].tolist())
            rows = map(slice, (ends - sizes[run]).tolist(), ends.tolist())
            yield _FailureRun(list(zip(spans, rows, strict=True)), run.repeat(sizes[run]), panels)

    def _expect(
        self, start: Any, absorbing: Callable[[_FailureRun], _Absorb], growth: Floats | None = None
    ) -> Any:
        """Begin with the columns `start`, and bring in each failure in turn.

        `growth` gives each column's exponential rate beyond the mesh, for heavy tails.
        """
        size = len(self.rule.nodes)
        values, held = np.tile(start, (1, size, 1)), slice(0, 1)
        room = np.empty((len(self.widths), size + 1, len(start)), dtype=start.dtype)
        for run in self._runs(len(start)):
            absorb = absorbing(run)
            rates = self.bands.at_risk[run.failures]
            matrices = self.rule.smoothing(rates * self.widths[run.panels])
            band = recurrence(matrices[:, -1, -1], start.dtype)
            for panels, rows in run.steps:
                work = room[: rows.stop - rows.start]
                absorb(rows, shifted(values, held, panels), work[:, :-1])
                beyond = (
                    None
                    if growth is None
                    else self._beyond(rates[rows.start], panels.start, growth)
                )
                values, held = _smoothed(work, matrices[rows], band[rows], beyond), panels
        return values[-1, -1]

    def step(self, rate: float, values: Floats, growth: Floats | None = None) -> Any:
        """E values(w + E / rate) on the whole mesh, for a standard exponential E."""
        matrices = self.rule.smoothing(rate * self.widths)
        work = np.empty((len(values), len(self.rule.nodes) + 1, values.shape[-1]))
        work[:, :-1] = values
        beyond = None if growth is None else self._beyond(rate, 0, growth)
        return _smoothed(work, matrices, recurrence(matrices[:, -1, -1], float), beyond)

    def _beyond(self, rate: float, top: int, growth: Floats) -> Floats:
        """The expectation from the top panel's edge, as a multiple of the value at its top node."""
        gap = self.edges[top] - self.nodes[top, 0]
        return np.asarray(np.exp(growth * gap) * rate / (rate - growth))

    def transform(self, term: Term, first: complex, step: complex, count: int) -> Complexes:
        """E exp(-s T) at s = first + k step for k < count, where T sums `term` over the failures.

        It is real for a real `first` and `step`.
        """
        start = np.ones(count, dtype=np.result_type(first, step, float))

        def absorbing(run: _FailureRun) -> _Absorb:
            terms = term(run.failures, run.panels)
            ratio = np.exp(-step * terms)
            factors = np.empty((count, *ratio.shape), dtype=start.dtype)
            factors[0] = ratio if first == step else np.exp(-first * terms)
            for earlier, later in pairwise(factors):
                np.multiply(earlier, ratio, out=later)
            by_node = factors.transpose(1, 2, 0)
            return lambda rows, values, out: np.multiply(values, by_node[rows], out=out)

        return np.asarray(self._expect(start, absorbing))

    def moments(self, term: Term, order: int, count: int = 1, growth: float = 0) -> Floats:
        """E T^k for k = 1..order (rows) and `count` sums T at once (columns).

        `term` has a last axis for the sums, and grows as exp(growth w).
        """

        def absorb(addends: Floats, rows: slice, values: Floats, out: Floats) -> None:
            # The columns are Taylor coefficients of exp(x T), which multiply as power series.
            old = values.reshape(*values.shape[:2], order, count)
            addend = addends[rows, :, None, :]
            new, power = old.copy(), addend
            for k in range(1, order + 1):
                new[:, :, k - 1 : k] += power
                if k < order:
                    new[:, :, k:] += power * old[:, :, :-k]
                    power = power * addend / (k + 1)
            out[:] = new.reshape(values.shape)

        def absorbing(run: _FailureRun) -> _Absorb:
            return partial(absorb, term(run.failures, run.panels))

        powers = np.arange(1.0, order + 1)
        rates = np.repeat(growth * powers, count) if growth else None
        series = self._expect(np.zeros(order * count), absorbing, rates).reshape(order, count)
        return np.asarray(series * np.cumprod(powers)[:, None])
