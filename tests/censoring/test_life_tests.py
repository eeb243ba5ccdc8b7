import numpy as np
import pytest
from scipy import stats

from wcrte import Plan, Sample, Scheme
from wcrte._censoring.cohorts import FailureCount
from wcrte._censoring.life_tests import life_tests
from wcrte._censoring.plan import sampling_plan
from wcrte._censoring.sampling import Truth
from wcrte._distributions.continuous import Continuous
from wcrte._families.batch import Batch
from wcrte._samples.sample import rows_of, stops_inside_cell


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
def test_simulated_life_tests_are_cut_as_a_fit_cuts_its_sample(removals, rounding):
    scheme, truth = Scheme(removals), Truth(Continuous(stats.weibull_min(1.4, scale=9)))
    step = 0.4 if rounding == "down" else 1
    plan = sampling_plan(Plan(scheme, resolution=step, rounding=rounding))
    drawn = list(life_tests(plan, truth, truth).draw(40, np.random.default_rng(0), FailureCount()))
    expected = []
    for cells in plan.cells(truth, 40, np.random.default_rng(0)):
        sample = Sample(cells * step, scheme, resolution=step, rounding=rounding)
        if stops_inside_cell(sample):
            rows = rows_of(sample)
            tables = {"upper": rows.upper, "interval_counts": rows.counts * 1.0}
            tables |= {"right": rows.survivors, "right_counts": rows.survivor_counts * 1.0}
            expected += rows_in(Batch(**{name: own[None] for name, own in tables.items()}))
        else:
            expected += rows_in(plan.batch(sample, truth))
    assert sorted(row for _, batch in drawn for row in rows_in(batch)) == sorted(expected)
    assert {is_cut for is_cut, _ in drawn} == {True, False}
