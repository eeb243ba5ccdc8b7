"""One view of any continuous SciPy distribution, accurate in both tails.

Everything goes through the cumulative hazard w = -log S(x), which keeps the digits that F loses
near 1 and S loses near 0.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special, stats

from wcrte._distributions.named import SCIPY_DEFAULTS, call_label, distribution
from wcrte._families.family import FAMILIES
from wcrte._families.scipy_access import name_in_scipy, shape_names
from wcrte._utils.arrays import Floats, Integers
from wcrte._utils.errors import AccuracyError, InputError
from wcrte._utils.messages import phrase, shown, shown_number
from wcrte._utils.roots import find_roots
from wcrte._utils.transfer import PickleChecked

_FAR_TAIL = 12.0  # beyond this hazard, a survival function computed as 1 - F has few digits left
_LAST_INVERTED = 36.0
_TRUSTED_TAILS = ("expon", "rayleigh", "weibull_min", "lognorm")
_LAGUERRE_NODES, _LAGUERRE_WEIGHTS = special.roots_laguerre(24)
_DEEPEST = 1e6  # the hazard since the age is a difference, which keeps ten digits up to here


def cdf_at(hazard: Floats) -> Floats:
    """1 - exp(-w), in one new array."""
    cdf: Floats = np.negative(hazard)
    return np.negative(np.expm1(cdf, out=cdf), out=cdf)


def log_cdf_at(hazard: Floats) -> Floats:
    """log(1 - exp(-w)), accurate at both ends."""
    with np.errstate(divide="ignore"):
        return np.where(hazard < 1, np.log(-np.expm1(-hazard)), np.log1p(-np.exp(-hazard)))


# Standardised quantiles at a hazard w. They are several times faster than SciPy's checked calls.
_QUANTILES: dict[str, Callable[..., Any]] = {
    "uniform": cdf_at,
    "expon": lambda w: w,
    "rayleigh": lambda w: np.sqrt(2 * w),
    "weibull_min": lambda w, c: w ** (1 / c),
    "pareto": lambda w, b: np.exp(w / b),
    "fisk": lambda w, c: np.exp((w + log_cdf_at(w)) / c),
    "lognorm": lambda w, s: np.exp(-s * special.ndtri_exp(-w)),
    # SciPy's inverse warns in both tails of this one, and in the lower can be far wrong.
    "invgauss": lambda w, mu: np.exp(FAMILIES["invgauss"].quantile(w, (0, np.arcsinh(1 / mu)))),
    "powerlaw": lambda w, a: np.exp(log_cdf_at(w) / a),
    "stephens_A": lambda w, j: -np.expm1(-w / j),
}
# SciPy's newer random variables call the same functions by other names.
_NEWER_NAMES = {"sf": "ccdf", "logsf": "logccdf", "ppf": "icdf", "isf": "iccdf"}


class Continuous(PickleChecked):
    """A checked distribution. `argument` is the name under which the user passed it."""

    def __init__(self, given: Any, argument: str = "distribution") -> None:
        self.frozen = _frozen(given, argument)
        self.family, self.shapes, self.loc, self.scale = _parameters(self.frozen)
        lower, upper = self.frozen.support()
        if np.ndim(lower) != 0 or not lower < upper:
            raise InputError(
                f"`{argument}` must be one distribution with valid parameters, "
                f"but its support is ({lower}, {upper})."
            )
        self.lower, self.upper = float(lower), float(upper)

    @cached_property
    def label(self) -> str:
        """With the parameters that were given. It is the key of a row in tables and records."""
        if hasattr(self.frozen, "wcrte_label"):
            return str(self.frozen.wcrte_label)
        if not hasattr(self.frozen, "dist"):
            return " ".join(str(self.frozen).split())
        named = dict(zip(shape_names(self.frozen.dist), self.shapes, strict=True))
        named |= {"loc": self.loc} if self.loc else {}
        named |= {"scale": self.scale} if self.scale != 1 else {}
        return call_label(self.frozen.dist.name, named)

    @property
    def label_with_defaults(self) -> str:
        """For a hypothesis, whose reader must see the parameters even if none was given."""
        return call_label(self.label, self._default_parameters)

    @property
    def has_default_parameters(self) -> bool:
        """Whether none was given, so that a whole family may have been meant."""
        return bool(self._default_parameters)

    @property
    def _default_parameters(self) -> dict[str, float]:
        """Those in force if none was given. The standard uniform is meant as it is."""
        frozen = self.frozen
        if self.family == "uniform" or not hasattr(frozen, "dist"):
            return {}
        if hasattr(frozen, "wcrte_label"):
            return dict(getattr(frozen, "wcrte_defaults", {}))
        return {} if frozen.args or frozen.kwds else SCIPY_DEFAULTS

    def probes(self) -> Floats:
        return self._call("ppf", np.array([0.01, 0.3, 0.6, 0.99]))

    def answers(self, probes: Floats) -> Floats:
        return np.concatenate([self._call("cdf", probes), self.log_pdf(probes), self.probes()])

    def require_lifetimes(self, argument: str = "distribution") -> None:
        if self.lower < 0:
            raise InputError(
                f"`{argument}` must be non-negative, but {self.label} reaches down to "
                f"{shown_number(self.lower)}. Truncate or shift it."
            )

    def log_pdf(self, x: Floats) -> Floats:
        return self._call("logpdf", x)

    def log_cdf(self, x: Floats) -> Floats:
        logs = self._call("logcdf", x)
        # SciPy often takes the logarithm of a value that has underflowed.
        lost = (x > self.lower) & (logs < -700) & ~((logs < -750) & np.isfinite(logs))
        if lost.any() and math.isfinite(self.lower):
            logs[lost] = self._log_mass_beyond(x[lost], self.lower, -1)
        return logs

    def hazard(self, x: Floats) -> Floats:
        """The cumulative hazard -log S(x)."""
        with np.errstate(all="ignore"):
            if self.family == "uniform":
                return np.asarray(-np.log1p(-np.clip((x - self.loc) / self.scale, 0, 1)))
            cdf = self._call("cdf", x)
            hazard: Floats = -np.log1p(-cdf)
            hazard[cdf > 0.99] = -self._call("logsf", x[cdf > 0.99])
        if self.upper == np.inf and self.family not in _TRUSTED_TAILS:
            far = (x > self._far_tail_start) & np.isfinite(x)
            if far.any():
                far &= x > self._trusted_until
                hazard[far] = -self._log_mass_beyond(x[far], self._median, 1)
        return hazard

    def quantile(self, hazard: Floats) -> Floats:
        """The x at which the cumulative hazard takes the given values."""
        if self.family in _QUANTILES:
            with np.errstate(over="ignore"):
                x: Floats = _QUANTILES[self.family](hazard, *self.shapes)
            return x if (self.loc, self.scale) == (0, 1) else self.loc + self.scale * x
        x = np.empty(hazard.shape)
        low = hazard < math.log(2)
        x[low] = self._call("ppf", -np.expm1(-hazard[low]))
        # Further out, some of SciPy's inverses overflow or warn; a root finder takes over there.
        x[~low] = self._call(
            "isf",
            np.exp(-np.minimum(hazard[~low], _LAST_INVERTED if self.upper == np.inf else np.inf)),
        )
        far = (hazard > _FAR_TAIL) & np.isfinite(hazard)
        if self.upper == np.inf and far.any():
            far[far] = ~np.isclose(self.hazard(x[far]), hazard[far], rtol=1e-10, atol=0)
            x[far] = self._far_quantile(self.hazard, hazard[far], 2e-16)
        return x

    def _call(self, function: str, x: Any) -> Floats:
        method = getattr(self.frozen, function, None) or getattr(
            self.frozen, _NEWER_NAMES[function]
        )
        if np.size(x) == 0:
            return np.empty(np.shape(x))
        with np.errstate(all="ignore"):
            return np.asarray(method(x), dtype=np.float64)

    @cached_property
    def _far_tail_start(self) -> float:
        return float(self._call("isf", math.exp(-_FAR_TAIL)))

    @cached_property
    def _median(self) -> float:
        return float(self._call("ppf", 0.5))

    @cached_property
    def _trusted_until(self) -> float:
        """The last x at which SciPy's hazard has the slope that the density implies.

        One computed as 1 - F moves in steps instead, and then underflows.
        """
        levels = np.geomspace(_FAR_TAIL, 690, 40)
        x = self._far_quantile(lambda x: -self._call("logsf", x), levels, 1e-3)
        with np.errstate(all="ignore"):
            hazard = -self._call("logsf", x)
            further = x + 1e-6 * np.exp(-hazard - self.log_pdf(x))
            agrees = np.abs((-self._call("logsf", further) - hazard) / 1e-6 - 1) < 1e-4
        return float(x[agrees].max(initial=self._far_tail_start))

    def _log_mass_beyond(self, x: Floats, origin: float, direction: int) -> Floats:
        """Integrate the density from x, away from `origin` (direction 1) or towards it (-1).

        The rule is exact for a density that is a power of the distance.
        """

        def log_mass(steps: Any) -> Floats:
            distance = (x - origin)[:, None] * np.exp(direction * steps)
            logs = self.log_pdf(origin + distance) + np.log(distance)
            lost = np.isinf(distance) | (distance == 0)
            return np.where(lost, np.inf, np.where(np.isnan(logs), -np.inf, logs))

        with np.errstate(all="ignore"):
            here = log_mass(np.array([0, 1e-4]))
            decay = -np.diff(here) / 1e-4
            terms = log_mass(_LAGUERRE_NODES / decay) + _LAGUERRE_NODES
            # Past the range of doubles, the power is taken to go on.
            terms = np.where(terms == np.inf, here[:, :1], terms)
            terms = np.where(decay > 0, terms + np.log(_LAGUERRE_WEIGHTS / decay), -np.inf)
            return np.asarray(np.logaddexp.reduce(terms, axis=-1))

    def _far_quantile(
        self, function: Callable[[Floats], Floats], hazard: Floats, error: float
    ) -> Floats:
        """Invert a hazard function in the far tail, where SciPy's inverse may not be accurate."""
        if hazard.size == 0:
            return hazard

        # In the log of the distance from the median, the log of a light tail's hazard is linear.
        def misses(logs: Floats, numbers: Integers) -> tuple[Floats, None]:
            return np.log(function(self._median + np.exp(logs)) / hazard[numbers]), None

        if not self._far_tail_start > self._median:
            raise AccuracyError(f"SciPy's quantiles of {self.label} are out of order in its tail.")
        low = math.log(self._far_tail_start - self._median) - 1
        logs = find_roots(misses, np.full(hazard.shape, low + 2), low, 709.0, width=error)
        return np.asarray(self._median + np.exp(logs))


def _frozen(given: Any, argument: str) -> Any:
    if isinstance(given, str):
        return distribution(given)
    if isinstance(given, stats.rv_continuous):
        if given.numargs:
            raise InputError(
                f"`{argument}` needs its parameters: pass {given.name}({given.shapes}), "
                "with numbers for them."
            )
        return given()
    if isinstance(given, type) and hasattr(given, "iccdf"):
        raise InputError(
            f"`{argument}` is the class {given.__name__}, not one distribution. Pass "
            f"{given.__name__}(...) with its parameters."
        )
    is_newer = hasattr(given, "iccdf") and not any(
        kind.__name__ == "DiscreteDistribution" for kind in type(given).__mro__
    )
    if is_newer or isinstance(getattr(given, "dist", None), stats.rv_continuous):
        return given
    wanted = phrase("a continuous SciPy distribution", r="a distribution function")
    raise InputError(
        f"`{argument}` must be {wanted} or a name such as "
        f'"exponential" or "A2", not {shown(given)}.'
    )


def _parameters(given: Any) -> tuple[str | None, tuple[Any, ...], Any, Any]:
    """The family's name if it is one that we can vouch for, its shapes, location and scale."""
    if not hasattr(given, "dist"):
        return None, (), 0.0, 1.0
    names = shape_names(given.dist)
    values = dict(zip([*names, "loc", "scale"], given.args, strict=False)) | given.kwds
    is_ours = type(given.dist).__module__.startswith("wcrte._distributions.")
    name = given.dist.name if is_ours else name_in_scipy(given.dist)
    shapes = tuple(values[shape] for shape in names)
    return name, shapes, values.get("loc", 0.0), values.get("scale", 1.0)


class LeftTruncated(Continuous):
    """X given X > age. Time still counts from 0."""

    def __init__(self, whole: Continuous, age: float) -> None:
        if age >= whole.upper:
            raise InputError(
                f"`age` is {age:g}, but no unit of {whole.label} survives beyond {whole.upper:g}."
            )
        self.whole, self.start = whole, float(whole.hazard(np.array([age]))[0])
        if not self.start < _DEEPEST:
            raise AccuracyError(
                f"`age` is {age:g}, too far out in the tail of {whole.label} for floating point."
            )
        self.family, self.shapes, self.loc, self.scale = None, (), 0.0, 1.0
        self.lower, self.upper = age, whole.upper
        self.label = f"{whole.label} beyond age {age:g}"

    def log_pdf(self, x: Floats) -> Floats:
        return np.where(x < self.lower, -math.inf, self.whole.log_pdf(x) + self.start)

    def log_cdf(self, x: Floats) -> Floats:
        return log_cdf_at(self.hazard(x))

    def hazard(self, x: Floats) -> Floats:
        return np.asarray(np.maximum(self.whole.hazard(x) - self.start, 0))

    def quantile(self, hazard: Floats) -> Floats:
        return np.asarray(np.maximum(self.whole.quantile(hazard + self.start), self.lower))
