"""A result as a tree of JSON values, read through the attributes that the releases made public."""

import math
import re
from contextlib import suppress

import numpy as np
import pandas as pd

import wcrte

_FIELDS = {
    "Scheme": "n r removals at_risk",
    "Sample": "times scheme n r censoring resolution rounding notes description",
    "Plan": "n limit inspections resolution rounding description",
    "Interval": "low high confidence_level method notes",
    "Estimate": "value alpha estimator window positions n r scheme upper_limit standard_error "
    "name weight kind age until range notes",
    "Fit": "family params loglik aic n r scheme standard_errors known_params",
    "NullDistribution": "method error design options",
    "TestResult": "name title statistic pvalue pvalue_is_bound method error standard_error "
    "n_resamples n_failed alternative null_hypothesis alternative_hypothesis alpha estimator "
    "window n r scheme fit components notes options plan",
    "Analysis": "sample alpha significance estimates interval families fits tests null_test "
    "verdict notes upper_limit statistic options",
    "GroupAnalysis": "analyses table",
    "GroupComparison": "name table statistic df pvalue reference until alpha weight kind age "
    "confidence_level notes",
}


def plain(value):
    for name, fields in _FIELDS.items():
        if isinstance(value, getattr(wcrte, name, ())):
            return dict(_fields(value, fields.split()))
    if isinstance(value, pd.DataFrame):
        return [{key: _field(v) for key, v in row.items()} for row in value.to_dict("records")]
    if isinstance(value, pd.Series):
        return plain(value.to_dict())
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if pd.isna(value):
        return None
    return str(value) if isinstance(value, float) and math.isinf(value) else value


def _fields(value, names):
    """An earlier release lacks some attributes, and intervals have no `times`."""
    for name in names:
        with suppress(AttributeError, wcrte.InputError):
            yield name, _field(getattr(value, name))


def _field(value):
    return str(value) if isinstance(value, wcrte.Scheme) else plain(value)


def shows(text, number):
    """Whether a printed result holds this number to 3 digits, in whatever words."""
    found = re.findall(r"-?\d+\.?\d*(?:e[-+]?\d+)?", text)
    return any(math.isclose(float(item), number, rel_tol=5e-3) for item in found)


def of_estimate(result, seed):
    resampling = "bootstrap" if result.upper_limit is None else "fitted"
    return plain(result) | {
        "printed": shows(repr(result), np.ravel(result.value)[0]),
        "has_default_interval": bool(np.all(np.less(*result.confidence_interval(rng=seed)))),
        "log_interval": plain(result.confidence_interval(0.9, "log")),
        "normal_interval": plain(result.confidence_interval(method="asymptotic")),
        "simulated_interval": plain(result.confidence_interval(0.8, resampling, seed)),
    }


def of_fit(result, profile=True):
    interval = result.measure_interval(3, confidence_level=0.9) if profile else None
    return plain(result) | {
        "printed": shows(repr(result), result.loglik),
        "distribution": plain(result.distribution.cdf([1.0, 5.0])),
        "measure": plain(result.measure(3)),
        "measure_interval": plain(interval),
    }


def rows_of(sample):
    """The whole of a sample in one line: its kind, then `lower:upper*count` for each row."""
    rows = sample.to_frame()[["lower", "upper", "count"]].itertuples(index=False)
    rounding = sample.resolution and f"{sample.rounding}:{sample.resolution!r}"
    scheme = sample.scheme if sample.r < 100 else None
    words = [sample.censoring, scheme and f"({scheme})", rounding]
    for lower, upper, count in rows:
        ends = repr(lower) if lower == upper else f"{lower!r}:{upper!r}"
        words.append(ends if count == 1 else f"{ends}*{count}")
    return " ".join(filter(None, words))


def of_any_estimate(result):
    """What an estimate answers under any censoring, with no simulation."""
    return plain(result) | {
        "printed": shows(repr(result), np.ravel(result.value)[0]),
        "log_interval": plain(result.confidence_interval(0.9, "log")),
    }


def of_any_fit(result):
    """What a fit of any family answers without a profile likelihood."""
    fitted = [result.quantile(0.1), result.survival(2.0), result.distribution.cdf(3.0)]
    return plain(result) | {
        "printed": shows(repr(result), result.loglik),
        "rows": rows_of(result.sample),
        "fitted": plain([*fitted, result.measure(until=5)]),
    }


def of_law(law):
    # Rounded, so that the points stay where they were when the law moves within its error.
    points = [float(f"{law.mean() + step * law.std():.4g}") for step in (-1, 0, 2)]
    return plain(law) | {
        "printed": shows(repr(law), law.mean()),
        "cdf": plain(law.cdf(points)),
        "sf": plain(law.sf(points[0])),
        "ppf": plain(law.ppf([0.05, 0.5, 0.975])),
        "moments": plain([law.mean(), law.var(), law.std()]),
    }


def of_test(result):
    return plain(result) | {
        "printed": shows(repr(result), result.statistic),
        "critical_values": plain(result.critical_values(significance=0.1)),
    }


def draws(plot, *arguments, **options):
    """Whether the plot puts something on the axes that it is given, and returns them."""
    from matplotlib.figure import Figure

    ax = Figure().subplots()
    return plot(*arguments, **options, ax=ax) is ax and ax.has_data()
