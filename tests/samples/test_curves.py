import numpy as np
import pytest
from scipy import stats

from wcrte import Sample
from wcrte._samples.curves import survival_curve


def test_kaplan_meier_is_scipys_on_the_expanded_rows(rng):
    times, status = rng.integers(1, 15, 40), rng.random(40) < 0.6
    counts = rng.integers(1, 9, 40)
    curve = survival_curve(Sample.from_status(times, status, counts=counts))
    units = stats.CensoredData.right_censored(np.repeat(times, counts), np.repeat(~status, counts))
    grid = np.arange(0, 16, 0.5)
    np.testing.assert_allclose(curve.at(grid), stats.ecdf(units).sf.evaluate(grid), atol=1e-14)
    assert curve.at_risk.tolist() == [counts[times >= t].sum() for t in curve.upper]


def test_turnbull_on_a_case_worked_by_hand():
    # The likelihood is p^2 q (p + q) r, whose maximum is at r = 1/5 and p = 2 q.
    curve = survival_curve(
        Sample.from_intervals([0, 2, 0, 5], [1, 4, 3, None], counts=[2, 1, 1, 1])
    )
    assert (curve.lower.tolist(), curve.upper.tolist()) == ([0, 2], [1, 3])
    np.testing.assert_allclose(curve.masses, [8 / 15, 4 / 15])
    np.testing.assert_allclose(curve.at([0, 0.5, 1.5, 2.5, 9]), np.array([15, 11, 7, 5, 3]) / 15)
    assert (curve.at_risk, curve.last, curve.reaches_zero) == (None, 5, False)


def inspected(kind, n, rng):
    x, first = rng.weibull(1.5, n), rng.uniform(0, 2, n)
    second = first + (0 if kind == "once" else rng.uniform(0, 1, n))
    lower = np.select([x <= first, x <= second], [0, first], second)
    upper = np.select([x <= first, x <= second], [first, second], np.inf)
    exact = (rng.random(n) < 0.4) & (kind == "mixed")
    return np.where(exact, x, lower), np.where(exact, x, upper)


@pytest.mark.parametrize("kind", ["once", "twice", "mixed"])
@pytest.mark.parametrize(("n", "most"), [(6, 1), (40, 10**6), (1500, 1)])
def test_turnbull_meets_the_kuhn_tucker_conditions(kind, n, most, rng):
    lower, upper = inspected(kind, n, rng)
    counts = np.round(most ** rng.random(n))
    curve = survival_curve(Sample.from_intervals(lower, upper, counts=counts))

    def covers(t):
        return ((lower[:, None] < t) | (lower == upper)[:, None] & (lower[:, None] == t)) & (
            t <= upper[:, None]
        )

    masses = np.append(curve.masses, 1 - curve.masses.sum())
    chances = covers(np.append(curve.upper, np.inf)) @ masses
    # No point at all, given some mass, would raise the likelihood.
    assert ((counts / chances) @ covers(np.unique(upper))).max() <= counts.sum() * (1 + 1e-7)


def test_rounded_survivors_outlive_the_failures_that_they_tie_with():
    sample = Sample.from_status([1, 4, 4], [1, 1, 0], counts=[3, 1, 96], resolution=1)
    curve = survival_curve(sample)
    assert (curve.lower.tolist(), curve.upper.tolist()) == ([0.5, 3.5], [1.5, 4.5])
    np.testing.assert_allclose(curve.survival, [0.97, 0.96])


def test_a_curve_without_failures_is_level():
    curve = survival_curve(Sample.from_status([1, 2], [0, 0]))
    assert curve.at([0, 3]).tolist() == [1, 1]
    assert not curve.reaches_zero
