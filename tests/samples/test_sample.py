import numpy as np
import pandas as pd
import pytest
from scipy import stats

from wcrte import InputError, Sample, Scheme, estimate, fit, uniformity_test

VALUES = [20000, 90000, 50000]


@pytest.mark.parametrize(
    "x",
    [
        VALUES,
        tuple(VALUES),
        np.array(VALUES, dtype=np.int32),
        np.array(VALUES, dtype=np.float32),
        np.array(VALUES, dtype=object),
        pd.Series(VALUES, index=[7, 3, 5]),
        pd.Series(VALUES, dtype="Int32"),
        pd.array(VALUES, dtype="Float64"),
        np.ma.array(VALUES),
    ],
)
def test_containers_count_as_float64(x):
    assert estimate(x).value == pytest.approx((9e4**2 - 2e4**2) / 9, rel=1e-14)


def test_the_callers_array_is_left_alone():
    x = np.array([0.9, 0.1, 0.5])
    result = estimate(x)
    uniformity_test(x, statistic="ks")
    Sample(x)
    assert x.tolist() == [0.9, 0.1, 0.5]
    x[:] = 0  # nor does the result see later changes
    assert result.standard_error > 0


@pytest.mark.parametrize(
    "x",
    [
        [1, np.nan, 2, 4],
        [1, None, 2, 4],
        pd.Series([1, pd.NA, 2, 4], dtype="Int64"),
        np.ma.array([1, 99, 2, 4], mask=[0, 1, 0, 0]),
    ],
)
def test_missing_values(x):
    with pytest.raises(InputError, match="1 missing value"):
        estimate(x)
    assert estimate(x, nan_policy="omit").value == estimate([1, 2, 4]).value
    assert fit(x, "exponential", nan_policy="omit").n == 3
    with pytest.raises(InputError, match="none can be left out"):
        estimate(x, scheme="0*3,1", nan_policy="omit")


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([1, -2, 3], "negative value -2"),
        ([1, np.inf], "infinite"),
        ([], "empty"),
        ([3], "at least 2"),
        (3.0, "at least 2"),
        ([True, False], "booleans"),
        ([True, 2.5], "booleans"),
        (pd.Series([True, False], dtype="boolean"), "booleans"),
        (["1", "2"], "text"),
        (pd.Series(["1", "2"]), "text"),
        (pd.Categorical([1, 2]), "factor"),
        ([10**400, 1], "too large"),
        (pd.DataFrame({"time": [1, 2, 2], "flag": [1, 1, 0]}), "rename 'flag' to status"),
        ([1j, 2], "complex"),
        ([[1, 2], [3]], "must hold numbers"),
    ],
)
def test_what_is_not_a_sample(x, message):
    for function in (estimate, Sample):
        with pytest.raises(InputError, match=message):
            function(x)


def test_times_must_match_their_scheme():
    with pytest.raises(InputError, match=r"not sorted \(2 follows 3\)"):
        estimate([1, 3, 2], scheme="0,1,0")
    with pytest.raises(InputError, match="2 entries, but `x` has 3"):
        estimate([1, 2, 3], scheme="0,1")
    with pytest.raises(InputError, match="carries the scheme"):
        estimate(Sample([1, 2], "0,1"), scheme="1,0")


def test_status_forms_become_times_and_a_scheme(censored_fluid, rng):
    times = censored_fluid.times
    withdrawn = np.repeat(times, censored_fluid.scheme.removals)
    table = pd.DataFrame({"Time": np.append(times, withdrawn), "status": [1] * 8 + [0] * 11})
    table = table.iloc[rng.permutation(19)]
    for x in (
        table,
        table.astype({"status": bool}),
        stats.CensoredData(times, right=withdrawn),
        pd.DataFrame({"time": times, "removals": censored_fluid.scheme.removals}),
    ):
        assert Sample(x) == censored_fluid


def test_withdrawals_follow_the_last_of_tied_failures():
    assert Sample.from_status([1, 1, 1, 2], [0, 1, 1, 1]).scheme == Scheme("0,1,0")
    assert Sample.from_status([2, 1], [1, 1]).scheme is None


def test_a_status_is_0_or_1():
    with pytest.raises(InputError, match="entry 2 is 2"):
        Sample.from_status([1, 2, 3], [1, 2, 1])
