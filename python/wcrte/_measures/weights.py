"""An estimator's weights, for users."""

from typing import Any

from wcrte._measures.estimator import make_estimator, order_weights
from wcrte._samples.design import as_design
from wcrte._utils.arrays import Floats


def weights(
    design: Any,
    alpha: float = 2,
    *,
    estimator: str = "empirical",
    window: int | None = None,
    positions: str = "auto",
    **options: Any,
) -> Floats:
    """The read-only vector c for which the estimate is sum(c * sorted(x)**2).

    >>> weights(4).round(8).tolist()
    [-0.09375, -0.03125, 0.03125, 0.09375]
    """
    options |= {"alpha": alpha, "estimator": estimator, "window": window, "positions": positions}
    values = order_weights(make_estimator(as_design(design), options).spacing_weights)
    values.flags.writeable = False
    return values
