"""The picture that --plot writes, and the panel that several commands draw."""

import warnings
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

from wcrte import plots
from wcrte._cli.arguments import MOST_PANELS
from wcrte._cli.destinations import whole_file
from wcrte._cli.output import Output, Panel
from wcrte._plotting.canvas import SIZE, plain
from wcrte._samples.sample import Sample
from wcrte._utils.errors import FitError, InputError, LimitError, holding_warnings


def _columns(panels: int) -> int:
    if panels > MOST_PANELS:
        raise LimitError(f"--plot can show {MOST_PANELS} panels, and this asks for {panels:,}.")
    return min(panels, 2 if panels in (2, 4, 8, 10) else 3)


def save(output: Output, args: Namespace) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    columns = _columns(len(output.panels))
    rows = -(-len(output.panels) // columns)
    with matplotlib.rc_context({"text.usetex": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(SIZE[0] * columns, SIZE[1] * rows), layout="constrained")
        for place, panel in enumerate(output.panels, start=1):
            panel(ax=figure.add_subplot(rows, columns, place))
        if getattr(args, "file", "-") != "-":
            figure.suptitle(plain(Path(args.file).name))
        with whole_file(args.plot, args.force) as file:
            figure.savefig(file, format=Path(args.plot).suffix[1:].lower(), dpi=120)


def pp_panel(sample: Sample, null: Any, **options: Any) -> Panel:
    """The P-P plot of the sample; the survival curve if it cannot be tested."""
    return partial(_draw_pp, sample, null, options)


def _draw_pp(sample: Sample, null: Any, options: dict[str, Any], ax: Any) -> None:
    try:
        with holding_warnings():  # the test has given them
            plots.pp_plot(sample, null, ax=ax, **options)
    except (InputError, FitError):
        plots.survival_plot(sample, None if isinstance(null, str) else null, ax=ax)
