import numpy as np
import pytest

from wcrte._utils.roots import find_roots

GOALS = np.array([1e-9, 0.3, 2, 1e12])


@pytest.mark.parametrize("has_slopes", [False, True])
def test_roots_in_an_open_bracket(has_slopes):
    def misses(x, numbers):
        return np.exp(x) / GOALS[numbers] - 1, np.exp(x) / GOALS[numbers] if has_slopes else None

    np.testing.assert_allclose(find_roots(misses, np.zeros(4)), np.log(GOALS), rtol=1e-14)


def test_a_jump_is_found_and_a_missing_value_counts_as_too_high():
    def misses(x, numbers):
        return np.where(x < GOALS[numbers], -1, np.nan), None

    np.testing.assert_allclose(find_roots(misses, np.ones(4), 0, 1e13), GOALS, rtol=1e-15)


def test_a_function_without_a_root_gives_nan():
    assert np.isnan(find_roots(lambda x, _: (-np.ones(len(x)), None), np.zeros(1))).all()
