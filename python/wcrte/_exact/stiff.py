"""The Laplace transform of a sum of weighted spacings, at frequencies too high to resolve.

Near an end of its range the statistic's density can be rough on scales a million times below its
spread. There the recursion of `chain` is run with Y as its clock. Failure i then obeys

    g_i'(y) = (at_risk[i] w'(y) + s d_i) g_i - at_risk[i] w'(y) g_{i+1},

in which s enters as a constant, and an L-stable rule needs no more panels however large s is.
"""

import numpy as np

from wcrte._exact.chain import Bands, shifted
from wcrte._exact.population import Population
from wcrte._exact.radau import Rule, carry, recurrence
from wcrte._utils import quadrature
from wcrte._utils.arrays import Booleans, Complexes, Floats

_EMPTY = 1e-8  # the expected number of failures in a panel that counts as a gap
_FLAT = 1e-11  # y changes too little in such a panel to be inverted


def stiff_mesh(bands: Bands, population: Population, even_panels: int, fineness: int) -> Floats:
    """Ascending edges in w, between which w is close enough to linear in y."""
    top = bands.high[-1]
    least, most = population.y(np.array([0, top]))
    even = population.hazard_at_y(np.linspace(least, most, even_panels))
    geometric = np.exp2(np.arange(np.log2(1e-9 / bands.at_risk[0]), 0))
    edges = np.concatenate([bands.edges(), geometric, np.arange(1, min(top, 60)), even])
    edges = np.unique(np.append(edges[edges < top], top))

    def too_curved(left: Floats, right: Floats) -> Booleans:
        rate = bands.at_risk[np.searchsorted(bands.high, left, side="right")]
        y = population.y(np.stack([left, right]))
        w = population.hazard_at_y(quadrature.nodes(*y))
        w = np.clip(w, left[:, None], right[:, None])
        departure = rate * np.abs(w - quadrature.nodes(left, right)).max(axis=1)
        rough = rate * quadrature.roughness(w, 8) * np.exp(-bands.at_risk[-1] * left / 2)
        holds_gap = (np.diff(w) == 0).any(axis=1) & (y[1] - y[0] > 1e-4 * y[1])
        holds_gap &= bands.at_risk[0] * (right - left) > _EMPTY
        coarse = (departure > 0.2) | (rough > 1e-5) | holds_gap
        return np.asarray(coarse & (y[1] - y[0] > _FLAT * y[1]))

    edges = quadrature.bisect_panels(edges, too_curved)
    return quadrature.subdivide(edges, fineness)


def stiff_transform(
    bands: Bands, population: Population, edges: Floats, rule: Rule, rates: Floats, s: Complexes
) -> Complexes:
    """E exp(-s D), for D the sum of rates[i] times the r + 1 spacings of Y in its range."""
    edges = edges[::-1]
    y = population.y(edges)
    widths, y_widths = -np.diff(edges)[:, None], np.maximum(-np.diff(y), 0)[:, None]
    w = population.hazard_at_y(y[:-1, None] - y_widths * rule.nodes)
    # What is left of w after its chord; the chord itself goes into the stiff constant.
    departure = np.clip(w, edges[1:, None], edges[:-1, None]) - (
        edges[:-1, None] - widths * rule.nodes
    )
    departure[:, -1] = 0
    departure[y_widths[:, 0] <= _FLAT * y[:-1]] = 0
    speed = widths - np.linalg.solve(rule.integral, departure.T).T
    constant = rule.to_modes.sum(axis=1)[:, None]
    eigenvalues = rule.eigenvalues[:, None]

    def solve(at_risk: float, rate: float, panels: slice, later: Complexes) -> Complexes:
        z = at_risk * widths[panels] + rate * y_widths[panels] * s
        resolvent = 1 / (1 + z[:, None, :] * eigenvalues)
        factor = np.exp(at_risk * departure[panels])
        forcing = at_risk * speed[panels] / factor
        modes = (eigenvalues * rule.to_modes * forcing[:, None, :]) @ later
        modes *= resolvent
        resolvent *= constant
        entering = np.concatenate([later[:1, 0], rule.from_modes[-1] @ modes[:-1]])
        # One long recurrence serves all columns, cut where one column ends and the next begins.
        inherited = rule.from_modes[-1] @ resolvent
        # Across a gap in the support nothing fails, and the decay is known exactly.
        empty = bands.at_risk[0] * widths[panels, 0] <= _EMPTY
        inherited[empty] = np.exp(-z[empty])
        inherited[-1] = 0
        entering = carry(recurrence(inherited.T.ravel(), complex), entering.T.reshape(-1, 1))
        modes += resolvent * entering.reshape(len(s), -1).T[:, None, :]
        return np.asarray((factor[:, :, None] * rule.from_modes) @ modes)

    held = slice(0, len(widths))
    values = solve(0.0, rates[-1], held, np.ones((*departure.shape, len(s)), dtype=complex))
    starts, stops = bands.spans(edges)
    for step in reversed(range(len(starts))):
        panels = slice(starts[step], stops[step])
        values = solve(bands.at_risk[step], rates[step], panels, shifted(values, held, panels))
        held = panels
    return np.asarray(values[-1, -1])
