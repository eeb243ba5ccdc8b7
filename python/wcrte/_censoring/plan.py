"""Censoring plans that users describe, for simulation and for power."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from wcrte._censoring.cohorts import Cohorts, FailureCount
from wcrte._censoring.inferred import inferred_plan
from wcrte._censoring.sampling import CellPlan, CensoredPlan, SamplingPlan, SchemePlan, Truth
from wcrte._distributions.continuous import Continuous, cdf_at
from wcrte._samples.design import as_design
from wcrte._samples.rounding import Rounding
from wcrte._samples.rows import Rows, checked_times
from wcrte._samples.sample import Sample, assembled
from wcrte._samples.scheme import MAX_FAILURES, MAX_UNITS, Scheme
from wcrte._utils import checks
from wcrte._utils.arrays import Floats, Seed
from wcrte._utils.errors import InputError, LimitError
from wcrte._utils.results import Storable, described

_CENSORING_TIMES = 100  # equally likely ones, which stand for their distribution in a power study


@dataclass(frozen=True, repr=False)
class Plan(Storable):
    """How a life test is run and recorded. Pass it as the `design` of `power`, or draw a sample.

    Parameters
    ----------
    design : int or Scheme
        The number of units, or a progressive scheme. A scheme can be rounded, but no more.
    limit : float, optional
        The time at which the test stops (type-I censoring).
    censoring_times : distribution, optional
        The distribution of the time at which each unit is lost (random censoring).
    inspections : sequence of float, optional
        The times at which all units are inspected. The test stops at the last.
    resolution : float, optional
        The step to which times are rounded. Units are then lost at rounded times only, so that a
        survivor has truly lasted until its recorded time.
    rounding : {"nearest", "up", "down"}
        The direction in which they are rounded.

    Examples
    --------
    >>> plan = Plan(1000, limit=0.5)
    >>> plan
    Plan (n = 1000, type-I censoring at 0.5)
    >>> plan.sample("exponential", rng=1).censoring
    'type_i'
    """

    design: int | Scheme
    _: KW_ONLY
    limit: float | None = None
    censoring_times: Any = None
    inspections: Any = None
    resolution: float | None = None
    rounding: str = "nearest"

    def __post_init__(self) -> None:
        checked: dict[str, Any] = {}
        if isinstance(self.design, Scheme | str | list | tuple | np.ndarray):
            checked["design"] = as_design(self.design).public
            for name in ("limit", "censoring_times", "inspections"):
                if getattr(self, name) is not None:
                    raise InputError(f"A `scheme` decides when units leave, so leave `{name}` out.")
        else:
            checked["design"] = checks.whole(self.design, "design", 2, MAX_UNITS)
        if self.limit is not None:
            checked["limit"] = checks.positive(self.limit, "limit")
        if self.censoring_times is not None:
            self._losses().require_lifetimes("censoring_times")
        if self.inspections is not None:
            times = checked_times(self.inspections, "inspections")
            if not times.size or np.any(np.diff(times, prepend=0) <= 0):
                raise InputError("`inspections` must be times that are above 0 and rising.")
            for name in ("limit", "resolution"):
                if getattr(self, name) is not None:
                    raise InputError(f"Give `inspections` or `{name}`, not both.")
            checked["inspections"] = tuple(times.tolist())
        self._grid()
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def n(self) -> int:
        """The number of units."""
        return self.design.n if isinstance(self.design, Scheme) else self.design

    @property
    def description(self) -> str:
        """The censoring, the inspections and the rounding, in a line."""
        parts = [f"removals ({self.design})"] if isinstance(self.design, Scheme) else []
        if self.censoring_times is not None:
            parts.append(f"random censoring by {self._losses().label}")
        if self.limit is not None:
            parts.append(f"type-I censoring at {self.limit:g}")
        if self.inspections is not None:
            parts.append(f"{len(self.inspections)} inspections up to {self.inspections[-1]:g}")
        return ", ".join(
            (parts or ["no censoring"]) + [f"times {self._grid()}"] * bool(self._grid())
        )

    def sample(self, distribution: Any, rng: Seed = None) -> Sample:
        """Run the life test once.

        Parameters
        ----------
        distribution : distribution or str
            The distribution of the lifetimes.
        rng : int or numpy.random.Generator, optional
            The seed.

        Returns
        -------
        Sample

        Examples
        --------
        >>> Plan(200, inspections=[1, 2, 3]).sample("exponential", rng=1).censoring
        'interval'
        """
        truth, generator = Truth(Continuous(distribution)), checks.generator(rng)
        truth.model.require_lifetimes()
        grid = self._grid()
        if not self._stops_units:
            design = as_design(self.design)
            times = next(SchemePlan(design).draw(truth, 1, generator, FailureCount())).exact[0]
            recorded = times if grid is None else grid.recorded(times)
            return Sample(
                recorded, design.scheme, resolution=self.resolution, rounding=self.rounding
            )
        stops, sizes = np.array([self._end]), np.array([self.n])
        if self.censoring_times is not None:
            draws = generator.standard_exponential(_drawable(self.n))
            stops, sizes = self._stops(draws), np.ones(self.n, dtype=np.int64)
        _drawable(round(sizes @ cdf_at(truth.hazard_at(stops))))
        plan = CensoredPlan(Cohorts.fixed(stops, sizes), self.description)
        batch = next(plan.draw(truth, 1, generator, FailureCount()))
        lower = upper = batch.exact[0] if grid is None else grid.recorded(batch.exact[0])
        if self.inspections is not None:
            edges = np.append(0, self.inspections)
            cells = np.searchsorted(edges[1:-1], upper)
            lower, upper = edges[cells], edges[cells + 1]
        stops = stops[np.isfinite(stops)]
        rows = Rows.of(
            np.append(lower, stops),
            np.append(upper, np.full(len(stops), np.inf)),
            np.append(np.ones(len(lower)), batch.right_counts).astype(np.int64),
        )
        return assembled(rows, "auto", None, self.resolution, self.rounding)

    def to_dict(self) -> dict[str, Any]:
        """The plan in built-in types, with a distribution as its name."""
        scheme = self.design if isinstance(self.design, Scheme) else None
        losses = None if self.censoring_times is None else self._losses().label
        names = "n limit inspections resolution rounding"
        return described(self, names, scheme=scheme, censoring_times=losses)

    def __repr__(self) -> str:
        return f"Plan (n = {self.n}, {self.description})"

    def _losses(self) -> Continuous:
        return Continuous(self.censoring_times, "censoring_times")

    def _grid(self) -> Rounding | None:
        return Rounding.checked(self.resolution, self.rounding, np.empty(0))

    @property
    def _end(self) -> float:
        return float(self.inspections[-1] if self.inspections else self.limit or np.inf)

    @property
    def _stops_units(self) -> bool:
        """Whether units leave at times that do not depend on the failures."""
        return self.censoring_times is not None or bool(np.isfinite(self._end))

    def _stops(self, hazards: Floats) -> Floats:
        """When units are last seen, if they are lost at these hazards of the censoring times."""
        stops, grid = self._losses().quantile(hazards), self._grid()
        if self.inspections is not None:
            edges = np.append(0, self.inspections)
            return np.asarray(edges[np.searchsorted(edges, stops, side="right") - 1])
        if grid is not None:
            stops = np.where(stops < self._end, grid.recorded(stops), stops)
        return np.minimum(stops, self._end)


def _drawable(count: int) -> int:
    if count > MAX_FAILURES:
        raise LimitError(f"This would draw {count:,} times, past the limit of {MAX_FAILURES:,}.")
    return count


def sampling_plan(design: Any) -> SamplingPlan:
    """From a sample size, a scheme, a `Plan`, or a sample that stands for its own plan."""
    if isinstance(design, Sample):
        return inferred_plan(design)
    if not isinstance(design, Plan):
        return SchemePlan(as_design(design))
    grid = design._grid()
    has_removals = isinstance(design.design, Scheme) and design.n > design.design.r
    if has_removals or not (design._stops_units or grid):
        return SchemePlan(as_design(design.design), grid)
    stops, copies = np.array([design._end]), np.array([1])
    if design.censoring_times is not None:
        middles = (np.arange(_CENSORING_TIMES) + 0.5) / _CENSORING_TIMES
        stops, copies = np.unique(design._stops(-np.log1p(-middles)), return_counts=True)
    if grid is not None and np.isfinite(stops[-1]):
        stops = np.minimum(stops, grid.opening_edge(stops[-1]))  # as a test of such data does
    cohorts = Cohorts.drawn(stops, copies / copies.sum(), design.n)
    if design.inspections is not None:
        return CellPlan(cohorts, design.description, np.append(0, design.inspections))
    if grid is None:
        return CensoredPlan(cohorts, design.description)
    return CellPlan(cohorts, design.description, grid=grid)
