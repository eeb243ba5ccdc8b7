"""Any continuous SciPy family, with some of its parameters perhaps known.

`theta` holds the free ones among loc, log scale and the shapes, each mapped from its domain onto
the whole line. The axis is logarithmic if the support starts at a known loc.
"""

import math
from collections.abc import Hashable
from functools import cached_property
from itertools import islice, product
from typing import Any

import numpy as np

from wcrte._families.batch import Batch
from wcrte._families.family import Family, Theta
from wcrte._families.newton import maximize_by_differences
from wcrte._families.quantiles import completed
from wcrte._families.scipy_access import (
    domains_of,
    has_quiet_inverse,
    log_pdf,
    log_survival,
    name_in_scipy,
    own_name,
)
from wcrte._utils.arrays import Floats, blocks
from wcrte._utils.errors import InputError
from wcrte._utils.transfer import PickleChecked

PREFIX = "scipy.stats."
_MOST_TRIALS = 400
_FEW_STARTS, _MANY_STARTS = 3, 12  # one small sample climbs from many at little more cost
# SciPy takes time / scale, whose logarithm must stay within 709. Half of that is left to the time.
_LARGEST_LOG_SCALE = 350


class InScipyTerms(Family):
    """A family as its user meets it, if it was given as SciPy's: the names, and what is known."""

    by_default = False
    without_maximum = (
        "It may keep rising towards a limit of the family, or peak at a corner, as when the upper "
        "end of the support meets the data. Fixing more through `known_params` often helps."
    )

    def __init__(self, scipy_family: Any, known: dict[str, float]) -> None:
        self.scipy_family, self._known = scipy_family, known
        stock_name = name_in_scipy(scipy_family)
        self.is_stock = stock_name is not None
        self.name = PREFIX + stock_name if stock_name else own_name(scipy_family)
        self._domains = domains_of(scipy_family, known)
        self._names = (*self._domains, "loc", "scale")
        self.parameters = tuple(name for name in self._names if name not in known)
        self.signed = ("loc", *(name for name, own in self._domains.items() if own.low < 0))

    @property
    def known_params(self) -> dict[str, float]:
        return dict(self._known)

    def distribution(self, **params: float) -> Any:
        return self.scipy_family(**params)

    @property
    def identity(self) -> Hashable:
        return self.name, tuple(sorted(self._known.items()))


class ScipyFamily(InScipyTerms, PickleChecked):
    """It is fitted through SciPy's own functions."""

    solves_late_entry = True

    def __init__(self, scipy_family: Any, known: dict[str, float]) -> None:
        super().__init__(scipy_family, known)
        self._order = [name for name in ("loc", "scale", *self._domains) if name not in known]
        self.n_shapes, shapes = max(self._free_shapes, 1), self._trial_shapes
        lower, _ = scipy_family.support(*shapes)
        self._is_logarithmic = "loc" in known and bool(np.all(lower >= 0))
        self.shifts = "loc" not in known or (self._is_logarithmic and "scale" not in known)
        with np.errstate(all="ignore"):
            near, nearer = (scipy_family.logpdf(lower + gap, *shapes) for gap in (1e-9, 1e-13))
            is_abrupt = bool(np.all(np.abs(near - nearer) < 1e-3))
        is_movable = not self._is_logarithmic or bool(np.all(lower > 0))
        self.has_threshold = self.shifts and is_movable and bool(np.isfinite(lower).all())
        self.starts_at_first_failure = self.shifts and is_movable and is_abrupt
        self.allows_zero = not self._is_logarithmic or is_abrupt or known["loc"] < 0

    @property
    def has_quantile_formula(self) -> bool:
        return has_quiet_inverse(self.scipy_family)

    @cached_property
    def has_exponential_spacings(self) -> bool:  # type: ignore[override]
        """Whether the log of the hazard moves in proportion to theta, and equally at all times."""
        if self.n_params > 1:
            return False
        w, member = np.geomspace(1e-3, 8, 6), self._trials[:, 0]
        with np.errstate(all="ignore"):
            z = self.quantile(w, member)
            up, down = (np.log(self.hazard(z, member + step) / w) for step in (0.5, -0.5))
            return bool(np.ptp([up, -down]) < 1e-7 * abs(up[0]))

    @property
    def always_has_maximum(self) -> bool:  # type: ignore[override]
        return self.has_exponential_spacings

    @property
    def standard(self) -> Theta:
        if set(self._order) <= {"loc", "scale"} or self.has_exponential_spacings:
            return tuple(self._trials[:, 0])
        return None

    def axis(self, times: Any, unit: float) -> Floats:
        x = (times - self._known.get("loc", 0)) / self._known.get("scale", unit)
        return super().axis(np.maximum(x, 0), 1) if self._is_logarithmic else np.asarray(x)

    def times_at(self, z: Any, unit: float) -> Floats:
        x = super().times_at(z, 1) if self._is_logarithmic else z
        return np.asarray(self._known.get("loc", 0) + self._known.get("scale", unit) * x)

    def log_axis_slope(self, z: Floats, unit: float) -> Floats:
        slope = np.full(np.shape(z), -math.log(self._known.get("scale", unit)))
        return slope - z if self._is_logarithmic else slope

    def _unpacked(self, theta: Theta) -> tuple[Any, Any, list[Any]]:
        """loc and log scale on the axis, and the shapes."""
        free = dict(zip(self._order, theta, strict=True))
        shapes = [
            domain.value(free[name]) if name in free else self._known[name]
            for name, domain in self._domains.items()
        ]
        return free.get("loc", 0.0), free.get("scale", 0.0), shapes

    def params(self, theta: Theta, unit: float) -> dict[str, Any]:
        loc, log_scale, shapes = self._unpacked(theta)
        unit = self._known.get("scale", unit)
        values = (*shapes, loc * unit, np.exp(log_scale + math.log(unit)))
        return dict(zip(self._names, values, strict=True)) | self._known

    def _standardised(self, z: Floats, loc: Any, log_scale: Any) -> Floats:
        log_scale = np.where(np.abs(log_scale) < _LARGEST_LOG_SCALE, log_scale, np.nan)
        x = np.exp(z - log_scale) if self._is_logarithmic else (z - loc) * np.exp(-log_scale)
        return np.asarray(x)

    def _placed(self, x: Floats, loc: Any, log_scale: Any) -> Floats:
        return np.asarray(
            np.log(x) + log_scale if self._is_logarithmic else loc + x * np.exp(log_scale)
        )

    def hazard(self, z: Floats, theta: Theta) -> Floats:
        with np.errstate(all="ignore"):
            loc, log_scale, shapes = self._unpacked(theta)
            arguments = np.broadcast_arrays(self._standardised(z, loc, log_scale), *shapes)
            # Some of SciPy's, such as skewnorm's, fail on arguments that have several axes.
            x, *shapes = (part.ravel() for part in arguments)
            hazard = np.asarray(-np.log1p(-self.scipy_family.cdf(x, *shapes)))
            if np.any(late := hazard > 4):
                own = [shape[late] for shape in shapes]
                hazard[late] = -log_survival(self.scipy_family, x[late], own)
        return hazard.reshape(arguments[0].shape)

    def log_density(self, z: Floats, theta: Theta) -> Floats:
        loc, log_scale, shapes = self._unpacked(theta)
        logs = log_pdf(self.scipy_family, self._standardised(z, loc, log_scale), shapes) - log_scale
        return np.asarray(logs + z if self._is_logarithmic else logs)

    def quantile(self, w: Floats, theta: Theta) -> Floats:
        with np.errstate(all="ignore"):
            loc, log_scale, shapes = self._unpacked(theta)
            w, *shapes = np.broadcast_arrays(w, *shapes)
            x, late = np.full(w.shape, np.nan), w > 4
            usable = (w == 0) | (w == np.inf)
            usable |= self.has_quantile_formula & (w > 1e-9) & (w < 20)
            for chosen, inverse, level in (
                (usable & ~late, self.scipy_family.ppf, -np.expm1(-w)),
                (usable & late, self.scipy_family.isf, np.exp(-w)),
            ):
                if chosen.any():
                    x[chosen] = inverse(level[chosen], *(shape[chosen] for shape in shapes))
            return completed(self._placed(x, loc, log_scale), self, w, theta)

    @cached_property
    def _trials(self) -> Floats:
        """A grid of valid members, with loc 0 and scale 1."""
        values = [
            self._domains[name].trials if name in self._domains else (0.0,) for name in self._order
        ]
        grid = np.array(list(islice(product(*values), 100_000))).T
        lower, _ = self.scipy_family.support(*self._unpacked(grid)[2])
        grid = grid[:, np.broadcast_to(~np.isnan(lower), grid.shape[1])]
        if not grid.size:
            raise InputError(f"`known_params` leaves {self.name} with no valid member.")
        return grid[:, np.sort(np.random.default_rng(0).permutation(grid.shape[1])[:_MOST_TRIALS])]

    @property
    def _trial_shapes(self) -> list[Any]:
        return self._unpacked(self._trials)[2]

    def start(self, batch: Batch) -> Floats:
        """The likeliest few of the grid's members, each moved to match the data."""
        trials, r, n = self._trials[:, :, None], batch.failures, batch.units
        levels = (-np.log1p(-count / (n + 1)) for count in (0.7, (r + 1) / 2, r + 0.3))
        first, middle, last = (self.quantile(w, trials) for w in levels)
        earliest = batch.first_failed - batch.spread / 4 * batch.has_intervals
        pairs = ((earliest, first), (batch.centre, middle), (batch.last_alive, last))
        if self._order[:2] == ["loc", "scale"]:
            scale = (batch.last_alive - earliest) / (last - first)
            placings = [
                [earliest - wider * scale * first, np.log(wider * scale)] for wider in (1, 2)
            ]
        elif self.shifts:
            placings = [[z - own] for z, own in pairs]
        else:
            placings = [[np.log(z / own)] for z, own in pairs] if "scale" in self._order else [[]]
        members = np.concatenate(
            [np.broadcast_arrays(*own, *trials[len(own) :], batch.centre)[:-1] for own in placings],
            axis=1,
        )
        parts = blocks(members.shape[1], len(batch) * batch.width)
        logliks = np.vstack([self.log_likelihood(batch, members[:, part]) for part in parts])
        is_small = len(batch) == 1 and batch.width <= 500
        best = np.argsort(-logliks, axis=0)[: _MANY_STARTS if is_small else _FEW_STARTS]
        return np.take_along_axis(members, best[None], axis=1)

    def maximize(self, batch: Batch, start: Floats | None) -> Floats:
        if not (self.starts_at_first_failure and batch.has_exact):
            return super().maximize(batch, start)

        def pinned(part: Batch, rest: Floats) -> Floats:
            """The member whose support starts just before the first failure."""
            end = self.quantile(np.zeros(()), (0, *rest))
            shift = part.first_failed - end - 1e-15 * (np.abs(part.first_failed) + np.abs(end))
            return np.concatenate([np.broadcast_to(shift, rest.shape[1:])[None], rest])

        rest = (self.start(batch)[:, 0] if start is None else start)[1:]
        if len(rest):
            rest = maximize_by_differences(
                lambda part, point: self.log_likelihood(part, pinned(part, point)),
                batch,
                rest,
                self.is_in_reach,
            )
        theta = pinned(batch, rest)
        earlier = np.concatenate([theta[:1] - 1e-6 * batch.spread, rest])
        is_peak = self.log_likelihood(batch, earlier) < self.log_likelihood(batch, theta)
        theta = np.where(is_peak, theta, np.nan)
        if batch.has_intervals and np.isnan(theta).any():  # those can pull the start further back
            return np.where(np.isnan(theta), super().maximize(batch, start), theta)
        return theta

    def is_in_reach(self, theta: Theta) -> Any:
        return np.all(np.abs(theta[len(self._order) - self._free_shapes :]) < 25, axis=0)

    @property
    def _free_shapes(self) -> int:
        return sum(name in self._domains for name in self._order)

    @property
    def identity(self) -> Hashable:
        own: Any = None if self.is_stock else (type(self.scipy_family), self._sent[2].tobytes())
        return super().identity, own

    @property
    def label(self) -> str:
        return self.name

    def probes(self) -> Floats:
        return self.quantile(np.array([0.01, 0.4, 1, 4]), self._trials[:, 0])

    def answers(self, probes: Floats) -> Floats:
        with np.errstate(all="ignore"):
            members = self._trials[:, :3, None]
            return np.stack([self.hazard(probes, members), self.log_density(probes, members)])
