import numpy as np
import pytest
from scipy import stats

from wcrte import Plan, Sample, Scheme
from wcrte._censoring.cohorts import FailureCount
from wcrte._censoring.inferred import inferred_plan
from wcrte._censoring.life_tests import WHOLE, life_tests
from wcrte._censoring.plan import sampling_plan
from wcrte._censoring.sampling import Truth
from wcrte._distributions.continuous import Continuous


def rows_in(batch):
    """Each sample's occupied cells and survivors, as text that can be sorted."""
    tables = np.broadcast_arrays(batch.upper, batch.interval_counts)
    tables += np.broadcast_arrays(batch.right, batch.right_counts)
    ends, failed, times, alive = (np.broadcast_to(t, (len(batch), t.shape[1])) for t in tables)
    return [
        str([(z[k > 0].round(8).tolist(), k[k > 0].tolist()) for z, k in ((a, b), (c, d))])
        for a, b, c, d in zip(ends, failed, times, alive, strict=True)
    ]


@pytest.mark.parametrize(
    ("removals", "rounding"),
    [([0] * 59 + [60], "up"), ([2, 0, 1] * 19 + [0, 70, 0], "nearest"), ([1] * 119 + [90], "down")],
)
def test_simulated_life_tests_are_cut_as_a_test_cuts_its_sample(removals, rounding):
    scheme, truth = Scheme(removals), Truth(Continuous(stats.weibull_min(1.4, scale=9)))
    step = 0.4 if rounding == "down" else 1
    plan = sampling_plan(Plan(scheme, resolution=step, rounding=rounding))
    drawn = list(life_tests(plan, truth, truth).draw(40, np.random.default_rng(0), FailureCount()))
    expected = []
    for cells in plan.cells(truth, 40, np.random.default_rng(0)):
        sample = Sample(cells * step, scheme, resolution=step, rounding=rounding)
        expected += rows_in(inferred_plan(sample).near(truth).batch(sample, truth))
    assert sorted(row for _, batch in drawn for row in rows_in(batch)) == sorted(expected)
    assert {stop == WHOLE for stop, _ in drawn} == {True, False}
