"""Simulated life tests, for the studies of intervals and of group comparisons."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize

import wcrte


@dataclass(frozen=True)
class LifeTest:
    """`n` units, observed in one of these ways.

    "complete"; "random", with uniform censoring times, and "type_i", which both censor the share
    `amount`; "rounded" up in steps of `amount` medians, or "unstated" if the user is not told so;
    "inspected" `amount` times each, at random; and "scheduled", with `amount` evenly spaced
    inspections of all units, from the 0.1 quantile to the 0.95 quantile.
    """

    n: int
    plan: str = "complete"
    amount: float = 0

    def samples(self, model: Any, count: int, rng: np.random.Generator) -> list[wcrte.Sample]:
        x = model.rvs((count, self.n), random_state=rng)
        if self.plan == "complete":
            return [wcrte.Sample(row) for row in x]
        if self.plan in ("rounded", "unstated"):
            step = self.amount * model.median()
            stated = {"resolution": step, "rounding": "up"} if self.plan == "rounded" else {}
            return [wcrte.Sample(row, **stated) for row in np.ceil(x / step) * step]
        if self.plan in ("inspected", "scheduled"):
            visits = np.linspace(*model.ppf([0.1, 0.95]), int(self.amount))[:, None, None]
            if self.plan == "inspected":
                visits = rng.uniform(0, model.isf(0.05), (int(self.amount), *x.shape))
            lower = np.where(visits < x, visits, 0).max(axis=0)
            upper = np.where(visits >= x, visits, np.inf).min(axis=0)
            return list(map(wcrte.Sample.from_intervals, lower, upper))
        if self.plan == "type_i":
            ends = np.full(x.shape, model.isf(self.amount))
        else:
            ends = rng.uniform(0, _latest_withdrawal(model, self.amount), x.shape)
        return list(map(wcrte.Sample.from_status, np.minimum(x, ends), x <= ends))

    def __str__(self) -> str:
        how = {
            "complete": "",
            "random": f", {self.amount:.0%} censored at random",
            "type_i": f", {self.amount:.0%} censored, type-I",
            "rounded": f", rounded up to {self.amount:g} medians",
            "unstated": f", rounded up to {self.amount:g} medians, unstated",
            "scheduled": f", {self.amount:g} common inspections",
            "inspected": f", {self.amount:g} inspection(s) each",
        }
        return f"n = {self.n:,}{how[self.plan]}"


def _latest_withdrawal(model: Any, share: float) -> float:
    times = model.ppf((np.arange(2000) + 0.5) / 2000)
    return optimize.brentq(
        lambda end: np.minimum(times / end, 1).mean() - share, times[0], times[-1] / share
    )
