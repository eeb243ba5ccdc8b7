"""Estimates from rounded and interval data."""

from itertools import product

import numpy as np
import pytest
from scipy import integrate, optimize, special

from wcrte import InputError, Sample, estimate, measure

GRID = Sample.from_intervals([0, 1, 2, 4], [1, 2, 4, None], counts=[2, 5, 2, 1])
OVERLAPPING = Sample.from_intervals(
    [0, 0, 1, 1, 2, 2, 4, 3], [1, 2, 2, 4, 4, None, None, 3], counts=[4, 3, 6, 2, 5, 2, 3, 1]
)
MEMBERS = [(2, 1, "residual"), (0.6, 0.5, "residual"), (1, 0, "past")]


def kernel(s, alpha):
    return special.entr(s) if alpha == 1 else (s - s**alpha) / (alpha - 1)


def integral(times, survival, alpha, weight, kind, age, until):
    """Of the broken line through these points, by adaptive quadrature."""

    def integrand(t):
        s = np.interp(t, times, survival) / np.interp(age, times, survival)
        return t**weight * kernel(1 - s if kind == "past" else s, alpha)

    breaks = [t for t in times if age < t < until]
    return integrate.quad(integrand, age, until, points=breaks, epsabs=1e-11, epsrel=1e-11)[0]


@pytest.mark.parametrize(("alpha", "weight", "kind"), MEMBERS)
def test_one_interval_is_a_uniform_distribution(alpha, weight, kind):
    result = estimate(Sample.from_intervals([0], [1], counts=[9]), alpha, weight=weight, kind=kind)
    assert result.value == pytest.approx(measure("uniform", alpha, weight=weight, kind=kind))
    assert (result.range[0], result.upper_limit, result.estimator) == (0, None, "turnbull")


@pytest.mark.parametrize(("member", "limits"), list(product(MEMBERS, [(0, 4), (1.5, 3)])))
def test_value_and_error_on_a_grid_are_the_multinomial_ones(member, limits):
    def of_masses(masses):
        return integral([0, 1, 2, 4], 1 - np.cumsum([0, *masses]), *member, *limits)

    alpha, weight, kind = member
    result = estimate(GRID, alpha, weight=weight, kind=kind, age=limits[0], until=limits[1])
    masses = np.array([0.2, 0.5, 0.2])
    slopes = optimize.approx_fprime(masses, of_masses, 1e-6)
    assert result.value == pytest.approx(of_masses(masses), rel=1e-9)
    variance = (masses @ slopes**2 - (masses @ slopes) ** 2) / 10
    assert result.standard_error == pytest.approx(variance**0.5, rel=1e-4)


@pytest.mark.parametrize("age", [0, 1.5])
def test_the_error_under_overlap_is_the_infinitesimal_jackknife(age):
    # The rows that overlap are as common as the curve expects, so both informations agree.
    lower, upper = [0, 1, 2, 4, 0, 2, 0, 1], [1, 2, 4, None, 2, None, 1, None]
    counts = np.array([2, 5, 2, 1, 7, 3, 2, 8]) * 10**5

    def result(counts):
        return estimate(Sample.from_intervals(lower, upper, counts=counts), age=age)

    steps = 100 * np.eye(8, dtype=int)
    slopes = [(result(counts + step).value - result(counts - step).value) / 200 for step in steps]
    assert result(counts).standard_error == pytest.approx(
        np.sqrt(counts @ np.square(slopes)), rel=1e-4
    )


def test_the_range_by_hand():
    # S falls from 1 to 0.8 to 0.3 to 0.1. The middle step passes the kernel's peak at 0.5.
    result = estimate(GRID, weight=0)
    assert result.range == pytest.approx((0 + 0.16 + 2 * 0.09, 0.16 + 0.25 + 2 * 0.21))
    assert "from 0.34 to 0.83" in repr(result)


@pytest.mark.parametrize(("alpha", "weight", "kind"), MEMBERS)
def test_the_range_with_an_age_inside_a_step(alpha, weight, kind):
    # Level curves within the steps reach both extremes, so a search over their heights finds them.
    at_age, share, last = np.meshgrid(*[np.linspace(0, 1, 81)] * 3)
    at_age, last = 0.3 + 0.5 * at_age, 0.1 + 0.2 * last
    heights = np.array([0.3 + share * (at_age - 0.3), last]) / at_age
    widths = np.diff(np.array([1.5, 2, 4]) ** (weight + 1)) / (weight + 1)
    heights = np.clip(1 - heights if kind == "past" else heights, 1e-300, 1)
    values = np.tensordot(widths, kernel(heights, alpha), 1)
    result = estimate(GRID, alpha, weight=weight, kind=kind, age=1.5)
    assert result.range == pytest.approx((values.min(), values.max()), rel=2e-4)


def test_fine_rounding_changes_little(rng):
    x, status = np.round(rng.weibull(2, 50), 6), rng.random(50) < 0.7
    exact = estimate(Sample.from_status(x, status), until=1)
    rounded = estimate(Sample.from_status(x, status, resolution=1e-6), until=1)
    assert rounded.range == pytest.approx((exact.value, exact.value), rel=1e-5)
    assert rounded.confidence_interval() == pytest.approx(exact.confidence_interval(), rel=1e-4)


def test_many_units_do_not_narrow_an_interval_past_the_range():
    result = estimate(Sample([1, 2, 3], counts=[10**7] * 3, resolution=1))
    interval = result.confidence_interval()
    assert interval == result.range
    assert "widened" in interval.method


def test_methods_that_need_times_are_refused():
    assert "normal" in estimate(OVERLAPPING).confidence_interval().method
    for method, cause in [("smoothed", "overlap"), ("bootstrap", "rounded or inspected")]:
        with pytest.raises(InputError, match=cause):
            estimate(OVERLAPPING).confidence_interval(method=method)
    with pytest.raises(InputError, match="exact failure times"):
        estimate(GRID, estimator="lstat")
