"""Likelihoods as literal sums over SciPy's functions, and samples of each kind."""

import numpy as np
from scipy import optimize

from wcrte import Sample

KINDS = ("complete", "random", "rounded", "mixed")


def loglik(sample, model):
    lower, upper, counts = sample.to_frame().to_numpy().T
    with np.errstate(all="ignore"):
        masses = np.where(lower > 0, model.sf(lower) - model.sf(upper), model.cdf(upper))
        return counts @ np.where(lower == upper, model.logpdf(lower), np.log(masses))


def gain_by_simplex(height, start, steps):
    """How much higher Nelder and Mead's method gets, from beside `start`."""
    simplex = np.vstack([start - steps / 2, start + np.diag(steps)])
    options = {"initial_simplex": simplex, "xatol": np.inf, "fatol": 1e-6}
    found = optimize.minimize(lambda at: -height(at), start, method="Nelder-Mead", options=options)
    return -found.fun - height(start)


def sample_of(kind, model, n, rng):
    x, step = model.ppf(rng.random(n)), np.diff(model.ppf([0.25, 0.75])).item() / 4
    if kind == "rounded":
        return Sample(np.round(x / step) * step, resolution=step)
    if kind == "mixed":
        lower, upper = np.maximum(x - step * rng.random(n), 0), x + step * rng.random(n)
        lower[::4] = upper[::4] = x[::4]
        lower[1::10], upper[2::10] = 0, np.inf
        return Sample.from_intervals(lower, upper)
    ends = model.ppf(rng.random(n) ** 0.25) if kind == "random" else np.inf
    return Sample.from_status(np.minimum(x, ends), x <= ends)
