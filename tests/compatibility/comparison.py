"""Holds results to a record. Both are trees of JSON values, and a result may have more keys."""

import math
import re
import statistics

# Five values have only 126 resamples, so an end of their bootstrap interval moves in rare jumps,
# which 30 seeds may not show.
_FEW_RESAMPLES, _JUMP = r"batch.*/simulated_interval/(low|high)", 0.1
# The first pattern that matches a number's path gives its relative tolerance.
_RELATIVE = {
    _FEW_RESAMPLES: _JUMP,
    r"(measure|params)_(interval|low|high)|/profile": 1e-4,  # an optimiser on a profile likelihood
    r"standard_errors|covariance|fit.*standard_error": 1e-4,  # a Hessian from finite differences
    # These magnify the error of a fit or an integral.
    r"/(statistic|measure|bias|observed|largest_gap)\b|/fitted$": 1e-5,
    r"overlapping": 1e-5,  # Turnbull's curve is found by iteration
    r"/(value|times?|weights|upper_limit)\b": 1e-10,  # rounding in a finite sum
    r"": 1e-6,  # fits and quadrature
}
_PROBABILITY = re.compile(r"pvalue|p\.value|power.*|cdf|sf")
_QUANTILE = re.compile(r"ppf|critical_values|low|high")
# An error e in a tail moves a quantile x by the share e / (x f(x)), and x f(x) > 0.01 at ours.
_QUANTILE_FACTOR = 100
_LARGEST_ERROR = 1e-4  # the widest bound that the release promises for an exact law
_SENTENCE = re.compile(
    r"/(notes|warnings|verdict|title|accuracy|\w+_hypothesis|parameters|\w*interval/method"
    r"|description|plan|departure)$"
)
# These are written after loading, so they are not stored text.
_NEW_SENTENCE = re.compile(r"_interval/(method|notes)$|/description$|^(any )?estimate/[^/]*/notes$")
_CHOSEN_BY_AUTO = ("components", "shares", "options")
_SPREADS = 6  # so wide that a new random stream passes all the simulated numbers together


def _is_number(value):
    return isinstance(value, int | float) and not isinstance(value, bool)


def differences(recorded, found, path="", errors=None, exact_text=False):
    """`errors` is the sum of the two stated errors of the exact law behind this number, if any."""
    key = path.rsplit("/", 1)[-1]
    if _SENTENCE.search(path) and (not exact_text or _NEW_SENTENCE.search(path)):
        agrees = _is_reworded(recorded, found)
    elif isinstance(recorded, dict) and "$between" in recorded:
        low, high = recorded["$between"]
        jump = _JUMP * abs(low + high) / 2 if re.search(_FEW_RESAMPLES, path) else 0
        agrees = _is_number(found) and low - jump <= found <= high + jump
    elif isinstance(recorded, dict) and "$type" in recorded:
        agrees = type(found).__name__ in recorded["$type"]
    elif isinstance(recorded, dict) and isinstance(found, dict):
        stated = recorded.get("error"), found.get("error")
        errors = sum(stated) if all(map(_is_number, stated)) else None
        for name, value in recorded.items():
            if name in found:
                yield from differences(value, found[name], f"{path}/{name}", errors, exact_text)
            else:
                yield f"{path}/{name} is gone"
        return
    elif isinstance(recorded, list) and isinstance(found, list) and len(recorded) == len(found):
        for old, new in zip(recorded, found, strict=True):
            yield from differences(old, new, path, errors, exact_text)
        return
    elif _is_number(recorded) and _is_number(found):
        if key in ("error", "doubt"):
            agrees = 0 <= found <= max(2 * recorded, _LARGEST_ERROR)
        else:
            agrees = abs(found - recorded) <= _tolerance(recorded, path, key, errors)
    else:
        agrees = type(recorded) is type(found) and recorded == found
    if not agrees:
        yield f"{path} was {recorded!r:.200}, and is {found!r:.200}"


def _is_reworded(recorded, found):
    if isinstance(recorded, dict):  # it varied with the seed
        return found is not None
    return isinstance(found, list) if isinstance(recorded, list) else bool(found) == bool(recorded)


def _tolerance(recorded, path, key, errors):
    if errors is not None and _PROBABILITY.fullmatch(key):
        return errors + 1e-12
    if errors is not None and _QUANTILE.fullmatch(key):
        return (_QUANTILE_FACTOR * errors + 1e-9) * abs(recorded)
    relative = next(value for pattern, value in _RELATIVE.items() if re.search(pattern, path))
    # A bias is a difference of two integrals, so it keeps their error even where it is zero.
    return relative * abs(recorded) + (1e-7 if key == "bias" else 1e-14)


def merged(runs):
    """One record from runs with different seeds. What varies is held to its measured spread."""
    first = runs[0]
    if all(run == first for run in runs):
        return first
    if all(isinstance(run, dict) for run in runs):
        return {key: merged([run[key] for run in runs]) for key in first}
    if all(isinstance(run, list) and len(run) == len(first) for run in runs):
        return [merged(values) for values in zip(*runs, strict=True)]
    if all(map(_is_number, runs)):
        centre, reach = statistics.fmean(runs), _SPREADS * statistics.stdev(runs)
        digits = 2 - math.floor(math.log10(reach))
        return {"$between": [round(centre - reach, digits), round(centre + reach, digits)]}
    return {"$type": sorted({type(run).__name__ for run in runs})}


def with_named_components(tree):
    """An omnibus test's list of components becomes a mapping, so that it may gain some."""
    if isinstance(tree, list):
        return [with_named_components(item) for item in tree]
    if not isinstance(tree, dict):
        return tree
    if isinstance(tree.get("components"), list):
        tree = tree | {"components": {part["name"]: part for part in tree["components"]}}
    return {key: with_named_components(value) for key, value in tree.items()}


def _keys_alone(mapping, but=()):
    return mapping and {key: value if key in but else "present" for key, value in mapping.items()}


def keys_of(tree, depth=math.inf):
    """What is held of a result whose numbers may be bettered: its keys, down to some depth."""
    if depth and isinstance(tree, list) and tree and isinstance(tree[0], dict):
        return {"first": keys_of(tree[0], depth)}
    if not (depth and isinstance(tree, dict)):
        return "present"
    return {
        key: keys_of(value, 0 if key in _CHOSEN_BY_AUTO else depth - 1)
        for key, value in tree.items()
        if not re.match(r"pvalue_(score|spacings)", key)
    }


def lasting_part(analysis, same_test):
    """`analyze` may choose a better interval, and a better test unless `same_test` was asked."""
    analysis = analysis | {"interval": _keys_alone(analysis["interval"], ["confidence_level"])}
    if same_test:
        return analysis

    def of_test(test):
        return _keys_alone(test, ["components", "fit", "n", "r", "scheme"])

    def of_row(row):
        row = row | _keys_alone({key: row[key] for key in ("pvalue", "rejected") if key in row})
        return row | ({"test": of_test(row["test"])} if "test" in row else {})

    analysis["families"] = [of_row(row) for row in analysis["families"]]
    if "tests" in analysis:
        analysis["tests"] = {name: of_test(test) for name, test in analysis["tests"].items()}
    return analysis
