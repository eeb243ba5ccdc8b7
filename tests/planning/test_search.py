from itertools import product

import numpy as np
import pytest
from scipy import stats

from wcrte import InputError, LimitError, Scheme, power, search_schemes

AGAINST = ["A2", "B2"]


def every_scheme(n, r):
    return [Scheme(R) for R in product(range(n - r + 1), repeat=r) if sum(R) == n - r]


@pytest.fixture(scope="module")
def brute_force():
    table = power(every_scheme(11, 8), AGAINST)
    return table.pivot(index="scheme", columns="against", values="power")


@pytest.mark.parametrize(
    ("options", "combine"),
    [
        ({}, "mean"),
        ({"objective": "worst"}, "min"),
        ({"max_duration": 0.85}, "mean"),
        ({"method": "local"}, "mean"),
    ],
)
def test_search_finds_what_brute_force_does(brute_force, options, combine):
    scores = brute_force.agg(combine, axis=1)
    durations = scores.index.map(lambda text: Scheme(text).expected_uniforms()[-1])
    expected = scores[durations <= options.get("max_duration", 1)].nlargest(4)
    found = search_schemes(11, 8, AGAINST, top=4, **options)
    np.testing.assert_allclose(found["power"], expected, atol=1e-4)
    np.testing.assert_allclose(found["power_B2"], brute_force["B2"][found["scheme"]])
    np.testing.assert_allclose(
        found["duration"], [Scheme(s).expected_uniforms()[-1] for s in found["scheme"]]
    )
    assert found["exhaustive"].all() == ("method" not in options)


def test_listing_every_scheme_with_durations_under_the_null():
    found = search_schemes(8, 7, stats.weibull_min(2), null=stats.expon(scale=10), top=None)
    assert set(found["scheme"]) == {str(scheme) for scheme in every_scheme(8, 7)}
    assert found["power"].is_monotonic_decreasing
    np.testing.assert_allclose(
        found["duration"], [np.sum(10 / Scheme(s).at_risk) for s in found["scheme"]]
    )


def test_an_infinite_duration_is_reported():
    found = search_schemes(8, 7, stats.pareto(0.5), null=stats.pareto(0.9), top=None)
    for row in found.itertuples():
        at_risk = Scheme(row.scheme).at_risk
        expected = np.prod(at_risk / (at_risk - 1 / 0.9)) if at_risk[-1] > 1 else np.inf
        assert row.duration == pytest.approx(expected)


def test_without_removals_there_is_one_scheme():
    assert search_schemes(6, 6, "A2", method="local")["scheme"].tolist() == ["0*6"]


def test_refusals():
    with pytest.raises(LimitError, match='`method="local"`'):
        search_schemes(50, 30, "A2", method="exhaustive")
    with pytest.raises(LimitError, match="Give `top`"):
        search_schemes(50, 30, "A2", top=None)
    with pytest.raises(InputError, match=r"expected to last 0\.47619"):
        search_schemes(20, 10, "A2", max_duration=0.4)
    with pytest.raises(InputError, match="more failures"):
        search_schemes(5, 6, "A2")
    with pytest.raises(InputError, match="fixed distribution"):
        search_schemes(6, 5, stats.expon(), null="weibull")
