"""An estimator's weights, for users."""

from typing import Any

from wcrte._measures.estimator import make_estimator, order_weights
from wcrte._samples.design import as_design
from wcrte._utils.arrays import Floats


def weights(
    design: Any,
    alpha: float = 2,
    *,
    weight: float = 1,
    kind: str = "residual",
    estimator: str = "empirical",
    window: int | None = None,
    positions: str = "auto",
    **options: Any,
) -> Floats:
    """The coefficients that an estimator gives to the ordered failure times.

    Parameters
    ----------
    design : int, Scheme or str
        A sample size, or a progressive censoring scheme.
    alpha, weight, kind
        Which measure, as in `measure`.
    estimator, window, positions, **options
        The estimator and its options, as in `estimate`.

    Returns
    -------
    ndarray
        The read-only vector c for which the estimate is ``sum(c * sorted(x) ** (weight + 1))``.

    Examples
    --------
    >>> weights(4).round(8).tolist()
    [-0.09375, -0.03125, 0.03125, 0.09375]
    >>> (weights(4, weight=0, estimator="unbiased") * 12).round(8).tolist()  # the second L-moment
    [-3.0, -1.0, 1.0, 3.0]
    """
    options |= {"alpha": alpha, "weight": weight, "kind": kind}
    options |= {"estimator": estimator, "window": window, "positions": positions}
    values = order_weights(make_estimator(as_design(design), options).spacing_weights)
    values.flags.writeable = False
    return values
