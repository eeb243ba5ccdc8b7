"""What a call gives, be it an answer or a refusal, and the comparison of two such outcomes."""

import math
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from wcrte import WcrteError, WcrteWarning

# For one formula whose sums may be taken in another order.
LAST_DIGITS = 1e-12


@dataclass(frozen=True)
class Outcome:
    value: Any = None
    refusal: str = ""
    warnings: tuple[str, ...] = ()

    def then(self, function, *args, **kwargs):
        """The outcome of a further call on the answer."""
        if self.refusal:
            return self
        return replace(outcome(function, self.value, *args, **kwargs), warnings=self.warnings)


def outcome(function, *args, **kwargs):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", WcrteWarning)
        try:
            value = function(*args, **kwargs)
        except WcrteError as error:
            return Outcome(refusal=str(error))
    ours = [str(one.message) for one in caught if issubclass(one.category, WcrteWarning)]
    return Outcome(value, warnings=tuple(ours))


def leaves(value, path=""):
    """Every number and text in a result, by its path."""
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    elif hasattr(value, "to_dict"):
        value = value.to_dict()
    if isinstance(value, list | tuple | np.ndarray):
        value = dict(enumerate(value))
    if not isinstance(value, dict):
        return {path: None if pd.isna(value) else value}
    return {k: v for key, part in value.items() for k, v in leaves(part, f"{path}/{key}").items()}


def differences(left, right, tolerance=0.0):
    """The leaves that differ. `tolerance` is relative, and absolute for numbers below 1."""

    def agree(one, other):
        if isinstance(one, float) and isinstance(other, float):
            return math.isclose(one, other, rel_tol=tolerance, abs_tol=tolerance)
        return one == other

    left, right = leaves(left), leaves(right)
    pairs = {path: (left.get(path), right.get(path)) for path in left | right}
    return {path: pair for path, pair in pairs.items() if not agree(*pair)}


def assert_equal(left, right, tolerance=0.0):
    found = differences(left, right, tolerance)
    assert not found, f"{len(found)} differ: {dict(list(found.items())[:6])}"


def assert_same(left, right, tolerance=0.0):
    """Both outcomes are refusals, or they are equal answers. Returns whether they are answers."""
    assert bool(left.refusal) == bool(right.refusal), (
        f"Only the {'first' if left.refusal else 'second'} refuses: {left.refusal}{right.refusal}"
    )
    assert_equal(left.value, right.value, tolerance)
    return not left.refusal


def numbers_of_test(result):
    """What a test found, without the words, which may quote times."""
    names = ("pvalue", "statistic", "method", "n", "r", "n_resamples", "n_failed", "options")
    parts = {name: numbers_of_test(part) for name, part in result.components.items()}
    return {name: getattr(result, name) for name in names} | {"shares": result.shares} | parts


def numbers_of_fit(fitted, unit=1):
    """What a fit says of the lifetimes, whatever its parameters are called, with `unit` as 1."""
    rows = fitted.sample.to_frame()
    exact = rows["count"][rows["lower"] == rows["upper"]].sum()
    median = fitted.quantile(0.5)

    def ends(method, *arguments, scale):
        return outcome(method, *arguments).then(lambda found: [end / scale for end in found]).value

    return {
        "loglik": fitted.loglik + exact * math.log(unit),
        "parameters": round(fitted.aic / 2 + fitted.loglik),
        "median": median / unit,
        "B10": ends(fitted.quantile_interval, 0.1, scale=unit),
        "survival": ends(fitted.survival_interval, median, scale=1),
        "measure": outcome(lambda: fitted.measure() / unit**2).value,
        "measure's interval": ends(fitted.measure_interval, scale=unit**2),
    }
