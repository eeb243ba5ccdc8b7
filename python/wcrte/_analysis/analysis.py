"""`analyze`: estimates, fitted families side by side, and a verdict."""

from collections.abc import Mapping, Sized
from concurrent.futures import Executor
from typing import Any, cast, overload

import numpy as np

from wcrte._analysis.analyst import Analyst, fewest_to_reject, measure_options
from wcrte._analysis.families import chosen_families
from wcrte._analysis.groups import GroupAnalysis
from wcrte._analysis.report import Analysis
from wcrte._gof.hypothesis import as_fixed
from wcrte._gof.procedure import require_use
from wcrte._measures.definition import Measure
from wcrte._reading.intake import as_sample
from wcrte._samples.censoring import checked_times
from wcrte._samples.rows import Rows
from wcrte._samples.sample import Sample, assembled
from wcrte._simulation.montecarlo import check_resamples, reusable_seed
from wcrte._simulation.runner import Runner
from wcrte._utils import checks
from wcrte._utils.arrays import Seed
from wcrte._utils.errors import InputError
from wcrte._utils.messages import shown


@overload
def analyze(x: Mapping[Any, Any], **options: Any) -> GroupAnalysis: ...
@overload
def analyze(x: object, **options: Any) -> Analysis: ...
def analyze(
    x: Any,
    *,
    scheme: Any = None,
    alpha: float = 2,
    families: Any = None,
    null: Any = None,
    significance: float = 0.05,
    n_resamples: int | None = None,
    nan_policy: str = "raise",
    rng: Seed = None,
    workers: int = 1,
    statistic: str = "auto",
    known_params: Mapping[str, float] | None = None,
    executor: Executor | None = None,
    **options: Any,
) -> Analysis | GroupAnalysis:
    """Estimate the measure, fit and test the lifetime families, and say what the data support.

    Parameters
    ----------
    x : array_like, DataFrame, Sample, or a dict of them
        The lifetimes. A dict, as `read_groups` gives it, has each group analysed by itself.
    scheme, nan_policy
        As in `gof_test`.
    alpha : float
        The Tsallis order.
    families : str, SciPy family or list, optional
        The families to fit. By default they are exponential, rayleigh, weibull, lognormal,
        loglogistic, gamma and pareto.
    null : distribution, optional
        One fixed distribution, to add its WCRTE test.
    significance : float
        The level at which families are rejected.
    n_resamples : int, optional
        The simulated samples for each family. By default there are 9,999 for up to 500 exact
        failures, complete or progressive, and from 199 to 1,999 where replicates cost more.
    rng, workers, executor
        The seed and who does the work, as in `gof_test`.
    statistic : str
        The test of the families; any that `gof_test` takes.
    known_params : dict, optional
        Parameters to hold fixed in the SciPy families among `families`.
    **options
        The measure's `weight` and `kind`, and the options of `statistic`.

    Returns
    -------
    Analysis or GroupAnalysis
        What cannot be estimated, fitted or tested is left out, with a note that says why.

    Notes
    -----
    With "auto", many ties on a grid are tested as rounded, and more than 20,000 failures are tested
    in a few hundred cells. The fits still take the times as the sample gives them. Any other
    statistic tests the times as they are, and past 200,000 failures only if `n_resamples` is given.

    Examples
    --------
    >>> from wcrte import datasets
    >>> analyze(datasets.insulating_fluid(), rng=1).families["family"][0]
    'weibull'
    """
    data = (
        _groups(x, scheme, nan_policy)
        if isinstance(x, Mapping)
        else as_sample(x, scheme, nan_policy)
    )
    given = options | {"alpha": checks.order_of_test(alpha)}
    Measure.of(given)
    require_use([statistic], [{k: v for k, v in given.items() if k not in measure_options(given)}])
    runner, level = Runner(workers, executor), checks.probability(significance, "significance")
    analyst = Analyst(
        chosen_families(families, known_params),
        None if null is None else as_fixed(null, "Families are tested anyway; see `families`."),
        statistic,
        given,
        level,
        None if n_resamples is None else _checked_replicates(n_resamples, level),
        reusable_seed(rng),
        runner,
    )
    if isinstance(data, Sample):
        return analyst.analyze(data, is_alone=True)
    groups = runner.track(data.items(), len(data), "Groups")
    return GroupAnalysis({label: analyst.analyze(one, is_alone=False) for label, one in groups})


def _groups(x: Mapping[Any, Any], scheme: Any, nan_policy: str) -> dict[Any, Sample]:
    if not x:
        raise InputError("`x` holds no groups; give at least one sample.")
    samples = {}
    for label, values in x.items():
        try:
            if isinstance(values, Sized) and len(values) == 1 and np.ndim(cast(Any, values)) == 1:
                # Alone, one value would be refused; among groups it is only too few.
                samples[label] = assembled(Rows.of_sorted(checked_times(values, "x").copy()))
            else:
                samples[label] = as_sample(values, scheme, nan_policy)
        except InputError as error:
            raise InputError(f"In the group {shown(label)}: {error}") from None
    return samples


def _checked_replicates(n_resamples: Any, level: float) -> int:
    if check_resamples(n_resamples) < fewest_to_reject(level):
        raise InputError(
            f"With `n_resamples` = {n_resamples} no family could be rejected at `significance` "
            f"{level:g}; use at least {fewest_to_reject(level)}."
        )
    return int(n_resamples)
