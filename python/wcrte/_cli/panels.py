"""Panels that several commands draw."""

from functools import partial
from typing import Any

from wcrte import plots
from wcrte._cli.report import Panel
from wcrte._gof.hypothesis import as_null
from wcrte._gof.rounding import as_rounded
from wcrte._gof.statistic import TESTS
from wcrte._samples.sample import Sample
from wcrte._utils.errors import FitError, InputError, holding_warnings


def pp_panel(sample: Sample, null: Any, statistic: str | None = None, **options: Any) -> Panel:
    """The P-P plot of the sample as `statistic` tests it; the survival curve if none can."""
    return partial(_draw_pp, sample, null, statistic, options)


def _draw_pp(
    sample: Sample, null: Any, statistic: str | None, options: dict[str, Any], ax: Any
) -> None:
    hypothesis = as_null(null, "null", options.get("known_params"))
    try:
        with holding_warnings():  # the test has given them
            adapts = statistic is not None and TESTS[statistic].adapts
            tested = as_rounded(sample, [hypothesis]) if adapts else sample
            plots.pp_plot(tested, null, ax=ax, **options)
    except (InputError, FitError):
        plots.survival_plot(sample, None if isinstance(null, str) else null, ax=ax)
