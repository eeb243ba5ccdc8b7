"""Censoring plans that users describe, for simulation and for power."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from wcrte._distributions.continuous import Continuous, cdf_at
from wcrte._samples import censoring as kinds
from wcrte._samples.design import Design, as_design
from wcrte._samples.rounding import Rounding
from wcrte._samples.rows import Rows
from wcrte._samples.sample import Sample, assembled
from wcrte._samples.samplers.censored import CensoredSampler
from wcrte._samples.samplers.cohorts import Cohorts
from wcrte._samples.samplers.grid import GridSampler, cell_edges
from wcrte._samples.samplers.progressive import ProgressiveSampler, RoundedProgressiveSampler
from wcrte._samples.samplers.sampler import Lifetimes, Sampler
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
        The step to which times are rounded.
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
        settled: dict[str, Any] = {}
        if isinstance(self.design, Scheme | str | list | tuple | np.ndarray):
            settled["design"] = as_design(self.design).public
            for name in ("limit", "censoring_times", "inspections"):
                if getattr(self, name) is not None:
                    raise InputError(f"A `scheme` decides when units leave, so leave `{name}` out.")
        else:
            settled["design"] = checks.whole(self.design, "design", 2, MAX_UNITS)
        if self.limit is not None:
            settled["limit"] = checks.positive(self.limit, "limit")
        if self.censoring_times is not None:
            self._losses().require_lifetimes("censoring_times")
        if self.inspections is not None:
            times = kinds.checked_times(self.inspections, "inspections")
            if not times.size or np.any(np.diff(times, prepend=0) <= 0):
                raise InputError("`inspections` must be times that are above 0 and rising.")
            for name in ("limit", "resolution"):
                if getattr(self, name) is not None:
                    raise InputError(f"Give `inspections` or `{name}`, not both.")
            settled["inspections"] = tuple(times.tolist())
        self._grid()
        vars(self).update(settled)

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
        model, generator, grid = Continuous(distribution), checks.generator(rng), self._grid()
        model.require_lifetimes()
        scheme = self.design if isinstance(self.design, Scheme) else None
        if scheme is not None or (self.censoring_times is None and np.isinf(self._end)):
            times = (scheme or Scheme(f"0*{self.n}")).sample(model.frozen, rng=generator)
            recorded = times if grid is None else grid.recorded(times)
            return Sample(recorded, scheme, resolution=self.resolution, rounding=self.rounding)
        stops, sizes = np.array([self._end]), np.array([self.n])
        if self.censoring_times is not None:
            draws = generator.standard_exponential(self._drawable(self.n))
            stops, sizes = self._stops(draws), np.ones(self.n, dtype=np.int64)
        cdf = cdf_at(model.hazard(stops))
        failed = generator.binomial(sizes, cdf)
        u = generator.random(self._drawable(failed.sum())) * np.repeat(cdf, failed)
        lower = upper = model.quantile(-np.log1p(-u))
        if self.inspections is not None:
            edges = np.append(0, self.inspections)
            cells = np.searchsorted(edges[1:-1], upper)
            lower, upper = edges[cells], edges[cells + 1]
        elif grid is not None:
            lower = upper = grid.recorded(upper)
            stops = np.where(stops == self._end, stops, grid.recorded(stops))
        rows = Rows.of(
            np.append(lower, stops),
            np.append(upper, np.full(len(stops), np.inf)),
            np.append(np.ones(len(u), dtype=np.int64), sizes - failed),
        )
        return assembled(rows, "auto", None, self.resolution, self.rounding)

    def to_dict(self) -> dict[str, Any]:
        """The plan in built-in types, with a distribution as its name.

        Returns
        -------
        dict
            With the keys n, scheme, limit, censoring_times, inspections, resolution and rounding.

        Examples
        --------
        >>> Plan(50, limit=2).to_dict()["limit"]
        2.0
        """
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

    def _stops(self, hazards: Floats) -> Floats:
        """When units are last seen, if they are lost at these hazards of the censoring times."""
        stops = np.minimum(self._losses().quantile(hazards), self._end)
        if self.inspections is None:
            return stops
        edges = np.append(0, self.inspections)
        return np.asarray(edges[np.searchsorted(edges, stops, side="right") - 1])

    def _drawable(self, count: int) -> int:
        if count > MAX_FAILURES:
            raise LimitError(
                f"This would draw {count:,} times, past the limit of {MAX_FAILURES:,}."
            )
        return count


def sampler_of(plan: Plan, model: Lifetimes) -> Sampler:
    """`model` is the distribution of the lifetimes."""
    grid, end = plan._grid(), plan._end
    is_censored = plan.censoring_times is not None or np.isfinite(end)
    if isinstance(plan.design, Scheme) or not (is_censored or grid):
        design: Design = as_design(plan.design)
        if grid is None:
            return ProgressiveSampler(design)
        if design.censored:
            return RoundedProgressiveSampler(design, grid)
    stops, copies = np.array([end]), np.array([1])
    if plan.censoring_times is not None:
        middles = (np.arange(_CENSORING_TIMES) + 0.5) / _CENSORING_TIMES
        stops, copies = np.unique(plan._stops(-np.log1p(-middles)), return_counts=True)
    if grid is not None and np.isfinite(stops[-1]):
        stops = np.minimum(stops, grid.opening_edge(stops[-1]))  # as a test of such data does
    cohorts = Cohorts.drawn(stops, copies / copies.sum(), plan.n)
    if plan.inspections is not None:
        return GridSampler(cohorts, np.append(0, plan.inspections), plan.description)
    if grid is None:
        return CensoredSampler(cohorts, plan.description)
    expected = plan.n * cdf_at(model.hazard_at(stops)) @ copies / copies.sum()
    edges = cell_edges(model, grid, plan.n, max(float(expected), 1), stops[-1])
    return GridSampler(cohorts, edges, plan.description)
