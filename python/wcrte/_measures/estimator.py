"""Every estimator as one weight vector.

T = sum of c_i Y_i with Y_i the i-th failure time to the power weight + 1. The code holds the tail
sums d_i = c_i + ... + c_r, which weight the spacings: T = sum of d_i (Y_i - Y_{i-1}), Y_0 = 0.
Spacings keep the digits of data such as 1e9 + noise.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from wcrte._measures.definition import MEASURE_OPTIONS, Measure, power_spacings
from wcrte._samples.design import Design, as_design
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, blocks
from wcrte._utils.entries import Entry, Given, Option, Registry, require_known
from wcrte._utils.errors import InputError
from wcrte._utils.messages import joined, shown, spelled

ESTIMATOR = Option("estimator", "empirical", "name", "the estimator of the measure")
_LARGEST_CACHED = 20_000


class EstimatorEntry(Entry, ABC):
    """What an estimator declares. Each is in a file of the folder estimators/."""

    # The estimator that stands in where the data have no design, and so no fixed weights.
    under_any_censoring: ClassVar[str | None] = None
    is_compared_by_default: ClassVar[bool] = True

    @abstractmethod
    def spacing_weights(self, spec: "Estimator") -> Floats:
        """The d_i. They include the 1 / power that integrating x^weight brings."""

    def resolve_options(self, design: Design, measure: Measure, given: Given) -> dict[str, Any]:
        """Its options, checked and with their defaults; an InputError for data it does not suit."""
        return {option.name: option.value_in(given) for option in self.options}

    def fewest_failures(self, given: Given) -> int:
        return 2

    def variants(self, design: Design) -> dict[str, Sequence[Any]]:
        """The values of its options that a comparison of estimators runs through."""
        return {}


ESTIMATORS: Registry[EstimatorEntry] = Registry("wcrte._measures.estimators")


@dataclass(frozen=True)
class Estimator:
    """An estimator with all its options resolved, for one design."""

    design: Design
    measure: Measure
    name: str = "empirical"
    own: tuple[tuple[str, Any], ...] = ()

    def option(self, name: str) -> Any:
        return dict(self.own).get(name)

    @property
    def settings(self) -> dict[str, Any]:
        """The options that give this estimator again."""
        return asdict(self.measure) | {"estimator": self.name} | dict(self.own)

    @property
    def positions(self) -> str:
        return "E(U)" if self.design.scheme is not None else self.option("positions") or "i/n"

    @property
    def spacing_weights(self) -> Floats:
        if self.design.r > _LARGEST_CACHED:
            return ESTIMATORS[self.name].spacing_weights(self)
        return _cached_spacing_weights(self)

    def __call__(self, times: Floats) -> Floats:
        """The estimate for each sorted sample along the last axis."""
        weights, power = self.spacing_weights, self.measure.power
        total: Floats = weights[0] * times[..., 0] ** power
        for part in blocks(self.design.r - 1):
            later = slice(part.start + 1, part.stop + 1)
            spacings = power_spacings(times[..., part.start : later.stop], power)
            total = total + np.einsum("...i,i->...", spacings, weights[later])
        return total

    def __str__(self) -> str:
        return ", ".join([f"{self.name} estimator", *(f"{k} {v}" for k, v in self.own)])


def order_weights(spacing_weights: Floats) -> Floats:
    """The c_i, from their tail sums."""
    return 0.0 - np.diff(spacing_weights, append=0, axis=-1)


@lru_cache(maxsize=256)
def _cached_spacing_weights(spec: Estimator) -> Floats:
    values = ESTIMATORS[spec.name].spacing_weights(spec)
    values.flags.writeable = False
    return values


def entry_in(given: Given) -> EstimatorEntry:
    return ESTIMATORS[checks.choice(ESTIMATOR.value_in(given), "estimator", ESTIMATORS)]


def estimator_options(given: Given | None = None) -> tuple[Option, ...]:
    """The options of the estimator that `given` names; without it, those of all estimators."""
    own = ESTIMATORS.options.values() if given is None else entry_in(given).options
    return (*MEASURE_OPTIONS, ESTIMATOR, *own)


def resolve_estimator(design: Design, given: Given) -> Estimator:
    """The estimator that `given` describes, passing over the options that it does not have."""
    measure, entry = Measure.of(given), entry_in(given)
    own = entry.resolve_options(design, measure, given)
    return Estimator(design, measure, entry.name, tuple(own.items()))


def make_estimator(design: Design, given: Given) -> Estimator:
    """The same, refusing those options."""
    require_known(given, [option.name for option in estimator_options()])
    entry = entry_in(given)
    for name, option in ESTIMATORS.options.items():
        if option.is_set(given) and entry.name not in ESTIMATORS.having(name):
            owners = joined(ESTIMATORS.having(name), "or")
            raise InputError(
                f"`{name}` is {shown(given[name])}, but the {entry.name} estimator has none: "
                f"only the {owners} estimator does. Leave it out, or set `estimator`."
            )
    return resolve_estimator(design, given)


def suited_estimators(design: Design, given: Given) -> list[str]:
    """Those to compare by default that can be used in this design, with their default options."""
    measure, names = Measure.of(given), []
    for name, entry in ESTIMATORS.items():
        try:
            entry.resolve_options(design, measure, {})
        except InputError:
            continue
        if entry.is_compared_by_default:
            names.append(name)
    return names


def share_options(names: Sequence[Any], given: Given) -> list[dict[str, Any]]:
    """An option goes to the named estimators that have it. If none does, they all refuse it."""
    owners = {option: set(ESTIMATORS.having(option)) for option in given}
    return [
        {key: given[key] for key in given if name in owners[key] or owners[key].isdisjoint(names)}
        | {"estimator": name}
        for name in [checks.choice(name, "estimator", ESTIMATORS) for name in names]
    ]


def positions_notes(design: Design) -> tuple[str, ...]:
    """A scheme without removals changes an estimate, which few would expect."""
    if design.scheme is None or design.censored:
        return ()
    note = (
        "No unit was withdrawn, but with a `scheme` the paper's estimator puts the i-th failure at "
        "i/(n+1) rather than i/n, which gives the largest times more weight. Leave `scheme` out "
        "for the estimate of a complete sample."
    )
    return (spelled(note),)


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
