"""Expected spacings of the failures of one distribution, under any scheme."""

from collections.abc import Callable

import numpy as np

from wcrte._exact.chain import Bands, Chain
from wcrte._exact.radau import FINE
from wcrte._utils import quadrature
from wcrte._utils.arrays import Floats

_MOST_BY_RECURSION = 300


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
