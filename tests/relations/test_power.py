"""`power` is the share of life tests that `gof_test` rejects."""

import numpy as np
from scipy import stats

from tests.relations.covering import relation
from tests.relations.features import (
    NULLS,
    OPTIONS,
    REPLICATES,
    STATISTICS,
    member_of,
    null_of,
)
from tests.relations.life_tests import (
    PLANS,
    conflict,
    is_slow,
    plan_of,
    too_slow_for_power,
    untestable,
)
from tests.relations.outcomes import outcome
from wcrte import gof_test, power

LEVEL = 0.2  # so that most powers are far from 0 and 1, where little could differ
TESTED, MOST_DRAWN, SIMULATED = 100, 400, 400
# A test on 99 replicates has a little less power than one on very many.
FEW_REPLICATES = 0.02
FALSE_ALARM = 1e-4


def near(member):
    """Lifetimes that are not in the null's family, yet near enough to be fitted by it."""
    edges = member.ppf(np.linspace(0, 0.99, 34))
    return stats.rv_histogram((np.linspace(1.5, 0.5, 33), edges), density=False)()


def assert_share(count, total, share, margin):
    """The count could be binomial, at some probability within the margin of the share."""
    low, high = stats.binomtest(count, total).proportion_ci(1 - FALSE_ALARM)
    assert low - margin <= share <= high + margin, f"{count} of {total}, but the table has {share}"


@relation(
    PLANS | {"statistic": STATISTICS, "null": NULLS, "options": list(OPTIONS)},
    conflict=lambda case: conflict(case) or too_slow_for_power(case),
    refused=untestable,
    slow=is_slow,
    in_ci=4,
)
def test_power_is_the_share_that_rejects(case):
    truth, null = near(member_of(case.null)), null_of(case.null)
    plan, rng = plan_of(case, truth), np.random.default_rng(case.seed)
    test = OPTIONS[case.options] | {"statistic": case.statistic, "rng": rng}
    table = outcome(
        power, plan, truth, null=null, significance=LEVEL, n_resamples=SIMULATED, **test
    )
    pvalues, drawn = [], 0
    while len(pvalues) < TESTED and drawn < (TESTED if table.refusal else MOST_DRAWN):
        result = outcome(gof_test, plan.sample(truth, rng), null, n_resamples=REPLICATES, **test)
        pvalues += [] if result.refusal else [result.value.pvalue]
        drawn += 1
    if table.refusal:
        # A rare life test may end with no unit censored, and so suit a test that its plan does not.
        assert len(pvalues) < 0.1 * drawn, f"Only `power` refuses: {table.refusal}"
        return False
    (row,) = table.value.to_dict("records")
    if np.isnan(row["power"]):  # none of its simulated life tests could be tested
        assert stats.binom.pmf(0, SIMULATED, row["testable"]) > FALSE_ALARM
    elif pvalues:
        error = row["standard_error"] if row["method"] != "exact" else row["error"]
        rejected = sum(pvalue <= LEVEL for pvalue in pvalues)
        assert_share(rejected, len(pvalues), row["power"], 2 * error + FEW_REPLICATES)
    assert "testable" in row
    share = row["testable"]
    error = np.sqrt((share * (1 - share) + 1 / SIMULATED) / SIMULATED)  # above 0 at a share of 1
    assert_share(len(pvalues), drawn, share, 2 * error)
    assert share >= 0.9 or table.warnings
    return bool(pvalues)
